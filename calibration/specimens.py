"""The specimens of a study, as the arrays that a strength curve needs."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from ..resistance.curves import Curve, slenderness

Array = NDArray[np.float64]
# The specimens of each group, counted from 0.
Groups = dict[str, NDArray[np.intp]]

# Of one strength to another, and of any value. Beyond them a cell is wrong, and statistics would overflow.
CREDIBLE_RATIO, CREDIBLE_SIZE = 1e12, 1e100


@dataclass(frozen=True, kw_only=True)
class Specimens:
    """Moments are in the unit of `tested`. `material` holds E and fy where the mechanics ran."""

    tested: Array
    My: Array
    Mynet: Array
    Mcrl: Array
    material: dict[str, Array] = field(default_factory=dict)
    assumptions: list[str]

    @property
    def slenderness(self) -> Array:
        return slenderness(self.My, self.Mcrl)

    def predicted(self, curve: Curve) -> Array:
        return curve.moment(My=self.My, Mynet=self.Mynet, Mcrl=self.Mcrl)

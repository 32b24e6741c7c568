"""The specimens of a study, as the arrays that a strength curve needs."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from ..resistance.curves import Curve, slenderness

Array = NDArray[np.float64]
Groups = dict[str, NDArray[np.bool_]]


@dataclass(frozen=True, kw_only=True)
class Specimens:
    """All moments are in `unit`, the unit of the tested strengths; it is None if nothing states it.

    `material` holds E and fy where the mechanics ran. The two lists of sentences go into the report.
    """

    tested: Array
    My: Array
    Mynet: Array
    Mcrl: Array
    unit: str | None
    material: dict[str, Array] = field(default_factory=dict)
    assumptions: list[str]
    warnings: list[str]

    @property
    def slenderness(self) -> Array:
        return slenderness(self.My, self.Mcrl)

    def predicted(self, curve: Curve) -> Array:
        return curve.moment(My=self.My, Mynet=self.Mynet, Mcrl=self.Mcrl)

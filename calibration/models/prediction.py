"""One model's predicted strengths, and their ratios to the tested ones."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from ...inputs.arrays import Array
from ...resistance.rules.dsm import Rule, Strength
from ..results.equation import Equation
from ..safety.interface import UNKNOWN, Sensitivity


@dataclass(frozen=True, kw_only=True)
class Prediction:
    """`predicted` is None where the database holds only the ratio.

    `modes` names what governs each prediction. With no tests there are no ratios.
    """

    name: str
    kind: str
    phi: float
    ratios: Array
    predicted: Array | None
    phi_assumed: bool = False
    sensitivity: Sensitivity = UNKNOWN
    # The study's basic variables with which no prediction changes.
    lacks: list[str] = field(default_factory=list)
    formula: str | None = None
    rule: Rule | None = None
    strength: Strength | None = None
    modes: list[str] = field(default_factory=list)
    equation: Equation | None = None
    # Where φ differs between groups: each specimen's. `phi` is then the least.
    phis: Array | None = None
    # Where groups have values of their own: the place of each specimen's among them.
    part_of: NDArray[np.intp] | None = None
    group_rules: dict[str, Rule] = field(default_factory=dict)
    # Whether a design situation's own φ is ignored.
    keeps_phi: bool = False
    # Of a calibrated model: each specimen's ratio by a fit without its fold, or NaN where that has no result.
    cross_validated: Array | None = None

    @property
    def design_factors(self) -> Array:
        """Tested over the design strength φ·Rn."""
        return self.ratios / (self.phi if self.phis is None else self.phis)


def ratios_of(tested: Array | None, predicted: Array) -> Array:
    if tested is None:
        return np.empty(0)
    ratios = tested / predicted
    # Round-off must not count an exact prediction, such as 1.1 × 3 for 3.3, as too high.
    return np.where(np.abs(ratios - 1) < 1e-14, 1.0, ratios)

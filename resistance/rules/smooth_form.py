"""A strength curve with three coefficients and no kink."""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from .curve_form import Array, Coefficient, CurveForm, PrintedCurve

_LEAST_LIMIT = 0.1


@dataclass(frozen=True, kw_only=True)
class SmoothCurve(CurveForm):
    """Mn/My = y0 / (1 + b·λ²)^c. It starts level, and ends as a power of λ. With c = 1 it is Rankine's."""

    NAME = "smooth"
    DESCRIPTION = "The curve is y0 / (1 + b λ^{2})^{c}. It has one branch, and never rises with λ."
    HAS_A_PLATEAU = False
    COEFFICIENTS: ClassVar = {
        "y0": Coefficient((1.0, 2.5), symbol="y0"),
        "b": Coefficient((0.1, 10.0), allowed=(0.001, 100), positive=True),
        "c": Coefficient((0.1, 1.0), allowed=(0.001, 3), positive=True),
    }

    y0: float
    b: float
    c: float

    @property
    def limit(self) -> Any:
        """Where it falls to 1, as the codes' curves do at theirs."""
        found = np.sqrt(np.maximum((np.power(self.y0, 1 / self.c) - 1) / self.b, _LEAST_LIMIT**2))
        return found if found.ndim else float(found)

    def values(self, lam: Array) -> Array:
        return self.y0 * np.exp(-self.c * np.log(1 + self.b * lam**2))

    def printed(self) -> PrintedCurve:
        return PrintedCurve([(f"{self.y0} / (1 + {self.b} * lam ** 2) ** {self.c}", "")])

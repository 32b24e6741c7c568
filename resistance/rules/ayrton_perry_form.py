"""The form of the Eurocode's curves for the buckling of a whole member."""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from .curve_form import Array, Coefficient, CurveForm, PrintedCurve

# A curve is drawn in equal ratios from its limit on, and λ0 may be zero.
_LEAST_LIMIT = 0.01


@dataclass(frozen=True, kw_only=True)
class AyrtonPerryCurve(CurveForm):
    """χ = 1/(Φ + √(Φ² − λ²)) ≤ 1, with Φ = 0.5(1 + α(λ − λ0) + λ²).

    EN 1993-1-1, 6.3.1.2. All is dimensionless.
    """

    NAME = "ayrton-perry"
    DESCRIPTION = (
        "The curve has the Ayrton–Perry form of EN 1993-1-1, with the imperfection factor α. The reduction "
        "factor χ is 1 up to λ0, and falls from there with no step."
    )
    IS_GLOBAL = True
    SYMBOL = "χ"
    # Beyond λ0 = 1 the plateau would lie above the elastic buckling load, and end in a step.
    COEFFICIENTS: ClassVar = {
        "alpha": Coefficient((0.02, 1.5), symbol="α", positive=True),
        "lambda0": Coefficient((0.0, 0.6), allowed=(0, 1), symbol="λ0"),
    }

    alpha: float
    lambda0: float

    @property
    def limit(self) -> Any:
        return np.maximum(self.lambda0, _LEAST_LIMIT)

    def values(self, lam: Array) -> Array:
        imperfection = self.alpha * np.maximum(lam - self.lambda0, 0)
        Phi = 0.5 * (1 + imperfection + lam**2)
        # Φ² − λ² in factors, which round-off cannot make negative.
        root = np.sqrt(0.5 * ((1 - lam) ** 2 + imperfection) * (Phi + lam))
        return np.where(lam <= self.lambda0, 1.0, np.minimum(1 / (Phi + root), 1))

    def printed(self) -> PrintedCurve:
        beyond = f"(lam - {self.lambda0})" if self.lambda0 else "lam"
        return PrintedCurve(
            [("1", f"lam <= {self.lambda0}"), ("1 / (Φ + sqrt(Φ ** 2 - lam ** 2))", f"lam > {self.lambda0}")],
            {"Φ": f"0.5 * (1 + {self.alpha} * {beyond} + lam ** 2)"},
        )

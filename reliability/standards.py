"""The constants with which a standard judges a design rule."""

import math
from dataclasses import dataclass, replace
from typing import Literal

# Mean over nominal, and COV.
DEAD_BIAS, DEAD_COV = 1.05, 0.10
LIVE_BIAS, LIVE_COV = 1.00, 0.25

DEFAULT_STANDARD = "aisi-s100-lrfd"


@dataclass(frozen=True, kw_only=True)
class Standard:
    """M is the material factor, F the fabrication factor and Q the load effect.

    `checked` says whether the constants were read in the standard itself, in a paper, or in neither.
    """

    source: str
    checked: Literal["text", "second-hand", "unchecked"]
    c_phi: float
    q_cov: float
    gamma_dead: float
    gamma_live: float
    live_to_dead: float
    m_mean: float = 1.10
    m_cov: float = 0.10
    f_mean: float = 1.00
    f_cov: float = 0.05
    least_p_cov: float = 0.0
    target_beta: float = 2.5

    @property
    def load_combination(self) -> str:
        """Such as '1.2D + 1.6L, Ln/Dn = 5'."""
        return f"{self.gamma_dead:g}D + {self.gamma_live:g}L, Ln/Dn = {self.live_to_dead:g}"

    def overridden(self, **constants: float) -> "Standard":
        """A copy with other constants. If the loads change, Cφ and VQ follow them unless they are given."""
        changed = replace(self, **constants)
        if changed._loads() == self._loads():
            return changed
        return replace(changed, **(_derived_from_loads(*changed._loads()) | constants))

    def _loads(self) -> tuple[float, float, float]:
        return self.gamma_dead, self.gamma_live, self.live_to_dead


def _derived_from_loads(gamma_dead: float, gamma_live: float, live_to_dead: float) -> dict[str, float]:
    """Cφ (factored over mean load) and VQ (the COV of dead plus live load)."""
    live = LIVE_BIAS * live_to_dead
    return {
        "c_phi": (gamma_dead + gamma_live * live_to_dead) / (DEAD_BIAS + live),
        "q_cov": math.hypot(DEAD_BIAS * DEAD_COV, live * LIVE_COV) / (DEAD_BIAS + live),
    }


STANDARDS: dict[str, Standard] = {
    "asce8-22": Standard(
        source="ASCE/SEI 8-22, as given by Priestley and Prabowo (2024)",
        checked="second-hand",
        c_phi=1.52,
        q_cov=0.21,
        gamma_dead=1.2,
        gamma_live=1.6,
        live_to_dead=5,
        m_cov=0.05,
    ),
    "aisi-s100-lrfd": Standard(
        source="AISI S100-16, K2.1.1, members in LRFD",
        checked="text",
        c_phi=1.52,
        q_cov=0.21,
        gamma_dead=1.2,
        gamma_live=1.6,
        live_to_dead=5,
        least_p_cov=0.065,
    ),
    "aisi-s100-lsd": Standard(
        source="AISI S100-16, K2.1.1, members in LSD",
        checked="text",
        c_phi=1.42,
        q_cov=0.21,
        gamma_dead=1.25,
        gamma_live=1.5,
        live_to_dead=3,
        least_p_cov=0.065,
        target_beta=3.0,
    ),
}

"""The constants with which a standard judges a design rule."""

import math
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from ...errors import InputError
from ..loads import DEAD, LIVE
from .components import FACTOR_STATISTICS, THROUGH_FASTENED, Component, find_component

DEFAULT_STANDARD = "aisi-s100-lrfd"
# Ends a sentence about constants that were not read in their own source.
HOW_CHECKED = {
    "second-hand": "were taken from a paper that quotes them, and are not verified against their source",
    "unchecked": "are not verified against the standard",
}


@dataclass(frozen=True, kw_only=True)
class Standard:
    """M is the material factor, F the fabrication factor and Q the load effect.

    `checked` says whether the constants were read in the standard itself, in a paper, or in neither.
    `phi` is judged where none is given. Ω is `omega_times_phi` / φ where the standard has ASD.
    `title` is its name in prose. `m_mean` and `m_cov` are NaN where the standard leaves them to its user.
    """

    source: str
    checked: Literal["text", "second-hand", "unchecked"]
    c_phi: float
    q_cov: float
    gamma_dead: float
    gamma_live: float
    live_to_dead: float
    m_mean: float = Component.m_mean
    m_cov: float = Component.m_cov
    f_mean: float = Component.f_mean
    f_cov: float = Component.f_cov
    least_p_cov: float = 0.0
    target_beta: float = 2.5
    connection_beta: float | None = None
    phi: float = 0.90
    omega_times_phi: float | None = None
    title: str = field(default="", compare=False)

    @property
    def load_combination(self) -> str:
        """Such as '1.2D + 1.6L, Ln/Dn = 5'."""
        return f"{self.gamma_dead:g}D + {self.gamma_live:g}L, Ln/Dn = {self.live_to_dead:g}"

    def overridden(self, **constants: float) -> "Standard":
        """A copy with other constants. If the loads change, Cφ and VQ follow them unless they are given."""
        changed = replace(self, **constants)
        changed.check_complete()
        if changed._loads() == self._loads():
            return changed
        # The standard's Ω holds for its own loads only.
        derived = _derived_from_loads(*changed._loads()) | {"omega_times_phi": None}
        return replace(changed, **(derived | constants))

    def check_complete(self) -> None:
        if math.isnan(self.m_mean + self.m_cov):
            raise InputError(
                f"{self.title or 'this standard'} has no statistics of the material. It needs Mm, the mean "
                "of the measured over the specified strength, and its COV, VM.",
                advice="Give those of your steel, such as {standard.m_mean=1.1} and {standard.m_cov=0.06}.",
            )

    def for_component(self, component: str, *, target_beta: float | None = None) -> "Standard":
        """A copy with M, F and the target of a component of AISI S100-16, Table K2.1.1-1.

        An M that is left to the user stays so.
        """
        name, found = find_component(component)
        constants = {
            key: getattr(found, key) for key in FACTOR_STATISTICS if not math.isnan(getattr(self, key))
        }
        target = self.connection_beta if found.connection else self.target_beta
        if name == THROUGH_FASTENED:
            if self != STANDARDS["aisi-s100-lrfd"]:
                raise InputError(f"the constants for {name} are on record for aisi-s100-lrfd only. Use that.")
            constants, target = constants | {"c_phi": 1.6, "q_cov": 0.43}, 1.5
        if (target := target_beta or target) is None:
            raise InputError(
                "this standard's target β for connections is not on record.",
                advice="Give it with {criteria.target_beta}. AISI S100 uses 3.5 in LRFD.",
            )
        return replace(self, target_beta=target, **constants)

    def omega(self, phi: float) -> float | None:
        """The safety factor of ASD that goes with a φ, if the standard has one.

        Ω = 1.6/φ in AISI S100-16, K2.1. Neither has a unit.
        """
        return None if self.omega_times_phi is None else self.omega_times_phi / phi

    def _loads(self) -> tuple[float, float, float]:
        return self.gamma_dead, self.gamma_live, self.live_to_dead


def _derived_from_loads(gamma_dead: float, gamma_live: float, live_to_dead: float) -> dict[str, float]:
    """Cφ = (γD·Dn + γL·Ln) / (Dm + Lm), and VQ = sqrt((VD·Dm)² + (VL·Lm)²) / (Dm + Lm).

    They follow from the load statistics DEAD and LIVE, and are no clause of a standard. They have no units.
    """
    live = LIVE.bias * live_to_dead
    return {
        "c_phi": (gamma_dead + gamma_live * live_to_dead) / (DEAD.bias + live),
        "q_cov": math.hypot(DEAD.bias * DEAD.cov, live * LIVE.cov) / (DEAD.bias + live),
    }


def _from_loads(gamma_dead: float, gamma_live: float, live_to_dead: float, **others: Any) -> Standard:
    loads = {"gamma_dead": gamma_dead, "gamma_live": gamma_live, "live_to_dead": live_to_dead}
    return Standard(**loads, **_derived_from_loads(**loads), **others)


# What a user must know of a standard's Ln/Dn, if the standard does not state it.
BORROWED_LOAD_RATIOS = {
    "nbr14762": "NBR 14762 states no load ratio. Santos et al. borrow Ln/Dn = 5 from AISI S100."
}

# Of a standard that is otherwise unchecked: the constants that were read in its text, and a sentence on it.
PARTLY_CHECKED = {
    "aisc360-lrfd": (
        ("target_beta",),
        "Its target β, Ln/Dn and Ω were read in the Commentary to AISC 360-22, B3. Cφ and VQ follow from the "
        "statistics of dead and live load.",
    )
}

STANDARDS: dict[str, Standard] = {
    "asce8-22": Standard(
        title="ASCE 8-22",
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
        title="AISI S100 LRFD",
        source="AISI S100-16, K2.1.1, LRFD",
        checked="text",
        c_phi=1.52,
        q_cov=0.21,
        gamma_dead=1.2,
        gamma_live=1.6,
        live_to_dead=5,
        least_p_cov=0.065,
        connection_beta=3.5,
        omega_times_phi=1.6,
    ),
    "aisi-s100-lsd": Standard(
        title="AISI S100 LSD",
        source="AISI S100-16, K2.1.1, LSD",
        checked="text",
        c_phi=1.42,
        q_cov=0.21,
        gamma_dead=1.25,
        gamma_live=1.5,
        live_to_dead=3,
        least_p_cov=0.065,
        target_beta=3.0,
        connection_beta=4.0,
    ),
    "aisc360-lrfd": _from_loads(
        title="AISC 360 LRFD",
        gamma_dead=1.2,
        gamma_live=1.6,
        live_to_dead=3,
        m_mean=math.nan,
        m_cov=math.nan,
        target_beta=2.6,
        connection_beta=4.0,
        omega_times_phi=1.5,
        source="ANSI/AISC 360-22, Commentary B3",
        checked="unchecked",
    ),
    "nbr14762": _from_loads(
        title="NBR 14762",
        gamma_dead=1.25,
        gamma_live=1.5,
        live_to_dead=5,
        phi=1 / 1.10,
        source="ABNT NBR 14762, as given by Santos, Brandão and Freitas",
        checked="second-hand",
    ),
    "as-nzs4600": _from_loads(
        title="AS/NZS 4600",
        gamma_dead=1.2,
        gamma_live=1.5,
        live_to_dead=5,
        source="AS/NZS 4600",
        checked="unchecked",
    ),
}

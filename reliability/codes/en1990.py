"""Design assisted by testing: EN 1990, Annex D, procedure D8."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import stdtrit

from ...errors import InputError
from ..statistics import positive
from .closed_form import FEWEST_TESTS
from .simulation_factor import SimulationFactor

EN1990 = "en1990"
FEWEST_FOR_DESIGN = 4

# Tables D1 and D2, for a COV that is not known beforehand.
_K_N = {3: 3.37, 4: 2.63, 5: 2.33, 6: 2.18, 8: 2.00, 10: 1.92, 20: 1.76, 30: 1.73}
_K_DN = {4: 11.40, 5: 7.85, 6: 6.36, 8: 5.07, 10: 4.51, 20: 3.64, 30: 3.44}
K_INFINITE, K_D_INFINITE = 1.64, 3.04
MANY_TESTS = 100


@dataclass(frozen=True, kw_only=True)
class AnnexD:
    """`characteristic` is rk/rt and `design` is rd/rt, where rt is the prediction.

    `gamma_m` is rk/rd, and `gamma_m_star` the nominal resistance over rd. Three tests give no rd.
    """

    b: float
    v_delta: float
    v_rt: float
    v_r: float
    k_n: float
    k_dn: float | None
    characteristic: float
    design: float | None
    gamma_m: float | None
    nominal: float
    gamma_m_star: float | None


def annex_d(
    *,
    tested: ArrayLike,
    predicted: ArrayLike,
    v_rt: float,
    nominal: ArrayLike | None = None,
    simulation: SimulationFactor | None = None,
) -> AnnexD:
    """The evaluation of a resistance model, from b = Σ(re·rt) / Σrt² and Vδ² = exp(var ln(re/rt)) − 1.

    EN 1990, Annex D, D8; not verified against the standard. The strengths are in any one unit.
    `v_rt` is the COV that the basic variables give the prediction, as a fraction. `nominal` is each
    prediction with nominal properties; without it the prediction itself is nominal. For the strengths of a
    `simulation`, b takes in Sm, and Vr² takes in CS·VS².
    """
    re, rt = positive("tested", tested), positive("predicted", predicted)
    rn = rt if nominal is None else positive("nominal", nominal)
    if re.ndim != 1 or not re.shape == rt.shape == rn.shape or len(re) < FEWEST_TESTS:
        raise InputError(f"Give lists of one length, with at least {FEWEST_TESTS} tests.")
    b = float(re @ rt / (rt @ rt))
    v_delta = math.sqrt(math.expm1(np.log(re / rt).var(ddof=1)))
    return annex_d_from_statistics(
        n=len(re), b=b, v_delta=v_delta, v_rt=v_rt, nominal=float(np.mean(rn / rt)), simulation=simulation
    )


def annex_d_from_statistics(
    *,
    n: int,
    b: float,
    v_delta: float,
    v_rt: float,
    nominal: float = 1.0,
    simulation: SimulationFactor | None = None,
) -> AnnexD:
    """rd/rt = b·exp(−(kd,∞·Qrt² + kd,n·Qδ²)/Q − Q²/2), where each Q = sqrt(ln(1 + V²)); rk likewise.

    EN 1990, Annex D, D8; not verified against the standard. From 100 tests on, the first term is kd,∞·Q.
    The numbers have no units. `nominal` is the nominal resistance over rt. A `simulation` multiplies b by
    Sm, and its CS·VS² counts with Vrt².
    """
    v_known = float(positive("v_rt", v_rt, zero_allowed=True))
    if simulation:
        b, v_known = b * simulation.mean, math.sqrt(v_known**2 + simulation.variance)
    v_r = math.hypot(v_delta, v_known)
    q_rt, q_delta, q = (math.sqrt(math.log1p(cov**2)) for cov in (v_known, v_delta, v_r))

    def fractile(k_infinite: float, k: float) -> float:
        spread = k * q if n >= MANY_TESTS or not q else (k_infinite * q_rt**2 + k * q_delta**2) / q
        return b * math.exp(-spread - q**2 / 2)

    k_n = _fractile_factor(n, _K_N, 0.95, K_INFINITE)
    k_dn = _fractile_factor(n, _K_DN, 0.999, K_D_INFINITE) if n >= FEWEST_FOR_DESIGN else None
    characteristic = fractile(K_INFINITE, k_n)
    design = None if k_dn is None else fractile(K_D_INFINITE, k_dn)
    return AnnexD(
        b=b,
        v_delta=v_delta,
        v_rt=v_rt,
        v_r=v_r,
        k_n=k_n,
        k_dn=k_dn,
        characteristic=characteristic,
        design=design,
        gamma_m=characteristic / design if design else None,
        nominal=nominal,
        gamma_m_star=nominal / design if design else None,
    )


def _fractile_factor(n: int, table: dict[int, float], probability: float, infinite: float) -> float:
    """kn or kd,n: the table's value, and between its columns t(p, n − 1)·sqrt(1 + 1/n), which it follows.

    EN 1990, Tables D1 and D2, for an unknown COV. It has no unit.
    """
    if n >= MANY_TESTS:
        return infinite
    return table.get(n) or float(stdtrit(n - 1, probability)) * math.sqrt(1 + 1 / n)

"""The reliability index β0 of a design rule, and its inverse for φ (AISI S100-16, K2.1.1)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...errors import InputError
from ..distributions import Array
from ..statistics import positive
from .simulation_factor import NO_ERROR, SimulationFactor
from .standards import Standard

FEWEST_TESTS = 3
# Between tested and predicted strengths, for a prediction model.
LEAST_CORRELATION = 0.80
# Identical specimens may stray this far from their mean, unless there are this many.
SERIES_DEVIATION, SERIES_IF_SCATTERED = 0.15, 6


def beta0(
    *,
    n: ArrayLike,
    p_mean: ArrayLike,
    p_cov: ArrayLike,
    phi: ArrayLike,
    standard: Standard,
    simulation: SimulationFactor | None = None,
) -> Array:
    """β0 = ln(Cφ·Mm·Fm·Pm / φ) / sqrt(VM² + VF² + CP·VP² + VQ²).

    AISI S100-16, K2.1.1, solved for β0. The numbers have no units, and broadcast. A COV is a fraction.
    For the strengths of a `simulation`, Sm joins the means, and CS·VS² the sum under the root.
    """
    c_p, mean, cov = _checked(n, p_mean, p_cov)
    central = _central_factor(mean, standard, simulation)
    return np.log(central / positive("phi", phi)) / _spread(c_p, cov, standard, simulation)


def phi_required(
    *,
    n: ArrayLike,
    p_mean: ArrayLike,
    p_cov: ArrayLike,
    standard: Standard,
    simulation: SimulationFactor | None = None,
) -> Array:
    """φ = Cφ·Mm·Fm·Pm·exp(−β0·sqrt(VM² + VF² + CP·VP² + VQ²)), at the standard's target β0.

    AISI S100-16, K2.1.1. The numbers have no units, and broadcast. A COV is a fraction.
    A `simulation` enters as in `beta0`.
    """
    return greatest_phi(*_checked(n, p_mean, p_cov), standard, simulation)


def greatest_phi(
    c_p: Array, p_mean: Array, p_cov: Array, standard: Standard, simulation: SimulationFactor | None = None
) -> Array:
    """`phi_required` from CP, and with no checks: a search asks thousands of times."""
    spread = _spread(c_p, p_cov, standard, simulation)
    return _central_factor(p_mean, standard, simulation) * np.exp(-standard.target_beta * spread)


class Beta0Steps(NamedTuple):
    """β0 = ln(`central` / φ) / `spread`. `v_p` is the COV after the standard's floor."""

    c_p: float
    v_p: float
    central: float
    spread: float


def beta0_steps(
    n: int, p_mean: float, p_cov: float, standard: Standard, simulation: SimulationFactor | None = None
) -> Beta0Steps:
    c_p, mean, cov = _checked(n, p_mean, p_cov)
    central, spread = _central_factor(mean, standard, simulation), _spread(c_p, cov, standard, simulation)
    return Beta0Steps(*map(float, (c_p, _floored(cov, standard), central, spread)))


def sample_correction(n: ArrayLike) -> Array:
    """CP = (1 + 1/n)(n − 1)/(n − 3), and 5.7 for three tests.

    AISI S100-16, K2.1.1. It has no unit, and multiplies VP².
    """
    count = positive("n", n)
    if (count < FEWEST_TESTS).any() or (count % 1).any():
        raise InputError(f"n must be a whole number of tests, at least {FEWEST_TESTS}.")
    return np.where(count == 3, 5.7, (1 + 1 / count) * (count - 1) / np.maximum(count - 3, 1))


def _checked(n: ArrayLike, p_mean: ArrayLike, p_cov: ArrayLike) -> tuple[Array, Array, Array]:
    mean, cov = positive("p_mean", p_mean), positive("p_cov", p_cov, zero_allowed=True)
    return sample_correction(n), mean, cov


def _central_factor(p_mean: Array, standard: Standard, simulation: SimulationFactor | None) -> Array:
    standard.check_complete()
    return standard.c_phi * standard.m_mean * standard.f_mean * (simulation or NO_ERROR).mean * p_mean


def _floored(p_cov: Array, standard: Standard) -> Array:
    return np.maximum(p_cov, standard.least_p_cov)


def _spread(c_p: Array, p_cov: Array, standard: Standard, simulation: SimulationFactor | None) -> Array:
    vp = _floored(p_cov, standard)
    factors = standard.m_cov**2 + standard.f_cov**2 + (simulation or NO_ERROR).variance
    return np.sqrt(factors + c_p * vp**2 + standard.q_cov**2)

"""The reliability index β0 of a design rule, and its inverse for φ (AISI S100-16, K2.1.1)."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..errors import InputError
from .standards import Standard
from .statistics import positive

FEWEST_TESTS = 3
# Between tested and predicted strengths, for a prediction model.
LEAST_CORRELATION = 0.80
# Identical specimens may stray this far from their mean, unless there are this many.
SERIES_DEVIATION, SERIES_IF_SCATTERED = 0.15, 6


def beta0(
    *, n: ArrayLike, p_mean: ArrayLike, p_cov: ArrayLike, phi: ArrayLike, standard: Standard
) -> NDArray[np.float64]:
    """β0 = ln(Cφ·Mm·Fm·Pm / φ) / sqrt(VM² + VF² + CP·VP² + VQ²). The numbers broadcast."""
    return np.log(_central_factor(p_mean, standard) / positive("phi", phi)) / _spread(n, p_cov, standard)


def phi_required(
    *, n: ArrayLike, p_mean: ArrayLike, p_cov: ArrayLike, standard: Standard
) -> NDArray[np.float64]:
    """The greatest φ at which β0 reaches the standard's target. The numbers broadcast."""
    return _central_factor(p_mean, standard) * np.exp(-standard.target_beta * _spread(n, p_cov, standard))


def sample_correction(n: ArrayLike) -> NDArray[np.float64]:
    """CP = (1 + 1/n)(n − 1)/(n − 3), and 5.7 for three tests."""
    count = positive("n", n)
    if (count < FEWEST_TESTS).any() or (count % 1).any():
        raise InputError(f"n must be a whole number of tests, at least {FEWEST_TESTS}.")
    return np.where(count == 3, 5.7, (1 + 1 / count) * (count - 1) / np.maximum(count - 3, 1))


def _central_factor(p_mean: ArrayLike, standard: Standard) -> NDArray[np.float64]:
    return standard.c_phi * standard.m_mean * standard.f_mean * positive("p_mean", p_mean)


def _spread(n: ArrayLike, p_cov: ArrayLike, standard: Standard) -> NDArray[np.float64]:
    vp = np.maximum(positive("p_cov", p_cov, zero_allowed=True), standard.least_p_cov)
    return np.sqrt(standard.m_cov**2 + standard.f_cov**2 + sample_correction(n) * vp**2 + standard.q_cov**2)

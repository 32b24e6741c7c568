"""Between the standard normal variable u and Gumbel's reduced one, y = −ln(−ln Φ(u))."""

from functools import cache

import numpy as np
from numpy.typing import NDArray
from scipy.special import log_ndtr, ndtri_exp

Array = NDArray[np.float64]

ROOT_TWO_PI = np.sqrt(2 * np.pi)
# Φ costs as much as a hundred products. Cubics on this grid give y to 10⁻¹³ and its slope to 10⁻¹⁰.
_REACH, _CELLS_PER_UNIT = 12, 512
_WORTH_THE_TABLE = 500


def reduced_gumbel(u: Array) -> tuple[Array, Array]:
    """y and dy/du."""
    if u.size < _WORTH_THE_TABLE:
        return _by_formula(u)
    place = u + _REACH
    place *= _CELLS_PER_UNIT
    outside = None if place.min() >= 0 and u.max() < _REACH else ~(np.abs(u) < _REACH)
    if outside is not None:
        place[outside] = 0
    start = np.floor(place)
    place -= start
    cell = start.astype(np.intp)
    # Horner's scheme, in place, for the cubic and its derivative together.
    slope, y, linear, constant = (part.take(cell, mode="clip") for part in _cubics())
    slope *= place
    y += slope
    slope += y
    y *= place
    y += linear
    slope *= place
    slope += y
    y *= place
    y += constant
    slope *= _CELLS_PER_UNIT
    if outside is not None:
        y[outside], slope[outside] = _by_formula(u[outside])
    return y, slope


def standard_of_gumbel(reduced: Array) -> Array:
    u = ndtri_exp(-np.exp(-reduced))
    far = reduced > 500
    return np.where(far, -ndtri_exp(-reduced), u) if far.any() else u


def _by_formula(u: Array) -> tuple[Array, Array]:
    log_cdf = log_ndtr(u)
    log_log = np.log(-log_cdf)
    far = u > 30
    if far.any():
        # −ln Φ(u) soon underflows here, and equals Φ(−u) to full precision.
        log_log = np.where(far, log_ndtr(-u), log_log)
    return -log_log, np.exp(-(u**2) / 2 - log_cdf - log_log) / ROOT_TWO_PI


@cache
def _cubics() -> tuple[Array, Array, Array, Array]:
    """Hermite's coefficients in each cell, from the highest power down."""
    cells = _REACH * _CELLS_PER_UNIT
    y, slope = _by_formula(np.arange(-cells, cells + 2) / _CELLS_PER_UNIT)
    rise, left, right = np.diff(y), slope[:-1] / _CELLS_PER_UNIT, slope[1:] / _CELLS_PER_UNIT
    return left + right - 2 * rise, 3 * rise - 2 * left - right, left, y[:-1]

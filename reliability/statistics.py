"""Sample statistics of the professional factor, P = tested / predicted."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..errors import InputError


def finite(name: str, values: ArrayLike) -> NDArray[np.float64]:
    """The values as an array, or an error that names the argument."""
    numbers = _numbers(name, values)
    if not (valid := np.isfinite(numbers)).all():
        raise InputError(f"{name} holds {numbers[~valid][0]:g}. Give finite numbers.")
    return numbers


def positive(name: str, values: ArrayLike, *, zero_allowed: bool = False) -> NDArray[np.float64]:
    """The values as an array, or an error that names the argument."""
    numbers = _numbers(name, values)
    valid = np.isfinite(numbers) & (numbers >= 0 if zero_allowed else numbers > 0)
    if not valid.all():
        wanted = "zero or a positive number" if zero_allowed else "a positive number"
        raise InputError(f"{name} is {numbers[~valid][0]:g}. Give {wanted}.")
    return numbers


def or_none(value: float) -> float | None:
    """For results, which hold no NaN and no infinity."""
    return float(value) if math.isfinite(value) else None


def mean_and_cov(ratios: NDArray[np.float64]) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Pm and VP along the last axis, VP from the sample standard deviation (n − 1)."""
    # Written out, since numpy's mean and std spend longer on their options than a search's sums take.
    n = ratios.shape[-1]
    mean = np.add.reduce(ratios, axis=-1) / n
    deviations = ratios - mean[..., None]
    return mean, np.sqrt(np.einsum("...i,...i", deviations, deviations) / (n - 1)) / mean


def at_one_phi(ratios: NDArray[np.float64], phis: ArrayLike) -> tuple[NDArray[np.float64], float]:
    """The ratios of the predictions that give the same design strengths with the greatest φ, and that φ."""
    greatest = float(np.max(phis))
    return ratios * np.divide(greatest, phis), greatest


def all_equal(samples: NDArray[np.float64]) -> np.ndarray:
    """Along the last axis, to within round-off."""
    return np.ptp(samples, axis=-1) <= 1e-12 * np.abs(samples).max(axis=-1)


def correlation(first: NDArray[np.float64], second: NDArray[np.float64]) -> float | None:
    """Pearson's coefficient, or None if either side is constant."""
    if all_equal(first) or all_equal(second):
        return None
    return float(np.corrcoef(first, second)[0, 1])


def prediction_errors(tested: NDArray[np.float64], predicted: NDArray[np.float64]) -> dict[str, float | None]:
    """RMSE, MAE, MAPE as a fraction, and R² = 1 − SSres/SStot, which equal tested strengths do not have."""
    errors = np.abs(tested - predicted)
    # hypot cannot overflow, as a sum of squares can.
    residual, total = math.hypot(*errors), math.hypot(*(tested - tested.mean()))
    return {
        "rmse": or_none(residual / math.sqrt(len(tested))),
        "mae": or_none(errors.mean()),
        "mape": or_none((errors / tested).mean()),
        "r_squared": None if all_equal(tested) else or_none(1 - (residual / total) * (residual / total)),
    }


def share_below_one(ratios: NDArray[np.float64]) -> NDArray[np.float64]:
    """The share of over-predicted specimens, along the last axis."""
    return np.mean(ratios < 1, axis=-1)


def _numbers(name: str, values: ArrayLike) -> NDArray[np.float64]:
    try:
        return np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be a number or an array of numbers.") from None

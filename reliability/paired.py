"""The difference between two models that were judged on the same specimens."""

from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from .distributions import Array
from .statistics import mean_and_cov

CONFIDENCE = 0.95


class Interval(NamedTuple):
    value: float
    low: float
    high: float


def paired_differences(first: Array, second: Array) -> tuple[Interval, Interval]:
    """First minus second, in the mean and in the COV of their tested/predicted ratios.

    The intervals come from the jackknife over specimens. For the mean that is the paired t interval.
    """
    n = len(first)
    whole = np.subtract(mean_and_cov(first), mean_and_cov(second))
    without_each = _without_each(first) - _without_each(second)
    reach = stdtrit(n - 1, (1 + CONFIDENCE) / 2) * np.sqrt((n - 1) * without_each.var(axis=1))
    mean, cov = (
        Interval(float(value), float(value - half), float(value + half))
        for value, half in zip(whole, reach, strict=True)
    )
    return mean, cov


def _without_each(ratios: Array) -> Array:
    """The mean and the COV with each specimen left out in turn."""
    n, deviations = len(ratios), ratios - ratios.mean()
    means = ratios.mean() - deviations / (n - 1)
    squares = np.maximum(deviations @ deviations - deviations**2 * n / (n - 1), 0)
    # Beside one huge ratio the mean of the rest can round to nothing.
    return np.array([means, np.sqrt(squares / (n - 2)) / np.maximum(means, ratios.min())])

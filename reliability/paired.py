"""The difference between two models that were judged on the same specimens."""

from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from .cluster_sums import CONFIDENCE, Clusters, ClusterSums, jackknife_error
from .distributions import Array
from .statistics import mean_and_cov


class Interval(NamedTuple):
    value: float
    low: float
    high: float


def paired_differences(
    first: Array, second: Array, clusters: Clusters | None = None
) -> tuple[Interval, Interval]:
    """First minus second, in the mean and in the COV of their tested/predicted ratios.

    The intervals come from the jackknife over clusters. Over specimens, the mean's is the paired t interval.
    """
    whole = np.subtract(mean_and_cov(first), mean_and_cov(second))
    count = len(first) if clusters is None else clusters.max() + 1
    reach = stdtrit(count - 1, (1 + CONFIDENCE) / 2) * paired_errors(first, second, clusters)
    mean, cov = (
        Interval(float(value), float(value - half), float(value + half))
        for value, half in zip(whole, reach, strict=True)
    )
    return mean, cov


def paired_errors(first: Array, second: Array, clusters: Clusters | None = None) -> Array:
    """The standard errors of those two differences."""
    one, other = (ClusterSums.of(ratios, clusters).without_each() for ratios in (first, second))
    return jackknife_error(np.subtract(one, other))

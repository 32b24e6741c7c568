"""95% intervals on any function of the mean and the COV of P, with few or unequal clusters.

They are generalised pivotal quantities (Weerahandi, 1993) of a one-way random-effects model, in which every
cluster weighs the same. A bootstrap fails here: with six clusters, most resamples repeat a few.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple, Self

import numpy as np
from scipy.special import chdtri, ndtr, ndtri, stdtrit

from ..distributions import Array
from ..statistics import all_equal, mean_and_cov
from .cluster_sums import CONFIDENCE, Clusters

FEWEST_CLUSTERS = 3
TAILS = np.array([1 - CONFIDENCE, 1 + CONFIDENCE]) / 2
_GRID = np.linspace(-5, 5, 101)
_UNEQUAL_SCATTER_LEVEL = 0.1
_MAD_TO_STD = 1.4826
# A few clusters show their distribution's shape so poorly that they may at most double a variance.
_CLUSTERS_TO_DOUBLE = 8
# Of the draws at each end. They decide no interval, and with three clusters they reach absurd values.
_CUT_OFF = 0.004


@lru_cache(maxsize=4)
def normal_draws(count: int, seed: int) -> Array:
    """Seven rows of standard normals. Spread evenly, they make an interval depend little on the seed."""
    from scipy.stats.qmc import Halton

    return ndtri(Halton(7, rng=seed).random(count).T)


def variance_factors(freedom: float, normals: Array) -> Array:
    """Draws of a true variance over its estimate: ν/χ²(ν)."""
    return np.exp(np.interp(normals, _GRID, _log_factors(freedom)))


@lru_cache
def _log_factors(freedom: float) -> Array:
    return np.log(freedom / chdtri(freedom, ndtr(_GRID)))


@dataclass(frozen=True)
class Scatter:
    """A sample as its clusters' means, and each specimen's distance from its own cluster's."""

    values: Array
    clusters: Clusters

    @classmethod
    def of(cls, values: Array, clusters: Clusters | None) -> Self:
        """Without clusters, each specimen is one."""
        return cls(values, np.arange(len(values)) if clusters is None else clusters)

    @cached_property
    def sizes(self) -> Array:
        return np.bincount(self.clusters).astype(float)

    def by_cluster(self, values: Array) -> Array:
        return np.bincount(self.clusters, values) / self.sizes

    @cached_property
    def means(self) -> Array:
        return self.by_cluster(self.values)

    @property
    def mean(self) -> float:
        return float(self.means.mean())

    @cached_property
    def residuals(self) -> Array:
        return self.values - self.means[self.clusters]

    @cached_property
    def within(self) -> Array:
        """Each cluster's mean square. Their mean and `between` add up to the variance of P, without bias."""
        return self.by_cluster(self.residuals**2)

    @property
    def between(self) -> float:
        return float(self.means.var(ddof=1))

    @property
    def variance(self) -> float:
        return self.between + float(self.within.mean())

    @cached_property
    def freedom_within(self) -> float:
        """Satterthwaite's degrees of freedom of the mean of `within`; fewer if clusters scatter unlike."""
        if not self.within.any():
            return 2
        shares = (1 - 1 / self.sizes) / np.sum(1 - 1 / self.sizes)
        several = self.sizes > 1
        freedom, others = 1 / np.sum(shares[several] ** 2 / (self.sizes[several] - 1)), several.sum() - 1
        if others:
            spread = np.sum((self.within / self.within.sum() - shares) ** 2) * (others + 1) / others
            if others * spread * freedom / 2 > chdtri(others, _UNEQUAL_SCATTER_LEVEL):
                # That spread is itself known only from these few clusters.
                spread *= (stdtrit(others, TAILS[1]) / ndtri(TAILS[1])) ** 2
                freedom = min(freedom, max(2 / spread, others))
        return max(float(freedom), 2)

    @cached_property
    def influences(self) -> Array:
        """Of each cluster on the logarithms of the mean and of the COV.

        A ratio far above the rest counts only as far out as a long-tailed sample of this size would reach.
        """
        median, count = np.median(self.values), len(self.sizes)
        reach = 1.5 * np.log(len(self.values)) * _MAD_TO_STD * np.median(np.abs(self.values - median))
        capped = Scatter(np.minimum(self.values, median + reach), self.clusters)
        deviations = capped.means - capped.mean
        squares = count / (count - 1) * deviations**2 + capped.within
        return np.array([deviations / self.mean, squares / (2 * self.variance) - deviations / self.mean])

    def variance_of_mean(self, weights: Array, between: Array, within: Array) -> Array:
        """Of a weighted mean, for values of `between` and of the mean of `within`."""
        shares, alone = weights / weights.sum(), np.mean(1 / self.sizes)
        of_specimens = within / (1 - alone) if alone < 1 else 0
        of_clusters = np.maximum(between - alone * of_specimens, 0)
        return of_clusters * np.sum(np.bincount(self.clusters, shares) ** 2) + of_specimens * np.sum(
            shares**2
        )

    def unexplained(self, seen_over_expected: Array) -> Array:
        """The standard error to add, over the model's, where the clusters vary more than it says."""
        return np.sqrt(np.clip(seen_over_expected - 1, 0, max(1, len(self.sizes) / _CLUSTERS_TO_DOUBLE)))


class Moments(NamedTuple):
    """A sample's own mean and COV, and then draws of the true ones."""

    mean: Array
    cov: Array

    def interval(self, statistic: Callable[[Array, Array], Array]) -> tuple[float, float]:
        values = statistic(self.mean, self.cov)
        return including(values[0], np.quantile(values[1:], TAILS))


def including(estimate: float, ends: Array) -> tuple[float, float]:
    """An estimate weighs specimens alike and the draws weigh clusters alike, so it can lie beyond them."""
    return float(min(estimate, ends[0])), float(max(estimate, ends[1]))


def draw_moments(
    ratios: Array, clusters: Clusters | None, normals: Array, weights: Array | None = None
) -> Moments:
    """The mean and the COV that these ratios may have come from, once for each column of `normals`.

    With `weights`, the mean is the weighted one. The fewer specimens decide it, the less certain it is.
    """
    own = np.array(mean_and_cov(ratios))[:, None]
    if weights is not None:
        own[0] = np.average(ratios, weights=weights)
    if all_equal(ratios):
        return Moments(*own.repeat(1 + normals.shape[1], axis=1))
    scatter = Scatter.of(ratios, clusters)
    count, mean, freedom = len(scatter.sizes), scatter.mean, scatter.freedom_within
    between, within = scatter.between / mean**2, scatter.within.mean() / mean**2
    drawn_between = between * variance_factors(count - 1, normals[0])
    drawn_within = within * variance_factors(freedom, normals[2])
    of_mean = drawn_between / count
    if weights is not None:
        mean, of_mean = own[0, 0], scatter.variance_of_mean(weights, drawn_between, drawn_within)
    logs = np.array([np.log(mean) + normals[1] * np.sqrt(of_mean), np.log(drawn_between + drawn_within) / 2])

    # Those pivots hold for a P of about a lognormal's shape. Another skew or a longer tail adds to them.
    of_cov = (between**2 / (count - 1) + within**2 / freedom) / (2 * (between + within) ** 2)
    errors = np.sqrt([[max(between / count, 1e-30)], [of_cov]])
    seen, directions = np.linalg.eigh(np.cov(scatter.influences / errors) / count)
    logs += errors * ((directions * scatter.unexplained(seen)) @ normals[3:5])
    logs = logs.clip(*np.quantile(logs, [_CUT_OFF, 1 - _CUT_OFF], axis=1, keepdims=True))
    return Moments(*np.hstack([own, np.exp(logs)]))

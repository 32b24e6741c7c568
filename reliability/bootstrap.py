"""95% intervals on any function of the mean and the COV of P, by resampling whole clusters.

The interval is the symmetric studentized one. With eight clusters, plain percentiles cover the true COV
only two times in three.
"""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from .cluster_sums import CONFIDENCE, ClusterSums, jackknife_error
from .distributions import Array

Statistic = Callable[[Array, Array], Array]

FEWEST_CLUSTERS = 3
# With fewer, too many resamples repeat one cluster, and have no standard error.
FEWEST_TO_RESAMPLE = 6
_TAILS = np.array([1 - CONFIDENCE, 1 + CONFIDENCE]) / 2
_NUDGE = 1e-6
# A studentized quantile beyond this comes from resamples with next to no scatter.
_MOST_T = 30
_CELLS_PER_BLOCK, _MOST_BATCHES = 1_000_000, 8


class Block(NamedTuple):
    number: int
    resamples: int


def batches_of_blocks(clusters: int, resamples: int) -> list[list[Block]]:
    """Resamples are drawn in blocks, each with a seed of its own, so that blocks can run in any order.

    Each batch must first go through all the clusters, so the batches are few.
    """
    size = max(1, _CELLS_PER_BLOCK // clusters)
    blocks = [Block(n, min(size, resamples - first)) for n, first in enumerate(range(0, resamples, size))]
    per_batch = len(blocks) // _MOST_BATCHES + 1
    return [blocks[first : first + per_batch] for first in range(0, len(blocks), per_batch)]


def resampled_sums(samples: Sequence[ClusterSums], seed: int, blocks: Sequence[Block]) -> Array:
    """By resample and by sample: the three totals, and the sums of their nine products.

    The samples are of the same specimens, and are resampled alike.
    """
    count, terms = len(samples[0].sums), [_with_products(one.sums) for one in samples]
    found = []
    for number, size in blocks:
        drawn = np.random.default_rng([seed, number]).integers(count, size=(size, count))
        # Row by row, the counts stay in the processor's cache.
        weights = np.array([np.bincount(row, minlength=count) for row in drawn], dtype=float)
        found.append(np.stack([weights @ own for own in terms], axis=1))
    return np.concatenate(found)


def _with_products(sums: Array) -> Array:
    return np.hstack([sums, (sums[:, :, None] * sums[:, None, :]).reshape(-1, 9)])


class Bootstrap:
    """One sample with its resamples, which may be none. A statistic is a function of the mean and the COV."""

    def __init__(self, sample: ClusterSums, resampled: Array | None) -> None:
        self._sample, self._resampled = sample, resampled

    def interval(self, statistic: Statistic) -> tuple[float, float]:
        """Studentized; or the jackknife's t interval, where the resamples cannot give that."""
        values, errors = self._with_errors(statistic)
        with np.errstate(all="ignore"):
            t = np.nan_to_num(np.abs(values[1:] - values[0]) / errors[1:], nan=0).clip(0, 1e9)
        if len(t) and (quantile := np.quantile(t, CONFIDENCE)) < _MOST_T:
            reach = quantile * errors[0]
        else:
            error = jackknife_error(statistic(*self._sample.without_each()))
            reach = stdtrit(len(self._sample.sums) - 1, _TAILS[1]) * error
        return float(values[0] - reach), float(values[0] + reach)

    def percentiles(self, statistic: Statistic) -> tuple[float, float] | None:
        """The plain interval, for comparison with other programs."""
        if self._resampled is None:
            return None
        low, high = np.quantile(self._with_errors(statistic)[0][1:], _TAILS)
        return float(low), float(high)

    @property
    def extent(self) -> tuple[Array, Array]:
        """The least and the greatest mean, and the same of the COV, that a statistic is asked for."""
        found = zip(self._moments, self._sample.without_each(), strict=True)
        mean, cov = (np.array([min(a.min(), b.min()), max(a.max(), b.max())]) for a, b in found)
        return mean, cov

    @cached_property
    def _sums(self) -> Array:
        """The sample itself comes first."""
        own = _with_products(self._sample.sums).sum(axis=0, keepdims=True)
        return own if self._resampled is None else np.vstack([own, self._resampled])

    @cached_property
    def _moments(self) -> tuple[Array, Array]:
        """As they are, and with each of the three totals nudged."""
        nudges = np.vstack([np.zeros(3), _NUDGE * self._sample.n * np.eye(3)])
        return self._sample.moments(self._sums[:, :3] + nudges[:, None, :])

    def _with_errors(self, statistic: Statistic) -> tuple[Array, Array]:
        """The standard errors come from the delta method, with clusters as the units."""
        values = statistic(*self._moments)
        slopes = (values[1:] - values[0]) / (_NUDGE * self._sample.n)
        totals, products = self._sums[:, :3], self._sums[:, 3:].reshape(-1, 3, 3)
        centred = products - totals[:, :, None] * totals[:, None, :] / len(self._sample.sums)
        return values[0], np.sqrt(np.maximum(np.einsum("ir,rij,jr->r", slopes, centred, slopes), 0))

"""How uncertain a fitted equation is, and which further member would narrow that most.

ln Rn is taken as linear in the free coefficients. ln P scatters about it, with a part that the members of a
cluster share. Each member then adds a matrix of rank one to the information, so a greedy search is cheap.
"""

from collections.abc import Hashable, Mapping, Sequence

import numpy as np

from ...inputs.arrays import Array
from ..models.equation_model import applied
from ..models.loaded_equation import LoadedEquation
from ..results.equation import PHI, Equation
from ..specimens.prepare import Specimens
from ..specimens.strengths import TESTED

Bounds = Mapping[str, tuple[float, float]]

# As a share of a coefficient's bounds.
_NUDGE = 1e-5
_LEAST_SCATTER, _MOST_CORRELATION = 0.01, 0.95


def free_bounds(bounds: Bounds) -> Bounds:
    return {label: (low, high) for label, (low, high) in bounds.items() if low < high and label != PHI}


def linearised(equation: Equation, bounds: Bounds, specimens: Specimens) -> tuple[Array, Array]:
    """ln Rn of each specimen, and its slope in each coefficient, with the bounds' width as the unit.

    `bounds` are by label: k, or k[group]. Where there is no positive strength, ln Rn is NaN and the slopes 0.
    """
    members, tested = specimens.dsm, specimens.quantities.get(TESTED)
    loaded = LoadedEquation(specimens.reader(), "calibration", equation.name, equation, bool(members), tested)
    predictor = loaded.predictor(members, specimens.unit)

    def logarithms(label: str = "", change: float = 0) -> Array:
        parts = [
            part.model_copy(
                update={
                    "coefficients": {
                        name: value + change * (label in (name, f"{name}[{part.group}]"))
                        for name, value in part.coefficients.items()
                    }
                }
            )
            for part in equation.parts
        ]
        changed = equation.model_copy(update={"parts": parts})
        strengths = applied(equation.name, changed, predictor, loaded.part_of, None).predicted
        assert strengths is not None
        return np.log(np.where((strengths > 0) & np.isfinite(strengths), strengths, np.nan))

    middle, slopes = logarithms(), []
    for label, (low, high) in bounds.items():
        above, below = (logarithms(label, sign * _NUDGE * (high - low)) - middle for sign in (1, -1))
        # The smaller side: the other may have no value, or jump where a coefficient is a threshold.
        slopes.append(np.where(np.isnan(below) | (np.abs(above) < np.abs(below)), above, -below) / _NUDGE)
    return middle, np.nan_to_num(np.column_stack(slopes))


class Uncertainty:
    """Of the equation over a pool, given the fitted specimens and the members that are taken.

    `residuals` are the specimens' ln P. A cluster has one label among the specimens and in the pool.
    """

    def __init__(
        self,
        slopes: Array,
        residuals: Array,
        clusters: Sequence[Hashable],
        pool_slopes: Array,
        pool_clusters: Sequence[Hashable],
    ) -> None:
        numbers = {label: number for number, label in enumerate(dict.fromkeys([*clusters, *pool_clusters]))}
        own, self._cluster = (np.array([numbers[one] for one in some]) for some in (clusters, pool_clusters))
        self.scatter, self.correlation = _scatter(slopes, residuals, own)
        self._slopes, self._weights = pool_slopes, pool_slopes.T @ pool_slopes / len(pool_slopes)
        self._sizes = np.bincount(own, minlength=len(numbers))
        self._sums = np.zeros((len(numbers), slopes.shape[1]))
        np.add.at(self._sums, own, slopes)
        shared = (self._sums.T * self._shared(self._sizes)) @ self._sums
        # What the data leave open is known only to lie within its bounds: evenly, with a variance of 1/12.
        self._information = (slopes.T @ slopes - shared) / self._noise + 12 * np.eye(slopes.shape[1])

    @property
    def error(self) -> float:
        """The standard error of ln Rn, as a root mean square over the pool."""
        return float(np.sqrt(np.trace(np.linalg.solve(self._information, self._weights))))

    def gains(self) -> Array:
        """By how much each member of the pool would lower the square of that."""
        news = self._news(slice(None))
        moves = np.linalg.solve(self._information, news.T).T
        return ((moves @ self._weights) * moves).sum(axis=1) / (1 + (moves * news).sum(axis=1))

    def take(self, member: int) -> None:
        news, cluster = self._news([member]), self._cluster[member]
        self._information = self._information + news.T @ news
        self._sizes[cluster] += 1
        self._sums[cluster] += self._slopes[member]

    @property
    def _noise(self) -> float:
        return self.scatter**2 * (1 - self.correlation)

    def _shared(self, sizes: np.ndarray) -> Array:
        """The weight of each residual in the estimate of its cluster's own part."""
        return self.correlation / (1 - self.correlation + sizes * self.correlation)

    def _news(self, members: slice | list[int]) -> Array:
        """The slopes, less what the rest of each one's cluster has told, over the scatter that is left."""
        cluster = self._cluster[members]
        weight = self._shared(self._sizes[cluster])[:, None]
        return (self._slopes[members] - weight * self._sums[cluster]) / np.sqrt(self._noise * (1 + weight))


def _scatter(slopes: Array, residuals: Array, clusters: np.ndarray) -> tuple[float, float]:
    """About the least squares, since a design equation lies off the middle; by an analysis of variance."""
    terms, count = np.c_[np.ones(len(slopes)), slopes], len(slopes)
    shift, _, rank, _ = np.linalg.lstsq(terms, residuals, rcond=1e-9)
    left = residuals - terms @ shift
    scatter = max(float(np.sqrt(left @ left / max(count - rank, 1))), _LEAST_SCATTER)
    sizes, sums = np.bincount(clusters), np.bincount(clusters, left)
    if not 1 < len(sizes) < count or not left.any():
        return scatter, 0.0
    between = (sums**2 / sizes).sum()
    between, within = between / (len(sizes) - 1), (left @ left - between) / (count - len(sizes))
    usual_size = (count - (sizes**2).sum() / count) / (len(sizes) - 1)
    correlation = (between - within) / (between + (usual_size - 1) * within)
    return scatter, float(np.clip(correlation, 0, _MOST_CORRELATION))

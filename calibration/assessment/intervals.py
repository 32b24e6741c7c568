"""95% intervals on each assessment, and whether its verdict is marginal."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

import numpy as np

from ...inputs.arrays import Array
from ...reliability.member.index import situation_index
from ...reliability.member.phi_calibration import floor_over_mean
from ...reliability.samples.bootstrap import FEWEST_TO_RESAMPLE, resampled_moments
from ...reliability.samples.cluster_sums import ClusterSums
from ...reliability.samples.pivots import TAILS, Moments, draw_moments, normal_draws
from ...tasks.effort import Effort
from ..criteria.basis import Basis
from ..criteria.verdicts import Subject
from ..results.study_results import Assessment, Intervals
from ..safety.interface import Sample, Statistic

_SECONDS_PER_CELL = 2e-8
_DECIMALS = 6
_NODES, _NODES_TO_ZERO = 6, 50


def with_intervals(
    basis: Basis, subjects: list[Subject], assessments: list[Assessment], effort: Effort
) -> list[Assessment]:
    """A series of identical specimens has none: its mean is 1 by definition."""
    keys, judged = basis.intervals, [one for one in subjects if not one.is_series]
    if not keys.resamples:
        return assessments
    normals = normal_draws(keys.resamples, keys.seed)
    # Only if the safety format asks for the bootstrap, and then for all subjects at once.
    resampled = cache(partial(_resample, judged, keys.resamples, keys.seed, effort))

    def completed(subject: Subject, found: Assessment) -> Assessment:
        ratios, scaled, clusters = subject.sample.ratios, subject.sample.scaled, subject.clusters
        if subject.is_series or ratios is None or scaled is None:
            return found
        drawn = draw_moments(ratios, clusters, normals)
        ends: dict[str, Any] = {
            "mean": _ends(drawn, lambda mean, cov: mean),
            "cov": _ends(drawn, lambda mean, cov: cov),
        }
        if found.mixed_phi or subject.sample.relative_bias is not None:
            drawn = draw_moments(scaled, clusters, normals)
        weighted = partial(draw_moments, scaled, clusters, normals)
        draws = _Draws(subject.sample, drawn, weighted, lambda: resampled().get((found.model, found.group)))
        ends |= basis.safety.intervals(found, draws)
        if basis.by_member:
            # A case that does not converge leaves no interval, as it leaves no index.
            with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
                ends |= {"beta": None, "phi_required": None} | _by_member(basis, found, drawn)
        count = None if clusters is None else int(clusters.max()) + 1
        intervals = Intervals(method="pivotal", clusters=count, **ends)
        marginal = found.decides and _is_marginal(found, intervals)
        return found.model_copy(update={"intervals": intervals, "marginal": marginal})

    return list(map(completed, subjects, assessments))


def _is_marginal(found: Assessment, intervals: Intervals) -> bool:
    """Whether the interval on β includes the target; with no β, whether that on the factor includes it."""
    ends, limit = intervals.phi_required, found.phi
    if intervals.beta:
        targets = {one.name: one.target_beta for one in found.situations}
        ends, limit = intervals.beta, targets.get(intervals.situation or "", found.target_beta)
    return bool(ends and limit and ends[0] < limit <= ends[1])


def _resample(
    subjects: list[Subject], resamples: int, seed: int, effort: Effort
) -> dict[tuple[str, str], tuple[Array, Array]]:
    """By model and group: the bootstrap's means and COVs of the ratios on which β rests."""
    by_group: dict[str, dict[str, ClusterSums]] = {}
    for one in subjects:
        assert one.sample.scaled is not None
        if len((sums := ClusterSums.of(one.sample.scaled, one.clusters)).sums) >= FEWEST_TO_RESAMPLE:
            by_group.setdefault(one.group, {})[one.model] = sums
    samples = [[*own.values()] for own in by_group.values()]
    tasks = [partial(resampled_moments, own, resamples, seed) for own in samples]
    seconds = _SECONDS_PER_CELL * resamples * sum(len(own[0].sums) for own in samples)
    return {
        (model, group): moments
        for group, found in zip(by_group, effort.run("Resampling", tasks, seconds), strict=True)
        for model, moments in zip(by_group[group], found, strict=True)
    }


def _ends(drawn: Moments, statistic: Statistic) -> tuple[float, float]:
    """Rounded, so that the last bits of a sum cannot show."""
    low, high = drawn.interval(statistic)
    return round(low, _DECIMALS), round(high, _DECIMALS)


@dataclass(frozen=True)
class _Draws:
    sample: Sample
    drawn: Moments
    weighted: Callable[[Array], Moments]
    resampled: Callable[[], tuple[Array, Array] | None]

    def pivotal(self, statistic: Statistic, weights: Array | None = None) -> tuple[float, float]:
        return _ends(self.drawn if weights is None else self.weighted(weights), statistic)

    def bootstrap(self, statistic: Statistic) -> tuple[float, float] | None:
        moments = self.resampled()
        return moments and tuple(np.quantile(statistic(*moments), TAILS).round(_DECIMALS).tolist())


def _by_member(basis: Basis, found: Assessment, drawn: Moments) -> dict[str, Any]:
    """β where its margin is least, and the φ required. Splines spare a solution for each draw."""
    from scipy.interpolate import RectBivariateSpline

    distribution, designs = found.distribution, [one.design for one in basis.situations]
    assert distribution
    resistance = basis.resistance_with(found.simulation_factor)
    place = int(np.argmin([one.margin(found.method) for one in found.situations]))
    logs = np.linspace(np.log(drawn.mean.min()) - 0.01, np.log(drawn.mean.max()) + 0.01, _NODES)
    # Closer at the low end, where most draws lie.
    covs = np.geomspace(drawn.cov.min() + 0.05, drawn.cov.max() + 0.051, 2 * _NODES) - 0.05
    covs[0] = drawn.cov.min()
    # A fit by likelihood has moments of its own, which are taken to move with the sample's.
    own_mean, own_cov = drawn.mean[0], drawn.cov[0]
    of_mean, of_cov = distribution.mean / own_mean, distribution.cov / own_cov if own_cov else 1
    grid = {
        "p_mean": of_mean * np.exp(logs)[:, None],
        "p_cov": of_cov * covs,
        "phi": found.situations[place].phi,
    }
    betas = situation_index(distribution.name, resistance | grid, designs[place], found.method)
    if not np.isfinite(betas).all():
        return {}
    surface: Callable[..., Array] = RectBivariateSpline(logs, covs, betas).ev
    indices = {
        "beta": _ends(drawn, lambda mean, cov: surface(np.log(mean), cov)),
        "situation": found.situations[place].name,
    }

    def floors(covs: Array) -> Array:
        given = resistance | {"p_cov": of_cov * covs}
        return of_mean * np.nan_to_num(floor_over_mean(distribution.name, given, designs, found.method))

    if basis.has_foreign_loads or not (floor := _floor_curve(floors, covs)):
        return indices
    return indices | {"phi_required": _ends(drawn, lambda mean, cov: mean * floor(cov))}


def _floor_curve(floors: Callable[[Array], Array], covs: Array) -> Callable[[Array], Array] | None:
    """The greatest φ over the mean, by the COV. It falls steeply to 0 where P may be negative too often."""
    from scipy.interpolate import PchipInterpolator

    found = floors(covs)
    if not found[0]:
        return None
    if not found.all():
        covs = np.linspace(covs[0], covs[np.argmin(found)], _NODES_TO_ZERO)
        found = floors(covs)
    curve = PchipInterpolator(covs, found)
    return lambda cov: curve(np.minimum(cov, covs[-1])).clip(0)

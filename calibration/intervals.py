"""95% intervals on each assessment, and whether its verdict is marginal."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from ..reliability import Standard, beta0, phi_required
from ..reliability.bootstrap import (
    FEWEST_TO_RESAMPLE,
    Bootstrap,
    Statistic,
    batches_of_blocks,
    resampled_sums,
)
from ..reliability.cluster_sums import ClusterSums
from ..reliability.member import situation_index
from ..reliability.phi_calibration import floor_over_mean
from .clusters import Clustering
from .data_warnings import examples
from .effort import Effort
from .member_indices import resistance_constants
from .prediction import Prediction
from .results import Assessment, Intervals
from .specimens import Array, Groups
from .study import Study
from .study_situations import NamedSituation

_SECONDS_PER_CELL = 2e-8
_DECIMALS = 6
_NODES = 6
# The logarithm of a COV needs it to be above zero, and an end of an interval must be a number.
_LEAST_COV, _MOST_LOG = 1e-12, 50


def with_intervals(
    study: Study,
    situations: list[NamedSituation],
    assessments: list[Assessment],
    models: list[Prediction],
    groups: Groups,
    clustering: Clustering | None,
    effort: Effort,
) -> list[Assessment]:
    """A series of identical specimens has none: its mean is 1 by definition."""
    judged = [model for model in models if model.kind != "identical"]
    if not study.intervals.resamples or not judged:
        return assessments
    # For each group: each model's P; and then, where φ differs within it, the ratios on which β rests.
    samples: dict[str, dict[tuple[str, bool], ClusterSums]] = {}
    counts: dict[str, int | None] = {}
    for group, rows in groups.items():
        clusters = clustering.within(rows) if clustering else None
        counts[group] = None if clusters is None else int(clusters.max()) + 1
        samples[group] = {
            (model.name, False): ClusterSums.of(model.ratios[rows], clusters) for model in judged
        } | {
            (model.name, True): ClusterSums.of(model.design_ratios(rows)[0], clusters)
            for model in judged
            if model.phis is not None
        }
    resampled = _resample(study, {group: list(own.values()) for group, own in samples.items()}, effort)
    completed = []
    for found in assessments:
        own, drawn = samples[found.group], resampled.get(found.group)
        if (found.model, False) not in own:
            completed.append(found)
            continue
        plain, design = (
            Bootstrap(own[key], None if drawn is None else drawn[:, list(own).index(key)])
            for key in ((found.model, False), (found.model, found.mixed_phi))
        )
        estimate = _Estimate(found, design, own[found.model, found.mixed_phi], study.constants, situations)
        intervals = Intervals(
            method="jackknife" if drawn is None else "bootstrap",
            clusters=counts[found.group],
            mean=_ends(plain, lambda mean, cov: np.log(mean), logarithm=True),
            cov=_ends(plain, lambda mean, cov: np.log(np.maximum(cov, _LEAST_COV)), logarithm=True),
        ).model_copy(update=estimate.indices(study.has_foreign_loads))
        completed.append(
            found.model_copy(update={"intervals": intervals, "marginal": estimate.is_marginal(intervals)})
        )
    return completed


def interval_warnings(assessments: list[Assessment], clustering: Clustering | None) -> list[str]:
    """Of the groups that have too few clusters."""
    counts = {one.group: one.intervals.clusters for one in assessments if one.intervals and clustering}
    found = []
    if few := [(group, count) for group, count in counts.items() if count and count < FEWEST_TO_RESAMPLE]:
        found.append(
            f"Too few clusters for the bootstrap, which needs {FEWEST_TO_RESAMPLE}: "
            f"{examples(few, lambda one: f'{one[1]} in the group {one[0]!r}')}. Those intervals come from "
            "the jackknife, and those on the COV and β miss the truth one time in six to eight, not one "
            "in twenty."
        )
    if none := [group for group, count in counts.items() if not count]:
        found.append(
            f"Fewer than three clusters in the group{'s' * (len(none) > 1)} {examples(none, repr)}. Those "
            "intervals resample single specimens, and say nothing of other clusters."
        )
    return found


def _resample(study: Study, samples: dict[str, list[ClusterSums]], effort: Effort) -> dict[str, Array]:
    keys = study.intervals
    units = {
        group: len(own[0].sums) for group, own in samples.items() if len(own[0].sums) >= FEWEST_TO_RESAMPLE
    }
    batches = [
        (group, batch) for group, count in units.items() for batch in batches_of_blocks(count, keys.resamples)
    ]
    tasks = [partial(resampled_sums, samples[group], keys.seed, batch) for group, batch in batches]
    by_group: dict[str, list[Array]] = {}
    seconds = _SECONDS_PER_CELL * keys.resamples * sum(units.values())
    for (group, _), sums in zip(batches, effort.run("Resampling", tasks, seconds), strict=True):
        by_group.setdefault(group, []).append(sums)
    return {group: np.concatenate(own) for group, own in by_group.items()}


def _ends(bootstrap: Bootstrap, statistic: Statistic, *, logarithm: bool = False) -> tuple[float, float]:
    """Rounded, so that the last bits of a sum cannot show."""
    ends = np.array(bootstrap.interval(statistic))
    low, high = (np.exp(np.minimum(ends, _MOST_LOG)) if logarithm else ends).round(_DECIMALS).tolist()
    return low, high


@dataclass(frozen=True)
class _Estimate:
    """The indices of one assessment, as functions of the mean and the COV."""

    found: Assessment
    bootstrap: Bootstrap
    sample: ClusterSums
    standard: Standard | None
    situations: list[NamedSituation]

    def indices(self, has_foreign_loads: bool) -> dict[str, object]:
        found, standard = self.found, self.standard
        if not standard:
            return {}

        def index(mean: Array, cov: Array) -> Array:
            return beta0(n=found.n, p_mean=mean, p_cov=cov, phi=found.phi, standard=standard)

        plain = self.bootstrap.percentiles(index)
        closed = {
            "beta0": _ends(self.bootstrap, index),
            "beta0_percentiles": plain and tuple(round(end, _DECIMALS) for end in plain),
        }
        if found.index != "beta0":
            # A case that does not converge leaves no interval, as it leaves no index.
            with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
                return closed | self._by_member(standard, has_foreign_loads)

        def log_required(mean: Array, cov: Array) -> Array:
            return np.log(
                np.maximum(phi_required(n=found.n, p_mean=mean, p_cov=cov, standard=standard), 1e-300)
            )

        return closed | {
            "beta": closed["beta0"],
            "phi_required": _ends(self.bootstrap, log_required, logarithm=True),
        }

    def is_marginal(self, intervals: Intervals) -> bool:
        targets = {one.name: one.target_beta for one in self.found.situations}
        target = targets.get(intervals.situation or "", self.found.target_beta)
        return bool(intervals.beta and target and intervals.beta[0] < target <= intervals.beta[1])

    def _by_member(self, standard: Standard, has_foreign_loads: bool) -> dict[str, object]:
        """In the situation with the least margin. Splines spare a solution for each resample."""
        from scipy.interpolate import CubicSpline, RectBivariateSpline

        found, distribution = self.found, self.found.distribution
        assert distribution
        place = int(np.argmin([one.margin(found.method) for one in found.situations]))
        (least_mean, most_mean), (least_cov, most_cov) = self.bootstrap.extent
        logs = np.linspace(np.log(least_mean) - 0.01, np.log(most_mean) + 0.01, _NODES)
        covs = np.linspace(least_cov, most_cov + 0.001, 2 * _NODES)
        # A fit by likelihood has moments of its own, which are taken to move with the sample's.
        own_mean, own_cov = map(float, self.sample.moments(self.sample.total))
        of_mean, of_cov = distribution.mean / own_mean, distribution.cov / own_cov if own_cov else 1
        given = resistance_constants(standard) | {"p_cov": of_cov * covs}
        at_grid = given | {"p_mean": of_mean * np.exp(logs)[:, None], "phi": found.situations[place].phi}
        betas = situation_index(distribution.name, at_grid, self.situations[place].design, found.method)
        if not np.isfinite(betas).all():
            return {}
        surface: Callable[..., Array] = RectBivariateSpline(logs, covs, betas).ev
        indices: dict[str, object] = {
            "beta": _ends(self.bootstrap, lambda mean, cov: surface(np.log(mean), cov)),
            "situation": self.situations[place].name,
        }
        floors = floor_over_mean(
            distribution.name, given, [one.design for one in self.situations], found.method
        )
        if has_foreign_loads or not (floors > 0).all():
            return indices
        floor = CubicSpline(covs, np.log(of_mean * floors))
        return indices | {
            "phi_required": _ends(self.bootstrap, lambda mean, cov: np.log(mean) + floor(cov), logarithm=True)
        }

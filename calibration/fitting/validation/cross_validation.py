"""Cross-validation: each specimen's prediction by an equation fitted without its fold."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ....errors.origin import Origin
from ....inputs.arrays import Array, Mask, with_gaps
from ....inputs.values import WHOLE_DATABASE
from ....reliability.codes.closed_form import FEWEST_TESTS
from ....reliability.statistics import mean_and_cov, share_below_one
from ...results.search_results import CrossValidatedGroup, CrossValidation, Fold
from ...safety.interface import UNKNOWN, Sensitivity
from ...specimens.clusters import Clustering
from ...study.search_keys import Search
from ..constraints import criterion_constraints
from ..search.batch import Request, Searches
from ..trial_equation import Fit, Trial, is_usable

_MOST_BY_CLUSTER, _BY_SPECIMEN = 10, 5


@dataclass(frozen=True)
class Folds:
    """`fold_of` gives each specimen's fold. `clusters` names those of each fold, if the study has any."""

    fold_of: NDArray[np.intp]
    clusters: list[list[str]]

    def __len__(self) -> int:
        return len(self.clusters)

    @property
    def by_cluster(self) -> bool:
        return bool(self.clusters[0])


def make_folds(
    search: Search, clustering: Clustering | None, part_of: NDArray[np.intp], origin: Origin
) -> Folds:
    """A cluster is never split. Single specimens are dealt at random, evenly from each group."""
    rng, count = np.random.default_rng(search.seed), len(part_of)
    most, units = (len(clustering.names), "clusters") if clustering else (count, "specimens")
    if search.folds and search.folds > most:
        raise origin.error(
            "calibration.folds", f"there are only {most} {units}. Give at most that many folds."
        )
    folds = search.folds or min(most, _MOST_BY_CLUSTER if clustering else _BY_SPECIMEN)
    if not clustering:
        fold_of = np.empty(count, dtype=np.intp)
        fold_of[np.lexsort((rng.random(count), part_of))] = np.arange(count) % folds
        return Folds(fold_of, [[] for _ in range(folds)])
    of_cluster, sizes, filled = np.arange(most), np.bincount(clustering.codes), np.zeros(folds)
    # The largest goes first, each to the emptiest fold.
    for cluster in np.lexsort((rng.random(most), -sizes)) if folds < most else ():
        of_cluster[cluster] = np.argmin(filled)
        filled[of_cluster[cluster]] += sizes[cluster]
    names = [
        [clustering.names[cluster] for cluster in np.flatnonzero(of_cluster == fold)] for fold in range(folds)
    ]
    return Folds(of_cluster[clustering.codes], names)


@dataclass(frozen=True)
class FoldFits:
    """`fits` holds, for each fold that is predicted, the fit without it, or why there is none.

    `trials` has the equation of each fit. That is the `trial`, unless the fit chose its own terms.
    """

    trial: Trial
    folds: Folds
    fits: Mapping[int, Fit | str]
    trials: Mapping[int, Trial]

    @classmethod
    def of(cls, trial: Trial, folds: Folds, searches: Searches, outer: tuple[int, ...] = ()) -> Self:
        """Of all folds but the `outer` ones, which no fit here has seen."""
        inner = {fold: Request(trial, (*outer, fold)) for fold in range(len(folds)) if fold not in outer}
        fits = {fold: searches[request] for fold, request in inner.items()}
        return cls(trial, folds, fits, {fold: searches.as_run(one).trial for fold, one in inner.items()})

    def judged(self, reduction: ArrayLike = 1) -> tuple[Array, Array, Sensitivity]:
        """As for a trial. A specimen with no fit or no positive strength has NaN."""
        fold_of = self.folds.fold_of[self.trial.specimen_of]
        ratios, phis = np.full((2, len(fold_of)), np.nan)
        sensitivity = UNKNOWN
        for fold, fit in self.fits.items():
            if isinstance(fit, Fit):
                rows = fold_of == fold
                own_ratios, own_phis, own = self.trials[fold].judged(fit, reduction)
                ratios[rows], phis[rows] = own_ratios[rows], own_phis[rows]
                sensitivity = own.where(rows, sensitivity)
        return np.where(is_usable(ratios) & sensitivity.is_known, ratios, np.nan), phis, sensitivity

    def passes(self, reduction: float) -> bool:
        """On the specimens that have a prediction."""
        ratios, phis, sensitivity = self.judged(reduction)
        return self.trial.judge.on(np.isfinite(ratios)).passes(ratios, phis, sensitivity)

    def record(self, reductions: Array, about: Callable[[Mask], str]) -> CrossValidation:
        """With a reduction for each fold. `about` names the lines of some specimens."""
        trial, fold_of = self.trial, self.folds.fold_of
        ratios, phis, sensitivity = self.judged(reductions[fold_of])
        with_pool = replace(trial.judge, groups=trial.study_judge.groups | trial.judge.groups)
        judge = with_pool.on(np.isfinite(ratios))
        constraints = criterion_constraints(judge, ratios, phis, sensitivity)
        holds = all(one.passed for one in constraints if one.group in trial.judge.groups)
        groups = []
        for group, rows in judge.groups.items():
            own = [one for one in constraints if one.group == group]
            # The index that decides comes first, once for each situation.
            indices = [one for one in own if one.name == own[0].name]
            decides = group in trial.judge.groups
            mean, cov = map(float, mean_and_cov(ratios[rows]))
            groups.append(
                CrossValidatedGroup(
                    group=group,
                    n=len(rows),
                    mean=mean,
                    cov=cov,
                    min=ratios[rows].min(),
                    share_below_one=float(share_below_one(ratios[rows])),
                    beta=min(indices, key=lambda one: one.margin).value if judge.target_beta else None,
                    criteria=own,
                    passed=all(one.passed for one in own) if decides else holds,
                    decides=decides,
                )
            )
        folds = [self._fold(fold, ratios, float(reductions[fold]), about) for fold in range(len(self.folds))]
        whole = next((one for one in groups if one.group == WHOLE_DATABASE), None)
        known = np.flatnonzero(np.isfinite(ratios[: trial.count]))
        return CrossValidation(
            n=len(known),
            mean=whole and whole.mean,
            cov=whole and whole.cov,
            min=whole and whole.min,
            efficiency=judge.efficiency(ratios, phis, sensitivity, known)
            if len(known) >= FEWEST_TESTS
            else None,
            passed=holds and not any(one.problem for one in folds),
            by="cluster" if self.folds.by_cluster else "specimen",
            groups=groups,
            folds=folds,
            fold_of=fold_of.tolist(),
            professional_factor=with_gaps(ratios[: trial.count]),
        )

    def _fold(self, fold: int, ratios: Array, reduction: float, about: Callable[[Mask], str]) -> Fold:
        trial, fit = self.trial, self.fits[fold]
        rows = self.folds.fold_of == fold
        missing = rows & np.isnan(ratios[: trial.count])
        known = ratios[: trial.count][rows & ~missing]
        if not isinstance(fit, Fit):
            problem = fit
        elif missing.any():
            problem = f"its equation gives no positive strength for {about(missing)}"
        else:
            problem = (
                None if fit.solved else "no equation met the criteria, so its nearest miss predicts the fold"
            )
        parts = [WHOLE_DATABASE] if trial.has_one_phi else trial.parts
        return Fold(
            clusters=self.folds.clusters[fold],
            n=int(rows.sum()),
            coefficients=dict(zip(trial.labels, fit.values.tolist(), strict=True))
            if isinstance(fit, Fit) and self.trials[fold].plan.task == trial.plan.task
            else {},
            phi=dict(zip(parts, fit.phis.tolist(), strict=False)) if isinstance(fit, Fit) else {},
            reduction=reduction,
            mean=known.mean() if len(known) else None,
            min=known.min() if len(known) else None,
            problem=problem,
        )

"""The reduction that makes an equation pass cross-validation, and the nested cross-validation of it."""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import replace
from itertools import permutations

import numpy as np

from ....inputs.arrays import Array
from ..search.batch import Request, Searches, was_cut_short
from ..trial_equation import Fit, Trial, is_usable
from .cross_validation import FoldFits, Folds

_LEAST_REDUCTION = 0.1


def reduction(trial: Trial, folds: Folds, searches: Searches, outer: tuple[int, ...] = ()) -> float | None:
    """The greatest factor up to 1 with which the criteria hold, on fitted and cross-validated predictions.

    For a robust equation they must also hold if those are higher by the study's margin.
    """
    fit, unseen = searches[Request(trial, outer)], FoldFits.of(trial, folds, searches, outer)
    trial = searches.as_run(Request(trial, outer)).trial
    seen = ~np.isin(folds.fold_of, outer)[trial.specimen_of]
    judge = trial.judge.on(seen)
    if not isinstance(fit, Fit) or not trial.judge.on(np.isfinite(unseen.judged()[0])).groups:
        return None
    if not is_usable(trial.judged(fit)[0])[seen].all():
        return None
    scale = 10 ** min(trial.search.digits, 3)
    factors = (np.arange(scale, _LEAST_REDUCTION * scale - 1, -1) / scale).tolist()

    def holds(factor: float) -> bool:
        raised = factor * (1 + trial.search.margin * trial.plan.robust)
        return judge.passes(*trial.judged(fit, raised)) and unseen.passes(raised)

    place = 0 if holds(1) else bisect_left(factors, True, key=holds)
    return factors[place] if place < len(factors) else None


def nested_requests(trial: Trial, folds: Folds) -> Iterator[Request]:
    """The fit without two folds serves the inner loop of either, unless they differ in its terms."""
    return (Request(trial, pair) for pair in permutations(range(len(folds)), 2))


def nested_fits(trial: Trial, folds: Folds, searches: Searches) -> tuple[FoldFits, Array]:
    """Each fold's fit, and the reduction that the other folds alone would have chosen."""
    fits, reductions = {}, np.ones(len(folds))
    for fold in range(len(folds)):
        fits[fold] = searches[Request(trial, (fold,))]
        inner = FoldFits.of(trial, folds, searches, (fold,)).fits.values()
        if problem := next(filter(was_cut_short, inner), None):
            fits[fold] = f"{problem} in a refit on which the reduction rests"
        elif found := reduction(trial, folds, searches, (fold,)):
            reductions[fold] = found
        elif isinstance(fits[fold], Fit):
            fits[fold] = "the other folds gave no reduction with which the criteria hold"
    return replace(FoldFits.of(trial, folds, searches), fits=fits), reductions

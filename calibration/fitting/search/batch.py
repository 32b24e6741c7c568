"""Every search of a study, each run once, on as many workers as there are."""

from collections.abc import Iterable, Mapping
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....tasks.effort import Effort
from ....tasks.workers import Failure
from ..trial_equation import Fit, Trial
from .objective import Problem
from .optimiser import Breadth, search_equation

NOT_CONVERGED, _FAILED = "the search did not converge", "the search failed"
# For a quick run and a full one. A robust margin is only as steady as the refits that it is chosen from.
_WHOLE = (
    Breadth(1, 20, tolerance=1e-4, rounding_loss=0.002, agreement=0.002),
    Breadth(4, 25, tolerance=1e-5, rounding_loss=0.0002, agreement=0.002),
)
_FOR_A_MARGIN = (
    Breadth(1, 8, tolerance=2e-3, rounding_loss=0.006, agreement=0.01),
    Breadth(3, 15, tolerance=1e-5, rounding_loss=0.002, agreement=0.01),
)
_OTHER = _FOR_A_MARGIN[0], Breadth(1, 20, tolerance=3e-5, rounding_loss=0.002, agreement=0.01)
# A guess at the time of a generation and of one ratio, and at the generations of a search.
_SECONDS_PER_GENERATION, _SECONDS_PER_CELL, _GENERATIONS = 4e-4, 1.5e-8, 150


class Request(NamedTuple):
    """A search without some folds, or at another target. It is `smooth` for a robust equation."""

    trial: Trial
    without: tuple[int, ...] = ()
    target_beta: float | None = None
    ordinary: bool = False

    @property
    def smooth(self) -> bool:
        return self.trial.plan.robust and self.trial.judge.criteria.kruppa and not self.ordinary

    @property
    def breadths(self) -> tuple[Breadth, Breadth]:
        if not self.without and not self.target_beta:
            return _WHOLE
        return _FOR_A_MARGIN if self.smooth and len(self.without) == 1 else _OTHER

    @property
    def key(self) -> tuple[Any, ...]:
        return self.trial.plan.task, tuple(sorted(self.without)), self.target_beta, self.smooth


class Searches:
    """Each search has a seed of its own, so that neither their order nor the workers can change it."""

    def __init__(self, fold_of: NDArray[np.intp], effort: Effort) -> None:
        self._fold_of, self._effort = fold_of, effort
        self._variants: dict[tuple[str, tuple[int, ...]], Trial] = {}
        self._found: dict[tuple[Any, ...], Fit | str] = {}

    def vary(self, trial: Trial, variants: Mapping[tuple[int, ...], Trial]) -> None:
        """The data chose this equation's terms, so each refit has those chosen without its folds."""
        self._variants |= {(trial.plan.name, without): own for without, own in variants.items()}

    def as_run(self, request: Request) -> Request:
        """With the equation that is fitted without its folds."""
        return request._replace(
            trial=self._variants.get((request.trial.plan.name, request.without), request.trial)
        )

    def __getitem__(self, request: Request) -> Fit | str:
        """The fit, or why there is none."""
        found = self._found[self.as_run(request).key]
        return NOT_CONVERGED if isinstance(found, Fit) and not found.converged else found

    def whole(self, request: Request) -> Fit:
        """Of a search that was `essential`. It may not have converged."""
        found = self._found[request.key]
        assert isinstance(found, Fit)
        return found

    def run(
        self,
        step: str,
        requests: Iterable[Request],
        starts: dict[str, Fit] | None = None,
        *,
        essential: bool = False,
    ) -> None:
        """A search that fails costs only its own result, unless these are `essential`.

        `starts` holds, by the plan's name, a fit to begin with. No refit without a fold may have one.
        """
        tasks, seconds = {}, 0.0
        for request in map(self.as_run, requests):
            trial, key = request.trial, request.key
            if key in self._found or key in tasks:
                continue
            training = ~np.isin(self._fold_of, request.without)
            if request.without and (shortage := trial.shortage(training)):
                self._found[key] = f"too few specimens are left to fit: {shortage}"
                continue
            judge = trial.judge.with_target(request.target_beta) if request.target_beta else trial.judge
            breadth = request.breadths[not self._effort.quick]
            seed = [trial.search.seed, *(fold + 1 for fold in sorted(request.without))]
            start = starts[trial.plan.name].values if starts and request.target_beta else None
            tasks[key] = partial(
                search_equation, Problem(trial, training, judge, request.smooth), breadth, seed, start
            )
            cells = breadth.population * trial.free.sum() * trial.count
            seconds += (
                breadth.starts
                * _GENERATIONS
                * (_SECONDS_PER_GENERATION + _SECONDS_PER_CELL * cells)
                * trial.free.any()
            )
        keys, batch = list(tasks), (step, list(tasks.values()), seconds)
        for place, found in (
            enumerate(self._effort.run(*batch)) if essential else self._effort.outcomes(*batch)
        ):
            self._found[keys[place]] = f"{_FAILED} ({found.reason})" if isinstance(found, Failure) else found


def was_cut_short(found: Fit | str) -> bool:
    """Whether a search was made, and gave no fit."""
    return isinstance(found, str) and found.startswith((NOT_CONVERGED, _FAILED))

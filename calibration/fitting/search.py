"""The search for the best equation and φ that meet the criteria in every group, in printable values."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from ..database import Mask
from ..specimens import Array
from .evolution import Best, evolve
from .problem import Problem
from .rounding import Cost, Lattice
from .trial import Fit

_MOST_GENERATIONS = 600
_LEAST_POPULATION, _MOST_POPULATION = 40, 400
_SLIGHT_BREACH = 5e-4
# The price of a breach that must not stay, and the reward that draws φ up.
_DEAR, _LEAN = 100, 0.3


@dataclass(frozen=True)
class Breadth:
    """Independent searches, and candidates in each for each free coefficient.

    If rounding costs more of the objective than `rounding_loss`, the rounded values are searched too.
    """

    starts: int
    population: int
    tolerance: float
    rounding_loss: float


def search_equation(problem: Problem, breadth: Breadth, seed: list[int], start: Array | None = None) -> Fit:
    """Feasible or not. A `start` joins the first candidates."""
    search = _Search(problem, breadth, np.random.default_rng(seed))
    best = search.unrounded(start) if problem.trial.free.any() else Best(search.low, 0, True)
    values = search.rounded(best.values) if problem.trial.free.any() else best.values
    return Fit(values, *problem.phis(values), converged=best.converged)


class _Search:
    def __init__(self, problem: Problem, breadth: Breadth, rng: np.random.Generator) -> None:
        self._problem, self._breadth, self._rng = problem, breadth, rng
        self._variables, self._free = problem.trial.variables, problem.trial.free
        self.low = np.array([one.low for one in self._variables])
        self._high = np.array([one.high for one in self._variables])

    def unrounded(self, start: Array | None) -> Best:
        """One shape for all groups first; then each group's own values in turn, and last all together."""
        parts = np.array([-1 if one.part is None else one.part for one in self._variables])
        soft = self._problem.soft_cost
        best = self._shared(start)
        if (own := self._free & (parts >= 0)).any():
            if start is not None and _of(soft, start) < best.cost:
                best = best._replace(values=start)
            for part in np.unique(parts[own]):
                best = self._afresh(soft, best.values, own & (parts == part))
            best = self._around(soft, best.values, 0.03)
        # The price of a breach is high enough only where the whole equation can be scaled down.
        if self._problem.costs(best.values[None], stepped=False).breach[0] > _SLIGHT_BREACH:
            best = self._around(self._dear_breach, best.values, 0.3)
        return self._with_greatest_phi(best) if self._problem.trial.plan.objective == "efficiency" else best

    def _with_greatest_phi(self, best: Best) -> Best:
        """Where only the index binds, it fixes only φ·Rn. Every refit must split that alike."""
        problem = self._problem

        def leaning(candidates: Array) -> Array:
            found = problem.costs(candidates, stepped=False)
            return found.objective + _DEAR * found.breach - _LEAN * np.log(found.phis).mean(axis=-1)

        if problem.costs(best.values[None], stepped=False).phis.max() >= problem.trial.steps[-1]:
            return best
        leant = self._around(leaning, best.values, 0.2).values
        loss = _of(problem.soft_cost, leant) - _of(problem.soft_cost, best.values)
        return best._replace(values=leant) if loss < 2 * self._breadth.tolerance + _SLIGHT_BREACH else best

    def rounded(self, values: Array) -> Array:
        soft, strict = self._problem.soft_cost, self._problem.strict_cost
        lattice = Lattice(self.low, self._high, self._problem.trial.search.digits)
        good_enough, values = _of(soft, values) + self._breadth.rounding_loss, lattice.on_bounds(values, soft)
        best = lattice.best_near(values, strict, self._rng)
        if _of(strict, best) > good_enough + _SLIGHT_BREACH:
            # With φ between two steps, the best values lie further off.
            settled = lattice.on_bounds(self._around(strict, values, 0.05).values, soft)
            best = min(best, lattice.best_near(settled, strict, self._rng), key=partial(_of, strict))
        if _of(strict, best) > good_enough:
            best = lattice.nearest(self._around(lambda rows: strict(lattice.nearest(rows)), best, 0.1).values)
        return lattice.plainest(best, strict)

    def _dear_breach(self, candidates: Array) -> Array:
        found = self._problem.costs(candidates, stepped=False)
        return found.objective + _DEAR * found.breach

    def _shared(self, start: Array | None) -> Best:
        names = [one.coefficient for one in self._variables]
        first = np.array([names.index(name) for name in names])
        leading = self._free & (first == np.arange(len(first)))
        runs = [
            self._afresh(
                lambda rows: self._problem.soft_cost(rows[:, first]),
                (self.low + self._high) / 2 if start is None else start,
                leading,
            )
            for _ in range(self._breadth.starts)
        ]
        best = min(runs, key=lambda run: run.cost)
        return best._replace(values=best.values[first])

    def _afresh(self, cost: Cost, values: Array, varied: Mask) -> Best:
        """From all over the bounds of the `varied` values. The others stay."""
        low, high = np.where(varied, self.low, values), np.where(varied, self._high, values)
        population = self._rng.uniform(low, high, (self._size(varied), len(values)))
        population[0] = values
        return evolve(cost, population, low, high, self._rng, _MOST_GENERATIONS, self._breadth.tolerance)

    def _around(self, cost: Cost, values: Array, spread: float) -> Best:
        """From near the values: `spread` is a share of their size, or of their bounds' if that is less."""
        span = self._high - self.low
        reach = spread * np.minimum(span, np.abs(values) + span / 100)
        population = (values + reach * self._rng.standard_normal((self._size(self._free), len(values)))).clip(
            self.low, self._high
        )
        population[0] = values
        return evolve(
            cost, population, self.low, self._high, self._rng, _MOST_GENERATIONS, self._breadth.tolerance
        )

    def _size(self, varied: Mask) -> int:
        return int(np.clip(self._breadth.population * varied.sum(), _LEAST_POPULATION, _MOST_POPULATION))


def _of(cost: Cost, values: Array) -> float:
    return float(cost(values[None])[0])

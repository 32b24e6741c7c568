"""The partial factors that bring β nearest to a target, over many design situations."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ...errors import NoSolutionError
from ..distributions import Array
from .factored_state import Indices

# Eq. 8.13 takes the greater of two loads, so M has creases, and can have several minima.
_RANDOM_STARTS, _SEED = 20, 1
# So that the optimiser's own tolerance leaves no β below the floor.
_ABOVE_THE_FLOOR = 1e-7
_SAME_PENALTY = 1e-7
_HOPELESS = -50.0
DECIMALS = 2


@dataclass(frozen=True)
class Term:
    """A part of each situation's design strength: `size` times some of the factors.

    `uses` is [situation, factor], and true for those.
    """

    size: Array
    uses: NDArray[np.bool_]

    def value(self, factors: Array) -> Array:
        return self.size * np.exp(self.uses @ np.log(factors))


@dataclass(frozen=True)
class DesignRule:
    """z is the greatest of the `expressions`, each a sum of terms. So no factor can lower it by growing."""

    expressions: list[list[Term]]

    def strength(self, factors: Array) -> Array:
        return self._totals(factors).max(axis=0)

    def _totals(self, factors: Array) -> Array:
        return np.array([sum(term.value(factors) for term in terms) for terms in self.expressions])

    def elasticity(self, factors: Array) -> Array:
        """d(ln z)/d(ln factor), as [situation, factor]."""
        totals = self._totals(factors)
        parts = [
            sum(term.value(factors)[:, None] * term.uses for term in terms) for terms in self.expressions
        ]
        return (
            np.array(parts)[totals.argmax(axis=0), np.arange(totals.shape[1])] / totals.max(axis=0)[:, None]
        )

    @property
    def used(self) -> NDArray[np.bool_]:
        """For each factor, whether it enters any situation."""
        terms = [term for own in self.expressions for term in own]
        return np.any([term.uses[term.size > 0].any(axis=0) for term in terms], axis=0)


@dataclass(frozen=True, kw_only=True)
class FactorSearch:
    """`form` gives every situation's β from its z, or raises NoSolutionError.

    A fixed factor has `low` equal to `high`.
    """

    rule: DesignRule
    form: Callable[[Array], Indices]
    weights: Array
    target: float
    floor: float | None
    low: Array
    high: Array

    @property
    def free(self) -> NDArray[np.intp]:
        return np.flatnonzero(self.low < self.high)

    def beta(self, factors: Array) -> Array:
        return self.form(self.rule.strength(factors)).beta

    def penalty(self, beta: Array) -> float:
        """M = Σw(β − βt)²."""
        return float(self.weights @ (beta - self.target) ** 2)

    def meets_floor(self, factors: Array) -> bool:
        """If the upper bounds do not, nothing does."""
        return self.floor is None or bool(self.beta(factors).min() >= self.floor)

    def best(self, present: Array, report: Callable[[int, int], None]) -> tuple[Array, bool]:
        """The factors of least M, and whether the search settled there. The floor must be within reach."""
        if not len(self.free):
            return self.high, True
        starts = [np.clip(present, self.low, self.high)]
        count = _RANDOM_STARTS if self.rule.expressions[1:] else 1
        starts += [*np.random.default_rng(_SEED).uniform(self.low, self.high, (count, len(present)))]
        ends = [(self.high, False)]
        for done, start in enumerate(starts):
            report(done, len(starts))
            ends.append(self._descend(start))
        found = [
            (self.penalty(self.beta(end)), end, settled) for end, settled in ends if self.meets_floor(end)
        ]
        least, factors, _ = min(found, key=lambda one: one[0])
        return factors, any(settled and penalty <= least + _SAME_PENALTY for penalty, _, settled in found)

    def _descend(self, start: Array) -> tuple[Array, bool]:
        from scipy.optimize import Bounds, minimize

        free, floor = self.free, self.floor

        def whole(values: Array | tuple[float, ...]) -> Array:
            factors = self.high.copy()
            factors[free] = values
            return np.clip(factors, self.low, self.high)

        @lru_cache(maxsize=1)
        def swept(values: tuple[float, ...]) -> tuple[Array, Array]:
            """β, and its derivatives as [situation, free factor]."""
            factors = whole(values)
            try:
                beta, slope = self.form(self.rule.strength(factors))
            except NoSolutionError:
                # A trial step far too long: the optimiser draws back. If it ends here, `best` fails.
                beta, slope = np.full(len(self.weights), _HOPELESS), np.zeros(len(self.weights))
            return beta, slope[:, None] * (self.rule.elasticity(factors) / factors)[:, free]

        def objective(values: Array) -> tuple[float, Array]:
            beta, derivatives = swept(tuple(values))
            return self.penalty(beta), 2 * (self.weights * (beta - self.target)) @ derivatives

        def margins(values: Array) -> Array:
            return swept(tuple(values))[0] - (floor or 0) - _ABOVE_THE_FLOOR

        constraint = {"type": "ineq", "fun": margins, "jac": lambda values: swept(tuple(values))[1]}
        found = minimize(
            objective,
            start[free],
            jac=True,
            method="SLSQP",
            bounds=Bounds(self.low[free], self.high[free]),  # pyright: ignore[reportArgumentType]
            constraints=[] if floor is None else [constraint],
            options={"ftol": 1e-10, "maxiter": 300},
        )
        return whole(found.x), bool(found.success)

    def undetermined(self, factors: Array) -> NDArray[np.intp]:
        """The free factors that can move from these values, alone or together, with no change in M."""
        free = self.free
        # On a crease, M may be level only on the side where a factor is lower.
        for lowered in (None, *free):
            nearby = np.where(np.arange(len(factors)) == lowered, 0.999 * factors, factors)
            changes = self.rule.elasticity(nearby)[self.weights > 0][:, free]
            sizes, directions = np.linalg.eigh(changes.T @ changes)
            level = directions[:, sizes <= 1e-13 * sizes.max(initial=0)]
            if level.size:
                return free[np.abs(level).max(axis=1) > 1e-4]
        return free[:0]

    def rounded(self, factors: Array) -> Array:
        """As a code would print them: each to the nearest, or up where the floor needs it."""
        nearest = np.clip(factors.round(DECIMALS), self.low, self.high)
        if self.meets_floor(nearest):
            return nearest
        found = np.clip(np.ceil(factors * 10**DECIMALS) / 10**DECIMALS, self.low, self.high)
        for place in np.argsort(factors - found, kind="stable"):
            trial = np.where(np.arange(len(found)) == place, nearest, found)
            if nearest[place] < found[place] and self.meets_floor(trial):
                found = trial
        return found

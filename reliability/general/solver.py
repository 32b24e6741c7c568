"""`solve`: the reliability index of any limit state, with the doubts that go with it."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property
from numbers import Integral, Real
from typing import Any, get_args

import numpy as np
from scipy.special import ndtr, ndtri

from ...errors import InputError, NoSolutionError, check_choice
from ..distributions import Array
from ..statistics import or_none
from . import doubts
from .correlation import Correlation
from .design_points import FARTHEST, Survey, survey
from .limit_state import LimitStateFunction
from .search import Found, stencil
from .simulation import Estimate, Sampling, importance_sampling, monte_carlo
from .solution import DesignPoint, Method, Simulation, Solution
from .sorm import FORMULAS, second_order
from .variables import StandardSpace, Variable

DEFAULT_STARTS, DEFAULT_SEED = 20, 1
_MOST_SAMPLES, _DEFAULT_PRECISION = 10_000_000, 0.02
_FARTHEST_SAMPLED = FARTHEST - 3
_CHECK = Sampling(samples=5000, precision=0, seed=DEFAULT_SEED)


def solve(
    limit_state: Callable[..., Any],
    variables: Sequence[Variable],
    *,
    correlation: Correlation | None = None,
    method: Method = "form",
    vectorized: bool = False,
    starts: int = DEFAULT_STARTS,
    samples: int | None = None,
    precision: float | None = None,
    seed: int = DEFAULT_SEED,
    progress: Callable[[str, int, int], None] | None = None,
) -> Solution:
    """The probability that g < 0, and its index. `limit_state` is called with the variables by name.

    They are numbers, or arrays if it is `vectorized`. A simulation draws `samples` points, or stops once its
    COV is down to `precision`. Raises NoSolutionError if there is no failure region or no convergence.
    """
    check_options(method=method, starts=starts, samples=samples, precision=precision, seed=seed)
    most = int(samples or _MOST_SAMPLES)
    sampling = Sampling(
        samples=most,
        precision=precision or (0 if samples else _DEFAULT_PRECISION),
        seed=int(seed),
        tell=lambda done: progress("Sampling", done, most) if progress else None,
    )
    with np.errstate(all="ignore"):
        space = StandardSpace(variables, correlation)
        g = LimitStateFunction(limit_state, space, vectorized=vectorized)
        problem = _Problem(g, space, starts)
        match method:
            case "form":
                solution = problem.form()
            case "sorm":
                solution = problem.sorm()
            case "monte-carlo":
                solution = problem.monte_carlo(sampling)
            case "importance":
                solution = problem.importance(sampling)
    unused = [doubts.NOT_SIMULATED] * bool((samples or precision) and not solution.simulation)
    return replace(
        solution,
        evaluations=g.evaluations,
        warnings=unused + doubts.of_variables(space.random, solution.beta) + solution.warnings,
        distributions={one.name: one.from_scipy[1] for one in space.random if one.from_scipy},
    )


def check_options(
    *, method: str, starts: int, samples: int | None, precision: float | None, seed: int
) -> None:
    """Each error starts with the option's name."""
    check_choice("method", method, get_args(Method))
    whole = (("starts", starts, 1, 1000), ("samples", samples, 100, 10**10), ("seed", seed, 0, 2**32 - 1))
    for name, value, least, most in whole:
        is_whole = isinstance(value, Integral) or (isinstance(value, float) and value.is_integer())
        if (name, value) != ("samples", None) and not (is_whole and least <= (value or 0) <= most):
            raise InputError(f"{name}: found {value!r}. Give a whole number from {least} to {most:,}.")
    if precision is not None and not (isinstance(precision, Real) and 0 < precision < 1):
        raise InputError(f"precision: found {precision!r}. Give a COV between 0 and 1, such as 0.02.")


class _Problem:
    """Where the medians already fail, `side` is −1, and it is survival that is searched for and counted."""

    def __init__(self, g: LimitStateFunction, space: StandardSpace, starts: int) -> None:
        self._g, self._space, self._starts, self._dimension = g, space, starts, len(space.names)
        self._side = self._side_of_origin()

    def form(self) -> Solution:
        beta = self._side * self._solved().distance + 0.0
        return self._approximation("form", beta, float(ndtr(-beta)))

    def sorm(self) -> Solution:
        by_point = []
        self._solved().measure_bends()
        for found, bend in self._survey.points:
            assert bend
            if not bend.smooth:
                raise NoSolutionError(doubts.no_sorm("has a corner, or is rough, at a design point"))
            by_point.append(second_order(found.distance, bend.curvatures))
        totals = {
            name: total
            for name in FORMULAS
            if all(name in one for one in by_point) and (total := sum(one[name] for one in by_point)) < 1
        }
        if not totals:
            raise NoSolutionError(doubts.no_sorm("bends too far towards the origin, or lies too far from it"))
        beta, pf = self._beta_and_pf(next(iter(totals.values())))
        indices = {name.lower(): self._beta_and_pf(total)[0] for name, total in totals.items()}
        return replace(self._approximation("sorm", beta, pf), sorm=indices)

    def monte_carlo(self, sampling: Sampling) -> Solution:
        estimate = monte_carlo(self._g, self._dimension, self._side, sampling)
        if not estimate.hits and not self._survey.points and not self._survey.failures:
            raise self._no_solution()
        return self._simulated("monte-carlo", estimate, sampling)

    def importance(self, sampling: Sampling) -> Solution:
        found = self._survey
        if found.solved or not found.failures:
            centres, points, warnings = (
                self._centres(),
                self._design_points(),
                [doubts.ONE_START] * (self._starts == 1),
            )
        else:
            centres, points, warnings = found.failures, [], [doubts.NO_CENTRE]
        if np.linalg.norm(centres[0]) > _FARTHEST_SAMPLED:
            raise NoSolutionError(doubts.TOO_FAR)
        estimate = importance_sampling(self._g, centres, self._side, sampling)
        if not 0 < estimate.probability < 1:
            raise NoSolutionError(doubts.NO_ESTIMATE)
        solution = self._simulated("importance", estimate, sampling)
        return replace(solution, design_points=points, warnings=warnings + solution.warnings)

    def _side_of_origin(self) -> int:
        origin = np.zeros(self._dimension)
        g = self._g(origin[:, None])
        if not np.isfinite(g[0]) or g[0] == 0:
            # It may be undefined or zero at that one point only, as sin(x)/x and x² are.
            g = self._g(1e-3 * (stencil(self._dimension) + 0.3))
            if not np.isfinite(g).all():
                raise InputError(doubts.undefined_at_origin(self._space.point(origin), self._g.last_fault))
        return -1 if (g < 0).all() else 1

    @cached_property
    def _survey(self) -> Survey:
        surface = self._g if self._side > 0 else lambda u: -self._g(u)
        return survey(surface, self._dimension, self._starts)

    def _solved(self) -> Survey:
        if not self._survey.solved:
            raise self._no_solution()
        return self._survey

    def _no_solution(self) -> NoSolutionError:
        return NoSolutionError(doubts.no_design_point(self._survey, self._side, self._space.random))

    def _centres(self) -> list[Array]:
        found = self._solved()
        centres = [point.u for point, _ in found.points] + [saddle.u for saddle in found.saddles]
        return centres if found.undefined is None else [*centres, found.undefined]

    def _design_points(self) -> list[DesignPoint]:
        return [
            self._design_point(
                found, (self._side * bend.curvatures).tolist() if bend and bend.smooth else None
            )
            for found, bend in self._survey.points
        ]

    def _design_point(self, found: Found, curvatures: list[float] | None) -> DesignPoint:
        return DesignPoint(
            beta=self._side * found.distance + 0.0,
            values=self._space.point(found.u),
            alpha=self._space.importance(self._side * found.alpha),
            curvatures=curvatures,
        )

    def _beta_and_pf(self, counted: float) -> tuple[float, float]:
        return -self._side * float(ndtri(counted)) + 0.0, counted if self._side > 0 else 1 - counted

    def _approximation(self, method: Method, beta: float, pf: float) -> Solution:
        points, warnings = self._design_points(), [doubts.ONE_START]
        if self._starts > 1:
            undefined = self._survey.undefined
            warnings = doubts.several_points(method, points)
            if undefined is not None and np.linalg.norm(undefined) < self._survey.distance + 1:
                warnings.append(doubts.undefined_nearby(self._space.point(undefined)))
            if self._survey.distance < _FARTHEST_SAMPLED:
                check = importance_sampling(self._g, self._centres(), self._side, _CHECK)
                warnings += doubts.poor_estimate(beta, points, self._simulated(method, check, _CHECK))
        if roughness := self._survey.roughness:
            warnings.append(doubts.rough(roughness))
        return Solution(method=method, beta=beta, pf=pf, design_points=points, warnings=warnings)

    def _simulated(self, method: Method, estimate: Estimate, sampling: Sampling) -> Solution:
        (low, high), (pf_low, pf_high) = (
            sorted(ends) for ends in zip(*map(self._beta_and_pf, (estimate.low, estimate.high)), strict=True)
        )
        simulation = Simulation(
            samples=estimate.samples,
            failures=estimate.hits if self._side > 0 else estimate.samples - estimate.hits,
            seed=sampling.seed,
            cov=or_none(estimate.cov),
            pf_interval=(pf_low, pf_high),
            beta_interval=(or_none(low), or_none(high)),
            undefined=estimate.undefined,
        )
        beta, pf = self._beta_and_pf(estimate.probability) if 0 < estimate.probability < 1 else (None, None)
        warnings = doubts.of_simulation(method, simulation, pf, sampling.precision)
        return Solution(method=method, beta=beta, pf=pf, simulation=simulation, warnings=warnings)

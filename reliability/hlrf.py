"""The Hasofer–Lind–Rackwitz–Fiessler search for a design point, on many cases at once."""

from typing import Protocol, Self

import numpy as np
from numpy.typing import NDArray

from .distributions import Array

_MOST_ITERATIONS = 500
_MOST_HALVINGS = 30


class LimitStates(Protocol):
    def evaluate(self, u: Array) -> tuple[Array, Array]:
        """g and its gradient, at points [variable, case] in standard normal space."""
        ...

    def take(self, cases: NDArray[np.intp]) -> Self:
        """Some of the cases."""
        ...


def find_design_points(states: LimitStates, start: Array, tolerance: float) -> tuple[Array, Array]:
    """The signed β and the unit vector α of each case, the design point being β·α. NaN where it failed."""
    beta, alpha = np.full(start.shape[1], np.nan), np.full(start.shape, np.nan)
    cases, u = np.arange(start.shape[1]), start
    g, gradient = states.evaluate(u)
    for _ in range(_MOST_ITERATIONS):
        steepness = np.sqrt(_dot(gradient, gradient))
        direction = gradient / -steepness
        distance = _dot(direction, u) + g / steepness
        step = distance * direction - u
        excess = _dot(step, step) - tolerance**2 * np.maximum(1, distance**2)
        # Any weight above |u|/|∇g| makes the step a descent of the merit function.
        weight = 2 * np.sqrt(np.maximum(_dot(u, u), distance**2)) / steepness
        done, going = np.flatnonzero(excess <= 0), np.flatnonzero(excess > 0)  # A NaN is neither.
        beta[cases[done]], alpha[:, cases[done]] = distance[done], direction.take(done, axis=1)
        if not len(going):
            break
        if len(going) < len(cases):
            states, cases = states.take(going), cases[going]
            u, g, step, weight = (part.take(going, axis=-1) for part in (u, g, step, weight))
        u, g, gradient = _damped_step(states, u, g, step, weight)
    return beta, alpha


def _dot(first: Array, second: Array) -> Array:
    return np.einsum("ij,ij->j", first, second)


def _damped_step(
    states: LimitStates, u: Array, g: Array, step: Array, weight: Array
) -> tuple[Array, Array, Array]:
    """Halve each step until ½|u|² + weight·|g| falls: full steps can cycle on a curved surface."""
    merit = _dot(u, u) / 2 + weight * np.abs(g)
    new_u = u + step
    new_g, gradient = states.evaluate(new_u)
    for _ in range(_MOST_HALVINGS):
        worse = np.flatnonzero(~(_dot(new_u, new_u) / 2 + weight * np.abs(new_g) <= merit))
        if not len(worse):
            break
        new_u[:, worse] = (u[:, worse] + new_u[:, worse]) / 2
        new_g[worse], gradient[:, worse] = states.take(worse).evaluate(new_u[:, worse])
    return new_u, new_g, gradient

"""The Hasofer–Lind–Rackwitz–Fiessler search for a design point, on many cases at once."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from .distributions import Array

# From points [variable, case] in standard normal space, and their case numbers, to g and its gradient.
LimitState = Callable[[Array, NDArray[np.intp]], tuple[Array, Array]]

_TOLERANCE = 1e-6
_MOST_ITERATIONS = 500
_MOST_HALVINGS = 30


def find_design_points(limit_state: LimitState, start: Array) -> tuple[Array, Array]:
    """The signed β and the unit vector α of each case, the design point being β·α. NaN where it failed."""
    beta, alpha = np.full(start.shape[1], np.nan), np.full(start.shape, np.nan)
    cases, u = np.arange(start.shape[1]), start
    g, gradient = limit_state(u, cases)
    for _ in range(_MOST_ITERATIONS):
        steepness = _length(gradient)
        direction = -gradient / steepness
        distance = (direction * u).sum(axis=0) + g / steepness
        step = distance * direction - u
        step_length, tolerance = _length(step), _TOLERANCE * np.maximum(1, np.abs(distance))
        done, going = step_length <= tolerance, step_length > tolerance  # A NaN is neither.
        beta[cases[done]], alpha[:, cases[done]] = distance[done], direction[:, done]
        if not going.any():
            break
        # Any weight above |u|/|∇g| makes the step a descent of the merit function.
        weight = 2 * np.maximum(_length(u), np.abs(distance)) / steepness
        cases = cases[going]
        u, g, gradient = _damped_step(
            limit_state, cases, u[:, going], g[going], step[:, going], weight[going]
        )
    return beta, alpha


def _length(vectors: Array) -> Array:
    return np.sqrt((vectors**2).sum(axis=0))


def _damped_step(
    limit_state: LimitState, cases: NDArray[np.intp], u: Array, g: Array, step: Array, weight: Array
) -> tuple[Array, Array, Array]:
    """Halve each step until ½|u|² + weight·|g| falls: full steps can cycle on a curved surface."""
    merit = (u**2).sum(axis=0) / 2 + weight * np.abs(g)
    new_u = u + step
    new_g, gradient = limit_state(new_u, cases)
    for _ in range(_MOST_HALVINGS):
        worse = np.flatnonzero(~((new_u**2).sum(axis=0) / 2 + weight * np.abs(new_g) <= merit))
        if not len(worse):
            break
        new_u[:, worse] = (u[:, worse] + new_u[:, worse]) / 2
        new_g[worse], gradient[:, worse] = limit_state(new_u[:, worse], cases[worse])
    return new_u, new_g, gradient

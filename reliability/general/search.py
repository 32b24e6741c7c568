"""One search for a design point: HLRF with a line search.

Every test is on distances in standard normal space, so the units of g and of the variables do not matter.
"""

import math
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from ..distributions import Array
from .limit_state import Surface

_MOST_ITERATIONS, _MOST_HALVINGS = 100, 12
_LONGEST_STEP = 8.0
_JUST_BEYOND = np.array([1e4, 1e2, 2])


class Precision(NamedTuple):
    """The step of the differences; and the tolerances across and along the surface, for each unit of β."""

    difference: float
    across: float
    along: float


FINE = Precision(1e-5, 1e-7, 2e-5)
# For a g that is noisy or rounded.
COARSE = (Precision(0.02, 3e-4, 3e-3), Precision(0.3, 0.01, 0.04))


@dataclass(frozen=True)
class Found:
    """A point `u` that is locally the nearest on a surface, and the unit vector towards failure there."""

    u: Array
    alpha: Array
    surface: Surface

    @property
    def distance(self) -> float:
        return length(self.u)


def length(vector: Array) -> float:
    """Safe from overflow and underflow."""
    return math.hypot(*vector.tolist())


def hlrf(surface: Surface, start: Array, precision: Precision = FINE) -> tuple[Found | None, Array]:
    """The design point, or None; and where the search ended."""
    u, (g, gradient) = start, _value_and_gradient(surface, start, precision.difference)
    for _ in range(_MOST_ITERATIONS):
        steepness = length(gradient)
        if not (0 < steepness < math.inf and math.isfinite(g)):
            break
        alpha, gap, radius = gradient / -steepness, g / steepness, length(u)
        distance = float(alpha @ u) + gap
        step = distance * alpha - u
        size, scale = length(step), max(1, radius)
        if abs(gap) <= precision.across * scale and size <= precision.along * scale:
            # A negative distance is the far side of a failure region.
            is_near_side = distance > -precision.across and crosses(surface, u + step, alpha, precision)
            return Found(u + step, alpha, surface) if is_near_side else None, u
        # Any weight above |u| makes the step a descent of the merit function.
        weight = 2 * max(radius, abs(distance))
        merit, descent = radius**2 / 2 + weight * abs(gap), weight * abs(gap) - float(u @ step)
        share = min(1, max(_LONGEST_STEP, 2 * radius) / size)
        for _ in range(_MOST_HALVINGS):
            trial = u + share * step
            g, gradient = _value_and_gradient(surface, trial, precision.difference)
            # Where g is undefined this is false, and the search steps back.
            if float(trial @ trial) / 2 + weight * abs(g) / steepness <= merit - 0.1 * share * descent:
                break
            share /= 2
        else:
            break
        u = trial
    return None, u


def crosses(surface: Surface, u: Array, inward: Array, precision: Precision = FINE) -> bool:
    """Whether there is failure just beyond the point. A g that only touches zero has none."""
    beyond = np.minimum(_JUST_BEYOND * precision.across, 0.1) * max(1, length(u))
    return bool((surface(u[:, None] + inward[:, None] * beyond) < 0).any())


@cache
def stencil(dimension: int) -> Array:
    """The origin, then a unit step up each axis, then one down each."""
    return np.hstack([np.zeros((dimension, 1)), np.eye(dimension), -np.eye(dimension)])


def random_directions(rng: np.random.Generator, dimension: int, count: int) -> Array:
    """Unit vectors [variable, direction], then the opposite of each."""
    directions = rng.normal(size=(dimension, count))
    directions /= np.linalg.norm(directions, axis=0)
    return np.hstack([directions, -directions])


def _value_and_gradient(surface: Surface, u: Array, difference: float) -> tuple[float, Array]:
    values = surface(u[:, None] + difference * stencil(len(u)))
    g, up, down = float(values[0]), values[1 : len(u) + 1], values[len(u) + 1 :]
    change = (up - down) / 2
    if math.isnan(change.sum()):
        change = np.where(np.isnan(up), g - down, np.where(np.isnan(down), up - g, change))
    return g, change / difference

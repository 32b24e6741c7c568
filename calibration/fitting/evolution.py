"""Differential evolution (current-to-pbest, with a shrinking population) in whole arrays.

scipy's own spends longer on choosing parents, one at a time, than a calibration does on judging them.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..specimens import Array

_ELITE_SHARE, _CROSSOVER, _SCALES = 0.2, 0.95, (0.4, 0.9)
# Costs this far apart at the last generation mean that the search was cut short.
_NEARLY_SETTLED = 5e-3
# The population shrinks to this share over so many generations: breadth matters only early on.
_LAST_SHARE, _SHRINKING = 0.3, 100


class Best(NamedTuple):
    values: Array
    cost: float
    converged: bool


def evolve(
    cost: Callable[[Array], Array],
    population: Array,
    low: Array,
    high: Array,
    rng: np.random.Generator,
    generations: int,
    tolerance: float,
) -> Best:
    """The least cost within the bounds. Candidates are rows; a variable whose bounds meet stays as it is.

    It ends once half the costs lie within the tolerance of the least.
    """
    members, costs, first_size = population, cost(population), len(population)
    for generation in range(generations):
        size = round(first_size * _LAST_SHARE ** min(generation / _SHRINKING, 1))
        ranked = np.argsort(costs, kind="stable")[:size]
        members, costs = members[ranked], costs[ranked]
        if costs[size // 2] - costs[0] < tolerance:
            break
        elite = members[rng.integers(max(2, round(_ELITE_SHARE * size)), size=size)]
        first, second = members[rng.integers(size, size=(2, size))]
        moved = members + rng.uniform(*_SCALES, (size, 1)) * (elite - members + first - second)
        moved = np.where(rng.random(members.shape) < _CROSSOVER, moved, members)
        moved = np.where(
            moved < low, (members + low) / 2, np.where(moved > high, (members + high) / 2, moved)
        )
        new_costs = cost(moved)
        better = new_costs <= costs
        members[better], costs[better] = moved[better], new_costs[better]
    best = int(np.argmin(costs))
    return Best(members[best], float(costs[best]), bool(np.median(costs) - costs[best] < _NEARLY_SETTLED))

"""How the surface bends at a design point, by finite differences."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import null_space

from ..distributions import Array
from .search import Found, random_directions

_DIFFERENCE = 1e-3


@dataclass(frozen=True)
class Bend:
    """The principal curvatures, from the least up, and their `axes` [variable, curvature].

    A positive one bends away from the origin. At a corner they mean nothing.
    """

    curvatures: Array
    axes: Array
    smooth: bool


def bend_at(found: Found) -> Bend:
    tangents = null_space(found.alpha[None])
    count = tangents.shape[1]
    i, j = np.triu_indices(count, 1)
    directions = np.hstack([tangents, 4 * tangents, tangents[:, i] + tangents[:, j], found.alpha[:, None]])
    offsets = _DIFFERENCE * np.hstack([directions, -directions, np.zeros((len(found.u), 1))])
    g = found.surface(found.u[:, None] + offsets)
    up, down = g[:-1].reshape(2, -1)
    second = (up + down - 2 * g[-1]) / ((down[-1] - up[-1]) / 2) / _DIFFERENCE
    if not np.isfinite(second).all():
        return Bend(np.zeros(count), tangents, smooth=False)
    near, far = second[:count], second[count : 2 * count] / 16
    matrix = np.diag(near)
    matrix[i, j] = matrix[j, i] = (second[2 * count : -1] - near[i] - near[j]) / 2
    curvatures, axes = np.linalg.eigh(matrix)
    # At a corner the second difference grows as the step shrinks.
    steady = (np.abs(near - far) <= 0.05 + 0.1 * np.abs(far)) & (np.abs(curvatures) < 0.1 / _DIFFERENCE)
    return Bend(curvatures, tangents @ axes, smooth=bool(steady.all()))


def ways_down(found: Found, bend: Bend) -> list[Array]:
    """Starts beside a saddle or a ridge that lead to nearer points; none at a true design point."""
    if bend.smooth:
        is_saddle = (1 + found.distance * bend.curvatures <= -0.01).any()
        return [found.u + side * 0.3 * found.distance * bend.axes[:, 0] for side in (1, -1) if is_saddle]
    # With no curvature to go by, look for failure a little nearer the origin, all around.
    aside = bend.axes @ random_directions(np.random.default_rng(1), len(bend.curvatures), 32)
    beside = (found.alpha[:, None] + 0.03 * aside) * (0.9999 * found.distance / np.hypot(1, 0.03))
    failing = np.flatnonzero(found.surface(beside) < 0)
    return [beside[:, column] for column in {*failing[:1], *failing[-1:]}]

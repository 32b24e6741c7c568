"""Searches for where HLRF cannot settle: at a corner, in a mode that another hides, and where g jumps."""

import numpy as np
from scipy.optimize import nnls

from ..distributions import Array
from .limit_state import Surface
from .search import Found, crosses, length, random_directions, stencil

_FIRST_RADIUS, _LAST_RADIUS, _TOLERANCE = 0.1, 1e-6, 1e-4
_MOST_ITERATIONS, _MOST_PLANES = 150, 8
_SHARES = 0.5 ** np.arange(16)
_ALONG_A_RAY = np.r_[0, np.geomspace(0.5, 2, 11)]


def corner_search(surface: Surface, start: Array) -> Found | None:
    """HLRF on the tangent planes of many points around the current one, drawn ever closer.

    This is gradient sampling. At a corner the planes of all its faces are in play, and no step overshoots.
    """
    rng, u = np.random.default_rng(1), start
    radius = _FIRST_RADIUS * max(1, length(u))
    for _ in range(_MOST_ITERATIONS):
        g, scale = float(surface(u[:, None])[0]), max(1, length(u))
        normals, offsets, steepness = _planes(surface, u, g, radius, rng)
        target, multipliers = _nearest_beyond(normals, offsets)
        step = target - u
        if radius <= _LAST_RADIUS * scale:
            if not length(step) <= _TOLERANCE * scale or not length(target):
                return None
            inward = _nearest_beyond(normals, normals @ target + 1)[0] - target
            return (
                Found(target, target / length(target), surface) if crosses(surface, target, inward) else None
            )
        weight = 2 * max(float((multipliers / steepness).sum()), scale / steepness.max(initial=0))
        trials = u[:, None] + step[:, None] * _SHARES
        merits = (trials**2).sum(axis=0) / 2 + weight * np.abs(surface(trials)) if len(offsets) else trials[0]
        better = np.flatnonzero(merits < u @ u / 2 + weight * abs(g))
        moved = trials[:, better[merits[better].argmin()]] if len(better) else u
        if length(moved - u) < radius / 4:
            radius /= 4
        u = moved
    return None


def _planes(
    surface: Surface, u: Array, g: float, radius: float, rng: np.random.Generator
) -> tuple[Array, Array, Array]:
    """Unit normals [plane, variable], offsets, and |∇g|. Failure lies where normal·u ≥ offset."""
    around, difference = radius * random_directions(rng, len(u), len(u) + 8), radius / 100
    probes = (u[:, None] + around)[:, :, None] + difference * stencil(len(u))[:, None, : len(u) + 1]
    values = surface(probes.reshape(len(u), -1)).reshape(probes.shape[1:])
    gradients = (values[:, 1:] - values[:, :1]) / difference
    steepness = np.hypot.reduce(np.abs(gradients), axis=1)
    # No plane may claim that g is higher at u than it is.
    at_u = np.minimum(values[:, 0] - (gradients * around.T).sum(axis=1), g)
    usable = np.isfinite(at_u) & np.isfinite(steepness) & (steepness > 0)
    normals = -gradients[usable] / steepness[usable, None]
    return normals, normals @ u + at_u[usable] / steepness[usable], steepness[usable]


def _nearest_beyond(normals: Array, offsets: Array) -> tuple[Array, Array]:
    """The nearest point beyond every plane, and the multipliers; NaN if there is none (Lawson and Hanson)."""
    nowhere = np.full(normals.shape[1], np.nan), np.zeros(len(offsets))
    if not len(offsets) or not np.isfinite(offsets).all():
        return nowhere
    matrix, wanted = np.vstack([normals.T, offsets]), np.r_[np.zeros(normals.shape[1]), 1]
    try:
        weights = nnls(matrix, wanted, maxiter=100 * len(offsets))[0]
    except RuntimeError:
        return nowhere
    residual = matrix @ weights - wanted
    return (residual[:-1] / -residual[-1], weights / -residual[-1]) if residual[-1] < -1e-10 else nowhere


def descend_inside(surface: Surface, inside: Array) -> Array:
    """A failing point near the origin, in the same failure mode as a given one (supporting hyperplanes).

    It takes gradients only inside the failure region. Outside, another mode in smaller units can hide this.
    """
    normals, offsets, target = np.empty((0, len(inside))), np.empty(0), np.zeros(len(inside))
    nearest = inside
    for _ in range(_MOST_PLANES):
        way, failing = target - inside, 0.0
        for step in 0.125 ** np.arange(1, 14):
            fails = surface(inside[:, None] + way[:, None] * (failing + step * np.arange(1, 8))) < 0
            failing += step * int(np.r_[fails, False].argmin())
        nearest = min(nearest, inside + failing * way, key=length)
        if failing > 1 - 1e-5:
            break
        # At several depths, since a face in large units shows only close to the surface.
        for depth in (1e-3, 1e-6, 1e-9):
            point = inside + (failing - depth) * way
            values = surface(point[:, None] + depth / 10 * stencil(len(point))[:, : len(point) + 1])
            gradient = (values[1:] - values[0]) / (depth / 10)
            if (values < 0).all() and 0 < (steepness := length(gradient)) < np.inf:
                normals = np.vstack([normals, -gradient / steepness])
                offsets = np.r_[offsets, normals[-1] @ point + values[0] / steepness]
        if np.isnan(target := _nearest_beyond(normals, offsets)[0]).any():
            break
    return nearest


def by_sign_alone(surface: Surface) -> Surface:
    """The distance left to failure along the ray from the origin. It is continuous even where g is not."""

    def distance_left(u: Array) -> Array:
        radius = np.linalg.norm(u, axis=0)
        return first_failures(surface, u, _ALONG_A_RAY, halvings=44)[0] * radius - radius

    return distance_left


def first_failures(surface: Surface, rays: Array, multiples: Array, *, halvings: int) -> tuple[Array, Array]:
    """The least multiple of each ray that fails, or NaN; and g at the given ones, of which 0 is the first."""
    points = rays[:, :, None] * multiples[1:]
    g = surface(points.reshape(len(rays), -1)).reshape(points.shape[1:])
    hit = np.flatnonzero((g < 0).any(axis=1))
    first = (g[hit] < 0).argmax(axis=1)
    safe, failing = multiples[first], multiples[first + 1]
    for _ in range(halvings if len(hit) else 0):
        middle = (safe + failing) / 2
        fails = surface(rays[:, hit] * middle) < 0
        safe, failing = np.where(fails, safe, middle), np.where(fails, middle, failing)
    found = np.full(rays.shape[1], np.nan)
    found[hit] = failing
    return found, g

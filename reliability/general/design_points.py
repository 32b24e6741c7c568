"""All the design points of a surface, from the origin and from starts that rays out of it suggest."""

import math
from dataclasses import dataclass, field

import numpy as np
from scipy.special import log_ndtr

from ..distributions import Array
from .curvature import Bend, bend_at, ways_down
from .limit_state import Surface
from .rough_search import by_sign_alone, corner_search, descend_inside, first_failures
from .search import COARSE, Found, hlrf, length, random_directions, stencil

# Beyond this a probability underflows.
FARTHEST = 38.0
_RANDOM_RAYS = 64
_MOST_POINTS = 64
_ROUGH_SEARCHES = 4
_SPARE_STARTS = 8
_FAILURES_KEPT = 8
_SAME_DIRECTION = math.cos(math.radians(20))
# A point that is this much less likely than the nearest is left out.
_NEGLIGIBLE = math.log(1e-6)


@dataclass
class Survey:
    """`points` are the design points, nearest first. `saddles` are stationary, with nearer points beside.

    `failures` are where some rays met failure, nearest first. `undefined` is the nearest point at which one
    found g undefined, short of failure. `roughness` is how far off β may be, if only a coarse search settled.
    """

    points: list[tuple[Found, Bend | None]] = field(default_factory=list)
    saddles: list[Found] = field(default_factory=list)
    undefined: Array | None = None
    failures: list[Array] = field(default_factory=list)
    roughness: float = 0.0

    @property
    def distance(self) -> float:
        return min((found.distance for found, _ in self.points), default=math.inf)

    @property
    def solved(self) -> bool:
        """False if a ray met failure nearer than any design point, which then cannot be the answer."""
        nearest = length(self.failures[0]) if self.failures else math.inf
        return bool(self.points) and self.distance <= nearest + 1e-3 + 2 * self.roughness

    def measure_bends(self) -> None:
        """A single start leaves this out."""
        self.points = [(found, bend or bend_at(found)) for found, bend in self.points]


def survey(surface: Surface, dimension: int, starts: int) -> Survey:
    """With one start, the first point found is taken unchecked."""
    found, end = hlrf(surface, np.zeros(dimension))
    if found and starts == 1:
        return Survey([(found, None)])
    surveyor = _Surveyor(surface)
    surveyor.record(found or corner_search(surface, end))
    surveyor.follow_rays(dimension, starts)
    result = surveyor.survey
    least = log_ndtr(-result.distance) + _NEGLIGIBLE
    result.points = [point for point in result.points if log_ndtr(-point[0].distance) >= least]
    result.points.sort(key=lambda point: round(point[0].distance, 6))
    result.saddles = [saddle for saddle in result.saddles if log_ndtr(-saddle.distance) >= least]
    return result


class _Surveyor:
    def __init__(self, surface: Surface) -> None:
        self._surface, self.survey, self._rough_left = surface, Survey(), _ROUGH_SEARCHES

    def follow_rays(self, dimension: int, starts: int) -> None:
        rays, radii = _rays(dimension), _radii(self.survey.distance)
        crossing, g = first_failures(self._surface, rays, radii, halvings=12)
        undefined = np.isnan(g) & ~(radii[1:] > crossing[:, None])
        fails = np.isfinite(crossing)
        # A ray that never fails offers its lowest point, which may lie beside a small failure region.
        g = np.where(np.isnan(g), np.inf, g)
        points = rays * np.where(fails, crossing, radii[1:][g.argmin(axis=1)])
        order = np.lexsort((np.where(fails, crossing, g.min(axis=1)), ~fails))
        self.survey.failures = list(points[:, order[: min(fails.sum(), _FAILURES_KEPT)]].T)
        untried, left = order, starts - 1
        # A search that finds a new point is free.
        while len(untried) and left > (0 if self.survey.solved else -_SPARE_STARTS) and self._has_room():
            unexplained = untried[fails[untried] & ~self._explained(points[:, untried])]
            ray = (unexplained if len(unexplained) else untried)[0]
            new = self._search(points[:, ray], on_surface=bool(fails[ray]))
            left -= not (new or (len(unexplained) and self._follow_mode(points[:, ray])))
            untried = untried[rays[:, ray] @ rays[:, untried] < _SAME_DIRECTION]
        if fails.any() and not self.survey.solved:
            self.record(self._by_sign(self.survey.failures[0]))
        if fails.any() and not self.survey.solved:
            self._search_coarsely(self.survey.failures[0])
        self._note_undefined(rays, radii[1:], undefined)

    def record(self, found: Found | None) -> bool:
        """Whether the point is new. A saddle is left down both of its sides."""
        if not found or not self._has_room() or any(_same(found, other) for other in self._known()):
            return False
        bend = bend_at(found)
        if not (starts := ways_down(found, bend)):
            self.survey.points.append((found, bend))
            return True
        self.survey.saddles.append(found)
        for start in starts:
            self._search(start, on_surface=False)
        return True

    def _search(self, start: Array, *, on_surface: bool) -> bool:
        found, end = hlrf(self._surface, start)
        if found or self._rough_left <= 0 or any(length(end - other.u) < 0.1 for other in self._known()):
            return self.record(found)
        found = corner_search(self._surface, start if on_surface else end)
        new = self.record(found or (self._by_sign(start) if on_surface else None))
        self._rough_left -= not new
        return new

    def _follow_mode(self, failure: Array) -> bool:
        """For a failure from which the search slid into a mode that was known."""
        deeper = 1.1 * failure
        if not self._surface(deeper[:, None])[0] < 0:
            return False
        nearest = descend_inside(self._surface, deeper)
        if length(nearest) >= self.survey.distance - 1e-3:
            return False
        self.survey.failures = sorted([nearest, *self.survey.failures], key=length)
        return self._search(nearest, on_surface=True) or self.record(self._by_sign(nearest))

    def _by_sign(self, start: Array) -> Found | None:
        continuous = by_sign_alone(self._surface)
        found, end = hlrf(continuous, start)
        return found or corner_search(continuous, end)

    def _search_coarsely(self, start: Array) -> None:
        for precision in COARSE:
            if found := hlrf(self._surface, start, precision)[0]:
                self.survey.points = [(found, Bend(np.empty(0), np.empty(0), smooth=False))]
                self.survey.roughness = 2 * precision.across * max(1, found.distance)
                return

    def _known(self) -> list[Found]:
        return [found for found, _ in self.survey.points] + self.survey.saddles

    def _has_room(self) -> bool:
        return len(self._known()) < _MOST_POINTS

    def _explained(self, points: Array) -> np.ndarray:
        """Whether each point lies beyond the tangent plane of a design point."""
        beyond = [found.alpha @ points >= 0.98 * found.distance for found, _ in self.survey.points]
        return np.any([np.zeros(points.shape[1], dtype=bool), *beyond], axis=0)

    def _note_undefined(self, rays: Array, radii: Array, undefined: np.ndarray) -> None:
        radius, ray = np.nonzero(undefined.T)
        points = radii[radius] * rays[:, ray]
        self.survey.undefined = next(iter(points[:, ~self._explained(points)].T), None)


def _same(first: Found, second: Found) -> bool:
    near = length(first.u - second.u) < 0.05 * max(1, first.distance)
    return near and abs(first.distance - second.distance) < 1e-3


def _rays(dimension: int) -> Array:
    """Unit vectors along each axis and at random, each with its opposite."""
    random = random_directions(np.random.default_rng(1), dimension, _RANDOM_RAYS if dimension > 1 else 0)
    return np.hstack([stencil(dimension)[:, 1:], random])


def _radii(distance: float) -> Array:
    """Close together out to the nearest design point. Far beyond it too, since few rays aim well."""
    close, last = (min(distance, FARTHEST) + 1, 4 * (distance + 1)) if distance < math.inf else (8, FARTHEST)
    return np.r_[np.linspace(0, close, 20, endpoint=False), np.geomspace(close, last, 10)]

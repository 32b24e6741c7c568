"""A cross-section as flat plates, and the strips into which they are divided."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import connected_components

from ...errors import InputError
from ..finite_strips.restraints import Restraint
from .walls import straight_stretches

Array = NDArray[np.float64]
Point = tuple[float, float]
# A plate that is not a web is named by how its edges are held. A rounded corner is several short plates.
Role = Literal["web", "stiffened", "edge-stiffened", "unstiffened", "corner"]

STRIPS_PER_FLAT = 8
STRIPS_PER_CORNER = 4
SMALLEST, LARGEST = 0.01, 100_000  # mm
# Narrower strips, and smaller centreline radii, would only add round-off. Both are over the thickness.
_LEAST_STRIP, _LEAST_RADIUS = 0.25, 0.05
# Over the thickness. A facet as narrow as this cannot buckle by itself, and its neighbours share its bending.
FACET_STRIP = 2


class Plate(NamedTuple):
    """A facet is one step of a curve: it turns gently into neighbours that are about as wide, or wider."""

    start: int
    end: int
    thickness: float
    role: Role
    is_facet: bool


class Side(NamedTuple):
    """A straight side of a shape, between sharp corners. `name` is the dimension that sets its length."""

    name: str
    role: Role


@dataclass(frozen=True, kw_only=True, eq=False)
class Mesh:
    """Strips between nodes. One across a hole has no thickness. `plate` is the one that each lies in."""

    nodes: Array
    strips: NDArray[np.intp]
    thickness: Array
    plate: NDArray[np.intp]

    @property
    def chords(self) -> Array:
        return self.nodes[self.strips[:, 1]] - self.nodes[self.strips[:, 0]]

    @cached_property
    def widths(self) -> Array:
        return np.hypot(*self.chords.T)

    @property
    def areas(self) -> Array:
        return self.thickness * self.widths


@dataclass(frozen=True, kw_only=True)
class Outline:
    """Plates between points, in mm. The points keep their numbers as nodes of a mesh.

    The `restraints` act on points, and have their stiffness over E. `divisions` are the nodes within each
    plate, where the mesh is the user's own.
    """

    points: tuple[Point, ...]
    plates: tuple[Plate, ...]
    restraints: tuple[Restraint, ...] = ()
    divisions: tuple[tuple[Point, ...], ...] = ()

    @cached_property
    def widths(self) -> Array:
        return np.array(
            [math.dist(self.points[plate.start], self.points[plate.end]) for plate in self.plates]
        )

    @cached_property
    def size(self) -> float:
        """The greatest distance between two points."""
        points = np.array(self.points)
        return float(np.linalg.norm(points[:, None] - points, axis=-1).max())

    @property
    def flats(self) -> list[int]:
        """The plates that are no part of a corner."""
        return [number for number, plate in enumerate(self.plates) if plate.role != "corner"]

    @property
    def webs(self) -> list[int]:
        return [number for number, plate in enumerate(self.plates) if plate.role == "web"]

    @cached_property
    def walls(self) -> list[list[int]]:
        """The flats, with those that continue each other past a kink, a joint or a step taken as one."""
        stretches = straight_stretches(np.array(self.points), [plate[:3] for plate in self.plates])
        flats = set(self.flats)
        return [wall for stretch in stretches if (wall := [plate for plate in stretch if plate in flats])]

    @property
    def free_edges(self) -> NDArray[np.intp]:
        return np.flatnonzero(self._plates_at_points == 1)

    @cached_property
    def piece_of_plates(self) -> NDArray[np.intp]:
        """Counted from 0. Only ties or springs can join several."""
        if not self.restraints:
            return np.zeros(len(self.plates), dtype=np.intp)
        ends = np.array([plate[:2] for plate in self.plates])
        return pieces(len(self.points), ends)[ends[:, 0]]

    @cached_property
    def is_box(self) -> bool:
        """A tube of up to four sides, which has no distortional mode."""
        if self.piece_of_plates.any():
            return False
        is_mostly_flat = self.widths[self.flats].sum() > self.widths.sum() / 2
        has_flat_sides = is_mostly_flat or len(self.flats) == 4
        return bool((self._plates_at_points == 2).all() and has_flat_sides) and len(self.walls) <= 4

    @property
    def _plates_at_points(self) -> NDArray[np.intp]:
        return np.bincount([point for plate in self.plates for point in plate[:2]])

    @property
    def corners(self) -> list[int]:
        """The point in the middle of each rounded corner, and each point at which flats meet."""
        at_flats = [point for number in self.flats for point in self.plates[number][:2]]
        found = sorted({point for point in at_flats if at_flats.count(point) > 1})
        arcs: list[set[int]] = []
        for plate in (plate for plate in self.plates if plate.role == "corner"):
            joined = [arc for arc in arcs if arc & {*plate[:2]}]
            arcs = [arc for arc in arcs if arc not in joined] + [{*plate[:2]}.union(*joined)]
        points = np.array(self.points)
        for arc in map(sorted, arcs):
            found.append(arc[np.linalg.norm(points[arc] - points[arc].mean(axis=0), axis=1).argmin()])
        return found

    def mesh(self, *, hole: float = 0.0, web_factor: float = 1.0) -> Mesh:
        """With a gap of this depth in the middle of each web, or with the webs' thickness scaled."""
        nodes, strips, thickness, owners = [np.array(self.points)], [], [], []
        count = len(self.points)
        for number, (plate, width) in enumerate(zip(self.plates, self.widths, strict=True)):
            is_web = plate.role == "web"
            if is_web and hole:
                stub = (width - hole) / 2
                near = np.linspace(0, stub / width, _count(stub, plate, STRIPS_PER_FLAT // 2) + 1)
                places = np.r_[near, 1 - near[::-1]]
            else:
                places = np.linspace(0, 1, _count(width, plate, STRIPS_PER_FLAT) + 1)
            start, end = nodes[0][plate.start], nodes[0][plate.end]
            within = start + places[1:-1, None] * (end - start)
            if self.divisions:
                within = np.reshape(self.divisions[number], (-1, 2))
            walls = np.full(len(within) + 1, plate.thickness * (web_factor if is_web else 1))
            if is_web and hole:
                walls[len(walls) // 2] = 0
            nodes.append(within)
            chain = [plate.start, *range(count, count + len(within)), plate.end]
            count += len(within)
            strips += pairwise(chain)
            thickness.append(walls)
            owners += [number] * len(walls)
        return Mesh(
            nodes=np.vstack(nodes),
            strips=np.array(strips),
            thickness=np.concatenate(thickness),
            plate=np.array(owners),
        )


def pieces(count: int, pairs: ArrayLike) -> NDArray[np.intp]:
    """For each of so many nodes, the number of the piece that these pairs join it to."""
    ends = np.asarray(pairs)
    joined = csr_matrix((np.ones(len(ends)), tuple(ends.T)), shape=(count, count))
    return connected_components(joined, directed=False)[1]


def _count(width: float, plate: Plate, most: int) -> int:
    return min(most, math.ceil(width / ((FACET_STRIP if plate.is_facet else _LEAST_STRIP) * plate.thickness)))


def centreline_radius(inner: float, outer: float, thickness: float) -> float:
    """0 for a corner that counts as sharp."""
    radius = (outer + inner) / 2
    return radius if radius >= _LEAST_RADIUS * thickness else 0.0


def check_size(name: str, size: float) -> None:
    if not SMALLEST <= size <= LARGEST:
        raise InputError(f"the {name} is {size:g} mm. Give it in mm, from {SMALLEST} to {LARGEST}.")


def check_radii(inner: float, outer: float) -> None:
    if not 0 <= inner <= outer < math.inf:
        raise InputError(
            f"the inner radius is {inner:g} mm and the outer radius {outer:g} mm. Give an inner radius "
            "between zero and the outer radius."
        )


def rounded(vertices: Sequence[Point], sides: Sequence[Side], thickness: float, radius: float) -> Outline:
    """A polygon with an arc in each corner. It is closed if it has as many sides as vertices."""
    corners, closed = np.array(vertices, dtype=float), len(sides) == len(vertices)
    chords = (np.roll(corners, -1, axis=0) - corners)[: len(sides)]
    headings = np.arctan2(chords[:, 1], chords[:, 0])
    # The turn at the end of each side.
    turns = (np.roll(headings, -1) - headings + np.pi) % (2 * np.pi) - np.pi
    if not closed:
        turns[-1] = 0
    cuts = radius * np.tan(np.abs(turns) / 2)
    flats = np.hypot(*chords.T) - cuts - np.roll(cuts, 1)
    points = [corners[0] + cuts[-1] * _unit(headings[0])]
    roles: list[Role] = []
    for side, flat, heading, turn in zip(sides, flats, headings, turns, strict=True):
        if flat <= 1e-6 * thickness:
            raise InputError(
                f"the corners leave no flat part in the {side.name}. Give a larger {side.name}, or a smaller "
                "radius or thickness, and check that all are in one unit."
            )
        points.append(points[-1] + flat * _unit(heading))
        roles.append(side.role)
        step = turn / STRIPS_PER_CORNER
        for facet in range(STRIPS_PER_CORNER if radius and turn else 0):
            points.append(
                points[-1] + 2 * radius * np.sin(abs(step) / 2) * _unit(heading + (facet + 0.5) * step)
            )
            roles.append("corner")
    kept = points[:-1] if closed else points
    return Outline(
        points=tuple((float(x), float(y)) for x, y in kept),
        plates=tuple(
            Plate(n, (n + 1) % len(kept), thickness, role, role == "corner") for n, role in enumerate(roles)
        ),
    )


def _unit(heading: float) -> Array:
    return np.array([math.cos(heading), math.sin(heading)])

"""A section of any shape, given by the nodes of its centreline."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...errors import InputError
from ..finite_strips.restraints import Restraint, check_restraints
from ..finite_strips.signature import checked_strips, finite_numbers
from .outline import Array, Outline, Plate, Point, Role, check_size, pieces

MOST_NODES = 300
# Strips that turn by under the first are one flat, whose nodes were rounded. Those of a curve turn by under
# the second.
_STRAIGHT, _GENTLE = np.radians(0.5), np.radians(50)
_FACET_TO_NEIGHBOUR, _BOW_TO_THICKNESS = 1.5, 0.1
# A strip of a rounded corner is narrow beside the widest flat. It is hardly a plate; or it bends one way
# and is not much wider than its neighbours, as a narrow flange between two rounded corners is.
_CORNER_TO_WIDEST, _CORNER_TO_THICKNESS, _CORNER_TO_NEIGHBOUR = 0.2, 2, 3
_TOUCHING = 1e-6  # of the section's size

Indices = NDArray[np.intp]


@dataclass(frozen=True, init=False)
class CentrelineSection:
    """Flat strips between nodes (x, y) in mm, which count from 0.

    Without `strips`, each node is joined to the next; repeat the first node to close the section. `thickness`
    is one number, or one for each strip. `webs` are strips in the flats that take a hole.
    Give only the corners: betaphi divides the flats itself.
    """

    outline: Outline = field(repr=False)

    def __init__(
        self,
        *,
        nodes: ArrayLike,
        thickness: ArrayLike,
        strips: ArrayLike | None = None,
        webs: ArrayLike | None = None,
    ) -> None:
        self._draw(nodes, thickness, strips, webs)

    def _draw(
        self,
        nodes: ArrayLike,
        thickness: ArrayLike,
        strips: ArrayLike | None,
        webs: ArrayLike | None,
        restraints: Sequence[Restraint] = (),
        own_mesh: bool = False,
    ) -> None:
        points = finite_numbers("nodes", nodes)
        if points.ndim != 2 or not 2 <= len(points) <= MOST_NODES:
            raise InputError(f"nodes: give from 2 to {MOST_NODES} pairs (x, y).")
        if strips is None:
            numbers = np.arange(len(points))
            if len(points) > 3 and (points[0] == points[-1]).all():
                points, numbers[-1] = points[:-1], 0
            strips = np.column_stack([numbers[:-1], numbers[1:]])
        points, ends, walls = checked_strips(points, strips, thickness)
        check_size("section's size", float(np.ptp(points, axis=0).max()))
        for wall in (walls.min(), walls.max()):
            check_size("thickness", wall)
        check_restraints(restraints, len(points))
        _check_joints(points, ends, restraints)
        outline = _outline(points, ends, walls, _web_strips(webs, len(ends)), restraints, own_mesh)
        object.__setattr__(self, "outline", outline)

    @property
    def web_depth(self) -> float:
        """The width of the narrowest web."""
        return float(min(self.outline.widths[self.outline.webs], default=0))


class RestrainedSection(CentrelineSection):
    """With any restraints at its nodes, for one E in MPa. With `own_mesh`, its strips stay as they are."""

    def __init__(
        self,
        *,
        nodes: ArrayLike,
        thickness: ArrayLike,
        strips: ArrayLike | None,
        webs: ArrayLike | None = None,
        restraints: Sequence[Restraint],
        E: float,
        own_mesh: bool = False,
    ) -> None:
        over_E = [one._replace(stiffness=one.stiffness / E) for one in restraints if one.stiffness]
        self._draw(nodes, thickness, strips, webs, over_E, own_mesh)


def _web_strips(webs: Any, count: int) -> set[int]:
    if webs is None:
        return set()
    numbers = finite_numbers("webs", webs).ravel()
    if not len(numbers) or not np.isin(numbers, np.arange(count)).all():
        raise InputError(f"webs: give the numbers of strips, from 0 to {count - 1}.")
    return {int(number) for number in numbers}


def _cross(first: Array, second: Array) -> Array:
    return first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0]


def _check_joints(points: Array, ends: Indices, restraints: Sequence[Restraint]) -> None:
    """Walls that touch where they share no node would slide past each other unseen.

    The pieces of a built-up section are meant to, but for their ties.
    """
    ties = [(one.terms[0].node, term.node) for one in restraints for term in one.terms]
    piece, whole = pieces(len(points), ends), pieces(len(points), [*ends.tolist(), *ties])
    is_tied = (piece[:, None] != piece[ends[:, 0]]) & (whole[:, None] == whole[ends[:, 0]])
    pairs = [frozenset(pair) for pair in ends.tolist()]
    if twice := [number for number, pair in enumerate(pairs) if pair in pairs[:number]]:
        raise InputError(
            f"strips: strip {twice[0]} repeats strip {pairs.index(pairs[twice[0]])}. Remove one."
        )
    start, chord = points[ends[:, 0]], points[ends[:, 1]] - points[ends[:, 0]]
    offset = points[:, None] - start
    along = (np.sum(offset * chord, axis=-1) / np.sum(chord**2, axis=-1)).clip(0, 1)
    touches = (
        np.linalg.norm(offset - along[..., None] * chord, axis=-1) <= _TOUCHING * np.ptp(points, axis=0).max()
    )
    touches[ends.T, np.arange(len(ends))] = False
    touches &= ~is_tied
    if touches.any():
        node, strip = np.argwhere(touches)[0]
        raise InputError(
            f"strips: node {node} lies on strip {strip}, and is not joined to it. Where walls meet, end "
            "their strips at one node."
        )
    side = _cross(chord, offset)
    straddles = side[ends[:, 0]] * side[ends[:, 1]] < -((_TOUCHING * np.sum(chord**2, axis=-1)) ** 2)
    if len(crossing := np.argwhere(straddles & straddles.T & ~is_tied[ends[:, 0]])):
        raise InputError(
            "strips: strips {} and {} cross. Put the nodes in order, or join the two at a node.".format(
                *crossing[0]
            )
        )
    if whole.any():
        raise InputError(
            f"strips: node {np.flatnonzero(whole)[0]} is not joined to node 0, so the section "
            f"is in {whole.max() + 1} pieces. Add a strip between them."
        )


@dataclass(eq=False)
class _Run:
    """Strips of one thickness in a straight line."""

    ends: list[int]
    thickness: float
    strips: set[int]

    def beyond(self, node: int) -> int:
        return self.ends[self.ends[0] == node]


def _turn(points: Array, node: int, first: _Run, second: _Run) -> float:
    """On the way from the first into the second, anticlockwise positive."""
    before, after = points[node] - points[first.beyond(node)], points[second.beyond(node)] - points[node]
    return float(np.arctan2(_cross(before, after), before @ after))


def _runs(ends: Indices, walls: Array, merged: set[int]) -> list[_Run]:
    """The strips, joined at these nodes."""
    runs = [_Run(pair, float(walls[number]), {number}) for number, pair in enumerate(ends.tolist())]
    for node in sorted(merged):
        first, second = (run for run in runs if node in run.ends)
        runs.remove(second)
        first.ends, first.strips = [first.beyond(node), second.beyond(node)], first.strips | second.strips
    return runs


def _flats(points: Array, ends: Indices, walls: Array, restrained: set[int]) -> list[_Run]:
    """The strips, merged where they are straight and free. A gentle bow keeps enough nodes to stay one."""
    strips = _runs(ends, walls, set())
    merged = {
        node
        for node in range(len(points))
        if len(pair := [strip for strip in strips if node in strip.ends]) == 2
        and pair[0].thickness == pair[1].thickness
        and abs(_turn(points, node, *pair)) < _STRAIGHT
    } - restrained
    while True:
        runs, bowed = _runs(ends, walls, merged), set()
        for run in runs:
            nodes, (start, end) = np.unique(ends[sorted(run.strips)]), points[run.ends]
            offsets = np.abs(_cross(end - start, points[nodes] - start)) / np.linalg.norm(end - start)
            if offsets.max() > _BOW_TO_THICKNESS * run.thickness:
                bowed.add(int(nodes[offsets.argmax()]))
        if not bowed:
            return runs
        merged -= bowed


def _outline(
    points: Array,
    ends: Indices,
    walls: Array,
    webs: set[int],
    restraints: Sequence[Restraint],
    own_mesh: bool,
) -> Outline:
    runs = _flats(points, ends, walls, {term.node for one in restraints for term in one.terms})

    def meeting(node: int) -> list[_Run]:
        return [run for run in runs if node in run.ends]

    width = {run: float(np.linalg.norm(np.subtract(*points[run.ends]))) for run in runs}

    kept, widest = sorted({node for run in runs for node in run.ends}), max(width.values())

    def kind(run: _Run) -> tuple[Role, bool]:
        """Its role, and whether it is a facet."""
        others = [[other for other in meeting(node) if other is not run] for node in run.ends]
        if run.strips & webs:
            return "web", False
        if any(len(joined) != 1 for joined in others):
            return "stiffened" if all(others) else "unstiffened", False
        (before,), (after,) = others
        turns = _turn(points, run.ends[0], before, run), _turn(points, run.ends[1], run, after)
        is_gentle = all(_STRAIGHT <= abs(turn) <= _GENTLE for turn in turns)
        is_curved = is_gentle and turns[0] * turns[1] > 0
        to_neighbour = width[run] / min(width[before], width[after])
        in_corner = width[run] <= _CORNER_TO_WIDEST * widest and (
            (is_curved and to_neighbour <= _CORNER_TO_NEIGHBOUR)
            or width[run] <= _CORNER_TO_THICKNESS * run.thickness
        )
        is_facet = is_curved and to_neighbour <= _FACET_TO_NEIGHBOUR
        return "corner" if in_corner else "stiffened", is_facet

    def within(run: _Run) -> tuple[Point, ...]:
        inner = points[np.setdiff1d(ends[sorted(run.strips)], run.ends)]
        return tuple(sorted(map(tuple, inner.tolist()), key=lambda one: math.dist(one, points[run.ends[0]])))

    return Outline(
        restraints=tuple(
            one._replace(terms=tuple(term._replace(node=kept.index(term.node)) for term in one.terms))
            for one in restraints
        ),
        divisions=tuple(map(within, runs)) if own_mesh else (),
        points=tuple((float(x), float(y)) for x, y in points[kept]),
        plates=tuple(
            Plate(kept.index(run.ends[0]), kept.index(run.ends[1]), run.thickness, *kind(run)) for run in runs
        ),
    )

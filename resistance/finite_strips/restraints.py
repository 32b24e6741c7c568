"""Fixed freedoms, ties and foundation springs. Each acts along the whole member."""

import math
from collections.abc import Sequence
from typing import Literal, NamedTuple, get_args

import numpy as np
from scipy.sparse import csr_matrix

from ...errors import InputError

# z is along the member, and the rotation is anticlockwise.
Freedom = Literal["x", "z", "y", "rotation"]
FREEDOMS: tuple[Freedom, ...] = get_args(Freedom)
_CANCELLED = 1e-12


class Term(NamedTuple):
    node: int
    freedom: Freedom
    factor: float = 1.0

    @property
    def place(self) -> int:
        return 4 * self.node + FREEDOMS.index(self.freedom)


class Restraint(NamedTuple):
    """It resists the sum of its terms, with this stiffness for each unit of length; or holds it at zero.

    One term is a restraint to the ground. Two, with the factors 1 and −1, join two nodes.
    """

    terms: tuple[Term, ...]
    stiffness: float = math.inf

    @property
    def is_rigid(self) -> bool:
        return self.stiffness == math.inf


def check_restraints(restraints: Sequence[Restraint], node_count: int) -> None:
    for terms, stiffness in restraints:
        if not all(term.node in range(node_count) for term in terms):
            raise InputError(f"restraints: give nodes from 0 to {node_count - 1}.")
        if not stiffness >= 0:
            raise InputError("a spring has a negative stiffness. Give a positive one.")
        if len({term.freedom == "z" for term in terms}) > 1:
            # The one varies as a cosine along the member, and the other as a sine.
            raise InputError("a tie joins a movement along the member to one across it. Remove it.")


def spring_matrix(restraints: Sequence[Restraint], size: int) -> csr_matrix:
    springs = [one for one in restraints if not one.is_rigid]
    rows = [{} for _ in springs]
    for row, (terms, stiffness) in zip(rows, springs, strict=True):
        for term in terms:
            row[term.place] = row.get(term.place, 0) + term.factor * math.sqrt(stiffness)
    stretch = _matrix(rows, size)
    return csr_matrix(stretch.T @ stretch)


def eliminated(restraints: Sequence[Restraint]) -> dict[int, dict[int, float]]:
    """Each freedom that is held or tied, as factors on those that are kept. A repeated tie adds nothing."""
    gone: dict[int, dict[int, float]] = {}

    def in_kept(factors: Sequence[tuple[int, float]]) -> dict[int, float]:
        parts = [(kept, a * b) for place, a in factors for kept, b in gone.get(place, {place: 1.0}).items()]
        total: dict[int, float] = {}
        for kept, part in parts:
            total[kept] = total.get(kept, 0) + part
        least = _CANCELLED * max((abs(part) for _, part in parts), default=0)
        return {kept: factor for kept, factor in total.items() if abs(factor) > least}

    for restraint in restraints:
        if restraint.is_rigid and (row := in_kept([(term.place, term.factor) for term in restraint.terms])):
            place = max(row, key=lambda one: abs(row[one]))
            pivot = row.pop(place)
            gone[place] = {kept: -factor / pivot for kept, factor in row.items()}
            gone |= {other: in_kept([*own.items()]) for other, own in gone.items() if place in own}
    return gone


def tie_matrix(restraints: Sequence[Restraint], size: int) -> csr_matrix:
    """All the freedoms from those that are kept. The column of any other is empty."""
    gone = eliminated(restraints)
    return _matrix([gone.get(place, {place: 1.0}) for place in range(size)], size)


def _matrix(rows: Sequence[dict[int, float]], size: int) -> csr_matrix:
    values, columns = [one for row in rows for one in row.values()], [one for row in rows for one in row]
    starts = np.cumsum([0, *map(len, rows)])
    return csr_matrix((values, columns, starts), shape=(len(rows), size), dtype=float)

"""A member's end conditions, and the functions along its length that meet them. They are those of CUFSM."""

from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np

from ...errors import InputError, suggest
from .matrices import Array

Ends = Literal["simple", "clamped", "simple-clamped", "clamped-free", "clamped-guided"]

# Of the global modes. The third is π over the first root of tan x = x.
EFFECTIVE_LENGTH: dict[Ends, float] = {
    "simple": 1.0,
    "clamped": 0.5,
    "simple-clamped": 0.6992,
    "clamped-free": 2.0,
    "clamped-guided": 1.0,
}
_ONE_END = {
    **dict.fromkeys(("s", "simple", "pinned"), "simple"),
    **dict.fromkeys(("c", "clamped", "fixed"), "clamped"),
    **dict.fromkeys(("f", "free"), "free"),
    **dict.fromkeys(("g", "guided"), "guided"),
}
_BY_PAIR: dict[frozenset[str | None], Ends] = {frozenset(ends.split("-")): ends for ends in EFFECTIVE_LENGTH}
# A member with a free or a guided end stands only if the other is clamped.
_BY_WORD: dict[str, Ends] = {"free": "clamped-free", "guided": "clamped-guided"}
_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(10)


class Integrals(NamedTuple):
    """Over a unit length, for each pair of terms: of Y·Y, Y′·Y′ and Y″·Y″. Last, Y·Y′ at the far end."""

    values: Array
    slopes: Array
    curvatures: Array
    at_end: Array


def ends_named(text: str) -> Ends:
    """From its own name, CUFSM's such as C-C, or a laboratory's such as fixed or pinned-fixed."""
    name = text.strip().casefold()
    words = name.replace("–", "-").split("-")
    found = _BY_WORD.get(name) or _BY_PAIR.get(frozenset(map(_ONE_END.get, words)))
    # Alone, F could be fixed or free.
    if not found or len(words) > 2 or len(name) == 1:
        raise InputError(f"there are no ends named '{text}'. {suggest(name, list(EFFECTIVE_LENGTH))}")
    return found


@lru_cache(maxsize=256)
def integrals(ends: Ends, terms: tuple[int, ...]) -> Integrals:
    panels = max(terms) + 1
    places = ((np.arange(panels)[:, None] + (_POINTS + 1) / 2) / panels).ravel()
    weights = np.tile(_WEIGHTS / 2 / panels, panels)
    shapes = _shapes(ends, np.array(terms, dtype=float)[:, None], np.r_[places, 1.0])
    found = [(own[:, :-1] * weights) @ own[:, :-1].T for own in shapes]
    at_end = np.outer(shapes[0][:, -1], shapes[1][:, -1]) * (ends == "clamped-free")
    # Terms that do not act on each other can then be solved apart.
    values, slopes, curvatures = (np.where(np.abs(one) < 1e-11 * one.max(), 0, one) for one in found)
    return Integrals(values, slopes, curvatures, at_end)


def _shapes(ends: Ends, m: Array, z: Array) -> list[Array]:
    """Y, Y′ and Y″ as [term, place]. Each Y is a sum of a·cos(nπz − phase)."""
    waves = {
        "simple": [(1, m)],
        "clamped": [(0.5, m - 1), (-0.5, m + 1)],
        "simple-clamped": [(1, m + 1), ((m + 1) / m, m)],
        "clamped-free": [(1, 0 * m), (-1, m - 0.5)],
        "clamped-guided": [(0.5, m - 1), (-0.5, m)],
    }[ends]
    sine = ends.startswith("simple")
    return [
        np.sum([a * (np.pi * n) ** d * np.cos(np.pi * (n * z + (d - sine) / 2)) for a, n in waves], axis=0)
        for d in range(3)
    ]

"""A model as CUFSM saves it, in a .mat file. It has no units. CUFSM's z is our y, and its y is our z."""

import math
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...datasets.files import read_bytes
from ...datasets.reading.matlab import Unread, matlab_variables
from ...errors import InputError
from ...errors.origin import errors_in_file
from ...resistance.finite_strips.end_conditions import Ends, ends_named
from ...resistance.finite_strips.matrices import Elasticity
from ...resistance.finite_strips.restraints import Freedom, Restraint, Term, check_restraints
from ..arrays import Array

# In the order of the columns of `node`, and of the numbers 1 to 4 in `constraints` and the older `springs`.
CUFSM_FREEDOMS: tuple[Freedom, ...] = ("x", "y", "z", "rotation")
MOST_NODES, MOST_ROWS = 500, 2000
_LARGEST = 1e30
_READ = ("prop", "node", "elem", "lengths", "springs", "constraints", "GBTcon", "BC", "m_all", "curve")
_MODE_CLASSES = {"glob": "global", "dist": "distortional", "local": "local", "other": "other"}


class CufsmModel(NamedTuple):
    """Nodes count from 0. `E` and `nu` are the first strip's, and each strip's material is over that E.

    `terms` are those of the series at each of the `lengths`; there are none for a signature curve. `stored`
    has the lowest load factor that CUFSM found at each length.
    """

    nodes: Array
    strips: NDArray[np.intp]
    thickness: Array
    stress: Array
    E: float
    nu: float
    materials: list[Elasticity]
    restraints: list[Restraint]
    lengths: list[float]
    ends: Ends
    terms: dict[float, list[int]]
    stored: dict[float, float]


def read_cufsm(path: Path) -> CufsmModel:
    content = read_bytes(path)
    with errors_in_file(path):
        found = matlab_variables(content, _READ)
        if missing := [name for name in _READ[:3] if not np.size(found.get(name, ()))]:
            raise InputError(f"it has no {' or '.join(missing)}, so it is no CUFSM model. Save it in CUFSM.")
        _refuse_constrained_modes(found.get("GBTcon", {}))
        node, elem, prop = _table(found, "node", 8), _table(found, "elem", 5), _table(found, "prop", 6)
        strips = _strips(node, elem)
        restraints = [
            *_fixed(node),
            *_springs(_table(found, "springs", 4, 10), node[:, 1:3]),
            *_ties(_table(found, "constraints", *range(5, 11)), len(node)),
        ]
        check_restraints(restraints, len(node))
        lengths = _numbers(found.get("lengths", np.empty(0)), "lengths").ravel().tolist()
        if len(lengths) > MOST_ROWS or min(lengths, default=1) < 1 / _LARGEST:
            raise InputError(f"lengths: give up to {MOST_ROWS:,} positive numbers.")
        ends, terms = _ends_and_terms(found, lengths)
        return CufsmModel(
            node[:, 1:3],
            strips,
            elem[:, 3],
            node[:, 7],
            *_materials(prop, elem[:, 4]),
            restraints,
            sorted(set(lengths)),
            ends,
            terms,
            _stored(found.get("curve")),
        )


def _numbers(value: Any, name: str) -> Array:
    if not isinstance(value, np.ndarray) or value.dtype != float:
        kind = value.kind if isinstance(value, Unread) else "text, cells or a struct"
        raise InputError(f"{name} holds {kind}. Save it as a plain array of numbers.")
    if not (np.abs(value) < _LARGEST).all():
        raise InputError(f"{name}: every value must be a finite number, under {_LARGEST:g}.")
    return value


def _table(found: dict[str, Any], name: str, *widths: int) -> Array:
    """CUFSM saves a table that has no rows as a 0."""
    table = _numbers(found.get(name, np.empty(0)), name)
    if not table.any() and name not in _READ[:3]:
        return np.empty((0, widths[0]))
    if table.ndim != 2 or table.shape[1] not in widths:
        shape, usual = " × ".join(map(str, table.shape)), " or ".join(map(str, widths[:2]))
        raise InputError(f"{name} is {shape}, and CUFSM's has {usual} columns. Correct it in CUFSM.")
    if len(table) > (most := MOST_NODES if name == "node" else MOST_ROWS):
        raise InputError(f"{name}: {len(table):,} rows are over the limit of {most:,}. Use a coarser model.")
    return table


def _refuse(name: str, rows: Any, problem: str) -> None:
    if np.any(rows):
        raise InputError(f"{name}, row {np.argmax(rows) + 1}: {problem}")


def _counted(name: str, numbers: Array, what: str, most: int, least: int = 1) -> NDArray[np.intp]:
    """Columns of CUFSM's numbers, counted from 0."""
    is_wrong = ~np.isin(numbers, np.arange(least, most + 1)).all(axis=1)
    _refuse(name, is_wrong, f"there is no such {what}. Give one from {least} to {most}.")
    return numbers.astype(np.intp) - 1


def _strips(node: Array, elem: Array) -> NDArray[np.intp]:
    # CUFSM goes by the row and not by the number, so either reading of such a file could be the wrong one.
    _refuse("node", node[:, 0] != np.arange(len(node)) + 1, "number the nodes 1, 2, 3 and so on, in order.")
    strips = _counted("elem", elem[:, 1:3], "node", len(node))
    _refuse("node", ~np.isin(np.arange(len(node)), strips), "it is in no element. Join it or remove it.")
    is_empty = (node[strips[:, 0], 1:3] == node[strips[:, 1], 1:3]).all(axis=1)
    _refuse("elem", is_empty, "it has no width. Merge its two nodes.")
    _refuse("elem", elem[:, 3] <= 0, "give it a positive thickness. For a hole, remove the element.")
    if node[:, 7].max() <= 0:
        raise InputError("node: no stress is a compression, so nothing buckles. Compression is positive.")
    return strips


def _materials(prop: Array, of_strips: Array) -> tuple[float, float, list[Elasticity]]:
    matches = of_strips[:, None] == prop[:, 0]
    _refuse("elem", matches.sum(axis=1) != 1, "its material must be in prop, once. Correct it.")
    _, across, along, nu_x, nu_y, shear = prop.T
    is_stable = (prop[:, [1, 2, 5]] > 0).all(axis=1) & (nu_x * nu_y < 1) & (nu_x**2 * along < across)
    _refuse("prop", matches.any(axis=0) & ~is_stable, "no material has these values. Check Ex, Ey, ν and G.")
    rows = matches.argmax(axis=1)
    E = along.item(rows[0])
    plate = 1 / (E * (1 - nu_x[rows] * nu_y[rows]))
    walls = [across[rows] * plate, along[rows] * plate, (nu_x * along)[rows] * plate, shear[rows] / E]
    return E, nu_x.item(rows[0]), [Elasticity(*wall) for wall in np.transpose(walls).tolist()]


def _fixed(node: Array) -> list[Restraint]:
    _refuse("node", ~np.isin(node[:, 3:7], (0, 1)).all(axis=1), "a freedom is 1 if free, and 0 if fixed.")
    return [
        Restraint((Term(at, CUFSM_FREEDOMS[way]),)) for at, way in np.argwhere(node[:, 3:7] == 0).tolist()
    ]


def _ties(table: Array, count: int) -> list[Restraint]:
    """Each row says that one freedom is a multiple of another."""
    _refuse("constraints", table[:, 5:].any(axis=1), "a constraint of three freedoms is not supported.")
    nodes = _counted("constraints", table[:, [0, 3]], "node", count).tolist()
    ways = _counted("constraints", table[:, [1, 4]], "freedom", 4).tolist()
    return [
        Restraint((Term(first, CUFSM_FREEDOMS[own]), Term(second, CUFSM_FREEDOMS[other], -factor)))
        for (first, second), (own, other), factor in zip(nodes, ways, table[:, 2].tolist(), strict=True)
    ]


def _springs(table: Array, nodes: Array) -> list[Restraint]:
    """The rows are: number, node, second node or 0, ku, kv, kw, kq, local, discrete, place."""
    if table.shape[1] == 4:
        return _older_springs(table, len(nodes))
    instead = "Give a foundation spring: the stiffness over the spacing."
    _refuse("springs", table[:, 8] != 0, f"a discrete spring is not supported. {instead}")
    _refuse("springs", (table[:, 3:7] < 0).any(axis=1), "give no negative stiffness.")
    firsts = _counted("springs", table[:, 1:2], "node", len(nodes))
    seconds = _counted("springs", table[:, 2:3], "node", len(nodes), least=0)
    found = []
    for row, pair in zip(table.tolist(), np.hstack([firsts, seconds]).tolist(), strict=True):
        chord = nodes[pair[1]] - nodes[pair[0]]
        angle = (
            math.atan2(chord[1], chord[0]) if row[7] and pair[1] >= 0 and math.hypot(*chord) > 1e-10 else 0
        )
        cos, sin = math.cos(angle), math.sin(angle)
        ways: list[dict[Freedom, float]] = [
            {"x": cos, "y": sin},
            {"z": 1},
            {"x": -sin, "y": cos},
            {"rotation": 1},
        ]
        for way, stiffness in zip(ways, row[3:7], strict=True):
            terms = [
                Term(at, freedom, sign * part)
                for at, sign in zip(pair, (1, -1), strict=True)
                for freedom, part in way.items()
                if part and at >= 0
            ]
            found += [Restraint(tuple(terms), stiffness)] * (stiffness > 0)
    return found


def _older_springs(table: Array, count: int) -> list[Restraint]:
    """Up to CUFSM 4.2 the rows are: node, freedom, stiffness, and 1 if that is for each unit of length."""
    for rows, problem in (
        (
            table[:, 3] == 0,
            "a total stiffness (kflag = 0) is not supported. Give it for each unit of length.",
        ),
        (
            table[:, 1] == 3,
            "CUFSM's versions differ on a spring along the member. Give it as kv in 4.3 or later.",
        ),
        (table[:, 2] < 0, "give no negative stiffness."),
    ):
        _refuse("springs", rows, problem)
    nodes, ways = (
        _counted("springs", table[:, :1], "node", count),
        _counted("springs", table[:, 1:2], "freedom", 4),
    )
    return [
        Restraint((Term(at.item(), CUFSM_FREEDOMS[way.item()]),), stiffness)
        for at, way, stiffness in zip(nodes, ways, table[:, 2].tolist(), strict=True)
        if stiffness
    ]


def _refuse_constrained_modes(choice: Any) -> None:
    fields = choice if isinstance(choice, dict) else {"other": choice}
    if chosen := [
        name for key, name in _MODE_CLASSES.items() if key in fields and _numbers(fields[key], "GBTcon").any()
    ]:
        raise InputError(
            f"GBTcon: the constrained finite strip method (cFSM) is on, for {' and '.join(chosen)} modes. "
            "That is not supported. Switch it off in CUFSM, and save the model again."
        )


def _ends_and_terms(found: dict[str, Any], lengths: list[float]) -> tuple[Ends, dict[float, list[int]]]:
    name, cells = found.get("BC", "S-S"), found.get("m_all", np.empty(0))
    if not isinstance(name, str):
        raise InputError("BC: give the ends as text, such as S-S or C-C.")
    ends = ends_named(name)
    if not isinstance(cells, np.ndarray) or (cells.size and cells.dtype != object):
        raise InputError("m_all: give a cell of terms for each length.")
    # CUFSM passes over a term of 0.
    terms: list[Any] = [sorted({*_numbers(cell, "m_all").ravel().tolist()} - {0}) for cell in cells.ravel()]
    if ends == "simple" and all(own == [1] for own in terms):
        return ends, {}
    if not lengths or len(terms) < len(lengths) or len(set(lengths)) < len(lengths):
        raise InputError("lengths and m_all: give each length of the member once, with its terms.")
    return ends, dict(zip(lengths, terms, strict=False))


def _stored(curve: Any) -> dict[float, float]:
    """A cell of [mode, (length, factor)] for each length; before CUFSM 4, [length, (length, factor), mode].

    It is only compared with, so what has neither form is passed over.
    """
    if not isinstance(curve, np.ndarray) or curve.size > 1000 * MOST_ROWS:
        return {}
    cells = curve.ravel() if curve.dtype == object else np.atleast_3d(curve).swapaxes(1, 2)
    firsts = [
        cell[0, :2].tolist()
        for cell in cells
        if isinstance(cell, np.ndarray) and cell.dtype == float and cell.ndim == 2 and cell[:1, 1:].size
    ]
    return dict(sorted((at, factor) for at, factor in firsts if 0 < at < _LARGEST and 0 < factor < _LARGEST))

"""Tested and predicted strengths, brought to one unit."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import combinations
from typing import NamedTuple

import numpy as np

from ..datasets.evaluation import Values
from ..datasets.table import Column
from ..datasets.units import (
    FORCE,
    FRACTION,
    MOMENT,
    NUMBER,
    TEMPERATURE,
    Unit,
    bracketed_ending,
    factor,
    known_unit,
)
from ..errors import InputError
from .database import Database, Quantity
from .specimens import Array

# The factors by which a strength is out when a unit has slipped, and the likely pair of units.
UNIT_SLIPS = {
    1e9: "N·mm and MN·m",
    1e6: "N·mm and kN·m, or N and MN",
    1e3: "N and kN, or mm and m",
    224.81: "lbf and kN",
    145.04: "psi and MPa",
    112.985: "N·m and kip-in",
    100: "a percentage and a fraction, or kN·cm and kN·m",
    25.4: "mm and inches",
    12: "inches and feet",
    10: "mm and cm",
    9.80665: "kN and tonnes",
    8.85075: "kip-in and kN·m",
    6.89476: "MPa and ksi",
    4.44822: "kN and kips",
}
_NEAR_A_FACTOR = 0.005
_MEND = (
    "If a unit is wrong, correct it in the header. State a formula's unit with --unit or --predicted-unit "
    "(in a study: unit)."
)


class Request(NamedTuple):
    """A column or a formula, and the unit that the user states for it."""

    key: str
    text: str
    unit: str | None = None
    unit_key: str = ""


@dataclass(frozen=True, kw_only=True)
class _Strength(Quantity):
    unit: Unit | None
    row_factors: Array | None = None

    def scaled(self, by: float | Array) -> "_Strength":
        with np.errstate(over="ignore"):
            return replace(self, found=Values(self.values * by, self.found.faults))


def read_strengths(database: Database, requests: list[Request]) -> tuple[dict[str, Quantity], Unit | None]:
    """Each request by its key, and their unit: that of the first one to have any."""
    strengths: dict[str, _Strength] = {}
    first: _Strength | None = None
    for request in requests:
        strengths[request.key] = found = _read(database, request, first and first.unit)
        first = first or (found if found.unit else None)
    if not first or not first.unit:
        return dict(strengths), None
    mixed = next((found for found in strengths.values() if found.row_factors is not None), None)
    converted: dict[str, Quantity] = {}
    for key, found in strengths.items():
        found = found if found.unit else _with_shared_unit(database, found, first.unit, mixed)
        with database.origin.at(key):
            converted[key] = _in_unit(database, found, first)
    return converted, first.unit


def _read(database: Database, request: Request, target: Unit | None) -> _Strength:
    stated = known_unit(request.unit) if request.unit else None
    formula = database.formula(request.key, request.text)
    column = database.scope.plain_column(formula)
    if column and stated:
        with database.origin.at(request.unit_key):
            database.columns.state_unit(column, stated)
    found = _Strength(formula=formula, found=database.quantity(request.key, request.text).found, unit=stated)
    if column:
        numbers = database.columns.numbers(column)
        return replace(found, unit=numbers.unit, row_factors=numbers.row_factors)
    if not stated and (derived := _with_derived_unit(database, found, target)):
        return derived
    warn_of_mixed_units(database, found, stated or target)
    return found


def _source_units(database: Database, quantity: Quantity) -> dict[Column, Unit | None]:
    read = database.columns.read
    return {
        column: read[column].unit for column in database.scope.sources(quantity.formula) if column in read
    }


def _with_derived_unit(database: Database, found: _Strength, target: Unit | None) -> _Strength | None:
    """A formula such as 0.9 * Mn or dsm_local(Pne, Pcrl) has the unit of the strengths in it.

    The test is that it doubles when they do. One that holds a factor such as 1000 converts by itself.
    """
    units, constants = _source_units(database, found), database.scope.constants(found.formula)
    kinds = {unit and unit.kind for unit in units.values()}
    if target and target.kind and target.kind in kinds:
        base = target
    elif kinds in ({FORCE}, {MOMENT}) and not _holds_a_factor(constants, UNIT_SLIPS):
        base = next(unit for unit in units.values() if unit)
    else:
        return None
    factors = {
        column: factor(unit, base) for column, unit in units.items() if unit and unit.kind == base.kind
    }
    changed = {column: by for column, by in factors.items() if by != 1}
    if (
        base.kind == TEMPERATURE
        or (base is target and not changed)
        or _holds_a_factor(constants, changed.values())
    ):
        return None
    converted = database.evaluator.numbers(found.formula, factors)
    doubled = database.evaluator.numbers(found.formula, {column: 2 * by for column, by in factors.items()})
    rows = converted.defined & doubled.defined
    if not rows.any() or not np.allclose(doubled.values[rows] / 2, converted.values[rows], rtol=1e-9, atol=0):
        return None
    for column in changed:
        database.columns.guess(
            f"In {found.formula.text}, {column.name} was converted from {units[column]} to {base}."
        )
    return replace(found, found=converted, unit=base)


def warn_of_mixed_units(database: Database, quantity: Quantity, result: Unit | None = None) -> None:
    """Any other formula takes its columns as they stand, which is right only if it converts them."""
    named = [
        (column.name, unit)
        for column, unit in _source_units(database, quantity).items()
        if unit and unit.kind
    ]
    constants, text = database.scope.constants(quantity.formula), quantity.formula.text
    for (name, unit), (other_name, other) in combinations([*named, ("its result", result)], 2):
        if not unit or not other or unit.kind != other.kind or (by := factor(unit, other)) == 1:
            continue
        mix = (
            f"In {text}, {name} is in {unit} and {other_name} in {other}. The columns were taken as they "
            "stand"
        )
        if _holds_a_factor(constants, [by]):
            database.columns.guess(f"{mix}, since the formula holds the factor between those units.")
        else:
            database.columns.warn(f"{mix}: check that the formula converts them.")
        return


def _holds_a_factor(constants: Iterable[float], factors: Iterable[float]) -> bool:
    sizes = [abs(math.log(by)) for by in factors if by > 0]
    return any(
        abs(abs(math.log(value)) - size) < _NEAR_A_FACTOR for value in constants if value for size in sizes
    )


def _with_shared_unit(database: Database, found: _Strength, unit: Unit, mixed: _Strength | None) -> _Strength:
    """A strength with no unit has the others': row by row, if one column of units serves all."""
    text = found.formula.text
    if mixed and mixed.row_factors is not None:
        by_row = found.scaled(mixed.row_factors)
        if _scatter(by_row.values, mixed.values) < _scatter(found.values, mixed.values):
            database.columns.guess(
                f"{text} states no unit, and was taken to be in that of {mixed.formula.text} in each row."
            )
            return replace(by_row, unit=mixed.unit)
    column = database.scope.plain_column(found.formula)
    if column and (ending := bracketed_ending(column.name)):
        database.columns.warn(
            f"'{ending}' is not a unit that betaphi knows, so {column.name} was taken to be in {unit}."
        )
    else:
        database.columns.guess(f"{text} states no unit, and was taken to be in {unit}.")
    return replace(found, unit=unit)


def _scatter(values: Array, others: Array) -> float:
    rows = (values > 0) & (others > 0) & np.isfinite(values) & np.isfinite(others)
    return float(np.std(np.log(values[rows]) - np.log(others[rows]))) if rows.any() else 0.0


def _in_unit(database: Database, found: _Strength, first: _Strength) -> _Strength:
    own, unit = found.unit, first.unit
    if not own or not unit or own == unit:
        return found
    if not own.kind or own.kind != unit.kind or own.kind == TEMPERATURE:
        kinds = [side.kind or "no unit that betaphi knows" for side in (own, unit)]
        raise InputError(
            f"{database.table.place}, line {database.table.header_line}: '{found.formula.text}' is in {own} "
            f"and the strengths are in {unit}, as '{first.formula.text}' is. The one is {kinds[0]} and the "
            f"other {kinds[1]}, so they cannot be compared. {_MEND}"
        )
    if (by := factor(own, unit)) != 1:
        database.columns.guess(
            f"{found.formula.text} was converted from {own} to {unit}, by a factor of {by:.6g}."
        )
    return found.scaled(by)


def read_ratio(database: Database, key: str, text: str) -> Quantity:
    """Tested over predicted, as the database gives it."""
    found = _read(database, Request(key, text), None)
    column = database.scope.plain_column(found.formula)
    # A heading such as 'Strength (kN)' can run on over the column of ratios beside the strengths.
    if not column or not found.unit or not found.unit.kind or found.unit == column.group_unit:
        return found
    if found.unit.kind != NUMBER:
        raise database.origin.error(
            key,
            f"'{column.name}' is in {found.unit}, and a ratio has no unit. Name the column of "
            "tested/predicted.",
        )
    if found.unit != FRACTION:
        database.columns.guess(f"{column.name} is in {found.unit}, and was divided by 100.")
    return found.scaled(factor(found.unit, FRACTION))

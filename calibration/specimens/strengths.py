"""Tested and predicted strengths, brought to one unit."""

from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

import numpy as np

from ...datasets.columns.column_units import how_to_choose
from ...datasets.columns.slips import scatter
from ...datasets.formulas.evaluation import Values
from ...datasets.formulas.quantities import STATE_THE_UNIT, Quantity
from ...datasets.formulas.units_by_row import columns_read, units_taken
from ...datasets.units import (
    FRACTION,
    NUMBER,
    TEMPERATURE,
    Unit,
    bracketed_ending,
    factor,
    known_unit,
    meanings,
    same_unit,
    why_unknown,
)
from ...errors import InputError
from ...inputs.arrays import CREDIBLE_RATIO, CREDIBLE_SIZE, Array, Mask
from ...inputs.database import MUST_BE_POSITIVE, Database

TESTED, PUBLISHED = "database.tested", "published_predictions.columns"


class Request(NamedTuple):
    """A column or a formula, and the unit that the user states for it."""

    key: str
    text: str
    unit: str | None = None
    unit_key: str = ""


def read_strengths(
    database: Database, requests: list[Request], asked: Unit | None = None
) -> tuple[dict[str, Quantity], Unit | None]:
    """Each request by its key, and their unit: the one asked for, or that of the first one to have any."""
    strengths: dict[str, Quantity] = {}
    unit, origin, leader = asked, "database.unit", None
    for request in requests:
        strengths[request.key] = found = _read(database, request, unit)
        if request.key == TESTED:
            database.need(found.found)
        if found.unit and not unit:
            unit, origin, leader = found.unit, f"'{found.formula.text}'", found
    if not unit:
        return strengths, None
    _refuse_unlike_guesses(database, [*strengths.values()])
    mixed = next((found for found in strengths.values() if found.row_factors is not None), None)
    for key, found in strengths.items():
        found = found if found.unit else _with_shared_unit(database, found, unit, mixed, leader)
        with database.origin.at(key):
            strengths[key] = _in_unit(database, found, unit, origin, leader)
    return strengths, unit


def _read(database: Database, request: Request, wanted: Unit | None) -> Quantity:
    stated = known_unit(request.unit) if request.unit else None
    if stated and (column := database.scope.plain_column(database.formula(request.key, request.text))):
        with database.origin.at(request.unit_key):
            database.columns.state_unit(column, stated)
    return database.quantity(request.key, request.text, wanted=wanted, stated=stated)


def _refuse_unlike_guesses(database: Database, strengths: list[Quantity]) -> None:
    """A file that states no unit for two strengths does not have one in kN and the other in kip."""
    columns = [database.scope.plain_column(one.formula) for one in strengths]
    read = [(one, database.columns.read[one]) for one in columns if one in database.columns.read]
    guessed = [
        (column, own.unit, own.unstated) for column, own in read if own.unit and own.unstated is not None
    ]
    for (first, unit, rows), (second, other, too) in combinations(guessed, 2):
        if not same_unit(unit, other) and (both := rows & too & database.row_record.remaining).any():
            raise InputError(
                f"{first.name} and {second.name} have no unit here, and elsewhere one is in {unit} and the "
                f"other in {other}. Add their units to this file's header.",
                lines=database.table.lines[both],
            )


def _scaled(quantity: Quantity, by: float | Array) -> Quantity:
    with np.errstate(over="ignore"):
        return replace(quantity, found=Values(quantity.values * by, quantity.found.faults))


def warn_of_an_unchosen_unit(database: Database, text: str, strength: Quantity) -> bool:
    """For a value that states no unit and takes a strength's, if that was just the commonest in its rows."""
    unit, read = strength.unit, columns_read(database.scope, strength.formula)[0]
    unchosen = {column: one for column, one in read.items() if one.other_choices and one.unit == unit}
    if unchosen:
        database.warn(units_taken(unchosen, f"{text} states no unit, so it has that of the strengths: "))
    return bool(unchosen)


def _with_shared_unit(
    database: Database, found: Quantity, unit: Unit, mixed: Quantity | None, leader: Quantity | None
) -> Quantity:
    """A strength with no unit has the others': row by row, if one column of units serves all."""
    text, used = found.formula.text, database.columns.used
    if mixed and mixed.row_factors is not None and np.ptp(mixed.row_factors[used]):
        by_row = _scaled(found, mixed.row_factors)
        own, common = (scatter(one.values[used], mixed.values[used]) for one in (by_row, found))
        if own < common:
            database.warn(
                f"{text} states no unit, and was taken to be in that of {mixed.formula.text} in each row.",
                advice="If it is in one unit throughout, give that with {models.unit}.",
                # Tonnes and long tons differ by less than tests scatter.
                kind="note" if own < common / 2 else "warning",
            )
            return replace(by_row, unit=mixed.unit)
    if leader and warn_of_an_unchosen_unit(database, text, leader):
        return replace(found, unit=unit)
    for column, typed in columns_read(database.scope, found.formula)[1].items():
        if others := [one for one in typed.row_units if one.kind == unit.kind and not same_unit(one, unit)]:
            database.warn(
                f"{text} was taken to be in {unit}, and it takes {column.name} as typed, in {others[0]}. "
                "Check that it converts that.",
                advice=STATE_THE_UNIT,
            )
    column = database.scope.plain_column(found.formula)
    if column and (ending := bracketed_ending(column.name)):
        database.warn(
            f"'{ending}' is not a unit that betaphi knows, so {column.name} was taken to be in {unit}."
        )
    else:
        database.warn(f"{text} states no unit, and was taken to be in {unit}.", kind="note")
    return replace(found, unit=unit)


def _in_unit(
    database: Database, found: Quantity, unit: Unit, origin: str, leader: Quantity | None
) -> Quantity:
    own = found.unit
    if not own or own == unit:
        return found
    for side in (found, leader):
        column = side and database.scope.plain_column(side.formula)
        if side and side.unit and column and (tons := meanings(side.unit)):
            raise InputError(
                f"{column.name} is in '{side.unit}', {why_unknown(side.unit)}, so "
                f"{own} cannot be converted to {unit}.",
                advice=f"Say which it is, as {how_to_choose(column, tons[1])}.",
                file=database.table.place,
            )
    if not own.kind or own.kind != unit.kind or own.kind == TEMPERATURE:
        kinds = [side.kind or "no unit that betaphi knows" for side in (own, unit)]
        raise InputError(
            database.table.in_header(
                f"'{found.formula.text}' is in {own} "
                f"and the strengths are in {unit}, as {origin} is. The one is {kinds[0]} and the "
                f"other {kinds[1]}, so they cannot be compared. If a unit is wrong, correct it in "
                "the header.",
                STATE_THE_UNIT,
            )
        )
    if (by := factor(own, unit)) != 1:
        database.warn(
            f"{found.formula.text} was converted from {own} to {unit}, by a factor of {by:.6g}.", kind="note"
        )
    return _scaled(found, by)


def read_ratio(database: Database, key: str, text: str) -> Quantity:
    """Tested over predicted, as the database gives it."""
    found = database.quantity(key, text)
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
        database.warn(f"{column.name} is in {found.unit}, and was divided by 100.", kind="note")
    return _scaled(found, factor(found.unit, FRACTION))


def keep_usable(
    database: Database,
    quantity: Quantity,
    *,
    beside: Array | float | None = None,
    must_be_positive: bool = False,
) -> None:
    """Leave out the rows in which it has no value, or none that is positive and in proportion to `beside`."""

    def leave_out(rows: Mask, fault: str) -> None:
        database.leave_out(rows, lambda row: f"{database.describe(quantity, row)}, which is {fault}")

    database.need(quantity.found)
    values = quantity.values
    if must_be_positive:
        database.require(values > 0, quantity, MUST_BE_POSITIVE)
        return
    leave_out(values <= 0, "not positive")
    leave_out((values > CREDIBLE_SIZE) | (values < 1 / CREDIBLE_SIZE), "out of all proportion")
    if beside is not None:
        with np.errstate(all="ignore"):
            ratios = values / beside
        leave_out((ratios > CREDIBLE_RATIO) | (ratios < 1 / CREDIBLE_RATIO), "out of all proportion")

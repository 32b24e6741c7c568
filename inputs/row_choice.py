"""Choosing a table's rows: by the study's exclusions and its filter, and then by the values that they have.

Only the rows that are in may decide a unit, or cause a warning or an error. But a unit can decide which rows
are in. So the table is read again, until its columns were read for just the rows that stay.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import TypeVar

import numpy as np

from ..datasets.formulas.evaluation import Values
from ..datasets.formulas.units_by_row import may_be
from ..datasets.table import Table
from ..errors import InputError, suggest
from ..errors.messages import list_lines, place_of
from ..errors.origin import Origin
from .arrays import Mask
from .database import Database, ReadAgainError
from .database_keys import DatabaseKeys, Exclude

_Found = TypeVar("_Found")
# The rows and the units need not come to rest.
_MOST_READINGS = 4


def choose_rows(
    keys: DatabaseKeys,
    table: Table,
    origin: Origin,
    read: Callable[[Database], _Found],
    *,
    named: Mapping[str, str] | None = None,
    ratios: Mapping[str, str] | None = None,
    exclusions: Sequence[Exclude] = (),
) -> tuple[Database, _Found]:
    """The database with its rows fixed, and what `read` gave. That takes out the rows which lack a value."""
    opened = partial(Database, keys, table, origin, named=named, ratios=ratios, spelt={})
    deciding = candidates = _candidates(opened(), keys.where, exclusions)
    used, readings_left = None, _MOST_READINGS
    while True:
        database, readings_left = opened(), readings_left - 1
        _apply_conditions(database, keys.where, exclusions, deciding, used)
        if readings_left:
            database.is_stale = partial(_is_stale, candidates=candidates, deciding=deciding)
        try:
            found = read(database)
            database.fix_rows(fewest=0)
            return database, found
        except (ReadAgainError, InputError):
            # An error too may come from a unit that rows which are out have decided.
            if not database.is_stale(database):
                raise
        earlier, rows = deciding, database.row_record
        deciding, used = candidates & ~rows.unusable, rows.last_remaining
        # If the rows keep changing, those of both readings count, so that no mix goes unreported.
        if readings_left == 1:
            deciding, used = deciding | earlier, used | database.columns.used


def _is_stale(database: Database, *, candidates: Mask, deciding: Mask) -> bool:
    rows = database.row_record
    as_read = np.array_equal(rows.last_remaining, database.columns.used)
    return not (as_read and np.array_equal(candidates & ~rows.unusable, deciding))


def _candidates(database: Database, where: str | None, exclusions: Sequence[Exclude]) -> Mask:
    """These decide the unit in which a condition sees a column: `series == 'B' and fc > 5` is in B's."""

    def may_give(key: str, text: str | None, outcome: bool) -> Mask | bool:
        if not text:
            return outcome
        formula = database.formula(key, text)
        with database.origin.at(key):
            return may_be(database.evaluator, formula, outcome)

    rows = database.kept
    for number, one in enumerate(exclusions, start=1):
        elsewhere = ~_named_rows(database, f"exclude[{number}]", one)
        rows = rows & (elsewhere | may_give(f"exclude[{number}].where", one.where, False))
    return rows & may_give("database.where", where, True)


def _apply_conditions(
    database: Database, where: str | None, exclusions: Sequence[Exclude], deciding: Mask, used: Mask | None
) -> None:
    """Conditions see the columns as `deciding` rows have them, and all else as `used` rows do."""
    database.columns.use(deciding)
    applied = [_exclude(database, f"exclude[{n}]", one) for n, one in enumerate(exclusions, start=1)]
    if where:
        _filter(database, where)
    _require_partners(database, database.row_record.remaining)
    _warn_of_unstated_units(database)
    used = database.row_record.remaining if used is None else used
    database.columns.use(used)
    database.quiet_columns.use(used)
    database.evaluator.on_offer = used
    for one, (condition, rows) in zip(exclusions, applied, strict=True):
        if condition:
            database.warn_of_undecided(condition, rows & used, f"kept, since the exclusion where {one.where}")
    for column in database.result_columns:
        database.columns.warn_of_merged_results(column)


def _exclude(database: Database, key: str, exclusion: Exclude) -> tuple[Values | None, Mask]:
    """Gives its condition, and the rows on which that was tried."""
    condition = None
    rows = tried = _named_rows(database, key, exclusion)
    if exclusion.where:
        condition = database.condition(f"{key}.where", exclusion.where)
        database.hold(condition, tried)
        rows = tried & condition.defined & condition.values
        if not rows.any():
            database.warn(f"The exclusion where {exclusion.where} matches no row.")
    database.row_record.exclude(rows, exclusion.reason)
    return condition, tried


def _named_rows(database: Database, key: str, exclusion: Exclude) -> Mask:
    """Those in the exclusion's file and sheet, and on its lines; all, if it names none of these."""
    whole, origin, file = database.table, database.origin, exclusion.file
    if not (exclusion.lines or file or exclusion.sheet):
        return np.ones(len(whole), dtype=bool)
    pieces = [(one.file, one.place, one.table, one.at) for one in whole.pieces if not one.is_joined]
    pieces = pieces or [(whole.path.name, whole.path.name, whole, np.arange(len(whole)))]
    named = [
        (place, table, at)
        for name, place, table, at in pieces
        if (not file or Path(file) == Path(name) or origin.beside(file) == table.path)
        and exclusion.sheet in (None, table.sheet)
    ]
    if not named:
        asked = place_of(file or whole.path.name, exclusion.sheet)
        choices = suggest(asked, (one[1] for one in pieces), separator="; ")
        raise origin.error(f"{key}.{'file' if file else 'sheet'}", f"the database has no {asked}. {choices}")
    rows = np.zeros(len(whole), dtype=bool)
    if not exclusion.lines:
        rows[np.concatenate([at for _, _, at in named])] = True
        return rows
    (place, table, at), *others = named
    if others:
        which = "file" if any(other.path != table.path for _, other, _ in others) else "sheet"
        example = table.sheet if which == "sheet" else next(one[0] for one in pieces if one[2] is table)
        raise origin.error(
            f"{key}.lines",
            f'each {which} has lines of its own. Say which is meant, as {which} = "{example}".',
        )
    lines = table.lines.astype(np.intp)
    if unknown := sorted(
        set(exclusion.lines) - {*lines.tolist(), *(int(row.line) for row in table.left_out)}
    ):
        raise origin.error(
            f"{key}.lines",
            f"{place} has no specimen on {list_lines(unknown)}. Its specimens are on lines "
            f"{lines[0]} to {lines[-1]}.",
        )
    rows[at] = np.isin(lines, exclusion.lines)
    return rows


def _require_partners(database: Database, rows: Mask) -> None:
    for unmatched, refusal in database.table.unmatched:
        if needed := np.flatnonzero(unmatched & rows).tolist():
            raise InputError(refusal(needed))


def _warn_of_unstated_units(database: Database) -> None:
    """The rows that stay are warned of as they are read. A whole file can leave by a unit that it lacks."""
    for column, found in database.columns.read.items():
        if found.unstated is not None and (rows := found.unstated & ~database.row_record.remaining).any():
            text = f"{column.name} has no unit, and a condition took it to be in {found.unit}."
            database.warn(
                database.table.about(rows, text, advice="These rows are out. Add the unit to the header.")
            )


def _filter(database: Database, where: str) -> None:
    found, rows = database.condition("database.where", where), database.row_record
    _require_partners(database, rows.remaining & found.lacking)
    database.leave_out(
        found.lacking, lambda row: f"{database.evaluator.reason(found, row)}, so the filter cannot be decided"
    )
    database.hold(found)
    rows.filter_out(found.defined & ~found.values)
    if not rows.remaining.any():
        doubts = "".join(f" {warning}" for warning in database.columns.warnings)
        undecided = f" Line {rows.faulty[0].line}: {rows.faulty[0].reason}." if rows.faulty else ""
        raise database.origin.error(
            "database.where",
            f"no row of {database.table.place} meets {where}. Widen the condition.{doubts}{undecided}",
        )

"""Two databases paired on some columns: the ratios of their strengths, and the share that is weaker."""

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import ClassVar

import numpy as np
import pandas as pd

from ..datasets.columns.slips import is_far_from_one
from ..datasets.formulas.quantities import Quantity
from ..datasets.formulas.units_by_row import columns_read
from ..datasets.names import label_key
from ..datasets.reading.read import FRAME_NAME, Reading, data_table
from ..datasets.units import TEMPERATURE, convert, factor, same_unit
from ..errors import InputError
from ..errors.messages import Message, first_few, list_lines, result_keys
from ..errors.origin import Origin
from ..inputs.arguments import listed
from ..inputs.arrays import CREDIBLE_SIZE, Array
from ..inputs.database import Database
from ..inputs.database_keys import DatabaseKeys
from ..inputs.row_choice import choose_rows
from ..inputs.validation import validate
from ..inputs.values import WHOLE_DATABASE
from ..reliability.statistics import mean_and_cov
from ..result_base.display import Shown
from ..result_base.record import Exclusion, Messages, Record

Data = str | os.PathLike[str] | pd.DataFrame
Key = tuple[str, ...]

_TWO_NAMES = re.compile(r"(.+?)(?<![=<>!])=(?!=)(.+)", re.DOTALL)
_EQUAL = 1e-9
# The argument that stands for each key.
_OF_THE_DATA = {"database.tested": "value", "database.where": "where", "database.sheet": "sheet"}
_OF_THE_REFERENCES = {key: f"reference_{name}" for key, name in _OF_THE_DATA.items()}


class Pair(Record):
    line: int
    reference_lines: list[int]
    labels: dict[str, str]
    value: float
    reference: float
    ratio: float


class PairedGroup(Record):
    """Of the ratio to the reference. A group of one has no COV."""

    group: str
    n: int
    mean: float
    cov: float | None
    min: float
    max: float
    weaker: int
    equal: int
    stronger: int
    share_weaker: float


class PairedSide(Record):
    """`unpaired` are the lines that have no partner."""

    file: str
    value: str
    where: str | None
    filtered: int
    excluded: list[Exclusion]
    unpaired: list[int]


class Pairing(Shown, Record):
    """The last group is the whole database. Both strengths are in `unit`."""

    MAIN_TABLE: ClassVar[str] = "groups"

    data: PairedSide
    reference: PairedSide
    on: list[str]
    by: list[str]
    unit: str | None
    groups: list[PairedGroup]
    pairs: list[Pair]
    warnings: Messages
    guesses: Messages


@dataclass(frozen=True)
class _Side:
    database: Database
    strength: Quantity
    file: str
    where: str | None

    @property
    def columns(self) -> list[str]:
        """Those on which the strength rests."""
        return [column.name for column in self.database.scope.sources(self.strength.formula)]

    def record(self, unpaired: list[int]) -> PairedSide:
        return PairedSide(
            file=self.file,
            value=self.strength.formula.text,
            where=self.where,
            filtered=self.database.row_record.filtered,
            excluded=self.database.excluded,
            unpaired=self.database.table.lines[unpaired].tolist(),
        )


def pair(
    data: Data,
    reference: Data | None = None,
    *,
    value: str,
    on: str | Sequence[str],
    reference_value: str | None = None,
    where: str | None = None,
    reference_where: str | None = None,
    by: str | Sequence[str] = (),
    average: bool = False,
    sheet: str | None = None,
    reference_sheet: str | None = None,
    column_units: Mapping[str, str] | None = None,
) -> Pairing:
    """Set each row's strength against that of the reference row that agrees in every column of `on`.

    Without `reference`, both come from one table. 'T = T_C' in `on` pairs columns of different names.
    Many rows may share a reference; several references for one row are an error, unless they are averaged.
    """
    if not listed(on) or not value:
        raise InputError(
            advice="Give the strength with {value}, and with {on} each column in which a pair must agree."
        )
    one_table = reference is None and reference_sheet in (None, sheet)
    if one_table and not (reference_where or reference_value):
        raise InputError(
            "There is nothing to compare with.",
            advice="Give a second file, {reference_where} or {reference_value}.",
        )
    names = [
        (found[1].strip(), found[2].strip()) if (found := _TWO_NAMES.fullmatch(text)) else (text, text)
        for text in listed(on)
    ]
    own, other = ([*both] for both in zip(*names, strict=True))
    other_data, units = data if reference is None else reference, column_units or {}
    own_keys = _settings(data, value, where)
    other_keys = _settings(other_data, reference_value or value, reference_where)
    databases = (
        _database(data, own_keys, own + listed(by), sheet, _OF_THE_DATA, units),
        _database(
            other_data, other_keys, other, sheet if one_table else reference_sheet, _OF_THE_REFERENCES, units
        ),
    )
    with Origin().at("column_units"):
        for name in units:
            if not databases[1].table.answers(name):
                databases[0].table.column(name)
    # A mistyped name is reported for the data before the references.
    for text in own:
        databases[0].formula("on", text)
    second = _side(databases[1], other)
    first = _side(databases[0], own, second if one_table and reference_where else None)
    references, unit = _in_one_unit(first, second)
    keys, reference_keys = _keys(first.database, second.database, names)
    partners: dict[Key, list[int]] = {}
    for row in second.database.rows.tolist():
        partners.setdefault(reference_keys[row], []).append(row)

    labels = {text: _labels(first.database, "on" if text in own else "by", text) for text in own + listed(by)}
    pairs, rows = [], first.database.rows.tolist()
    for row in (row for row in rows if keys[row] in partners):
        found = partners[keys[row]]
        if len(found) > 1 and not average:
            raise _ambiguity(second, found)
        strength, mean = float(first.strength.values[row]), references[found].mean()
        pairs.append(
            Pair(
                line=int(first.database.table.lines[row]),
                reference_lines=second.database.table.lines[found].tolist(),
                labels={text: values[row] for text, values in labels.items()},
                value=strength,
                reference=mean,
                ratio=strength / mean,
            )
        )
    if not pairs:
        raise _no_pair(first, second, keys, reference_keys)
    wanted = {keys[row] for row in rows}
    sides = (
        first.record([row for row in rows if keys[row] not in partners]),
        second.record([row for key, found in partners.items() if key not in wanted for row in found]),
    )
    messages = [
        database.origin.message("", one)
        for database in (first.database, second.database)
        for one in database.messages
    ]
    return Pairing(
        data=sides[0],
        reference=sides[1],
        on=own,
        by=listed(by),
        unit=unit,
        groups=_groups(pairs, listed(by)),
        pairs=pairs,
        **result_keys(messages + _warnings(sides, pairs)),
    )


def _settings(data: Data, value: str, where: str | None) -> DatabaseKeys:
    file = FRAME_NAME if isinstance(data, pd.DataFrame) else os.fspath(data)
    return DatabaseKeys(file=file, tested=value, where=where or None)


def _database(
    data: Data,
    keys: DatabaseKeys,
    texts: list[str],
    sheet: str | None,
    arguments: Mapping[str, str],
    units: Mapping[str, str],
) -> Database:
    def argument_of(key: str) -> str:
        return arguments.get(key) or re.sub(r"^(database\.)?units\.", "column_units.", key)

    origin, expressions = Origin(argument_of=argument_of), [*filter(None, (keys.tested, *texts, keys.where))]
    with origin.at(""):
        table = data_table(data, Reading(sheet=sheet, expressions=expressions))
    own = {name: unit for name, unit in units.items() if table.answers(name)}
    keys = validate(DatabaseKeys, keys.model_dump(exclude_unset=True) | {"units": own}, origin)
    return Database(keys, table, origin)


def _side(whole: Database, on: list[str], references: _Side | None = None) -> _Side:
    """With the rows that have a strength and a key, and are not among the `references` in the same table."""

    keys = whole.keys

    def read(database: Database) -> _Side:
        strength = database.quantity("database.tested", keys.tested or "")
        side = _Side(database, strength, database.name, keys.where)
        database.need(strength.found)
        incredible = (strength.values <= 1 / CREDIBLE_SIZE) | (strength.values >= CREDIBLE_SIZE)
        database.leave_out(
            incredible, lambda row: f"{database.describe(strength, row)}, which is no strength"
        )
        if references and references.columns == side.columns:
            _keep_apart(database, references.database, stated=bool(keys.where))
        for text in on:
            found = database.labels("on", text)
            empty = found.lacking | (found.values == "")
            database.leave_out(empty, lambda row, text=text: f"{text} has no value to pair on")
            database.hold(found)
        return side

    return choose_rows(keys, whole.table, whole.origin, read)[1]


def _keep_apart(first: Database, second: Database, *, stated: bool) -> None:
    """A row set against itself would count as equal, and water down the share that is weaker."""
    if (both := first.kept & second.kept).any() and stated:
        first.columns.guess(
            f"The rows that are references are not compared: {list_lines(first.table.lines[both])}."
        )
    first.row_record.filter_out(second.kept)


def _on_the_same_inputs(first: _Side, second: _Side) -> Array:
    """The references by a formula that has no unit, with its columns in the units that the data have."""
    database, formula, scales = second.database, second.strength.formula, {}
    own, other = (columns_read(side.database.scope, side.strength.formula)[0] for side in (first, second))
    for ours, (column, theirs) in zip(own.values(), other.items(), strict=False):
        unit, source = ours.unit, theirs.unit
        if not unit or not source or same_unit(unit, source):
            continue
        if len(own) == len(other) and unit.kind == source.kind and unit.kind not in (None, TEMPERATURE):
            scales[column] = factor(source, unit)
            database.columns.guess(f"The references' {column.name} was converted from {source} to {unit}.")
        else:
            database.columns.warn(
                f"In {formula.text}, the references have {column.name} in {source}, and the data in {unit}. "
                "Both were taken as they stand."
            )
    if not scales:
        return second.strength.values
    converted = replace(second.strength, found=database.evaluator.numbers(formula, scales))
    database.require(converted.values > 0, converted, "in the units of the data. Check the formula's units.")
    return converted.values


def _in_one_unit(first: _Side, second: _Side) -> tuple[Array, str | None]:
    """The references in the unit of the data."""
    unit, own, values = first.strength.unit, second.strength.unit, second.strength.values
    if unit and own and not same_unit(unit, own):
        if not unit.kind or unit.kind != own.kind:
            raise InputError(
                f"{first.strength.formula.text} is in {unit} and {second.strength.formula.text} in {own}, "
                "so they cannot be compared. Name other columns, or correct a header."
            )
        first.database.columns.guess(f"The references were converted from {own} to {unit}.")
        values = convert(values, own, unit)
    elif bool(unit) != bool(own):
        first.database.columns.guess(f"One strength states no unit, and was taken to be in {unit or own}.")
    elif not unit and first.strength.formula.text == second.strength.formula.text:
        values = _on_the_same_inputs(first, second)
    return values, str(unit or own) if unit or own else None


def _labels(database: Database, key: str, text: str) -> list[str]:
    found = database.labels(key, text)
    return np.where(found.defined, found.values, "").tolist()


def _keys(first: Database, second: Database, names: list[tuple[str, str]]) -> tuple[list[Key], list[Key]]:
    """For every row of each table."""
    sides: tuple[list[list[str]], list[list[str]]] = ([], [])
    for texts in names:
        both = list(zip((first, second), texts, strict=True))
        numeric = all(database.evaluator.is_numeric(database.formula("on", text)) for database, text in both)
        unit = first.quantity("on", texts[0]).unit if numeric else None
        for parts, (database, text) in zip(sides, both, strict=True):
            labels = _labels(database, "on", text)
            words = [label_key(label) for label in labels]
            if numeric:
                found = database.quantity("on", text)
                database.hold(found.found)
                alike = unit and found.unit and unit.kind and unit.kind == found.unit.kind
                values = (
                    convert(found.values, found.unit, unit) if alike and unit and found.unit else found.values
                )
                words = [
                    f"{round(one, 9) + 0:.9g}" if np.isfinite(one) else word
                    for one, word in zip(values, words, strict=True)
                ]
            parts.append(words)
    return list(zip(*sides[0], strict=True)), list(zip(*sides[1], strict=True))


def _ambiguity(side: _Side, rows: list[int]) -> InputError:
    database = side.database
    differing = [
        column.name
        for column in database.table.columns
        if column.name not in side.columns and len(set(column.cells[rows])) > 1
    ]
    hint = f" They differ in {first_few(differing)}." if differing else ""
    return InputError(
        f"these references agree in every column on which they are paired.{hint}",
        advice="Add columns to {on}, choose with {reference_where}, or give {average=True} if they are "
        "repeats.",
        file=database.table.place,
        lines=database.table.lines[rows],
    )


def _no_pair(first: _Side, second: _Side, keys: list[Key], reference_keys: list[Key]) -> InputError:
    for database in (first.database, second.database):
        if not len(database.rows):
            reasons = "".join(f" Line {row.line}: {row.reason}." for row in database.excluded[:1])
            return InputError(
                f"no row is left to pair.{reasons} Correct or add rows.", file=database.table.place
            )
    seen = [
        f"({', '.join(own[side.database.rows[0]])})"
        for side, own in ((first, keys), (second, reference_keys))
    ]
    return InputError(
        f"no row of {first.file} has a partner in {second.file}. The one starts with {seen[0]}, and "
        f"the other with {seen[1]}. Pair only on columns in which the two agree.",
        setting="on",
    )


def _warnings(sides: tuple[PairedSide, PairedSide], pairs: list[Pair]) -> list[Message]:
    found = [
        Message(
            f"{what} no partner, so not in the statistics ({len(side.unpaired)} in all).",
            file=Path(side.file).name,
            lines=side.unpaired,
        )
        for side, what in zip(sides, ("rows with", "references with"), strict=True)
        if side.unpaired
    ]
    if is_far_from_one(median := float(np.median([one.ratio for one in pairs]))):
        found.append(
            Message(
                f"The median ratio is {median:.4g}, which is far from 1. Check the units of both strengths."
            )
        )
    return found


def _groups(pairs: list[Pair], by: list[str]) -> list[PairedGroup]:
    ratios: dict[str, list[float]] = {}
    for one in pairs if by else ():
        name = ", ".join(one.labels[text] or "(none)" for text in by)
        ratios.setdefault(f"{name} ({by[0]})" if name == WHOLE_DATABASE else name, []).append(one.ratio)
    ratios[WHOLE_DATABASE] = [one.ratio for one in pairs]
    return [_group(name, np.array(values)) for name, values in ratios.items()]


def _group(name: str, ratios: Array) -> PairedGroup:
    weaker, stronger = int(np.sum(ratios < 1 - _EQUAL)), int(np.sum(ratios > 1 + _EQUAL))
    return PairedGroup(
        group=name,
        n=len(ratios),
        mean=ratios.mean(),
        cov=float(mean_and_cov(ratios / ratios.mean())[1]) if len(ratios) > 1 else None,
        min=ratios.min(),
        max=ratios.max(),
        weaker=weaker,
        equal=len(ratios) - weaker - stronger,
        stronger=stronger,
        share_weaker=weaker / len(ratios),
    )

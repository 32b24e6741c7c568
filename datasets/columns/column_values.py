"""A table's columns as labels or as numbers with a unit. Only a column that is used is interpreted."""

import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...errors import InputError
from ...errors.messages import Message, first_few, of_kind
from ..names import respaced, undescribed
from ..numbers import DECIMAL_MARKS, AmbiguousNumberError, ReadNumbers, is_missing, is_number, read_numbers
from ..table import Column, Piece, Table, gathered, shown
from ..units import Unit
from .column_units import ColumnUnits, Doubt, Mask, Numbers, holds_numbers
from .filled_labels import block_starts, filled_down, is_given_once_per_block, looks_like_blocks

_WITH_A_WORD = re.compile(r"[-+]?[0-9.,]+ ?[^\W\d]{2}")
# By column, and by whether it was filled down. None where the decimal mark is in doubt.
Spelt = dict[tuple[Column, bool], ReadNumbers | None]


class _Typed(NamedTuple):
    """A column's numbers before any is converted, with what `in_one_unit` needs to know of their units."""

    values: NDArray[np.float64]
    in_cells: dict[int, Unit]
    labels: NDArray[np.object_] | None
    doubts: list[Doubt]
    messages: list[Message]


class Columns:
    """Reads columns on demand, and states each assumption in `messages`.

    Every row gets a value, but only those that are `used` decide a unit, or cause a note or an error.
    `fill_down` names the columns that are given once for each block; None leaves that to be guessed.
    Readers of one table may share `spelt`, so that its cells are parsed once.
    The parts of a stacked or joined column are each read by a reader of their own file.
    """

    def __init__(
        self, table: Table, *, fill_down: Collection[str] | None = None, spelt: Spelt | None = None
    ) -> None:
        self.table = table
        self.used: Mask = np.ones(len(table), dtype=bool)
        self.messages: dict[Message, None] = {}
        self._asked: dict[Column, set[str]] = {}
        self._units = ColumnUnits(table)
        self._fill_down = None if fill_down is None else {self.find(name) for name in fill_down}
        self._with_gaps: set[Column] = set()
        self._cells: dict[tuple[Column, bool], NDArray[np.object_]] = {}
        self._spelt: Spelt = {} if spelt is None else spelt
        self._unit_labels: dict[Column, Column | None] = {}
        self._readers: dict[Piece, Columns] = {}
        self.read: dict[Column, Numbers] = {}
        self.as_typed: dict[Column, Numbers] = {}
        # Sought anew for each column, these would take minutes in a wide table.
        self._as_in_the_file = [column.as_in_the_file for column in table.columns]

    def use(self, rows: Mask) -> None:
        """Let these rows be the ones that are used, and read again what has been read."""
        if np.array_equal(rows, self.used):
            return
        earlier, self.read, self.used, self._unit_labels = self.read, {}, rows, {}
        self._units.forget_choices()
        for numbers in earlier.values():
            for message in numbers.messages:
                self.messages.pop(message, None)
        for column in earlier:
            self.with_doubts(column)

    @property
    def warnings(self) -> list[Message]:
        return of_kind("warning", self.messages)

    def guess(self, text: str, **data: Any) -> None:
        self.warn(text, kind="note", **data)

    def warn(self, text: str, **data: Any) -> None:
        """`data` is as for a `Message`. A message keeps its own."""
        self.messages[Message.of(text, **data)] = None

    def find(self, name: str) -> Column:
        """The column that answers to a name."""
        column = self.table.column(name)
        asked = self._asked.setdefault(column, set())
        if len(name) == 1 and name.swapcase() in asked - {name}:
            problem = f"both '{name.swapcase()}' and '{name}' are asked for, and the header has only"
            advice = "Add the other column, or correct the name."
            raise InputError(self.table.in_header(f"{problem} '{column.name}'.", advice))
        asked.add(name)
        spellings = (column.name, *column.aliases)
        if name not in spellings:
            # t is seldom T, while P_test is surely P_TEST.
            doubtful = len(name) == 1 and name not in (respaced(undescribed(one)) for one in spellings)
            (self.warn if doubtful else self.guess)(f"'{name}' was taken to be the column '{column.name}'.")
        return column

    def state_unit(self, column: Column, unit: Unit) -> None:
        """The unit that the header lacks, or the one to convert the rows to."""
        self._units.state(column, unit)
        self.read.pop(column, None)

    def unit_labels(self, column: Column) -> Column | None:
        """The column that gives this one's unit, row by row."""
        if column not in self._unit_labels:
            self._unit_labels[column] = self._labels_of(column)
        return self._unit_labels[column]

    def keep_gaps(self, column: Column) -> None:
        """Never fill this column's gaps by a guess."""
        self._with_gaps.add(column)
        self._cells.pop((column, False), None)
        for _, reader, part in self._parts(column):
            reader.keep_gaps(part)

    def warn_of_merged_results(self, column: Column) -> None:
        """To repeat a cell of this column is to invent a test."""
        for _, reader, part in self._parts(column):
            reader.warn_of_merged_results(part)
        if column.merged is not None and (rows := column.merged & self.used).any():
            text = f"{column.name} is merged with the cell above, so one result counts as several tests."
            self.warn(self.table.about(rows, text, advice="Exclude the repeats if they are not."))

    def cells(self, column: Column, *, as_labels: bool = False) -> NDArray[np.object_]:
        """A column's text, with what is given once for each block repeated in each row."""
        if (column, as_labels) not in self._cells:
            self._cells[column, as_labels] = self._filled(column, as_labels)
        return self._cells[column, as_labels]

    def as_used(self, column: Column) -> NDArray[np.object_]:
        """A column's text, filled down if it was used so."""
        return self._cells.get((column, True), self._cells.get((column, False), column.cells))

    def holds_numbers(self, column: Column) -> bool:
        return holds_numbers(column)

    def numbers(self, column: Column) -> Numbers:
        """An error if a row that is used is in doubt."""
        found = self.with_doubts(column)
        for rows, refusal in found.doubts:
            if len(needed := np.flatnonzero(rows & self.used)):
                raise InputError(refusal(int(needed[0])))
        return found

    def with_doubts(self, column: Column) -> Numbers:
        """For the caller who knows which rows need a value."""
        if column not in self.read:
            self.read[column] = self._read(column)
            self.messages |= dict.fromkeys(self.read[column].messages)
        return self.read[column]

    def changes_unit(self, column: Column) -> bool:
        """Whether a column of units makes the cells of this one unfit to compare as text."""
        if not (self.unit_labels(column) or len(column.parts) > 1) or not holds_numbers(column):
            return False
        found = self.read.get(column) or self._read(column)
        return found.row_factors is not None or len(found.row_units) > 1

    def has_a_guessed_mark(self, column: Column) -> bool:
        """Of a column that has been read."""
        if column.parts:
            return any(reader.has_a_guessed_mark(part) for _, reader, part in [*self._parts(column)])
        whole = self._spelt[column, self.cells(column) is not column.cells]
        return not whole or bool(whole.guess)

    def fault(self, column: Column, row: int) -> str:
        """Why a row has no number in a column."""
        for piece, part in column.parts.items():
            if (own := piece.own_row(row)) is not None:
                fault = self._reader(piece).fault(part, own)
                return f"on line {piece.table.lines[own]}, {fault}" if piece.is_joined else fault
        if column.parts:
            return f"there is no column '{column.name}' in this file"
        cell = self.cells(column)[row]
        if not cell:
            return f"{column.name} is empty"
        if is_number(cell):
            return f"{column.name} is {shown(cell)}, with no unit"
        unknown = " in a unit that betaphi knows; retype it in one" if _WITH_A_WORD.match(cell) else ""
        return f"{column.name} is {shown(cell)}, which is not a number{unknown}"

    def _reader(self, piece: Piece) -> "Columns":
        if piece not in self._readers:
            self._readers[piece] = reader = Columns(piece.table, spelt=self._spelt)
            if self._fill_down is not None:
                reader._fill_down = {one.parts[piece] for one in self._fill_down if piece in one.parts}
        return self._readers[piece]

    def _parts(self, column: Column) -> Iterator[tuple[Piece, "Columns", Column]]:
        """What a part's reader has to say is passed on, under the name of its file."""
        for piece, part in column.parts.items():
            reader, used = self._reader(piece), np.zeros(len(piece.table), dtype=bool)
            used[piece.rows[self.used[piece.at]]] = True
            reader.use(used)
            yield piece, reader, part
            if used.any():
                self.messages |= dict.fromkeys(Message.of(one, file=piece.place) for one in reader.messages)

    def _labels_of(self, column: Column) -> Column | None:
        if not column.parts:
            found = self._units.labels_of(column, self.used)
            return None if found and found.parts else found
        own = {piece: reader.unit_labels(part) for piece, reader, part in self._parts(column)}
        if not all(own.values()):
            return None
        return next((one for one in self.table.columns if own.items() <= one.parts.items()), None)

    def _filled(self, column: Column, as_labels: bool) -> NDArray[np.object_]:
        if column.parts:
            own = [reader.cells(part, as_labels=as_labels) for _, reader, part in self._parts(column)]
            return gathered(column.parts, own, len(self.table), self.table.decimal_mark)
        if column.is_origin:
            return column.cells
        if column.merged is not None and column not in self._with_gaps:
            self.guess(f"The merged cells of {column.name} were filled down.")
        if self._fill_down is not None:
            return filled_down(column) if column in self._fill_down else column.cells
        if column in self._with_gaps or column.merged is not None or column.is_stacked:
            return column.cells
        own = column.as_in_the_file
        if not (is_given_once_per_block(own, self._as_in_the_file) or (as_labels and looks_like_blocks(own))):
            return column.cells
        # A label that comes back may be a flag, whose empty cells mean 'no'; and a number may be missing.
        labels = own.cells[block_starts(own)]
        is_sure = len(set(labels)) == len(labels) and (as_labels or not self.holds_numbers(own))
        (self.guess if is_sure else self.warn)(
            f"{column.name} is given once for each block, so its labels were filled down into the empty "
            "cells.",
            advice="To stop that, give {database.fill_down=[]}.",
        )
        return filled_down(column)

    def _read(self, column: Column) -> Numbers:
        typed = self._typed_in_parts(column) if column.parts else self._typed(column)
        self.as_typed[column] = Numbers(values=typed.values, doubts=typed.doubts)
        found = self._units.in_one_unit(column, typed.values, typed.in_cells, typed.labels, self.used)
        messages = typed.messages
        if (beside := self.unit_labels(column)) and found.row_units:
            units = first_few(found.row_units)
            text = f"The unit of {column.name} was taken from the column '{beside.name}': {units}."
            messages.append(Message(text, kind="note"))
        return replace(found, doubts=typed.doubts + found.doubts, messages=messages + found.messages)

    def _typed_in_parts(self, column: Column) -> _Typed:
        count = len(self.table)
        values, labels = np.full(count, np.nan), np.full(count, "", dtype=object)
        whole = _Typed(values, {}, labels, [], [])
        # So that the results show the cells as they were filled.
        self.cells(column)
        for piece, reader, part in self._parts(column):
            own, header = reader._typed(part), self._units.of_part(column, part, reader._units)
            values[piece.at], labels[piece.at] = own.values[piece.rows], header.unit or ""
            if own.labels is not None:
                is_given = np.array([not is_missing(label) for label in own.labels])[piece.rows]
                labels[piece.at[is_given]] = own.labels[piece.rows[is_given]]
            if own.in_cells:
                pairs = zip(piece.at.tolist(), piece.rows.tolist(), strict=True)
                whole.in_cells.update({at: own.in_cells[row] for at, row in pairs if row in own.in_cells})
            whole.doubts.extend(_in_the_whole(doubt, piece, count) for doubt in own.doubts)
            whole.messages.extend(own.messages + header.messages)
        return whole

    def _typed(self, column: Column) -> _Typed:
        read, doubts = self._read_cells(column)
        if read.guess:
            self.guess(
                f"{column.name} {read.guess}.", advice="If that is wrong, give {database.decimal_mark}."
            )
        cells = self.cells(column)
        messages = [
            self.table.about(own, f"{column.name} {aside.format(cells[rows[0]])}", kind=aside.kind)
            for aside, rows in read.asides.items()
            if (own := [row for row in rows if self.used[row]])
        ]
        beside = self.unit_labels(column)
        return _Typed(read.values, read.units, self.cells(beside) if beside else None, doubts, messages)

    def _read_cells(self, column: Column) -> tuple[ReadNumbers, list[Doubt]]:
        """A row that is not used may show which the decimal mark is, but never puts it in doubt."""
        cells, style, used = self.cells(column), self.table.style, self.used
        if (key := (column, cells is not column.cells)) not in self._spelt:
            self._spelt[key] = None
            with suppress(AmbiguousNumberError):
                self._spelt[key] = read_numbers(cells.tolist(), style)
        whole = self._spelt[key]
        if whole and (used.all() or not (whole.guess or whole.asides)):
            return whole, []
        own, first = None, None
        try:
            own = read_numbers(np.where(used, cells, "").tolist(), style)
        except AmbiguousNumberError as error:
            first = error.row
        if whole:
            agrees = own and np.array_equal(own.values[used], whole.values[used], equal_nan=True)
            return replace(whole, guess=own.guess, asides=own.asides) if own and agrees else whole, []

        point, comma = (read_numbers(cells.tolist(), replace(style, stated=mark)) for mark in DECIMAL_MARKS)
        doubtful = np.isfinite(point.values) & (point.values != comma.values) & ~(used & bool(own))
        values = np.where(doubtful, np.nan, np.where(used, (own or point).values, point.values))

        def refusal(row: int) -> str:
            row = row if first is None else first
            return Message(
                f"{column.name} is '{cells[row]}', and its mark could be a decimal mark or a thousands mark.",
                advice="Retype it, or give the decimal mark with {database.decimal_mark}.",
                file=self.table.place,
                lines=[self.table.lines[row]],
            )

        found = replace(own or point, values=values, units=point.units, guess=own and own.guess)
        return found, [Doubt(doubtful, refusal)]


def _in_the_whole(doubt: Doubt, piece: Piece, count: int) -> Doubt:
    rows = np.zeros(count, dtype=bool)
    rows[piece.at] = doubt.rows[piece.rows]
    return Doubt(rows, lambda row: doubt.refusal(piece.own_row(row) or 0))

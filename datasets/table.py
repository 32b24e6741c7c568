"""A table of text cells that knows the line of each row, so that a message can name it."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError, suggest
from ..errors.messages import FileLine, Message, place_of
from .names import fold, respaced, undescribed
from .numbers import NumberStyle, is_number, spell
from .units import Unit, same_unit, split_header, unmarked

BY_RECORD = " (a line is a record)"
_OTHER_MARK = str.maketrans(".,", ",.")
_IN_LATEX = re.compile(r"[\\$]|\^(?:[{*]|[0-9][)\]]$)")


class LeftOut(NamedTuple):
    line: Any  # as in a table's lines
    reason: str


class Unmatched(NamedTuple):
    """The rows that a join found no partner for, and the error for those of them that are needed."""

    rows: NDArray[np.bool_]
    refusal: Callable[[Sequence[int]], Message]


@dataclass(frozen=True, kw_only=True, eq=False)
class Piece:
    """One file or sheet of several. Its `rows` stand `at` these rows of the whole."""

    table: "Table"
    file: str
    header: FileLine
    rows: NDArray[np.intp]
    at: NDArray[np.intp]
    is_joined: bool = False

    @property
    def place(self) -> str:
        return self.header.place

    def own_row(self, row: int) -> int | None:
        """For a row of the whole."""
        found = int(np.searchsorted(self.at, row))
        return int(self.rows[found]) if found < len(self.at) and self.at[found] == row else None


class UnknownColumnError(InputError):
    """No column answers to a name."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Column:
    """`units` are those in its own header cells. `merged` marks the repeats of a merged cell.

    A column that was stacked or joined is read from its `parts`. One that `is_origin` names each row's piece.
    """

    name: str
    cells: NDArray[np.object_]
    aliases: tuple[str, ...] = ()
    units: tuple[Unit, ...] = ()
    group: str = ""
    merged: NDArray[np.bool_] | None = None
    before_unfolding: "Column | None" = None
    rows_per_line: int = 1
    parts: "Mapping[Piece, Column]" = field(default_factory=dict)
    is_origin: bool = False

    @property
    def is_stacked(self) -> bool:
        return self.rows_per_line > 1 and not self.before_unfolding

    @property
    def as_in_the_file(self) -> "Column":
        return self.before_unfolding or self

    @property
    def bare_name(self) -> str:
        """Without its unit."""
        return split_header(unmarked(self.name))[0]

    @property
    def group_unit(self) -> Unit | None:
        return split_header(self.group)[1]


@dataclass(frozen=True, kw_only=True)
class Table:
    """`messages` say what the reader guessed, and what looks wrong.

    An unfolded table has several rows for a line, and `origins` names the column that each came from.
    One that was stacked or joined has `pieces`, and each of its `lines` is a `FileLine`.
    """

    path: Path
    sheet: str | None
    sha256: str
    header_line: int
    lines: NDArray[Any]
    columns: list[Column]
    style: NumberStyle
    decimal_mark: str
    left_out: list[LeftOut]
    messages: list[Message]
    origins: NDArray[np.object_] | None = None
    is_a_sheet: bool = False
    counts_records: bool = False
    pieces: tuple[Piece, ...] = ()
    unmatched: tuple[Unmatched, ...] = ()

    def __len__(self) -> int:
        return len(self.lines)

    @property
    def place(self) -> str:
        """The file and the sheet, as an error names them."""
        return place_of(self.path, self.sheet) + BY_RECORD * self.counts_records

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.columns]

    @property
    def is_stack(self) -> bool:
        return any(column.is_origin for column in self.columns)

    def about(self, rows: NDArray[Any] | list[int], text: str, **data: Any) -> Message:
        """A warning or a note about some rows."""
        return Message(text, file=self.path.name, lines=self.lines[rows], **data)

    def in_header(self, text: str, advice: str = "") -> Message:
        """For an error."""
        lines = [piece.header for piece in self.pieces] or [self.header_line]
        return Message(text, advice=advice, file=self.place, lines=lines)

    def matches(self, name: str) -> list[Column]:
        """The columns that answer to a name, by the strictest comparison that finds any."""
        keys = (name, name, respaced(name), fold(name))
        return next((found[key] for found, key in zip(self._indexes, keys, strict=True) if key in found), [])

    def answers(self, name: str) -> list[Column]:
        """As `matches`; or else those like 'P (ultimate load)' for 'P', and like λ for \\lambda."""
        if (found := self.matches(name)) or self.under(name):
            return found
        if _IN_LATEX.search(name):
            from .latex_text import CellReader

            # Names that init wrote into older studies have kN\cdotm.
            if found := self.matches(CellReader({}).cell(name.replace("\\cdot", "·")).text):
                return found
        return self._described[0].get(respaced(name)) or self._described[1].get(fold(name), [])

    def column(self, name: str) -> Column:
        """The one column that answers to a name."""
        found = self.answers(name)
        if not found:
            problem = f"the header has no column '{name}'. {suggest(name, self.names)}"
            if under := [column.name for column in self.under(name)]:
                problem = (
                    f"'{name}' is the heading over {', '.join(under)}. Name one of those, or unfold them "
                    "through a study: betaphi init writes one."
                )
            raise UnknownColumnError(self.in_header(problem))
        first = found[0]
        if any(
            other.units != first.units or not np.array_equal(other.cells, first.cells) for other in found[1:]
        ):
            choices = " or ".join(f"'{column.name}'" for column in found)
            raise InputError(self.in_header(f"'{name}' could be {choices}. Give one of those names in full."))
        return first

    def under(self, heading: str) -> list[Column]:
        """The columns under a group heading, which may be given without its unit."""
        return [
            column
            for column in self.columns
            if column.group and fold(heading) in (fold(column.group), fold(split_header(column.group)[0]))
        ]

    @cached_property
    def _indexes(self) -> list[dict[str, list[Column]]]:
        return [{column.name: [column] for column in self.columns}, *map(self._index, (str, respaced, fold))]

    @cached_property
    def _described(self) -> list[dict[str, list[Column]]]:
        return [self._index(lambda name, key=key: key(undescribed(name))) for key in (respaced, fold)]

    def _index(self, spelling: Callable[[str], str]) -> dict[str, list[Column]]:
        index: dict[str, list[Column]] = {}
        for column in self.columns:
            for key in {spelling(name) for name in (column.name, *column.aliases)} - {""}:
                index.setdefault(key, []).append(column)
        return index


def gathered(
    parts: Mapping[Piece, Column], cells: Sequence[NDArray[np.object_]], count: int, mark: str
) -> NDArray[np.object_]:
    """The text of a column, from that of each part. Numbers get one `mark`, and a unit if theirs differ."""
    units = [column.units[0] for column in parts.values() if column.units]
    are_mixed = any(not same_unit(unit, units[0]) for unit in units)
    whole = np.full(count, "", dtype=object)
    for (piece, column), own in zip(parts.items(), cells, strict=True):
        if piece.table.decimal_mark != mark:
            own = np.array(
                [_with_the_other_mark(cell, piece.table.decimal_mark) for cell in own], dtype=object
            )
        if are_mixed and column.units:
            ending = f" {column.units[0]}"
            marked = [cell + ending if is_number(cell) and cell[-1].isdigit() else cell for cell in own]
            own = np.array(marked, dtype=object)
        whole[piece.at] = own[piece.rows]
    return whole


def _with_the_other_mark(cell: str, mark: str) -> str:
    found = spell(cell) if type(cell) is str else None
    return cell.translate(_OTHER_MARK) if found and found.mark in (None, mark) else cell


def shown(cell: str) -> str:
    """A cell in a message: on one line, in quotes, and not too long."""
    text = re.sub(r"\s+", " ", cell)
    return f"'{text if len(text) <= 40 else text[:37] + '...'}'" if text else "empty"

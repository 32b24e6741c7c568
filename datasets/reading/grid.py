"""A sheet of text cells as a file holds it, before any row is taken for the header."""

import datetime
from dataclasses import dataclass, field
from numbers import Real
from typing import Any, NamedTuple

from ...errors.messages import Message
from ..numbers import StoredNumber
from ..rich_text import tidy
from ..table import LeftOut
from ..units import Unit

# As a separator: any run of them.
SPACES = " "


class Merge(NamedTuple):
    """Merged cells, by line and by column counted from 0. Both ends are included."""

    first_line: int
    first_column: int
    last_line: int
    last_column: int


class Field(NamedTuple):
    """What a file of records says of a column, besides its name."""

    aliases: tuple[str, ...] = ()
    unit: Unit | None = None


@dataclass(frozen=True, kw_only=True)
class Grid:
    """The rows that hold anything, each with its line. Rows of a text file may differ in length.

    `separator` is None unless the cells were split from text; `messages` do not name the file yet.
    `left_out` holds the rows that the file itself sets aside, which are not among `rows`. Without
    `has_gaps`, a line that holds no row is no gap in the table, but a rule or the rest of a row.
    With `fields`, the first row is known to be the names. With `counts_records`, the lines are no file's own.
    """

    lines: list[int]
    rows: list[list[str]]
    sheet: str | None = None
    hidden: bool = False
    separator: str | None = None
    merges: list[Merge] = field(default_factory=list)
    has_gaps: bool = True
    fields: list[Field] = field(default_factory=list)
    counts_records: bool = False
    hidden_lines: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    left_out: list[LeftOut] = field(default_factory=list)
    messages: list[Message] = field(default_factory=list)


def cell_text(value: Any) -> str:
    """A cell of a workbook or a DataFrame as text. A number keeps every digit."""
    if isinstance(value, str):
        return tidy(value)
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float | Real):
        return StoredNumber(str(value).removesuffix(".0"))
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat()
    return tidy(str(value))


def filled_rows(rows: list[list[str]]) -> tuple[list[int], list[list[str]]]:
    """The lines, counted from 1, and the rows that hold anything."""
    lines = [line for line, cells in enumerate(rows, start=1) if any(cells)]
    return lines, [rows[line - 1] for line in lines]

"""Reading a database: a text file, the right sheet of a workbook or table of a document, or a DataFrame."""

import hashlib
import os
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice, pairwise
from pathlib import Path
from typing import Any

import pandas as pd

from ...errors import InputError
from ...errors.origin import errors_in_file
from ..files import decode, read_bytes
from ..formulas.parser import words_in
from ..limits import check_table_size
from ..names import fold
from ..numbers import is_number
from ..table import BY_RECORD, Table, place_of
from ..units import split_header
from .grid import Grid, cell_text, filled_rows
from .layout.arrange import to_table
from .layout.body import FEW_ROWS
from .layout.header import find_header, names_among
from .layout.transposed import looks_transposed, transpose
from .matlab import is_matlab
from .records.json_text import is_json, json_grids
from .records.matlab_tables import matlab_grids
from .sheet_choice import chosen_grid, has_wildcards, matching_sheets
from .text.delimited import text_tables
from .workbooks.process import is_word_file
from .workbooks.sheets import is_workbook, read_sheets

FRAME_NAME = "DataFrame"


@dataclass(frozen=True, kw_only=True)
class Reading:
    """What the user states about a file. The reader guesses whatever is None.

    `expressions` are the columns and formulas that will be asked for. They point to the sheet and the header;
    names in `made_later` are not looked for in the file.
    """

    sheet: str | None = None
    header_line: int | None = None
    encoding: str | None = None
    decimal_mark: str | None = None
    summary_rows: bool = True
    hidden_rows: bool = True
    transposed: bool | None = None
    expressions: Sequence[str] = ()
    made_later: Collection[str] = ()

    def names(self, expression: str) -> list[str]:
        return [name for name in words_in(expression) if name not in self.made_later]

    @property
    def wanted(self) -> set[str]:
        return {name for text in self.expressions for name in (text, *self.names(text))} - set(
            self.made_later
        )


def read_table(content: bytes, path: Path, reading: Reading) -> Table:
    """The table in a file's content."""
    return read_tables(content, path, reading, [] if reading.sheet is None else [reading.sheet])[0]


def read_tables(
    content: bytes,
    path: Path,
    reading: Reading,
    sheets: Sequence[str],
    *,
    skipped: Collection[str | None] = (),
    among_others: bool = False,
) -> list[Table]:
    """One for each of the `sheets`; or the likeliest, if none is named. No wildcard finds a `skipped` one.

    A text file `among_others` is read whole, since the sheets are then those of the workbooks.
    """
    with errors_in_file(path):
        is_book = is_workbook(content)
        if is_matlab(content):
            grids = matlab_grids(content, reading.wanted)
        else:
            grids = read_sheets(content, path) if is_book else _text_grids(content, path, reading)
        if sheets and grids and grids[0].sheet is None:
            if not among_others:
                raise InputError(f"this is a text file, and has no sheet '{sheets[0]}'. Leave the sheet out.")
            sheets = []
        kind = "sheet" if is_book and not is_word_file(content) else "table"
        choose = partial(
            chosen_grid,
            grids,
            kind,
            sought="the named columns" if reading.expressions else "a table of numbers",
            lacking=lambda grid: _columns_lacking(grid, reading),
        )
        chosen: list[Grid] = []
        for name in sheets or [None]:
            if name and has_wildcards(name) and not any(grid.sheet == name for grid in grids):
                offered = [grid for grid in grids if grid.sheet not in skipped]
                chosen += matching_sheets(offered, name, lambda grid: _holds_tests(grid, reading))
            else:
                chosen.append(choose(name=name))
    sha256 = hashlib.sha256(content).hexdigest()
    return [replace(_table(grid, path, sha256, reading), is_a_sheet=kind == "sheet") for grid in chosen]


def frame_table(frame: pd.DataFrame, reading: Reading) -> Table:
    """The table in a DataFrame. Its hash is that of its cells."""
    with errors_in_file(FRAME_NAME):
        check_table_size(rows=len(frame), columns=frame.shape[1])
    grid = _frame_grid(frame)
    return _table(grid, Path(FRAME_NAME), hashlib.sha256(repr(grid.rows).encode()).hexdigest(), reading)


def data_table(data: str | os.PathLike[str] | pd.DataFrame, reading: Reading) -> Table:
    """The table in a file or a DataFrame."""
    if isinstance(data, pd.DataFrame):
        return frame_table(data, reading)
    return read_table(read_bytes(Path(data)), Path(data), reading)


def _text_grids(content: bytes, path: Path, reading: Reading) -> list[Grid]:
    text, notes = decode(content, path, encoding=reading.encoding, expected=reading.wanted)
    if not text.strip():
        raise InputError("the file is empty. Give a header line, then one line for each specimen.")
    found = json_grids(text, reading.wanted) if is_json(text, path) else text_tables(text, path)
    return [replace(grid, messages=notes + grid.messages) for grid in found]


def _upright(grid: Grid, reading: Reading) -> Grid:
    """With a row for each specimen."""
    guess = reading.transposed is None and reading.header_line is None
    if reading.transposed or (guess and looks_transposed(grid, reading.wanted)):
        return transpose(grid)
    return grid


def _table(grid: Grid, path: Path, sha256: str, reading: Reading) -> Table:
    with errors_in_file(place_of(path, grid.sheet) + BY_RECORD * grid.counts_records):
        table = to_table(
            _upright(grid, reading),
            path,
            sha256=sha256,
            wanted=reading.wanted,
            header_line=reading.header_line,
            decimal_mark=reading.decimal_mark,
            summaries=reading.summary_rows,
            hidden_rows=reading.hidden_rows,
        )
    return replace(table, counts_records=grid.counts_records)


def _holds_tests(grid: Grid, reading: Reading) -> bool:
    """Whether it is a table of numbers, with at least one of the named columns."""
    named = {fold(name) for text in reading.expressions for name in reading.names(text)}
    lacking = _columns_lacking(grid, reading)
    return lacking is not None and (not named or lacking[0] < len(named))


def _columns_lacking(grid: Grid, reading: Reading) -> tuple[int, int] | None:
    """How many of the named columns a sheet lacks, and how many it lacks under their own names.

    None if it holds no table of numbers.
    """
    fewest = 1 if reading.expressions else FEW_ROWS
    if len(list(islice((row for row in grid.rows if any(map(is_number, row))), fewest))) < fewest:
        return None
    try:
        headings = find_header(_upright(grid, reading), reading.wanted, reading.header_line).headings
    except InputError:
        return None
    groups = [name for heading in headings for name in (heading.group, split_header(heading.group)[0])]
    present = {fold(name) for heading in headings for name in (heading.name, *heading.aliases)} | {
        *map(fold, groups)
    }
    needed = {
        name for text in reading.expressions if fold(text) not in present for name in reading.names(text)
    }
    absent = {*map(fold, needed)} - present
    return len(absent) - names_among((heading.name for heading in headings), absent), len(absent)


def _frame_grid(frame: pd.DataFrame) -> Grid:
    """The names are line 1. An index that holds more than row numbers becomes the first columns."""
    if any(frame.index.names) or not pd.api.types.is_integer_dtype(frame.index):
        frame = frame.reset_index(allow_duplicates=True)
    levels = [frame.columns.get_level_values(level) for level in range(frame.columns.nlevels)]
    header = [[_frame_name(name) for name in level] for level in levels]
    # An upper level repeats its heading over each column, where a sheet gives it once.
    for names in header[:-1]:
        names[1:] = [name if name != before else "" for before, name in pairwise(names)]
    columns = [_frame_cells(frame.iloc[:, position]) for position in range(frame.shape[1])]
    lines, rows = filled_rows([*header, *map(list, zip(*columns, strict=True))])
    return Grid(lines=lines, rows=rows)


def _frame_name(name: Any) -> str:
    text = str(cell_text(name))
    return "" if re.fullmatch(r"Unnamed: \d+(_level_\d+)?", text) else text


def _frame_cells(column: Any) -> list[str]:
    return ["" if missing else cell_text(value) for value, missing in zip(column, column.isna(), strict=True)]

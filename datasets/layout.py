"""From a sheet to a table: its header, its specimens, and the rows that are something else."""

from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from .grid import Grid
from .header import Header, cell_unit, find_header, is_unit_cell
from .names import fold
from .numbers import MARK_NAMES, NumberStyle, is_missing, is_number, proven_marks
from .spaced_text import SPACES
from .summaries import summary_rows
from .table import Column, LeftOut, Table, list_lines, place_of, shown
from .units import split_header

_ROWS_SAMPLED = 1000
_FEW_ROWS = 3


def to_table(
    grid: Grid,
    path: Path,
    *,
    sha256: str,
    wanted: Collection[str],
    header_line: int | None,
    decimal_mark: str | None,
) -> Table:
    """The table on a sheet. Every row below the header is a specimen, or is listed in `left_out`."""
    place = place_of(path, grid.sheet)
    no_specimens = InputError(f"{place}: there are no specimens. Give a header line, then one line for each.")
    if len(grid.rows) < 2:
        raise no_specimens
    header = find_header(grid, wanted, header_line, place)
    body = _Body(grid, header, place)
    if not body.kept:
        raise no_specimens

    lines = np.array([body.lines[row] for row in body.kept], dtype=np.intp)
    cells = np.empty((len(lines), body.width), dtype=object, order="F")
    cells[:] = [body.rows[row] for row in body.kept]
    merged = _fill_merged(grid, lines, cells)
    headings = {heading.position: heading for heading in header.headings}
    columns = []
    for position in range(body.width):
        column = Column(name=f"column {position + 1}", cells=cells[:, position], merged=merged.get(position))
        if (found := headings.get(position)) and found.name:
            columns.append(
                replace(column, name=found.name, aliases=found.aliases, units=found.units, group=found.group)
            )
        elif any(column.cells):
            columns.append(column)

    marks = proven_marks(column.cells[:_ROWS_SAMPLED].tolist() for column in columns)
    usual_mark = decimal_mark or max(MARK_NAMES, key=lambda mark: marks[mark])
    notes = [*grid.notes, *_header_notes(grid, header, path.name)]
    if usual_mark == "," and not decimal_mark:
        notes.insert(len(grid.notes), f"{path.name} was read with a comma as its decimal mark.")
    return Table(
        path=path,
        sheet=grid.sheet,
        sha256=sha256,
        header_line=grid.lines[header.names_row],
        lines=lines,
        columns=columns,
        style=NumberStyle(stated=decimal_mark, proven=frozenset(marks), separator=grid.separator),
        decimal_mark=usual_mark,
        left_out=[LeftOut(body.lines[row], reason) for row, reason in sorted(body.reasons.items())],
        notes=notes,
        warnings=[f"{path.name}, {warning}" for warning in body.warnings + _data_above(grid, header)],
    )


class _Body:
    """The rows below the header, padded to one width, and the reason for each that is no specimen."""

    def __init__(self, grid: Grid, header: Header, place: str) -> None:
        self._grid, self._header, self._place = grid, header, place
        self._names = grid.rows[header.names_row]
        self._typed, self.lines = grid.rows[header.rows.stop :], grid.lines[header.rows.stop :]
        self.width = max(map(len, [*self._typed, *(grid.rows[row] for row in header.rows)]))
        self.rows = [
            row if len(row) == self.width else row + [""] * (self.width - len(row)) for row in self._typed
        ]
        self.reasons: dict[int, str] = {}
        self.warnings: list[str] = []
        self._find_other_headers()
        self._find_summaries()
        if grid.separator:
            self._check_widths()

    @property
    def kept(self) -> list[int]:
        return [row for row in range(len(self.rows)) if row not in self.reasons]

    def _find_other_headers(self) -> None:
        numeric = [column for column in self._header.numeric if column < self.width]
        header_rows = [[fold(cell) for cell in _trimmed(self._grid.rows[row])] for row in self._header.rows]
        for row, cells in enumerate(self.rows):
            if self._typed[row] != self._names and any(cells[column][:1].isdigit() for column in numeric):
                continue
            words = [cells[c] for c in numeric if not is_missing(cells[c]) and not is_number(cells[c])]
            if [fold(cell) for cell in _trimmed(cells)] in header_rows:
                self.reasons[row] = "repeats the header"
            elif self._changes_the_columns(cells, words) and self._specimens_follow(row):
                raise InputError(
                    f"{self._place}, line {self.lines[row]}: a second table starts here, with its columns in "
                    "another order or in other units. Give all the rows one header, or move one table to a "
                    "sheet of its own."
                )
            elif len(set(words)) > 1 and row and self._follows_a_gap(row) and not any(map(is_number, cells)):
                reason = f"belongs to another table, which starts on line {self.lines[row]}"
                self.reasons |= dict.fromkeys(range(row, len(self.rows)), reason)
                self.warnings.append(
                    f"line {self.lines[row]}: another table seems to start here, so the rest is left out. "
                    "If it holds specimens, take this line out."
                )
                return
            elif sum(map(bool, cells)) == 1 and self.width > 1 and not any(map(is_number, cells)):
                self.reasons[row] = f"holds only the text {shown(''.join(cells))}"

    def _changes_the_columns(self, cells: list[str], words: list[str]) -> bool:
        """Whether a row gives the header's names in other places, or gives other units."""
        headings = [heading for heading in self._header.headings if heading.name]
        places = {fold(alias): heading.position for heading in headings for alias in heading.aliases}
        units = {heading.position: heading.units for heading in headings}
        named = {
            at: places[key] for at, cell in enumerate(cells) if (key := fold(split_header(cell)[0])) in places
        }
        if len(named) > 1 and any(at != place for at, place in named.items()):
            return True
        if not words or (len(named) < 2 and not all(map(is_unit_cell, words))):
            return False
        stated = {
            at: cell_unit(cell) if is_unit_cell(cell) else split_header(cell)[1]
            for at, cell in enumerate(cells)
        }
        return any(
            unit and unit not in units.get(at, ())
            for at, unit in stated.items()
            if at in self._header.numeric
        )

    def _specimens_follow(self, row: int) -> bool:
        below = self.rows[row + 1 : row + 1 + _FEW_ROWS]
        return bool(below) and not summary_rows([*self.rows[:_FEW_ROWS], *below])

    def _follows_a_gap(self, row: int) -> bool:
        return self.lines[row] > self.lines[row - 1] + 1 or row - 1 in self.reasons

    def _find_summaries(self) -> None:
        kept = self.kept
        found = sorted(summary_rows([self.rows[row] for row in kept]))
        for position in found:
            label = next(cell for cell in self.rows[kept[position]] if cell)
            self.reasons[kept[position]] = "a summary row" + ("" if is_number(label) else f", {shown(label)}")
        one_block = bool(found) and found[-1] - found[0] == len(found) - 1
        if one_block and 0 < len(after := kept[found[-1] + 1 :]) <= _FEW_ROWS:
            self.warnings.append(
                f"{list_lines([self.lines[row] for row in after])}: read as specimens, although they stand "
                "below the summary rows. Take them out if they are summaries too."
            )

    def _check_widths(self) -> None:
        """A row with a cell too many, or too few, may have its numbers under the wrong names."""
        grid, header = self._grid, self._header
        width = max(len(grid.rows[row]) for row in header.rows)
        named_numbers = [
            found.position for found in header.headings if found.name and found.position in header.numeric
        ]
        spaced, short = grid.separator == SPACES, []
        for row in self.kept:
            cells = self._typed[row]
            if len(cells) == width:
                continue
            if not any(map(is_number, cells)) and (spaced or len(cells) > width):
                self.reasons[row] = f"holds only the text {shown(' '.join(cells))}"
            elif spaced and cells[0].startswith(("*", "†", "Note", "Source")):
                self.reasons[row] = f"a note, {shown(' '.join(cells))}"
            elif spaced or len(_trimmed(cells)) > width:
                mend = (
                    "Set the columns apart with tabs or with two spaces, and write - in an empty cell."
                    if spaced
                    else "Give each row one cell for each column, and put quotes around a cell that holds "
                    "the separator."
                )
                raise InputError(
                    f"{self._place}, line {self.lines[row]}: {len(cells)} cells, but the header on line "
                    f"{grid.lines[header.names_row]} has {width}. {mend}"
                )
            elif len(cells) <= max(named_numbers, default=0):
                short.append(self.lines[row])
        if short:
            self.warnings.append(
                f"{list_lines(short)}: fewer cells than the header has. The last were taken to be empty; "
                "check that each number stands under its own name."
            )


def _trimmed(cells: list[str]) -> list[str]:
    return cells[: max((position for position, cell in enumerate(cells, start=1) if cell), default=0)]


def _fill_merged(
    grid: Grid, lines: NDArray[np.intp], cells: NDArray[np.object_]
) -> dict[int, NDArray[np.bool_]]:
    """Repeat a merged cell in each of its rows, and mark the repeats by column."""
    merged: dict[int, NDArray[np.bool_]] = {}
    for merge in grid.merges:
        first, stop = np.searchsorted(lines, [merge.first_line, merge.last_line + 1])
        column = merge.first_column
        if stop - first > 1 and lines[first] == merge.first_line and column < cells.shape[1]:
            # Assigning the text itself would lose its type.
            cells[first + 1 : stop, column] = cells[first : first + 1, column]
            if column not in merged:
                merged[column] = np.zeros(len(lines), dtype=bool)
            merged[column][first + 1 : stop] = True
    return merged


def _header_notes(grid: Grid, header: Header, name: str) -> list[str]:
    if len(header.rows) == 1 and not header.rows.start:
        return []
    others = [grid.lines[row] for row in header.rows if row not in (header.names_row, header.units_row)]
    parts = [f"the names of the columns were taken from line {grid.lines[header.names_row]}"]
    if others:
        parts.append(f"further headings from {list_lines(others)}")
    if header.units_row is not None:
        parts.append(f"units from line {grid.lines[header.units_row]}")
    title = grid.lines[: header.rows.start]
    return [
        f"In {name}, {', '.join(parts)}."
        + (f" Passed over as a title: {list_lines(title)}." if title else "")
    ]


def _data_above(grid: Grid, header: Header) -> list[str]:
    above = [grid.lines[row] for row in range(header.rows.start) if sum(map(is_number, grid.rows[row])) > 1]
    warning = (
        f"{list_lines(above)}: these numbers stand above the header, and were not read. If the header is on "
        "another line, give it with --header-line (in a study: database.header_line)."
    )
    return [warning] if len(above) >= _FEW_ROWS else []

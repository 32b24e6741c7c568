"""From a sheet to a table: its header, its specimens, and the rows that are something else."""

from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from .body import Body
from .grid import Grid
from .header import Header, find_header
from .limits import check_table_size
from .names import SERIAL_NUMBER
from .numbers import DECIMAL_MARKS, NumberStyle, is_number, proven_marks
from .table import Column, LeftOut, Table, list_lines, place_of

_ROWS_SAMPLED = 1000


def to_table(
    grid: Grid,
    path: Path,
    *,
    sha256: str,
    wanted: Collection[str],
    header_line: int | None,
    decimal_mark: str | None,
    summaries: bool,
) -> Table:
    """The table on a sheet. Every row below the header is a specimen, or is listed in `left_out`."""
    place = place_of(path, grid.sheet)
    no_specimens = InputError(f"{place}: there are no specimens. Give a header line, then one line for each.")
    if len(grid.rows) < 2:
        raise no_specimens
    check_table_size(place, rows=len(grid.rows), columns=max(map(len, grid.rows)))
    header = find_header(grid, wanted, header_line, place)
    body = Body(grid, header, place, summaries=summaries)
    kept = body.kept
    if not kept:
        raise no_specimens

    lines = np.array([body.lines[row] for row in kept], dtype=np.intp)
    cells = np.empty((len(lines), body.width), dtype=object, order="F")
    cells[:] = [body.rows[row] for row in kept]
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

    marks = proven_marks(
        column.cells[:_ROWS_SAMPLED].tolist()
        for column in columns
        if not SERIAL_NUMBER.fullmatch(column.name)
    )
    usual_mark = decimal_mark or max(DECIMAL_MARKS, key=lambda mark: marks[mark])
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
    return [warning] if len(above) > 1 else []

"""A table with a column for each specimen, and its names down the side."""

import re
from collections.abc import Collection, Iterable
from dataclasses import replace
from itertools import compress, zip_longest

from ....errors import InputError
from ....errors.messages import Message, list_lines
from ...names import fold
from ...numbers import is_number
from ...units import split_header
from ..grid import Grid, Merge, filled_rows
from .header import names_among

_ROWS_SEARCHED, _COLUMNS_SEARCHED = 300, 4
_FEWEST_SPECIMENS = 3
_STRENGTH = re.compile(r"test|exp|ult|pred|calc|^[MNPVRF]_?[a-z]{0,2}$")


def looks_transposed(grid: Grid, wanted: Collection[str]) -> bool:
    """Whether a column has more of the wanted names than any row; or, with none wanted, by its shape."""
    rows = [row for row in grid.rows[:_ROWS_SEARCHED] if _filled(row) > 1]
    if grid.fields or not any(sum(map(is_number, row)) >= _FEWEST_SPECIMENS for row in rows):
        return False
    sides = list(zip_longest(*(row[:_COLUMNS_SEARCHED] for row in rows), fillvalue=""))
    if not wanted:
        return _has_names_down_the_side(rows, next(side for side in sides if any(side)))
    names = {fold(name) for name in wanted}

    def found(cells: Iterable[str]) -> int:
        return names_among((cell for cell in cells if not is_number(cell)), names)

    # One name beside numbers is in the side, and no sign of a header.
    in_rows = [found(row) for row in rows]
    in_header = [
        count
        for count, row in zip(in_rows, rows, strict=True)
        if count > 1 or (count and (row is rows[0] or 2 * sum(map(is_number, row)) < _filled(row)))
    ]
    has_numbers = [any(map(is_number, row)) for row in rows]
    in_sides = [found(side) for side in sides if found(compress(side, has_numbers))]
    return max(in_sides, default=0) > max(in_header, default=0)


def _has_names_down_the_side(rows: list[list[str]], side: tuple[str, ...]) -> bool:
    """Names have units or no digits, where ids have digits. And there are more specimens than quantities."""

    def share_of_names(cells: Iterable[str]) -> float:
        named = [bool(split_header(cell)[1]) or not re.search("[0-9]", cell) for cell in cells if cell]
        return sum(named) / max(len(named), 1)

    top = [cell for cell in rows[0] if cell][1:]
    is_wide = max(map(_filled, rows)) > len(rows) and len(set(side)) == len(side)
    in_side, in_top = (
        any(split_header(name)[1] or _STRENGTH.search(name) for name in names)
        for names in (side[1:], (name for name in top if not re.search("[0-9]", name)))
    )
    return is_wide and in_side and not in_top and share_of_names(side[1:]) > 0.5 > share_of_names(top)


def transpose(grid: Grid) -> Grid:
    """Its lines are then the numbers of the file's columns, so a note tells of the file's own lines."""
    width = max((at + 1 for row in grid.rows for at, cell in enumerate(row) if cell), default=0)
    table = []
    for at, row in enumerate(grid.rows):
        if len(row) >= width and (_filled(row) > 1 or any(map(is_number, row))):
            table.append(at)
        elif sum(map(is_number, row)) > 1:
            raise InputError(
                f"{len(row)} cells, but another row has {width}.",
                advice="Each specimen is taken to be a column, so give every row one cell for each; or give "
                "{database.transposed=false}.",
                lines=[grid.lines[at]],
            )
    places = {grid.lines[at]: place for place, at in enumerate(table)}
    lines, rows = filled_rows(
        [list(column) for column in zip(*(grid.rows[at][:width] for at in table), strict=True)]
    )
    others = sorted({*grid.lines, *(row.line for row in grid.left_out)} - places.keys())
    note = (
        "the file has a column for each specimen, so a line in these results is a column of it: line 2 "
        "is the second." + (f" Passed over in the file: {list_lines(others)}." if others else "")
    )
    return replace(
        grid,
        lines=lines,
        rows=rows,
        merges=[
            Merge(left + 1, places[top], right + 1, places.get(bottom, places[top]))
            for top, left, bottom, right in grid.merges
            if top in places
        ],
        hidden_lines={column + 1 for column in grid.hidden_columns},
        hidden_columns=set(),
        fields=[],
        left_out=[],
        messages=[*grid.messages, Message(note, kind="note")],
    )


def _filled(row: list[str]) -> int:
    return len(row) - row.count("")

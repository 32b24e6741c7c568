"""Finding a sheet's header among titles, group headings and a row of units, and naming its columns."""

from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from itertools import chain

from ....errors import InputError
from ...names import fold, undescribed
from ...numbers import is_missing, is_number, spell
from ...units import IN_BRACKETS, NO_UNIT, Unit, cell_unit, parse_unit, split_header, unmarked
from ..grid import Grid

_ROWS_SEARCHED = 300
_MOST_ROWS_BESIDE = 3


@dataclass(frozen=True, kw_only=True)
class Heading:
    """What the header says of one column. It answers to its `name` and to each of its `aliases`.

    `units` are those that its own cells state; `group` is a heading that it shares with its neighbours.
    """

    position: int
    name: str
    aliases: tuple[str, ...] = ()
    units: tuple[Unit, ...] = ()
    group: str = ""


@dataclass(frozen=True, kw_only=True)
class Header:
    """`rows` and `names_row` count the grid's rows. `numeric` holds the columns that are mostly numbers."""

    rows: range
    names_row: int
    units_row: int | None
    headings: list[Heading]
    numeric: list[int]


def find_header(grid: Grid, wanted: Collection[str], stated_line: int | None) -> Header:
    """The header: the row that has most of the wanted names, or else names most of the columns of numbers."""
    if grid.fields:
        return _header_of_records(grid, stated_line)
    if stated_line is not None and stated_line not in grid.lines:
        raise InputError("this line is empty. Give the line of the columns' names.", lines=[stated_line])
    start = 0 if stated_line is None else grid.lines.index(stated_line)
    rows = _Rows(grid.rows[: start + _ROWS_SEARCHED], start)
    anchor = rows.best_for_names({fold(name) for name in wanted}) if stated_line is None else start
    if anchor is None:
        raise InputError("there is no header. Put a row of names above the numbers.", lines=grid.lines[:1])
    first = last = anchor
    while last - anchor < _MOST_ROWS_BESIDE and rows.continues_header(last + 1, last):
        last += 1
    while anchor - first < _MOST_ROWS_BESIDE and first > 0 and rows.heads_groups(first - 1, grid):
        first -= 1
    block = range(first, last + 1)
    units_row = next((row for row in block if row != anchor and rows.holds_units(row)), None)
    name_rows = [row for row in block if row == anchor or not (row == units_row or rows.counts_columns(row))]
    headings = _headings(grid, rows, name_rows, anchor, units_row)
    return Header(rows=block, names_row=anchor, units_row=units_row, headings=headings, numeric=rows.numeric)


def _header_of_records(grid: Grid, stated_line: int | None) -> Header:
    """Nothing is guessed, but that the first record may hold the units."""
    if stated_line is not None:
        raise InputError("this file names its own columns.", advice="Leave {database.header_line} out.")
    rows = _Rows(grid.rows[:_ROWS_SEARCHED], 0)
    has_units = len(grid.rows) > 2 and rows.holds_units(1) and any(map(is_unit_cell, grid.rows[1]))
    units_row = 1 if has_units else None
    headings = [
        replace(
            heading,
            aliases=(*heading.aliases, *own.aliases, *map(_bare_name, own.aliases)),
            units=tuple(dict.fromkeys([*heading.units, *filter(None, [own.unit])])),
        )
        for heading, own in zip(_headings(grid, rows, [0], 0, units_row), grid.fields, strict=True)
    ]
    return Header(
        rows=range(1 + has_units), names_row=0, units_row=units_row, headings=headings, numeric=rows.numeric
    )


def names_among(cells: Iterable[str], wanted: set[str]) -> int:
    """How many of the wanted names, which are folded, the cells would answer to."""
    names = ((cell, _bare_name(cell), undescribed(cell)) for cell in cells if cell)
    return len(wanted.intersection(map(fold, chain.from_iterable(names))))


def _bare_name(cell: str) -> str:
    """Without its unit and its footnote mark."""
    return unmarked(split_header(unmarked(cell))[0])


def is_unit_cell(cell: str) -> bool:
    unit = cell_unit(cell)
    return bool(unit and (unit.kind or (IN_BRACKETS.fullmatch(cell) and not is_number(unit.label))))


class _Rows:
    """The first rows of a sheet, each cell known as a number, a word or neither."""

    def __init__(self, rows: list[list[str]], start: int) -> None:
        self.width = max(map(len, rows))
        self.cells = [row + [""] * (self.width - len(row)) for row in rows]
        self.numbers = [{column for column, cell in enumerate(row) if is_number(cell)} for row in rows]
        self.words = [
            {column for column, cell in enumerate(row) if column not in numbers and _is_word(cell)}
            for row, numbers in zip(rows, self.numbers, strict=True)
        ]
        with_numbers = [row for row in range(start, len(rows)) if self.numbers[row]]
        numbers, words = (
            Counter(column for row in with_numbers for column in kind[row])
            for kind in (self.numbers, self.words)
        )
        self.numeric = sorted(column for column, count in numbers.items() if count >= words[column])

    def filled(self, row: int) -> set[int]:
        return {column for column, cell in enumerate(self.cells[row]) if cell}

    def names(self, row: int) -> int:
        """How many columns of numbers have a word in this row."""
        return len(self.words[row].intersection(self.numeric))

    def is_data(self, row: int) -> bool:
        return len(self.numbers[row]) >= max(1, self.names(row))

    def best_for_names(self, wanted: set[str]) -> int | None:
        first_wide = next((row for row in range(len(self.cells)) if len(self.filled(row)) > 1), 0)
        scores, data_above = {}, 0
        for row, cells in enumerate(self.cells):
            found = names_among(cells, wanted)
            # Names can be numbers, as temperatures are; and a label in the data can be a wanted name.
            plausible = not self.is_data(row) or found > 1 or (row == first_wide and self.words[row])
            if plausible:
                names = self.names(row)
                heads_the_data = names > 0 and not self.holds_units(row) and data_above < _MOST_ROWS_BESIDE
                scores[row] = (found, heads_the_data, names, len(self.filled(row)))
            data_above += len(self.numbers[row]) > 1
        return max(scores, key=scores.__getitem__, default=None)

    def holds_units(self, row: int) -> bool:
        cells = self.cells[row]
        if any(cells[column] != "1" for column in self.numbers[row]):
            return False
        filled = [cells[column] for column in self.numeric if cells[column]]
        units = sum(map(is_unit_cell, filled))
        blanks = sum(bool(NO_UNIT.fullmatch(cell)) for cell in filled)
        if units:
            return 2 * (units + blanks) >= len(filled)
        labels = [cell for cell in cells if cell and not NO_UNIT.fullmatch(cell)]
        return not self.numbers[row] and all(fold(label).rstrip("s:") == "unit" for label in labels)

    def continues_header(self, row: int, above: int) -> bool:
        """Whether a row below the names holds units, or the names that a group heading stands over."""
        if row >= len(self.cells) - 1:
            return False
        if self.holds_units(row) or self.counts_columns(row):
            return True
        filled, upper = self.filled(row), self.filled(above)
        under_gaps = (filled - upper).intersection(self.numeric)
        if self.numbers[row]:
            return self._names_cases(row, above, under_gaps)
        if not self.names(row):
            return False
        states_units = any(split_header(self.cells[row][column])[1] for column in self.words[row])
        under_labels = filled.difference(self.numeric)
        only_over_numbers = len(filled) > 1 and not under_labels and bool(upper.difference(self.numeric))
        return bool(under_gaps) or states_units or only_over_numbers or self.holds_units(row + 1)

    def counts_columns(self, row: int) -> bool:
        """Such as (1), (2), (3) under the names. A few bare numbers under columns of numbers may be data."""
        filled = sorted(self.filled(row))
        cells = [self.cells[row][column] for column in filled]
        counts = [cell.strip("()[]") for cell in cells] == [str(number + 1) for number in range(len(cells))]
        unlike_data = len(cells) > 4 or not self.numbers[row] or not set(filled) <= set(self.numeric)
        return len(cells) > 2 and counts and unlike_data and self.filled(row - 1) <= set(filled)

    def _names_cases(self, row: int, above: int, under_gaps: set[int]) -> bool:
        """Whether a row's numbers are names, such as 24, 300 and 500 under one heading."""
        upper = self.filled(above)
        headed = self.numbers[row] & upper
        if not headed or not all(column + 1 in under_gaps for column in headed) or self.holds_units(above):
            return False
        values = [found for column in self.numbers[row] if (found := spell(self.cells[row][column]))]
        has_no_label = min(upper) < min(self.filled(row))
        return has_no_label or all(found.unit or found.value(".").is_integer() for found in values)

    def heads_groups(self, row: int, grid: Grid) -> bool:
        """Whether a row above the names belongs to the header. A title stands alone over the first column."""
        filled, below = self.filled(row), self.filled(row + 1)
        if self.cells[row][min(filled)].startswith("#") or len(below) < 2:
            return False
        # A number is a heading only over names that repeat, as 20°C is over Mt and Mn.
        names_repeat = len({self.cells[row + 1][column] for column in below}) < len(below)
        if self.numbers[row] and not (
            names_repeat and all(column + 1 in below - filled for column in self.numbers[row])
        ):
            return False
        # Split at spaces, the words of a title would look like headings.
        if grid.separator and len(grid.rows[row]) != len(grid.rows[row + 1]) and grid.separator != "\t":
            return False
        return len(filled) > 1 or min(filled) > min(below)


def _is_word(cell: str) -> bool:
    # 'x' and '#' stand for a missing value in the data, but are also common names.
    return not is_missing(cell) or cell in ("x", "X", "#")


def _headings(
    grid: Grid, rows: _Rows, name_rows: list[int], anchor: int, units_row: int | None
) -> list[Heading]:
    spans = {row: _spans(grid, rows, row, [r for r in name_rows if r > row]) for row in name_rows}
    unit_cells = [""] * rows.width if units_row is None else _across_merges(grid, rows, units_row)
    headings = []
    for column in range(rows.width):
        own, groups = {}, []
        for row in name_rows:
            if column in spans[row]:
                groups.append(_one_line(rows.cells[row][spans[row][column]]))
            elif rows.cells[row][column]:
                own[row] = _one_line(rows.cells[row][column])
        # Beside names such as 20°C, the second row may hold the other columns' units.
        units_below = [
            own.pop(row) for row in list(own) if row > anchor and anchor in own and parse_unit(own[row])
        ]
        parts = list(own.values())
        name = own.get(anchor) or (parts or [""])[-1]
        aliases = [
            *parts,
            " ".join(parts),
            *(" ".join([*groups[first:], name]) for first in range(len(groups))),
        ]
        units = [unit for part in parts if (unit := split_header(unmarked(part))[1])]
        units += [unit for cell in units_below if (unit := parse_unit(cell))]
        if (unit := cell_unit(unit_cells[column])) and column in rows.numeric:
            units.append(unit)
            aliases += [f"{name} {spelling}" for spelling in (unit_cells[column], f"({unit})")]
        aliases += [
            name for part in parts for name in (split_header(part)[0], unmarked(part), _bare_name(part))
        ]
        headings.append(
            Heading(
                position=column,
                name=name,
                aliases=tuple(dict.fromkeys(alias for alias in aliases if alias)) if name else (),
                units=tuple(dict.fromkeys(units)),
                group=(groups or [""])[-1],
            )
        )
    return _with_distinct_names(headings)


def _across_merges(grid: Grid, rows: _Rows, row: int) -> list[str]:
    cells = list(rows.cells[row])
    for merge in grid.merges:
        if merge.first_line == grid.lines[row]:
            for column in range(merge.first_column, min(merge.last_column + 1, rows.width)):
                cells[column] = cells[merge.first_column]
    return cells


def _spans(grid: Grid, rows: _Rows, row: int, lower_rows: list[int]) -> dict[int, int]:
    """For each column under a heading that covers several, the column in which that heading stands."""
    named_below = set().union(*(rows.filled(lower) for lower in lower_rows))
    merged = {
        merge.first_column: merge.last_column for merge in grid.merges if merge.first_line == grid.lines[row]
    }
    spans = {}
    for start in rows.filled(row):
        end = start
        while end + 1 in named_below and not rows.cells[row][end + 1]:
            end += 1
        if any(last > first for first, last in merged.items()):
            end = min(end, merged.get(start, start))
        if end > start and start in named_below:
            spans |= dict.fromkeys(range(start, end + 1), start)
    return spans


def _with_distinct_names(headings: list[Heading]) -> list[Heading]:
    """Tell repeated names apart by the heading or the unit of each, or else by their order."""

    def qualified(heading: Heading) -> str:
        if heading.group:
            return f"{heading.group} {heading.name}"
        longer = [
            alias for alias in heading.aliases if len(alias) > len(heading.name) and heading.name in alias
        ]
        return (longer or [heading.name])[0]

    counts = Counter(heading.name for heading in headings)
    names = [qualified(found) if found.name and counts[found.name] > 1 else found.name for found in headings]
    counts, seen = Counter(names), Counter[str]()
    distinct = []
    for heading, name in zip(headings, names, strict=True):
        seen[name] += 1
        distinct.append(replace(heading, name=f"{name} #{seen[name]}" if name and counts[name] > 1 else name))
    return distinct


def _one_line(cell: str) -> str:
    return " ".join(cell.split())

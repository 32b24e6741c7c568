"""Choosing among the sheets of a workbook, or the tables of a document."""

from collections.abc import Callable
from dataclasses import replace
from fnmatch import fnmatchcase

from ...errors import InputError, suggest
from ...errors.messages import Message, first_few
from ..names import fold
from ..numbers import is_number
from ..table import LeftOut
from .grid import Grid

_ROWS_COMPARED, _MOST_NAMED = 10, 30

# How much of what is sought a grid lacks, to be compared in order; None if it holds no table of numbers.
Lacking = Callable[[Grid], tuple[int, int] | None]


def chosen_grid(grids: list[Grid], kind: str, *, name: str | None, sought: str, lacking: Lacking) -> Grid:
    """The one that is named, or else has what is sought. `kind` is 'sheet' or 'table'."""
    if not grids:
        problem = "the workbook is empty" if kind == "sheet" else "there is no table in this document"
        raise InputError(f"{problem}. Give a header row, then one row for each specimen.")
    if name is not None:
        chosen = [_named_sheet(grids, name, kind)]
    else:
        chosen = grids if len(grids) == 1 else _likely_sheets(grids, kind, sought, lacking)
    grid, others = _joined(chosen), [other for other in grids if not any(other is one for one in chosen)]
    if others and name is None:
        which = f"{'visible ' * (kind == 'sheet' and not grid.hidden)}one with {sought}"
        note = f"'{chosen[0].sheet}' was read, as the {which}. Not read: {_listed(others)}."
        grid = replace(grid, messages=[Message(note, kind="note"), *grid.messages])
    if kind == "table":
        # The tables of a text file share its lines, so the rows of the others can be listed.
        own = set(grid.lines)
        unread = [
            LeftOut(line, f"in another table, '{other.sheet}'")
            for other in others
            for line in sorted({*other.lines} - own)
            if other.separator
        ]
        grid = replace(
            grid,
            sheet=grid.sheet if grids[1:] else None,
            left_out=grid.left_out + unread,
            messages=grid.messages + _continuation(chosen[-1], grids),
        )
    return grid


def has_wildcards(name: str) -> bool:
    return "*" in name or "?" in name


def matching_sheets(grids: list[Grid], pattern: str, holds_tests: Callable[[Grid], bool]) -> list[Grid]:
    """The first of them tells of those that match too, but are hidden or hold no tests."""
    spelt = pattern.casefold().replace("[", "[[]")
    matching = [grid for grid in grids if fnmatchcase(str(grid.sheet).casefold(), spelt)]
    chosen = [grid for grid in matching if not grid.hidden and holds_tests(grid)]
    if not chosen:
        raise InputError(
            f"no visible sheet that matches '{pattern}' has the named columns. The sheets are "
            f"{_listed(grids)}."
        )
    if others := [grid for grid in matching if not any(grid is one for one in chosen)]:
        warning = Message(f"not read, being hidden or without the named columns: {_listed(others)}.")
        chosen[0] = replace(chosen[0], messages=[warning, *chosen[0].messages])
    return chosen


def _listed(grids: list[Grid]) -> str:
    return first_few([f"'{grid.sheet}'" for grid in grids], _MOST_NAMED)


def _first_row(grid: Grid) -> list[str]:
    """Below any title."""
    return next((row for row in grid.rows if sum(map(bool, row)) > 1), [])


def _joined(grids: list[Grid]) -> Grid:
    if len(grids) == 1:
        return grids[0]
    warning = Message(
        f"{_listed(grids)} have the same header, and were read as one.",
        advice="To read only one, give {database.sheet}.",
    )
    return replace(
        grids[0],
        sheet=None,
        lines=[line for grid in grids for line in grid.lines],
        rows=[row for grid in grids for row in grid.rows],
        merges=[merge for grid in grids for merge in grid.merges],
        left_out=[*{row for grid in grids for row in grid.left_out}],
        messages=[*dict.fromkeys(one for grid in grids for one in grid.messages), warning],
    )


def _continuation(grid: Grid, grids: list[Grid]) -> list[Message]:
    """A long table is often cut in two at the end of a page."""

    def kinds(row: list[str]) -> list[bool]:
        return [*map(is_number, row)]

    for after in grids[grids.index(grid) + 1 :][:1]:
        if any(first := kinds(_first_row(after))) and first in map(kinds, grid.rows[-_ROWS_COMPARED:]):
            problem = f"'{after.sheet}' has no header, and may continue '{grid.sheet}'."
            return [Message(f"{problem} It was not read; if it holds specimens, join the two.")]
    return []


def _likely_sheets(grids: list[Grid], kind: str, sought: str, lacking: Lacking) -> list[Grid]:
    """The one with the named columns; or, in a text file, all that have them under the same header."""
    found = [(grid, lack) for grid in grids if (lack := lacking(grid)) is not None]
    if not found:
        raise InputError(
            f"none of the {kind}s ({_listed(grids)}) has a header with numbers below it. Add one."
        )
    fewest = min((lack, grid.hidden) for grid, lack in found)
    best = [grid for grid, lack in found if (lack, grid.hidden) == fewest]
    if len(best) == 1 or fewest[0][0]:
        return best[:1]
    if all(grid.separator and _first_row(grid) == _first_row(best[0]) for grid in best):
        return best
    raise InputError(
        f"the {kind}s {_listed(best)} all have {sought}.", advice="Choose one with {database.sheet}."
    )


def _named_sheet(grids: list[Grid], name: str, kind: str) -> Grid:
    for spelling in (
        str,
        lambda text: text.strip().casefold(),
        lambda text: fold(text).removeprefix("table "),
    ):
        for grid in grids:
            if spelling(grid.sheet) == spelling(name):
                return grid
    raise InputError(
        f"no {kind} '{name}' holds anything. {suggest(name, (str(grid.sheet) for grid in grids))}"
    )

"""How large a file or a table may be. docs/commands.md lists these with the other limits."""

from typing import NamedTuple

from ..errors import InputError

MEGABYTE = 10**6
MOST_ROWS, MOST_COLUMNS, MOST_CELLS = 2_000_000, 20_000, 50_000_000
LONGEST_LINE = 1_000_000
DEEPEST_NESTING = 50
MOST_UNPACKED_MEGABYTES = 2000
MOST_WORKBOOK_MEGABYTES, MOST_WORKBOOK_SECONDS = 4000, 120


class FileKind(NamedTuple):
    name: str
    most_megabytes: int


TABLE_FILE = FileKind("a table", 500)
SETTINGS_FILE = FileKind("a file of settings", 20)
RESULTS_FILE = FileKind("results", 2000)


def check_table_size(
    *, rows: int = 1, columns: int = 1, cells: int = 0, advice: str = "Keep only what is needed."
) -> None:
    """Empty cells count too, since every row is padded to the widest."""
    sizes = (
        (rows, MOST_ROWS, "rows"),
        (columns, MOST_COLUMNS, "columns"),
        (cells or rows * columns, MOST_CELLS, "cells"),
    )
    for count, most, what in sizes:
        if count > most:
            raise InputError(f"{count:,} {what} are over the limit of {most:,}.", advice=advice)

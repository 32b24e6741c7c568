"""Reading CSV and its kin: a header line, then one specimen to a line."""

import csv
import hashlib
import io
import re
from pathlib import Path

import pandas as pd

from ..errors import InputError
from .table import Table
from .text_files import decode

_SEPARATORS = ",;\t|"
_LINES_SAMPLED = 20
_DECIMAL = re.compile(r"[+\-−]?[0-9]*([.,])[0-9]+([eE][+\-]?[0-9]+)?")
_MAYBE_THOUSANDS = re.compile(r"[+\-−]?[1-9][0-9]{0,2}[.,][0-9]{3}")

_Row = tuple[int, list[str]]


def parse_table(content: bytes, path: Path) -> Table:
    """A file's content as a table of text. Only lines with no content at all are passed over."""
    text, notes = decode(content, path)
    separator = _separator(text)
    rows = _split(text, separator, path)
    if len(rows) < 2:
        raise InputError(f"{path}: there are no specimens. Give a header line, then one line for each.")
    (header_line, header), body = rows[0], rows[1:]
    named_width = _filled_width(header)
    for line, cells in body:
        if len(cells) < named_width or _filled_width(cells) > len(header):
            raise InputError(
                f"{path}, line {line}: {len(cells)} cells, but the header on line {header_line} has "
                f"{len(header)}. Start the file with the header, and give each row one cell for each column."
            )

    grid = [(cells + [""] * len(header))[: len(header)] for _, cells in body]
    columns: dict[str, tuple[str, ...]] = {}
    for number, (name, cells) in enumerate(zip(header, zip(*grid, strict=True), strict=True), start=1):
        if name in columns:
            raise InputError(f"{path}, line {header_line}: two columns are named '{name}'. Rename one.")
        if name or any(cells):
            columns[name or f"column {number}"] = cells

    decimal_mark = _decimal_mark(grid)
    if decimal_mark == ",":
        notes.append(f"{path.name} was read with a comma as its decimal mark.")
    return Table(
        path=path,
        sha256=hashlib.sha256(content).hexdigest(),
        header_line=header_line,
        cells=pd.DataFrame(columns, index=pd.Index([line for line, _ in body]), dtype=object),
        decimal_mark=decimal_mark,
        notes=tuple(notes),
    )


def _filled_width(cells: list[str]) -> int:
    return max(number for number, cell in enumerate(cells, start=1) if cell)


def _separator(text: str) -> str:
    """The mark that every one of the first lines holds most often."""
    lines = [line for line in re.sub(r'"[^"]*"', "", text).splitlines() if line.strip()][:_LINES_SAMPLED]

    def counts(mark: str) -> tuple[int, int]:
        per_line = [line.count(mark) for line in lines]
        return min(per_line, default=0), sum(per_line)

    return max(_SEPARATORS, key=counts)


def _split(text: str, separator: str, path: Path) -> list[_Row]:
    reader = csv.reader(
        io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=True
    )
    rows, line = [], 1
    try:
        for record in reader:
            cells = [cell.strip() for cell in record]
            if any(cells):
                rows.append((line, cells))
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"{path}, line {line}: {error}. Check the quotation marks on that line.") from None
    return rows


def _decimal_mark(grid: list[list[str]]) -> str:
    """One mark for the file, judged on cells that cannot be thousands. A number with the other is refused."""
    marks = [
        decimal[1]
        for cells in grid
        for cell in cells
        if (decimal := _DECIMAL.fullmatch(cell)) and not _MAYBE_THOUSANDS.fullmatch(cell)
    ]
    return "," if marks.count(",") > marks.count(".") else "."

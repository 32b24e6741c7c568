"""A table of text cells that knows the line of each row, so that an error can name it."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..errors import InputError, suggest

_MOST_LINES_LISTED = 8
_NUMBER = r"[+\-−]?([0-9]+{0}?[0-9]*|{0}[0-9]+)([eE][+\-]?[0-9]+)?"
_NUMBERS = {mark: re.compile(_NUMBER.format(re.escape(mark))) for mark in ".,"}


def parse_number(cell: str, decimal_mark: str = ".") -> float:
    """The cell's value, or NaN if it is not plainly a number."""
    if not _NUMBERS[decimal_mark].fullmatch(cell):
        return np.nan
    return float(cell.replace(",", ".").replace("−", "-"))


def list_lines(lines: NDArray[np.intp]) -> str:
    """'line 4', 'lines 4, 9', or the first few and a count."""
    listed = ", ".join(str(line) for line in lines[:_MOST_LINES_LISTED])
    more = len(lines) - _MOST_LINES_LISTED
    return f"line{'s' * (len(lines) > 1)} {listed}" + (f" and {more} more" if more > 0 else "")


@dataclass(frozen=True, kw_only=True)
class Table:
    """`cells` is indexed by line in the file. `notes` lists what the reader had to guess."""

    path: Path
    sha256: str
    header_line: int
    cells: pd.DataFrame
    decimal_mark: str
    notes: tuple[str, ...]

    def __len__(self) -> int:
        return len(self.cells)

    @property
    def columns(self) -> list[str]:
        return list(self.cells.columns)

    @property
    def lines(self) -> NDArray[np.intp]:
        return self.cells.index.to_numpy()

    def text(self, column: str) -> NDArray[np.object_]:
        """A column as typed."""
        if column not in self.columns:
            raise InputError(
                f"{self.path}, line {self.header_line}: the header has no column '{column}'. "
                f"{suggest(column, self.columns)}"
            )
        return self.cells[column].to_numpy(dtype=object)

    def numbers(self, column: str) -> NDArray[np.float64]:
        """A column in which every cell must be a number."""
        values = np.array([parse_number(cell, self.decimal_mark) for cell in self.text(column)])
        self.require(
            np.isfinite(values),
            column,
            f"which is not a number. Write a plain number such as 1234{self.decimal_mark}5, "
            "or take the row out of the file.",
        )
        return values

    def positive_numbers(self, column: str) -> NDArray[np.float64]:
        """A column in which every cell must be a number above zero."""
        values = self.numbers(column)
        self.require(values > 0, column, "but must be positive. Correct it, or take the row out of the file.")
        return values

    def require(self, valid: NDArray[np.bool_], column: str, problem: str) -> None:
        """Refuse the table unless every row is valid. `problem` follows the first bad cell's content."""
        if valid.all():
            return
        cell = self.text(column)[~valid][0]
        first, others = self.lines[~valid][0], self.lines[~valid][1:]
        content = f"'{cell}'" if cell else "empty"
        also = f" See also {list_lines(others)}." if len(others) else ""
        raise InputError(f"{self.path}, line {first}: {column} is {content}, {problem}{also}")

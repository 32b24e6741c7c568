"""Which rows of a table are in, and why the others are out. No row leaves without a record."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from ..datasets.table import LeftOut, Table
from ..result_base.record import Exclusion
from .arrays import Mask


class RowRecord:
    """At first every row is `kept`. One that is `in_doubt` is an error, unless something takes it out.

    A row that is out is `faulty`, or out `by_choice`, or only counted as `filtered`.
    """

    def __init__(self, table: Table) -> None:
        self._table = table
        self.kept: Mask = np.ones(len(table), dtype=bool)
        self.in_doubt: Mask = ~self.kept
        self.faulty: list[LeftOut] = []
        self.by_choice: list[LeftOut] = []
        self.filtered, self.are_fixed = 0, False
        # If no row is left, that may be for a unit which earlier rows decided. So these two keep what they
        # were while one was left: the rows that lack a value, and those that remain.
        self.unusable: Mask = ~self.kept
        self.last_remaining: Mask = self.kept

    @property
    def remaining(self) -> Mask:
        """Kept, or in doubt."""
        return self.kept | self.in_doubt

    @property
    def excluded(self) -> list[Exclusion]:
        found = sorted([*self._table.left_out, *self.faulty, *self.by_choice], key=lambda row: row.line)
        return [Exclusion.at(line, reason) for line, reason in found]

    def set_aside(self, rows: Mask) -> None:
        self.kept, self.in_doubt = self.kept & ~rows, self.in_doubt | rows

    def leave_out(self, rows: Mask, reason: Callable[[int], str] | None) -> None:
        """For want of a usable value. With no `reason`, the caller keeps the record."""
        taken = self._remove(rows)
        self.faulty += self._recorded(taken, reason) if reason else []
        if self.remaining.any():
            self.unusable = self.unusable | rows

    def exclude(self, rows: Mask, reason: str) -> None:
        self.by_choice += self._recorded(self._remove(rows), lambda row: f"excluded by the study: {reason}")

    def filter_out(self, rows: Mask) -> None:
        self.filtered += len(self._remove(rows))

    def _remove(self, rows: Mask) -> NDArray[np.intp]:
        taken = np.flatnonzero(rows & self.remaining)
        if self.are_fixed and len(taken):
            raise RuntimeError("the rows are fixed, so none can be left out")
        self.kept, self.in_doubt = self.kept & ~rows, self.in_doubt & ~rows
        if self.remaining.any():
            self.last_remaining = self.remaining
        return taken

    def _recorded(self, rows: NDArray[np.intp], reason: Callable[[int], str]) -> list[LeftOut]:
        lines, origins = self._table.lines, self._table.origins
        return [
            LeftOut(lines.item(row), ("" if origins is None else f"under {origins[row]}, ") + reason(row))
            for row in rows.tolist()
        ]

"""Reading values from a study's table, on the rows that are in. row_choice.py chooses those."""

import copy
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cached_property
from typing import Any, SupportsInt, TypeVar

import numpy as np
from numpy.typing import NDArray

from ..datasets.columns.column_units import ColumnUnits
from ..datasets.columns.column_values import Columns, Spelt
from ..datasets.formulas.evaluation import Evaluator, Values
from ..datasets.formulas.parser import Formula
from ..datasets.formulas.quantities import Quantity, condition_scales, quantity
from ..datasets.formulas.scope import Scope
from ..datasets.table import Column, Table, shown
from ..datasets.units import Unit, known_unit
from ..errors import InputError
from ..errors.messages import Message, list_lines
from ..errors.origin import Origin, errors_in_file
from ..reliability.codes.closed_form import FEWEST_TESTS
from ..result_base.record import Exclusion
from .arrays import Array, Mask
from .database_keys import DatabaseKeys
from .formula_functions import FORMULA_FUNCTIONS
from .row_record import RowRecord

MUST_BE_POSITIVE = "but must be positive. Correct it, or take the row out of the file."
_Found = TypeVar("_Found")
_Rows = Sequence[int] | NDArray[np.intp] | Mask
_REASONS_SHOWN = 3


class ReadAgainError(Exception):
    """The columns were read for other rows than those that are in."""


class Database:
    """One reading of a table. Until `fix_rows`, a row that lacks a value can leave.

    `named` defines further columns. `ratios` are results, like the tested strength: no gap in them is filled.
    `choose_rows` applies a filter, and sets `is_stale`. Once `faults` is a dict, a row with an invalid value
    leaves too, and the reasons gather there by row, for the caller to report.
    """

    def __init__(
        self,
        keys: DatabaseKeys,
        table: Table,
        origin: Origin,
        *,
        named: Mapping[str, str] | None = None,
        ratios: Mapping[str, str] | None = None,
        spelt: Spelt | None = None,
    ) -> None:
        self.keys, self.table, self.origin, self.row_record = keys, table, origin, RowRecord(table)
        self.is_stale: Callable[[Database], bool] = lambda database: False
        self.faults: dict[int, str] | None = None
        self._spelt: Spelt = {} if spelt is None else spelt
        self._doubts: list[tuple[Values, Mask]] = []
        self._inherited: set[Message] = set()
        with origin.at("database.fill_down"):
            self.columns = Columns(table, fill_down=keys.fill_down, spelt=self._spelt)
        # A reader of its own, so that a column which no strength uses adds no guess to the output.
        self.quiet_columns = Columns(table, fill_down=keys.fill_down, spelt=self._spelt)
        for name, unit in keys.units.items():
            with origin.at(f"database.units.{name}"):
                column = self.columns.find(name)
                self.columns.state_unit(column, known_unit(unit))
                self.quiet_columns.state_unit(column, known_unit(unit))
        self.scope = Scope(self.columns)
        for name, text in (named or {}).items():
            with origin.at(f"columns.{name}"):
                self.scope.define(name, text)
        self.evaluator = Evaluator(self.scope, FORMULA_FUNCTIONS)
        self.result_columns = [
            column
            for key, text in {"database.tested": keys.tested, **(ratios or {})}.items()
            if text and (column := self.scope.plain_column(self.formula(key, text)))
        ]
        for column in self.result_columns:
            self.columns.keep_gaps(column)

    def copy(self) -> "Database":
        """On the same rows. What is read or noted through it leaves this one as it is."""
        # Parsed cells are the same for every reader.
        twin = _copied(self, {id(self._spelt): self._spelt})
        twin._inherited = {*self._inherited, *self.messages}
        return twin

    def only(self, rows: Mask) -> "Database":
        """A copy on some of the rows that are in."""
        twin, kept = self.copy(), self.kept.copy()
        kept[self.rows] = rows
        twin.row_record.kept = kept
        vars(twin).pop("named_numbers", None)
        return twin

    def scaled(self, factors: Mapping[Column | str, float]) -> "Database":
        """A copy to read anew, with these `factors` in its evaluator. The rows that leave it are `faults`."""
        twin = self.copy()
        twin.evaluator.factors, twin.faults, twin._doubts = factors, {}, []
        twin.row_record.are_fixed, twin.is_stale = False, lambda database: False
        vars(twin).pop("named_numbers", None)
        return twin

    @property
    def name(self) -> str:
        """Its file as the study gives it; or a name for several."""
        return self.table.path.name if self.table.is_stack else self.keys.files[0].file

    # The rows that are in

    @property
    def kept(self) -> Mask:
        return self.row_record.kept

    @property
    def rows(self) -> NDArray[np.intp]:
        return np.flatnonzero(self.kept)

    @property
    def lines(self) -> NDArray[Any]:
        """Of the rows that are in."""
        return self.table.lines[self.kept]

    def for_each_row(self, build: Callable[[int], _Found]) -> list[_Found]:
        """Of the rows that are in, each by its place in the table. An error names its line."""
        found = []
        for row, line in zip(self.rows.tolist(), self.lines, strict=True):
            with self.at_line(line):
                found.append(build(row))
        return found

    @property
    def excluded(self) -> list[Exclusion]:
        return self.row_record.excluded

    # Values

    def formula(self, key: str, text: str) -> Formula:
        with self.origin.at(key):
            return self.scope.parse(text)

    def quantity(
        self, key: str, text: str, *, wanted: Unit | None = None, stated: Unit | None = None
    ) -> Quantity:
        """With a value for each row of the table, whether the row is in or not."""
        formula = self.formula(key, text)
        with self.origin.at(key):
            return quantity(self.evaluator, formula, wanted=wanted, stated=stated)

    def with_gaps(self, key: str, text: str) -> Array:
        """For the rows that are in; NaN where one has no value."""
        found = self.quantity(key, text).found
        self.hold(found)
        return np.where(found.defined, found.values, np.nan)[self.kept]

    @cached_property
    def named_numbers(self) -> dict[str, Array]:
        """The study's named columns that are numbers. Ask only once every row is in or out."""
        numeric = [name for name in self.scope.named if self.evaluator.is_numeric(Formula.of_column(name))]
        return {name: self.with_gaps(f"columns.{name}", name) for name in numeric}

    def condition(self, key: str, text: str) -> Values:
        return self._in_one_unit(key, text, self.evaluator.truths)

    def labels(self, key: str, text: str) -> Values:
        return self._in_one_unit(key, text, self.evaluator.labels)

    def _in_one_unit(self, key: str, text: str, evaluate: Callable[..., Values]) -> Values:
        formula = self.formula(key, text)
        with self.origin.at(key):
            found = evaluate(formula)
            scales = condition_scales(self.evaluator, formula)
            found = evaluate(formula, scales) if scales else found
        if self.row_record.are_fixed:
            self.hold(found)
        return found

    # Taking rows out

    def need(self, found: Values, rows: Mask | bool = True) -> None:
        """Leave out those of the rows in which something has no value."""
        self.leave_out(found.lacking & rows, lambda row: self.evaluator.reason(found, row))
        self.hold(found, rows)

    def leave_out(self, rows: Mask, reason: Callable[[int], str]) -> None:
        if self.faults is not None:
            self.faults |= {
                row: reason(row) for row in np.flatnonzero(rows & self.row_record.remaining).tolist()
            }
        self.row_record.leave_out(rows, reason if self.faults is None else None)

    def hold(self, found: Values, rows: Mask | bool = True) -> None:
        """Set aside the rows that are in doubt. Each is an error, unless something else takes it out."""
        if not (doubtful := found.in_doubt & rows & self.row_record.remaining).any():
            return
        if self.row_record.are_fixed:
            raise InputError(self.evaluator.reason(found, int(doubtful.argmax())))
        self._doubts.append((found, doubtful))
        self.row_record.set_aside(doubtful)

    @contextmanager
    def with_rows_in_doubt(self) -> Iterator[None]:
        """Count them as in, to find those that their labels take out."""
        kept, self.row_record.kept = self.kept, self.row_record.remaining
        yield
        self.row_record.kept = kept

    def fix_rows(self, fewest: int = FEWEST_TESTS) -> None:
        """No more rows are to leave. One that is still in doubt is an error, and so are too few rows."""
        if self.is_stale(self):
            raise ReadAgainError
        self.row_record.are_fixed = True
        for found, doubtful in self._doubts:
            self.hold(found, doubtful)
        count = np.count_nonzero(self.kept)
        if count >= (min(1, fewest) if self.keys.predict_only else fewest):
            return
        excluded, filtered = self.excluded, self.row_record.filtered
        causes = [f"The filter took out {filtered}."] * bool(filtered) + [
            f"Line {row.line_name}: {row.reason.rstrip('.')}." for row in excluded[:_REASONS_SHOWN]
        ]
        if len(excluded) > _REASONS_SHOWN:
            causes.append(f"In all, {len(excluded)} rows were left out.")
        # A formula that was never calculated reads as an empty cell.
        if self.table.is_a_sheet and not all(all(column.cells) for column in self.columns.read):
            causes.append(
                "If a program wrote this workbook, open and save it, so that its formulas have values."
            )
        advice = f"{' '.join(causes)} Correct or add rows." if causes else "Add rows."
        problem = f"β0 needs at least {FEWEST_TESTS} tests, and there are {count}"
        raise InputError(
            f"{'no row is left' if self.keys.predict_only else problem}. {advice}", file=self.table.place
        )

    # Notes and errors

    @property
    def messages(self) -> list[Message]:
        """The notes and the warnings. A copy has only those that arose since it was made."""
        found = [*self.table.messages, *self.columns.messages]
        if faulty := self.row_record.faulty:
            count = f"{len(faulty)} rows were" if len(faulty) > 1 else "1 row was"
            lines = sorted(row.line for row in faulty)
            text = f"{count} left out for want of a usable value."
            found.append(Message(text, file=self.table.path.name, lines=lines))
        return [one for one in found if one not in self._inherited]

    def warn(self, text: str, *, rows: _Rows | None = None, **data: Any) -> None:
        """`data` is as for a `Message`. `rows` count among those that are in."""
        place = {} if rows is None else {"file": self.table.path.name, "lines": self.lines[rows]}
        self.columns.warn(text, **place, **data)

    def warn_of_undecided(self, condition: Values, rows: Mask, outcome: str) -> None:
        """`outcome` says what became of the rows, and ends by naming the condition."""
        if len(undecided := np.flatnonzero(rows & self.kept & condition.lacking)):
            reason = self.evaluator.reason(condition, undecided[0])
            self.warn(self.table.about(undecided, f"{outcome} cannot be decided. In the first, {reason}."))

    def require(self, valid: Mask, quantity: Quantity, problem: str) -> None:
        """Refuse the table unless every row that is in is valid. `problem` follows the first bad value."""
        bad = np.flatnonzero(self.kept & ~valid)
        if self.faults is not None:
            self.leave_out(self.kept & ~valid, lambda row: f"{self.describe(quantity, row)}, {problem}")
        elif len(bad):
            first, *others = self.table.lines[bad]
            also = f" See also {list_lines(others)}." if others else ""
            text = f"{self.describe(quantity, bad[0])}, {problem}{also}"
            raise InputError(text, file=self.table.place, lines=[first])

    def describe(self, quantity: Quantity, row: int) -> str:
        """Such as: M_test is '0'."""
        if column := self.scope.plain_column(quantity.formula):
            return f"{column.name} is {shown(self.columns.cells(column)[row])}"
        return f"{quantity.formula.text} is {quantity.values[row]:.6g}"

    def about(self, rows: _Rows) -> str:
        """Such as 'tests.csv, lines 4, 9', for some of the rows that are in."""
        lines = list_lines(self.lines[rows])
        return lines if self.table.pieces else f"{self.table.path.name}, {lines}"

    @contextmanager
    def at_line(self, line: SupportsInt) -> Iterator[None]:
        """Name the line in any error that arises inside."""
        with errors_in_file(self.table.place, [line]):
            yield

    @property
    def doubtful_names(self) -> str:
        """For the end of an error, which a name taken for the wrong column may explain."""
        return "".join(f" {one}" for one in self.columns.warnings if "was taken to be the column" in one)


def _copied(value: Any, copies: dict[int, Any]) -> Any:
    """A copy of the readers and of what they gather. Tables and arrays never change, and are shared."""
    if id(value) in copies:
        return copies[id(value)]
    if isinstance(value, dict):
        return {key: _copied(one, copies) for key, one in value.items()}
    if isinstance(value, list | set):
        return value.copy()
    if not isinstance(value, Database | RowRecord | Columns | ColumnUnits | Scope | Evaluator):
        return value
    twin = copies[id(value)] = copy.copy(value)
    vars(twin).update(_copied(vars(value), copies))
    return twin

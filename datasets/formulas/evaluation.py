"""Evaluating formulas on every row at once. A row without a value keeps the reason."""

import ast
import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import reduce
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from ...errors import suggest
from ..columns.column_values import Columns
from ..names import loosely
from ..table import Column
from .functions import ARITHMETIC, COMPARISONS, TRIGONOMETRIC, Function, called_function, snapped
from .parser import Formula
from .scope import Scope

Kind = Literal["number", "text", "truth", "column"]

_TRUTHS = {"true": True, "false": False, "yes": True, "no": False, "1": True, "0": False}
_NUMBER_IN_TEXT = re.compile(r"(?:^-)?[0-9]+(?:[.,][0-9]+)?")


@dataclass(frozen=True)
class Values:
    """One value for each row. `faults` is 0 where it is defined, and else a number that `reason` explains.

    That is negative where a cell is in doubt, as with an unknown unit: an error if the row is used.
    """

    values: NDArray[Any]
    faults: NDArray[np.intp]

    @property
    def defined(self) -> NDArray[np.bool_]:
        return self.faults == 0

    @property
    def lacking(self) -> NDArray[np.bool_]:
        return self.faults > 0

    @property
    def in_doubt(self) -> NDArray[np.bool_]:
        return self.faults < 0


class Evaluator:
    """Formulas over the columns of one table. A quoted label is checked against the rows `on_offer`.

    `factors` multiply some columns, and some named ones, wherever they are read as numbers.
    """

    def __init__(self, scope: Scope, functions: Mapping[str, Function]) -> None:
        self.scope, self.functions = scope, functions
        self.on_offer = np.ones(len(scope.columns.table), dtype=bool)
        self.factors: Mapping[Column | str, float] = {}
        self._reasons: list[Callable[[int], str]] = [lambda row: ""]

    def numbers(self, formula: Formula, scales: Mapping[Column, float] | None = None) -> Values:
        """`scales` multiplies some columns first."""
        with np.errstate(all="ignore"):
            return _Pass(self, formula, scales or {}, {}).number(formula.tree)

    def truths(self, formula: Formula, scales: Mapping[Column, float] | None = None) -> Values:
        with np.errstate(all="ignore"):
            return _Pass(self, formula, scales or {}, {}).truth(formula.tree)

    def labels(self, formula: Formula, scales: Mapping[Column, float] | None = None) -> Values:
        """Any formula as text, to group rows by."""
        if (column := self.scope.plain_column(formula)) and not self.scope.columns.changes_unit(column):
            cells = self.scope.columns.cells(column, as_labels=True)
            return Values(cells, np.zeros(len(cells), dtype=np.intp))
        with np.errstate(all="ignore"):
            return _Pass(self, formula, scales or {}, {}).label(formula.tree)

    def is_numeric(self, formula: Formula) -> bool:
        column = self.scope.plain_column(formula)
        return (
            self.scope.columns.holds_numbers(column)
            if column
            else _Pass(self, formula, {}, {}).kind(formula.tree) == "number"
        )

    def reason(self, values: Values, row: int) -> str:
        return self._reasons[abs(values.faults[row])](row)

    def fault(self, rows: NDArray[np.bool_], reason: Callable[[int], str]) -> NDArray[np.intp]:
        """The faults of a step that fails in these rows."""
        self._reasons.append(reason)
        return np.where(rows, len(self._reasons) - 1, 0)


def _first_faults(*parts: Values) -> NDArray[np.intp]:
    """A row that lacks a value is left out in any case, so that comes before a doubt."""
    return reduce(
        lambda first, second: np.where((first > 0) | ((first < 0) & (second <= 0)), first, second),
        (part.faults for part in parts),
    )


class _Pass:
    """One walk over one formula. `done` holds the named columns that have been worked out.

    `whole` is the text of the formula that names this one.
    """

    def __init__(
        self,
        evaluator: Evaluator,
        formula: Formula,
        scales: Mapping[Column, float],
        done: dict[tuple[str, str], Any],
        whole: str | None = None,
    ) -> None:
        self._whole = whole or formula.text
        self._evaluator, self._formula, self._scales, self._done = evaluator, formula, scales, done
        self._scope = evaluator.scope
        self._columns: Columns = evaluator.scope.columns
        self._rows = len(self._columns.table)

    def number(self, node: ast.expr) -> Values:
        kind = self.kind(node)
        if kind == "text":
            raise self._formula.error(
                node,
                "this is text, and a number is needed. Put backticks, not quotes, around a column's name.",
            )
        if kind == "truth":
            found = self.truth(node)
            return Values(found.values.astype(float), found.faults)
        match node:
            case ast.Constant(value=value):
                return self._constant(value)
            case ast.Name(id=name) if name in self._scope.named:
                found, by = self._named(name, "number"), self._evaluator.factors.get(name)
                return Values(found.values * by, found.faults) if by else found
            case ast.Name():
                column = self._scope.column(self._formula, node)
                return self._column_numbers(column) if column else self._constant(math.pi)
            case ast.UnaryOp(op=sign, operand=operand):
                found = self.number(operand)
                return Values(-found.values, found.faults) if isinstance(sign, ast.USub) else found
            case ast.BinOp(left=left, op=op, right=right):
                call, problem = ARITHMETIC[type(op)]
                return self._apply(call, [self.number(left), self.number(right)], problem)
            case ast.IfExp():
                return self._choose(node, self.number)
            case ast.Call(func=ast.Name(id=name)):
                return self._call(node, name)
        raise self._formula.error(node, "a list can only follow 'in'. Write decimals with a point.")

    def truth(self, node: ast.expr) -> Values:
        match node:
            case ast.Constant(value=bool() as value):
                return self._constant(value)
            case ast.BoolOp(op=op, values=parts):
                return self._join([self.truth(part) for part in parts], deciding=isinstance(op, ast.Or))
            case ast.UnaryOp(op=ast.Not(), operand=operand):
                found = self.truth(operand)
                return Values(~found.values, found.faults)
            case ast.Compare(left=first, ops=relations, comparators=others):
                links = zip([first, *others], relations, others, strict=False)
                return self._join([self._compare(*link) for link in links], deciding=False)
            case ast.IfExp():
                return self._choose(node, self.truth)
            case ast.Name(id=name) if name in self._scope.named:
                return self._named(name, "truth")
            case ast.Name() if (column := self._scope.column(self._formula, node)) and _holds_truths(column):
                cells = self._columns.cells(column)
                faults = self._evaluator.fault(cells == "", lambda row: f"{column.name} is empty")
                return Values(np.array([_TRUTHS.get(cell.casefold(), False) for cell in cells]), faults)
        raise self._formula.error(
            node,
            "this is not a condition. Compare it with a number or quoted text, by == != < <= > >= or in "
            "[...].",
        )

    def text(self, node: ast.expr) -> Values:
        match node:
            case ast.Constant(value=str() as value):
                return self._constant(value)
            case ast.IfExp():
                return self._choose(node, self.text)
            case ast.Name(id=name) if name in self._scope.named:
                return self._named(name, "text")
            case ast.Name() if column := self._scope.column(self._formula, node):
                return Values(self._columns.cells(column), np.zeros(self._rows, dtype=np.intp))
        raise self._formula.error(
            node, "this is not text, so it cannot be set against text. Take the quotes off."
        )

    def label(self, node: ast.expr) -> Values:
        kind = self.kind(node)
        column = self._scope.plain_column(Formula(self._formula.text, node))
        if kind in ("text", "column") and not (column and self._columns.changes_unit(column)):
            return self.text(node)
        found = self.truth(node) if kind == "truth" else self.number(node)
        labels = [
            ("yes" if value else "no") if kind == "truth" else f"{value + 0:.10g}" for value in found.values
        ]
        return Values(np.array(labels, dtype=object), found.faults)

    def kind(self, node: ast.expr) -> Kind:
        """A column of the file is text or numbers, as its use demands."""
        match node:
            case ast.Constant(value=str()):
                return "text"
            case ast.Constant(value=bool()) | ast.BoolOp() | ast.Compare() | ast.UnaryOp(op=ast.Not()):
                return "truth"
            case ast.IfExp(body=body, orelse=orelse):
                kinds: set[Kind] = {self.kind(body), self.kind(orelse)}
                return next(kind for kind in ("number", "text", "truth", "column") if kind in kinds)
            case ast.Name(id=name) if name in self._scope.named:
                return self._named(name, "kind")
            case ast.Name() if self._scope.column(self._formula, node):
                return "column"
        return "number"

    def _named(self, name: str, method: str) -> Any:
        if (name, method) not in self._done:
            formula = self._scope.named[name]
            inner = _Pass(self._evaluator, formula, self._scales, self._done, self._whole)
            self._done[name, method] = getattr(inner, method)(formula.tree)
        return self._done[name, method]

    def _constant(self, value: Any) -> Values:
        values = np.full(self._rows, value, dtype=object if isinstance(value, str) else None)
        return Values(values, np.zeros(self._rows, dtype=np.intp))

    def _column_numbers(self, column: Column) -> Values:
        found, by = self._columns.with_doubts(column), self._scales.get(column, 1.0)
        if self._scope.is_as_typed(self._whole, column):
            found, by = self._columns.as_typed[column], 1.0
        values = found.values * (by * self._evaluator.factors.get(column, 1.0))
        faults = self._evaluator.fault(~np.isfinite(values), lambda row: self._columns.fault(column, row))
        for rows, refusal in found.doubts:
            faults = np.where(rows, -self._evaluator.fault(rows, refusal), faults)
        return Values(values, faults)

    def _apply(self, call: Callable[..., Any], arguments: list[Values], problem: str) -> Values:
        values = np.asarray(call(*(argument.values for argument in arguments)), dtype=float)
        text = " ".join(self._formula.text.split())
        own = self._evaluator.fault(~np.isfinite(values), lambda row: f"{text} is undefined: {problem}")
        given = _first_faults(*arguments)
        return Values(values, np.where(given, given, own))

    def _call(self, node: ast.Call, name: str) -> Values:
        if name == "number":
            return self._number_in_text(node)
        is_column = self._columns.table.matches(name)
        hint = "Write * to multiply, or put backticks around a column's whole name. " if is_column else ""
        function = called_function(self._formula, node, self._evaluator.functions, hint=hint, also=["number"])
        arguments = [self.number(argument) for argument in node.args]
        if name in TRIGONOMETRIC:
            self._check_radians(node.args[0], arguments[0], name)
        problem = "needs positive arguments" if function.positive_only else "has no value there"
        return self._apply(function.where_defined, arguments, f"{name} {problem}")

    def _check_radians(self, angle: ast.expr, found: Values, function: str) -> None:
        column = self._scope.plain_column(Formula(self._formula.text, angle))
        unit = column and self._columns.with_doubts(column).unit
        angles = found.values[found.defined & self._columns.used]
        if str(unit) == "degrees" or (np.abs(angles) > 2 * math.pi).any():
            self._columns.warn(
                f"In {self._formula.text}, {function} takes radians, and its angle looks like degrees. If "
                f"so, write {function}(radians(...))."
            )

    def _number_in_text(self, node: ast.Call) -> Values:
        """number(label, k): the k-th number in a label such as 60×40×4."""
        match node.args:
            case [label]:
                place = 1
            case [label, ast.Constant(value=float() as place)] if place >= 1 and place.is_integer():
                pass
            case _:
                raise self._formula.error(
                    node, "write number(label), or number(label, 2) for its second number."
                )
        cells = self.text(label)
        found = {cell: _NUMBER_IN_TEXT.findall(cell)[int(place) - 1 :] for cell in set(cells.values)}
        values = np.array(
            [float(found[cell][0].replace(",", ".")) if found[cell] else np.nan for cell in cells.values]
        )
        own = self._evaluator.fault(
            ~np.isfinite(values), lambda row: f"'{cells.values[row]}' holds no number in place {place:g}"
        )
        return Values(values, _first_faults(cells, Values(values, own)))

    def _choose(self, node: ast.IfExp, branch: Callable[[ast.expr], Values]) -> Values:
        """Only the branch that a row takes needs a value there."""
        test, body, orelse = self.truth(node.test), branch(node.body), branch(node.orelse)
        values = np.where(test.values, body.values, orelse.values)
        taken = np.where(test.values, body.faults, orelse.faults)
        return Values(values, np.where(test.defined, taken, test.faults))

    @staticmethod
    def _join(parts: list[Values], *, deciding: bool) -> Values:
        """`or` is decided by any true part, and `and` by any false one, even if another is undefined."""
        decided = np.any([part.defined & (part.values == deciding) for part in parts], axis=0)
        return Values(decided == deciding, np.where(decided, 0, _first_faults(*parts)))

    def _compare(self, left: ast.expr, relation: ast.cmpop, right: ast.expr) -> Values:
        if isinstance(relation, ast.In | ast.NotIn):
            found = self._contains(left, right)
            return found if isinstance(relation, ast.In) else Values(~found.values, found.faults)
        equality = isinstance(relation, ast.Eq | ast.NotEq)
        if equality and isinstance(right, ast.Name) and self.kind(left) == "column":
            self._scope.refuse_unquoted_label(self._formula, right)
        kinds, compare = {self.kind(left), self.kind(right)}, COMPARISONS[type(relation)]
        if "text" in kinds and not equality:
            raise self._formula.error(
                right, "text has no order. Compare it by ==, != or in [...], or take the quotes off."
            )
        if "text" in kinds or (equality and kinds == {"column"} and not self._holds_numbers(left)):
            sides = [self.text(left), self.text(right)]
            self._check_labels(left, right, sides[0])
            self._check_labels(right, left, sides[1])
        elif kinds == {"truth", "column"}:
            sides = [self.truth(left), self.truth(right)]
        else:
            first, second = self.number(left), self.number(right)
            sides = [Values(snapped(first.values, second.values), first.faults), second]
        return Values(compare(sides[0].values, sides[1].values).astype(bool), _first_faults(*sides))

    def _contains(self, item: ast.expr, among: ast.expr) -> Values:
        if isinstance(among, ast.List | ast.Tuple) and among.elts:
            return self._join(
                [self._compare(item, ast.Eq(), element) for element in among.elts], deciding=True
            )
        if self.kind(item) != "text":
            raise self._formula.error(among, "'in' needs a list. Write, for example:  mode in ['L', 'D'].")
        parts, wholes = self.text(item), self.text(among)
        found = [part in whole for part, whole in zip(parts.values, wholes.values, strict=True)]
        return Values(np.array(found), _first_faults(parts, wholes))

    def _holds_numbers(self, node: ast.expr) -> bool:
        numbers = self.number(node)
        return bool(
            2 * np.count_nonzero(numbers.faults <= 0) > np.count_nonzero(self.text(node).values != "")
        )

    def _check_labels(self, column: ast.expr, label: ast.expr, cells: Values) -> None:
        """Warn of quoted text that matches no cell, or that misses cells only by their case."""
        if not (isinstance(column, ast.Name) and isinstance(label, ast.Constant) and label.value):
            return
        text, labels = str(label.value), sorted(set(cells.values))
        offered = sorted(set(cells.values[self._evaluator.on_offer]))
        alike = [f"'{other}'" for other in offered if other != text and loosely(other) == loosely(text)]
        if text not in labels:
            self._columns.warn(
                f"In {self._formula.text}, no cell of {column.id} is '{text}'. {suggest(text, labels)}"
            )
        elif alike:
            self._columns.warn(
                f"In {self._formula.text}, '{text}' does not match {' or '.join(alike)}, which {column.id} "
                "also holds. If they are one label, spell them alike."
            )


def _holds_truths(column: Column) -> bool:
    return {cell.casefold() for cell in column.cells} <= {"", *_TRUTHS}

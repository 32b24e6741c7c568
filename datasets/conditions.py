"""Conditions that choose rows, such as `hole_pct > 0 and T_C in [300, 500]`. Parsed, never executed."""

import ast
import operator
import re
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError, suggest
from .table import Table

_LONGEST = 2000
_STRING_OR_BACKTICKS = re.compile(r"""'[^']*'|"[^"]*"|`([^`]*)`""")
_COMPARISONS: dict[type[ast.cmpop], Callable[[Any, Any], Any]] = {
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
}
_MEND = (
    "Compare columns with numbers or quoted text, using == != < <= > >= or in [...], and join with "
    "and, or, not. Put backticks around a column name that holds spaces or brackets."
)


def select_rows(table: Table, condition: str) -> tuple[NDArray[np.bool_], list[str]]:
    """Which rows meet the condition, and a warning for each quoted text that matches no cell."""
    if len(condition) > _LONGEST:
        raise InputError(f"the condition is over {_LONGEST} characters long. Add a column of labels instead.")
    quoted_columns: dict[str, str] = {}

    def name_column(match: re.Match[str]) -> str:
        if match[1] is None:
            return match[0]
        stand_in = f"__column_{len(quoted_columns)}__"
        quoted_columns[stand_in] = match[1]
        return f" {stand_in} "

    try:
        # Python's parser has its own warnings about spelling, which mean nothing to our users.
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(_STRING_OR_BACKTICKS.sub(name_column, condition).strip(), mode="eval")
        selector = _Selector(table, quoted_columns)
        return selector.truth(tree.body), selector.warnings
    except (SyntaxError, RecursionError, MemoryError, OverflowError):
        raise InputError(f"'{condition}' is not a condition. {_MEND}") from None


class _Selector:
    def __init__(self, table: Table, quoted_columns: dict[str, str]) -> None:
        self._table, self._quoted_columns = table, quoted_columns
        self.warnings: list[str] = []

    def truth(self, node: ast.expr) -> NDArray[np.bool_]:
        match node:
            case ast.BoolOp(op=ast.And(), values=parts):
                return np.all([self.truth(part) for part in parts], axis=0)
            case ast.BoolOp(op=ast.Or(), values=parts):
                return np.any([self.truth(part) for part in parts], axis=0)
            case ast.UnaryOp(op=ast.Not(), operand=part):
                return ~self.truth(part)
            case ast.Compare(left=first, ops=relations, comparators=others):
                links = zip([first, *others], relations, others, strict=False)
                return np.all([self._compare(*link) for link in links], axis=0)
        raise SyntaxError

    def _compare(self, left: ast.expr, relation: ast.cmpop, right: ast.expr) -> NDArray[np.bool_]:
        if (
            isinstance(relation, ast.In | ast.NotIn)
            and isinstance(right, ast.List | ast.Tuple)
            and right.elts
        ):
            found = np.any([self._compare(left, ast.Eq(), item) for item in right.elts], axis=0)
            return found if isinstance(relation, ast.In) else ~found
        sides = (left, right)
        texts = [
            side.value for side in sides if isinstance(side, ast.Constant) and isinstance(side.value, str)
        ]
        columns = [self._column(side) for side in sides if isinstance(side, ast.Name)]
        if not columns or not isinstance(relation, (ast.Eq, ast.NotEq) if texts else tuple(_COMPARISONS)):
            raise SyntaxError
        if len(columns) == 2 and (unknown := [name for name in columns if name not in self._table.columns]):
            raise InputError(
                f"'{unknown[0]}' is no column of {self._table.path.name}. A label needs to be in quotes. "
                f"{suggest(unknown[0], self._table.columns)}"
            )
        if texts and texts[0] not in (labels := sorted(set(self._table.text(columns[0])))):
            self.warnings.append(f"no cell of {columns[0]} is '{texts[0]}'. {suggest(texts[0], labels)}")
        return _COMPARISONS[type(relation)](*(self._value(side, as_text=bool(texts)) for side in sides))

    def _column(self, node: ast.Name) -> str:
        return self._quoted_columns.get(node.id, node.id)

    def _value(self, node: ast.expr, as_text: bool) -> Any:
        match node:
            case ast.Name():
                column = self._column(node)
                return self._table.text(column) if as_text else self._table.numbers(column)
            case ast.Constant(value=str() as text):
                return text
            case ast.Constant(value=int() | float() as number) if not isinstance(number, bool):
                return float(number)
            case ast.UnaryOp(op=ast.USub(), operand=ast.Constant(value=int() | float() as number)):
                return -float(number)
        raise SyntaxError

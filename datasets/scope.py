"""What the names in a formula mean: a column of the file, or one that a study defines by another formula."""

import ast
import difflib
import re

from ..errors import InputError
from .columns import Columns
from .formula import Formula, parse_formula
from .multipliers import multipliers
from .names import fold
from .table import Column, UnknownColumnError

_LONGEST_CHAIN = 50
_MOST_MULTIPLIERS = 12


class Scope:
    """The file's columns, and the named ones in the order of their definition."""

    def __init__(self, columns: Columns) -> None:
        self.columns = columns
        self.named: dict[str, Formula] = {}
        self._sources: dict[str, list[Column]] = {}
        self._multipliers: dict[str, list[float]] = {}
        self._depths: dict[str, int] = {}

    def define(self, name: str, text: str) -> None:
        """Name a formula. It may use those defined before it."""
        if name in self.columns.table.names:
            raise InputError(f"{self.columns.table.path.name} has a column of this name. Choose another.")
        formula = self.parse(text)
        self._depths[name] = 1 + max((self._depths.get(node.id, 0) for node in formula.names), default=0)
        if self._depths[name] > _LONGEST_CHAIN:
            raise InputError(
                f"this rests on a chain of over {_LONGEST_CHAIN} named columns. Join some of them."
            )
        # Fix what each name means now: a later definition, or this one, may take a column's short name.
        for node in formula.names:
            if node.id not in self.named and (column := self.column(formula, node)):
                node.id = column.name
        self._sources[name], self._multipliers[name] = self.sources(formula), self.multipliers(formula)
        self.named[name] = formula

    def parse(self, text: str) -> Formula:
        """A column's name as it stands, however awkward; or else a formula, all of whose names are known."""
        table, whole = self.columns.table, text.strip()
        if whole in self.named or table.matches(whole) or table.under(whole):
            formula = Formula.of_column(whole)
        else:
            formula = self._parse_formula(whole)
        # A formula that asks whether a cell is empty gives its gaps a meaning.
        for node in formula.compared_with_nothing:
            if node.id not in self.named and (column := self.column(formula, node)):
                self.columns.keep_gaps(column)
        self.sources(formula)
        return formula

    def column(self, formula: Formula, node: ast.Name) -> Column | None:
        """The file's column of that name; None for π."""
        if node.id == "pi" and "pi" not in self.columns.table.names:
            return None
        try:
            return self.columns.find(node.id)
        except UnknownColumnError as error:
            named = f" The study also names: {', '.join(self.named)}." if self.named else ""
            if formula.tree is node:
                raise UnknownColumnError(f"{error}{named}") from None
            quotes = " If it is a label, put it in quotes." if _is_compared(formula, node) else ""
            raise formula.error(node, f"{error}{named}{quotes}") from None

    def plain_column(self, formula: Formula) -> Column | None:
        """The column, if the formula is nothing more."""
        while isinstance(formula.tree, ast.Name) and formula.tree.id in self.named:
            formula = self.named[formula.tree.id]
        return self.column(formula, formula.tree) if isinstance(formula.tree, ast.Name) else None

    def sources(self, formula: Formula) -> list[Column]:
        """The file's columns on which a formula rests."""
        found = [
            self._sources[node.id] if node.id in self.named else [self.column(formula, node)]
            for node in formula.names
        ]
        return list(dict.fromkeys(column for columns in found for column in columns if column))

    def multipliers(self, formula: Formula) -> list[float]:
        """The first few constants by which a formula multiplies, with those of the formulas that it names."""
        return multipliers(formula.tree, self._multipliers)[:_MOST_MULTIPLIERS]

    def refuse_unquoted_label(self, formula: Formula, node: ast.Name) -> None:
        """`mode == L` compares two columns if there is one named L, which is seldom what was meant."""
        compared = next(found for found in ast.walk(formula.tree) if _compares(found, node))
        left = compared.left if isinstance(compared, ast.Compare) else None
        if not isinstance(left, ast.Name) or {left.id, node.id} & self.named.keys():
            return
        labels, other = self.column(formula, left), self.column(formula, node)
        if labels and other and node.id in labels.cells and self.columns.holds_numbers(other):
            raise formula.error(
                node, f"{node.id} is a label here, and a label needs quotes. Write '{node.id}'."
            )

    def _parse_formula(self, text: str) -> Formula:
        table = self.columns.table
        try:
            formula = parse_formula(text)
            self.sources(formula)
        except InputError:
            # 'P test (kN)' is a name mistyped, and no use as a formula.
            if not re.search(r"[`*^<>=+:]|\w\.[^\W\d]| [-/] ", text) and difflib.get_close_matches(
                fold(text), map(fold, table.names)
            ):
                table.column(text)
            raise
        return formula


def _compares(found: ast.AST, node: ast.Name) -> bool:
    return isinstance(found, ast.Compare) and any(node in ast.walk(other) for other in found.comparators)


def _is_compared(formula: Formula, node: ast.Name) -> bool:
    return any(_compares(found, node) for found in ast.walk(formula.tree))

"""A formula as set mathematics. The layout is decided here; a subclass has one format's markup."""

import ast
import re
from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import ClassVar, NamedTuple

from ...datasets.formulas.writing import Binding, Piece, Writer
from ..document.blocks import Relation
from ..document.text import printable

# Stands where a long line may break, until the pieces are cut apart.
_BREAK = "\0"
_SIGNS: dict[type[ast.AST], str] = {
    ast.Add: "+",
    ast.Sub: "−",
    ast.Eq: "=",
    ast.NotEq: "≠",
    ast.Lt: "<",
    ast.LtE: "≤",
    ast.Gt: ">",
    ast.GtE: "≥",
}
_WORDS: dict[type[ast.AST], str] = {
    ast.Mod: " mod ",
    ast.Not: "not ",
    ast.And: " and ",
    ast.Or: " or ",
    ast.In: " in ",
    ast.NotIn: " not in ",
}
_FENCES = {"abs": "||", "floor": "⌊⌋", "ceil": "⌈⌉"}


class Printed(float):
    """A number that keeps the digits with which it is shown, such as 1.10."""

    digits: str

    def __new__(cls, digits: str) -> "Printed":
        number = super().__new__(cls, digits)
        number.digits = digits
        return number


class Row(NamedTuple):
    """A relation in markup. `right` starts with its sign, and is cut wherever a line may break."""

    left: str
    right: list[str]
    condition: str


class Typesetter(Writer, ABC):
    """`symbols` spells some names as a letter and its subscript, such as Mcrl.

    One that `signs_products` is for long lines, since a break between two factors must not hide the product.
    """

    OPERATORS: ClassVar[dict[type[ast.AST], str]]

    def __init__(self, symbols: Mapping[str, str] | None = None, *, signs_products: bool = False) -> None:
        super().__init__({name: self.symbol(spelling) for name, spelling in (symbols or {}).items()})
        self.OPERATORS = (  # pyright: ignore[reportAttributeAccessIssue]
            {op: self.sign(sign) + _BREAK for op, sign in _SIGNS.items()}
            | {op: self.words(words) for op, words in _WORDS.items()}
            | {
                ast.USub: self.prefix("−"),
                ast.UAdd: self.prefix("+"),
                ast.Mult: (self.sign("×") if signs_products else self.gap()) + _BREAK,
            }
        )

    @abstractmethod
    def letters(self, text: str) -> str:
        """A variable, in italics."""

    @abstractmethod
    def words(self, text: str) -> str:
        """Upright, and with its spaces."""

    @abstractmethod
    def digits(self, text: str) -> str: ...

    @abstractmethod
    def sign(self, sign: str) -> str: ...

    @abstractmethod
    def gap(self) -> str:
        """Between two factors."""

    @abstractmethod
    def lowered(self, base: str, below: str) -> str: ...

    @abstractmethod
    def raised(self, base: str, above: str) -> str: ...

    @abstractmethod
    def fraction(self, above: str, below: str) -> str: ...

    @abstractmethod
    def root(self, inside: str) -> str: ...

    @abstractmethod
    def fenced(self, inside: str, fences: str) -> str:
        """Between two brackets that grow with it."""

    @abstractmethod
    def cases(self, rows: list[tuple[str, str]]) -> str:
        """Values with their conditions, behind a brace."""

    def prefix(self, sign: str) -> str:
        return self.sign(sign)

    def whole(self, node: ast.expr, least: int = Binding.CHOICE) -> str:
        return self.write(node, least).replace(_BREAK, "")

    def pieces(self, node: ast.expr) -> list[str]:
        """Cut wherever a line may break."""
        return self.write(node).split(_BREAK)

    def row(self, relation: Relation) -> Row:
        left, sides, condition, at_most = relation
        sign = self.sign("≤" if at_most else "=")
        right = [sign * (not n) + piece for side in sides for n, piece in enumerate(self.pieces(side))]
        if isinstance(condition, str):
            when = self.words(condition) if condition else ""
        else:
            when = self.words("for ") + self.whole(condition)
        return Row(self.whole(left) if left else "", right, when)

    def symbol(self, name: str) -> str:
        return self.lowered(self.letters(name[0]), self.words(name[1:])) if name[1:] else self.letters(name)

    def bracketed(self, text: str) -> str:
        return self.fenced(text.replace(_BREAK, ""), "()")

    def name(self, name: str) -> str:
        if name == "pi":
            return self.letters("π")
        return self.letters(name) if name.isidentifier() else self.words(f"[{printable(name)}]")

    def number(self, value: float) -> Piece:
        shown = value.digits if isinstance(value, Printed) else f"{value:.15g}"
        digits, _, power = shown.removeprefix("-").partition("e")
        text = self.prefix("−") * shown.startswith("-") + self.digits(digits)
        if not power:
            return text, Binding.SIGN if shown.startswith("-") else Binding.ATOM
        ten = self.raised(self.digits("10"), self.number(int(power))[0])
        return text + self.sign("×") + ten, Binding.PRODUCT

    def _piece(self, node: ast.expr) -> Piece:
        match node:
            case ast.Constant(value=Printed() as value):
                return self.number(value)
            case ast.Constant(value=str() as text):
                return self.words(f"“{printable(text)}”"), Binding.ATOM
            case ast.List(elts=items) | ast.Tuple(elts=items):
                return self.fenced(self.sign(",").join(map(self.whole, items)), "[]"), Binding.ATOM
        return super()._piece(node)

    def power(self, base: ast.expr, exponent: ast.expr) -> Piece:
        return self.raised(self.whole(base, Binding.ATOM), self._on_one_line(exponent)), Binding.POWER

    def _on_one_line(self, node: ast.expr) -> str:
        """Stacked in an exponent, or within a function within a fraction, a quotient is too small to read."""
        if not (isinstance(node, ast.BinOp) and isinstance(node.op, ast.Div)):
            return self.whole(node)
        return self.whole(node.left, Binding.PRODUCT) + self.sign("/") + self.whole(node.right, Binding.POWER)

    def binary(self, left: ast.expr, op: ast.operator, right: ast.expr) -> Piece:
        if isinstance(op, ast.Div | ast.FloorDiv):
            fraction = self.fraction(self.whole(left), self.whole(right))
            return fraction if isinstance(op, ast.Div) else self.fenced(fraction, "⌊⌋"), Binding.POWER
        if isinstance(op, ast.Mult) and (sign := _needed_sign(left, right)):
            parts = self.write(left, Binding.PRODUCT), self.write(right, Binding.POWER)
            return (self.sign(sign) + _BREAK).join(parts), Binding.PRODUCT
        return super().binary(left, op, right)

    def choice(self, test: ast.expr, body: ast.expr, otherwise: ast.expr) -> Piece:
        rows = [(self.whole(body), self.words("if ") + self.whole(test))]
        return self.cases([*rows, (self.whole(otherwise), self.words("otherwise"))]), Binding.CHOICE

    def call(self, name: str, arguments: list[ast.expr]) -> Piece:
        inside = self.sign(",").join(map(self.whole, arguments))
        if name == "sqrt":
            return self.root(inside), Binding.POWER
        if name in _FENCES:
            return self.fenced(inside, _FENCES[name]), Binding.POWER
        inside = inside if arguments[1:] else self._on_one_line(arguments[0])
        return self.words("ln" if name == "log" else name) + self.bracketed(inside), Binding.POWER


def _needed_sign(left: ast.expr, right: ast.expr) -> str:
    """Side by side, two numbers would read as one, 2 ½ as a sum, and `fy t` as one name."""
    first = right
    while isinstance(first, ast.BinOp) and isinstance(first.op, ast.Pow):
        first = first.left
    if isinstance(first, ast.Constant):
        return "×"
    if isinstance(right, ast.BinOp) and isinstance(right.op, ast.Div):
        return "·"
    last = left.right if isinstance(left, ast.BinOp) and isinstance(left.op, ast.Mult) else left
    # Our own symbols start with a backtick.
    is_long = [isinstance(one, ast.Name) and re.match(r"[^`].", one.id) for one in (last, first)]
    return "·" * any(is_long)

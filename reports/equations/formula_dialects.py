"""A formula as plain text, Python and Excel."""

import ast
from decimal import Decimal
from typing import ClassVar

from ...datasets.formula_writing import Binding, Piece, Writer

_Operators = dict[type[ast.AST], str]


class Plain(Writer):
    """For reading."""

    OPERATORS: ClassVar[_Operators] = Writer.OPERATORS | {
        ast.Sub: " − ",
        ast.Mult: "·",
        ast.Pow: "^",
        ast.USub: "−",
        ast.Eq: " = ",
        ast.NotEq: " ≠ ",
        ast.LtE: " ≤ ",
        ast.GtE: " ≥ ",
    }

    def name(self, name: str) -> str:
        return name if name.isidentifier() else f"[{name}]"

    def power(self, base: ast.expr, exponent: ast.expr) -> Piece:
        bare = isinstance(exponent, ast.UnaryOp) and isinstance(exponent.operand, ast.Constant)
        above = self.write(exponent, Binding.SIGN if bare else Binding.ATOM)
        return f"{self.write(base, Binding.ATOM)}^{above}", Binding.POWER

    def binary(self, left: ast.expr, op: ast.operator, right: ast.expr) -> Piece:
        # a/b·c could be read as a/(b·c).
        if isinstance(op, ast.Mult) and isinstance(left, ast.BinOp) and isinstance(left.op, ast.Div):
            return self.bracketed(self.write(left)) + self.OPERATORS[ast.Mult] + self.write(
                right, Binding.POWER
            ), Binding.PRODUCT
        return super().binary(left, op, right)

    def call(self, name: str, arguments: list[ast.expr]) -> Piece:
        return super().call("ln" if name == "log" else name, arguments)


def one_line(text: str) -> str:
    """So that users' words cannot leave a comment."""
    return " ".join("".join(sign if sign.isprintable() else " " for sign in text).split())


class Python(Writer):
    """It needs only the module math."""

    OPERATORS: ClassVar[_Operators] = Writer.OPERATORS | {ast.Div: " / "}

    def name(self, name: str) -> str:
        assert name == "pi"
        return "math.pi"

    def comparison(self, sides: list[ast.expr], relations: list[ast.cmpop]) -> Piece:
        """2.1/0.7 must count as 3, as it did in the calibration."""
        tidied: list[ast.expr] = [
            side
            if isinstance(side, ast.Name | ast.Constant)
            else ast.Call(ast.Name("round"), [side, ast.Constant(11)], [])
            for side in sides
        ]
        return super().comparison(tidied, relations)

    def call(self, name: str, arguments: list[ast.expr]) -> Piece:
        if name == "cot":
            return f"(1 / {super().call('math.tan', arguments)[0]})", Binding.ATOM
        return super().call(
            name if name in ("abs", "min", "max", "round") else f"math.{'log' if name == 'ln' else name}",
            arguments,
        )


class Excel(Writer):
    """In English, with commas between arguments. In Excel −x^2 is (−x)^2, so a sign brackets what follows."""

    OPERATORS: ClassVar[_Operators] = {op: sign.strip() for op, sign in Writer.OPERATORS.items()} | {
        ast.Pow: "^",
        ast.Eq: "=",
        ast.NotEq: "<>",
    }
    _CALLS: ClassVar[dict[str, str]] = {
        "log": "LN({})",
        "floor": "INT({})",
        "ceil": "(-INT(-({})))",
        "cot": "(1/TAN({}))",
        "hypot": "SQRT(SUMSQ({}))",
    }

    def name(self, name: str) -> str:
        assert name == "pi"
        return "PI()"

    def number(self, value: float) -> Piece:
        return f"{Decimal(f'{value:.15g}'):G}", Binding.ATOM

    def binary(self, left: ast.expr, op: ast.operator, right: ast.expr) -> Piece:
        if isinstance(op, ast.Mod):
            return self.call("mod", [left, right])
        if isinstance(op, ast.FloorDiv):
            return self.call("floor", [ast.BinOp(left, ast.Div(), right)])
        return super().binary(left, op, right)

    def unary(self, op: ast.unaryop, operand: ast.expr) -> Piece:
        if isinstance(op, ast.Not):
            return self.call("not", [operand])
        return self.OPERATORS[type(op)] + self.write(operand, Binding.ATOM), Binding.SIGN

    def joined(self, op: ast.boolop, parts: list[ast.expr]) -> Piece:
        return self.call("or" if isinstance(op, ast.Or) else "and", parts)

    def comparison(self, sides: list[ast.expr], relations: list[ast.cmpop]) -> Piece:
        if len(relations) == 1:
            return super().comparison(sides, relations)
        links = zip(sides, relations, sides[1:], strict=False)
        return self.call("and", [ast.Compare(left, [op], [right]) for left, op, right in links])

    def choice(self, test: ast.expr, body: ast.expr, otherwise: ast.expr) -> Piece:
        return self.call("if", [test, body, otherwise])

    def call(self, name: str, arguments: list[ast.expr]) -> Piece:
        inside = ",".join(map(self.write, arguments[::-1] if name == "atan2" else arguments))
        return self._CALLS.get(name, name.upper() + "({})").format(inside), Binding.ATOM

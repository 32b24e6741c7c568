"""A formula as plain text, HTML, LaTeX, Python and Excel."""

import ast
import re
import unicodedata
from decimal import Decimal
from html import escape
from typing import ClassVar

from ..datasets.formula_writing import Binding, Piece, Writer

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


class Html(Plain):
    OPERATORS: ClassVar[_Operators] = {op: escape(sign) for op, sign in Plain.OPERATORS.items()} | {
        ast.Mult: " · "
    }

    def name(self, name: str) -> str:
        return "π" if name == "pi" else f"<var>{escape(super().name(name))}</var>"

    def power(self, base: ast.expr, exponent: ast.expr) -> Piece:
        return f"{self.write(base, Binding.ATOM)}<sup>{self.write(exponent)}</sup>", Binding.POWER

    def call(self, name: str, arguments: list[ast.expr]) -> Piece:
        return super().call("√" if name == "sqrt" else name, arguments)

    @staticmethod
    def symbol(name: str) -> str:
        """Such as Mcrl, with all but its first letter lowered."""
        return f"<var>{name[0]}</var><sub>{name[1:]}</sub>"


class Latex(Writer):
    """It needs the package amsmath."""

    OPERATORS: ClassVar[_Operators] = Writer.OPERATORS | {
        ast.Mult: r"\,",
        ast.Mod: r" \bmod ",
        ast.Not: r"\text{not }",
        ast.And: r"\text{ and }",
        ast.Or: r"\text{ or }",
        ast.Eq: " = ",
        ast.NotEq: r" \ne ",
        ast.LtE: r" \le ",
        ast.GtE: r" \ge ",
    }
    _AROUND: ClassVar[dict[str, str]] = {
        "sqrt": r"\sqrt{%s}",
        "abs": r"\left|%s\right|",
        "floor": r"\left\lfloor %s\right\rfloor",
        "ceil": r"\left\lceil %s\right\rceil",
    }

    def bracketed(self, text: str) -> str:
        return rf"\left({text}\right)"

    def name(self, name: str) -> str:
        if name == "pi":
            return r"\pi "
        if found := re.fullmatch(r"([^\W\d_])(?:_([A-Za-z0-9]+))?", name):
            letter = found[1] if found[1].isascii() else _greek(found[1]) or latex_text(found[1])
            return letter + (rf"_{{\mathrm{{{found[2]}}}}}" if found[2] else "")
        if re.fullmatch("[A-Za-z0-9]+", name):
            return rf"\mathit{{{name}}}"
        return latex_text(name if name.isidentifier() else f"[{name}]")

    def number(self, value: float) -> Piece:
        digits, _, power = f"{value:.15g}".partition("e")
        return (rf"{digits} \times 10^{{{int(power)}}}", Binding.PRODUCT) if power else (digits, Binding.ATOM)

    def power(self, base: ast.expr, exponent: ast.expr) -> Piece:
        return f"{{{self.write(base, Binding.ATOM)}}}^{{{self.write(exponent)}}}", Binding.POWER

    def binary(self, left: ast.expr, op: ast.operator, right: ast.expr) -> Piece:
        if isinstance(op, ast.Div | ast.FloorDiv):
            fraction = rf"\frac{{{self.write(left)}}}{{{self.write(right)}}}"
            return (fraction if isinstance(op, ast.Div) else self._AROUND["floor"] % fraction), Binding.POWER
        # Two numbers side by side would read as one.
        if isinstance(op, ast.Mult) and re.match(r"\{*\d|\\frac", second := self.write(right, Binding.POWER)):
            return rf"{self.write(left, Binding.PRODUCT)} \cdot {second}", Binding.PRODUCT
        return super().binary(left, op, right)

    def choice(self, test: ast.expr, body: ast.expr, otherwise: ast.expr) -> Piece:
        first = rf"{self.write(body)} & \text{{if }} {self.write(test)}"
        return (
            rf"\begin{{cases}} {first} \\ {self.write(otherwise)} & \text{{otherwise}} \end{{cases}}",
            Binding.CHOICE,
        )

    def call(self, name: str, arguments: list[ast.expr]) -> Piece:
        inside = ", ".join(map(self.write, arguments))
        if name in self._AROUND:
            return self._AROUND[name] % inside, Binding.POWER
        return rf"\operatorname{{{'ln' if name == 'log' else name}}}{self.bracketed(inside)}", Binding.POWER

    @staticmethod
    def symbol(name: str) -> str:
        return rf"{name[0]}_{{\mathrm{{{name[1:]}}}}}"


_IN_LATEX = {sign: f"\\{sign}" for sign in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": "$<$",
    ">": "$>$",
    "|": "$|$",
    "≤": r"$\le$",
    "≥": r"$\ge$",
    "−": "$-$",
}


def latex_text(text: str) -> str:
    """Users' words, inside mathematics."""
    return rf"\text{{{latex_escaped(text)}}}"


def latex_escaped(text: str) -> str:
    return "".join(
        f"${greek}$" if (greek := _greek(sign)) else _IN_LATEX.get(sign, sign) for sign in one_line(text)
    )


def _greek(letter: str) -> str | None:
    """LaTeX has no command for a Greek letter that looks like a Latin one."""
    if not (found := re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(letter, ""))):
        return None
    name = found[2].lower().replace("lamda", "lambda")
    if found[1] == "SMALL":
        return "o" if name == "omicron" else f"\\{name} "
    own = ("gamma", "delta", "theta", "lambda", "xi", "pi", "sigma", "upsilon", "phi", "psi", "omega")
    return f"\\{name.capitalize()} " if name in own else None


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

"""Text and mathematics as LaTeX. It needs the package amsmath."""

import re
import unicodedata
from collections.abc import Iterable

from ..document.blocks import Relation
from .typesetting import Typesetter

_SIGNS = {"≤": r"\le", "≥": r"\ge", "≠": r"\ne", "−": "-", "·": r"\cdot", "×": r"\times"}
_FENCES = {"⌊": r"\lfloor ", "⌋": r"\rfloor ", "⌈": r"\lceil ", "⌉": r"\rceil "}
_IN_MATHEMATICS = _SIGNS | {"<": "<", ">": ">", "|": "|", "√": r"\surd", "≈": r"\approx", "±": r"\pm"}
_IN_MATHEMATICS |= {"∞": r"\infty", "⁻": "^{-}", "µ": r"\mu", "ϕ": r"\phi"}
_IN_MATHEMATICS |= {sign: f"^{{{digit}}}" for digit, sign in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")}
_IN_MATHEMATICS |= {sign: f"_{{{digit}}}" for digit, sign in enumerate("₀₁₂₃₄₅₆₇₈₉")}
_IN_TEXT = (
    {sign: f"\\{sign}" for sign in "&%$#_{}"}
    | {sign: f"${command}$" for sign, command in _IN_MATHEMATICS.items()}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    # After a line break or an item, these would start an argument.
    | {"[": "{[}", "]": "{]}", "*": "{*}", "`": r"\textasciigrave{}", "\N{NO-BREAK SPACE}": "~"}
)
# Twice in a row, these would merge into a dash or a quotation mark.
_LIGATURES = re.compile(r"(?<=([-',]))(?=\1)")
# Beyond ASCII, what pdfLaTeX's own fonts have.
_NATIVE = re.compile(r"(?![ĦħĸĿŀŉŦŧſ])[\x00-\u017f–—‘’“”…•†‡‰€]")


class Latex(Typesetter):
    def letters(self, text: str) -> str:
        if len(text) == 1 and (letter := text if re.fullmatch("[A-Za-z]", text) else _greek(text)):
            return letter
        return (
            rf"\mathit{{{text}}}"
            if re.fullmatch("[A-Za-z0-9]+", text)
            else rf"\textit{{{self.escaped(text)}}}"
        )

    def words(self, text: str) -> str:
        return rf"\text{{{self.escaped(text)}}}"

    def escaped(self, text: str) -> str:
        return latex_escaped(text)

    def digits(self, text: str) -> str:
        return text

    def sign(self, sign: str) -> str:
        return f" {_SIGNS.get(sign, sign)} "

    def prefix(self, sign: str) -> str:
        return _SIGNS.get(sign, sign)

    def gap(self) -> str:
        return r"\,"

    def lowered(self, base: str, below: str) -> str:
        return f"{base}_{{{below}}}"

    def raised(self, base: str, above: str) -> str:
        return f"{{{base}}}^{{{above}}}"

    def fraction(self, above: str, below: str) -> str:
        return rf"\frac{{{above}}}{{{below}}}"

    def root(self, inside: str) -> str:
        return rf"\sqrt{{{inside}}}"

    def fenced(self, inside: str, fences: str) -> str:
        left, right = (_FENCES.get(fence, fence) for fence in fences)
        return rf"\left{left}{inside}\right{right}"

    def cases(self, rows: list[tuple[str, str]]) -> str:
        inside = r" \\ ".join(f"{{{value}}} & {condition}" for value, condition in rows)
        return rf"\begin{{cases}} {inside} \end{{cases}}"

    def aligned(self, relations: Iterable[Relation]) -> list[str]:
        """The rows of an align environment."""
        return [
            f"  {left} &{''.join(right).lstrip()}" + f" && {condition}" * bool(condition)
            for left, right, condition in map(self.row, relations)
        ]


def latex_escaped(text: str) -> str:
    """Users' words, as typed."""
    signs = (f"${greek}$" if (greek := _greek(sign)) else _IN_TEXT.get(sign, sign) for sign in text)
    return _LIGATURES.sub(r"\\kern0pt", "".join(signs))


def is_foreign(sign: str) -> bool:
    """Whether a character needs a font that pdfLaTeX lacks."""
    return not (_NATIVE.match(sign) or sign in _IN_TEXT or _greek(sign))


def _greek(letter: str) -> str | None:
    """LaTeX has no command for a Greek letter that looks like a Latin one."""
    if not "Α" <= letter <= "ω" or letter == "ς":
        return None
    if not (found := re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(letter, ""))):
        return None
    name = found[2].lower().replace("lamda", "lambda")
    if found[1] == "SMALL":
        return "o" if name == "omicron" else f"\\{name} "
    own = ("gamma", "delta", "theta", "lambda", "xi", "pi", "sigma", "upsilon", "phi", "psi", "omega")
    return f"\\{name.capitalize()} " if name in own else None

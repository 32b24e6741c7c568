"""Formulas over columns, such as `0.85 * A * fy / 1000`. They are parsed into a tree, and never executed.

Python's parser sees only operators and stand-ins for names, numbers and text. So a column may be called
`lambda`, and every error can point at its place in what the user typed.
"""

import ast
import copy
import math
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from ...errors import InputError
from ..rich_text import tidy

_LONGEST = 2000
_DEEPEST = 100
_MOST_STEPS = 200_000
_SHOWN_AROUND = 60
_KEYWORDS = {"and", "or", "not", "in", "if", "else"}
_TRUTHS = {"True": True, "False": False}
_RESPELT = {
    "^": "**",
    "×": "*",
    "·": "*",
    "÷": "/",
    "−": "-",
    "–": "-",
    "≤": "<=",
    "≥": ">=",
    "≠": "!=",
    "<>": "!=",
}
_TOKEN = re.compile(
    r"""\s*(?:(?P<number>(?:[0-9]+(?:_[0-9]{3})*\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)
    |(?P<name>[^\W\d][\w\u0300-\u036f]*|`[^`]*`)
    |(?P<text>'[^']*'|"[^"]*"|[‘’][^‘’]*[‘’]|[“”][^“”]*[“”])
    |(?P<operator>\*\*|//|[<>=!]=|<>|[-+*/%^<>(),\[\]×·÷−–≤≥≠])
    |(?P<other>\S))""",
    re.VERBOSE,
)
_BACKTICKS = "Put backticks around a name that holds spaces or signs: `P (kN)`."
_NOT_ALLOWED = {
    "=": "'=' is not an operator. Compare with ==.",
    "&": "'&' is not an operator. Write and.",
    "|": "'|' is not an operator. Write or.",
    "!": "'!' is not an operator. Write not, or != for unequal.",
    ".": f"attribute access with '.' is not allowed. Write log, not np.log. {_BACKTICKS}",
    "`": "this backtick is not closed. Add the other one.",
    **dict.fromkeys("'\"", "this quote is not closed. Add the other one."),
}
_ALLOWED_NODES = (
    ast.BinOp,
    ast.UnaryOp,
    ast.BoolOp,
    ast.Compare,
    ast.IfExp,
    ast.Call,
    ast.Name,
    ast.Constant,
)


class _Token(NamedTuple):
    kind: str
    text: str
    start: int


@dataclass(frozen=True)
class Formula:
    """A checked tree. Each node's `col_offset` is its place in `text`."""

    text: str
    tree: ast.expr

    @classmethod
    def of_column(cls, name: str) -> "Formula":
        return cls(name, ast.Name(id=name, col_offset=0))

    @property
    def names(self) -> list[ast.Name]:
        """The columns that it uses, in the order typed."""
        nodes = list(ast.walk(self.tree))
        called = {id(node.func) for node in nodes if isinstance(node, ast.Call)}
        found = [node for node in nodes if isinstance(node, ast.Name) and id(node) not in called]
        return sorted(found, key=lambda node: node.col_offset)

    @property
    def compared_with_nothing(self) -> list[ast.Name]:
        """The names in comparisons that hold the empty text ''."""
        comparisons = [node for node in ast.walk(self.tree) if isinstance(node, ast.Compare)]
        return [
            name
            for node in comparisons
            if any(isinstance(part, ast.Constant) and part.value == "" for part in ast.walk(node))
            for name in Formula(self.text, node).names
        ]

    def error(self, node: ast.expr, problem: str) -> InputError:
        return _error(self.text, node.col_offset, problem)


def words_in(text: str) -> list[str]:
    """The names of columns in a formula, as far as they can be told without parsing it."""
    tokens = list(_tokens(text[:_LONGEST]))
    return [
        _name(token)
        for token, following in zip(tokens, [*tokens[1:], None], strict=False)
        if token.kind == "name"
        and token.text not in (*_TRUTHS, "pi")
        and not (following and following.text == "(")
    ]


def renamed(text: str, names: Mapping[str, str]) -> str:
    """The formula with other columns in place of some."""
    for token in reversed([*_tokens(text)]):
        if token.kind == "name" and (new := names.get(_name(token))):
            text = f"{text[: token.start]}`{new}`{text[token.start + len(token.text) :]}"
    return text


def labels_in(text: str) -> list[str]:
    """The quoted texts in a formula."""
    return [tidy(token.text[1:-1]) for token in _tokens(text[:_LONGEST]) if token.kind == "text"]


def parse_formula(text: str) -> Formula:
    """The formula in a text, or an error that points at the fault."""
    if len(text) > _LONGEST:
        raise InputError(
            f"the formula is over {_LONGEST} characters long. Shorten it; a study can name its parts under "
            "[columns]."
        )
    tokens = list(_tokens(text))
    _check_tokens(text, tokens)
    pieces = [
        _RESPELT.get(token.text, token.text) if token.kind in ("operator", "keyword") else f"t{number}"
        for number, token in enumerate(tokens)
    ]
    # For each character that Python sees, where its token stands in the text.
    places = [token.start for token, piece in zip(tokens, pieces, strict=True) for _ in f"{piece} "]
    try:
        tree = ast.parse(" ".join(pieces), mode="eval").body
    except SyntaxError as error:
        ended = not error.offset or error.offset > len(places) - 1
        at = len(text.rstrip()) if ended else places[(error.offset or 1) - 1]
        problem = (
            "the formula ends too early. Complete it."
            if ended
            else "this does not fit here. Check the operators."
        )
        if tokens[-1].text == "%":
            problem = "% is the remainder here. Write 20% as 0.2."
        if "else" in error.msg:
            problem = "this 'if' has no 'else'. Write:  a if condition else b."
        raise _error(text, at, problem) from None
    except (RecursionError, MemoryError):
        raise _too_deep(text, 0) from None
    formula = Formula(text, _restored(tree, text, tokens, places, depth=0))
    if _steps(formula.tree) > _MOST_STEPS:
        raise _error(
            text,
            0,
            f"comparisons inside comparisons take this over the limit of {_MOST_STEPS:,} steps. Join them by "
            "and or or; a study can name parts under [columns].",
        )
    return formula


def replaced(node: ast.expr, change: Callable[[ast.expr], ast.expr | None]) -> ast.expr:
    """A copy of a tree, from the top down. Where `change` gives a node, that stands for the whole branch."""
    if found := change(node):
        return found
    made = copy.copy(node)
    for field, value in ast.iter_fields(node):
        if isinstance(value, ast.expr) and field != "func":
            setattr(made, field, replaced(value, change))
        elif isinstance(value, list):
            setattr(
                made, field, [replaced(one, change) if isinstance(one, ast.expr) else one for one in value]
            )
    return made


def _steps(node: ast.expr) -> int:
    """About how many nodes an evaluation visits. Nested comparisons multiply it."""
    if not isinstance(node, ast.Compare):
        return 1 + sum(_steps(child) for child in ast.iter_child_nodes(node) if isinstance(child, ast.expr))
    # A side may be worked out three times; or once for each value of the list that follows it.
    sides = [node.left, *node.comparators]
    repeats = [max(3, len(getattr(following, "elts", ()))) for following in [*node.comparators, None]]
    return sum(times * _steps(side) for times, side in zip(repeats, sides, strict=True))


def _tokens(text: str) -> Iterator[_Token]:
    for match in _TOKEN.finditer(text.rstrip()):
        kind = match.lastgroup or ""
        yield _Token("keyword" if match[kind] in _KEYWORDS else kind, match[kind], match.start(kind))


def _name(token: _Token) -> str:
    return tidy(token.text.strip("`"))


def _check_tokens(text: str, tokens: list[_Token]) -> None:
    """The faults that can be told more plainly than the parser would."""
    if not tokens:
        raise InputError("this is empty. Give a column's name or a formula.")
    opened: list[_Token] = []
    for before, token in zip([None, *tokens], tokens, strict=False):
        if token.kind == "other":
            problem = _NOT_ALLOWED.get(
                token.text, f"'{token.text}' is not allowed in a formula. {_BACKTICKS}"
            )
            raise _error(text, token.start, problem)
        if before and {before.kind, token.kind} <= {"number", "name", "text"}:
            advice = f"Write * to multiply, and and, or, if and else in small letters. {_BACKTICKS}"
            raise _error(text, token.start, f"an operator is missing before {token.text}. {advice}")
        if token.text in ("(", "["):
            opened.append(token)
        elif token.text in (")", "]") and (not opened or opened.pop().text + token.text not in ("()", "[]")):
            raise _error(text, token.start, f"this '{token.text}' closes nothing. Check the brackets.")
        if len(opened) > _DEEPEST:
            raise _too_deep(text, token.start)
    if opened:
        raise _error(text, opened[-1].start, f"this '{opened[-1].text}' is not closed. Check the brackets.")


def _restored(
    node: ast.expr, text: str, tokens: list[_Token], places: list[int], depth: int, listed: bool = False
) -> ast.expr:
    """The tree with the user's own names, values and places, if it holds only what a formula may."""
    at = node.col_offset = places[node.col_offset]
    if depth > _DEEPEST:
        raise _too_deep(text, at)
    if isinstance(node, ast.List | ast.Tuple) and not listed:
        raise _error(
            text, at, "a list can only follow 'in'. Write decimals with a point, and group with ( )."
        )
    if not isinstance(node, (*_ALLOWED_NODES, ast.List, ast.Tuple)) or (
        isinstance(node, ast.Call) and node.keywords
    ):
        raise _error(text, at, f"this is not allowed in a formula. {_BACKTICKS}")
    if isinstance(node, ast.Name):
        return _value(tokens[int(node.id[1:])], text)

    def restore(child: object, field: str) -> object:
        if not isinstance(child, ast.expr):
            return child
        return _restored(child, text, tokens, places, depth + 1, listed=field == "comparators")

    for field, value in ast.iter_fields(node):
        is_list = isinstance(value, list)
        setattr(node, field, [restore(child, field) for child in value] if is_list else restore(value, field))
    if isinstance(node, ast.Call) and not isinstance(node.func, ast.Name):
        raise _error(text, at, "only a function can stand before '('. Write * to multiply.")
    return node


def _value(token: _Token, text: str) -> ast.expr:
    if token.kind == "text":
        return ast.Constant(value=tidy(token.text[1:-1]), col_offset=token.start)
    if token.text in _TRUTHS:
        return ast.Constant(value=_TRUTHS[token.text], col_offset=token.start)
    if token.kind == "name":
        return ast.Name(id=_name(token), col_offset=token.start)
    if not math.isfinite(number := float(token.text)):
        raise _error(text, token.start, "this number is too large. Correct it.")
    return ast.Constant(value=number, col_offset=token.start)


def _too_deep(text: str, at: int) -> InputError:
    return _error(
        text,
        at,
        f"the formula is nested over {_DEEPEST} deep. Bracket the halves of a long sum; a study can name "
        "parts under [columns].",
    )


def _error(text: str, at: int, problem: str) -> InputError:
    start, end = max(0, at - _SHOWN_AROUND), at + _SHOWN_AROUND
    lead = "..." * bool(start)
    line = lead + re.sub(r"\s", " ", text[start:end]) + "..." * (end < len(text))
    return InputError(
        f"at character {at + 1} of the formula: {problem}\n    {line}\n    {' ' * (len(lead) + at - start)}^"
    )

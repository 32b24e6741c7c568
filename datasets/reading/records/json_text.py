"""JSON and JSON Lines, with the line on which each list and object starts."""

import json
import re
from collections import Counter
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path
from typing import Any

from ....errors import InputError
from ....errors.messages import Message, list_lines
from ...limits import DEEPEST_NESTING, MOST_CELLS, check_table_size
from ...numbers import StoredNumber
from ...table import shown
from ..grid import Grid
from .fields import text_of
from .shapes import tables_in

# A text table may open with a reference, as [1].
_START = re.compile(r'\s*(?:\{\s*(?:"[^"\n]*+"\s*:|\})|\[\s*[\[\]{"])')
_SUFFIXES = (".json", ".jsonl", ".ndjson")
_STRING = re.compile(r'"(?:[^"\\\n]++|\\.)*+"?')
# No part of JSON, but people add them: a comment on a line of its own, and a code fence.
_COMMENT = re.compile(r"^[ \t]*+(?://|#|```)[^\r\n]*", re.MULTILINE)
_MARK = re.compile(r"[\[\]{}\n]")
_BETWEEN = re.compile(r"[\s,]*")
# A list or an object takes the memory of several cells.
_CELLS_IN_A_CONTAINER = 4


class _WithDoubledKey(dict[str, Any]):
    key: str


def is_json(text: str, path: Path) -> bool:
    text = _COMMENT.sub("", text) if text.lstrip().startswith(("//", "#", "```")) else text
    if path.suffix.casefold() in _SUFFIXES and text.lstrip().startswith(("[", "{")):
        return True
    return bool(_START.match(text)) and text.rstrip().endswith(("]", "}"))


def json_grids(text: str, wanted: Collection[str]) -> list[Grid]:
    """Each table in the text."""
    text = re.sub(r"\r\r?\n?", "\n", text)
    comments = [
        at for at, line in enumerate(text.split("\n"), start=1) if _COMMENT.match(line) and ":" in line
    ]
    warnings = [Message(f"commented out in the text, and not read: {list_lines(comments)}.")] * bool(comments)
    text = _COMMENT.sub("", text)
    starts = iter(_starting_lines(text))
    values, lines = _values(text), dict[int, int]()
    pending = values[::-1]
    while pending:
        if isinstance(one := pending.pop(), dict | list):
            lines[id(one)] = line = next(starts)
            if isinstance(one, _WithDoubledKey):
                raise InputError(
                    f"the object that starts here has the key {shown(text_of(one.key))} twice. Keep one, or "
                    "rename the other.",
                    lines=[line],
                )
            pending += reversed(one.values() if isinstance(one, dict) else one)
    if grids := tables_in(values[0] if len(values) == 1 else values, wanted, lines):
        return [replace(grid, messages=grid.messages + warnings) for grid in grids]
    raise InputError(
        'this JSON holds no table. Give a list with an object for each specimen, as [{"Pt": 12.4, "Pn": 11}, '
        "...], or a list for each column."
    )


def _starting_lines(text: str) -> list[int]:
    """Of the lists and objects, in the order of the text. The limits are checked before anything is built."""
    bare = _STRING.sub("", text)
    cells = bare.count(",") + _CELLS_IN_A_CONTAINER * (bare.count("[") + bare.count("{"))
    if cells > MOST_CELLS:
        check_table_size(cells=cells)
    starts, line, depth = [], 1, 0
    for found in _MARK.finditer(bare):
        if (mark := found[0]) == "\n":
            line += 1
        elif mark in "]}":
            depth -= 1
        elif (depth := depth + 1) > DEEPEST_NESTING:
            raise InputError(
                f"this is nested over {DEEPEST_NESTING} deep. Give a list with an object for each specimen.",
                lines=[line],
            )
        else:
            starts.append(line)
    return starts


def _values(text: str) -> list[Any]:
    """One; or in JSON Lines, one for each line. A number stays the text that it is, however long."""
    decoder = json.JSONDecoder(
        parse_float=lambda digits: StoredNumber(digits.removesuffix(".0")),
        parse_int=StoredNumber,
        parse_constant=lambda name: None if name == "NaN" else name,
        object_pairs_hook=_object,
    )
    values, place = [], 0
    while (gap := _BETWEEN.match(text, place)) and gap.end() < len(text):
        try:
            value, place = decoder.raw_decode(text, gap.end())
        except json.JSONDecodeError as error:
            raise InputError(
                f"this is not valid JSON, at character {error.colno} ({error.msg.removesuffix(' at')}). Look "
                "for a missing or spare comma, quote or bracket, or a file that was cut short.",
                lines=[error.lineno],
            ) from None
        values.append(value)
    return values


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(found := dict(pairs)) == len(pairs):
        return found
    doubled = _WithDoubledKey(found)
    doubled.key = Counter(key for key, _ in pairs).most_common(1)[0][0]
    return doubled

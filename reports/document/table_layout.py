"""Fitting a table to the width of a printed page, the same in every format."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby, pairwise

from .blocks import Band, Column, Table
from .text import Span, Text, plain, spans

# In widths of a digit, for 8.5 pt type across 170 mm.
PAGE = 110.0
_PADDING, _INDENT = 2.0, 1.5
_LONGEST_WORD = 20.0
_EASY_LINE = 14.0
_NARROW, _WIDE = " .,:;()[]|!'ijlftr/-", "mwMW%@≥≤−+<>=#&"


def column_shares(table: Table) -> list[float]:
    """Each column's share of the page's width. A table of little content does not fill it."""
    least, most = _least_widths(table), _natural_widths(table)
    wanted = [max(high - low, 0) for low, high in zip(least, most, strict=True)]
    room = max(PAGE - sum(least), 0)
    # A column of prose must not starve the others of the little that they need.
    granted = [0.0] * len(least)
    for waiting, number in enumerate(sorted(range(len(least)), key=wanted.__getitem__)):
        granted[number] = min(wanted[number], room / (len(least) - waiting))
        room -= granted[number]
    air = min(room / len(least), 3)
    widths = [low + more + air for low, more in zip(least, granted, strict=True)]
    return [width / max(PAGE, sum(widths)) for width in widths]


def indents(table: Table) -> list[float]:
    """Of each column: the first under the titles of bands, and text that follows numbers."""
    first = any(band.title for band in table.bands)
    others = [one.is_text and not before.is_text for before, one in pairwise(table.columns)]
    return [_INDENT * is_indented for is_indented in (first, *others)]


def text_widths(table: Table) -> list[float]:
    """What each column leaves for its text."""
    return [
        share * PAGE - _PADDING - gap for share, gap in zip(column_shares(table), indents(table), strict=True)
    ]


def split_to_fit(table: Table) -> list[Table]:
    """By columns, and never within a group of them that fits. The note goes with the last part."""
    least, keys = _least_widths(table), list(range(table.keys))
    room = PAGE - sum(least[: table.keys])
    parts: list[list[int]] = [[]]
    for run in _runs(table.columns, table.keys):
        for together in [run] if sum(least[n] for n in run) <= room else [[n] for n in run]:
            if parts[-1] and sum(least[n] for n in parts[-1] + together) > room:
                parts.append([])
            parts[-1] += together
    if len(parts) == 1:
        return [table]
    return [
        replace(
            table,
            caption=table.caption if part is parts[0] else "Continued.",
            is_continued=part is not parts[0],
            columns=[table.columns[n] for n in keys + part],
            bands=[
                Band([[row[n] for n in keys + part] for row in rows], title) for rows, title in table.bands
            ],
            note=table.note if part is parts[-1] else "",
        )
        for part in parts
    ]


def column_groups(table: Table) -> list[tuple[Text, int]]:
    """The upper row of the head, as headings with their spans; empty if there is none."""
    if not any(column.group for column in table.columns):
        return []
    return [(group, len(list(own))) for group, own in groupby(column.group for column in table.columns)]


def breakable(span: Span, width: float) -> list[str]:
    """Its text, cut within each word that is too long for a line of this width."""
    pieces = [""]
    for word in re.split("( )", span.text):
        if len(word) > width / 3 and text_width([span._replace(text=word)]) > width + 0.5:
            pieces += re.findall(r".{1,4}", word)
        else:
            pieces[-1] += word
    return pieces


def text_width(text: Text) -> float:
    return sum(
        sum(map(_width, span.text)) * {"code": 1.3, "plain": 1, "symbol": 1, "sub": 0.8}.get(span.style, 1.08)
        for span in spans(text)
    )


def _width(sign: str) -> float:
    if sign.isdigit():
        return 1
    if sign in _NARROW:
        return 0.6
    if unicodedata.east_asian_width(sign) in "WF":
        return 2
    return 1.6 if sign in _WIDE else 1.4 if sign.isupper() else 1


def _runs(columns: Sequence[Column], start: int) -> list[list[int]]:
    numbers = range(start, len(columns))
    return [list(own) for _, own in groupby(numbers, key=lambda n: plain(columns[n].group) or n)]


def _longest_word(text: Text) -> float:
    scale = 1.3 if any(span.style == "code" for span in spans(text)) else 1.08
    return min(scale * max(map(text_width, plain(text).split(" "))), _LONGEST_WORD)


def _least_widths(table: Table) -> list[float]:
    rows, gaps, widths = table.rows, indents(table), []
    for number, column in enumerate(table.columns):
        cells = [row[number] for row in rows]
        body = max(map(text_width, cells), default=0)
        if column.is_text:
            body = max([min(body, _EASY_LINE), *map(_longest_word, cells)])
        widths.append(max(body, _longest_word(column.heading)) + _PADDING + gaps[number])
    for run in _runs(table.columns, 0):
        lacking = _longest_word(table.columns[run[0]].group) + _PADDING - sum(widths[n] for n in run)
        for number in run:
            widths[number] += max(lacking, 0) / len(run)
    return widths


def _natural_widths(table: Table) -> list[float]:
    """With nothing wrapped."""
    rows = table.rows
    widths = [
        max([1.08 * text_width(column.heading), *(text_width(row[number]) for row in rows)]) + _PADDING
        for number, column in enumerate(table.columns)
    ]
    widths = [width + gap for width, gap in zip(widths, indents(table), strict=True)]
    for run in _runs(table.columns, 0):
        lacking = 1.08 * text_width(table.columns[run[0]].group) + _PADDING - sum(widths[n] for n in run)
        for number in run:
            widths[number] += max(lacking, 0) / len(run)
    return widths

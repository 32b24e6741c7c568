"""Telling rows of means, COVs and totals from specimens."""

import math
import re
from collections.abc import Sequence
from itertools import islice, takewhile
from typing import NamedTuple

from .numbers import spell

_CLEAR_WORDS = (
    r"mean|average|avg|ave|median|c\.?o\.?v|coeff?(icient|\.)? of var\w*"
    r"|st(an)?d(ard)?\.? ?dev\w*|st\.? ?dev\w*|std"
    r"|variance|(sub-? ?)?totals?|sum|count|mittel(wert)?|summe|standardabweichung|variationskoeffizient"
    r"|m[ée]dia|promedio|desvio[ -]padr[ãa]o|desviaci[óo]n|soma|suma|moyenne|[ée]cart[ -]type"
    r"|somme|gemiddelde|rata-rata|średnia|ortalama|среднее|итого|平均值?|均值|合计|合計|标准差|变异系数|평균"
)
_CLEAR = re.compile(rf"(\S+ ){{0,2}}({_CLEAR_WORDS})(?![\w-])[\s.,:=(]*(\S+ ?){{0,4}}", re.IGNORECASE)
# These are also labels of ordinary specimens, and count only beside other signs.
_DOUBTFUL = re.compile(
    r"(min|max)(imum)?( \S+)?|s\.?d|c\.?v|[nμµσφϕβ]|[pv]_?[mp]|phi|beta_?0?|β_?0|(no|number)\.? of \w+|range",
    re.I,
)
_LONGEST_LABEL = 40
_LABELS_SEARCHED = 2
_USUAL_SHARE = 0.9
_ROWS_SAMPLED = 500
_MOST_AT_THE_FOOT = 10
_CLOSE = 0.005


class _Keyword(NamedTuple):
    text: str
    clear: bool
    first: bool


def names_a_summary(cells: Sequence[str]) -> bool:
    """Whether a row opens with a word such as Mean or COV."""
    word = _keyword(cells)
    return bool(word and word.clear and word.first)


def _keyword(cells: Sequence[str]) -> _Keyword | None:
    for place, cell in enumerate(islice(filter(None, cells), _LABELS_SEARCHED)):
        if len(cell) <= _LONGEST_LABEL:
            if _CLEAR.fullmatch(cell):
                return _Keyword(cell, clear=True, first=place == 0)
            if _DOUBTFUL.fullmatch(cell.rstrip(" .:=")):
                return _Keyword(cell, clear=False, first=place == 0 and len(cell) > 1)
    return None


def summary_rows(rows: list[list[str]]) -> set[int]:
    """The rows that sum up others. 'mean' can be a specimen's label, so a word needs a second sign."""
    words = {row: word for row, cells in enumerate(rows) if (word := _keyword(cells))}
    # No summary follows another of the same name, as the rows of one kind of specimen do.
    kinds = {word.text for row, word in words.items() if word == words.get(row - 1)}
    words = {row: word for row, word in words.items() if word.text not in kinds}
    ordinary = [row for row in range(len(rows)) if row not in words]
    if not ordinary:
        return set()
    sample = zip(*(rows[row] for row in ordinary[:_ROWS_SAMPLED]), strict=True)
    usual = [column for column, cells in enumerate(sample) if _is_usually_filled(cells)]

    def has_gaps(row: int) -> bool:
        return not all(rows[row][column] for column in usual)

    found: set[int] = set()
    block_start = 0
    for row, word in words.items():
        marked, follows = word.first or has_gaps(row), row - 1 in found
        if word.clear:
            is_summary = marked or follows or any(_sums_up(rows[row], rows[block_start:row]))
        else:
            is_summary = marked and (follows or row > ordinary[-1])
        if is_summary:
            found.add(row)
        block_start = row + 1

    # At the foot, a summary may have no label, or one in another language.
    foot = list(takewhile(has_gaps, reversed(ordinary)))[::-1]
    specimens = [rows[row] for row in ordinary[: len(ordinary) - len(foot)]]
    for position, row in enumerate(foot[:_MOST_AT_THE_FOOT]):
        matches = _sums_up(rows[row], specimens + [rows[above] for above in foot[:position]])
        if row - 1 in found or (matches and all(matches)):
            return found | set(foot[position:])
    return found


def _is_usually_filled(cells: Sequence[str]) -> bool:
    filled = sum(map(bool, cells))
    # In a short table, the unlabelled summaries themselves are a good share of the rows.
    return filled >= _USUAL_SHARE * len(cells) or (2 * filled > len(cells) and all(cells[:filled]))


def _sums_up(cells: list[str], block: list[list[str]]) -> list[bool]:
    """For each number in a row, whether it is the mean or the sum of the varying numbers above it."""
    matches = []
    for column, cell in enumerate(cells):
        if own := spell(cell):
            above = [found for row in block if (found := spell(row[column]))]
            if len({found.value(".") for found in above}) > 1:
                totals = ((own.value(mark), sum(found.value(mark) for found in above)) for mark in ".,")
                matches.append(
                    any(
                        math.isclose(value, total / count, rel_tol=_CLOSE)
                        for value, total in totals
                        for count in (1, len(above))
                    )
                )
    return matches

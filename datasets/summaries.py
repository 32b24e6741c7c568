"""Telling rows of means, COVs and totals from specimens."""

import math
import re
from collections.abc import Sequence
from itertools import groupby, takewhile
from typing import NamedTuple

from .numbers import Spelling, is_number, spell

_CLEAR_WORDS = (
    r"means?|averages?|avg|median|c\.?o\.?v|coeff?(icient|\.)? of var\w*|st(an)?d(ard)?\.? ?dev\w*"
    r"|st\.? ?dev\w*|variance|(sub-? ?)?totals?|mittelwert|summe|standardabweichung|variationskoeffizient"
    r"|média|promedio|desvio[ -]padr[ãa]o|desviaci[óo]n|moyenne|[ée]cart[ -]type|gemiddelde|rata-rata"
    r"|średnia|ortalama|среднее|итого|平均值?|均值|合计|合計|标准差|变异系数|평균"
)
_CLEAR = re.compile(rf"(\S+ ){{0,2}}({_CLEAR_WORDS})(?![\w-])", re.IGNORECASE)
# These are also labels of ordinary specimens, and count only beside other signs.
_DOUBTFUL = re.compile(
    r"(m[ií]n|m[aá]x)(imum|imo)?( \S+)?|s\.?d|c\.?v|std|ave|sum|count|range|overall|media|mittel|mw|moy"
    r"|s[ou]ma|somme|x̄|[nμµσ]|[φϕβ]_?\w?|[pv]_?[mp]|phi|beta_?0?|(no|number)\.? of \w+|最[大小]值?"
    r"|.*[_-](mean|avg|average)|(mean|avg|average)[_-].*",
    re.IGNORECASE,
)
_MARKUP = re.compile(r"\*\*|\\[a-z]+\{|\}")
_LONGEST_LABEL = 80
_USUAL_SHARE = 0.9
_ROWS_SAMPLED = 500
_LONGEST_UNLABELLED_BLOCK = 50
_MOST_AT_THE_FOOT = 10
_CLOSE = 0.005


class _Keyword(NamedTuple):
    text: str
    column: int
    clear: bool


def names_a_summary(cells: Sequence[str]) -> bool:
    """Whether a row is labelled with a word such as Mean or COV."""
    word = _keyword(cells)
    return bool(word and word.clear)


def _keyword(cells: Sequence[str]) -> _Keyword | None:
    """Among the labels that open a row. A serial number may stand before them, but no other."""
    numbers = 0
    for column, cell in enumerate(cells):
        if not cell or len(cell) > _LONGEST_LABEL:
            continue
        text = _MARKUP.sub("", cell)
        clear = bool(_CLEAR.match(text))
        if clear or _DOUBTFUL.fullmatch(text.rstrip(" .:=")):
            return _Keyword(cell, column, clear)
        numbers += is_number(cell)
        if numbers > 1 or (numbers and column and any(cells[:column])):
            break
    return None


def summary_rows(rows: list[list[str]]) -> set[int]:
    """The rows that sum up others. 'mean' can be a specimen's label, so a word needs a second sign."""
    words = {row: word for row, cells in enumerate(rows) if (word := _keyword(cells))}
    # A label that three rows running share is that of a kind of specimen.
    kinds = {word for row, word in words.items() if word == words.get(row - 1) == words.get(row - 2)}
    words = {row: word for row, word in words.items() if word not in kinds}
    if len(words) == len(rows):
        return set()
    ordinary = _OrdinaryRows(rows, [row for row in range(len(rows)) if row not in words])
    found: set[int] = set()
    block_start = 0
    for _, numbered in groupby(enumerate(words), key=lambda pair: pair[1] - pair[0]):
        run = {row: words[row] for _, row in numbered}
        block = rows[block_start : min(run)]
        sure = {row for row, word in run.items() if ordinary.is_summary(row, word, block)}
        # Min and Max belong to the Mean above or below them.
        columns = {run[row].column for row in sure}
        found |= {
            row for row, word in run.items() if word.column in columns or (sure and ordinary.has_gaps(row))
        }
        block_start = max(run) + 1
    return found | ordinary.unlabelled(found)


def repeats_the_means(rows: list[list[str]]) -> bool:
    """Whether the last row holds the means or the sums of the others, in two columns or more."""
    matches = _sums_up(rows[-1], rows[:-1], range(len(rows[-1])))
    return len(matches) > 1 and all(matches)


class _OrdinaryRows:
    """What the ordinary rows look like: the columns that nearly all of them fill."""

    def __init__(self, rows: list[list[str]], ordinary: list[int]) -> None:
        self._rows = rows
        sample = list(zip(*(rows[row] for row in ordinary[:_ROWS_SAMPLED]), strict=True))
        self._usual = [column for column, cells in enumerate(sample) if _is_usually_filled(cells)]
        self._labels = [
            column
            for column, cells in enumerate(sample)
            if 2 * sum(bool(cell) and not is_number(cell) for cell in cells) > len(cells)
        ]
        self._foot = list(takewhile(self.has_gaps, reversed(ordinary)))[::-1]
        self._specimens = ordinary[: len(ordinary) - len(self._foot)]

    def has_gaps(self, row: int) -> bool:
        return not all(self._rows[row][column] for column in self._usual)

    def is_summary(self, row: int, word: _Keyword, block: list[list[str]]) -> bool:
        as_its_id = word.column in self._usual[:1] and len(word.text) > 1
        if word.clear:
            return as_its_id or self.has_gaps(row) or any(_sums_up(self._rows[row], block, self._usual))
        if self.has_gaps(row) and row > max(self._specimens[-1:], default=0):
            return True
        is_extreme = word.text[:3].casefold() in ("min", "max")
        matches = _sums_up(self._rows[row], block, self._usual, extremes=is_extreme)
        return bool(matches) and all(matches)

    def unlabelled(self, labelled: set[int]) -> set[int]:
        """Rows with no label, or one in another language, that hold the means of the rows above."""
        rows, found, block_start = self._rows, set(), 0
        every_column = range(len(rows[0]))
        for row in range(len(rows)) if self._labels else ():
            if row not in labelled and not any(rows[row][column] for column in self._labels):
                block = rows[block_start:row] if row - block_start <= _LONGEST_UNLABELLED_BLOCK else []
                if (matches := _sums_up(rows[row], block, every_column)) and all(matches):
                    found.add(row)
            if row in labelled or row in found:
                block_start = row + 1
        specimens = [rows[row] for row in self._specimens if row not in found]
        for position, row in enumerate(self._foot[:_MOST_AT_THE_FOOT]):
            matches = _sums_up(
                rows[row], specimens + [rows[above] for above in self._foot[:position]], every_column
            )
            if row - 1 in labelled or row - 1 in found or (matches and all(matches)):
                return found | set(self._foot[position:])
        return found


def _is_usually_filled(cells: Sequence[str]) -> bool:
    filled = sum(map(bool, cells))
    # In a short table, the unlabelled summaries themselves are a good share of the rows.
    return filled >= _USUAL_SHARE * len(cells) or (2 * filled > len(cells) and all(cells[:filled]))


def _sums_up(
    cells: list[str], block: list[list[str]], columns: Sequence[int], *, extremes: bool = False
) -> list[bool]:
    """For each number in a row, whether it is the mean or the sum of the varying numbers above it.

    With `extremes`, whether it is the least or the greatest of them.
    """

    def agrees(own: Spelling, above: list[Spelling], mark: str) -> bool:
        values = [found.value(mark) for found in above]
        figures = (min(values), max(values)) if extremes else (sum(values), sum(values) / len(values))
        return any(math.isclose(own.value(mark), figure, rel_tol=_CLOSE) for figure in figures)

    matches = []
    for column in columns:
        if own := spell(cells[column]):
            above = [found for row in block if (found := spell(row[column]))]
            if len({found.value(".") for found in above}) > 1:
                matches.append(any(agrees(own, above, mark) for mark in ".,"))
    return matches

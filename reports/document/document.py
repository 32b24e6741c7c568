"""Blocks into a finished document: numbered, fitted to a page, and with its symbols set."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import count
from string import ascii_uppercase

from ...resistance.rules.curves import coefficient_symbols
from .blocks import (
    Band,
    Block,
    Bullets,
    Callout,
    Column,
    Heading,
    Picture,
    Sentences,
    SpecimenList,
    Table,
    Verbatim,
)
from .table_layout import split_to_fit
from .text import Span, Text, printable, spans, symbol

# Sentences spell these plainly, as the terminal shows them. A document gives them their subscripts.
_OF_LOADS = ["γG", "γQ", "ψ0", "βt", "αR", "ΘR", "Ln", "Dn"]
_COEFFICIENTS = [one for one in coefficient_symbols().values() if one[1:]]
_OF_MEMBERS = ["Ny", "Ncr", "Nb", "Mb"]
_SYMBOLS = ["β0", *_COEFFICIENTS, "γM", *_OF_LOADS, *_OF_MEMBERS, "Rn", "VP", "Pm", "Vrt"] + [
    letter + ending
    for letter in "MP"
    for ending in ("y", "ynet", "n", "ne", "nl", "nd", "cr", "crl", "crd", "cre")
]
_ID = re.compile(r"[\w-]+")


@dataclass(frozen=True, kw_only=True)
class Document:
    """`fingerprint` is that of the results which it shows. No block is empty."""

    title: str
    authors: list[str]
    opening: Text
    blocks: list[Block]
    fingerprint: str = ""

    @property
    def printed(self) -> list[Block]:
        """The blocks of a format that cannot fold, sort or filter."""
        found, is_omitted = [], False
        for block in self.blocks:
            is_omitted = block.screen_only if isinstance(block, Heading) else is_omitted
            if not is_omitted:
                found += block.instead if isinstance(block, SpecimenList) else [block]
        return found

    @property
    def byline(self) -> str:
        """Semicolons, where a name has a comma of its own."""
        return ("; " if any("," in one for one in self.authors) else ", ").join(self.authors)

    @property
    def pictures(self) -> list[Picture]:
        return [block for block in self.blocks if isinstance(block, Picture)]


def finished(
    title: str,
    body: Sequence[Block],
    *,
    users_words: str | None,
    titles: Mapping[str, str] | None = None,
    authors: Sequence[str] = (),
    opening: Text = "",
    appendices: Sequence[Block] = (),
    numbered: bool = False,
    fingerprint: str = "",
) -> Document:
    """A symbol in `users_words` may be a user's name, so it is left as typed. None leaves all.

    Sentences name a model by its entry in `titles`; tables and figures keep its id.
    """
    setter = _Setter(users_words, titles or {}, numbered)
    blocks = setter.section_numbers(setter.blocks(body), map(str, count(1)))
    blocks += setter.section_numbers(setter.blocks(appendices), iter(ascii_uppercase))
    return Document(
        title=printable(title),
        authors=[printable(one) for one in authors],
        opening=setter.text(opening),
        blocks=blocks,
        fingerprint=fingerprint,
    )


class _Setter:
    def __init__(self, users_words: str | None, titles: Mapping[str, str], numbered: bool) -> None:
        typed = set(_SYMBOLS if users_words is None else _word("|".join(_SYMBOLS)).findall(users_words))
        own = [name for name in _SYMBOLS if name not in typed]
        self._symbols = _word("|".join(own) or "(?!)")
        self._titles = titles
        self._numbered, self._tables, self._figures = numbered, count(1), count(1)

    def text(self, text: Text) -> list[Span]:
        found: list[Span] = []
        for span in spans(text):
            words = printable(span.text)
            pieces = self._symbols.split(words) if span.style == "plain" else [words]
            for number, piece in enumerate(pieces):
                found += symbol(piece) if number % 2 else spans([Span(piece, span.style)])
        return found

    def blocks(self, blocks: Sequence[Block]) -> list[Block]:
        return _without_empty_sections([one for block in blocks for one in self._set(block)])

    def section_numbers(self, blocks: list[Block], numbers: Iterator[str]) -> list[Block]:
        found, major, minors = [], "", count(1)
        for block in blocks:
            if isinstance(block, Heading) and self._numbered and not block.screen_only:
                if not block.minor:
                    major, minors = next(numbers), count(1)
                block = replace(block, number=f"{major}.{next(minors)}" if block.minor else major)
            found.append(block)
        return found

    def _texts(self, texts: Sequence[Text]) -> list[Text]:
        return [self.text([self._titled(span) for span in spans(one)]) for one in texts if one]

    def _titled(self, span: Span) -> Span:
        if not self._titles or span.style == "code":
            return span
        return Span(_ID.sub(lambda word: self._titles.get(word[0], word[0]), span.text), span.style)

    def _label(self, noun: str, numbers: Iterator[int]) -> str:
        return f"{noun} {next(numbers)}" if self._numbered else ""

    def _set(self, block: Block) -> Sequence[Block]:
        match block:
            case Heading():
                return [replace(block, text=self.text(block.text))]
            case Sentences():
                return [replace(block, lines=lines)] if (lines := self._texts(block.lines)) else []
            case Bullets():
                return [replace(block, items=items)] if (items := self._texts(block.items)) else []
            case Callout():
                lines = self._texts(block.lines)
                return [replace(block, lines=lines, reasons=self._texts(block.reasons))] if lines else []
            case Table():
                return split_to_fit(self._table(block)) if block.rows else []
            case Picture():
                label = self._label("Figure", self._figures)
                return [replace(block, caption=self.text(block.caption), label=label)]
            case Verbatim():
                return [Verbatim([printable(line) for line in block.lines])]
            case SpecimenList():
                return [SpecimenList(self.blocks(block.instead))]
        return [block]

    def _table(self, table: Table) -> Table:
        return replace(
            table,
            caption=self.text(table.caption),
            columns=[
                Column(self.text(one.heading), self.text(one.group), one.is_text) for one in table.columns
            ],
            bands=[
                Band([[self.text(cell) for cell in row] for row in rows], self.text(title))
                for rows, title in table.bands
                if rows
            ],
            note=self.text(table.note),
            label=self._label("Table", self._tables),
        )


def _word(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"(?<!\w)({pattern})(?!\w)")


def _without_empty_sections(blocks: list[Block]) -> list[Block]:
    kept: list[Block] = []
    for block in reversed(blocks):
        following = kept[-1] if kept else Heading("")
        if isinstance(block, Heading) and isinstance(following, Heading) and following.minor <= block.minor:
            continue
        kept.append(block)
    return kept[::-1]

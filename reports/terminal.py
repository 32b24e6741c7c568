"""Blocks as plain text, for a terminal and for print()."""

from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise, zip_longest
from typing import Any, TextIO

from rich.cells import cell_len
from rich.console import Console
from rich.text import Text as Styled

from ..errors.messages import Message, Spelling, as_key
from .document import blocks as b
from .document.table_layout import column_groups
from .document.text import Text, printable, spans
from .equations.equation_words import plain_relation
from .summary import summary_of

WIDTH = 100
_GAP = "  "
_LONGEST_UNWRAPPED_CELL = 24
_STYLES = {"strong": "bold", "pass": "green", "fail": "red"}


def show(result: Any, *, verbose: bool = False, spell: Spelling = as_key, file: TextIO | None = None) -> None:
    """Print any result, by default on standard output. `spell` names the settings in its advice."""
    title, blocks = summary_of(result, verbose=verbose)
    _Screen(file, spell).print([b.Heading(title), *blocks])


def message_lines(
    warnings: Sequence[str], guesses: Sequence[str] = (), *, verbose: bool = False, spell: Spelling = as_key
) -> list[str]:
    """A line for each warning. The routine notes share one, which counts them and quotes the first."""
    messages = [Message.of(one, kind="note") if one in guesses else Message.of(one) for one in warnings]
    notes = [one.worded(spell) for one in messages if one.kind == "note"]
    lines = [f"Warning: {one.worded(spell)}" for one in messages if one.kind != "note"]
    if verbose or not notes or (len(notes) == 1 and len(f"Note: {notes[0]}") <= WIDTH):
        return [*(f"Note: {one}" for one in notes), *lines]
    count = f"{len(notes)} notes. The first" if notes[1:] else "1 note"
    line = f"{count}: {notes[0]}"
    return [line if len(line) <= WIDTH else f"{line[: WIDTH - 3].rpartition(' ')[0]}...", *lines]


class _Screen:
    def __init__(self, file: TextIO | None, spell: Spelling) -> None:
        """A file gets no colours."""
        self._console = Console(file=file, color_system=None if file else "auto", force_jupyter=False)
        self._width = min(self._console.width, WIDTH) if self._console.is_terminal else WIDTH
        self._spell = spell

    def print(self, blocks: Sequence[b.Block]) -> None:
        shown = [(block, own) for block in blocks if (own := list(self._lines(block)))]
        lines: list[Styled] = []
        before = None
        for (block, own), (after, _) in pairwise([*shown, (b.Heading(""), [])]):
            # A section that has only a figure leaves a heading with nothing under it.
            if not (
                isinstance(block, b.Heading) and isinstance(after, b.Heading) and after.minor <= block.minor
            ):
                lines += [Styled()] * _is_set_apart(block, before) + own
                before = block
        for line in lines:
            line.rstrip()
        # A narrow window may wrap a table, but must never cut a digit from it.
        self._console.print(Styled("\n").join(lines), soft_wrap=True)

    def _lines(self, block: b.Block) -> Iterator[Styled]:
        match block:
            case b.Heading():
                yield from self._paragraph(
                    spans(f"{block.number} " if block.number else "", block.text), style="bold"
                )
            case b.Sentences():
                for line in block.lines:
                    yield from self._paragraph(line)
            case b.Callout():
                for line in block.lines:
                    yield from self._paragraph(line, style="bold")
                yield from self._lines(b.Bullets(block.reasons))
            case b.Bullets():
                for number, item in enumerate(filter(None, block.items), start=1):
                    yield from self._paragraph(item, f"{number}. " if block.numbered else "- ")
            case b.Equations():
                for relation in block.relations:
                    line = "   ".join(plain_relation(relation, block.symbols))
                    for number, part in enumerate(_cut_between_factors(line, self._width - len(_GAP))):
                        yield from self._paragraph(part, _GAP * (3 if number else 1))
            case b.Verbatim():
                yield from (self._styled(_GAP + line) for line in block.lines)
            case b.Table() if block.rows:
                yield from self._table(block)

    def _styled(self, text: Text, style: str = "") -> Styled:
        styled = Styled(style=style)
        encoding, errors = self._console.encoding, getattr(self._console.file, "errors", None) or "strict"
        for words, kind in spans(text):
            words = words.worded(self._spell) if isinstance(words, Message) else words
            words = {"sup": f"^{words}", "fail": "FAIL" if words == "fail" else words}.get(kind, words)
            # A console with no Greek spells φ out, which must happen before the columns are measured.
            words = printable(words).encode(encoding, errors).decode(encoding)
            styled.append(words.replace("\xa0", " "), _STYLES.get(kind))
        return styled

    def _paragraph(self, text: Text, marker: str = "", style: str = "") -> Iterator[Styled]:
        lines = self._styled(text, style).wrap(self._console, self._width - len(marker)) if text else []
        for number, line in enumerate(lines):
            yield Styled(" " * len(marker) if number else marker) + line

    def _table(self, table: b.Table) -> Iterator[Styled]:
        heads = [self._styled(column.heading, "bold") for column in table.columns]
        indent = _GAP if any(band.title for band in table.bands) else ""
        bands = [
            (title, [[self._styled(_marked(cell)) for cell in row] for row in rows])
            for rows, title in table.bands
        ]
        is_text = [column.is_text for column in table.columns]
        widths = _widths(heads, [row for _, rows in bands for row in rows], is_text, WIDTH - len(indent))

        def row_lines(cells: list[Styled], widths: list[int], is_text: list[bool]) -> Iterator[Styled]:
            wrapped = [
                [cell] if cell.cell_len <= width else list(cell.wrap(self._console, width))
                for cell, width in zip(cells, widths, strict=True)
            ]
            for parts in zip_longest(*wrapped, fillvalue=Styled()):
                aligned = map(_aligned, parts, widths, is_text)
                yield Styled(indent) + Styled(_GAP).join(aligned)

        if table.label:
            yield from self._paragraph(b.full_caption(table))
        if groups := column_groups(table):
            names, over, start = [self._styled(name, "bold") for name, _ in groups], [], 0
            for name, (_, span) in zip(names, groups, strict=True):
                room = sum(widths[start : start + span]) + len(_GAP) * (span - 1)
                over.append(max(room, _longest_word(name)))
                widths[start] += over[-1] - room
                start += span
            yield from row_lines(names, over, [True] * len(over))
        yield from row_lines(heads, widths, is_text)
        for title, rows in bands:
            yield from self._paragraph(title)
            for row in rows:
                yield from row_lines(row, widths, is_text)
        yield from self._paragraph(table.note)
        if any(_marked(cell) is not cell for row in table.rows for cell in row):
            yield Styled("! misses its limit.")


def _cut_between_factors(line: str, width: int) -> list[str]:
    """A long product breaks outside its brackets, where it can."""
    depths = accumulate((sign == "(") - (sign == ")") for sign in line[:width])
    cuts = [place for place, depth in enumerate(depths) if place and not depth and line[place] == "·"]
    if len(line.rstrip()) <= width or not cuts:
        return [line]
    return [line[: cuts[-1]], *_cut_between_factors(line[cuts[-1] :], width - 2 * len(_GAP))]


def _is_set_apart(block: b.Block, before: b.Block | None) -> bool:
    """Whether a blank line goes between them."""
    if before is None or isinstance(before, b.Heading):
        return before is not None and isinstance(block, b.Heading)
    if isinstance(block, b.Heading | b.Table):
        return True
    if isinstance(before, b.Table):
        return bool(before.label) or not before.note
    return isinstance(before, b.Sentences) and before.small


def _marked(cell: Text) -> Text:
    """A page shows a failing number in red, and a pipe has no colours."""
    fails = any(kind == "fail" and words[-1:] in "0123456789%" for words, kind in spans(cell))
    return spans("!", cell) if fails else cell


def _aligned(cell: Styled, width: int, is_text: bool) -> Styled:
    cell = cell.copy()
    cell.rstrip()
    cell.align("left" if is_text else "right", width)
    return cell


def _longest_word(text: Styled) -> int:
    return max(map(cell_len, text.plain.split()), default=1)


def _widths(heads: list[Styled], rows: list[list[Styled]], is_text: list[bool], room: int) -> list[int]:
    """Headings and text wrap until the table fits. Numbers never do."""
    widths, least = [], []
    for head, wraps, *cells in zip(heads, is_text, *rows, strict=True):
        body = max(cell.cell_len for cell in cells)
        widths.append(max(body, head.cell_len, 1))
        least.append(max(min(body, _LONGEST_UNWRAPPED_CELL) if wraps else body, _longest_word(head)))
    while sum(widths) + len(_GAP) * (len(widths) - 1) > room and widths != least:
        widths[max(range(len(widths)), key=lambda column: widths[column] - least[column])] -= 1
    return widths

"""Lines and tables on a terminal, or in a string."""

from collections.abc import Mapping, Sequence
from typing import TextIO

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from ...errors import printable
from ..document.blocks import Block, Heading, Listing, Sentences
from ..document.text import plain

Cells = dict[str, str | Text]
_LEFT_ALIGNED = ("model", "group", "problem", "variable")
_ANY_WIDTH = 10_000


class Screen:
    def __init__(self, file: TextIO | None = None) -> None:
        """Standard output by default. A file gets no colours."""
        # A narrow window may wrap a table, but must never cut a digit from it.
        self._console = Console(
            file=file,
            color_system=None if file else "auto",
            force_jupyter=False,
            markup=False,
            emoji=False,
            highlight=False,
            soft_wrap=True,
            width=_ANY_WIDTH,
        )

    def heading(self, text: str) -> None:
        self._console.print(printable(text), style="bold")

    def lines(self, *lines: str) -> None:
        self._console.print(printable("\n".join(lines)))

    def table(self, table: Table) -> None:
        self._console.print(table)

    def list(self, heading: str, items: Sequence[str]) -> None:
        if items:
            self.lines("", heading, *(f"  {item}" for item in items))

    def blocks(self, blocks: Sequence[Block]) -> None:
        for block in blocks:
            match block:
                case Heading(page_only=False):
                    self.heading(f"\n{plain(block.text)}")
                case Sentences(page_only=False) if block.lines:
                    self.lines(*map(plain, block.lines))
                case Listing(page_only=False):
                    self.table(_listing_table(block))


def _listing_table(listing: Listing) -> Table:
    headings = listing.headings
    rows: list[Cells] = [
        {printable(heading): printable(row.get(heading, "")) for heading in headings} for row in listing.rows
    ]
    return table(rows, [printable(heading) for heading in listing.text], gap=1)


def table(
    rows: Sequence[Mapping[str, str | Text]], left_aligned: Sequence[str] = _LEFT_ALIGNED, gap: int = 0
) -> Table:
    made = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, gap, 0, 0))
    headings = list(max(rows, key=len))
    for heading in headings:
        made.add_column(heading, justify="left" if heading in left_aligned else "right")
    for cells in rows:
        made.add_row(*(cells.get(heading, "none") for heading in headings))
    return made

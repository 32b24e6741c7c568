"""A result as headings, sentences, tables and figures, for the terminal and a page alike."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import ClassVar

from matplotlib.figure import Figure


@dataclass(frozen=True)
class Heading:
    kind: ClassVar[str] = "heading"
    text: str
    page_only: bool = False
    minor: bool = False


@dataclass(frozen=True)
class Sentences:
    kind: ClassVar[str] = "sentences"
    lines: list[str]
    page_only: bool = False
    small: bool = False


@dataclass(frozen=True)
class Listing:
    """Rows by heading. The columns named in `text` are aligned left. A verdict is 'pass' or 'FAIL'."""

    kind: ClassVar[str] = "listing"
    rows: list[dict[str, str]]
    text: tuple[str, ...] = ()
    page_only: bool = False
    terminal_only: bool = False

    @property
    def headings(self) -> list[str]:
        return list(dict.fromkeys(heading for row in self.rows for heading in row))


@dataclass(frozen=True)
class Picture:
    kind: ClassVar[str] = "picture"
    name: str
    caption: str
    draw: Callable[[], Figure]
    page_only: ClassVar[bool] = True


Block = Heading | Sentences | Listing | Picture


@dataclass(frozen=True, kw_only=True)
class Sheet:
    """What a command other than a study gives. `name` is that of its page and its JSON."""

    name: str
    title: str
    blocks: list[Block]
    assumptions: list[str]
    files: Callable[[], dict[str, bytes]] = dict
    inputs: list[str] = field(default_factory=list)
    # The files that an earlier run may have left.
    outdated: tuple[str, ...] = ()

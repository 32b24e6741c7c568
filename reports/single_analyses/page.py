"""The output of a command that is not a study, for the terminal and a page alike."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from importlib.metadata import version

from ..document.blocks import Block, Bullets, Heading, Sentences
from ..document.document import Document, finished
from ..words.cautions import guess_blocks, marked, warnings_box

MOST_ROWS = 12


@dataclass(frozen=True, kw_only=True)
class Page:
    """The `answer` fits one screen, but for the rows of a table after `MOST_ROWS`.

    An analysis that writes a folder has the `name` of its page and its JSON, and any further `files`.
    """

    title: str
    answer: list[Block]
    details: list[Block] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)
    name: str = ""
    files: Callable[[], dict[str, bytes]] = dict
    inputs: list[str] = field(default_factory=list)
    # The files that an earlier run may have left.
    outdated: tuple[str, ...] = ()
    # Files that belong together, and that the user may have filled in. They are moved, and never replaced.
    kept: tuple[str, ...] = ()

    @property
    def blocks(self) -> list[Block]:
        assumptions = [Heading("Assumptions"), Bullets([marked(one) for one in self.assumptions])]
        return [*self.answer, *self.details, *(assumptions if self.assumptions else [])]


def page_document(page: Page, warnings: list[str], guesses: list[str]) -> Document:
    body = [
        warnings_box(warnings, guesses),
        *replace(page, assumptions=[one for one in page.assumptions if one not in guesses]).blocks,
        *guess_blocks(guesses),
        Sentences([f"Made by betaphi {version('betaphi')}."], small=True),
    ]
    # A page does not say which words are the user's, so none is taken for a symbol.
    return finished(page.title, body, users_words=None)

"""The output of a command that is not a study, for the terminal and a page alike."""

from collections.abc import Callable
from dataclasses import dataclass, field
from importlib.metadata import version

from ..document.blocks import Block, Bullets, Heading, Sentences
from ..document.document import Document, finished
from ..words.cautions import guess_blocks, marked, warnings_box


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


def sheet_document(sheet: Sheet, warnings: list[str], guesses: list[str]) -> Document:
    body = [
        warnings_box(warnings, guesses),
        *sheet.blocks,
        Heading("Assumptions"),
        Bullets([marked(one) for one in sheet.assumptions if one not in guesses]),
        *guess_blocks(guesses),
        Sentences([f"Made by betaphi {version('betaphi')}."], small=True),
    ]
    # A sheet does not say which words are the user's, so none is taken for a symbol.
    return finished(sheet.title, body, users_words=None)

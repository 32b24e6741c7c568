"""Reading a text file, whichever program saved it."""

import codecs
import os
from pathlib import Path

from ..errors import InputError, suggest


def read_bytes(path: Path) -> bytes:
    """The file's content, or an error that says why it cannot be had."""
    try:
        return path.read_bytes()
    except FileNotFoundError:
        alike = sorted(other.name for other in path.parent.glob("*") if other.suffix == path.suffix)
        mend = suggest(path.name, alike) if alike else "Check the name and the folder."
        raise InputError(f"{path}: there is no such file. {mend}") from None
    except OSError as error:
        reason = "it is a folder" if os.path.isdir(path) else error.strerror  # noqa: PTH112 (Path.is_dir can raise)
        raise InputError(f"{path}: cannot be read ({reason}). Name a file that you can open.") from None


def decode(content: bytes, path: Path) -> tuple[str, list[str]]:
    """The text, and a note if its encoding had to be guessed."""
    notes = []
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        text = content.decode("utf-16", errors="replace")
    else:
        try:
            text = content.decode("utf-8-sig")
        except UnicodeDecodeError:
            text = content.decode("cp1252", errors="replace")
            notes.append(f"{path.name} is not UTF-8, and was read as Windows-1252.")
    if "\0" in text:
        raise InputError(
            f"{path}: this is not a text file. Save it as UTF-8 text (from a spreadsheet, as 'CSV UTF-8')."
        )
    return text, notes

"""Comparing names and labels as people retype them."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from pathlib import PureWindowsPath

SERIAL_NUMBER = re.compile(
    r"((test|specimen|spec|serial|row)[\s_.]*)?(id|no|nr|num|number|#|index)\.?|specimen|label", re.I
)


def fold(name: str) -> str:
    """A name without its case, and with spaces, underscores and brackets all alike."""
    return respaced(name).casefold()


def respaced(name: str) -> str:
    """As `fold`, but with its case, since t and T are often two columns."""
    return re.sub(r"[\s_()\[\]{}]+", " ", unicodedata.normalize("NFKC", name)).strip()


def undescribed(name: str) -> str:
    """'P' for 'P (ultimate load)'."""
    return re.split(r"[(\[{]", name, maxsplit=1)[0].strip() if name.endswith((")", "]", "}")) else name


def loosely(label: str) -> str:
    """What two labels have in common if they are one label, typed twice: 'Fixed', 'fixed.' and 'FIXED'."""
    return fold(label).replace(" ", "").rstrip(".")


def label_key(label: str) -> str:
    """What a label must share with one in another table: '60×40 A' matches '60x40a', but '1_1' not '11'."""
    return re.sub(r"(?<!\d) | (?!\d)", "", fold(label)).replace("×", "x")


def short_names(paths: Sequence[str]) -> list[str]:
    """Each file's name, with as many of its folders as tell it from the others."""
    parts = {path: PureWindowsPath(path).parts for path in paths}
    names: dict[str, str] = {}
    for depth in range(1, max(map(len, parts.values())) + 1):
        counts = Counter(own[-depth:] for own in parts.values())
        for path, own in parts.items():
            if counts[own[-depth:]] == 1:
                names.setdefault(path, "/".join(own[-depth:]))
    return [names.get(path, path) for path in paths]


def unused_name(name: str, taken: set[str]) -> str:
    candidate, number = name, 1
    while candidate in taken:
        number += 1
        candidate = f"{name}.{number}"
    taken.add(candidate)
    return candidate

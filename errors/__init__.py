"""The errors that every layer raises. Their messages are written for the user."""

import difflib
from collections.abc import Iterable

__all__ = ["BetaphiError", "InputError", "NoSolutionError"]

_MOST_NAMES_LISTED = 20


class BetaphiError(Exception):
    """Base of all errors that betaphi raises on purpose."""


class InputError(BetaphiError, ValueError):
    """Bad input. The message says where it is and how to mend it."""


class NoSolutionError(BetaphiError):
    """The input is valid, but a solver found no answer."""


def suggest(name: str, known: Iterable[str]) -> str:
    """The mend for a name that is not known: the nearest one, then the choices."""
    names = list(known)
    by_folded = {candidate.casefold(): candidate for candidate in names}
    nearest = difflib.get_close_matches(name.casefold(), by_folded, n=1, cutoff=0.55)
    guess = f"Did you mean '{by_folded[nearest[0]]}'? " if nearest else ""
    more = ", ..." if len(names) > _MOST_NAMES_LISTED else "."
    return f"{guess}Choose from: {', '.join(names[:_MOST_NAMES_LISTED])}{more}"

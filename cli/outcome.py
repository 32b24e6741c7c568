"""How a command ends: what it prints, and its exit status."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from enum import IntEnum

import typer

from ..errors import BetaphiError, NoSolutionError
from .streams import tell


class ExitStatus(IntEnum):
    CRITERION_FAILED = 1
    BAD_INPUT = 2
    NO_SOLUTION = 3
    INTERRUPTED = 130


def tell_warnings(warnings: Sequence[str], guesses: Sequence[str]) -> None:
    """After the results, so that they are the last thing on the screen."""
    sys.stdout.flush()
    for warning in warnings:
        tell(f"{'Note' if warning in guesses else 'Warning'}: {warning}")


@contextmanager
def plain_errors() -> Iterator[None]:
    try:
        yield
    except BetaphiError as error:
        tell(f"Error: {error}")
        unsolved = isinstance(error, NoSolutionError)
        raise typer.Exit(ExitStatus.NO_SOLUTION if unsolved else ExitStatus.BAD_INPUT) from None
    except KeyboardInterrupt:
        tell("Interrupted.")
        raise typer.Exit(ExitStatus.INTERRUPTED) from None

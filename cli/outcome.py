"""How a command ends: what it prints, and its exit status."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import typer

from ..errors import BetaphiError, NoSolutionError
from .exit_status import ExitStatus
from .streams import tell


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
    except MemoryError:
        tell("Error: the memory ran out. Close other programs, or give fewer rows, models or workers.")
        raise typer.Exit(ExitStatus.BAD_INPUT) from None

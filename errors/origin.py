"""Where the input came from, so that an error can name the file, and the key or the argument."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, SupportsInt

from . import BetaphiError, InputError
from .messages import Message


@dataclass(frozen=True)
class Origin:
    """`study` is the file of the settings, or None where they are the arguments of a call.

    `argument_of` names the argument that stands for a key, where one call reads two databases.
    """

    study: Path | str | None = None
    argument_of: Callable[[str], str] | None = None

    def beside(self, name: str) -> Path:
        """A file that a setting names."""
        return Path(self.study).parent / name if self.study else Path(name)

    def message(self, key: str, problem: str, **data: Any) -> Message:
        """The problem at a key, unless it names a setting of its own, which is the more exact."""
        found = Message.of(problem, **data)
        if found.settings_file:
            return found
        key = found.setting or key
        if not self.study:
            found = Message.of(found, setting=key)
            return found.in_arguments(self.argument_of) if self.argument_of else found
        if key or found.file:
            return Message.of(found, setting=key, settings_file=self.study)
        return Message.of(found, file=self.study)

    def error(self, key: str, problem: str, **data: Any) -> InputError:
        return InputError(self.message(key, problem, **data))

    @contextmanager
    def at(self, key: str) -> Iterator[None]:
        """Name the key in any input error that arises inside."""
        try:
            yield
        except InputError as error:
            raise InputError(*(self.message(key, one) for one in error.messages)) from None
        # Each formula's depth is limited, but those of the columns that it names add to it.
        except RecursionError:
            raise self.error(
                key, "with the named columns that it rests on, this is nested too deep. Simplify them."
            ) from None


@contextmanager
def errors_in_file(file: object, lines: Sequence[SupportsInt] = ()) -> Iterator[None]:
    """Around the reading of a file: an error that names no file of its own names this one."""
    try:
        yield
    except BetaphiError as error:
        placed = (
            one if one.file or one.settings_file else Message.of(one, file=file, lines=one.lines or lines)
            for one in error.messages
        )
        raise type(error)(*placed) from None


@contextmanager
def errors_in_arguments(argument_of: Callable[[str], str]) -> Iterator[None]:
    """Around a call whose arguments become a study's keys: its errors name the arguments."""
    try:
        yield
    except BetaphiError as error:
        raise type(error)(*(one.in_arguments(argument_of) for one in error.messages)) from None

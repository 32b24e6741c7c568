"""The exit status of a command that does not end with 0."""

from enum import IntEnum


class ExitStatus(IntEnum):
    CRITERION_FAILED = 1
    BAD_INPUT = 2
    NO_SOLUTION = 3
    INTERRUPTED = 130

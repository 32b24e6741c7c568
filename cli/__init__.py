"""The command line: arguments in, calls out, terminal output."""

from .program import main

__all__ = ["main"]

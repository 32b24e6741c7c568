"""The command line: arguments in, calls out, terminal output."""

from .app import main

__all__ = ["main"]

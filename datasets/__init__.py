"""Databases of tests: reading them, choosing rows, and the bundled ones."""

from .demos import DemoCopy, copy_demo

__all__ = ["DemoCopy", "copy_demo"]

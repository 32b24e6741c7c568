"""Whole commands against importing the six libraries."""

from collections.abc import Iterator
from functools import partial

from measuring import Row, in_turns, python

# The top-level packages alone: the quickest, and so the strictest, way to import them.
IMPORTS = "import numpy, scipy, pandas, statsmodels, openturns, matplotlib"
LIMITS = {"demo --quick": (8, 3), "demo": (25, None), "--help": (0.25, 0.1)}


def rows() -> Iterator[Row]:
    commands = [partial(python, "-m", "betaphi.cli", *command.split()) for command in LIMITS]
    extended = partial(python, "-m", "betaphi.cli", "demo", "rhs-extended", "-o", "extended")
    imports, larger, *timed = in_turns(partial(python, "-c", IMPORTS), extended, *commands, rounds=5)
    for (command, limits), ours in zip(LIMITS.items(), timed, strict=True):
        yield Row(f"betaphi {command}", "the six imports", ours.seconds, imports.seconds, *limits, fast=False)
    yield Row(
        "betaphi demo rhs-extended", "betaphi demo", larger.seconds, timed[1].seconds, 3, None, fast=False
    )

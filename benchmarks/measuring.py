"""The time of a call, and the time and peak memory of a process. Windows does not report the memory."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from typing import Any, NamedTuple


class Row(NamedTuple):
    """Seconds on each side. The ratio is how many times as `fast` ours is, or else how many times as long."""

    work: str
    against: str
    ours: float
    peer: float
    required: float | None = None
    aim: float | None = None
    fast: bool = True

    @property
    def ratio(self) -> float:
        return self.peer / self.ours if self.fast else self.ours / self.peer

    def reaches(self, limit: float | None) -> bool:
        return limit is None or (self.ratio >= limit if self.fast else self.ratio <= limit)


class Timed(NamedTuple):
    seconds: float
    answer: Any


def in_turns(
    *works: Callable[[], Any], rounds: int, repeats: int = 1, clock: Callable[[], float] = time.perf_counter
) -> list[Timed]:
    """The median time of each. They take turns to meet the same load, after a round that fills the caches."""
    answers, seconds = [work() for work in works], [[] for _ in works]
    for _ in range(rounds):
        for work, own in zip(works, seconds, strict=True):
            for _ in range(repeats):
                start = clock()
                work()
                own.append(clock() - start)
    return [Timed(statistics.median(own), answer) for own, answer in zip(seconds, answers, strict=True)]


def must_agree(work: str, difference: float, most: float) -> None:
    if not difference <= most:
        sys.exit(f"{work}: the two sides differ by {difference:.2g}, and may by {most:.2g}.")


def python(*arguments: str) -> float:
    """Run a Python process in an empty folder, and return its peak megabytes."""
    with tempfile.TemporaryDirectory() as folder:
        # An installed package is compiled, as the peers are.
        command, quiet = [sys.executable, *arguments], subprocess.DEVNULL
        compiling = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}
        process = subprocess.Popen(command, cwd=folder, env=compiling, stdout=quiet, stderr=quiet)
        if sys.platform == "win32":
            status, megabytes = process.wait(), float("nan")
        else:
            _, status, usage = os.wait4(process.pid, 0)
            megabytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6
    if status:
        sys.exit(f"This failed: python {' '.join(arguments)}")
    return megabytes

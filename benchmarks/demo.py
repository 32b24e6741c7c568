"""Time and peak memory of `betaphi demo`, against importing the six libraries, in one run.

    python benchmarks/demo.py

Memory is measured where the system reports it for a child process: on Linux and macOS.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time

REPEATS = 5
MOST_TIME_RATIO = 8
MOST_MEGABYTES = 1000
# The top-level packages alone: the quickest, and so the strictest, way to import them.
IMPORTS = "import numpy, scipy, pandas, statsmodels, openturns, matplotlib"


def measure(arguments: list[str]) -> tuple[float, float]:
    """Seconds and peak megabytes of one Python process, in an empty folder."""
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        quiet = subprocess.DEVNULL
        process = subprocess.Popen([sys.executable, *arguments], cwd=folder, stdout=quiet, stderr=quiet)
        if sys.platform == "win32":
            status, megabytes = process.wait(), float("nan")
        else:
            _, status, usage = os.wait4(process.pid, 0)
            megabytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6
        seconds = time.perf_counter() - start
    if status:
        sys.exit(f"This failed: python {' '.join(arguments)}")
    return seconds, megabytes


def main() -> int:
    commands = {"imports": ["-c", IMPORTS], "demo": ["-m", "betaphi.cli", "demo"]}
    # The two take turns, so that both meet the same load. The first round only fills the caches.
    rounds = [{name: measure(command) for name, command in commands.items()} for _ in range(REPEATS + 1)][1:]
    seconds = {name: statistics.median(one[name][0] for one in rounds) for name in commands}
    megabytes = {name: max(one[name][1] for one in rounds) for name in commands}
    for name in commands:
        print(f"{name:8}{seconds[name]:6.2f} s {megabytes[name]:6.0f} MB")
    ratio = seconds["demo"] / seconds["imports"]
    print(f"{'ratio':8}{ratio:6.1f} × {megabytes['demo'] / megabytes['imports']:6.1f} ×")
    print(f"limits  {MOST_TIME_RATIO:6.1f} × {MOST_MEGABYTES:6} MB")
    return int(ratio > MOST_TIME_RATIO or megabytes["demo"] > MOST_MEGABYTES)


if __name__ == "__main__":
    sys.exit(main())

"""The table of speed and memory. It takes a few minutes, and fails if a required figure is missed.

python benchmarks/speed.py [memory] [form] [partial_factors] [monte_carlo] [signature]
                           [end_conditions] [commands] [growth]
"""

import importlib
import sys
from collections.abc import Sequence

import memory
from measuring import Row

TIMED = ("form", "partial_factors", "monte_carlo", "signature", "end_conditions", "commands", "growth")
PARTS = ("memory", *TIMED)


def line(work: str, against: str, *figures: str) -> None:
    print(f"{work:46}{against:26}{''.join(f'{one:>11}' for one in figures)}", flush=True)


def times(ratio: float | None) -> str:
    return "" if ratio is None else f"{float(f'{ratio:.3g}'):,g}x"


def seconds(value: float) -> str:
    return f"{value:.3g} s" if value >= 1 else f"{1000 * value:.3g} ms"


def show(row: Row) -> bool:
    outcome = (
        "MISSED" if not row.reaches(row.required) else "aim met" if row.aim and row.reaches(row.aim) else ""
    )
    bound = "" if row.fast else "<="
    limits = [bound + times(limit) if limit else "" for limit in (row.required, row.aim)]
    line(row.work, row.against, seconds(row.ours), seconds(row.peer), times(row.ratio), *limits, outcome)
    return row.reaches(row.required)


def show_peak(work: str, megabytes: float) -> bool:
    missed = megabytes > memory.MOST_MEGABYTES
    line(work, "peak memory", f"{megabytes:.0f} MB", "MISSED" if missed else "")
    return not missed


def main(asked: Sequence[str]) -> bool:
    if unknown := set(asked) - set(PARTS):
        sys.exit(f"There is no part named {unknown.pop()}. Choose from: {', '.join(PARTS)}.")
    within = []
    # Memory comes first, since a child's peak starts at its parent's.
    if "memory" in asked:
        within += (show_peak(*peak) for peak in memory.peaks())
    line("\nwork".ljust(47), "against", "betaphi", "peer", "ratio", "required", "aim")
    for part in TIMED:
        if part in asked:
            within += map(show, importlib.import_module(part).rows())
    return all(within)


if __name__ == "__main__":
    sys.exit(not main(sys.argv[1:] or PARTS))

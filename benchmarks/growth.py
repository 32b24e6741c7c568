"""Assessment and calibration at ten times the rows, within one process, so that no start-up flatters them.

The tables are made up: twelve columns, four groups, and one row in a hundred without a result.
As a program, it writes one:  python benchmarks/growth.py ROWS FILE
"""

import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from measuring import Row, in_turns, must_agree

from betaphi.calibration import assess, calibrate

COMMON = {"tested": "P_test", "by": "mode", "where": "t > 0.7", "workers": 1}
JOBS = {
    "assess": (
        10_000,
        partial(assess, predicted=["0.85 * A * fy / 1000", "dsm_local(A * fy / 1000, Pcr)"], **COMMON),
    ),
    "calibrate": (
        2000,
        partial(
            calibrate,
            equation="A * fy / 1000 * min(1, k * (1000 * Pcr / (A * fy)) ** m)",
            coefficients={"k": (0.3, 1.5), "m": (0.1, 0.8)},
            objective="scatter",
            **COMMON,
        ),
    ),
}


def write_table(rows: int, path: Path) -> None:
    random = np.random.default_rng(1)
    h, b, t = (random.uniform(*limits, rows) for limits in ((80, 300), (40, 100), (0.6, 3)))
    area, fy = t * (h + 2 * b), random.uniform(250, 550, rows)
    critical = area * 1000 * (t / h) ** 2
    tested = np.minimum(1, 0.85 * (critical / (area * fy / 1000)) ** 0.3) * area * fy / 1000
    frame = pd.DataFrame(
        {
            "id": [f"S{row}" for row in range(rows)],
            "source": random.choice(["Lab A", "Lab B", "FE"], rows),
            "mode": random.choice(["L", "D", "G", "LD"], rows),
            "L (mm)": random.integers(300, 3000, rows),
            "h (mm)": h,
            "b (mm)": b,
            "t (mm)": t,
            "A (mm2)": area,
            "fy (MPa)": fy,
            "E (GPa)": random.normal(203, 3, rows),
            "Pcr (kN)": critical,
            "P_test (kN)": np.where(
                random.random(rows) < 0.01, np.nan, tested * random.lognormal(0.05, 0.1, rows)
            ),
        }
    ).round(2)
    if path.suffix == ".csv":
        frame.to_csv(path, index=False, na_rep="n/a")
    else:
        frame.to_excel(path, index=False, engine="xlsxwriter")


def rows() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        for name, (count, job) in JOBS.items():
            tables = {size: Path(folder) / f"{size}.csv" for size in (count, 10 * count)}
            for size, path in tables.items():
                write_table(size, path)
            small, large = in_turns(*(partial(job, path) for path in tables.values()), rounds=3)
            first, second = (one.answer.assessments[-1] for one in (small, large))
            must_agree(name, abs(first.mean / second.mean - 1), 0.02)
            work, against = f"{name}, {10 * count:,} rows", f"{count:,} rows"
            yield Row(work, against, large.seconds, small.seconds, 12, 10, fast=False)


if __name__ == "__main__":
    write_table(int(sys.argv[1]), Path(sys.argv[2]))

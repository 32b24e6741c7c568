"""How much faster planned members narrow a fitted equation than random ones, on made-up strengths.

python benchmarks/planning.py [STUDY.toml]

With a study whose database holds its own fresh plan, it counts the rows that the plan gives again.
"""

import sys
import tempfile
import tomllib
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

import betaphi

DATABASES, REFITS, SPECIMENS, ADDED, NOISE = 10, 40, 30, (10, 20, 40), 0.05
THICKNESSES, KNOWN = [1, 1.5, 2, 3, 4, 6], np.array([1.2, 0.8, 0.4, 0.35, 2.0])
STUDY = f"""format = 1
[database]
file = "tests.csv"
tested = "M"
[moments]
My = "w * t"
Mcrl = "w * t * (40 * t / w)**2"
[calibration]
equation = "a * My / (1 + b * slenderness**2)**c * (1 - k * h**m)"
coefficients = {{ a = [0.5, 2], b = [0.1, 3], c = [0.1, 1], k = [0, 0.9], m = [0.5, 5] }}
objective = "scatter"
[plan]
aim = "AIM"
[plan.columns]
w = {{ from = 20, to = 400, step = 2 }}
t = {THICKNESSES}
h = {{ from = 0, to = 0.9, step = 0.05 }}
"""


def at_random(rng: np.random.Generator, count: int) -> pd.DataFrame:
    sizes = {"w": 2 * rng.integers(10, 201, count), "t": rng.choice(THICKNESSES, count)}
    return pd.DataFrame(sizes | {"h": rng.integers(0, 19, count) / 20})


def log_strength(coefficients: np.ndarray, members: np.ndarray) -> np.ndarray:
    (a, b, c, k, m), (w, t, h) = coefficients, members.T
    return np.log(a * w * t / (1 + b * (w / (40 * t)) ** 2) ** c * (1 - k * h**m))


def squared_miss(rng: np.random.Generator, everywhere: np.ndarray, *tables: pd.DataFrame) -> float:
    """Of one fit by scipy to new made-up strengths, against the known equation, over all the ranges."""
    members = np.vstack([one[["w", "t", "h"]] for one in tables])
    made_up = log_strength(KNOWN, members) + rng.normal(0, NOISE, len(members))
    bounds = ([0.5, 0.1, 0.1, 0, 0.5], [2, 3, 1, 0.9, 5])
    fit = least_squares(lambda own: log_strength(own, members) - made_up, KNOWN, bounds=bounds, ftol=1e-5)
    return float(np.mean((log_strength(fit.x, everywhere) - log_strength(KNOWN, everywhere)) ** 2))


def narrowing(folder: Path) -> None:
    found = []
    for seed in range(DATABASES):
        rng = np.random.default_rng(seed)
        tests, everywhere = at_random(rng, SPECIMENS), at_random(rng, 1000).to_numpy()
        strengths = np.exp(log_strength(KNOWN, tests.to_numpy()) + rng.normal(0, NOISE, SPECIMENS))
        tests.assign(M=strengths).to_csv(folder / "tests.csv", index=False)
        found += [(0, "random", squared_miss(rng, everywhere, tests)) for _ in range(REFITS)]
        for count in ADDED:
            for aim in ("spread", "equation"):
                (folder / "study.toml").write_text(STUDY.replace("AIM", aim))
                result = betaphi.plan(folder / "study.toml", members=count)
                planned = result.to_frame()
                found += [(count, aim, squared_miss(rng, everywhere, tests, planned)) for _ in range(REFITS)]
            found.append((count, "equation, foreseen", result.uncertainty.after**2))
            for _ in range(REFITS):
                found.append((count, "random", squared_miss(rng, everywhere, tests, at_random(rng, count))))
    table = pd.DataFrame(found, columns=["added", "choice", "miss"]).pivot_table("miss", "added", "choice")
    print(f"Error of the refitted equation in %, for {DATABASES} databases of {SPECIMENS} random specimens")
    print((100 * np.sqrt(table)).round(2).to_string(na_rep=""))


def planned_again(study: Path) -> None:
    planned = betaphi.plan(study, fresh=True).to_frame().drop(columns="planned_slenderness")
    table = pd.read_csv(study.parent / tomllib.loads(study.read_text("utf-8"))["database"]["file"])
    same = planned.merge(table[[*planned]].astype(planned.dtypes).drop_duplicates())
    print(f"{len(same)} of the {len(planned)} planned members are in the database, with the same cells")


if __name__ == "__main__":
    if sys.argv[1:]:
        planned_again(Path(sys.argv[1]))
    else:
        with tempfile.TemporaryDirectory() as scratch:
            narrowing(Path(scratch))

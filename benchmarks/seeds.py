"""The demo's efficiencies with ten seeds.

python benchmarks/seeds.py
"""

import sys
import tempfile

import pandas as pd

from betaphi.calibration import run_study
from betaphi.datasets import copy_demo

MOST_SPREAD = 0.003

if __name__ == "__main__":
    rows = {}
    with tempfile.TemporaryDirectory() as folder:
        study = copy_demo(folder).study
        text = study.read_text(encoding="utf-8")
        for seed in range(1, 11):
            study.write_text(text.replace("seed = 1", f"seed = {seed}\nprice_targets = []"), encoding="utf-8")
            results = run_study(study)
            robust = results.candidates[-1].robust
            rows[seed] = {one.model: one.efficiency for one in results.calibrations} | {
                "passing when left out": sum(one.cross_validation.passed for one in results.calibrations),
                "reduction": robust.reduction,
                "outer loop passes": robust.outer_loop.passed,
                "its least P": robust.outer_loop.min,
                "recommended": results.recommendation.model,
            }
    table = pd.DataFrame.from_dict(rows, orient="index")
    efficiencies = table.filter(like="calibrated")
    spreads = efficiencies.max() - efficiencies.min()
    print(table.round(4).to_string(), "\nSpread:", spreads.round(4).to_string(), sep="\n")
    sys.exit(bool(spreads.max() > MOST_SPREAD))

"""How often `suggest` finds a term that was planted in made-up data, and how often it makes one up.

python benchmarks/planted_terms.py
"""

import numpy as np
import pandas as pd
from joblib import Parallel, delayed

from betaphi.calibration import calibrate
from betaphi.resistance import CURVES

SEEDS, CLUSTERS, IN_EACH = 20, 40, 4
WITHIN, BETWEEN = 0.04, 0.03
# By its variable. Each is about as large as the noise. `aspect` is the same within a cluster.
PLANTED = {
    "none": lambda data: 1,
    "hole": lambda data: 1 - 0.2 * data.hole**2,
    "aspect": lambda data: data.aspect**0.13,
    "x1": lambda data: 1 + 0.09 * data.x1,
}


def made_up(seed: int, planted: str) -> pd.DataFrame:
    rng, count = np.random.default_rng(seed), CLUSTERS * IN_EACH
    cluster = np.repeat(np.arange(CLUSTERS), IN_EACH)
    slenderness = np.exp(rng.uniform(np.log(0.3), np.log(4), count))
    data = pd.DataFrame(
        {
            "section": [f"S{number}" for number in cluster],
            "My": 1,
            "Mcrl": slenderness**-2,
            "hole": rng.integers(0, 10, count) / 10,
            "aspect": rng.uniform(0.35, 1.5, CLUSTERS)[cluster],
            "x1": rng.uniform(-1, 1, count),
            "x2": rng.lognormal(0, 0.5, count),
            "x3": rng.uniform(20, 200, CLUSTERS)[cluster],
            "x4": rng.integers(0, 2, count),
        }
    )
    noise = np.exp(rng.normal(0, WITHIN, count) + rng.normal(0, BETWEEN, CLUSTERS)[cluster])
    return data.assign(M=CURVES["s100-local"].ratio(slenderness) * PLANTED[planted](data) * noise)


def suggested(seed: int, planted: str) -> list[str]:
    """The variables of the suggested terms."""
    options = {"objective": "scatter", "folds": 5, "resamples": 0, "workers": 1, "quick": True}
    found = calibrate(
        made_up(seed, planted), tested="M", cluster="section", suggest=True, **options
    ).suggestion
    return next((one.variables for one in found.path if one.coefficients == found.chosen), [])


if __name__ == "__main__":
    for planted in PLANTED:
        runs = Parallel(n_jobs=-1)(delayed(suggested)(seed, planted) for seed in range(SEEDS))
        hits, others = sum(planted in one for one in runs), sum(bool({*one} - {planted}) for one in runs)
        print(f"Planted: {planted}. Found in {hits} of {SEEDS} seeds; another term in {others}.")

"""On data from a known curve: how often the 95% intervals hold the truth, and how well a fit recovers it.

python benchmarks/interval_coverage.py
"""

import numpy as np
import pandas as pd
from joblib import Parallel, delayed

from betaphi.calibration import assess, calibrate
from betaphi.reliability import STANDARDS, beta0, phi_required
from betaphi.resistance import Curve

KNOWN = Curve(a=0.9, b=0.15, c=0.35, lambda0=0.7, y0=1.2)
MEAN, SIGMA, PHI, STANDARD = 1.15, 0.17, 0.9, "asce8-22"
DATABASES, FITS = 1000, 40
# Clusters, specimens in each, the share of the variance that lies between them, and whether they are named.
DESIGNS = [
    (200, 1, 0, False),
    (12, 1, 0, False),
    (20, 10, 0.74, True),
    (8, 25, 0.2, True),
    (8, 25, 0.74, True),
    (4, 25, 0.74, True),
    (8, 25, 0.74, False),
]


def drawn(seed: int, clusters: int, size: int, between: float, mean: float, sigma: float) -> pd.DataFrame:
    rng, section = np.random.default_rng(seed), np.repeat(np.arange(clusters), size)
    lam = rng.uniform(0.1, 4, len(section))
    noise = between**0.5 * rng.normal(size=clusters)[section] + (1 - between) ** 0.5 * rng.normal(
        size=len(section)
    )
    tested = KNOWN.ratio(lam) * mean * np.exp(sigma * noise - sigma**2 / 2)
    return pd.DataFrame({"M": tested, "Mn": KNOWN.ratio(lam), "My": 1, "Mcrl": lam**-2, "section": section})


def covers(seed: int, clusters: int, size: int, between: float, named: bool) -> list[float]:
    data, cov = drawn(seed, clusters, size, between, MEAN, SIGMA), np.sqrt(np.expm1(SIGMA**2))
    options = {"cluster": "section" if named else (), "standard": STANDARD, "trends": [], "seed": seed}
    found = assess(data, tested="M", predicted="Mn", phi=PHI, **options).assessments[0].intervals
    truth = {"n": len(data), "p_mean": MEAN, "p_cov": cov, "standard": STANDARDS[STANDARD]}
    index = beta0(phi=PHI, **truth)
    pairs = [
        (found.mean, MEAN),
        (found.cov, cov),
        (found.beta0, index),
        (found.phi_required, phi_required(**truth)),
        (found.beta0_percentiles, index),
    ]
    return [ends[0] <= true <= ends[1] if ends else np.nan for ends, true in pairs]


def recovered(seed: int) -> dict[str, float]:
    data = drawn(seed, 200, 1, 0, mean=1, sigma=0.05)
    results = calibrate(
        data, tested="M", objective="scatter", folds=3, price_targets=[], resamples=0, workers=1
    )
    errors = np.abs(results.models[0].predicted / data["Mn"] - 1)
    return results.calibration.coefficients | {
        "mean error, %": 100 * errors.mean(),
        "worst error, %": 100 * errors.max(),
    }


if __name__ == "__main__":
    with Parallel(n_jobs=-1) as parallel:
        shares = [
            np.mean(parallel(delayed(covers)(seed, *design) for seed in range(DATABASES)), axis=0)
            for design in DESIGNS
        ]
        fits = pd.DataFrame(parallel(delayed(recovered)(seed) for seed in range(FITS)))
    designs = pd.MultiIndex.from_tuples(DESIGNS, names=["clusters", "size", "between", "named"])
    print(f"Coverage in {DATABASES} databases, in %")
    print(
        (100 * pd.DataFrame(shares, designs, ["mean", "COV", "beta0", "phi", "beta0 by percentiles"]))
        .round(1)
        .to_string()
    )
    print(f"\nFits to {FITS} databases of 200 specimens with 5% of noise, from {KNOWN.coefficients}")
    print(fits.quantile([0.05, 0.5, 0.95]).round(3).to_string())

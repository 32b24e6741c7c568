"""The peak memory of the largest jobs, each in a process of its own."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from measuring import python

MOST_MEGABYTES = 1000
MEMBERS = """
import numpy as np
from betaphi.reliability import {0}
mean, cov, ratio = np.random.default_rng(1).uniform((0.9, 0.03, 0.5), (1.3, 0.2, 8), (10**6, 3)).T
loads = dict(live_to_dead=ratio, gamma_dead=1.2, gamma_live=1.6)
{0}(p_mean=mean, p_cov=cov, p_distribution="gumbel", phi=0.9, **loads)
"""
SAMPLES = """
from betaphi.reliability import Variable, solve
variables = [Variable("R", "lognormal", 4, 0.5), Variable("S", "gumbel", 2, 0.4)]
solve(lambda R, S: R - S, variables, method="monte-carlo", vectorized=True, samples=10**8)
"""


def peaks() -> Iterator[tuple[str, float]]:
    for function in ("member_beta", "member_form"):
        yield f"{function}, a million cases", python("-c", MEMBERS.format(function))
    yield "Monte Carlo, 10^8 samples", python("-c", SAMPLES)
    yield "betaphi demo", python("-m", "betaphi.cli", "demo")
    with tempfile.TemporaryDirectory() as folder:
        for suffix in ("csv", "xlsx"):
            table = str(Path(folder) / f"tests.{suffix}")
            python(str(Path(__file__).resolve().with_name("growth.py")), "100000", table)
            flags = ["--tested", "P_test", "--predicted", "0.85 * A * fy / 1000", "--by", "mode", "-o", "out"]
            yield (
                f"betaphi assess, 100,000 rows of {suffix}",
                python("-m", "betaphi.cli", "assess", table, *flags),
            )

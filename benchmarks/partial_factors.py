"""One sweep of the 810 situations of the demo `eurocode-factors`, against a loop over OpenTURNS."""

import tempfile
import time
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import openturns as ot
from form import MARGINALS, SOLVERS, by_form, by_nearest_point
from measuring import Row, in_turns, must_agree

from betaphi.calibration import run_study
from betaphi.calibration.partial_factors.resistances import Resistance
from betaphi.calibration.partial_factors.situations import Situations
from betaphi.calibration.study.reading import load_study
from betaphi.datasets.demos import copy_demo
from betaphi.errors.origin import Origin

# It shares no divisor with 810, so the sample has every mode, load and ratio.
EVERY = 7
G = "z*TR*R - TE*((1 - aQ)*(aG*G + (1 - aG)*P) + aQ*TQ*Q)"


def marginal(name: str, mean: float, cov: float) -> Any:
    return MARGINALS[name](mean, mean * cov)


def rows() -> Iterator[Row]:
    """In processor time. The loop's is that of a sample, scaled up. Its marginals are built only once."""
    with tempfile.TemporaryDirectory() as folder:
        study = copy_demo(folder, "eurocode-factors").study
        keys, found = load_study(study).partial_factors, run_study(study).partial_factors
    situations = Situations.of(keys, Origin())
    resistances = [Resistance(theta=one.theta_R, cov=one.cov_R, r_k=one.r_k) for one in found.modes]
    z = situations.design(resistances, Origin())[1].strength(np.array([one.before for one in found.factors]))
    g = ot.SymbolicFunction(["TR", "R", "G", "TQ", "Q", "TE", "P", "z", "aQ", "aG"], [G])
    modes = [
        [
            marginal("lognormal", *one.theta_R),
            marginal("lognormal", 1, one.cov_R),
            marginal("normal", 1, one.cov_G),
        ]
        for one in found.modes
    ]
    loads = [[marginal("lognormal", *one.theta_Q), marginal("gumbel", 1, one.cov_Q)] for one in found.loads]
    shared = [marginal("lognormal", *found.theta_E), marginal("normal", 1, found.cov_P)]
    sample = range(0, len(z), EVERY)

    def loop(solve: Any) -> list[float]:
        return [
            solve(
                ot.ParametricFunction(g, [7, 8, 9], [z[row], situations.a_Q[row], situations.a_G[row]]),
                [*modes[situations.mode[row]], *loads[situations.load[row]], *shared],
            )
            for row in sample
        ]

    ways = [by_nearest_point, *(partial(by_form, solver) for solver in SOLVERS)]
    works = [lambda: situations.state(resistances).form(z).beta, *(partial(loop, way) for way in ways)]
    ours, bare, *forms = in_turns(*works, rounds=3, clock=time.process_time)
    work, scale = f"Partial factors, one sweep of {len(z)} situations", len(z) / len(sample)
    for peer in (bare, *forms):
        must_agree(work, np.abs(ours.answer[::EVERY] - peer.answer).max(), 0.001)
    yield Row(work, "OpenTURNS' FORM", ours.seconds, min(forms).seconds * scale, 300, 1000)
    yield Row("", "its solver alone", ours.seconds, bare.seconds * scale)

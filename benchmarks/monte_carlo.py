"""Monte Carlo against OpenTURNS and against bare numpy, each at the best of its block sizes."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import openturns as ot
from form import openturns_model, problems
from measuring import Row, in_turns, must_agree

from betaphi.calibration import solve_problem

SAMPLES, BLOCKS = 2_000_000, (10_000, 100_000)
LIMIT_STATES = {
    "R-S": lambda R, S: R - S,
    "RP8": lambda x1, x2, x3, x4, x5, x6: x1 + 2 * x2 + 2 * x3 + x4 - 5 * x5 - 5 * x6,
    "Sorensen-Ex4-Q1max": lambda R, G, Q1, Q2: 3.0431 * R - (0.4 * G + 0.6 * Q1 + 0.3 * Q2),
}


def by_openturns(problem: dict[str, Any], block: int) -> float:
    g, marginals = openturns_model(problem)
    joint = ot.JointDistribution(marginals)
    return float(
        np.mean([np.mean(np.asarray(g(joint.getSample(block))) < 0) for _ in range(SAMPLES // block)])
    )


def by_numpy(problem: dict[str, Any], block: int) -> float:
    """Each variable comes straight from its own generator."""
    random = np.random.default_rng(1)

    def draw(distribution: str, mean: float, std: float, **_: Any) -> np.ndarray:
        if distribution == "lognormal":
            variance = np.log1p((std / mean) ** 2)
            return random.lognormal(np.log(mean) - variance / 2, np.sqrt(variance), block)
        if distribution == "gumbel":
            scale = std * np.sqrt(6) / np.pi
            return random.gumbel(mean - np.euler_gamma * scale, scale, block)
        return random.normal(mean, std, block)

    g, variables = LIMIT_STATES[problem["name"]], problem["variables"]
    blocks = (g(**{one["name"]: draw(**one) for one in variables}) for _ in range(SAMPLES // block))
    return sum(np.count_nonzero(values < 0) for values in blocks) / SAMPLES


def rows() -> Iterator[Row]:
    for problem in problems(LIMIT_STATES):
        work = f"Monte Carlo, {problem['name']}"
        solved = partial(solve_problem, problem, method="monte-carlo", samples=SAMPLES)
        for peer, name, limits in (
            (by_openturns, "OpenTURNS", (0.9, None)),
            (by_numpy, "numpy", (None, 0.8)),
        ):
            ours, *others = in_turns(solved, *(partial(peer, problem, block) for block in BLOCKS), rounds=5)
            best, pf = min(others), ours.answer.pf
            must_agree(work, abs(best.answer - pf), 4 * np.sqrt((best.answer + pf) / SAMPLES))
            yield Row(work, name, ours.seconds, best.seconds, *limits)

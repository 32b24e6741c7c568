"""FORM against OpenTURNS, with the quicker of its two gradient solvers."""

import json
from collections.abc import Collection, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import openturns as ot
from measuring import Row, in_turns, must_agree

from betaphi.calibration import solve_problem
from betaphi.reliability import member_beta

CASES, CASES_IN_THE_LOOP = 10_000, 100
LIMITS = {"lognormal": (6000, 25_000), "normal": (2000, 10_000), "gumbel": (2000, 10_000)}
SOLVERS = (ot.AbdoRackwitz, ot.SQP)
PROBLEMS = Path(__file__).parents[1] / "tests/validation/data/limit-states.json"
# Smooth ones that OpenTURNS solves from the mean.
GENERAL = ("R-S", "RP8", "RP22", "RP107", "Sorensen-Ex4-Q1max")
MARGINALS = {
    "normal": ot.Normal,
    "lognormal": lambda mean, std: ot.LogNormalMuSigma(mean, std).getDistribution(),
    "gumbel": lambda mean, std: ot.GumbelMuSigma(mean, std).getDistribution(),
}


def problems(names: Collection[str]) -> list[dict[str, Any]]:
    return [one for one in json.loads(PROBLEMS.read_text()) if one["name"] in names]


def openturns_model(problem: dict[str, Any]) -> tuple[Any, list[Any]]:
    variables = problem["variables"]
    g = ot.SymbolicFunction([one["name"] for one in variables], [problem["limit_state"].replace("**", "^")])
    return g, [MARGINALS[one["distribution"]](one["mean"], one["std"]) for one in variables]


def by_form(solver_class: Any, g: Any, marginals: list[Any]) -> float:
    """At the default tolerances, which are the quicker."""
    joint, solver = ot.JointDistribution(marginals), solver_class()
    solver.setStartingPoint(joint.getMean())
    event = ot.ThresholdEvent(ot.CompositeRandomVector(g, ot.RandomVector(joint)), ot.Less(), 0)
    form = ot.FORM(solver, event)
    form.run()
    return form.getResult().getGeneralisedReliabilityIndex()


def by_nearest_point(g: Any, marginals: list[Any]) -> float:
    """The solver alone, without the class FORM and its results. It gives no sign to β."""
    standard = ot.ComposedFunction(
        g, ot.JointDistribution(marginals).getInverseIsoProbabilisticTransformation()
    )
    solver = ot.AbdoRackwitz(ot.NearestPointProblem(standard, 0))
    solver.setStartingPoint([0] * len(marginals))
    solver.run()
    return solver.getResult().getOptimalPoint().norm()


def member(distribution: str) -> Iterator[Row]:
    """The loop's time is that of its first cases, scaled up. What the cases share is built only once."""
    rng = np.random.default_rng(1)
    ranges = {"p_mean": (0.9, 1.3), "p_cov": (0.03, 0.2), "phi": (0.7, 1.0), "live_to_dead": (0.5, 8)}
    cases = {name: rng.uniform(*ends, CASES) for name, ends in ranges.items()}
    g = ot.SymbolicFunction([*"MFPDL", "r", "phi"], ["M*F*P - (D + r*L) * phi / (1.2 + 1.6*r)"])
    M, F = MARGINALS["lognormal"](1.1, 0.11), MARGINALS["lognormal"](1, 0.05)
    D, L = ot.Normal(1.05, 0.105), MARGINALS["gumbel"](1, 0.25)

    def loop(solve: Any) -> list[float]:
        return [
            solve(
                ot.ParametricFunction(g, [5, 6], [r, phi]),
                [M, F, MARGINALS[distribution](mean, mean * cov), D, L],
            )
            for mean, cov, phi, r in np.array(list(cases.values())).T[:CASES_IN_THE_LOOP]
        ]

    settings: dict[str, Any] = cases | {"p_distribution": distribution, "gamma_dead": 1.2, "gamma_live": 1.6}
    ways = [by_nearest_point, *(partial(by_form, solver) for solver in SOLVERS)]
    works = [partial(member_beta, **settings), *(partial(loop, way) for way in ways)]
    ours, bare, *forms = in_turns(*works, rounds=2, repeats=3)
    work, scale = f"member_beta, 10,000 cases, {distribution} P", CASES / CASES_IN_THE_LOOP
    for peer in (bare, *forms):
        must_agree(work, np.abs(ours.answer[:CASES_IN_THE_LOOP] - peer.answer).max(), 0.005)
    yield Row(work, "OpenTURNS' FORM", ours.seconds, min(forms).seconds * scale, *LIMITS[distribution])
    yield Row("", "its solver alone", ours.seconds, bare.seconds * scale)


def general(problem: dict[str, Any]) -> Row:
    """Both sides start from the problem's text, and make one start."""
    peers = [lambda solver=solver: by_form(solver, *openturns_model(problem)) for solver in SOLVERS]
    ours, *forms = in_turns(partial(solve_problem, problem, starts=1), *peers, rounds=5, repeats=20)
    work = f"FORM, one start, {problem['name']}"
    must_agree(work, abs(ours.answer.beta - min(forms).answer), 1e-3)
    return Row(work, "OpenTURNS' FORM", ours.seconds, min(forms).seconds, 3, 10)


def rows() -> Iterator[Row]:
    for distribution in LIMITS:
        yield from member(distribution)
    yield from map(general, problems(GENERAL))

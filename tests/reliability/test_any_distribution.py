"""Distributions by their own parameters, shifted and truncated. Against OpenTURNS and closed forms."""

import json
import math

import numpy as np
import openturns as ot
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import log_ndtr, ndtri, ndtri_exp

from betaphi import solve_problem
from betaphi.errors import InputError, NoSolutionError
from betaphi.reliability import Variable, solve
from betaphi.reports.single_analyses.solve import solution_page


def own(distribution, **parameters):
    return {"distribution": distribution, "parameters": parameters}


def moments(distribution, mean, std, **others):
    return {"distribution": distribution, "mean": mean, "std": std} | others


def solved(limit_state, keys, **options):
    return solve_problem({"limit_state": limit_state, "variables": [{"name": "x"} | keys]}, **options)


def cut(parent, low, high):
    return ot.TruncatedDistribution(parent, ot.Interval(low, high))


SAME = [
    (own("gev", xi=0.2, location=50, scale=10), ot.GeneralizedExtremeValue(50, 10, 0.2)),
    (own("GEV", xi=-0.2, location=50, scale=10), ot.GeneralizedExtremeValue(50, 10, -0.2)),
    (own("gev", xi=0, location=50, scale=10), ot.Gumbel(10, 50)),
    (own("Fréchet", shape=5, scale=10) | {"low": 3}, ot.Frechet(10, 5, 3)),
    (own("beta", alpha=2, beta=5) | {"low": 1, "high": 4}, ot.Beta(2, 5, 1, 4)),
    (own("lognormal", mu=1, sigma=0.3) | {"shift": -7}, ot.LogNormal(1, 0.3, -7)),
    (own("weibull", shape=3, scale=10, low=2), ot.WeibullMin(10, 3, 2)),
    (own("gamma", shape=3, scale=4), ot.Gamma(3, 1 / 4)),
    (own("gumbel", location=5, scale=2), ot.Gumbel(2, 5)),
    (own("exponential", rate=4) | {"low": 1}, ot.Exponential(4, 1)),
    (own("uniform", low=1, high=3) | {"shift": 1}, ot.Uniform(2, 4)),
    (own("normal", mu=1, sigma=2) | {"shift": 3, "truncate_below": 0}, ot.TruncatedNormal(4, 2, 0, 99)),
    (own("scipy.t", df=5, loc=1, scale=2), ot.Student(5, 1, 2)),
    (own("scipy.stats.gumbel_r"), ot.Gumbel(1, 0)),
    (own("scipy.foldnorm", c=0, scale=2), ot.TruncatedNormal(0, 2, 0, 99)),
    (moments("lognormal", 300, 30, low=200), ot.LogNormalMuSigma(300, 30, 200).getDistribution()),
    (moments("weibull", -3, 2, low=-10), ot.WeibullMinMuSigma(-3, 2, -10).getDistribution()),
    (moments("gamma", 8, 2, low=3), ot.GammaMuSigma(8, 2, 3).getDistribution()),
    (moments("beta", 3, 1, low=1, high=9), ot.BetaMuSigma(3, 1, 1, 9).getDistribution()),
    (
        moments("gumbel", 60, 15, truncate_below=40, truncate_above=120),
        cut(ot.GumbelMuSigma(60, 15).getDistribution(), 40, 120),
    ),
    (moments("exponential", 3, 2, truncate_above=5), cut(ot.Exponential(0.5, 1), 1, 5)),
    ({"distribution": "uniform", "low": 1, "high": 5, "truncate_above": 2}, ot.Uniform(1, 2)),
]


@pytest.mark.parametrize(("keys", "same"), SAME)
def test_both_tails_and_the_moments_are_those_of_openturns(keys, same):
    for sign, pf in ((1, 1e-3), (-1, 1e-4)):
        limit = same.computeQuantile(pf, sign < 0)[0]
        found = solved(f"{sign} * (x - {limit!r})", keys, starts=1)
        assert found.beta == pytest.approx(-ndtri(pf), abs=1e-5)
    described = found.distributions["x"]
    expected = same.getMean()[0], same.getStandardDeviation()[0]
    assert (described.mean, described.std) == pytest.approx(expected, rel=1e-6)


@settings(max_examples=10, deadline=None, derandomize=True)
@given(st.floats(1, 1000), st.floats(0.02, 0.8), st.floats(-0.6, 0.4).filter(lambda xi: abs(xi) > 0.01))
def test_parameters_that_follow_from_moments_give_them_back(mean, cov, xi):
    def found(**keys):
        x = Variable("x", mean=mean, std=mean * cov, **keys)
        return solve(lambda x: x - mean, [x], starts=1).distributions["x"].parameters

    gev, frechet = found(distribution="gev", parameters={"xi": xi}), found(distribution="frechet")
    for same in (
        ot.GeneralizedExtremeValue(gev["location"], gev["scale"], xi),
        ot.Frechet(frechet["scale"], frechet["shape"], 0),
    ):
        assert (same.getMean()[0], same.getStandardDeviation()[0]) == pytest.approx((mean, mean * cov))


@pytest.mark.parametrize(
    ("keys", "limit", "log_pf"),
    [
        (own("frechet", shape=1.5, scale=1), 1e20, -30 * math.log(10)),
        (own("gev", xi=0.1, location=0, scale=1), 990, -10 * math.log(100)),
        (moments("frechet", 1, 1e-8), 1 + 1e-7, -10 * math.pi / 6**0.5 - np.euler_gamma),
        (own("scipy.cauchy"), 1e12, -math.log(math.pi * 1e12)),
        (moments("normal", 0, 1, truncate_below=10), 15, log_ndtr(-15) - log_ndtr(-10)),
        (moments("normal", 0, 1, truncate_above=12.1), 12, math.log(math.erfc(12 / 2**0.5) / 2 - 5.28e-34)),
    ],
)
def test_far_in_a_tail(keys, limit, log_pf):
    assert solved(f"{limit} - x", keys).beta == pytest.approx(-ndtri_exp(log_pf), abs=1e-3)


@pytest.mark.parametrize("method", ["form", "sorm", "monte-carlo", "importance"])
def test_every_method_with_correlation(method):
    """Shifted by the same amount, R < S is a plane in the logarithms."""
    sigma_r, sigma_s, rho = 0.2, 0.4, 0.5
    pearson = math.expm1(rho * sigma_r * sigma_s) / math.sqrt(math.expm1(sigma_r**2) * math.expm1(sigma_s**2))
    variables = [
        Variable("R", "lognormal", parameters={"mu": 1.7, "sigma": sigma_r}, shift=5),
        Variable("S", "scipy.lognorm", parameters={"s": sigma_s, "loc": 5, "scale": math.e}),
    ]
    problem = {"limit_state": "R - S", "variables": variables, "correlation": [["R", "S", pearson]]}
    found, beta = solve_problem(problem, method=method), 0.7 / math.sqrt(0.04 + 0.16 - 0.08)
    assert found.beta == pytest.approx(beta, abs=0.025 if found.simulation else 1e-5)


def test_form_and_sorm_are_those_of_openturns(tmp_path):
    variables = [
        {"name": "R"} | moments("beta", 200, 15, low=120, high=260),
        {"name": "S"} | own("gev", xi=0.1, location=50, scale=8),
        {"name": "W"} | own("frechet", shape=8, scale=30) | {"truncate_above": 70},
    ]
    (file := tmp_path / "p.json").write_text(json.dumps({"limit_state": "R - S - W", "variables": variables}))
    marginals = [
        ot.BetaMuSigma(200, 15, 120, 260).getDistribution(),
        ot.GeneralizedExtremeValue(50, 8, 0.1),
        cut(ot.Frechet(30, 8, 0), 0, 70),
    ]
    joint = ot.JointDistribution(marginals)
    g = ot.CompositeRandomVector(ot.SymbolicFunction(["R", "S", "W"], ["R - S - W"]), ot.RandomVector(joint))
    search = ot.AbdoRackwitz()
    search.setStartingPoint(joint.getMean())
    theirs = ot.SORM(search, ot.ThresholdEvent(g, ot.Less(), 0))
    theirs.run()
    ours, theirs = solve_problem(file, method="sorm"), theirs.getResult()
    assert ours.design_points[0].beta == pytest.approx(theirs.getHasoferReliabilityIndex(), abs=1e-4)
    assert ours.sorm["breitung"] == pytest.approx(theirs.getGeneralisedReliabilityIndexBreitung(), abs=1e-3)


def test_a_truncation_that_moves_the_moments_is_pointed_out():
    found = solved("2 - x", moments("normal", 0, 1, truncate_below=0))
    assert found.warnings == [
        "The mean and std of x are taken as those before truncation. After it, they are "
        f"{math.sqrt(2 / math.pi):.4g} and {math.sqrt(1 - 2 / math.pi):.4g}."
    ]
    assert solved("12 - x", moments("normal", 10, 1, truncate_below=0)).warnings == []


def test_moments_that_do_not_exist_are_not_shown_or_used():
    """scipy gives this Fréchet a finite variance."""
    keys = own("scipy.invweibull", c=0.8)
    found = solved("100 - x", keys)
    assert json.loads(found.to_json())["distributions"]["x"] == {
        "distribution": "scipy.invweibull",
        "parameters": {"c": 0.8, "loc": 0, "scale": 1},
    } | {"mean": None, "std": None, "low": 0, "high": None}
    assert "heavy tail" in str(solution_page(found))
    variables = [Variable("x", **own("frechet", shape=2, scale=1)), Variable("y", "normal", 0, 1)]
    with pytest.raises(InputError, match="the tail of x is too heavy"):
        solve(lambda x, y: 9 - x - y, variables, correlation=[("x", "y", 0.2)])


@pytest.mark.parametrize("method", ["form", "monte-carlo", "importance"])
@pytest.mark.parametrize(("g", "outcome"), [("101 - x", "impossible"), ("x - 101", "certain")])
def test_bounds_that_decide_the_outcome(method, g, outcome):
    with pytest.raises(NoSolutionError, match=f"Failure may be {outcome}, since x spans -inf to 100"):
        solved(g, own("gev", xi=-0.2, location=50, scale=10), method=method, samples=1000)


def test_a_tail_that_scipy_cannot_follow_gives_no_false_index():
    keys = own("scipy.foldnorm", c=0)
    assert "only out to 7" in solved("7 - x", keys).warnings[0]
    with pytest.raises(NoSolutionError, match="only out to 7"):
        solved("12 - x", keys)


def test_the_sign_of_scipys_shape_is_pointed_out():
    found = solved("5 - x", own("scipy.genextreme", c=-0.1))
    assert found.pf == pytest.approx(-np.expm1(-(1.5**-10))) and "c is −ξ" in found.warnings[0]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        (moments("gev", 5, 1), "give mean, std and xi; or the parameters xi, location and scale"),
        (own("gev", c=0.1, location=1, scale=1), "is −c of scipy"),
        (moments("gev", 5, 1, parameters={"xi": 0.5}), "too heavy for a standard deviation"),
        (moments("gev", 5, 1, xi=0.1), "parameters = { xi = ... }"),
        (moments("gumbel", 5, 1, parameters={"scale": 2}), "it has mean, std and scale"),
        (moments("lognormal", 5, 1, shift=2), "before or after the shift"),
        (moments("lognormal", 5, 1, low=6), "its mean is 5, and it spans 6 to inf"),
        (moments("normal", 5, 1, low=0), "give truncate_below"),
        (moments("beta", 5, 1), "it spans 0 to 1"),
        (moments("beta", 0.5, 0.5), "std must be under 0.5"),
        (moments("beta", 5, 1, low=9, high=1), "a high above the low"),
        (moments("normal", 5, 1, truncate_below=6, truncate_above=4), "leaves nothing"),
        (moments("lognormal", 5, 1, truncate_above=-1), "leaves nothing"),
        (moments("normal", 5, 0, truncate_below=6), "it is a constant"),
        (own("weibull", shape=2, scale=1, low=1) | {"low": 2}, "low is given twice"),
        (own("weibull", shape=-2, scale=1), "its shape is -2"),
        (own("lognormal", mu=1e6, sigma=1), "cannot be computed"),
        (own("normal", mu=0, sigma=1, shift=3), "it has mu, sigma and shift"),
        (own("scipy.t", df=-1), "out of range"),
        (own("scipy.t"), "the parameters df, loc and scale"),
        (own("scipy.poisson", mu=3), "discrete"),
        (own("scipy.levy_stable", alpha=1.5, beta=0), "too slow"),
        (own("genpareto", c=1), "write 'scipy.genpareto'"),
        (own("scipy.genparto", c=1), "Did you mean 'scipy.genpareto'"),
        *((own(f"scipy.{name}", c=1), "no distribution") for name in ("fit", "rv_continuous", "__class__")),
    ],
)
def test_bad_input(keys, message):
    with pytest.raises(InputError, match="variable") as error:
        solved("9 - x", keys)
    assert message in str(error.value)

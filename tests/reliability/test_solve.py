import math

import numpy as np
import openturns as ot
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

from betaphi.errors import InputError, NoSolutionError
from betaphi.reliability import Variable, solve
from betaphi.reliability.distributions import DISTRIBUTIONS

R_AND_S = [Variable("R", "normal", 4, 1), Variable("S", "normal", 2, 1)]


def on_axes(g, count, *, distribution="normal", mean=0, std=1, **options):
    """Solves g of one array [variable, point], by default of standard normals."""
    variables = [Variable(f"x{n}", distribution, mean, std) for n in range(count)]
    return solve(lambda **x: g(np.array(list(x.values()))), variables, vectorized=True, **options)


def union(*betas):
    return stats.norm.isf(1 - np.prod(stats.norm.cdf(betas)))


@pytest.mark.parametrize("name", DISTRIBUTIONS)
@pytest.mark.parametrize("pf", [1e-5, 0.3, 0.99])
def test_one_variable_gives_its_own_probability(scipy_distribution, name, pf):
    limit = scipy_distribution(name, 10, 2).ppf(pf)
    found = solve(lambda x: x - limit, [Variable("x", name, 10, 2)], starts=2)
    assert (found.beta, found.pf) == pytest.approx((stats.norm.isf(pf), pf), rel=1e-5)
    assert found.design_points[0].alpha == {"x": -1}


# Each with the number of variables, the distance to the nearest point, and the number of design points.
CLOSED_FORMS = {
    "no gradient at the start": (lambda x: 4 - x.prod(axis=0), 3, 3**0.5 * 4 ** (1 / 3), 4),
    "flat at the start": (lambda x: np.minimum(1, 4 - x.sum(axis=0)), 2, 8**0.5, 1),
    "a saddle straight ahead": (lambda x: 5 - x[0] - x[1] ** 2 / 2, 2, 3, 2),
    "a ridge straight ahead": (lambda x: 3 - x[0] - abs(x[1]), 2, 3 / 2**0.5, 2),
    "a nearer mode in other units": (
        lambda x: np.minimum(4 - x[0], 1e4 * (3.5 - x[1:].sum(axis=0) / 5)),
        26,
        3.5,
        2,
    ),
    "a corner in mixed units": (
        lambda x: np.max([1e6 * (2 - x[0]), 1e-3 * (1.5 - x[1]), 1 - x[2]], axis=0),
        3,
        7.25**0.5,
        1,
    ),
    "a corner hidden by a mode in small units": (
        lambda x: np.minimum(
            1e-3 * (4 - x[0]),
            (np.array([[1e3], [1], [30]]) * (2 - x[1:].reshape(3, 9, -1).sum(axis=1) / 3)).max(axis=0),
        ),
        28,
        12**0.5,
        2,
    ),
    "a thin wedge": (lambda x: abs(x[1] - 1) - 0.02 * (x[0] - 3), 2, 10**0.5, 1),
    "a small island": (lambda x: ((x - 1.5) ** 2).sum(axis=0) - 1, 6, 13.5**0.5 - 1, 1),
    "only a sign": (lambda x: np.sign(3 - x.sum(axis=0)), 2, 3 / 2**0.5, 1),
    "a jump": (lambda x: np.where(x[1] < 1, 3, 2) - x[0], 2, 5**0.5, 2),
    "a pole": (lambda x: (x[0] + 12) / (x[1] + 2) - 1, 2, 2, 1),
    "full steps overshoot": (lambda x: np.tanh(10 * (3 - x.sum(axis=0))), 2, 3 / 2**0.5, 1),
    "full steps land where g is undefined": (lambda x: np.log(x[0] + 2.1) + 2, 1, 2.1 - np.exp(-2), 1),
    "undefined at the origin only": (lambda x: np.sin(x[1]) / x[1] + 2 - x[0] + x[1] ** 2, 2, 3, 1),
    "the origin is on the surface": (lambda x: x[0] - x[1], 2, 0, 1),
    "beyond any probability": (lambda x: 100 - x.sum(axis=0), 2, 100 / 2**0.5, 1),
}


@pytest.mark.parametrize("kind", CLOSED_FORMS)
@pytest.mark.parametrize("sign", [1, -1])
def test_awkward_surfaces_from_either_side(kind, sign):
    g, count, distance, points = CLOSED_FORMS[kind]
    found = on_axes(lambda x: sign * g(x), count)
    assert found.beta == pytest.approx(sign * distance, abs=1e-4)
    assert len(found.design_points) == points
    assert any("design points were found" in warning for warning in found.warnings) == (points > 1)


@given(st.integers(-100, 100), st.integers(-9, 9), st.floats(0.3, 4), st.floats(-0.6, 0.8))
def test_correlated_lognormals_have_a_closed_form_in_any_units(g_power, power, margin, rho):
    unit = 10.0**power
    variables = [
        Variable("R", "lognormal", margin * unit, 0.2 * margin * unit),
        Variable("S", "lognormal", 1, 0.5),
    ]
    found = solve(
        lambda R, S: (R / unit - S) * 10.0**g_power, variables, correlation=[[1, rho], [rho, 1]], starts=1
    )
    variance = np.log(1.04) + np.log(1.25) - 2 * np.log(1 + rho * 0.2 * 0.5)
    assert found.beta == pytest.approx(np.log(margin * np.sqrt(1.25 / 1.04)) / np.sqrt(variance), abs=1e-5)


def test_simulated_variables_have_the_correlation_given():
    seen = []
    variables = [
        Variable("a", "exponential", 1, 1),
        Variable("k", "constant", 2, 0),
        Variable("b", "uniform", 0, 1),
    ]

    def g(a, k, b):
        seen.append([a, b])
        return k - a

    solve(g, variables, correlation={("b", "a"): -0.7}, method="monte-carlo", samples=50_000, vectorized=True)
    assert np.corrcoef(seen[-1])[0, 1] == pytest.approx(-0.7, abs=0.01)


def test_alpha_with_correlation_does_not_depend_on_the_order():
    variables, options = (
        [Variable("R", "normal", 9, 2), Variable("S", "normal", 2, 1)],
        {"correlation": {("R", "S"): 0.6}, "starts": 1},
    )
    for order in (variables, variables[::-1]):
        alpha = solve(lambda R, S: R - S, order, **options).design_points[0].alpha
        assert alpha == pytest.approx({"R": -2 / 5**0.5, "S": 1 / 5**0.5})


def test_a_plain_python_function_may_branch_and_raise():
    def g(R, S):
        return math.sqrt(R) - 0.5 if S < 99 else 0

    assert solve(g, [Variable("R", "normal", 4, 2), R_AND_S[1]]).beta == pytest.approx(3.75 / 2)
    assert solve(lambda R: R**0.5 - 0.5, [Variable("R", "normal", 4, 2)]).beta == pytest.approx(3.75 / 2)


@pytest.mark.parametrize("sign", [1, -1])
def test_sorm_on_a_paraboloid_is_breitung_s_formula(sign):
    found = on_axes(lambda x: sign * (3 - x[0] + 0.1 * x[1] ** 2 - 0.05 * x[2] ** 2), 3, method="sorm")
    breitung = stats.norm.isf(stats.norm.sf(3) / np.sqrt((1 + 3 * 0.2) * (1 - 3 * 0.1)))
    assert found.sorm["breitung"] == pytest.approx(sign * breitung, abs=1e-5)
    assert sorted(found.design_points[0].curvatures) == pytest.approx(
        sorted([sign * 0.2, sign * -0.1]), abs=1e-5
    )


def test_sorm_refuses_a_corner_and_warns_where_curvature_misleads():
    with pytest.raises(NoSolutionError, match="corner"):
        on_axes(lambda x: (2 - x).max(axis=0), 2, method="sorm")
    assert (
        "SORM a poor estimate" in on_axes(lambda x: 2 - x[0] + 50 * x[1] ** 4, 2, method="sorm").warnings[0]
    )


@pytest.mark.parametrize(
    ("g", "count", "options", "expected"),
    [
        (lambda x: (np.array([[4], [4.2], [4.5]]) - x).min(axis=0), 3, {}, union(4, 4.2, 4.5)),
        (lambda x: (1.5 - x).max(axis=0), 3, {}, stats.norm.isf(stats.norm.sf(1.5) ** 3)),
        (lambda x: 30 - (x**2).sum(axis=0), 4, {}, stats.norm.isf(stats.chi2.sf(30, 4))),
        (
            lambda x: x.sum(axis=0) - 3,
            10,
            {"distribution": "exponential", "mean": 1},
            stats.norm.isf(stats.gamma.cdf(3, 10)),
        ),
        (lambda x: x[0] - 6, 1, {}, -6),
        (lambda x: 25 - x[0], 2, {}, 25),
    ],
)
def test_importance_sampling_gives_the_true_index(g, count, options, expected):
    assert on_axes(g, count, method="importance", **options).beta == pytest.approx(expected, abs=0.02)


@pytest.mark.parametrize("method", ["monte-carlo", "importance"])
def test_the_interval_holds_the_truth_nineteen_times_in_twenty(method):
    runs = [
        on_axes(lambda x: 2 - x[0], 1, method=method, samples=2000, seed=seed, starts=1)
        for seed in range(300)
    ]
    held = [low < 2 < high for low, high in (run.simulation.beta_interval for run in runs)]
    assert 0.92 < np.mean(held) < 0.985


def test_a_simulation_is_seeded_and_leaves_the_callers_generator_alone():
    ot.RandomGenerator.SetSeed(5)
    expected = ot.RandomGenerator.Generate()
    ot.RandomGenerator.SetSeed(5)
    first, again, other = (
        solve(lambda R, S: R - S, R_AND_S, method="monte-carlo", samples=999, seed=seed) for seed in (1, 1, 2)
    )
    assert first == again != other
    assert ot.RandomGenerator.Generate() == expected


@pytest.mark.parametrize("sign", [1, -1])
def test_a_simulation_that_sees_one_outcome_gives_a_bound(sign):
    found = on_axes(lambda x: sign * (7 - x[0]), 1, method="monte-carlo", samples=1000)
    bound = stats.norm.isf(1 - 0.025 ** (1 / 1000))
    assert (found.beta, found.pf) == (None, None)
    assert found.simulation.beta_interval[::sign] == (pytest.approx(sign * bound), None)
    assert "only a bound" in found.warnings[0]


def test_a_likely_region_where_g_is_undefined_is_never_passed_over():
    def g(x):
        return 4 - x[0] + 0 * np.sqrt(x[1] + 2)

    assert "g is undefined at" in on_axes(g, 2).warnings[0]
    for method in ("monte-carlo", "importance"):
        found = on_axes(g, 2, method=method)
        assert found.beta == pytest.approx(union(2, 4), abs=0.02)
        assert "counted as failure" in found.warnings[0]


@pytest.mark.parametrize("method", ["form", "sorm", "importance", "monte-carlo"])
@pytest.mark.parametrize(
    ("g", "options", "message"),
    [
        (lambda x: 1 + x[0] ** 2, {}, "No failure region"),
        (lambda x: (x[0] - 2) ** 2, {}, "No failure region"),
        (lambda x: np.exp(x[0]), {}, "No failure region"),
        (lambda x: x[0] - x[1] + 3.5, {"distribution": "uniform"}, "No failure region"),
        (lambda x: -1 - x[0] ** 2, {}, "No safe region"),
        (lambda x: -(x**2).sum(axis=0), {}, "No safe region"),
    ],
)
def test_a_g_of_one_sign_gives_no_number(method, g, options, message):
    with pytest.raises(NoSolutionError, match=message):
        on_axes(g, 2, method=method, samples=1000, **options)


@pytest.mark.parametrize("seed", range(12))
def test_a_random_system_of_parallel_parts_against_a_quadratic_program(seed):
    rng = np.random.default_rng(seed)
    count, modes = int(rng.integers(3, 10)), []
    for _ in range(rng.integers(1, 4)):
        normals = rng.normal(size=(rng.integers(2, 4), count)) + 0.5 * rng.normal(size=count)
        modes.append(
            (normals / np.linalg.norm(normals, axis=1, keepdims=True), rng.uniform(1, 2.5, len(normals)))
        )
    beyond = [optimize.LinearConstraint(normals, lb=betas) for normals, betas in modes]
    nearest = min(
        optimize.minimize(lambda u: u @ u, np.zeros(count), constraints=one, tol=1e-12).fun for one in beyond
    )

    def g(x):
        return np.min([(betas[:, None] - normals @ x).max(axis=0) for normals, betas in modes], axis=0)

    assert on_axes(g, count).beta == pytest.approx(nearest**0.5, abs=1e-3)


def ripple(x):
    """Noise that is the same each time."""
    return np.sin(1e9 * x[0] + 3e9 * x[1])


@pytest.mark.parametrize(
    ("g", "within"),
    [(lambda x: 4 - x[0] - x[1] + 1e-5 * ripple(x), 0.002), (lambda x: 4 - x.round(1).sum(axis=0), 0.1)],
)
def test_a_noisy_or_rounded_g_is_solved_roughly(g, within):
    assert on_axes(g, 2).beta == pytest.approx(8**0.5, abs=within)


def test_a_search_that_cannot_converge_gives_no_number_and_sampling_goes_on_without_it():
    def g(x):
        return 4.5 - x.sum(axis=0) / 3**0.5 + 2 * np.sign(ripple(x))

    with pytest.raises(NoSolutionError, match="did not converge"):
        on_axes(g, 3, starts=2)
    found = on_axes(g, 3, starts=2, method="importance")
    assert found.beta == pytest.approx(stats.norm.isf(stats.norm.sf([2.5, 6.5]).mean()), abs=0.02)
    assert "No design point" in found.warnings[0]


@pytest.mark.parametrize("method", ["form", "sorm", "importance"])
def test_one_start_is_always_warned_of(method):
    assert "One start" in solve(lambda R, S: R - S, R_AND_S, method=method, starts=1).warnings[0]


@pytest.mark.parametrize(
    ("g", "options", "message"),
    [
        (lambda R: R, {}, "take the variables by name"),
        (lambda R, S: R < S, {}, "Return one number"),
        (lambda R, S: np.sum(R - S), {"vectorized": True}, "one number for each point"),
        (lambda R, S: np.mean([R, R]) - S, {"vectorized": True}, "lacks axis=0"),
        (lambda R, S: min(R, 9) - S, {"vectorized": True}, "fails on arrays"),
        (lambda R, S: math.log(S - R), {}, "no value at the variables' medians, R = 4, S = 2 .ValueError"),
        (lambda R, S: R - S, {"correlation": [[1, 0.5], [0.4, 1]]}, "symmetric"),
        (lambda R, S: R - S, {"correlation": [[4, 0.5], [0.5, 1]]}, "not a covariance"),
        (lambda R, S: R - S, {"seed": -1}, "seed: found -1"),
    ],
)
def test_bad_input_is_named(g, options, message):
    with pytest.raises(InputError, match=message):
        solve(g, R_AND_S, **options)

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

from betaphi.errors import InputError
from betaphi.reliability import LOADS, DesignSituation, Load, calibrate_phi, member_beta, member_reliability

P = {"p_mean": 1.1, "p_cov": 0.1, "p_distribution": "normal"}
FIXED_M_AND_F = {"m_mean": 1, "m_cov": 0, "f_cov": 0}
RATIOS, WEIGHTS = (0.5, 2, 6), (1, 5, 2)


def normal(bias, cov, **keys):
    return Load(distribution="normal", bias=bias, cov=cov, **keys)


def floors(**keys):
    return [
        DesignSituation(factors={"D": 1.2, "L": 1.6}, nominal={"L": ratio}, weight=weight, **keys)
        for ratio, weight in zip(RATIOS, WEIGHTS, strict=True)
    ]


@pytest.mark.parametrize(("wind", "leading"), [(1, "L"), (6, "W")])
def test_turkstra_s_rule_on_normal_loads_has_a_closed_form(wind, leading):
    loads = {
        "L": normal(1, 0.25, point_in_time=normal(0.3, 0.5)),
        "W": normal(0.8, 0.4, point_in_time=normal(0.1, 1)),
    }
    combinations = [{"D": 1.2, "L": 1.6}, {"D": 1.2, "L": 0.5, "W": 1.6}]
    situation = DesignSituation(factors=combinations, nominal={"L": 3, "W": wind}, loads=loads)
    found = member_reliability(**P, **FIXED_M_AND_F, phi=0.9, situation=situation)

    R = 1.1 * max(1.2 + 1.6 * 3, 1.2 + 0.5 * 3 + 1.6 * wind) / 0.9
    means, stds = {"L": ([3, 0.1 * wind], [0.75, 0.1 * wind]), "W": ([0.9, 0.8 * wind], [0.45, 0.32 * wind])}[
        leading
    ]
    spread = np.linalg.norm([0.1 * R, 0.105, *stds])
    assert [found.beta, found.beta_exact] == pytest.approx([(R - 1.05 - sum(means)) / spread] * 2, abs=1e-4)
    assert found.leading == leading
    assert [found.alpha[name] for name in "PDLW"] == pytest.approx(
        np.array([-0.1 * R, 0.105, *stds]) / spread, abs=1e-5
    )
    factors = found.partial_factors
    assert factors["resistance"] * R / 1.1 == pytest.approx(
        factors["D"] + 3 * factors["L"] + wind * factors["W"]
    )


@pytest.mark.parametrize("wind", [0.8, 5])
def test_a_counteracting_dead_load_helps_even_if_it_outweighs_the_mean_wind(wind):
    situation = DesignSituation(
        factors={"D": 0.9, "W": 1.6}, nominal={"D": -1, "W": wind}, loads={"W": normal(0.8, 0.4)}
    )
    found = member_reliability(**P, **FIXED_M_AND_F, phi=0.9, situation=situation)
    R = 1.1 * (1.6 * wind - 0.9) / 0.9
    expected = (R + 1.05 - 0.8 * wind) / np.linalg.norm([0.1 * R, 0.105, 0.32 * wind])
    assert [found.beta, found.beta_exact] == pytest.approx([expected] * 2, abs=1e-5)


def test_the_exact_index_of_three_skewed_loads_agrees_with_simulation(scipy_distribution):
    rng = np.random.default_rng(1)

    def draw(name, mean, cov):
        return scipy_distribution(name, mean, mean * cov).rvs(500_000, random_state=rng)

    loads = {
        "S": Load(distribution="lognormal", bias=0.8, cov=0.5),
        "W": Load(distribution="weibull", bias=0.7, cov=0.4),
    }
    situation = DesignSituation(
        factors={"D": 1.2, "L": 1, "S": 1, "W": 1}, nominal={"L": 2, "S": 2, "W": 3}, loads=loads
    )
    R = 8.2 / 0.9 * draw("lognormal", 1.1, 0.1) * draw("lognormal", 1, 0.05) * draw("normal", 1.1, 0.1)
    S = (
        draw("normal", 1.05, 0.1)
        + 2 * draw("gumbel", 1, 0.25)
        + 2 * draw("lognormal", 0.8, 0.5)
        + 3 * draw("weibull", 0.7, 0.4)
    )
    found = member_reliability(**P, phi=0.9, situation=situation)
    assert found.beta_exact == pytest.approx(stats.norm.isf(np.mean(R < S)), abs=0.012)


def test_the_exact_index_of_competing_loads_is_smooth_in_phi():
    snow = Load(
        distribution="lognormal",
        bias=0.82,
        cov=0.26,
        point_in_time=Load(distribution="lognormal", bias=0.2, cov=0.73),
    )
    loads = {
        "S": snow,
        "L": replace(LOADS["L"], point_in_time=Load(distribution="gamma", bias=0.24, cov=0.6)),
    }
    factors = [{"D": 1.2, "L": 1.6, "S": 0.5}, {"D": 1.2, "L": 0.5, "S": 1.6}]
    case = {"p_mean": 1.05, "p_cov": 0.1, "p_distribution": "lognormal"}
    roof = DesignSituation(factors=factors, nominal={"L": 3, "S": 3}, loads=loads)
    beta = member_reliability(**case, phi=np.geomspace(0.55, 0.75, 12), situation=roof).beta_exact
    assert np.abs(np.diff(beta, 2)).max() < 0.01
    # From four million simulated members.
    assert calibrate_phi(**case, situations=roof, method="exact").floor == pytest.approx(1.002, abs=0.002)


@pytest.mark.parametrize("phi", [0.4, 0.9, 3])
@pytest.mark.parametrize("distribution", ["lognormal", "gumbel-min", "weibull"])
def test_convolution_agrees_with_quadrature(distribution, phi):
    """A third load of no size changes the method, and nothing else."""
    case = P | {"p_distribution": distribution, "phi": phi}
    situation = DesignSituation(
        factors={"D": 1.2, "L": 1.6, "X": 1},
        nominal={"L": 2, "X": 1},
        loads={"X": normal(0, 0, permanent=True)},
    )
    expected = member_beta(
        **case | {"phi": phi * 4.4 / 5.4}, live_to_dead=2, gamma_dead=1.2, gamma_live=1.6, method="exact"
    )
    assert member_reliability(**case, situation=situation).beta_exact == pytest.approx(expected, abs=5e-4)


def test_the_nearer_design_point_in_a_heavy_tail_is_found(scipy_distribution):
    loads = {"L": normal(1, 0.3), "S": Load(distribution="lognormal", bias=1, cov=2)}
    situation = DesignSituation(factors={"L": 2.2, "S": 2.2}, nominal={"L": 1, "S": 0.02}, loads=loads)
    fixed = FIXED_M_AND_F | {"p_mean": 1, "p_cov": 0, "p_distribution": "normal"}
    u = np.linspace(0, 6, 60_001)
    snow = scipy_distribution("lognormal", 0.02, 0.04).isf(stats.norm.sf(u))
    nearest = np.hypot(u, (2.244 - snow - 1) / 0.3).min()
    assert member_reliability(**fixed, phi=1, situation=situation).beta == pytest.approx(nearest, abs=1e-4)


@pytest.mark.parametrize("method", ["form", "exact"])
def test_each_kind_of_phi_is_that_of_a_plain_search(method):
    def betas(phi):
        return member_beta(**P, phi=phi, live_to_dead=RATIOS, gamma_dead=1.2, gamma_live=1.6, method=method)

    found = calibrate_phi(**P, situations=floors(target_beta=3), method=method)
    assert betas(found.each) == pytest.approx([3] * 3, abs=1e-5)
    assert betas(found.floor).min() == pytest.approx(3, abs=1e-5)
    best = optimize.minimize_scalar(lambda phi: np.dot(WEIGHTS, (betas(phi) - 3) ** 2), bounds=(0.5, 1.2))
    assert found.nearest == pytest.approx(best.x, abs=2e-5)
    assert found.beta_at_nearest == pytest.approx(betas(found.nearest), abs=1e-5)


@given(st.floats(0.01, 100), st.floats(0, 0.5), st.floats(1, 5))
def test_phi_on_a_lognormal_resistance_and_load_has_a_closed_form(mean, cov, target):
    loads = {"Q": Load(distribution="lognormal", bias=0.9, cov=0.3)}
    situation = DesignSituation(factors={"Q": 1.5}, nominal={"Q": 7}, loads=loads, target_beta=target)
    found = calibrate_phi(
        p_mean=mean, p_cov=cov, p_distribution="lognormal", situations=situation, **FIXED_M_AND_F
    )
    medians = 1.5 * mean / np.sqrt(1 + cov**2) / (0.9 / np.sqrt(1.09))
    assert found.floor == pytest.approx(
        medians * np.exp(-target * np.sqrt(np.log(1.09 * (1 + cov**2)))), rel=1e-6
    )


def test_a_case_that_no_phi_can_save_is_marked_and_the_others_stand():
    # A normal P with a COV of 0.45 is negative with β = 2.22.
    with pytest.warns(RuntimeWarning, match="1 of 2 cases"):
        found = calibrate_phi(**P | {"p_cov": [0.1, 0.45]}, situations=floors())
    assert np.isnan([found.floor, found.nearest]).tolist() == [[False, True]] * 2


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"factors": {"D": 1.2, "W": 1.6}, "nominal": {"W": 1}}, "no load 'W'"),
        ({"factors": {"D": 1.2}, "nominal": {"L": 1}}, "L has a nominal value and no factor"),
        ({"factors": {"D": 1.2, "L": 1.6}, "nominal": {}}, "L has a factor and no nominal"),
        ({"factors": {"D": 1.2, "L": 1.6}, "nominal": {"L": -0.1}}, "variable load cannot"),
        ({"factors": {"D": 0.9, "L": 1.6}, "nominal": {"D": -5, "L": 1}}, "zero or less"),
        ({"factors": {"D": -1.2}, "nominal": {}}, "the factor on D is -1.2"),
        ({"factors": {"F": 1}, "nominal": {"F": 1}, "loads": {"F": normal(1, 0.1)}}, "name 'F' itself"),
    ],
)
def test_a_bad_situation_is_named(keys, message):
    with pytest.raises(InputError, match=message):
        DesignSituation(**keys)

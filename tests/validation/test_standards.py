import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from betaphi.calibration import assess, factor
from betaphi.errors import InputError
from betaphi.reliability import STANDARDS, annex_d, beta0


@pytest.mark.parametrize(
    ("n", "mean", "cov", "options", "phi"),
    [
        (3, 1.00, 0.04, {}, 0.8219),
        (10, 1.05, 0.04, {}, 0.9394),
        (24, 1.02, 0.11, {"component": "screws"}, 0.6421),
        (49, 1.062, 0.055, {"standard": "aisi-s100-lsd"}, 0.7902),
    ],
)
def test_worked_resistance_factors(n, mean, cov, options, phi):
    found = factor(n=n, mean=mean, cov=cov, **options)
    assert found.phi_required == pytest.approx(phi, abs=5e-5)
    assert found.omega_required == (None if "standard" in options else pytest.approx(1.6 / phi, rel=1e-4))
    assert found.cov_used == max(cov, 0.065)


@pytest.mark.parametrize(
    ("component", "constants"),
    [
        ("Web crippling", (1.52, 1.10, 0.10, 1.00, 0.05, 0.21, 2.5)),
        ("combined-forces", (1.52, 1.05, 0.10, 1.00, 0.05, 0.21, 2.5)),
        ("other-members", (1.52, 1.00, 0.10, 1.00, 0.05, 0.21, 2.5)),
        ("through-fastened-beams", (1.6, 1.10, 0.10, 1.00, 0.05, 0.43, 1.5)),
        ("weld", (1.52, 1.10, 0.10, 1.00, 0.10, 0.21, 3.5)),
        ("bolts", (1.52, 1.10, 0.08, 1.00, 0.05, 0.21, 3.5)),
        ("other-fasteners", (1.52, 1.10, 0.10, 1.00, 0.15, 0.21, 3.5)),
        ("connections-to-concrete", (1.52, 1.10, 0.10, 0.90, 0.10, 0.21, 3.5)),
        ("connections-to-wood", (1.52, 1.10, 0.15, 1.00, 0.15, 0.21, 3.5)),
    ],
)
def test_the_component_table(component, constants):
    c_phi, Mm, VM, Fm, VF, VQ, beta = constants
    expected = c_phi * Mm * Fm * math.exp(-beta * math.sqrt(VM**2 + VF**2 + 5.7 * 0.1**2 + VQ**2))
    assert factor(n=3, mean=1, cov=0.1, component=component).phi_required == pytest.approx(expected)


@pytest.mark.parametrize(("name", "dead", "live"), [("nbr14762", 1.25, 1.5), ("as-nzs4600", 1.2, 1.5)])
def test_derived_presets(name, dead, live):
    standard, r = STANDARDS[name], 1 / 5
    assert standard.c_phi == pytest.approx((dead * r + live) / (1.05 * r + 1))
    assert standard.q_cov == pytest.approx(0.207, abs=5e-4)
    assert (
        "not verified against the standard" in factor(n=9, mean=1, cov=0.1, standard=name).assumptions[0]
    ) == (name == "as-nzs4600")


@pytest.mark.parametrize(("component", "beta"), [(None, 2.6), ("bolts", 4.0)])
def test_aisc_360(component, beta):
    r, given = 1 / 3, {"n": 3, "mean": 1.05, "cov": 0.04, "standard": "aisc360-lrfd", "component": component}
    c_phi, VQ = (1.2 * r + 1.6) / (1.05 * r + 1), math.hypot(0.105 * r, 0.25) / (1.05 * r + 1)
    phi = c_phi * 1.03 * 1.05 * math.exp(-beta * math.sqrt(0.06**2 + 0.05**2 + 5.7 * 0.04**2 + VQ**2))
    found = factor(**given, constants={"m_mean": 1.03, "m_cov": 0.06})
    assert (found.phi_required, found.omega_required) == pytest.approx((phi, 1.5 / phi))
    for too_few in ({}, {"m_mean": 1.03}, {"m_cov": 0.06}):
        with pytest.raises(InputError, match="no statistics of the material"):
            factor(**given, constants=too_few)
    with pytest.raises(InputError, match="no statistics of the material"):
        beta0(n=9, p_mean=1, p_cov=0.1, phi=0.9, standard=STANDARDS["aisc360-lrfd"])


def test_own_constants_win_over_the_component():
    found = factor(
        n=9, mean=1, cov=0.1, standard="aisi-s100-lsd", component="bolts", constants={"m_cov": 0.2}
    )
    assert (found.standard.constants.m_cov, found.target_beta) == (0.2, 4.0)
    assert factor(n=9, mean=1, cov=0.1, constants={"live_to_dead": 3}).omega_required is None
    assert (
        factor(n=9, mean=1, cov=0.1, standard="nbr14762", component="bolts", target_beta=3.5).target_beta
        == 3.5
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"n": 2}, "^n: .*at least 3"),
        ({"cov": 11}, "^cov: .*0.11 for 11%"),
        ({"mean": math.nan}, "^mean: "),
        ({"phi": 0.9, "gamma": 1.1}, "not both"),
        ({"standard": "aisi"}, "^standard: .*Choose from: .*en1990"),
        ({"component": "scews"}, "^component: .*Did you mean 'screws'"),
        ({"constants": {"mcov": 0.1}}, "^constants.mcov: .*Did you mean 'm_cov'"),
        ({"standard": "nbr14762", "component": "screws"}, "Give it with .?target_beta"),
        ({"standard": "aisi-s100-lsd", "component": "through-fastened-beams"}, "lrfd only"),
        ({"standard": "en1990", "component": "screws"}, "'component' is not available under EN 1990"),
        ({"component": "through-fastened-beams", "constants": {"live_to_dead": 3}}, "do not follow from"),
        ({"basic_covs": [0.05]}, "'basic_covs' is not available .*: en1990"),
    ],
)
def test_bad_statistics(options, message):
    with pytest.raises(InputError, match=message):
        factor(**{"n": 10, "mean": 1.0, "cov": 0.1} | options)


def test_annex_d_on_the_clean_file(messy):
    options = {"tested": "M_test", "predicted": "M_n", "standard": "en1990", "basic_covs": [0.03, 0.05]}
    found = assess(messy / "clean.csv", gamma=1.25, **options).assessments[0]
    annex = found.annex_d
    assert (annex.b, annex.v_delta) == pytest.approx((1.05506, 0.03910), abs=5e-6)
    assert annex.design == pytest.approx(0.83, abs=0.002)
    assert (annex.gamma_m, annex.gamma_m_star) == pytest.approx(
        (annex.characteristic / annex.design, 1 / annex.design)
    )
    assert (found.passed, found.beta0) == (True, None)
    assert not assess(messy / "clean.csv", gamma=1.1, **options).passed
    assert assess(messy / "clean.csv", gamma=1.1, nominal="0.9 * M_n", **options).passed


@pytest.mark.parametrize(
    ("n", "k_n", "k_dn"),
    [(3, 3.37, None), (4, 2.63, 11.40), (10, 1.92, 4.51), (30, 1.73, 3.44), (100, 1.64, 3.04)],
)
def test_annex_d_is_a_lognormal_fractile_when_the_basic_variables_are_certain(n, k_n, k_dn):
    ratios = np.exp(np.linspace(-0.1, 0.2, n))
    found = annex_d(tested=7 * ratios, predicted=[7] * n, v_rt=0)
    s = np.log(ratios).std(ddof=1)
    assert found.characteristic == pytest.approx(ratios.mean() * math.exp(-k_n * s - s**2 / 2))
    assert found.design == (k_dn and pytest.approx(ratios.mean() * math.exp(-k_dn * s - s**2 / 2)))


@given(n=st.integers(4, 150), cov=st.floats(0.01, 0.3), v_rt=st.floats(0, 0.2))
def test_more_tests_never_cost_much_and_design_is_below_characteristic(n, cov, v_rt):
    fewer, more = (
        factor(n=count, mean=1, cov=cov, standard="en1990", basic_covs=[v_rt]).annex_d for count in (n, n + 1)
    )
    assert fewer.design < fewer.characteristic < 1
    assert more.design >= fewer.design


def test_a_series_of_identical_specimens(assess_text):
    text = "s,M\nA,9.6\nA,10\nA,10.4\nB,16\nB,20\nB,24\n" + "".join(
        f"C,{M}\n" for M in (16, 20, 24, 19, 20, 21)
    )
    results = assess_text(text + "D,5\n", predicted=(), identical=True, by="s", phi=0.3)
    assert [(row.line, row.reason) for row in results.excluded] == [(14, "its series has fewer than 3 tests")]
    assert [(found.group, found.series.enough, found.passed) for found in results.assessments] == [
        ("A", True, True), ("B", False, False), ("C", True, True)
    ]  # fmt: skip
    first = results.assessments[0]
    assert (first.mean, first.phi_required, first.series.design_strength) == pytest.approx(
        (1, 0.8219, 8.219), rel=1e-4
    )
    assert "'B' has 3" in results.warnings[-1]

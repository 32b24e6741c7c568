"""A simulation's own error: against closed forms, OpenTURNS and Monte Carlo."""

from pathlib import Path

import numpy as np
import openturns as ot
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import ndtri
from typer.testing import CliRunner

from betaphi.calibration import assess, calibrate, factor, load_results
from betaphi.cli.app import app
from betaphi.errors import InputError
from betaphi.reliability import SimulationFactor
from betaphi.reliability.codes.simulation_factor import SimulationErrors
from betaphi.reports.study_report import study_report

OWN = {"mean": 0.9, "cov": 0.12, "n": 10, "source": "Ours (2020)"}
C_S = 1.1 * 9 / 7
FE = OWN | {"name": "fe", "where": "source == 'fe'"}
UNKNOWN = {"name": "paper", "where": "source == 'paper'", "source": "Theirs (2019)"}


@pytest.fixture(scope="module")
def data():
    """The simulation 'fe' is too strong by 1/0.9, as OWN says."""
    rng, source = np.random.default_rng(4), np.repeat(["lab", "fe", "paper"], [20, 30, 10])
    Rn = rng.uniform(10, 100, 60)
    R = 1.1 * Rn * rng.lognormal(0, 0.08, 60) / np.where(source == "fe", 0.9, 1)
    return pd.DataFrame({"source": source, "kind": ["a", "b"] * 30, "Rn": Rn, "R": R})


def judged(data, *tables, **options):
    tables = {"tables": {"simulated": list(tables)}} if tables else {}
    return assess(data, **{"tested": "R", "predicted": "Rn", "phi": 0.9, "resamples": 0} | tables | options)


def by_hand(ratios, s_mean, s_variance):
    """β0 at φ = 0.9, and the φ required, under AISI S100 in LRFD."""
    n, v_p = len(ratios), max(np.std(ratios, ddof=1) / np.mean(ratios), 0.065)
    central = 1.52 * 1.1 * np.mean(ratios) * s_mean
    spread = np.sqrt(0.1**2 + 0.05**2 + (1 + 1 / n) * (n - 1) / (n - 3) * v_p**2 + s_variance + 0.21**2)
    return np.log(central / 0.9) / spread, central * np.exp(-2.5 * spread)


# One source


@pytest.mark.parametrize(("n", "c_s"), [(10, C_S), (3, 5.7), (None, 1)])
def test_beta0_and_phi_follow_the_closed_form(data, n, c_s):
    ratios, simulated = data.R / data.Rn, OWN | {"n": n}
    of_statistics = factor(n=60, mean=ratios.mean(), cov=ratios.std() / ratios.mean(), simulated=simulated)
    for found in (judged(data, simulated=simulated).assessment("Rn"), of_statistics):
        assert (found.beta0, found.phi_required) == pytest.approx(by_hand(ratios, 0.9, c_s * 0.12**2))
        plain = found.without_factor
        assert (plain.beta0, plain.phi_required) == pytest.approx(by_hand(ratios, 1, 0))
        assert plain.passed and not found.passed


def test_what_is_on_the_ratios_does_not_change(data):
    plain = judged(data, by="source", kruppa=True)
    for found in judged(data, FE, UNKNOWN, by="source", kruppa=True).assessments:
        own = plain.assessment("Rn", found.group)
        assert (found.mean, found.cov, found.min, found.kruppa) == (own.mean, own.cov, own.min, own.kruppa)
        assert found.efficiency == pytest.approx(own.efficiency, rel=1e-14)
        assert (found.without_factor.beta0, found.without_factor.passed) == (own.beta0, own.passed)


def test_an_unknown_error_changes_no_number_and_is_stated(data):
    results = judged(data, simulated={"source": "Theirs"}, resamples=200)
    assert results.assessments == judged(data, resamples=200).assessments
    assert "all simulated (error unknown)" in str(results)
    assert any("No factor allows for it" in one for one in results.assumptions)


def test_form_agrees_with_openturns_with_s_as_its_own_variable(data):
    found = judged(data, simulated=OWN, distribution="normal", index="form").assessment("Rn")
    lognormals = [(1.1, 0.11), (1, 0.05), (0.9, 0.9 * 0.12)]
    joint = ot.JointDistribution(
        [ot.LogNormalMuSigma(*one).getDistribution() for one in lognormals]
        + [ot.Normal(found.mean, found.mean * found.cov), ot.Normal(1.05, 0.105)]
        + [ot.GumbelMuSigma(1, 0.25).getDistribution()]
    )

    def form(phi):
        g = ot.SymbolicFunction(list("MFSPDL"), [f"M*F*S*P - (D + 5*L) * {phi / 9.2}"])
        solver = ot.AbdoRackwitz()
        solver.setStartingPoint(joint.getMean())
        event = ot.ThresholdEvent(ot.CompositeRandomVector(g, ot.RandomVector(joint)), ot.Less(), 0)
        algorithm = ot.FORM(solver, event)
        algorithm.run()
        result = algorithm.getResult()
        return result.getGeneralisedReliabilityIndex(), list(result.getPhysicalSpaceDesignPoint())

    (beta, point), [own] = form(0.9), found.situations
    assert own.beta_form == pytest.approx(beta, abs=1e-4)
    assert own.design_point["simulation"] == pytest.approx(point[2], abs=1e-4)
    assert own.partial_factors["resistance"] == pytest.approx(np.prod(point[:4]), abs=5e-4)
    assert form(found.phi_allowed)[0] == pytest.approx(2.5, abs=1e-4)
    assert found.distribution.used.beta_form == pytest.approx(beta, abs=1e-4)


def test_annex_d_follows_the_closed_form(data):
    some = data[15:25]
    found = judged(some, FE, standard="en1990", basic_covs=[0.05]).assessment("Rn")
    re = some.R * np.where(some.source == "fe", 0.9, 1)
    b = (re * some.Rn).sum() / (some.Rn**2).sum()
    known, v_delta2 = 0.05**2 + C_S * 0.12**2 / 2, np.expm1(np.log(re / some.Rn).var())
    q = np.sqrt(np.log1p(known + v_delta2))
    design = b * np.exp(-(3.04 * np.log1p(known) + 4.51 * np.log1p(v_delta2)) / q - q**2 / 2)
    own = found.annex_d
    assert (own.b, own.v_r**2, own.gamma_m_star) == pytest.approx((b, known + v_delta2, 1 / design))


@pytest.mark.parametrize("index", ["beta0", "form"])
def test_a_pure_bias_is_the_same_as_scaled_strengths_everywhere(data, index):
    options = {"index": index, "resamples": 200, "by": "source"}
    ours = judged(data, FE | {"cov": 0}, UNKNOWN, **options)
    scaled = judged(data.assign(R=data.R * np.where(data.source == "fe", 0.9, 1)), **options)
    for group in ("fe", "all"):
        one, other = ours.assessment("Rn", group), scaled.assessment("Rn", group)
        assert one.situations[0].beta_exact == pytest.approx(other.situations[0].beta_exact, abs=1e-6)
        for key in ("beta", "beta0_percentiles", "phi_required"):
            assert getattr(one.intervals, key) == pytest.approx(getattr(other.intervals, key), abs=1e-4)
    for one, other in zip(ours.sweeps[0].curves, scaled.sweeps[0].curves, strict=True):
        assert one.by_ratio + one.by_phi == pytest.approx(other.by_ratio + other.by_phi, abs=1e-5)


def test_the_built_in_figures_are_those_of_the_tested_columns():
    tests = pd.read_csv(Path(__file__).parents[2] / "benchmarks/simulation/tested-columns.csv")
    ratios = tests.N_test_kN / tests.N_fe_kN
    result = factor(n=20, mean=1.1, cov=0.1, simulated="betaphi")
    [own] = result.simulated
    assert (own.n, own.mean, own.cov) == pytest.approx(
        (len(ratios), ratios.mean(), ratios.std() / ratios.mean()), abs=5e-4
    )
    assert any("No beam, open section or member with holes" in one for one in result.assumptions)


def test_the_flag_gives_the_keys_of_one_table():
    flags = [part for key, value in OWN.items() for part in ("--simulated", f"{key}={value}")]
    done = CliRunner().invoke(app, ["factor", "--n", "5", "--mean", "1", "--cov", "0.1", *flags])
    with_s, without = (by_hand([0.9, 0.9, 1, 1.1, 1.1], *s)[0] for s in ((0.9, C_S * 0.12**2), (1, 0)))
    shown = " ".join(done.stdout.split())
    assert f"β0 = {with_s:.2f}, which" in shown and f"Without it, the rule fails: β0 = {without:.2f}" in shown


# Several sources


def test_a_mixture_agrees_with_monte_carlo(data):
    """Each draw takes a specimen, and then an S from that specimen's own source."""
    found = judged(data, FE, UNKNOWN).assessment("Rn")
    rng, count = np.random.default_rng(1), 1_000_000

    def lognormal(mean, cov):
        return rng.lognormal(np.log(mean / np.hypot(1, cov)), np.sqrt(np.log1p(cov**2)), count)

    rows = rng.integers(60, size=count)
    real = (data.R / data.Rn).to_numpy()[rows] * np.where(
        (data.source == "fe").to_numpy()[rows], lognormal(0.9, 0.12), 1
    )
    P, S = found.distribution, found.simulation_factor
    assert P.mean * S.mean == pytest.approx(real.mean(), rel=5e-4)
    assert np.sqrt((1 + P.cov**2 * 59 / 60) * (1 + S.cov**2) - 1) == pytest.approx(
        real.std() / real.mean(), rel=0.01
    )
    scale = 0.25 * np.sqrt(6) / np.pi
    load = rng.normal(1.05, 0.105, count) + 5 * rng.gumbel(1 - np.euler_gamma * scale, scale, count)
    failures = 9.2 / 0.9 * lognormal(1.1, 0.1) * lognormal(1, 0.05) * real < load
    assert found.situations[0].beta_exact == pytest.approx(-ndtri(failures.mean()), abs=0.02)


@given(st.lists(st.integers(0, 2), min_size=1, max_size=30), st.floats(0.5, 2), st.floats(0, 0.5))
def test_each_specimen_keeps_its_own_bias_in_any_mixture(sources, mean, cov):
    factors = (SimulationFactor(mean=mean, cov=cov, c_s=2), SimulationFactor(mean=1.1, cov=0.1), None)
    errors = SimulationErrors(factors, np.array(sources))
    own = errors.factor or SimulationFactor(mean=1, cov=0)
    assert errors.corrected(np.ones(len(sources))) * own.mean == pytest.approx(
        np.array([mean, 1.1, 1])[sources]
    )
    assert own.variance == pytest.approx(np.array([2 * cov**2, 0.01, 0])[sources].mean())


def test_each_source_is_a_group_with_its_own_factor(data, tmp_path):
    results = judged(data, FE, UNKNOWN)
    assert [one.name for one in results.groups] == ["fe", "paper", "tests", "all"]
    ratios, is_fe = data.R / data.Rn, data.source == "fe"
    expected = {
        "fe": by_hand(ratios[is_fe], 0.9, C_S * 0.12**2),
        "tests": by_hand(ratios[:20], 1, 0),
        "all": by_hand(ratios * np.where(is_fe, 0.9, 1), 1, C_S * 0.12**2 / 2),
    }
    for group, (beta0, _) in expected.items():
        assert results.assessment("Rn", group).beta0 == pytest.approx(beta0)
    (tmp_path / "results.json").write_text(results.to_json())
    assert load_results(tmp_path / "results.json").assessments == results.assessments
    assert "The verdict with and without the simulation's error." in repr(study_report(results).blocks)
    shown, without = " ".join(str(results).split()), by_hand(ratios[50:], 1, 0)[0]
    lowest = min(without, expected["tests"][0], by_hand(ratios[is_fe], 1, 0)[0])
    assert f"that of 'paper' is unknown. Without it, Rn passes: β0 = {lowest:.2f}" in shown


def test_a_group_with_just_those_rows_serves_and_one_with_others_keeps_its_name(data):
    results = judged(data, FE, by="source")
    assert [one.name for one in results.groups] == ["lab", "fe", "paper", "tests", "all"]
    assert judged(data, FE | {"name": "a"}, by="kind").simulated[0].group == "a (source)"


def test_a_source_may_be_filtered_out_or_too_small_to_judge(data):
    assert judged(data, FE, where="source != 'fe'").simulated == []
    results = judged(data[:22], FE)
    assert "cannot be judged apart" in results.warnings[-1] and results.assessment("Rn").simulation_factor


def test_a_series_that_pools_sources_gets_a_warning(data):
    for by, count in ((None, 1), ("source", 0)):
        results = judged(data, FE, predicted=None, identical=True, by=by)
        assert sum("several sources" in one for one in results.warnings) == count


# The search


def fitted(data, *tables, groups=(), **options):
    keys = {"equation": "k * Rn", "coefficients": {"k": (0.3, 2)}, "phi": 0.9, "digits": 4, "folds": 3}
    keys |= {"tables": {"simulated": list(tables), "groups": list(groups)}, "quick": True, "workers": 1}
    return calibrate(data, tested="R", resamples=0, **keys | options)


def test_the_search_the_folds_and_the_price_of_safety_include_it(data):
    results, ratios = fitted(data, FE, price_targets=[3], quick=False), (data.R / data.Rn).to_numpy()
    fe, rows = (data.source == "fe").to_numpy(), {"fe": (0.9, C_S * 0.12**2), "tests": (1, 0)}
    beta0, phi = min(
        (by_hand(ratios[fe == (name == "fe")], *s) for name, s in rows.items()), key=lambda one: one[1]
    )
    fit = results.calibration
    assert fit.coefficients["k"] == pytest.approx(phi / 0.9, rel=2e-3) and fit.feasible
    unseen = np.array(fit.cross_validation.professional_factor)[fe]
    [own] = [one for one in fit.cross_validation.groups if one.group == "fe"]
    assert own.beta == pytest.approx(by_hand(unseen, *rows["fe"])[0])
    spread = np.log(phi / 0.9) / (beta0 - 2.5)
    [point] = [one for one in results.price_of_safety.curves[0].points if one.target_beta == 3]
    assert point.efficiency == pytest.approx(fit.efficiency * np.exp(-0.5 * spread), rel=3e-3)


def test_a_search_by_form_ends_on_its_target(data):
    results = fitted(data, FE, index="form")
    assert 2.5 <= min(one.situations[0].beta_form for one in results.assessments) < 2.51


def test_a_source_gets_no_coefficient_of_its_own(data):
    results = fitted(data, FE, by="kind", per_group="phi", phi=(0.5, 1), coefficients={"k": 1})
    assert results.calibration.feasible and all(one.passed for one in results.assessments)


def test_specimens_that_are_set_aside_keep_their_sources(data):
    groups = [{"name": "aside", "where": "source == 'lab' and kind == 'a'", "set_aside": True}]
    results = fitted(data, FE, groups=groups)
    _, phi = by_hand((data.R / data.Rn)[20:50], 0.9, C_S * 0.12**2)
    assert results.calibration.coefficients["k"] == pytest.approx(phi / 0.9, rel=2e-3)


# Bad input


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ([FE, OWN], r"simulated\[2\].where.*both 'fe' and 'simulated'.*lines 22, 23"),
        ([FE | {"where": "source == 'FEM'"}], r"simulated\[1\].where.*no row"),
        ([FE, UNKNOWN | {"name": "fe"}], "two are named 'fe'"),
        ([FE | {"name": "tests"}], "uses the name 'tests'"),
        ([{"mean": 1.0, "cov": 0.1}], "give the source"),
        ([{"mean": 1.0, "source": "x"}], "both the mean and the cov"),
        ([{"n": 5, "source": "x"}], "both the mean and the cov"),
        ([{"validation": "betaphi", "cov": 0.1}], "its own cov"),
        ([{"validation": "abaqus"}], "no validation named 'abaqus'"),
        ([{"name": "x"}], "give the source alone"),
        ([OWN | {"cov": 7.8}], "below 1"),
        ([OWN | {"n": 2}], "at least 3"),
    ],
)
def test_a_bad_table_gets_a_clear_error(data, tables, words):
    with pytest.raises(InputError, match=words):
        judged(data, *tables)


def test_statistics_have_no_rows_to_choose():
    with pytest.raises(InputError, match=r"simulated\.where"):
        factor(n=9, mean=1, cov=0.1, simulated=FE)

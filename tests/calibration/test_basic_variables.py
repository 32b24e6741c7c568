"""Vrt and the nominal resistance from the rule itself, against slopes in closed form."""

import math

import numpy as np
import pandas as pd
import pytest

from betaphi.calibration import assess, calibrate, factor
from betaphi.errors import InputError
from betaphi.reports import write_outputs

RNG = np.random.default_rng(2)
T, FY = np.tile([2.0, 3, 4], 8), np.linspace(250, 480, 24)
TESTS = pd.DataFrame({"t": T, "fy": FY, "Pt": T**2 * FY**0.5 * RNG.lognormal(0, 0.05, 24)})
TESTS["Pn"] = T**2 * FY**0.5
COVS = {"fy": 0.05, "t": 0.03}
EUROCODE = {"tested": "Pt", "standard": "en1990", "resamples": 0, "trends": []}
SEARCH = {"quick": True, "workers": 1, "folds": 3}


def judged(predicted, covs=COVS, data=TESTS, **options):
    return assess(data, predicted=predicted, basic_variables=covs, **EUROCODE, **options)


def test_a_product_of_powers_through_a_named_column():
    results = judged("A * sqrt(fy)", tables={"columns": {"A": "t**2"}}, over_strength={"fy": 1.21})
    typed = assess(TESTS, predicted="Pn", v_rt=math.hypot(0.025, 0.06), over_strength=1.1, **EUROCODE)
    for key in ("v_rt", "nominal", "characteristic", "gamma_m_star"):
        found, expected = (getattr(one.assessments[0].annex_d, key) for one in (results, typed))
        assert found == pytest.approx(expected, rel=1e-5)
    assert results.assessments[0].efficiency == pytest.approx(np.mean(TESTS.Pn / 1.1 / TESTS.Pt))
    assert "in proportion to fy" in " ".join(typed.warnings)
    assert "in proportion to fy" not in " ".join(results.warnings)
    assert judged("A * sqrt(fy)", {"A": 0.04}, tables={"columns": {"A": "t**2"}}).models[0].v_rt == (
        pytest.approx([0.04] * 24)
    )


@pytest.mark.parametrize(
    ("formula", "slopes"),
    [
        ("min(t**2, 3 * t)", [2, 2, 1]),
        ("t**2 if t < 3 else 4 * t", [2, 1, 1]),
        ("t**2 if t <= 3 else 4 * t", [2, 2, 1]),
        ("t + 6", [2 / 8, 3 / 9, 4 / 10]),
    ],
)
def test_a_kink_takes_the_steeper_side_and_a_jump_the_specimens_own(formula, slopes):
    results = judged(f"({formula}) * sqrt(fy)", {"t": 0.03})
    assert results.models[0].v_rt[:3] == pytest.approx(0.03 * np.array(slopes), rel=1e-4)


def test_the_factor_is_the_mean_of_the_specimens_own():
    results = judged("(t + 6) * sqrt(fy)", {"t": 0.1}, basic_covs=[0.02])
    found = results.assessments[0].annex_d
    statistics = {"n": 24, "mean": found.b, "cov": found.v_delta, "standard": "en1990"}
    each = [factor(**statistics, basic_covs=[0.1 * t / (t + 6), 0.02]).gamma_required for t in (2, 3, 4)]
    assert found.gamma_m_star == pytest.approx(np.mean(each))


def test_a_searched_equation_and_its_file(tmp_path, no_figures):
    bounds = {"k": (0.2, 3), "m": (1, 3)}
    options = {"basic_variables": COVS, "over_strength": {"fy": 1.21}}
    results = calibrate(
        TESTS, equation="k * t**m * sqrt(fy)", coefficients=bounds, gamma=1.1, **options, **EUROCODE, **SEARCH
    )
    fit, found = results.calibration, results.assessment("calibrated")
    assert found.annex_d.v_rt == pytest.approx(math.hypot(0.025, 0.03 * fit.coefficients["m"]), rel=1e-4)
    assert 1.08 < found.gamma_required <= 1.1 and fit.efficiency == pytest.approx(found.efficiency)
    write_outputs(results, tmp_path)
    loaded = assess(TESTS, model_file=tmp_path / "equations/calibrated.toml", **options, **EUROCODE)
    assert (loaded.assessments[0].phi, loaded.assessments[0].gamma_required) == pytest.approx(
        (1 / 1.1, found.gamma_required)
    )
    assert not any("do not fix" in one for one in results.warnings)
    for name in ("report.html", *(f"equations/calibrated.{end}" for end in ("tex", "py", "excel.txt"))):
        assert "is for nominal values, not measured" in (tmp_path / name).read_text("utf-8")


ONE_GRADE = TESTS.assign(fy=FY**0.1 * 220)


@pytest.mark.parametrize(
    ("data", "term", "m", "is_loose"),
    [
        (TESTS, "(fy / 400)**m", (0, 2), False),
        (ONE_GRADE, "(fy / 400)**m", 0.5, False),
        (ONE_GRADE, "(fy / 400)**m", (0, 2), True),
        (ONE_GRADE, "min(fy / 400, m)", (0.5, 2), True),
        # Several grades do not help, if another column can stand in for fy.
        (TESTS.assign(fu=1.3 * FY), "sqrt(fu / 500) * (fy / fu)**m", (0, 1), True),
    ],
)
def test_a_search_that_can_lower_vrt_at_no_cost_is_noticed(data, term, m, is_loose):
    results = calibrate(
        data.assign(Pt=data.Pt * np.sqrt(data.fy / FY)),
        equation=f"k * t**2 * {term}",
        coefficients={"k": (5, 40), "m": m},
        basic_variables=COVS,
        tables={"calibration": {"cross_validate": False}},
        quick=True,
        **EUROCODE,
    )
    assert any("do not fix how calibrated depends on fy." in one for one in results.warnings) == is_loose


def slope_in_the_buckling_load(slenderness):
    """Of the local curve of AISI S100. That in the yield load is the rest of 1."""
    x = np.array(slenderness) ** -0.8
    return np.where(np.array(slenderness) > 0.776, 0.4 * (1 - 0.3 * x) / (1 - 0.15 * x), 0)


def curve(data, covs, **tables):
    results = assess(data, basic_variables=covs, tables={"models": [{"dsm": True}]} | tables, **EUROCODE)
    return results.models[0].v_rt, slope_in_the_buckling_load(results.specimens.slenderness)


def test_a_curve_on_given_loads():
    data = pd.DataFrame({"Pt": [99, 80, 66, 45], "Py": 100, "Pcrl": [400, 100, 50, 20], "fy": 350})
    for yielding in ("Py", "Py * fy / 350"):
        found, slope = curve(data, {"fy": 0.05, "E": 0.03}, forces={"Py": yielding, "Pcrl": "Pcrl"})
        assert found == pytest.approx(np.hypot(0.05 * (1 - slope), 0.03 * slope), rel=1e-4)


@pytest.mark.parametrize(
    "forces",
    [
        {"Py": "Py * fy / 350", "Pcrl": "Py * fy / 350 / lam**2"},
        {"Py": "Py", "Pcrl": "Py / lam**2"},
        {"Py": "Pcrl * lam**2", "Pcrl": "Pcrl"},
    ],
)
def test_a_load_typed_through_the_slenderness_follows_only_its_own_property(forces):
    data = pd.DataFrame({"Pt": [99, 80, 66, 45], "Py": 100, "Pcrl": [400, 100, 50, 20], "fy": 350})
    found, slope = curve(data.assign(lam=(100 / data.Pcrl) ** 0.5), {"fy": 0.05, "E": 0.03}, forces=forces)
    assert found == pytest.approx(np.hypot(0.05 * (1 - slope), 0.03 * slope), rel=1e-4)


def test_a_formula_sees_the_same_load_as_its_slenderness():
    """Py/λ = sqrt(Py·Pcrl)."""
    data = pd.DataFrame({"Pt": [199, 105, 66, 45], "Py": 100, "Pcrl": [400, 100, 50, 20]})
    results = calibrate(
        data,
        equation="k * Py / slenderness",
        coefficients={"k": 1},
        loads={"Py": "Py", "Pcrl": "Pcrl"},
        basic_variables={"fy": 0.06, "E": 0.08},
        over_strength={"fy": 1.21},
        **EUROCODE,
        **SEARCH,
    )
    found = results.assessments[0].annex_d
    assert (found.v_rt, found.nominal) == pytest.approx((0.05, 1 / 1.1), rel=1e-4)


def test_given_loads_can_follow_the_thickness_through_a_column_of_ones():
    data = pd.DataFrame({"Pt": [99, 80, 66, 45], "Py": 100, "Pcrl": [400, 100, 50, 20]})
    found, slope = curve(
        data, {"dt": 0.03}, columns={"dt": "1"}, forces={"Py": "Py * dt", "Pcrl": "Pcrl * dt**3"}
    )
    assert found == pytest.approx(0.03 * (1 + 2 * slope), rel=1e-4)


def test_a_curve_on_the_loads_of_thin_square_tubes():
    """Py is in proportion to t, and Pcrl to t³."""
    data = pd.DataFrame({"Pt (kN)": [100, 105, 110, 115], "f": [300, 350, 400, 450]})
    tables = {
        "section": {"shape": "rhs", "depth": 200, "width": 200, "thickness": 1, "inner_radius": 0.5},
        "material": {"E": 200000, "fy": "f"},
        "member": {"load": "compression"},
    }
    found, slope = curve(data, COVS, **tables)
    assert found == pytest.approx(np.hypot(0.05 * (1 - slope), 0.03 * (1 + 2 * slope)), rel=0.01)


def test_a_model_may_lack_what_another_has():
    results = judged(["full = t**2 * sqrt(fy)", "short = 19 * t**2"])
    assert any("No prediction of short depends on fy" in one for one in results.warnings)


def test_a_column_that_hides_the_variables_is_noticed():
    results = judged("Pn * min(1, t / 2.5)", {"t": 0.03})
    assert any("lines 3, 4" in one and "none of the basic variables" in one for one in results.warnings)


def test_a_nominal_prediction_has_its_own_over_strength():
    results = assess(TESTS, predicted="Pn", nominal="0.9 * Pn", over_strength=1.2, **EUROCODE)
    assert results.assessments[0].annex_d.nominal == pytest.approx(0.9)
    assert any("not applied to Pn" in one for one in results.warnings)


@pytest.mark.parametrize(
    ("predicted", "options", "message"),
    [
        ("19 * t**2", {}, "^basic_variables.fy: no prediction of .* depends on fy"),
        ("t**2 * sqrt(fy)", {"covs": {"fyy": 0.05}}, "depends on fyy.*fy"),
        (["t**2 * sqrt(fy)", "Pn"], {}, "no prediction of Pn depends on any of these"),
        ("(9 if t == 3 else 5 * t) * sqrt(fy)", {}, "lines 3, 6.*has no slope"),
        ("t**2 * sqrt(fy - 240)", {"over_strength": {"fy": 1.2}}, "lines 2, 3.*once the variable is changed"),
        ("t**2 * sqrt(fy)", {"over_strength": {"fu": 1.2}}, "^over_strength.fu: no prediction"),
        ("t**2 * sqrt(fy)", {"over_strength": 12}, "^over_strength: found 12"),
        ("t**2 * sqrt(fy)", {"v_rt": 0.05}, "not both"),
        ("t**2 * sqrt(fy)", {"covs": {"fy": 5}}, "^basic_variables.fy"),
        (
            "h * t * sqrt(fy)",
            {"covs": {"t": 0.1, "h": 0.1}, "tables": {"columns": {"h": "t"}}},
            "same variable",
        ),
    ],
)
def test_bad_input(predicted, options, message):
    with pytest.raises(InputError, match=message):
        judged(predicted, **options)

"""The Eurocode's curves, and a fit of their form, on columns and beams that buckle as a whole."""

import re
import runpy

import ironcalc
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from betaphi.calibration import assess, calibrate, load_results, run_study
from betaphi.errors import InputError
from betaphi.reports import write_outputs
from betaphi.resistance import CURVES
from betaphi.resistance.rules.ayrton_perry_form import AyrtonPerryCurve

ALPHAS = {"en1993-a0": 0.13, "en1993-a": 0.21, "en1993-b": 0.34, "en1993-c": 0.49, "en1993-d": 0.76}
QUICK = {"resamples": 0, "workers": 1, "quick": True}


def chi(lam, alpha, lambda0=0.2):
    """The lesser root of Ayrton and Perry's (1 − χ)(1 − χλ²) = α(λ − λ0)χ."""
    return np.roots([lam**2, -(1 + lam**2 + alpha * (lam - lambda0)), 1]).real.min() if lam > lambda0 else 1


LAM = np.r_[0.1, 0.2, 0.28, np.linspace(0.35, 2.2, 21)]
EXACT = np.array([500 * chi(lam, 0.42, 0.3) for lam in LAM])
COLUMNS = pd.DataFrame({"Ny": 500, "Ncr": 500 / LAM**2, "N": EXACT})


def fitted(data=COLUMNS, **options):
    options = {"tested": "N", "tables": {"calibration": {"cross_validate": False}}} | options
    return calibrate(data, **QUICK, **options)


@pytest.mark.parametrize(("name", "alpha"), ALPHAS.items())
def test_the_standards_curves(name, alpha):
    assert CURVES[name].ratio([0, *LAM]) == pytest.approx([1, *(chi(lam, alpha) for lam in LAM)], rel=1e-12)


@settings(max_examples=40, derandomize=True)
@given(st.floats(0.001, 10), st.floats(0, 1))
def test_any_curve_is_continuous_never_rises_and_stays_under_yield_and_euler(alpha, lambda0):
    curve, lam = AyrtonPerryCurve(alpha=alpha, lambda0=lambda0), np.linspace(0.001, 6, 500)
    values = curve.ratio(lam)
    assert (np.diff(values) <= 1e-15).all() and (values <= np.minimum(1, lam**-2) + 1e-15).all()
    assert curve.ratio([lambda0, lambda0 + 1e-12]) == pytest.approx(1, abs=1e-5)


def test_known_coefficients_are_recovered_and_exported(tmp_path, no_figures):
    results = fitted(form="ayrton-perry", objective="scatter")
    assert results.calibration.coefficients == {"alpha": 0.42, "lambda0": 0.3}
    for name, alpha in ALPHAS.items():
        assert results.model(name).predicted == pytest.approx([500 * chi(lam, alpha) for lam in LAM])
    assert set(results.model("calibrated").governing) == {"yield", "global"}

    page = write_outputs(results, tmp_path).read_text(encoding="utf-8")
    assert load_results(tmp_path / "results.json") == results
    page = re.sub(r"(?s)<(script|style|svg).*?</\1>|<[^>]*>", "", page)
    assert re.findall(r"\b(?:[MP](?:y|n|ne|crl)|Nn|DSM|Direct Strength|distortional)\b", page) == []
    example = results.calibration.example
    assert f"{chi(LAM[example.row], 0.42, 0.3):.5g}" in page[page.index("Worked example") :]

    files = tmp_path / "equations"
    assert all(name in (files / "calibrated.tex").read_text(encoding="utf-8") for name in (r"\chi", r"\Phi"))
    function = runpy.run_path(str(files / "calibrated.py"))["calibrated"]
    assert [function(Ny=500, Ncr=Ncr) for Ncr in COLUMNS.Ncr] == pytest.approx(EXACT)
    lines = (files / "calibrated.excel.txt").read_text(encoding="utf-8").splitlines()
    sheet = ironcalc.create("check", "en", "UTC", "en")
    for column, cell in enumerate(["500", "125", *(line for line in lines if line.startswith("="))], start=1):
        sheet.set_user_input(0, 2, column, cell)
    sheet.evaluate()
    assert sheet.get_cell_value(0, 2, 3) == pytest.approx(500 * chi(2, 0.42, 0.3))

    again = {"tested": "N", "model_file": files / "calibrated.toml", **QUICK}
    loaded = assess(COLUMNS, loads={"Ny": "Ny", "Ncr": "Ncr"}, **again)
    assert loaded.models[0].predicted == pytest.approx(EXACT)


def test_alpha_for_a_given_partial_factor_from_dimensions():
    """With almost no scatter, γM* is exp(3.04·Q + Q²/2)/b, so at that γM the true curve is the best."""
    Q = np.sqrt(np.log1p(0.05**2))
    gamma, length = 1.1, LAM * 40 * np.pi * np.sqrt(210000 / 355)
    tested = 710 / 500 * EXACT * np.exp(3.04 * Q + Q**2 / 2) / gamma * 1.001
    data = pd.DataFrame({"A": 2000, "fy": 355, "i": 40, "L": length, "N": tested})
    loads = {"Ny": "A * fy / 1000", "Ncr": "pi**2 * 210 * A * i**2 / L**2"}
    results = fitted(data, loads=loads, standard="en1990", gamma=gamma, basic_covs=[0.05])
    assert results.calibration.feasible
    assert results.calibration.coefficients == pytest.approx({"alpha": 0.42, "lambda0": 0.3}, abs=0.02)
    assert [model.phi for model in results.models] == pytest.approx([1 / gamma] * 6)


def test_beams_in_a_study(tmp_path):
    COLUMNS.to_csv(tmp_path / "beams.csv", index=False, header=["Mpl", "Mcr", "M"])
    (tmp_path / "study.toml").write_text(
        'format = 1\ntitle = "Beams"\ndatabase = { file = "beams.csv", tested = "M" }\n'
        'lateral_torsional_buckling = { My = "Mpl", Mcr = "Mcr" }\nintervals = { resamples = 0 }\n'
        'calibration = { objective = "scatter", cross_validate = false }\n'
    )
    results = run_study(tmp_path / "study.toml", quick=True, workers=1)
    assert results.calibration.coefficients == {"alpha": 0.42, "lambda0": 0.3}
    assert [model.name for model in results.models] == [*list(ALPHAS)[1:], "calibrated"]
    assert not any(one.kruppa and one.kruppa.required for one in results.assessments)


def test_a_search_for_a_term_does_not_try_it_on_a_local_curve():
    """Although it would fit these best."""
    data = pd.concat([COLUMNS.assign(N=EXACT * share, r=r) for r, share in ((1, 1.001), (2, 0.999))])
    search = {"suggest": True, "variables": ["r"], "objective": "scatter", "folds": 3, "tables": None}
    found = fitted(data.reset_index(drop=True), loads={"Py": "Ny", "Pcrl": "Ncr"}, **search).suggestion
    assert found.path and {step.form for step in found.path} <= {"power", "smooth"}


DSM, OWN = {"Py": "Ny", "Pcrl": "Ncr", "Pcre": "Ncr"}, {"Ny": "Ny", "Ncr": "Ncr"}


@pytest.mark.parametrize(
    ("loads", "tables", "message"),
    [
        (DSM, {"calibration": {"form": "ayrton-perry"}}, "ayrton-perry is for global buckling"),
        (DSM, {"calibration": {"candidates": [{"name": "x", "form": "ayrton-perry"}]}}, "is for global"),
        (DSM, {"models": [{"curve": "en1993-b"}]}, "en1993-b is for global buckling.*Ny and Ncr"),
        (DSM, {"calibration": {"mode": "distortional", "local_curve": "en1993-b"}}, "is for global"),
        (OWN, {"models": [{"dsm": True}]}, "dsm is for local buckling"),
        (OWN, {"models": [{"curve": "s100-local"}]}, "s100-local is for local buckling"),
        (OWN, {"calibration": {"hole_option": 3}}, "hole_option"),
        (OWN, {"calibration": {"net_section_cap": True}}, "net_section_cap"),
        (OWN, {"calibration": {"coefficients": {"lambda0": [0.2, 1.2]}}}, "lambda0.*out of range"),
        ({"Ny": "Ny"}, {}, "Add Ncr"),
    ],
)
def test_curves_and_members_that_do_not_go_together(loads, tables, message):
    with pytest.raises(InputError, match=message):
        fitted(loads=loads, tables=tables)


def test_a_formula_on_the_global_slenderness_says_so_and_refuses_a_local_one(tmp_path, no_figures):
    loads = {"Ny": "Ny", "Ncr": "Ncr"}
    results = fitted(equation="k * Ny / (1 + slenderness**2)", coefficients={"k": (0.5, 2)}, loads=loads)
    write_outputs(results, tmp_path)
    assert "λ of global buckling" in (tmp_path / "equations/calibrated.excel.txt").read_text("utf-8")
    again = {"tested": "N", "model_file": tmp_path / "equations/calibrated.toml", **QUICK}
    expected = results.calibration.coefficients["k"] * 500 / (1 + LAM**2)
    assert assess(COLUMNS, loads=loads, **again).models[0].predicted == pytest.approx(expected)
    with pytest.raises(InputError, match="of global buckling, and these members have that of local"):
        assess(COLUMNS, loads={"Py": "Ny", "Pcrl": "Ncr"}, **again)


@pytest.mark.parametrize(("lambda0", "is_warned"), [(0.2, False), ((0, 0.3), True)])
def test_a_plateau_needs_specimens_only_if_its_end_is_fitted(lambda0, is_warned):
    results = fitted(COLUMNS[3:], form="ayrton-perry", coefficients={"lambda0": lambda0})
    assert any("rests on 0 specimens" in one for one in results.warnings) == is_warned

"""The search under EN 1990 Annex D."""

import html
import math
import re

import numpy as np
import pandas as pd
import pytest

from betaphi.calibration import assess, calibrate, load_results
from betaphi.errors import InputError
from betaphi.reports import write_outputs

RNG = np.random.default_rng(3)
TESTS = pd.DataFrame({"Pn": np.linspace(50, 150, 40), "kind": ["a", "b"] * 20, "x": RNG.uniform(0, 1, 40)})
TESTS["Pt"] = TESTS.Pn * RNG.lognormal(0, 0.06, 40) * np.tile([1, 0.8], 20)
EUROCODE = {"tested": "Pt", "standard": "en1990", "v_rt": 0.05, "trends": []}


def searched(data=TESTS, equation="k * Pn", k=(0.3, 2), coefficients=None, **options):
    options = {"quick": True, "workers": 1, "folds": 3, "resamples": 0} | EUROCODE | options
    return calibrate(data, equation=equation, coefficients={"k": k} | (coefficients or {}), **options)


def needed(**options):
    return [one.gamma_required for one in assess(TESTS, predicted="Pn", **EUROCODE, **options).assessments]


@pytest.mark.parametrize("step", [None, 0.01])
def test_gamma_for_given_coefficients_is_the_next_step(step):
    size = step or 0.05
    assert searched(k=1, gamma_step=step).calibration.gamma == pytest.approx(
        math.ceil(needed()[0] / size) * size
    )


def test_both_free_give_the_least_gamma_of_the_usual_bounds():
    fit = searched(digits=5).calibration
    assert fit.gamma == 1 and 0.995 < fit.coefficients["k"] * needed()[0] <= 1


@pytest.mark.parametrize(
    "options",
    [{"over_strength": 1.2}, {"simulated": {"mean": 0.95, "cov": 0.05, "n": 20, "source": "a paper"}}],
)
def test_the_search_takes_in_what_the_verdict_does(options):
    k = searched(gamma=1.25, **options).calibration.coefficients["k"]
    assert 0.99 * 1.25 < k * needed(**options)[0] <= 1.25


def test_a_gamma_for_each_group():
    parts = searched(k=1, by="kind", per_group="gamma").calibration.equation.parts
    assert [1 / one.phi for one in parts] == pytest.approx(
        [math.ceil(20 * g) / 20 for g in needed(by="kind")[:2]]
    )


def test_it_gains_nothing_by_under_predicting_the_strongest_specimen():
    """That one decides b. At d = 0.3, γM* by the standard's b alone would fall by a tenth."""
    data = TESTS.assign(Pn=[*TESTS.Pn[:-1], 5000], Pt=[*TESTS.Pt[:-1], 4500], big=[0] * 39 + [1])
    plain, reshaped = (
        searched(data, "k * Pn * (1 - d * big)", coefficients={"d": d}, gamma=1) for d in (0, (0, 0.6))
    )
    assert reshaped.calibration.coefficients["k"] == pytest.approx(
        plain.calibration.coefficients["k"], rel=0.02
    )
    gamed = assess(data, predicted="Pn * (1 - 0.3 * big)", **EUROCODE)
    assert any("strongest specimens decide b" in one for one in gamed.warnings)


def test_a_group_set_aside_and_a_robust_suggestion():
    data = TESTS.assign(Pt=TESTS.Pt / np.tile([1, 0.8], 20) * (1 - 0.5 * TESTS.x))
    options = {"v_rt": None, "basic_variables": {"Pn": 0.05}, "set_aside": "Pn > 135", "gamma": 1.1}
    results = searched(data, suggest=True, variables="x", **options)
    fit = results.proposed
    assert fit.model == "suggested" and fit.robust and fit.cross_validation.passed
    assert results.assessment("suggested", "set aside").annex_d.v_rt == pytest.approx(0.05, rel=1e-4)


def test_no_page_or_file_has_the_other_formats_symbols(tmp_path, no_figures):
    options = {"predicted": "Pn", "predicted_gamma": 1.5, "resamples": 200, "gamma": (1.1, 1.6)}
    results = searched(by="kind", per_group=["k", "gamma"], **options)
    write_outputs(results, tmp_path, "latex")
    files = [tmp_path / "report.html", tmp_path / "tables.tex", *(tmp_path / "equations").iterdir()]
    for text in (str(load_results(tmp_path / "results.json")), *(one.read_text("utf-8") for one in files)):
        words = html.unescape(re.sub(r"(?s)<(script|style).*?</\1>", "", text))
        assert not re.findall(r".{0,40}(?:φ|β|PHI|\\phi|\\varphi|\\beta).{0,20}", words)
    assert "GAMMA = 1.1" in (tmp_path / "equations/calibrated.py").read_text("utf-8")


def test_under_a_standard_with_phi_gamma_stays_the_existing_rules():
    results = searched(standard="nbr14762", v_rt=None, predicted="Pn", gamma=1.25)
    assert results.model("Pn").phi == 0.8 and results.calibration.bounds["phi"] == (0.5, 0.95)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"gamma": 1.1, "phi": 0.9}, "not both"),
        ({"gamma": (1.5, 1.1)}, "^gamma: the bounds cross"),
        ({"data": TESTS.assign(kind=["a"] * 37 + ["c"] * 3), "by": "kind"}, "needs 4 tests.*'c' has 3"),
        ({"price_targets": [3]}, "price_targets.*not available under EN 1990"),
    ],
)
def test_bad_input(options, message):
    with pytest.raises(InputError, match=message):
        searched(**options)

"""EN 1990 Annex D against its tables, a published evaluation, and simulated tests."""

import json
import math

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from typer.testing import CliRunner

from betaphi.calibration import assess, factor
from betaphi.cli.app import app
from betaphi.errors import InputError

EUROCODE = {"standard": "en1990", "v_rt": 0}


# The Continuous Strength Method for ferritic stainless steel: a thesis, its Tables 5.7 and 5.8.
@pytest.mark.parametrize(
    ("n", "k_dn", "b", "v_delta", "gamma"),
    [
        (13, 4.078, 1.079, 0.036, 1.00),
        (8, 5.076, 1.137, 0.043, 0.99),
        (68, 3.240, 1.127, 0.061, 0.99),
        (112, 3.179, 1.093, 0.058, 1.02),
    ],
)
def test_the_published_evaluation(n, k_dn, b, v_delta, gamma):
    flags = f"--n {n} --mean {b} --cov {v_delta} --basic-cov 0.05 --basic-cov 0.05 --over-strength 1.2"
    found = json.loads(CliRunner().invoke(app, f"factor --standard en1990 {flags} --student-t --json").stdout)
    assert found["annex_d"]["k_dn"] == pytest.approx(k_dn, abs=0.003)
    assert round(found["gamma_required"], 2) == gamma


def test_the_last_row_by_the_formula_for_many_tests():
    found = factor(n=112, mean=1.093, cov=0.058, standard="en1990", v_rt=0.05 * 2**0.5, over_strength=1.2)
    assert round(found.gamma_required, 2) == 1.01


@pytest.mark.parametrize(
    ("n", "k_n", "k_dn"), [(3, 1.89, 3.56), (5, 1.80, 3.37), (30, 1.67, 3.13), (100, 1.64, 3.04)]
)
def test_a_known_cov_takes_the_other_rows(n, k_n, k_dn):
    found, s = factor(n=n, mean=1, cov=0.02, known_v_delta=0.1, **EUROCODE).annex_d, math.log(1.01) ** 0.5
    assert found.characteristic == pytest.approx(math.exp(-k_n * s - s**2 / 2))
    assert found.design == pytest.approx(math.exp(-k_dn * s - s**2 / 2))


def test_a_known_cov_does_not_hide_a_greater_scatter():
    found = factor(n=7, mean=1, cov=0.2, known_v_delta=0.1, **EUROCODE)
    assert found.annex_d.v_delta == 0.2 and 3.27 < found.annex_d.k_dn < 3.33
    assert "scatter more than the known" in " ".join(found.warnings)


def test_students_t_has_no_step_at_a_hundred_tests():
    options = {"mean": 1, "cov": 0.1, "standard": "en1990", "v_rt": 0.05, "student_t": True}
    below, at = (factor(n=n, **options) for n in (99, 100))
    assert at.annex_d.k_dn == pytest.approx(stats.t.ppf(0.999, 99) * 1.01**0.5)
    assert 1 < below.gamma_required / at.gamma_required < 1.0002


def test_a_subset_takes_the_factors_of_its_series():
    data = pd.DataFrame({"P": np.linspace(0.9, 1.2, 30), "set": ["a"] * 3 + ["b"] * 27})
    results = assess(data, ratio="P", by="set", series_size="all", resamples=0, **EUROCODE)
    assert [one.annex_d.k_dn for one in results.assessments] == [3.44] * 3
    assert "so few tests" not in " ".join(results.warnings)
    assert factor(n=5, mean=1, cov=0.1, series_size=20, **EUROCODE).annex_d.k_dn == 3.64
    with pytest.raises(InputError, match=r"^series_size: a series of 20 tests cannot have a subset of 25"):
        factor(n=25, mean=1, cov=0.1, series_size=20, **EUROCODE)


@pytest.mark.parametrize(("sizes", "between"), [([1] * 20, 0), ([30, 6, 6, 6, 6, 6], 0.05)])
def test_the_interval_covers_the_true_factor(sizes, between):
    """A few specimens decide b, since the strengths span two orders of magnitude."""
    rng, clusters, trials = np.random.default_rng(1), np.repeat(np.arange(len(sizes)), sizes), 120
    n, s, rt = len(clusters), math.hypot(between, 0.08), np.geomspace(1, 100, len(clusters))
    k_dn = 3.64 if n == 20 else stats.t.ppf(0.999, n - 1) * math.sqrt(1 + 1 / n)
    logs = rng.normal(0, between, (trials, len(sizes)))[:, clusters] + rng.normal(0, 0.08, (trials, n))
    data = pd.DataFrame({"re": (rt * np.exp(logs)).ravel(), "rt": np.tile(rt, trials)})
    data = data.assign(trial=np.repeat(np.arange(trials), n), lab=np.tile(clusters, trials))
    options = {"by": "trial", "cluster": "lab", "trends": [], "resamples": 500, "gamma": 1.35}
    found = assess(data, tested="re", predicted="rt", **options, **EUROCODE).assessments[:-1]
    low, high = np.array([one.intervals.gamma_required for one in found]).T
    assert 0.9 <= np.mean((low < math.exp(k_dn * s)) & (math.exp(k_dn * s) < high)) < 1
    assert [one.marginal for one in found] == ((low <= 1.35) & (high > 1.35)).tolist()

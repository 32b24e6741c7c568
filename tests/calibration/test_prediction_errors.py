"""RMSE, MAE, MAPE and R², against scikit-learn."""

import json

import numpy as np
import pandas as pd
import pytest
from sklearn import metrics

from betaphi.calibration import assess, calibrate, load_results
from betaphi.reports.sections import ranking

RANDOM = np.random.default_rng(3)
X = RANDOM.uniform(10, 90, 24)
TESTS = pd.DataFrame(
    {
        "series": ["a", "b"] * 12,
        "Pt (kN)": X * RANDOM.lognormal(0.1, 0.1, 24),
        "A (N)": 1000 * X,
        "B (kN)": 0.4 * X + 8,
    }
)
TESTED = TESTS["Pt (kN)"].to_numpy()


def by_scikit_learn(tested, predicted):
    measures = (
        metrics.root_mean_squared_error,
        metrics.mean_absolute_error,
        metrics.mean_absolute_percentage_error,
        metrics.r2_score,
    )
    return [measure(tested, predicted) for measure in measures]


def errors(found):
    return [found.rmse, found.mae, found.mape, found.r_squared]


def first_table(results):
    table = ranking.section(results).body[-1]
    return [
        dict(zip((one.heading for one in table.columns), row, strict=True)) for row in table.bands[0].rows
    ]


def test_each_group_has_them_in_the_tested_unit():
    results = assess(TESTS, tested="Pt", predicted=["A", "B"], by="series", resamples=0)
    for model, predicted in (("A", X), ("B", 0.4 * X + 8)):
        for group, rows in (("all", slice(None)), ("b", slice(1, None, 2))):
            expected = by_scikit_learn(TESTED[rows], predicted[rows])
            assert errors(results.assessment(model, group)) == pytest.approx(expected)
    assert results.assessment("B").r_squared < 0
    row, (rmse, _, mape, r_squared) = first_table(results)[0], by_scikit_learn(TESTED, X)
    assert [row["RMSE (kN)"], row["MAPE (%)"], row["R²"]] == [
        f"{rmse:#.4g}",
        f"{100 * mape:.1f}",
        f"{r_squared:.3f}",
    ]


def test_ratios_have_none_and_equal_tests_no_r_squared():
    assert errors(assess(TESTS, ratio="Pt / B", resamples=0).assessments[0]) == [None] * 4
    same = pd.DataFrame({"Pt": [3.0] * 4, "Pn": [2.0, 4.0, 2.0, 4.0]})
    found = assess(same, tested="Pt", predicted="Pn", resamples=0).assessments[0]
    assert errors(found) == [pytest.approx(1), pytest.approx(1), pytest.approx(1 / 3), None]


def test_a_calibrated_model_has_both_and_older_results_have_neither(tmp_path):
    search = {
        "equation": "k * A / 1000",
        "equation_unit": "kN",
        "coefficients": {"k": (0.5, 2)},
        "objective": "scatter",
        "folds": 3,
    }
    results = calibrate(TESTS, tested="Pt", predicted="B", quick=True, resamples=0, **search)
    found, unseen = results.assessment("calibrated"), results.calibration.cross_validation
    assert errors(found) == pytest.approx(by_scikit_learn(TESTED, results.calibration.coefficients["k"] * X))
    expected = by_scikit_learn(TESTED, TESTED / unseen.professional_factor)
    assert errors(found.cross_validated) == pytest.approx(expected)
    assert first_table(results)[0]["RMSE (kN)"] == f"{expected[0]:#.4g}*"
    alone = first_table(results.model_copy(update={"ranking": []}))
    assert [row["Model"] for row in alone] == ["B", "calibrated, as fitted", "calibrated, cross-validated"]

    older = json.loads(results.to_json())
    for one in older["assessments"]:
        for key in ("rmse", "mae", "mape", "r_squared", "cross_validated"):
            del one[key]
    (tmp_path / "results.json").write_text(json.dumps(older))
    assert "R²" not in first_table(load_results(tmp_path / "results.json"))[0]

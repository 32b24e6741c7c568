"""Rankings, paired differences and trends, against scipy and plain loops."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from betaphi.calibration import assess
from betaphi.reliability.paired import paired_differences


@pytest.fixture(scope="module")
def frame():
    """The true strength is t^1.3; `span` has no effect."""
    random = np.random.default_rng(7)
    t, span = random.uniform(1, 3, 60), random.uniform(500, 900, 60)
    tested = t**1.3 * random.lognormal(0, 0.05, 60)
    return pd.DataFrame({"No": range(60), "t": t, "span": span, "M": tested, "check": tested / t})


@pytest.fixture(scope="module")
def results(frame):
    return assess(frame, tested="M", predicted=["linear = t", "true = 0.9 * t^1.3", "double = 2 * t"])


def test_models_are_ranked_by_scatter_and_a_multiple_ties(results):
    assert [(rank.model, rank.rank) for rank in results.ranking] == [
        ("true", 1),
        ("linear", 2),
        ("double", 2),
    ]
    assert [found.cov.clear for found in results.differences] == [True, True, False]


def test_differences_agree_with_the_paired_t_test_and_a_jackknife_by_loop(results, frame):
    first, second = (frame.M / (0.9 * frame.t**1.3)).to_numpy(), (frame.M / frame.t).to_numpy()
    found = results.differences[0]
    assert (found.mean.low, found.mean.high) == pytest.approx(
        stats.ttest_rel(first, second).confidence_interval()
    )

    def difference(rows):
        return stats.variation(first[rows], ddof=1) - stats.variation(second[rows], ddof=1)

    rows = np.arange(60)
    error = np.sqrt(59 * np.var([difference(rows != row) for row in rows]))
    assert (found.cov.low, found.cov.high) == pytest.approx(
        stats.t.interval(0.95, 59, difference(rows), error)
    )


def test_the_interval_of_the_cov_covers_the_truth():
    random = np.random.default_rng(1)
    truth = np.sqrt(np.expm1(0.1**2)) - np.sqrt(np.expm1(0.1**2 + 0.08**2))
    shared, extra = random.lognormal(0, 0.1, (1000, 40)), random.lognormal(0, 0.08, (1000, 40))
    intervals = [
        paired_differences(first, first * more)[1] for first, more in zip(shared, extra, strict=True)
    ]
    assert 0.92 < np.mean([found.low < truth < found.high for found in intervals]) < 0.98


def test_trends_find_the_biased_input_and_agree_with_scipy(results, frame):
    biased = {(trend.model, trend.input) for trend in results.trends if trend.biased}
    assert biased == {(model, name) for model in ("linear", "double") for name in ("t", "predicted")} - {
        ("linear", "t")
    }
    trend = next(trend for trend in results.trends if (trend.model, trend.input) == ("double", "t"))
    x, y = frame.t.to_numpy(), (frame.M / (2 * frame.t)).to_numpy()
    line = stats.linregress(x, y)
    assert (trend.slope, trend.r_squared, trend.p_at_low) == pytest.approx(
        (line.slope, line.rvalue**2, line.intercept + line.slope * x.min())
    )
    # MacKinnon and White's HC3, written out for one input.
    centred = x - x.mean()
    residuals = (y - line.intercept - line.slope * x) / (1 - 1 / 60 - centred**2 / (centred @ centred))
    error = np.linalg.norm(centred * residuals) / (centred @ centred)
    assert (trend.slope_low, trend.slope_high) == pytest.approx(stats.t.interval(0.95, 58, line.slope, error))


def test_serial_numbers_and_results_are_no_inputs(results):
    assert {trend.input for trend in results.trends} == {"t", "span", "predicted"}


def test_an_input_may_have_test_in_its_name(frame):
    results = assess(frame.rename(columns={"t": "T_test", "M": "P_test"}), tested="P_test", predicted="2")
    assert (results.trends[0].input, results.trends[0].biased) == ("T_test", True)


def test_the_correlation_is_pearson_s(results, frame):
    assert results.assessment("linear").correlation == pytest.approx(
        stats.pearsonr(frame.M, frame.t).statistic
    )

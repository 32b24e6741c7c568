"""Left-out predictions, the robust margin and the price of safety, on equations fitted by hand."""

import re

import numpy as np
import pandas as pd
import pypdf
import pytest

from betaphi.calibration import calibrate, run_study
from betaphi.datasets import copy_demo
from betaphi.reports import write_outputs

LAB = np.repeat(np.arange(5), 8)
TESTED = np.array([1.0, 1.2, 0.8, 1.05, 1.3])[LAB] * np.random.default_rng(1).normal(1, 0.03, 40)
TESTS = pd.DataFrame({"P": TESTED, "one": 1, "x": np.tile(np.linspace(1, 2, 8), 5), "lab": LAB})


def scaled(data=TESTS, **options):
    """With φ fixed, the most efficient k is the φ required for k = 1, over that φ."""
    usual = {"tested": "P", "equation": "k * one", "coefficients": {"k": (0.1, 3)}, "phi": 0.9, "digits": 5}
    return calibrate(data, **usual | {"cluster": "lab", "resamples": 0, "price_targets": []} | options)


@pytest.fixture(scope="module")
def by_hand(phi_by_hand):
    def left_out(rows):
        ks = {lab: phi_by_hand(TESTED[rows & (lab != LAB)]) / 0.9 for lab in set(LAB[rows])}
        return TESTED[rows] / [ks[lab] for lab in LAB[rows]]

    return left_out


def test_each_cluster_is_predicted_by_a_refit_without_it(by_hand, phi_by_hand):
    found, expected = scaled().calibration.cross_validation, by_hand(LAB >= 0)
    assert found.professional_factor == pytest.approx(expected, rel=5e-4)
    assert (found.mean, found.cov, found.min) == pytest.approx(
        (expected.mean(), expected.std(ddof=1) / expected.mean(), expected.min()), rel=1e-3
    )
    assert [fold.clusters for fold in found.folds] == [["0"], ["1"], ["2"], ["3"], ["4"]]
    assert phi_by_hand(expected) < 0.9 and not found.passed


def test_a_refit_never_sees_its_fold():
    options = {
        "equation": "k * x**m",
        "coefficients": {"k": (0.1, 3), "m": (-1, 1)},
        "quick": True,
        "kruppa": True,
    }
    first, second = (
        scaled(
            TESTS.assign(P=TESTED * np.where(LAB == 2, by, 1)), **options
        ).calibration.cross_validation.folds
        for by in (1, 0.5)
    )
    assert [one.coefficients == other.coefficients for one, other in zip(first, second, strict=True)] == [
        False,
        False,
        True,
        False,
        False,
    ]


def test_the_reduction_and_its_outer_loop(by_hand, phi_by_hand):
    def reduction(rows):
        return min(1, phi_by_hand(by_hand(rows)) / 0.9)

    found = scaled(robust=True).calibration
    assert found.robust.reduction == pytest.approx(reduction(LAB >= 0) - 0.0005, abs=0.001)
    assert found.cross_validation.passed
    assert found.robust.cost == pytest.approx(found.efficiency / found.robust.reduction - found.efficiency)
    reductions = np.array([reduction(lab != LAB) for lab in range(5)])
    outer = found.robust.outer_loop
    assert [fold.reduction for fold in outer.folds] == pytest.approx(reductions - 0.0005, abs=0.001)
    assert outer.professional_factor == pytest.approx(by_hand(LAB >= 0) / reductions[LAB], rel=0.002)


def test_folds_keep_clusters_whole_and_groups_even():
    by_cluster = np.array(scaled(folds=3, quick=True).calibration.cross_validation.fold_of).reshape(5, 8)
    assert not np.ptp(by_cluster, axis=1).any() and sorted(np.bincount(by_cluster[:, 0])) == [1, 2, 2]
    by_row = scaled(cluster=(), folds=4, by="lab", per_group="k", quick=True).calibration.cross_validation
    assert by_row.by == "specimen"
    assert np.sort(np.reshape(by_row.fold_of, (5, 8))).tolist() == [[0, 0, 1, 1, 2, 2, 3, 3]] * 5


@pytest.mark.parametrize(
    ("options", "problem", "n"),
    [
        ({"coefficients": {"k": (0.94, 3)}}, "no equation met the criteria", 40),
        ({"by": "lab == 4", "per_group": "k"}, "0 specimens in the group 'yes'", 32),
        (
            {
                "equation": "1 + k * one * (x - 1) * (1 - 30 * (lab == 4))",
                "coefficients": {"k": (-0.5, 0.5)},
                "phi": 0.5,
            },
            "no positive strength for",
            33,
        ),
    ],
)
def test_a_fold_without_a_solution_is_reported(options, problem, n):
    results = scaled(quick=True, **options)
    found = results.calibration.cross_validation
    assert results.solved and not found.passed and (found.n, len(found.folds)) == (n, 5)
    assert problem in found.folds[4].problem
    assert any("folds found no sound equation" in one and problem in one for one in results.warnings)


@pytest.mark.parametrize(("power", "chosen"), [(0, "calibrated"), (0.8, "richer")])
def test_a_further_term_must_earn_its_place(power, chosen):
    noise = np.random.default_rng(1).normal(1, 0.05, 40)
    results = scaled(
        TESTS.assign(P=noise * TESTS.x**power),
        equation=["k * one", "richer = k * x**m"],
        coefficients={"k": (0.1, 3), "m": (-1, 1)},
        objective="scatter",
        phi=0.7,
        quick=True,
    )
    assert results.recommendation.model == results.proposed.model == chosen
    assert [one.earns_its_place for one in results.recommendation.contests] == [None, bool(power)]


def test_a_candidate_without_a_solution_is_named_and_not_assessed(tmp_path):
    results = scaled(equation=["k * one", "high = 5 + k"], quick=True)
    assert (
        results.solved and not results.passed and [model.name for model in results.models] == ["calibrated"]
    )
    assert any(one.startswith("For high, nothing") for one in results.warnings)
    write_outputs(results, tmp_path)
    assert {path.name.split(".")[0] for path in (tmp_path / "equations").iterdir()} == {"calibrated"}


def test_the_price_of_safety(phi_by_hand):
    results = scaled(price_targets=[2, 3.5, 2.5, 20], predicted="one", predicted_phi=0.8)
    [curve], existing = results.price_of_safety.curves, results.price_of_safety.marks[0]
    expected = [phi_by_hand(TESTED, target) * np.mean(1 / TESTED) for target in (2, 2.5, 3.5)]
    assert [point.efficiency for point in curve.points[:3]] == pytest.approx(expected, rel=5e-4)
    assert curve.points[3].efficiency is None
    assert (phi_by_hand(TESTED, existing.beta), existing.efficiency) == pytest.approx(
        (0.8, 0.8 * np.mean(1 / TESTED))
    )


def test_the_full_demo(tmp_path):
    results = run_study(copy_demo(tmp_path).study, workers=1)
    plain, holes, robust = results.calibrations
    # Independent trials: 0.8602 and 0.883. Left out: mean near 1.14, COV 0.13 to 0.14, least 0.83.
    assert plain.efficiency > 0.860 and holes.efficiency > 0.882 and robust.efficiency > 0.84
    left_out = plain.cross_validation
    assert (left_out.mean, left_out.cov, left_out.min) == pytest.approx((1.14, 0.135, 0.83), abs=0.015)
    assert not left_out.passed and results.recommendation.model == "calibrated-robust"
    assert any(one.cluster == "60x40x4" and "y0" in one.coefficients for one in plain.doubts)

    solid = np.array(results.specimens.named["h"]) == 0
    for ratios in map(
        np.array, (robust.cross_validation.professional_factor, results.models[-1].professional_factor)
    ):
        for own in (ratios[solid], ratios[~solid]):
            assert own.min() > 0.85 and np.mean(own < 1) < 0.2
    page = write_outputs(results, tmp_path, "pdf").read_text(encoding="utf-8")
    assert robust.robust.outer_loop.n == 200 and "In nested cross-validation" in page
    assert (tmp_path / "figures/price-of-safety.png").exists() and page.count("data:image/svg") == 13

    pdf = pypdf.PdfReader(tmp_path / "report.pdf")
    [appendix] = [one for one in pdf.outline if not isinstance(one, list) and "Appendix" in one.title]
    assert pdf.get_destination_page_number(appendix) <= 10
    first = "".join(pdf.pages[0].extract_text().split())
    parts = [
        "Recommended:calibrated-robust",
        "φ=0.95",
        "≤",
        "from0.145to7.97",
        "Figure1",
        "Table1",
        "Warning",
    ]
    assert re.search(".*".join(parts), first)


def test_a_better_equation_that_just_fails_is_pointed_to():
    """The constant is low enough to pass anywhere; the better equation is fitted to the limit."""
    data = TESTS.assign(P=TESTED * TESTS.x)
    results = scaled(
        data, equation=["k * x", "flat = c * one"], coefficients={"k": (0.1, 3), "c": 0.9}, quick=True
    )
    assert results.recommendation.model == "flat"
    assert "calibrated predicts better" in results.recommendation.reasons[-1]


def test_a_margin_lowers_a_robust_equation_by_that_share():
    rng = np.random.default_rng(0)
    data = pd.DataFrame({"Pn": rng.uniform(10, 30, 80)}).assign(
        Pt=lambda d: d.Pn * rng.lognormal(0, 0.05, 80)
    )
    search = {"equation": "k * Pn", "coefficients": {"k": 1.1}, "phi": 0.7, "robust": True, "kruppa": True}
    results = calibrate(data, tested="Pt", margin=0.04, quick=True, resamples=0, **search)
    # Under 20% of 80 is 15 at most, so the sixteenth ratio must reach 1.
    expected = np.sort(data.Pt / data.Pn)[15] / 1.1 / 1.04
    assert expected - 0.001 < results.calibration.robust.reduction <= expected

"""What a user sees of the search for a missing term."""

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

from betaphi.calibration import load_results
from betaphi.cli.app import app
from betaphi.reports.figures.calibration_figures import suggestion

FLAGS = "--tested Pt --equation k*x --coefficient k=0.5:1.5 --quick --folds 3 --resamples 0 --workers 1"
VARIABLES = ["--variable", "u", "--variable", "v"]


def calibrated(folder, power, *flags):
    rng = np.random.default_rng(3)
    table = pd.DataFrame({name: rng.uniform(1, 3, 60) for name in "xuv"} | {"n": range(60)})
    table["Pt"] = table.x * (table.u / 2) ** power * rng.lognormal(0, 0.03, 60)
    table.to_csv(folder / "tests.csv", index=False)
    arguments = [str(folder / "tests.csv"), *FLAGS.split(), *flags, "-o", str(folder / "out")]
    return CliRunner().invoke(app, ["calibrate", *arguments])


def test_a_planted_term_is_in_the_summary_the_report_and_the_figure(tmp_path):
    ran = calibrated(tmp_path, 0.5, "--suggest", *VARIABLES, "--margin", "0.01", "--set-aside", "n >= 50")
    results, said = load_results(tmp_path / "out" / "results.json"), " ".join(ran.stdout.split())
    found = results.suggestion
    (step,) = [one for one in found.path if one.coefficients == found.chosen]
    assert step.variables == ["u"] and "Recommended: suggested" in said and len(ran.stdout.splitlines()) <= 30
    assert f"COV from {found.own.cov:.3f} to {step.cov:.3f}. A flexible learner: {found.floor:.3f}." in said
    page = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert "u (3)" in page and "with a margin of 1%" in page
    lines = {one.get_label(): one for one in suggestion(found).axes[0].lines}
    assert lines["chosen"].get_xydata().tolist() == [[2, step.cov]]
    assert lines["flexible learner"].get_ydata()[0] == pytest.approx(0.03, rel=0.3)


def test_with_nothing_to_find_it_says_so(tmp_path, no_figures):
    ran = calibrated(tmp_path, 0, "--suggest", *VARIABLES)
    assert "No term significantly improves" in ran.stdout and "suggested" not in ran.stdout


def test_variables_need_the_search(tmp_path):
    ran = calibrated(tmp_path, 0, *VARIABLES)
    assert ran.exit_code == 2 and "--suggest" in ran.stderr

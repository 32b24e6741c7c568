"""A safety format is one class and one entry: a made-up third one goes through every stage and view."""

import html
import re
import statistics
from pathlib import Path

import ironcalc
import pandas as pd
import pytest

import betaphi.calibration
from betaphi.calibration import assess, calibrate, factor, load_results
from betaphi.calibration.safety import FORMATS
from betaphi.calibration.safety.annex_d import AnnexDFormat
from betaphi.calibration.safety.interface import (
    Cell,
    Rows,
    SafetyFormat,
    Step,
    Working,
    factors_without_index,
)
from betaphi.errors import InputError
from betaphi.reports import write_outputs

RATIOS = [0.9, 1.0, 1.1, 1.2, 0.95, 1.05, 1.15, 1.25, 1.02, 1.08, 0.98, 1.12]
TESTS = pd.DataFrame({"Pn": range(10, 130, 10)}).assign(Pt=lambda table: table.Pn * RATIOS)
NEEDED = 1 / (statistics.mean(RATIOS) - 3 * statistics.stdev(RATIOS))


class ThreeSigma(SafetyFormat):
    TITLES = {"three-sigma": "Club Rule 7"}  # noqa: RUF012
    TAKES = frozenset({"calibration"})
    SYMBOL = "FS"
    DIVIDES = True

    def judge(self, sample):
        return factors_without_index(sample, sample.mean * (1 - 3 * sample.cov))

    def assumptions(self):
        return ["Three standard deviations are enough."]

    def method(self):
        return Working("The club divides by a factor of safety.", [["FS", "1 / (Pm * (1 - 3 * VP))"]])

    def table(self, results):
        rows = [
            {"Least FS": self.required(one.phi_required), "Enough": Cell.verdict(self.margin(one) >= 0)}
            for one in results.assessments
        ]
        return Rows("The club's check.", rows)

    def workbook_steps(self, results, found):
        return [Step("Least FS", 1 / found.phi_required, "0.000", "1/([Mean]-3*STDEV{[P]})")]


@pytest.fixture(autouse=True)
def registered():
    FORMATS.append(ThreeSigma)
    yield
    FORMATS.remove(ThreeSigma)


def report_of(results, folder):
    write_outputs(results, folder, "xlsx")
    page = re.sub(r"(?s)<(script|style).*?</\1>|</?(sub|i)>", "", (folder / "report.html").read_text("utf-8"))
    return html.unescape(re.sub(r"<.*?>", " ", page))


@pytest.mark.parametrize(("gamma", "passed"), [(1.32, False), (1.33, True)])
def test_it_gives_the_verdict_and_the_summary(gamma, passed):
    results = assess(TESTS, tested="Pt", predicted="Pn", standard="three-sigma", gamma=gamma)
    found, summary = results.assessment("Pn"), str(results)
    assert 1 / found.phi_required == pytest.approx(NEEDED) and found.passed == passed
    assert "Club Rule 7" in summary and f"{gamma:.2f}" in summary and f"{NEEDED + 5e-4:.3f}" in summary
    assert not re.search("φ|β|γ", summary)


def test_it_fills_the_report_and_the_workbook_from_a_saved_file(tmp_path, no_figures):
    results = assess(TESTS, tested="Pt", predicted="Pn", standard="three-sigma")
    (tmp_path / "saved.json").write_text(results.to_json())
    saved = load_results(tmp_path / "saved.json")
    text = report_of(saved, tmp_path / "report")
    for own in ("The club divides", "The club's check.", "Three standard deviations", "No FS was given"):
        assert own in text
    assert not re.search("φ|β|γ", text)
    # With another first test, only the formula can give the factor.
    book, changed = (
        ironcalc.load_from_xlsx(str(tmp_path / "report/results.xlsx"), "en", "UTC"),
        [0.8, *RATIOS[1:]],
    )
    book.update_cell_with_number(
        1, 2, next(n for n in range(1, 9) if book.get_cell_value(1, 1, n) == "Pt"), 8
    )
    book.evaluate()
    row = {book.get_cell_value(0, 8, column): book.get_cell_value(0, 9, column) for column in range(1, 20)}
    assert row["Least FS"] == pytest.approx(1 / (statistics.mean(changed) - 3 * statistics.stdev(changed)))


def test_it_takes_statistics_and_refuses_what_it_does_not_name():
    found = factor(n=12, mean=1.0, cov=0.1, standard="three-sigma", gamma=1.5)
    assert found.passed and "needs a FS of at least 1.429" in str(found)
    with pytest.raises(InputError, match=r"'m_cov' is not available under Club Rule 7.*asce8-22"):
        factor(n=12, mean=1.0, cov=0.1, standard="three-sigma", constants={"m_cov": 0.1})


def calibrated_k(standard, gamma, **options):
    search = {
        "equation": "k * Pn",
        "coefficients": {"k": (0.5, 2)},
        "phi": 1 / gamma,
        "folds": 3,
        "resamples": 0,
    }
    results = calibrate(TESTS, tested="Pt", standard=standard, quick=True, workers=1, **search, **options)
    assert results.assessment("calibrated").passed
    return results, results.calibration.coefficients["k"]


def test_the_search_finds_the_greatest_strength_that_it_allows(tmp_path, no_figures):
    results, k = calibrated_k("three-sigma", 1.25)
    assert 0.995 * 1.25 / NEEDED < k <= 1.25 / NEEDED
    for text in (str(results), report_of(results, tmp_path)):
        assert "FS = 1.25" in text and "β0" not in text


def test_annex_d_needs_only_its_own_consent_to_be_calibrated(monkeypatch):
    # γM* is in proportion to the prediction.
    most = 1.25 / assess(TESTS, tested="Pt", predicted="Pn", standard="en1990").assessments[0].gamma_required
    assert 0.995 * most < calibrated_k("en1990", 1.25)[1] <= most
    monkeypatch.setattr(AnnexDFormat, "TAKES", AnnexDFormat.TAKES - {"calibration"})
    with pytest.raises(InputError, match="'calibration' is not available under EN 1990"):
        calibrated_k("en1990", 1.25)


def test_no_other_file_asks_which_format_it_is():
    root = Path(betaphi.calibration.__file__).parents[1]
    asks = re.compile(
        r"""["']en1990["']|\bEN1990\b|\.annex_d\b|beta0 is\b|constants is\b|(Beta0|AnnexD)Format"""
    )
    files = [file for folder in ("calibration", "reports", "cli") for file in (root / folder).rglob("*.py")]
    found = {
        file.relative_to(root).parent.as_posix() for file in files if asks.search(file.read_text("utf-8"))
    }
    assert found == {"calibration/safety"}

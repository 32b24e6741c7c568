"""What the report says, whatever its format."""

import math
import pkgutil
import re

import pytest

import betaphi.reports.sections
from betaphi.calibration import assess, run_study
from betaphi.datasets import copy_demo
from betaphi.reports.document.blocks import Equations, Heading, Sentences, Table, Verbatim
from betaphi.reports.document.text import plain
from betaphi.reports.equations.equation_words import plain_relation
from betaphi.reports.study_report import CHAPTERS, study_report

LAST = ["Assumptions and limits", "References", "Appendix"]


def sections(results):
    return [
        plain(one.text) for one in study_report(results).blocks if isinstance(one, Heading) and not one.minor
    ]


def table(results, caption):
    found = next(
        one
        for one in study_report(results).printed
        if isinstance(one, Table) and caption in plain(one.caption)
    )
    return [[plain(cell) for cell in row] for row in found.rows]


def test_the_order_is_that_of_a_journal_paper(demo_results):
    first = ["Summary", "Database", "Design rules and method", "Results", "Proposed equation"]
    assert sections(demo_results) == first + LAST


def test_every_file_of_a_section_is_in_the_report():
    files = {one.name for one in pkgutil.iter_modules(betaphi.reports.sections.__path__)} - {"parts"}
    assert files == {one.__name__.rpartition(".")[2] for own in CHAPTERS.values() for one in own}


def test_the_appendix_is_folded_away_and_the_body_is_not(demo_results):
    headings = [one for one in study_report(demo_results).blocks if isinstance(one, Heading)]
    start = [one.opens_appendix for one in headings].index(True) + 1
    assert not any(one.folded for one in headings[:start]) and all(one.folded for one in headings[start:])


def test_a_published_curve_is_printed_as_its_source_gives_it(demo_results):
    """Priestley and Prabowo (2024), Eqs. 21 and 22. The exponents are raised."""
    assert table(demo_results, "curves that are judged")[-2:] == [
        ["priestley-2024", "1.4 − 1·λ", "for λ ≤ 0.667"],
        ["", "(0.8 − 0.2·λ−0.8)·λ−0.8", "for λ > 0.667"],
    ]


def test_prose_names_a_column_by_what_the_study_says_it_is(demo_results):
    blocks = study_report(demo_results).blocks
    prose = " ".join(plain(line) for one in blocks if isinstance(one, Sentences) for line in one.lines)
    assert "temperature from 24 to 900 °C" in prose and "T_C" not in prose
    assert ["temperature (°C)", "T_C", "5", "24", "500", "900"] in table(demo_results, "range of each")


@pytest.mark.parametrize(
    ("demo", "first"),
    [
        ("channel-holes", ["Summary", "Design rules and method", "Results"]),
        ("castellated", ["Summary", "Database", "Results"]),
    ],
)
def test_a_section_with_nothing_to_say_is_left_out(tmp_path, demo, first):
    assert sections(run_study(copy_demo(tmp_path, demo).study)) == first + LAST


def test_a_reader_who_follows_the_worked_steps_gets_their_results(demo_results):
    blocks = study_report(demo_results).blocks
    start = [plain(getattr(one, "text", "")) for one in blocks].index("The reliability check, step by step")
    worked = next(one for one in blocks[start:] if isinstance(one, Equations))
    text = " ".join(plain_relation(one, worked.symbols)[0] for one in worked.relations)
    chains = re.split(
        r"(?:^| )(?:CP|β0|φreq) = ", text.translate({ord("·"): "*", ord("−"): "-", ord("^"): "**"})
    )[1:]
    assert len(chains) == 3
    for chain, tolerance in zip(chains, (1e-4, 0.006, 0.0012), strict=True):
        names = {"ln": math.log, "sqrt": math.sqrt, "exp": math.exp, "n": 40 if "40" in chains[0] else 160}
        *steps, result = (eval(step.strip(), names) for step in chain.split("="))
        assert steps == pytest.approx([result] * len(steps), abs=tolerance)


def test_ranges_and_the_lowest_specimens(small_study):
    results = run_study(
        small_study(database="id,M,My,Mcrl\na,13,10,40\nb,19.9996,20,80\nc,36,30,120\nd,x,40,160\n")
    )
    assert table(results, "range of each")[1] == ["My", "", "3", "10", "20", "30"]
    assert table(results, "lowest P")[0] == ["line 3", "b", "20", "20", "0.99998"]
    assert table(results, "left out")[0][0] == "5"


def test_each_constant_says_how_far_it_was_checked(assess_text):
    results = assess_text("M,Mn\n11,10\n12,10\n13,10\n", standard="as-nzs4600", constants={"m_cov": 0.08})
    assert {row[0]: row[3] for row in table(results, "constants")} == dict.fromkeys(
        ["Cφ", "VQ", "Mm", "Fm", "VF", "Target β"], "not verified"
    ) | {"VM": "given by the study"}


def test_the_printed_study_gives_the_results_again(web_tests, tmp_path):
    """The candidate inherits a φ that is not the default, and a model comes from a file."""
    web_tests.to_csv(tmp_path / "web.csv", index=False)
    (tmp_path / "old.toml").write_text(
        'formula = "k * true"\n[[parts]]\nphi = 0.8\ncoefficients = { k = 0.9 }'
    )
    search = {
        "equation": "k * true",
        "coefficients": {"k": [0.5, 2]},
        "phi": 0.7,
        "cross_validate": False,
        "seed": 3,
    }
    search["candidates"] = [{"name": "fit", "objective": "scatter"}]
    options = {
        "predicted": "true",
        "model_file": tmp_path / "old.toml",
        "seed": 7,
        "resamples": 200,
        "quick": True,
    }
    results = assess(tmp_path / "web.csv", tested="P_test", tables={"calibration": search}, **options)
    [study] = [one for one in study_report(results).printed if isinstance(one, Verbatim)]
    assert not any(tmp_path.name in line for line in study.lines)
    (tmp_path / "old.toml").unlink()
    (tmp_path / "study.toml").write_text("\n".join(study.lines), encoding="utf-8")
    again = run_study(tmp_path / "study.toml", quick=True)
    assert (again.assessments, again.calibrations) == (results.assessments, results.calibrations)
    assert dict(table(results, "What made"))["Seed"] == "3 for the search; 7 for the 200 resamples"


def test_a_sentence_names_a_published_curve_and_a_table_keeps_its_id(demo_results):
    def sentences(results):
        blocks = study_report(results).blocks
        return " ".join(plain(line) for one in blocks if isinstance(one, Sentences) for line in one.lines)

    assert "ASCE 8-22 and Chen et al. (2022) fail " in sentences(demo_results)
    assert "asce8-22" not in sentences(demo_results)
    assert "asce8-22" in repr(table(demo_results, "The verdict on each model"))
    assert "asce8-22 and Chen et al. (2022) fail " in sentences(demo_results.titled("Is asce8-22 safe?"))

"""The formats on the command line, and `betaphi report`."""

import json
import shutil
from pathlib import Path

import pytest
from typer.testing import CliRunner

from betaphi.cli.app import app

DOCUMENTS = {"report.html", "report.pdf", "report.docx", "tables.tex", "results.xlsx"}


def betaphi(*arguments):
    return CliRunner().invoke(app, [str(argument) for argument in arguments], catch_exceptions=False)


@pytest.fixture(autouse=True)
def study(small_study, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return small_study()


def names(folder="out"):
    return {path.name for path in Path(folder).iterdir() if path.is_file()}


def test_report_gives_the_same_bytes_without_the_database(study, contents):
    assert (
        betaphi("run", study, "-o", "out", "--format", "pdf,docx", "--format", "LaTeX, xlsx").exit_code == 0
    )
    assert names() == DOCUMENTS | {"results.json", "specimens.csv"}
    Path("tests.csv").unlink()
    assert betaphi("report", "out/results.json", "-o", "again").exit_code == 0
    assert contents(Path("again")) == contents(Path("out"))


def test_title_and_authors(study, no_figures):
    study.write_text('title = "In the study"\nauthors = ["Lab, A.", "Lab B"]\n' + study.read_text())
    betaphi("run", study, "-o", "out")
    assert "Lab, A.; Lab B" in Path("out/report.html").read_text(encoding="utf-8")
    saved = Path("out/results.json").read_bytes()
    betaphi("report", "out", "--format", "html", "--title", "Another", "--author", "Committee")
    page = Path("out/report.html").read_text(encoding="utf-8")
    assert "<h1>Another</h1>" in page and "Committee" in page and "Lab B" not in page
    assert Path("out/results.json").read_bytes() == saved


def test_an_unknown_format_costs_no_other(study, no_figures):
    done = betaphi("run", study, "-o", "out", "--format", "word,latex")
    assert done.exit_code == 2 and "'word' is not known. Did you mean 'docx'?" in done.stderr
    assert names() == {"report.html", "tables.tex", "results.json", "specimens.csv"}


def test_a_format_needs_a_folder():
    done = betaphi("assess", "tests.csv", "--ratio", "M / My", "--format", "pdf")
    assert done.exit_code == 2 and "Add -o DIR" in done.stderr


@pytest.mark.parametrize("obstacle", ["~$results.xlsx", ".~lock.results.xlsx#", "Windows"])
def test_a_file_that_is_open_costs_no_other(study, no_figures, monkeypatch, obstacle):
    Path("out").mkdir()
    for name in ("results.xlsx", "results.json", obstacle):
        Path("out", name).write_text("earlier")
    replace = Path.replace

    def as_on_windows(source, target):
        if obstacle == "Windows" and target.suffix == ".xlsx":
            raise PermissionError(13, "Access is denied")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", as_on_windows)
    done = betaphi("run", study, "-o", "out", "--format", "xlsx,latex")
    assert (
        done.exit_code == 2 and "results.xlsx: cannot be written" in done.stderr and "Close it" in done.stderr
    )
    assert Path("out/results.xlsx").read_text() == "earlier" and "results.xlsx" not in done.stdout
    assert json.loads(Path("out/results.json").read_text())["format"] == 1 and "tables.tex" in names()


def test_a_folder_that_cannot_be_written_still_leaves_the_results_on_the_screen(study, no_figures):
    done = betaphi("run", study, "-o", "tests.csv/out")
    assert done.exit_code == 2 and "cannot be written" in done.stderr and "1.150" in done.stdout


def test_a_blocked_subfolder_is_named_once(study):
    Path("figures").touch()
    done = betaphi("run", study)
    assert (
        done.exit_code == 2
        and done.stderr.count("figures: cannot be written") == 1
        and "report.html" in names(".")
    )


def test_documents_of_an_earlier_run_are_named_and_kept(study, edit, no_figures):
    betaphi("run", study, "-o", "out", "--format", "all")
    assert "earlier run" not in betaphi("run", study, "-o", "out").stderr
    edit(Path("tests.csv"), "a,10", "a,11")
    word = Path("out/report.docx").read_bytes()
    assert "report.docx shows an earlier run, and is now in" in betaphi("run", study, "-o", "out").stderr
    [kept] = Path("out").glob("earlier-*")
    assert names(kept) == DOCUMENTS - {"report.html"} and not names(kept) & names()
    assert (kept / "report.docx").read_bytes() == word


def test_report_does_not_mix_two_results(study, edit, no_figures, contents):
    betaphi("run", study, "-o", "out")
    shutil.copy("out/results.json", "out/first.json")
    edit(Path("tests.csv"), "a,10", "a,11")
    betaphi("run", study, "-o", "out")
    before, done = contents(Path("out")), betaphi("report", "out/first.json")
    assert done.exit_code == 2 and "would mix the two" in done.stderr and contents(Path("out")) == before


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda saved: saved.update(format=2), "results.json, key format: these results are in format 2"),
        (lambda saved: saved["specimens"]["tested"].pop(), "key specimens.tested: there are 3 values for 4"),
        (lambda saved: saved["assessments"][0].update(model="other"), "key assessments.0"),
        (lambda saved: saved["models"][0]["coefficients"].pop("a"), "do not fit together"),
    ],
)
def test_results_that_cannot_be_shown_are_refused(study, no_figures, change, message):
    saved = json.loads(betaphi("run", study, "-o", "out", "--json").stdout)
    change(saved)
    Path("results.json").write_text(json.dumps(saved))
    done = betaphi("report", "results.json")
    assert done.exit_code == 2 and message in done.stderr and not Path("report.html").exists()

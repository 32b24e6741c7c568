import importlib
import itertools
import re
import shlex
import shutil
import tomllib
from pathlib import Path

import pandas as pd
import pytest
from typer.testing import CliRunner

from betaphi.calibration import run_study
from betaphi.cli.app import app
from betaphi.datasets.formulas.parser import parse_formula
from betaphi.inputs.formula_functions import FORMULA_FUNCTIONS
from betaphi.reliability import COMPONENTS
from betaphi.resistance import CURVES

DOCS = Path(__file__).parents[1] / "docs"


def page(name):
    return (DOCS / name).read_text(encoding="utf-8")


def examples(name, language):
    return re.findall(f"```{language}\n(.*?)```", page(name), re.DOTALL)


@pytest.mark.parametrize(
    "code",
    examples("python.md", "python") + examples("contributing.md", "python"),
    ids=itertools.count(),
)
def test_python_examples_hold_their_own_assertions(code, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec(code, {})


def test_the_example_study_runs(tmp_path):
    (tmp_path / "study.toml").write_text(examples("members.md", "toml")[3])
    (tmp_path / "tests.csv").write_text("M_test,My,Mcrl\n11,10,40\n17,20,20\n16,30,8\n14,40,4\n")
    assert [model.name for model in run_study(tmp_path / "study.toml").models] == ["asce8-22", "calibrated"]


@pytest.mark.parametrize(
    "package", ["calibration", "datasets", "errors", "reliability", "reports", "resistance"]
)
def test_every_public_name_is_in_the_manual(package):
    names = importlib.import_module(f"betaphi.{package}").__all__
    assert [name for name in names if not re.search(rf"\b{name}\b", page("python.md"))] == []


@pytest.fixture
def screws(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    sizes = {"t": [1, 1.2, 1.5, 2] * 2, "d": 5.5, "fu": 420, "fy": 350, "A": [14, 18, 26, 42] * 2}
    strengths = {"P_test (kN)": [4.3, 5.5, 7.9, 12.2, 4.1, 5.8, 7.7, 12.9], "Pn": [4.1, 5.4, 7.6, 11.7] * 2}
    tests = pd.DataFrame({"id": [f"S{n}" for n in range(8)], "mode": list("LLLLDDDD")} | sizes | strengths)
    tests.to_csv("tests.csv", index=False)
    tests.to_excel("tests.xlsx", index=False, engine="xlsxwriter")


def test_the_example_study_of_formulas_runs(screws):
    Path("study.toml").write_text(examples("study-file.md", "toml")[0])
    assert run_study("study.toml").assessment("code").n == 7


@pytest.mark.parametrize("command", re.findall("^betaphi (assess .*)", page("commands.md"), re.MULTILINE))
def test_the_example_commands_run(screws, command):
    done = CliRunner().invoke(app, shlex.split(command), catch_exceptions=False)
    assert (done.exit_code, "Error" in done.stderr) == (0, False)


@pytest.mark.parametrize(
    "command", re.findall("^betaphi (calibrate .*)", page("calibration.md").replace("\\\n", ""), re.MULTILINE)
)
def test_the_example_calibrations_run(web_tests, tmp_path, monkeypatch, command):
    monkeypatch.chdir(tmp_path)
    web_tests.to_csv("web.csv", index=False)
    web_tests.assign(Pt=0.7, Py=1.1, Pne=1, P_local=web_tests["t (mm)"] / 4).to_csv(
        "columns.csv", index=False
    )
    done = CliRunner().invoke(
        app, [*shlex.split(command.replace("-o out", "")), "--quick", "--folds", "3"], catch_exceptions=False
    )
    assert (done.exit_code, "Cross-validation" in done.stdout) == (0, True)


def test_the_example_candidates_and_equation_file_run(demo_study):
    text = demo_study.read_text(encoding="utf-8")
    candidates, model, equation = examples("calibration.md", "toml")
    text = text[: text.index("[calibration]")].replace('[columns]\nh = "hole_pct / 100"', "")
    file = demo_study.parent / "first-study/equations/calibrated.toml"
    file.parent.mkdir(parents=True)
    file.write_text(equation)
    candidates = candidates.replace("[calibration]", "[calibration]\nfolds = 3")
    demo_study.write_text(text + model + candidates, encoding="utf-8")
    results = run_study(demo_study, quick=True)
    assert [model.name for model in results.models[3:]] == [
        "our curve (loaded)", "calibrated", "holes", "holes-robust", "by-group", "power-law"
    ]  # fmt: skip


def test_the_example_situations_run(screws):
    situations, statistics = examples("study-file.md", "toml")[-2:]
    Path("tests.toml").write_text(
        f'format = 1\n[database]\nfile = "tests.csv"\n[[models]]\nratio = "P_test / Pn"\n{situations}'
    )
    Path("statistics.toml").write_text(f"format = 1\n{statistics}")
    assert run_study("tests.toml").assessments[0].situations[3].leading_load == "S"
    assert [found.n for found in run_study("statistics.toml").assessments] == [49, 52]


def test_the_example_goes_from_tests_to_a_partial_factor(screws):
    Path("study.toml").write_text(examples("partial-factors.md", "toml")[0])
    [mode] = run_study("study.toml").partial_factors.modes
    assert (mode.tests.n, mode.cov_R, mode.r_k) == pytest.approx((8, 0.05, 1 / 1.1))
    assert mode.after.weighted_beta == pytest.approx(3.8, abs=0.05)


@pytest.mark.parametrize("command", re.findall("^betaphi (solve .*)", page("limit-states.md"), re.MULTILINE))
def test_the_example_problem_is_solved(tmp_path, monkeypatch, command):
    monkeypatch.chdir(tmp_path)
    Path("tie.toml").write_text(examples("limit-states.md", "toml")[0])
    done = CliRunner().invoke(app, shlex.split(command), catch_exceptions=False)
    assert (done.exit_code, "Tie" in done.stdout) == (0, True)


def test_the_manual_has_every_function_and_component():
    assert all(parse_formula(line).names for line in examples("formulas.md", "")[0].splitlines())
    assert [name for name in FORMULA_FUNCTIONS if f"`{name}" not in page("formulas.md")] == []
    assert [name for name in COMPONENTS if f"`{name}`" not in page("methods.md")] == []


def run(command):
    done = CliRunner().invoke(app, shlex.split(command), catch_exceptions=False)
    assert done.exit_code == 0, done.stderr
    return " ".join(done.stdout.split())


def test_the_first_calibration_goes_as_it_is_told(tmp_path, monkeypatch, no_figures):
    monkeypatch.chdir(tmp_path)
    shutil.copy(DOCS.parent / re.search("Copy `(.*?)`", page("first-calibration.md"))[1], tmp_path)
    study, shown = "", []
    for language, text in re.findall(r"```(\w+)\n(.*?)```", page("first-calibration.md"), re.DOTALL):
        if language == "toml":
            Path("study.toml").write_text(study := study + text, encoding="utf-8")
        elif language == "sh":
            shown.append(run(text.removeprefix("betaphi ")))
        else:
            assert [line for line in text.splitlines() if " ".join(line.split()) not in shown[-1]] == []
    assert "but fails under cross-validation" in shown[1] and "It meets every criterion." in shown[2]
    assert Path("report.docx").exists()


@pytest.mark.parametrize("name", ["../README.md", "reports.md"])
def test_the_commands_on_a_file_of_your_own_end_in_documents(screws, no_figures, name):
    for command in re.findall(
        r"^(?:python start.py|betaphi) (.*(?:tests.xlsx|results.json).*)", page(name), re.MULTILINE
    ):
        run(command)
    assert {"report.pdf", "report.docx", "tables.tex", "results.xlsx"} < {
        path.name for path in Path("out").iterdir()
    }


def test_every_link_leads_somewhere():
    def anchors(path):
        headings = re.findall("^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
        return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]

    for source in [DOCS.parent / "README.md", *DOCS.glob("*.md")]:
        for name, anchor in re.findall(
            r"\]\((?!http)([^#)]*)#?([^)]*)\)", source.read_text(encoding="utf-8")
        ):
            target = source.parent / name if name else source
            assert target.exists() and (not anchor or anchor in anchors(target)), (source.name, name, anchor)


def test_the_readme_has_the_demos_rows_for_the_published_curves(demo_results):
    """Those of the calibrated curves are from a full run, which takes too long here."""
    shown = [line.split() for line in examples("../README.md", "text")[0].splitlines()]
    rows = [row for row in shown if row and row[0] in ("Model", *CURVES)]
    printed = [line.split() for line in str(demo_results).splitlines()]
    assert len(rows) == 4 and [row for row in rows if row not in printed] == []


def test_every_path_and_name_in_contributing_exists():
    """A name must be in the files or folders that its own line gives, or else in some source file."""

    def source(paths):
        files = [file for path in paths for file in (path.rglob("*.py") if path.is_dir() else [path])]
        return "".join(file.read_text(encoding="utf-8") for file in files)

    root = DOCS.parent
    everything = source([root / "tests", *(file.parent for file in root.glob("*/__init__.py"))])
    for line in re.sub("```.*?```", "", page("contributing.md"), flags=re.DOTALL).splitlines():
        words = " ".join(re.findall("`(.*?)`", line)).split()
        paths = [root / word for word in words if not word.isidentifier()]
        assert [path for path in paths if not path.exists()] == []
        if names := {word for word in words if word.isidentifier()} - {"python"}:
            text = source(paths) or everything
            assert [name for name in names if not re.search(rf"\b{name}\b", text)] == [], line


def test_contributing_has_every_folder_and_stage():
    root = DOCS.parent
    packages = [*root.glob("*/__init__.py"), *root.glob("calibration/*/__init__.py")]
    folders = [file.parent.relative_to(root).as_posix() for file in packages]
    assert folders and [name for name in folders if f"`{name}/" not in page("contributing.md")] == []


def test_the_citation_has_the_version():
    version = tomllib.loads(page("../pyproject.toml"))["project"]["version"]
    assert f"\nversion: {version}\n" in page("../CITATION.cff")

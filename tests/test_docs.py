import importlib
import re
from pathlib import Path

import pytest

from betaphi.calibration import run_study

DOCS = Path(__file__).parents[1] / "docs"


def page(name):
    return (DOCS / name).read_text(encoding="utf-8")


def examples(name, language):
    return re.findall(f"```{language}\n(.*?)```", page(name), re.DOTALL)


@pytest.mark.parametrize("code", examples("python.md", "python"), ids=["study", "reliability", "mechanics"])
def test_python_examples_hold_their_own_assertions(code, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec(code, {})


def test_the_example_study_runs(tmp_path):
    (tmp_path / "study.toml").write_text(examples("study-file.md", "toml")[0])
    (tmp_path / "tests.csv").write_text("M_test,My,Mcrl\n11,10,40\n17,20,20\n16,30,8\n14,40,4\n")
    assert [model.name for model in run_study(tmp_path / "study.toml").models] == ["asce8-22", "calibrated"]


@pytest.mark.parametrize(
    "package", ["calibration", "datasets", "errors", "reliability", "reports", "resistance"]
)
def test_every_public_name_is_in_the_manual(package):
    names = importlib.import_module(f"betaphi.{package}").__all__
    assert [name for name in names if not re.search(rf"\b{name}\b", page("python.md"))] == []

"""The study of JCSS CodeCal 2.0: its published factors, and each β by an independent FORM."""

from pathlib import Path

import pandas as pd
import pytest

from betaphi.calibration import run_study
from betaphi.datasets.demos import copy_demo

REFERENCE = pd.read_csv(Path(__file__).parent / "data/eurocode-beta.csv")


@pytest.fixture
def study(tmp_path):
    return copy_demo(tmp_path, "eurocode-factors").study


@pytest.mark.parametrize(("equation", "weighted", "M"), [("8.12", 3.7417, 0.1888), ("8.13", 3.4457, 0.2886)])
def test_every_situation_has_the_reference_beta(study, edit, equation, weighted, M):
    edit(study, 'equation = "8.12"', f'equation = "{equation}"')
    results = run_study(study)
    table, before = results.to_frame("weighted_situations"), results.partial_factors.before
    assert table[["mode", "load"]].to_numpy().tolist() == REFERENCE[["mode", "load"]].to_numpy().tolist()
    for key in ("a_Q", "a_G", "weight"):
        assert table[key].tolist() == pytest.approx(REFERENCE[key].tolist(), rel=1e-5)
    expected = REFERENCE[f"beta_{equation.replace('.', '_')}"].tolist()
    assert table.beta_before.tolist() == pytest.approx(expected, abs=1e-4)
    assert (before.weighted_beta, before.M) == pytest.approx((weighted, M), abs=1e-4)


def test_the_calibrated_factors_are_codecals(study):
    found = run_study(study).partial_factors
    assert [one.name for one in found.free] == ["gamma_G", "gamma_Q"]
    assert [one.after for one in found.free] == pytest.approx([1.2156, 1.7497], abs=2e-4)
    assert [one.rounded for one in found.free] == [1.22, 1.75]
    assert (found.after.weighted_beta, found.after.M) == pytest.approx((3.8090, 0.1365), abs=1e-4)
    assert all(one.built_in for one in found.loads)


def test_the_built_in_loads_are_the_demos(study):
    typed, text = run_study(study).partial_factors, study.read_text(encoding="utf-8")
    study.write_text(
        text[: text.index("[partial_factors.loads]")] + text[text.index("[partial_factors.modes]") :]
    )
    assert run_study(study).partial_factors == typed

"""Files of every released format open whole."""

import json
from pathlib import Path

import pytest

from betaphi.calibration import load_results, run_study
from betaphi.errors import InputError
from betaphi.reports import write_outputs

FORMAT_1 = Path(__file__).parent / "format-1"
each_saved = pytest.mark.parametrize(
    "path", [FORMAT_1 / "results.json", FORMAT_1 / "results-with-equation.json"], ids=["plain", "equation"]
)


def holds(new, old):
    """Whether `new` has all of `old`; it may have more keys."""
    if isinstance(old, dict):
        return all(key in new and holds(new[key], value) for key, value in old.items() if key != "format")
    if isinstance(old, list):
        return len(new) == len(old) and all(map(holds, new, old))
    return new == old


def test_a_study_of_format_1_runs():
    results = run_study(FORMAT_1 / "study.toml")
    assert [(found.model, found.n) for found in results.assessments] == [
        ("code", 4), ("code", 5), ("calibrated", 4), ("calibrated", 5)
    ]  # fmt: skip


@each_saved
def test_results_of_format_1_open_whole(path):
    assert holds(json.loads(load_results(path).to_json()), json.loads(path.read_text(encoding="utf-8")))


@each_saved
def test_results_of_format_1_can_be_written_as_a_report(tmp_path, path):
    page = write_outputs(load_results(path), tmp_path, "all").read_text(encoding="utf-8")
    saved = json.loads(path.read_text(encoding="utf-8"))["assessments"][0]["situations"][0]
    assert f"{saved['beta_form']:.2f}</" in page


def test_an_equation_of_format_1_gives_its_strengths(small_study):
    study = small_study(
        f'[[models]]\nfile = "{(FORMAT_1 / "equation.toml").as_posix()}"\n',
        "M,My,Mcrl,hole_pct\n" + "1,2,0.5,50\n" * 3,
    )
    assert run_study(study).models[1].predicted[0] == pytest.approx(
        0.986 * (1 - 0.226 * 0.5**2.56) * 0.813 * 2**-0.656 * 2
    )


def test_results_survive_a_round_trip(demo_results, tmp_path):
    (tmp_path / "results.json").write_text(demo_results.to_json())
    assert load_results(tmp_path / "results.json") == demo_results


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"format": 99}', "format 99.*Upgrade"),
        ("{", "line 1: not valid JSON"),
        ('{"format": 1}', "key version"),
    ],
)
def test_other_files_are_refused(tmp_path, text, message):
    (tmp_path / "results.json").write_text(text)
    with pytest.raises(InputError, match=message):
        load_results(tmp_path / "results.json")

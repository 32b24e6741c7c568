import json
import re
import shlex
from pathlib import Path

import pandas as pd
import pytest
from typer.testing import CliRunner

from betaphi.calibration import buckle, run_study
from betaphi.cli.app import app
from betaphi.datasets import copy_demo

DOCS = Path(__file__).parents[2] / "docs"
PAGES = ("members", "analyses")
CHANNEL = "buckle channel --depth 200 --width 70 --lip 20 --thickness 1.5 --inner-radius 3"


def page(name):
    return (DOCS / f"{name}.md").read_text(encoding="utf-8")


def toml_in(name, place=0):
    return re.findall("```toml\n(.*?)```", page(name), re.DOTALL)[place]


def run(command):
    return CliRunner().invoke(app, shlex.split(command), catch_exceptions=False)


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    """Those that the manual's examples name."""
    monkeypatch.chdir(tmp_path)
    Path("section.toml").write_text(toml_in("members"), encoding="utf-8")
    Path("my-steel.toml").write_text(toml_in("analyses"), encoding="utf-8")
    Path("records").mkdir()
    Path("records/B1.csv").write_text("P (kN),left,mid,right\n0,0,0,0\n38,4,5,4\n40,8,11,8\n35,12,17,12\n")
    Path("specimens.csv").write_text("id,L1,L2\nB1,410,390\n")
    beams = pd.read_csv(copy_demo("demo").study.with_name("beams.csv")).rename(columns={"M_ult_kNm": "M_ult"})
    beams.to_csv("beams.csv", index=False)
    beams.to_csv("square.csv", index=False)


@pytest.mark.parametrize(
    "command", [line for name in PAGES for line in re.findall("^betaphi (.*)", page(name), re.MULTILINE)]
)
def test_the_manuals_examples_print_and_write_their_results(command, monkeypatch):
    # Pictures take most of the time, and need not be sharp here.
    monkeypatch.setattr("betaphi.reports.figures.rendering.DPI", 30)
    done = run(command)
    written = Path(re.findall(r"Report: (.*html)", done.stdout)[-1])
    assert (done.exit_code, written.parent.name) == (0, f"betaphi-{command.split()[0]}")
    figures = list(written.parent.glob("figures/*.png"))
    assert written.read_text(encoding="utf-8").count("<img") == len(figures) > 0
    assert "warnings" in json.loads(written.with_suffix(".json").read_text())


def test_the_manuals_study_of_members_runs():
    sizes = [
        (200, 70, 20, 1.2, 8.5),
        (150, 50, 20, 1.0, 4.6),
        (200, 70, 22, 1.0, 6.6),
        (150, 60, 10, 2, 9.6),
        (200, 70, 12, 2, 13.7),
        (120, 60, 10, 1.5, 5.0),
    ]
    pd.DataFrame(sizes, columns=["H", "B", "D", "t", "M_test (kNm)"]).assign(hole=60, fy=350).to_csv(
        "beams.csv", index=False
    )
    Path("study.toml").write_text(
        toml_in("members", 2) + "coefficients = { b = 0.22, c = 0.5, lambda0 = 0.673, y0 = 1 }\n"
    )
    results = run_study("study.toml")
    assert [model.name for model in results.models] == ["dsm-4", "dsm-2", "calibrated"]
    assert results.calibration.mode == results.groups[0].name == "distortional"


def test_json_stands_alone_and_a_second_run_leaves_nothing_stale(contents):
    run(f"{CHANNEL} -o one")
    first, second = (run(f"{CHANNEL} --load bending --json -o {folder}") for folder in ("one", "two"))
    assert (
        set(json.loads(first.stdout)["loads"]) == {"Mcrl", "Mcrd"}
        and "notes. The first: No E was given" in first.stderr
    )
    assert first.stdout == second.stdout and contents(Path("one")) == contents(Path("two"))


def test_inches_and_millimetres_give_the_same_loads():
    sizes = {
        "depth": 8,
        "width": 2.25,
        "lip": 0.9,
        "thickness": 0.06,
        "inner_radius": 0.2,
        "hole": 2,
        "length": 100,
    }
    inches = buckle("zed", units="in", fy=50, lip_angle=50, **sizes).loads
    metric = buckle(
        "zed", fy=50 * 6.894757293, lip_angle=50, **{name: 25.4 * size for name, size in sizes.items()}
    ).loads
    assert metric == pytest.approx(
        {name: load * (0.112984829 if name[0] == "M" else 4.448221615) for name, load in inches.items()},
        rel=1e-6,
    )


@pytest.mark.parametrize(
    ("change", "warning"),
    [
        ({"thickness": 0.15}, "thickness is outside"),
        ({"length": 2.5}, "length is less than"),
        ({"fy": 50}, "fy is outside"),
        ({"hole": 20, "inelastic_reserve": True}, "no inelastic reserve"),
        ({"curve": "chen-2022"}, "Mn is above Mp"),
        ({"distortional_length": 300}, "no effect"),
    ],
)
def test_a_doubtful_unit_or_an_idle_setting_gets_a_warning(change, warning):
    stocky = {"depth": 100, "width": 50, "thickness": 6, "inner_radius": 6, "fy": 350, "load": "bending"}
    assert any(warning in one for one in buckle("rhs", **stocky | change).warnings)


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("buckle chanel", "Did you mean 'channel'"),
        ("buckle rhs --depth 9", "needs --width, --thickness, --inner-radius"),
        (f"{CHANNEL} --hole-length 50", "--hole-length needs --hole"),
        (f"{CHANNEL} --hole 191", "reaches the corners"),
        (f"{CHANNEL} --E 210 --fy 350", "give both in MPa"),
        (f"{CHANNEL} --load shear", "--load: there is no load named 'shear'"),
        (f"{CHANNEL} --length nan", "--length: "),
        ("buckle section.toml --thickness 2", "gives the whole section"),
        ("buckle my-steel.toml", "my-steel.toml, key nodes: this key is missing"),
        ("material -T 901", "at most 900"),
        ("material duplex", "Did you mean 'lean-duplex'"),
        (
            "curvature records --shear-span 4 --moment-span 4 -o records",
            "would read these results as records",
        ),
    ],
)
def test_bad_input_exits_with_2_and_writes_nothing(command, message):
    done = run(command)
    assert (done.exit_code, done.stdout) == (2, "") and message in done.stderr
    assert not list(Path().glob("betaphi-*"))

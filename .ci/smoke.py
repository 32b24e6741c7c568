"""Each command, reader and format once, against a known answer. It is quick enough to run on other versions.

It needs pytest, odfpy and xlwt beside betaphi.
"""

# ruff: noqa: ANN001, ANN201
import json
import math
import statistics
import zipfile
from pathlib import Path

import docx
import numpy as np
import pandas as pd
import pytest
import xlwt
from scipy.io import savemat
from typer.testing import CliRunner

import betaphi as package
from betaphi.calibration import assess
from betaphi.cli.app import app

TESTS = pd.DataFrame(
    {
        "id": [f"S{number}" for number in range(1, 13)],
        "series": ["A", "B"] * 6,
        "t (mm)": [1.0, 1.2, 1.5, 2.0, 2.4, 3.0] * 2,
        "M (kN m)": [12.4, 13.1, 16.9, 21.2, 27.9, 31.4, 11.1, 14.2, 15.8, 23.9, 25.3, 35.0],
        "Mn (kN m)": [10.0, 12.0, 15.0, 20.0, 24.0, 30.0] * 2,
    }
)
ROWS = [list(TESTS.columns), *TESTS.to_numpy().tolist()]
RATIOS = list(TESTS["M (kN m)"] / TESTS["Mn (kN m)"])
MEAN = statistics.mean(RATIOS)
FILE_STARTS = {
    "report.html": b"<!",
    "report.pdf": b"%PDF",
    "report.docx": b"PK",
    "tables.tex": b"%",
    "results.xlsx": b"PK",
    "figures/tested-predicted.png": b"\x89PNG",
    "figures/tested-predicted.svg": b"<",
}


@pytest.fixture(autouse=True)
def in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    TESTS.to_csv("tests.csv", index=False)


def betaphi(command):
    done = CliRunner().invoke(app, command, catch_exceptions=False)
    assert done.exit_code == 0, done.output
    return done.stdout


def result_of(command):
    return json.loads(betaphi(f"{command} --json"))


def save_xls(name):
    sheet = (book := xlwt.Workbook()).add_sheet("Tests")
    for number, row in enumerate(ROWS):
        for place, cell in enumerate(row):
            sheet.write(number, place, cell)
    book.save(name)


def save_docx(name):
    table = (file := docx.Document()).add_table(len(ROWS), len(ROWS[0]))
    for row, values in zip(table.rows, ROWS, strict=True):
        for cell, value in zip(row.cells, values, strict=True):
            cell.text = str(value)
    file.save(name)


def save_tex(name):
    lines = "".join(" & ".join(map(str, row)) + " \\\\\n" for row in ROWS)
    Path(name).write_text(f"\\begin{{tabular}}{{llrrr}}\n{lines}\\end{{tabular}}\n", encoding="utf-8")


SAVE = {
    "csv": lambda name: TESTS.to_csv(name, index=False, sep=";", decimal=","),
    "txt": lambda name: TESTS.to_csv(name, index=False, sep="\t", encoding="utf-16"),
    "xlsx": lambda name: TESTS.to_excel(name, index=False, engine="xlsxwriter"),
    "ods": lambda name: TESTS.to_excel(name, index=False, engine="odf"),
    "xls": save_xls,
    "docx": save_docx,
    "tex": save_tex,
    "json": lambda name: TESTS.to_json(name, orient="records", indent=1),
    "jsonl": lambda name: TESTS.to_json(name, orient="records", lines=True),
    "mat": lambda name: savemat(name, {"raw": np.array(ROWS, dtype=object)}, do_compression=True),
}


@pytest.mark.parametrize("kind", SAVE)
def test_a_reader(kind):
    SAVE[kind](f"saved.{kind}")
    [found] = result_of(f"assess saved.{kind} --tested M --predicted Mn")["assessments"]
    assert (found["n"], found["mean"]) == (len(RATIOS), pytest.approx(MEAN))


def test_a_long_table():
    halved = TESTS.assign(model="half", **{"Mn (kN m)": TESTS["Mn (kN m)"] / 2})
    pd.concat([TESTS.assign(model="whole"), halved]).to_csv("long.csv", index=False)
    found = result_of("assess long.csv --tested M --predicted Mn --model-column model")["assessments"]
    assert {one["model"]: one["mean"] for one in found} == pytest.approx({"whole": MEAN, "half": 2 * MEAN})


def test_a_data_frame_with_units_and_form():
    frame = TESTS.assign(**{"Mk (N m)": TESTS["Mn (kN m)"] * 1000})
    found = assess(frame, tested="M", predicted="Mk", by="series", index="form", distribution="best")
    assert found.assessments[-1].cov == pytest.approx(statistics.stdev(RATIOS) / MEAN)


def test_the_main_functions_come_with_their_types():
    assert package.assess(TESTS, tested="M", predicted="Mn").assessments[0].mean == pytest.approx(MEAN)
    assert betaphi("--version").split() == ["betaphi", package.__version__]
    assert Path(package.__file__).with_name("py.typed").is_file()


def test_calibrate_on_workers_and_every_format():
    found = result_of(
        "calibrate tests.csv --tested M --equation k*t --equation-unit kNm --coefficient k=5:20 "
        "--objective scatter --folds 3 --quick --workers 2 -o out --format all"
    )
    assert found["calibration"]["coefficients"]["k"] == pytest.approx(10 * MEAN, rel=0.01)
    for name, start in FILE_STARTS.items():
        assert Path("out", name).read_bytes().startswith(start), name
    assert b"STDEV" in zipfile.ZipFile("out/results.xlsx").read("xl/worksheets/sheet1.xml")
    assert len(list(Path("out/equations").iterdir())) == 4


def test_a_term_is_suggested():
    x = np.linspace(0.5, 2, 40)
    frame = pd.DataFrame({"x": x, "M": x**0.3 * np.random.default_rng(0).lognormal(0, 0.04, 40), "one": 1})
    options = {"equation": "k * one", "coefficients": {"k": (0.5, 2)}, "variables": "x", "quick": True}
    found = package.calibrate(frame, tested="M", suggest=True, folds=4, **options).suggestion
    assert found.chosen == 2 and found.floor == pytest.approx(0.04, rel=0.4)


def test_the_demo_and_its_report_from_the_results():
    betaphi("demo --quick -o demo")
    betaphi("report demo/results.json --format pdf")
    assert Path("demo/report.pdf").stat().st_size > 100_000


def test_init_writes_a_study_that_runs():
    TESTS.rename(columns={"M (kN m)": "M_test (kN m)"}).to_csv("tests.csv", index=False)
    betaphi("init tests.csv")
    assert result_of("run study.toml")["assessments"][-1]["mean"] == pytest.approx(MEAN)


def test_a_square_tube_buckles_as_four_plates():
    tube = {"nodes": [[0, 0], [100, 0], [100, 100], [0, 100], [0, 0]], "thickness": 1}
    Path("tube.json").write_text(json.dumps(tube), encoding="utf-8")
    found = result_of("buckle tube.json --E 210000 --fy 350 --load compression")
    stress = 4 * math.pi**2 * 210000 / (12 * (1 - 0.3**2)) / 100**2
    assert found["loads"]["Pcrl"] == pytest.approx(stress * 400 / 1000, rel=0.01)


@pytest.mark.parametrize("method", ["form", "sorm", "monte-carlo", "importance"])
def test_solve(method):
    variables = [
        {"name": "R", "distribution": "normal", "mean": 20, "std": 4},
        {"name": "Q", "distribution": "normal", "mean": 10, "std": 3},
    ]
    Path("g.json").write_text(json.dumps({"limit_state": "R - Q", "variables": variables}), encoding="utf-8")
    assert result_of(f"solve g.json --method {method}")["beta"] == pytest.approx(10 / 5, rel=0.03)


@pytest.mark.parametrize("command", ["", "assess", "calibrate", "buckle"])
def test_help(command):
    assert "Usage" in betaphi(f"{command} --help")

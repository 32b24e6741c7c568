"""Several files or sheets as one database, and tables that are joined to it."""

import csv
import hashlib
import json
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

import betaphi
from betaphi.calibration.simulation.run import _chosen_rows
from betaphi.calibration.study.reading import load_study
from betaphi.cli.app import app
from betaphi.errors import InputError
from betaphi.errors.origin import Origin

KIP = 4.4482216152605
A = "id,P (kN),Pn (kN),mode\nA1,110,100,L\nA2,210,200,L\nA3,285,300,D\n"
B = "Programme B\nPn (kip);id;P (kip)\n10,0;B1;12,0\n20,0;B2;n/a\n30,0;B3;34,5\n40,0;B4;40,0\n"
RATIOS = [1.1, 1.05, 0.95, 1.2, 1.15, 1.0]
TESTS = "id,section,P (kN)\n1,S1,33\n2,S2,84\n3,S1,27\n4,S2,80\n"
SECTIONS = "section;A (mm2);fy (MPa)\nS2;200,0;400\nS1;100,0;300\nS3;n/a;0\n"
JOIN = {"file": "sections.csv", "on": "section"}


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write({"a.csv": A, "b.csv": B, "tests.csv": TESTS, "sections.csv": SECTIONS})


def write(files):
    for name, text in files.items():
        Path(name).parent.mkdir(exist_ok=True)
        Path(name).write_text(text, "utf-8")


def assess(data=("a.csv", "b.csv"), **options):
    return betaphi.assess(data, **{"tested": "P", "predicted": "Pn", "resamples": 0} | options)


def joined(*joins, **options):
    tables = {"join": list(joins or [JOIN])} | options.pop("tables", {})
    return assess("tests.csv", **{"predicted": "A * fy", "predicted_unit": "N"} | options, tables=tables)


def ratios(results):
    return results.models[0].professional_factor


def said(results, text):
    return any(text in one for one in results.warnings)


def test_files_are_stacked_by_name_and_converted():
    results = assess(by="file", column_units={"P": "kN"})
    assert ratios(results) == pytest.approx(RATIOS)
    assert results.specimens.tested == pytest.approx([110, 210, 285, 12 * KIP, 34.5 * KIP, 40 * KIP])
    assert [(one.group, one.n) for one in results.assessments] == [("a.csv", 3), ("b.csv", 3), ("all", 6)]
    assert results.specimens.line == [2, 3, 4, 3, 5, 6]
    assert results.specimens.inputs["P"][2:4] == ["285 kN", "12.0 kip"]
    [row] = json.loads(results.to_json())["excluded"]
    assert (row["file"], row["line"]) == ("b.csv", 4)
    assert said(results, "b.csv: there is no column 'mode'")
    assert said(results, "b.csv, line 4: 1 row was left out")


@pytest.mark.parametrize(("unit", "first"), [("kN", 110), ("kip", 110 / KIP)])
def test_a_name_with_a_unit_has_that_unit(unit, first):
    results = assess(tested=f"P ({unit})")
    assert (results.database.unit, results.specimens.tested[0]) == (unit, pytest.approx(first))
    assert ratios(results) == pytest.approx(RATIOS)


@pytest.mark.parametrize("tested", ["P", "P (kN)"])
def test_a_missing_unit_is_never_guessed_in_silence(tested):
    write({"b.csv": "id,P,Pn (kN)\nB1,12,10\nB2,23,20\n"})
    results = assess(tested=tested)
    [warning] = [one for one in results.warnings if "has no unit" in one]
    assert (warning.kind, warning.file, warning.lines) == ("warning", "b.csv", (2, 3))


def test_any_split_of_a_table_gives_the_same_ratios():
    rng = np.random.default_rng(21)
    for trial in range(4):
        predicted = rng.uniform(50, 900, 12)
        tested = predicted * rng.lognormal(0, 0.1, 12)
        names = []
        for number, rows in enumerate(np.split(np.arange(12), sorted(rng.choice(range(2, 11, 2), 2, False)))):
            units = rng.choice(["kN", "kip", "N"], 2)
            scales = [{"kN": 1, "kip": 1 / KIP, "N": 1000}[unit] for unit in units]
            frame = pd.DataFrame({f"P ({units[0]})": tested[rows], f"Pn [{units[1]}]": predicted[rows]})
            names.append(f"{trial}-{number}.csv")
            style = {"sep": ";", "decimal": ","} if rng.random() < 0.5 else {}
            (frame * scales).iloc[:, rng.permutation(2)].to_csv(names[-1], index=False, **style)
        assert ratios(assess(names)) == pytest.approx(tested / predicted)


def test_each_file_has_its_own_decimal_mark():
    write({"a.csv": "P\tPn\n1,100\t1000\n2,100\t2000\n", "b.csv": "P;Pn\n1,200;1,0\n2,300;2,0\n"})
    with pytest.raises(InputError, match=r"^a\.csv, line 2: P is '1,100'"):
        assess()
    own = {"database": {"file": [{"file": "a.csv", "decimal_mark": "."}, "b.csv"]}}
    assert ratios(assess(tables=own)) == pytest.approx([1.1, 1.05, 1.2, 1.15])


def test_no_label_is_filled_down_across_files():
    write({"a.csv": "g,P,Pn\nx,11,10\n,12,10\ny,13,10\n,14,10\n", "b.csv": "g,P,Pn\n,9,10\nz,8,10\n,7,10\n"})
    results = assess(fill_down=["g"], where="g in ['x', 'y', 'z']")
    assert results.specimens.inputs["g"] == ["x", "x", "y", "y", "z", "z"]
    assert results.specimens.inputs["P"] == ["11", "12", "13", "14", "8", "7"]


def test_rows_of_a_file_without_a_needed_column_are_listed():
    write({"b.csv": "id,P (kN)\nB1,12\nB2,23\n"})
    assert [(one.file, one.line, one.reason) for one in assess().excluded] == [
        ("b.csv", line, "there is no column 'Pn (kN)' in this file") for line in (2, 3)
    ]


def test_an_error_names_its_own_file_and_line():
    write({"b.csv": B.replace("34,5", "34,5 mm")})
    with pytest.raises(InputError, match=r"^b\.csv, line 5: P is in mm here"):
        assess()


def test_a_test_in_two_files_is_named_in_both():
    write({"b.csv": "id,P (kN),Pn (kN),mode\nB1,12,10,L\nA2,210,200,L\n"})
    assert said(assess(), "line 3 of b.csv repeats line 3 of a.csv")


def test_files_of_one_name_and_a_column_named_file():
    write({"x/t.csv": A.replace("mode", "file"), "y/t.csv": B})
    results = assess("*/t.csv")
    assert results.specimens.inputs["file"] == 3 * ["x/t.csv"] + 3 * ["y/t.csv"]
    assert results.specimens.inputs["own_file"][:3] == ["L", "L", "D"]


@pytest.mark.parametrize(
    ("data", "problem"),
    [(["a.csv", "./a.csv"], "given twice"), ("z*.csv", "no file matches"), ([], "Give a file's path")],
)
def test_refused_lists(data, problem):
    with pytest.raises(InputError, match=problem):
        assess(data)


def test_one_file_in_a_list_is_that_file():
    assert assess(["a.csv"]).to_json() == assess("a.csv").to_json()


def test_frames_are_stacked_too():
    results = assess([pd.read_csv("a.csv"), "b.csv"])
    assert ratios(results) == pytest.approx(RATIOS)
    assert results.specimens.place[0] == "DataFrame 1"


def test_the_limits_hold_for_the_whole(monkeypatch):
    monkeypatch.setattr("betaphi.datasets.limits.MOST_ROWS", 6)
    with pytest.raises(InputError, match="7 rows are over the limit"):
        assess()


@pytest.mark.parametrize("sheet", ["*", ["One", "Two"]])
def test_sheets(sheet):
    with pd.ExcelWriter("book.xlsx") as book:
        pd.read_csv("a.csv").to_excel(book, sheet_name="One", index=False)
        pd.DataFrame({"E": [1, 2], "nu": [3, 4]}).to_excel(book, sheet_name="Constants", index=False)
        pd.read_csv("b.csv", sep=";", decimal=",", skiprows=1).to_excel(book, sheet_name="Two", index=False)
    results = assess("book.xlsx", sheet=sheet)
    assert ratios(results) == pytest.approx(RATIOS)
    assert results.specimens.inputs["sheet"] == 3 * ["One"] + 3 * ["Two"]
    assert [(one.file, one.sheet, one.line) for one in results.excluded] == [("book.xlsx", "Two", 3)]
    assert said(results, "'Constants'") == (sheet == "*")


def test_lines_are_excluded_in_one_file():
    def without(**keys):
        return assess(tables={"exclude": [{"lines": [3], "reason": "slipped"} | keys]})

    assert without(file="b.csv").specimens.inputs["id"] == ["A1", "A2", "A3", "B3", "B4"]
    with pytest.raises(InputError, match=re.escape('as file = "a.csv"')):
        without()
    with pytest.raises(InputError, match=r"the database has no c\.csv"):
        without(file="c.csv")


def test_the_command_and_its_report():
    arguments = ["assess", "?.csv", "--tested", "P", "--predicted", "Pn", "--quick", "-o", "out"]
    done = CliRunner().invoke(app, arguments)
    assert "Left out, line 4 of b.csv" in done.output
    with Path("out/specimens.csv").open(encoding="utf-8-sig") as file:
        assert [(row["file"], row["line"]) for row in csv.DictReader(file)][2:4] == [
            ("a.csv", "4"),
            ("b.csv", "3"),
        ]
    page = Path("out/report.html").read_text("utf-8")
    assert "5 of b.csv" in page
    assert all(hashlib.sha256(Path(name).read_bytes()).hexdigest() in page for name in ("a.csv", "b.csv"))
    assert betaphi.load_results("out/results.json").excluded[0].file == "b.csv"
    assert "init takes one file" in CliRunner().invoke(app, ["init", "a.csv", "b.csv"]).output


def test_a_plan_takes_several_files_and_a_simulation_refuses_them():
    write({"a.csv": "H (mm),B (mm),t (mm),M (kNm)\n100,50,2,6\n120,60,2,8\n"})
    write({"b.csv": "H (in),B (in),t (in),M (kNm)\n6,3,0.1,15\n8,4,0.1,22\n"})
    study = """format = 1
        database = { file = ["a.csv", "b.csv"], tested = "M", units = { H = "mm", B = "mm", t = "mm" } }
        section = { shape = "rhs", depth = "H", width = "B", thickness = "t", inner_radius = 3 }
        material = { grade = "lean-duplex", temperature = 24 }
        models = [{ curve = "asce8-22" }]
        plan = { members = 2, columns = { H = [100, 150, 250], B = [60, 110], t = [2, 3] } }
    """
    write({"study.toml": study})
    existing = betaphi.plan("study.toml").existing
    assert (existing.file, existing.n) == ("a.csv + b.csv", 4)
    assert existing.columns["H"][-2:] == pytest.approx([152.4, 203.2])
    with pytest.raises(InputError, match="a simulation takes its members from one file"):
        _chosen_rows(load_study(Path("study.toml")), Origin(), [], "bending")


def test_a_join():
    results = joined()
    assert ratios(results) == pytest.approx([1.1, 1.05, 0.9, 1.0])
    assert [(one.file, one.joined) for one in results.database.files] == [
        ("tests.csv", False),
        ("sections.csv", True),
    ]


def test_two_joins_and_a_key_of_two_columns():
    write({"sections.csv": "name,A (mm2),coil\nS1,100,7\nS2,200,8\n"})
    write({"coupons.csv": "coil,section,fy (MPa)\n7.0,S1,300\n8,S1,1\n8,S2,400\n"})
    results = joined(JOIN | {"on": {"section": "name"}}, {"file": "coupons.csv", "on": ["section", "coil"]})
    assert ratios(results) == pytest.approx([1.1, 1.05, 0.9, 1.0])


def test_a_missing_key_is_an_error_unless_its_row_is_out():
    write({"tests.csv": TESTS + "5,S9,50\n"})
    for where in (None, "fy > 100"):
        with pytest.raises(
            InputError, match=r"^tests\.csv, line 6: section is 'S9', and sections\.csv has no"
        ):
            joined(where=where)
    assert joined(where="id < 5").database.n == 4
    assert joined(tables={"exclude": [{"lines": [6], "reason": "lost"}]}).database.n == 4


def test_a_joined_column_never_takes_the_place_of_the_specimens_own():
    write({"sections.csv": "section,A,fy,P\nS1,100,300,1\nS2,200,400,2\n"})
    results = joined()
    assert results.specimens.tested == [33, 84, 27, 80]
    assert said(results, "is named 'sections_P'")


def test_doubtful_matches_of_a_join_are_warnings():
    write({"tests.csv": "section,P (kN),Fy\n1.1,33,300\n1.10,84,300\n2,27,300\n"})
    write({"sections.csv": "section,A,fy\n1.1,100,1\n2,100,1\n"})
    results = joined()
    warnings = " ".join(one for one in results.warnings if one not in results.guesses)
    assert "section is '1.10'" in warnings
    assert "'fy' is named 'sections_fy'" in warnings
    assert ratios(results) == pytest.approx([1.1, 2.8, 0.9])


def test_a_doubled_key_is_an_error():
    write({"sections.csv": SECTIONS + "S2;210,0;400\n"})
    with pytest.raises(InputError, match=r"sections\.csv, lines 2, 5: section is 'S2' in each"):
        joined()


def test_a_bad_cell_in_a_joined_table_is_named():
    write({"tests.csv": TESTS + "5,S3,50\n"})
    [row] = joined().excluded
    assert (row.file, row.line) == ("tests.csv", 6)
    assert row.reason.startswith("on line 4 of sections.csv, A (mm2) is 'n/a'")
    write({"sections.csv": SECTIONS.replace("n/a;0", "100,0;300 mm")})
    with pytest.raises(InputError, match=r"tests\.csv, line 6, joined to sections\.csv, line 4: fy"):
        joined()

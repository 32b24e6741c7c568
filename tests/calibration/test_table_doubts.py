"""Stacked, long and nested tables that could be read in two ways."""

import json
import tomllib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.io import savemat

import betaphi
from betaphi.calibration import init_study
from betaphi.errors import InputError

KIP = 4.4482216152605
LONG = "id,model,P,Pn\nA,m1,11,10\nA,m2,11,11\nB,m1,12,10\nB,m2,12,11\nC,m1,13,10\nC,m2,13,11\n"
RECORDS = [{"P": tested, "Pn": 2} for tested in (11, 12, 13)]


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def assess(*contents, **options):
    names = [
        f"{name}.{'csv' if isinstance(one, str) else 'json'}"
        for name, one in zip("ab", contents, strict=False)
    ]
    for name, one in zip(names, contents, strict=True):
        Path(name).write_text(one if isinstance(one, str) else json.dumps(one), "utf-8")
    return betaphi.assess(names, tested="P", predicted="Pn", resamples=0, **options)


def said(results, text):
    return [one for one in results.warnings if text in one]


def started(table):
    header, row = table.split("\n")
    Path("t.csv").write_text(f"{header}\n" + f"{row}\n" * 3, "utf-8")
    found = init_study("t.csv", ".")
    return found, tomllib.loads(Path("study.toml").read_text("utf-8"))


@pytest.mark.parametrize(
    "options", [{"where": "t > 1.5"}, {"tables": {"exclude": [{"where": "t < 1", "reason": "thin"}]}}]
)
def test_no_file_leaves_in_silence_by_a_unit_that_it_lacks(options):
    results = assess("P,Pn,t (mm)\n11,10,2\n12,10,2\n12,11,3\n", "P,Pn,t\n13,10,0.1\n14,10,0.2\n", **options)
    [warning] = said(results, "took it to be in mm")
    assert (warning.file, warning.lines) == ("b.csv", (2, 3))


def test_two_strengths_with_no_unit_are_not_given_different_ones():
    files = ("P (kip),Pn (kip)\n11,10\n12,10\n", "P,Pn\n13,10\n14,10\n")
    assert assess(*files).models[0].professional_factor == pytest.approx([1.1, 1.2, 1.3, 1.4])
    with pytest.raises(InputError, match=r"b\.csv, lines 2, 3: P and Pn have no unit here"):
        assess(*files, unit="kN")


def test_a_longer_name_chooses_no_unit():
    files = ("P,Pn,t (in),Height (in)\n11,10,0.1,4\n", "P,Pn,t (mm),Height (in)\n12,10,2,4\n13,10,3,4\n")
    assert said(assess(*files, where="t > 0.05 and `Height (in)` > 0"), "depends on the units")


def test_a_key_in_another_unit_than_one_file_is_refused():
    Path("s.csv").write_text("t (in),Pn\n1,10\n2,20\n", "utf-8")
    with pytest.raises(InputError, match="that of the specimens in mm"):
        assess("t (mm),P\n1,11\n2,12\n", "t,P\n1,13\n", tables={"join": [{"file": "s.csv", "on": "t"}]})


def test_a_cluster_in_two_files_is_told():
    files = ("P,Pn,s\n11,10,1\n12,10,2\n13,10,3\n", "P,Pn,s\n14,10,1\n15,10,4\n")
    assert said(assess(*files, cluster="s"), "several files have is one cluster: '1'.")
    assert not said(assess(*files, cluster=["file", "s"]), "is one cluster")


@pytest.mark.parametrize("table", [{"data": RECORDS}, {"P": [11, 12, 13], "Pn": [2, 2, 2]}])
def test_listed_units_follow_the_listed_names(table):
    results = assess({"columns": ["Pn", "P"], "units": ["kip", "kN"]} | table)
    assert results.models[0].professional_factor == pytest.approx(np.array([11, 12, 13]) / (2 * KIP))


def test_listed_units_need_one_order_of_the_fields():
    with pytest.raises(InputError, match="differ in the order"):
        assess({"units": ["kN", "N", "kip"], "data": [*RECORDS, {"P": 12, "Q": 3, "Pn": 2}]})


def test_a_text_table_between_references_is_no_json():
    results = assess("[1] Pham\nP,Pn,ref\n11,10,[1]\n12,10,[2]\n13,10,[3]\n")
    assert results.models[0].professional_factor == pytest.approx([1.1, 1.2, 1.3])


def test_a_frame_that_is_named_like_a_file_is_still_the_data():
    Path("a.csv").write_text("P,Pn\n1,1\n2,1\n3,1\n", "utf-8")
    named = {"database": {"file": "a.csv"}}
    results = betaphi.assess(pd.DataFrame(RECORDS), tested="P", predicted="Pn", resamples=0, tables=named)
    assert results.specimens.tested == [11, 12, 13]


def test_a_square_matrix_is_in_doubt():
    names = np.array(["P", "Pn", "t"], dtype=object)
    savemat("a.mat", {"names": names, "data": [[11.0, 10, 1], [12, 10, 2], [13, 10, 3]]})
    assert said(betaphi.assess("a.mat", tested="P", predicted="Pn", resamples=0), "data is square")


def test_a_model_that_two_files_spell_differently_is_judged_once():
    results = assess(LONG, LONG.replace("m2", "M2").replace(",1", ",2"), model_column="model")
    assert [(one.model, one.n) for one in results.assessments] == [("m1", 6), ("m2", 6)]


def test_models_that_cannot_be_told_apart():
    table = "id,model,P,Pn\nA,m1,11,10\nA,m2,11,\nB,m2,12,10\nB,m1,12,\nC,m1,13,10\nC,m2,13,\n"
    assert said(assess(table, model_column="model"), "cannot be judged apart")
    one = "id,model,P,Pn\nA,m1,11,10\nB,m1,12,10\nC,m1,13,10\n"
    with pytest.raises(InputError, match="names only 'm1'"):
        assess(one, one.replace("m1", "m2"), model_column="model")


@pytest.mark.parametrize("spare", ["A", "a"])
def test_an_area_is_no_depth_and_no_prediction(spare):
    found, study = started(f"id,{spare},H,B,t,fy,Pu (kN)\nRHS 1,290,100,50,1,350,150")
    assert (study["section"]["depth"], found.models) == ("H", ["dsm"])


@pytest.mark.parametrize(
    ("table", "units"),
    [
        ("id,H (in),B (in),t,fy\nRHS 1,4,2,0.1,50", {"t": "in", "fy": "ksi"}),
        ("id,H,B,t,fy\nRHS 1,0.1,0.05,0.002,350", {"H": "m", "B": "m", "t": "m"}),
    ],
)
def test_units_of_bare_dimensions(table, units):
    assert started(table)[1]["database"]["units"] == units


@pytest.mark.parametrize(
    "table", ["id,H,B,tw,t,fy\nI200,200,100,5,8,350", "id,H,B,t,fy,fc\na,100,100,3,350,40"]
)
def test_rolled_and_filled_sections_are_no_tubes(table):
    assert "section" not in started(table)[1]


@pytest.mark.parametrize(
    ("table", "doubt"),
    [
        ("id,H,B,t,c,fy\nC100,100,50,1,40,350", "c was not used"),
        ("id,H,B,t,fy,T\nRHS 1,100,50,2,350,500", "T is not used"),
    ],
)
def test_a_column_that_is_passed_over_is_told(table, doubt):
    assert any(doubt in one for one in started(table)[0].guesses)

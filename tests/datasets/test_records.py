"""JSON and MATLAB files as tables."""

import io
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.io import savemat
from scipy.sparse import csc_array

from betaphi.datasets import limits
from betaphi.datasets.columns.column_values import Columns
from betaphi.datasets.reading.read import Reading, read_table
from betaphi.errors import InputError

COLUMNS = {"name": ["a1", "a2", "a3", "a4"], "Pt": [12.4, 1.234, 16, 21.2], "Pn": [10, 12.5, 15, 20]}
FRAME, UNITS = pd.DataFrame(COLUMNS), {"Pt": "kN", "Pn": "kN"}
RECORDS, ROWS = FRAME.to_dict("records"), FRAME.to_numpy().tolist()
MATRIX = FRAME[["Pt", "Pn"]].to_numpy()


def read(content, *asked, **reading):
    if not isinstance(content, str | bytes):
        content = json.dumps(content)
    content = content.encode() if isinstance(content, str) else content
    return read_table(content, Path("t.json"), Reading(expressions=asked, **reading))


def numbers(table, name):
    found = Columns(table).numbers(table.column(name))
    return found.values.tolist(), found.unit and found.unit.label


def cells(*values):
    return np.array(values, dtype=object)


def matlab(**variables):
    savemat(file := io.BytesIO(), variables, do_compression=True)
    return file.getvalue()


@pytest.mark.parametrize("asked", [(), ("Pt", "Pn")])
@pytest.mark.parametrize(
    "content",
    [
        *(FRAME.to_json(orient=one) for one in ("records", "columns", "index", "split", "table")),
        *(FRAME.set_index("name").to_json(orient=one) for one in ("columns", "index", "split")),
        FRAME.to_json(orient="records", lines=True),
        COLUMNS,
        [list(COLUMNS), *ROWS],
        {"title": "x", "authors": [{"name": "A"}, {"name": "B"}], "database": {"tests": RECORDS}},
        [{"name": one["name"], "result": {"Pt": one["Pt"]}, "Pn": one["Pn"]} for one in RECORDS],
        matlab(Pt=MATRIX[:, :1], Pn=MATRIX[:, 1], name=cells(*COLUMNS["name"]), E=2e5),
        matlab(tests={"Pt": MATRIX[:, 0], "Pn": MATRIX[:, 1], "name": COLUMNS["name"]}),
        matlab(S=np.array([tuple(row) for row in ROWS], dtype=[(name, object) for name in COLUMNS])),
        matlab(data=MATRIX, names=cells("Pt", "Pn")),
        matlab(data=MATRIX.T, names=cells("Pt", "Pn")),
        matlab(raw=cells(list(COLUMNS), *ROWS)),
    ],
    ids=lambda content: "",
)
def test_every_layout_gives_the_same_column(content, asked):
    assert numbers(read(content, *asked), "Pt") == (COLUMNS["Pt"], None)


@pytest.mark.parametrize(
    "content",
    [
        {"units": UNITS, "tests": RECORDS},
        {"tests": RECORDS, "units": ["", "kN", "kN"]},
        {"tests": RECORDS, "metadata": {"units": ["kN", "kN"]}},
        [one | {"units": [[], "KN", "KN"]} for one in RECORDS],
        [one | {"Pt": {"value": one["Pt"], "unit": "kN"}} for one in RECORDS],
        [{"name": "", **UNITS}, *RECORDS],
        "\n".join(map(json.dumps, [{"units": UNITS}, *RECORDS])),
        {"columns": list(COLUMNS), "units": [None, "kN", "kN"], "data": ROWS},
        {"schema": {"fields": [{"name": "Pt", "unit": "kN"}]}, "data": RECORDS},
        COLUMNS | {"units": UNITS},
        COLUMNS | {"Pt": {"value": COLUMNS["Pt"], "unit": "kN"}},
        matlab(data=MATRIX, names=cells("Pt", "Pn"), units=cells("kN", "kN")),
    ],
    ids=lambda content: "",
)
def test_units_are_found_wherever_they_stand(content):
    assert numbers(read(content, "Pt"), "Pt") == (COLUMNS["Pt"], "kN")


def test_records_of_one_field_are_all_read():
    assert numbers(read([{"Pt": 1}, {"Pt": 2}]), "Pt") == ([1, 2], None)


def test_records_in_other_units_are_converted():
    records = [{"Pt": 2, "units": ["kN"]}, {"Pt": 3, "units": ["kN"]}, {"Pt": 4000, "units": {"Pt": "N"}}]
    assert numbers(read(records), "Pt") == ([2, 3, 4], "kN")


def test_units_that_fit_no_column_or_contradict_a_name_are_told():
    for units in (["mm", "N", "MPa", "s"], {"force": "kN"}, "SI"):
        assert any("fit no column" in one for one in read({"units": units, "tests": RECORDS}).messages)
    with pytest.raises(InputError, match="two units"):
        numbers(read({"units": {"P (kN)": "kip"}, "tests": [{"P (kN)": 1}, {"P (kN)": 2}]}), "P")


def test_a_line_is_the_records_own_or_is_said_to_be_counted():
    spread, packed = read(json.dumps(RECORDS, indent=1).replace("\n", "\r\n")), read(RECORDS)
    assert (spread.lines.tolist(), spread.messages) == ([2, 7, 12, 17], [])
    assert packed.lines.tolist() == [1, 2, 3, 4] and "is a record" in packed.messages[0]


def test_a_record_that_is_commented_out_is_told():
    table = read('```json\n{"Pt": 1}\n// {"Pt": 2}\n{"Pt": 3}\n```')
    assert table.lines.tolist() == [2, 4] and "not read: line 3" in table.messages[0]


def test_nested_fields_have_three_names_and_curves_are_listed():
    table = read([{"web": {"t": t}, "plies": [1, 2], "curve": [0] * 99} for t in (1.5, 2)])
    assert table.names == ["web.t", "plies.1", "plies.2"] and "curve" in table.messages[-1]
    assert table.column("t") is table.column("web_t") is table.column("web.t")


def test_what_is_no_number_stays_a_row():
    odd = ["null", "NaN", "-Infinity", "1e999", "9" * 5000, "true", '"\\ud800"', "{}"]
    table = read("\n".join(f'{{"id": "s{at}", "Pt": {one}, "Pn": 1}}' for at, one in enumerate([*odd, "2"])))
    assert np.isnan(numbers(table, "Pt")[0]).tolist() == [True] * len(odd) + [False]
    assert "".join(table.column("Pt").cells).encode()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('[{"Pt": 1},\n{"Pt": 1, "Pt": 2}]', "line 2: .* the key 'Pt' twice"),
        ('[{"Pt": 1},\n{"Pt": 1,}]', "line 2: this is not valid JSON"),
        ('[{"Pt": 1},\n{"Pt": 1', "line 2: this is not valid JSON"),
        pytest.param("[" * 100_000, "nested over 50 deep", id="deep"),
        ([{"Pt": 1}, 2], "record 2 is no object"),
        ({"Pt": [1, 2, 3], "Pn": [1, 2]}, "Pt has 3, Pn has 2"),
        ({"columns": ["Pt", "Pn"], "data": [[1, 2], [3]]}, "record 2: 1 values, but there are 2 columns"),
        ({"columns": ["Pt", "Pt"], "data": [[1, 2]]}, "two columns are named 'Pt'"),
        ({"a": RECORDS, "b": RECORDS}, "'a', 'b' all have the named columns"),
        ([[1, 2], [3, 4]], "holds no table"),
        pytest.param(matlab(data=MATRIX), "its columns' names", id="no names"),
        pytest.param(matlab(K=csc_array(MATRIX)), r"not K \(a sparse matrix\).*writetable", id="not plain"),
        pytest.param(b"MATLAB 7.3".ljust(124) + b"\0\2IM", "format 7.3.*-v7", id="7.3"),
    ],
)
def test_faults_are_named(content, message):
    with pytest.raises(InputError, match=f"t.json.*{message}"):
        read(content, "Pt", "Pn")


def test_the_limits_hold(monkeypatch):
    monkeypatch.setattr(limits, "MOST_CELLS", 100)
    for content in ([{f"k{at}": 1} for at in range(11)], matlab(Pt=np.ones(60), Pn=np.ones(60))):
        with pytest.raises(InputError, match="cells are over the limit"):
            read(content)


KEYS = st.sampled_from(["Pt", "Pn", "units", "unit", "value", "columns", "data", "schema", "fields", "0", ""])
VALUES = st.none() | st.booleans() | st.floats() | st.integers(0, 3) | KEYS | st.just("kN")


@settings(max_examples=150, derandomize=True, deadline=None)
@given(
    st.recursive(VALUES, lambda inner: st.lists(inner, max_size=3) | st.dictionaries(KEYS, inner, max_size=3))
)
def test_any_json_is_a_table_or_an_error_that_names_the_file(value):
    try:
        table = read(json.dumps(value, indent=1), "Pt")
    except InputError as error:
        assert "t.json" in str(error)
    else:
        assert len(table) == len({*table.lines}) > 0

from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from betaphi.datasets.conditions import select_rows
from betaphi.datasets.delimited import parse_table
from betaphi.datasets.units import split_header
from betaphi.errors import InputError


def table_of(text, encoding="utf-8"):
    return parse_table(text.encode(encoding), Path("t.csv"))


@given(
    cents=st.lists(st.integers(-99_999, 999_999), min_size=1, max_size=8),
    marks=st.sampled_from([",.", ";.", ";,", "\t.", "\t,", "|."]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    line_end=st.sampled_from(["\n", "\r\n", "\r", "\n\n"]),
    padding=st.sampled_from(["", " "]),
)
def test_every_spelling_gives_the_same_table(cents, marks, encoding, line_end, padding):
    separator, decimal = marks
    rows = [["série", "M"], *(["01_1", f"{value / 100:.2f}".replace(".", decimal)] for value in cents)]
    table = table_of(line_end.join((padding + separator + padding).join(row) for row in rows), encoding)
    assert table.numbers("M").tolist() == [value / 100 for value in cents]
    assert set(table.text("série")) == {"01_1"}


def test_lines_count_blank_lines_and_breaks_inside_cells():
    assert table_of('\nid,M\n"a\nb",1\n\n,\nc,2\n').lines.tolist() == [3, 7]


def test_guesses_are_stated():
    notes = table_of("série;M\na;1,5\n", "cp1252").notes
    assert "Windows-1252" in notes[0]
    assert "comma as its decimal mark" in notes[1]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no specimens"),
        ("id,M\n", "no specimens"),
        ("PK\0\0", "not a text file"),
        ("id,M\na,1,5\n", "line 2: 3 cells"),
        ("id,M,note\na,1\n", "line 2: 2 cells"),
        ("M,M\n1,2\n", "line 1: two columns are named 'M'"),
        ('id,M\na,1\n"b,2\nc,3\n', "line 3: .*quotation"),
        ("id,m\na,1\n", "line 1: .*Did you mean 'm'"),
        ("id,M\na,1\nb,\nc,n/a\n", "line 3: M is empty.*See also line 4"),
        ("id,M\na,nan\n", "line 2: M is 'nan'"),
        ("id,M\na,1e999\n", "line 2: M is '1e999'"),
        ("id,M\na,1_0\n", "line 2: M is '1_0'"),
        ('id,M\na,"1,234"\n', "line 2: M is '1,234'"),
        ("id;M\na;2,5\nb;1.234\n", "line 3: M is '1.234'"),
        ("id,M\na,1\nb,-0\n", "line 3: M is '-0', but must be positive"),
    ],
)
def test_bad_tables_are_refused_by_line(text, message):
    with pytest.raises(InputError, match=f"^t.csv.*{message}"):
        table_of(text).positive_numbers("M")


@pytest.mark.parametrize(
    ("header", "expected"),
    [
        ("M_ult_kNm", ("M_ult", "kNm")),
        ("My (kN·m)", ("My", "kNm")),
        ("My_kN_m", ("My", "kNm")),
        ("Mcrl [kip-in]", ("Mcrl", "kip-in")),
        ("P (kN)", ("P", "kN")),
        ("r_in", ("r_in", None)),
    ],
)
def test_units_in_headers(header, expected):
    assert split_header(header) == expected


ROWS = "mode,T (°C),x,y\nL,24,-1,0\nD,300,2,2\n`L`,500,10,3\n"


@pytest.mark.parametrize(
    ("condition", "expected"),
    [
        ("x == 2.0", [0, 1, 0]),
        ("x > -1", [0, 1, 1]),
        ("-1 <= x < 10", [1, 1, 0]),
        ("x > y", [0, 0, 1]),
        ("mode in ['L', 'D'] and x != 2", [1, 0, 0]),
        ("not mode == 'L' or x < 0", [1, 1, 1]),
        ("`T (°C)` not in (24, 500)", [0, 1, 0]),
        ("mode == '`L`'", [0, 0, 1]),
    ],
)
def test_conditions(condition, expected):
    assert select_rows(table_of(ROWS), condition)[0].tolist() == expected


@pytest.mark.parametrize(
    "condition",
    [
        "x = 2",
        "x",
        "1 < 2",
        "x.real > 0",
        "open('f') == x",
        "x == 9**9**9",
        "mode > 'A'",
        "x is None",
        "\0",
        "(" * 500,
    ],
)
def test_anything_else_is_refused(condition):
    with pytest.raises(InputError, match="is not a condition"):
        select_rows(table_of(ROWS), condition)


def test_a_label_without_quotes_is_explained():
    with pytest.raises(InputError, match=r"'D' is no column.*in quotes"):
        select_rows(table_of(ROWS), "mode == D")

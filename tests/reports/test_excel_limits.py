"""The workbook and an equation's formula, at and past Excel's limits."""

import io
import re
import zipfile
from itertools import accumulate

import ironcalc
import numpy as np
import pandas as pd
import pytest
from python_calamine import CalamineWorkbook
from xlsxwriter import Workbook

from betaphi.calibration import assess, calibrate
from betaphi.errors import InputError
from betaphi.reports import write_outputs
from betaphi.reports.equations.equation_files import excel
from betaphi.reports.formats.excel.cells import Sheet

TESTS = pd.DataFrame({"P": [10, 12, 11, 13, 20, 24, 21, 25], "Pn": 10})


def check_formula(formula):
    """As it is once filled down to the last row."""
    assert len(re.sub(r"(?<=[A-Z])2\b", "1048576", formula)) <= 8192
    assert max(accumulate((sign == "(") - (sign == ")") for sign in formula)) <= 64
    assert all(len(text) <= 255 for text in re.findall('"(.*?)"', formula))
    while innermost := re.search(r"\([^()]*\)", formula):
        assert innermost[0].count(",") < 255
        formula = formula.replace(innermost[0], "")


def sheet_of(folder, name):
    return CalamineWorkbook.from_path(folder / "results.xlsx").get_sheet_by_name(name).to_python()


def test_a_text_that_no_cell_holds_is_cut_openly_and_keeps_its_group(tmp_path, no_figures):
    # Excel counts the last of these twice.
    remarks = ["x" * 32_767, "x" * 32_768, "<r>" + "x" * 40_000 + "</r>", "\U00020000" * 20_000, *"abcd"]
    data = TESTS.assign(remark=remarks, series=np.repeat(["s" * 33_000 + end for end in "AB"], 4))
    results = assess(data, tested="P", predicted="Pn", by="series")
    with pytest.warns(UserWarning, match=r"32,767 characters, so the workbook cuts .*Specimens!D3, "):
        write_outputs(results, tmp_path, "xlsx")
    cells = [row[3] for row in sheet_of(tmp_path, "Specimens")[1:]]
    assert cells[0] == remarks[0] and cells[4:] == remarks[4:]
    for cell, whole in zip(cells[1:4], remarks[1:4], strict=True):
        assert len(cell.encode("utf-16-le")) <= 2 * 32_767
        assert cell.startswith(whole[:16_000]) and f"[cut from {len(whole):,} characters" in cell
    book = ironcalc.load_from_xlsx(str(tmp_path / "results.xlsx"), "en", "UTC")
    book.evaluate()
    assert [book.get_cell_value(0, row, 4) for row in (9, 10, 11)] == pytest.approx([1.15, 2.25, 1.7])
    with zipfile.ZipFile(tmp_path / "results.xlsx") as file:
        formulas = re.findall("<f[^>]*>(.*?)</f>", file.read("xl/worksheets/sheet1.xml").decode())
    assert formulas
    for formula in formulas:
        check_formula(formula)


def test_a_long_paragraph_of_the_report_goes_on_in_further_rows(tmp_path, no_figures):
    authors = [f"Author {number}." for number in range(4000)]
    write_outputs(assess(TESTS, tested="P", predicted="Pn").titled("Title", authors), tmp_path, "xlsx")
    text = "".join(str(row[0]) for row in sheet_of(tmp_path, "Report"))
    assert re.findall(r"Author \d+\.", text)[:4000] == authors


@pytest.mark.parametrize(("last", "past"), [((0, 16_383), (0, 16_384)), ((1_048_575, 0), (1_048_576, 0))])
def test_no_cell_is_dropped_past_the_edge_of_a_sheet(last, past):
    sheet = Sheet(Workbook(io.BytesIO()), "Report")
    sheet.value(*last, 1)
    with pytest.raises(InputError, match=f"Report needs more than the {max(past):,} (rows|columns)"):
        sheet.value(*past, 1)


def test_too_many_columns_cost_only_the_workbook(tmp_path, no_figures, monkeypatch):
    monkeypatch.setattr("betaphi.reports.formats.excel.cells._MOST_COLUMNS", 5)
    with pytest.raises(InputError, match=r"results\.xlsx was not written: the sheet Check .* 5 columns"):
        write_outputs(assess(TESTS, tested="P", predicted="Pn"), tmp_path, "xlsx")
    assert (tmp_path / "specimens.csv").exists() and not (tmp_path / "results.xlsx").exists()


@pytest.mark.parametrize(
    ("formula", "by_hand", "is_split"),
    [
        ("k * x + y", lambda x, y: x / 3 + y, False),
        (f"{'abs(' * 70}k * x{')' * 70} + y", lambda x, y: x / 3 + y, True),
        (f"k * min({'x,' * 300}y)", lambda x, y: min(x, y) / 3, True),
        (f"k * (x if 0{'<=x' * 300}<y else y)", lambda x, y: min(x, y) / 3, True),
        ("+".join([f"({'+'.join(['k*x'] * 21)})"] * 22) + "-y", lambda x, y: 154 * x - y, True),
    ],
    ids=["plain", "deep", "many arguments", "a chain", "long"],
)
def test_an_equation_too_large_for_one_formula_comes_in_parts(formula, by_hand, is_split):
    data = pd.DataFrame({"x": [3, 4, 5, 9], "y": [4, 3, 7, 6]})
    data["P"] = [by_hand(x, y) * ratio for x, y, ratio in zip(data.x, data.y, [2, 2.1, 2.2, 2], strict=True)]
    results = calibrate(data, tested="P", equation=formula, coefficients={"k": 1 / 3}, quick=True)
    text = excel(results.calibration.equation)
    formulas = re.findall("^=.*", text, re.MULTILINE)
    assert (len(formulas) > 1) == is_split
    columns = [*(ord(letter) - 64 for letter in re.findall("Into ([A-Z])2:", text)), 30]
    book = ironcalc.create("equation", "en", "UTC", "en")
    for column, one in zip(columns, formulas, strict=True):
        check_formula(one)
        book.set_user_input(0, 2, column, one)
    for x, y in ((2, 5), (8, 3)):
        book.update_cell_with_number(0, 2, 1, x)
        book.update_cell_with_number(0, 2, 2, y)
        book.evaluate()
        assert book.get_cell_value(0, 2, 30) == pytest.approx(by_hand(x, y))

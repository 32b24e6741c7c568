"""The workbook, and its sheet of checks."""

import io
import re
from collections.abc import Mapping
from datetime import datetime

from xlsxwriter import Workbook
from xlsxwriter.utility import xl_rowcol_to_cell

from ....calibration.results.study_results import Results
from ....calibration.safety import safety_of
from ....calibration.safety.interface import Step
from ...document.document import Document
from ...figures.rendering import Rendered
from .cells import HEAD, INPUT, MOST_CHARACTERS, TITLE, Sheet, decimals_of
from .checks import steps
from .report_sheets import write_figures, write_report
from .specimens_sheet import SIMULATION_SYMBOLS, Ranges, write_specimens

_MOST_CELLS_NAMED = 5
_CONSTANTS_ROW, _HEAD_ROW = 5, 8
_NAME = re.compile(r"\[(.+?)\]")
# Whole columns within IF need an array formula.
_OVER_COLUMNS = "IF((Specimens!"


def render_workbook(
    results: Results | None, document: Document, figures: Mapping[str, Rendered]
) -> tuple[bytes, list[str]]:
    """The file, and a note on any text that is cut. With no `results`, it has the document alone."""
    with Workbook(buffer := io.BytesIO(), {"in_memory": True}) as book:
        # No clock enters the file, so the same results give the same bytes.
        about = {"title": document.title, "author": document.byline, "keywords": document.fingerprint}
        book.set_properties(about | {"created": datetime(2000, 1, 1)})
        contents = {
            "Check": results and results.assessments,
            "Specimens": results and results.predicted,
            "Report": True,
            "Figures": document.pictures,
        }
        sheets = {name: Sheet(book, name) for name, content in contents.items() if content}
        constants = (
            _write_constants(sheets["Check"], results, document.title)
            if results and results.assessments
            else {}
        )
        ranges = (
            write_specimens(sheets["Specimens"], results, constants)
            if results and results.predicted
            else Ranges()
        )
        if results and results.assessments:
            _write_checks(sheets["Check"], results, constants, ranges if results.database else Ranges())
        write_report(sheets["Report"], document)
        if document.pictures:
            write_figures(sheets["Figures"], document, figures)
    return buffer.getvalue(), _notes([cell for sheet in sheets.values() for cell in sheet.cut])


def _notes(cut: list[str]) -> list[str]:
    named, others = cut[:_MOST_CELLS_NAMED], len(cut[_MOST_CELLS_NAMED:])
    note = (
        f"An Excel cell holds at most {MOST_CHARACTERS:,} characters, so the workbook cuts the text of "
        f"{', '.join(named)}{f' and {others:,} more' * bool(others)}. The whole text is in results.json."
    )
    return [note] * bool(cut)


def _write_constants(sheet: Sheet, results: Results, title: str) -> dict[str, str]:
    """The top of the sheet of checks. It gives each constant's cell, by name."""
    safety = safety_of(results.standard)
    sheet.value(0, 0, title, **TITLE)
    sheet.value(
        1, 0, "Blue cells are inputs, and black ones formulas. Change an input, and the rest follows."
    )
    source = "On the sheet Specimens, too, only blue cells count; empty one to leave its test out. " * bool(
        results.specimens.tested
    )
    sheet.value(2, 0, f"{source}The sheet Report has the verdict and FORM, and does not recalculate.")
    sheet.value(_CONSTANTS_ROW - 1, 0, "Constants", **HEAD)
    sheet.value(_CONSTANTS_ROW - 1, 1, "", **HEAD)
    sheet.value(_CONSTANTS_ROW, 0, safety.label, text_wrap=True)
    cells, constants = {}, safety.workbook_constants()
    for one in (one for one in results.simulated if one.factor):
        constants |= {
            f"{symbol} of {one.name}": getattr(one.factor, key) for symbol, key in SIMULATION_SYMBOLS.items()
        }
    for place, (name, value) in enumerate(constants.items(), start=2):
        sheet.value(_CONSTANTS_ROW - 1, place, name, **HEAD, align="right")
        sheet.value(_CONSTANTS_ROW, place, value, **INPUT)
        cells[name] = xl_rowcol_to_cell(_CONSTANTS_ROW, place, row_abs=True, col_abs=True)
    return cells


def _write_checks(sheet: Sheet, results: Results, cells: dict[str, str], ranges: Ranges) -> None:
    rows = [steps(results, found, ranges) for found in results.assessments]
    for place, step in enumerate(rows[0]):
        sheet.value(_HEAD_ROW - 1, place, step.heading, **HEAD, align="left" if place < 2 else "right")
    for row, own in enumerate(rows, start=_HEAD_ROW):
        known = cells | {step.heading: xl_rowcol_to_cell(row, place) for place, step in enumerate(own)}
        for place, step in enumerate(own):
            _write_step(sheet, row, place, step, known)
    for place in (0, 1):
        sheet.cells.set_column(
            place, place, min(max(14, *(len(str(own[place].value)) + 2 for own in rows)), 40)
        )
    sheet.cells.set_column(2, len(rows[0]), 9.5)
    sheet.cells.set_row(_HEAD_ROW - 1, 32)
    sheet.cells.set_landscape()
    sheet.cells.fit_to_pages(1, 0)


def _write_step(sheet: Sheet, row: int, place: int, step: Step, cells: dict[str, str]) -> None:
    digits = (
        decimals_of(step.shown.removesuffix("%")) + "%" * step.shown.endswith("%")
        if step.shown
        else "General"
    )
    style = {"num_format": digits, "align": "left" if place < 2 else "right"}
    if not step.formula:
        is_input = not isinstance(step.value, str) and not step.heading.endswith("betaphi")
        sheet.value(row, place, step.value, **style, **(INPUT if is_input else {"italic": place > 1}))
        return
    formula = _NAME.sub(lambda name: cells[name[1]], step.formula)
    sheet.formula(
        row, place, f"{{={formula}}}" if _OVER_COLUMNS in formula else f"={formula}", step.value, **style
    )

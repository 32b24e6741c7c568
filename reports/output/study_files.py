"""The content of each file that a study or a simulation writes."""

import hashlib
import io
import re
import zipfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from matplotlib.figure import Figure

from ...calibration.results.partial_factor_results import WeightedSituation
from ...calibration.results.simulation_results import STUDY_FILE, TABLE_FILE, SimulationResult
from ...calibration.results.study_results import Results
from ...calibration.safety import safety_of
from ...errors import InputError, suggest
from ...errors.messages import Message
from ..document.document import Document
from ..equations.equation_files import equation_files
from ..equations.equation_words import equation_of
from ..figures.fonts import fallbacks
from ..figures.rendering import Rendered, render, styled
from ..formats.csv_text import as_text, csv_bytes
from ..formats.html import render_html
from ..formats.specimen_data import render_columns, render_specimens, specimen_data
from ..simulation_report import simulation_report
from ..study_report import study_report
from ..words.phrases import users_names, users_words

PAGE, JSON, SPECIMENS = "report.html", "results.json", "specimens.csv"
SITUATIONS = "design-situations.csv"
# The page is always written.
FORMATS = {
    "html": PAGE,
    "pdf": "report.pdf",
    "docx": "report.docx",
    "latex": "tables.tex",
    "xlsx": "results.xlsx",
}
ALL_FORMATS = "all"
_OTHER_NAMES = {"word": "docx", "doc": "docx", "tex": "latex", "excel": "xlsx", "xls": "xlsx"}
_FINGERPRINT = "betaphi-results-"


class StudyFiles(NamedTuple):
    """`problems` say what is missing from the `files`; `notes`, what falls short in them."""

    files: dict[str, bytes]
    fingerprint: str
    problems: list[str]
    notes: list[str]


def draw_figures(
    results: Results | SimulationResult, style: Mapping[str, Any] | None = None
) -> dict[str, Figure]:
    """The report's figures, by the names of their files. `style` changes matplotlib's rcParams for them."""
    if not isinstance(results, Results | SimulationResult):
        raise InputError(f"found a {type(results).__name__}. Give the Results of a study.", setting="results")
    with styled(users_names(results), style):
        figures = {picture.name: picture.draw() for picture in _report(results).pictures}
        # Ticks take their style when they are first drawn.
        for figure in figures.values():
            figure.draw_without_rendering()
    return figures


def _report(results: Results | SimulationResult, fingerprint: str = "") -> Document:
    if isinstance(results, SimulationResult):
        return simulation_report(results, fingerprint)
    return study_report(results, fingerprint)


def _data_files(results: Results | SimulationResult) -> dict[str, bytes]:
    if isinstance(results, SimulationResult):
        table = {TABLE_FILE: render_columns(results.columns(), results.database.decimal_mark)}
        return table | ({STUDY_FILE: results.next_study.encode()} if results.next_study else {})
    files = {SPECIMENS: render_specimens(results)} if results.predicted else {}
    if results.partial_factors:
        files[SITUATIONS] = _situations_table(results.partial_factors.situations)
    for calibration in (one for one in results.calibrations if one.feasible):
        files |= equation_files(calibration, equation_of(results, calibration), safety_of(results.standard))
    return files


def _situations_table(situations: list[WeightedSituation]) -> bytes:
    columns = {key: [getattr(one, key) for one in situations] for key in WeightedSituation.model_fields}
    return csv_bytes(columns | {key: list(map(as_text, columns[key])) for key in ("mode", "load")})


def study_files(results: Results | SimulationResult, formats: str | Sequence[str]) -> StudyFiles:
    (chosen, problems), content = _chosen(formats), results.to_json().encode()
    document = _report(results, _FINGERPRINT + hashlib.sha256(content).hexdigest()[:16])
    figures = render(document.pictures, users_names(results))
    files, study = (
        figure_files(figures) | _data_files(results),
        results if isinstance(results, Results) else None,
    )
    notes = font_notes(users_words(results) if "pdf" in chosen else users_names(results))
    for name in chosen:
        try:
            files[FORMATS[name]] = _rendered(name, study, document, figures, notes)
        except InputError as error:
            problems += [
                Message.of(one, text=f"{FORMATS[name]} was not written: {one.text}") for one in error.messages
            ]
    return StudyFiles(files | {JSON: content}, document.fingerprint, problems, notes)


def figure_path(name: str, suffix: str) -> str:
    return f"figures/{name}.{suffix}"


def figure_files(figures: Mapping[str, Rendered]) -> dict[str, bytes]:
    return {
        figure_path(name, suffix): content
        for name, figure in figures.items()
        for suffix, content in (("svg", figure.svg), ("png", figure.png))
    }


def font_notes(text: str) -> list[str]:
    lacking = fallbacks(text).lacking
    note = (
        f"No font on this machine has {lacking[:20]}{'...' * (len(lacking) > 20)}, so a PNG figure or a PDF "
        "shows boxes for that. Install one that has, such as Noto Sans CJK, and write the report again."
    )
    return [note] * bool(lacking)


def fingerprint_in(path: Path) -> str:
    """Of the results from which betaphi made this file; empty if it did not, or the file cannot be read."""
    try:
        content = path.read_bytes()
        if zipfile.is_zipfile(archive := io.BytesIO(content)):
            content = zipfile.ZipFile(archive).read("docProps/core.xml")
    except (OSError, KeyError, zipfile.BadZipFile):
        return ""
    found = re.search(f"{_FINGERPRINT}[0-9a-f]{{16}}".encode(), content)
    return found[0].decode() if found else ""


def _chosen(formats: str | Sequence[str]) -> tuple[list[str], list[str]]:
    """The known ones, and a message on each of the others."""
    texts = [formats] if isinstance(formats, str) else formats
    asked = dict.fromkeys(name for text in texts for name in re.findall(r"[^,\s]+", str(text).casefold()))
    known = [*FORMATS, ALL_FORMATS]
    problems: list[str] = [
        Message(f"'{name}' is not known. {suggest(_OTHER_NAMES.get(name) or name, known)}", setting="formats")
        for name in asked
        if name not in known
    ]
    return [name for name in FORMATS if {name, ALL_FORMATS} & asked.keys() or name == "html"], problems


def _rendered(
    name: str, results: Results | None, document: Document, figures: Mapping[str, Rendered], notes: list[str]
) -> bytes:
    """It adds to the `notes`. Each format's library is imported only when it is needed."""
    match name:
        case "pdf":
            from ..formats.pdf import render_pdf

            return render_pdf(document, figures)
        case "docx":
            from ..formats.word import render_word

            return render_word(document, figures)
        case "latex":
            from ..formats.latex import render_latex

            return render_latex(document, figures)
        case "xlsx":
            from ..formats.excel.workbook import render_workbook

            content, own_notes = render_workbook(results, document, figures)
            notes += own_notes
            return content
    return render_html(document, figures, specimen_data(results, figures) if results else "")

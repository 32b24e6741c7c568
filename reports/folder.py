"""The output folder."""

import contextlib
import hashlib
import os
import re
from collections.abc import Callable
from functools import partial
from pathlib import Path

from matplotlib.figure import Figure

from ..calibration.equations.definition import Equation
from ..calibration.origin import Origin
from ..calibration.results import Results, load_results
from ..calibration.study import NEAREST_MISS
from ..calibration.study_file import read_toml_or_json, validate
from ..errors import InputError
from .calibration_blocks import calibration_blocks
from .equation_files import FOLDER, equation_files, equation_paths
from .equation_words import equation_of
from .figures import FIGURE_FILES, render_figures, study_drawings
from .interval_blocks import interval_blocks
from .page import render_page, render_sheet
from .prediction_blocks import prediction_blocks
from .replace_files import replace_files
from .sheet import Block, Picture
from .sheets import SheetResult, sheet_of
from .specimens_csv import render_specimens

_FILES = ("specimens.csv", "report.html", "results.json", *(f"figures/{name}" for name in FIGURE_FILES))


def write_outputs(results: Results | SheetResult, folder: str | os.PathLike[str]) -> Path:
    """Write a result's page, JSON, tables and figures, and return the page's path.

    For a study they are report.html, results.json, specimens.csv, figures/ and equations/. If the search
    found no equation, they go into the subfolder `nearest-miss`, and earlier results stay.
    """
    if not isinstance(results, Results):
        return _write_sheet(results, Path(folder))
    miss_folder = Path(folder) / NEAREST_MISS
    destination = Path(folder) if results.solved else miss_folder
    sections = {
        "calibration": calibration_blocks(results),
        "intervals": interval_blocks(results),
        "predictions": prediction_blocks(results),
    }
    figures = render_figures(
        study_drawings(results) | _drawings([one for own in sections.values() for one in own])
    )
    files = {f"figures/{name}": content for name, content in figures.items()}
    if results.predicted:
        files["specimens.csv"] = render_specimens(results)
    for calibration in (one for one in results.calibrations if one.feasible):
        files |= equation_files(calibration, equation_of(results, calibration))
    earlier = _earlier_equations(destination, results)
    files |= {
        "report.html": render_page(results, sections, figures),
        "results.json": results.to_json().encode(),
    }
    _replace(destination, files, partial(_input_of_study, results))
    _remove_outdated(destination, [name for name in (*_FILES, *earlier) if name not in files], results)
    if results.solved:
        _remove_outdated(miss_folder, list(_FILES), results)
    return destination / "report.html"


def _drawings(blocks: list[Block]) -> dict[str, Callable[[], Figure]]:
    return {block.name: block.draw for block in blocks if isinstance(block, Picture)}


def _write_sheet(result: SheetResult, folder: Path) -> Path:
    """Its files have names of their own, so that it can share a folder with a study."""
    sheet = sheet_of(result)
    figures, page = render_figures(_drawings(sheet.blocks)), f"{sheet.name}.html"
    files = {f"figures/{name}": content for name, content in figures.items()} | sheet.files()
    files |= {page: render_sheet(sheet, result, figures), f"{sheet.name}.json": result.to_json().encode()}
    inputs = [Path(name) for name in sheet.inputs if os.path.isfile(name)]  # noqa: PTH113 (Path.is_file can raise)
    _replace(folder, files, lambda path: "an input" * (path.exists() and any(map(path.samefile, inputs))))
    for name in set(sheet.outdated) - files.keys():
        with contextlib.suppress(OSError):
            (folder / name).unlink()
    return folder / page


def _replace(folder: Path, files: dict[str, bytes], input_at: Callable[[Path], str]) -> None:
    """`input_at` says which input a path holds, if any."""
    try:
        for name in files:
            if what := input_at(folder / name):
                raise InputError(
                    f"{folder / name}: this is {what}, and the results would replace it. "
                    "Rename it, or choose another folder with -o."
                )
        replace_files(folder, files)
    except OSError as error:
        raise InputError(
            f"{error.filename2 or error.filename or folder}: cannot be written ({error.strerror}). "
            "Close it if it is open, or choose another folder with -o. Earlier results are unchanged."
        ) from None


def _earlier_equations(folder: Path, results: Results) -> list[str]:
    """The files of the calibration that this one replaces. One left behind could be taken for current."""
    if not results.calibration or not (folder / FOLDER).is_dir():
        return []
    try:
        earlier = load_results(folder / "results.json")
    except InputError:
        return []
    names = [one.model for one in earlier.calibrations if re.fullmatch(r"[\w-]+", one.model)]
    return [path for name in names for path in equation_paths(name)]


def _input_of_study(results: Results, path: Path) -> str:
    if _is_database(path, results):
        return "the database"
    named = [
        model
        for model in results.study.get("models", [])
        if Path(model.get("file", "")).parts[-2:] == path.parts[-2:]
    ]
    if named and path.is_file():
        with contextlib.suppress(InputError):
            held = validate(Equation, read_toml_or_json(path), Origin(path)).model_dump(
                mode="json", exclude_none=True
            )
            return "an equation that the study loads" * any(model["equation"] == held for model in named)
    return ""


def _is_database(path: Path, results: Results) -> bool:
    if not (table := results.predicted):
        return False
    same_name = path.name.casefold() == Path(table.database.file).name.casefold()
    return (
        same_name
        and path.is_file()
        and hashlib.sha256(path.read_bytes()).hexdigest() == table.database.sha256
    )


def _remove_outdated(folder: Path, names: list[str], results: Results) -> None:
    """Remove these outputs of an earlier run, and the folder if that leaves it empty."""
    for name in names:
        with contextlib.suppress(OSError):
            if not _input_of_study(results, folder / name):
                (folder / name).unlink()
    for emptied in (folder / FOLDER, folder / "figures", folder):
        with contextlib.suppress(OSError):
            emptied.rmdir()

"""The output folder."""

import contextlib
import hashlib
import os
from pathlib import Path

from ..calibration.results import Results
from ..calibration.study import NEAREST_MISS
from ..errors import InputError
from .figures import FIGURE_FILES, render_figures
from .page import render_page
from .replace_files import replace_files
from .specimens_csv import render_specimens

_FILES = ("specimens.csv", "report.html", "results.json", *(f"figures/{name}" for name in FIGURE_FILES))


def write_outputs(results: Results, folder: str | os.PathLike[str]) -> Path:
    """Write report.html, results.json, specimens.csv and figures/, and return the report's path.

    If the search found no curve they go into the subfolder `nearest-miss`, and earlier results stay.
    """
    miss_folder = Path(folder) / NEAREST_MISS
    destination = Path(folder) if results.solved else miss_folder
    figures = render_figures(results)
    files = {f"figures/{name}": content for name, content in figures.items()}
    if results.database:
        files["specimens.csv"] = render_specimens(results)
    files |= {
        "report.html": render_page(results, figures),
        "results.json": results.to_json().encode(),
    }
    try:
        for name in files:
            if _is_database(destination / name, results):
                raise InputError(
                    f"{destination / name}: this is the database, and the results would replace it. "
                    "Rename it, or choose another folder with -o."
                )
        replace_files(destination, files)
    except OSError as error:
        raise InputError(
            f"{error.filename2 or error.filename or destination}: cannot be written ({error.strerror}). "
            "Close it if it is open, or choose another folder with -o. Earlier results are unchanged."
        ) from None
    _remove_outdated(destination, [name for name in _FILES if name not in files], results)
    if results.solved:
        _remove_outdated(miss_folder, list(_FILES), results)
    return destination / "report.html"


def _is_database(path: Path, results: Results) -> bool:
    if not results.database:
        return False
    same_name = path.name.casefold() == Path(results.database.file).name.casefold()
    return (
        same_name
        and path.is_file()
        and hashlib.sha256(path.read_bytes()).hexdigest() == results.database.sha256
    )


def _remove_outdated(folder: Path, names: list[str], results: Results) -> None:
    """Remove these outputs of an earlier run, and the folder if that leaves it empty."""
    for name in names:
        with contextlib.suppress(OSError):
            if not _is_database(folder / name, results):
                (folder / name).unlink()
    with contextlib.suppress(OSError):
        (folder / "figures").rmdir()
        folder.rmdir()

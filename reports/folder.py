"""The output folder."""

import contextlib
import hashlib
import os
import re
import warnings
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from ..calibration.equations.definition import Equation
from ..calibration.origin import Origin
from ..calibration.results import Results
from ..calibration.results_file import load_results
from ..calibration.study import NEAREST_MISS
from ..calibration.study_file import read_toml_or_json, validate
from ..datasets.table import in_words
from ..errors import InputError
from .equations.equation_files import FOLDER, equation_paths
from .figures.rendering import render
from .formats.html import render_html
from .replace_files import replace_files
from .sheets.kinds import SheetResult, sheet_of
from .sheets.sheet import sheet_document
from .study_files import FORMATS, JSON, PAGE, SPECIMENS, figure_files, fingerprint_in, font_notes, study_files

_STUDY_FIGURE = re.compile(
    "(strength-curves|tested-predicted|professional-factor|trends|histogram|probability-plot|beta-by-group|"
    "phi-by-group|reliability-index|sensitivity|left-out|price-of-safety|published-predictions|pushover)"
    r"(-[1-9]\d?)?\.(svg|png)"
)


class Written(NamedTuple):
    """`documents` are those of the formats that were written, the page first."""

    folder: Path
    documents: list[Path]
    problems: list[str]
    notes: list[str]

    def raise_problems(self) -> None:
        if self.problems:
            raise InputError(" ".join([*self.problems, "The other files were written."]))


def write_outputs(
    results: Results | SheetResult, folder: str | os.PathLike[str], formats: str | Sequence[str] = ()
) -> Path:
    """Write a result's page, JSON, tables and figures, and return the page's path.

    For a study they are report.html, results.json, specimens.csv, figures/ and equations/; `formats` adds
    pdf, docx, latex or xlsx. If the search found no equation, they go into the subfolder `nearest-miss`,
    and earlier results stay. A format or a file that fails is an error once the others are written.
    """
    if isinstance(results, Results):
        written = write_study(results, Path(folder), formats)
    elif formats:
        raise InputError(f"formats: a {type(results).__name__} has only its page. Leave them out.")
    else:
        written = write_sheet(results, Path(folder))
    for note in written.notes:
        warnings.warn(note, stacklevel=2)
    written.raise_problems()
    return written.documents[0]


def write_study(results: Results, folder: Path, formats: str | Sequence[str]) -> Written:
    written = _write(results, folder if results.solved else folder / NEAREST_MISS, formats, with_json=True)
    if results.solved:
        miss = folder / NEAREST_MISS
        _remove_outdated(miss, [PAGE, JSON, SPECIMENS, *_figures_in(miss)], results)
    return written


def write_again(
    results: Results, source: Path, folder: Path, formats: str | Sequence[str], **heading: Any
) -> Written:
    """From the `results` of the file `source`, under any other `heading`. No results.json is replaced."""
    beside = folder / JSON
    exists = os.path.isfile(beside)  # noqa: PTH113 (Path.is_file can raise)
    if exists and not beside.samefile(source) and not _holds(beside, results):
        raise InputError(
            f"{beside}: these are other results than {source}, and the folder would mix the two. Choose "
            "another with -o."
        )
    return _write(results.titled(**heading), folder, formats, with_json=not exists)


def _holds(path: Path, results: Results) -> bool:
    """Under whatever title and authors."""
    heading = results.title, results.authors
    try:
        return load_results(path).titled(*heading) == results.titled(*heading)
    except InputError:
        return False


def _write(results: Results, folder: Path, formats: str | Sequence[str], *, with_json: bool) -> Written:
    files, fingerprint, problems, notes = study_files(results, formats)
    earlier = [SPECIMENS, *_figures_in(folder), *_earlier_equations(folder, results)]
    files = {name: content for name, content in files.items() if with_json or name != JSON}
    barred = _replace(folder, files, partial(_input_of_study, results))
    _remove_outdated(folder, [name for name in earlier if name not in files], results)
    # Its author may have edited such a file, so it is not deleted.
    stale = [
        name
        for name in FORMATS.values()
        if name not in files and fingerprint_in(folder / name) not in ("", fingerprint)
    ]
    if stale:
        notes.append(
            f"{in_words(stale)} in {folder} still {'shows' if len(stale) == 1 else 'show'} an earlier run. "
            f'Renew with:  betaphi report "{folder / JSON}"'
        )
    documents = [folder / name for name in FORMATS.values() if name in files and folder / name not in barred]
    return Written(folder, documents, problems + _complaints(barred), notes)


def write_sheet(result: SheetResult, folder: Path) -> Written:
    """Its files have names of their own, so that it can share a folder with a study."""
    sheet = sheet_of(result)
    document, page = sheet_document(sheet, result.warnings, result.guesses), f"{sheet.name}.html"
    words = result.model_dump_json()
    figures = render(document.pictures, words)
    files = figure_files(figures) | sheet.files()
    files |= {page: render_html(document, figures), f"{sheet.name}.json": result.to_json().encode()}
    inputs = [Path(name) for name in sheet.inputs if os.path.isfile(name)]  # noqa: PTH113 (Path.is_file can raise)
    barred = _replace(
        folder, files, lambda path: "an input" * (path.exists() and any(map(path.samefile, inputs)))
    )
    for name in set(sheet.outdated) - files.keys():
        with contextlib.suppress(OSError):
            (folder / name).unlink()
    return Written(
        folder, [folder / page] * (folder / page not in barred), _complaints(barred), font_notes(words)
    )


def _replace(folder: Path, files: dict[str, bytes], input_at: Callable[[Path], str]) -> dict[Path, str]:
    """`input_at` says which input a path holds, if any."""
    try:
        for name in files:
            with contextlib.suppress(PermissionError):
                if what := input_at(folder / name):
                    raise InputError(
                        f"{folder / name}: this is {what}, and the results would replace it. "
                        "Rename it, or choose another folder with -o."
                    )
        return replace_files(folder, files)
    except OSError as error:
        raise InputError(
            f"{folder}: cannot be written ({error.strerror}). Earlier results are unchanged; mend that, or "
            "choose another folder with -o."
        ) from None


def _complaints(barred: dict[Path, str]) -> list[str]:
    return [
        f"{path}: cannot be written ({reason}), so it does not show these results. Close it if it is open, "
        "or choose another folder with -o."
        for path, reason in barred.items()
    ]


def _figures_in(folder: Path) -> list[str]:
    try:
        return [
            f"figures/{one.name}"
            for one in (folder / "figures").iterdir()
            if _STUDY_FIGURE.fullmatch(one.name)
        ]
    except OSError:
        return []


def _earlier_equations(folder: Path, results: Results) -> list[str]:
    """The files of the calibration that this one replaces. One left behind could be taken for current."""
    if not results.calibration or not os.path.isdir(folder / FOLDER):  # noqa: PTH112 (Path.is_dir can raise)
        return []
    try:
        earlier = load_results(folder / JSON)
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

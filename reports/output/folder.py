"""Writing a result into its folder."""

import contextlib
import itertools
import os
import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from ...calibration.results.simulation_results import STUDY_FILE, TABLE_FILE, SimulationResult
from ...calibration.results.study_results import Results
from ...errors import InputError
from ...errors.messages import Message
from ...inputs.values import NEAREST_MISS
from ..figures.rendering import render
from ..formats.html import render_html
from ..single_analyses.kinds import AnalysisResult, page_of
from ..single_analyses.page import page_document
from .earlier_files import (
    earlier_files,
    figures_in,
    has_edited_study,
    has_study_of_other_members,
    input_at,
    results_in,
)
from .lock import locked
from .replace_files import STAGING, replace_files, settle
from .study_files import (
    FORMATS,
    JSON,
    PAGE,
    SPECIMENS,
    StudyFiles,
    figure_files,
    fingerprint_in,
    font_notes,
    study_files,
)


class Written(NamedTuple):
    """`documents` are those of the formats that were written, the page first."""

    folder: Path
    documents: list[Path]
    problems: list[str]
    notes: list[str]

    def raise_problems(self) -> None:
        if self.problems:
            raise InputError(*self.problems, "The other files were written.")


def write_outputs(
    results: Results | SimulationResult | AnalysisResult,
    folder: str | os.PathLike[str],
    formats: str | Sequence[str] = (),
) -> Path:
    """Write a result's page, JSON, tables and figures, and return the page's path.

    For a study they are report.html, results.json, specimens.csv, figures/ and equations/; `formats` adds
    pdf, docx, latex or xlsx. If the search found no equation, they go into the subfolder `nearest-miss`,
    and earlier results stay. A format or a file that fails is an error once the others are written.
    A simulation has simulated.csv and simulated.toml in place of specimens.csv and equations/.
    """
    written = write(results, Path(folder), formats)
    for note in written.notes:
        warnings.warn(note, stacklevel=2)
    written.raise_problems()
    return written.documents[0]


def write(
    results: Results | SimulationResult | AnalysisResult,
    folder: Path,
    formats: str | Sequence[str] = (),
    inputs: Sequence[Path] = (),
) -> Written:
    """None of the `inputs` is replaced, under whatever name."""
    if not isinstance(results, Results | SimulationResult):
        if formats:
            raise InputError(
                f"a {type(results).__name__} has only its page. Leave them out.", setting="formats"
            )
        return _write_page(results, folder)
    made, miss = study_files(results, formats), f"{NEAREST_MISS}/"
    with _opened(folder):
        if isinstance(results, SimulationResult):
            return _write(results, made, folder, inputs)
        if not results.solved:
            return _write(results, made, folder, inputs, below=miss)
        missed = [miss + name for name in (JSON, PAGE, SPECIMENS, *figures_in(folder / miss))]
        return _write(results, made, folder, inputs, outdated=missed)


def write_again(
    results: Results | SimulationResult,
    source: Path,
    folder: Path,
    formats: str | Sequence[str],
    **heading: Any,
) -> Written:
    """From the `results` of the file `source`, under any other `heading`. No results.json is replaced."""
    titled = results.titled(**heading)
    made = study_files(titled, formats)
    with _opened(folder):
        # Even if this is the source: another run may have replaced it since it was read.
        if os.path.isfile(folder / JSON):  # noqa: PTH113 (Path.is_file can raise)
            beside, own = results_in(folder), (results.title, results.authors)
            if not beside or dict(beside.titled(*own)) != dict(results.titled(*own)):
                raise InputError(
                    f"these are other results than those of {source}, and the folder would mix the two.",
                    advice="Choose another folder with {folder}.",
                    file=folder / JSON,
                )
            del made.files[JSON]
            # It is the next study's database, to which the user may have added.
            if os.path.lexists(folder / TABLE_FILE):
                made.files.pop(TABLE_FILE, None)
        return _write(titled, made, folder, [source])


def _write_page(result: AnalysisResult, folder: Path) -> Written:
    """Its files have names of their own, so that it can share a folder with a study."""
    shown = page_of(result)
    document, page = page_document(shown, result.warnings, result.guesses), f"{shown.name}.html"
    words = result.model_dump_json()
    figures = render(document.pictures, words)
    files, notes = figure_files(figures) | shown.files(), font_notes(words)
    files |= {page: render_html(document, figures), f"{shown.name}.json": result.to_json().encode()}
    with _opened(folder):
        earlier = {name: (folder / name).read_bytes() for name in shown.kept if (folder / name).is_file()}
        if any(content != files.get(name) for name, content in earlier.items()):
            aside = _for_earlier_files(folder)
            files = {f"{aside}/{name}": content for name, content in earlier.items()} | files
            notes.append(
                f"The earlier {' and '.join(earlier)} differed, and can be found in {folder / aside}."
            )
        barred = _replace(folder, files, shown.outdated, [Path(name) for name in shown.inputs])
    return Written(folder, [folder / page] * (folder / page not in barred), _complaints(barred), notes)


def _for_earlier_files(folder: Path) -> str:
    return next(name for n in itertools.count(1) if not os.path.lexists(folder / (name := f"earlier-{n}")))


def recover_folder(folder: Path) -> None:
    """Before reading from a folder, bring back the files of a run that was killed while it moved them."""
    if os.path.lexists(folder / STAGING):
        with contextlib.suppress(InputError), _opened(folder):
            pass


@contextlib.contextmanager
def _opened(folder: Path) -> Iterator[None]:
    """The folder, made if need be, whole, and with no other writer."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with locked(folder):
            settle(folder)
            yield
    except OSError as error:
        raise InputError(
            f"cannot be written ({error.strerror}). Earlier results are unchanged.",
            advice="Correct that, or choose another folder with {folder}.",
            file=folder,
        ) from None


def _write(
    results: Results | SimulationResult,
    made: StudyFiles,
    root: Path,
    inputs: Sequence[Path],
    *,
    below: str = "",
    outdated: Sequence[str] = (),
) -> Written:
    folder, notes = root / below, list(made.notes)
    files = {below + name: content for name, content in made.files.items()}
    is_outgrown = False
    if isinstance(results, SimulationResult):
        if not has_edited_study(folder):
            outdated = [STUDY_FILE]
        elif STUDY_FILE in files and has_study_of_other_members(folder, results):
            is_outgrown = True
        elif files.pop(STUDY_FILE, None) not in (None, (folder / STUDY_FILE).read_bytes()):
            notes.append(
                f"{folder / STUDY_FILE} is kept, since you may have edited it. Delete it to get a new one."
            )
    # Their author may have edited them, so they are kept: but not beside results that they do not show.
    stale = [
        name
        for name in FORMATS.values()
        if JSON in made.files
        and name not in made.files
        and fingerprint_in(folder / name) not in ("", made.fingerprint)
        and not input_at(folder / name, inputs, results)
    ]
    aside = _for_earlier_files(folder)
    moved = stale + [STUDY_FILE] * is_outgrown
    kept = {f"{below}{aside}/{name}": (folder / name).read_bytes() for name in moved}
    outdated = [*outdated, *(below + name for name in (*earlier_files(folder, results), *stale))]
    barred = _replace(root, kept | files, outdated, inputs, results)
    for name in stale:
        fate = "could not be moved away" if (folder / name).exists() else f"is now in {folder / aside}"
        notes.append(f"{name} shows an earlier run, and {fate}. betaphi report writes a new one.")
    if is_outgrown:
        notes.append(f"Your edited {STUDY_FILE} describes other members, and is now in {folder / aside}.")
    documents = [
        path
        for path in (folder / name for name in FORMATS.values() if name in made.files)
        if not {path, folder} & barred.keys()
    ]
    return Written(folder, documents, made.problems + _complaints(barred), notes)


def _replace(
    folder: Path,
    files: dict[str, bytes],
    outdated: Sequence[str],
    inputs: Sequence[Path],
    results: Results | SimulationResult | None = None,
) -> dict[Path, str]:
    for name in files:
        if what := input_at(folder / name, inputs, results):
            raise InputError(
                f"this is {what}, and the results would replace it.",
                advice="Rename it, or choose another folder with {folder}.",
                file=folder / name,
            )
    unwanted = [name for name in outdated if not (name in files or input_at(folder / name, inputs, results))]
    return replace_files(folder, files, unwanted)


def _complaints(barred: dict[Path, str]) -> list[str]:
    return [
        Message(
            f"cannot be written ({reason}), so it does not show these results.",
            advice="Close it if it is open, or choose another folder with {folder}.",
            file=path,
        )
        for path, reason in barred.items()
    ]

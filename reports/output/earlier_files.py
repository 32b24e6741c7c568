"""What a folder already holds: the files of an earlier run, and inputs."""

import contextlib
import hashlib
import os
import re
import tomllib
from collections.abc import Sequence
from pathlib import Path

from ...calibration.results.equation import Equation
from ...calibration.results.loading import load_results
from ...calibration.results.simulation_results import STUDY_FILE, SimulationResult
from ...calibration.results.study_results import Results
from ...errors import InputError
from ...errors.origin import Origin
from ...inputs.settings_file import read_toml_or_json
from ...inputs.validation import validate
from ..equations.equation_files import FOLDER, equation_paths
from ..formats.html import embedded_figures
from .study_files import JSON, PAGE, SITUATIONS, SPECIMENS, figure_path


def results_in(folder: Path) -> Results | SimulationResult | None:
    try:
        return load_results(folder / JSON)
    except InputError:
        return None


def figures_in(folder: Path) -> list[str]:
    """The files of the figures that the folder's report shows. One that has been edited is the user's own."""
    try:
        shown = embedded_figures((folder / PAGE).read_bytes())
    except (OSError, ValueError):
        return []
    names = []
    for name, svg in shown.items():
        with contextlib.suppress(OSError):
            if (folder / figure_path(name, "svg")).read_bytes() != svg:
                continue
        names += [figure_path(name, "svg"), figure_path(name, "png")]
    return names


def earlier_files(folder: Path, results: Results | SimulationResult) -> list[str]:
    """Those that these results replace, and that could be taken for current if they stayed."""
    study = results if isinstance(results, Results) else None
    equations = bool(study and study.calibration) and os.path.isdir(folder / FOLDER)  # noqa: PTH112 (Path.is_dir can raise)
    specimens = not (study and study.predicted) and os.path.lexists(folder / SPECIMENS)
    situations = not (study and study.partial_factors) and os.path.lexists(folder / SITUATIONS)
    names = figures_in(folder)
    # Only the earlier results can tell their files from the user's own.
    if (equations or specimens or situations) and isinstance(earlier := results_in(folder), Results):
        models = [one.model for one in earlier.calibrations if re.fullmatch(r"[\w-]+", one.model)]
        names += [path for model in models * equations for path in equation_paths(model)]
        names += [SPECIMENS] * bool(specimens and earlier.predicted)
        names += [SITUATIONS] * bool(situations and earlier.partial_factors)
    return names


def has_edited_study(folder: Path) -> bool:
    """Whether the study that follows a simulation is there, and is not as that simulation wrote it."""
    try:
        content, earlier = (folder / STUDY_FILE).read_bytes(), results_in(folder)
    except OSError:
        return False
    return not isinstance(earlier, SimulationResult) or content != earlier.next_study.encode()


def has_study_of_other_members(folder: Path, results: SimulationResult) -> bool:
    """Whether that study would predict other members than these."""
    try:
        found, wanted = map(tomllib.loads, ((folder / STUDY_FILE).read_text("utf-8-sig"), results.next_study))
    except (OSError, ValueError):
        return False
    return any(found.get(key) != wanted.get(key) for key in ("columns", "section", "material", "member"))


def input_at(path: Path, inputs: Sequence[Path], results: Results | SimulationResult | None = None) -> str:
    """Which input the path holds, if any: one of the `inputs` under any name, or one of the study's."""
    with contextlib.suppress(OSError):
        if not path.is_file():
            return ""
        if results and _is_database(path, results):
            return "the database"
        if isinstance(results, Results) and _is_loaded_equation(path, results):
            return "an equation that the study loads"
    for source in inputs:
        with contextlib.suppress(OSError, ValueError):
            if path.samefile(source):
                return "an input"
    return ""


def _is_database(path: Path, results: Results | SimulationResult) -> bool:
    table = results if isinstance(results, SimulationResult) else results.predicted
    return any(
        path.name.casefold() == Path(one.file).name.casefold()
        and hashlib.sha256(path.read_bytes()).hexdigest() == one.sha256
        for one in ((table.database.files or [table.database]) if table else ())
    )


def _is_loaded_equation(path: Path, results: Results) -> bool:
    # Windows and macOS find a file whatever the case of its name.
    named = [
        model["equation"]
        for model in results.study.get("models", [])
        if Path(model.get("file", "").casefold()).parts[-2:] == Path(str(path).casefold()).parts[-2:]
    ]
    with contextlib.suppress(InputError):
        if named:
            held = validate(Equation, read_toml_or_json(path), Origin(path))
            return held.model_dump(mode="json", exclude_none=True) in named
    return False

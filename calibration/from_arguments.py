"""Assessing and calibrating with no study file. The arguments become a study, which runs as any other."""

import os
from collections.abc import Iterator, Mapping, Sequence
from copy import deepcopy
from dataclasses import fields
from pathlib import Path
from typing import Any, Unpack

import pandas as pd

from ..datasets.reading.read import FRAME_NAME, Reading
from ..datasets.table import Table
from ..errors import InputError
from ..errors.origin import Origin
from ..inputs.arguments import checked_tables, given, with_tables
from ..inputs.validation import validate
from ..reliability.codes.standards import DEFAULT_STANDARD
from ..tasks.effort import Effort
from ..tasks.progress import Progress, no_progress
from .results.study_results import Results
from .run import run_on
from .specimen_cache import SpecimenCache, read_database
from .study.model_keys import ModelTables
from .study.options import AssessOptions, CalibrateOptions, DatabaseOptions, study_keys, takes
from .study.reading import with_equation_files
from .study.schema import STUDY_FORMAT, Study

# The keys by which a file becomes a table.
_OF_READING = {"file", *(field.name for field in fields(Reading))}


class PreparedDatabase:
    """What `prepare` gives. Pass it to `assess` or `calibrate` in place of a file, as often as you like."""

    def __init__(self, cache: SpecimenCache, options: dict[str, Any], tables: ModelTables) -> None:
        self._cache, self._options, self._tables = cache, options, tables

    def __repr__(self) -> str:
        return f"<PreparedDatabase of {self._cache.table.path.name}: {len(self._cache.table)} rows>"


_One = str | os.PathLike[str] | pd.DataFrame
Data = _One | Sequence[_One]


@takes(DatabaseOptions)
def prepare(
    data: Data, *, progress: Progress = no_progress, **options: Unpack[DatabaseOptions]
) -> PreparedDatabase:
    """Read a file or a DataFrame, and find its members' buckling loads, once for many calls.

    The options are those of `assess` that describe the specimens. A later call may replace any, but for how
    the file is read. It gives the results that it would give on the file.
    """
    origin = Origin()
    file, frames = _named(data)
    keys = with_tables({"database": {"file": file}}, study_keys(DatabaseOptions, options))
    tables = validate(ModelTables, with_equation_files(keys, origin), origin)
    cache = read_database(tables, origin, frames)
    cache.specimens(tables, (), origin, progress)
    return PreparedDatabase(cache, deepcopy(dict(options)), tables)


@takes(AssessOptions)
def assess(data: Data | PreparedDatabase, **options: Unpack[AssessOptions]) -> Results:
    """Judge design rules against a file, a DataFrame or a list of those, and write nothing.

    `tested`, `predicted`, `ratio`, `by` and `where` are names of columns, or formulas. 'name = formula' names
    a model. `phi`, `gamma`, `nominal` and `predicted_unit` take one value for all models, or one for each.
    `model_file` names calibrated equations, which keep their own φ. `loads` names the columns that a curve
    needs, as {"Py": ..., "Pcrl": ...}. `tables` adds further tables of a study. An option that is left out,
    or None, has the default of its key in a study. Setting `cancel` from another thread stops the run with
    CancelledError.
    """
    return _run(data, AssessOptions, options)


@takes(CalibrateOptions)
def calibrate(data: Data | PreparedDatabase, **options: Unpack[CalibrateOptions]) -> Results:
    """Fit an equation's coefficients and φ to a file, a DataFrame or a list of those, and write nothing.

    A coefficient, `phi` or `gamma` is bounded by (low, high), or fixed by one number. Of several equations
    the first is 'calibrated', and 'name = formula' names a later one. Without any, the DSM curve is fitted.
    `suggest` seeks a missing term, in the `variables` if any are given.
    Each condition in `set_aside` makes a group that no fit sees, and on which every model is then judged.
    The other options are those of `assess`, whose `phi` is here `predicted_phi`, and whose `gamma` is
    `predicted_gamma`. Under a standard with a φ, `gamma` is the existing rules' too, if there are any.
    """
    return _run(data, CalibrateOptions, options)


def _run(data: Data | PreparedDatabase, kind: type, options: Mapping[str, Any]) -> Results:
    frames = {}
    if isinstance(data, PreparedDatabase):
        tables = checked_tables(data._options.get("tables")) | checked_tables(options.get("tables"))
        file, options = (
            data._tables.data.model_dump(exclude_unset=True)["file"],
            {**data._options, **options, "tables": tables},
        )
    else:
        file, frames = _named(data)
    effort = Effort(**given({field.name: options.get(field.name) for field in fields(Effort)}))
    origin = Origin()

    def study_with(table: Table | None = None) -> Study:
        keys = study_keys(kind, options, table.names if table else ())
        if not {"models", "calibration"} & keys.keys():
            raise InputError(
                "There is nothing to judge.",
                advice="Give {database.tested} and {models.predicted}; or {models.ratio}, if the file holds "
                "only tested/predicted; or {database.tested} and {models.identical=true} for a series of "
                "identical specimens.",
            )
        usual = _usual_keys(file, kind, keys, has_criteria="criteria" in (options.get("tables") or {}))
        if table and table.is_stack:
            usual["title"] = _title(keys, table.path.name)
        return validate(Study, with_equation_files(with_tables(usual, keys), origin), origin)

    if isinstance(data, PreparedDatabase):
        cache = data._cache
        _refuse_another_reading(study_with(), data._tables)
    else:
        cache = read_database(study_with(), origin, frames)
    return run_on(study_with(cache.table), cache, origin, effort)


def _title(keys: Mapping[str, Any], name: str) -> str:
    return f"{'Calibration on' if 'calibration' in keys else 'Assessment of'} {name}"


def _usual_keys(file: Any, kind: type, keys: Mapping[str, Any], *, has_criteria: bool) -> dict[str, Any]:
    """Most are a study's defaults too, but released programs find them in `study_as_given`."""
    search = {
        "coefficients": {},
        "per_group": [],
        "objective": "efficiency",
        "robust": False,
        "candidates": [],
    }
    return {
        "format": STUDY_FORMAT,
        "title": _title(keys, Path(file).name if isinstance(file, str) else "several files"),
        "authors": [],
        "database": {"file": file, "by": [], "cluster": [], "summary_rows": True, "hidden_rows": True},
        "models": [],
        "intervals": {},
        "standard": {"name": DEFAULT_STANDARD},
        "professional_factor": {"distribution": "lognormal", "fit": "moments"},
        "situations": [],
        # A table of criteria has the default that it has in a study.
        "criteria": {"index": "beta0"} | ({} if has_criteria else {"kruppa": False}),
    } | ({"calibration": search} if kind is CalibrateOptions else {})


def _named(data: Data) -> tuple[str | list[str], dict[str, pd.DataFrame]]:
    """The key `database.file`, and the DataFrames by their names in it."""
    each = [*data] if isinstance(data, list | tuple | Iterator) else [data]
    if not each or not all(isinstance(one, str | os.PathLike | pd.DataFrame) for one in each):
        raise InputError(
            f"data is a {type(data).__name__}. Give a file's path or a pandas DataFrame, or a list of those."
        )
    names, frames = [], {}
    for number, one in enumerate(each, start=1):
        if isinstance(one, pd.DataFrame):
            names.append(f"{FRAME_NAME} {number}" if each[1:] else FRAME_NAME)
            frames[names[-1]] = one
        elif isinstance(one, str | os.PathLike):
            names.append(os.fspath(one))
    return names if names[1:] else names[0], frames


def _refuse_another_reading(study: Study, prepared: ModelTables) -> None:
    changed = [
        f"database.{key}"
        for key, value in study.data
        if key in _OF_READING and value != getattr(prepared.data, key)
    ]
    changed += [key for key in ("long", "unfold", "join") if getattr(study, key) != getattr(prepared, key)]
    if changed:
        raise InputError("the table has been read already. Give this to prepare.", setting=changed[0])

"""Running a study: each of its sources calls the stages, and what they find becomes the results."""

import os
from importlib.metadata import version
from pathlib import Path
from threading import Event

from ..errors.messages import result_keys
from ..errors.origin import Origin
from ..tasks.effort import Effort
from ..tasks.progress import Progress, no_progress
from .partial_factors.run import calibrate_factors
from .results.specimen_results import SpecimenColumns
from .results.study_results import RESULTS_FORMAT, Results
from .sources import sources_of
from .sources.source import Findings, Run
from .specimen_cache import SpecimenCache, read_database
from .specimens.long_table import with_each_model
from .study.reading import load_study
from .study.schema import Study

_NUMERICAL_LIBRARIES = ("numpy", "scipy", "statsmodels")


def run_study(
    path: str | os.PathLike[str],
    *,
    progress: Progress = no_progress,
    workers: int | None = None,
    quick: bool = False,
    cancel: Event | None = None,
) -> Results:
    """Run a study file, and write nothing.

    Bad input raises InputError. If no equation meets the criteria, `Results.solved` is False.
    A `quick` run searches less widely, and has no nested cross-validation, no price of safety and fewer
    figures. Once `cancel` is set, from any thread, the run ends with CancelledError.
    """
    effort = Effort(progress=progress, workers=workers, quick=quick, cancel=cancel)
    return run_on(load_study(Path(path)), None, Origin(Path(path)), effort)


def run_on(study: Study, cache: SpecimenCache | None, origin: Origin, effort: Effort) -> Results:
    """Without a `cache`, the study's database is read here."""
    sources = sources_of(study, origin)
    if study.database and not cache:
        cache = read_database(study, origin)
    if study.long and cache:
        study = with_each_model(study, cache.table, origin)
    run = Run(study=study, origin=origin, effort=effort, cache=cache)
    findings = [found for source in sources for found in source.find(run)]
    if study.partial_factors:
        findings.append(calibrate_factors(study.partial_factors, _assembled(study, findings), origin, effort))
    return _assembled(study, findings)


def _assembled(study: Study, findings: list[Findings]) -> Results:
    empty: Findings = {key: [] for key in ("assessments", "excluded", "groups", "models")}
    empty |= {"calibration": None, "published": None, "database": None, "specimens": SpecimenColumns()}
    found = empty | {key: value for own in findings for key, value in own.items()}
    found |= result_keys(message for own in findings for message in own.get("warnings", []))
    found["assumptions"] = [one for own in findings for one in own.get("assumptions", [])] + study.assumptions
    assert found.keys() <= Results.model_fields.keys(), "pydantic would drop a misspelt key in silence"
    return Results(
        format=RESULTS_FORMAT,
        version=version("betaphi"),
        libraries={name: version(name) for name in _NUMERICAL_LIBRARIES},
        title=study.title,
        authors=study.authors,
        standard=study.safety.standard,
        study=study.model_dump(mode="json", exclude_none=True),
        study_as_given=study.model_dump(mode="json", exclude_none=True, exclude_unset=True),
        **found,
    )

"""The reliability of each model, from its specimens or from published statistics."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ...datasets.columns.slips import is_far_from_one
from ...inputs.arrays import Groups
from ...inputs.values import WHOLE_DATABASE
from ...reliability.codes.simulation_factor import ALL_TESTED, SimulationErrors
from ...tasks.effort import Effort
from ..criteria.basis import Basis, deciding_groups
from ..criteria.verdicts import Subject, verdicts, without_factor
from ..models.prediction import Prediction
from ..results.study_results import Assessment
from ..safety.interface import Sample
from ..specimens.clusters import Clustering
from ..study.statistics_keys import Statistics
from ..study.tables import Published
from . import reliability_remarks as remarks
from .intervals import with_intervals
from .published import compare
from .sweeps import sweeps


def assess_models(
    basis: Basis,
    models: list[Prediction],
    groups: Groups,
    series: Collection[str],
    clustering: Clustering | None,
    published: Published | None,
    effort: Effort,
) -> dict[str, Any]:
    """Keys of the results. `series` names the groups that are of identical specimens, if a model says so."""
    clusters = {group: clustering.within(rows) if clustering else None for group, rows in groups.items()}
    errors = {group: basis.errors.at(rows) for group, rows in groups.items()}
    subjects = []
    for model in models:
        deciding, is_series = deciding_groups(groups, model.part_of), model.kind == "identical"
        # Pooled around their own means, several series would understate the scatter.
        subjects += [
            Subject(
                model=model.name,
                group=group,
                sample=_sample(model, rows, errors[group]),
                clusters=clusters[group],
                decides=group in deciding,
                keeps_phi=model.keeps_phi,
                mixed_phi=model.phis is not None and bool(np.ptp(model.phis[rows])),
                is_series=is_series,
                cross_validated=None if model.cross_validated is None else model.cross_validated[rows],
            )
            for group, rows in groups.items()
            if not is_series or group in (series or [WHOLE_DATABASE])
        ]
    assessments = with_intervals(basis, subjects, verdicts(basis, subjects), effort)
    if basis.errors.factors:
        named = {model.name: model for model in models}
        as_tests = [replace(one, sample=_sample(named[one.model], groups[one.group])) for one in subjects]
        assessments = [
            found.model_copy(update={"without_factor": plain})
            for found, plain in zip(assessments, without_factor(basis, as_tests), strict=True)
        ]
    guesses = [basis.safety.assumed_factor("models.phi")] if any(one.phi_assumed for one in models) else []
    mixed = [one.group for one in subjects if one.is_series and len({*errors[one.group].source_of}) > 1]
    return _findings(basis, subjects, assessments, published, [*guesses, *remarks.mixed_series(mixed)])


def assess_statistics(basis: Basis, statistics: Statistics, published: Published | None) -> dict[str, Any]:
    """Keys of the results."""
    rows, safety = statistics.rows, basis.safety
    phis = [row.resistance_factor or statistics.resistance_factor for row in rows]
    subjects = [
        Subject(
            model=row.model,
            group=row.group,
            sample=Sample(n=row.n, mean=row.mean, cov=row.cov, phi=phi or safety.usual_phi),
            distribution=row.distribution,
        )
        for row, phi in zip(rows, phis, strict=True)
    ]
    guesses = [] if all(phis) else [safety.assumed_factor("statistics.phi")]
    doubts = [
        f"{row.model} in the group '{row.group}': {remarks.far_mean(row.mean)}"
        for row in rows
        if is_far_from_one(row.mean)
    ]
    said = [*guesses, *safety.GUESSES_FROM_STATISTICS, *doubts]
    return _findings(basis, subjects, verdicts(basis, subjects), published, said)


def _sample(model: Prediction, rows: np.ndarray, errors: SimulationErrors = ALL_TESTED) -> Sample:
    phis = model.phi if model.phis is None else model.phis[rows]
    predicted = None if model.predicted is None else model.predicted[rows]
    return Sample.of(model.ratios[rows], phis, predicted, model.sensitivity.at(rows), errors)


def _findings(
    basis: Basis,
    subjects: list[Subject],
    assessments: list[Assessment],
    published: Published | None,
    said: Sequence[str],
) -> dict[str, Any]:
    comparison, unmatched = compare(published, basis.safety.standard, assessments)
    return {
        "assessments": assessments,
        "situations": [one.result for one in basis.situations],
        "sweeps": sweeps(basis, assessments),
        "published": comparison,
        "warnings": [*said, *remarks.warnings(basis, assessments), *unmatched],
        "assumptions": remarks.assumptions(basis, subjects),
    }

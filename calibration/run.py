"""Running a study: database → predictions → assessment → calibrated curve."""

import os
from dataclasses import replace
from importlib.metadata import version
from pathlib import Path

import numpy as np

from ..datasets.delimited import parse_table
from ..datasets.table import Table
from ..datasets.text_files import read_bytes
from ..resistance import CURVES, Curve
from . import remarks
from .assessment import Judge
from .calibrate import calibrate
from .database import load_specimens, select_groups
from .progress import Progress, no_progress
from .published import compare
from .results import (
    RESULTS_FORMAT,
    CurvePoints,
    DatabaseResult,
    GroupResult,
    ModelResult,
    Results,
    SpecimenColumns,
    StandardResult,
)
from .specimens import Specimens
from .study import Model
from .study_file import at_key, load_study

_CURVE_POINTS = 120


def run_study(path: str | os.PathLike[str], *, progress: Progress = no_progress) -> Results:
    """Run a study file, and write nothing.

    Bad input raises InputError. If no curve meets the criteria, `Results.solved` is False.
    """
    study_path = Path(path)
    study = load_study(study_path)
    with at_key(study_path, "database.file"):
        database = study_path.parent / study.database.file
        content = read_bytes(database)
    table = parse_table(content, database)
    groups, group_warnings = select_groups(study, table, study_path)
    specimens = load_specimens(study, table, study_path, progress)
    judge = Judge(
        groups=groups,
        standard=study.constants,
        criteria=study.criteria,
        p_distribution=study.professional_factor.distribution,
    )

    curves = {model.label: _curve(model) for model in study.models}
    calibration, search_warnings = None, []
    if study.calibration:
        calibration, curve, search_warnings = calibrate(study.calibration, specimens, judge, progress)
        if curve:
            curves[calibration.model] = curve
    models = [_model_result(name, curve, specimens) for name, curve in curves.items()]
    assessments = [
        assessment
        for model in models
        for assessment in judge.assess(model.name, np.array(model.professional_factor), model.phi)
    ]
    published, published_warnings = compare(study, assessments)
    conditions = {group.name: group.where for group in study.groups}

    return Results(
        format=RESULTS_FORMAT,
        version=version("betaphi"),
        title=study.title,
        assessments=assessments,
        calibration=calibration,
        excluded=[],
        warnings=[
            *table.notes,
            *group_warnings,
            *specimens.warnings,
            *(remarks.data_warnings(table, models[0]) if models else []),
            *search_warnings,
            *remarks.solver_warnings(assessments),
            *published_warnings,
        ],
        assumptions=remarks.assumptions(study, specimens, models),
        published=published,
        standard=StandardResult(
            name=study.standard.name, constants=judge.standard, overridden=list(study.overrides)
        ),
        database=DatabaseResult(
            file=study.database.file,
            sha256=table.sha256,
            source=study.database.source,
            n=len(table),
            unit=specimens.unit,
            decimal_mark=table.decimal_mark,
            slenderness_range=(specimens.slenderness.min(), specimens.slenderness.max()),
        ),
        study=study.model_dump(mode="json", exclude_none=True),
        groups=[
            GroupResult(name=name, where=conditions.get(name), rows=np.flatnonzero(rows).tolist())
            for name, rows in groups.items()
        ],
        models=models,
        specimens=_specimen_columns(table, specimens),
    )


def _curve(model: Model) -> Curve:
    return replace(
        CURVES[model.curve], **model.model_dump(include={"phi", "net_section_cap"}, exclude_none=True)
    )


def _model_result(name: str, curve: Curve, specimens: Specimens) -> ModelResult:
    predicted = specimens.predicted(curve)
    # Two points at λ0 show any step there.
    end = 1.05 * max(specimens.slenderness.max(), curve.lambda0)
    lam = np.r_[0, curve.lambda0, np.geomspace(curve.lambda0 * (1 + 1e-9), end, _CURVE_POINTS)]
    return ModelResult(
        name=name,
        source=curve.source,
        checked=curve.checked,
        phi=curve.phi,
        coefficients=curve.coefficients,
        slope=curve.line_slope,
        net_section_cap=curve.net_section_cap,
        curve=CurvePoints(slenderness=lam.tolist(), strength_ratio=curve.ratio(lam).tolist()),
        predicted=predicted.tolist(),
        professional_factor=(specimens.tested / predicted).tolist(),
    )


def _specimen_columns(table: Table, specimens: Specimens) -> SpecimenColumns:
    return SpecimenColumns(
        line=table.lines.tolist(),
        inputs={column: table.text(column).tolist() for column in table.columns},
        tested=specimens.tested.tolist(),
        My=specimens.My.tolist(),
        Mynet=specimens.Mynet.tolist(),
        Mcrl=specimens.Mcrl.tolist(),
        slenderness=specimens.slenderness.tolist(),
        strength_ratio=(specimens.tested / specimens.My).tolist(),
        material={name: values.tolist() for name, values in specimens.material.items()},
    )

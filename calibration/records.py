"""What a run worked on, as it stands in the results."""

import numpy as np

from ..reliability.en1990 import EN1990
from .database import Database
from .predictions import Prediction, Predictions
from .reliability_results import SituationResult
from .results import CurvePoints, DatabaseResult, GroupResult, ModelResult, SpecimenColumns, StandardResult
from .specimens import Array, Groups, Specimens
from .standard_choice import StandardChoice
from .study import Study
from .study_situations import NamedSituation

_CURVE_POINTS = 120


def standard_result(choice: StandardChoice, target_beta: float | None) -> StandardResult:
    return StandardResult(
        name=choice.name,
        constants=choice.constants(target_beta),
        overridden=list(choice.overrides(target_beta)),
        component=choice.component,
        v_rt=choice.v_rt if choice.name == EN1990 else None,
    )


def situation_results(situations: list[NamedSituation]) -> list[SituationResult]:
    return [
        SituationResult(
            name=one.name,
            combinations=one.combinations,
            nominal=one.nominal,
            loads=one.design.acting,
            phi=one.phi,
            target_beta=one.design.target_beta,
            weight=one.design.weight,
        )
        for one in situations
    ]


def database_result(study: Study, database: Database, predictions: Predictions) -> DatabaseResult:
    table, beams = database.table, predictions.beams
    return DatabaseResult(
        file=study.data.file,
        sheet=table.sheet,
        sha256=table.sha256,
        source=study.data.source,
        header_line=table.header_line,
        n=len(database.rows),
        filtered=database.filtered,
        unit=predictions.unit and predictions.unit.label,
        decimal_mark=table.decimal_mark,
        slenderness_range=beams and (beams.slenderness.min(), beams.slenderness.max()),
    )


def group_results(study: Study, groups: Groups) -> list[GroupResult]:
    conditions = {group.name: group.where for group in study.groups}
    return [
        GroupResult(name=name, where=conditions.get(name), rows=rows.tolist())
        for name, rows in groups.items()
    ]


def model_result(model: Prediction, beams: Specimens | None) -> ModelResult:
    curve, points = model.curve, None
    if curve and beams:
        # Two points at λ0 show any step there.
        end = 1.05 * max(beams.slenderness.max(), curve.lambda0)
        lam = np.r_[0, curve.lambda0, np.geomspace(curve.lambda0 * (1 + 1e-9), end, _CURVE_POINTS)]
        points = CurvePoints(slenderness=lam.tolist(), strength_ratio=curve.ratio(lam).tolist())
    return ModelResult(
        name=model.name,
        kind=model.kind,
        formula=model.formula,
        source=curve.source if curve else "",
        checked=curve.checked if curve else None,
        phi=model.phi,
        phi_assumed=model.phi_assumed,
        coefficients=curve.coefficients if curve else {},
        slope=curve.line_slope if curve else None,
        net_section_cap=bool(curve and curve.net_section_cap),
        curve=points,
        predicted=_listed(model.predicted),
        professional_factor=model.ratios.tolist(),
    )


def specimen_columns(
    database: Database, predictions: Predictions, trend_inputs: dict[str, Array]
) -> SpecimenColumns:
    beams, columns = predictions.beams, database.columns
    return SpecimenColumns(
        line=database.lines.tolist(),
        inputs={
            column.name: columns.as_used(column)[database.kept].tolist() for column in database.table.columns
        },
        named={name: _with_gaps(values) for name, values in database.named_numbers.items()},
        trend_inputs={name: _with_gaps(values) for name, values in trend_inputs.items()},
        tested=_listed(predictions.tested),
        My=_listed(beams and beams.My),
        Mynet=_listed(beams and beams.Mynet),
        Mcrl=_listed(beams and beams.Mcrl),
        slenderness=_listed(beams and beams.slenderness),
        strength_ratio=_listed(beams and beams.tested / beams.My),
        material={name: values.tolist() for name, values in (beams.material if beams else {}).items()},
    )


def _listed(values: Array | None) -> list[float]:
    return [] if values is None else values.tolist()


def _with_gaps(values: Array) -> list[float | None]:
    return np.where(np.isfinite(values), values, np.array(None)).tolist()

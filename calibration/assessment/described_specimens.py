"""The specimens and their predictions, as they stand in the results, with what they assume."""

import operator
import re
from collections.abc import Iterator
from typing import Any, get_args

import numpy as np

from ...analyses.castellated import castellated_results
from ...errors.messages import in_words
from ...inputs.arrays import Array, Groups, with_gaps
from ...inputs.database import Database
from ...inputs.formula_functions import CURVE_FUNCTIONS
from ...inputs.limit_states.direct_strength import DsmMembers
from ...reliability.codes.standards import HOW_CHECKED
from ...resistance.rules.dsm import CurveMode, MemberLoads, Rule
from ..models.dsm_rules import S100_LOCAL, rule_assumptions
from ..models.prediction import Prediction
from ..results.specimen_results import (
    CurvePoints,
    DatabaseFile,
    DatabaseResult,
    MemberResult,
    ModelResult,
    ModePoints,
    SpecimenColumns,
)
from ..results.study_results import GroupResult
from ..specimens.prepare import Specimens
from ..specimens.simulated import simulated_strengths
from ..study.model_keys import GOVERNING_MODE, ModelTables
from ..study.specimen_keys import SpecimenTables
from ..study.tables import Model
from .ranges import database_ranges

_CURVE_POINTS = 120


def described_table(
    keys: ModelTables, database: Database, specimens: Specimens, models: list[Prediction], decider: str | None
) -> dict[str, Any]:
    """The keys of the results that a table gives, with or without tests."""
    return {
        "member": _member_result(specimens.dsm),
        "castellated": castellated_results(specimens.members, _specimen_names(keys, database)),
        "excluded": database.excluded,
        "warnings": _curve_warnings(specimens.dsm, keys.models),
        "assumptions": [
            *_mechanics_assumptions(specimens, models),
            *_curve_assumptions(keys, models),
            *([_mode_assumption(decider, models)] if decider else []),
        ],
    }


def database_result(
    keys: SpecimenTables, database: Database, specimens: Specimens, bearing: Array | None = None
) -> DatabaseResult:
    """`bearing` is λ of the specimens that bear on a fitted curve, and NaN for the rest."""
    table = database.table
    lam = specimens.dsm.slenderness if specimens.dsm else np.empty(0)
    if bearing is not None:
        lam = bearing[np.isfinite(bearing)]
    return DatabaseResult(
        file=database.name,
        sheet=table.sheet,
        sha256=table.sha256,
        source=keys.data.source,
        header_line=None if table.is_stack else table.header_line,
        n=len(database.rows),
        filtered=database.row_record.filtered,
        unit=specimens.unit and specimens.unit.label,
        decimal_mark=table.decimal_mark,
        slenderness_range=(lam.min(), lam.max()) if len(lam) else None,
        ranges=database_ranges(database, specimens),
        simulated=simulated_strengths(database, keys.data.tested),
        files=[
            DatabaseFile(
                file=one.file,
                sheet=one.table.sheet,
                sha256=one.table.sha256,
                header_line=one.table.header_line,
                rows=len(one.at),
                joined=one.is_joined,
            )
            for one in table.pieces
        ],
    )


def _member_result(members: DsmMembers | None) -> MemberResult | None:
    return members and MemberResult(
        load=members.loads.load,
        mode=members.mode,
        modes=members.modes,
        holes=bool(members.loads.has_hole.any()),
    )


def _specimen_names(keys: SpecimenTables, database: Database) -> Iterator[str]:
    for labels in zip(*specimen_labels(keys, database).values(), strict=True):
        yield ", ".join(labels)


def specimen_labels(keys: SpecimenTables, database: Database) -> dict[str, list[str]]:
    """The columns that name a specimen; by default the first, if it is text, and else the line."""
    columns, first = database.columns, database.table.columns[0]
    with database.origin.at("published_predictions.labels"):
        chosen = [
            columns.find(name)
            for name in (keys.published_predictions.labels if keys.published_predictions else ())
        ]
    if not chosen and columns.holds_numbers(first):
        return {"line": [f"line {line}" for line in database.lines]}
    return {column.name: columns.as_used(column)[database.kept].tolist() for column in chosen or [first]}


def model_result(model: Prediction, members: DsmMembers | None) -> ModelResult:
    plain = ModelResult(
        name=model.name,
        kind=model.kind,
        formula=model.formula,
        source=model.equation.source if model.equation else "",
        phi=model.phi,
        phi_assumed=model.phi_assumed,
        predicted=_listed(model.predicted),
        professional_factor=model.ratios.tolist(),
        governing=model.modes,
        equation=model.equation,
        phis=_listed(model.phis),
        v_rt=_listed(model.sensitivity.cov),
        nominal_share=_listed(model.sensitivity.nominal),
    )
    if not (model.rule and model.strength and members):
        return plain
    rule, loads = model.rule, members.loads
    curve, several = rule.curve(members.mode, loads.load), len(members.modes) > 1
    points = {mode: _curve_points(rule, loads, mode) for mode in _curve_modes(members)}
    by_mode = {
        "global": model.strength.global_strength,
        "local": model.strength.local,
        "distortional": model.strength.distortional,
    }
    # The five coefficients alone would misstate an equation that has more to it.
    equation = model.equation
    is_plain = not equation or (equation.has_one_shape and not equation.factor and equation.reduction == 1)
    return plain.model_copy(
        update={
            "source": curve.source,
            "checked": curve.checked,
            "coefficients": {name: float(value) for name, value in curve.coefficients.items() if is_plain},
            "slope": curve.line_slope if is_plain else None,
            "form": curve.NAME,
            "group_curves": {
                group: _curve_points(own, loads, members.mode) for group, own in model.group_rules.items()
            },
            "net_section_cap": rule.caps(members.mode),
            "curve": points[members.mode],
            "hole_option": rule.hole_option,
            "inelastic_reserve": rule.inelastic_reserve,
            "curves": points if len(points) > 1 else {},
            "strengths": {mode: with_gaps(by_mode[mode]) for mode in members.modes} if several else {},
        }
    )


def _curve_modes(members: DsmMembers) -> list[CurveMode]:
    return [mode for mode in get_args(CurveMode) if mode in members.modes]


def _curve_points(rule: Rule, loads: MemberLoads, mode: CurveMode) -> CurvePoints:
    curve = rule.curve(mode, loads.load)
    # Two points at λ0 show any step there.
    end = 1.05 * max(Rule().slenderness(loads, mode).max(), curve.limit)
    lam = np.r_[0, curve.limit, np.geomspace(curve.limit * (1 + 1e-9), end, _CURVE_POINTS)]
    return CurvePoints(slenderness=lam.tolist(), strength_ratio=curve.ratio(lam).tolist())


def specimen_columns(
    database: Database,
    specimens: Specimens,
    trend_inputs: dict[str, Array],
) -> SpecimenColumns:
    columns, clustering = database.columns, specimens.clustering
    return SpecimenColumns(
        line=database.lines.astype(int).tolist(),
        place=[line.place for line in database.lines] if database.table.is_stack else [],
        inputs={
            column.name: columns.as_used(column)[database.kept].tolist() for column in database.table.columns
        },
        named={name: with_gaps(values) for name, values in database.named_numbers.items()},
        trend_inputs={name: with_gaps(values) for name, values in trend_inputs.items()},
        cluster=[clustering.names[code] for code in clustering.codes] if clustering else [],
        tested=_listed(specimens.tested),
        **(_member_columns(specimens.dsm, specimens.tested) if specimens.dsm else {}),
    )


def _member_columns(members: DsmMembers, tested: Array | None) -> dict[str, Any]:
    loads, plain = members.loads, Rule()
    by_symbol = {symbol: with_gaps(values) for symbol, values in members.by_symbol.items()}
    found = {symbol: by_symbol.pop(symbol) for symbol in by_symbol.keys() & SpecimenColumns.model_fields} | {
        "loads": by_symbol | {name: with_gaps(values) for name, values in members.closed_forms.items()},
        "slenderness": members.slenderness.tolist(),
        "material": {name: values.tolist() for name, values in members.material.items()},
        "half_waves": {
            name: with_gaps(values) for name, values in members.half_waves.items() if len(members.modes) > 1
        },
    }
    if tested is None:
        return found
    found["strength_ratio"] = (tested / plain.reference(loads, members.mode)).tolist()
    if len(_curve_modes(members)) > 1:
        distorts = plain.in_mode(loads, "distortional") < plain.in_mode(loads, "local")
        found["by_mode"] = {
            mode: ModePoints(
                rows=np.flatnonzero(rows).tolist(),
                slenderness=plain.slenderness(loads, mode)[rows].tolist(),
                strength_ratio=(tested / plain.reference(loads, mode))[rows].tolist(),
            )
            for mode, rows in zip(_curve_modes(members), (~distorts, distorts), strict=True)
        }
    return found


def _listed(values: Array | None) -> list[float]:
    return [] if values is None else values.tolist()


def group_results(keys: SpecimenTables, groups: Groups) -> list[GroupResult]:
    conditions = {group.name: group.where for group in keys.groups}
    aside = {group.name for group in keys.groups if group.set_aside}
    return [
        GroupResult(name=name, where=conditions.get(name), rows=rows.tolist(), set_aside=name in aside)
        for name, rows in groups.items()
    ]


def _mechanics_assumptions(specimens: Specimens, models: list[Prediction]) -> list[str]:
    """Those behind the predictions that betaphi made itself."""
    found = specimens.members.assumptions if specimens.members else []
    rules = {model.name: model.rule for model in models if model.rule}
    return found + (rule_assumptions(specimens.dsm, rules) if specimens.dsm else [])


def _curve_assumptions(keys: SpecimenTables, models: list[Prediction]) -> list[str]:
    """How far the coefficients of the named curves have been checked."""
    found = []
    formulas = " ".join([*keys.columns.values(), *(model.formula or "" for model in models)])
    curves = {
        name: curve for name, curve in CURVE_FUNCTIONS.items() if re.search(rf"\b{name}\s*\(", formulas)
    }
    curves |= {model.name: model.rule.local for model in models if model.rule}
    for checked, how in HOW_CHECKED.items():
        if names := [name for name, curve in curves.items() if curve.checked == checked]:
            found.append(f"The coefficients of {in_words(names)} {how}.")
    return found


def _curve_warnings(members: DsmMembers | None, models: list[Model]) -> list[str]:
    """Of a named curve that is not meant for these members."""
    used = [model.curve or S100_LOCAL for model in models if model.curve or model.dsm]
    if not members or not (names := [name for name in used if name not in members.limit_state.curves]):
        return []
    listed = " and ".join(dict.fromkeys(names))
    return [f"{listed}: the source does not give this curve for {members.limit_state.nouns}."]


def _mode_assumption(decider: str, models: list[Prediction]) -> str:
    """Groups are the same for every model, so that the models can be compared in them."""
    modes = next((model.modes for model in models if model.name == decider), None)
    differences = [
        f"{model.name} in {count}"
        for model in models
        if modes and model.modes and (count := sum(map(operator.ne, modes, model.modes)))
    ]
    others = f" Other models name another mode in some specimens: {', '.join(differences)}." * bool(
        differences
    )
    return f"{GOVERNING_MODE} is the mode that governs in {decider}, and is the same for every model.{others}"

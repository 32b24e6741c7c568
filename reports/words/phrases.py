"""Names and lists, as every part of a report words them."""

import json
from collections import Counter
from pathlib import PureWindowsPath
from typing import Any, NamedTuple

from ...calibration.results.equation import CurveKeys
from ...calibration.results.simulation_results import SimulationResult
from ...calibration.results.situation_results import SituationResult, combination_text, nominal_text
from ...calibration.results.specimen_results import MemberResult
from ...calibration.results.study_results import PREDICTED, Assessment, Results
from ...datasets.units import split_header
from ...errors.messages import in_words
from ...inputs.limit_states import DSM_STATES, LIMIT_STATES
from ...inputs.limit_states.direct_strength import Notation
from ...inputs.values import WHOLE_DATABASE
from ...resistance import CURVES

_DIMENSIONS = "depth width thickness inner_radius outer_radius lip lip_angle bottom_width bottom_lip"
# What a column holds, by the key of the study that names it.
_MEANINGS = {
    "database.tested": "tested strength",
    "section.hole.percent_of_web": "hole size",
    "section.hole.size": "hole size",
    "section.hole.length": "hole length",
    "section.hole.spacing": "hole spacing",
    "material.temperature": "temperature",
    "material.fy": "yield stress",
    "material.E": "elastic modulus",
    "member.length": "length",
    **{f"section.{key}": key.replace("_", " ") for key in _DIMENSIONS.split()},
    **{
        f"{state.table}.{key}": key.replace("_", " ")
        for state in LIMIT_STATES.values()
        if state.methods
        for key in state.keys.model_fields
    },
}
_UNITS = {"material.temperature": "°C", "section.hole.percent_of_web": "% of web"}


class Quantity(NamedTuple):
    """`unit` is None if there is none, or if the name has it."""

    name: str
    unit: str | None

    @property
    def label(self) -> str:
        return with_unit(*self)


def notation(results: Results, mode: str | None = None) -> Notation:
    """By default, of the curve that the study is about."""
    return member_notation(results.member or MemberResult(), mode)


def member_notation(member: MemberResult | CurveKeys, mode: str | None = None) -> Notation:
    is_gross = isinstance(member, CurveKeys) and member.gross_buckling
    return DSM_STATES[member.load].notation(mode or member.mode, member.modes, is_gross)


def place(group: str) -> str:
    return "the whole database" if group == WHOLE_DATABASE else f"the group '{group}'"


def loads_text(situation: SituationResult) -> str:
    return f"{combination_text(situation.combinations)}, {nominal_text(situation.nominal)}"


def with_unit(name: str, unit: str | None) -> str:
    return f"{name} ({unit})" if unit else name


def quantity(results: Results, column: str) -> Quantity:
    """What a column is, where the study says so: T_C is the temperature, in °C. Others keep their names."""
    ranges = results.predicted.database.ranges if results.predicted else []
    unit = (
        results.unit
        if column == PREDICTED
        else next((one.unit for one in ranges if one.name == column), None)
    )
    meanings = []
    for key, words in _MEANINGS.items():
        value: Any = results.study
        for step in key.split("."):
            value = (value or {}).get(step)
        if value == column:
            meanings.append(words)
            unit = _UNITS.get(key, unit)
    if meanings:
        return Quantity(in_words(meanings), unit)
    return Quantity(column, unit if split_header(column)[0] == column else None)


def file_name(path: str) -> str:
    """A report goes to other people, who need not see its author's folders."""
    own = PureWindowsPath(path)
    return own.name if own.anchor else path


def users_names(results: Results | SimulationResult) -> str:
    """The words of the user's that a figure can show."""
    if isinstance(results, SimulationResult):
        return "\n".join(one.label for one in results.members)
    table, factors = results.predicted or results, results.partial_factors
    return "\n".join(
        [
            *(one.name for one in ((*factors.modes, *factors.loads) if factors else ())),
            *(one.name for one in (*results.models, *table.models, *results.groups, *results.situations)),
            *(name for one in results.situations for name in one.nominal),
            *(beam.name for beam in results.castellated),
            *table.specimens.trend_inputs,
            *set(table.specimens.cluster),
            results.unit or "",
        ]
    )


def users_words(results: Results | SimulationResult) -> str:
    """All that the user typed, in the study and in the database."""
    is_simulation = isinstance(results, SimulationResult)
    inputs = results.inputs if is_simulation else (results.predicted or results).specimens.inputs
    cells = (cell for column in inputs.values() for cell in set(column))
    study = json.dumps(_texts(results.study), ensure_ascii=False)
    return "\n".join([users_names(results), results.title, study, *inputs, *cells])


def curve_titles(results: Results) -> dict[str, str]:
    """By a published curve's id, its name in a sentence; unless the user's own words hold that id."""
    table, study = results.predicted or results, results.study
    notes = [(study.get(key) or {}).get("note") for key in ("published", "published_predictions")]
    groups = [one.name for one in results.groups]
    typed = str([results.title, study.get("assumptions"), notes, groups, table.specimens.inputs])
    titles = {
        model.name: curve.title
        for model in table.models
        if (curve := CURVES.get(model.name)) and curve.title and curve.source == model.source
    }
    shared = Counter(titles.values())
    return {name: title for name, title in titles.items() if shared[title] == 1 and name not in typed}


def _texts(table: Any) -> Any:
    """Without the keys, which are betaphi's own; but those of [columns] are the user's."""
    if isinstance(table, dict):
        return [value if key == "columns" else _texts(value) for key, value in table.items()]
    return [_texts(one) for one in table] if isinstance(table, list) else table


def case_labels(assessments: list[Assessment]) -> list[str]:
    """The shortest names that tell the assessments apart."""
    models, groups = [one.model for one in assessments], [one.group for one in assessments]
    for names in (models, groups):
        if len(set(names)) == len(names):
            return names
    return [f"{model}, {group}" for model, group in zip(models, groups, strict=True)]

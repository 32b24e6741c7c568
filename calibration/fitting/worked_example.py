"""One specimen through a calibrated equation as it is printed, with the value of each step."""

from dataclasses import replace
from typing import Any

import numpy as np

from ...datasets.formulas.compiled import numeric_formula
from ...datasets.formulas.functions import FUNCTIONS
from ...datasets.formulas.parser import parse_formula
from ...inputs.arrays import Array, Mask
from ...inputs.database import Database
from ...resistance.rules.curve_form import SLOPE_DECIMALS
from ..models.equation_model import Predictor, coefficients_by_specimen
from ..models.equation_range import quantities
from ..results.equation import SLENDERNESS, Equation
from ..results.search_results import Calibration, WorkedExample
from .trial_equation import Trial


def with_example(calibration: Calibration, trial: Trial, database: Database) -> Calibration:
    """Of an equation that meets the criteria. No tested strength bears on the choice of the specimen."""
    if not (calibration.feasible and (equation := calibration.equation)):
        return calibration
    predictor = replace(trial.predictor, decimals=calibration.slope_decimals or SLOPE_DECIMALS)
    keys, members, parts = predictor.curve, predictor.members, equation.parts
    coefficients = coefficients_by_specimen(equation, trial.part_of)
    multiplier = predictor.multiplier(coefficients, equation.reduction)
    in_mode = predictor.alone(coefficients, equation.reduction)
    nominal = in_mode if predictor.other_modes is None else np.minimum(in_mode, predictor.other_modes)
    strength, lam = in_mode / predictor.to_tested, None
    as_printed = np.ones(trial.count, dtype=bool)
    if keys and members:
        rule = predictor.rule(coefficients, multiplier)
        lam = rule.slenderness(members.loads, keys.mode)
        strength = rule.curve(keys.mode, keys.load).ratio(lam) * rule.reference(members.loads, keys.mode)
        as_printed = np.isclose(strength, nominal, rtol=1e-12, atol=0) & (lam > 0)
    limited = quantities(predictor, lam)
    row = _central_row(limited, as_printed)
    others = {one.name for one in equation.tested_on}
    values = {
        one.name: own.values[database.kept]
        for one, own in database.columns.read.items()
        if one.name in others
    }
    values |= limited | {name: own for one in predictor.formulas for name, own in one.inputs.items()}
    place = int(trial.part_of[row])
    example = WorkedExample(
        row=row,
        part=place,
        values=_at(values, row),
        factor=1 if multiplier is None else np.broadcast_to(multiplier, trial.count)[row],
        strength=strength[row],
        in_mode=in_mode[row],
        nominal=nominal[row],
        design=parts[place].phi * nominal[row],
        **_of_the_curve(predictor, equation, place, row, limited[SLENDERNESS][row]) if keys else {},
    )
    return calibration.model_copy(update={"example": example})


def _central_row(values: dict[str, Array], preferred: Mask) -> int:
    """The nearest to the middle of each quantity's distinct values, so that few terms vanish in it."""
    distance = np.zeros(len(preferred))
    for own in values.values():
        distinct, rank = np.unique(own, return_inverse=True)
        distance += ((rank + 0.5) / len(distinct) - 0.5) ** 2
    return int(np.lexsort((distance, ~preferred))[0])


def _of_the_curve(
    predictor: Predictor, equation: Equation, part: int, row: int, lam: float
) -> dict[str, Any]:
    keys, members = predictor.curve, predictor.members
    assert keys and members
    rule, state = predictor.rule(equation.parts[part].coefficients), members.limit_state
    loads = members.by_symbol
    loads.pop(state.symbols.get("local" if keys.gross_buckling else "gross_local", ""), None)
    if (reference := state.notation(keys.mode, keys.modes).reference) != state.symbols["gross"]:
        loads[reference] = rule.reference(members.loads, keys.mode)
    branches, terms = rule.curve(keys.mode, keys.load).printed()
    known = {"lam": lam}

    def value_of(text: str) -> float:
        return float(numeric_formula(parse_formula(text), known, FUNCTIONS)(known))

    for name, text in terms.items():
        known[name] = value_of(text)
    return {
        "loads": _at(loads, row),
        "branch": next(place for place, (_, when) in enumerate(branches) if not when or value_of(when)),
        "terms": known,
    }


def _at(columns: dict[str, Array], row: int) -> dict[str, float]:
    return {name: float(own[row]) for name, own in columns.items() if np.isfinite(own[row])}

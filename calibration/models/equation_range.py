"""The range in which an equation holds, and whether it stays positive and continuous there."""

from collections.abc import Mapping
from decimal import ROUND_CEILING, ROUND_FLOOR, Context

import numpy as np

from ...datasets.formulas.compiled import numeric_formula
from ...datasets.formulas.functions import FUNCTIONS
from ...datasets.formulas.writing import Writer
from ...inputs.arrays import Array, Mask
from ...inputs.limit_states.member_variables import HOLE_SHARE
from ..results.equation import SLENDERNESS, Range
from .equation_model import FormulaOnRows, Predictor

_DIGITS = 3
_PROBES, _PAIRS, _HALVINGS = 4000, 50, 40
# A value at the end of a range may have been converted by a rounded factor.
_SLACK = 1e-4


def quantities(predictor: Predictor, rule_slenderness: Array | None = None) -> dict[str, Array]:
    """All on which the range is stated, for each specimen: λ, the inputs, and their quotients."""
    found = {} if rule_slenderness is None else {SLENDERNESS: rule_slenderness}
    for formula in predictor.formulas:
        numbers = {name: one for name, one in formula.inputs.items() if name not in formula.split.conditions}
        found = found | numbers | _quotients(formula, formula.inputs) | found
    if not ((members := predictor.members) and predictor.curve):
        return found
    # Its λ knows no hole, so nothing else would limit that.
    if predictor.curve.gross_buckling and members.variables:
        found.setdefault(HOLE_SHARE, members.variables[HOLE_SHARE])
    elif predictor.curve.gross_buckling:
        found.setdefault(members.net_share, members.loads.net / members.loads.gross)
    # A curve takes its loads in any unit, so only their quotients have a range.
    divided = {
        name.id for one in predictor.formulas for ratio in one.split.ratios.values() for name in ratio.names
    }
    loads = divided & {*members.limit_state.symbols.values()}
    return {name: values for name, values in found.items() if name not in loads}


def ranges(values: Mapping[str, Array], rows: Mask) -> list[Range]:
    """Rounded outwards, so that every specimen lies within them."""
    found = []
    for name, column in values.items():
        if len(known := column[rows & np.isfinite(column)]):
            low, high = (
                float(Context(_DIGITS, rounding).create_decimal(f"{end:.12g}"))
                for end, rounding in ((known.min(), ROUND_FLOOR), (known.max(), ROUND_CEILING))
            )
            found.append(Range(name=name, low=low, high=high))
    return found


def outside(values: Array, limits: Range) -> Mask:
    slack = _SLACK * max(abs(limits.low), abs(limits.high))
    return (values < limits.low - slack) | (values > limits.high + slack)


def nonpositive_point(
    formula: FormulaOnRows, coefficients: Mapping[str, float], validity: list[Range], rows: Mask
) -> dict[str, float] | None:
    """Inputs within the range at which a formula is not positive, if a search by trial finds any.

    Each trial is a specimen with some inputs moved to an end of their range, or to a point inside it.
    """
    rng, limits = np.random.default_rng(0), {one.name: one for one in validity}
    starts, moved = rng.choice(np.flatnonzero(rows), _PROBES), rng.random(_PROBES)
    probes = {}
    for name, values in formula.inputs.items():
        probes[name] = values[starts]
        if name in limits:
            low, high = limits[name].low, limits[name].high
            elsewhere = low + (high - low) * rng.uniform(-1, 2, _PROBES).clip(0, 1)
            probes[name] = np.where(rng.random(_PROBES) < moved, elsewhere, probes[name])
    split = formula.split
    own = {name: coefficients[name] for name in split.coefficients}
    with np.errstate(all="ignore"):
        found = numeric_formula(split.arithmetic, [*probes, *own], FUNCTIONS)(probes | own)
    bad = np.broadcast_to(~(np.asarray(found) > 0), _PROBES) & np.isfinite(
        [np.zeros(_PROBES), *probes.values()]
    ).all(axis=0)
    for name, values in _quotients(formula, probes).items():
        bad = bad & ~outside(values, limits[name]) if name in limits else bad
    return {name: float(values[bad][0]) for name, values in probes.items()} if bad.any() else None


def greatest_step(formula: FormulaOnRows, coefficients: Mapping[str, float], rows: Mask) -> tuple[float, str]:
    """The greatest share by which a formula jumps where an inequality in it turns, and that inequality.

    Each trial moves the inequality's inputs from a specimen on one side towards one on the other.
    """
    split, rng, found = formula.split, np.random.default_rng(0), (0.0, "")
    own = {name: coefficients[name] for name in split.coefficients}
    whole = numeric_formula(split.arithmetic, [*formula.inputs, *own], FUNCTIONS)
    for inequality in split.inequalities:
        holds = numeric_formula(inequality, [*formula.inputs, *own], FUNCTIONS)
        with np.errstate(all="ignore"):
            sides = [np.flatnonzero(rows & (holds(formula.inputs | own) == side)) for side in (1, 0)]
            if not all(map(len, sides)):
                continue
            first, second = (rng.choice(side, _PAIRS) for side in sides)
            moved = {name.id for name in inequality.names}
            inside = {name: values[first] for name, values in formula.inputs.items()}
            beyond = {
                name: values[second if name in moved else first] for name, values in formula.inputs.items()
            }
            for _ in range(_HALVINGS):
                middle = {name: (inside[name] + beyond[name]) / 2 for name in inside}
                is_inside = holds(middle | own) == 1
                inside = {name: np.where(is_inside, middle[name], inside[name]) for name in inside}
                beyond = {name: np.where(is_inside, beyond[name], middle[name]) for name in inside}
            one, other = whole(inside | own), whole(beyond | own)
            steps = np.nan_to_num(np.abs(one - other) / np.maximum(one, other), posinf=0)
        found = max(found, (float(np.max(steps)), Writer().write(inequality.tree)))
    return found


def _quotients(formula: FormulaOnRows, inputs: Mapping[str, Array]) -> dict[str, Array]:
    with np.errstate(all="ignore"):
        return {
            name: numeric_formula(ratio, inputs, FUNCTIONS)(inputs)
            for name, ratio in formula.split.ratios.items()
        }

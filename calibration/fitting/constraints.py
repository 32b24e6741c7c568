"""Which constraints a searched equation meets, and which of them bind."""

from dataclasses import replace

import numpy as np

from ...inputs.arrays import Array
from ...reliability.codes.criterion import Criterion
from ..criteria.judge import Judge
from ..results.equation import PHI
from ..results.search_results import Check, Constraint
from ..safety.interface import Sensitivity
from .trial_equation import Fit, Trial

# A criterion binds if predictions higher by this share would break it. A bound binds within this share
# of its range, and a condition on the shape within this much of zero.
BINDING_TOLERANCE = 0.002
_VISIBLE_STEP = 2e-4


def criterion_constraints(
    judge: Judge, ratios: Array, phis: Array, sensitivity: Sensitivity, steps: Array | None = None
) -> list[Constraint]:
    """The criteria in each group. The index also binds if it bars the next step of φ."""
    as_found, higher = judge.required(ratios, phis, sensitivity), phis
    if steps is not None:
        higher = steps[np.minimum(np.searchsorted(steps, phis) + 1, len(steps) - 1)]
    with_higher_predictions = judge.required(ratios / (1 + BINDING_TOLERANCE), higher, sensitivity)
    return [
        _constraint(criterion, group, at_limit=not nudged.passed)
        for (group, criterion), (_, nudged) in zip(as_found, with_higher_predictions, strict=True)
    ]


def shape_constraints(trial: Trial, fit: Fit) -> list[Constraint]:
    """Those of a curve's form, which must hold in every group."""
    return [
        _constraint(Criterion(name, margin.min(), ">=", 0.0), None, bool(margin.min() < BINDING_TOLERANCE))
        for name, margin in trial.shape_margins(fit.values).items()
    ]


def bound_constraints(trial: Trial, fit: Fit) -> list[Constraint]:
    """Both bounds of each value that is not fixed. Those of φ are its first and last step."""
    steps = trial.steps
    phis = (
        {PHI: fit.phis[0]}
        if trial.has_one_phi
        else {f"{PHI}[{part}]": phi for part, phi in zip(trial.parts, fit.phis, strict=True)}
    )
    values = [
        (label, value, one.low, one.high)
        for label, value, one in zip(trial.labels, fit.values, trial.variables, strict=True)
    ]
    values += [(label, phi, float(steps[0]), float(steps[-1])) for label, phi in phis.items()]
    return [
        _constraint(bound, None, bool(bound.margin <= BINDING_TOLERANCE * min(high - low, 5 * abs(value))))
        for label, value, low, high in values
        if low < high
        for bound in (
            Criterion(label, np.asarray(value), ">=", low),
            Criterion(label, np.asarray(value), "<=", high),
        )
    ]


def slope_decimals(trial: Trial, fit: Fit, reduction: float) -> int | None:
    """The fewest with which a curve, rounded as it is printed, has no visible step and still passes."""
    keys = trial.predictor.curve
    if not keys or keys.inelastic_reserve:
        return None
    coefficients, (_, phis, sensitivity) = trial.coefficients(fit.values), trial.judged(fit, reduction)
    curve = keys.curve_of(coefficients)
    for decimals in range(3, 12):
        step = np.max(curve.ratio(curve.limit) - curve.rounded(decimals).ratio(curve.limit))
        as_printed = replace(trial, predictor=replace(trial.predictor, decimals=decimals))
        ratios = as_printed.ratios(coefficients, reduction)
        if step < _VISIBLE_STEP and trial.judge.passes(ratios, phis, sensitivity):
            return decimals
    return None


def _constraint(criterion: Criterion, group: str | None, at_limit: bool) -> Constraint:
    check = Check.of(criterion)
    return Constraint(
        **dict(check), group=group, situation=criterion.situation, binding=check.passed and at_limit
    )

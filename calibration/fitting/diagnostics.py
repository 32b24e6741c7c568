"""Warnings about a calibrated equation and its cross-validation."""

import numpy as np

from ...errors.messages import Message, first_few, in_words
from ...inputs.arrays import Array
from ...inputs.values import CALIBRATED
from ...reliability.statistics import mean_and_cov
from ..models.equation_range import greatest_step, nonpositive_point
from ..models.prediction import Prediction
from ..results.equation import Equation
from ..results.search_results import Calibration, CrossValidation, PriceCurve
from ..study.model_keys import GOVERNING_MODE
from .search.batch import NOT_CONVERGED
from .trial_equation import Fit, Trial

_TO_CONVERGE = "Narrow the bounds, fix a coefficient at one value, or try another seed."
_FEWEST_ON_A_BRANCH = 3
_LEAST_MEAN, _FAR, _MOST_COV, _VISIBLE_STEP = 0.99, 2, 0.5, 0.005
# A search lowers a slope by about COV² / (COV² + spread²): a fifth, where the spread is two COVs.
_LEAST_SPREAD_IN_COVS = 2
# Of each coefficient's bounds: a small step, and the scatter that their whole width is taken to cost.
_NUDGE, _COST_OF_THE_BOUNDS = 1e-4, 0.01


def of_equation(
    trial: Trial, fit: Fit, calibration: Calibration, model: Prediction | None, slenderness: Array | None
) -> list[str]:
    """`slenderness` is that of the specimens which bear on a curve."""
    name, equation, robust = trial.plan.name, calibration.equation, calibration.robust
    assert equation
    if calibration.feasible:
        found = _of_branches(trial, equation, slenderness) + _of_sign(trial, equation)
        found += _of_steps(trial, equation) + (_of_scatter(model) if model else [])
        found += _of_loose_slopes(trial, fit)
    else:
        found = [_of_a_miss(trial)]
    if model:
        found += _of_the_scale(trial, model, calibration.feasible) + _of_reach(trial, calibration, model)
    found += _of_folds(name, calibration.cross_validation, "cross-validation")
    return found + _of_folds(name, robust and robust.outer_loop, "nested cross-validation")


def _of_a_miss(trial: Trial) -> str:
    if trial.plan.name == CALIBRATED:
        noun = "curve" if trial.predictor.curve else "equation"
        return (
            f"No {noun} within the bounds was found to meet the criteria. Do not design with the nearest "
            "miss."
        )
    return (
        f"For {trial.plan.name}, nothing within the bounds was found to meet the criteria, so it is not "
        "assessed. Widen its bounds."
    )


def of_no_convergence(name: str) -> str:
    return (
        f"The search for {name} did not converge: independent searches kept ending on different equations, "
        f"so none is reported. {_TO_CONVERGE}"
    )


def _of_the_scale(trial: Trial, model: Prediction, feasible: bool) -> list[str]:
    name, mean = model.name, float(np.mean(model.ratios))
    if trial.predictor.formula and not (1 / _FAR < mean < _FAR and (feasible or trial.plan.unit)):
        text = f"The tested strengths are {mean:.3g} times those of {name} on average."
        advice = (
            "If the equation gives another unit, name it with {calibration.unit}. If not, widen the bounds."
        )
        return [Message(text, advice=advice)]
    factor = trial.safety.SYMBOL
    warning = (
        f"{name} over-predicts on average (mean P = {mean:.4f}), and only its {factor} makes up for that. "
        f"Never use its strength without that {factor}. To avoid this, widen the bounds of {factor}, or "
        "allow coefficients that give lower strengths."
    )
    return [warning] if feasible and mean < _LEAST_MEAN else []


def _of_branches(trial: Trial, equation: Equation, slenderness: Array | None) -> list[str]:
    if slenderness is None or not equation.curve:
        return []
    found = []
    for place, part in enumerate(equation.parts[: 1 if equation.has_one_shape else None]):
        own = slenderness if equation.has_one_shape else slenderness[trial.part_of == place]
        curve = equation.curve.curve_of(part.coefficients)
        if not curve.printed().branches[1:]:
            break
        limit = curve.limit
        where = "" if equation.has_one_shape else f" in the group '{part.group}'"
        counts = {"up to": np.sum(own <= limit), "above": np.sum(own > limit)}
        # A global curve's plateau has no coefficient but its end.
        if curve.IS_GLOBAL and "lambda0" not in trial.plan.free:
            del counts["up to"]
        found += [
            f"The branch of {equation.name} {side} λ = {limit:g} rests on {count} specimens{where}, too "
            "few to fix it. Do not use that branch; fix its coefficients in the study, or add specimens."
            for side, count in counts.items()
            if count < _FEWEST_ON_A_BRANCH
        ]
    return found


def _of_reach(trial: Trial, calibration: Calibration, model: Prediction) -> list[str]:
    """A group in which the curve governs nothing holds φ down, or fails, whatever the curve is."""
    if not (trial.predictor.curve and model.strength):
        return []
    groups, governed = (
        trial.study_judge.groups,
        getattr(model.strength, trial.predictor.curve.mode) <= model.strength.nominal,
    )
    limiting = dict.fromkeys(
        one.group for one in calibration.constraints if one.group and (one.binding or not one.passed)
    )
    return [
        Message(
            f"The group '{name}' limits the calibration, although the curve governs none of its specimens.",
            advice=f"To fit the curve to its own specimens alone, filter on {GOVERNING_MODE} with "
            "{database.where}.",
        )
        for name in limiting
        if name in groups and not governed[groups[name]].any()
    ]


def _of_loose_slopes(trial: Trial, fit: Fit) -> list[str]:
    """Vrt falls with the slope in a basic variable, and only the tests can hold that slope up."""
    if not (trial.variations.covs and trial.free.any()):
        return []
    steps = np.diag(_NUDGE * (trial.bounds[1] - trial.bounds[0]))[trial.free]
    candidates, lacks, loose = np.vstack([fit.values, fit.values + steps]), trial.lacks, []
    for name, cov in trial.variations.covs.items():
        ratios, slopes = (one[:, : trial.count] for one in trial.slopes(name, candidates))
        is_lost = name not in lacks and not slopes[0].any()
        parts = [trial.part_of == place for place in range(len(trial.parts))]
        ease = max(_ease_of_tilting(np.log(ratios[:, rows]), slopes[:, rows]) for rows in parts)
        loose += [name] * bool(is_lost or ease * _LEAST_SPREAD_IN_COVS * cov > 1)
    if not loose:
        return []
    return [
        f"These tests do not fix how {trial.plan.name} depends on {in_words(loose)}. The search can weaken "
        "that dependence, which lowers Vrt, so the equation may be unsafe. Fix the coefficients that set it, "
        "such as an exponent, or add tests over a wider range."
    ]


def _ease_of_tilting(logs: Array, slopes: Array) -> float:
    """The most that the coefficients can change the slope, over the scatter which that adds to ln P.

    The first row is the fit's, and each other has one coefficient nudged. For X**m it is 1 / std(ln X).
    """
    changes, tilts = (
        np.nan_to_num((one[1:] - one[0]) / _NUDGE, posinf=0, neginf=0) for one in (logs, slopes)
    )
    changes -= changes.mean(axis=1, keepdims=True)
    # The median passes over a specimen that crosses a kink.
    tilt, cost = np.median(tilts, axis=1), changes @ changes.T / changes.shape[1]
    return float(np.sqrt(tilt @ np.linalg.pinv(cost + _COST_OF_THE_BOUNDS**2 * np.eye(len(tilt))) @ tilt))


def _of_sign(trial: Trial, equation: Equation) -> list[str]:
    for place, part in enumerate(equation.parts):
        for formula in trial.predictor.formulas:
            if point := nonpositive_point(formula, part.coefficients, part.validity, trial.part_of == place):
                at = ", ".join(f"{name} = {value:.4g}" for name, value in point.items())
                return [
                    f"{equation.name} goes negative or has no value within its range, although not at any "
                    f"specimen: at {at}. Narrow the bounds of its coefficients, or state a tighter range "
                    "before anyone uses it."
                ]
    return []


def _of_steps(trial: Trial, equation: Equation) -> list[str]:
    steps = [
        greatest_step(formula, part.coefficients, trial.part_of == place)
        for place, part in enumerate(equation.parts)
        for formula in trial.predictor.formulas
    ]
    size, where = max(steps, default=(0, ""))
    warning = (
        f"The branches of {equation.name} do not meet: it jumps by up to {size:.1%} at {where}. To join "
        "them, write one in terms of the other, or take their min or max."
    )
    return [warning] if size > _VISIBLE_STEP else []


def _of_scatter(model: Prediction) -> list[str]:
    cov, worst = float(mean_and_cov(model.design_factors)[1]), float(1 / model.design_factors.min())
    faults = [f"its COV is {cov:.2f}"] * (cov > _MOST_COV)
    faults += [f"one design strength is {worst:.3g} times the tested one"] * (worst > _FAR)
    warning = (
        f"{model.name} meets the criteria, but {' and '.join(faults)}. The index says little of such a "
        "rule. Check the data and the form of the equation before you use it."
    )
    return [warning] if faults else []


def of_doubts(calibrations: list[Calibration]) -> list[str]:
    """One warning for all. It has room for the details of only one equation; the report has them all."""
    match [one for one in calibrations if one.doubts]:
        case []:
            return []
        case [one]:
            found = f"In {one.model}, {'; '.join(doubt.clause for doubt in one.doubts)}."
        case several:
            found = f"The data do not determine all coefficients of {len(several)} equations."
    return [f"{found} Use the values only together."]


def _of_folds(name: str, validation: CrossValidation | None, loop: str) -> list[str]:
    folds = validation.folds if validation else []
    failed = [
        f"without {first_few(fold.clusters) or f'fold {number}'}, {fold.problem}"
        for number, fold in enumerate(folds, start=1)
        if fold.problem
    ]
    warning = (
        f"In the {loop} of {name}, {len(failed)} of the {len(folds)} folds found no sound equation, so it "
        f"has not passed: {'; '.join(failed[:3])}{'; and so on' * (len(failed) > 3)}."
    )
    return [warning + _advice(failed)] if failed else []


def of_prices(curves: list[PriceCurve]) -> list[str]:
    targets: dict[tuple[str, str], list[str]] = {}
    for curve in curves:
        for point in curve.points:
            if point.problem:
                targets.setdefault((curve.model, point.problem), []).append(f"{point.target_beta:g}")
    return [
        f"In the price of safety of {model}, {problem} at β = {in_words(own)}, so no efficiency is given "
        f"there.{_advice([problem])}"
        for (model, problem), own in targets.items()
    ]


def _advice(problems: list[str]) -> str:
    return f" {_TO_CONVERGE}" if any(NOT_CONVERGED in one for one in problems) else ""

"""The way into this stage: each equation's search, its checks, and the choice between them."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ...errors import NoSolutionError
from ...errors.messages import in_words
from ...inputs.arrays import Array
from ...inputs.values import CALIBRATED, NEAREST_MISS
from ...tasks.effort import Effort
from ..criteria.judge import Judge
from ..models.basic_variables import check_sensitivity
from ..models.equation_model import applied
from ..models.prediction import Prediction
from ..results.equation import PHI, gamma_of
from ..results.search_results import (
    Calibration,
    CrossValidation,
    PriceCurve,
    Recommendation,
    Robustness,
)
from ..results.study_results import Assessment
from ..results.suggestion_results import Suggestion
from ..study.search_keys import Plan
from . import diagnostics
from .constraints import bound_constraints, criterion_constraints, shape_constraints, slope_decimals
from .fit_inputs import FitInputs
from .identifiability import doubts
from .price_of_safety import price_curves, price_of_safety
from .search.batch import Request, Searches
from .search.objective import change
from .suggestion.suggest import Suggested, suggest_terms
from .trial_equation import Fit, Trial, is_usable
from .validation import robust_margin
from .validation.cross_validation import FoldFits, make_folds
from .validation.recommendation import recommend
from .worked_example import with_example


@dataclass(frozen=True)
class Calibrated:
    """The study's own calibration comes first. `models` are to be assessed.

    `slenderness` is that of the specimens which bear on its curve. Among the `warnings` are routine notes.
    """

    calibrations: list[Calibration] = field(default_factory=list)
    models: list[Prediction] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    recommendation: Recommendation | None = None
    slenderness: Array | None = None
    price_curves: list[PriceCurve] = field(default_factory=list)
    judge: Judge | None = None
    suggestion: Suggestion | None = None

    def findings(self, assessments: list[Assessment]) -> dict[str, Any]:
        """As keys of the results."""
        curves, judge = self.price_curves, self.judge
        return {
            "calibration": next(iter(self.calibrations), None),
            "candidates": self.calibrations[1:],
            "recommendation": self.recommendation,
            "suggestion": self.suggestion,
            "price_of_safety": price_of_safety(curves, assessments, judge) if curves and judge else None,
            "warnings": self.warnings,
        }


def calibrate_equations(inputs: FitInputs, plans: list[Plan], effort: Effort) -> Calibrated:
    trials = [inputs.trial(plan) for plan in plans]
    run = _Run(inputs, trials, effort)
    suggested = run.suggest(trials[0]) if inputs.search.suggest else None
    trials += [suggested.trial] if suggested and suggested.trial else []
    run.search(trials)
    outcomes = [run.outcome(trial) for trial in trials]
    calibrations = [calibration for calibration, _, _ in outcomes]
    feasible = [trial for trial, one in zip(trials, calibrations, strict=True) if one.feasible]
    curves = price_curves(feasible, run.searches) if feasible and not effort.quick else []
    own, clusters = run.searches.whole(Request(trials[0])), inputs.clustering and inputs.clustering.codes
    return Calibrated(
        calibrations=calibrations,
        models=[model for _, model, _ in outcomes if model],
        suggestion=suggested and suggested.record,
        warnings=[
            *(suggested.notes if suggested else []),
            *dict.fromkeys(note for trial in trials for note in inputs.notes(trial)),
            *(warning for _, _, warnings in outcomes for warning in warnings),
            *diagnostics.of_doubts(calibrations),
            *diagnostics.of_prices(curves),
        ],
        recommendation=recommend(calibrations, clusters) if len(trials) > 1 else None,
        slenderness=inputs.bearing_slenderness(trials[0], own, 1) if own.converged else None,
        price_curves=curves,
        judge=inputs.judge,
    )


class _Run:
    def __init__(self, inputs: FitInputs, trials: list[Trial], effort: Effort) -> None:
        self._inputs, self._effort = inputs, effort
        finest = max(trials, key=lambda trial: len(trial.parts)).part_of
        search, origin = inputs.search, inputs.database.origin
        self._folds = make_folds(search, inputs.clustering, finest, origin) if search.cross_validate else None
        self.searches = Searches(self._folds.fold_of if self._folds else np.zeros_like(finest), effort)

    def suggest(self, own: Trial) -> Suggested:
        assert self._folds
        found = suggest_terms(self._inputs, own, self._folds, self._effort)
        if found.trial:
            self.searches.vary(found.trial, found.variants)
        return found

    def search(self, trials: list[Trial]) -> None:
        """An equation with no solution is not cross-validated, unless a reduction may give it one."""
        folds, searches = self._folds, self.searches
        searches.run(
            "Searching for the best equation",
            [Request(trial, ordinary=ordinary) for trial in trials for ordinary in (False, True)],
            essential=True,
        )
        for trial in trials:
            self._refuse_if_never_positive(trial, searches.whole(Request(trial)))
        settled = [trial for trial in trials if searches.whole(Request(trial)).converged]
        if not settled:
            raise NoSolutionError(diagnostics.of_no_convergence(in_words([one.plan.name for one in trials])))
        if not folds:
            return
        tried = [trial for trial in settled if trial.plan.robust or searches.whole(Request(trial)).solved]
        requests = [Request(trial, (fold,)) for trial in tried for fold in range(len(folds))]
        if not self._effort.quick:
            requests += [
                one
                for trial in tried
                if trial.plan.robust
                for one in robust_margin.nested_requests(trial, folds)
            ]
        searches.run("Cross-validating", requests)

    def outcome(self, trial: Trial) -> tuple[Calibration, Prediction | None, list[str]]:
        """The record, the model to assess, and warnings. Every criterion is checked on the printed values."""
        plan, folds, fit = trial.plan, self._folds, self.searches.whole(Request(trial))
        if not fit.converged:
            return self._unconverged(trial), None, [diagnostics.of_no_convergence(plan.name)]
        reduction = robust_margin.reduction(trial, folds, self.searches) if plan.robust and folds else 1.0
        constraints, bounds = shape_constraints(trial, fit), bound_constraints(trial, fit)
        ratios, phis, sensitivity = trial.judged(fit, reduction or 1)
        assessable = all(one.passed for one in constraints) and is_usable(ratios).all()
        if assessable:
            check_sensitivity(plan.name, sensitivity.at(np.arange(trial.count)), self._inputs.database)
            constraints = (
                criterion_constraints(trial.judge, ratios, phis, sensitivity, trial.steps) + constraints
            )
        feasible = bool(assessable and reduction and all(one.passed for one in constraints))
        name = NEAREST_MISS if plan.name == CALIBRATED and not feasible else plan.name
        equation = self._inputs.equation(trial, fit, reduction or 1).model_copy(update={"name": name})
        model = applied(name, equation, trial.predictor, trial.part_of, trial.tested) if assessable else None
        if model:
            model = replace(model, sensitivity=sensitivity.at(np.arange(trial.count)))
        keys = equation.curve
        curve = keys and keys.curve_of(equation.parts[0].coefficients)
        own_efficiency = trial.efficiency(fit, reduction or 1) if assessable else None
        calibration = Calibration(
            feasible=feasible,
            model=name,
            coefficients=dict(zip(trial.labels, fit.values.tolist(), strict=True)),
            slope=curve.line_slope if curve and equation.has_one_shape else None,
            phi=float(fit.phis.min()),
            gamma=gamma_of(fit.phis.min()) if trial.safety.DIVIDES else None,
            efficiency=own_efficiency,
            net_section_cap=bool(keys and keys.mode == "local" and keys.rule_with(curve).caps("local")),
            constraints=constraints + bounds,
            hole_option=keys and keys.hole_option,
            cross_validation=self._validation(trial, reduction or 1) if plan.robust or fit.solved else None,
            change=float(change(model.design_factors, trial.reference.design_factors))
            if model and trial.reference
            else None,
            slope_decimals=slope_decimals(trial, fit, equation.reduction) if feasible else None,
            equation=equation,
            robust=self._robustness(trial, reduction, own_efficiency)
            if plan.robust and reduction and feasible
            else None,
            doubts=doubts(trial, fit, bounds, self._inputs.clustering) if feasible else [],
            **self._as_searched(trial),
        )
        validation = calibration.cross_validation
        # No reduction helps a fold that has no sound equation.
        if (
            feasible
            and folds
            and validation
            and not validation.passed
            and not any(fold.problem for fold in validation.folds)
        ):
            calibration = calibration.model_copy(
                update={"reduction_needed": robust_margin.reduction(trial, folds, self.searches)}
            )
        calibration = with_example(calibration, trial, self._inputs.database)
        slenderness = self._inputs.bearing_slenderness(trial, fit, equation.reduction)
        warnings = diagnostics.of_equation(trial, fit, calibration, model, slenderness)
        if calibration.robust and not self.searches.whole(Request(trial, ordinary=True)).converged:
            warnings.append(diagnostics.of_no_convergence(f"{plan.name} without its robust margin"))
        if not (model and (feasible or name == NEAREST_MISS)):
            return calibration, None, warnings
        cross_validated = np.array(validation.professional_factor, dtype=float) if validation else None
        return calibration, replace(model, keeps_phi=True, cross_validated=cross_validated), warnings

    def _unconverged(self, trial: Trial) -> Calibration:
        """It keeps its place among the calibrations, with no values."""
        return Calibration(
            feasible=False,
            converged=False,
            model=trial.plan.name,
            coefficients={},
            slope=None,
            phi=None,
            efficiency=None,
            net_section_cap=False,
            constraints=[],
            **self._as_searched(trial),
        )

    def _as_searched(self, trial: Trial) -> dict[str, Any]:
        bounds = zip(trial.labels, trial.variables, strict=True)
        return {
            "bounds": {label: (one.low, one.high) for label, one in bounds} | {PHI: trial.plan.phi},
            "seed": trial.search.seed,
            "mode": trial.search.mode,
            "objective": trial.plan.objective,
            "reference": trial.reference and trial.reference.name,
            "free_coefficients": int(trial.free.sum()),
            "quick": self._effort.quick,
        }

    def _validation(self, trial: Trial, reduction: float) -> CrossValidation | None:
        if not (folds := self._folds):
            return None
        return FoldFits.of(trial, folds, self.searches).record(
            np.full(len(folds), reduction), self._inputs.database.about
        )

    def _robustness(self, trial: Trial, reduction: float, own_efficiency: float | None) -> Robustness:
        assert self._folds and own_efficiency
        ordinary, outer_loop = self.searches.whole(Request(trial, ordinary=True)), None
        without = trial.efficiency(ordinary) if ordinary.solved and ordinary.converged else None
        if not self._effort.quick:
            unseen, reductions = robust_margin.nested_fits(trial, self._folds, self.searches)
            outer_loop = unseen.record(reductions, self._inputs.database.about)
        return Robustness(
            reduction=reduction,
            ordinary_efficiency=without,
            cost=without and without - own_efficiency,
            outer_loop=outer_loop,
        )

    def _refuse_if_never_positive(self, trial: Trial, fit: Fit) -> None:
        plan, unusable = trial.plan, ~is_usable(trial.judged(fit)[0][: trial.count])
        typed = plan.formula or plan.factor
        if typed and unusable.any() and all(one.passed for one in shape_constraints(trial, fit)):
            database = self._inputs.database
            raise database.origin.error(
                typed.key,
                f"the equation goes negative, to zero or has no value at {database.about(unusable)}, and no "
                "coefficients within the bounds were found to prevent that. Correct the equation or its "
                f"bounds, or leave those rows out by a filter.{database.doubtful_names}",
            )

"""A table of tested strengths: every stage, in order."""

from dataclasses import replace

from ...errors import InputError
from ...errors.messages import Message, in_words
from ...inputs.database import Database
from ...reliability.codes.closed_form import FEWEST_TESTS
from ..assessment import described_specimens as described
from ..assessment.data_warnings import data_warnings
from ..assessment.published_predictions import compare_predictions
from ..assessment.ranking import compare_models
from ..assessment.reliability import assess_models
from ..assessment.simulated_remarks import simulated_findings
from ..assessment.trends import find_trends
from ..criteria.basis import Basis
from ..criteria.judge import Judge
from ..fitting.calibrate import Calibrated, calibrate_equations
from ..fitting.fit_inputs import FitInputs
from ..fitting.unseen_specimens import on_all_specimens
from ..models.basic_variables import check_variables
from ..models.evaluate import predict
from ..models.prediction import Prediction
from ..results.simulated_sources import errors_of
from ..results.study_results import Assessment
from ..safety.interface import UNKNOWN
from ..specimens.prepare import Specimens
from ..specimens.set_aside import for_the_fit, set_aside_key
from ..specimens.strength_sources import with_sources
from ..specimens.variations import Variations, vary
from ..study.schema import Study
from ..study.search_keys import Plan, plans_of
from ..study.tables import Intervals
from .source import Findings, Run, Source


def _check(study: Study) -> None:
    if study.calibration and study.calibration.price_targets and not study.safety.target_beta:
        raise InputError(
            f"this is not available under {study.safety.title}, which has no target β. Leave it out.",
            setting="calibration.price_targets",
        )
    if not study.data.tested and (
        study.calibration or any(m.kind != "ratio" or m.nominal for m in study.models)
    ):
        raise InputError(
            "the tested strength is missing." + " betaphi simulate can make it." * bool(study.simulation),
            advice="Name it with {database.tested}. With no tests, give {database.predict_only=true}.",
        )


def _find(run: Run) -> list[Findings]:
    study, origin = run.study, run.origin
    basis = Basis.of(study, origin)
    plans = plans_of(study.calibration, origin, basis.safety.USUAL_BOUNDS) if study.calibration else []

    specimens, decider = run.specimens(plans)
    specimens, simulated = with_sources(specimens, study.simulated, study.data.tested)
    database, groups, clustering = specimens.reader(), specimens.groups, specimens.clustering
    count = len(database.rows)
    basis = replace(basis, safety=basis.safety.for_database(count), errors=errors_of(simulated, count))
    variations, notes = _varied(run, specimens)
    rules, messages = predict(specimens, study.models, study.safety.usual_phi, variations)
    if study.calibration and (key := set_aside_key(study.groups)):
        calibrated, as_fitted = _fitted_without_some(run, basis, plans, specimens, variations, key)
    else:
        calibrated, as_fitted = (
            _fitted(run, basis, plans, specimens, variations, database, rules, specimens),
            None,
        )
    models = rules + calibrated.models

    judged = assess_models(basis, models, groups, specimens.labelled, clustering, study.published, run.effort)
    assessments = judged["assessments"]
    if len({found.model for found in assessments}) < len(models):
        raise origin.error(
            "database.by", f"no series has {FEWEST_TESTS} tests. Add tests, or group by another column."
        )
    trends, trend_inputs = find_trends(study.data.trends, database, specimens, rules, models)
    table = {
        "database": described.database_result(study, database, specimens, calibrated.slenderness),
        "specimens": described.specimen_columns(database, specimens, trend_inputs),
        "groups": described.group_results(study, groups),
        "models": [described.model_result(model, specimens.dsm) for model in models],
        "published_predictions": compare_predictions(study, database, specimens, rules),
    }
    slips = data_warnings(database, rules or calibrated.models, specimens.used)
    return [
        table | {"warnings": [*specimens.messages, *notes, *messages, *database.messages, *slips]},
        described.described_table(study, database, specimens, models, decider),  # member, excluded
        # calibration, candidates, recommendation, price_of_safety
        calibrated.findings(as_fitted or assessments),
        simulated_findings(simulated),
        judged,  # assessments, situations, sweeps, published
        compare_models(rules, calibrated.models, assessments, groups, clustering),  # ranking, differences
        trends,
    ]


def _varied(run: Run, specimens: Specimens) -> tuple[Variations[Specimens], list[Message]]:
    safety = run.study.safety
    variations, notes = vary(specimens, safety.basic_variables, safety.over_strengths, run.effort.report)
    own = [model.label for model in run.study.models if model.nominal]
    if own and (safety.over_strengths or safety.nominal(UNKNOWN) != 1):
        notes.append(
            Message(f"The over-strength is not applied to {in_words(own)}: a nominal prediction has it.")
        )
    return variations, notes


def _fitted_without_some(
    run: Run,
    basis: Basis,
    plans: list[Plan],
    specimens: Specimens,
    variations: Variations[Specimens],
    key: str,
) -> tuple[Calibrated, list[Assessment]]:
    """The fit is handed only the specimens that are not set aside. The price of safety is on those too."""
    study = run.study
    remaining, seen = for_the_fit(specimens, study.groups, key)
    basis, varied = basis.at(seen), _varied(run, remaining)[0]
    database, (rules, _) = (
        remaining.reader(),
        predict(remaining, study.models, study.safety.usual_phi, varied),
    )
    calibrated = _fitted(run, basis, plans, remaining, varied, database, rules, specimens)
    plain, models = replace(basis, intervals=Intervals(resamples=0)), rules + calibrated.models
    judged = assess_models(plain, models, remaining.groups, remaining.labelled, None, None, run.effort)
    calibrated = replace(calibrated, warnings=[*remaining.messages, *database.messages, *calibrated.warnings])
    return on_all_specimens(calibrated, specimens, variations, seen, key), judged["assessments"]


def _fitted(
    run: Run,
    basis: Basis,
    plans: list[Plan],
    specimens: Specimens,
    variations: Variations[Specimens],
    database: Database,
    rules: list[Prediction],
    all_specimens: Specimens,
) -> Calibrated:
    study, lacking = run.study, {model.name: model.lacks for model in rules}
    if not study.calibration:
        return Calibrated(warnings=[*check_variables(lacking, variations, database)])
    assert specimens.tested is not None
    inputs = FitInputs(
        search=study.calibration,
        database=database,
        specimens=specimens,
        all_specimens=all_specimens,
        models=rules,
        judge=Judge(basis=basis, groups=specimens.groups, tested=specimens.tested),
        clustering=specimens.clustering,
        columns=study.columns,
        conditions={group.name: group.where for group in study.groups},
        by=study.data.by,
        variations=variations,
    )
    lacking |= {plan.name: inputs.trial(plan).lacks for plan in plans if variations}
    warnings = check_variables(lacking, variations, database)
    calibrated = calibrate_equations(inputs, plans, run.effort)
    return replace(calibrated, warnings=[*warnings, *calibrated.warnings])


TESTED = Source(
    is_in=lambda study: bool(study.database) and not study.predicts_only, check=_check, find=_find
)

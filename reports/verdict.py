"""The results in plain words, for the terminal and the report alike."""

from dataclasses import dataclass

from ..calibration.results import Assessment, Calibration, Check, Constraint, ModelResult, Results
from ..calibration.study import WHOLE_DATABASE
from .formatting import beside_limit, check_limit, check_value, exact, phi_required, rounded_up

SYMBOLS = {"lambda0": "λ0", "phi": "φ"}
_RELATIONS = {">=": "at least", ">": "above", "<=": "at most", "<": "under"}


@dataclass(frozen=True)
class ModelVerdict:
    """What a model's assessments come to, with one reason for each group in which it fails."""

    model: str
    passed: bool
    summary: str
    reasons: list[str]


def headline(results: Results) -> str:
    """The answer to the study, in a few sentences."""
    calibration = results.calibration
    existing = [model for model in results.models if not calibration or model.name != calibration.model]
    passing = [model.name for model in existing if _passes(results, model)]
    failing = [model.name for model in existing if model.name not in passing]
    sentences = []
    if failing:
        sentences.append(
            f"{_listed(failing)} {'is' if len(failing) == 1 else 'are'} not safe enough "
            "by this study's criteria."
        )
    if passing:
        sentences.append(f"{_listed(passing)} {'meets' if len(passing) == 1 else 'meet'} every criterion.")
    if calibration and calibration.feasible:
        best = max(passing, key=lambda name: results.assessment(name).efficiency, default=None)
        against = f", against {results.assessment(best).efficiency:.3f} for {best}" if best else ""
        sentences.append(
            f"The calibrated curve with φ = {exact(calibration.phi, 2)} meets every criterion on this "
            f"database, at an efficiency of {calibration.efficiency:.3f}{against}."
        )
    elif calibration:
        sentences.insert(0, "The search found no curve within the bounds that meets the criteria.")
    return " ".join(sentences)


def model_verdicts(results: Results) -> list[ModelVerdict]:
    """One verdict for each model."""
    return [_model_verdict(results, model) for model in results.models]


def validity(results: Results) -> str:
    """How far the calibrated curve can be trusted."""
    low, high = results.database.slenderness_range
    return (
        f"The curve is fitted to these {results.database.n} specimens, and holds only for beams like them, "
        f"with λ from {low:.2f} to {high:.2f}. It has not been checked on specimens that it was not fitted "
        "to, where it may miss the criteria."
    )


def equation_lines(calibration: Calibration) -> list[str]:
    """The two branches as plain text."""
    terms = equation_terms(calibration)
    return [
        "Mn/My = {y0} {minus_slope}·λ   for λ ≤ {lambda0}".format(**terms),
        "Mn/My = ({a} − {b}·λ^−{power})·λ^−{power}   for λ > {lambda0}".format(**terms),
        *(["Mn ≤ Mynet for a beam with a hole"] if calibration.net_section_cap else []),
    ]


def equation_terms(curve: Calibration | ModelResult) -> dict[str, str]:
    """The numbers of a curve's equation. Only the slope is rounded, and that to the safe side."""
    terms = {name: exact(value) for name, value in curve.coefficients.items()}
    slope = float(rounded_up(curve.slope, 5))
    return terms | {
        "power": exact(2 * curve.coefficients["c"]),
        "minus_slope": f"{'+' if slope < 0 else '−'} {exact(abs(slope))}",
    }


def form_remark(results: Results) -> str:
    """Where FORM misses a target that β0 meets; empty if nowhere."""
    cases = [
        f"{found.model} in {_place(found.group)}"
        for found in results.assessments
        if found.beta0_passed
        and any(
            case.beta_form is not None and case.beta_form < found.target_beta for case in found.situations
        )
    ]
    return f"FORM gives a β under the target, although β0 meets it, for {_listed(cases)}." if cases else ""


def binding(results: Results, calibration: Calibration) -> list[str]:
    """The constraints that stop the curve from being more efficient."""
    return [_describe_constraint(results, found) for found in calibration.constraints if found.binding]


def missed(results: Results, calibration: Calibration) -> list[str]:
    """The constraints that the nearest miss breaks."""
    return [_describe_constraint(results, found) for found in calibration.constraints if not found.passed]


def criterion_label(name: str, stated_on: str) -> str:
    """What a criterion measures."""
    extreme = "smallest" if stated_on == "tested/predicted" else "largest"
    return {
        "beta0": "β0",
        "mean": f"mean {stated_on}",
        "unsafe_share": "share over-predicted",
        "worst": f"{extreme} {stated_on}",
    }[name]


def _passes(results: Results, model: ModelResult) -> bool:
    return all(found.passed for found in results.assessments if found.model == model.name)


def _model_verdict(results: Results, model: ModelResult) -> ModelVerdict:
    own = [found for found in results.assessments if found.model == model.name]
    lowest = min(own, key=lambda found: found.beta0)
    index = f"{beside_limit(lowest.beta0, lowest.target_beta, 2)}, in {_place(lowest.group)}"
    target, greatest = exact(lowest.target_beta), phi_required(lowest)
    summary = f"With φ = {exact(model.phi, 2)}, its lowest β0 is {index}. " + (
        f"That meets the target of {target}, which allows φ up to {greatest}."
        if lowest.beta0_passed
        else f"That misses the target of {target}, which needs a φ of at most {greatest}."
    )
    if lowest.kruppa.required:
        holds = all(found.kruppa.passed for found in own)
        summary += (
            " Kruppa's criteria hold." if holds else " It fails Kruppa's criteria, which no φ can mend."
        )
    reasons = [_kruppa_failures(found) for found in own if found.kruppa.required and not found.kruppa.passed]
    return ModelVerdict(model.name, _passes(results, model), summary, reasons)


def _kruppa_failures(assessment: Assessment) -> str:
    kruppa = assessment.kruppa
    failures = [_describe_check(check, kruppa.stated_on) for check in kruppa.criteria if not check.passed]
    return f"In {_place(assessment.group)}: {'; '.join(failures)}."


def _describe_check(check: Check, stated_on: str) -> str:
    article = "" if check.name == "beta0" else "the "
    return (
        f"{article}{criterion_label(check.name, stated_on)} is {check_value(check)} "
        f"(must be {_RELATIONS[check.relation]} {check_limit(check)})"
    )


def _describe_constraint(results: Results, constraint: Constraint) -> str:
    if constraint.group is not None:
        stated_on = results.assessments[0].kruppa.stated_on
        return f"in {_place(constraint.group)}, {_describe_check(constraint, stated_on)}"
    if constraint.name == "stocky_branch":
        return "the line below λ0 " + ("is level" if constraint.passed else "rises with λ (y0 is too low)")
    if constraint.name == "slender_branch":
        return "the curve just above λ0 " + (
            "is level" if constraint.passed else "rises with λ (b is too high)"
        )
    side = "lower" if constraint.relation == ">=" else "upper"
    return (
        f"{SYMBOLS.get(constraint.name, constraint.name)} is at its {side} bound of {exact(constraint.limit)}"
    )


def _place(group: str) -> str:
    return "the whole database" if group == WHOLE_DATABASE else f"the group '{group}'"


def _listed(names: list[str]) -> str:
    return names[0] if len(names) == 1 else f"{', '.join(names[:-1])} and {names[-1]}"

"""The results in plain words, for the terminal and the report alike."""

from dataclasses import dataclass

from ..calibration.results import (
    Assessment,
    Calibration,
    Check,
    Constraint,
    Factors,
    ModelResult,
    Results,
    StandardResult,
)
from ..calibration.study import WHOLE_DATABASE
from .formatting import beta0, check_limit, check_value, exact, factor, phi_required, rounded_up

SYMBOLS = {"lambda0": "λ0", "phi": "φ"}
_MOST_LISTED = 8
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
    judged = [model for model in existing if not model.phi_assumed]
    passing = [model.name for model in judged if _passes(results, model)]
    failing = [model.name for model in judged if model.name not in passing]
    sentences = []
    if failing:
        sentences.append(
            f"{_listed(failing)} {'is' if len(failing) == 1 else 'are'} not safe enough "
            "by this study's criteria."
        )
    if passing:
        sentences.append(f"{_listed(passing)} {'meets' if len(passing) == 1 else 'meet'} every criterion.")
    sentences += [_needs(results, model) for model in existing if not model.curve]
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


def requirement(found: Factors) -> str:
    """The factor that is required, rounded to the safe side."""
    if found.phi_required is None:
        return "more tests"
    if found.annex_d:
        return f"a partial factor γM* of at least {rounded_up(found.gamma_required)}"
    omega = f" (in ASD, Ω of at least {rounded_up(found.omega_required, 2)})" if found.omega_required else ""
    return f"a φ of at most {phi_required(found)}{omega}"


def factor_is_enough(found: Factors) -> bool:
    """Whether the judged φ or γ meets the standard, whatever the other criteria say."""
    return found.phi <= (found.phi_required or 0) if found.annex_d else bool(found.beta0_passed)


def shows_kruppa(results: Results) -> bool:
    """The criteria for fire design are shown for beams, and wherever they are required."""
    return bool(results.specimens.slenderness) or any(found.kruppa.required for found in results.assessments)


def standard_label(standard: StandardResult) -> str:
    """Such as 'aisi-s100-lrfd for screws'."""
    component = f" for {standard.component}" if standard.component else ""
    return (
        standard.name
        + component
        + (f", with {', '.join(standard.overridden)} overridden" if standard.overridden else "")
    )


def model_verdicts(results: Results) -> list[ModelVerdict]:
    """One verdict for each model."""
    return [_model_verdict(results, model) for model in results.models]


def validity(results: Results) -> str:
    """How far the calibrated curve can be trusted."""
    low, high = results.database.slenderness_range or (0, 0)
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
    slope = float(rounded_up(curve.slope or 0, 5))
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
            case.beta_form is not None and case.beta_form < (found.target_beta or 0)
            for case in found.situations
        )
    ]
    if len(cases) > _MOST_LISTED:
        cases[_MOST_LISTED:] = [f"{len(cases) - _MOST_LISTED} more"]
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


def _governing(own: list[Assessment]) -> Assessment:
    return min(own, key=lambda found: found.phi_required or 0)


def _needs(results: Results, model: ModelResult) -> str:
    own = [found for found in results.assessments if found.model == model.name]
    worst = _governing(own)
    target = "By Annex D" if worst.annex_d else f"To reach β0 = {exact(worst.target_beta or 0)}"
    sentence = f"{target}, {model.name} needs {requirement(worst)}"
    if len(own) > 1:
        sentence += f" in {_place(worst.group)}, which governs"
    if any(found.series and not found.series.enough for found in own):
        sentence += "; but a series needs more tests"
    if any(found.kruppa.required and not found.kruppa.passed for found in own):
        sentence += "; but it fails Kruppa's criteria, which no φ can mend"
    return f"{sentence}."


def _model_verdict(results: Results, model: ModelResult) -> ModelVerdict:
    own = [found for found in results.assessments if found.model == model.name]
    governing, assumed = _governing(own), "an assumed " * model.phi_assumed
    lowest = min(own, key=lambda found: found.beta0 or 0)
    if governing.annex_d:
        summary = (
            f"It is judged with {assumed}γ = {factor(1 / model.phi)}, and needs {requirement(governing)} in "
            f"{_place(governing.group)}."
        )
    else:
        outcome, verb = ("meets", "allows") if lowest.beta0_passed else ("misses", "needs")
        elsewhere = "" if governing is lowest else f" in {_place(governing.group)}"
        summary = (
            f"With {assumed}φ = {factor(model.phi)}, its lowest β0 is {beta0(lowest)}, in "
            f"{_place(lowest.group)}. That {outcome} the target of {exact(lowest.target_beta or 0)}, which "
            f"{verb} {requirement(governing)}{elsewhere}."
        )
    if any(found.series and not found.series.enough for found in own):
        summary += " A series needs more tests."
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

"""The models ranked by scatter, with their errors. In the appendix: in each group, and in pairs."""

from ...calibration.results.search_results import Estimate
from ...calibration.results.study_results import Accuracy, Rank, Results
from ...calibration.safety import safety_of
from ...inputs.values import WHOLE_DATABASE
from ..document.blocks import Band, Table, listing, paragraphs, subheading
from ..document.text import Text, strong
from ..words import findings
from ..words import formatting as show
from ..words.phrases import with_unit
from ..words.set_aside import groups_set_aside
from .parts import Section, numbers, words

_ERRORS = (
    "RMSE, MAE, MAPE and R² = 1 − SSres/SStot compare the nominal predicted strengths with the tested ones."
)


def section(results: Results) -> Section:
    if not results.ranking:
        return Section([_unranked(results)])
    return Section(
        body=[
            subheading("The models compared"),
            paragraphs(_opening(results)),
            _ranking(results, [WHOLE_DATABASE], "The models ranked on the whole database."),
        ],
        appendix=[
            subheading("The models compared in pairs and in each group"),
            _pairs(results),
            _ranking(results, [one.name for one in results.groups[:-1]], "The models ranked in each group."),
        ],
    )


def _opening(results: Results) -> str:
    kruppa, fitted = results.assessments[0].kruppa, {one.model for one in results.calibrations}
    ranked = {rank.model for rank in results.ranking if rank.group == WHOLE_DATABASE}
    sentences = [findings.ranking_sentence(results)] if ranked else []
    sentences.append(
        "A factor can correct a model's bias but not its scatter, so the rank is by the COV of P."
    )
    if kruppa and kruppa.required:
        sentences.append("It takes no account of Kruppa's criteria.")
    if any(rank.model in fitted and not rank.cross_validated for rank in results.ranking):
        sentences.append("A calibrated equation was fitted to these specimens, which favours it.")
    if unranked := [one.model for one in results.calibrations if one.feasible and one.model not in ranked]:
        sentences.append(f"Not ranked, since there is no complete cross-validation: {', '.join(unranked)}.")
    return " ".join(sentences)


def _ranking(results: Results, groups: list[str], caption: str) -> Table:
    def row(rank: Rank) -> dict[str, str]:
        found, star = results.assessment(rank.model, rank.group), "*" * rank.cross_validated
        # Older results have only the COV of a cross-validation.
        own = found.cross_validated if rank.cross_validated else found
        return {
            "Model": rank.model,
            "Rank": str(rank.rank),
            "Mean": show.mean(own.mean) + star if own else "",
            "COV": show.fixed(found.cov if rank.cov is None else rank.cov) + star,
            **_errors(results, own or Accuracy(), star),
            "Efficiency": show.fixed(rank.efficiency_at_phi_required),
        }

    ranks = [rank for rank in results.ranking if rank.group in groups]
    bands = {
        "" if group == WHOLE_DATABASE else group: [row(rank) for rank in ranks if rank.group == group]
        for group in groups
    }
    notes = [f"The efficiency is at the {safety_of(results.standard).SYMBOL} required."]
    notes += [_ERRORS] * any(found.rmse is not None for found in results.assessments)
    if any(rank.cross_validated for rank in ranks):
        notes.append(
            "* Cross-validated, or set aside. The efficiency is that of the equation as printed."
            if groups_set_aside(results)
            else "* Cross-validated. The efficiency is that of the fit to all specimens."
        )
    return listing(bands, ("Model",), caption, " ".join(notes))


def _unranked(results: Results) -> Table:
    """With nothing to compare, the errors alone. A calibrated equation has two rows."""
    fitted, rows = {one.model for one in results.calibrations}, []
    unseen = "cross-validated" + " or set aside" * bool(groups_set_aside(results))
    for found in results.assessments:
        if found.group == WHOLE_DATABASE and found.rmse is not None and not found.series:
            name = found.model + ", as fitted" * (found.model in fitted)
            rows += [
                {"Model": label, "Mean": show.mean(own.mean), "COV": show.fixed(own.cov)}
                | _errors(results, own)
                for label, own in ((name, found), (f"{found.model}, {unseen}", found.cross_validated))
                if own
            ]
    return listing({"": rows}, ("Model",), "The errors of the predictions on the whole database.", _ERRORS)


def _errors(results: Results, found: Accuracy, mark: str = "") -> dict[str, str]:
    cells = {
        with_unit("RMSE", results.unit): show.four_digits(found.rmse),
        with_unit("MAE", results.unit): show.four_digits(found.mae),
        "MAPE (%)": "" if found.mape is None else show.fixed(100 * found.mape, 1),
        "R²": "" if found.r_squared is None else show.fixed(found.r_squared),
    }
    return {heading: text and text + mark for heading, text in cells.items()}


def _pairs(results: Results) -> Table:
    def cell(estimate: Estimate) -> Text:
        return strong(_interval(estimate)) if estimate.clear else _interval(estimate)

    whole = [one for one in results.differences if one.group == WHOLE_DATABASE]
    bands = [
        Band(
            [[one.second, cell(one.cov), cell(one.mean)] for one in whole if one.first == first],
            f"{first}, minus",
        )
        for first in dict.fromkeys(one.first for one in whole)
    ]
    note = "Each pair is compared on the same specimens. An interval in bold excludes zero."
    if any(rank.cross_validated for rank in results.ranking):
        note += " A calibrated equation counts by its cross-validated P."
    columns = [*words("Models"), *numbers("COV of P (95% interval)", "Mean of P (95% interval)")]
    return Table("Paired differences on the whole database.", columns, bands, note)


def _interval(estimate: Estimate) -> str:
    """Such as '+0.012 (−0.003 to +0.027)'. Its decimals show which side of zero each end is on."""
    ends = (estimate.low, estimate.high)
    decimals = next((d for d in (3, 4, 5) if not estimate.clear or all(round(end, d) for end in ends)), 6)
    value, low, high = (show.signed(number, decimals) for number in (estimate.value, *ends))
    return f"{value} ({low} to {high})"

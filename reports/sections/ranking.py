"""The models ranked by their scatter. In the appendix: in each group, and compared in pairs."""

from ...calibration.results.search_results import Estimate
from ...calibration.results.study_results import Results
from ...calibration.safety import safety_of
from ...inputs.values import WHOLE_DATABASE
from ..document.blocks import Band, Table, listing, paragraphs, subheading
from ..document.text import Text, strong
from ..words import findings
from ..words import formatting as show
from ..words.set_aside import groups_set_aside
from .parts import Section, numbers, words


def section(results: Results) -> Section:
    if not results.ranking:
        return Section()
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
    def rows(group: str) -> list[dict[str, str]]:
        return [
            {
                "Model": rank.model,
                "Rank": str(rank.rank),
                "COV": show.fixed(found.cov if rank.cov is None else rank.cov) + "*" * rank.cross_validated,
                f"Efficiency at the {safety_of(results.standard).SYMBOL} required": show.fixed(
                    rank.efficiency_at_phi_required
                ),
            }
            for rank in results.ranking
            if rank.group == group
            for found in [results.assessment(rank.model, group)]
        ]

    bands = {"" if group == WHOLE_DATABASE else group: rows(group) for group in groups}
    note = "* Cross-validated. The efficiency is that of the fit to all specimens."
    if groups_set_aside(results):
        note = "* Cross-validated, or set aside. The efficiency is that of the equation as printed."
    return listing(bands, ("Model",), caption, note * any(rank.cross_validated for rank in results.ranking))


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

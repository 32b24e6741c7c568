"""Whether the distribution of P fits, and whether it matters. In the appendix: every fit, and the figures."""

from functools import partial

from ...calibration.results.situation_results import INDEX_NAMES
from ...calibration.results.study_results import Assessment, Results
from ...errors.messages import in_words
from ..document.blocks import Band, Block, Bullets, Picture, Table, paragraphs, subheading
from ..document.text import Text, judged, spans, strong
from ..figures import distribution_figures
from ..words import formatting as show
from ..words.phrases import place
from .parts import Section, drawn_models, is_quick, numbers, paged, words

# A choice of distribution matters if it moves β by more than this.
_MATERIAL = 0.1
_GREEK = {"mu": "μ", "sigma": "σ"}


def section(results: Results) -> Section:
    if not results.database or not results.assessments:
        return Section()
    cases = [found for found in results.assessments if found.distribution]
    return Section(
        body=[subheading("The distribution of P"), paragraphs(" ".join(_findings(results, cases)))]
        if cases
        else [],
        appendix=[
            subheading("Histograms and fits of P"),
            *_pictures(results),
            *(_fits(cases) if cases else []),
        ],
    )


def _findings(results: Results, cases: list[Assessment]) -> list[str]:
    """Whether the distribution that is used fits, and where the choice matters."""
    used = [one.distribution.used for one in cases if one.distribution and one.distribution.used]
    if not used:
        return ["No distribution could be fitted. The appendix says why."]
    names = " or ".join(dict.fromkeys(one.distribution for one in used))
    rejected = sum(one.rejected for one in used)
    if len(used) == 1:
        outcome = "rejects it" if rejected else "does not reject it"
    else:
        outcome = f"rejects it in {rejected or 'none'} of the {len(used)} cases"
    effects = [text for found in _featured(results) if (text := _effect_of_the_choice(results, found))]
    return [
        f"In FORM, the distribution of P is {names}. The Anderson–Darling test {outcome}.",
        *effects,
        "The appendix gives every fit, with the β that it would give.",
    ]


def _effect_of_the_choice(results: Results, found: Assessment) -> str:
    """β with the distribution that is used, against the others that the data allow; empty if it is alike."""
    if not (fitted := found.distribution) or not (used := fitted.used):
        return ""
    standing = [one for one in fitted.candidates if not one.rejected]
    indices = {
        one.distribution: one.beta(found.method) for one in standing or fitted.candidates if one is not used
    }
    own, others = used.beta(found.method), {name: beta for name, beta in indices.items() if beta is not None}
    if own is None or not any(abs(beta - own) > _MATERIAL for beta in others.values()):
        return ""
    target = next(one.target_beta for one in found.situations if one.name == fitted.situation)
    value, *ends = (
        show.beside_limit(beta, target, 2) for beta in (own, min(others.values()), max(others.values()))
    )
    among = in_words(list(others)) if standing else "the others, which are all rejected too"
    subject = f"{found.model} in {place(found.group)}" if len(results.groups) > 1 else found.model
    return (
        f"The choice matters for {subject}: β by {INDEX_NAMES[found.method]} is {value} with "
        f"{used.distribution}, and {' to '.join(dict.fromkeys(ends))} with {among}."
    )


def _featured(results: Results, *, with_governing: bool = True) -> list[Assessment]:
    """For each model that is drawn: its widest group, and the one with the least margin."""
    featured = []
    for model in drawn_models(results):
        own = [found for found in results.assessments if found.model == model.name]
        widest = max(reversed(own), key=lambda found: found.n)
        governing = min(
            own, key=lambda found: min((one.margin(found.method) for one in found.situations), default=0)
        )
        featured += [governing] * (
            with_governing and bool(governing.situations) and governing is not widest
        ) + [widest]
    return featured


def _pictures(results: Results) -> list[Picture]:
    cases = [] if is_quick(results) else _featured(results, with_governing=len(drawn_models(results)) <= 2)
    fitted = [one for one in cases if one.distribution and one.distribution.candidates]
    mixes = any(results.errors_in(one.group).relative_bias is not None for one in cases)
    corrected = " In a group of several sources, P is corrected for their biases." * mixes
    return [
        *paged(
            "histogram",
            "The histogram of P" + ", with the distribution that FORM uses" * bool(fitted) + "." + corrected,
            cases,
            8,
            partial(distribution_figures.histograms, results),
        ),
        *paged(
            "probability-plot",
            "The specimens and the fitted distributions on normal probability paper, where a normal P is a "
            "straight line. It is the lower tail that decides β." + corrected,
            fitted,
            6,
            partial(distribution_figures.probability_plots, results),
        ),
    ]


def _fits(cases: list[Assessment]) -> list[Block]:
    first = cases[0].distribution
    assert first
    notes = [
        f"{found.model}, {found.group}: {note}"
        for found in cases
        for note in (found.distribution.notes if found.distribution else ())
    ]
    return [
        Table(
            "The candidate distributions of P.",
            [*words("Distribution", "Parameters"), *numbers("A²", "p", "β, FORM", "β, exact")],
            [_candidates(found) for found in cases],
            f"The candidates are fitted by {'moments' if first.fit == 'moments' else 'maximum likelihood'}, "
            "and ranked by the Anderson–Darling statistic A². p allows for the fitted parameters, by "
            "simulation; under 0.05 the candidate is rejected. With few specimens almost none is, and with "
            "thousands almost all are. gumbel is of largest values, and gumbel-min of smallest. "
            "Lilliefors' p is that of a test of normality.",
        ),
        Bullets(notes),
    ]


def _candidates(found: Assessment) -> Band:
    fitted = found.distribution
    assert fitted
    target = next((one.target_beta for one in found.situations if one.name == fitted.situation), 0)
    remarks = ["P is scaled to the greatest φ"] * found.mixed_phi
    if fitted.lilliefors_p is not None:
        remarks.append(f"Lilliefors p {show.p_value(fitted.lilliefors_p, '= ')}")
    if len(found.situations) > 1 and fitted.situation:
        remarks.append(f"β in {fitted.situation}")
    rows: list[list[Text]] = [
        [
            spans(strong(one.distribution), " (used)")
            if one.distribution == fitted.name
            else one.distribution,
            ", ".join(
                f"{_GREEK.get(name, name)} {show.significant(value)}"
                for name, value in one.parameters.items()
            ),
            show.fixed(one.a_squared) if one.a_squared < 1000 else show.significant(one.a_squared),
            judged(f"{show.p_value(one.p_value)}, rejected", False)
            if one.rejected
            else show.p_value(one.p_value),
            *(
                "none" if beta is None else show.beside_limit(beta, target, 2)
                for beta in (one.beta_form, one.beta_exact)
            ),
        ]
        for one in fitted.candidates
    ]
    return Band(
        rows, spans(strong(f"{found.model}, {found.group}"), f" ({'; '.join(remarks)})" if remarks else "")
    )

"""Partial factors for loads and materials: the answer, the method, the data, and β in each mode."""

from collections.abc import Sequence
from functools import partial

from ...calibration.results.partial_factor_results import (
    SYMBOLS,
    ModeResult,
    PartialFactor,
    PartialFactors,
    Spread,
)
from ...calibration.results.study_results import Results
from ..document.blocks import Band, Block, Callout, Column, Sentences, Table, paragraphs, subheading
from ..document.text import Text, notated, shortened, spans, symbol
from ..figures.partial_factor_figures import by_load_ratio
from ..words import formatting as show
from ..words.partial_factor_words import factors_sentence, situations_sentence, tests_of, why_they_differ
from .parts import Section, numbers, paged, words

_PANELS, _LONGEST_NAME = 9, 30
# On a screen: the factors, and the modes with tests, which take more room.
_MOST_FACTORS, _MOST_TESTED = 12, 3
_STAGES = {"before": "Present", "after": "Calibrated", "rounded": "Rounded"}
_DESIGN_LOADS = {
    "8.12": "γ_{G}·G_{k} + γ_{Q}·Q_{k}",
    "8.13": "the greater of γ_{G}·G_{k} + ψ_{0}·γ_{Q}·Q_{k} and ξ·γ_{G}·G_{k} + γ_{Q}·Q_{k}",
}


def factors_answer(found: PartialFactors, on_a_screen: bool) -> list[Block]:
    tested = [one for one in found.modes if one.tests]
    shown = tested[:_MOST_TESTED] if on_a_screen else tested
    most = _MOST_FACTORS if on_a_screen else len(found.factors)
    return [
        Callout([factors_sentence(found)], True),
        # With tests, the opening line is about those.
        Sentences([situations_sentence(found)] if tested else []),
        *([_factors(found, most, on_a_screen)] if found.free and not (tested and on_a_screen) else []),
        _beside_annex_d(found, shown, len(tested) - len(shown)),
        Sentences([why_they_differ(found)]),
    ]


def section(results: Results) -> Section:
    if not (found := results.partial_factors):
        return Section()
    when = ", with the present factors (before) and the calibrated ones (after)" * bool(found.free)
    caption = notated(f"β against the load ratio{when}. Each line is the mean over a_{{G}}.")
    return Section(
        [
            subheading("Limit state"),
            *_method(found),
            subheading("Loads and failure modes"),
            _loads(found),
            _modes(found),
            *_from_tests(found),
            subheading("Reliability in each mode"),
            *paged("beta-by-load-ratio", caption, found.modes, _PANELS, partial(by_load_ratio, found)),
            _by_mode(found),
        ]
    )


def _label(factor: PartialFactor, brief: bool = False) -> Text:
    owner = factor.of and (shortened(factor.of, _LONGEST_NAME) if brief else factor.of)
    return spans(symbol(SYMBOLS[factor.name]), f" of {owner}" if owner else "")


def _factors(found: PartialFactors, most: int, brief: bool) -> Table:
    rows = [
        [
            _label(one, brief),
            show.factor(one.before),
            show.fixed(one.after),
            show.factor(one.rounded),
            " to ".join(map(show.factor, one.bounds or ())),
        ]
        for one in found.free[:most]
    ]
    columns = [_spread(getattr(found, stage)) for stage in _STAGES]
    totals = [[name, *(own[name] for own in columns), ""] for name in columns[0]]
    note = "Rounded: as a code would print them" + ", and up where the floor needs it" * bool(
        found.floor_beta
    )
    rest = len(found.free) - len(rows)
    return Table(
        "The free factors, and the β that they give.",
        [*words("Factor"), *numbers(*_STAGES.values(), "Bounds")],
        [Band(rows), Band(totals)],
        f"{note}." + f" Not shown: {rest} more." * bool(rest),
    )


def _spread(own: Spread) -> dict[str, str]:
    return {
        "Weighted β": show.fixed(own.weighted_beta),
        "Least β": show.rounded_down(own.least_beta),
        "M": show.fixed(own.M, 4),
    }


def _beside_annex_d(found: PartialFactors, modes: Sequence[ModeResult], rest: int) -> Table:
    rows = [
        [
            mode.name,
            str(tests.n),
            show.fixed(factor.after) + " fixed" * (not factor.bounds),
            show.fixed(mode.after.weighted_beta, 2),
            show.factor(factor.rounded),
            show.fixed(mode.rounded.weighted_beta, 2),
            show.rounded_down(mode.rounded.least_beta, 2),
            show.rounded_up(tests.gamma_m_star),
            show.fixed(tests.beta_at_gamma_m_star, 2),
        ]
        for mode in modes
        for factor in [found.factor("gamma_M", mode.name)]
        if (tests := mode.tests)
    ]
    columns = [
        *words("Mode"),
        *numbers("Tests"),
        *numbers("γ_{M}", "β", under="By FORM"),
        *numbers("γ_{M}", "β", "Least β", under="Rounded"),
        *numbers("γ_{M}*", "β", under="Annex D"),
    ]
    note = "β is the mode's weighted β under these loads." + f" Not shown: {rest} more." * bool(rest)
    return Table(notated("γ_{M} from the tests, beside Annex D's γ_{M}*."), columns, [Band(rows)], note)


def _method(found: PartialFactors) -> list[Block]:
    steps = ", ".join(f"{one:.3g}" for one in dict.fromkeys(one.a_G for one in found.situations))
    fixed = [
        piece
        for one in found.factors
        if not one.bounds and one.name != "gamma_M"
        for piece in (", ", _label(one), f" = {show.factor(one.before)}")
    ]
    lines = [
        "g = z·Θ_{R}·R − Θ_{E}·[(1 − a_{Q})(a_{G}·G + (1 − a_{G})·P) + a_{Q}·Θ_{Q}·Q]",
        "The resistance R, the self-weight G, the other permanent load P and the variable load Q each have a "
        "mean of 1. R and the model uncertainties Θ are lognormal, G and P are normal, and Q is Gumbel. "
        f"Θ_{{E}} has a mean of {found.theta_E[0]:g} and a COV of {found.theta_E[1]:g}, and P a COV of "
        f"{found.cov_P:g}. a_{{Q}} is the variable load's share of the whole. a_{{G}} is the self-weight's "
        f"share of the permanent load: {steps}.",
        f"Each member is designed to z = E_{{d}}·γ_{{M}}/r_{{k}}. By Eq. {found.equation}, E_{{d}} is "
        f"{_DESIGN_LOADS[found.equation]}, with G_{{k}} = (1 − a_{{Q}})(a_{{G}}·g_{{k}} + 1 − a_{{G}}) and "
        "Q_{k} = a_{Q}·q_{k}.",
        "A situation's weight w is its mode's times its load's, shared equally between the load ratios; the "
        "weights are scaled to a sum of 1. The free factors minimise M = Σw(β − β_{t})². "
        "design-situations.csv has every β.",
    ]
    return [paragraphs(*map(notated, lines), spans("Fixed load factors: ", *fixed[1:], ".") if fixed else "")]


def _loads(found: PartialFactors) -> Table:
    rows = [
        [
            one.name,
            *map(show.factor, (one.cov_Q, *one.theta_Q, one.q_k, one.weight)),
            "built in" if one.built_in else "study",
        ]
        for one in found.loads
    ]
    columns = [*words("Load"), *numbers("COV of Q"), *numbers("Mean", "COV", under=notated("Θ_{Q}"))]
    columns += [*numbers("q_{k}", "Weight"), *words("Statistics")]
    return Table("The variable loads.", columns, [Band(rows)])


def _modes(found: PartialFactors) -> Table:
    rows = [
        [
            one.name,
            *map(show.fixed, (*one.theta_R, one.cov_R, one.r_k)),
            show.factor(found.factor("gamma_M", one.name).before),
            *map(show.factor, (one.cov_G, one.g_k)),
            "–".join(dict.fromkeys(map(show.significant, one.a_Q))),
            show.factor(one.weight),
        ]
        for one in found.modes
    ]
    columns = [*words("Mode"), *numbers("Mean", "COV", under=notated("Θ_{R}"))]
    columns += numbers("COV of R", "r_{k}", "γ_{M}", "COV of G", "g_{k}", "a_{Q}", "Weight")
    return Table("The failure modes, with their present factors.", columns, [Band(rows)])


def _from_tests(found: PartialFactors) -> list[Block]:
    rows = [
        [
            mode.name,
            tests_of(mode) + ", cross-validated" * tests.cross_validated,
            str(tests.n),
            *map(show.fixed, (tests.b, tests.mean, tests.cov, tests.widening)),
        ]
        for mode in found.modes
        if (tests := mode.tests)
    ]
    text = (
        "For a mode with tests, Θ_{R} is lognormal, with the median and the scatter of tested / predicted. "
        "To allow for the number of tests, the scatter of its logarithm is widened by k_{d,n}/k_{d,∞} of "
        "Annex D. Any simulation's factor multiplies it. The COV of R is V_{rt}, and r_{k} is r_{n}/r_{t}, "
        "so γ_{M} and γ_{M}* divide the same nominal resistance."
    ) + " Cross-validated ratios count only where they lower the median or raise the scatter." * any(
        one.tests and one.tests.cross_validated for one in found.modes
    )
    columns: list[Column] = [*words("Mode", "Model"), *numbers("n", "b", "Mean", "COV", "Widening")]
    table = Table(notated("The tests behind Θ_{R}."), columns, [Band(rows)])
    return [paragraphs(notated(text)), table] if rows else []


def _by_mode(found: PartialFactors) -> Table:
    stages = ("before", "after") if found.free else ("before",)
    rows = [
        [name, *(cell for stage in stages for cell in _spread(getattr(own, stage)).values())]
        for name, own in [
            *((one.name, one) for one in found.modes),
            *[("All", found)] * bool(found.modes[1:]),
        ]
    ]
    columns = [one for stage in stages for one in numbers(*_spread(found.before), under=_STAGES[stage])]
    note = "Within a mode, the weights are scaled to a sum of 1."
    return Table(
        "β in each failure mode.", [*words("Mode"), *columns], [Band(rows[:-1]), Band(rows[-1:])], note
    )

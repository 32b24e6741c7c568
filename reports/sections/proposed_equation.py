"""How the proposed equation was found. In the appendix: the other candidates, and the equation as code."""

from functools import partial

from ...calibration.results.equation import PHI, Equation, gamma_of, symbol_of
from ...calibration.results.search_results import Calibration, Constraint
from ...calibration.results.study_results import Results
from ...calibration.safety import safety_of
from ...inputs.values import WHOLE_DATABASE
from ..document.blocks import (
    Block,
    Bullets,
    Equations,
    Heading,
    Sentences,
    Verbatim,
    listing,
    paragraphs,
    subheading,
)
from ..document.text import Text, code, joined, judged, notated, spans, strong
from ..equations import equation_files, equation_words
from ..equations.equation_trees import shapes
from ..words.criteria_words import describe_check
from ..words.formatting import exact
from ..words.phrases import place, quantity
from ..words.set_aside import fitted_count, groups_set_aside
from .parts import Section

_OBJECTIVES = {
    "efficiency": "the greatest efficiency",
    "scatter": "the least COV of P, with its mean as near to 1 as the criteria allow",
    "change": "the least change in design strength from {}",
}


def section(results: Results) -> Section:
    if not (proposed := results.proposed):
        return Section()
    told = _search(results, proposed)
    appendix: list[Block] = []
    for one in (one for one in results.equations if one is not proposed):
        appendix += [
            subheading(f"The candidate {one.model}"),
            *calibrated_rule(results, without_the_ranges_tested(one)),
            paragraphs(joined(sentence for sentence in _search(results, one) if sentence not in told)),
            *_coefficients(results, one),
        ]
    body = [
        subheading("Form and search"),
        paragraphs(joined([f"The summary gives {proposed.model} in full.", *told])),
        *_coefficients(results, proposed),
    ]
    return Section(body, [*appendix, *_exports(results, proposed)])


def without_the_ranges_tested(one: Calibration) -> Calibration:
    """They are those of the database, for every candidate."""
    return one.model_copy(
        update={"equation": one.equation and one.equation.model_copy(update={"tested_on": []})}
    )


def equation_blocks(results: Results, equation: Equation, slope_decimals: int | None = None) -> list[Block]:
    blocks: list[Block] = []
    for trees in shapes(equation):
        blocks.append(paragraphs(equation_words.shape_heading(trees)))
        blocks.append(Equations(trees.relations(slope_decimals), trees.spellings))
    safety = safety_of(results.standard)
    sentences = [
        *safety.conditions_of_use(),
        *equation_words.remarks(equation, partial(quantity, results)),
        *equation_words.validity(equation, partial(quantity, results)),
    ]
    return [
        *blocks,
        paragraphs(joined([strong(f"{equation_words.phi_text(equation, safety)}."), *sentences])),
    ]


def calibrated_rule(results: Results, one: Calibration) -> list[Block]:
    """The equation, its φ and its range, as a designer reads them."""
    blocks = equation_blocks(results, equation_words.equation_of(results, one), one.slope_decimals)
    if one.feasible:
        return [*blocks, paragraphs(*_reach(results, one))]
    missed = describe_constraints(results, [each for each in one.constraints if not each.passed])
    return [
        paragraphs(judged("This does not meet the criteria. Do not design with it.", False)),
        *blocks,
        paragraphs("It misses:"),
        Bullets(missed or ["no reduction makes it pass cross-validation"]),
        paragraphs("Widen the bounds, or ease the criteria."),
    ]


def _reach(results: Results, calibration: Calibration) -> list[str]:
    """Where the members have other modes: in how many of them the curve gives the strength."""
    model = next((one for one in results.models if one.name == calibration.model), None)
    if not model or not (own := model.strengths.get(calibration.mode)):
        return []
    governed = sum(one == least for one, least in zip(own, model.predicted, strict=True))
    return [f"Of the {len(own)} specimens, it governs in {governed}."]


def _search(results: Results, one: Calibration) -> list[Text]:
    equation = equation_words.equation_of(results, one)
    sentences: list[Text] = [
        notated(equation_words.form_description(equation))
        if equation.curve
        else spans("The form is ", code(equation.formula or ""), ".")
    ]
    if equation.factor:
        sentences.append(spans("The factor is ", code(equation.factor), "."))
    aim = _OBJECTIVES[one.objective].format(one.reference)
    sentences.append(f"Differential evolution (seed {one.seed}) searched for {aim}.")
    if one.change is not None:
        sentences.append(f"That change is {one.change:.1%}, as a root mean square.")
    sentences.append("The criteria were judged on the values as printed.")
    if groups_set_aside(results):
        sentences.append(
            f"Its constraints and its cross-validation are on the {fitted_count(results)} specimens that are "
            "not set aside."
        )
    if one.quick:
        sentences.append("This was a quick run, with a narrower search and fewer figures.")
    if one.objective == "efficiency":
        sentences.append(
            "It is not a best fit: the design strength is as high as the criteria allow. Quite different "
            "coefficients can be almost equally efficient. Where a lower strength with a milder factor is as "
            "efficient, that one is given."
        )
    return sentences


def _coefficients(results: Results, one: Calibration) -> list[Block]:
    table = listing(
        equation_words.coefficient_rows(one, safety_of(results.standard)),
        ("Coefficient",),
        f"The coefficients of {one.model}.",
    )
    sentences = equation_words.doubt_sentences(one)
    if one.feasible:
        active = "; ".join(describe_constraints(results, [each for each in one.constraints if each.binding]))
        sentences.insert(
            0,
            f"Active constraints: {active}. The others have a margin."
            if active
            else "No constraint is active.",
        )
    return [table, paragraphs(" ".join(sentences))]


def describe_constraints(results: Results, constraints: list[Constraint]) -> list[str]:
    """Where a curve governs everywhere, its check by the curve alone only repeats the whole database's."""
    groups = {None, *(group.name for group in results.groups)}
    whole = {(one.name, one.situation, one.value) for one in constraints if one.group == WHOLE_DATABASE}
    return [
        _describe(results, one)
        for one in constraints
        if one.group in groups or (one.name, one.situation, one.value) not in whole
    ]


def _describe(results: Results, constraint: Constraint) -> str:
    if constraint.group is not None:
        stated_on = results.study.get("criteria", {}).get("kruppa_ratio", "tested/predicted")
        situation = f" under {constraint.situation}" if constraint.situation else ""
        return f"in {place(constraint.group)}{situation}, {describe_check(constraint, stated_on)}"
    if words := equation_words.shape_constraint(constraint):
        return words
    safety, is_lower, limit = safety_of(results.standard), constraint.relation == ">=", constraint.limit
    if safety.DIVIDES and constraint.name.partition("[")[0] == PHI:
        is_lower, limit = not is_lower, gamma_of(limit)
    side = "lower" if is_lower else "upper"
    return f"{symbol_of(constraint.name, safety.SYMBOL)} is at its {side} bound of {exact(limit)}"


def _exports(results: Results, one: Calibration) -> list[Block]:
    if not one.feasible:
        return []
    equation, safety = equation_words.equation_of(results, one), safety_of(results.standard)
    where = spans(
        "Each calibrated equation is in the folder ",
        code(equation_files.FOLDER),
        " as LaTeX, as an Excel formula, as a Python function, and as a model that another study can load.",
    )
    return [
        Heading(f"{one.model} as LaTeX, Excel and Python", minor=True, screen_only=True),
        Sentences([where], small=True),
        Verbatim(equation_files.latex(equation, one.slope_decimals, safety).splitlines()),
        Verbatim(equation_files.excel(equation, safety).splitlines()),
        Verbatim(equation_files.python(equation, safety).splitlines()),
    ]

"""FORM and the exact index on the member limit state. In the appendix: sensitivities and design points."""

from collections.abc import Callable
from functools import partial

from ...calibration.results.situation_results import INDEX_NAMES, Situation
from ...calibration.results.study_results import Assessment, Results
from ...reliability.loads import SIMULATION
from ...reliability.member.cases import INDEX_METHODS
from ..document.blocks import Band, Block, Column, Picture, Table, paragraphs, subheading
from ..document.text import Span, Text, joined, judged, spans
from ..figures import reliability_figures
from ..words import formatting as show
from ..words.phrases import loads_text
from .parts import Section, by_case, drawn_models, is_quick, numbers, paged, words

_MOST_CASES_DRAWN, _MOST_ALPHA_PANELS, _LONGEST_TAG = 30, 8, 8
_ROUNDED = "It is rounded down. Unlike that by β0, it has no allowance for the number of tests."
_DESIGN_POINTS = (
    "The sensitivity factor α is negative for a resistance, and α² is a variable's share of the uncertainty. "
    "The partial factors would make the design point the design: M·F·P{} there, and each load there over its "
    "nominal value. They hold for the β of that row, not for the target."
)


def section(results: Results) -> Section:
    if not results.assessments or not (situations := results.assessments[0].situations):
        return Section()
    tables = [_one_situation(results)] if len(situations) == 1 else _several_situations(results)
    figures = [] if is_quick(results) else [*_sweeps(results), _sensitivities(results)]
    return Section(
        body=[
            subheading("FORM on the member limit state"),
            paragraphs(_method(results)),
            *tables,
            *_by_group(results),
        ],
        appendix=[
            subheading("Sensitivities and design points of FORM"),
            *figures,
            paragraphs(_DESIGN_POINTS.format("·S" * results.has_simulation_factor)),
            *(_design_points(results, row, one.name) for row, one in enumerate(situations)),
        ],
    )


def _method(results: Results) -> str:
    first = results.assessments[0]
    sentences = [
        f"The limit state is g = Rn M F P{' S' * results.has_simulation_factor} − the sum of the loads, for "
        "a member designed so that φ Rn is the factored load."
    ]
    if len(first.situations) == 1:
        [own] = first.situations
        loads = loads_text(results.situations[0]) if results.situations else own.name
        sentences.append(f"That is {loads}. The target is {show.exact(own.target_beta)}.")
    sentences += [
        "FORM is by Hasofer–Lind–Rackwitz–Fiessler. The exact index is that of the true failure probability, "
        "by numerical integration.",
        f"The verdict rests on {INDEX_NAMES[first.index]}."
        if first.by_member
        else "Neither enters the verdict.",
    ]
    if any(found.mixed_phi for found in results.assessments):
        sentences.append(
            "Where φ is mixed, β rests on each specimen's own φ; the groups' rows give the φ that each needs."
        )
    return " ".join(sentences)


def _pair(heading: Text) -> list[Column]:
    return numbers("FORM", "Exact", under=heading)


def _indices(_: Assessment, situation: Situation) -> list[Text]:
    return [
        show.index(situation, method)
        if situation.meets(method)
        else judged(f"*{show.index(situation, method)}", False)
        for method in INDEX_METHODS
    ]


def _star(results: Results) -> str:
    situations = [one for found in results.assessments for one in found.situations]
    return "* Under the target." * any(
        not one.meets(method) for one in situations for method in INDEX_METHODS
    )


def _required(found: Assessment, situation: Situation) -> list[Text]:
    required = [show.rounded_down(situation.phi_required(method)) for method in INDEX_METHODS]
    return [*show.unless_mixed(found, required)]


def _one_situation(results: Results) -> Table:
    """The distribution and φ are shown only where the other sections do not tell them."""
    cases = [(found, found.situations[0]) for found in results.assessments]
    has_phi = bool(results.assessments[0].phi_calibration)
    varies = len({own.p_distribution for _, own in cases}) > 1
    has_own_phi = any(own.phi != found.phi for found, own in cases)

    def cells(found: Assessment) -> list[Text]:
        own = found.situations[0]
        gammas = [show.gamma(own.phi_required(method)) for method in INDEX_METHODS]
        return [
            *[own.p_distribution] * varies,
            *show.unless_mixed(found, [show.factor(own.phi)]) * has_own_phi,
            *_indices(found, own),
            *[*_required(found, own), *show.unless_mixed(found, gammas)] * has_phi,
        ]

    columns = [*words("Distribution of P") * varies, *numbers("φ") * has_own_phi, *_pair("β")]
    columns += [*_pair("φ required"), *_pair("γ = 1/φ")] * has_phi
    note = joined([_star(results), f"The φ required gives the target exactly. {_ROUNDED}" * has_phi])
    return by_case(results, "β by FORM and by the exact index.", columns, cells, note)


def _several_situations(results: Results) -> list[Block]:
    names = [one.name for one in results.situations]
    tags = names if max(map(len, names)) <= _LONGEST_TAG else [f"({n})" for n in range(1, len(names) + 1)]

    def by_situation(caption: str, cells: Callable[[Assessment, Situation], list[Text]], note: Text) -> Table:
        columns = [column for tag in tags for column in _pair(tag)]
        return by_case(
            results,
            caption,
            columns,
            lambda found: [cell for one in found.situations for cell in cells(found, one)],
            note,
        )

    rows = [
        [
            tag if one.name in (tag, loads) else f"{tag} {one.name}",
            loads,
            show.factor(one.phi) if one.phi else "the model's",
            show.exact(one.target_beta),
            show.significant(one.weight),
        ]
        for tag, one in zip(tags, results.situations, strict=True)
        for loads in [loads_text(one)]
    ]
    keeps_phi = bool(results.calibration) and any(one.phi for one in results.situations)
    return [
        Table(
            "The design situations.",
            [*words("Situation", "Loads"), *numbers("φ", "Target β", "Weight")],
            [Band(rows)],
        ),
        by_situation(
            "β in each situation.",
            _indices,
            joined(
                [
                    _star(results),
                    "A calibrated equation is judged with its own φ in every situation." * keeps_phi,
                ]
            ),
        ),
        by_situation(
            "The φ that each situation requires.",
            _required,
            f"Each gives that situation's target exactly. {_ROUNDED}",
        ),
        _one_phi(results),
    ]


def _one_phi(results: Results) -> Table:
    def cells(found: Assessment) -> list[Text]:
        both = [found.phi_calibration[method] for method in INDEX_METHODS]
        factors = [
            *(show.rounded_down(one.floor) for one in both),
            *(show.gamma(one.floor) for one in both),
            *(show.rounded_down(one.nearest) for one in both),
            *(show.span(one.beta_at_nearest) for one in both),
        ]
        return [found.situations[0].p_distribution, *show.unless_mixed(found, factors)]

    groups = ("Safe φ", "γ = 1/safe φ", "Best-fit φ", "β at the best fit")
    return by_case(
        results,
        "One φ for all the situations.",
        [*words("Distribution of P"), *(column for group in groups for column in _pair(group))],
        cells,
        "The safe φ is the greatest that reaches the target in every situation. The best fit has the least "
        "weighted sum of (β − target)², and so misses the target in some.",
    )


def _by_group(results: Results) -> list[Picture]:
    """Only for a study that is about the member limit state, and not only about the standard's own check."""
    count, asked = (
        len(results.assessments),
        results.study.get("situations") or results.study.get("statistics"),
    )
    if not (asked or results.assessments[0].by_member) or not 1 < count <= _MOST_CASES_DRAWN:
        return []
    rows, most = range(len(results.situations)), 6 if count <= 12 else 4 if count <= 20 else 2
    return [
        *paged(
            "beta-by-group",
            "β by FORM and by the exact index. A point left of the line misses the target.",
            rows,
            most,
            partial(reliability_figures.beta_by_group, results),
        ),
        *paged(
            "phi-by-group",
            "The φ that reaches the target. Where it lies left of the line, the φ used is too high.",
            rows,
            most,
            partial(reliability_figures.phi_by_group, results),
        ),
    ]


def _sweeps(results: Results) -> list[Picture]:
    is_thinned = bool(results.sweeps) and len(results.sweeps[0].curves) < sum(
        not one.mixed_phi for one in results.assessments
    )
    caption = (
        "β against the ratio of variable to permanent load, and against φ. The dots are the cases judged."
    )
    caption += " Each model is shown in the group that needs the lowest φ." * is_thinned
    return paged(
        "reliability-index", caption, results.sweeps, 4, partial(reliability_figures.index_sweeps, results)
    )


def _sensitivities(results: Results) -> Block:
    """Of each model, the case with the least margin; of a single one, each situation of that group."""
    cases: list[tuple[Assessment, Situation]] = []
    for model in (models := drawn_models(results)):
        own = [
            (found, one)
            for found in results.assessments
            if found.model == model.name
            for one in found.situations
        ]
        if own := [case for case in own if case[1].alpha]:
            least = min(own, key=lambda case: case[1].margin("form"))
            cases += [case for case in own if case[0] is least[0]] if len(models) == 1 else [least]
    if not cases:
        return paragraphs()
    cases = sorted(cases, key=lambda case: case[1].margin("form"))[:_MOST_ALPHA_PANELS]
    caption = "The sensitivity factors α of FORM, where the margin is least."
    return Picture("sensitivity", caption, partial(reliability_figures.sensitivities, results, cases))


def _design_points(results: Results, row: int, name: str) -> Table:
    given = results.situations[row] if results.situations else None
    loads, resistances = list(given.nominal) if given else ["D", "L"], ["M", "F", "P"]
    resistances += [SIMULATION] * results.has_simulation_factor
    # A load may have the name S.
    headings = {} if "S" in loads else {SIMULATION: "S"}
    has_leader = bool(given) and sum(not load.permanent for load in given.loads.values()) > 1

    def cells(found: Assessment) -> list[Text]:
        own = found.situations[row]
        values = [own.alpha.get(one) for one in resistances + loads]
        values += [own.design_point.get(one) for one in resistances]
        values += [own.partial_factors.get("resistance"), *map(own.design_point.get, loads)]
        return [*(show.with_minus(value, 2) for value in values), *[own.leading_load or ""] * has_leader]

    columns = [
        *(Column(headings.get(one, one), "α") for one in resistances + loads),
        *(Column(headings.get(one, one), "Design point") for one in resistances),
        *(Column(spans(one, [Span("n", "sub")]), "Partial factor on") for one in ("R", *loads)),
        *[Column("Leading load")] * has_leader,
    ]
    return by_case(results, f"The design points in {name}.", columns, cells)

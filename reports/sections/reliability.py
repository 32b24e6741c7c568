"""Reliability by the standard's own procedure. The safety format gives the content, which is set here."""

import ast
from collections.abc import Sequence

from ...calibration.results.situation_results import INDEX_NAMES
from ...calibration.results.study_results import Assessment, Intervals, Results
from ...calibration.safety import SafetyFormat, safety_of
from ...calibration.safety.interface import Cell, Rows, Working
from ...datasets.formulas.parser import replaced
from ...result_base.digits import rounded_down, rounded_up
from ..document.blocks import (
    Band,
    Block,
    Bullets,
    Equations,
    Relation,
    Table,
    paragraphs,
    subheading,
)
from ..document.text import Text, judged, notated, spans
from ..equations.typesetting import Printed
from ..words import findings
from ..words.formatting import beta_interval, factor_interval, interval_target
from ..words.phrases import place
from .parts import Section, by_case, numbers, words

_FUNCTIONS = ("ln", "exp", "sqrt", "min", "max")
_INTERVAL_METHODS = {"pivotal": "from", "bootstrap": "by resampling", "jackknife": "by the jackknife over"}


def method_blocks(results: Results) -> list[Block]:
    if not results.assessments:
        return []
    first = results.assessments[0]
    instead = f"The verdict is by {INDEX_NAMES[first.index]} instead." if first.by_member else ""
    simulated = (
        "Simulated strengths add a factor S, which the results explain." * results.has_simulation_factor
    )
    return [*working_blocks(safety_of(results.standard).method()), paragraphs(simulated, instead)]


def section(results: Results) -> Section:
    if not results.assessments:
        return Section()
    safety = safety_of(results.standard)
    series = [findings.series_sentence(results, found) for found in results.assessments if found.series]
    return Section(
        body=[
            subheading(f"Reliability by {safety.title}"),
            _by_case(results, safety.table(results)),
            Bullets(series),
        ],
        appendix=[*_worked(results, safety), *_intervals(results, safety)],
    )


def constants_blocks(results: Results) -> list[Block]:
    if not (own := safety_of(results.standard).constants_table()):
        return []
    columns = [numbers(name)[0] if name == "Value" else words(name)[0] for name in own.rows[0]]
    rows = [[_cell(cell) for cell in row.values()] for row in own.rows]
    return [Table(own.caption, columns, [Band(rows)], " ".join(own.notes))]


def _cell(cell: str | Cell) -> Text:
    text, passed = Cell(cell) if isinstance(cell, str) else cell
    if passed is not None:
        return judged(text, passed)
    return notated(text) if "{" in text else text


def _by_case(results: Results, own: Rows) -> Table:
    """It has a row for each assessment."""
    headings = list(dict.fromkeys(heading for row in own.rows for heading in row))
    rows = dict(zip(map(id, results.assessments), own.rows, strict=True))
    return by_case(
        results,
        own.caption,
        numbers(*headings),
        lambda found: [_cell(rows[id(found)].get(heading, "")) for heading in headings],
        notated(" ".join(own.notes)),
    )


def _worked(results: Results, safety: SafetyFormat) -> list[Block]:
    """For the proposed equation, or else for any model: the group with the least margin."""
    proposed = [
        one for one in results.assessments if results.proposed and one.model == results.proposed.model
    ]
    found = min(proposed or results.assessments, key=lambda one: (not one.decides, safety.margin(one)))
    if not (working := safety.worked(results, found)):
        return []
    where = f" in {place(found.group)}, where its margin is least" if len(results.groups) > 1 else ""
    return [
        subheading("The reliability check, step by step"),
        *working_blocks(working, f"For {found.model}{where}: "),
    ]


def working_blocks(working: Working, lead: str = "") -> list[Block]:
    symbols: dict[str, str] = {}
    relations = [
        Relation(_tree(left, symbols) if left else None, [_tree(side, symbols) for side in sides])
        for left, *sides in working.equations
    ]
    equations: Sequence[Block] = [Equations(relations, symbols)] if relations else []
    return [
        paragraphs(spans(lead, notated(working.opening))),
        *equations,
        paragraphs(notated(working.closing)),
    ]


def _tree(formula: str, symbols: dict[str, str]) -> ast.expr:
    """Its names are added to `symbols`."""

    def as_set(node: ast.expr) -> ast.expr | None:
        if isinstance(node, ast.Constant):
            return ast.Constant(Printed(ast.get_source_segment(formula, node) or ""))
        if isinstance(node, ast.Name) and node.id not in _FUNCTIONS:
            symbols[f"`{node.id}"] = node.id
            return ast.Name(f"`{node.id}")
        return None

    return replaced(ast.parse(formula, mode="eval").body, as_set)


def _intervals(results: Results, safety: SafetyFormat) -> list[Block]:
    cases = [(one, one.intervals) for one in results.assessments if one.intervals]
    if not cases:
        return []
    found, whole = cases[-1]
    names = ", ".join(results.study.get("database", {}).get("cluster", []))
    units = f"the {whole.clusters} clusters of {names}" if whole.clusters else "independent specimens"
    notes = {
        "A verdict is marginal if the interval on β includes the target: more tests could turn it.": (
            whole.beta
        ),
        f"A verdict is marginal if the interval includes its {safety.SYMBOL}: more tests could turn it.": (
            whole.phi_required and not whole.beta0
        ),
        f"β and φ are by {INDEX_NAMES[found.index]}, and β is for the situation with the least margin.": (
            found.by_member
        ),
        "Each cluster weighs the same, however many specimens it has.": (
            whole.clusters and whole.method == "pivotal"
        ),
        "A calibrated equation's intervals take its coefficients as given.": results.calibration,
    }
    own = Rows(
        "The 95% intervals.",
        [_interval_row(*case, safety) for case in cases],
        [note for note, applies in notes.items() if applies],
    )
    return [
        subheading(f"95% intervals, {_INTERVAL_METHODS[whole.method]} {units}"),
        _by_case(results.model_copy(update={"assessments": [one for one, _ in cases]}), own),
    ]


def _interval_row(found: Assessment, intervals: Intervals, safety: SafetyFormat) -> dict[str, str]:
    row = {"Mean": _span(intervals.mean, 3), "COV": _span(intervals.cov, 3)}
    verdict, beta, phis = "", intervals.beta, intervals.phi_required
    if intervals.beta0:
        row["β" if found.by_member else "β0"] = beta_interval(found)
        if beta:
            clear = "clear pass" if beta[0] >= interval_target(found) else "clear fail"
            verdict = "pooled" if not found.decides else "marginal" if found.marginal else clear
    elif phis:
        clear = "clear pass" if safety.margin(found) >= 0 else "clear fail"
        verdict = "pooled" if not found.decides else "marginal" if found.marginal else clear
    if intervals.beta0 or phis:
        row[f"{safety.SYMBOL} required"] = factor_interval(found, safety)
    return row | {"Verdict on β" if intervals.beta0 else "Verdict": verdict} if verdict else row


def _span(ends: tuple[float, float], decimals: int) -> str:
    return f"{rounded_down(ends[0], decimals)} to {rounded_up(ends[1], decimals)}"

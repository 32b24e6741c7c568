"""Any result as blocks: on one screen with the answer first, or in full."""

from dataclasses import replace
from typing import Any, NamedTuple

from ..analyses.solve import SolvedProblem
from ..calibration.results.factor_result import FactorResult
from ..calibration.results.simulation_results import SimulationResult
from ..calibration.results.study_results import Results
from .document.blocks import Band, Block, Bullets, Callout, Sentences, SpecimenList, Table
from .document.document import Document
from .document.text import joined
from .sections.answer import answer, stated_first
from .simulation_report import opening, short_answer, simulation_report
from .single_analyses.factor import factor_page
from .single_analyses.kinds import page_of
from .single_analyses.page import MOST_ROWS
from .single_analyses.solve import batch_page, solution_page
from .study_report import study_report
from .words import findings

_MOST_ITEMS, _MOST_REASONS = 5, 3


class Summary(NamedTuple):
    title: str
    blocks: list[Block]


def summary_of(result: Any, *, verbose: bool = False) -> Summary:
    """Without the warnings, which each view places for itself."""
    match result:
        case Results():
            blocks = _whole(study_report(result)) if verbose else _shortened(_study_answer(result))
            return Summary(result.title, [Sentences([findings.opening(result)], small=True), *blocks])
        case SimulationResult():
            blocks = _whole(simulation_report(result, drawn=False)) if verbose else short_answer(result)
            return Summary(result.title, [Sentences([opening(result)], small=True), *blocks])
        case FactorResult():
            page = factor_page(result)
        case SolvedProblem():
            page = solution_page(result)
        case list():
            page = batch_page(result)
        case _:
            page = page_of(result)
    return Summary(page.title, page.blocks if verbose else _shortened(page.answer))


def _study_answer(results: Results) -> list[Block]:
    excluded = findings.lines_by_reason(results.excluded[:_MOST_REASONS])
    lines = [
        f"Left out, line{'s' * (not one.split()[0].isdigit() or '; ' in one)} {one}: {reason}"
        for reason, one in excluded.items()
    ]
    if rest := results.excluded[_MOST_REASONS:]:
        lines.append(f"Left out: {len(rest)} more.")
    return [*answer(results, on_a_screen=True), Sentences(lines), Bullets(stated_first(results))]


def _whole(report: Document) -> list[Block]:
    """But for its warnings and its table of all specimens."""
    blocks = [
        one
        for one in report.blocks
        if not isinstance(one, SpecimenList) and not (isinstance(one, Callout) and one.passed is None)
    ]
    return replace(report, blocks=blocks).printed


def _shortened(blocks: list[Block]) -> list[Block]:
    """A long table or list keeps its start, and counts the rest."""

    def short(block: Block) -> Block:
        if isinstance(block, Table) and (rest := block.rows[MOST_ROWS:]):
            note = joined([f"Not shown: {len(rest)} more.", block.note])
            return replace(block, bands=[Band(block.rows[:MOST_ROWS])], note=note)
        if isinstance(block, Bullets) and (rest := block.items[_MOST_ITEMS:]):
            return replace(block, items=[*block.items[:_MOST_ITEMS], f"Not shown: {len(rest)} more."])
        return block

    return [short(one) for one in blocks]

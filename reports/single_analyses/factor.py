"""The results of `factor`."""

from ...calibration.results.factor_result import FactorResult
from ...calibration.safety import safety_of
from ..document.blocks import Callout, Sentences, listing
from ..document.text import outcome
from ..words.simulated_words import sources_sentence, without_factor
from .page import Page


def factor_page(result: FactorResult) -> Page:
    safety = safety_of(result.standard)
    required, finding, *working = safety.factor_lines(result)
    row = {"n": str(result.n), "Mean": f"{result.mean:g}", "COV": f"{result.cov:g}"}
    row |= {heading: cell.text for heading, cell in safety.verdict_cells([result]).items()}
    simulated = [sources_sentence(result.simulated)] if result.simulated else []
    if result.without_factor:
        simulated.append(without_factor("the rule", safety, [result]))
    return Page(
        title=f"{safety.SYMBOL} by {safety.label}",
        answer=[
            Callout([required, finding], result.passed),
            listing([{**row, "Verdict": outcome(result.passed)}], ["Verdict"]),
            Sentences([*working, " ".join(simulated)] if simulated else working),
        ],
        assumptions=result.assumptions,
    )

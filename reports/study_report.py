"""The report of a study, in the order of a journal paper.

To add a section, write a file in sections/ whose `section(results)` gives its body and its appendix part,
and name it in CHAPTERS. A heading with nothing under it drops out.
"""

from ..calibration.results.study_results import Results
from .document.blocks import Block, Equations, Heading, Picture, Table
from .document.document import Document, finished
from .sections import (
    answer,
    assumptions,
    cross_validation,
    database,
    distribution,
    member_reliability,
    method,
    partial_factors,
    predictions,
    professional_factor,
    proposed_equation,
    published,
    ranking,
    references,
    reliability,
    reproduction,
    simulated_strengths,
    specimens,
    suggestion,
    trends,
    worked_example,
)
from .sections.parts import folded
from .words import findings
from .words.phrases import curve_titles, users_words

CHAPTERS = {
    "Summary": [answer],
    "Database": [database],
    "Design rules and method": [method],
    "Results": [
        predictions,
        professional_factor,
        simulated_strengths,
        reliability,
        member_reliability,
        ranking,
        trends,
        distribution,
        published,
    ],
    "Proposed equation": [worked_example, proposed_equation, suggestion, cross_validation],
    "Partial factors for loads and materials": [partial_factors],
    "Assumptions and limits": [assumptions],
    "References": [references, reproduction, specimens],
}


def study_report(results: Results, fingerprint: str = "") -> Document:
    body: list[Block] = []
    appendix: list[Block] = [Heading("Appendix")]
    for title, files in CHAPTERS.items():
        body.append(Heading(title))
        for file in files:
            section = file.section(results)
            body += section.body
            appendix += folded(section.appendix)
    return finished(
        results.title,
        _with_a_figure_in_the_summary(body),
        users_words=users_words(results),
        titles=curve_titles(results),
        authors=results.authors,
        opening=findings.opening(results),
        appendices=appendix,
        numbered=True,
        fingerprint=fingerprint,
    )


def _with_a_figure_in_the_summary(body: list[Block]) -> list[Block]:
    """The first figure moves to the first page: it follows any equation, and else ends the chapter."""
    figure = [one for one in body if isinstance(one, Picture)][:1]
    rest = [one for one in body if one not in figure]
    end = [place for place, one in enumerate(rest) if isinstance(one, Heading) and not one.minor][1]
    if any(isinstance(one, Equations) for one in rest[:end]):
        end = next((place for place, one in enumerate(rest[:end]) if isinstance(one, Table)), end)
    return [*rest[:end], *figure, *rest[end:]]

"""Published values beside our own."""

from ...reliability import STANDARDS
from ..results.study_results import Assessment, Comparison, PublishedValue, StandardResult
from ..study.tables import Published


def compare(
    published: Published | None, standard: StandardResult, assessments: list[Assessment]
) -> tuple[Comparison | None, list[str]]:
    """The study's published rows, and warnings. Verdicts are compared only where they rest on equal terms."""
    if not published:
        return None, []
    same_constants = STANDARDS[published.standard] == standard.constants
    ours = {(assessment.model, assessment.group): assessment for assessment in assessments}
    rows, unmatched = [], []
    for row in published.rows:
        if (own := ours.get((row.model, row.group))) and own.target_beta:
            comparable = same_constants and (row.n, row.phi) == (own.n, own.phi)
            comparable &= not own.simulation_factor
            same_verdict = (row.beta0 >= own.target_beta) == own.beta0_passed if comparable else None
            rows.append(PublishedValue(**dict(row), same_verdict=same_verdict))
        else:
            unmatched.append(f"{row.model} in {row.group}")
    warning = (
        f"These rows of [published] match no model and group, and are not shown: {', '.join(unmatched)}."
    )
    comparison = Comparison(
        source=published.source, standard=published.standard, note=published.note, rows=rows
    )
    return comparison if rows else None, [warning] if unmatched else []

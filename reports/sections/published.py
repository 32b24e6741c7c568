"""betaphi's results beside a source's values and conclusions."""

from ...calibration.results.situation_results import Case, Conclusion
from ...calibration.results.study_results import PublishedValue, Results
from ...calibration.safety import standard_titles
from ...errors.messages import in_words
from ...reliability.member.cases import INDEX_METHODS, IndexMethod
from ..document.blocks import Band, Block, Row, Table, listing, paragraphs, subheading
from ..document.text import Text, judged, spans, strong
from ..words import formatting as show
from ..words.phrases import case_labels, place
from .parts import Section, numbers, words

_VERBS = {(True, False): "meets", (True, True): "meet", (False, False): "misses", (False, True): "miss"}


def section(results: Results) -> Section:
    return Section([*_values(results), *_conclusions(results)])


def _values(results: Results) -> list[Block]:
    if not (published := results.published):
        return []
    pairs = [_pairs(results, row) for row in published.rows]
    same = [name for name in ("n", "φ") if all(len(set(one[name])) == 1 for one in pairs)]
    bands: dict[str, list[Row]] = {}
    for row, own in zip(published.rows, pairs, strict=True):
        cells: dict[str | tuple[str, str], Text] = {"Model, group": row.group}
        for name, (ours, theirs) in own.items():
            if name not in same:
                cells |= {(name, "Here"): ours, (name, "Published"): theirs}
        bands.setdefault(row.model, []).append(cells)
    verdicts = {row.same_verdict for row in published.rows}
    notes = [f"In every row, {in_words(same)} {'are' if same[1:] else 'is'} as published."] if same else []
    if None in verdicts:
        notes.append(
            "* Not comparable: this study has other constants, another target, another φ or other specimens "
            "than the paper."
            + " Its β0 also includes the simulation's error."
            * results.has_simulation_factor
        )
    standard = standard_titles().get(published.standard, published.standard)
    caption = f"This study beside {published.source}, which has the constants of {standard}."
    return [
        subheading("Comparison with the published values"),
        listing(bands, ("Model, group",), caption, " ".join(notes)),
        paragraphs(
            *(_difference(results, row) for row in published.rows if row.same_verdict is False),
            "The verdict on β0 is the same in every row." * (verdicts == {True}),
            published.note,
        ),
    ]


def _pairs(results: Results, row: PublishedValue) -> dict[str, tuple[str, str]]:
    ours = results.assessment(row.model, row.group)
    return {
        "n": (str(ours.n), str(row.n)),
        "Mean": (show.mean(ours.mean), show.exact(row.mean, 2)),
        "COV": (show.fixed(ours.cov), show.exact(row.cov, 3)),
        "φ": (show.factor(ours.phi), show.exact(row.phi, 2)),
        "β0": (show.beta0(ours), show.exact(row.beta0, 2) + "*" * (row.same_verdict is None)),
    }


def _difference(results: Results, row: PublishedValue) -> Text:
    ours = results.assessment(row.model, row.group)
    here, there = ("meets", "misses") if ours.beta0_passed else ("misses", "meets")
    return spans(
        strong(f"The verdict on β0 differs for {row.model} in {place(row.group)}:"),
        f" it {here} the target of {show.exact(ours.target_beta or 0)} here ({show.beta0(ours)}) and {there} "
        f"it in the paper ({show.exact(row.beta0, 2)}).",
    )


def _conclusions(results: Results) -> list[Block]:
    def finding(one: Conclusion, method: IndexMethod) -> Text:
        contrary = _outcomes(results, one.contrary[method], method)
        return spans(judged("Differs:", False), f" {contrary}.") if contrary else judged("Holds.", True)

    bands = [
        Band([[one.text, str(one.cases), *(finding(one, method) for method in INDEX_METHODS)]])
        for one in results.conclusions
    ]
    columns = [*words("The source concludes"), *numbers("Cases"), *words("By FORM", "By the exact index")]
    return [
        subheading("Comparison with the published conclusions"),
        Table("Each conclusion of the source.", columns, bands),
    ]


def _outcomes(results: Results, cases: list[Case], method: IndexMethod) -> str:
    """Such as 'in 2A, L1 (2.487) and L3 (2.491) miss the target'; empty if there are no cases."""
    texts: dict[tuple[str, bool], list[str]] = {}
    for found, label in zip(results.assessments, case_labels(results.assessments), strict=True):
        for one in found.situations:
            if Case(model=found.model, group=found.group, situation=one.name) in cases:
                texts.setdefault((one.name, one.meets(method)), []).append(
                    f"{label} ({show.index(one, method, 3)})"
                )
    return "; ".join(
        f"in {name}, {in_words(own)} {_VERBS[meets, len(own) > 1]} the target"
        for (name, meets), own in texts.items()
    )

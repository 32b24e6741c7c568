"""The statistics and figures of P. In the appendix: Kruppa's margins, and the specimens with the lowest P."""

from functools import partial

import numpy as np

from ...calibration.results.specimen_results import SpecimenColumns
from ...calibration.results.specimen_table import naming_columns
from ...calibration.results.study_results import PREDICTED, Assessment, Results
from ...reliability.codes.closed_form import LEAST_CORRELATION
from ..document.blocks import Band, Block, Column, Picture, Table, subheading
from ..document.text import Text, marked_if_failing, outcome
from ..figures import specimen_figures
from ..words import formatting as show
from ..words import verdict
from ..words.criteria_words import criterion_label
from ..words.phrases import notation, with_unit
from .parts import Section, by_case, drawn_models, is_quick, numbers, paged, words

_LOWEST = 3


def section(results: Results) -> Section:
    if not results.assessments:
        return Section()
    heading = subheading("Professional factor")
    if not results.database:
        return Section([heading, _published_statistics(results)])
    return Section(
        body=[heading, _statistics(results), *_pictures(results)],
        appendix=[
            *_kruppa_margins(results),
            subheading("The most over-predicted specimens"),
            _lowest(results),
        ],
    )


def _published_statistics(results: Results) -> Table:
    source = results.models[0].source
    return by_case(
        results,
        "The statistics of P, as published.",
        [*numbers("n", "Mean", "COV"), *words("Distribution")],
        lambda found: [
            str(found.n),
            show.exact(found.mean, 3),
            show.exact(found.cov, 3),
            found.distribution.name if found.distribution else "",
        ],
        f"From {source}." if source else "",
    )


def _statistics(results: Results) -> Table:
    with_kruppa = bool(results.assessments[0].kruppa) and verdict.shows_kruppa(results)

    def cells(found: Assessment) -> list[Text]:
        r, kruppa = found.correlation, found.kruppa if with_kruppa else None
        # The mean of the inverse ratio is another number.
        is_on_p = kruppa and kruppa.stated_on == "tested/predicted"
        missed = {one.name for one in (kruppa.criteria if kruppa else ()) if not one.passed}
        return [
            str(found.n),
            marked_if_failing(show.mean(found.mean), not (is_on_p and "mean" in missed)),
            show.fixed(found.cov),
            marked_if_failing(show.smallest_ratio(found), "worst" not in missed),
            show.fixed(found.max),
            marked_if_failing(show.unsafe_share(found.share_below_one), "unsafe_share" not in missed),
            "none" if r is None else show.beside_limit(r, LEAST_CORRELATION, 2).replace("-", "−"),
            *([outcome(kruppa.passed)] if kruppa else []),
        ]

    return by_case(
        results,
        "The statistics of P.",
        numbers("n", "Mean", "COV", "Min", "Max", "P < 1", "r", *["Kruppa"] * with_kruppa),
        cells,
        "The COV rests on the sample standard deviation. r is the correlation of tested with predicted.",
    )


def _pictures(results: Results) -> list[Picture]:
    specimens, models, pictures = results.specimens, drawn_models(results), []
    if specimens.slenderness:
        pictures.append(_strength_curves(results))
    if specimens.tested and not (is_quick(results) and pictures):
        caption = "Tested against predicted nominal strength. A point below the line is over-predicted."
        if len(models) < len(results.models):
            caption += " Of the calibrated equations, only the proposed one is shown."
        draw = partial(specimen_figures.tested_against_predicted, results)
        pictures += paged("tested-predicted", caption, [one for one in models if one.predicted], 6, draw)
    if not is_quick(results):
        against = specimen_figures.main_input(results)
        how = {None: "in the order of the database", PREDICTED: "against the prediction"}
        pictures += paged(
            "professional-factor",
            f"P {how.get(against, 'against slenderness')}. A specimen below P = 1 is over-predicted.",
            models,
            8,
            partial(specimen_figures.professional_factor, results),
        )
    return pictures


def _strength_curves(results: Results) -> Picture:
    by_mode = results.specimens.by_mode
    sentences = [
        f"Tested strength over {'the reference strength' if by_mode else notation(results).reference}, "
        "and each model's curve. A point below a curve is over-predicted. The curves are nominal, and "
        "without any allowance for holes or inelastic reserve."
    ]
    dotted = [one.name for one in results.models if specimen_figures.has_no_curve_to_draw(one)]
    if any(one.equation and one.equation.factor for one in results.models if one.name not in dotted):
        sentences.append("They also omit any factor in other variables.")
    if dotted:
        sentences.append(f"For {', '.join(dotted)}, a dot is the whole prediction for one specimen.")
    if by_mode:
        sentences.append("Each specimen is shown against the curve that governs it by AISI S100-16.")
    return Picture("strength-curves", " ".join(sentences), partial(specimen_figures.strength_curves, results))


def _kruppa_margins(results: Results) -> list[Block]:
    if not (first := results.assessments[0].kruppa) or not verdict.shows_kruppa(results):
        return []
    # On tested/predicted, the values are those of the table of statistics.
    shown = {"Margin": show.check_margin}
    if first.stated_on != "tested/predicted":
        shown = {"Value": show.check_value} | shown

    def cells(found: Assessment) -> list[Text]:
        assert found.kruppa
        return [
            marked_if_failing(text(one), one.passed)
            for one in found.kruppa.criteria
            for text in shown.values()
        ]

    columns = [
        Column(heading, label) if len(shown) > 1 else Column(label)
        for one in first.criteria
        for label in [criterion_label(one.name, first.stated_on).capitalize()]
        for heading in shown
    ]
    note = "A positive margin is on the safe side. That of the share is in percentage points."
    return [
        subheading("Margins on Kruppa's criteria"),
        by_case(results, "The margin on each of Kruppa's criteria.", columns, cells, note),
    ]


def _lowest(results: Results) -> Table:
    specimens, columns, bands = results.specimens, naming_columns(results.specimens), []
    models = drawn_models(results)
    has_strengths = bool(specimens.tested) and all(model.predicted for model in models)
    for model in models:
        found = next(one for one in results.assessments if one.model == model.name)
        rows: list[list[Text]] = [
            [
                f"line {specimens.line_name(row)}",
                *[_name(specimens, columns, row)] * bool(columns),
                *(show.significant(own[row]) for own in (specimens.tested, model.predicted) if has_strengths),
                show.ratio(model.professional_factor[row], found),
            ]
            for row in np.argsort(model.professional_factor, kind="stable")[:_LOWEST]
        ]
        bands.append(Band(rows, model.name))
    strengths = [Column(with_unit(name, results.unit)) for name in ("Tested", "Predicted") if has_strengths]
    heads = [*words("Model, line", *["Specimen"] * bool(columns)), *strengths, Column("P")]
    return Table("The specimens with the lowest P.", heads, bands)


def _name(specimens: SpecimenColumns, columns: list[str], row: int) -> str:
    """Such as '60x40x4, hole_pct = 20'. `columns` are the naming ones."""
    first, *others = columns or [""]
    cells = [specimens.inputs[first][row]] if first else []
    return ", ".join([*cells, *(f"{name} = {specimens.inputs[name][row]}" for name in others)])

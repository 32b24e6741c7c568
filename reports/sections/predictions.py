"""Predictions that need no tests, beside any published ones. In the appendix: those of each specimen."""

from collections import Counter
from dataclasses import replace
from functools import partial

from matplotlib.figure import Figure

from ...calibration.results.specimen_results import PublishedPredictions, Untested
from ...calibration.results.study_results import Results
from ..document.blocks import (
    Band,
    Block,
    Column,
    Heading,
    Picture,
    Row,
    Table,
    listing,
    paragraphs,
    subheading,
)
from ..document.text import Text
from ..figures.chart import name_points
from ..figures.figure_style import ACCENT, RINGS, label_edges, legend, panels, title
from ..single_analyses.castellated import castellated_blocks
from ..words.formatting import exact, signed_percent, significant
from ..words.phrases import with_unit
from .parts import Section, numbers, words

_MOST_ROWS, _FEW_ROWS = 500, 12


def section(results: Results) -> Section:
    """Empty for most studies."""
    if not (table := results.predicted):
        return Section()
    published, member = results.published_predictions, results.member
    body = castellated_blocks(results.castellated) if results.castellated else []
    body = [replace(one, minor=True) if isinstance(one, Heading) else one for one in body]
    each: list[Block] = []
    if published:
        body += _agreement(published, table)
        each = _each_specimen(_beside_the_published(published, table))
    elif results.predictions:
        each = _each_specimen(_untested(table))
    if member and (len(member.modes) > 1 or (results.predictions and not published)):
        body += [subheading("Governing modes"), _governing_modes(table)]
    return Section([*body, *each]) if table.database.n <= _FEW_ROWS else Section(body, each)


def _each_specimen(table: Table) -> list[Block]:
    note = "specimens.csv has every specimen, with the loads behind its prediction."
    if len(table.rows) > _MOST_ROWS:
        note = f"These are the first {_MOST_ROWS} of {len(table.rows)}. {note}"
    return [
        subheading("Predicted strengths"),
        replace(
            table,
            caption="The nominal strength of each specimen.",
            bands=[Band(table.rows[:_MOST_ROWS])],
            note=note,
        ),
    ]


def _untested(table: Untested) -> Table:
    first, cells = next(iter(table.specimens.inputs.items()))
    rows: list[list[Text]] = [[table.specimens.line_name(row), cell] for row, cell in enumerate(cells)]
    for model in table.models:
        for number, (row, strength) in enumerate(zip(rows, model.predicted, strict=True)):
            row.append(", ".join([significant(strength), *model.governing[number : number + 1]]))
    strengths = [Column(with_unit(model.name, table.database.unit)) for model in table.models]
    return Table("", [Column("Line"), *words(first), *strengths], [Band(rows)])


def _beside_the_published(published: PublishedPredictions, table: Untested) -> Table:
    ours = {model.name: model.predicted for model in table.models}
    columns = [Column(name, is_text=not place) for place, name in enumerate(published.labels)]
    cells = list(published.labels.values())
    for model in published.models:
        columns += numbers(
            "Here", "Published", "Difference", under=with_unit(model.model, table.database.unit)
        )
        cells += [
            [significant(one) for one in ours[model.model]],
            ["" if one is None else exact(float(f"{one:.7g}"), 2) for one in model.published],
            ["" if one is None else signed_percent(one) for one in model.differences],
        ]
    return Table("", columns, [Band(list(zip(*cells, strict=True)))])


def _governing_modes(table: Untested) -> Table:
    counts = {model.name: Counter(model.governing) for model in table.models if model.governing}
    modes = [mode for mode, _ in sum(counts.values(), Counter()).most_common()]
    rows = [
        {"Model": name} | {mode.capitalize(): str(own[mode]) for mode in modes}
        for name, own in counts.items()
    ]
    return listing(rows, ("Model",), "The number of specimens in which each mode governs.")


def _agreement(published: PublishedPredictions, table: Untested) -> list[Block]:
    has_groups = any(len(model.agreement) > 1 for model in published.models)
    first = "Model, group" if has_groups else "Model"
    bands: dict[str, list[Row]] = {}
    for model in published.models:
        bands.setdefault(model.model if has_groups else "", []).extend(
            {
                first: one.group if has_groups else model.model,
                "n": str(one.n),
                "Median difference": f"{one.median:.1%}",
                "Within 5%": str(one.within_five_percent),
                "Lowest": signed_percent(one.least),
                "Highest": signed_percent(one.greatest),
            }
            for one in model.agreement
        )
    note = "A difference is betaphi's value over the published one, less 1."
    return [
        subheading("Comparison with the published predictions"),
        listing(bands, (first,), f"The agreement with {published.source}.", note),
        paragraphs(published.note),
        *([_differences_picture(published, table)] if table.database.n > _FEW_ROWS else []),
    ]


def _differences_picture(published: PublishedPredictions, table: Untested) -> Picture:
    caption = (
        "betaphi's prediction over the published one, less 1, for each specimen in the order of the database."
    )
    return Picture("published-predictions", caption, partial(_differences_figure, published, table))


def _differences_figure(published: PublishedPredictions, table: Untested) -> Figure:
    figure, all_axes = panels(
        len(published.models), height=2.1 if len(published.models) == 1 else 1.5, share=True
    )
    handles = []
    positions = [*range(1, table.database.n + 1)] if table.specimens.place else table.specimens.line
    for axes, model in zip(all_axes, published.models, strict=True):
        percent = [float("nan") if one is None else 100 * one for one in model.differences]
        axes.axhline(0, color="#000000", lw=0.8)
        axes.axhline(-5, color=ACCENT, lw=1, ls="--")
        handles = axes.plot(
            positions,
            percent,
            **RINGS,
            label="specimens",
        )
        handles.append(axes.axhline(5, color=ACCENT, lw=1, ls="--", label="±5%"))
        name_points(axes, positions, percent)
        title(axes, model.model, len(all_axes))
    label_edges(
        all_axes, "Specimen, in order" if table.specimens.place else "Line of the database", "Difference (%)"
    )
    legend(figure, handles)
    return figure

"""The figures of a calibration."""

from itertools import cycle

import numpy as np
from matplotlib.figure import Figure

from ..calibration.calibration_results import PriceOfSafety
from ..calibration.results import Results
from .figure_style import (
    ACCENT,
    COLOURS,
    DASHES,
    MOST_VECTOR_POINTS,
    RATIO_LABEL,
    WIDTH,
    fitted,
    legend,
    ratio_limits,
)

_MOST_PANELS, _MOST_FOLDS_NAMED = 4, 24
_MARKERS = "os^Dv<>ph"


def left_out(results: Results) -> Figure:
    """A panel for each equation, the proposed one first. Each fold has a row, with its fitted P above."""
    tested = [
        (one.model, one.cross_validation)
        for one in results.calibrations
        if one.feasible and one.cross_validation
    ]
    if len(tested) > _MOST_PANELS:
        tested = sorted(tested, key=lambda pair: not results.proposed or pair[0] != results.proposed.model)[
            :_MOST_PANELS
        ]
    folds, ratios = tested[0][1].folds, {model.name: model.professional_factor for model in results.models}
    figure = Figure(figsize=(WIDTH, 1.4 + 0.3 * min(len(folds), _MOST_FOLDS_NAMED)), layout="constrained")
    all_axes, handles = figure.subplots(ncols=len(tested), sharex=True, sharey=True, squeeze=False)[0], []
    for axes, (name, validation) in zip(all_axes, tested, strict=True):
        rows = np.array(validation.fold_of) + 1
        style = {
            "ls": "none",
            "markersize": 3.5,
            "markeredgewidth": 0.7,
            "rasterized": len(rows) > MOST_VECTOR_POINTS,
        }
        handles = [
            *axes.plot(
                ratios[name], rows - 0.17, marker="o", mfc="none", color="#8a8a8a", label="fitted", **style
            ),
            *axes.plot(
                np.array(validation.professional_factor, dtype=float),
                rows + 0.17,
                marker="x",
                color=COLOURS[0],
                label="left out",
                **style,
            ),
            *ratio_limits(axes.axvline, results),
        ]
        axes.set(title=fitted(name, 88 // len(tested)), xlabel=RATIO_LABEL)
    first = all_axes[0]
    first.set(ylim=(len(folds) + 0.6, 0.4), ylabel="Fold")
    if len(folds) <= _MOST_FOLDS_NAMED:
        names = [
            fitted(fold.clusters[0], 20) if len(fold.clusters) == 1 else str(number)
            for number, fold in enumerate(folds, start=1)
        ]
        first.set_yticks(range(1, len(folds) + 1), names)
    legend(figure, handles)
    return figure


def price_of_safety(price: PriceOfSafety) -> Figure:
    figure = Figure(figsize=(WIDTH, 4.2), layout="constrained")
    axes, handles = figure.subplots(), []
    colours = dict(
        zip(
            dict.fromkeys(one.model for one in (*price.curves, *price.marks)),
            cycle(["#000000", *COLOURS, "#8a8a8a"]),
        )
    )
    for curve, dashes in zip(price.curves, cycle(["-", *DASHES])):
        style = {"color": colours[curve.model], "ls": dashes, "lw": 1.4}
        points = np.array([(point.target_beta, point.efficiency) for point in curve.points], dtype=float)
        handles += axes.plot(*points.T, marker=".", markersize=5, label=f"{curve.model}, refitted", **style)
    for mark, marker in zip(price.marks, cycle(_MARKERS)):
        colour = colours[mark.model]
        handles += axes.plot(
            mark.beta,
            mark.efficiency,
            ls="none",
            marker=marker,
            markersize=7,
            color=colour,
            mfc="none" if mark.fails_kruppa else colour,
            label=mark.model + ", fails Kruppa" * mark.fails_kruppa,
        )
    handles.append(
        axes.axvline(price.target_beta, color=ACCENT, lw=1, ls=":", label="the study's target", zorder=1)
    )
    axes.set(xlabel="Reliability index β", ylabel="Efficiency")
    legend(figure, handles)
    return figure

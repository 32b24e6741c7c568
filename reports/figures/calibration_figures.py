"""The figures of a calibration."""

from itertools import cycle

import numpy as np
from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ...calibration.results.search_results import CrossValidation, PriceOfSafety
from ...calibration.results.study_results import Results
from ...calibration.results.suggestion_results import Suggestion
from ..words.suggestion_words import chosen_step
from .chart import name_points
from .figure_style import ACCENT, COLOURS, DASHES, RINGS, chart, fitted, legend, ratio_limits, rings

_MOST_PANELS, _MOST_FOLDS_NAMED = 3, 24
_MARKERS = "os^Dv<>ph"


def cross_validation(results: Results) -> Figure:
    """A panel for each of the first equations. Each fold has a row, with its fitted P above."""
    tested = [
        (one.model, one.cross_validation)
        for one in results.calibrations
        if one.feasible and one.cross_validation
    ]
    if len(tested) > _MOST_PANELS:
        tested.sort(key=lambda pair: not results.proposed or pair[0] != results.proposed.model)
        del tested[_MOST_PANELS:]
    folds = tested[0][1].folds
    figure = chart(0.8 + 0.22 * min(len(folds), _MOST_FOLDS_NAMED))
    all_axes, handles = figure.subplots(ncols=len(tested), sharex=True, sharey=True, squeeze=False)[0], []
    for axes, (name, validation) in zip(all_axes, tested, strict=True):
        rows, handles = np.array(validation.fold_of, dtype=float) + 1, []
        for label, ratios, places, marker, colour in (
            ("fitted", results.model(name).professional_factor, rows - 0.19, "o", "#8a8a8a"),
            (
                "cross-validated",
                np.array(validation.professional_factor, dtype=float),
                rows + 0.19,
                "x",
                COLOURS[0],
            ),
        ):
            handles += axes.plot(ratios, places, **rings(len(rows), marker, colour), label=label)
            name_points(axes, ratios, places)
        handles += ratio_limits(axes.axvline, results)
        axes.set(title=fitted(name, 44 // len(tested)), xlabel="P")
    all_axes[0].set(ylim=(len(folds) + 0.6, 0.4), ylabel="Fold")
    if len(folds) <= _MOST_FOLDS_NAMED:
        all_axes[0].set_yticks(range(1, len(folds) + 1), _fold_names(tested[0][1]))
    legend(figure, handles)
    return figure


def _fold_names(validation: CrossValidation) -> list[str]:
    """By number, as in the table of folds, unless each is a cluster with a short name."""
    names = [fold.clusters[0] if len(fold.clusters) == 1 else "" for fold in validation.folds]
    is_short = all(0 < len(name) <= 16 for name in names)
    return [fitted(name) if is_short else str(number) for number, name in enumerate(names, start=1)]


def suggestion(found: Suggestion) -> Figure:
    figure = chart(2.1)
    axes, own, steps = figure.subplots(), found.own, found.path
    handles: list[Artist] = []
    for points, label, style in (
        (steps, "best of its size", {"marker": "o", "color": COLOURS[0], "lw": 0.8}),
        ([own], "the study's own", {"marker": "s", "color": "#000000", "lw": 0}),
    ):
        sizes, covs = [one.coefficients for one in points], [one.cov for one in points]
        errors = [one.standard_error for one in points]
        axes.errorbar(sizes, covs, errors, ls="none", color=style["color"], elinewidth=0.6, capsize=1.5)
        handles += axes.plot(sizes, covs, markersize=3, label=label, **style)
    chosen, least = chosen_step(found) or own, min(one.cov for one in (own, *steps))
    ring = RINGS | {"markersize": 8, "markeredgewidth": 1, "color": ACCENT}
    handles += axes.plot(chosen.coefficients, chosen.cov, **ring, label="chosen")
    handles.append(axes.axhspan(least, found.limit, color="#dddddd", lw=0, label="within one standard error"))
    handles.append(axes.axhline(found.floor, color="#000000", lw=0.8, ls="--", label="flexible learner"))
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.set(xlabel="Free coefficients", ylabel="Cross-validated COV of P")
    axes.set_ylim(bottom=0.8 * min(least, found.floor))
    legend(figure, handles)
    return figure


def price_of_safety(price: PriceOfSafety) -> Figure:
    figure = chart(2.3)
    axes, handles = figure.subplots(), []
    names = dict.fromkeys(one.model for one in (*price.curves, *price.marks))
    colours = dict(zip(names, cycle(["#000000", *COLOURS, "#8a8a8a"])))
    for curve, dashes in zip(price.curves, cycle(["-", *DASHES])):
        style = {"color": colours[curve.model], "ls": dashes}
        points = np.array([(point.target_beta, point.efficiency) for point in curve.points], dtype=float)
        handles += axes.plot(*points.T, marker=".", markersize=4, label=f"{curve.model}, refitted", **style)
    for mark, marker in zip(price.marks, cycle(_MARKERS)):
        colour = colours[mark.model]
        handles += axes.plot(
            mark.beta,
            mark.efficiency,
            ls="none",
            marker=marker,
            markersize=5,
            color=colour,
            mfc="none" if mark.fails_kruppa else colour,
            label=mark.model + ", fails Kruppa" * mark.fails_kruppa,
        )
    handles.append(axes.axvline(price.target_beta, color=ACCENT, lw=0.8, ls=":", label="target", zorder=1))
    axes.set(xlabel="Reliability index β", ylabel="Efficiency")
    legend(figure, handles)
    return figure

"""The distribution of P: histograms and probability plots."""

from collections.abc import Sequence
from itertools import cycle

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray
from scipy.special import ndtr, ndtri

from ...calibration.results.study_results import Assessment, Results
from ...reliability.distributions import CANDIDATES
from .chart import name_points
from .figure_style import (
    ACCENT,
    COLOURS,
    DASHES,
    PALE,
    RATIO_LABEL,
    RINGS,
    across,
    label_edges,
    legend,
    logarithmic,
    panels,
    ratio_limits,
    title,
)
from .specimen_figures import WIDE_RANGE

_MOST_PLOTTED_POINTS = 400
_PERCENTS = (0.001, 0.1, 1, 10, 50, 90, 99, 99.9, 99.999)


def histograms(results: Results, cases: Sequence[Assessment]) -> Figure:
    figure, all_axes = panels(len(cases), height=2.0 if len(cases) == 1 else 1.3, **across(len(cases)))
    handles: dict[object, Artist] = {}
    for axes, found in zip(all_axes, cases, strict=True):
        handles |= {one.get_label(): one for one in _histogram(axes, results, found)}
        title(axes, _name(results, found), len(cases))
    label_edges(all_axes, RATIO_LABEL, "Specimens")
    legend(figure, list(handles.values()))
    return figure


def _histogram(axes: Axes, results: Results, found: Assessment) -> list[Artist]:
    _, ratios = _sorted(results, found)
    low, high = ratios[0], ratios[-1]
    is_wide, count = high / low > WIDE_RANGE, int(np.clip(np.sqrt(len(ratios)), 5, 40)) + 1
    margin = 0.01 * high if high - low < 1e-6 * high else 0
    edges = np.geomspace(low, high, count) if is_wide else np.linspace(low - margin, high + margin, count)
    counts = np.histogram(ratios, edges)[0]
    handles: list[Artist] = [axes.stairs(counts, edges, fill=True, color=PALE, label="specimens")]
    axes.yaxis.set_major_locator(MaxNLocator(nbins=4, integer=True))
    if is_wide:
        logarithmic(axes, "x", high / low)
    else:
        axes.xaxis.set_major_locator(MaxNLocator(nbins=4, steps=[1, 2, 5, 10]))
        if used := found.distribution and found.distribution.used:
            reach = np.linspace(-3.2, 3.2, 129)
            values = used.quantile(reach)
            expected = found.n * (edges[1] - edges[0]) * np.diff(ndtr(reach)) / np.diff(values)
            middles = (values[1:] + values[:-1]) / 2
            handles += axes.plot(middles, expected, color=COLOURS[0], label="fitted distribution")
    return [*handles, *ratio_limits(axes.axvline, results)]


def probability_plots(results: Results, cases: Sequence[Assessment]) -> Figure:
    """On normal paper, so that every candidate can be seen against the same points."""
    figure, all_axes = panels(len(cases), height=2.5 if len(cases) == 1 else 1.6, **across(len(cases)))
    handles = []
    for axes, found in zip(all_axes, cases, strict=True):
        handles = max(handles, _probability_plot(axes, results, found), key=len)
        title(axes, _name(results, found), len(cases))
    label_edges(all_axes, RATIO_LABEL, "Probability (%)")
    legend(figure, handles)
    return figure


def _probability_plot(axes: Axes, results: Results, found: Assessment) -> list[Artist]:
    assert found.distribution
    rows, ratios = _sorted(results, found)
    # Blom's plotting positions. Of a large sample, the tails are drawn in full and the middle is thinned.
    u = ndtri((np.arange(1, found.n + 1) - 0.375) / (found.n + 0.25))
    kept = np.unique(np.searchsorted(u, np.linspace(u[0], u[-1], _MOST_PLOTTED_POINTS)))
    kept = kept if found.n > _MOST_PLOTTED_POINTS else slice(None)
    handles: list[Artist] = [*axes.plot(ratios[kept], u[kept], **RINGS, label="specimens", zorder=1.5)]
    name_points(axes, ratios[kept], u[kept], rows[kept])
    reach = np.linspace(-1, 1, 41) * (u[-1] + 0.5)
    fits = {one.distribution: one for one in found.distribution.candidates}
    for name, colour, dashes in zip(CANDIDATES, [*COLOURS, ACCENT], cycle(["-", *DASHES, (0, (8, 2))])):
        if name in fits:
            handles += axes.plot(
                fits[name].quantile(reach), reach, color=colour, ls=dashes, lw=0.8, label=name
            )
    percents = [percent for percent in _PERCENTS if abs(ndtri(percent / 100)) < reach[-1]]
    axes.set_yticks(ndtri(np.array(percents) / 100), [f"{percent:g}" for percent in percents])
    margin = 0.25 * (ratios[-1] - ratios[0])
    axes.set(xlim=(ratios[0] - margin, ratios[-1] + margin), ylim=(reach[0], reach[-1]))
    axes.xaxis.set_major_locator(MaxNLocator(nbins=4, steps=[1, 2, 5, 10]))
    return handles


def _sorted(results: Results, found: Assessment) -> tuple[NDArray[np.intp], NDArray[np.float64]]:
    """The specimens by rising P, and that P."""
    rows = np.array(results.rows_of(found.group))
    ratios = results.errors_in(found.group).corrected(
        np.array(results.model(found.model).professional_factor)[rows]
    )
    order = np.argsort(ratios, kind="stable")
    return rows[order], ratios[order]


def _name(results: Results, found: Assessment) -> str:
    return found.model + f", {found.group}" * (len(results.groups) > 1)

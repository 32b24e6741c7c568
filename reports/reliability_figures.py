"""The figures of the distribution of P, and of the member limit state."""

from collections.abc import Callable
from itertools import cycle

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator
from scipy.special import ndtri

from ..calibration.reliability_results import INDEX_NAMES, Situation, Sweep
from ..calibration.results import Assessment, Results
from ..calibration.study_situations import combination_text
from ..reliability.distributions import CANDIDATES
from ..reliability.member_cases import INDEX_METHODS, IndexMethod
from . import formatting as show
from .figure_style import ACCENT, COLOURS, DASHES, RATIO_LABEL, fitted, legend, logarithmic, panels
from .phrases import case_labels
from .reliability_words import featured, has_own_situations

_MOST_PLOTTED_POINTS = 600
_MOST_MODELS, _MOST_CASES, _MOST_SITUATIONS = 8, 30, 8
_PERCENTS = (0.001, 0.1, 1, 10, 50, 90, 99, 99.9, 99.999)
_LINE_COLOURS, _LINE_DASHES = [*COLOURS, ACCENT], ["-", *DASHES]


def probability_plots(results: Results) -> Figure | None:
    """On normal paper, so that every candidate can be seen against the same points.

    Of several calibrated equations, only the proposed one is shown.
    """
    cases = featured(results, with_governing=len(results.models) <= 2)
    others = {one.model for one in results.calibrations if one is not results.proposed}
    cases = [one for one in cases if one.model not in others]
    shown = [one for one in cases if one.distribution and one.distribution.candidates][:_MOST_MODELS]
    if not shown:
        return None
    figure, all_axes = panels(len(shown), columns=2, height=3.4 if len(shown) == 1 else 2.4)
    handles = [_probability_plot(axes, results, found) for axes, found in zip(all_axes, shown, strict=True)]
    for axes in all_axes[::2]:
        axes.set_ylabel("Probability of a lower P (%)")
    for axes in all_axes[-2:]:
        axes.set_xlabel(RATIO_LABEL)
    legend(figure, max(handles, key=len))
    return figure


def _probability_plot(axes: Axes, results: Results, found: Assessment) -> list[Line2D]:
    assert found.distribution
    model = next(one for one in results.models if one.name == found.model)
    rows = next(one.rows for one in results.groups if one.name == found.group)
    ratios = np.sort(np.array(model.professional_factor)[rows])
    # Blom's plotting positions. Of a large sample, the tails are drawn in full and the middle is thinned.
    u = ndtri((np.arange(1, found.n + 1) - 0.375) / (found.n + 0.25))
    kept = np.unique(np.searchsorted(u, np.linspace(u[0], u[-1], _MOST_PLOTTED_POINTS)))
    kept = kept if found.n > _MOST_PLOTTED_POINTS else slice(None)
    handles = axes.plot(
        ratios[kept], u[kept], "o", ms=3, mfc="none", mew=0.6, color="#000000", label="specimens", zorder=3
    )
    reach = np.linspace(-1, 1, 41) * (u[-1] + 0.5)
    fits = {one.distribution: one for one in found.distribution.candidates}
    for name, colour, dashes in zip(CANDIDATES, _LINE_COLOURS, cycle(_LINE_DASHES)):
        if name in fits:
            handles += axes.plot(
                fits[name].quantile(reach), reach, color=colour, ls=dashes, lw=1.1, label=name
            )
    percents = [percent for percent in _PERCENTS if abs(ndtri(percent / 100)) < reach[-1]]
    axes.set_yticks(ndtri(np.array(percents) / 100), [f"{percent:g}" for percent in percents])
    margin = 0.25 * (ratios[-1] - ratios[0])
    title = found.model + f", {found.group}" * (len(results.groups) > 1)
    axes.set(xlim=(ratios[0] - margin, ratios[-1] + margin), ylim=(reach[0], reach[-1]), title=fitted(title))
    axes.xaxis.set_major_locator(MaxNLocator(nbins=5))
    return handles


def index_sweeps(results: Results) -> Figure | None:
    """A row for each sweep: β against the load ratio, and against φ."""
    if not results.sweeps:
        return None
    figure, all_axes = panels(
        2 * len(results.sweeps), columns=2, height=2.9 if len(results.sweeps) == 1 else 2.3
    )
    labels = _curve_labels(results)
    handles = []
    for sweep, left, right in zip(results.sweeps, all_axes[::2], all_axes[1::2], strict=True):
        handles = _sweep(left, right, sweep, labels)
        own = [one for one in results.situations if one.name in sweep.situations]
        loads = combination_text(own[0].combinations)
        phis = {curve.phi for curve in sweep.curves}
        left.set_title(
            fitted(loads + (f", φ = {show.factor(*phis)}" if len(phis) == 1 else ", each at its own φ"))
        )
        names = sweep.situations
        right.set_title(
            fitted(
                names[0]
                if len(names) == 1
                else f"Least β of {'; '.join(names)}"
                if len("".join(names)) < 30
                else f"Least β of {len(names)} load ratios"
            )
        )
        left.set_xlabel(
            "Load ratio Ln/Dn" if set(own[0].nominal) == {"D", "L"} else "Variable / permanent nominal load"
        )
        if not sweep.ratios:
            if cell := left.get_subplotspec():
                right.set_subplotspec(cell.get_gridspec()[cell.rowspan.start, :])
            left.remove()
            right.set_ylabel(left.get_ylabel())
    legend(figure, handles)
    return figure


def _curve_labels(results: Results) -> list[str]:
    """Curves that lie on top of each other share one label, and the later ones get none."""
    names = {
        (one.model, one.group): label
        for one, label in zip(results.assessments, case_labels(results.assessments), strict=True)
    }
    curves = results.sweeps[0].curves
    shapes = [
        [(one.curves[n].phi, one.curves[n].by_phi) for one in results.sweeps] for n in range(len(curves))
    ]
    labels: list[list[str]] = [[] for _ in curves]
    for curve, shape in zip(curves, shapes, strict=True):
        labels[shapes.index(shape)].append(names[curve.model, curve.group])
    return [" and ".join(own) for own in labels]


def _sweep(left: Axes, right: Axes, sweep: Sweep, labels: list[str]) -> list[Line2D]:
    handles = []
    for curve, label, colour, dashes in zip(sweep.curves, labels, cycle(_LINE_COLOURS), cycle(_LINE_DASHES)):
        if not label:
            continue
        style = {"color": colour, "ls": dashes, "lw": 1.3}
        by_ratio, by_phi = np.array(curve.by_ratio, dtype=float), np.array(curve.by_phi, dtype=float)
        marks = [sweep.ratios.index(ratio) for ratio in sweep.own_ratios]
        left.plot(sweep.ratios, by_ratio, marker="o", ms=3, markevery=marks, **style)
        handles += right.plot(sweep.phis, by_phi, label=label, **style)
        right.plot(curve.phi, np.interp(curve.phi, sweep.phis, by_phi), "o", ms=3, color=colour)
    target = [
        axes.axhline(sweep.target_beta, color="#000000", lw=0.8, label="target") for axes in (left, right)
    ]
    if sweep.ratios:
        logarithmic(left, "x", sweep.ratios[-1] / sweep.ratios[0])
    left.set_ylabel(f"β by {INDEX_NAMES[sweep.method]}")
    right.set_xlabel("Resistance factor φ")
    return [*handles, target[0]]


def beta_by_group(results: Results) -> Figure | None:
    return _by_group(results, "β", Situation.beta, "target", lambda one: one.target_beta)


def phi_by_group(results: Results) -> Figure | None:
    return _by_group(results, "φ required", Situation.phi_required, "φ judged", lambda one: one.phi)


def _by_group(
    results: Results,
    quantity: str,
    value: Callable[[Situation, IndexMethod], float | None],
    limit_label: str,
    limit: Callable[[Situation], float],
) -> Figure | None:
    """A panel for each situation. A stem runs from the limit to the value, upwards where it passes."""
    cases = results.assessments
    if not has_own_situations(results) or not 1 < len(cases) <= _MOST_CASES:
        return None
    situations, labels = (
        results.situations[:_MOST_SITUATIONS],
        [fitted(one, 24) for one in case_labels(cases)],
    )
    upright = sum(map(len, labels)) <= 36
    known = [number for found in cases for one in found.situations if (number := value(one, found.method))]
    alike = max(known, default=0) < 2 * min(known, default=0)
    figure, all_axes = panels(len(situations), columns=2, height=2.3 if upright else 3.0, share=alike)
    across, handles = np.arange(len(cases)), []
    for row, (axes, situation) in enumerate(zip(all_axes, situations, strict=True)):
        own = [found.situations[row] for found in cases]
        limits = np.array([limit(one) for one in own])
        values = {
            method: np.array([value(one, method) for one in own], dtype=float) for method in INDEX_METHODS
        }
        axes.vlines(across, limits, values[cases[0].method], color="#b9c2cb", lw=1.5)
        handles = [
            *axes.plot(across, values["form"], "o", ms=4.5, mfc="none", color=COLOURS[0], label="FORM"),
            *axes.plot(across, values["exact"], "x", ms=3.5, mew=0.9, color="#000000", label="exact"),
            *axes.plot(
                np.repeat(across, 2) + np.tile([-0.5, 0.5], len(cases)),
                np.repeat(limits, 2),
                color=ACCENT,
                lw=1,
                label=limit_label,
            ),
        ]
        axes.set_xticks(across, labels, rotation=0 if upright else 90, fontsize=7.5)
        axes.tick_params(labelbottom=True)
        axes.set_title(fitted(situation.name))
    for axes in all_axes[::2]:
        axes.set_ylabel(quantity)
    legend(figure, handles)
    return figure

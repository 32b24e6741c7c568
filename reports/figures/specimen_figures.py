"""The specimens against the curves, the predictions and the inputs."""

import math
from collections.abc import Iterator, Sequence
from itertools import cycle, filterfalse

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator, NullLocator

from ...calibration.results.equation import SLENDERNESS
from ...calibration.results.specimen_results import CurvePoints, ModelResult
from ...calibration.results.study_results import PREDICTED, Results, Trend
from ...calibration.safety import safety_of
from ..words.phrases import notation, quantity, with_unit
from .figure_style import (
    ACCENT,
    COLOURS,
    DASHES,
    PANEL_TITLE,
    RATIO_LABEL,
    WIDE,
    across,
    fitted,
    label_edges,
    legend,
    logarithmic,
    mathematics,
    panels,
    ratio_limits,
    scatter,
    title,
)

# Values that span this factor get logarithmic axes, or the small ones would crowd into a corner.
WIDE_RANGE = 30
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def strength_curves(results: Results) -> Figure:
    """One panel for each mode that has a curve, with the specimens in which that curve governs."""
    specimens = results.specimens
    modes: list[str | None] = [*specimens.by_mode] or [None]
    figure, all_axes = panels(len(modes), height=1.95, width=WIDE)
    searched, handles = results.proposed and results.proposed.model, []
    for axes, mode in zip(all_axes, modes, strict=True):
        x, y = np.array(specimens.slenderness), np.array(specimens.strength_ratio)
        if mode:
            points, x = specimens.by_mode[mode], np.full(len(x), np.nan)
            x[points.rows], y[points.rows] = points.slenderness, points.strength_ratio
            axes.set_title(f"{mode.capitalize()} curve ({len(points.rows)} specimens)")
        handles = scatter(axes, results, x.tolist(), y.tolist())
        others = zip(cycle(COLOURS), cycle([*DASHES, (0, (8, 2)), (0, (2, 1))]))
        for name, curve in _curves(results, mode):
            colour, dashes = (ACCENT, "-") if name == searched else next(others)
            handles += axes.plot(curve.slenderness, curve.strength_ratio, color=colour, ls=dashes, label=name)
        for model in filter(has_no_curve_to_draw, results.models):
            colour = ACCENT if model.name == searched else next(others)[0]
            dots = {"ls": "none", "marker": ".", "markersize": 3.5, "markeredgewidth": 0, "color": colour}
            handles += axes.plot(x, y / model.professional_factor, **dots, label=model.name)
        symbols = notation(results, mode)
        reference, critical = mathematics(symbols.reference), mathematics(symbols.critical)
        axes.set(xlim=(0, None), ylim=(0, None))
        axes.set_xlabel(rf"Slenderness $\lambda = ({reference}/{critical})^{{0.5}}$", parse_math=True)
        chi = r"$\chi$ = " * bool(results.member and results.member.limit_state.is_global)
        axes.set_ylabel(f"{chi}Strength / ${reference}$", parse_math=True)
    legend(figure, handles)
    return figure


def has_no_curve_to_draw(model: ModelResult) -> bool:
    """Its λ is another than the figure's, or its factor changes the curve's shape."""
    equation = model.equation
    return bool(equation and equation.curve and (equation.curve.gross_buckling or equation.slenderness))


def _curves(results: Results, mode: str | None) -> Iterator[tuple[str, CurvePoints]]:
    is_the_studys = not mode or (results.member and mode == results.member.mode)
    for model in filterfalse(has_no_curve_to_draw, results.models):
        if model.group_curves and is_the_studys:
            yield from ((f"{model.name}, {group}", curve) for group, curve in model.group_curves.items())
        elif curve := model.curves.get(mode or "", model.curve):
            yield model.name, curve


def tested_against_predicted(results: Results, models: Sequence[ModelResult]) -> Figure:
    tested, handles = results.specimens.tested, []
    figure, all_axes = panels(
        len(models), height=2.4 if len(models) == 1 else 1.5, share=True, **across(len(models))
    )
    low = min(min(tested), *(min(model.predicted) for model in models))
    high = max(max(tested), *(max(model.predicted) for model in models))
    is_wide = high / low > WIDE_RANGE
    limits = (low / 1.3, high * 1.3) if is_wide else (0, 1.05 * high)
    for axes, model in zip(all_axes, models, strict=True):
        handles = scatter(axes, results, model.predicted, tested)
        handles += axes.plot(limits, limits, color=ACCENT, lw=0.8, label="tested = predicted")
        axes.set(xlim=limits, ylim=limits)
        title(axes, model.name, len(models))
    for name in "xy":
        _few_ticks(all_axes[0], name, high / low if is_wide else 0, len(models))
    label_edges(
        all_axes,
        *(fitted(with_unit(name, results.unit), PANEL_TITLE) for name in safety_of(results.standard).AXES),
    )
    legend(figure, handles)
    return figure


def main_input(results: Results) -> str | None:
    """What `professional_factor` sets P against. None is the order of the database."""
    if results.specimens.slenderness:
        return SLENDERNESS
    return PREDICTED if all(len(set(model.predicted)) > 1 for model in results.models) else None


def professional_factor(results: Results, models: Sequence[ModelResult]) -> Figure:
    specimens, against, handles = results.specimens, main_input(results), []
    figure, all_axes = panels(
        len(models), height=2.1 if len(models) == 1 else 1.35, share=True, **across(len(models))
    )
    inputs = [
        model.predicted if against == PREDICTED else specimens.slenderness or specimens.line
        for model in models
    ]
    for axes, model, x in zip(all_axes, models, inputs, strict=True):
        handles = scatter(axes, results, x, model.professional_factor) + ratio_limits(axes.axhline, results)
        title(axes, model.name, len(models))
    span = max(map(max, inputs)) / min(map(min, inputs)) if against == PREDICTED else 0
    _few_ticks(all_axes[0], "x", span if span > WIDE_RANGE else 0, len(models))
    if against == SLENDERNESS:
        all_axes[0].set_xlim(left=0)
    label = {SLENDERNESS: "Slenderness λ", PREDICTED: with_unit("Predicted", results.unit)}
    label_edges(all_axes, label.get(against or "", "Line of the database"), _short_label(len(models)))
    legend(figure, handles)
    return figure


def trends(results: Results, shown: Sequence[Trend]) -> Figure:
    """Of one model."""
    model, handles = results.model(shown[0].model), []
    figure, all_axes = panels(
        len(shown), height=2.1 if len(shown) == 1 else 1.15, share="y", **across(len(shown))
    )
    for axes, trend in zip(all_axes, shown, strict=True):
        inputs = results.specimens.trend_inputs.get(trend.input) or model.predicted
        handles = scatter(axes, results, inputs, model.professional_factor) + ratio_limits(
            axes.axhline, results
        )
        if bands := trend.bands:
            medians = [band.middle for band in bands], [band.median for band in bands]
            handles += axes.plot(*medians, color=COLOURS[2], lw=1.4, marker="s", ms=2.5, label="median P")
        scale = _power_of_ten(axes, max(abs(trend.low), abs(trend.high)))
        axes.set_xlabel(fitted(quantity(results, trend.input).label + scale, PANEL_TITLE))
        _few_ticks(axes, "x", 0, len(shown))
    _few_ticks(all_axes[0], "y", 0, len(shown))
    label_edges(all_axes, "", _short_label(len(shown)))
    legend(figure, handles)
    return figure


def _power_of_ten(axes: Axes, size: float) -> str:
    """Takes it out of long numbers on the x axis, and returns what the label must then end in."""
    power = math.floor(math.log10(size or 1))
    if -3 < power < 4:
        return ""
    axes.xaxis.set_major_formatter(lambda value, _: f"{value / 10.0**power:.9g}".replace("-", "−"))
    return f" /\xa010{str(power).translate(_RAISED)}"


def _short_label(count: int) -> str:
    return RATIO_LABEL if count == 1 else "P"


def _few_ticks(axes: Axes, which: str, logarithmic_span: float, count: int) -> None:
    """A small panel has room for about four numbers."""
    axis = axes.xaxis if which == "x" else axes.yaxis
    if not logarithmic_span:
        is_long = which == "x" and max(axes.get_xlim()) >= 10_000
        axis.set_major_locator(
            MaxNLocator(nbins=(6 if count == 1 else 4) - is_long, steps=[1, 2, 2.5, 5, 10])
        )
        return
    logarithmic(axes, which, logarithmic_span)
    if count > 1:
        axis.set_major_locator(LogLocator(numticks=5))
        axis.set_minor_locator(NullLocator())

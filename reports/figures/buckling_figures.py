"""A signature curve with its mode shapes."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from ...analyses.buckle.result import (
    BucklingResult,
    FactorsResult,
    LoadCaseResult,
    MinimumResult,
    ModeResult,
    SignatureResult,
)
from ...inputs.limit_states import DSM_STATES
from ..words.formatting import significant
from .figure_style import ACCENT, COLOURS, WIDE, chart, legend, logarithmic

_MOVEMENT = 0.12  # of the section's size
_FARTHEST = 8  # times the least critical load
_MOST_SHAPES, _SCALED_BY = 8, ("local", "distortional")
_LINES: dict[str, dict[str, Any]] = {
    "gross": {"color": "#000000", "label": "gross section"},
    "net": {"color": COLOURS[0], "ls": "--", "label": "net section"},
    "CUFSM": {"color": COLOURS[0], "ls": "", "marker": "x", "markersize": 3, "label": "saved by CUFSM"},
}


def other_minima(case: LoadCaseResult) -> list[MinimumResult]:
    """Those at which no mode was read."""
    read = {(mode.half_wavelength, mode.load) for mode in case.modes}
    return [one for one in case.minima if (one.half_wavelength, one.load) not in read]


def signature_figure(result: BucklingResult, case: LoadCaseResult, unit: str) -> Figure:
    letter = DSM_STATES[case.load].letter
    names = f"Half-wavelength ({result.units['length']})", f"{letter}cr ({unit})"
    yielding = result.loads.get(f"{letter}y"), f"{letter}y"
    return _curves_figure(case.curves, case.modes, names, unit, other_minima(case), yielding)


def factors_figure(result: BucklingResult, factors: FactorsResult) -> Figure:
    curves = [curve for curve in (factors.curve, factors.stored) if curve.loads]
    names = f"{factors.length_name.capitalize()} ({result.units['length']})", "Load factor"
    return _curves_figure(curves, factors.modes[:_MOST_SHAPES], names, "")


def _curves_figure(
    curves: list[SignatureResult],
    modes: list[ModeResult],
    axis_names: tuple[str, str],
    unit: str,
    minima: Sequence[MinimumResult] = (),
    yielding: tuple[float | None, str] = (None, ""),
) -> Figure:
    figure = chart(4.4, WIDE)
    grid = figure.add_gridspec(2, len(modes), height_ratios=(1.9, 1))
    axes = figure.add_subplot(grid[0, :])
    handles = [axes.plot(curve.half_wavelengths, curve.loads, **_LINES[curve.section])[0] for curve in curves]
    # A load far above the others would flatten the curve.
    least = min((mode.load for mode in modes if mode.name in _SCALED_BY), default=modes[0].load)
    top = max(2.5 * least, *(1.5 * mode.load for mode in modes if mode.load < _FARTHEST * least))
    if yielding[0] and yielding[0] < top:
        handles.append(axes.axhline(yielding[0], color="#8a8a8a", lw=0.9, ls=":", label=yielding[1]))
    for one in minima:
        axes.plot(one.half_wavelength, one.load, "D", color="#8a8a8a", markersize=3, zorder=3)
    # Modes at one point share a label.
    labels: dict[tuple[float, float], list[int]] = {}
    for number, mode in enumerate(modes, start=1):
        if mode.load < top:
            labels.setdefault((mode.half_wavelength, mode.load), []).append(number)
        _shape(figure.add_subplot(grid[1, number - 1]), mode, number, unit)
    for point, numbers in labels.items():
        governs = any(modes[number - 1].governs for number in numbers)
        fill = ACCENT if governs else "#ffffff"
        axes.plot(*point, "o", color=ACCENT, markerfacecolor=fill, markersize=4.3, zorder=3 + governs)
        axes.annotate(
            ", ".join(map(str, numbers)),
            point,
            xytext=((0, -9.5) if point[1] > 0.07 * top else (6, 3)) if governs else (0, 4.5),
            textcoords="offset points",
            ha="center",
            color=ACCENT,
        )
    lengths = [mode.half_wavelength for mode in modes if mode.name == "member"] + [
        length
        for curve in curves
        for length, load in zip(curve.half_wavelengths, curve.loads, strict=True)
        if load < 1.5 * top
    ]
    logarithmic(axes, "x", max(lengths) / min(lengths))
    axes.set(xlim=(min(lengths) / 1.2, 1.1 * max(lengths)), ylim=(0, top))
    axes.set(xlabel=axis_names[0], ylabel=axis_names[1])
    legend(figure, handles)
    return figure


def _shape(axes: Axes, mode: ModeResult, number: int, unit: str) -> None:
    nodes, strips = np.array(mode.nodes), np.array(mode.strips)
    low, high = nodes.min(axis=0), nodes.max(axis=0)
    reach = _MOVEMENT * (high - low).max()
    for points, colour, width in ((nodes, "#b9c2cb", 1), (nodes + reach * np.array(mode.shape), ACCENT, 1.3)):
        axes.add_collection(
            LineCollection(list(points[strips]), colors=colour, linewidths=width, capstyle="round")
        )
    low, high = low - 1.1 * reach, high + 1.1 * reach
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal", anchor="N")
    source = {"closed-form": "closed form", "ends": "with its ends"}.get(mode.chosen, mode.section)
    axes.set_title(f"{number}  {mode.name}\n{source}\n{significant(mode.load)} {unit}")
    axes.set_axis_off()

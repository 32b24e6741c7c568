"""The figures of a report."""

import io
import math
import warnings
from itertools import cycle
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ..calibration.results import Results

_CURVES, _FACTOR = "strength-curves", "professional-factor"
FIGURE_FILES = tuple(f"{name}.{suffix}" for name in (_CURVES, _FACTOR) for suffix in ("svg", "png"))

_STYLE: dict[str, Any] = {
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 9,
    "legend.frameon": False,
    # Names come from users, and a dollar sign in one is no formula.
    "text.parse_math": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "betaphi",
}
_WIDTH = 7.0  # inches
_LEGEND_CHARACTERS = 116  # across that width
_MOST_VECTOR_POINTS = 2000
# Okabe and Ito's colours, which colour-blind readers can tell apart. Dashes and markers differ too.
# Five colours and four dashes give twenty different lines.
_COLOURS = ["#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9"]
_DASHES = ["--", "-.", ":", (0, (6, 2, 1, 2, 1, 2))]
_POINTS = [("#000000", "o"), ("#8a8a8a", "^"), ("#56B4E9", "s"), ("#CC79A7", "D"), ("#E69F00", "v")]
_ACCENT = "#D55E00"
_SLENDERNESS = "Slenderness λ = √(My / Mcrl)"


def render_figures(results: Results) -> dict[str, bytes]:
    """Each figure as SVG and as PNG, by file name. The same results give the same bytes."""
    drawings = {_CURVES: _strength_curves} | ({_FACTOR: _professional_factor} if results.models else {})
    files = {}
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        # The SVG keeps such a name as text, which the reader's own fonts then show.
        warnings.filterwarnings("ignore", message="Glyph .* missing from font")
        for name, draw in drawings.items():
            figure = draw(results)
            for suffix, metadata in (("svg", {"Date": None, "Creator": None}), ("png", {"Software": None})):
                buffer = io.BytesIO()
                figure.savefig(buffer, format=suffix, dpi=300, metadata=metadata)
                files[f"{name}.{suffix}"] = buffer.getvalue()
                # Laying it out again would only cost time.
                figure.set_layout_engine("none")
    return files


def _strength_curves(results: Results) -> Figure:
    figure = Figure(figsize=(_WIDTH, 4.4), layout="constrained")
    axes = figure.subplots()
    handles = _scatter(axes, results, results.specimens.strength_ratio)
    searched = results.calibration.model if results.calibration else None
    for model, colour, dashes in zip(results.models, cycle(_COLOURS), cycle(_DASHES)):
        colour, dashes = (_ACCENT, "-") if model.name == searched else (colour, dashes)
        curve = model.curve
        handles += axes.plot(
            curve.slenderness, curve.strength_ratio, color=colour, ls=dashes, label=model.name
        )
    axes.set(xlabel=_SLENDERNESS, ylabel="Strength / My", xlim=(0, None), ylim=(0, None))
    _legend(figure, handles)
    return figure


def _professional_factor(results: Results) -> Figure:
    columns = min(2, len(results.models))
    rows = math.ceil(len(results.models) / columns)
    figure = Figure(figsize=(_WIDTH, 0.8 + 2.2 * rows), layout="constrained")
    panels = list(figure.subplots(rows, columns, sharex=True, sharey=True, squeeze=False).flat)
    kruppa = results.assessments[0].kruppa
    least = kruppa.least_p
    handles = []
    for axes, model in zip(panels, results.models, strict=False):
        handles = _scatter(axes, results, model.professional_factor)
        handles.append(axes.axhline(1, color="#000000", lw=0.8, label="P = 1"))
        if kruppa.required:
            handles.append(
                axes.axhline(least, color=_ACCENT, lw=1, ls="--", label=f"Kruppa's limit, {least:.2f}")
            )
        axes.set_title(model.name)
        axes.tick_params(labelbottom=True)
    for unused in panels[len(results.models) :]:
        unused.remove()
    panels[0].set_xlim(left=0)
    for axes in panels[: len(results.models) : columns]:
        axes.set_ylabel("P = tested / predicted")
    for axes in panels[: len(results.models)][-columns:]:
        axes.set_xlabel(_SLENDERNESS)
    _legend(figure, handles)
    return figure


def _scatter(axes: Axes, results: Results, values: list[float]) -> list[Line2D]:
    slenderness, heights = np.array(results.specimens.slenderness), np.array(values)
    return [
        axes.plot(
            slenderness[rows],
            heights[rows],
            linestyle="none",
            marker=marker,
            markersize=3.5,
            markerfacecolor="none",
            markeredgewidth=0.7,
            color=colour,
            label=f"{name} ({len(rows)})",
            # Small groups on top, so that large ones do not hide them.
            zorder=1.9 - len(rows) / len(values),
            rasterized=len(values) > _MOST_VECTOR_POINTS,
        )[0]
        for (name, rows), (colour, marker) in zip(_series(results), _POINTS, strict=False)
    ]


def _series(results: Results) -> list[tuple[str, list[int]]]:
    """The study's groups if each specimen can have one marker of its own, else the whole database."""
    *named, whole = results.groups
    series = [(group.name, group.rows) for group in named]
    placed = [row for group in named for row in group.rows]
    if rest := sorted(set(whole.rows) - set(placed)):
        series.append(("in no group", rest))
    if not named or len(placed) > len(set(placed)) or len(series) > len(_POINTS):
        return [("specimens", whole.rows)]
    return series


def _legend(figure: Figure, handles: list[Line2D]) -> None:
    labels = [str(handle.get_label()) for handle in handles]
    most_columns = max(1, _LEGEND_CHARACTERS // (8 + max(map(len, labels))))
    columns = math.ceil(len(labels) / math.ceil(len(labels) / most_columns))
    figure.legend(handles, labels, loc="outside upper center", ncols=columns, handlelength=3)

"""What the figures share: their style, the markers of the groups, panels and the legend."""

import math
import textwrap
from collections.abc import Callable, Iterator, Sequence
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from ..calibration.results import Results

STYLE: dict[str, Any] = {
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 9,
    # A fixed place spares a costly search for one.
    "axes.titley": 1.0,
    "figure.constrained_layout.hspace": 0.06,
    "legend.frameon": False,
    # Names come from users, and a dollar sign in one is no formula.
    "text.parse_math": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "betaphi",
}
RATIO_LABEL = "P = tested / predicted"
WIDTH = 7.0  # inches
# Okabe and Ito's colours, which colour-blind readers can tell apart. Dashes and markers differ too.
# Five colours and four dashes give twenty different lines.
COLOURS = ["#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9"]
DASHES = ["--", "-.", ":", (0, (6, 2, 1, 2, 1, 2))]
ACCENT = "#D55E00"
_POINTS = [("#000000", "o"), ("#8a8a8a", "^"), ("#56B4E9", "s"), ("#CC79A7", "D"), ("#E69F00", "v")]
_LEGEND_CHARACTERS = 116  # across the width
MOST_VECTOR_POINTS = 2000
_MARKER_SIZE = 3.5
RINGS: dict[str, Any] = {
    "marker": "o",
    "linestyle": "none",
    "markersize": _MARKER_SIZE,
    "markerfacecolor": "none",
    "markeredgewidth": 0.7,
    "color": "#000000",
}


def panels(count: int, *, columns: int, height: float, share: bool = False) -> tuple[Figure, list[Axes]]:
    """A figure with this many panels, each row of which is `height` inches tall."""
    columns = min(columns, count)
    rows = math.ceil(count / columns)
    figure = Figure(figsize=(WIDTH, 0.8 + height * rows), layout="constrained")
    axes = list(figure.subplots(rows, columns, sharex=share, sharey=share, squeeze=False).flat)
    for unused in axes[count:]:
        unused.remove()
    return figure, axes[:count]


def line_styles() -> Iterator[dict[str, Any]]:
    """For one curve after another, the first of them solid."""
    colours, dashes = cycle(["#000000", *COLOURS, ACCENT]), cycle(["-", *DASHES])
    return ({"color": colour, "ls": one, "lw": 1.4} for colour, one in zip(colours, dashes, strict=False))


def fitted(text: str, width: int = 44) -> str:
    """A name on at most two lines of a panel."""
    return "\n".join(textwrap.wrap(text, width, max_lines=2, placeholder=" ..."))


def scatter(axes: Axes, results: Results, x: Sequence[float | None], y: Sequence[float]) -> list[Line2D]:
    """The specimens, with a marker for each group. One with no x is not shown."""
    across, up, crowded = np.array(x, dtype=float), np.array(y), len(y) > MOST_VECTOR_POINTS
    return [
        axes.plot(
            across[rows],
            up[rows],
            linestyle="none",
            marker=marker,
            markersize=1.5 if crowded else _MARKER_SIZE,
            markerfacecolor="none",
            markeredgewidth=0.3 if crowded else 0.7,
            color=colour,
            label=f"{name} ({len(rows)})",
            # Small groups on top, so that large ones do not hide them.
            zorder=1.9 - len(rows) / len(y),
            rasterized=crowded,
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


def legend(figure: Figure, handles: list[Line2D]) -> None:
    labels = [fitted(str(handle.get_label())) for handle in handles]
    most_columns = max(1, _LEGEND_CHARACTERS // (10 + max(map(len, labels))))
    columns = math.ceil(len(labels) / math.ceil(len(labels) / most_columns))
    # The small markers of a crowded figure would not show their colour.
    scale = _MARKER_SIZE / min(handle.get_markersize() for handle in handles)
    figure.legend(
        handles, labels, loc="outside upper center", ncols=columns, handlelength=3, markerscale=scale
    )


def logarithmic(axes: Axes, which: str, span: float) -> None:
    """With plain numbers on the ticks: matplotlib's own are formulas, and the style turns those off."""
    for name in which:
        axes.set(**{f"{name}scale": "log"})
        axis = axes.xaxis if name == "x" else axes.yaxis
        axis.set_major_locator(LogLocator(subs=(1, 3) if span < 1000 else (1,), numticks=7))
        axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        axis.set_minor_formatter(NullFormatter())


def ratio_limits(draw_line: Callable[..., Line2D], results: Results) -> list[Line2D]:
    """P = 1, and Kruppa's limit if that must hold."""
    kruppa = results.assessments[0].kruppa
    lines = [draw_line(1, color="#000000", lw=0.8, label="P = 1")]
    if kruppa and kruppa.required:
        label = f"Kruppa's limit, {kruppa.least_p:.2f}"
        lines.append(draw_line(kruppa.least_p, color=ACCENT, lw=1, ls="--", label=label))
    return lines

"""What the figures share: their style, the markers of the groups, panels and the legend."""

import math
import textwrap
from collections.abc import Callable, Iterator, Sequence
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from ...calibration.results.study_results import Results
from ..document.text import printable
from ..words.verdict import shows_kruppa
from .chart import Chart, name_points

_TYPE_SIZE, _MARKER_SIZE = 7, 2.8
STYLE: dict[str, Any] = {
    "font.size": _TYPE_SIZE,
    "axes.linewidth": 0.6,
    "axes.labelpad": 2.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": "medium",
    "axes.titlepad": 3.5,
    # A fixed place spares a costly search for one.
    "axes.titley": 1.0,
    "axes.formatter.useoffset": False,
    "figure.constrained_layout.hspace": 0.04,
    "legend.frameon": False,
    "legend.borderpad": 0,
    "legend.borderaxespad": 0.3,
    "legend.columnspacing": 1.2,
    "legend.handletextpad": 0.5,
    "legend.labelspacing": 0.3,
    "lines.linewidth": 1.1,
    # Names come from users, and a dollar sign in one is no formula.
    "text.parse_math": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "betaphi",
} | {
    f"{axis}tick.{key}": value
    for axis in "xy"
    for key, value in {"major.size": 2.5, "major.width": 0.6, "major.pad": 2, "minor.size": 1.5}.items()
}
RATIO_LABEL = "P = tested / predicted"
# In inches: a journal's column of 90 mm, and one and a half.
COLUMN, WIDE = 3.54, 5.5
# Okabe and Ito's colours, which colour-blind readers can tell apart. Dashes and markers differ too.
# Five colours and four dashes give twenty different lines.
COLOURS = ["#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9"]
DASHES = ["--", "-.", ":", (0, (6, 2, 1, 2, 1, 2))]
ACCENT, PALE = "#D55E00", "#b9c2cb"
_POINTS = [("#000000", "o"), ("#8a8a8a", "^"), ("#0072B2", "s"), ("#CC79A7", "D"), ("#E69F00", "v")]
_CHARACTERS_PER_INCH, _LINE_INCHES = 18, 0.135
_CROWD = 2000
# The characters that fit over a panel, if there are two in a row.
PANEL_TITLE = 24
RINGS: dict[str, Any] = {
    "marker": "o",
    "linestyle": "none",
    "markersize": _MARKER_SIZE,
    "markerfacecolor": "none",
    "markeredgewidth": 0.5,
    "color": "#000000",
}


def chart(height: float, width: float = COLUMN) -> Chart:
    """In inches. A legend adds to the height."""
    return Chart(figsize=(width, height), layout="constrained")


def panels(
    count: int, *, height: float, columns: int = 2, share: bool | str = False, width: float = COLUMN
) -> tuple[Chart, list[Axes]]:
    """Each row is `height` inches tall. The panels can `share` both scales, or only 'y'."""
    columns = min(columns, count)
    rows = math.ceil(count / columns)
    figure = chart(0.2 + height * rows, width)
    axes = list(figure.subplots(rows, columns, sharex=share is True, sharey=bool(share), squeeze=False).flat)
    for unused in axes[count:]:
        unused.remove()
    for one in axes[:count]:
        one.tick_params(labelbottom=True)
    return figure, axes[:count]


def across(count: int) -> dict[str, Any]:
    """The `columns` and the `width` for panels that must leave room on their page: up to four in a row."""
    return {"columns": 4 if count == 4 else 3, "width": WIDE} if count > 2 else {}


def label_edges(all_axes: list[Axes], x: str, y: str) -> None:
    """Of the panels in the first column, and of the lowest in each. With no `x`, each keeps its own."""
    grid = all_axes[0].get_gridspec()
    columns = grid.ncols if grid else 1
    for axes in all_axes[::columns]:
        axes.set_ylabel(y)
    for axes in all_axes[-columns:]:
        axes.set_xlabel(x or axes.get_xlabel(), parse_math=False)


def title(axes: Axes, text: str, panels_in_all: int) -> None:
    axes.set_title(fitted(text, PANEL_TITLE * (2 if panels_in_all == 1 else 1)))


def mathematics(symbol: str) -> str:
    """Such as Mcrl, between dollar signs. It is for betaphi's own symbols, never for a user's."""
    return rf"{symbol[0]}_\mathrm{{{symbol[1:]}}}"


def line_styles() -> Iterator[dict[str, Any]]:
    """For one curve after another, the first of them solid."""
    colours, dashes = cycle(["#000000", *COLOURS, ACCENT]), cycle(["-", *DASHES])
    return ({"color": colour, "ls": one} for colour, one in zip(colours, dashes, strict=False))


def fitted(text: str, width: int = 44) -> str:
    """A name on at most three lines."""
    return "\n".join(textwrap.wrap(printable(text), width, max_lines=3, placeholder=" ..."))


def rings(count: int, marker: str, colour: str) -> dict[str, Any]:
    """The markers for this many specimens."""
    size = {"markersize": 1.2, "markeredgewidth": 0.2} if count > _CROWD else {}
    return RINGS | size | {"marker": marker, "color": colour}


def scatter(axes: Axes, results: Results, x: Sequence[float | None], y: Sequence[float]) -> list[Line2D]:
    """The specimens, with a marker for each group. One with no x is not shown."""
    along, up = np.array(x, dtype=float), np.array(y)
    name_points(axes, along, up)
    return [
        axes.plot(
            along[rows],
            up[rows],
            **rings(len(y), marker, colour),
            label=f"{name} ({len(rows)})",
            # Small groups on top, so that large ones do not hide them.
            zorder=1.9 - len(rows) / len(y),
        )[0]
        for (name, rows), (colour, marker) in zip(_series(results), _POINTS, strict=False)
    ]


def _series(results: Results) -> list[tuple[str, list[int]]]:
    """The study's groups if each specimen can have one marker of its own; else its sources, or the whole."""
    *named, whole = results.groups
    for parts, others in ((named, "in no group"), (results.simulated, "tests")):
        series = [(one.name, one.rows) for one in parts]
        placed = [row for one in parts for row in one.rows]
        if rest := sorted(set(whole.rows) - set(placed)):
            series.append((others, rest))
        if parts and len(placed) == len(set(placed)) and len(series) <= len(_POINTS):
            return series
    return [("specimens", whole.rows)]


def legend(figure: Figure, handles: Sequence[Artist]) -> None:
    """Above the panels, where it hides no data."""
    room, handle_width = int(_CHARACTERS_PER_INCH * figure.get_figwidth()), 7
    labels = [fitted(str(handle.get_label()), room - 2 * handle_width) for handle in handles]
    for rows in range(1, len(labels) + 1):
        stacks = np.array_split(np.array(labels), columns := math.ceil(len(labels) / rows))
        if sum(handle_width + max(map(len, "\n".join(own).splitlines() or [""])) for own in stacks) <= room:
            break
    else:
        stacks, columns = [labels], 1
    lines = max("\n".join(own).count("\n") + 1 for own in stacks)
    figure.set_figheight(figure.get_figheight() + _LINE_INCHES * lines)
    # The small markers of a crowded figure would not show their colour.
    least = min((one.get_markersize() for one in handles if isinstance(one, Line2D)), default=_MARKER_SIZE)
    scale = max(_MARKER_SIZE / least, 1)
    figure.legend(
        handles, labels, loc="outside upper center", ncols=columns, handlelength=2.6, markerscale=scale
    )


def logarithmic(axes: Axes, which: str, span: float) -> None:
    """With plain numbers on the ticks: matplotlib's own are formulas, and the style turns those off."""
    for name in which:
        axes.set(**{f"{name}scale": "log"})
        axis = axes.xaxis if name == "x" else axes.yaxis
        axis.set_major_locator(LogLocator(subs=(1, 3) if span < 200 else (1,), numticks=6))
        axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        axis.set_minor_formatter(NullFormatter())


def ratio_limits(draw_line: Callable[..., Line2D], results: Results) -> list[Line2D]:
    """P = 1, and Kruppa's limit where the report shows those criteria."""
    kruppa = results.assessments[0].kruppa
    lines = [draw_line(1, color="#000000", lw=0.6, label="P = 1")]
    if kruppa and shows_kruppa(results):
        label = f"Kruppa's limit, {kruppa.least_p:.2f}"
        lines.append(draw_line(kruppa.least_p, color=ACCENT, lw=0.8, ls="--", label=label))
    return lines

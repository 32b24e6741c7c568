"""β against the load ratio, for each failure mode."""

from collections.abc import Sequence
from itertools import cycle

import numpy as np
from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ...calibration.results.partial_factor_results import ModeResult, PartialFactors
from .figure_style import ACCENT, COLOURS, WIDE, label_edges, legend, panels, title

_MARKERS = "os^Dv<>p"


def by_load_ratio(found: PartialFactors, modes: Sequence[ModeResult]) -> Figure:
    """A line is the mean over aG, which moves β little."""
    count = len(modes)
    size = {"columns": 3, "width": WIDE} if count > 1 else {}
    figure, all_axes = panels(count, height=1.45 if count > 2 else 2.1, share=True, **size)
    looks = [
        {"color": colour, "marker": marker, "markersize": 2.2, "markeredgewidth": 0.5}
        for _, colour, marker in zip(found.loads, cycle(COLOURS), _MARKERS, strict=False)
    ]
    before = {"ls": "--", "lw": 0.7, "markerfacecolor": "white"}
    stages = {"before": before, "after": {}} if found.free else {"before": {}}
    limits = [(found.target_beta, "target", {"color": "#000000", "lw": 0.6})]
    if found.floor_beta:
        limits.append((found.floor_beta, "floor", {"color": ACCENT, "lw": 0.8, "ls": ":"}))
    for axes, mode in zip(all_axes, modes, strict=True):
        title(axes, mode.name, count)
        for beta, _, look in limits:
            axes.axhline(beta, **look)
        for load, look in zip(found.loads, looks, strict=True):
            own = [one for one in found.situations if (one.mode, one.load) == (mode.name, load.name)]
            ratios, step = np.unique([one.a_Q for one in own], return_inverse=True)
            for stage, line in stages.items():
                betas = [getattr(one, f"beta_{stage}") for one in own]
                axes.plot(ratios, np.bincount(step, betas) / np.bincount(step), **look | line)
    label_edges(all_axes, "Variable load's share, aQ", "β")
    handles: list[Artist] = [
        Line2D([], [], label=load.name, **look) for load, look in zip(found.loads, looks, strict=True)
    ]
    if found.free:
        handles += [Line2D([], [], label=stage, color="#666666", **line) for stage, line in stages.items()]
    legend(figure, handles + [Line2D([], [], label=name, **look) for _, name, look in limits])
    return figure

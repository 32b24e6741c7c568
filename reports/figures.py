"""The figures of a report."""

import io
import warnings
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import cycle

import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.image import imsave
from matplotlib.ticker import MaxNLocator

from ..calibration.bias import PREDICTED, STRONGEST
from ..calibration.results import Results
from ..calibration.specimen_results import CurvePoints
from . import reliability_figures
from .figure_style import (
    ACCENT,
    COLOURS,
    DASHES,
    RATIO_LABEL,
    STYLE,
    WIDTH,
    fitted,
    legend,
    logarithmic,
    panels,
    ratio_limits,
    scatter,
)
from .phrases import notation

_MOST_MODELS_WITH_TRENDS = 4
# Strengths that span this factor get logarithmic axes, or the small ones would crowd into a corner.
_WIDE_RANGE = 30
_DPI = 300
# The slowest to draw. Their tables stay.
_NOT_IN_A_QUICK_RUN = ("professional-factor", "probability-plot", "reliability-index")


def study_drawings(results: Results) -> dict[str, Callable[[], Figure | None]]:
    skipped = _NOT_IN_A_QUICK_RUN if results.calibration and results.calibration.quick else ()
    return {name: partial(draw, results) for name, draw in _DRAWINGS.items() if name not in skipped}


def render_figures(drawings: Mapping[str, Callable[[], Figure | None]]) -> dict[str, bytes]:
    """Each figure as SVG and as PNG, by file name. The same results give the same bytes."""
    files, pictures = {}, {}
    # One picture is compressed while the next is drawn.
    with (
        matplotlib.style.context(["default", STYLE]),
        warnings.catch_warnings(),
        ThreadPoolExecutor(1) as pool,
    ):
        # The SVG keeps such a name as text, which the reader's own fonts then show.
        warnings.filterwarnings("ignore", message="Glyph .* missing from font")
        for name, draw in drawings.items():
            if not (figure := draw()):
                continue
            canvas = FigureCanvasAgg(figure)
            figure.set_dpi(_DPI)
            canvas.draw()
            pictures[f"{name}.png"] = pool.submit(_png, np.array(canvas.buffer_rgba()))
            # Laying it out again would only cost time.
            figure.set_layout_engine(None)
            figure.savefig(
                buffer := io.BytesIO(), format="svg", dpi=_DPI, metadata={"Date": None, "Creator": None}
            )
            files[f"{name}.svg"] = buffer.getvalue()
    return files | {name: picture.result() for name, picture in pictures.items()}


def _png(pixels: np.ndarray) -> bytes:
    imsave(
        buffer := io.BytesIO(),
        pixels,
        format="png",
        dpi=_DPI,
        origin="upper",
        metadata={"Software": "betaphi"},
        pil_kwargs={"compress_level": 3},
    )
    return buffer.getvalue()


def _slenderness_label(results: Results, mode: str | None = None) -> str:
    symbols = notation(results, mode)
    return f"Slenderness λ = √({symbols.reference} / {symbols.critical})"


def _strength_curves(results: Results) -> Figure | None:
    """One panel for each mode that has a curve, with the specimens in which that curve governs."""
    specimens = results.specimens
    if not specimens.slenderness:
        return None
    figure = Figure(figsize=(WIDTH, 4.4), layout="constrained")
    modes: list[str | None] = [*specimens.by_mode] or [None]
    searched, handles = results.proposed and results.proposed.model, []
    for axes, mode in zip(figure.subplots(ncols=len(modes), squeeze=False).flat, modes, strict=True):
        x, y = np.array(specimens.slenderness), np.array(specimens.strength_ratio)
        if mode:
            points, x = specimens.by_mode[mode], np.full(len(x), np.nan)
            x[points.rows], y[points.rows] = points.slenderness, points.strength_ratio
            axes.set_title(f"{mode.capitalize()} curve ({len(points.rows)} specimens)")
        handles = scatter(axes, results, x.tolist(), y.tolist())
        for (name, curve), colour, dashes in zip(_curves(results, mode), cycle(COLOURS), cycle(DASHES)):
            colour, dashes = (ACCENT, "-") if name == searched else (colour, dashes)
            handles += axes.plot(curve.slenderness, curve.strength_ratio, color=colour, ls=dashes, label=name)
        reference = notation(results, mode).reference
        axes.set(
            xlabel=_slenderness_label(results, mode),
            ylabel=f"Strength / {reference}",
            xlim=(0, None),
            ylim=(0, None),
        )
    legend(figure, handles)
    return figure


def _curves(results: Results, mode: str | None) -> Iterator[tuple[str, CurvePoints]]:
    is_the_studys = not mode or (results.member and mode == results.member.mode)
    for model in results.models:
        if model.group_curves and is_the_studys:
            yield from ((f"{model.name}, {group}", curve) for group, curve in model.group_curves.items())
        elif curve := model.curves.get(mode or "", model.curve):
            yield model.name, curve


def _tested_against_predicted(results: Results) -> Figure | None:
    tested = results.specimens.tested
    if results.specimens.slenderness or not tested:
        return None
    single = len(results.models) == 1
    figure, all_axes = panels(len(results.models), columns=2, height=3.8 if single else 3.0)
    unit = f" ({results.unit})" if results.unit else ""
    handles = []
    for axes, model in zip(all_axes, results.models, strict=True):
        handles = scatter(axes, results, model.predicted, tested)
        low, high = min(*tested, *model.predicted), max(*tested, *model.predicted)
        wide = high / low > _WIDE_RANGE
        limits = (low / 1.3, high * 1.3) if wide else (0, 1.05 * high)
        handles += axes.plot(limits, limits, color=ACCENT, lw=1, label="tested = predicted")
        if wide:
            logarithmic(axes, "xy", high / low)
        axes.set(
            xlim=limits,
            ylim=limits,
            xlabel=f"Predicted{unit}",
            ylabel=f"Tested{unit}",
            title=fitted(model.name),
        )
        axes.set_box_aspect(1)
    legend(figure, handles)
    return figure


def _professional_factor(results: Results) -> Figure | None:
    """Against slenderness for beams; else how P is distributed."""
    if not results.models or not results.database:
        return None
    slenderness = results.specimens.slenderness
    figure, all_axes = panels(len(results.models), columns=2, height=2.2, share=bool(slenderness))
    handles = []
    for axes, model in zip(all_axes, results.models, strict=True):
        if slenderness:
            handles = scatter(axes, results, slenderness, model.professional_factor) + ratio_limits(
                axes.axhline, results
            )
        else:
            _histogram(axes, np.array(model.professional_factor))
            handles = ratio_limits(axes.axvline, results)
        axes.set_title(fitted(model.name))
        axes.tick_params(labelbottom=True)
    if slenderness:
        all_axes[0].set_xlim(left=0)
    for axes in all_axes[::2]:
        axes.set_ylabel(RATIO_LABEL if slenderness else "Specimens")
    for axes in all_axes[-2:]:
        axes.set_xlabel(_slenderness_label(results) if slenderness else RATIO_LABEL)
    legend(figure, handles)
    return figure


def _histogram(axes: Axes, ratios: np.ndarray) -> None:
    low, high = ratios.min(), ratios.max()
    wide, edges = high / low > _WIDE_RANGE, int(np.clip(np.sqrt(len(ratios)), 5, 50)) + 1
    margin = 0.01 * high if high - low < 1e-6 * high else 0
    bins = np.geomspace(low, high, edges) if wide else np.linspace(low - margin, high + margin, edges)
    axes.hist(ratios, bins=bins.tolist(), color="#b9c2cb", edgecolor="#ffffff", linewidth=0.5)
    axes.yaxis.set_major_locator(MaxNLocator(nbins=5, integer=True))
    if wide:
        logarithmic(axes, "x", high / low)


def _trends(results: Results) -> Figure | None:
    """The strongest trends: six of one model, or a row of three for each of several."""
    by_model = [
        (model, own)
        for model in results.models
        if (own := [one for one in results.trends if one.model == model.name])
    ][:_MOST_MODELS_WITH_TRENDS]
    if results.specimens.slenderness or not by_model:
        return None
    each = min(STRONGEST if len(by_model) == 1 else 3, *(len(own) for _, own in by_model))
    shown = [(model, trend) for model, own in by_model for trend in own[:each]]
    columns = 2 if each == 4 or each == 1 else min(3, each)
    figure, all_axes = panels(len(shown), columns=columns, height=2.2)
    handles = []
    for number, (axes, (model, trend)) in enumerate(zip(all_axes, shown, strict=True)):
        inputs = results.specimens.trend_inputs.get(trend.input) or model.predicted
        handles = scatter(axes, results, inputs, model.professional_factor) + ratio_limits(
            axes.axhline, results
        )
        ends = ([trend.low, trend.high], [trend.p_at_low, trend.p_at_high])
        handles += axes.plot(*ends, color=COLOURS[0], lw=1.6, label="fitted line")
        unit = f" ({results.unit})" if trend.input == PREDICTED and results.unit else ""
        axes.set_xlabel(fitted(trend.input + unit, 30))
        axes.xaxis.set_major_locator(MaxNLocator(nbins=4))
        if len(by_model) > 1:
            axes.set_title(fitted(model.name, 30))
        if not number % columns:
            axes.set_ylabel(RATIO_LABEL)
    legend(figure, handles)
    return figure


_DRAWINGS: dict[str, Callable[[Results], Figure | None]] = {
    "strength-curves": _strength_curves,
    "tested-predicted": _tested_against_predicted,
    "professional-factor": _professional_factor,
    "trends": _trends,
    "probability-plot": reliability_figures.probability_plots,
    "reliability-index": reliability_figures.index_sweeps,
    "beta-by-group": reliability_figures.beta_by_group,
    "phi-by-group": reliability_figures.phi_by_group,
}
FIGURE_FILES = tuple(
    f"{name}.{suffix}"
    for name in (*_DRAWINGS, "pushover", "published-predictions", "left-out", "price-of-safety")
    for suffix in ("svg", "png")
)

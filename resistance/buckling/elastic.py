"""Local, distortional and global buckling, with or without web holes (AISI S100-16, Appendix 2)."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal, get_args

import numpy as np

from ...errors import InputError, check_choice
from ..sections.centreline import CentrelineSection
from ..sections.holes import Hole
from ..sections.hollow import HollowSection
from ..sections.open_shapes import Channel, OpenSection, Zed
from ..sections.outline import Outline, Point
from ..sections.properties import Properties, properties_of
from .critical_modes import Modes, critical_modes
from .end_restraint import FREE, between_ends, cantilever_mode
from .fading import lowered, ramp
from .global_modes import GlobalMode, Span, global_buckling
from .loaded_section import LoadedSection, Loading, Mode, lowest_of
from .member_length import AGREES, UNDER_LOCAL, at_length
from .restrained import restrained_global

Section = HollowSection | OpenSection | CentrelineSection
Load = Literal["bending", "compression"]
Compressed = Literal["top", "bottom", "left", "right", "major", "minor"]

NO_WEB = "a hole needs its web. Under webs, name a strip of each flat that has one."
SIDES = {"top": (0.0, 1.0), "bottom": (0.0, -1.0), "left": (-1.0, 0.0), "right": (1.0, 0.0)}
DISTORTING = {True: "lateral-distortional", False: "global-distortional"}  # in bending, or not
_REMEMBERED = 10_000
# With more of the closed form than this, a global mode keeps its usual name.
_HARDLY_DISTORTS = 0.95
# AISI S100 gives the closed form for these shapes, and its curves were calibrated with that. So the signature
# curve counts from under the first share of it, in full under the second, and not far above the local load.
_CATALOGUE_SHAPES, _CATALOGUE_DISTORTS = (Channel, Zed, HollowSection), (0.8, 0.65)


@dataclass(frozen=True, kw_only=True)
class Buckling:
    """Critical moments in N·mm, or forces in N. What the member does not have is None.

    `local` and `distortional` allow for any hole, and are what the Direct Strength Method takes. So does
    `overall`, the global mode. That is the closed form, unless the section distorts enough to matter. Then
    `rigid_overall` is the closed form, `swaying` is the signature curve's mode, and `distorting_global` is
    the share of `overall` that this gives. Where a catalogue shape keeps its closed form though the curve is
    under all three loads, `unused_curve` is the curve over the lowest. `minima` are all those of the gross
    section's curve, which round-off hides from the half-wavelength `unsolved`.
    """

    loading: Loading
    gross: Properties
    net: Properties
    gross_local: Mode
    net_local: Mode | None
    gross_distortional: Mode | None
    distortional: Mode | None
    overall: GlobalMode | None
    distorting_global: float | None
    rigid_overall: GlobalMode | None = None
    swaying: Mode | None = None
    unused_curve: float | None = None
    minima: tuple[Mode, ...] = ()
    unsolved: float | None = None

    @property
    def local(self) -> Mode:
        net = self.net_local
        return net if net and net.load < self.gross_local.load else self.gross_local

    @property
    def yielding(self) -> tuple[float, float]:
        """My and Mynet, or Py and Pynet, for a unit yield stress."""
        gross, net = (one.modulus if self.loading.bending else one.area for one in (self.gross, self.net))
        return gross, min(gross, net)


def section_properties(
    section: Section, *, hole: Hole | None = None, compressed: Compressed = "top"
) -> Properties:
    """Of the gross section; or, with a hole, of the net section through it.

    By thin-walled theory, on the centreline. In mm and its powers.
    """
    hole = fitted_hole(section, hole)
    outline = section.outline
    return Properties(outline.mesh(hole=hole.depth if hole else 0), _towards(outline, compressed))


def elastic_buckling(
    section: Section,
    *,
    E: float,
    nu: float = 0.3,
    load: Load = "bending",
    compressed: Compressed | Point = "top",
    hole: Hole | None = None,
    span: Span | None = None,
    distortional_length: float | None = None,
) -> Buckling:
    """Find and name the modes, by finite strips and, if there is a `span`, by closed forms.

    AISI S100-16, Appendix 2. E is in MPa and lengths are in mm; the loads are in N·mm or N.
    In bending, the neutral axis is held square to the `compressed` side, or lies on a principal axis.
    A unit vector (x, y) points to any other side.
    `distortional_length` is the distance between any restraints against that mode.
    """
    check_choice("load", load, get_args(Load))
    if not (0 < E < math.inf and 0 <= nu < 0.5):
        raise InputError(f"E is {E:g} and nu is {nu:g}. Give a positive E, and nu from 0 to under 0.5.")
    outline, hole = section.outline, fitted_hole(section, hole)
    loading = Loading(load == "bending", _towards(outline, compressed), nu)
    modes = _gross_modes(outline, loading)
    # The curve knows one length only, so it is read at each effective length.
    factors = {"k_x": span.k_x, "k_y": span.k_y, "k_t": span.k_t} if span and not outline.restraints else {}
    lengths = {k: min(k * span.length, 1e7) for k in factors.values()} if span else {}
    readings = {k: at_length(outline, loading, modes, length) for k, length in lengths.items()}
    gross_local = lowest_of(one.local for one in readings.values()) or modes.local
    gross_distortional = lowest_of(one.distortional for one in readings.values()) or modes.distortional
    unrestrained = gross_distortional
    if distortional_length is not None and gross_distortional:
        gross_distortional = _restrained(outline, loading, distortional_length, gross_distortional)
    net_local, distortional = None, gross_distortional
    if hole:
        net_local = _net_local(outline, loading, hole)
    if hole and gross_distortional:
        # Thinner webs can bring another minimum under the least one. Restraints may have ruled it out.
        others = [
            mode
            for mode in modes.minima
            if mode.counts_as("distortional")
            and hole.extent < mode.half_wavelength <= (distortional_length or math.inf)
        ]
        distortional = lowest_of(
            _thinned(outline, loading, _web_factor(hole, mode.half_wavelength), mode)
            for mode in (gross_distortional, *others)
        )
    if span and span.ends != "simple":
        if span.ends == FREE and distortional_length is not None:
            raise InputError("a free end is not restrained against distortion. Give no distortional length.")

        def ended(name: str, simple: Mode | None, critical: Mode | None, hole: Hole | None) -> Mode | None:
            own = [critical, getattr(modes, name), *(one for one in modes.minima if one.counts_as(name))]
            return simple and _with_ends(outline, loading, span, name, simple, own, hole)

        gross_local = ended("local", gross_local, gross_local, None) or gross_local
        gross_distortional = ended("distortional", gross_distortional, unrestrained, None)
        distortional = ended("distortional", distortional, unrestrained, hole) if hole else gross_distortional
    gross = properties_of(outline, 0, 1, loading.towards)
    net = properties_of(outline, hole.depth, 1, loading.towards) if hole else gross

    def closed_form(span: Span) -> GlobalMode:
        return global_buckling(gross, net, hole, span, bending=loading.bending, E=E, nu=nu)

    overall = rigid = closed_form(span) if span and not outline.restraints else None
    distorting_global, swaying, on_curve = None, None, math.inf
    # With no length, a global minimum still counts: no other check would see it.
    restrained = modes.overall
    if span and outline.restraints:
        if hole:
            raise InputError("global buckling with both holes and restraints is not covered. Give no length.")
        covered = min(mode.load for mode in (modes.local, modes.distortional) if mode)
        restrained = restrained_global(LoadedSection(outline, loading), span, covered)
    if restrained:
        swaying = restrained.times(E)
        overall = GlobalMode(swaying.load, "restrained global", swaying.shape)
    for factor, (_, _, sway) in readings.items():
        if not (sway and span and rigid and overall):
            continue
        within = closed_form(replace(span, **{name: min(k, factor) for name, k in factors.items()})).load
        share, curve = sway.share, sway.mode.load / sway.closed_form
        if isinstance(section, _CATALOGUE_SHAPES):
            weight = ramp(share, *_CATALOGUE_DISTORTS) * ramp(sway.mode.load / gross_local.load, *UNDER_LOCAL)
            share, on_curve = lowered(1, share, weight), min(on_curve, curve * within)
        if share < AGREES and share * within < overall.load:
            overall, swaying = GlobalMode(share * within, rigid.name, sway.mode.shape), sway.mode.times(E)
            if overall.load < _HARDLY_DISTORTS * rigid.load:
                distorting_global = curve / share
                overall = overall._replace(name=DISTORTING[loading.bending])
    if span and span.ends == FREE and rigid and overall:
        # A free end can distort as the member sways, in a mode that is under all three loads.
        free = Span(length=span.length, ends=FREE)
        own = global_buckling(gross, gross, None, free, bending=loading.bending, E=1, nu=nu).load
        named = min(own, *(mode.load for mode in (gross_local, gross_distortional) if mode))
        lowest = cantilever_mode(outline, loading, span.length)
        if lowest and lowest.load < _HARDLY_DISTORTS * named:
            distorted = rigid.load * lowest.load / own
            if distorted < overall.load:
                overall = GlobalMode(distorted, DISTORTING[loading.bending], lowest.shape)
                swaying, distorting_global = lowest.times(E), 1.0
    least = min(E * mode.load for mode in (gross_local, net_local, distortional) if mode)
    unused = on_curve / min(least, overall.load if overall else math.inf)
    return Buckling(
        loading=loading,
        gross=gross,
        net=net,
        gross_local=gross_local.times(E),
        net_local=net_local and net_local.times(E),
        gross_distortional=gross_distortional and gross_distortional.times(E),
        distortional=distortional and distortional.times(E),
        overall=overall,
        distorting_global=distorting_global,
        rigid_overall=rigid if swaying else None,
        swaying=swaying,
        unused_curve=unused if unused < AGREES else None,
        minima=tuple(mode.times(E) for mode in modes.minima),
        unsolved=modes.unsolved,
    )


def fitted_hole(section: Section, hole: Hole | None) -> Hole | None:
    """The hole, or a hollow section's own round one, if it lies within the flat of each web."""
    if isinstance(section, HollowSection) and section.hole:
        if hole:
            raise InputError("the hollow section has a hole of its own. Give only one of the two.")
        hole = Hole(depth=section.hole)
    if not hole:
        return None
    outline = section.outline
    if not outline.webs:
        raise InputError(NO_WEB)
    flat = min(section.web_depth, *outline.widths[outline.webs])
    if hole.depth >= flat * (1 - 1e-6):
        raise InputError(
            f"a hole of {hole.depth:g} mm reaches the corners: it does not fit in the web, whose flat part "
            f"is {flat:g} mm deep. Give a hole smaller than that."
        )
    return hole


def _towards(outline: Outline, compressed: Compressed | Point) -> tuple[float, float]:
    """About a principal axis, the side with the farther face is compressed."""
    if isinstance(compressed, tuple):
        if len(compressed) != 2 or not math.isclose(math.hypot(*compressed), 1):
            raise InputError("give a side's name, or a vector (x, y) of length 1.", setting="compressed")
        return compressed
    check_choice("compressed", compressed, get_args(Compressed))
    if compressed in SIDES:
        return SIDES[compressed]
    gross = properties_of(outline, 0, 1, SIDES["top"])
    x, y = np.linalg.eigh(gross.inertia)[1][:, -1 if compressed == "major" else 0]
    heights = (gross.mesh.nodes - gross.centroid) @ (x, y)
    lean = heights.max() + heights.min()
    sign = np.sign(lean if abs(lean) > 1e-6 * outline.size else y if abs(y) > abs(x) else x)
    return float(sign * x), float(sign * y)


@lru_cache(maxsize=_REMEMBERED)
def _gross_modes(outline: Outline, loading: Loading) -> Modes:
    return critical_modes(LoadedSection(outline, loading))


@lru_cache(maxsize=_REMEMBERED)
def _net_local(outline: Outline, loading: Loading, hole: Hole) -> Mode:
    """The net section's local mode, no longer than the hole (AISI S100-16, Appendix 2). E is 1."""
    return LoadedSection(outline, loading, hole=hole.depth, held=hole.corners == "restrained").at_hole(
        hole.extent
    )


@lru_cache(maxsize=_REMEMBERED)
def _restrained(outline: Outline, loading: Loading, spacing: float, free: Mode) -> Mode:
    """Between restraints that are farther apart than its own half-wave, a mode just has several."""
    if spacing >= free.half_wavelength:
        return free
    if spacing < 0.1 * outline.size:
        raise InputError(
            f"the restraints against distortion are {spacing:g} mm apart, which is far less than the "
            "section's size. Check that length and its unit."
        )
    minima = _gross_modes(outline, loading).minima
    shorter = [mode for mode in minima if mode.counts_as("distortional") and mode.half_wavelength <= spacing]
    found = lowest_of([LoadedSection(outline, loading).lowest(spacing, "given"), *shorter])
    return found if found and found.load > free.load else free


def _with_ends(
    outline: Outline,
    loading: Loading,
    span: Span,
    name: str,
    simple: Mode,
    modes: list[Mode | None],
    hole: Hole | None,
) -> Mode:
    """The least of these modes, since the ends raise a long half-wave more than a short one.

    They change the load of a thinned web as they do the gross section's. `simple` is the load without them.
    It may allow for restraints between the ends: the two are not compounded, and the greater holds.
    """
    found: list[Mode] = []
    for mode in sorted(dict.fromkeys(filter(None, modes)), key=lambda mode: mode.load):
        if hole and hole.extent >= mode.half_wavelength:
            continue
        cut = _thinned(outline, loading, _web_factor(hole, mode.half_wavelength), mode) if hole else mode
        if span.ends == FREE or all(cut.load < one.load for one in found):
            held = between_ends(outline, loading, span.length, span.ends, name, mode)
            found.append(replace(cut.times(held.by_ends or 1), by_ends=held.by_ends) if hole else held)
    least = lowest_of(found) or simple
    return least if span.ends == FREE or least.load >= simple.load else simple


def _web_factor(hole: Hole, half_wavelength: float) -> float:
    """For distortional buckling, the factor on the thickness of a web with a hole: (1 − Lh/Lcrd)^(1/3).

    AISI S100-16, Appendix 2. Lengths are in mm.
    """
    if hole.extent >= half_wavelength:
        raise InputError(
            f"the hole is {hole.extent:g} mm long, and the distortional half-wave only {half_wavelength:.4g} "
            "mm. The rule for holes does not cover that: find this buckling load by finite elements."
        )
    return (1 - hole.share_of(half_wavelength)) ** (1 / 3)


@lru_cache(maxsize=_REMEMBERED)
def _thinned(outline: Outline, loading: Loading, web_factor: float, gross: Mode) -> Mode:
    section, length = LoadedSection(outline, loading, web_factor=web_factor), gross.half_wavelength
    found = (
        section.distortional(length, gross.chosen)[0]
        if gross.higher_mode
        else section.lowest(length, gross.chosen)
    )
    found = replace(found, load=found.load * gross.over_reading, over_reading=gross.over_reading)
    return found if found.load < gross.load else gross

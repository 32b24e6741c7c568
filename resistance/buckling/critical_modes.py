"""The critical local and distortional loads of a gross section, from its signature curve. E is 1."""

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from ..sections.outline import Array
from .curve_minima import COARSE_STEP, Sampled, spaced
from .fading import lowered, ramp
from .loaded_section import LEAST_THICKNESSES, LoadedSection, Mode, lowest_of

# The longest half-wave that is searched, over the section's size; the shortest distortional one, over t.
_LONGEST, _SHORTEST_DISTORTIONAL = 100, 8
# A distortional minimum can be a shallow dip. The wide step is for lengths where a minimum is rare.
_FINE_STEP, _WIDE_STEP = 1.1, 1.5
MOST_IF_LOCAL = 0.55  # the share of warping
_MOST_STRAIN = 0.1  # of a distortional mode that could still matter
_REFINES = 1.25  # a reading over the shoulder that refines it

# Each pair is where a weight is none, and where it is full. First, by the share of warping:
_AS_LOCAL, _AS_DISTORTIONAL = (0.75, MOST_IF_LOCAL), (0.45, MOST_IF_LOCAL)
_MORE_THAN_A_FLAT = (0.1, 0.2)
# By the free edges' movement over the greatest, and by the slope of a shoulder.
_STILL, _STEEP = (0.7, 0.3), (0, 0.2)
# By the load of the flanges' mode over the stiffener's.
_CLOSE_BEHIND = (1.6, 1.3)
_PLAIN = (0, 0.02)  # by a minimum's depth
# What is no global mode: by its half-wavelength over the size, and by its load over the closed form.
_SHORT, _NOT_GLOBAL = (15, 8), (0.85, 0.6)


class Modes(NamedTuple):
    """The critical ones, and every minimum of the signature curve from the shortest to the longest.

    From the half-wavelength `unsolved`, round-off hides a curve that has not yet met the closed form.
    `overall` is the least minimum that is global alone, which only a section with restraints has.
    """

    local: Mode
    distortional: Mode | None
    minima: tuple[Mode, ...]
    unsolved: float | None
    overall: Mode | None


class _Trough(NamedTuple):
    """A minimum; or a shoulder, which has a slope and no depth, and counts the less the steeper it is."""

    mode: Mode
    warping: float
    slope: float
    depth: float
    weight: float


def critical_modes(section: LoadedSection) -> Modes:
    curve = Sampled(section.load_or_gap, _lengths(section))
    found = [(one, section.as_global(one.mode) == 1) for one in _troughs(section, curve)]
    troughs = [one for one, is_global in found if not is_global]
    named = [(_named(section, one, troughs), one.weight) for one in troughs]
    local = [(mode, weight * mode.as_local) for mode, weight in named]
    least = min((mode.load for mode, weight in local if weight == 1), default=math.inf)
    local += [(mode, 1.0) for mode in _ends_of_local(section, curve, least)]
    # Only where no minimum is plainly distortional do the shoulders count as such.
    plain = (ramp(one.depth, *_PLAIN) * (1 - ramp(one.warping, *_AS_LOCAL)) for one in troughs)
    lack = 1 - max(plain, default=0)
    distortional = [
        (mode, mode.as_distortional * (1 if mode.chosen == "minimum" else weight * lack))
        for mode, weight in named
    ]
    distortional += _where_pure(section, lack)
    return Modes(
        _critical(local) or section.lowest(section.longest_local, "longest"),
        _critical(distortional),
        tuple(mode for mode, _ in named if mode.chosen == "minimum"),
        _unsolved(section, curve),
        lowest_of(one.mode for one, is_global in found if is_global and not one.slope),
    )


def _critical(readings: Iterable[tuple[Mode, float]]) -> Mode | None:
    """The least. One that counts in part lowers the load part of the way. The weightiest names it."""
    load, named, most = math.inf, None, 0.0
    for mode, weight in sorted(readings, key=lambda pair: -pair[0].load):
        if mode.load < load and weight > 0:
            load, most = lowered(load, mode.load, weight), most * (1 - weight)
            # The rule for holes needs a half-wavelength, and the pure mode's is steadier than a shoulder's.
            is_refinement = mode.chosen == "shoulder" and named and named.load < _REFINES * mode.load
            if weight > most and not is_refinement:
                named, most = mode, weight
    return named and replace(named, load=load, over_reading=load / named.load)


def _lengths(section: LoadedSection) -> Array:
    end = _LONGEST * section.outline.size
    usual = spaced(
        section.shortest,
        *((section.longest_local, COARSE_STEP) if section.outline.is_box else (end, _FINE_STEP)),
    )
    # A curved wall, or one with only a narrow part in compression, buckles in shorter waves than a flat.
    shorter = spaced(min(LEAST_THICKNESSES * section.thinnest, usual[0]), usual[0], _WIDE_STEP)
    longer = spaced(usual[-1], end, _WIDE_STEP)
    return np.r_[shorter[shorter < 0.99 * usual[0]], usual, longer[longer > 1.01 * usual[-1]]]


def _troughs(section: LoadedSection, curve: Sampled) -> list[_Trough]:
    """From the shortest to the longest."""
    places = [(length, 0.0) for load, length in curve.minima() if _is_no_round_off(section, load, length)]
    found = []
    for length, slope in sorted([*places, *curve.shoulders()]):
        if math.isnan(section.load_or_gap(length)):
            continue
        mode, warping = section.lowest(length, "shoulder" if slope else "minimum"), section.warping(length)
        is_local = section.outline.is_box or warping <= MOST_IF_LOCAL
        is_short = length < max(_SHORTEST_DISTORTIONAL * section.thinnest, section.shortest)
        is_shear = is_short and section.strain(mode.load) > _MOST_STRAIN
        if is_shear and not (is_local and length > section.shortest):
            continue
        weight = (1 - ramp(slope, *_STEEP) ** 2) ** 2
        if slope:
            # A member that twists with little warping levels out too, and round-off makes steps of its own.
            weight *= ramp(length / section.outline.size, *_SHORT) * (is_local or section.distorts)
            weight *= ramp(mode.load / section.closed_form(length), *_NOT_GLOBAL)
            weight *= section.model.round_off(length) < 1e-3 * mode.load
        depth = 0 if slope else curve.depth(mode.load, length)
        found.append(_Trough(mode, 0 if section.outline.is_box else warping, slope, depth, weight))
    return found


def _is_no_round_off(section: LoadedSection, load: float, length: float) -> bool:
    """Among the global half-waves, round-off makes dips of its own."""
    if math.isnan(section.load_or_gap(length)):
        return False
    above = load + 3 * section.model.round_off(length)
    return above < (1 + 1e-6) * load or any(
        section.load_or_gap(length / step) > above and section.load_or_gap(length * step) > above
        for step in (1.02, 1.05, 1.1, 1.25, 1.5)
    )


def _named(section: LoadedSection, own: _Trough, troughs: list[_Trough]) -> Mode:
    """By its warping. A first minimum that leaves the free edges still is a stiffener's, and is local too.

    It is local alone, as in the DSM Design Guide, where the flanges' own mode is there to take its place.
    """
    if own.warping <= _AS_DISTORTIONAL[0]:
        return replace(own.mode, kind="local", as_local=1.0)

    def stillness(one: _Trough) -> float:
        edges = np.hypot(*one.mode.shape[section.outline.free_edges].T)
        return ramp(edges.max(), *_STILL) if len(edges) else 0.0

    place = [one is own for one in troughs].index(True)
    stiffener = min([stillness(own), *(ramp(one.slope, *_STEEP) for one in troughs[:place])])
    replaced = max(
        (
            ramp(one.depth, *_PLAIN)
            * ramp(one.warping, *_AS_DISTORTIONAL)
            * (1 - stillness(one))
            * ramp(one.mode.load / own.mode.load, *_CLOSE_BEHIND)
            for one in troughs[place + 1 :]
        ),
        default=0,
    )
    mixed, as_stiffener = ramp(own.warping, *_AS_LOCAL), ramp(stiffener, 0, 0.5)
    return replace(
        own.mode,
        kind="stiffener" if as_stiffener > mixed else "mixed" if mixed else "distortional",
        as_local=max(mixed, as_stiffener),
        as_distortional=ramp(own.warping, *_AS_DISTORTIONAL) * (1 - replaced * ramp(stiffener, 0.5, 1)),
    )


def _ends_of_local(section: LoadedSection, curve: Sampled, least: float) -> list[Mode]:
    """Where the curve's mode stops being local, if it may be under the least local minimum there."""
    end = section.longest_local
    within = (curve.lengths >= section.shortest) & (curve.lengths < 0.99 * end)
    lengths = np.r_[curve.lengths[within], end]
    is_lower = np.r_[curve.values[within], section.load_or_gap(end)] < least
    steps = np.flatnonzero(is_lower[:-1] | is_lower[1:]).tolist()

    def beyond(length: float) -> float:
        return section.warping(length) - MOST_IF_LOCAL

    is_local = {n: beyond(lengths[n]) <= 0 for n in sorted({*steps, *(n + 1 for n in steps)})}
    ends = [
        float(brentq(beyond, lengths[n], lengths[n + 1], rtol=1e-4))  # pyright: ignore[reportArgumentType]
        for n in steps
        if is_local[n] != is_local[n + 1]
    ]
    return [
        section.lowest(length, "longest") for length in ends + [end] * bool(is_local.get(len(lengths) - 1))
    ]


def _where_pure(section: LoadedSection, lack: float) -> list[tuple[Mode, float]]:
    """The curve, or a higher mode, where a purely distortional mode has a minimum; each with its weight.

    It counts for `lack` of a minimum on the curve, and wherever the global branch would hide one.
    """
    if not section.distorts:
        return []
    longest = _LONGEST * section.outline.size
    lengths = spaced(min(_SHORTEST_DISTORTIONAL * section.thinnest, longest / 2), longest, COARSE_STEP)
    found = []
    for pure, length in Sampled(section.spaces.pure_distortional, lengths).minima():
        # Towards the end of the search, round-off makes dips of its own.
        if length >= longest / COARSE_STEP**2 or section.strain(pure) > _MOST_STRAIN:
            continue
        to_closed_form = section.load_or_gap(length) / section.closed_form(length)
        if math.isfinite(to_closed_form) and (weight := max(lack, 1 - ramp(to_closed_form, *_NOT_GLOBAL))):
            mode, warping = section.distortional(length, "pure-mode")
            found.append((mode, weight * ramp(warping, *_MORE_THAN_A_FLAT)))
    return found


def _unsolved(section: LoadedSection, curve: Sampled) -> float | None:
    gaps = np.flatnonzero(np.isnan(curve.values))
    if not len(gaps):
        return None
    length, load = curve.lengths.item(gaps[0] - 1), curve.values.item(gaps[0] - 1)
    return length if load < _NOT_GLOBAL[0] * section.closed_form(length) else None

"""The local and distortional loads of a member whose ends are not both simply supported. E is 1.

Each mode of the signature curve is sought again in the whole member, with the terms around its own number of
half-waves. The search starts at its simply supported load, and so passes over the lower modes of other kinds.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache

import numpy as np
from scipy.linalg import cho_solve_banded, cholesky_banded, eigh

from ...errors import NoSolutionError
from ..finite_strips.end_conditions import Ends
from ..finite_strips.series import Series, families, series_load
from ..finite_strips.signature import StripModel
from ..sections.outline import Array, Outline
from .critical_modes import MOST_IF_LOCAL
from .curve_minima import COARSE_STEP, Sampled, spaced
from .fading import ramp
from .loaded_section import LoadedSection, Loading, Mode

FREE: Ends = "clamped-free"
TERMS = 24
# With more half-waves than this, held ends add under 0.2%, and are left out.
_LONG = 40
# A free end buckles by itself, within a few half-waves. The rest of a longer member only needs more terms.
_NEAR_FREE_END = 5
# Of the simply supported load: a beam on an elastic foundation has half of it at a free end.
_LEAST_IF_FREE = 0.3
_JUST_UNDER = 0.999
# By the distortional share of a mode's energy: where it starts to replace the estimate, and where in full.
_DISTORTS = (0.25, 0.45)
# Less will do for a mixed mode that warps too much to be local, or it would have no name.
_NOT_LOCAL, _NOT_GLOBAL = (MOST_IF_LOCAL - 0.1, MOST_IF_LOCAL), (0.1, 0.2)
# A mode that is further above the estimate is not the first: by a share of the ends' effect, and of the load.
_OVER_ESTIMATE = (0.3, 0.005)


@lru_cache(maxsize=10_000)
def between_ends(
    outline: Outline, loading: Loading, length: float, ends: Ends, name: str, mode: Mode
) -> Mode:
    """The "local" or "distortional" load that a mode of the signature curve has in this member."""
    half_waves = length / mode.half_wavelength
    if mode.chosen == "length" or (half_waves > _LONG and ends != FREE):
        return mode
    if ends == FREE:
        half_waves = min(half_waves, _NEAR_FREE_END)
    section = LoadedSection(outline, loading)
    series = families(section.model, *_around(half_waves, mode.half_wavelength, ends))
    # A round tube goes oval, which the flats' forces do not describe. Its warping still tells it from local.
    if name == "distortional" and section.distorts:
        found = _distortional(section, series, mode, ends)
    else:
        found = _like(section, series, mode, ends, name)
    if ends != FREE and found.load < mode.load:
        found = replace(found, load=mode.load)
    return replace(found, by_ends=found.load / mode.load)


@lru_cache(maxsize=10_000)
def cantilever_mode(outline: Outline, loading: Loading, length: float) -> Mode | None:
    """The lowest, with the terms of a global mode. None if it is so long that round-off swamps it."""
    try:
        load, shape = series_load(LoadedSection(outline, loading).model, *_around(1, length, FREE))
    except NoSolutionError:
        return None
    return Mode(load=load, half_wavelength=length, chosen="length", by_ends=1.0, shape=shape)


def member_load(model: StripModel, length: float, ends: Ends) -> tuple[float, Array]:
    """The lowest load factor of any kind, and its shape, with terms around each minimum of the curve."""
    counts = np.unique(np.geomspace(1, 900, 60).round())
    loads = np.array([_load_or_infinity(model, length / count) for count in counts])
    dips = (loads[1:-1] <= loads[:-2]) & (loads[1:-1] < loads[2:])
    found = [series_load(model, *_around(1, length, ends))]
    for dip in np.flatnonzero(dips):
        load, half_wave = min(
            (model.load_factor(length / count), length / count)
            for count in spaced(counts[dip], counts[dip + 2], 1.02)
        )
        half_waves = min(length / half_wave, _NEAR_FREE_END if ends == FREE else math.inf)
        is_new = length / half_wave > (_NEAR_FREE_END if ends == FREE else TERMS / 2)
        if is_new and load * (_LEAST_IF_FREE if ends == FREE else 1) < min(one[0] for one in found):
            found.append(series_load(model, *_around(half_waves, half_wave, ends)))
    return min(found, key=lambda one: one[0])


def _load_or_infinity(model: StripModel, length: float) -> float:
    try:
        return model.load_factor(length)
    except NoSolutionError:
        return math.inf


def _around(half_waves: float, half_wavelength: float, ends: Ends) -> tuple[float, Ends, range]:
    """The length, the ends and the terms to solve."""
    first, length = max(1, round(half_waves) - TERMS // 2), half_waves * half_wavelength
    if ends == "simple-clamped":
        # Its own terms have no curvature at the clamp, and converge slowly. It is half of an antisymmetric
        # mode of a clamped member.
        return 2 * length, "clamped", range(2 * first, 2 * (first + TERMS), 2)
    return length, ends, range(first, first + TERMS)


def _least(mode: Mode, ends: Ends) -> float:
    return mode.load * (_LEAST_IF_FREE if ends == FREE else _JUST_UNDER)


def _like(section: LoadedSection, series: list[Series], mode: Mode, ends: Ends, name: str) -> Mode:
    """The first mode whose warping is of its kind. If there is none, the least load that it could have."""
    own = section.warping(mode.half_wavelength)
    low, high = (0, max(MOST_IF_LOCAL, own + 0.1)) if name == "local" else (min(MOST_IF_LOCAL, own) - 0.1, 2)
    least = _least(mode, ends)
    found, most = replace(mode, load=least), math.inf
    for one in series:
        for load, vector in one.modes_between(least, most):
            if low <= one.warping(vector) <= high:
                found, most = replace(mode, load=load, shape=one.in_plane_shape(vector)), load
                break
    return found


def _distortional(section: LoadedSection, series: list[Series], mode: Mode, ends: Ends) -> Mode:
    """The first mode that is mainly distortional.

    Among many local modes it can be spread over several, of which none is. So there is an estimate to fall
    back on: the ends change the load as they change that of the purely distortional mode.
    """
    pure = section.spaces.pure_distortional
    near = Sampled(pure, spaced(mode.half_wavelength / 2, 2 * mode.half_wavelength, COARSE_STEP))
    simply_supported = min([near.values.min(), *(load for load, _ in near.minima())])
    spaces = [_distortional_space(one, section.spaces.balanced) for one in series]
    ratio = min(load for load, _ in spaces) / float(simply_supported)
    estimate = mode.load * (ratio if 0 < ratio < math.inf else 1)
    least = _least(mode, ends)
    margin = _OVER_ESTIMATE[0] * abs(estimate - mode.load) + _OVER_ESTIMATE[1] * mode.load
    # Where the curve has no minimum, no mode stands out, and one may only lower the estimate.
    most, readings = estimate + margin * (mode.chosen == "minimum"), []
    for one, (_, distortion) in zip(series, spaces, strict=True):
        for load, vector in one.modes_between(least, most):
            share = distortion(vector)
            mixed = min(ramp(one.warping(vector), *_NOT_LOCAL), ramp(share, *_NOT_GLOBAL))
            readings.append((load, max(ramp(share, *_DISTORTS), mixed), one, vector))
            if readings[-1][1] == 1:
                most = load
                break
    load, shape = estimate, mode.shape
    for own, weight, one, vector in sorted(readings, key=lambda reading: -reading[0]):
        load += weight * (own - load)
        shape = one.in_plane_shape(vector) if weight >= 0.5 else shape
    return replace(mode, load=load, shape=shape)


def _distortional_space(series: Series, balanced: Array) -> tuple[float, Callable[[Array], float]]:
    """As in `ModeSpaces`: the least purely distortional load, and what gives a mode's distortional share."""
    forces = np.kron(balanced, np.eye(series.count))
    try:
        basis = cho_solve_banded((cholesky_banded(series.K, lower=True), True), forces, check_finite=False)
        flexibility = forces.T @ basis
        inverse_loads, modes = eigh(basis.T @ StripModel.product(series.G, basis), flexibility)
    except np.linalg.LinAlgError:
        raise NoSolutionError(
            "round-off swamps the distortional load between these ends. Take the ends as simple."
        ) from None

    def distortion(mode: Array) -> float:
        return float(np.sum((mode @ forces @ modes) ** 2) / (mode @ StripModel.product(series.K, mode)))

    return 1 / float(inverse_loads[-1]) if inverse_loads[-1] > 0 else math.inf, distortion

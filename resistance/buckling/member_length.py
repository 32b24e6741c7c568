"""What the signature curve adds at a member's own length, to its minima and the closed form. E is 1."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..sections.outline import Outline
from .critical_modes import MOST_IF_LOCAL, Modes
from .curve_minima import LEVEL, spaced
from .fading import lowered, ramp
from .loaded_section import LoadedSection, Loading, Mode

AGREES = 0.99  # the curve over the closed form
# The local check allows for global buckling too, so it covers a curve above the local load. But not one of a
# section that distorts, if that is under this share of the closed form, and under a strain that can matter.
_WELL_BELOW, _MOST_STRAIN = 0.7, 0.01
# Each pair is where a weight is none, and where it is full. By the curve over the load that would cover it:
UNDER_LOCAL, _UNDER_DISTORTIONAL = (1.2, 1), (1.5, 1)
_CLEAR_OF_MINIMA = (1, 0.8)  # by the curve over its least distortional minimum


class Sway(NamedTuple):
    """A global mode in which the section distorts. `share` of the closed form is taken as its load."""

    mode: Mode
    closed_form: float
    share: float


class AtLength(NamedTuple):
    """Each is None where the section's own modes and the closed form cover the curve."""

    local: Mode | None = None
    distortional: Mode | None = None
    sway: Sway | None = None


@lru_cache(maxsize=10_000)
def at_length(outline: Outline, loading: Loading, modes: Modes, length: float) -> AtLength:
    """For one half-wave of this length. The minima cover several shorter ones."""
    if length < outline.size:
        return AtLength()
    section = LoadedSection(outline, loading)
    closed_form = section.closed_form(length)
    if not section.load_or_gap(length) < AGREES * closed_form:
        return AtLength()
    own = section.lowest(length, "length")
    local, distortional = modes.local.load, modes.distortional.load if modes.distortional else math.inf
    well_below = min(_WELL_BELOW * closed_form, _MOST_STRAIN / section.strain(1)) if section.distorts else 0
    uncovered = min(
        ramp(own.load / max(local, well_below), *UNDER_LOCAL),
        ramp(own.load / distortional, *_UNDER_DISTORTIONAL),
    )
    if not uncovered:
        return AtLength()
    least = min((mode.load for mode in modes.minima if mode.as_distortional), default=math.inf)
    is_own_branch = max(_falls_for_good(section, length), ramp(own.load / least, *_CLEAR_OF_MINIMA))
    is_global = min(section.sways(own), is_own_branch)
    share = lowered(closed_form, own.load, min(uncovered, is_global)) / closed_form
    found = AtLength(sway=Sway(own, closed_form, share) if share < AGREES else None)
    # What is not wholly global is a mode of the section. On its way up from a minimum, that one covers it.
    if is_global == 1 or section.load_or_gap(1.01 * length) >= own.load:
        return found
    if outline.is_box or section.warping(length) <= MOST_IF_LOCAL:
        return found._replace(local=own if own.load < local else None)
    return found._replace(distortional=own if own.load < (modes.distortional or modes.local).load else None)


def _falls_for_good(section: LoadedSection, length: float) -> float:
    """0 if the curve levels out or rises within twice this length: it is then on the branch of a minimum."""
    lengths = spaced(length, 2 * length, 1.1)
    slopes = np.diff(np.log([section.load_or_gap(one) for one in lengths])) / np.diff(np.log(lengths))
    return ramp(np.nanmax(np.r_[slopes, -LEVEL]), 0, -LEVEL)

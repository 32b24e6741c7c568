"""Global buckling of a member with springs, ties or fixed freedoms along it. E is 1.

There is no closed form, and the least load can have several half-waves.
"""

import math

import numpy as np

from ...errors import InputError, NoSolutionError
from ..finite_strips.end_conditions import EFFECTIVE_LENGTH
from .curve_minima import spaced
from .end_restraint import FREE
from .fading import lowered
from .global_modes import LENGTH_FACTORS, Span
from .loaded_section import LoadedSection, Mode

_STEP = 1.05


def restrained_global(section: LoadedSection, span: Span, covered: float) -> Mode | None:
    """The least over the half-waves that fit; None if the restraints leave no such mode.

    The local and distortional checks have `covered` the curve down to this load. Any mode under it counts.
    """
    factor = EFFECTIVE_LENGTH[span.ends]
    if span.ends == FREE or span.cb != 1 or any(getattr(span, name) != factor for name in LENGTH_FACTORS):
        raise InputError(
            "a section with restraints along it can buckle in several half-waves, so effective length "
            "factors, Cb and a free end do not apply. Leave them out."
        )
    longest = factor * span.length
    lengths = spaced(min(section.outline.size, longest), longest, _STEP)
    # Only between simple ends must a whole number of half-waves fit. For the others, any is on the safe side.
    if span.ends == "simple":
        lengths = longest / np.unique(np.round(longest / lengths))
    found = []
    for length in lengths.tolist():
        if math.isnan(section.load_or_gap(length)):
            raise NoSolutionError("round-off swamps the global load of so long a member. Use wider strips.")
        own, (pure, vector) = section.lowest(length, "length"), section.spaces.pure_global_mode(length)
        weight = 1 if own.load < 0.999 * covered else section.as_global(own)
        load = lowered(pure, own.load, weight) if weight else pure
        shape = own.shape if weight >= 0.5 or pure == math.inf else section.model.in_plane_shape(vector)
        found.append(Mode(load=load, half_wavelength=length, chosen="length", shape=shape))
    least = min(found, key=lambda mode: mode.load)
    return least if least.load < math.inf else None

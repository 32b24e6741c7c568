"""The elastic local buckling moment of a hollow section, with or without web holes."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from scipy.optimize import minimize_scalar

from .finite_strip import StripModel
from .sections import Centreline, HollowSection

_LENGTH_STEP = 1.25
LONGEST_TO_SIDE = 1.5  # the longest half-wave that counts as local, over the longer side


@dataclass(frozen=True, kw_only=True)
class LocalBuckling:
    """Mcrl in N·mm, and where on which signature curve it was read."""

    moment: float
    half_wavelength: float
    at_hole: bool
    at_minimum: bool


def local_buckling(section: HollowSection, *, E: float, nu: float = 0.3) -> LocalBuckling:
    """Mcrl by finite strips: the lesser of the gross section's and that of the net section at the hole.

    AISI S100-16, Appendix 2. The net section has free corners. Its curve is read at its minimum, or at the
    hole's length if that is shorter. E is in MPa.
    """
    gross = _gross_buckling(replace(section, hole=0.0), E, nu)
    if not section.hole:
        return gross
    shortest = min(_shortest_length(section), section.hole / _LENGTH_STEP)
    net = _read_curve(section.net(), shortest, section.hole, E, nu, at_hole=True)
    return net if net.moment < gross.moment else gross


def _shortest_length(section: HollowSection) -> float:
    # No plate buckles in half-waves below about 0.4 of its width.
    return 0.2 * min(section.depth, section.width)


@lru_cache(maxsize=1024)
def _gross_buckling(section: HollowSection, E: float, nu: float) -> LocalBuckling:
    longest = LONGEST_TO_SIDE * max(section.depth, section.width)
    return _read_curve(section.gross(), _shortest_length(section), longest, E, nu, at_hole=False)


def _read_curve(
    centreline: Centreline, shortest: float, longest: float, E: float, nu: float, *, at_hole: bool
) -> LocalBuckling:
    """The lowest minimum of the signature curve up to `longest`; without one, its value at `longest`."""
    model = StripModel(
        nodes=centreline.nodes,
        strips=centreline.strips,
        thickness=centreline.thickness,
        # Under a unit moment the load factor is the buckling moment.
        stress=centreline.nodes[:, 1] / centreline.second_moment,
        E=E,
        nu=nu,
    )
    steps = int(np.ceil(np.log(longest / shortest) / np.log(_LENGTH_STEP)))
    # The point just short of the end shows a minimum that lies within the last step.
    lengths = np.insert(np.geomspace(shortest, longest, steps + 1), -1, 0.999 * longest)
    curve = np.array([model.load_factor(length) for length in lengths])
    dips = np.flatnonzero((curve[1:-1] <= curve[:-2]) & (curve[1:-1] < curve[2:])) + 1
    minima = [_refine(model, lengths[dip - 1], lengths[dip + 1]) for dip in dips]
    moment, length = min(minima, default=(float(curve[-1]), float(longest)))
    return LocalBuckling(moment=moment, half_wavelength=length, at_hole=at_hole, at_minimum=bool(minima))


def _refine(model: StripModel, shorter: float, longer: float) -> tuple[float, float]:
    found = minimize_scalar(
        model.load_factor, bounds=(shorter, longer), method="bounded", options={"xatol": 1e-3 * shorter}
    )
    return float(found.fun), float(found.x)  # pyright: ignore[reportAttributeAccessIssue]

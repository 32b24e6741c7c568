"""Flexural, torsional and lateral-torsional buckling of a member whose cross-section keeps its shape."""

import math
from dataclasses import dataclass
from typing import NamedTuple, get_args

import numpy as np
from scipy.linalg import eigh

from ...errors import InputError, check_choice
from ..finite_strips.end_conditions import EFFECTIVE_LENGTH, Ends
from ..finite_strips.signature import unit_shape
from ..sections.holes import Hole
from ..sections.outline import Array
from ..sections.properties import Properties

LENGTH_FACTORS = ("k_x", "k_y", "k_t")
SPAN_FACTORS = (*LENGTH_FACTORS, "cb")
_AS_THE_ENDS = float("nan")  # known by its identity, so that any other NaN is refused
# A part of the mode with less of the energy than this does not count in its name.
_NEGLIGIBLE = 0.01


@dataclass(frozen=True, kw_only=True)
class Span:
    """The unbraced length in mm, with the effective length factors for flexure about x and y and for twist.

    `cb` multiplies a beam's buckling moment, to allow for a moment that varies. The `ends` act on the local
    and distortional loads, and give each length factor that is left out. One that is given replaces theirs.
    """

    length: float
    k_x: float = _AS_THE_ENDS
    k_y: float = _AS_THE_ENDS
    k_t: float = _AS_THE_ENDS
    cb: float = 1.0
    ends: Ends = "simple"

    def __post_init__(self) -> None:
        check_choice("ends", self.ends, get_args(Ends))
        for name in LENGTH_FACTORS:
            if getattr(self, name) is _AS_THE_ENDS:
                object.__setattr__(self, name, EFFECTIVE_LENGTH[self.ends])
        if not 0.01 <= self.length <= 1e7:
            raise InputError(
                f"the length is {self.length:g} mm. Give a positive one, or none for a braced member."
            )
        for name in SPAN_FACTORS:
            if not 0.001 <= getattr(self, name) <= 100:
                raise InputError(f"{name} is {getattr(self, name):g}. Give a factor from 0.001 to 100.")


class GlobalMode(NamedTuple):
    """Mcre or Pcre. `shape` is the movement of each node of the gross mesh."""

    load: float
    name: str
    shape: Array


def global_buckling(
    gross: Properties, net: Properties, hole: Hole | None, span: Span, *, bending: bool, E: float, nu: float
) -> GlobalMode:
    """Mcre or Pcre: the least root of the classical cubic.

    AISI S100-16, Appendix 2. E is in MPa and lengths are in mm; the load is in N·mm or N.
    With holes, the properties are averaged by length, and Cw is the net section's.
    """
    if hole and hole.extent >= span.length:
        raise InputError(
            f"a hole {hole.extent:g} mm long does not fit in a length of {span.length:g} mm. Check both, and "
            "that they are in one unit."
        )
    share = hole.share_of(span.length) if hole else 0.0
    area, inertia, J, offset, wagner = (
        (1 - share) * np.asarray(whole) + share * np.asarray(cut)
        for whole, cut in zip(*map(_averaged, (gross, net)), strict=True)
    )
    # The freedoms are the shear centre's movement in x and in y, and the twist.
    waves = math.pi / span.length / np.array([span.k_y, span.k_x, span.k_t])
    stiffness, work = np.zeros((3, 3)), np.zeros((3, 3))
    stiffness[:2, :2] = E * inertia * np.outer(waves[:2], waves[:2])
    stiffness[2, 2] = E / (2 + 2 * nu) * J + E * net.Cw * waves[2] ** 2
    if bending:
        lever = inertia @ gross.towards / (gross.towards @ inertia @ gross.towards)
        work[2, 2] = wagner - 2 * offset @ lever
    else:
        lever = -offset
        work += np.diag([1, 1, np.trace(inertia) / area + offset @ offset])
    work[2, :2] = work[:2, 2] = -lever[1], lever[0]
    inverse_loads, modes = eigh(work, stiffness)
    *sway, twist = modes[:, -1]
    shape = sway + twist * (gross.mesh.nodes - gross.centroid - offset)[:, ::-1] * [-1, 1]
    load = (span.cb if bending else 1) / float(inverse_loads[-1])
    return GlobalMode(
        load, "lateral-torsional" if bending else _name(stiffness[2, 2] * twist**2), unit_shape(shape)
    )


def _name(share_of_twist: float) -> str:
    if share_of_twist < _NEGLIGIBLE:
        return "flexural"
    return "torsional" if share_of_twist > 1 - _NEGLIGIBLE else "flexural-torsional"


def _averaged(of: Properties) -> tuple[object, ...]:
    return of.area, of.inertia, of.J, of.shear_centre - of.centroid, of.wagner

"""A section under a unit load, and the modes that are read from its signature curve. E is 1 throughout."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from ...errors import InputError, NoSolutionError
from ..finite_strips.signature import StripModel
from ..sections.outline import Array, Outline
from ..sections.properties import properties_of
from .curve_minima import COARSE_STEP, Sampled, spaced
from .fading import lowered, ramp
from .global_modes import Span, global_buckling
from .mode_spaces import ModeSpaces

# Where a mode was read: at a minimum of the signature curve, or at a shoulder; at the minimum of this mode
# alone; at the longest half-wave that counts as local; at the hole's length; at the distance between
# restraints; or at the member's length.
Chosen = Literal["minimum", "shoulder", "pure-mode", "longest", "hole", "given", "length"]
# What a minimum is. A mixed one lies between the first two. The last is a first minimum in which a stiffener
# moves, which the DSM Design Guide calls local.
Kind = Literal["local", "distortional", "mixed", "stiffener"]

# The longest local half-waves, over the section's size.
_LONGEST_IN_A_BOX, _LONGEST_LOCAL = 1.5, 3
# At half-waves of fewer thicknesses the walls shear in their own plane, which is no plate buckling.
LEAST_THICKNESSES = 1.5
# Where a mode starts to count as distortional, and where it does in full: by its distortional share of the
# energy, and by its load over the purely distortional one. Far under that it is global, however it distorts.
_DISTORTS, _NEAR_PURE = (0.1, 0.4), (0.25, 0.5)
# By the share of a mode's movement that is the whole section's. In the distortional mode of a lipped channel
# or zed it is under the first.
_SWAYS = (0.7, 0.85)


class Loading(NamedTuple):
    """Uniform compression, or bending with compression towards a unit vector."""

    bending: bool
    towards: tuple[float, float]
    nu: float


@dataclass(frozen=True, kw_only=True)
class Mode:
    """A critical moment in N·mm or force in N. `shape` is the movement of each node of the mesh.

    A minimum of the gross section's signature curve has a `kind`, and a weight as each of the two modes.
    Where readings count only in part, the load lies between them, at `over_reading` times this one's.
    A load that allows for the member's ends is `by_ends` times the simply supported one.
    """

    load: float
    half_wavelength: float
    chosen: Chosen
    higher_mode: bool = False
    kind: Kind | None = None
    as_local: float = 0.0
    as_distortional: float = 0.0
    over_reading: float = 1.0
    by_ends: float | None = None
    shape: Array = field(repr=False, compare=False)

    def counts_as(self, name: str) -> bool:
        """In full."""
        return (self.as_local if name == "local" else self.as_distortional) == 1

    def times(self, E: float) -> "Mode":
        return replace(self, load=self.load * E)


def lowest_of(modes: Iterable[Mode | None]) -> Mode | None:
    return min(filter(None, modes), key=lambda mode: mode.load, default=None)


class LoadedSection:
    """The gross section; or the net one, with a gap in each web; or one with thinner webs."""

    def __init__(
        self,
        outline: Outline,
        loading: Loading,
        *,
        hole: float = 0,
        web_factor: float = 1,
        held: bool = False,
    ) -> None:
        self.properties = properties = properties_of(outline, hole, web_factor, loading.towards)
        self.outline, self.mesh, solid = outline, properties.mesh, properties.mesh.thickness > 0
        stress = properties.unit_stress(bending=loading.bending)
        if loading.bending and stress.max() * properties.second_moment < 1e-6 * outline.size:
            raise InputError(
                "nothing is in compression: the whole centreline lies on the axis of bending. Bend it about "
                "another axis."
            )
        self._loading, self._greatest_stress = loading, float(stress.max())
        self.model = StripModel(
            nodes=self.mesh.nodes,
            strips=self.mesh.strips[solid],
            thickness=self.mesh.thickness[solid],
            stress=stress,
            E=1.0,
            nu=loading.nu,
            supports=[(corner, way) for corner in outline.corners for way in "xy"] if held else (),
            restraints=outline.restraints,
        )

    @property
    def shortest(self) -> float:
        """No plate buckles in half-waves below about 0.4 of its width."""
        widths = self.outline.widths[self.outline.flats]
        narrowest = max(widths.min(), 0.1 * widths.max()) if len(widths) else 0.05 * self.outline.size
        return max(0.2 * narrowest, min(LEAST_THICKNESSES * self.thinnest, 0.2 * self.outline.size))

    @property
    def longest_local(self) -> float:
        return self.outline.size * (_LONGEST_IN_A_BOX if self.outline.is_box else _LONGEST_LOCAL)

    @property
    def thinnest(self) -> float:
        return min(plate.thickness for plate in self.outline.plates)

    @cached_property
    def spaces(self) -> ModeSpaces:
        return ModeSpaces(self.outline, self.mesh, self.model)

    @property
    def distorts(self) -> bool:
        """A box, a plain channel and an angle do not: their flats hold each other."""
        return not self.outline.is_box and self.spaces.has_distortion

    def strain(self, load: float) -> float:
        """The greatest in compression."""
        return load * self._greatest_stress

    def closed_form(self, length: float) -> float:
        """The global load of a section that keeps its shape."""
        if self.outline.restraints:
            return self.spaces.pure_global_mode(length)[0]
        own, (bending, _, nu) = self.properties, self._loading
        return global_buckling(own, own, None, Span(length=length), bending=bending, E=1, nu=nu).load

    def sways(self, mode: Mode) -> float:
        """A weight, by the share of the squared movement, by area, that rigid pieces could make."""
        mesh = self.mesh
        weights = np.repeat(np.sqrt(np.bincount(mesh.strips.ravel(), np.repeat(mesh.areas, 2))), 2)
        turning = (mesh.nodes - mesh.nodes.mean(axis=0))[:, ::-1] * [-1, 1]
        whole = np.column_stack([np.tile(np.eye(2), (len(turning), 1)), turning.ravel()]) * weights[:, None]
        piece = np.zeros(len(turning))
        piece[mesh.strips.T] = self.outline.piece_of_plates[mesh.plate]
        rigid = np.hstack([whole * np.repeat(piece == one, 2)[:, None] for one in np.unique(piece)])
        movement = mode.shape.ravel() * weights
        share = movement @ rigid @ np.linalg.lstsq(rigid, movement)[0] / (movement @ movement or 1)
        return ramp(float(share), *_SWAYS)

    def as_global(self, mode: Mode) -> float:
        """The weight of a mode of the curve. Only restraints give a global one a minimum."""
        return self.sways(mode) if self.outline.restraints else 0.0

    def at_hole(self, length: float) -> Mode:
        """The least load within a hole of this length: at a minimum, or else at that length."""
        lengths = spaced(min(self.shortest, length / COARSE_STEP), length, COARSE_STEP)
        found, at_end = Sampled(self.model.load_factor, lengths).minima(), self.lowest(length, "hole")
        return self.lowest(found[0][1], "minimum") if found and found[0][0] <= at_end.load else at_end

    def load_or_gap(self, length: float) -> float:
        """NaN among the global half-waves where round-off would swamp it."""
        try:
            return self.model.load_factor(length)
        except NoSolutionError:
            if length <= _LONGEST_LOCAL * self.outline.size:
                raise
            return math.nan

    def lowest(self, length: float, chosen: Chosen) -> Mode:
        load, mode = self.model.mode(length)
        return Mode(load=load, half_wavelength=length, chosen=chosen, shape=self.model.in_plane_shape(mode))

    def distortional(self, length: float, chosen: Chosen) -> tuple[Mode, float]:
        """The lowest mode at this length in which the section distorts, and its share of warping."""
        pure, vector = self.spaces.pure_distortional_mode(length)
        load, (first, lowest) = pure, self.model.mode(length)

        def weight(load: float, distortion: float) -> float:
            return min(ramp(distortion, *_DISTORTS), ramp(load / pure, *_NEAR_PURE))

        modes = [(first, lowest, weight(first, self.spaces.distortion(length, lowest)))]
        if modes[0][2] < 1:
            modes = self.spaces.first_modes(length, weight, pure)
        for own, shape, share in reversed(modes):
            load, vector = lowered(load, own, share), shape if share >= 0.5 else vector
        mode = Mode(
            load=load,
            half_wavelength=length,
            chosen=chosen,
            higher_mode=load > (1 + 1e-6) * first,
            shape=self.model.in_plane_shape(vector),
        )
        return mode, self._warping(length, vector)

    def warping(self, length: float) -> float:
        """Of the lowest mode."""
        return self._warping(length, self.model.mode(length)[1])

    def _warping(self, length: float, mode: Array) -> float:
        """Of the energy of a mode's strains along the member, the share in the walls' mid-planes.

        A plate that buckles between still folds only bends; a fold that moves stretches its walls. So this
        tells local from distortional with no need to know where the folds are.
        """
        first, second = self.model.along_member(mode)[self.mesh.strips].T
        stretching = float(self.mesh.areas @ (first**2 + first * second + second**2)) / 3
        return stretching / (stretching + self.model.wave_bending(length, mode))

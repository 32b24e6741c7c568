"""Cross-sections as centreline models, and their properties."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError

STRIPS_PER_FLAT = 8
STRIPS_PER_CORNER = 4
_SMALLEST, _LARGEST = 0.01, 100_000  # mm
# A smaller centreline radius counts as a sharp corner: its strips would only add round-off.
_LEAST_RADIUS_TO_THICKNESS = 0.05


@dataclass(frozen=True, kw_only=True)
class Centreline:
    """Flat strips between nodes (x, y), with y measured from the axis of bending."""

    nodes: NDArray[np.float64]
    strips: NDArray[np.intp]
    thickness: float

    @property
    def second_moment(self) -> float:
        """I about y = 0, each strip taken as a rectangle."""
        start, end = self.nodes[self.strips[:, 0]], self.nodes[self.strips[:, 1]]
        dx, dy = (end - start).T
        width = np.hypot(dx, dy)
        centre = (start[:, 1] + end[:, 1]) / 2
        own = (dy**2 + (self.thickness * dx / width) ** 2) / 12
        return float(np.sum(width * self.thickness * (centre**2 + own)))


@dataclass(frozen=True, kw_only=True)
class HollowSection:
    """A rectangular hollow section, bent so that the sides of length `depth` are its webs.

    Dimensions are outside ones, in mm. `hole` is the diameter of a round hole at mid-depth of both webs.
    """

    depth: float
    width: float
    thickness: float
    outer_radius: float
    inner_radius: float
    hole: float = 0.0

    def __post_init__(self) -> None:
        for name in ("depth", "width", "thickness"):
            size = getattr(self, name)
            if not _SMALLEST <= size <= _LARGEST:
                raise InputError(f"the {name} is {size:g} mm. Give it in mm, from {_SMALLEST} to {_LARGEST}.")
        if not 0 <= self.inner_radius <= self.outer_radius:
            raise InputError(
                f"the inner radius is {self.inner_radius:g} mm and the outer radius "
                f"{self.outer_radius:g} mm. Give an inner radius between zero and the outer radius."
            )
        for name in ("depth", "width"):
            if self._flat(getattr(self, name)) <= 0:
                raise InputError(
                    f"the walls and corners leave no flat part in a {name} of {getattr(self, name):g} mm. "
                    "Check the thickness and the radii, and that all are in mm."
                )
        if not (self.hole == 0 or self.hole >= _SMALLEST):
            raise InputError(f"the hole is {self.hole:g} mm. Give its size in mm, or 0 for no hole.")
        if self.hole >= self._flat(self.depth) * (1 - 1e-9):
            raise InputError(
                f"a hole of {self.hole:g} mm does not fit in the web, whose flat part is "
                f"{self._flat(self.depth):g} mm deep. Give a hole smaller than that."
            )

    @property
    def web_depth(self) -> float:
        """H − 2(t + ri): the depth of which a hole's size is quoted as a share."""
        return self._clear(self.depth)

    @property
    def modulus(self) -> float:
        """S = I/(H/2) of the gross section, in mm³."""
        return self.gross().second_moment / (self.depth / 2)

    @property
    def net_modulus(self) -> float:
        """S of the section through the holes, in mm³."""
        return self.modulus - 2 * (self.thickness * self.hole**3 / 12) / (self.depth / 2)

    def gross(self) -> Centreline:
        """The closed section."""
        top = self._top_half(gap=0)[:-1]
        nodes = np.vstack([top, -top])
        numbers = np.arange(len(nodes))
        strips = np.column_stack([numbers, np.roll(numbers, -1)])
        return Centreline(nodes=nodes, strips=strips, thickness=self.thickness)

    def net(self) -> Centreline:
        """The section through the holes: two channels that do not touch."""
        top = self._top_half(gap=self.hole)
        numbers = np.arange(len(top) - 1)
        chain = np.column_stack([numbers, numbers + 1])
        return Centreline(
            nodes=np.vstack([top, -top]),
            strips=np.vstack([chain, chain + len(top)]),
            thickness=self.thickness,
        )

    @property
    def _radius(self) -> float:
        radius = (self.outer_radius + self.inner_radius) / 2
        return radius if radius >= _LEAST_RADIUS_TO_THICKNESS * self.thickness else 0.0

    def _clear(self, side: float) -> float:
        return side - 2 * (self.thickness + self.inner_radius)

    def _flat(self, side: float) -> float:
        # The two measures differ where ro − ri is not t.
        return min(self._clear(side), side - self.thickness - 2 * self._radius)

    def _top_half(self, gap: float) -> NDArray[np.float64]:
        """Nodes from y = gap/2 in the right web, over the flange, to the same height in the left web."""
        radius = self._radius
        right, top = (self.width - self.thickness) / 2, (self.depth - self.thickness) / 2
        heights = np.linspace(gap / 2, top - radius, STRIPS_PER_FLAT // 2, endpoint=False)
        angles = np.linspace(0, np.pi / 2, STRIPS_PER_CORNER if radius else 0, endpoint=False)
        offsets = np.linspace(right - radius, 0, STRIPS_PER_FLAT // 2, endpoint=False)
        quarter = np.vstack(
            [
                np.column_stack([np.full_like(heights, right), heights]),
                np.column_stack([right + radius * (np.cos(angles) - 1), top + radius * (np.sin(angles) - 1)]),
                np.column_stack([offsets, np.full_like(offsets, top)]),
            ]
        )
        return np.vstack([quarter, [[0.0, top]], quarter[::-1] * [-1, 1]])

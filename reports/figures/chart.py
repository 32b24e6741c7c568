"""A figure that knows which specimen each of its points is."""

import io
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike, NDArray

DPI = 300


class Spots(NamedTuple):
    """Where specimens lie, as shares of a figure's width and height from its top left corner; or NaN.

    `rows` is None if they are all the specimens, in order.
    """

    places: NDArray[np.float64]
    rows: NDArray[np.intp] | None


class Chart(Figure):
    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self._specimens: list[tuple[Axes, Spots]] = []

    @property
    def spots(self) -> list[Spots]:
        """As it was last laid out."""
        return [
            Spots((axes.transData - self.transFigure).transform(own.places) * (1, -1) + (0, 1), own.rows)
            for axes, own in self._specimens
        ]

    def _repr_png_(self) -> bytes:
        """A notebook shows no figure by itself until pyplot is imported."""
        self.savefig(buffer := io.BytesIO(), format="png", dpi=DPI / 2)
        return buffer.getvalue()


def name_points(axes: Axes, x: ArrayLike, y: ArrayLike, rows: NDArray[np.intp] | None = None) -> None:
    assert isinstance(axes.figure, Chart)
    places = np.column_stack([np.asarray(x, dtype=float), np.asarray(y, dtype=float)])
    axes.figure._specimens.append((axes, Spots(places, rows)))

"""A finite strip model of a whole member, as a series of terms along its length.

A term moves by U(x)·Y(z) and W(x)·Y(z) in the section's plane, and by V(x)·Y′(z) along the member. So each
matrix is a sum of Kronecker products: a part of the section's own matrices, times an integral of two terms.
With the terms innermost it keeps a narrow band.
"""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from scipy.linalg import lapack
from scipy.sparse import linalg
from scipy.sparse.csgraph import connected_components

from ...errors import InputError, NoSolutionError
from .end_conditions import Ends, integrals
from .lowest_mode import lowest_mode, multiply
from .matrices import Array, poisson_coupling
from .signature import StripModel, all_modes

MOST_HALF_WAVES = 2000
_MOST_ENTRIES = 2.5e7  # of one band: 200 MB
_MOST_ROUND_OFF = 1e-2 / float(np.finfo(float).eps)
_FIRST_MODES, _MOST_MODES = 3, 27

# A type checker cannot see the arguments of these.
_LAPACK: Any = lapack
_SPARSE: Any = linalg


def series_load(model: StripModel, length: float, ends: Ends, terms: Iterable[int]) -> tuple[float, Array]:
    """The lowest positive load factor of a member of this length, and each node's movement in x and y."""
    found = [(*series.lowest(), series) for series in families(model, length, ends, terms)]
    load, mode, series = min(found, key=lambda one: one[0])
    return load, series.in_plane_shape(mode)


def families(model: StripModel, length: float, ends: Ends, terms: Iterable[int]) -> list["Series"]:
    """Sets of terms that do not act on each other, as the symmetric and the antisymmetric ones."""
    numbers = np.array(sorted(set(terms)))
    if not len(numbers) or (numbers % 1).any() or not 1 <= numbers[0] <= numbers[-1] <= MOST_HALF_WAVES:
        raise InputError(f"the terms along the length must be whole numbers from 1 to {MOST_HALF_WAVES}.")
    if not 0 < length < np.inf:
        raise InputError(f"the length is {length:g}. Give a positive one.")
    numbers = numbers.astype(int)
    count, family = connected_components(np.abs(integrals(ends, tuple(numbers.tolist()))).sum(axis=0) > 0)
    return [Series(model, length, ends, tuple(numbers[family == one].tolist())) for one in range(count)]


class Series:
    """K and G are in LAPACK's lower band storage. A mode is [freedom in the model's band order, term]."""

    def __init__(self, model: StripModel, length: float, ends: Ends, terms: tuple[int, ...]) -> None:
        self._model, self.count = model, len(terms)
        elastic, geometric = model.stiffness.elastic, model.stiffness.geometric
        if geometric.size * self.count**2 > _MOST_ENTRIES:
            raise InputError("the model is too large for that many terms. Give it fewer nodes or terms.")
        own = integrals(ends, terms)
        self._values, slopes, self._curvatures = (
            own.values,
            own.slopes / length**2,
            own.curvatures / length**4,
        )
        # In one half-wave of a sine, each derivative along the member is a power of k. V has one more.
        self._along = along = np.tile([0, 1, 0, 0], len(geometric) // 4)
        rows = np.lib.stride_tricks.sliding_window_view(
            np.r_[along, [0] * len(elastic[0].T)], len(elastic[0].T)
        )
        of_v = rows[:-1] + along[:, None]
        by_order = [sum(part * (of_v + p == order) for p, part in enumerate(elastic)) for order in (0, 2, 4)]
        self._by_curvature = np.asarray(by_order[2])
        parts = list(zip(by_order, (own.values, slopes, self._curvatures), strict=True))
        if own.at_end.any():
            # Poisson's ratio joins Y to Y″. By parts that is −Y′·Y′, and this remainder at a free end.
            lower, upper = _coupling_bands(model)
            parts += [(lower, own.at_end / length**2), (upper, own.at_end.T / length**2)]
        self.K = _band(parts)
        self.G = _band([(geometric * (of_v == 0), slopes), (geometric * (of_v == 2), self._curvatures)])
        self._start = all_modes(self.K.shape[1])

    def lowest(self) -> tuple[float, Array]:
        """The lowest positive load factor, and its mode."""
        found = lowest_mode(
            self.K, self.G, self._start / np.sqrt(self.K[0]), 1.0, self._start / np.sqrt(self.K[0])
        )
        if not found or (found.mode * self.K[0]) @ found.mode > _MOST_ROUND_OFF * found.load:
            raise NoSolutionError(
                "no buckling load was found at this length that round-off does not swamp. Use a shorter "
                "member or wider strips, and a closed form for global buckling."
            )
        return found.load, found.mode

    def modes_between(self, least: float, most: float) -> Iterator[tuple[float, Array]]:
        """The first few in order, however many lie below `least`."""
        size, width = self.K.shape[1], len(self.K) - 1
        factor, pivots, _ = _LAPACK.dgbtrf(_whole_band(self.K - least * self.G), width, width, overwrite_ab=1)
        stiffness, inverse = (
            _SPARSE.LinearOperator((size, size), times, dtype=float)
            for times in (
                lambda x: multiply(self.K, x),
                lambda x: _LAPACK.dgbtrs(factor, width, width, x, pivots)[0],
            )
        )
        done, count = 0, _FIRST_MODES
        while done < min(_MOST_MODES, size - 1):
            count = min(count, size - 1)
            try:
                loads, modes = _SPARSE.eigsh(
                    stiffness,
                    count,
                    sigma=least,
                    which="LA",
                    mode="buckling",
                    OPinv=inverse,
                    v0=self._start,
                    tol=1e-4,
                )
            except _SPARSE.ArpackError:
                raise NoSolutionError("the member's modes could not be told apart.") from None
            for one in np.argsort(-1 / loads)[done:]:
                if not least <= loads[one] <= most:
                    return
                yield float(loads[one]), modes[:, one]
            done, count = count, 3 * count

    def warping(self, mode: Array) -> float:
        """Of the energy of a mode's strains along the member, the share in the walls' mid-planes."""
        by_term = mode.reshape(-1, self.count)
        energy = (StripModel.product(self._by_curvature.T, by_term) * (by_term @ self._curvatures)).sum(
            axis=1
        )
        return float(energy @ self._along / energy.sum())

    def in_plane_shape(self, mode: Array) -> Array:
        """The shape of the section that has the most of the movement."""
        by_term = mode.reshape(-1, self.count)
        across = by_term * (1 - self._along)[:, None]
        _, sizes = np.linalg.eigh(across @ self._values @ across.T)
        return self._model.in_plane_shape(by_term @ (self._values @ (across.T @ sizes[:, -1])))


def _coupling_bands(model: StripModel) -> list[Array]:
    """The lower bands of Poisson's coupling and of its transpose."""
    whole = poisson_coupling(*model.walls)
    by_column = model.in_band_order(whole.reshape(-1, *whole.shape[2:]))
    transposed = model.in_band_order(by_column.T.reshape(-1, *whole.shape[2:]))
    columns, offsets = np.indices(model.stiffness.geometric.shape)
    return [np.pad(one, (0, offsets.max()))[columns + offsets, columns] for one in (transposed.T, transposed)]


def _band(parts: list[tuple[Any, Array]]) -> Array:
    """Σ section ⊗ terms, where each section's matrix is [column, offset below the diagonal]."""
    sections, terms = (np.array(own) for own in zip(*parts, strict=True))
    (_, columns, offsets), count = sections.shape, terms.shape[1]
    band = np.zeros((columns, count, offsets * count))
    flat = sections.reshape(len(parts), -1).T
    for term in range(count):
        band[:, term, : offsets * count - term] = (flat @ terms[:, :, term]).reshape(columns, -1)[:, term:]
    return band.reshape(columns * count, -1).T


def _whole_band(lower: Array) -> Array:
    """With both triangles, and the room that LAPACK's LU factors need."""
    width, size = len(lower) - 1, lower.shape[1]
    whole = np.zeros((3 * width + 1, size), order="F")
    whole[2 * width :] = lower
    for offset in range(1, min(width + 1, size)):
        whole[2 * width - offset, offset:] = lower[offset, :-offset]
    return whole

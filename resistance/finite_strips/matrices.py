"""Stiffness of a finite strip model: simply supported ends, one half-wave.

With k = π/length, a strip moves by u = U(x)·sin(kz) across its width, v = V(x)·cos(kz) along the member
and w = W(x)·sin(kz) out of its plane. U and V are linear and W is a cubic. The strains are then
polynomials in k, and so the section is assembled once for all lengths.
"""

from collections.abc import Sequence
from functools import lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_matrix, diags, tril
from scipy.sparse.csgraph import reverse_cuthill_mckee

from .restraints import Restraint, spring_matrix, tie_matrix

Array = NDArray[np.float64]

# Each end of a strip has the freedoms u, v, w and θ.
_U, _V, _W = [0, 4], [1, 5], [2, 3, 6, 7]
# Four Gauss points are exact up to degree 7: two cubics and a linear stress.
_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(4)
_XI = (_POINTS + 1) / 2


class Elasticity(NamedTuple):
    """A wall's stiffness in plane stress, over the model's E. `coupling` is that of Poisson's effect."""

    across: float
    along: float
    coupling: float
    shear: float

    @classmethod
    def isotropic(cls, nu: float) -> "Elasticity":
        plate = 1 / (1 - nu**2)
        return cls(plate, plate, nu * plate, (1 - nu) / 2 * plate)


class BandedStiffness(NamedTuple):
    """K = Σ kᵖ·elastic[p] and G = k²·geometric. Each is [column, offset below the diagonal].

    `position` is each node's place in the band, where it has the freedoms x, z, y and θ. With restraints,
    `ties` gives all the freedoms from the band's, in the same order; one that is not kept stays at zero.
    """

    elastic: Array
    geometric: Array
    position: NDArray[np.intp]
    ties: csr_matrix | None = None

    def hold(self, nodes: NDArray[np.intp], freedoms: NDArray[np.intp]) -> None:
        """Uncouple these freedoms and leave them unloaded, so that they stay at zero."""
        free = np.ones(len(self.geometric) + self.geometric.shape[1], dtype=bool)
        free[4 * self.position[nodes] + freedoms] = False
        both_free = np.lib.stride_tricks.sliding_window_view(free, self.geometric.shape[1])[:-1]
        both_free = both_free & both_free[:, :1]
        self.geometric[~both_free] = 0
        self.elastic[:, :, 1:] *= both_free[:, 1:]


def assemble(
    nodes: Array,
    strips: NDArray[np.intp],
    thickness: Array,
    stress: Array,
    E: float,
    materials: Sequence[Elasticity],
    restraints: Sequence[Restraint] = (),
) -> BandedStiffness:
    """The section's matrices, with the nodes renumbered for a narrow band. One material, or one a strip."""
    chord = nodes[strips[:, 1]] - nodes[strips[:, 0]]
    width = np.hypot(*chord.T)
    units = [_unit_strip(material) for material in materials]
    membrane, bending = (np.array([unit[part] for unit in units]).swapaxes(0, 1) for part in range(2))
    geometric = units[0][2]
    # Each derivative across a strip divides by its width, so a power of k goes with a power of the width.
    per_power = E * thickness * width ** np.arange(-1, 4)[:, None]
    elastic = per_power[..., None, None] * (membrane + ((thickness / width) ** 2)[:, None, None] * bending)
    loaded = (stress[strips] * (thickness * width)[:, None]) @ geometric.reshape(2, -1)
    to_own = _transformation(chord / width[:, None], width)
    matrices = to_own.transpose(0, 2, 1) @ np.concatenate([elastic, loaded.reshape(1, -1, 8, 8)]) @ to_own
    if restraints:
        return _restrained(matrices, strips, 4 * len(nodes), restraints)

    position = _narrow_band_order(strips, len(nodes))
    bands = _to_bands(matrices, strips, position)
    return BandedStiffness(elastic=bands[:-1], geometric=bands[-1], position=position)


def poisson_coupling(nodes: Array, strips: NDArray[np.intp], thickness: Array, coupling: Array) -> Array:
    """Of the strains across the strips with those along them, as [node, freedom, node, freedom]."""
    chord = nodes[strips[:, 1]] - nodes[strips[:, 0]]
    width, strain = np.hypot(*chord.T), _interpolation()[1]
    across, along = strain[0][:, :, 0], -(strain[1] + strain[2])[:, :, 1]
    membrane, bending = np.einsum("g,gak,gal->akl", _WEIGHTS / 2, across, along)
    own = (coupling * thickness)[:, None, None] * (
        membrane + (thickness**2 / width / 12)[:, None, None] * bending
    )
    to_own = _transformation(chord / width[:, None], width)
    freedoms, whole = (4 * strips[:, :, None] + np.arange(4)).reshape(-1, 8), np.zeros((4 * len(nodes),) * 2)
    np.add.at(whole, (freedoms[:, :, None], freedoms[:, None, :]), to_own.transpose(0, 2, 1) @ own @ to_own)
    return whole.reshape(len(nodes), 4, len(nodes), 4)


def _restrained(
    matrices: Array, strips: NDArray[np.intp], size: int, restraints: Sequence[Restraint]
) -> BandedStiffness:
    """Ties are eliminated, since a stiff spring in their place would add to the round-off."""
    freedoms = (4 * strips[:, :, None] + np.arange(4)).reshape(-1, 8)
    cells = np.repeat(freedoms, 8, axis=1).ravel(), np.tile(freedoms, 8).ravel()
    whole = [csr_matrix((own.ravel(), cells), shape=(size, size)) for own in matrices]
    ties = tie_matrix(restraints, size)
    unused = diags(whole[0].diagonal() * (ties.diagonal() == 0))
    whole[0] = whole[0] + spring_matrix(restraints, size)
    kept = [ties.T @ own @ ties for own in whole]
    kept[0] = kept[0] + unused
    joined = np.vstack([np.column_stack(own.nonzero()) // 4 for own in kept])
    position = _narrow_band_order(np.unique(joined, axis=0), size // 4)
    order = (4 * np.argsort(position)[:, None] + np.arange(4)).ravel()
    lower = [tril(csr_matrix(own)[order][:, order], format="coo") for own in kept]
    bands = np.zeros((len(lower), size, max(np.max(own.row - own.col, initial=0) for own in lower) + 1))
    for band, own in zip(bands, lower, strict=True):
        band[own.col, own.row - own.col] = own.data
    return BandedStiffness(bands[:-1], bands[-1], position, ties[order][:, order])


@lru_cache(maxsize=64)
def _unit_strip(material: Elasticity) -> tuple[Array, Array, Array]:
    """For unit width, thickness and E: membrane and bending stiffness by power of k, and G by edge."""
    displacement, strain = _interpolation()
    across, along, coupling, shear = material
    plane_stress = np.array([[across, coupling, 0], [coupling, along, 0], [0, 0, shear]])
    stiffness = np.zeros((2, 5, 8, 8))
    for p, q in product(range(3), repeat=2):
        stiffness[:, p + q] += np.einsum(
            "g,gaik,ij,gajl->akl", _WEIGHTS / 2, strain[p], plane_stress, strain[q]
        )
    geometric = np.einsum(
        "eg,gik,gil->ekl", np.array([1 - _XI, _XI]) * _WEIGHTS / 2, displacement, displacement
    )
    return stiffness[0], stiffness[1] / 12, geometric


def _interpolation() -> tuple[Array, Array]:
    """(U, V, W) as [point, 3, freedom], and strains as [power of k, point, membrane/bending, 3, freedom]."""
    x = _XI
    linear, linear_slope = np.column_stack([1 - x, x]), np.array([-1.0, 1.0])
    cubic = np.column_stack([1 - 3 * x**2 + 2 * x**3, x * (1 - x) ** 2, 3 * x**2 - 2 * x**3, x**3 - x**2])
    slope = np.column_stack([6 * x**2 - 6 * x, 1 - 4 * x + 3 * x**2, 6 * x - 6 * x**2, 3 * x**2 - 2 * x])
    curvature = np.column_stack([12 * x - 6, 6 * x - 4, 6 - 12 * x, 6 * x - 2])

    displacement = np.zeros((len(x), 3, 8))
    displacement[:, 0, _U] = linear
    displacement[:, 1, _V] = linear
    displacement[:, 2, _W] = cubic

    strain = np.zeros((3, len(x), 6, 8))
    strain[0][:, 0, _U] = linear_slope  # εx = U'
    strain[1][:, 1, _V] = -linear  # εz = −kV
    strain[0][:, 2, _V] = linear_slope  # γ = V' + kU
    strain[1][:, 2, _U] = linear
    strain[0][:, 3, _W] = -curvature  # κx = −W''
    strain[2][:, 4, _W] = cubic  # κz = k²W
    strain[1][:, 5, _W] = 2 * slope  # κxz = 2kW'
    return displacement, strain.reshape(3, len(x), 2, 3, 8)


def _transformation(direction: Array, width: Array) -> Array:
    """From the section's freedoms to those of each strip, taken as one unit wide."""
    cos, sin = direction.T
    to_own = np.zeros((len(width), 8, 8))
    for u, v, w, theta in (range(4), range(4, 8)):
        to_own[:, u, u], to_own[:, u, w] = cos, sin
        to_own[:, w, u], to_own[:, w, w] = -sin, cos
        to_own[:, v, v], to_own[:, theta, theta] = 1, width
    return to_own


def _narrow_band_order(strips: NDArray[np.intp], node_count: int) -> NDArray[np.intp]:
    if np.ptp(strips, axis=1).max() == 1:
        return np.arange(node_count)
    both_ways = np.vstack([strips, strips[:, ::-1]])
    joined = csr_matrix((np.ones(len(both_ways)), tuple(both_ways.T)), shape=(node_count, node_count))
    return np.argsort(reverse_cuthill_mckee(joined, symmetric_mode=True))


def _to_bands(matrices: Array, strips: NDArray[np.intp], position: NDArray[np.intp]) -> Array:
    freedoms = (4 * position[strips][:, :, None] + np.arange(4)).reshape(-1, 8)
    offset = freedoms[:, :, None] - freedoms[:, None, :]
    lower = offset >= 0
    shape = (4 * len(position), int(offset.max()) + 1)
    cells, size = (freedoms[:, None, :] * shape[1] + offset)[lower], shape[0] * shape[1]
    entries = matrices.reshape(len(matrices), -1)[:, np.flatnonzero(lower)]
    return np.array([np.bincount(cells, own, size) for own in entries], dtype=float).reshape(-1, *shape)

"""The lowest buckling load of a finite strip model."""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.linalg import cholesky_banded

from ...errors import InputError, NoSolutionError, check_choice
from .lowest_mode import lowest_mode, multiply
from .matrices import Array, Elasticity, assemble
from .restraints import FREEDOMS, Restraint, Term, check_restraints

_MOST_ROUND_OFF = 1e-2
_EPSILON = float(np.finfo(float).eps)

Supports = Sequence[tuple[int, str]]


def signature_curve(
    *,
    nodes: ArrayLike,
    strips: ArrayLike,
    thickness: ArrayLike,
    stress: ArrayLike,
    half_wavelengths: ArrayLike,
    E: float,
    nu: float,
    supports: Supports = (),
) -> NDArray[np.float64]:
    """The lowest positive load factor at each half-wavelength, for simply supported ends.

    `nodes` are (x, y) pairs and `strips` are pairs of node numbers, counted from 0. `thickness` is one
    number or one for each strip. `stress` has one value for each node, compression positive.
    Any consistent units will do. `supports` hold nodes along the whole length, as pairs such as (0, "y"); the
    freedoms are x, y, z (along the member) and rotation.
    """
    lengths = finite_numbers("half_wavelengths", half_wavelengths)
    if not (lengths > 0).all():
        raise InputError("half_wavelengths: each must be positive.")
    model = StripModel(
        nodes=nodes, strips=strips, thickness=thickness, stress=stress, E=E, nu=nu, supports=supports
    )
    return np.array([model.load_factor(length) for length in lengths.ravel().tolist()]).reshape(lengths.shape)


class StripModel:
    """A loaded section, assembled once and solved at any half-wavelength.

    `materials`, one for each strip, take the place of `nu`.
    """

    def __init__(
        self,
        *,
        nodes: ArrayLike,
        strips: ArrayLike,
        thickness: ArrayLike,
        stress: ArrayLike,
        E: float,
        nu: float,
        supports: Supports = (),
        restraints: Sequence[Restraint] = (),
        materials: Sequence[Elasticity] = (),
    ) -> None:
        if not (0 < E < np.inf and -1 < nu <= 0.5):
            raise InputError(f"E is {E} and nu is {nu}. Give a positive E, and nu between -1 and 0.5.")
        points, ends, walls = checked_strips(nodes, strips, thickness)
        stresses, materials = _checked_stress(stress, len(points)), materials or [Elasticity.isotropic(nu)]
        check_restraints(restraints, len(points))
        held = _checked_supports(supports, len(points))
        if restraints:
            restraints = [*restraints, *(Restraint((Term(at, FREEDOMS[way]),)) for at, way in held.T)]
        self.stiffness = assemble(points, ends, walls, stresses, E, materials, restraints)
        if len(supports) and not restraints:
            self.stiffness.hold(*held)
        self.walls = points, ends, walls, E * np.array([one.coupling for one in materials])
        self._all_modes = all_modes(len(self.stiffness.geometric))
        # Neighbouring lengths buckle alike, so the last mode is a good start. The answer does not rest on it.
        self._last_mode, self._last_length, self._surprise = self._all_modes, 0.0, 1.0
        self._by_power, self._geometric = self.stiffness.elastic.reshape(5, -1), self.stiffness.geometric.T

    def matrices(self, length: float) -> tuple[Array, Array]:
        """K and G for one half-wave of this length, both over k², in LAPACK's lower band storage."""
        k = math.pi / length
        return np.dot((k**-2, 1 / k, 1.0, k, k * k), self._by_power).reshape(
            -1, len(self._geometric)
        ).T, self._geometric

    @staticmethod
    def product(band: Array, vectors: Array) -> Array:
        """Of one of those matrices with a vector, or with each column of a matrix."""
        return np.apply_along_axis(lambda vector: multiply(band, vector), 0, vectors)

    def in_band_order(self, by_node: Array) -> Array:
        """Forces by [..., node, freedom], as vectors that go with the matrices."""
        ordered = by_node[..., np.argsort(self.stiffness.position), :]
        vectors = ordered.reshape(*by_node.shape[:-2], len(self._all_modes))
        return vectors if self.stiffness.ties is None else vectors @ self.stiffness.ties

    def by_node(self, mode: Array) -> Array:
        """A vector that goes with the matrices, as movements by [node, freedom]."""
        ties = self.stiffness.ties
        return (mode if ties is None else ties @ mode).reshape(-1, 4)[self.stiffness.position]

    def in_plane_shape(self, mode: Array) -> Array:
        """Each node's movement in x and y."""
        return unit_shape(self.by_node(mode)[:, ::2])

    def along_member(self, mode: Array) -> Array:
        """Each node's warping."""
        return self.by_node(mode)[:, 1]

    def wave_bending(self, length: float, mode: Array) -> float:
        """Twice the energy of the plates' own bending along the member, over k²."""
        return (math.pi / length) ** 2 * float(mode @ multiply(self.stiffness.elastic[4].T, mode))

    def round_off(self, length: float) -> float:
        """The likely error of the lowest load factor."""
        return _round_off(self.matrices(length)[0], self.mode(length)[1])

    def mode(self, length: float) -> tuple[float, Array]:
        """The lowest positive load factor, and its mode in band order."""
        return self.load_factor(length), self._last_mode

    def load_factor(self, length: float) -> float:
        """The lowest positive load factor, for one half-wave of this length."""
        K, G = self.matrices(length)
        start = self._last_mode.copy()
        # For the same movement across the section, that along the member is inversely as the length.
        start[1::4] *= (self._last_length or length) / length
        found = lowest_mode(K, G, start, self._surprise, self._all_modes)
        if found and _round_off(K, found.mode) <= _MOST_ROUND_OFF * found.load:
            self._last_mode, self._last_length, self._surprise = found.mode, length, found.surprise
            return found.load
        if not found and _is_positive_definite(K):
            raise NoSolutionError(
                "no buckling load was found. Divide the compressed part of the section into more strips."
            )
        raise NoSolutionError(
            f"at a half-wavelength of {length:g}, round-off would swamp the buckling load. Use shorter "
            "half-wavelengths or wider strips, and a closed form for global buckling."
        )


def _round_off(K: Array, mode: Array) -> float:
    return _EPSILON * (mode * K[0]).dot(mode)


def unit_shape(movements: Array) -> Array:
    """Scaled so that the greatest is 1, with its larger part positive."""
    return (
        movements / (np.hypot(*movements.T).max() or 1) * np.sign(movements.flat[np.abs(movements).argmax()])
    )


@lru_cache(maxsize=64)
def all_modes(freedoms: int) -> Array:
    """A vector that holds some of every mode."""
    return np.random.default_rng(0).standard_normal(freedoms)


def _is_positive_definite(band: Array) -> bool:
    try:
        cholesky_banded(band, lower=True)
    except ValueError:
        return False
    return True


def finite_numbers(name: str, values: ArrayLike) -> Array:
    try:
        numbers = np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"{name}: give numbers, in rows of equal length.") from None
    if not np.isfinite(numbers).all():
        raise InputError(f"{name}: every value must be a finite number.")
    return numbers


def checked_strips(
    nodes: ArrayLike, strips: ArrayLike, thickness: ArrayLike
) -> tuple[Array, NDArray[np.intp], Array]:
    """As arrays, with a thickness for each strip."""
    points, ends = finite_numbers("nodes", nodes), finite_numbers("strips", strips)
    walls = finite_numbers("thickness", thickness)
    for name, pairs in (("nodes", points), ("strips", ends)):
        if pairs.ndim != 2 or pairs.shape[1] != 2 or not len(pairs):
            raise InputError(f"{name}: give a list of pairs.")
    if ((ends < 0) | (ends >= len(points)) | (ends % 1 != 0)).any():
        raise InputError(f"strips: node numbers must be whole, from 0 to {len(points) - 1}.")
    ends = ends.astype(np.intp)
    if len(unused := np.flatnonzero(np.bincount(ends.ravel(), minlength=len(points)) == 0)):
        raise InputError(f"nodes: node {unused[0]} belongs to no strip. Join it or remove it.")
    if len(empty := np.flatnonzero((points[ends[:, 0]] == points[ends[:, 1]]).all(axis=1))):
        raise InputError(f"strips: strip {empty[0]} has no width. Merge its two nodes.")
    if walls.shape not in ((), (len(ends),)) or not (walls > 0).all():
        raise InputError(f"thickness: give one positive number, or one for each of the {len(ends)} strips.")
    return points, ends, np.broadcast_to(walls, len(ends))


def _checked_stress(stress: ArrayLike, node_count: int) -> Array:
    stresses = finite_numbers("stress", stress)
    if stresses.shape != (node_count,):
        raise InputError(f"stress: give one value for each of the {node_count} nodes.")
    if stresses.max() <= 0:
        raise InputError("stress: nothing is in compression, so nothing buckles. Compression is positive.")
    return stresses


def _checked_supports(supports: Supports, node_count: int) -> NDArray[np.intp]:
    """The nodes in one row, and their freedoms in the other."""
    for support in supports:
        if not isinstance(support, Sequence) or len(support) != 2 or support[0] not in range(node_count):
            raise InputError(f'supports: give pairs such as (0, "y"), with nodes from 0 to {node_count - 1}.')
        check_choice("supports", support[1], FREEDOMS)
    return np.array([(node, FREEDOMS.index(freedom)) for node, freedom in supports], dtype=np.intp).T

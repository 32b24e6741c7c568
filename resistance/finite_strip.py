"""The lowest buckling load of a finite strip model."""

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.linalg import blas, lapack

from ..errors import InputError, NoSolutionError
from .strip_matrices import Array, assemble

_TOLERANCE = 1e-8
_MOST_FACTORISATIONS = 200
_MOST_ROUND_OFF = 1e-2


def signature_curve(
    *,
    nodes: ArrayLike,
    strips: ArrayLike,
    thickness: ArrayLike,
    stress: ArrayLike,
    half_wavelengths: ArrayLike,
    E: float,
    nu: float,
) -> NDArray[np.float64]:
    """The lowest positive load factor at each half-wavelength, for simply supported ends.

    `nodes` are (x, y) pairs and `strips` are pairs of node numbers, counted from 0. `thickness` is one
    number or one for each strip. `stress` has one value for each node, compression positive.
    Any consistent units will do.
    """
    lengths = _numbers("half_wavelengths", half_wavelengths)
    if not (lengths > 0).all():
        raise InputError("half_wavelengths: each must be positive.")
    model = StripModel(nodes=nodes, strips=strips, thickness=thickness, stress=stress, E=E, nu=nu)
    return np.array([model.load_factor(length) for length in lengths.flat]).reshape(lengths.shape)


class StripModel:
    """A loaded section, assembled once and solved at any half-wavelength."""

    def __init__(
        self,
        *,
        nodes: ArrayLike,
        strips: ArrayLike,
        thickness: ArrayLike,
        stress: ArrayLike,
        E: float,
        nu: float,
    ) -> None:
        if not (0 < E < np.inf and -1 < nu <= 0.5):
            raise InputError(f"E is {E} and nu is {nu}. Give a positive E, and nu between -1 and 0.5.")
        self._stiffness = assemble(*_checked_section(nodes, strips, thickness, stress), E, nu)
        self._all_modes = np.random.default_rng(0).standard_normal(len(self._stiffness.geometric))
        # Neighbouring lengths buckle alike, so the last mode is a good start. The answer does not rest on it.
        self._last_mode = self._all_modes

    def load_factor(self, length: float) -> float:
        """The lowest positive load factor, for one half-wave of this length."""
        k = np.pi / length
        # Transposed, the arrays are in LAPACK's lower band storage.
        K = np.tensordot(k ** np.arange(5), self._stiffness.elastic, axes=1).T
        G = k**2 * self._stiffness.geometric.T
        if _factorise(K) is not None:
            factor, mode = _lowest_mode(K, G, self._last_mode, self._all_modes)
            round_off = np.finfo(float).eps * (K[0] @ mode**2)
            if round_off <= _MOST_ROUND_OFF * factor * (mode @ _multiply(G, mode)):
                self._last_mode = mode
                return factor
        raise NoSolutionError(
            f"at a half-wavelength of {length:g}, round-off would swamp the buckling load. Use shorter "
            "half-wavelengths or wider strips, and a closed form for global buckling."
        )


def _factorise(band: Array) -> Array | None:
    """The Cholesky factor, or None if the matrix is not positive definite."""
    factor, info = lapack.dpbtrf(band, lower=1)  # pyright: ignore[reportAttributeAccessIssue]
    return None if info else factor


def _multiply(band: Array, vector: Array) -> Array:
    return blas.dsbmv(len(band) - 1, 1.0, band, vector, lower=1)  # pyright: ignore[reportAttributeAccessIssue]


def _iterate(factor: Array, G: Array, mode: Array) -> Array:
    for _ in range(3):
        mode, _info = lapack.dpbtrs(factor, _multiply(G, mode), lower=1)  # pyright: ignore[reportAttributeAccessIssue]
        mode /= np.abs(mode).max()
    return mode


def _rayleigh_quotient(K: Array, G: Array, mode: Array) -> float:
    """An upper bound on the lowest positive load factor."""
    strain_energy, work = mode @ _multiply(K, mode), mode @ _multiply(G, mode)
    return float(strain_energy / work) if work > 0 and strain_energy > 0 else np.inf


def _lowest_mode(K: Array, G: Array, start: Array, all_modes: Array) -> tuple[float, Array]:
    """Close a bracket on the lowest positive λ of K·x = λ·G·x.

    K − λG is positive definite exactly when λ is below the answer, so each factorisation moves one end of
    the bracket with certainty. Inverse iteration only proposes where to test next.
    """
    mode = start
    low, high = 0.0, _rayleigh_quotient(K, G, mode)
    trial = 0.85 * high if high < np.inf else float(K[0].sum() / np.abs(G[0]).sum())
    for _ in range(_MOST_FACTORISATIONS):
        factor = _factorise(K - trial * G)
        if factor is None:
            high = trial
            trial = (low + high) / 2 if low else high / 4
            # The start may hold none of the lowest mode, as when the two differ in symmetry.
            mode = mode + 1e-3 * all_modes
            continue
        low = trial
        mode = _iterate(factor, G, mode)
        estimate = _rayleigh_quotient(K, G, mode)
        if min(high, estimate) - low <= 2 * _TOLERANCE * low:
            return max(low, min(high, estimate)), mode
        if estimate < high:
            high, trial = estimate, estimate * (1 - _TOLERANCE)
        else:
            trial = (low + high) / 2 if high < np.inf else 10 * low
    raise NoSolutionError(
        "no buckling load was found. Divide the compressed part of the section into more strips."
    )


def _numbers(name: str, values: ArrayLike) -> Array:
    try:
        numbers = np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"{name}: give numbers, in rows of equal length.") from None
    if not np.isfinite(numbers).all():
        raise InputError(f"{name}: every value must be a finite number.")
    return numbers


def _checked_section(
    nodes: ArrayLike, strips: ArrayLike, thickness: ArrayLike, stress: ArrayLike
) -> tuple[Array, NDArray[np.intp], Array, Array]:
    points, ends = _numbers("nodes", nodes), _numbers("strips", strips)
    walls, stresses = _numbers("thickness", thickness), _numbers("stress", stress)
    for name, pairs in (("nodes", points), ("strips", ends)):
        if pairs.ndim != 2 or pairs.shape[1] != 2 or not len(pairs):
            raise InputError(f"{name}: give a list of pairs.")
    numbers = np.arange(len(points))
    if not np.isin(ends, numbers).all():
        raise InputError(f"strips: node numbers must be whole, from 0 to {len(points) - 1}.")
    if len(unused := np.setdiff1d(numbers, ends)):
        raise InputError(f"nodes: node {unused[0]} belongs to no strip. Join it or remove it.")
    ends = ends.astype(np.intp)
    if len(empty := np.flatnonzero((points[ends[:, 0]] == points[ends[:, 1]]).all(axis=1))):
        raise InputError(f"strips: strip {empty[0]} has no width. Merge its two nodes.")
    if walls.shape not in ((), (len(ends),)) or not (walls > 0).all():
        raise InputError(f"thickness: give one positive number, or one for each of the {len(ends)} strips.")
    if stresses.shape != (len(points),):
        raise InputError(f"stress: give one value for each of the {len(points)} nodes.")
    if stresses.max() <= 0:
        raise InputError("stress: nothing is in compression, so nothing buckles. Compression is positive.")
    return points, ends, np.broadcast_to(walls, len(ends)), stresses

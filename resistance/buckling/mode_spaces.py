"""Telling local, distortional and global deformation apart, with rounded corners or sharp.

In a local mode no flat moves in its own plane. So forces in the planes of the flats give all the other
deformation: distortional if they balance each other within the section, and else global. The three spaces
are orthogonal in strain energy. The idea is that of the force-based constrained finite strip method.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.linalg import cho_solve_banded, cholesky_banded, eigh, lapack, null_space
from scipy.sparse import linalg

from ...errors import NoSolutionError
from ..finite_strips.lowest_mode import multiply
from ..finite_strips.signature import StripModel, all_modes
from ..sections.outline import Array, Mesh, Outline

# A type checker cannot see the arguments of these.
_LAPACK: Any = lapack
_SPARSE: Any = linalg
_FIRST_MODES = 8
_HELD = 1e-13  # of the greatest flexibility


class ModeSpaces:
    """The three spaces of one loaded section without a hole."""

    def __init__(self, outline: Outline, mesh: Mesh, model: StripModel) -> None:
        self._model = model
        forces = np.zeros((len(groups := outline.walls), len(mesh.nodes), 4))
        for force, plates in zip(forces, groups, strict=True):
            own = np.isin(mesh.plate, plates)
            chords = mesh.chords[own]
            chords *= np.sign(chords @ chords[0])[:, None] / np.hypot(*chords.T).sum() / 2
            for ends in mesh.strips[own].T:
                np.add.at(force[:, ::2], ends, chords)
        x, y = ((mesh.nodes - mesh.nodes.mean(axis=0)) / outline.size).T
        resultants = [
            forces[..., 0].sum(axis=1),
            forces[..., 2].sum(axis=1),
            forces[..., 2] @ x - forces[..., 0] @ y,
        ]
        # Each piece of a built-up section has global modes of its own.
        piece = outline.piece_of_plates[[plates[0] for plates in groups]]
        by_piece = [own * (piece == one) for one in np.unique(piece) for own in resultants]
        self._forces = model.in_band_order(forces).T
        self.balanced = self._forces @ (null_space(np.array(by_piece), rcond=1e-3) if groups else np.eye(0))

    @property
    def has_distortion(self) -> bool:
        return self.balanced.shape[1] > 0

    def distortion(self, length: float, mode: Array) -> float:
        """The distortional share of the strain energy of a mode in band order."""
        K, _ = self._model.matrices(length)
        movement = self.balanced.T @ mode
        flexibility = self.balanced.T @ _deflections(K, self.balanced)
        return float(movement @ np.linalg.lstsq(flexibility, movement)[0] / (mode @ multiply(K, mode)))

    def pure_distortional(self, length: float) -> float:
        """The least load factor of a purely distortional mode; infinite if none buckles."""
        try:
            return self.pure_distortional_mode(length)[0]
        except np.linalg.LinAlgError:
            # Round-off, at half-waves far longer than any distortional one.
            return np.inf

    def first_modes(
        self, length: float, weight: Callable[[float, float], float], most_load: float
    ) -> list[tuple[float, Array, float]]:
        """(load, mode, weight) up to this load, or to the first whose load and distortion weigh 1."""
        K, G = self._model.matrices(length)
        count = _FIRST_MODES
        while True:
            found, (inverse_factors, modes) = [], _first_modes(K, G, count)
            for inverse, mode in zip(inverse_factors, modes.T, strict=True):
                if inverse <= 1 / most_load:
                    return found
                load = 1 / float(inverse)
                found.append((load, mode, weight(load, self.distortion(length, mode))))
                if found[-1][2] == 1:
                    return found
            if len(inverse_factors) < count:
                return found
            count *= 3

    def pure_distortional_mode(self, length: float) -> tuple[float, Array]:
        K, G = self._model.matrices(length)
        basis = _deflections(K, self.balanced)
        stiffness, work = (basis.T @ self._model.product(band, basis) for band in (K, G))
        inverse_factors, modes = eigh(work, stiffness, subset_by_index=[basis.shape[1] - 1] * 2)
        return 1 / float(inverse_factors[0]) if inverse_factors[0] > 0 else np.inf, basis @ modes[:, 0]

    def pure_global_mode(self, length: float) -> tuple[float, Array]:
        """The flats move as parts of a rigid section. The load is infinite if no such mode buckles."""
        K, G = self._model.matrices(length)
        deflections = _deflections(K, self._forces)
        flexibility, combinations = np.linalg.eigh(self._forces.T @ deflections)
        moves = flexibility > _HELD * flexibility.max(initial=0)
        basis = deflections @ (combinations[:, moves] / np.sqrt(flexibility[moves]))
        if self.has_distortion and basis.size:
            basis = basis @ null_space(self.balanced.T @ basis)
        if not basis.size:
            return np.inf, np.zeros(len(basis))
        inverse_factors, modes = np.linalg.eigh(basis.T @ self._model.product(G, basis))
        return 1 / float(inverse_factors[-1]) if inverse_factors[-1] > 0 else np.inf, basis @ modes[:, -1]


def _deflections(K: Array, forces: Array) -> Array:
    return cho_solve_banded(
        (cholesky_banded(K, lower=True, check_finite=False), True), forces, check_finite=False
    )


def _first_modes(K: Array, G: Array, count: int) -> tuple[Array, Array]:
    """1/λ and the mode of the lowest few."""
    factor, size = cholesky_banded(K, lower=True, check_finite=False), K.shape[1]

    def solved(vectors: Array, transposed: str) -> Array:
        return _LAPACK.dtbtrs(factor, vectors, "L", transposed)[0]

    # With K = L·Lᵀ and y = Lᵀ·x, the problem is an ordinary symmetric one.
    def times(y: Array) -> Array:
        return solved(multiply(G, solved(y, "T")), "N")

    operator, start = _SPARSE.LinearOperator((size, size), times, dtype=float), all_modes(size)
    try:
        values, vectors = _SPARSE.eigsh(operator, min(count, size - 1), which="LA", v0=start, tol=1e-9)
    except _SPARSE.ArpackError:
        raise NoSolutionError("the section's modes could not be told apart. Give it fewer nodes.") from None
    return values[::-1], solved(vectors[:, ::-1], "T")

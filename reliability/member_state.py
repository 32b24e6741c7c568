"""The member limit state g = Rn·M·F·P − (D + L), solved by FORM and by quadrature.

Loads are in units of Dn + Ln. M and F are lognormal, so Rn·M·F is one lognormal variable, R.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import log_ndtr, logsumexp, ndtri_exp

from .distributions import Array, Distribution, Normal
from .hlrf import find_design_points

_NODES, _WEIGHTS = np.polynomial.hermite_e.hermegauss(24)
_CASES_PER_BLOCK = 64

# For each of R, P, D and L: the value that gives g = 0, from the other three.
_AT_FAILURE = (
    lambda P, D, L: np.where(P > 0, (D + L) / P, np.inf),
    lambda R, D, L: (D + L) / R,
    lambda R, P, L: R * P - L,
    lambda R, P, D: R * P - D,
)


class MemberState(NamedTuple):
    """The four variables, for a flat array of cases."""

    R: Distribution
    P: Distribution
    D: Distribution
    L: Distribution

    def form(self) -> tuple[Array, Array]:
        """β, and α as [variable, case]. NaN where the search failed."""
        start = np.zeros((4, len(self.R.location)))
        beta, alpha = find_design_points(self._evaluate, start)
        if isinstance(self.P, Normal):
            # A normal P has a second design point near P = 0, which can be the nearer one.
            start[1] = np.where(self.P.scale > 0, -0.9 * self.P.location / self.P.scale, 0)
            other_beta, other_alpha = find_design_points(self._evaluate, start)
            nearer = np.abs(other_beta) < np.abs(beta) - 1e-6
            beta, alpha = np.where(nearer, other_beta, beta), np.where(nearer, other_alpha, alpha)
        return beta, alpha

    def exact(self, beta: Array, alpha: Array) -> Array:
        """−Φ⁻¹(pf) by Gauss–Hermite quadrature, centred on FORM's design point.

        The variable with the greatest |α| is taken in closed form, which keeps the integrand smooth.
        """
        index = np.full(len(beta), np.nan)
        leading = np.where(np.isfinite(beta), np.abs(alpha).argmax(axis=0), -1)
        for pivot in range(4):
            cases = np.flatnonzero(leading == pivot)
            for first in range(0, len(cases), _CASES_PER_BLOCK):
                block = cases[first : first + _CASES_PER_BLOCK]
                index[block] = self._integrate(pivot, block, beta[block], alpha[:, block])
        return index

    def _evaluate(self, u: Array, cases: NDArray[np.intp]) -> tuple[Array, Array]:
        (R, dR), (P, dP), (D, dD), (L, dL) = (
            variable.take(cases).from_standard(row) for variable, row in zip(self, u, strict=True)
        )
        return R * P - D - L, np.array([dR * P, R * dP, -dD, -dL])

    def _integrate(self, pivot: int, cases: NDArray[np.intp], beta: Array, alpha: Array) -> Array:
        grid_cases = cases.reshape(-1, 1, 1, 1)
        log_weight, values = np.zeros(grid_cases.shape), []
        for axis, other in enumerate(number for number in range(4) if number != pivot):
            shape = [-1 if axis == position else 1 for position in range(3)]
            nodes, weights = _NODES.reshape(shape), _WEIGHTS.reshape(shape) / _WEIGHTS.sum()
            u = nodes + (beta * alpha[other]).reshape(grid_cases.shape)
            log_weight = log_weight + np.log(weights) + (nodes**2 - u**2) / 2
            values.append(self[other].take(grid_cases).from_standard(u)[0])
        threshold = self[pivot].take(grid_cases).to_standard(_AT_FAILURE[pivot](*values))
        # Sum the rarer of failure and survival, so that no digits are lost near a probability of 1.
        side = np.where(beta >= 0, 1.0, -1.0)
        conditional_beta = (side * np.sign(alpha[pivot])).reshape(grid_cases.shape) * threshold
        return -side * ndtri_exp(logsumexp(log_weight + log_ndtr(-conditional_beta), axis=(1, 2, 3)))

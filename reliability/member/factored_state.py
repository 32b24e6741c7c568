"""The limit state g = z·ΘR·R − ΘE·(permanent + ΘQ·Q) for a flat array of cases, and FORM on it."""

from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from ..distributions import Array, Gumbel, Lognormal, Normal
from .hlrf import find_design_points

_TOLERANCE = 1e-5
_VARIABLES, _FURTHEST_START = 4, 1000


class Indices(NamedTuple):
    """β of each case, and dβ/d(ln z). NaN where FORM did not converge."""

    beta: Array
    slope: Array


@dataclass(frozen=True)
class FactoredState:
    """The lognormals multiply into `R` = ΘR·R/ΘE, and the normals add into `permanent`, with no change in β.

    `permanent` and `Q` include their shares of the load.
    """

    R: Lognormal
    permanent: Normal
    theta_Q: Lognormal
    Q: Gumbel

    def take(self, cases: NDArray[np.intp]) -> Self:
        return type(self)(*(variable.take(cases) for variable in vars(self).values()))

    def evaluate(self, u: Array) -> tuple[Array, Array]:
        """g and its gradient, as ln R − ln(load), which is almost a plane."""
        permanent, permanent_slope = self.permanent.from_standard(u[1])
        theta, theta_slope = self.theta_Q.from_standard(u[2])
        Q, q_slope = self.Q.from_standard(u[3])
        effect, gradient = permanent + theta * Q, np.empty_like(u)
        gradient[:] = self.R.sigma, permanent_slope, theta_slope * Q, theta * q_slope
        gradient[1:] /= -effect
        return self.R.mu + self.R.sigma * u[0] - np.log(effect), gradient

    def form(self, z: Array) -> Indices:
        """For members whose mean strength is `z`."""
        designed, cases = replace(self, R=Lognormal(self.R.mu + np.log(z), self.R.sigma)), np.arange(len(z))
        # A small variable load with a long tail has a design point of its own, which can be the nearer.
        twice, start = designed.take(np.tile(cases, 2)), np.zeros((_VARIABLES, 2 * len(z)))
        with np.errstate(all="ignore"):
            start[2:, len(z) :] = designed._where_q_alone_fails()
            beta, alpha = find_design_points(twice, start, _TOLERANCE)
            slope = 1 / np.linalg.norm(twice.evaluate(beta * alpha)[1], axis=0)
        # argmin chooses a NaN, so both searches must converge.
        nearer = cases + len(z) * np.abs(beta).reshape(2, -1).argmin(axis=0)
        return Indices(beta[nearer], slope[nearer])

    def _where_q_alone_fails(self) -> Array:
        """The u of ΘQ and Q near which they use up the median strength; zero if the medians fail."""
        spare = np.exp(self.R.mu) - self.permanent.mean
        u = np.array([self.theta_Q.to_standard(spare / self.Q.location), self.Q.to_standard(spare)])
        # Each of those two does so by itself. This is the nearest point of the line between them.
        inverse = 1 / np.fmin(u, _FURTHEST_START)
        return np.where((u > 0).all(axis=0), inverse / (inverse**2).sum(axis=0), 0)

"""A distribution of scipy.stats, shifted and truncated, as a map from the standard normal."""

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.special import ndtr, ndtri

from ...errors import InputError
from ..distributions import Array
from ..gumbel import ROOT_TWO_PI

# Standard normal values, from the median out to where a probability is about to underflow.
_STEP = 0.05
_OUTWARD: Array = _STEP * np.arange(741, dtype=np.float64)
_NEAR = _OUTWARD[:161]
# Of a quantile that is taken back through the distribution function, in standard deviations.
_ROUND_TRIP = 1e-3
_LEAST_REACH = 4.0
# A moment has converged if the last step of its integral adds less than this share.
_CONVERGED = 1e-7


class Marginal:
    """`parent` is a frozen distribution. It is shifted, and then cut off at `below` and `above`.

    `reach` is how many standard deviations out scipy is right in both tails; beyond, the value is held.
    `mean` and `std` are NaN if the tails are too heavy to give them.
    """

    def __init__(self, parent: Any, shift: float = 0, below: float = -np.inf, above: float = np.inf) -> None:
        self._parent, self._shift = parent, shift
        low, high = (float(end) + shift for end in parent.support())
        self.low, self.high = max(low, below), min(high, above)
        with np.errstate(all="ignore"), warnings.catch_warnings(action="ignore"):
            self._under = float(parent.cdf(below - shift))
            self._over = float(parent.sf(above - shift))
            # From the nearer tail, since 1 − p keeps no digits of a small p.
            self._kept = float(
                parent.cdf(above - shift) - self._under
                if self._under < 0.5
                else parent.sf(below - shift) - self._over
            )
            if not self._kept > 0:
                raise InputError(
                    f"the truncation leaves nothing of a distribution that spans {low:g} to {high:g}, with "
                    f"its median at {parent.median() + shift:g}. Check its limits."
                )
            self._map: Callable[[Array], Array] = self._quantiles
            self._tabulate()

    def from_standard(self, u: Array) -> Array:
        """The value that is as likely as u."""
        with warnings.catch_warnings(action="ignore"):
            return np.clip(self._map(np.clip(u, *self._ends)), self.low, self.high)

    def _quantiles(self, u: Array) -> Array:
        under, over = self._under + self._kept * ndtr(u), self._over + self._kept * ndtr(-u)
        x, is_low = np.empty(u.shape), under < over
        x[is_low], x[~is_low] = self._parent.ppf(under[is_low]), self._parent.isf(over[~is_low])
        return x + self._shift

    def _to_standard(self, x: Array) -> Array:
        """Of the parent."""
        under, over = self._parent.cdf(x - self._shift), self._parent.sf(x - self._shift)
        return np.where(under < 0.5, ndtri(under), -ndtri(over))

    def _tabulate(self) -> None:
        """Finds the reach and the moments; and a spline, if scipy would search anew for every quantile."""
        is_slow = _has_slow_quantiles(self._parent)
        outward = _NEAR if is_slow else _OUTWARD
        quartiles = self._quantiles(np.array([-0.6745, 0.6745]))
        (u_low, x_low), (u_high, x_high) = (
            self._tail(side, float(np.ptp(quartiles))) for side in (-outward, outward)
        )
        self.reach = _STEP * (min(len(u_low), len(u_high)) - 1)
        if self.reach < _LEAST_REACH:
            raise InputError(
                "scipy cannot compute its tails. Check its numbers, or choose another distribution."
            )
        u, x = np.r_[u_low[:0:-1], u_high], np.r_[x_low[:0:-1], x_high]
        self._ends, density = (u[0], u[-1]), np.exp(-(u**2) / 2) / ROOT_TWO_PI
        if is_slow:
            from scipy.interpolate import CubicHermiteSpline

            slope = self._kept * density / self._parent.pdf(x - self._shift)
            self._map = CubicHermiteSpline(u, x, np.where(np.isfinite(slope), slope, np.gradient(x, u)))
        # scipy's own moments know no truncation, and some are finite where the true ones are not.
        self.mean = float(x_high[0]) + _integral((x - x_high[0]) * density)
        self.std = float(np.sqrt(_integral(((x - self.mean) * np.sqrt(density)) ** 2)))

    def _tail(self, u: Array, spread: float) -> tuple[Array, Array]:
        """These points and their values, as far out as the distribution function confirms them."""
        try:
            x = self._quantiles(u)
        except (ArithmeticError, ValueError, RuntimeError):
            # scipy's search for a quantile gives up far out.
            return self._tail(u[:-20], spread) if len(u) > 20 else (u[:0], u[:0])
        under, over = self._under + self._kept * ndtr(u), self._over + self._kept * ndtr(-u)
        wanted = np.where(under < over, ndtri(under), -ndtri(over))
        # Next to a bound, x is right although it has too few digits left to tell the probability.
        at_a_bound = np.minimum(np.abs(x - self.low), np.abs(x - self.high)) < 1e-6 * spread
        is_right = np.isfinite(x) & (at_a_bound | (np.abs(self._to_standard(x) - wanted) < _ROUND_TRIP))
        count = int(np.logical_and.accumulate(is_right).sum())
        return u[:count], x[:count]


def _has_slow_quantiles(parent: Any) -> bool:
    from scipy.stats import rv_continuous

    # A distribution that has a formula for them overrides _ppf. These do so with a search of their own.
    searching = ("ksone", "kstwo", "norminvgauss")
    return type(parent.dist)._ppf is rv_continuous._ppf or parent.dist.name in searching


def _integral(terms: Array) -> float:
    """By the trapezoidal rule, which is all but exact under a normal density."""
    size = np.abs(terms).sum()
    has_converged = np.isfinite(size) and max(abs(terms[0]), abs(terms[-1])) <= _CONVERGED * size
    return float(terms.sum() * _STEP) if has_converged else np.nan

"""Random variables as maps to and from the standard normal. Mean and COV are arrays, one entry a case."""

from abc import ABC, abstractmethod
from typing import Literal, Self

import numpy as np
from numpy.typing import NDArray
from scipy.special import log_ndtr, ndtri_exp

Array = NDArray[np.float64]
DistributionName = Literal["lognormal", "normal", "gumbel"]


class Distribution(ABC):
    """A variable with a location and a scale."""

    def __init__(self, location: Array, scale: Array) -> None:
        self.location, self.scale = location, scale

    def take(self, cases: NDArray[np.intp]) -> Self:
        """The same variable for some of the cases, in the shape of the index."""
        return type(self)(self.location[cases], self.scale[cases])

    @classmethod
    @abstractmethod
    def from_moments(cls, mean: Array, cov: Array) -> Self:
        """The variable with this mean and COV."""

    @abstractmethod
    def from_standard(self, u: Array) -> tuple[Array, Array]:
        """The value x that is as likely as u, and dx/du."""

    @abstractmethod
    def to_standard(self, x: Array) -> Array:
        """The standard normal value that is as likely as x."""


class Normal(Distribution):
    @classmethod
    def from_moments(cls, mean: Array, cov: Array) -> Self:
        return cls(mean, mean * cov)

    def from_standard(self, u: Array) -> tuple[Array, Array]:
        return self.location + self.scale * u, self.scale

    def to_standard(self, x: Array) -> Array:
        return (x - self.location) / self.scale


class Lognormal(Distribution):
    @classmethod
    def from_moments(cls, mean: Array, cov: Array) -> Self:
        log_variance = np.log1p(cov**2)
        return cls(np.log(mean) - log_variance / 2, np.sqrt(log_variance))

    def from_standard(self, u: Array) -> tuple[Array, Array]:
        x = np.exp(self.location + self.scale * u)
        return x, x * self.scale

    def to_standard(self, x: Array) -> Array:
        return np.where(x > 0, (np.log(np.abs(x)) - self.location) / self.scale, -np.inf)


class Gumbel(Distribution):
    """Of largest values."""

    @classmethod
    def from_moments(cls, mean: Array, cov: Array) -> Self:
        scale = mean * cov * np.sqrt(6) / np.pi
        return cls(mean - np.euler_gamma * scale, scale)

    def from_standard(self, u: Array) -> tuple[Array, Array]:
        log_cdf = log_ndtr(u)
        log_log = np.log(-log_cdf)
        far = u > 30
        if far.any():
            # −ln Φ(u) soon underflows here, and equals Φ(−u) to full precision.
            log_log = np.where(far, log_ndtr(-u), log_log)
        slope = np.exp(-(u**2) / 2 - log_cdf - log_log) / np.sqrt(2 * np.pi)
        return self.location - self.scale * log_log, self.scale * slope

    def to_standard(self, x: Array) -> Array:
        reduced = (x - self.location) / self.scale
        u = ndtri_exp(-np.exp(-reduced))
        far = reduced > 500
        return np.where(far, -ndtri_exp(-reduced), u) if far.any() else u


DISTRIBUTIONS: dict[DistributionName, type[Distribution]] = {
    "lognormal": Lognormal,
    "normal": Normal,
    "gumbel": Gumbel,
}

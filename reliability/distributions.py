"""Random variables as maps to and from the standard normal. Parameters are arrays, one entry a case."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar, Literal, Self, get_args

import numpy as np
from numpy.typing import NDArray
from scipy import special
from scipy.special import gammaln, log_ndtr, ndtr, ndtri, ndtri_exp

from .gumbel import ROOT_TWO_PI, reduced_gumbel, standard_of_gumbel

Array = NDArray[np.float64]
# Those that P or a load can have.
DistributionName = Literal["lognormal", "normal", "gumbel", "gumbel-min", "weibull", "gamma"]
CANDIDATES: tuple[DistributionName, ...] = get_args(DistributionName)

_GUMBEL_STD = np.pi / np.sqrt(6)


class Distribution(ABC):
    """A variable with two parameters."""

    positive_only: ClassVar[bool] = False

    @property
    def parameters(self) -> dict[str, Array]:
        return vars(self)

    def take(self, cases: NDArray[np.intp] | slice) -> Self:
        """The same variable for some of the cases, in the shape of the index."""
        return type(self)(*(values[cases] for values in self.parameters.values()))

    @classmethod
    @abstractmethod
    def from_moments(cls, mean: Array, std: Array) -> Self:
        """The variable with this mean and standard deviation."""

    @abstractmethod
    def moments(self) -> tuple[Array, Array]:
        """The mean and the standard deviation."""

    @abstractmethod
    def from_standard(self, u: Array) -> tuple[Array, Array]:
        """The value x that is as likely as u, and dx/du."""

    @abstractmethod
    def to_standard(self, x: Array) -> Array:
        """The standard normal value that is as likely as x."""


@dataclass
class Normal(Distribution):
    mean: Array
    std: Array

    @classmethod
    def from_moments(cls, mean: Array, std: Array) -> Self:
        return cls(mean, std)

    def moments(self) -> tuple[Array, Array]:
        return self.mean, self.std

    def from_standard(self, u: Array) -> tuple[Array, Array]:
        return self.mean + self.std * u, self.std

    def to_standard(self, x: Array) -> Array:
        return (x - self.mean) / self.std


@dataclass
class Lognormal(Distribution):
    """`mu` and `sigma` are those of ln x."""

    mu: Array
    sigma: Array
    positive_only = True

    @classmethod
    def from_moments(cls, mean: Array, std: Array) -> Self:
        log_variance = np.log1p((std / mean) ** 2)
        return cls(np.log(mean) - log_variance / 2, np.sqrt(log_variance))

    def moments(self) -> tuple[Array, Array]:
        mean = np.exp(self.mu + self.sigma**2 / 2)
        return mean, mean * np.sqrt(np.expm1(self.sigma**2))

    def from_standard(self, u: Array) -> tuple[Array, Array]:
        x = np.exp(self.mu + self.sigma * u)
        return x, x * self.sigma

    def to_standard(self, x: Array) -> Array:
        return (np.log(np.maximum(x, 0)) - self.mu) / self.sigma


@dataclass
class Gumbel(Distribution):
    """Of largest values."""

    location: Array
    scale: Array
    side: ClassVar[int] = 1

    @classmethod
    def from_moments(cls, mean: Array, std: Array) -> Self:
        scale = std / _GUMBEL_STD
        return cls(mean - cls.side * np.euler_gamma * scale, scale)

    def moments(self) -> tuple[Array, Array]:
        return self.location + self.side * np.euler_gamma * self.scale, _GUMBEL_STD * self.scale

    def from_standard(self, u: Array) -> tuple[Array, Array]:
        reduced, slope = reduced_gumbel(self.side * u)
        return self.location + self.side * self.scale * reduced, self.scale * slope

    def to_standard(self, x: Array) -> Array:
        return self.side * standard_of_gumbel(self.side * (x - self.location) / self.scale)


class GumbelMin(Gumbel):
    """Of smallest values."""

    side = -1


@dataclass
class Weibull(Distribution):
    """With two parameters, so that it starts at zero. Its logarithm is a Gumbel of smallest values."""

    shape: Array
    scale: Array
    positive_only = True

    @classmethod
    def from_moments(cls, mean: Array, std: Array) -> Self:
        wanted = np.sqrt(np.log1p((std / mean) ** 2))
        inverse = wanted / _GUMBEL_STD
        # Newton's method. For a narrower variable the start is exact, and a step would only add round-off.
        for _ in range(8):
            spread = np.sqrt(_weibull_log_variance(inverse))
            slope = (special.digamma(1 + 2 * inverse) - special.digamma(1 + inverse)) / spread
            inverse = np.where(wanted > 1e-5, inverse - (spread - wanted) / slope, inverse)
        return cls(1 / inverse, mean * np.exp(-gammaln(1 + inverse)))

    def moments(self) -> tuple[Array, Array]:
        inverse = 1 / self.shape
        mean = self.scale * np.exp(gammaln(1 + inverse))
        cov = np.sqrt(np.expm1(_weibull_log_variance(inverse)))
        return mean, mean * np.where(inverse > 1e-5, cov, _GUMBEL_STD * inverse)

    def from_standard(self, u: Array) -> tuple[Array, Array]:
        reduced, slope = reduced_gumbel(-u)
        x = self.scale * np.exp(-reduced / self.shape)
        return x, x * slope / self.shape

    def to_standard(self, x: Array) -> Array:
        return -standard_of_gumbel(-self.shape * np.log(np.maximum(x, 0) / self.scale))


@dataclass
class Gamma(Distribution):
    """Where its tails underflow, or it is all but normal, Wilson and Hilferty's cube root stands in."""

    shape: Array
    scale: Array
    positive_only = True

    @classmethod
    def from_moments(cls, mean: Array, std: Array) -> Self:
        shape = np.maximum(std / mean, 1e-100) ** -2
        return cls(shape, mean / shape)

    def moments(self) -> tuple[Array, Array]:
        return self.shape * self.scale, np.sqrt(self.shape) * self.scale

    def from_standard(self, u: Array) -> tuple[Array, Array]:
        shape, u = np.broadcast_arrays(self.shape, u)
        root = np.maximum(1 - 1 / (9 * shape) + u / (3 * np.sqrt(shape)), 0)
        y, tail = np.array(shape * root**3), ndtr(-np.abs(u))
        exact = (shape < 1e5) & (tail > 0)
        for inverse, half in (
            (special.gammaincinv, exact & (u < 0)),
            (special.gammainccinv, exact & (u >= 0)),
        ):
            y[half] = inverse(shape[half], tail[half])
        log_density = special.xlogy(shape - 1, y) - y - gammaln(shape)
        slope = np.where(exact, np.exp(-(u**2) / 2 - log_density) / ROOT_TWO_PI, np.sqrt(shape) * root**2)
        return self.scale * y, self.scale * slope

    def to_standard(self, x: Array) -> Array:
        shape, y = np.broadcast_arrays(self.shape, np.maximum(x, 0) / self.scale)
        low, tail = y < shape, np.zeros(y.shape)
        for integral, half in ((special.gammainc, low), (special.gammaincc, ~low)):
            tail[half] = integral(shape[half], y[half])
        u = np.where(low, 1, -1) * ndtri(tail)
        by_root = 3 * np.sqrt(shape) * (np.cbrt(y / shape) - 1 + 1 / (9 * shape))
        return np.where((shape < 1e5) & (tail > 0) | (y == 0), u, by_root)


@dataclass
class Uniform(Distribution):
    low: Array
    width: Array

    @classmethod
    def from_moments(cls, mean: Array, std: Array) -> Self:
        return cls(mean - np.sqrt(3) * std, np.sqrt(12) * std)

    def moments(self) -> tuple[Array, Array]:
        return self.low + self.width / 2, self.width / np.sqrt(12)

    def from_standard(self, u: Array) -> tuple[Array, Array]:
        return self.low + self.width * ndtr(u), self.width * np.exp(-(u**2) / 2) / ROOT_TWO_PI

    def to_standard(self, x: Array) -> Array:
        return ndtri(np.clip((x - self.low) / self.width, 0, 1))


@dataclass
class Exponential(Distribution):
    """It starts one standard deviation below its mean."""

    low: Array
    scale: Array

    @classmethod
    def from_moments(cls, mean: Array, std: Array) -> Self:
        return cls(mean - std, std)

    def moments(self) -> tuple[Array, Array]:
        return self.low + self.scale, self.scale

    def from_standard(self, u: Array) -> tuple[Array, Array]:
        reduced = -log_ndtr(-u)
        return self.low + self.scale * reduced, self.scale * np.exp(reduced - u**2 / 2) / ROOT_TWO_PI

    def to_standard(self, x: Array) -> Array:
        return -ndtri_exp(np.minimum(self.low - x, 0) / self.scale)


DISTRIBUTIONS: dict[str, type[Distribution]] = {
    "lognormal": Lognormal,
    "normal": Normal,
    "gumbel": Gumbel,
    "gumbel-min": GumbelMin,
    "weibull": Weibull,
    "gamma": Gamma,
    "uniform": Uniform,
    "exponential": Exponential,
}


def _weibull_log_variance(inverse_shape: Array) -> Array:
    """ln(1 + COV²)."""
    return gammaln(1 + 2 * inverse_shape) - 2 * gammaln(1 + inverse_shape)

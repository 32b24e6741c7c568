"""A simulation's own error, S = tested / simulated, as one more lognormal factor on the resistance."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray

from ..distributions import Array
from ..statistics import positive


@dataclass(frozen=True, kw_only=True)
class SimulationFactor:
    """The mean and the COV of S. `c_s` allows for the number of tests behind them, as CP does for P."""

    mean: float
    cov: float
    c_s: float = 1.0

    def __post_init__(self) -> None:
        positive("mean", self.mean)
        positive("cov", self.cov, zero_allowed=True)
        positive("c_s", self.c_s)

    @property
    def variance(self) -> float:
        """CS·VS²."""
        return self.c_s * self.cov**2


NO_ERROR = SimulationFactor(mean=1.0, cov=0.0)


@dataclass(frozen=True, eq=False)
class SimulationErrors:
    """The factor of each source of strengths, None if it has none; and the place of each specimen's source.

    Over several sources, a real member's P·S is P·(Sm,i / Sm) times the `factor`. The sources' biases go with
    the ratios, since they are not independent of them: a simulation that is too weak gives low ratios.
    """

    factors: tuple[SimulationFactor | None, ...]
    source_of: NDArray[np.intp]

    def at(self, places: NDArray[np.intp] | NDArray[np.bool_] | list[int]) -> Self:
        return replace(self, source_of=self.source_of[places]) if self.factors else self

    @cached_property
    def factor(self) -> SimulationFactor | None:
        """Sm, VS² and CS·VS² are each the mean over the specimens."""
        places, counts = np.unique(self.source_of, return_counts=True)
        present = [self.factors[place] for place in places]
        if len({*present}) <= 1:
            return next(iter(present), None)
        moments = [(one.mean, one.cov**2, one.variance) for one in (own or NO_ERROR for own in present)]
        mean, square, variance = np.average(moments, axis=0, weights=counts).tolist()
        return SimulationFactor(mean=mean, cov=math.sqrt(square), c_s=variance / square if square else 1.0)

    @cached_property
    def relative_bias(self) -> Array | None:
        """Sm,i / Sm for each specimen; None if all have one bias."""
        if not self.factor:
            return None
        means = np.array([(one or NO_ERROR).mean for one in self.factors])[self.source_of]
        return means / self.factor.mean if np.ptp(means) else None

    def corrected(self, ratios: Array) -> Array:
        """The ratios, along the last axis, that go with the `factor`."""
        return ratios if self.relative_bias is None else ratios * self.relative_bias


# For any number of specimens.
ALL_TESTED = SimulationErrors((), np.empty(0, dtype=np.intp))

"""Loads as data, and the design situations that combine them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError, check_choice, suggest
from .distributions import CANDIDATES, Array, DistributionName
from .statistics import finite, positive

RESISTANCE = "resistance"
# The variable S of a simulation's own error. The letter itself is often the snow load.
SIMULATION = "simulation"
TAKEN_NAMES = ("M", "F", "P", RESISTANCE)
MOST_LOADS = 8


@dataclass(frozen=True, kw_only=True)
class Load:
    """The greatest value in the reference period. `bias` is its mean over the nominal load.

    `point_in_time` is its value while another variable load peaks. Without that it is taken at its greatest.
    """

    distribution: DistributionName
    bias: float
    cov: float
    permanent: bool = False
    point_in_time: "Load | None" = None

    def __post_init__(self) -> None:
        check_choice("distribution", self.distribution, CANDIDATES)
        positive("bias", self.bias, zero_allowed=True)
        positive("cov", self.cov, zero_allowed=True)
        if self.point_in_time and self.permanent:
            raise InputError("a permanent load has no point_in_time. Leave one of the two out.")
        if self.point_in_time and self.point_in_time.bias > self.bias:
            raise InputError(
                f"the bias at a point in time, {self.point_in_time.bias:g}, is above that of the greatest "
                f"value, {self.bias:g}. Check both."
            )


DEAD = Load(distribution="normal", bias=1.05, cov=0.10, permanent=True)
LIVE = Load(distribution="gumbel", bias=1.00, cov=0.25)
LOADS: dict[str, Load] = {"D": DEAD, "L": LIVE}


@dataclass(frozen=True, kw_only=True)
class DesignSituation:
    """A member designed to φ·Rn = Σ factor·nominal. Of several combinations of factors, the greatest governs.

    `nominal` gives the load effects in any one unit; D is 1 unless it is given. A permanent load that
    counteracts the others is negative. `loads` adds to the built-in D and L, or replaces them.
    """

    factors: Mapping[str, ArrayLike] | Sequence[Mapping[str, ArrayLike]]
    nominal: Mapping[str, ArrayLike]
    loads: Mapping[str, Load] = field(default_factory=dict)
    target_beta: float = 2.5
    weight: float = 1.0

    def __post_init__(self) -> None:
        positive("target_beta", self.target_beta)
        positive("weight", self.weight, zero_allowed=True)
        self._check_names()
        for name, values in self.effects.items():
            if (values < 0).any() and not self.acting[name].permanent:
                raise InputError(
                    f"the nominal {name} is negative, and a variable load cannot be relied on to help. "
                    "Leave it out."
                )
        try:
            factored = self.factored
        except InputError:
            raise
        except ValueError:
            raise InputError(
                "the factors and the nominal loads do not broadcast against each other."
            ) from None
        if not (factored > 0).all():
            raise InputError("the factored loads come to zero or less, so there is nothing to design for.")

    @property
    def combinations(self) -> list[Mapping[str, ArrayLike]]:
        return [self.factors] if isinstance(self.factors, Mapping) else list(self.factors)

    @property
    def effects(self) -> dict[str, Array]:
        """The nominal value of each load that acts."""
        dead = {"D": 1.0} if any("D" in factors for factors in self.combinations) else {}
        return {
            name: finite(f"the nominal {name}", value) for name, value in {**dead, **self.nominal}.items()
        }

    @property
    def acting(self) -> dict[str, Load]:
        """The statistics of each load that acts."""
        return {name: self.loads.get(name) or LOADS[name] for name in self.effects}

    @property
    def factored(self) -> Array:
        """The greatest factored load."""
        return np.max(np.broadcast_arrays(*self.totals), axis=0)

    @property
    def totals(self) -> list[Array]:
        """The factored load of each combination."""
        effects = self.effects
        return [
            sum(
                (
                    positive(f"the factor on {name}", factor, zero_allowed=True) * effects[name]
                    for name, factor in factors.items()
                ),
                start=np.array(0.0),
            )
            for factors in self.combinations
        ]

    def _check_names(self) -> None:
        known = [*(LOADS | dict(self.loads))]
        factored = {name: None for factors in self.combinations for name in factors}
        for name in (*self.nominal, *factored):
            if name in TAKEN_NAMES:
                raise InputError(f"betaphi uses the name '{name}' itself. Give the load another.")
            if name not in known:
                raise InputError(f"there is no load '{name}'. {suggest(name, known)} Or give its statistics.")
            if name not in factored:
                raise InputError(f"{name} has a nominal value and no factor. Give it one, under factors.")
            if name not in self.effects:
                raise InputError(f"{name} has a factor and no nominal value. Give it one, under nominal.")
        if not 0 < len(factored) <= MOST_LOADS:
            raise InputError(f"there are {len(factored)} loads. Give from 1 to {MOST_LOADS}.")


def turkstra(loads: Mapping[str, Load]) -> dict[str, dict[str, Load]]:
    """By the variable load that leads: it is at its greatest, and the others are at a point in time."""
    return {
        leading: {
            name: load if name == leading else load.point_in_time or load for name, load in loads.items()
        }
        for leading, own in loads.items()
        if not own.permanent
    } or {"": dict(loads)}

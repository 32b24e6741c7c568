"""Stiffness and strength of steel grades at temperature."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..errors import InputError

ABSOLUTE_ZERO = -273.15


class Reduction(NamedTuple):
    """The factor a − (T − b)^n / c, which holds up to and including the temperature `up_to`."""

    up_to: float
    a: float
    b: float
    c: float
    n: float


@dataclass(frozen=True, kw_only=True)
class Grade:
    """A steel: its room values in MPa, and the factors that reduce them at temperature."""

    source: str
    room_temperature: float
    room_E: float
    room_fy: float
    E_reductions: tuple[Reduction, ...]
    fy_reductions: tuple[Reduction, ...]

    @property
    def max_temperature(self) -> float:
        """The highest temperature that the model covers, in °C."""
        return min(self.E_reductions[-1].up_to, self.fy_reductions[-1].up_to)

    def covers(self, temperature: ArrayLike) -> NDArray[np.bool_]:
        """Whether the model holds at each temperature, in °C."""
        celsius = np.asarray(temperature, dtype=float)
        return (celsius >= ABSOLUTE_ZERO) & (celsius <= self.max_temperature)

    def E(self, temperature: ArrayLike) -> NDArray[np.float64]:
        """Young's modulus in MPa, at a temperature in °C."""
        return self.room_E * self._factor(self.E_reductions, temperature)

    def fy(self, temperature: ArrayLike) -> NDArray[np.float64]:
        """The 0.2% proof stress in MPa, at a temperature in °C."""
        return self.room_fy * self._factor(self.fy_reductions, temperature)

    def _factor(self, reductions: tuple[Reduction, ...], temperature: ArrayLike) -> NDArray[np.float64]:
        celsius = np.asarray(temperature, dtype=float)
        covered = self.covers(celsius)
        if not covered.all():
            raise InputError(
                f"{celsius[~covered][0]:g} °C is outside the material model. "
                f"Give a temperature in °C, at most {self.max_temperature:g}."
            )
        factor = np.ones_like(celsius)
        start = self.room_temperature
        for up_to, a, b, c, n in reductions:
            inside = (celsius > start) & (celsius <= up_to)
            factor[inside] = a - (celsius[inside] - b) ** n / c
            start = up_to
        return factor


GRADES: dict[str, Grade] = {
    "lean-duplex": Grade(
        source="Huang and Young (2014), as given by Priestley and Prabowo (2024), Tables 1 and 2",
        room_temperature=24,
        room_E=199_000,
        room_fy=682,
        E_reductions=(Reduction(700, 1, 24, 1384, 1), Reduction(900, 0.51, 700, 650, 1)),
        fy_reductions=(
            Reduction(300, 1, 24, 284, 0.75),
            Reduction(600, 0.76, 300, 2930, 1.2),
            Reduction(900, 0.44, 600, 200, 0.75),
        ),
    ),
}

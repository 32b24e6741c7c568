"""What every form of strength curve gives. A form is a subclass in a file of its own, listed in `FORMS`."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, Literal, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
# Of a printed slope, unless a calibration has found how many it needs.
SLOPE_DECIMALS = 5


def slenderness(My: ArrayLike, Mcrl: ArrayLike) -> Array:
    """λ = sqrt(My / Mcrl), with both in any one unit."""
    return np.sqrt(np.divide(My, Mcrl, dtype=float))


def capped_at_net(strength: ArrayLike, *, gross: ArrayLike, net: ArrayLike) -> Array:
    """The cap Mn ≤ Mynet acts only on sections with a hole, which have Mynet < My."""
    return np.minimum(strength, np.where(np.less(net, gross), net, np.inf))


class Coefficient(NamedTuple):
    """A search keeps to `bounds`, unless the study gives others, which must lie within `allowed`.

    `symbol` is printed in place of its name. An equation file is refused unless a `positive` one is.
    """

    bounds: tuple[float, float]
    allowed: tuple[float, float] = (0.001, 10)
    symbol: str = ""
    positive: bool = False


class ShapeWords(NamedTuple):
    """What a report says of a constraint on the shape."""

    binding: str
    broken: str


class PrintedCurve(NamedTuple):
    """Mn/My with the coefficients' values, in the syntax of a study's formulas. `lam` stands for λ.

    Each branch has its condition; a lone one needs none. `terms` defines further names that they use.
    """

    branches: list[tuple[str, str]]
    terms: Mapping[str, str] = {}


@dataclass(frozen=True, kw_only=True)
class CurveForm(ABC):
    """A curve of Mn/My against λ. A subclass has a field for each of its `COEFFICIENTS`.

    In a search those are arrays of candidates, so all that works on them must broadcast.
    `phi` is the resistance factor that goes with the curve, and `title` its name in a sentence.
    `factor` multiplies the curve, and may differ from one member to the next.
    """

    # The value of the key `form`, in a study and in an equation file.
    NAME: ClassVar[str]
    # For a report. It may have ^{above} and _{below}.
    DESCRIPTION: ClassVar[str]
    COEFFICIENTS: ClassVar[Mapping[str, Coefficient]]
    SHAPE_CONSTRAINTS: ClassVar[Mapping[str, ShapeWords]] = {}
    # Whether it can be level up to its limit, as the inelastic reserve needs.
    HAS_A_PLATEAU: ClassVar[bool] = True
    # Whether it is for the buckling of a whole member, and so has no place in the Direct Strength Method.
    IS_GLOBAL: ClassVar[bool] = False
    # What its source calls Mn/My, if it has a name for that.
    SYMBOL: ClassVar[str] = ""

    net_section_cap: bool = False
    phi: float = 0.9
    title: str = ""
    source: str = ""
    checked: Literal["text", "second-hand", "unchecked"] | None = None
    factor: ArrayLike | None = None

    @classmethod
    def of(cls, values: Mapping[str, Any], **others: Any) -> Self:
        """With its own coefficients from among these values."""
        return cls(**{name: values[name] for name in cls.COEFFICIENTS}, **others)

    @property
    @abstractmethod
    def limit(self) -> float:
        """The λ at which the stocky branch ends. The transition for a hole is measured from it."""

    @abstractmethod
    def values(self, lam: Array) -> Array:
        """Mn/My without the factor, for any λ from 0 on."""

    @abstractmethod
    def printed(self) -> PrintedCurve:
        """The same as formulas, from which the report, LaTeX, Excel and Python are written."""

    def shape_margins(self) -> dict[str, Array]:
        """One for each of the `SHAPE_CONSTRAINTS`, which is met where its margin is at least zero."""
        return {}

    def rounded(self, decimals: int) -> Self:
        """With any constant that follows from the coefficients rounded to the safe side, as it is printed."""
        return self

    @property
    def line_slope(self) -> float | None:
        """That constant, if the stocky branch is a straight line: its fall per unit λ."""
        return None

    @property
    def takes_reserve(self) -> bool:
        """Whether the inelastic reserve of AISI S100 may be added up to `limit`."""
        return False

    @property
    def coefficients(self) -> dict[str, float]:
        return {name: getattr(self, name) for name in self.COEFFICIENTS}

    def ratio(self, lam: ArrayLike) -> Array:
        """Mn/My at a slenderness, before any cap."""
        ratio = self.values(np.asarray(lam, dtype=float))
        return ratio if self.factor is None else np.multiply(ratio, self.factor)

    def moment(self, *, My: ArrayLike, Mcrl: ArrayLike, Mynet: ArrayLike | None = None) -> Array:
        """Mn, in the unit of the arguments. Leave Mynet out for a section without a hole."""
        Mn = np.multiply(self.ratio(slenderness(My, Mcrl)), My, dtype=float)
        return capped_at_net(Mn, gross=My, net=My if Mynet is None else Mynet) if self.net_section_cap else Mn

"""What `solve` returns. docs/results.md has the keys."""

from dataclasses import dataclass, field
from typing import Literal

Method = Literal["form", "sorm", "monte-carlo", "importance"]


@dataclass(frozen=True, kw_only=True)
class DesignPoint:
    """α is negative for a resistance. `curvatures` is None at a corner, and after a single start."""

    beta: float
    values: dict[str, float]
    alpha: dict[str, float]
    curvatures: list[float] | None


@dataclass(frozen=True, kw_only=True)
class Simulation:
    """The intervals are at 95%, with None for an open end. `cov` is that of the estimate.

    `undefined` is the probability that g has no value, which is counted as failure.
    """

    samples: int
    failures: int
    seed: int
    cov: float | None
    pf_interval: tuple[float, float]
    beta_interval: tuple[float | None, float | None]
    undefined: float


@dataclass(frozen=True, kw_only=True)
class Described:
    """A variable as it enters g, after any shift and truncation. None is an open end, or no finite moment."""

    distribution: str
    parameters: dict[str, float]
    mean: float | None
    std: float | None
    low: float | None
    high: float | None


@dataclass(frozen=True, kw_only=True)
class Solution:
    """`beta` and `pf` are None if a simulation saw only one outcome; its intervals then give the bound.

    `design_points` starts with the nearest. `sorm` holds β by each formula that applies.
    `distributions` has the variables that are more than a basic distribution with a mean and a std.
    """

    method: Method
    beta: float | None
    pf: float | None
    design_points: list[DesignPoint] = field(default_factory=list)
    sorm: dict[str, float] = field(default_factory=dict)
    simulation: Simulation | None = None
    evaluations: int = 0
    warnings: list[str] = field(default_factory=list)
    distributions: dict[str, Described] = field(default_factory=dict)

"""The part of the results that is about partial factors for loads. docs/results.md explains each key."""

from typing import Literal

from ...reliability.codes.eurocode_loads import Combination
from ...result_base.record import Record

FactorName = Literal["gamma_G", "gamma_Q", "xi", "psi_0", "gamma_M"]
SYMBOLS: dict[FactorName, str] = {
    "gamma_G": "γG",
    "gamma_Q": "γQ",
    "xi": "ξ",
    "psi_0": "ψ0",
    "gamma_M": "γM",
}


def factor_label(name: FactorName, of: str | None) -> str:
    """Such as 'γQ of wind'."""
    return SYMBOLS[name] + f" of {of}" * bool(of)


class PartialFactor(Record):
    """`of` names its load or its mode, if it has one. A fixed factor has no `bounds`."""

    name: FactorName
    of: str | None
    bounds: tuple[float, float] | None
    before: float
    after: float
    rounded: float

    @property
    def label(self) -> str:
        return factor_label(self.name, self.of)


class Spread(Record):
    """β over some situations, whose weights are scaled to a sum of 1. M = Σw(β − βt)²."""

    weighted_beta: float
    least_beta: float
    greatest_beta: float
    M: float


class Spreads(Record):
    """With the present factors, the calibrated ones, and those to two decimals."""

    before: Spread
    after: Spread
    rounded: Spread


class WeightedSituation(Record):
    mode: str
    load: str
    a_Q: float
    a_G: float
    weight: float
    beta_before: float
    beta_after: float
    beta_rounded: float


class ModeTests(Record):
    """The tests behind ΘR. `mean` and `cov` are of their P; `widening` multiplies the scatter of ln P.

    `beta_at_gamma_m_star` is the mode's weighted β with Annex D's factor, and `alpha_R` the weighted
    sensitivity of β to the resistance; both with the calibrated load factors.
    """

    model: str
    group: str
    n: int
    mean: float
    cov: float
    cross_validated: bool
    widening: float
    b: float
    gamma_m_star: float
    beta_at_gamma_m_star: float
    alpha_R: float


class ModeResult(Spreads):
    name: str
    theta_R: tuple[float, float]
    cov_R: float
    r_k: float
    cov_G: float
    g_k: float
    a_Q: tuple[float, float]
    weight: float
    tests: ModeTests | None


class LoadResult(Record):
    """It is `built_in` if its statistics are betaphi's own."""

    name: str
    cov_Q: float
    theta_Q: tuple[float, float]
    q_k: float
    weight: float
    built_in: bool


class PartialFactors(Spreads):
    equation: Combination
    target_beta: float
    floor_beta: float | None
    theta_E: tuple[float, float]
    cov_P: float
    factors: list[PartialFactor]
    loads: list[LoadResult]
    modes: list[ModeResult]
    situations: list[WeightedSituation]

    @property
    def free(self) -> list[PartialFactor]:
        return [one for one in self.factors if one.bounds]

    def factor(self, name: FactorName, of: str | None = None) -> PartialFactor:
        return next(one for one in self.factors if (one.name, one.of) == (name, of))

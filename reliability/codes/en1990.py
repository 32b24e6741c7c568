"""Design assisted by testing: EN 1990, Annex D, procedure D8."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri, stdtrit

from ...errors import InputError
from ..distributions import Array
from ..statistics import positive
from .closed_form import FEWEST_TESTS
from .simulation_factor import NO_ERROR, SimulationFactor

EN1990 = "en1990"
FEWEST_FOR_DESIGN = 4

# Tables D1 and D2, by whether the COV is known beforehand.
_K_N = {
    True: {1: 2.31, 2: 2.01, 3: 1.89, 4: 1.83, 5: 1.80, 6: 1.77, 8: 1.74, 10: 1.72, 20: 1.68, 30: 1.67},
    False: {3: 3.37, 4: 2.63, 5: 2.33, 6: 2.18, 8: 2.00, 10: 1.92, 20: 1.76, 30: 1.73},
}
_K_DN = {
    True: {1: 4.36, 2: 3.77, 3: 3.56, 4: 3.44, 5: 3.37, 6: 3.33, 8: 3.27, 10: 3.23, 20: 3.16, 30: 3.13},
    False: {4: 11.40, 5: 7.85, 6: 6.36, 8: 5.07, 10: 4.51, 20: 3.64, 30: 3.44},
}
K_INFINITE, K_D_INFINITE = 1.64, 3.04
MANY_TESTS = 100


@dataclass(frozen=True, kw_only=True)
class Fractiles:
    """How kn and kd,n are found. By default from Tables D1 and D2, for a COV that is not known beforehand.

    A `known_v_delta` takes the tables' other rows, and is a floor on Vδ. A subset of a series may take the
    factors of its `series_size` (D8.2.2.5(4)). With `student_t`, a quantile takes the tables' place at every
    n, so that γM* has no step at 100 tests.
    """

    known_v_delta: float | None = None
    series_size: int | None = None
    student_t: bool = False

    @property
    def fewest_tests(self) -> int:
        """For a design value."""
        is_helped = self.known_v_delta is not None or (self.series_size or 0) >= FEWEST_FOR_DESIGN
        return FEWEST_TESTS if is_helped else FEWEST_FOR_DESIGN

    def are_infinite(self, n: int) -> bool:
        """Whether the formula for many tests holds."""
        return (self.series_size or n) >= MANY_TESTS and not self.student_t

    def factors(self, n: int) -> tuple[float, float | None]:
        """kn and kd,n. They have no unit."""
        if n > (size := self.series_size or n):
            raise InputError(
                f"a series of {size} tests cannot have a subset of {n}. Give the size of the whole series.",
                setting="standard.series_size",
            )
        if self.are_infinite(n):
            return K_INFINITE, K_D_INFINITE
        is_known = self.known_v_delta is not None
        k_n, k_dn = (
            (None if self.student_t else table[is_known].get(size)) or _quantile(size, probability, is_known)
            for table, probability in ((_K_N, 0.95), (_K_DN, 0.999))
        )
        return k_n, k_dn if is_known or size >= FEWEST_FOR_DESIGN else None


FROM_THE_TABLES = Fractiles()


@lru_cache
def _quantile(n: int, probability: float, is_known: bool) -> float:
    """t(p, n − 1)·sqrt(1 + 1/n), which the tables follow; for a known COV, the normal quantile for t."""
    return float(ndtri(probability) if is_known else stdtrit(n - 1, probability)) * math.sqrt(1 + 1 / n)


@dataclass(frozen=True, kw_only=True)
class AnnexD:
    """`characteristic` is rk/rt and `design` is rd/rt, where rt is the prediction.

    `gamma_m` is rk/rd, and `gamma_m_star` the nominal resistance over rd. Three tests give no rd.
    Where the specimens differ in Vrt, `v_rt` is their root mean square, and each partial factor is the mean
    of theirs: `design` is then mean(rn/rt) / mean(rn/rd), and `characteristic` likewise.
    """

    b: float
    v_delta: float
    v_rt: float
    v_r: float
    k_n: float
    k_dn: float | None
    characteristic: float
    design: float | None
    gamma_m: float | None
    nominal: float
    gamma_m_star: float | None
    series_size: int | None = None


def annex_d(
    *,
    tested: ArrayLike,
    predicted: ArrayLike,
    v_rt: ArrayLike,
    nominal: ArrayLike | None = None,
    simulation: SimulationFactor | None = None,
    fractiles: Fractiles = FROM_THE_TABLES,
) -> AnnexD:
    """The evaluation of a resistance model, from b = Σ(re·rt) / Σrt² and Vδ² = exp(var ln(re/rt)) − 1.

    EN 1990, Annex D, D8; not verified against the standard. The strengths are in any one unit.
    `v_rt` is the COV that the basic variables give the prediction, as a fraction: one, or one for each test.
    `nominal` is each prediction with nominal properties; without it the prediction itself is nominal. For the
    strengths of a `simulation`, b takes in Sm, and Vr² takes in CS·VS².
    """
    re, rt = positive("tested", tested), positive("predicted", predicted)
    rn = rt if nominal is None else positive("nominal", nominal)
    has_one_length = re.shape == rt.shape == rn.shape and np.shape(v_rt) in ((), re.shape)
    if re.ndim != 1 or not has_one_length or len(re) < FEWEST_TESTS:
        raise InputError(f"Give lists of one length, with at least {FEWEST_TESTS} tests.")
    b, v_delta = map(float, slope_and_scatter(re / rt, rt))
    return annex_d_from_statistics(
        n=len(re),
        b=b,
        v_delta=v_delta,
        v_rt=v_rt,
        nominal=rn / rt,
        simulation=simulation,
        fractiles=fractiles,
    )


def slope_and_scatter(ratios: Array, predicted: Array) -> tuple[Array, Array]:
    """b and Vδ, along the last axis of re/rt and of rt. b is the mean ratio, weighted by rt²."""
    weights, logs = predicted**2, np.log(ratios)
    logs -= logs.sum(axis=-1, keepdims=True) / logs.shape[-1]
    variance = np.einsum("...i,...i", logs, logs) / (logs.shape[-1] - 1)
    return np.einsum("...i,...i", ratios, weights) / weights.sum(axis=-1), np.sqrt(np.expm1(variance))


@dataclass(frozen=True, kw_only=True)
class Evaluation:
    """All of D8 but b and Vδ, for n tests. `v_rt` and `nominal`, rn/rt, have the tests along their last axis.

    Either may be one number for all. The other axes broadcast against those of b and Vδ.
    """

    n: int
    v_rt: ArrayLike
    nominal: ArrayLike = 1.0
    simulation: SimulationFactor | None = None
    fractiles: Fractiles = FROM_THE_TABLES

    def over_design(self, b: ArrayLike, v_delta: ArrayLike) -> Array:
        """γM*, the mean of rn/rd. It is infinite where there is no design value."""
        if (k_dn := self.fractiles.factors(self.n)[1]) is None:
            return np.full(np.shape(b), np.inf)
        return self._over_fractile(b, v_delta, K_D_INFINITE, k_dn)

    def over_characteristic(self, b: ArrayLike, v_delta: ArrayLike) -> Array:
        """The mean of rn/rk."""
        return self._over_fractile(b, v_delta, K_INFINITE, self.fractiles.factors(self.n)[0])

    def _over_fractile(self, b: ArrayLike, v_delta: ArrayLike, k_infinite: float, k: float) -> Array:
        error = self.simulation or NO_ERROR
        of_model = np.maximum(v_delta, self.fractiles.known_v_delta or 0)[..., None] ** 2
        of_rest = np.square(self.v_rt) + error.variance
        q = np.sqrt(np.log1p(of_model + of_rest))
        if self.fractiles.are_infinite(self.n):
            spread = k * q
        else:
            spread = (k_infinite * np.log1p(of_rest) + k * np.log1p(of_model)) / np.maximum(q, 1e-300)
        with np.errstate(over="ignore"):
            each = np.multiply(self.nominal, np.exp(spread + q**2 / 2))
        return each.sum(axis=-1) / each.shape[-1] / np.multiply(b, error.mean)


def annex_d_from_statistics(
    *,
    n: int,
    b: float,
    v_delta: float,
    v_rt: ArrayLike,
    nominal: ArrayLike = 1.0,
    simulation: SimulationFactor | None = None,
    fractiles: Fractiles = FROM_THE_TABLES,
) -> AnnexD:
    """rd/rt = b·exp(−(kd,∞·Qrt² + kd,n·Qδ²)/Q − Q²/2), where each Q = sqrt(ln(1 + V²)); rk likewise.

    EN 1990, Annex D, D8; not verified against the standard. From 100 tests on, the first term is kd,∞·Q.
    The numbers have no units. `nominal` is the nominal resistance over rt. A `simulation` multiplies b by
    Sm, and its CS·VS² counts with Vrt².
    """
    v_rt, error = positive("v_rt", v_rt, zero_allowed=True), simulation or NO_ERROR
    own = Evaluation(n=n, v_rt=v_rt, nominal=nominal, simulation=simulation, fractiles=fractiles)
    mean_nominal, mean_v_rt = float(positive("nominal", nominal).mean()), math.sqrt(np.mean(v_rt**2))
    v_delta, (k_n, k_dn) = max(v_delta, fractiles.known_v_delta or 0), fractiles.factors(n)
    characteristic = mean_nominal / float(own.over_characteristic(b, v_delta))
    design = None if k_dn is None else mean_nominal / float(own.over_design(b, v_delta))
    return AnnexD(
        b=b * error.mean,
        v_delta=v_delta,
        v_rt=mean_v_rt,
        v_r=math.sqrt(v_delta**2 + mean_v_rt**2 + error.variance),
        k_n=k_n,
        k_dn=k_dn,
        characteristic=characteristic,
        design=design,
        gamma_m=characteristic / design if design else None,
        nominal=mean_nominal,
        gamma_m_star=mean_nominal / design if design else None,
        series_size=fractiles.series_size,
    )

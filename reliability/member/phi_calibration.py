"""The resistance factor at which FORM or the exact index meets the targets of some design situations."""

import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.optimize import elementwise

from ...errors import InputError, check_choice
from ..codes.standards import Standard
from ..distributions import Array, DistributionName
from ..loads import DesignSituation
from .cases import INDEX_METHODS, IndexMethod, MemberCases, checked, checked_simulation, common_shape, flat

# The search is in ln(φ/Pm), between these.
_LOWEST, _HIGHEST = -9.0, 7.0

# From ln(φ/Pm) and the numbers of some cases, to β minus its target.
_Excess = Callable[[Array, NDArray[np.intp]], Array]


@dataclass(frozen=True, kw_only=True)
class PhiCalibration:
    """γ is 1/φ. A case is NaN where no φ reaches a target.

    `each` holds the φ that gives each situation its target, along the first axis. `floor` is the greatest
    that reaches every target. `nearest` has the least weighted sum of (β − target)², so it misses some:
    `beta_at_nearest` has the β of each situation there.
    """

    each: Array
    floor: Array
    nearest: Array
    beta_at_nearest: Array


def calibrate_phi(
    *,
    p_mean: ArrayLike,
    p_cov: ArrayLike,
    p_distribution: DistributionName,
    situations: DesignSituation | Sequence[DesignSituation],
    method: IndexMethod = "form",
    m_mean: ArrayLike = Standard.m_mean,
    m_cov: ArrayLike = Standard.m_cov,
    f_mean: ArrayLike = Standard.f_mean,
    f_cov: ArrayLike = Standard.f_cov,
    s_mean: ArrayLike | None = None,
    s_cov: ArrayLike = 0.0,
) -> PhiCalibration:
    """φ for the target of each situation, for a floor in all, and nearest the targets.

    On the limit state of `member_reliability`. The numbers have no units, and broadcast.
    """
    check_choice("method", method, INDEX_METHODS)
    situations = [situations] if isinstance(situations, DesignSituation) else list(situations)
    weights = np.array([situation.weight for situation in situations], dtype=float)
    if not weights.sum():
        raise InputError("situations: give at least one, with a weight above zero.")
    given = checked(p_mean=p_mean, p_cov=p_cov, m_mean=m_mean, m_cov=m_cov, f_mean=f_mean, f_cov=f_cov)
    given |= checked_simulation(s_mean, s_cov)
    shape = common_shape(
        given | {f"situation {n}": one.factored for n, one in enumerate(situations, start=1)}
    )
    mean = flat(given["p_mean"], shape)
    excesses = [_excess(p_distribution, given, situation, shape, method) for situation in situations]
    each = np.array([_root(excess, len(mean)) for excess in excesses])
    nearest = _nearest(excesses, weights / weights.sum(), each)

    at_nearest, found = np.full(each.shape, np.nan), np.flatnonzero(np.isfinite(nearest))
    for row, (excess, situation) in enumerate(zip(excesses, situations, strict=True)):
        at_nearest[row, found] = excess(nearest[found], found) + situation.target_beta
    if failed := np.count_nonzero(np.isnan(nearest)):
        message = f"No φ was found to reach the target in {failed} of {len(mean)} cases, which are NaN."
        warnings.warn(message, RuntimeWarning, stacklevel=2)
    return PhiCalibration(
        each=(mean * np.exp(each)).reshape(len(each), *shape),
        floor=(mean * np.exp(each.min(axis=0))).reshape(shape),
        nearest=(mean * np.exp(nearest)).reshape(shape),
        beta_at_nearest=at_nearest.reshape(len(each), *shape),
    )


def floor_over_mean(
    p_distribution: DistributionName,
    given: dict[str, Any],
    situations: Sequence[DesignSituation],
    method: IndexMethod,
) -> Array:
    """The floor alone, over Pm, for a flat array of COVs. β depends on φ and Pm only through this ratio."""
    shape = given["p_cov"].shape
    roots = [_root(_excess(p_distribution, given, one, shape, method), shape[0]) for one in situations]
    return np.exp(np.min(roots, axis=0))


def _excess(
    p_distribution: DistributionName,
    given: dict[str, Array],
    situation: DesignSituation,
    shape: tuple[int, ...],
    method: IndexMethod,
) -> _Excess:
    members = MemberCases.of(p_distribution, given | {"p_mean": np.array(1.0)}, situation, shape)

    def excess(log_phi: Array, cases: NDArray[np.intp]) -> Array:
        beta = members.take(cases.astype(np.intp).ravel()).index(np.exp(log_phi).ravel(), method)
        return beta.reshape(cases.shape) - situation.target_beta

    return excess


def _root(excess: _Excess, count: int) -> Array:
    cases = np.arange(count)
    around = elementwise.bracket_root(
        excess, -0.5, 0.1, xmin=_LOWEST, xmax=_HIGHEST, args=(cases,), maxiter=12
    )
    roots, found = np.full(count, np.nan), np.flatnonzero(around.success)
    bracket = tuple(end[found] for end in around.bracket)
    solved = elementwise.find_root(excess, bracket, args=(found,), tolerances={"xatol": 1e-9, "fatol": 1e-8})
    roots[found] = np.where(solved.success, solved.x, np.nan)
    return roots


def _nearest(excesses: list[_Excess], weights: Array, roots: Array) -> Array:
    """The least lies between the situations' own roots, where the sum of squares has no slope."""
    weighted = np.flatnonzero(weights)
    low, high = roots[weighted].min(axis=0), roots[weighted].max(axis=0)
    step = 1e-3

    def slope(log_phi: Array, cases: NDArray[np.intp]) -> Array:
        both = (np.array([log_phi + step, log_phi - step]), np.array([cases, cases]))
        squares = np.sum([weights[row] * excesses[row](*both) ** 2 for row in weighted], axis=0)
        return squares[0] - squares[1]

    nearest, apart = low.copy(), np.flatnonzero(high - low > 1e-7)
    if len(apart):
        bracket = (low[apart] - step, high[apart] + step)
        solved = elementwise.find_root(slope, bracket, args=(apart,), tolerances={"xatol": 1e-6})
        nearest[apart] = np.where(solved.success, solved.x, np.nan)
    return nearest

"""The reliability index of a member designed to φ·Rn = γD·Dn + γL·Ln, for arrays of cases."""

import warnings
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError, suggest
from .distributions import DISTRIBUTIONS, Array, Distribution, DistributionName, Gumbel, Lognormal, Normal
from .member_state import MemberState
from .standards import DEAD_BIAS, DEAD_COV, LIVE_BIAS, LIVE_COV, Standard
from .statistics import positive

_MAY_BE_ZERO = ("p_cov", "m_cov", "f_cov", "live_to_dead")


@dataclass(frozen=True, kw_only=True)
class MemberForm:
    """FORM's answer; a case that did not converge is NaN throughout.

    `alpha` and `design_point` have the keys M, F, P, D and L. α is negative for a resistance.
    The design point gives D and L as multiples of their nominal values.
    """

    beta: Array
    alpha: dict[str, Array]
    design_point: dict[str, Array]


def member_beta(
    *,
    p_mean: ArrayLike,
    p_cov: ArrayLike,
    p_distribution: DistributionName,
    phi: ArrayLike,
    live_to_dead: ArrayLike,
    gamma_dead: ArrayLike,
    gamma_live: ArrayLike,
    method: Literal["form", "exact"] = "form",
    m_mean: ArrayLike = Standard.m_mean,
    m_cov: ArrayLike = Standard.m_cov,
    f_mean: ArrayLike = Standard.f_mean,
    f_cov: ArrayLike = Standard.f_cov,
) -> Array:
    """β of g = Rn·M·F·P − (D + L), by FORM or from the exact failure probability. The numbers broadcast.

    M and F are lognormal, D is normal (1.05·Dn, COV 0.10) and L is Gumbel (1.00·Ln, COV 0.25), as in
    Santos, Brandão and Freitas. A case that does not converge is NaN, with a warning.
    """
    if method not in ("form", "exact"):
        raise InputError(f"method: '{method}' is not known. {suggest(str(method), ['form', 'exact'])}")
    shape, given = _flat_cases(
        p_mean=p_mean, p_cov=p_cov, m_mean=m_mean, m_cov=m_cov, f_mean=f_mean, f_cov=f_cov,
        phi=phi, live_to_dead=live_to_dead, gamma_dead=gamma_dead, gamma_live=gamma_live,
    )  # fmt: skip
    with np.errstate(all="ignore"):
        state = _state(_variables(p_distribution, given), given)
        beta, alpha = state.form()
        if method == "exact":
            beta = state.exact(beta, alpha)
    _warn_of_failures(beta)
    return beta.reshape(shape)


def member_form(
    *,
    p_mean: ArrayLike,
    p_cov: ArrayLike,
    p_distribution: DistributionName,
    phi: ArrayLike,
    live_to_dead: ArrayLike,
    gamma_dead: ArrayLike,
    gamma_live: ArrayLike,
    m_mean: ArrayLike = Standard.m_mean,
    m_cov: ArrayLike = Standard.m_cov,
    f_mean: ArrayLike = Standard.f_mean,
    f_cov: ArrayLike = Standard.f_cov,
) -> MemberForm:
    """As `member_beta` by FORM, with the design point and α."""
    shape, given = _flat_cases(
        p_mean=p_mean, p_cov=p_cov, m_mean=m_mean, m_cov=m_cov, f_mean=f_mean, f_cov=f_cov,
        phi=phi, live_to_dead=live_to_dead, gamma_dead=gamma_dead, gamma_live=gamma_live,
    )  # fmt: skip
    with np.errstate(all="ignore"):
        variables = _variables(p_distribution, given)
        state = _state(variables, given)
        beta, (alpha_r, alpha_p, alpha_d, alpha_l) = state.form()
        per_scale = alpha_r / np.where(state.R.scale > 0, state.R.scale, 1)
        alpha = {
            "M": per_scale * variables["M"].scale,
            "F": per_scale * variables["F"].scale,
            "P": alpha_p,
            "D": alpha_d,
            "L": alpha_l,
        }
        point = {name: variables[name].from_standard(beta * alpha[name])[0] for name in alpha}
    _warn_of_failures(beta)
    return MemberForm(
        beta=beta.reshape(shape),
        alpha={name: values.reshape(shape) for name, values in alpha.items()},
        design_point={name: values.reshape(shape) for name, values in point.items()},
    )


def _flat_cases(**arguments: ArrayLike) -> tuple[tuple[int, ...], dict[str, Array]]:
    arrays = {
        name: positive(name, values, zero_allowed=name in _MAY_BE_ZERO) for name, values in arguments.items()
    }
    try:
        shape = np.broadcast_shapes(*(array.shape for array in arrays.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {array.shape}" for name, array in arrays.items() if array.ndim)
        raise InputError(f"These shapes do not broadcast against each other: {shapes}.") from None
    return shape, {name: np.broadcast_to(array, shape).ravel() for name, array in arrays.items()}


def _variables(p_distribution: DistributionName, given: dict[str, Array]) -> dict[str, Distribution]:
    """M, F, P, D and L, each over its nominal value."""
    if not isinstance(p_distribution, str) or p_distribution not in DISTRIBUTIONS:
        name = str(p_distribution)
        raise InputError(f"p_distribution: '{name}' is not known. {suggest(name, DISTRIBUTIONS)}")
    each = np.ones_like(given["phi"])
    return {
        "M": Lognormal.from_moments(given["m_mean"], given["m_cov"]),
        "F": Lognormal.from_moments(given["f_mean"], given["f_cov"]),
        "P": DISTRIBUTIONS[p_distribution].from_moments(given["p_mean"], given["p_cov"]),
        "D": Normal.from_moments(DEAD_BIAS * each, DEAD_COV * each),
        "L": Gumbel.from_moments(LIVE_BIAS * each, LIVE_COV * each),
    }


def _state(variables: dict[str, Distribution], given: dict[str, Array]) -> MemberState:
    M, F, P, D, L = variables.values()
    Dn = 1 / (1 + given["live_to_dead"])
    Ln = given["live_to_dead"] * Dn
    Rn = (given["gamma_dead"] * Dn + given["gamma_live"] * Ln) / given["phi"]
    return MemberState(
        R=Lognormal(np.log(Rn) + M.location + F.location, np.hypot(M.scale, F.scale)),
        P=P,
        D=Normal(Dn * D.location, Dn * D.scale),
        L=Gumbel(Ln * L.location, Ln * L.scale),
    )


def _warn_of_failures(beta: Array) -> None:
    if failed := np.count_nonzero(np.isnan(beta)):
        warnings.warn(
            f"FORM did not converge in {failed} of {beta.size} cases; their β is NaN.",
            RuntimeWarning,
            stacklevel=3,
        )

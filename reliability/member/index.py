"""The reliability index of a member designed to φ·Rn = the factored load, for arrays of cases."""

import warnings
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...errors import check_choice
from ..codes.standards import Standard
from ..distributions import Array, DistributionName
from ..loads import DesignSituation
from .cases import (
    INDEX_METHODS,
    IndexMethod,
    MemberCases,
    MemberForm,
    MemberReliability,
    checked,
    checked_simulation,
    common_shape,
    flat,
)


def member_beta(
    *,
    p_mean: ArrayLike,
    p_cov: ArrayLike,
    p_distribution: DistributionName,
    phi: ArrayLike,
    live_to_dead: ArrayLike,
    gamma_dead: ArrayLike,
    gamma_live: ArrayLike,
    method: IndexMethod = "form",
    m_mean: ArrayLike = Standard.m_mean,
    m_cov: ArrayLike = Standard.m_cov,
    f_mean: ArrayLike = Standard.f_mean,
    f_cov: ArrayLike = Standard.f_cov,
) -> Array:
    """β of g = Rn·M·F·P − (D + L), by FORM or from the exact failure probability. The numbers broadcast.

    M and F are lognormal, D is normal (1.05·Dn, COV 0.10) and L is Gumbel (1.00·Ln, COV 0.25), as in
    Santos, Brandão and Freitas. The numbers have no units, and a COV is a fraction. A case that does not
    converge is NaN, with a warning.
    """
    check_choice("method", method, INDEX_METHODS)
    given = checked(
        p_mean=p_mean, p_cov=p_cov, m_mean=m_mean, m_cov=m_cov, f_mean=f_mean, f_cov=f_cov,
        phi=phi, live_to_dead=live_to_dead, gamma_dead=gamma_dead, gamma_live=gamma_live,
    )  # fmt: skip
    cases, flat_phi, shape = _cases(p_distribution, given, _dead_and_live(given))
    beta = cases.index(flat_phi, method).reshape(shape)
    _warn_of_failures(beta, "FORM" if method == "form" else "The exact index")
    return beta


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
    """As `member_beta` by FORM, with the design point, α and the partial factors."""
    given = checked(
        p_mean=p_mean, p_cov=p_cov, m_mean=m_mean, m_cov=m_cov, f_mean=f_mean, f_cov=f_cov,
        phi=phi, live_to_dead=live_to_dead, gamma_dead=gamma_dead, gamma_live=gamma_live,
    )  # fmt: skip
    cases, flat_phi, shape = _cases(p_distribution, given, _dead_and_live(given))
    found = cases.solve(flat_phi, shape, exact=False)
    _warn_of_failures(found.beta, "FORM")
    return MemberForm(beta=found.beta, alpha=found.alpha, design_point=found.design_point)


def member_reliability(
    *,
    p_mean: ArrayLike,
    p_cov: ArrayLike,
    p_distribution: DistributionName,
    phi: ArrayLike,
    situation: DesignSituation,
    m_mean: ArrayLike = Standard.m_mean,
    m_cov: ArrayLike = Standard.m_cov,
    f_mean: ArrayLike = Standard.f_mean,
    f_cov: ArrayLike = Standard.f_cov,
    s_mean: ArrayLike | None = None,
    s_cov: ArrayLike = 0.0,
) -> MemberReliability:
    """FORM and the exact index under any loads. The numbers broadcast, the situation's too.

    The limit state is that of `member_beta`. The nominal loads are in any one unit; the rest have none.
    Several variable loads combine by Turkstra's rule: each peaks in turn, and the least β governs.
    For simulated strengths, S = tested / simulated is one more lognormal factor on the resistance.
    """
    given = checked(
        p_mean=p_mean, p_cov=p_cov, m_mean=m_mean, m_cov=m_cov, f_mean=f_mean, f_cov=f_cov, phi=phi
    )
    given |= checked_simulation(s_mean, s_cov)
    cases, flat_phi, shape = _cases(p_distribution, given, situation)
    found = cases.solve(flat_phi, shape, exact=True)
    _warn_of_failures(found.beta_exact, "FORM or the exact index")
    return found


def situation_index(
    p_distribution: DistributionName, given: dict[str, Any], situation: DesignSituation, method: IndexMethod
) -> Array:
    """β alone, with no warning of a NaN. `given` holds the numbers that `member_reliability` takes."""
    cases, phi, shape = _cases(p_distribution, checked(**given), situation)
    return cases.index(phi, method).reshape(shape)


def _warn_of_failures(values: Array, solver: str) -> None:
    if failed := np.count_nonzero(np.isnan(values)):
        message = f"{solver} did not converge in {failed} of {values.size} cases, which are NaN."
        warnings.warn(message, RuntimeWarning, stacklevel=3)


def _dead_and_live(given: dict[str, Array]) -> DesignSituation:
    return DesignSituation(
        factors={"D": given["gamma_dead"], "L": given["gamma_live"]}, nominal={"L": given["live_to_dead"]}
    )


def _cases(
    p_distribution: DistributionName, given: dict[str, Array], situation: DesignSituation
) -> tuple[MemberCases, Array, tuple[int, ...]]:
    """The cases, their φ, and the shape of the answer."""
    shape = common_shape(given | {"the loads": situation.factored})
    return MemberCases.of(p_distribution, given, situation, shape), flat(given["phi"], shape), shape

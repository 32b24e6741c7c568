"""A failure mode's resistance: as it is typed, or from the study's tests."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy.special import ndtri

from ...errors import InputError, suggest
from ...errors.origin import Origin
from ...inputs.values import WHOLE_DATABASE
from ...reliability.codes.closed_form import FEWEST_TESTS
from ...reliability.distributions import Array, Lognormal
from ...reliability.statistics import mean_and_cov
from ..results.study_results import Results
from ..safety import safety_of
from ..study.partial_factor_keys import ModeKeys, fractile_of


@dataclass(frozen=True, kw_only=True)
class Resistance:
    """`theta` is the mean and the COV of ΘR. `tests` has the keys of `ModeTests` that need no loads."""

    theta: tuple[float, float]
    cov: float
    r_k: float
    tests: dict[str, Any] | None = None
    warnings: list[str] = field(default_factory=list)


def lognormal(mean: Any, cov: Any) -> Lognormal:
    return Lognormal.from_moments(np.asarray(mean), np.multiply(mean, cov))


def resistance_of(mode: ModeKeys, results: Results, origin: Origin, key: str) -> Resistance:
    if mode.model:
        if mode.model not in (models := [one.name for one in results.models]):
            problem = f"there is no model named '{mode.model}'. {suggest(mode.model, models)}"
            lacking = "there are no tests. Add a [database] and [[models]], or give theta_R, cov_R and r_k."
            raise origin.error(f"{key}.model", problem if models else lacking)
        with origin.at(f"{key}.group"):
            return _from_tests(results, mode.model, mode.group or WHOLE_DATABASE)
    assert mode.theta_R and mode.cov_R is not None and mode.r_k
    r_k = mode.r_k
    if isinstance(r_k, str):
        r_k = float(lognormal(1.0, mode.cov_R).from_standard(ndtri(fractile_of(r_k)))[0])
    return Resistance(theta=mode.theta_R, cov=mode.cov_R, r_k=r_k)


def _from_tests(results: Results, model: str, group: str) -> Resistance:
    """R and its nominal value are the safety format's, so that γM and γM* divide the same resistance.

    The median of ΘR is that of P, and not the slope b, which the strongest specimens decide. With few tests
    the next P follows Student's t; the lognormal is widened to have the same design value.
    """
    found = results.assessment(model, group)
    if found.mixed_phi:
        raise InputError(f"the factor of {model} differs within this group. Choose a group that has one.")
    own = safety_of(results.standard).resistance_model(found)
    ratios, is_validated, warnings = _honest_ratios(results, model, group)
    if not (own and found.gamma_required) or len(ratios) < FEWEST_TESTS:
        raise InputError(f"{len(ratios)} tests give no design value. Add tests, or choose a larger group.")
    logarithms, scatter = np.log(ratios), math.sqrt(math.log1p(own.scatter**2))
    mu = logarithms.mean()
    if is_validated:
        # A refit has fewer tests, so it is scaled lower. That margin is not in the equation that is proposed.
        fitted = np.array(results.model(model).professional_factor)[results.rows_of(group)]
        mu = min(mu, np.log(results.errors_in(group).corrected(fitted)).mean())
        scatter = max(scatter, float(logarithms.std(ddof=1)))
    sigma = own.widening * scatter
    if simulation := found.simulation_factor:
        S = lognormal(simulation.mean, math.sqrt(simulation.variance))
        mu, sigma = mu + S.mu, np.hypot(sigma, S.sigma)
    mean, std = map(float, Lognormal(mu, np.asarray(sigma)).moments())
    tests = dict(zip(("mean", "cov"), map(float, mean_and_cov(ratios)), strict=True))
    tests |= {"model": model, "group": group, "n": len(ratios), "cross_validated": is_validated}
    tests |= {"widening": own.widening, "b": own.bias, "gamma_m_star": found.gamma_required}
    return Resistance(theta=(mean, std / mean), cov=own.cov, r_k=own.nominal, tests=tests, warnings=warnings)


def _honest_ratios(results: Results, model: str, group: str) -> tuple[Array, bool, list[str]]:
    """The group's P; whether it is cross-validated, as that of a fitted model should be; and any warning."""
    ratios, rows, warnings = np.array(results.model(model).professional_factor), results.rows_of(group), []
    fit = next((one for one in results.calibrations if one.model == model), None)
    validation = fit and ((fit.robust and fit.robust.outer_loop) or fit.cross_validation)
    if validation:
        # A specimen that is set aside has no fold, and its own P is honest.
        in_a_fold = [fold is not None for fold in validation.fold_of]
        ratios = np.where(in_a_fold, np.array(validation.professional_factor, dtype=float), ratios)
    elif fit:
        warnings.append(f"{model} was not cross-validated, so its ΘR may have too little scatter.")
    ratios = results.errors_in(group).corrected(ratios[rows])
    if missing := np.count_nonzero(np.isnan(ratios)):
        warnings.append(
            f"The ΘR of {model} leaves out {missing} of {len(ratios)} tests, which have no cross-validated P."
        )
    return ratios[~np.isnan(ratios)], bool(validation), warnings

"""From a study's [partial_factors], and what its tests gave, to the calibrated factors."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from ...errors import NoSolutionError
from ...errors.messages import in_words
from ...errors.origin import Origin
from ...inputs.arrays import Array, Mask
from ...reliability.codes import eurocode_loads as built_in
from ...reliability.member.factor_search import FactorSearch
from ...reliability.member.factored_state import FactoredState, Indices
from ...result_base.digits import rounded_down
from ...tasks.effort import Effort
from ..results.partial_factor_results import (
    LoadResult,
    ModeResult,
    ModeTests,
    PartialFactor,
    PartialFactors,
    Spread,
    WeightedSituation,
)
from ..results.study_results import Results
from ..study.partial_factor_keys import PartialFactorKeys
from .resistances import Resistance, lognormal, resistance_of
from .situations import TABLE, NamedFactor, Situations

_ON_A_BOUND = 1e-6
# They cannot be over 1, and only Eq. 8.13 has them.
_REDUCTIONS = ("xi", "psi_0")


def calibrate_factors(
    keys: PartialFactorKeys, tests: Results, origin: Origin, effort: Effort
) -> dict[str, Any]:
    """Keys of the results."""
    if not tests.solved:
        return {"warnings": ["The partial factors were not calibrated, since no equation was found."]}
    situations = Situations.of(keys, origin)
    resistances = [
        resistance_of(mode, tests, origin, f"{TABLE}.modes.{name}") for name, mode in keys.modes.items()
    ]
    factors, rule = situations.design(resistances, origin)
    _check_used(keys, factors, rule.used, origin)
    low, high = np.array([one.keys.bounds for one in factors]).T
    search = FactorSearch(
        rule=rule,
        form=partial(_converged, situations.state(resistances), situations, origin),
        weights=situations.weights,
        target=keys.target_beta,
        floor=keys.floor_beta,
        low=low,
        high=high,
    )
    _check_floor(search, situations, origin)
    present = np.array([one.keys.present for one in factors])
    best, has_settled = search.best(present, partial(effort.report, "Calibrating the partial factors"))
    _check_determined([factors[place] for place in search.undetermined(best)], origin)
    values = {"before": present, "after": best, "rounded": search.rounded(best)}
    warnings = [warning for one in resistances for warning in one.warnings]
    warnings += _on_bounds(factors, best)
    if not has_settled:
        warnings.append("The search for the partial factors did not converge: others may give a lower M.")
    found = _result(situations, resistances, factors, search, values)
    return {TABLE: found, "warnings": warnings, "assumptions": _assumptions(found)}


def _converged(state: FactoredState, situations: Situations, origin: Origin, z: Array) -> Indices:
    found = state.form(z)
    if len(failed := np.flatnonzero(~np.isfinite(found.beta + found.slope))):
        problem = (
            f"FORM did not converge in {len(failed)} of {len(z)} situations, such as "
            f"{situations.describe(failed[0])}. Check its COVs, and narrow the bounds of the factors."
        )
        raise NoSolutionError(origin.message(TABLE, problem))
    return found


def _check_used(keys: PartialFactorKeys, factors: list[NamedFactor], used: Mask, origin: Origin) -> None:
    for one, is_used in zip(factors, used, strict=True):
        is_given = one.keys.free or (one.name != "psi_0" if one.of else getattr(keys, one.name))
        if is_given and not is_used:
            if one.name in _REDUCTIONS and keys.equation == "8.12":
                why = "Eq. 8.12 lacks it"
            elif one.name == "gamma_Q" and any(mode.a_Q[1] for mode in keys.modes.values()):
                why = "each load has its own"
            else:
                why = "a_Q leaves its load out"
            raise origin.error(one.key, f"no situation uses this factor, since {why}. Leave it out.")


def _check_floor(search: FactorSearch, situations: Situations, origin: Origin) -> None:
    if not search.meets_floor(search.high):
        beta = search.beta(search.high)
        problem = (
            f"no solution: no factors within the bounds give every situation a β of {search.floor:g}. "
            f"With the highest, β is {rounded_down(beta.min())} for "
            f"{situations.describe(int(beta.argmin()))}. Lower the floor, free a factor, or raise a bound."
        )
        raise NoSolutionError(origin.message(f"{TABLE}.floor_beta", problem))


def _check_determined(level: list[NamedFactor], origin: Origin) -> None:
    if level[1:]:
        raise origin.error(
            level[0].key,
            f"{in_words([one.label for one in level])} are not determined: they can change together with no "
            "change in M. Fix one of them, by giving it as one number.",
        )
    if level:
        raise origin.error(
            level[0].key,
            "this factor is not determined: near the best factors it governs no situation that has a weight. "
            "Fix it, by giving it as one number.",
        )


def _on_bounds(factors: list[NamedFactor], values: Array) -> Iterator[str]:
    held = [
        f"{one.label} = {bound:g}"
        for one, value in zip(factors, values, strict=True)
        for bound in one.keys.bounds
        if abs(value - bound) < _ON_A_BOUND < np.ptp(one.keys.bounds)
        and not (one.name in _REDUCTIONS and bound == 1)
    ]
    if held:
        sit = "sit on their bounds" if held[1:] else "sits on its bound"
        yield f"{in_words(held)} {sit}. Wider bounds may bring β nearer to the target."


def _spread(beta: Array, weights: Array, target: float) -> Spread:
    return Spread(
        weighted_beta=float(weights @ beta),
        least_beta=beta.min(),
        greatest_beta=beta.max(),
        M=float(weights @ (beta - target) ** 2),
    )


def _result(
    situations: Situations,
    resistances: list[Resistance],
    factors: list[NamedFactor],
    search: FactorSearch,
    values: dict[str, Array],
) -> PartialFactors:
    keys, betas = situations.keys, {stage: search.beta(own) for stage, own in values.items()}

    def spreads(rows: Mask | slice, weights: Array) -> dict[str, Any]:
        return {stage: _spread(beta[rows], weights[rows], search.target) for stage, beta in betas.items()}

    def beside_annex_d(name: str, rows: Mask, own: Resistance) -> ModeTests | None:
        if not own.tests:
            return None
        is_own = [(one.name, one.of) == ("gamma_M", name) for one in factors]
        beta = search.beta(np.where(is_own, own.tests["gamma_m_star"], values["after"]))
        slope = search.form(search.rule.strength(values["after"])).slope
        sigma, shares = (
            np.hypot(lognormal(*own.theta).sigma, lognormal(1.0, own.cov).sigma),
            situations.shares,
        )
        return ModeTests(
            **own.tests,
            beta_at_gamma_m_star=float(shares[rows] @ beta[rows]),
            alpha_R=float(sigma * (shares[rows] @ slope[rows])),
        )

    modes = []
    for place, ((name, mode), own) in enumerate(zip(keys.modes.items(), resistances, strict=True)):
        rows = situations.mode == place
        resistance = {"theta_R": own.theta, "cov_R": own.cov, "r_k": own.r_k}
        tests = beside_annex_d(name, rows, own)
        modes.append(
            ModeResult(name=name, tests=tests, **dict(mode) | resistance, **spreads(rows, situations.shares))
        )
    return PartialFactors(
        **{key: getattr(keys, key) for key in ("equation", "target_beta", "floor_beta", "theta_E", "cov_P")},
        **spreads(slice(None), search.weights),
        factors=[
            PartialFactor(
                name=one.name,
                of=one.of,
                bounds=one.keys.free if place in search.free else None,
                **{stage: own[place] for stage, own in values.items()},
            )
            for place, one in enumerate(factors)
        ],
        loads=[
            LoadResult(name=name, built_in=_is_built_in(name, load), **dict(load))
            for name, load in keys.loads.items()
        ],
        modes=modes,
        situations=[
            WeightedSituation(
                **labels,
                weight=search.weights[place],
                **{f"beta_{stage}": beta[place] for stage, beta in betas.items()},
            )
            for place, labels in enumerate(situations.labels)
        ],
    )


def _is_built_in(name: str, load: object) -> bool:
    usual = built_in.VARIABLE_LOADS.get(name)
    return all(usual and getattr(usual, key) == getattr(load, key) for key in ("cov_Q", "theta_Q", "q_k"))


def _assumptions(found: PartialFactors) -> list[str]:
    own = [f"the load '{one.name}'" for one in found.loads if not one.built_in]
    return [
        "The limit state for the partial factors, Eq. 8.12 and 8.13 of EN 1990, and the built-in loads and "
        f"factors are {built_in.CHECKED}, from {built_in.SOURCE}."
        + (f" The statistics of {in_words(own)} are the study's own." if own else ""),
        "Each of those situations has one variable load, at its greatest in 50 years, and all loads act in "
        "one direction. The variables are independent, and β is FORM's.",
    ]

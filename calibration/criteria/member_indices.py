"""FORM, the exact index and the φ that each requires, for every model and group in every situation."""

import math
import warnings
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, TypeVar

import numpy as np

from ...reliability import Fit, MemberReliability, SimulationFactor, calibrate_phi, member_reliability
from ...reliability.member.cases import INDEX_METHODS, IndexMethod
from ...reliability.statistics import or_none
from ..results.situation_results import CalibratedPhi, Candidate, DistributionResult, Situation
from ..study.situation_keys import NamedSituation
from .basis import Basis

_Key = TypeVar("_Key", bound=Hashable)


class Member(NamedTuple):
    """One designed by a model with this P and φ. If it `keeps_phi`, a situation's own φ is ignored."""

    distribution: DistributionResult
    phi: float
    keeps_phi: bool = False
    fits: Sequence[Fit] = ()
    simulation: SimulationFactor | None = None

    def phi_in(self, situation: NamedSituation) -> float:
        return self.phi if self.keeps_phi else situation.phi or self.phi


@dataclass(frozen=True, kw_only=True)
class Indices:
    """The keys that an assessment gains."""

    distribution: DistributionResult
    situations: list[Situation]
    phi_calibration: dict[IndexMethod, CalibratedPhi]

    def without_phi(self) -> "Indices":
        cleared = {f"phi_required_{method}": None for method in INDEX_METHODS}
        return replace(
            self, situations=[one.model_copy(update=cleared) for one in self.situations], phi_calibration={}
        )


def member_indices(members: list[Member], basis: Basis) -> list[Indices]:
    """Members that share a distribution, and have the same variables, are solved in one batch."""
    found: dict[int, Indices] = {}
    # A failed case becomes None here, and a warning in the results.
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
        for numbers in _batches((one.distribution.name, not one.simulation) for one in members).values():
            batch = _solve([members[number] for number in numbers], basis)
            found |= zip(numbers, batch, strict=True)
        solved = [found[number] for number in range(len(members))]
        solved = _with_candidates(members, solved, basis)
    return [one.without_phi() for one in solved] if basis.has_foreign_loads else solved


def _batches(keys: Iterable[_Key]) -> dict[_Key, list[int]]:
    batches: dict[_Key, list[int]] = {}
    for number, key in enumerate(keys):
        batches.setdefault(key, []).append(number)
    return batches


def _resistance(members: list[Member], basis: Basis) -> dict[str, Any]:
    """For a batch, in which every member has a simulation factor or none has."""
    if not members[0].simulation:
        return basis.resistance
    each = [basis.resistance_with(one.simulation) for one in members]
    return {name: [own[name] for own in each] for name in each[0]}


def _solve(members: list[Member], basis: Basis) -> list[Indices]:
    situations = basis.situations
    cases = _resistance(members, basis) | {
        "p_mean": [member.distribution.mean for member in members],
        "p_cov": [member.distribution.cov for member in members],
        "p_distribution": members[0].distribution.name,
    }
    designs = [situation.design for situation in situations]
    phi = {method: calibrate_phi(**cases, situations=designs, method=method) for method in INDEX_METHODS}
    solved = [
        member_reliability(
            **cases, phi=[one.phi_in(situation) for one in members], situation=situation.design
        )
        for situation in situations
    ]
    return [
        Indices(
            distribution=member.distribution,
            situations=[
                _situation(
                    member, situation, solved[row], case, [phi[m].each[row, case] for m in INDEX_METHODS]
                )
                for row, situation in enumerate(situations)
            ],
            phi_calibration={
                method: CalibratedPhi(
                    floor=or_none(phi[method].floor[case]),
                    nearest=or_none(phi[method].nearest[case]),
                    beta_at_nearest=list(map(or_none, phi[method].beta_at_nearest[:, case])),
                )
                for method in INDEX_METHODS
            },
        )
        for case, member in enumerate(members)
    ]


def _situation(
    member: Member, situation: NamedSituation, solved: MemberReliability, case: int, required: list[float]
) -> Situation:
    def of_case(values: dict[str, np.ndarray]) -> dict[str, float]:
        return {name: float(column[case]) for name, column in values.items() if math.isfinite(column[case])}

    factors, nominal = situation.governing_factors, situation.nominal
    return Situation(
        name=situation.name,
        gamma_dead=factors.get("D", 0),
        gamma_live=factors.get("L", 0),
        live_to_dead=nominal.get("L", 0) / nominal["D"] if nominal.get("D") else None,
        p_distribution=member.distribution.name,
        phi=member.phi_in(situation),
        target_beta=situation.design.target_beta,
        beta_form=or_none(solved.beta[case]),
        beta_exact=or_none(solved.beta_exact[case]),
        phi_required_form=or_none(required[0]),
        phi_required_exact=or_none(required[1]),
        alpha=of_case(solved.alpha),
        design_point=of_case(solved.design_point),
        partial_factors=of_case(solved.partial_factors),
        leading_load=str(solved.leading[case]) or None,
    )


def _with_candidates(members: list[Member], solved: list[Indices], basis: Basis) -> list[Indices]:
    """β under each fit, in the situation where the member has the least margin."""
    situations, deciding = basis.situations, "exact" if basis.criteria.index == "exact" else "form"
    worst = [int(np.argmin([one.margin(deciding) for one in indices.situations])) for indices in solved]
    fits, candidates = [], [[] for _ in members]
    for number, member in enumerate(members):
        for fit in member.fits:
            # A far outlier can drag a fit by likelihood below zero, where there is no member to judge.
            if fit.mean > 0:
                fits.append((number, fit))
            else:
                candidates[number].append(Candidate(**vars(fit), beta_form=None, beta_exact=None))
    alike = _batches(
        (worst[number], fit.distribution, not members[number].simulation) for number, fit in fits
    )
    for (row, *_), places in alike.items():
        batch = [fits[place] for place in places]
        found = member_reliability(
            p_mean=[fit.mean for _, fit in batch],
            p_cov=[fit.std / fit.mean for _, fit in batch],
            p_distribution=batch[0][1].distribution,
            phi=[members[number].phi_in(situations[row]) for number, _ in batch],
            situation=situations[row].design,
            **_resistance([members[number] for number, _ in batch], basis),
        )
        for (number, fit), form, exact in zip(batch, found.beta, found.beta_exact, strict=True):
            candidates[number].append(
                Candidate(**vars(fit), beta_form=or_none(form), beta_exact=or_none(exact))
            )
    return [
        replace(
            indices,
            distribution=indices.distribution.model_copy(
                update={
                    "candidates": sorted(own, key=lambda one: one.a_squared),
                    "situation": situations[row].name if own else None,
                }
            ),
        )
        for indices, own, row in zip(solved, candidates, worst, strict=True)
    ]

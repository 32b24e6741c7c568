"""The final verdict on each model in each group, whether it has specimens or only published statistics."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...errors import NoSolutionError
from ...inputs.arrays import Array
from ...reliability import fit_distributions, kruppa_criteria
from ...reliability.codes.closed_form import SERIES_DEVIATION, SERIES_IF_SCATTERED
from ...reliability.distributions import DistributionName
from ...reliability.samples.cluster_sums import Clusters
from ...reliability.samples.estimation import fitted_mean_and_cov
from ...reliability.statistics import correlation, mean_and_cov, prediction_errors, share_below_one
from ..results.search_results import Check
from ..results.simulated_sources import WithoutFactor
from ..results.situation_results import DistributionResult
from ..results.study_results import Assessment, CrossValidatedAccuracy, Factors, Kruppa, Series
from ..safety.interface import Sample
from ..study.schema import BEST
from ..study.tables import ProfessionalFactor
from .basis import Basis
from .judge import efficiency
from .member_indices import Member, member_indices


@dataclass(frozen=True, kw_only=True)
class Subject:
    """One model in one group. `distribution` takes the place of the study's.

    A model that `keeps_phi` ignores a situation's own φ. A series is of identical specimens.
    `cross_validated` holds a calibrated model's ratios by fits that did not see them.
    """

    model: str
    group: str
    sample: Sample
    clusters: Clusters | None = None
    distribution: DistributionName | None = None
    decides: bool = True
    keeps_phi: bool = False
    mixed_phi: bool = False
    is_series: bool = False
    cross_validated: Array | None = None


def verdicts(basis: Basis, subjects: list[Subject]) -> list[Assessment]:
    """A group that decides nothing has passed if the model's other groups have."""
    members = [_member(one, basis.professional_factor) for one in subjects] if basis.situations else []
    indices = [vars(one) for one in member_indices(members, basis)] or [{"situations": []}] * len(subjects)
    found = [_assessment(basis, *pair) for pair in zip(subjects, indices, strict=True)]
    failing = {one.model for one in found if one.decides and not one.passed}
    return [
        one if one.decides else one.model_copy(update={"passed": one.model not in failing}) for one in found
    ]


def without_factor(basis: Basis, subjects: list[Subject]) -> list[WithoutFactor]:
    """For subjects whose samples are taken as tests."""
    found = verdicts(basis if basis.by_member else replace(basis, situations=[]), subjects)
    return list(map(_in_short, found))


def _in_short(found: Assessment) -> WithoutFactor:
    least = min(found.situations, key=lambda one: one.margin(found.method), default=None)
    return WithoutFactor(
        beta0=found.beta0,
        beta=least.beta(found.method) if least else found.beta0,
        target_beta=(least or found).target_beta,
        phi_required=found.phi_allowed,
        passed=found.passed,
    )


def _assessment(basis: Basis, subject: Subject, indices: dict[str, Any]) -> Assessment:
    sample = subject.sample
    factors = basis.safety.judge(sample)
    keys = {"n": sample.n, "mean": sample.mean, "cov": sample.cov} | dict(factors) | indices
    found = Assessment(
        **keys | _of_specimens(subject, factors, basis),
        model=subject.model,
        group=subject.group,
        index=basis.criteria.index,
        mixed_phi=subject.mixed_phi,
        decides=subject.decides,
    )
    is_safe = all(one.meets(found.method) for one in found.situations) if basis.by_member else factors.passed
    has_enough_tests = not found.series or found.series.enough
    return found.model_copy(update={"passed": is_safe and has_enough_tests and not found.fails_kruppa})


def _of_specimens(subject: Subject, factors: Factors, basis: Basis) -> dict[str, Any]:
    """The keys of an assessment that published statistics cannot give."""
    sample, criteria = subject.sample, basis.criteria
    ratios, scaled, predicted = sample.ratios, sample.scaled, sample.predicted
    if ratios is None or scaled is None:
        return {}
    mean, cov = map(float, mean_and_cov(ratios))
    # Efficiency, like Kruppa's criteria, is on the strengths as they are given.
    as_given = scaled if sample.relative_bias is None else scaled / sample.relative_bias
    checks = [Check.of(one) for one in kruppa_criteria(ratios, stated_on=criteria.kruppa_ratio)]
    return {
        "mean": mean,
        "cov": cov,
        "min": float(ratios.min()),
        "max": float(ratios.max()),
        "share_below_one": float(share_below_one(ratios)),
        "correlation": None if predicted is None else correlation(ratios * predicted, predicted),
        "efficiency": float(efficiency(as_given / basis.safety.nominal(sample.sensitivity), sample.phi)),
        "kruppa": Kruppa(
            passed=all(check.passed for check in checks),
            required=criteria.kruppa,
            stated_on=criteria.kruppa_ratio,
            criteria=checks,
        ),
        "series": _series(ratios, predicted[0], factors)
        if subject.is_series and predicted is not None
        else None,
    } | ({} if predicted is None else _accuracy(ratios * predicted, predicted, subject.cross_validated))


def _accuracy(tested: Array, predicted: Array, unseen: Array | None) -> dict[str, Any]:
    found: dict[str, Any] = prediction_errors(tested, predicted)
    if unseen is not None and np.isfinite(unseen).all():
        mean, cov = map(float, mean_and_cov(unseen))
        errors = prediction_errors(tested, tested / unseen)
        found["cross_validated"] = CrossValidatedAccuracy(mean=mean, cov=cov, **errors)
    return found


def _series(ratios: Array, mean_strength: float, factors: Factors) -> Series:
    deviation = float(np.abs(ratios - 1).max())
    return Series(
        mean_strength=mean_strength,
        deviation=deviation,
        enough=round(deviation, 12) <= SERIES_DEVIATION or len(ratios) >= SERIES_IF_SCATTERED,
        design_strength=factors.phi_required and factors.phi_required * mean_strength,
    )


def _member(subject: Subject, choice: ProfessionalFactor) -> Member:
    """With P as it is fitted to the specimens, or else as it is stated."""
    sample, name = subject.sample, subject.distribution or choice.distribution
    if sample.scaled is None:
        assert name != BEST
        return Member(
            DistributionResult(name=name, fit="moments", mean=sample.mean, cov=sample.cov),
            sample.phi,
            simulation=sample.simulation,
        )
    fits = fit_distributions(sample.scaled, method=choice.fit)
    if name == BEST:
        usable = [fit for fit in fits.ranked if fit.mean > 0]
        name = usable[0].distribution if usable else "lognormal"
    mean, cov = map(float, fitted_mean_and_cov(name, sample.scaled, choice.fit))
    if not (mean > 0 and np.isfinite(cov)):
        raise NoSolutionError(
            f"The {name} fit by likelihood to P of {subject.model} has no positive, finite mean. Look for an "
            "outlier, or choose another distribution."
        )
    distribution = DistributionResult(
        name=name, fit=choice.fit, mean=mean, cov=cov, lilliefors_p=fits.lilliefors_p, notes=fits.notes
    )
    return Member(distribution, sample.phi, subject.keeps_phi, fits.ranked, sample.simulation)

"""Which of several calibrated equations to use, by their left-out predictions."""

from dataclasses import dataclass

import numpy as np

from ...reliability.cluster_sums import Clusters
from ...reliability.paired import paired_differences, paired_errors
from ...reliability.statistics import mean_and_cov
from ..calibration_results import Calibration, Contest, Estimate, Recommendation
from ..specimens import Array


@dataclass(frozen=True)
class _Rival:
    """A calibration that meets the criteria, with a left-out ratio for every specimen."""

    calibration: Calibration
    ratios: Array

    @property
    def size(self) -> int:
        return self.calibration.free_coefficients or 0

    @property
    def name(self) -> str:
        return self.calibration.model

    @property
    def error(self) -> float:
        return float(mean_and_cov(self.ratios)[1])

    @property
    def holds(self) -> bool:
        return bool(self.calibration.cross_validation and self.calibration.cross_validation.passed)


def recommend(calibrations: list[Calibration], clusters: Clusters | None) -> Recommendation | None:
    """Of those whose criteria hold when left out, if any do: the simplest that no other clearly beats."""
    rivals = [
        _Rival(one, np.array(validation.professional_factor))
        for one in calibrations
        if one.feasible and (validation := one.cross_validation) and validation.n == len(validation.fold_of)
    ]
    if not rivals:
        return None
    pool = [one for one in rivals if one.holds] or rivals
    worthy = [one for one in pool if _contest(one, pool, clusters).earns_its_place is not False]
    best = min(worthy, key=lambda one: one.error)
    equals = [one for one in worthy if not _clearly_better(best, one, clusters)]
    chosen = max(equals, key=lambda one: (-one.size, one.calibration.efficiency or 0))
    return Recommendation(
        model=chosen.name,
        reasons=_reasons(chosen, pool, rivals, clusters),
        contests=[_contest(one, rivals, clusters) for one in rivals],
    )


def _clearly_better(first: _Rival, second: _Rival, clusters: Clusters | None) -> bool:
    """By more than one standard error, the usual rule for choosing by cross-validation."""
    return bool(second.error - first.error > paired_errors(first.ratios, second.ratios, clusters)[1] + 1e-9)


def _contest(rival: _Rival, others: list[_Rival], clusters: Clusters | None) -> Contest:
    simpler = min((one for one in others if one.size < rival.size), key=lambda one: one.error, default=None)
    if not simpler:
        return Contest(model=rival.name, error=rival.error)
    return Contest(
        model=rival.name,
        error=rival.error,
        simpler=simpler.name,
        difference=Estimate.of(paired_differences(rival.ratios, simpler.ratios, clusters)[1]),
        standard_error=float(paired_errors(rival.ratios, simpler.ratios, clusters)[1]),
        earns_its_place=_clearly_better(rival, simpler, clusters),
    )


def _reasons(
    chosen: _Rival, pool: list[_Rival], rivals: list[_Rival], clusters: Clusters | None
) -> list[str]:
    reasons = []
    if not chosen.holds:
        reasons.append(
            "None meets the criteria on left-out specimens, so this is only the best of them. For one that "
            "does, calibrate with --robust (in a study:  robust = true)."
        )
    elif failing := [one.name for one in rivals if not one.holds]:
        reasons.append(
            f"Its criteria hold on left-out specimens, and those of {' and '.join(failing)} do not."
        )
    else:
        reasons.append("Its criteria hold on left-out specimens.")
    for other in (one for one in pool if one is not chosen):
        errors = f"{chosen.error:.3f} against {other.error:.3f}"
        if _clearly_better(chosen, other, clusters):
            reasons.append(
                f"Its left-out error is lower than that of {other.name} by more than a standard error: "
                f"{errors}."
            )
        elif other.size > chosen.size:
            reasons.append(
                f"The further coefficients of {other.name} do not earn their place: the left-out errors are "
                f"{errors}."
            )
        else:
            reasons.append(
                f"Its left-out error is about that of {other.name} ({errors}), and its efficiency is "
                f"{chosen.calibration.efficiency:.3f} against {other.calibration.efficiency:.3f}."
            )
    return reasons

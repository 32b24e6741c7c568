"""One model in each group, against the study's standard and criteria."""

import warnings
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..reliability import Standard, annex_d, kruppa_criteria, member_beta, member_form
from ..reliability.closed_form import SERIES_DEVIATION, SERIES_IF_SCATTERED
from ..reliability.distributions import DistributionName
from ..reliability.statistics import correlation, share_below_one
from .factors import by_annex_d, by_beta0
from .judge import Sample, as_check, efficiency
from .predictions import Prediction, Predictions
from .results import Assessment, Factors, Kruppa, Series, Situation
from .specimens import Array, Groups
from .study import WHOLE_DATABASE, Criteria, Study


def assess_model(
    study: Study, model: Prediction, predictions: Predictions, groups: Groups
) -> list[Assessment]:
    """The model's assessment in each group."""
    # Pooled around their own means, several series would understate the scatter.
    if model.kind == "identical":
        own = predictions.labelled or {WHOLE_DATABASE: None}
        groups = {name: rows for name, rows in groups.items() if name in own}
    samples = [Sample.of(model.ratios, rows) for rows in groups.values()]
    standard, situations = study.constants, []
    if standard and samples:
        situations = _situations(samples, model.phi, standard, study.professional_factor.distribution)

    found = []
    for number, ((group, rows), sample) in enumerate(zip(groups.items(), samples, strict=True)):
        if standard:
            factors = by_beta0(
                n=sample.n, mean=float(sample.mean), cov=float(sample.cov), phi=model.phi, standard=standard
            )
        else:
            factors = _by_annex_d(model, rows, study.standard.v_rt)
        kruppa = _kruppa(sample, study.criteria)
        predicted = None if model.predicted is None else model.predicted[rows]
        series = (
            _series(sample, predicted, factors)
            if model.kind == "identical" and predicted is not None
            else None
        )
        passed = factors.passed and (kruppa.passed or not kruppa.required) and (not series or series.enough)
        found.append(
            Assessment(
                **dict(factors.model_copy(update={"passed": passed})),
                model=model.name,
                group=group,
                n=sample.n,
                mean=float(sample.mean),
                cov=float(sample.cov),
                min=float(sample.ratios.min()),
                max=float(sample.ratios.max()),
                share_below_one=float(share_below_one(sample.ratios)),
                correlation=None if predicted is None else correlation(sample.ratios * predicted, predicted),
                efficiency=float(efficiency(sample.ratios, model.phi)),
                kruppa=kruppa,
                series=series,
                situations=situations[number : number + 1],
            )
        )
    return found


def _by_annex_d(model: Prediction, rows: NDArray[np.intp], v_rt: float) -> Factors:
    predicted = np.ones(len(rows)) if model.predicted is None else model.predicted[rows]
    nominal = None if model.nominal is None else model.nominal[rows]
    found = annex_d(tested=model.ratios[rows] * predicted, predicted=predicted, v_rt=v_rt, nominal=nominal)
    return by_annex_d(found, model.phi)


def _kruppa(sample: Sample, criteria: Criteria) -> Kruppa:
    checks = [
        as_check(criterion) for criterion in kruppa_criteria(sample.ratios, stated_on=criteria.kruppa_ratio)
    ]
    return Kruppa(
        passed=all(check.passed for check in checks),
        required=criteria.kruppa,
        stated_on=criteria.kruppa_ratio,
        criteria=checks,
    )


def _series(sample: Sample, means: Array, factors: Factors) -> Series:
    deviation = float(np.abs(sample.ratios - 1).max())
    return Series(
        mean_strength=means[0],
        deviation=deviation,
        enough=round(deviation, 12) <= SERIES_DEVIATION or sample.n >= SERIES_IF_SCATTERED,
        design_strength=factors.phi_required and factors.phi_required * means[0],
    )


def _situations(
    samples: list[Sample], phi: float, standard: Standard, p_distribution: DistributionName
) -> list[Situation]:
    """The member limit state under the standard's own loads, for all the samples at once."""
    means, covs = np.array([(sample.mean, sample.cov) for sample in samples]).T
    setting: dict[str, Any] = {
        "gamma_dead": standard.gamma_dead,
        "gamma_live": standard.gamma_live,
        "live_to_dead": standard.live_to_dead,
        "p_distribution": p_distribution,
    }
    factors = {name: getattr(standard, name) for name in ("m_mean", "m_cov", "f_mean", "f_cov")}
    cases: dict[str, Any] = {"p_mean": means, "p_cov": covs, "phi": phi} | setting | factors
    # A failed case becomes None here, and a warning in the results.
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
        form, exact = member_form(**cases), member_beta(**cases, method="exact")

    def solved(values: dict[str, Array], case: int) -> dict[str, float]:
        return {name: float(column[case]) for name, column in values.items() if np.isfinite(column[case])}

    return [
        Situation(
            name=standard.load_combination,
            beta_form=float(form.beta[case]) if np.isfinite(form.beta[case]) else None,
            beta_exact=float(exact[case]) if np.isfinite(exact[case]) else None,
            alpha=solved(form.alpha, case),
            design_point=solved(form.design_point, case),
            **setting,
        )
        for case in range(len(samples))
    ]

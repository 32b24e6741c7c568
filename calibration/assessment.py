"""Judging a model's predictions against a study's criteria."""

import warnings
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..reliability import Standard, beta0, kruppa_criteria, member_beta, member_form, phi_required
from ..reliability.criteria import Criterion
from ..reliability.distributions import DistributionName
from ..reliability.statistics import mean_and_cov, share_below_one
from .results import Assessment, Check, Kruppa, Situation
from .specimens import Array, Groups
from .study import Criteria


def efficiency(ratios: Array, phi: ArrayLike) -> Array:
    """mean(φ·Mn / tested), along the last axis of tested/predicted ratios."""
    return np.asarray(phi) * (1 / ratios).mean(axis=-1)


def as_check(criterion: Criterion) -> Check:
    """A criterion on one value, as it stands in the results."""
    return Check(
        name=criterion.name,
        value=float(criterion.value),
        relation=criterion.relation,
        limit=criterion.limit,
        margin=float(criterion.margin),
        passed=bool(criterion.passed),
    )


class Sample(NamedTuple):
    """One group's tested/predicted ratios, specimens along the last axis, with their mean and COV."""

    ratios: Array
    mean: Array
    cov: Array

    @property
    def n(self) -> int:
        return self.ratios.shape[-1]


@dataclass(frozen=True, kw_only=True)
class Judge:
    """The study's groups and criteria. The search and the final assessment both ask the same judge."""

    groups: Groups
    standard: Standard
    criteria: Criteria
    p_distribution: DistributionName

    def samples(self, ratios: Array) -> dict[str, Sample]:
        """The ratios of each group. Specimens lie along the last axis."""
        # Indexing with the mask would change the memory order, and make every sum many times slower.
        parts = {group: ratios.compress(rows, axis=-1) for group, rows in self.groups.items()}
        return {group: Sample(part, *mean_and_cov(part)) for group, part in parts.items()}

    def required(self, samples: dict[str, Sample], phi: ArrayLike) -> list[tuple[str, Criterion]]:
        """Every criterion that must hold, with its group."""
        found = []
        for group, sample in samples.items():
            found.append((group, self._beta0(sample, phi)))
            if self.criteria.kruppa:
                found += [(group, criterion) for criterion in self._kruppa(sample)]
        return found

    def greatest_phi(self, samples: dict[str, Sample]) -> Array:
        """The greatest φ at which β0 holds in every group."""
        return np.min([self._phi_required(sample) for sample in samples.values()], axis=0)

    def assess(self, model: str, ratios: Array, phi: float) -> list[Assessment]:
        """One model in each group."""
        samples = self.samples(ratios)
        situations = self._situations(list(samples.values()), phi)
        return [
            self._assess_group(model, group, sample, phi, situation)
            for (group, sample), situation in zip(samples.items(), situations, strict=True)
        ]

    def _assess_group(
        self, model: str, group: str, sample: Sample, phi: float, situation: Situation
    ) -> Assessment:
        index = as_check(self._beta0(sample, phi))
        checks = [as_check(criterion) for criterion in self._kruppa(sample)]
        kruppa = Kruppa(
            passed=all(check.passed for check in checks),
            required=self.criteria.kruppa,
            stated_on=self.criteria.kruppa_ratio,
            criteria=checks,
        )
        return Assessment(
            model=model,
            group=group,
            n=sample.n,
            mean=float(sample.mean),
            cov=float(sample.cov),
            min=float(sample.ratios.min()),
            max=float(sample.ratios.max()),
            share_below_one=float(share_below_one(sample.ratios)),
            phi=phi,
            beta0=index.value,
            target_beta=index.limit,
            beta0_passed=index.passed,
            phi_required=float(self._phi_required(sample)),
            efficiency=float(efficiency(sample.ratios, phi)),
            kruppa=kruppa,
            situations=[situation],
            passed=index.passed and (kruppa.passed or not kruppa.required),
        )

    def _beta0(self, sample: Sample, phi: ArrayLike) -> Criterion:
        index = beta0(n=sample.n, p_mean=sample.mean, p_cov=sample.cov, phi=phi, standard=self.standard)
        return Criterion("beta0", index, ">=", self.standard.target_beta)

    def _phi_required(self, sample: Sample) -> Array:
        return phi_required(n=sample.n, p_mean=sample.mean, p_cov=sample.cov, standard=self.standard)

    def _kruppa(self, sample: Sample) -> tuple[Criterion, ...]:
        return kruppa_criteria(sample.ratios, stated_on=self.criteria.kruppa_ratio)

    def _situations(self, samples: list[Sample], phi: float) -> list[Situation]:
        """The member limit state under the standard's own loads, for all the samples at once."""
        standard = self.standard
        means, covs = np.array([(sample.mean, sample.cov) for sample in samples]).T
        setting: dict[str, Any] = {
            "gamma_dead": standard.gamma_dead,
            "gamma_live": standard.gamma_live,
            "live_to_dead": standard.live_to_dead,
            "p_distribution": self.p_distribution,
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

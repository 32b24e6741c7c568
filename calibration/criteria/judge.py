"""A study's criteria, as the search asks them of many candidates at once."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...inputs.arrays import Array, Groups, Mask
from ...reliability import kruppa_criteria
from ...reliability.codes.criterion import Criterion
from ...reliability.codes.kruppa import kruppa_allowance
from ...reliability.codes.simulation_factor import SimulationErrors
from ..results.study_results import Assessment
from ..safety.interface import Candidates, Sample, Sensitivity
from ..study.tables import Criteria
from .basis import Basis


def efficiency(ratios: Array, phi: ArrayLike) -> Array:
    """mean(φ·Rn / tested), along the last axis of tested/predicted ratios."""
    return np.divide(phi, ratios).sum(axis=-1) / ratios.shape[-1]


@dataclass(frozen=True, kw_only=True)
class Judge:
    """`groups` give places among the ratios, and `tested` has the tested strength at each place."""

    basis: Basis
    groups: Groups
    tested: Array

    @property
    def target_beta(self) -> float | None:
        return self.basis.target_beta

    @property
    def criteria(self) -> Criteria:
        return self.basis.criteria

    def with_target(self, target_beta: float) -> Self:
        return replace(self, basis=self.basis.with_target(target_beta))

    def at(self, places: NDArray[np.intp], groups: Groups) -> Self:
        """With the specimens at these `places`, among which the `groups` count."""
        return replace(self, basis=self.basis.at(places), groups=groups, tested=self.tested[places])

    def on(self, rows: Mask) -> Self:
        """On some of the specimens. A group with too few of them is not judged."""
        kept = {group: own[rows[own]] for group, own in self.groups.items()}
        fewest = self.basis.safety.fewest_tests
        return replace(self, groups={group: own for group, own in kept.items() if len(own) >= fewest})

    def for_reshaping(self) -> Self:
        return replace(self, basis=replace(self.basis, safety=self.basis.safety.for_reshaping()))

    def efficiency(
        self, ratios: Array, phis: Array, sensitivity: Sensitivity, rows: NDArray[np.intp]
    ) -> float:
        """In these rows. The factor is on the nominal resistance."""
        return float(efficiency((ratios / self.basis.safety.nominal(sensitivity))[rows], phis[rows]))

    def required(self, ratios: Array, phis: Array, sensitivity: Sensitivity) -> list[tuple[str, Criterion]]:
        """Every criterion that one equation must meet, with its group. Each specimen has its own φ."""
        return [
            (group, criterion)
            for group, rows in self.groups.items()
            for criterion in self._criteria(group, ratios[rows], phis[rows], sensitivity.at(rows))
        ]

    def passes(self, ratios: Array, phis: Array, sensitivity: Sensitivity) -> bool:
        return all(criterion.passed for _, criterion in self.required(ratios, phis, sensitivity))

    def greatest_phi(
        self, samples: Sequence[Array], sensitivity: Sensitivity, groups: Sequence[str] = ()
    ) -> Array:
        """For each table of ratios, and each candidate in it: the greatest φ that passes.

        The tables are those of all the groups, or else those of these `groups`. The `sensitivity` is of all
        the ratios.
        """
        tables = [
            Candidates(ratios, self._tested[group], self._errors[group], sensitivity.at(self.groups[group]))
            for ratios, group in zip(samples, groups or self.groups, strict=True)
        ]
        if self.basis.by_member:
            return np.array([self.basis.member.greatest_phi(one.ratios, one.errors) for one in tables])
        return self.basis.safety.greatest_phi(tables)

    def allowances(self, samples: Sequence[Array], window: float) -> list[Array]:
        """Likewise, the factor by which the predictions could rise before they fail Kruppa's criteria."""
        keys = self.criteria
        return [kruppa_allowance(ratios, keys.kruppa_ratio, window) for ratios in samples if keys.kruppa]

    def target_reached(self, own: Sequence[Assessment]) -> float | None:
        """The highest target that a model meets with its own φ, in all these assessments."""
        cases = [(found, one) for found in own for one in found.situations]
        if not self.basis.by_member:
            least = min(map(self.basis.safety.margin, own))
        elif all(one.phi == found.phi for found, one in cases):
            least = min(one.margin(found.method) for found, one in cases)
        else:
            return None
        return (self.target_beta or 0) + least if np.isfinite(least) else None

    @cached_property
    def _errors(self) -> dict[str, SimulationErrors]:
        return {group: self.basis.errors.at(rows) for group, rows in self.groups.items()}

    @cached_property
    def _tested(self) -> dict[str, Array]:
        return {group: self.tested[rows] for group, rows in self.groups.items()}

    def _criteria(self, group: str, ratios: Array, phis: Array, sensitivity: Sensitivity) -> list[Criterion]:
        basis = self.basis
        sample = Sample.of(ratios, phis, self._tested[group] / ratios, sensitivity, self._errors[group])
        found = basis.member.criteria(sample) if basis.by_member else [basis.safety.criterion(sample)]
        if self.criteria.kruppa:
            found += kruppa_criteria(ratios, stated_on=self.criteria.kruppa_ratio)
        return found

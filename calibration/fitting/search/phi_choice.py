"""The φ that goes with given coefficients. It follows from the index and the bounds."""

from dataclasses import dataclass
from functools import cached_property
from itertools import permutations

import numpy as np
from numpy.typing import NDArray

from ....inputs.arrays import Array
from ...criteria.judge import Judge, efficiency
from ...safety.interface import Sensitivity
from ..trial_equation import Trial

# The share by which a search stays off each limit, so that a check in a spreadsheet agrees.
HAIR = 1e-4
_MOST_TRADING = 12
_Places = NDArray[np.intp]


@dataclass(frozen=True)
class PhiChoice:
    """One φ, or one for each part. `rows` are the specimens that are fitted, and candidates lie in rows."""

    trial: Trial
    judge: Judge
    rows: _Places

    @cached_property
    def phi_of(self) -> _Places:
        """For each ratio, the place of its φ."""
        trial = self.trial
        return trial.part_of[trial.specimen_of] * (not trial.has_one_phi)

    def best(
        self, ratios: Array, samples: list[Array], sensitivity: Sensitivity, *, stepped: bool
    ) -> tuple[Array, list[Array]]:
        """Each φ, and how far the predictions could rise with them before an index misses its target."""
        greatest, steps = self._greatest(samples, sensitivity), self.trial.steps
        wanted = np.minimum(greatest * (1 - 2 * HAIR), self._preferred(ratios, stepped))
        if self._mixed:
            wanted *= np.minimum(self._mixed_allowance(ratios, sensitivity, wanted) * (1 - 2 * HAIR), 1)[
                :, None
            ]
        if stepped:
            phis = steps[np.maximum(np.searchsorted(steps, wanted, side="right") - 1, 0)]
        else:
            phis = np.maximum(wanted, steps[0])
        return phis, [
            *(greatest / phis).T,
            *([self._mixed_allowance(ratios, sensitivity, phis)] if self._mixed else []),
        ]

    def traded(self, ratios: Array, sensitivity: Sensitivity, phis: Array) -> Array:
        """Where a group that mixes several φ holds them all down: one up, another down, while it gains."""
        if not self._mixed:
            return phis
        steps, count = self.trial.steps, len(phis)
        greatest = self._greatest([ratios[None, rows] for rows in self.judge.groups.values()], sensitivity)[0]
        one = np.eye(count, dtype=int)
        pairs = permutations(range(count), 2) if count <= _MOST_TRADING else ()
        moves = np.vstack(
            [0 * one[0], one, *(by * one[up] - one[down] for up, down in pairs for by in (1, 2))]
        )
        nominal = (ratios / self.trial.safety.nominal(sensitivity))[self.rows]
        while True:
            options = steps[(np.searchsorted(steps, phis) + moves).clip(0, len(steps) - 1)]
            allowed = (options * (1 + HAIR) < greatest).all(axis=-1) & (
                self._mixed_allowance(ratios, sensitivity, options) > 1 + HAIR
            )
            gains = efficiency(nominal, options[:, self.phi_of[self.rows]])
            best = np.argmax(np.where(allowed, gains, 0))
            if not allowed[best] or gains[best] <= gains[0]:
                return phis
            phis = options[best]

    @cached_property
    def _used(self) -> list[set[int]]:
        return [set(self.phi_of[rows].tolist()) for rows in self.judge.groups.values()]

    @cached_property
    def _pure(self) -> list[list[int]]:
        """For each φ, the places of the groups that have it throughout."""
        count = 1 if self.trial.has_one_phi else len(self.trial.parts)
        return [[place for place, own in enumerate(self._used) if own == {phi}] for phi in range(count)]

    @cached_property
    def _mixed(self) -> list[str]:
        """The groups that have several."""
        return [group for group, own in zip(self.judge.groups, self._used, strict=True) if len(own) > 1]

    def _greatest(self, samples: list[Array], sensitivity: Sensitivity) -> Array:
        by_group = self.judge.greatest_phi(samples, sensitivity)
        return np.stack([by_group[places].min(axis=0) for places in self._pure], axis=-1)

    def _mixed_allowance(self, ratios: Array, sensitivity: Sensitivity, phis: Array) -> Array:
        design = ratios / np.maximum(phis, 1e-30).take(self.phi_of, axis=-1)
        samples = [design.take(self.judge.groups[group], axis=-1) for group in self._mixed]
        return self.judge.greatest_phi(samples, sensitivity, self._mixed).min(axis=0)

    def _preferred(self, ratios: Array, stepped: bool) -> Array | float:
        """The greatest allowed; or, for the least change, those that keep the design strengths."""
        steps, existing = self.trial.steps, self.trial.reference
        if not existing:
            return steps[-1]
        logs = np.log(ratios.take(self.rows, axis=-1) / existing.design_factors[self.rows])
        places = self.phi_of[self.rows]
        best = np.exp(
            np.stack([logs[:, places == place].mean(axis=-1) for place in np.unique(places)], axis=-1)
        )
        if stepped:
            return steps[np.searchsorted(np.sqrt(steps[:-1] * steps[1:]), best)]
        return best.clip(steps[0], steps[-1])

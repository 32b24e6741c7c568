"""What a set of coefficients costs: the objective, and how far it breaks the criteria."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....inputs.arrays import CREDIBLE_RATIO, Array, Mask
from ....reliability.statistics import mean_and_cov
from ....tasks.effort import checkpoint
from ...criteria.judge import Judge
from ...safety.interface import Sensitivity
from ..trial_equation import Fit, Trial, is_usable
from .phi_choice import HAIR, PhiChoice

# A robust fit averages the ratios ranked this near to the one on which Kruppa's unsafe share turns.
ROBUST_WINDOW = 0.15
_CELLS_PER_BLOCK = 50_000
# Lowering all predictions by 1% removes a breach of 1% and costs at most 1.1%, so at this price none pays.
_PRICE_OF_A_BREACH = 1.2
_INFEASIBLE, _UNUSABLE = 100, 100
_MOST_SHARE, _LEAST_OF_THE_MEAN = 1.5, 0.25
_Places = NDArray[np.intp]
# The weights that break each objective's ties.
_FOR_HIGH_PHI, _AGAINST_BIAS, _FOR_THE_SAME_CURVE = 0.003, 0.05, 0.1


class Costs(NamedTuple):
    """For each candidate. A breach is the logarithm of the factor by which a criterion is missed."""

    objective: Array
    breach: Array
    phis: Array
    feasible: Mask


@dataclass(frozen=True)
class Problem:
    """A trial on its `training` specimens. A `smooth` one does not chase single specimens."""

    trial: Trial
    training: Mask
    whole_judge: Judge
    smooth: bool = False

    def soft_cost(self, candidates: Array) -> Array:
        """With any φ, and a price on a breach: a landscape without steps, for finding the best valley."""
        found = self.costs(candidates, stepped=False)
        return found.objective + _PRICE_OF_A_BREACH * found.breach

    def strict_cost(self, candidates: Array) -> Array:
        """With φ on its steps, and any breach worse than none."""
        found = self.costs(candidates, stepped=True)
        return np.where(found.breach > 0, _INFEASIBLE + found.breach, found.objective)

    def costs(self, candidates: Array, *, stepped: bool) -> Costs:
        size = max(1, _CELLS_PER_BLOCK // self.trial.count)
        if len(candidates) <= size:
            return self._costs(candidates, stepped)
        blocks = [
            self._costs(candidates[first : first + size], stepped)
            for first in range(0, len(candidates), size)
        ]
        return Costs(*map(np.concatenate, zip(*blocks, strict=True)))

    def residuals(self, candidates: Array) -> Array:
        """ln P of each fitted specimen, less that by the rule which is to change least."""
        ratios = self._ratios(candidates.reshape(-1, candidates.shape[-1])).take(self._rows, axis=-1)
        logs = np.log(np.where(is_usable(ratios), ratios, CREDIBLE_RATIO)).reshape(*candidates.shape[:-1], -1)
        return logs - np.log(self._reference[0]) if self.trial.reference else logs

    @cached_property
    def judge(self) -> Judge:
        return self.whole_judge.on(self.training[self.trial.specimen_of])

    def phis(self, values: Array) -> tuple[Array, bool]:
        """The φ of each part for the values that a search ends on, and whether they meet the criteria."""
        trial, found = self.trial, self.costs(values[None], stepped=True)
        phis = found.phis[0]
        if found.feasible[0] and not trial.reference:
            ratios, _, sensitivity = trial.judged(Fit(values, np.ones(len(trial.parts)), solved=True))
            phis = self._choice.traded(ratios, sensitivity, phis)
        return np.broadcast_to(phis, len(trial.parts)), bool(found.feasible[0])

    @cached_property
    def _choice(self) -> PhiChoice:
        return PhiChoice(self.trial, self.judge, self._rows)

    @cached_property
    def _unseen(self) -> _Places:
        return np.flatnonzero(~self.training[self.trial.specimen_of])

    @cached_property
    def _rows(self) -> _Places:
        return np.flatnonzero(self.training)

    def _ratios(self, candidates: Array) -> Array:
        checkpoint()
        ratios = self.trial.ratios(self.trial.coefficients(candidates))
        return np.tile(ratios, (len(candidates), 1)) if ratios.ndim == 1 else ratios

    def _costs(self, candidates: Array, stepped: bool) -> Costs:
        ratios = self._ratios(candidates)
        sensitivity = self.trial.sensitivity(self.trial.coefficients(candidates), ratios)
        if not np.all(is_known := sensitivity.is_known):
            ratios[~is_known] = np.nan
            sensitivity = Sensitivity(
                *(one if one is None else np.where(is_known, one, 1) for one in sensitivity)
            )
        ratios[:, self._unseen] = 1
        breach = self._misshapen(candidates)
        if not (ratios.min() > 1 / CREDIBLE_RATIO and ratios.max() < CREDIBLE_RATIO):
            unusable = ~is_usable(ratios)
            breach += np.where(unusable.any(axis=-1), _UNUSABLE * (1 + unusable.mean(axis=-1)), 0)
            ratios[unusable] = 1
        # Plain indexing would change the memory order, and make every sum many times slower.
        samples = [ratios.take(rows, axis=-1) for rows in self.judge.groups.values()]
        own = ratios.take(self._rows, axis=-1)
        phis, allowances = self._choice.best(ratios, samples, sensitivity, stepped=stepped)
        allowances += self.judge.allowances(samples, ROBUST_WINDOW * self.smooth)
        feasible = (breach == 0) & (np.min(allowances, axis=0) > 1 - 1e-12)
        missed = np.maximum(HAIR - np.log(np.maximum(allowances, 1e-30)), 0)
        # The sum lets one group's breach be removed while another's is still the greatest.
        breach += missed.max(axis=0) + 0.01 * missed.sum(axis=0)
        nominal = self.trial.safety.nominal(sensitivity.at(self._rows))
        return Costs(self._objective(own, nominal, phis), breach, phis, feasible)

    def _misshapen(self, candidates: Array) -> Array:
        """How far a curve breaks the constraints on its shape."""
        margins = self.trial.shape_margins(candidates).values()
        return sum((np.maximum(-margin, 0).sum(axis=-1) for margin in margins), np.zeros(len(candidates)))

    @cached_property
    def _reference(self) -> tuple[Array, Array]:
        """Tested over the existing rule's nominal strength, and over its design strength."""
        model = self.trial.reference
        assert model
        return model.ratios[self._rows], model.design_factors[self._rows]

    def _objective(self, ratios: Array, nominal: Array | float, phis: Array) -> Array:
        objective = self.trial.plan.objective
        each_phi = phis if self.trial.has_one_phi else phis.take(self._choice.phi_of[self._rows], axis=-1)
        if objective == "efficiency":
            return _inefficiency(each_phi * nominal / ratios) - _FOR_HIGH_PHI * np.log(phis).mean(axis=-1)
        if objective == "scatter":
            mean, cov = mean_and_cov(ratios)
            return cov + _AGAINST_BIAS * np.abs(np.log(mean))
        existing, design = self._reference
        return change(ratios / each_phi, design) + _FOR_THE_SAME_CURVE * change(ratios, existing)


def _inefficiency(shares: Array) -> Array:
    """−ln of the mean share of each test that a designer may use, unless some shares are far out.

    A plain mean would reward one gross over-prediction without limit, and gross under-predictions can buy
    any β0 through the mean of P.
    """
    mean = np.minimum(shares, _MOST_SHARE).sum(axis=-1) / shares.shape[-1]
    cost, least = -np.log(mean), _LEAST_OF_THE_MEAN * mean
    if (far := (shares.max(axis=-1) > _MOST_SHARE) | (shares.min(axis=-1) < least)).any():
        own = shares[far]
        cost[far] += np.log(np.maximum(np.maximum(own / _MOST_SHARE, least[far, None] / own), 1)).mean(
            axis=-1
        )
    return cost


def change(ratios: Array, existing: Array) -> Array:
    """The root mean square of the logarithm of one strength over the other."""
    return np.sqrt((np.log(existing / ratios) ** 2).mean(axis=-1))

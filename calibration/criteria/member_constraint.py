"""FORM or the exact index as a constraint on the search for an equation."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...errors import NoSolutionError
from ...inputs.arrays import Array
from ...reliability import SimulationFactor
from ...reliability.codes.criterion import Criterion
from ...reliability.codes.simulation_factor import SimulationErrors
from ...reliability.distributions import DistributionName
from ...reliability.member.cases import IndexMethod
from ...reliability.member.index import situation_index
from ...reliability.member.phi_calibration import floor_over_mean
from ...reliability.samples.estimation import FitMethod, fitted_mean_and_cov
from ..safety.interface import Sample
from ..study.situation_keys import NamedSituation

# The table's COVs are 0.15·sinh of these: 0 to 1, and closest where tests usually lie.
_COV_SCALE, _NODES = 0.15, np.linspace(0, 2.6, 131)
_NOISE = 3e-5


def with_factor(resistance: dict[str, Any], simulation: SimulationFactor | None) -> dict[str, Any]:
    """The statistics of M and F, and of any S. As for P, the number of tests does not enter."""
    return resistance | {"s_mean": simulation.mean, "s_cov": simulation.cov} if simulation else resistance


@dataclass(frozen=True)
class MemberConstraint:
    """The target must be reached in every situation. Ratios have their specimens along the last axis."""

    method: IndexMethod
    distribution: DistributionName
    fit: FitMethod
    situations: list[NamedSituation]
    resistance: dict[str, Any]
    _tables: dict[SimulationFactor | None, Array] = field(default_factory=dict, compare=False)

    def criteria(self, sample: Sample) -> list[Criterion]:
        """Solved in full, for the equation that the search ends on."""
        assert sample.scaled is not None
        mean, cov = fitted_mean_and_cov(self.distribution, sample.scaled, self.fit)
        given = with_factor(self.resistance, sample.simulation) | {
            "p_mean": mean,
            "p_cov": cov,
            "phi": sample.phi,
        }
        found = []
        for one in self.situations:
            beta = situation_index(self.distribution, given, one.design, self.method)
            if not np.isfinite(beta).all():
                raise NoSolutionError(
                    f"The index '{self.method}' did not converge for the searched equation in {one.name}. "
                    "Narrow the bounds, or choose another index."
                )
            found.append(Criterion(f"beta_{self.method}", beta, ">=", one.design.target_beta, one.name))
        return found

    def greatest_phi(self, ratios: Array, errors: SimulationErrors) -> Array:
        """From a table, a hair on the safe side: solving each candidate would be too slow."""
        mean, cov = fitted_mean_and_cov(self.distribution, errors.corrected(ratios), self.fit)
        if (table := self._tables.get(errors.factor)) is None:
            table = self._tables[errors.factor] = self._table(errors.factor)
        return np.nan_to_num(mean * np.interp(np.arcsinh(cov / _COV_SCALE), _NODES, table, right=0))

    def _table(self, simulation: SimulationFactor | None) -> Array:
        given = with_factor(self.resistance, simulation) | {"p_cov": _COV_SCALE * np.sinh(_NODES)}
        designs = [one.design for one in self.situations]
        table = np.nan_to_num(floor_over_mean(self.distribution, given, designs, self.method))
        # A chord lies above a convex curve by an eighth of the second difference; twice that is taken off.
        return table * (1 - _NOISE) - np.pad(np.maximum(np.diff(table, 2), 0), 1, mode="edge") / 4

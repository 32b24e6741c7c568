"""What a study judges by. The search and the final assessment are handed the same basis."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from ...errors.origin import Origin
from ...inputs.arrays import Groups, Mask
from ...inputs.values import WHOLE_DATABASE
from ...reliability import SimulationFactor
from ...reliability.codes.components import FACTOR_STATISTICS
from ...reliability.codes.simulation_factor import ALL_TESTED, SimulationErrors
from ..safety import SafetyFormat
from ..study.schema import BEST, Study
from ..study.situation_keys import NamedSituation, design_situations
from ..study.tables import Criteria, Intervals, ProfessionalFactor
from .member_constraint import MemberConstraint, with_factor


@dataclass(frozen=True, kw_only=True)
class Basis:
    """`situations` and `resistance`, the statistics of M and F, are for the member limit state, if any.

    With `has_foreign_loads`, the target is not meant for those situations, so they can give no φ.
    `cluster` names the columns that make specimens dependent. `errors` are those of simulated strengths.
    """

    safety: SafetyFormat
    criteria: Criteria
    professional_factor: ProfessionalFactor
    situations: list[NamedSituation]
    resistance: dict[str, Any]
    has_foreign_loads: bool
    intervals: Intervals
    cluster: list[str]
    shows_kruppa: bool
    errors: SimulationErrors = ALL_TESTED

    @classmethod
    def of(cls, study: Study, origin: Origin) -> Self:
        safety, situations, resistance = study.safety, [], {}
        if constants := safety.member_constants:
            situations = design_situations(study.situations, study.loads, constants, origin)
            resistance = {name: getattr(constants, name) for name in FACTOR_STATISTICS}
        has_local_curves = study.has_curves and study.is_local_only and not study.statistics
        return cls(
            safety=safety,
            criteria=study.criteria,
            professional_factor=study.professional_factor,
            situations=situations,
            resistance=resistance,
            has_foreign_loads=study.has_foreign_loads,
            intervals=study.intervals,
            cluster=study.database.cluster if study.database else [],
            shows_kruppa=study.criteria.kruppa or has_local_curves,
        )

    def at(self, places: NDArray[np.intp] | Mask) -> Self:
        """For some of the specimens, counted anew."""
        return replace(self, errors=self.errors.at(places)) if self.errors.factors else self

    def resistance_with(self, simulation: SimulationFactor | None) -> dict[str, Any]:
        return with_factor(self.resistance, simulation)

    @property
    def by_member(self) -> bool:
        """Whether FORM or the exact index decides, in place of the safety format's own check."""
        return self.criteria.by_member

    @cached_property
    def member(self) -> MemberConstraint:
        """That index, for the search."""
        index, choice = self.criteria.index, self.professional_factor
        assert index != "beta0" and choice.distribution != BEST
        return MemberConstraint(index, choice.distribution, choice.fit, self.situations, self.resistance)

    @property
    def target_beta(self) -> float | None:
        """The least, where the situations have several. None if the safety format has no target."""
        if self.by_member:
            return min(one.design.target_beta for one in self.situations)
        return self.safety.target_beta

    def with_target(self, target_beta: float) -> Self:
        """Several targets move together."""
        if not self.by_member:
            return replace(self, safety=self.safety.with_target(target_beta))
        by = target_beta - (self.target_beta or 0)
        return replace(self, situations=[one.raised(by) for one in self.situations])


def deciding_groups(groups: Groups, part_of: NDArray[np.intp] | None) -> Groups:
    """An equation with values by group is a rule for each, so the pooled group decides nothing.

    `part_of` says which set of values each specimen has. The pool counts all the same if some specimen is
    in no group that has just one set, since that specimen would else go unjudged.
    """
    if part_of is None:
        return groups
    own = {name: rows for name, rows in groups.items() if name != WHOLE_DATABASE}
    judged = np.zeros(len(part_of), dtype=bool)
    for rows in own.values():
        judged[rows] |= not np.ptp(part_of[rows])
    return own if judged.all() else groups

"""The part of the results that is about simulated strengths. docs/results.md explains each key."""

from collections.abc import Sequence

import numpy as np

from ...reliability.codes.closed_form import sample_correction
from ...reliability.codes.simulation_factor import ALL_TESTED, SimulationErrors, SimulationFactor
from ...result_base.record import Record

# The name of `simulate`'s own comparison with tests.
OWN_VALIDATION = "betaphi"


class SimulatedSource(Record):
    """`mean` and `cov` are of tested / simulated over `n` tests; None if the error is unknown.

    `rows` counts specimens from 0. `group` has just those, if they are enough to judge.
    """

    name: str
    where: str | None = None
    validation: str | None = None
    mean: float | None
    cov: float | None
    n: int | None
    source: str
    rows: list[int] = []
    group: str | None = None

    @property
    def factor(self) -> SimulationFactor | None:
        if self.mean is None or self.cov is None:
            return None
        c_s = float(sample_correction(self.n)) if self.n else 1.0
        return SimulationFactor(mean=self.mean, cov=self.cov, c_s=c_s)


class WithoutFactor(Record):
    """If the simulated strengths were tests. `beta` and `phi_required` are by the index that decides.

    `beta` is for the situation with the least margin, whose `target_beta` it is to reach.
    """

    beta0: float | None
    beta: float | None
    target_beta: float | None
    phi_required: float | None
    passed: bool


def errors_of(sources: Sequence[SimulatedSource], count: int) -> SimulationErrors:
    """Of `count` specimens. The tests come after the `sources`."""
    if not any(one.factor for one in sources):
        return ALL_TESTED
    source_of = np.full(count, len(sources), dtype=np.intp)
    for place, one in enumerate(sources):
        source_of[one.rows] = place
    return SimulationErrors((*(one.factor for one in sources), None), source_of)

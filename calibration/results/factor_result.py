"""The result of `factor`."""

from ...result_base.display import Shown
from ...result_base.record import Messages
from .simulated_sources import SimulatedSource
from .study_results import Factors, StandardResult


class FactorResult(Shown, Factors):
    """`cov_used` is the COV after the standard's floor, and `c_p` its correction for the number of tests."""

    n: int
    mean: float
    cov: float
    cov_used: float
    c_p: float | None
    standard: StandardResult
    simulated: list[SimulatedSource] = []
    warnings: Messages
    guesses: Messages
    assumptions: Messages

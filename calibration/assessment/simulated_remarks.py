"""What a verdict on simulated strengths assumes, and the warnings about it."""

from collections.abc import Iterator, Sequence
from typing import Any

from ...datasets.columns.slips import is_far_from_one
from ..results.simulated_sources import SimulatedSource

_FEW_TESTS = 10


def simulated_findings(sources: Sequence[SimulatedSource]) -> dict[str, Any]:
    """Keys of the results."""
    assumptions = list(map(_assumption, sources))
    if any(one.mean for one in sources):
        assumptions.append(
            "A simulation's error S is taken as lognormal, as independent of the ratios, and as the same for "
            "these members as for those that it was checked against."
        )
    warnings = [warning for one in sources for warning in _warnings(one)]
    return {"simulated": list(sources), "assumptions": assumptions, "warnings": warnings}


def _assumption(one: SimulatedSource) -> str:
    source = one.source.strip().removesuffix(".")
    if one.mean is None:
        return (
            f"The strengths of '{one.name}' are simulated, and their error against tests is unknown. No "
            f"factor allows for it. Source: {source}."
        )
    count = f" over {one.n} tests" if one.n else ", which are taken as certain"
    return (
        f"The strengths of '{one.name}' are simulated. Tested/simulated has a mean of {one.mean:g} and a COV "
        f"of {one.cov:g}{count}. Source: {source}."
    )


def _warnings(one: SimulatedSource) -> Iterator[str]:
    if one.mean and is_far_from_one(one.mean):
        yield (
            f"The error of '{one.name}' has a mean of {one.mean:g}, which is far from 1. Give "
            "tested/simulated as a plain ratio, such as 1.05."
        )
    if one.n and one.n < _FEW_TESTS:
        yield (f"The error of '{one.name}' rests on only {one.n} tests, so its mean and COV are uncertain.")

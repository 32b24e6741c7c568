"""The resistance factor from published statistics alone."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from inspect import signature
from numbers import Integral, Real
from typing import Annotated, Any

from pydantic import Field

from ..datasets.columns.slips import is_far_from_one
from ..errors.messages import Message, result_keys
from ..errors.origin import Origin, errors_in_arguments
from ..inputs.arguments import given, standard_keys
from ..inputs.validation import validate
from ..inputs.values import Count, Mean, TargetBeta, WithResistanceFactor
from ..reliability.codes.standards import DEFAULT_STANDARD
from .assessment.reliability_remarks import far_mean
from .assessment.simulated_remarks import simulated_findings
from .results.factor_result import FactorResult
from .results.simulated_sources import WithoutFactor
from .safety.interface import Sample
from .study.simulated_keys import Simulated, as_tables
from .study.standard_keys import StandardChoice

_SUSPECT_COV = 1.0


class _Statistics(WithResistanceFactor):
    n: Count
    mean: Mean
    cov: Annotated[float, Field(ge=0)]
    standard: StandardChoice
    target_beta: TargetBeta | None = None
    simulated: list[Simulated]


def _argument(key: str) -> str:
    """That of `factor`, for a key of a study."""
    if key.startswith("simulated"):
        return key.replace("[1]", "")
    table, _, name = key.rpartition(".")
    if table != "standard" or name in signature(factor).parameters:
        return name
    return "standard" if name == "name" else f"constants.{name}"


@errors_in_arguments(_argument)
def factor(
    *,
    n: int,
    mean: float,
    cov: float,
    standard: str = DEFAULT_STANDARD,
    component: str | None = None,
    phi: float | None = None,
    gamma: float | None = None,
    target_beta: float | None = None,
    constants: Mapping[str, float] | None = None,
    basic_covs: Sequence[float] | None = None,
    simulated: str | Mapping[str, Any] | None = None,
    v_rt: float | None = None,
    over_strength: float | None = None,
    known_v_delta: float | None = None,
    series_size: int | None = None,
    student_t: bool = False,
) -> FactorResult:
    """The factor that a standard requires after n tests whose tested/predicted has this mean and COV.

    For `simulated` strengths, name a validation, or give the mean, cov, n and source of tested/simulated.
    """
    origin = Origin()
    numbers = {"mean": mean, "cov": cov, "phi": phi, "gamma": gamma, "target_beta": target_beta}
    content = {
        name: float(value) if isinstance(value, Real) else value for name, value in given(numbers).items()
    }
    of_standard = {"v_rt": v_rt, "over_strength": over_strength, "known_v_delta": known_v_delta}
    of_standard |= {"series_size": series_size, "student_t": student_t or None}
    content |= {
        "n": int(n) if isinstance(n, Integral) else n,
        "standard": standard_keys(standard, component, constants, basic_covs) | given(of_standard),
        "simulated": [] if simulated is None else as_tables(simulated),
    }
    statistics = validate(_Statistics, content, origin)
    n, mean, cov, judged = statistics.n, statistics.mean, statistics.cov, statistics.resistance_factor
    if cov >= _SUSPECT_COV:
        raise origin.error("cov", f"found {cov:g}. Give a fraction below 1: 0.11 for 11%.")
    with origin.at("standard"):
        safety = statistics.standard.applied(statistics.target_beta).for_database(None)
    if any(one.where for one in statistics.simulated):
        raise origin.error("simulated.where", "statistics have no rows to choose from. Leave it out.")
    statistics.standard.check_takes(["simulated"] * len(statistics.simulated))
    sources = [one.described([], None) for one in statistics.simulated]
    of_sources = simulated_findings(sources)
    sample = Sample(n=n, mean=mean, cov=cov, phi=judged or safety.usual_phi)
    found = safety.judge(sample)
    if sources and (own := sources[0].factor):
        plain = WithoutFactor(**dict(found), beta=found.beta0)
        found = safety.judge(replace(sample, simulation=own)).model_copy(update={"without_factor": plain})
    said = [*([] if judged else [safety.assumed_factor("phi")]), *safety.GUESSES_FROM_STATISTICS]
    said += [*([far_mean(mean)] if is_far_from_one(mean) else []), *safety.warnings, *of_sources["warnings"]]
    said += [text.format("these tests") for text, own in safety.remarks([found]) if own]
    cov_used, c_p = safety.corrections(n, cov)
    return FactorResult(
        **dict(found),
        n=n,
        mean=mean,
        cov=cov,
        cov_used=cov_used,
        c_p=c_p,
        standard=safety.standard,
        simulated=sources,
        **result_keys(Message.of(one).in_arguments(_argument) for one in said),
        assumptions=safety.assumptions() + of_sources["assumptions"],
    )

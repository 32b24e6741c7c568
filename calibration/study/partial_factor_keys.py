"""The [partial_factors] of a study. docs/partial-factors.md explains each key."""

import re
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_serializer, model_validator

from ...errors import suggest
from ...inputs.values import LEAST, Cov, Factor, Name, StudyTable, TargetBeta, bounds_of, is_number, within
from ...reliability.codes import eurocode_loads as built_in

_MOST_MODES, _MOST_LOADS, _MOST_STEPS = 30, 8, 100
_PERCENT = re.compile(r"(\d{1,2}(?:\.\d{1,6})?) ?%")


class FactorKeys(StudyTable):
    """Its value in today's code; and its bounds, if it is to be calibrated."""

    present: Factor
    free: Annotated[tuple[float, float], within()] | None = None

    @model_serializer
    def _as_it_is_typed(self) -> Any:
        return {"present": self.present, "free": self.free} if self.free else self.present

    @property
    def bounds(self) -> tuple[float, float]:
        return self.free or (self.present, self.present)


def _number_or_table(value: Any) -> Any:
    if not (is_number(value) or isinstance(value, dict)):
        raise ValueError(
            f"found {value!r}. Give one number to fix it, or free it with  "
            "{ present = 1.5, free = [1.0, 2.0] }"
        )
    return value if isinstance(value, dict) else {"present": bounds_of(value, LEAST, 10)[0]}


def _at_most_one(keys: FactorKeys) -> FactorKeys:
    if max(keys.present, *keys.bounds) > 1:
        raise ValueError("this factor reduces a load. Give values of at most 1.")
    return keys


def _mean_and_cov(value: Any) -> tuple[float, float]:
    is_pair = isinstance(value, list) and len(value) == 2 and all(map(is_number, value))
    if not (is_pair and 0.1 <= value[0] <= 10 and 0 <= value[1] < 1):
        raise ValueError(
            f"found {value!r}. Give a mean from 0.1 to 10 and a COV below 1, such as [1.15, 0.05]."
        )
    return float(value[0]), float(value[1])


def fractile_of(text: str) -> float:
    """Such as 0.05 for '5%'; or 0."""
    return float(found[1]) / 100 if (found := _PERCENT.fullmatch(text)) else 0


def _value_or_fractile(value: Any) -> Any:
    if not (fractile_of(value) if isinstance(value, str) else is_number(value) and 0.1 <= value <= 10):
        raise ValueError(
            f'found {value!r}. Give its ratio to the mean, from 0.1 to 10, or a fractile in quotes: "5%".'
        )
    return value


_Partial = Annotated[FactorKeys, BeforeValidator(_number_or_table)]
_Reduction = Annotated[_Partial, AfterValidator(_at_most_one)]
_ModelFactor = Annotated[tuple[float, float], BeforeValidator(_mean_and_cov)]
_Shares = Annotated[tuple[float, float], within(least=0, most=1)]
_Steps = Annotated[int, Field(ge=2, le=_MOST_STEPS)]
_Weight = Annotated[float, Field(ge=0, le=1e12)]


class VariableLoadKeys(StudyTable):
    cov_Q: Cov
    theta_Q: _ModelFactor
    q_k: Factor
    psi_0: _Reduction | None = None
    gamma_Q: _Partial | None = None
    weight: _Weight = 1.0


class ModeKeys(StudyTable):
    """The resistance is typed, or is that of a `model` in a `group` of the study's tests."""

    theta_R: _ModelFactor | None = None
    cov_R: Cov | None = None
    r_k: Annotated[float | str, BeforeValidator(_value_or_fractile)] | None = None
    model: Name | None = None
    group: Name | None = None
    gamma_M: _Partial
    cov_G: Cov
    g_k: Factor = 1.0
    a_Q: _Shares
    weight: _Weight = 1.0

    @model_validator(mode="after")
    def _typed_or_tested(self) -> Self:
        typed = {key: getattr(self, key) is not None for key in ("theta_R", "cov_R", "r_k")}
        if self.model and (extra := [key for key in typed if typed[key]]):
            raise ValueError(
                f"with a model, {extra[0]} comes from the tests and from [standard], as it does for γM*. "
                "Leave it out."
            )
        if not self.model and (missing := [key for key in typed if not typed[key]]):
            raise ValueError(
                f"{missing[0]} is missing. Add it, or take the resistance from tests with model."
            )
        if self.group and not self.model:
            raise ValueError("group goes with a model. Leave it out.")
        return self


def _built_in(name: str) -> dict[str, Any]:
    load = built_in.VARIABLE_LOADS.get(name)
    return vars(load) | {"theta_Q": [*load.theta_Q]} if load else {}


def _over_the_built_in(loads: Any) -> Any:
    """A built-in load needs only the keys that differ."""
    if not isinstance(loads, dict):
        return loads
    for name, keys in loads.items():
        if isinstance(keys, dict) and not (_built_in(name) or {"cov_Q", "theta_Q", "q_k"} & keys.keys()):
            raise ValueError(
                f"there is no built-in load '{name}'. {suggest(name, built_in.VARIABLE_LOADS)} Or give its "
                "cov_Q, theta_Q and q_k."
            )
    return {name: _built_in(name) | keys if isinstance(keys, dict) else keys for name, keys in loads.items()}


def _with_some_weight(tables: dict[str, Any]) -> dict[str, Any]:
    if not any(one.weight for one in tables.values()):
        raise ValueError("the weights sum to zero. Give at least one above that.")
    return tables


_Weighted = AfterValidator(_with_some_weight)


class PartialFactorKeys(StudyTable):
    equation: built_in.Combination = "8.12"
    target_beta: TargetBeta = built_in.TARGET_BETA
    floor_beta: TargetBeta | None = None
    gamma_G: _Partial | None = None
    gamma_Q: _Partial | None = None
    xi: _Reduction | None = None
    theta_E: _ModelFactor = built_in.THETA_E
    cov_P: Cov = built_in.COV_P
    a_G: _Shares = (0.6, 1.0)
    a_G_steps: _Steps = 3
    a_Q_steps: _Steps = 10
    loads: Annotated[
        dict[Name, VariableLoadKeys],
        Field(min_length=1, max_length=_MOST_LOADS, validate_default=True),
        BeforeValidator(_over_the_built_in),
        _Weighted,
    ] = Field(default_factory=lambda: {name: {} for name in built_in.VARIABLE_LOADS})  # pyright: ignore[reportAssignmentType]
    modes: Annotated[dict[Name, ModeKeys], Field(min_length=1, max_length=_MOST_MODES), _Weighted]

    @model_validator(mode="before")
    @classmethod
    def _equation_needs_no_quotes(cls, content: Any) -> Any:
        if isinstance(content, dict) and is_number(content.get("equation")):
            return content | {"equation": str(content["equation"])}
        return content

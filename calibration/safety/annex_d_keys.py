"""The keys that EN 1990 Annex D has under [standard]."""

from collections.abc import Mapping
from numbers import Integral
from typing import Annotated, Any, Literal, Self

from pydantic import Field, PlainValidator, model_validator

from ...inputs.values import Cov, Name, StudyTable, is_number
from ...reliability.codes.closed_form import FEWEST_TESTS

WHOLE_SERIES = "all"
_MOST_VARIABLES = 20
_LEAST_OVER_STRENGTH, _MOST_OVER_STRENGTH = 0.5, 2


def _over_strength(value: Any) -> Any:
    is_named = isinstance(value, Mapping)
    numbers: list[Any] = [*value.values()] if is_named and value else [value]
    for one in numbers:
        if not (is_number(one) and _LEAST_OVER_STRENGTH <= one <= _MOST_OVER_STRENGTH):
            raise ValueError(
                f"found {one!r}. Give mean over nominal, from {_LEAST_OVER_STRENGTH} to "
                f"{_MOST_OVER_STRENGTH}, such as 1.2."
            )
    return {str(name): float(one) for name, one in value.items()} if is_named else float(value)


def _series_size(value: Any) -> Any:
    if value == WHOLE_SERIES:
        return value
    if not (isinstance(value, Integral) and FEWEST_TESTS <= int(value) <= 10**9):
        raise ValueError(
            f"found {value!r}. Give a number of tests, at least {FEWEST_TESTS}; or '{WHOLE_SERIES}', for the "
            "whole database."
        )
    return int(value)


class AnnexDKeys(StudyTable):
    basic_covs: list[Cov] | None = None
    basic_variables: Annotated[dict[Name, Cov], Field(min_length=1, max_length=_MOST_VARIABLES)] | None = None
    v_rt: Cov | None = None
    over_strength: Annotated[float | dict[str, float], PlainValidator(_over_strength)] | None = None
    known_v_delta: Annotated[float, Field(gt=0, lt=1)] | None = None
    series_size: Annotated[int | Literal["all"], PlainValidator(_series_size)] | None = None
    student_t: bool | None = None

    @model_validator(mode="after")
    def _one_v_rt(self) -> Self:
        if self.v_rt is not None and (self.basic_covs is not None or self.basic_variables):
            raise ValueError("give Vrt, or the COVs of the basic variables, but not both.")
        return self

"""The kinds of value in a study, each with the error for a wrong one."""

from collections.abc import Collection
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from ..datasets.units import parse_unit
from ..errors import InputError, suggest
from ..reliability import STANDARDS
from ..reliability.codes.closed_form import FEWEST_TESTS
from ..resistance import GRADES

WHOLE_DATABASE = "all"
SET_ASIDE = "set aside"
CALIBRATED, NEAREST_MISS = "calibrated", "nearest-miss"
LEAST = 0.001  # for a value that must be positive


def one_of(kind: str, known: Collection[str]) -> AfterValidator:
    def check(name: str) -> str:
        if name not in known:
            raise ValueError(f"there is no {kind} named '{name}'. {suggest(name, known)}")
        return name

    return AfterValidator(check)


def grade_name(name: str) -> str:
    if name not in GRADES and not name.casefold().endswith(".toml"):
        raise InputError(f"there is no grade named '{name}'. {suggest(name, GRADES)} Or name a .toml file.")
    return name


def is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e300


def _column_or_number(value: Any) -> Any:
    if not (isinstance(value, str) or is_number(value)):
        raise ValueError("give a column's name or a formula in quotes, or one number for all rows.")
    return value


def within(*, least: float = LEAST, most: float = 10) -> BeforeValidator:
    return BeforeValidator(lambda value: bounds_of(value, least, most))


def bounds_of(value: Any, least: float, most: float) -> tuple[float, float]:
    pair = value if isinstance(value, list) else [value, value]
    if len(pair) != 2 or not all(map(is_number, pair)):
        raise InputError("give [low, high] to bound it, or one number to fix it.")
    low, high = pair
    if low > high:
        raise InputError(f"the bounds cross. Put the lower one first: [{high}, {low}].")
    if low < least or high > most:
        shown = f"[{low:g}, {high:g}]" if low < high else f"{low:g}"
        raise InputError(f"{shown} is out of range. Give values from {least:g} to {most:g}.")
    return float(low), float(high)


def _unit(spelling: str) -> str:
    if not (unit := parse_unit(spelling.strip())):
        raise ValueError(
            f"'{spelling}' is not a unit that betaphi knows. Write, for example, kN, kNm, kip-in, MPa or mm."
        )
    return unit.label


def _as_formula(value: Any) -> Any:
    return f"{value:.15g}" if is_number(value) else value


def as_list(value: Any) -> Any:
    return [value] if isinstance(value, str) else value


def one_or_several(value: Any) -> Any:
    if not (is_number(value) or isinstance(value, list)):
        raise ValueError(f"found {value!r}. Give a number without quotes, or a list of them.")
    return [value] if is_number(value) else value


def heading_or_columns(value: Any) -> Any:
    names = as_list(value)
    if not isinstance(names, list) or not names or not all(isinstance(name, str) for name in names):
        raise ValueError("give a list of columns, each in quotes, or the heading over them.")
    return value


def stated_reason(text: str) -> str:
    if not text.strip():
        raise ValueError("no test is dropped without a reason. Say why.")
    return text.strip()


Name = Annotated[str, Field(min_length=1)]
Quantity = Annotated[str | float, BeforeValidator(_column_or_number)]
Factor = Annotated[float, Field(ge=LEAST, le=10)]
StandardName = Annotated[str, one_of("standard", STANDARDS)]
Cov = Annotated[float, Field(ge=0, lt=1)]
UnitName = Annotated[str, AfterValidator(_unit)]
Formula = Annotated[Name, BeforeValidator(_as_formula)]
Names = Annotated[list[Name], BeforeValidator(as_list)]
Line = Annotated[int, Field(ge=1, le=10**9)]
Count = Annotated[int, Field(ge=FEWEST_TESTS, le=10**9)]
Mean = Annotated[float, Field(ge=0.001, le=1000)]
TargetBeta = Annotated[float, Field(gt=0, le=100)]


class StudyTable(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, frozen=True, allow_inf_nan=False, defer_build=True)


class WithResistanceFactor(StudyTable):
    phi: Annotated[float, Field(ge=LEAST, le=2)] | None = None
    gamma: Annotated[float, Field(ge=0.5, le=1 / LEAST)] | None = None

    @model_validator(mode="after")
    def _one_factor(self) -> Self:
        if self.phi and self.gamma:
            raise ValueError("give phi or gamma, which is 1/phi, but not both.")
        return self

    @property
    def resistance_factor(self) -> float | None:
        return 1 / self.gamma if self.gamma else self.phi

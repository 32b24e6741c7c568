"""The [plan] table. docs/planning.md explains each key."""

from typing import Annotated, Any

from pydantic import AfterValidator, Field

from ...errors import suggest
from ...inputs.values import Name, Names, StudyTable, is_number
from ..results.plan_results import OWN_COLUMNS, Aim

MOST_MEMBERS = 5000
_MOST_COLUMNS, _MOST_LISTED = 50, 1000
_OF_A_RANGE = ("from", "to", "step")
_EXAMPLE = "{ from = 60, to = 420, step = 10 }"


def _column(given: Any) -> Any:
    """It stays as it was given, since a schema's union would report a fault once for each kind."""
    if isinstance(given, dict):
        _check_range(given)
    elif isinstance(given, list):
        _check_list(given)
    elif not (is_number(given) or _is_text(given)):
        raise ValueError(f"give a range, such as  {_EXAMPLE},  a list, a formula in quotes, or one number.")
    return given


def _check_range(given: dict[str, Any]) -> None:
    if unknown := [key for key in given if key not in _OF_A_RANGE]:
        raise ValueError(f"a range has no key '{unknown[0]}'. {suggest(unknown[0], _OF_A_RANGE)}")
    if missing := [key for key in _OF_A_RANGE if key not in given]:
        raise ValueError(f"this range lacks the key '{missing[0]}'. Write it as  {_EXAMPLE}")
    low, high, step = (given[key] for key in _OF_A_RANGE)
    if not (is_number(step) and step > 0):
        raise ValueError(f"the step is {step!r}. Give a positive number, without quotes.")
    if not all(is_number(one) or _is_text(one) for one in (low, high)):
        raise ValueError("give each limit as a number, or as a formula in quotes.")
    if is_number(low) and is_number(high) and low > high:
        raise ValueError(f"the limits cross. Put the lower one first: from = {high}, to = {low}.")


def _check_list(given: list[Any]) -> None:
    if not 0 < len(given) <= _MOST_LISTED:
        raise ValueError(f"give from 1 to {_MOST_LISTED:,} values.")
    if not (all(map(is_number, given)) or all(map(_is_text, given))):
        raise ValueError("give only numbers, or only labels in quotes.")
    if twice := [one for place, one in enumerate(given) if one in given[:place]]:
        raise ValueError(f"{twice[0]!r} is in this list twice. Give it once.")


def _is_text(value: Any) -> bool:
    return isinstance(value, str) and bool(value.strip())


def _something_to_choose(columns: dict[str, Any]) -> dict[str, Any]:
    if taken := [name for name in columns if name in OWN_COLUMNS]:
        raise ValueError(f"betaphi writes the column '{taken[0]}' itself. Give yours another name.")
    if not any(isinstance(one, dict | list) for one in columns.values()):
        raise ValueError(f"there is nothing to choose. Give a column a list, or a range such as  {_EXAMPLE}")
    return columns


class PlanKeys(StudyTable):
    members: Annotated[int, Field(ge=1, le=MOST_MEMBERS)] = 100
    seed: Annotated[int, Field(ge=0)] = 1
    aim: Aim | None = None
    set_aside: Annotated[float, Field(ge=0, lt=1)] = 0
    where: Names = []
    columns: Annotated[
        dict[Name, Annotated[Any, AfterValidator(_column)]],
        Field(max_length=_MOST_COLUMNS),
        AfterValidator(_something_to_choose),
    ]

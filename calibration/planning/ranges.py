"""The plan's columns and conditions: members drawn within them, and the place of any other member in them."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from ...datasets.formulas.parser import words_in
from ...datasets.names import loosely
from ...errors.messages import first_few
from ...inputs.arrays import Array, Mask
from ...inputs.database import Database
from ..results.equation import SLENDERNESS
from ..study.another_table import texts_in
from ..study.plan_keys import PlanKeys
from .reader import Columns, Reader, as_cells, rows_of

# A limit that arithmetic leaves just short of a multiple of the step still includes it.
_SLACK = 1e-9
# A specimen still counts if it lies beyond a range by this share of its width, or of a column's one value.
_NEAR = 0.1


class Fault(NamedTuple):
    """Why a member is not valid."""

    key: str
    reason: str


@dataclass(frozen=True)
class Candidates:
    """`places` has a row for each member, from 0 to 1 in each varied column. A valid one's fault is None."""

    columns: Columns
    places: Array
    faults: NDArray[np.object_]
    slenderness: Array | None = None

    def __len__(self) -> int:
        return len(self.faults)

    def __getitem__(self, rows: Any) -> Self:
        slenderness = None if self.slenderness is None else self.slenderness[rows]
        return type(self)(rows_of(self.columns, rows), self.places[rows], self.faults[rows], slenderness)

    @property
    def valid(self) -> Mask:
        return ~self.faults.astype(bool)

    def refusing(self, rows: Mask, key: str, reason: Callable[[int], str]) -> Self:
        """A member keeps its first fault."""
        faults = self.faults.copy()
        for row in np.flatnonzero(rows & self.valid).tolist():
            faults[row] = Fault(key, reason(row))
        return replace(self, faults=faults)


def varied(keys: PlanKeys) -> list[str]:
    return [name for name, given in keys.columns.items() if isinstance(given, dict | list)]


def drawn(reader: Reader, count: int) -> Candidates:
    """The first `count` of one endless sequence, which must be a power of two."""
    from scipy.stats import qmc

    names = varied(reader.keys)
    # scipy's own scrambling changes with its version.
    shift = np.random.default_rng(reader.keys.seed).random(len(names))
    shares = dict(
        zip(names, ((qmc.Sobol(len(names), scramble=False).random(count) + shift) % 1).T, strict=True)
    )

    def choose(name: str, choices: _Steps | _Listed) -> tuple[NDArray[Any], Array]:
        number = np.floor(shares[name] * choices.count)
        return choices.value(number), number

    return _column_by_column(reader, count, choose)


def located(reader: Reader, columns: Columns, slenderness: Array | None) -> Candidates:
    """Members with these values in the varied columns. One that lies outside the plan has a fault."""
    count = len(next(iter(columns.values())))
    found = _column_by_column(
        reader, count, lambda name, choices: (columns[name], choices.number(columns[name]))
    )
    for name in columns.keys() - {*varied(reader.keys)}:
        outside = np.isnan(_Listed([reader.keys.columns[name]]).number(columns[name]))
        found = found.refusing(outside, f"plan.columns.{name}", lambda row: "")
    return with_slenderness(reader, found, slenderness)


def with_slenderness(reader: Reader, members: Candidates, slenderness: Array | None) -> Candidates:
    """The conditions that had to wait for it are then applied."""
    return _meeting_conditions(reader, replace(members, slenderness=slenderness), of_slenderness=True)


@dataclass(frozen=True)
class _Steps:
    """For each member, `count` multiples of `step`, from the `first`."""

    first: Array
    count: Array
    step: float

    def value(self, number: Array) -> Array:
        return (self.first + number) * self.step

    def number(self, values: Array) -> Array:
        return values / self.step - self.first


@dataclass(frozen=True)
class _Listed:
    values: list[Any]

    @property
    def count(self) -> int:
        return len(self.values)

    @property
    def are_labels(self) -> bool:
        return isinstance(self.values[0], str)

    def value(self, number: Array) -> NDArray[Any]:
        if self.are_labels:
            return np.array(self.values, dtype=object)[number.astype(int)]
        return np.sort(np.array(self.values, dtype=float))[number.astype(int)]

    def number(self, values: NDArray[Any]) -> Array:
        """NaN for an unknown label, or a number that is over one gap beyond the list."""
        if self.are_labels:
            numbers = {loosely(label): number for number, label in enumerate(self.values)}
            return np.array([numbers.get(loosely(label), np.nan) for label in values], dtype=float)
        own = np.sort(self.values)
        if len(own) == 1:
            return np.where(np.isclose(values, own[0], rtol=_NEAR), 0, np.nan)
        ends = np.r_[2 * own[0] - own[1], own, 2 * own[-1] - own[-2]]
        return np.interp(values, ends, np.arange(-1, len(own) + 1), left=np.nan, right=np.nan)


def _column_by_column(
    reader: Reader, count: int, choose: Callable[[str, _Steps | _Listed], tuple[NDArray[Any], Array]]
) -> Candidates:
    """`choose` gives a varied column's values, and the number of each among its choices."""
    blank = dict.fromkeys(reader.keys.columns, np.full(count, np.nan))
    members = Candidates(blank, np.empty((count, 0)), np.full(count, None, dtype=object))
    for name in _in_order(reader):
        key, given, places = f"plan.columns.{name}", reader.keys.columns[name], members.places
        database = reader.database(members.columns, named=False)
        if isinstance(given, dict | list):
            choices = _Listed(given) if isinstance(given, list) else _steps(database, key, given)
            values, number = choose(name, choices)
            with np.errstate(all="ignore"):
                own = (number + 0.5) / choices.count
            is_inside, places = np.abs(own - 0.5) <= 0.5 + _NEAR, np.c_[places, own.clip(0, 1)]
            reason = (
                f"no multiple of {given['step']:g} lies within its limits" if isinstance(given, dict) else ""
            )
        else:
            values = _values(database, key, given)
            is_inside, reason = as_cells(values) != "", f"{given} has no value"
        members = replace(members, columns=members.columns | {name: _as_written(values)}, places=places)
        members = members.refusing(~is_inside, key, lambda row, reason=reason: reason)
        reader.keep_doubts(database)
    return _meeting_conditions(reader, members, of_slenderness=False)


def _in_order(reader: Reader) -> list[str]:
    """Each after those that it uses. Their own order cannot count: a TOML writer moves the ranges last."""
    columns, order = reader.keys.columns, []
    database = reader.database(dict.fromkeys(columns, np.ones(1)), named=False)
    name_of = dict(zip(database.table.columns, columns, strict=True))
    uses = {
        name: {
            name_of[column]
            for text in ([] if isinstance(given, list) else texts_in(given))
            for column in database.scope.sources(database.formula(f"plan.columns.{name}", text))
        }
        for name, given in columns.items()
    }
    while waiting := [name for name in columns if name not in order]:
        if not (ready := [name for name in waiting if uses[name] <= {*order}]):
            raise reader.origin.error(
                "plan.columns",
                f"the formulas of {first_few(waiting)} go in a circle. Give one of them numbers instead.",
            )
        order.append(ready[0])
    return order


def _steps(database: Database, key: str, given: dict[str, Any]) -> _Steps:
    low, high = (_numbers(database, f"{key}.{end}", given[end]) for end in ("from", "to"))
    with np.errstate(all="ignore"):
        first = np.ceil(low / given["step"] - _SLACK)
        count = np.floor(high / given["step"] + _SLACK) - first + 1
    return _Steps(first, np.where(np.isfinite(count) & (count > 0), count, np.nan), given["step"])


def _values(database: Database, key: str, given: str | float) -> NDArray[Any]:
    if isinstance(given, str) and not database.evaluator.is_numeric(database.formula(key, given)):
        found = database.labels(key, given)
        return np.where(found.defined, found.values, "").astype(object)
    return _numbers(database, key, given)


def _numbers(database: Database, key: str, given: str | float) -> Array:
    if not isinstance(given, str):
        return np.full(len(database.table), float(given))
    if not database.evaluator.is_numeric(database.formula(key, given)):
        raise database.origin.error(key, f"{given} is no number. Give a number, or a formula for one.")
    found = database.quantity(key, given).found
    return np.where(found.defined, found.values, np.nan)


def _as_written(values: NDArray[Any]) -> NDArray[Any]:
    """So that the plan rests on just the numbers that its table will hold."""
    if values.dtype == object:
        return values
    cells = as_cells(values)
    return np.where(cells == "", "nan", cells).astype(float)


def _meeting_conditions(reader: Reader, members: Candidates, *, of_slenderness: bool) -> Candidates:
    """A column named slenderness comes before that of the mechanics, as in any formula."""
    is_ours = reader.has_slenderness and SLENDERNESS not in (*members.columns, *reader.study.columns)
    conditions = [
        text for text in reader.keys.where if of_slenderness == (is_ours and SLENDERNESS in words_in(text))
    ]
    if not conditions:
        return members
    further = {SLENDERNESS: members.slenderness} if is_ours and members.slenderness is not None else {}
    database = reader.database(members.columns | further)
    for text in conditions:
        found = database.condition("plan.where", text)
        reason = f"{text} does not hold"
        members = members.refusing(~(found.defined & found.values), "plan.where", lambda row, one=reason: one)
    reader.keep_doubts(database)
    return members

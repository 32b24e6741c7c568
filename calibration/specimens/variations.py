"""The specimens again, with their basic variables changed: a little, for a slope, or to nominal values."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Generic, TypeVar

import numpy as np

from ...datasets.formulas.parser import Formula
from ...datasets.table import Column
from ...errors import InputError
from ...errors.messages import Message, in_words
from ...inputs.arrays import Array
from ...inputs.limit_states.direct_strength import DsmMembers
from ...tasks.progress import Progress
from ..safety.interface import Sensitivity
from .prepare import Specimens

_Case = TypeVar("_Case")
_Other = TypeVar("_Other")

COVS_KEY, OVER_STRENGTH_KEY = "standard.basic_variables", "standard.over_strength"
# In the logarithm of a variable. The finite strips find a load too roughly for so small a step.
_STEP, _STEP_OF_THE_STRIPS = 1e-6, -0.01
_ROUND_OFF = 1e-12
# A slope is ∂ln g/∂ln X. Two sides that differ by more than at any kink lie across a jump.
_MOST_KINK, _MOST_SLOPE, _NO_SLOPE = 5, 1e3, 1e-7
# The loads that are in proportion to each property of the steel, and its power in the members' variables.
_LOADS = {"fy": ("gross", "net", "plastic"), "E": ("local", "distortional", "overall", "gross_local")}
_POWERS = {"fy": {"yield_strain": 1, "fu_to_fy": -1}, "E": {"yield_strain": -1}}
_MEMBER_KEYS = {"t": "thickness"}


@dataclass(frozen=True)
class Variations(Generic[_Case]):
    """`nudged` has, for each variable, the case with it a step higher and a step lower.

    `covs` are those of the variables that scatter. The `nominal` case has no over-strength.
    """

    covs: Mapping[str, float] = field(default_factory=dict)
    nudged: Mapping[str, tuple[_Case, _Case]] = field(default_factory=dict)
    nominal: _Case | None = None

    def __bool__(self) -> bool:
        return bool(self.nudged or self.nominal is not None)

    def map(self, find: Callable[[_Case], _Other]) -> "Variations[_Other]":
        nudged = {name: (find(higher), find(lower)) for name, (higher, lower) in self.nudged.items()}
        return Variations(self.covs, nudged, None if self.nominal is None else find(self.nominal))

    def sensitivity(self, ratios: Array, ratios_of: Callable[[_Case], Array]) -> Sensitivity:
        """Vrt² = Σ(∂g/∂Xi·σi/g)², and rn/rt. They are NaN where g has no slope, or no nominal value."""
        squares = [(cov * self.slope(name, ratios, ratios_of)) ** 2 for name, cov in self.covs.items()]
        with np.errstate(all="ignore"):
            share = None if self.nominal is None else ratios / ratios_of(self.nominal)
            return Sensitivity(
                None if share is None else np.where(share > 0, share, np.nan),
                np.sqrt(sum(squares)) if squares else None,
            )

    def without_effect(self, ratios: Array, ratios_of: Callable[[_Case], Array]) -> list[str]:
        """The variables with which no prediction changes."""
        slopes = {name: self.slope(name, ratios, ratios_of)[ratios > 0] for name in self.nudged}
        return [name for name, own in slopes.items() if own.size and (own < _NO_SLOPE).all()]

    def slope(self, name: str, ratios: Array, ratios_of: Callable[[_Case], Array]) -> Array:
        """Its size. At a kink it is that of the steeper side, and at a jump that of the specimen's branch."""
        with np.errstate(all="ignore"):
            sides = [np.abs(ratios / ratios_of(case) - 1) / _STEP for case in self.nudged[name]]
            steeper, flatter = np.fmax(*sides), np.fmin(*sides)
            found = np.where(steeper - flatter < _MOST_KINK, steeper, flatter)
        return np.where(found < _MOST_SLOPE, found, np.nan)


UNVARIED: Variations[Any] = Variations()


def vary(
    specimens: Specimens, covs: Mapping[str, float], over_strengths: Mapping[str, float], progress: Progress
) -> tuple[Variations[Specimens], list[Message]]:
    """With the notes on how each name was read."""
    keys = dict.fromkeys(over_strengths, OVER_STRENGTH_KEY) | dict.fromkeys(covs, COVS_KEY)
    if not keys:
        return UNVARIED, []
    changes, nudged, nominal = _Changes(specimens, progress), {}, None
    for name, key in keys.items():
        with changes.database.origin.at(f"{key}.{name}"):
            nudged[name] = changes.nudged(name)
    if over_strengths:
        with changes.database.origin.at(OVER_STRENGTH_KEY):
            nominal = changes.scaled({name: 1 / value for name, value in over_strengths.items()})
    return Variations(covs, nudged, nominal), changes.database.messages


class _Changes:
    """A name is a column; or else a key of the members' tables. fy and E also scale the loads of a curve."""

    def __init__(self, specimens: Specimens, progress: Progress) -> None:
        self._specimens, self._progress, self.database = specimens, progress, specimens.reader()
        self._targets: dict[str, Column | str] = {}
        # For fy and E: the columns that hold their loads, and the power that each load then still lacks.
        self._columns: dict[str, set[Column]] = {}
        self._powers: dict[str, dict[str, int]] = {}

    def nudged(self, name: str) -> tuple[Specimens, Specimens]:
        self._add(name)
        members, steps = self._specimens.dsm, (_STEP, -_STEP)
        if members and name in _LOADS:
            self._add_loads(name, members)
        if members and members.material:
            far = self.scaled({name: math.exp(_STEP_OF_THE_STRIPS)}).dsm
            assert far
            higher, lower = (
                replace(
                    self._specimens.scaled({self._targets[name]: math.exp(step)}, None),
                    members=_between(members, far, step / _STEP_OF_THE_STRIPS),
                )
                for step in steps
            )
        else:
            higher, lower = (self.scaled({name: math.exp(step)}) for step in steps)
        return higher, lower

    def scaled(self, factors: Mapping[str, float]) -> Specimens:
        found = self._read_with(factors)
        if not (members := found.dsm):
            return found
        for name in (name for name in factors if name in _LOADS):
            members = _with_steel(members, name, factors[name], self._powers[name])
        return replace(found, members=members)

    def _read_with(self, factors: Mapping[str, float]) -> Specimens:
        by_target: dict[Column | str, float] = {}
        for name, by in factors.items():
            for target in (self._targets[name], *self._columns.get(name, ())):
                by_target[target] = by_target.get(target, 1) * by
        return self._specimens.scaled(by_target, self._progress)

    def _add(self, name: str) -> None:
        scope, table = self.database.scope, self.database.table
        # t is no T, and E no e.
        is_column = any(len(name) > 1 or one.name[0] != name.swapcase() for one in table.answers(name))
        if name in scope.named or is_column:
            target = scope.plain_column(Formula.of_column(name)) or name
        else:
            target = f".{_MEMBER_KEYS.get(name, name)}"
        if twice := [other for other, own in self._targets.items() if own == target]:
            raise InputError(f"this is the same variable as {twice[0]}. Name it once.")
        self._targets[name] = target

    def _add_loads(self, name: str, members: DsmMembers) -> None:
        state, factor = members.limit_state, math.exp(_STEP_OF_THE_STRIPS if members.material else _STEP)

        def scaled_by(by: float, loads: Iterable[str], changed: Specimens) -> list[str]:
            assert changed.dsm
            pairs = {one: (getattr(members.loads, one), getattr(changed.dsm.loads, one)) for one in loads}
            return [
                load
                for load, (old, new) in pairs.items()
                if old is not None and np.allclose(new, by * old, rtol=_ROUND_OFF, atol=0)
            ]

        changed = self._read_with({name: factor})
        if scaled_by(1, ["global_strength"], changed):
            given, critical = state.symbols_of("global_strength", "overall")
            raise InputError(
                f"{given} is given as a number, so its share of {in_words([*_LOADS])} is not known. Give "
                f"{critical} in its place, or name its column as the variable."
            )
        # A formula that reads such a column must see the same load as the slenderness does.
        keys = [f"{state.table}.{one}" for one in state.symbols_of(*scaled_by(1, _LOADS[name], changed))]
        typed = [self._specimens.quantities[key].formula for key in keys if key in self._specimens.quantities]
        columns = [self.database.scope.plain_column(one) for one in typed]
        if columns and all(columns):
            self._columns[name] = {*filter(None, columns)}
            changed = self._read_with({name: factor})
        # Ncr given as Ny / λ² seems to follow fy, but only since the column of λ does not.
        others = [load for other, loads in _LOADS.items() if other != name for load in loads]
        self._powers[name] = dict.fromkeys(scaled_by(1, _LOADS[name], changed), 1)
        self._powers[name] |= dict.fromkeys(scaled_by(factor, others, changed), -1)


def _with_steel(members: DsmMembers, name: str, factor: float, powers: Mapping[str, int]) -> DsmMembers:
    if not powers:
        return members
    loads = {load: getattr(members.loads, load) * factor**power for load, power in powers.items()}
    variables = {key: own * factor ** _POWERS[name].get(key, 0) for key, own in members.variables.items()}
    return replace(members, loads=replace(members.loads, **loads), variables=variables)


def _between(members: DsmMembers, far: DsmMembers, share: float) -> DsmMembers:
    """This share of the way to the `far` members, with each load as a power of the variable."""

    def moved(own: Mapping[str, Any], others: Mapping[str, Any]) -> dict[str, Any]:
        found = {}
        for name, values in own.items():
            if isinstance(values, np.ndarray) and values.dtype == float and others.get(name) is not None:
                with np.errstate(all="ignore"):
                    change = others[name] / values
                found[name] = values * np.where((change > 0) & np.isfinite(change), change, 1) ** share
        return found

    loads = replace(members.loads, **moved(vars(members.loads), vars(far.loads)))
    return replace(members, loads=loads, variables=moved(members.variables, far.variables))

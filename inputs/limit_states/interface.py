"""What every limit state has, what it is handed, and what it gives back."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import compress
from typing import Any, Literal, NamedTuple, Self, TypeVar

from ...datasets.formulas.quantities import Quantity
from ...datasets.units import FORCE, MOMENT, Unit, factor, known_unit
from ...resistance.rules.dsm import CurveMode
from ...tasks.progress import Progress
from ..arrays import Array, Mask
from ..database import Database
from ..members.keys import MaterialKeys, MemberKeys, SectionKeys
from ..values import StudyTable

_Member = TypeVar("_Member", bound=Hashable)
_Solution = TypeVar("_Solution")
# What the mechanics have found, by member. Whoever keeps it need not solve a member twice.
Solved = dict[Hashable, Any]


@dataclass(frozen=True, kw_only=True)
class MemberNeeds:
    """What a study's models and its search ask of the members.

    `modes` has the mode of each curve, by the key that asks for it. `mode` is the one the study is about.
    """

    methods: frozenset[str] = frozenset()
    modes: Mapping[str, CurveMode] = field(default_factory=dict)
    mode: CurveMode | None = None
    local_only: bool = False
    inelastic_reserve: bool = False
    gross_buckling: Literal["needed", "if known"] | None = None
    carbon_steel: bool = False


class MemberTables(NamedTuple):
    """What a study says of its members. `own` is the limit state's own table."""

    own: StudyTable | None
    section: SectionKeys | None
    material: MaterialKeys | None
    member: MemberKeys | None
    needs: MemberNeeds


class GivenStrengths(NamedTuple):
    """In one unit, with a value for each row of the table. `loads` are those of `load_formulas`."""

    tested: Quantity | None
    loads: dict[str, Quantity]
    unit: Unit | None


class Solver(NamedTuple):
    """Runs the mechanics, once for each distinct member."""

    progress: Progress
    solved: Solved

    def each(
        self,
        title: str,
        database: Database,
        members: Sequence[_Member],
        solve: Callable[..., _Solution],
        **settings: Hashable,
    ) -> dict[_Member, _Solution]:
        """`members` has one for each row that is in. An error names the member's first line."""
        first_lines: dict[_Member, int] = {}
        for member, line in zip(members, database.lines, strict=True):
            first_lines.setdefault(member, line)
        found: dict[_Member, _Solution] = {}
        for member, line in first_lines.items():
            if not self.has(member, solve, **settings):
                self.progress(title, len(found), len(first_lines))
            with database.at_line(line):
                found[member] = self.one(member, solve, **settings)
        return found

    def has(self, member: Hashable, solve: Callable[..., object], **settings: Hashable) -> bool:
        return (solve, member, *settings.items()) in self.solved

    def one(self, member: Hashable, solve: Callable[..., _Solution], **settings: Hashable) -> _Solution:
        if (key := (solve, member, *settings.items())) not in self.solved:
            self.solved[key] = solve(member, **settings)
        return self.solved[key]


class ByMethod(NamedTuple):
    """Each member's strength, in the unit of the tested ones, and what governs it."""

    strengths: Array
    governing: list[str]


@dataclass(frozen=True, kw_only=True)
class Members:
    """The members of the rows that are in, with the predictions of the limit state's own methods."""

    assumptions: list[str]
    by_method: dict[str, ByMethod] = field(default_factory=dict)

    def only(self, rows: Mask) -> Self:
        """Some of them, with all that a model or a fit reads."""
        by_method = {
            name: ByMethod(one.strengths[rows], list(compress(one.governing, rows)))
            for name, one in self.by_method.items()
        }
        return replace(self, by_method=by_method)


@dataclass(frozen=True, kw_only=True)
class LimitState(ABC):
    """`noun` names one member. `table` is its table in a study.

    `methods` are its own ways to predict. A model names one by the table's name:  castellated = "truss".
    """

    name: str
    noun: str
    table: str
    methods: tuple[str, ...] = ()

    @property
    def nouns(self) -> str:
        return f"{self.noun}s"

    @property
    @abstractmethod
    def keys(self) -> type[StudyTable]:
        """The schema of its table."""

    def load_formulas(self, database: Database, tables: MemberTables) -> dict[str, str]:
        """By key in its table: the columns or formulas that are to be read in the unit of the strengths."""
        return {}

    @abstractmethod
    def read(
        self, database: Database, tables: MemberTables, strengths: GivenStrengths, solver: Solver
    ) -> Members:
        """It leaves out the rows that lack a value, calls `database.fix_rows`, and then solves the rest."""


def base_units_in(unit: Unit) -> float:
    """The N·mm in a unit of moment, or the N in a unit of force."""
    return factor(unit, known_unit({MOMENT: "Nmm", FORCE: "N"}[unit.kind or ""]))

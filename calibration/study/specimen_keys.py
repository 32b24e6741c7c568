"""The tables of a study that describe its specimens, whatever is asked of them."""

from typing import TYPE_CHECKING, Annotated, Any, Self, get_args

from pydantic import BeforeValidator, Field, create_model, model_validator

from ...inputs.database_keys import DatabaseKeys, Exclude, Join
from ...inputs.limit_states import DEFAULT_STATE, DSM_STATES, LIMIT_STATES, LoadName
from ...inputs.limit_states.interface import LimitState
from ...inputs.members.keys import MaterialKeys, MemberKeys, SectionKeys
from ...inputs.values import Formula, Name, StudyTable, as_list
from .plan_keys import PlanKeys
from .simulation_keys import SimulationKeys
from .tables import Group, Long, Unfold

_MOST_NAMED, _MOST_JOINS = 5000, 50

_own_tables: dict[str, Any] = {one.table: (one.keys | None, None) for one in LIMIT_STATES.values()}
if TYPE_CHECKING:
    _OfLimitStates = StudyTable
else:
    _OfLimitStates = create_model("LimitStates", __base__=StudyTable, **_own_tables)


class PublishedPredictionKeys(StudyTable):
    source: Name
    note: str = ""
    labels: Annotated[list[Name], BeforeValidator(as_list)] = []
    columns: Annotated[dict[str, Name], Field(min_length=1)]


class MemberKeysWithLoad(MemberKeys):
    load: LoadName | None = None

    @model_validator(mode="after")
    def _keys_of_its_load(self) -> Self:
        state = DSM_STATES[self.load] if self.load else DEFAULT_STATE
        if idle := sorted(self.model_fields_set & state.idle_keys):
            raise ValueError(f"a {state.noun} has no {' or '.join(idle)}. Leave that out.")
        return self


class SpecimenTables(_OfLimitStates):
    """Besides these, each limit state has a table, such as [moments]."""

    database: DatabaseKeys | None = None
    unfold: Unfold | None = None
    long: Long | None = None
    join: Annotated[list[Join], Field(max_length=_MOST_JOINS)] = []
    columns: Annotated[dict[str, Formula], Field(max_length=_MOST_NAMED)] = {}
    exclude: Annotated[list[Exclude], Field(max_length=_MOST_NAMED)] = []
    section: SectionKeys | None = None
    material: MaterialKeys | None = None
    member: MemberKeysWithLoad | None = None
    simulation: SimulationKeys | None = None
    plan: PlanKeys | None = None
    groups: Annotated[list[Group], Field(max_length=_MOST_NAMED)] = []
    published_predictions: PublishedPredictionKeys | None = None

    @property
    def data(self) -> DatabaseKeys:
        """The [database] table, for code that runs only on a study that has one."""
        assert self.database
        return self.database

    @property
    def predicts_only(self) -> bool:
        return bool(self.database and self.database.predict_only)

    @property
    def states_with_a_table(self) -> list[LimitState]:
        return [one for one in LIMIT_STATES.values() if getattr(self, one.table)]

    @property
    def limit_state(self) -> LimitState:
        """The one that member.load names, or else the one whose table is given."""
        if self.member and self.member.load:
            return DSM_STATES[self.member.load]
        return next(reversed(self.states_with_a_table), DEFAULT_STATE)

    @property
    def member_formulas(self) -> list[str]:
        """The columns and formulas that describe the members."""
        tables = [self.section, *(getattr(self, one.table) for one in self.states_with_a_table)]
        return [
            text
            for table in filter(None, tables)
            for key, text in table
            if isinstance(text, str) and not _is_a_choice(type(table).model_fields[key].annotation, text)
        ]


def _is_a_choice(annotation: Any, text: str) -> bool:
    """Whether the schema itself offers this word, as it does a shape."""
    return any(one == text or _is_a_choice(one, text) for one in get_args(annotation))

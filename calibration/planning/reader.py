"""Members that are not yet in any file, read as a study reads its database."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...datasets.reading.read import Reading, frame_table
from ...datasets.table import Table
from ...errors import InputError
from ...errors.messages import Message
from ...errors.origin import Origin
from ...inputs.database import Database
from ...inputs.database_keys import DatabaseKeys
from ...inputs.limit_states import DEFAULT_STATE, DSM_STATES
from ..models.equation_inputs import definitions
from ..results.plan_results import OWN_COLUMNS, PLAN_TABLE
from ..results.simulation_results import UNITS
from ..study.another_table import texts_in
from ..study.plan_keys import PlanKeys
from ..study.schema import Study
from ..study.specimen_keys import MemberKeysWithLoad

# By name: numbers, with NaN for a gap, or labels.
Columns = dict[str, NDArray[Any]]


def as_cells(values: NDArray[Any]) -> NDArray[np.object_]:
    """With the digits that leave out the noise of arithmetic."""
    if values.dtype == object:
        return values
    distinct, places = np.unique(values, return_inverse=True)
    return np.array([f"{one + 0:.12g}" if np.isfinite(one) else "" for one in distinct], dtype=object)[places]


def as_table(columns: Columns) -> Table:
    empty = _headed(tuple(columns))
    filled = [
        replace(column, cells=as_cells(values))
        for column, values in zip(empty.columns, columns.values(), strict=True)
    ]
    return replace(empty, path=Path(PLAN_TABLE), lines=np.arange(len(filled[0].cells)) + 2, columns=filled)


def rows_of(columns: Columns, rows: Any) -> Columns:
    return {name: values[rows] for name, values in columns.items()}


@dataclass(frozen=True)
class Reader:
    """`study` is the user's, without what rests on the columns that only its database has."""

    study: Study
    origin: Origin
    doubts: dict[Message, None] = field(default_factory=dict)

    @classmethod
    def of(cls, study: Study, origin: Origin, units: Mapping[str, str], unit: str | None = None) -> Self:
        """`units` are those of the columns, where their names do not give them. `unit` is the strengths'."""
        assert study.plan
        state, names = study.limit_state, study.plan.columns
        own = getattr(study, state.table)
        keys = DatabaseKeys(
            file=PLAN_TABLE,
            predict_only=True,
            unit=unit or usual_unit(study),
            units={name: own for name, own in units.items() if name in names},
            fill_down=[],
        )
        database = Database(keys, as_table(dict.fromkeys(names, np.ones(1))), origin)
        tables = study.model_dump(include={"section", "material", "member", "simulation"})
        needed, named = definitions(texts_in([tables, study.plan.where]), study.columns), {}
        for name, text in study.columns.items():
            if name not in (*names, *OWN_COLUMNS) and (name in needed or can_read(database, text)):
                with in_the_plan(), origin.at(f"columns.{name}"):
                    database.scope.define(name, text)
                named[name] = text
        changes = {
            "database": keys,
            "columns": named,
            "unfold": None,
            "long": None,
            "join": [],
            "exclude": [],
        }
        if own and study.section and not all(can_read(database, text) for text in texts_in(own.model_dump())):
            changes |= {state.table: None, "member": _with_load(study)}
        return cls(study.model_copy(update=changes), origin)

    @property
    def keys(self) -> PlanKeys:
        assert self.study.plan
        return self.study.plan

    @property
    def has_slenderness(self) -> bool:
        study, state = self.study, self.study.limit_state
        return state.name in DSM_STATES and bool(study.section or getattr(study, state.table))

    def database(self, columns: Columns, *, named: bool = True) -> Database:
        """With the study's `named` columns, or with the plan's alone."""
        return Database(
            self.study.data, as_table(columns), self.origin, named=self.study.columns if named else {}
        )

    def keep_doubts(self, database: Database) -> None:
        """Such as a name that was taken for another. Those about some candidates would be of no use."""
        self.doubts.update(dict.fromkeys(one for one in database.messages if not one.lines))


def usual_unit(study: Study) -> str | None:
    """The mechanics need one for their loads, although the slenderness does not depend on it."""
    return next(
        (unit for load, unit in UNITS.items() if load == study.limit_state.name and study.section), None
    )


def can_read(database: Database, text: str) -> bool:
    with suppress(InputError):
        database.scope.parse(text)
        return True
    return False


@contextmanager
def in_the_plan() -> Iterator[None]:
    """An error here would name lines of a file that is not yet written."""

    def reworded(message: Message) -> Message:
        text = message.text.replace(f"{PLAN_TABLE}, line 1: ", "").replace(PLAN_TABLE, "[plan.columns]")
        text = text.replace("the header has", "[plan.columns] has")
        return Message.of(
            message, text=text, **{"file": "", "lines": ()} if message.file == PLAN_TABLE else {}
        )

    try:
        yield
    except InputError as error:
        raise InputError(*map(reworded, error.messages)) from None


def _with_load(study: Study) -> MemberKeysWithLoad | None:
    """Without its own table, a study would be taken for one of beams."""
    if study.limit_state is DEFAULT_STATE:
        return study.member
    return (study.member or MemberKeysWithLoad()).model_copy(update={"load": study.limit_state.name})


@cache
def _headed(names: tuple[str, ...]) -> Table:
    """The reader finds the units and the short names. Its guesses about rows are of no use here."""
    reading = Reading(header_line=1, decimal_mark=".", summary_rows=False, transposed=False)
    return replace(frame_table(pd.DataFrame({name: [1.5, 2.5] for name in names}), reading), messages=[])

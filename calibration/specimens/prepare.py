"""From a table to its specimens. After `prepare_specimens` the rows are fixed, and nothing changes them."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Self

from ...datasets.formulas.quantities import Quantity
from ...datasets.table import Column, Table
from ...datasets.units import Unit, known_unit
from ...errors import InputError
from ...errors.messages import Message
from ...errors.origin import Origin
from ...inputs.arrays import Array, Groups
from ...inputs.database import Database
from ...inputs.limit_states.direct_strength import DsmMembers
from ...inputs.limit_states.interface import (
    GivenStrengths,
    MemberNeeds,
    Members,
    MemberTables,
    Solved,
    Solver,
)
from ...inputs.row_choice import choose_rows
from ...tasks.progress import Progress, no_progress
from ..study.specimen_keys import SpecimenTables
from .clusters import Clustering, find_clusters
from .groups import labelled_rows, leave_out_short_series, select_groups
from .simulated import leave_out_unsolved
from .strengths import PUBLISHED, TESTED, Request, keep_usable, read_ratio, read_strengths

# It reads what an equation needs, and leaves out the rows that lack it. It is given the tested strengths.
Screen = Callable[[Database, Quantity | None], object]


@dataclass(frozen=True, kw_only=True)
class Needs:
    """What the models and the search ask of each row, since all are judged on the same rows.

    With equal tables and equal needs, the specimens are the same. `series` asks for identical specimens.
    """

    strengths: tuple[Request, ...] = ()
    ratios: tuple[Request, ...] = ()
    screens: tuple[Screen, ...] = ()
    members: MemberNeeds | None = None
    series: bool = False
    model_count: int = 0


@dataclass(frozen=True, kw_only=True)
class Specimens:
    """The arrays cover the rows that are in; `quantities`, by key in the study, cover the whole table.

    `labelled` has every label of `by`, and `groups` what is judged. `used` are the columns of numbers on
    which the strengths and the filter rest.
    """

    tested: Array | None
    unit: Unit | None
    members: Members | None
    labelled: Groups
    groups: Groups
    clustering: Clustering | None
    quantities: dict[str, Quantity]
    used: list[Column]
    messages: list[Message]
    _database: Database = field(repr=False)
    _asked: tuple[SpecimenTables, Needs, Solved] = field(repr=False)

    @property
    def dsm(self) -> DsmMembers | None:
        """The members, if they have the loads for a curve."""
        return self.members if isinstance(self.members, DsmMembers) else None

    def reader(self) -> Database:
        """For a stage that reads further columns: its own copy, whose `messages` are only the new ones."""
        return self._database.copy()

    def scaled(self, factors: Mapping[Column | str, float], progress: Progress | None) -> Self:
        """The same tests, with some other values multiplied. With no `progress`, there are no members."""
        database, (keys, needs, solved) = self._database.scaled(factors), self._asked
        needs = replace(needs, screens=(), series=False, members=needs.members if progress else None)
        with _keeping_every_row(database):
            quantities, _, members = _read_rows(
                database, keys, needs, Solver(progress or no_progress, solved)
            )
        return replace(self, members=members, quantities=quantities, _database=database)


def prepare_specimens(
    table: Table,
    keys: SpecimenTables,
    needs: Needs,
    origin: Origin,
    progress: Progress = no_progress,
    solved: Solved | None = None,
) -> Specimens:
    """`solved` gathers what the mechanics find. Pass it again, and no member is solved twice."""
    ratios = {one.key: one.text for one in needs.ratios}
    solver = Solver(progress, {} if solved is None else solved)
    read = partial(_read_rows, keys=keys, needs=needs, solver=solver)
    database, (quantities, unit, members) = choose_rows(
        keys.data, table, origin, read, named=keys.columns, ratios=ratios, exclusions=keys.exclude
    )
    labelled = labelled_rows(database, keys)
    used = list(database.columns.read)
    groups = select_groups(database, keys, labelled, series=needs.series, model_count=needs.model_count)
    clustering = find_clusters(database, keys.data.cluster)
    return Specimens(
        tested=quantities[TESTED].values[database.kept] if TESTED in quantities else None,
        unit=unit,
        members=members,
        labelled=labelled,
        groups=groups,
        clustering=clustering,
        quantities=quantities,
        used=used,
        messages=database.messages,
        _database=database,
        _asked=(keys, needs, solver.solved),
    )


@contextmanager
def _keeping_every_row(database: Database) -> Iterator[None]:
    """That a row has left says more than any error which follows from it."""
    try:
        yield
    finally:
        if faults := database.faults:
            raise InputError(
                f"once the variable is changed, {faults[min(faults)].rstrip('.')}. Correct the formula, or "
                "leave those rows out by a filter.",
                file=database.table.path.name,
                lines=database.table.lines[sorted(faults)],
            )


def _read_rows(
    database: Database, keys: SpecimenTables, needs: Needs, solver: Solver
) -> tuple[dict[str, Quantity], Unit | None, Members | None]:
    """Read all that can take a row out: the strengths, what the equations need, and last the members."""
    data, state = keys.data, keys.limit_state
    own = getattr(keys, state.table)
    tables = needs.members and MemberTables(own, keys.section, keys.material, keys.member, needs.members)
    loads = state.load_formulas(database, tables) if tables else {}
    printed = keys.published_predictions.columns if keys.published_predictions else {}
    of_models = [*needs.strengths, *needs.ratios]
    requests = [
        *([Request(TESTED, data.tested, data.unit, "database.unit")] if data.tested else []),
        *needs.strengths,
        *(Request(f"{state.table}.{symbol}", text) for symbol, text in loads.items()),
        *(Request(f"{PUBLISHED}.{name}", text) for name, text in printed.items()),
    ]
    leave_out_unsolved(database, requests)
    asked = known_unit(data.unit) if data.predict_only and data.unit else None
    quantities, unit = read_strengths(database, requests, asked)
    quantities |= {one.key: read_ratio(database, one.key, one.text) for one in needs.ratios}
    tested = quantities.get(TESTED)
    if tested:
        keep_usable(database, tested, must_be_positive=bool(tables and not state.methods))
    for one in of_models:
        beside = 1.0 if one in needs.ratios or not tested else tested.values
        keep_usable(database, quantities[one.key], beside=beside)
    for quantity in quantities.values():
        database.hold(quantity.found)
    for screen in needs.screens:
        screen(database, tested)
    if needs.series:
        leave_out_short_series(database, keys)
    if not tables:
        database.fix_rows()
        return quantities, unit, None
    strengths = GivenStrengths(
        tested, {symbol: quantities[f"{state.table}.{symbol}"] for symbol in loads}, unit
    )
    return quantities, unit, state.read(database, tables, strengths, solver)

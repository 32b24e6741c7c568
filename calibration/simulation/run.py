"""From a study file to the result of its simulation."""

import os
from collections.abc import Callable, Sequence
from functools import partial
from importlib.metadata import version
from pathlib import Path
from threading import Event

import numpy as np

from ...datasets.names import unused_name
from ...datasets.numbers import is_number
from ...datasets.units import known_unit, split_header
from ...errors import InputError
from ...errors.messages import Message, result_keys
from ...errors.origin import Origin
from ...finite_elements import MODEL_VERSION
from ...finite_elements.member import Member, Settings
from ...inputs.arguments import listed
from ...inputs.database import Database
from ...inputs.limit_states.direct_strength import DsmLimitState
from ...inputs.limit_states.interface import base_units_in
from ...inputs.row_choice import choose_rows
from ...resistance.buckling.elastic import Load
from ...tasks.effort import Effort
from ...tasks.progress import Progress, no_progress
from ..results.saved_solutions import SavedSolutions, Solution, deciding_settings, key_of
from ..results.simulation_results import (
    SIMULATION_FORMAT,
    UNITS,
    AgainstTests,
    SimulatedMember,
    SimulationResult,
    with_shapes,
)
from ..results.specimen_results import DatabaseResult
from ..specimen_cache import read_database
from ..study.options import all_of
from ..study.reading import load_study
from ..study.schema import Study
from . import remarks
from .members import Row, read_rows
from .next_study import next_study
from .solving import Batch

_MOST_IN_A_LABEL = 4
# The keys of a study that solve the same members again.
_READ = {
    "format",
    "title",
    "database",
    "unfold",
    "long",
    "columns",
    "exclude",
    "section",
    "material",
    "member",
    "simulation",
}


def simulate(
    path: str | os.PathLike[str],
    folder: str | os.PathLike[str] | None = None,
    *,
    where: str | Sequence[str] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    keep_decks: bool = False,
    progress: Progress = no_progress,
    announce: Callable[[str], None] = lambda estimate: None,
    cancel: Event | None = None,
) -> SimulationResult:
    """The strength of each member of a study file, by nonlinear finite elements in CalculiX.

    With a `folder`, each result is saved there as it arrives, and is not solved again; `write_outputs` adds
    simulated.csv and the report. `where` narrows the study's rows. `scheduler` is the address of a Dask
    cluster. `announce` gets a sentence with the estimated time, before the solver starts.
    A member that fails keeps its row, with a status and no strength.
    """
    effort = Effort(progress=progress, workers=workers, scheduler=scheduler, cancel=cancel)
    output, origin = None if folder is None else Path(folder), Origin(Path(path))
    if keep_decks and not output:
        raise InputError("the decks need a folder.", advice="Give {folder}.", setting="keep_decks")
    study = load_study(Path(path), {"simulation": {}})
    assert study.simulation
    load, settings, saved = _load(study, origin), study.simulation.settings, SavedSolutions(output)
    batch = Batch(
        settings=settings, folder=output, saved=saved, keep_decks=keep_decks, effort=effort, announce=announce
    )
    solver = batch.solver_version()
    database, rows = _chosen_rows(study, origin, listed(where), load)
    table, places = database.table, [row.place for row in rows]
    lines = table.lines[places].tolist()

    keys = [key_of(row.member, settings, solver) if row.member else "" for row in rows]
    distinct: dict[str, tuple[int, Member]] = {}
    for key, line, row in zip(keys, lines, rows, strict=True):
        if row.member:
            distinct.setdefault(key, (line, row.member))
    solutions = batch.solve(distinct)

    inputs = _cells(database, places)
    members = [
        _member(row, line, label, solutions.get(key), settings, UNITS[load])
        for row, line, label, key in zip(rows, lines, _labels(inputs), keys, strict=True)
    ]
    versions = sorted({one.solver_version for one in members} - {""}) or [solver]
    messages = [
        *database.messages,
        *remarks.unit_doubts(table, rows),
        *remarks.length_remarks(study, table, rows),
        *remarks.stiffened_by_ends(table, rows, [solutions.get(key) for key in keys]),
        *remarks.without_strength(table, members),
        *_others_saved(len(saved.keys() - {one.key for one in members} - {*keys})),
    ]
    result = SimulationResult(
        format=SIMULATION_FORMAT,
        version=version("betaphi"),
        title=study.title if "title" in study.model_fields_set else f"Members of {table.path.name}",
        authors=study.authors,
        load=load,
        unit=UNITS[load],
        solver=f"CalculiX {' and '.join(versions)}",
        model_version=MODEL_VERSION,
        settings=deciding_settings(settings),
        members=members,
        comparison=_comparison([one.ratio for one in members if one.ratio]),
        excluded=database.excluded,
        assumptions=remarks.assumptions(study, rows, origin),
        database=_described(study, database, len(rows)),
        inputs=inputs,
        study=study.model_copy(update={"database": database.keys}).model_dump(
            mode="json", exclude_none=True, exclude_unset=True, include={*_READ, study.limit_state.table}
        ),
        **result_keys(messages),
    )
    text = next_study(study, result, origin, output, remarks.as_solved(study, rows))
    messages += _renamed(result, has_study=bool(text))
    return with_shapes(result.model_copy(update={"next_study": text, **result_keys(messages)}), saved.shape)


def _load(study: Study, origin: Origin) -> Load:
    state = study.limit_state
    if not (isinstance(state, DsmLimitState) and state.strip_load):
        raise origin.error(
            state.table,
            f"a {state.noun} cannot be simulated from this table. Give the [section] of a beam or a column.",
        )
    for name in ("database", "section", "material"):
        if not getattr(study, name):
            raise origin.error(name, "this table is missing. A simulation needs it; betaphi init writes one.")
    return state.strip_load


def _chosen_rows(study: Study, origin: Origin, where: list[str], load: Load) -> tuple[Database, list[Row]]:
    own, table = study.data.where, read_database(study, origin).table
    if table.pieces:
        raise origin.error(
            "database.file" if table.is_stack else "join",
            "a simulation takes its members from one file or sheet. Simulate each by itself, or give the "
            "specimens.csv that betaphi run writes, which has them in one table.",
        )
    keys = study.data.model_copy(update={"where": all_of([*filter(None, [own]), *where])})
    read = partial(read_rows, study=study, load=load, unit=UNITS[load])
    try:
        database, rows = choose_rows(keys, table, origin, read, named=study.columns, exclusions=study.exclude)
    except InputError as error:
        if own or error.messages[0].setting != "database.where":
            raise
        raise InputError(*error.messages, setting="where", settings_file="") from None
    if not rows:
        raise origin.error("exclude", f"no row of {table.place} is left. Exclude fewer.")
    return database, rows


def _cells(database: Database, places: list[int]) -> dict[str, list[str]]:
    """As typed, but with what is given once for a block in each of its rows."""
    keys, columns, table = database.keys, database.columns, database.table
    for name in (*keys.by, *keys.cluster, *(keys.fill_down or ())):
        for column in table.answers(name):
            columns.cells(column, as_labels=True)
    found, taken = {}, set(table.names)
    for column in table.columns:
        # The table gets one line of headings, which must also hold the units from the other lines.
        is_read_in_group_unit = column in columns.read and columns.read[column].unit == column.group_unit
        unit = next(iter(column.units), column.group_unit if is_read_in_group_unit else None)
        has_it = not (unit and unit.kind) or split_header(column.name)[1]
        heading = column.name if has_it else unused_name(f"{column.name} ({unit})", taken)
        found[heading] = columns.as_used(column)[places].tolist()
    return found


def _labels(inputs: dict[str, list[str]]) -> list[str]:
    """By the first column, and the next few that tell more of the rows apart: 'C200, hole_pct 50'."""
    chosen: list[list[str]] = []
    for name, cells in inputs.items():
        own = [f"{name} {cell}" if is_number(cell) else cell for cell in cells]
        if len({*zip(*chosen, own, strict=True)}) > len({*zip(*chosen, strict=True)}):
            chosen.append(own)
    return [", ".join(filter(None, parts)) for parts in zip(*chosen[:_MOST_IN_A_LABEL], strict=True)]


def _member(
    row: Row, line: int, label: str, solution: Solution | None, settings: Settings, unit: str
) -> SimulatedMember:
    solution, per_unit = (
        solution or Solution(status="invalid", reason=row.fault),
        base_units_in(known_unit(unit)),
    )

    def shown(load: float | None) -> float | None:
        return load and _rounded(load / per_unit)

    strength = shown(solution.strength)
    return SimulatedMember(
        line=line,
        label=label,
        status=solution.status,
        reason=remarks.reason(solution, settings),
        strength=strength,
        critical=shown(solution.critical),
        tested=row.tested,
        ratio=strength / row.tested if strength and row.tested else None,
        length=row.member and row.member.length,
        ends=row.member and row.member.ends,
        imperfections=[
            one.model_copy(update={"amplitude": _rounded(one.amplitude)}) for one in solution.imperfections
        ],
        deformations=[_rounded(one) for one in solution.deformations],
        loads=[_rounded(one / per_unit) for one in solution.loads],
        elements=solution.elements,
        solver_version=solution.solver_version,
        key=solution.key,
    )


def _rounded(value: float) -> float:
    """The solver prints no more digits."""
    return float(f"{value:.6g}")


def _comparison(ratios: list[float]) -> AgainstTests | None:
    if not ratios:
        return None
    mean = float(np.mean(ratios))
    cov = float(np.std(ratios, ddof=1)) / mean if len(ratios) > 1 else None
    return AgainstTests(n=len(ratios), mean=mean, cov=cov, min=min(ratios), max=max(ratios))


def _described(study: Study, database: Database, count: int) -> DatabaseResult:
    """Its unit is that of the tested strengths, as the file has them."""
    table, data = database.table, study.data
    unit = data.unit or (data.tested and database.quantity("database.tested", data.tested).unit)
    return DatabaseResult(
        file=database.name,
        sheet=table.sheet,
        sha256=table.sha256,
        source=data.source,
        header_line=table.header_line,
        n=count,
        filtered=database.row_record.filtered,
        unit=str(unit) if unit else None,
        decimal_mark=table.decimal_mark,
        slenderness_range=None,
    )


def _others_saved(count: int) -> list[Message]:
    text = (
        f"The folder also keeps {count} result{'s' * (count > 1)} for other rows or settings. A run that "
        "asks for those has them at once."
    )
    return [Message(text, kind="note")] * bool(count)


def _renamed(result: SimulationResult, has_study: bool) -> list[Message]:
    names = [
        f"{old} is {new.name}"
        for old, new in zip(result.inputs, result.columns(), strict=False)
        if old != new.name
    ]
    text = f"The simulation has columns of the same names, so in its table the input's {', '.join(names)}."
    if has_study:
        return [Message(text, kind="note")] * bool(names)
    return [Message(f"{text} The study uses that, so none was written for the table. Rename the column.")]

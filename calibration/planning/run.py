"""From a study file to the members that it plans."""

import os
from importlib.metadata import version
from pathlib import Path
from threading import Event

import numpy as np

from ...datasets.units import split_header
from ...errors.messages import Message, result_keys
from ...errors.origin import Origin
from ...inputs.validation import validate
from ...tasks.effort import Effort
from ...tasks.progress import Progress, no_progress
from ..results.plan_results import (
    PLANNED_SLENDERNESS,
    SECTION,
    SET_ASIDE,
    ExistingSpecimens,
    PlanResult,
)
from ..study.plan_keys import PlanKeys
from ..study.reading import load_study
from ..study.schema import Study
from ..study.search_keys import plans_of
from .choice import by_spread, by_uncertainty
from .existing import Existing, read_existing
from .next_study import next_study
from .pool import Identity, Mechanics, fill_pool, identities
from .ranges import Candidates, located, varied
from .reader import Columns, Reader, in_the_plan, rows_of
from .sections import sections_of
from .spread import Spread


def plan(
    path: str | os.PathLike[str],
    *,
    members: int | None = None,
    fresh: bool = False,
    progress: Progress = no_progress,
    cancel: Event | None = None,
) -> PlanResult:
    """Choose members to simulate or to test, within the [plan] of a study file. It writes nothing.

    `members` takes the place of the study's number. They add to its database, unless the plan is `fresh`.
    `write_outputs` writes planned.csv, the study that simulates it, and a page.
    """
    effort, origin = Effort(progress=progress, quick=True, cancel=cancel), Origin(Path(path))
    # With that table, a study needs no models.
    study = load_study(Path(path), {"simulation": {}})
    keys = _keys(study, members, origin)
    existing = None
    if not fresh and (study.database or keys.aim == "equation"):
        existing = read_existing(study, origin, effort, fit=_aims_at_the_equation(study, keys, origin))
    fitted = existing and existing.fitted
    with in_the_plan():
        reader = _reader(study, origin, existing)
        mechanics = Mechanics(reader, fitted.equation if fitted else None, effort.report)
        known, within = _against_the_plan(reader, existing) if existing else (set(), None)
        pool = fill_pool(mechanics, keys.members, known)
        sections, spread = sections_of(study, reader, pool, existing), Spread(pool, within)
        if existing and fitted:
            choice = by_uncertainty(keys, spread, sections, existing, pool, mechanics.specimens(pool))
        else:
            choice = by_spread(keys, spread, sections, pool)
    chosen = pool[spread.chosen]
    columns: Columns = {SECTION: sections.of_pool[spread.chosen]} if study.section else {}
    # In the database's order, so that rows can be pasted into it.
    names = [*(existing.specimens.reader().table.names if existing else ()), *keys.columns]
    columns |= {name: chosen.columns[name] for name in names if name in keys.columns}
    if keys.set_aside or choice.set_aside.any():
        columns[SET_ASIDE] = np.where(choice.set_aside, "yes", "no").astype(object)
    if chosen.slenderness is not None:
        columns[PLANNED_SLENDERNESS] = chosen.slenderness.round(3)
    messages = [
        *([*existing.messages, *_adopted_units(study, reader)] if existing else []),
        *reader.doubts,
        *mechanics.specimens(chosen).messages,
        *choice.messages,
    ]
    return PlanResult(
        version=version("betaphi"),
        title=study.title if "title" in study.model_fields_set else "Planned members",
        aim="equation" if fitted else "spread",
        seed=keys.seed,
        n=len(chosen),
        candidates=len(pool),
        columns={name: values.tolist() for name, values in columns.items()},
        varied=varied(keys),
        bands=spread.bands,
        existing=_described(study, existing, within) if existing and within is not None else None,
        uncertainty=choice.narrowing,
        inputs=[str(path), *map(str, _files(study, origin, existing))],
        next_study=next_study(study, reader, columns),
        **result_keys(messages),
    )


def _keys(study: Study, members: int | None, origin: Origin) -> PlanKeys:
    if not study.plan:
        raise origin.error(
            "plan", "this table is missing. Add [plan] and [plan.columns], as docs/planning.md shows."
        )
    if members is None:
        return study.plan
    return validate(PlanKeys, dict(study.plan) | {"members": members}, Origin())


def _aims_at_the_equation(study: Study, keys: PlanKeys, origin: Origin) -> bool:
    search = study.calibration
    can = bool(
        study.database and study.data.tested and search and any(one.free for one in plans_of(search, origin))
    )
    if keys.aim == "equation" and not can:
        raise origin.error(
            "plan.aim",
            "this needs a [database] with tested strengths, and a [calibration] with a coefficient to fit.",
            advice="Add those, or give {plan.aim=spread}.",
        )
    return can and keys.aim != "spread"


def _reader(study: Study, origin: Origin, existing: Existing | None) -> Reader:
    """A column is in the unit that the database has for it, so that the two tables can be joined."""
    data = study.database
    units, unit = {**data.units} if data else {}, data and data.unit
    if existing:
        units |= {name: own for name, own in existing.units.items() if not split_header(name)[1]}
    if found := existing.specimens.unit if existing else data and split_header(data.tested or "")[1]:
        unit = unit or found.label
    return Reader.of(study, origin, units, unit)


def _adopted_units(study: Study, reader: Reader) -> list[Message]:
    return [
        Message(f"The plan's {name} is in {unit}, as the database's is.", kind="note")
        for name, unit in reader.study.data.units.items()
        if name not in study.data.units
    ]


def _against_the_plan(reader: Reader, existing: Existing) -> tuple[set[Identity], Candidates]:
    """Every member that the file has, even with no strength; and the specimens that lie within the plan."""
    columns, members = existing.columns, existing.specimens.dsm
    same = np.ones(len(next(iter(columns.values()))), dtype=bool)
    for name in columns.keys() - {*varied(reader.keys)}:
        same &= np.isclose(columns[name], reader.keys.columns[name])
    slenderness = members.slenderness if members and reader.has_slenderness else None
    found = located(reader, rows_of(columns, existing.specimens.reader().kept), slenderness)
    return set(identities(rows_of(columns, same), varied(reader.keys))), found[found.valid]


def _files(study: Study, origin: Origin, existing: Existing | None) -> list[Path]:
    pieces = existing.specimens.reader().table.pieces if existing else ()
    named = study.data.files if study.database else ()
    return [one.table.path for one in pieces] or [origin.beside(one.file) for one in named]


def _described(study: Study, existing: Existing, within: Candidates) -> ExistingSpecimens:
    columns = within.columns | (
        {} if within.slenderness is None else {PLANNED_SLENDERNESS: within.slenderness.round(3)}
    )
    return ExistingSpecimens(
        file=existing.specimens.reader().name,
        n=len(existing.set_aside),
        within=len(within),
        columns={name: values.tolist() for name, values in columns.items()},
    )

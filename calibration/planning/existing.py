"""The study's database: its specimens in the plan's columns, and the equation that is fitted to them."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...errors import InputError
from ...errors.messages import Message
from ...errors.origin import Origin
from ...inputs.arrays import Mask
from ...inputs.database import Database
from ...inputs.values import is_number
from ...tasks.effort import Effort
from ..results.equation import Equation
from ..run import run_on
from ..specimen_cache import SpecimenCache, read_database
from ..specimens.prepare import Specimens
from ..study.plan_keys import PlanKeys
from ..study.schema import Study
from ..study.search_keys import plans_of
from ..study.tables import Intervals
from .pool import members_alone
from .reader import Columns, can_read, usual_unit
from .uncertainty import Bounds, free_bounds

_OR_FRESH = "To plan without the database, give {fresh=true}."


class Fitted(NamedTuple):
    """`bounds` are those of its free coefficients."""

    equation: Equation
    bounds: Bounds
    is_feasible: bool


@dataclass(frozen=True, kw_only=True)
class Existing:
    """`columns` cover the whole table, with the rows that the study leaves out. `units` are theirs."""

    specimens: Specimens
    set_aside: Mask
    columns: Columns
    units: dict[str, str]
    fitted: Fitted | None
    messages: list[Message]


def read_existing(study: Study, origin: Origin, effort: Effort, *, fit: bool) -> Existing:
    assert study.plan
    try:
        cache = read_database(study, origin)
    except InputError as error:
        if error.messages[0].setting != "database.file":
            raise
        raise InputError(*(Message.of(one, advice=_OR_FRESH) for one in error.messages)) from None
    specimens, fitted = (
        _fitted(study, cache, origin, effort) if fit else (_unfitted(study, cache, origin, effort), None)
    )
    database = specimens.reader()
    aside = [specimens.groups[one.name] for one in study.groups if one.set_aside]
    columns, units = _in_columns(study.plan, database)
    return Existing(
        specimens=specimens,
        set_aside=np.isin(np.arange(len(database.rows)), np.concatenate([[], *aside])),
        columns=columns,
        units=units,
        fitted=fitted,
        messages=[*specimens.messages, *database.messages],
    )


def _unfitted(study: Study, cache: SpecimenCache, origin: Origin, effort: Effort) -> Specimens:
    """A row counts if it has its strength, or if the study names none."""
    data = study.data
    changes = {"predict_only": True, "by": [], "cluster": []}
    if not (data.tested or data.unit):
        changes["unit"] = usual_unit(study)
    keys = members_alone(study).model_copy(
        update={
            "database": data.model_copy(update=changes),
            "groups": [one for one in study.groups if one.set_aside],
        }
    )
    return cache.specimens(keys, (), origin, effort.report)[0]


def _fitted(study: Study, cache: SpecimenCache, origin: Origin, effort: Effort) -> tuple[Specimens, Fitted]:
    """By a run of the study, with nothing that the choice of the equation does not need."""
    search = study.calibration
    assert search
    if not (search.candidates or search.robust or search.suggest):
        search = search.model_copy(update={"cross_validate": False})
    lean = {"calibration": search, "intervals": Intervals(resamples=0), "published": None}
    keys = study.model_copy(update=lean | {"database": study.data.model_copy(update={"trends": []})})
    proposed = run_on(keys, cache, origin, effort).proposed
    assert proposed and proposed.equation
    specimens, _ = cache.specimens(keys, plans_of(search, origin), origin, effort.report)
    return specimens, Fitted(proposed.equation, free_bounds(proposed.bounds), proposed.feasible)


def _in_columns(keys: PlanKeys, database: Database) -> tuple[Columns, dict[str, str]]:
    """Those with a range or a list, and those with one number that the database has too."""
    columns, units = {}, {}
    for name, given in keys.columns.items():
        key, is_varied = f"plan.columns.{name}", isinstance(given, dict | list)
        if not (is_varied or can_read(database, name)):
            continue
        try:
            formula = database.formula(key, name)
        except InputError as error:
            advice = f"Give it the database's name, or define it under [columns]. {_OR_FRESH}"
            raise InputError(*(Message.of(one, advice=advice) for one in error.messages)) from None
        if isinstance(given, list) and isinstance(given[0], str):
            columns[name] = database.labels(key, name).values.astype(object)
        elif database.evaluator.is_numeric(formula) or is_varied:
            found = database.quantity(key, name)
            units |= {name: found.unit.label} if found.unit and found.unit.kind else {}
            if is_varied or is_number(given):
                columns[name] = np.where(found.found.defined, found.values, np.nan)
    return columns, units

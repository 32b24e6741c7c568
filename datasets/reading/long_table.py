"""A long table, which has a row for each specimen and model, as one with a row for each specimen."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...errors import InputError
from ...errors.messages import Message, first_few
from ..columns.column_values import Columns
from ..limits import check_table_size
from ..names import SERIAL_NUMBER, loosely, unused_name
from ..numbers import is_missing, is_number, spell
from ..table import Column, Table, shown
from ..units import split_header

_MODEL = re.compile(r"model|method|rule|code|standard|equation|formula|approach|algorithm", re.IGNORECASE)
_SPECIMEN = re.compile(r"(specimen|test|sample|beam|member)?[ _.]*(id|name|label|no\.?)?", re.IGNORECASE)
_MOST_MODELS, _FEWEST_SHARED, _LEAST_SHARE = 100, 3, 0.8
_NAME_THE_SPECIMEN = "Name the columns that tell one specimen from another with {long.specimen}."


@dataclass(frozen=True, kw_only=True, eq=False)
class ModelColumn(Column):
    """One `model`'s share of the column `source`."""

    model: str
    source: Column


def by_specimen(
    columns: Columns, *, model: str, specimen: Sequence[str] = (), common: Collection[str] = ()
) -> Table:
    """A column that differs between a specimen's rows becomes one for each model; a `common` one may not."""
    table, of_models = columns.table, columns.find(model)
    naming = [*map(columns.find, specimen)] or _specimen_columns(table, of_models)[:1]
    if len(labels := {*of_models.cells} - {""}) == 1:
        problem = f"'{of_models.name}' names only {shown(labels.pop())}, and a long table has several models."
        advice = "Put all of a specimen's rows in one file, name another column, or leave {long.model} out."
        raise InputError(table.in_header(problem, advice))
    if not naming:
        raise InputError(table.in_header("no column is named like a specimen's id.", _NAME_THE_SPECIMEN))
    models, ids, rows = _places(columns, of_models, naming)
    first = np.where(rows < 0, len(table), rows).min(axis=1)
    needed = {column for name in common for column in table.answers(name)}
    if of_models in needed:
        raise InputError(
            f"each label of '{of_models.name}' is a model of its own, so that column cannot choose or group "
            "the rows. To judge only some models, give their names as the predictions."
        )

    own = [column for column in table.columns if column is not of_models]
    units = {column: columns.unit_labels(column) for column in own if columns.holds_numbers(column)}
    differing = {column: _differing(column, rows, first) for column in own if column not in naming}
    taken, spread, split = {*table.names}, [], []
    for column in own:
        beside = units.get(column)
        cause = next((one for one in (column, beside) if one and differing.get(one)), None)
        if not cause:
            cells = columns.cells(column, as_labels=True) if column in naming else column.cells
            merged = None if column.merged is None else column.merged[first]
            spread.append(replace(column, cells=cells[first], merged=merged))
        elif column in needed:
            pair = differing[cause]
            raise InputError(
                f"the specimen {shown(ids[int(np.argwhere(rows == pair[0])[0, 0])])} has {cause.name} "
                f"{' and '.join(shown(cause.cells[row]) for row in pair)}, but it must be the same for "
                "every model.",
                advice=f"Correct it, if this is one specimen. {_NAME_THE_SPECIMEN}",
                file=table.place,
                lines=table.lines[pair],
            )
        elif column not in units.values():
            split.append(column.name)
            check_table_size(rows=len(first), columns=len(own) + len(split) * len(models))
            for name, at in zip(models, rows.T, strict=True):
                spread.append(share := _share(column, name, at, taken))
                if beside:
                    spread.append(Column(name=f"{share.name} unit", cells=_at(columns.cells(beside), at)))
    note = (
        f"{len(first)} specimens, told apart by {first_few([one.name for one in naming])}, and {len(models)} "
        f"models. Each model has its own {first_few(split) or 'row'}. A specimen's line is its first."
    )
    notes = [*columns.messages, Message(note, kind="note", file=table.path.name)]
    if not split:
        text = "no column differs between a specimen's rows, so the models cannot be judged apart."
        notes.append(Message(text, advice="Give each row its model's prediction.", file=table.path.name))
    return replace(table, lines=table.lines[first], columns=spread, messages=[*table.messages, *notes])


def pooled_models(
    columns: Columns, rows: NDArray[np.intp], tested: Column | None
) -> tuple[Column, list[str]] | None:
    """A column under each of whose labels the same specimens come again, with those labels.

    It is the `tested` strengths that show it; or the ids, if the column is named like one of models.
    """
    table = columns.table
    for column in table.columns:
        is_named = bool(_MODEL.search(column.name))
        if not is_named and (not tested or columns.holds_numbers(column)):
            continue
        labels = columns.cells(column, as_labels=True)[rows]
        codes, names = pd.factorize(labels)
        if not 1 < len(names) <= min(_MOST_MODELS, len(rows) // _FEWEST_SHARED):
            continue
        for key in [tested] if tested else _specimen_columns(table, column):
            cells = columns.cells(key, as_labels=True)[rows]
            sets = sorted(({*cells[codes == code]} - {""} for code in range(len(names))), key=len)
            shared = sum(len(one & sets[-1]) for one in sets[:-1])
            # Strengths that were rounded hard would repeat under one label too.
            are_distinct = sum(map(len, sets)) >= len(rows) / 2
            if are_distinct and shared >= max(_FEWEST_SHARED, _LEAST_SHARE * sum(map(len, sets[:-1]))):
                return column, list(names)
    return None


def _specimen_columns(table: Table, of_models: Column) -> list[Column]:
    """Those named like ids, but for one that numbers the rows."""
    return [
        column
        for column in table.columns
        if column is not of_models
        and (SERIAL_NUMBER.fullmatch(column.name) or _SPECIMEN.fullmatch(column.name))
        if len({*column.cells}) < len(table)
        and not (column.name.casefold() == "test" and is_number(column.cells[0]))
    ]


def _places(
    columns: Columns, of_models: Column, naming: list[Column]
) -> tuple[list[str], list[str], NDArray[np.intp]]:
    """The models, the specimens, and the row of each specimen and model; -1 where there is none."""
    table = columns.table
    labels, *parts = (columns.cells(column, as_labels=True) for column in (of_models, *naming))
    for column, cells in zip((of_models, *naming), (labels, *parts), strict=True):
        if (empty := cells == "").any():
            problem = f"{column.name} is empty. Give each row its specimen and its model."
            raise InputError(problem, file=table.place, lines=table.lines[empty])
    model_of, models = pd.factorize(labels)
    specimen_of, ids = pd.MultiIndex.from_arrays(parts).factorize()
    if not 1 < len(models) <= _MOST_MODELS:
        problem = f"a long table has 2 to {_MOST_MODELS} models, and '{of_models.name}' names {len(models)}."
        raise InputError(table.in_header(problem, "Name another column, or leave {long.model} out."))
    spellings: dict[str, int] = {}
    for code, name in enumerate(models):
        if (earlier := spellings.setdefault(loosely(name), code)) != code:
            raise InputError(
                f"{shown(models[earlier])} and {shown(name)} look like one model. Spell them alike.",
                file=table.place,
                lines=table.lines[[(model_of == one).argmax() for one in (earlier, code)]],
            )
    if len(ids) == len(table):
        raise InputError(table.in_header("no specimen has rows for two models.", _NAME_THE_SPECIMEN))
    names, pairs = [", ".join(one) for one in ids], specimen_of * len(models) + model_of
    for row in np.flatnonzero(pd.Index(pairs).duplicated())[:1]:
        raise InputError(
            f"the specimen {shown(names[specimen_of[row]])} has several rows for {shown(str(labels[row]))}.",
            advice=f"Keep one, if this is one specimen. {_NAME_THE_SPECIMEN}",
            file=table.place,
            lines=table.lines[pairs == pairs[row]],
        )
    check_table_size(rows=len(ids), columns=len(models))
    rows = np.full((len(ids), len(models)), -1, dtype=np.intp)
    rows[specimen_of, model_of] = np.arange(len(table))
    return list(models), names, rows


def _differing(column: Column, rows: NDArray[np.intp], first: NDArray[np.intp]) -> list[int]:
    """Two rows of one specimen that disagree, if any do. Its later rows may all be left empty."""
    codes, cells = pd.factorize(column.cells)
    # 12.4 is 12.40.
    meanings = [None if is_missing(cell) else _meaning(cell) for cell in cells]
    values = pd.factorize(pd.Series(meanings, dtype=object))[0][codes]
    later = (rows >= 0) & (rows != first[:, None])
    if (column.cells[rows[later]] == "").all():
        return []
    for at, model in np.argwhere(later & (values[rows] != values[first, None]))[:1]:
        return [int(first[at]), int(rows[at, model])]
    return []


def _meaning(cell: str) -> object:
    return (number.value("."), number.unit) if (number := spell(cell)) else cell


def _at(cells: NDArray[np.object_], rows: NDArray[np.intp]) -> NDArray[np.object_]:
    return np.where(rows < 0, "", cells[rows])


def _share(column: Column, model: str, rows: NDArray[np.intp], taken: set[str]) -> ModelColumn:
    # A formula could not name a column that has a backtick.
    name = f"{split_header(column.name)[0]} of {' '.join(model.split())}".replace("`", "'")
    return ModelColumn(
        name=unused_name(name, taken),
        cells=_at(column.cells, rows),
        aliases=() if is_number(model) else (model,),
        units=column.units,
        group=column.group,
        model=model,
        source=column,
    )

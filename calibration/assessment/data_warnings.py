"""Warnings about a database. Each kind of slip gets one, however many rows have it."""

import math
import re
from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np

from ...datasets.columns.slips import (
    UNIT_SLIPS,
    is_far_from_one,
    isolated_values,
    outlying_ratios,
    repeated_rows,
)
from ...datasets.reading.long_table import pooled_models
from ...datasets.table import Column
from ...errors.messages import Message, first_few, list_lines
from ...inputs.database import Database
from ...inputs.values import NEAREST_MISS
from ..models.prediction import Prediction
from ..results.study_results import Assessment

_Case = TypeVar("_Case")

_EXAMPLES = 5
_NEAR_A_SLIP = 1.35
_TESTED = re.compile(r"test|exp(?![o(])|(?<![a-z])[mpvfn]_?t\b", re.IGNORECASE)


def data_warnings(database: Database, models: list[Prediction], used: list[Column]) -> list[str]:
    """`used` holds the columns on which the strengths rest."""
    # A formula's nearest miss can be so distorted that sound tests look like slips beside it.
    models = [model for model in models if model.rule or model.name != NEAREST_MISS]
    return [
        *_pooled_models(database),
        *_unit_slips(models),
        *_outlying_ratios(database, models),
        *_outlying_cells(database, used),
        *_repeats(database),
        *_inverse_ratios(models),
        *_lower_bounds(database),
    ]


def case_name(assessment: Assessment) -> str:
    return f"{assessment.model} in the group '{assessment.group}'"


def examples(cases: Sequence[_Case], describe: Callable[[_Case], str]) -> str:
    more = len(cases) - _EXAMPLES
    return "; ".join(map(describe, cases[:_EXAMPLES])) + (f"; and {more} more" if more > 0 else "")


def _pooled_models(database: Database) -> list[str]:
    """A long table that was given as an ordinary one."""
    tested = database.keys.tested
    column = database.scope.plain_column(database.formula("database.tested", tested)) if tested else None
    if not (found := pooled_models(database.quiet_columns, database.rows, column)):
        return []
    return [
        Message(
            f"the same specimens come again under each label of '{found[0].name}' ({first_few(found[1])}). "
            "So the group 'all' counts each several times, and mixes their predictions.",
            advice="If these are models, name that column with {long.model}.",
            file=database.table.path.name,
        )
    ]


def _unit_slips(models: list[Prediction]) -> list[str]:
    medians = {model.name: float(np.median(model.ratios)) for model in models}
    far = [(name, median) for name, median in medians.items() if is_far_from_one(median)]
    if not far:
        return []
    size = abs(math.log(far[0][1]))
    slip = min(UNIT_SLIPS, key=lambda by: abs(size - math.log(by)))
    near = f", and near the factor of {slip:g} between {UNIT_SLIPS[slip]}" * (
        abs(size - math.log(slip)) < math.log(_NEAR_A_SLIP)
    )
    cases = examples(far, lambda case: f"{case[1]:.4g} for {case[0]}")
    return [
        f"The median of tested / predicted is {cases}. That is far from 1{near}. Check the units of the "
        "strengths, and of what the prediction uses."
    ]


def _outlying_ratios(database: Database, models: list[Prediction]) -> list[str]:
    """A row is described by the first model that shows it."""
    rows: dict[int, Prediction] = {}
    for model in models:
        for row in outlying_ratios(model.ratios).tolist():
            rows.setdefault(row, model)
    if not rows:
        return []
    row, model = next(iter(rows.items()))
    return [
        Message(
            f"tested / predicted is an outlier. On line {database.lines[row]} it is {model.ratios[row]:.4g} "
            f"for {model.name}, against a median of {np.median(model.ratios):.4g}.",
            advice="Look for a typing slip. Every row was kept.",
            file=database.table.path.name,
            lines=database.lines[list(rows)],
        )
    ]


def _outlying_cells(database: Database, used: list[Column]) -> list[str]:
    cases = []
    for column in used:
        values = database.columns.read[column].values[database.kept]
        if len(rows := isolated_values(values)):
            typed = database.columns.cells(column)[database.kept][rows[0]]
            usual = np.median(values[values > 0])
            cases.append(
                f"{column.name} on {list_lines(database.lines[rows])} ({typed}, against a median of "
                f"{usual:.4g})"
            )
    warning = (
        f"{database.table.path.name} has values far from the rest of their column: {examples(cases, str)}. "
        "Look for a lost decimal point or another unit. Every row was kept."
    )
    return [warning] if cases else []


def _repeats(database: Database) -> list[str]:
    lines = database.table.lines
    repeats = repeated_rows(database.table, database.rows)
    cases = examples(repeats, lambda pair: f"line {lines[pair[0]]} repeats line {lines[pair[1]]}")
    warning = f"{database.table.path.name} has duplicate rows: {cases}. Each was kept, and counts as a test."
    return [warning] if repeats else []


def _lower_bounds(database: Database) -> list[str]:
    """In a database that was made from bending records."""
    return [
        Message(
            "peak_reached is 'no', so the strength is only a lower bound.",
            advice="It was kept; to leave it out, give {database.where=peak_reached}.",
            file=database.table.path.name,
            lines=database.lines[rows],
        )
        for column in database.table.matches("peak_reached")
        if (rows := column.cells[database.kept] == "no").any()
    ]


def _inverse_ratios(models: list[Prediction]) -> list[str]:
    found = []
    for model in models:
        above, _, below = (model.formula or "").partition("/")
        if (
            model.kind == "ratio"
            and above.strip() != "1"
            and _TESTED.search(below)
            and not _TESTED.search(above)
        ):
            found.append(
                f"{model.formula} looks like predicted / tested, and a ratio must be tested / predicted. If "
                f"so, turn it over, or for a column give 1 / `{model.formula}`."
            )
    return found

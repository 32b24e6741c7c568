"""Where a model is biased: the trend of its P against each input."""

import re
from dataclasses import asdict
from itertools import groupby, islice

import numpy as np

from ..datasets.columns import Columns
from ..datasets.table import Column
from ..datasets.units import split_header
from ..errors import InputError
from ..reliability.trends import trend_lines
from .database import Database
from .predictions import TESTED, Prediction, Predictions
from .results import Trend
from .specimens import Array
from .study import Study

PREDICTED = "predicted"
_MOST_INPUTS = 30
STRONGEST = 6
_CREDIBLE_SIZE = 1e100
_SERIAL_NUMBER = re.compile(
    r"((test|specimen|spec|serial|row)[\s_.]*)?(id|no|nr|num|number|#|index)\.?|test|specimen", re.I
)
_SAME_VALUES = 0.02


def trend_inputs(
    study: Study, database: Database, predictions: Predictions, used: list[Column]
) -> dict[str, Array]:
    """The study's choice; else the named columns, the slenderness, and the file's columns of numbers."""
    if study.database.trends is not None:
        quantities = {
            text: database.quantity("database.trends", text).found for text in study.database.trends
        }
        found = {
            text: np.where(one.defined, one.values, np.nan)[database.kept] for text, one in quantities.items()
        }
    else:
        found = {"slenderness": predictions.beams.slenderness} if predictions.beams else {}
        found |= _own_inputs(study, database, predictions, used)
    return {name: np.where(np.abs(values) < _CREDIBLE_SIZE, values, np.nan) for name, values in found.items()}


def trends(study: Study, models: list[Prediction], inputs: dict[str, Array]) -> list[Trend]:
    """On the whole database. Unless the study chooses the inputs, each model's own prediction is one."""
    found = []
    for model in models:
        own = inputs
        if study.database.trends is None and model.predicted is not None:
            own = {name: values for name, values in inputs.items() if name != model.formula} | {
                PREDICTED: model.predicted
            }
        if model.kind != "identical":
            found += [Trend(model=model.name, **asdict(line)) for line in trend_lines(model.ratios, own)]
    return found


def strongest_inputs(found: list[Trend], inputs: dict[str, Array]) -> dict[str, Array]:
    """Those behind each model's strongest trends, which the results keep for the figures."""
    by_model = groupby(found, key=lambda trend: trend.model)
    names = {trend.input for _, own in by_model for trend in islice(own, STRONGEST)}
    return {name: values for name, values in inputs.items() if name in names}


def _own_inputs(
    study: Study, database: Database, predictions: Predictions, used: list[Column]
) -> dict[str, Array]:
    """P rises with the tested strength by its own definition, so nothing that comes from that is an input."""
    scope, table = database.scope, database.table
    results = [
        quantity for key, quantity in predictions.quantities.items() if key == TESTED or key.endswith("ratio")
    ]
    measured = {column for quantity in results for column in scope.sources(quantity.formula)[:1]}
    stems = [re.escape(split_header(column.name)[0]) for column in measured]
    derived = re.compile(
        rf"(?<!\w)({'|'.join(stems)})\s*/|/\s*({'|'.join(stems)})(?!\w)|test|exp(?!o)", re.IGNORECASE
    )

    found = {
        name: values
        for name, values in named_numbers(database).items()
        if not measured & set(scope.sources(scope.named[name]))
    }
    # A reader of its own, so that a column which no strength uses adds no guess to the output.
    quiet = Columns(table, fill_down=study.database.fill_down)
    for column in dict.fromkeys([*used, *table.columns]):
        if column in measured or len(found) >= _MOST_INPUTS or column.name in found:
            continue
        if column in used:
            found[column.name] = database.columns.read[column].values[database.kept]
        elif quiet.holds_numbers(column) and not (
            derived.search(column.name) or _SERIAL_NUMBER.fullmatch(column.name)
        ):
            try:
                values = quiet.numbers(column).values[database.kept]
            except InputError:
                continue
            if not _is_a_result(values, predictions):
                found[column.name] = values
    found.pop(PREDICTED, None)
    return found


def named_numbers(database: Database) -> dict[str, Array]:
    """The study's named columns that are numbers; NaN where one has no value."""
    found = {}
    for name in database.scope.named:
        formula = database.scope.parse(name)
        if database.evaluator.is_numeric(formula):
            values = database.quantity(f"columns.{name}", name).found
            found[name] = np.where(values.defined, values.values, np.nan)[database.kept]
    return found


def _is_a_result(values: Array, predictions: Predictions) -> bool:
    """Whether a column is a model's ratio, its inverse or the tested strength, in any unit."""
    rows = np.isfinite(values) & (values > 0)
    results = [model.ratios**power for model in predictions.models for power in (1, -1)]
    if predictions.tested is not None:
        results.append(predictions.tested)
    for result in results if rows.any() else ():
        logs = np.log(result[rows])
        if np.std(np.log(values[rows]) - logs) < min(_SAME_VALUES, np.std(logs) / 3):
            return True
    return False

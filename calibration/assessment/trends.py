"""Where a model is biased: the trend of its P against each input."""

from typing import Any

import numpy as np

from ...errors.messages import Message
from ...inputs.arrays import CREDIBLE_SIZE, Array
from ...inputs.database import Database
from ...reliability.samples.trends import FEWEST_FOR_A_TREND, trend_lines
from ..models.own_inputs import MOST_INPUTS, own_inputs
from ..models.prediction import Prediction
from ..results.study_results import PREDICTED, Trend
from ..specimens.prepare import Specimens


def find_trends(
    chosen: list[str] | None,
    database: Database,
    specimens: Specimens,
    rules: list[Prediction],
    models: list[Prediction],
) -> tuple[dict[str, Any], dict[str, Array]]:
    """The `models`' trends on the whole database, as keys of the results; and the inputs that have one.

    Unless they are `chosen`, the inputs are the slenderness, the columns of numbers and the prediction.
    """
    if chosen is None:
        inputs = {"slenderness": specimens.dsm.slenderness} if specimens.dsm else {}
        inputs |= own_inputs(database, specimens, rules)
    else:
        inputs = {text: database.with_gaps("database.trends", text) for text in chosen}
    inputs = {name: np.where(np.abs(own) < CREDIBLE_SIZE, own, np.nan) for name, own in inputs.items()}
    trends = [
        Trend(model=model.name, **vars(line))
        for model in models
        if model.kind != "identical"
        for line in trend_lines(model.ratios, _with_prediction(inputs, model) if chosen is None else inputs)
    ]
    fitted = {trend.input for trend in trends}
    findings = {
        "trends": trends,
        "warnings": _untested([text for text in chosen or () if text not in fitted]),
        "assumptions": _passed_over(database, inputs) if chosen is None else [],
    }
    return findings, {name: values for name, values in inputs.items() if name in fitted}


def _with_prediction(inputs: dict[str, Array], model: Prediction) -> dict[str, Array]:
    if model.predicted is None:
        return inputs
    return {name: own for name, own in inputs.items() if name != model.formula} | {PREDICTED: model.predicted}


def _untested(inputs: list[str]) -> list[str]:
    warning = (
        f"No trend could be tested in {', '.join(inputs)}: that takes numbers for {FEWEST_FOR_A_TREND} "
        "specimens, which differ in it and in P. Write a yes or no as 1 or 0."
    )
    return [warning] if inputs else []


def _passed_over(database: Database, inputs: dict[str, Array]) -> list[str]:
    columns = database.columns
    names = [
        column.name
        for column in database.table.columns
        if column.name not in inputs and columns.holds_numbers(column)
    ]
    sentence = Message(
        f"No trend was fitted to {', '.join(names)}: results and serial numbers are no inputs, and at most "
        f"{MOST_INPUTS} are fitted.",
        advice="Choose the inputs with {database.trends}.",
    )
    return [sentence] if len(names) > 1 else []

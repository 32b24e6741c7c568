"""The columns of numbers that describe the specimens, as against their results and serial numbers."""

import re

import numpy as np

from ...datasets.names import SERIAL_NUMBER
from ...datasets.table import Column
from ...datasets.units import split_header
from ...errors import InputError
from ...inputs.arrays import Array
from ...inputs.database import Database
from ..results.study_results import PREDICTED
from ..specimens.prepare import Specimens
from ..specimens.strengths import TESTED
from .prediction import Prediction

MOST_INPUTS = 30
_SAME_VALUES = 0.02


def own_inputs(database: Database, specimens: Specimens, models: list[Prediction]) -> dict[str, Array]:
    """P rises with the tested strength by its own definition, so nothing that comes from that is an input."""
    scope, table = database.scope, database.table
    results = [
        quantity for key, quantity in specimens.quantities.items() if key == TESTED or key.endswith("ratio")
    ]
    measured = {column for quantity in results for column in scope.sources(quantity.formula)[:1]}
    stems = [re.escape(split_header(column.name)[0]) for column in measured]
    divides = re.compile(rf"(?<!\w)({'|'.join(stems)})\s*/|/\s*({'|'.join(stems)})(?!\w)", re.IGNORECASE)

    def named_as_a_result(column: Column) -> bool:
        """Pt/Py, or v_test beside V_test; but not T_test or L_test."""
        same_symbol = any(column.name[:2].casefold() == other.name[:2].casefold() for other in measured)
        return bool(
            divides.search(column.name) or (same_symbol and re.search("test|exp", column.name, re.IGNORECASE))
        )

    found = {
        name: values
        for name, values in database.named_numbers.items()
        if not measured & set(scope.sources(scope.named[name]))
    }
    quiet = database.quiet_columns
    for column in dict.fromkeys([*specimens.used, *table.columns]):
        if column in measured or len(found) >= MOST_INPUTS or column.name in found:
            continue
        if column in specimens.used:
            found[column.name] = database.columns.read[column].values[database.kept]
        elif quiet.holds_numbers(column) and not (
            named_as_a_result(column) or SERIAL_NUMBER.fullmatch(column.name)
        ):
            try:
                values = quiet.numbers(column).values[database.kept]
            except InputError:
                continue
            if not _is_a_result(values, specimens, models):
                found[column.name] = values
    found.pop(PREDICTED, None)
    return found


def _is_a_result(values: Array, specimens: Specimens, models: list[Prediction]) -> bool:
    """Whether a column is a model's ratio, its inverse or the tested strength, in any unit."""
    rows = np.isfinite(values) & (values > 0)
    results = [model.ratios**power for model in models for power in (1, -1)]
    if specimens.tested is not None:
        results.append(specimens.tested)
    for result in results if rows.any() else ():
        logs = np.log(result[rows])
        if np.std(np.log(values[rows]) - logs) < min(_SAME_VALUES, np.std(logs) / 3):
            return True
    return False

"""The study that judges design rules against simulated.csv: the user's own, turned to that table."""

import re
from collections.abc import Collection
from pathlib import Path
from typing import Any

import numpy as np
import tomli_w

from ...errors.origin import Origin
from ...finite_elements.load_path import USABLE
from ...inputs.limit_states import DEFAULT_STATE, DSM_STATES
from ...reliability.codes.closed_form import FEWEST_TESTS
from ...reliability.statistics import mean_and_cov
from ..results.simulated_sources import OWN_VALIDATION
from ..results.simulation_results import STATUS, STRENGTH_COLUMNS, TABLE_FILE, SimulationResult
from ..study.another_table import keys_for_another_table, point_to_steel_files, texts_in
from ..study.schema import Study

_HEADING = (
    "# Written by betaphi simulate, to judge design rules against its strengths. Give it to:  betaphi run\n\n"
)
_STAINLESS = "asce8-22"


def next_study(
    study: Study,
    result: SimulationResult,
    origin: Origin,
    folder: Path | None,
    as_solved: dict[str, str | float],
) -> str:
    """Empty if it would use an input column that had to be renamed."""
    state = DSM_STATES[result.load]
    keys = keys_for_another_table(study)
    # A formula that states no unit has that of the strengths, which may have been another.
    if not _keeps_its_unit(study, result):
        keys["models"] = [model for model in keys["models"] if model.keys() & {"curve", "dsm"}]
        for key in (state.table, *["calibration"] * _has_an_equation(study)):
            keys.pop(key, None)
    renamed = result.inputs.keys() - {one.name for one in result.columns()[: len(result.inputs)]}
    if _mentions(keys, renamed):
        return ""
    if not keys["models"] and "calibration" not in keys:
        is_stainless = keys["material"].get("grade") == "lean-duplex" and _STAINLESS in state.curves
        keys["models"] = [{"curve": _STAINLESS} if is_stainless else {"dsm": True}]
    if state is not DEFAULT_STATE or as_solved:
        keys["member"] = keys.get("member", {}) | {"load": result.load} | as_solved
    point_to_steel_files(keys, origin, folder)
    source = f"Simulated with {result.solver}, from {Path(study.data.files[0].file).name}"
    # Some rows of a block may be gone, so a gap must not take the value above it.
    own = {"file": TABLE_FILE, "tested": result.strength_column, "source": source, "fill_down": []}
    keys["database"] = own | keys["database"]
    keys["title"] = f"{result.title}: simulated strengths" if "title" in keys else "Simulated strengths"
    keys["simulated"] = [_simulated(study, result)]
    keys["assumptions"] = [
        *map(str, result.assumptions),
        *(f"The simulation warned: {one}" for one in result.warnings),
    ]
    return _HEADING + tomli_w.dumps(keys)


def _simulated(study: Study, result: SimulationResult) -> dict[str, Any]:
    """The model's own error: from this run if it had enough real tests, and else from our validation."""
    # A row that the user adds to the table has no status, and so stays a test.
    table = {"name": OWN_VALIDATION, "where": f"{STATUS} in {list(USABLE)}"}
    ratios = np.array([1 / one.ratio for one in result.members if one.ratio])
    are_tests = not study.simulated and not _mentions(study.data.tested, STRENGTH_COLUMNS.values())
    if not are_tests or len(ratios) < FEWEST_TESTS:
        return table | {"validation": OWN_VALIDATION}
    mean, cov = (round(float(value), 4) for value in mean_and_cov(ratios))
    source = f"These simulations against {study.data.tested} in {Path(study.data.files[0].file).name}"
    return table | {"mean": mean, "cov": cov, "n": len(ratios), "source": source}


def _keeps_its_unit(study: Study, result: SimulationResult) -> bool:
    return result.database.unit in (None, result.unit)


def _has_an_equation(study: Study) -> bool:
    return bool(study.calibration and study.calibration.equation)


def _mentions(value: Any, names: Collection[str]) -> bool:
    return any(word in names for text in texts_in(value) for word in re.findall(r"\w+", text))

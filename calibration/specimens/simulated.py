"""A database that `betaphi simulate` wrote: a run that did not end well is never taken for a result."""

import numpy as np

from ...datasets.table import Column, shown
from ...finite_elements.load_path import USABLE
from ...inputs.arrays import Mask
from ...inputs.database import Database
from ..results.simulation_results import SETTINGS, SOLVER, STATUS, STRENGTH_COLUMNS
from ..results.specimen_results import SimulatedStrengths
from .strengths import TESTED, Request


def leave_out_unsolved(database: Database, requests: list[Request]) -> None:
    """If any of these rests on a simulated strength."""
    if (marks := _marks(database)) and any(_is_simulated(database, one.key, one.text) for one in requests):
        status, _ = marks
        unsolved = ~np.isin(status.cells, USABLE) & (status.cells != "")
        database.leave_out(unsolved, lambda row: f"its simulation has the status {shown(status.cells[row])}")


def solved_here(database: Database, tested: str | None) -> Mask:
    """Of the rows that are in. One with no status was added by the user."""
    if not (tested and (marks := _marks(database)) and _is_simulated(database, TESTED, tested)):
        return np.zeros(len(database.rows), dtype=bool)
    return np.isin(marks[0].cells[database.kept], USABLE)


def simulated_strengths(database: Database, tested: str | None) -> SimulatedStrengths | None:
    if not ((count := solved_here(database, tested).sum()) and (marks := _marks(database))):
        return None
    status, solver = (column.cells[database.kept] for column in marks)
    return SimulatedStrengths(
        solver=" and ".join(sorted({*solver} - {""})),
        n=count,
        at_strain_limit=(status == "strain-limit").sum(),
    )


def _marks(database: Database) -> tuple[Column, Column] | None:
    columns = {column.name: column for column in database.table.columns}
    return (columns[STATUS], columns[SOLVER]) if columns.keys() >= {STATUS, SOLVER, SETTINGS} else None


def _is_simulated(database: Database, key: str, text: str) -> bool:
    sources = database.scope.sources(database.formula(key, text))
    return any(column.name in STRENGTH_COLUMNS.values() for column in sources)

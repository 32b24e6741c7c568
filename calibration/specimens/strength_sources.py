"""Which strengths are tests and which come from which simulation. Each source gets a group."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...inputs.arrays import Groups, Mask
from ...inputs.database import Database
from ...inputs.values import WHOLE_DATABASE
from ...reliability.codes.closed_form import FEWEST_TESTS
from ..results.simulated_sources import OWN_VALIDATION, SimulatedSource
from ..study.simulated_keys import TESTS, Simulated
from .prepare import Specimens
from .simulated import solved_here


def with_sources(
    specimens: Specimens, tables: Sequence[Simulated], tested: str | None
) -> tuple[Specimens, list[SimulatedSource]]:
    """The specimens with a group for each source, and the simulated sources that are among them."""
    database = specimens.reader()
    is_test, rows_of = np.ones(len(database.rows), dtype=bool), {}
    for number, table in enumerate(tables, start=1):
        key = f"simulated[{number}].where"
        own = _rows(database, key, table)
        if (shared := own & ~is_test).any():
            other = next(name for name, rows in rows_of.items() if own[rows].any())
            raise database.origin.error(
                key,
                f"a strength has one source, and these are in both '{other}' and '{table.label}': "
                f"{database.about(shared)}. Give each table a where of its own.",
            )
        rows_of[table.label], is_test = np.flatnonzero(own), is_test & ~own
    if (unmarked := solved_here(database, tested) & is_test).any():
        database.warn(
            "These strengths are simulated, and are judged as if they were tests, with no allowance for the "
            "simulation's own error.",
            advice=f"To allow for it, give {{simulated.validation={OWN_VALIDATION}}}, or your own figures.",
            rows=unmarked,
        )
    groups, group_of = _with_groups(database, specimens, rows_of | {TESTS: np.flatnonzero(is_test)})
    sources = [
        one.described(rows.tolist(), group_of.get(one.label))
        for one in tables
        if len(rows := rows_of[one.label])
    ]
    return replace(specimens, groups=groups, messages=[*specimens.messages, *database.messages]), sources


def _rows(database: Database, key: str, table: Simulated) -> Mask:
    """Among those that are in. The study's filter may leave none."""
    if not table.where:
        return np.ones(len(database.rows), dtype=bool)
    found = database.condition(key, table.where)
    if not (matches := found.defined & found.values).any():
        doubts = "".join(f" {warning}" for warning in database.messages)
        raise database.origin.error(
            key, f"no row of {database.table.path.name} meets this. Correct it, or remove the table.{doubts}"
        )
    database.warn_of_undecided(
        found, database.kept, f"not taken as from '{table.label}', since its condition"
    )
    return matches[database.kept]


def _with_groups(database: Database, specimens: Specimens, rows_of: Groups) -> tuple[Groups, dict[str, str]]:
    """All the groups, with the whole database still last; and by source, the one that has just its rows."""
    groups, group_of = dict(specimens.groups), {}
    for source, rows in rows_of.items():
        alike = [name for name, own in groups.items() if np.array_equal(own, rows)]
        if alike:
            group_of[source] = alike[0]
        elif len(rows) >= FEWEST_TESTS:
            name = source
            while name in groups or name in specimens.labelled:
                name += " (source)"
            groups[name], group_of[source] = rows, name
        elif len(rows):
            database.warn(
                f"The source '{source}' cannot be judged apart, since that needs {FEWEST_TESTS} specimens. "
                "Its rows count only together with the others.",
                rows=rows,
            )
    groups[WHOLE_DATABASE] = groups.pop(WHOLE_DATABASE)
    return groups, group_of

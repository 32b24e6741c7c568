"""From a study and its table to specimens and groups."""

from pathlib import Path

import numpy as np

from ..datasets.conditions import select_rows
from ..datasets.table import Table
from ..datasets.units import MOMENT_UNITS, split_header
from ..errors import InputError
from ..reliability.closed_form import FEWEST_TESTS
from .geometry import specimens_from_geometry
from .progress import Progress
from .specimens import Array, Groups, Specimens
from .study import WHOLE_DATABASE, Moments, Study
from .study_file import at_key

# Tested over yield moment. Beyond these a cell is surely wrong, and the statistics would overflow.
_CREDIBLE_RATIO = 1e12


def select_groups(study: Study, table: Table, study_path: Path) -> tuple[Groups, list[str]]:
    """The rows of each group, the whole database last, and warnings."""
    if len(table) < FEWEST_TESTS:
        raise InputError(
            f"{table.path}: β0 needs at least {FEWEST_TESTS} tests, and there are {len(table)}. Add rows."
        )
    groups, warnings = {}, []
    for number, group in enumerate(study.groups, start=1):
        with at_key(study_path, f"groups[{number}].where"):
            rows, doubts = select_rows(table, group.where)
            groups[group.name] = rows
            warnings += [f"In the condition of the group '{group.name}', {doubt}" for doubt in doubts]
            if rows.sum() < FEWEST_TESTS:
                raise InputError(
                    f"β0 needs at least {FEWEST_TESTS} tests, and the group '{group.name}' has {rows.sum()} "
                    f"in {table.path.name}. Widen the condition, or remove the group."
                    + "".join(f" Note that {doubt}" for doubt in doubts)
                )
    return groups | {WHOLE_DATABASE: np.ones(len(table), dtype=bool)}, warnings


def load_specimens(study: Study, table: Table, study_path: Path, progress: Progress) -> Specimens:
    """Tested strengths with My, Mynet and Mcrl: the database's own if it has them, else from geometry."""
    with at_key(study_path, "database.tested"):
        table.text(study.database.tested)
    tested = table.positive_numbers(study.database.tested)
    unit = _tested_unit(study, study_path)
    found = _moment_columns(table) if study.moments is None else {}
    needed = {"My", "Mcrl", "Mynet"} if study.section else {"My", "Mcrl"}
    moments = Moments(**found) if needed <= found.keys() else study.moments

    if moments:
        specimens = _specimens_from_columns(moments, table, tested, unit, study_path)
        if study.section and found:
            specimens.warnings.append(
                f"{table.path.name} has its own columns {', '.join(found.values())}. They are used, and "
                "[section] and [material] are not. Rename them to compute the moments from geometry."
            )
    else:
        specimens = specimens_from_geometry(study, table, tested, unit, study_path, progress)
        if found:
            specimens.warnings.append(
                f"Not used: {', '.join(found.values())} in {table.path.name}. The moments come from geometry "
                "unless the database has My, Mynet and Mcrl, or [moments] names them."
            )
    with np.errstate(all="ignore"):
        ratios = np.array([specimens.My, specimens.Mynet, specimens.Mcrl]) / tested
    table.require(
        np.all((ratios > 1 / _CREDIBLE_RATIO) & (ratios < _CREDIBLE_RATIO), axis=0),
        study.database.tested,
        "out of all proportion to My, Mynet or Mcrl. Check the numbers in that row.",
    )
    return specimens


def _tested_unit(study: Study, study_path: Path) -> str | None:
    stated, in_header = study.database.unit, split_header(study.database.tested)[1]
    if stated and in_header in MOMENT_UNITS and MOMENT_UNITS[stated] != MOMENT_UNITS[in_header]:
        raise InputError(
            f"{study_path}, key database.unit: it says {stated}, but the column is named "
            f"'{study.database.tested}'. Correct one of them."
        )
    return stated or in_header


def _moment_columns(table: Table) -> dict[str, str]:
    """The columns named My, Mynet and Mcrl, with or without a unit."""
    symbols = {symbol.casefold(): symbol for symbol in Moments.model_fields}
    found: dict[str, str] = {}
    for column in table.columns:
        if symbol := symbols.get(split_header(column)[0].replace("_", "").casefold()):
            if symbol in found:
                raise InputError(
                    f"{table.path}, line {table.header_line}: both '{found[symbol]}' and '{column}' could be "
                    f"{symbol}. Name the right one under [moments] in the study."
                )
            found[symbol] = column
    return found


def _specimens_from_columns(
    moments: Moments, table: Table, tested: Array, unit: str | None, study_path: Path
) -> Specimens:
    columns: dict[str, str] = moments.model_dump(exclude_none=True)
    # If the strengths state no unit, they are taken to share the first one that is stated.
    stated = [found for column in columns.values() if (found := split_header(column)[1])]
    unit = unit or next(iter(stated), None)
    values, origins = {}, []
    for symbol, column in columns.items():
        own_unit = split_header(column)[1] or unit
        with at_key(study_path, f"moments.{symbol}"):
            cells = table.text(column)
        if symbol == "Mynet":
            table.require(cells != "", column, "but is needed. For a beam without a hole, repeat its My.")
        values[symbol] = table.positive_numbers(column)
        if own_unit != unit:
            if own_unit not in MOMENT_UNITS or unit not in MOMENT_UNITS:
                raise InputError(
                    f"{table.path}, line {table.header_line}: '{column}' is in {own_unit} and the strengths "
                    f"are in {unit}. Give both in one unit, or in any of: {', '.join(MOMENT_UNITS)}."
                )
            values[symbol] *= MOMENT_UNITS[own_unit] / MOMENT_UNITS[unit]
        origins.append(
            f"{symbol} from {column}" + (f", converted from {own_unit}" if own_unit != unit else "")
        )

    assumptions = [
        f"The database gives the moments: {'; '.join(origins)}. A column that states no unit is taken to be "
        f"in {unit or 'the unit of the others'}."
    ]
    if moments.Mynet:
        table.require(
            values["Mynet"] <= values["My"] * (1 + 1e-3),
            moments.Mynet,
            f"which is more than {moments.My}. A hole cannot add strength: check both columns.",
        )
    else:
        assumptions.append("No Mynet is given, so no beam is taken to have a hole and no cap acts.")
    return Specimens(
        tested=tested,
        My=values["My"],
        Mynet=values.get("Mynet", values["My"]),
        Mcrl=values["Mcrl"],
        unit=unit,
        assumptions=assumptions,
        warnings=[],
    )

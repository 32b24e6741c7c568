"""The sheet of specimens, in which P is a formula."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from xlsxwriter.utility import xl_col_to_name

from ....calibration.results.specimen_table import SpecimenColumn, typed_values
from ....calibration.results.study_results import GroupResult, Results, specimen_columns
from ....datasets.names import unused_name
from ....reliability.codes.simulation_factor import NO_ERROR
from ...words import formatting as show
from .cells import HEAD, INPUT, Sheet, decimals_of

_OPERANDS = ("tested", "predicted", "P", "phi", "Vrt", "rn/rt")
# Of a simulation's factor: each key, by its symbol.
SIMULATION_SYMBOLS = {"Sm": "mean", "VS": "cov", "CS": "c_s"}


@dataclass
class Ranges:
    """References to whole columns: by their role and model, those that hold each group's name, and S."""

    columns: dict[tuple[str, str], str] = field(default_factory=dict)
    groups: dict[str, str] = field(default_factory=dict)
    of_simulation: dict[str, str] = field(default_factory=dict)


def write_specimens(sheet: Sheet, results: Results, constants: Mapping[str, str]) -> Ranges:
    """`constants` refer to the cells of the sheet Check, by name."""
    table = results.predicted
    assert table
    columns, count, ranges = specimen_columns(results), table.database.n, Ranges()
    places = {(one.role, one.model): place for place, one in enumerate(columns, start=1) if one.role}
    taken = {one.name for one in columns}
    layers = _layers(results.groups[:-1], count) if results.database else []
    symbols = SIMULATION_SYMBOLS if results.has_simulation_factor else {}
    last = len(columns) + len(layers) + len(symbols)
    sheet.require(1 + count, 1 + last)

    def reference(place: int) -> str:
        letter = xl_col_to_name(place)
        return f"{sheet.name}!${letter}$2:${letter}${count + 1}"

    def column(place: int, name: str, cells: Sequence[Any], **style: Any) -> None:
        is_text = any(isinstance(cell, str) for cell in cells[:1])
        sheet.value(0, place, name, **HEAD, align="left" if is_text else "right")
        longest = max(map(len, map(str, cells[:200])), default=0) if is_text else 0
        sheet.cells.set_column(place, place, min(max(11, longest + 2, len(name) / 2 + 4), 40))
        for row, cell in enumerate(cells, start=1):
            sheet.value(row, place, cell, **style)

    column(0, unused_name("line", taken), table.specimens.line)
    values = {
        place: typed_values(one.cells, table.database.decimal_mark) if one.is_typed else list(one.cells)
        for place, one in enumerate(columns, start=1)
    }
    copies = _copies(columns, values) if results.assessments else {}
    for place, one in enumerate(columns, start=1):
        operands = places.get(("tested", "")), places.get(("predicted", one.model))
        letters = [xl_col_to_name(operand) for operand in operands if operand and one.role == "P"]
        formula = '=IF(COUNT({0}#,{1}#)=2,{0}#/{1}#,"")'.format(*letters) if len(letters) == 2 else ""
        if place in copies:
            formula = '=IF({0}#>0,{0}#,"")'.format(xl_col_to_name(copies[place]))
        counts = place in copies.values() or (one.role in _OPERANDS and not formula)
        style = INPUT if counts and results.assessments else {}
        if not (formula or one.is_ratio):
            column(place, one.name, values[place], **style)
            continue
        column(place, one.name, [])
        for row, cell in enumerate(one.cells, start=1):
            if one.is_ratio:
                style = style | {"num_format": decimals_of(show.ratio(cell or 0, results.assessments[0]))}
            if formula:
                sheet.formula(row, place, formula.replace("#", str(row + 1)), cell, **style)
            else:
                sheet.value(row, place, cell, **style)
    for place, labels in enumerate(layers, start=len(columns) + 1):
        column(place, unused_name("group", taken), labels)
        ranges.groups |= dict.fromkeys(labels, reference(place))
    for place, (symbol, key) in enumerate(symbols.items(), start=last + 1 - len(symbols)):
        column(place, unused_name(symbol, taken), [getattr(NO_ERROR, key)] * count)
        ranges.of_simulation[symbol] = reference(place)
        for one in results.simulated:
            for row in one.rows if (factor := one.factor) else ():
                sheet.formula(
                    row + 1, place, f"=Check!{constants[f'{symbol} of {one.name}']}", getattr(factor, key)
                )
    ranges.columns = {key: reference(place) for key, place in places.items()}
    sheet.cells.freeze_panes(1, 1)
    sheet.cells.set_row(0, 32)
    sheet.cells.autofilter(0, 0, count, last)
    return ranges


def _copies(columns: list[SpecimenColumn], values: dict[int, Any]) -> dict[int, int]:
    """The place of each strength that only repeats a column of the database, and that column's."""
    # A database's own column of ratios does not count where P is computed.
    roles = ("tested", "predicted") if any(one.role == "predicted" for one in columns) else ("P",)
    typed = [place for place, one in enumerate(columns, start=1) if one.is_typed]
    return {
        place: source
        for place, one in enumerate(columns, start=1)
        for source in reversed(typed)
        if one.role in roles and values[source] == values[place]
    }


def _layers(groups: list[GroupResult], count: int) -> list[list[str]]:
    """Columns of the groups' names. Groups that share no specimen share a column."""
    layers: list[list[str]] = []
    for group in groups:
        free = next((one for one in layers if not any(one[row] for row in group.rows)), None)
        if free is None:
            layers.append(free := [""] * count)
        for row in group.rows:
            free[row] = group.name
    return layers

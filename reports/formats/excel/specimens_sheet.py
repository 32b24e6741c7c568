"""The sheet of specimens, in which P is a formula."""

from dataclasses import dataclass, field

from xlsxwriter.utility import xl_col_to_name

from ....calibration.results import GroupResult, Results
from ....calibration.specimen_table import specimen_table, typed_values
from ....datasets.names import unused_name
from ...words import formatting as show
from .cells import HEAD, Sheet, decimals_of


@dataclass
class Ranges:
    """References to whole columns: by their role and model, and those that hold each group's name."""

    columns: dict[tuple[str, str], str] = field(default_factory=dict)
    groups: dict[str, str] = field(default_factory=dict)


def write_specimens(sheet: Sheet, results: Results) -> Ranges:
    table = results.predicted
    assert table
    columns, count, ranges = specimen_table(results), table.database.n, Ranges()
    places = {(one.role, one.model): place for place, one in enumerate(columns, start=1) if one.role}
    taken = {one.name for one in columns}

    def reference(place: int) -> str:
        letter = xl_col_to_name(place)
        return f"{sheet.name}!${letter}$2:${letter}${count + 1}"

    def column(place: int, name: str, cells: list[str] | list[float | None] | list[int]) -> None:
        is_text = any(isinstance(cell, str) for cell in cells[:1])
        sheet.value(0, place, name, **HEAD, align="left" if is_text else "right")
        longest = max(map(len, map(str, cells[:200])), default=0) if is_text else 0
        sheet.cells.set_column(place, place, min(max(11, longest + 2, len(name) / 2 + 4), 40))
        for row, cell in enumerate(cells, start=1):
            sheet.value(row, place, cell)

    column(0, unused_name("line", taken), table.specimens.line)
    for place, one in enumerate(columns, start=1):
        operands = places.get(("tested", "")), places.get(("predicted", one.model))
        if not one.is_ratio:
            column(
                place,
                one.name,
                typed_values(one.cells, table.database.decimal_mark) if one.is_typed else list(one.cells),
            )
            continue
        column(place, one.name, [])
        letters = [xl_col_to_name(operand) for operand in operands if operand and one.role == "P"]
        for row, ratio in enumerate(one.cells, start=1):
            digits = decimals_of(show.ratio(ratio or 0, results.assessments[0]))
            if len(letters) == 2:
                sheet.formula(
                    row, place, f"={letters[0]}{row + 1}/{letters[1]}{row + 1}", ratio, num_format=digits
                )
            else:
                sheet.value(row, place, ratio, num_format=digits)
    layers = _layers(results.groups[:-1], count) if results.database else []
    for place, labels in enumerate(layers, start=len(columns) + 1):
        column(place, unused_name("group", taken), labels)
        ranges.groups |= dict.fromkeys(labels, reference(place))
    ranges.columns = {key: reference(place) for key, place in places.items()}
    sheet.cells.freeze_panes(1, 1)
    sheet.cells.set_row(0, 32)
    sheet.cells.autofilter(0, 0, count, len(columns) + len(layers))
    return ranges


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

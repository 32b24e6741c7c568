"""The specimens as one table: the database's columns, then what betaphi found for each."""

import re
from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd

from ...datasets.names import SERIAL_NUMBER, unused_name
from ...datasets.numbers import is_missing, is_number
from ...datasets.units import parse_unit
from .search_results import Calibration
from .specimen_results import MemberResult, PublishedPredictions, SpecimenColumns, Untested

_STRENGTH_ENDINGS = {"global": "ne", "local": "nl", "distortional": "nd"}
_MOST_NAMING_COLUMNS = 3
_NEARLY_ALL = 0.8
# No leading zero, no mark of thousands, and no more digits than a float holds.
_PLAIN_NUMBER = r"[-+]?(?!0\d)(?!\d{16})(\d+(%s\d*)?|%s\d+)([eE][-+]?\d{1,2})?"


class SpecimenColumn(NamedTuple):
    """The cells of a column that `is_typed` are the database's own text. Some have a `role` for a `model`."""

    name: str
    cells: Sequence[Any]
    is_typed: bool = False
    role: Literal["", "tested", "predicted", "P", "cross-validated P", "phi", "Vrt", "rn/rt"] = ""
    model: str = ""

    @property
    def is_ratio(self) -> bool:
        return self.role in ("P", "cross-validated P")


def specimen_table(
    table: Untested,
    member: MemberResult,
    calibrations: list[Calibration],
    printed: PublishedPredictions | None,
) -> list[SpecimenColumn]:
    """The names differ from each other. The loads are in the unit of the strengths."""
    models, specimens, unit = table.models, table.specimens, table.database.unit
    suffix = f" ({unit})" if unit else ""
    computed: list[tuple[str, Sequence[Any]]] = [("line", specimens.line if specimens.place else [])]
    computed += [*specimens.named.items(), *specimens.material.items()]
    # Loads that came with the database are already among its columns.
    if specimens.material:
        loads = {name: getattr(specimens, name) for name in ("My", "Mynet", "Mcrl")} | specimens.loads
        computed += [
            *((f"{name}{suffix}", values) for name, values in loads.items()),
            *specimens.half_waves.items(),
        ]
    computed.append(("slenderness", specimens.slenderness))
    promised = [SpecimenColumn("tested", specimens.tested, role="tested")]
    promised += [SpecimenColumn(one.name, one.predicted, role="predicted", model=one.name) for one in models]
    if unit and _shows_another_unit(specimens, unit):
        computed.append(("tested unit" if specimens.tested else "unit", [unit] * len(specimens.line)))
    letter = member.limit_state.letter
    further = [
        *(
            SpecimenColumn(f"P {one.name}", one.professional_factor, role="P", model=one.name)
            for one in models
        ),
        *(
            SpecimenColumn(
                f"P left out {one.model}", own.professional_factor, role="cross-validated P", model=one.model
            )
            for one in calibrations
            if (own := one.cross_validation)
        ),
        *(SpecimenColumn(f"phi {one.name}", one.phis, role="phi", model=one.name) for one in models),
        *(SpecimenColumn(f"Vrt {one.name}", one.v_rt, role="Vrt", model=one.name) for one in models),
        *(
            SpecimenColumn(f"rn/rt {one.name}", one.nominal_share, role="rn/rt", model=one.name)
            for one in models
        ),
        *(SpecimenColumn(f"mode {one.name}", one.governing) for one in models),
        *(
            SpecimenColumn(f"{letter}{_STRENGTH_ENDINGS[mode]} {one.name}", values)
            for one in models
            for mode, values in one.strengths.items()
        ),
        *(
            SpecimenColumn(f"difference {one.model}", one.differences)
            for one in (printed.models if printed else ())
        ),
    ]
    taken = {one.name for one in promised if one.cells}
    return [
        *(SpecimenColumn(unused_name(name, taken), cells, True) for name, cells in specimens.inputs.items()),
        *(SpecimenColumn(unused_name(name, taken), values) for name, values in computed if values),
        *(one for one in promised if one.cells),
        *(one._replace(name=unused_name(one.name, taken)) for one in further if one.cells),
    ]


def _shows_another_unit(specimens: SpecimenColumns, label: str) -> bool:
    """Whether a cell of the database could be taken for the unit of the converted strengths beside it."""
    unit, columns = parse_unit(label), [cells for cells in specimens.inputs.values() if _is_text(cells)]
    others = (parse_unit(cell) for cells in columns for cell in set(cells))
    return any(unit and other and other.kind == unit.kind and other != unit for other in others)


def typed_values(cells: Sequence[str], decimal_mark: str) -> list[str] | list[float | None]:
    """Numbers if every cell is plainly one, or a gap; else the text as typed, such as '007' or '1_1'."""
    plain = re.compile(_PLAIN_NUMBER % (2 * (re.escape(decimal_mark),)))
    values: dict[str, float | None] = {}
    for cell in set(cells):
        if plain.fullmatch(cell):
            values[cell] = float(cell.replace(",", "."))
        elif is_missing(cell):
            values[cell] = None
        else:
            return list(cells)
    return list(cells) if set(values.values()) == {None} else [values[cell] for cell in cells]


def naming_columns(specimens: SpecimenColumns) -> list[str]:
    """The database's columns that tell the specimens apart: an id, or a label and its cases. May be none."""
    inputs, enough = specimens.inputs, _NEARLY_ALL * len(specimens.line)
    if specimens.place:
        inputs = {name: cells for name, cells in inputs.items() if name not in ("file", "sheet")}
    codes = {name: pd.factorize(np.array(cells, dtype=object))[0] for name, cells in inputs.items()}
    counts = {name: own.max() + 1 for name, own in codes.items()}
    labels = [name for name, cells in inputs.items() if _is_text(cells)]
    ids = [name for name in inputs if SERIAL_NUMBER.fullmatch(name)]
    if own := [name for name in (*ids, *labels) if counts[name] >= enough]:
        return own[:1]
    chosen = [name for name in list(inputs)[:1] if name in labels + ids]
    cases = [name for name in inputs if counts[name] <= len(specimens.line) / 2]
    found = list(chosen)
    while found and cases and len(found) < _MOST_NAMING_COLUMNS:
        apart = {name: _distinct([codes[one] for one in (*found, name)]) for name in cases}
        found.append(max(cases, key=apart.__getitem__))
        if apart[found[-1]] >= enough:
            return [name for name in inputs if name in found]
    return chosen


def _is_text(cells: list[str]) -> bool:
    filled = [cell for cell in cells[:200] if not is_missing(cell)]
    return 2 * sum(map(is_number, filled)) < len(filled)


def _distinct(columns: list[Any]) -> int:
    return len(np.unique(np.ravel_multi_index(columns, [one.max() + 1 for one in columns])))


def specimen_frame(table: Untested, columns: list[SpecimenColumn]) -> pd.DataFrame:
    """Indexed by the line of the database."""
    mark = table.database.decimal_mark
    columns = [one for one in columns if one.cells is not table.specimens.line]
    cells = {one.name: typed_values(one.cells, mark) if one.is_typed else one.cells for one in columns}
    return pd.DataFrame(cells, index=pd.Index(table.specimens.line, name="line"))

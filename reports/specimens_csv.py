"""specimens.csv: the database's columns, then what betaphi found for each specimen."""

import codecs
import csv
import io
import math
from collections.abc import Sequence

from ..calibration.results import Results
from ..datasets.numbers import parse_number

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def render_specimens(results: Results) -> bytes:
    """One row for each specimen. The moments are in the unit of the tested strengths."""
    assert results.database
    specimens = results.specimens
    suffix = f" ({results.unit})" if results.unit else ""
    columns: list[tuple[str, Sequence[str | float | None]]] = [
        *((name, _cells(cells, results.database.decimal_mark)) for name, cells in specimens.inputs.items()),
        *specimens.named.items(),
        *specimens.material.items(),
    ]
    # Moments that came with the database are already among its columns.
    if specimens.material:
        columns += [(f"{name}{suffix}", getattr(specimens, name)) for name in ("My", "Mynet", "Mcrl")]
    if specimens.slenderness:
        columns.append(("slenderness", specimens.slenderness))
    promised = [("tested", specimens.tested), *((model.name, model.predicted) for model in results.models)]
    ratios = [(f"P {model.name}", model.professional_factor) for model in results.models]

    taken = {name for name, values in promised if values}
    before, after = ([(_unused(name, taken), values) for name, values in part] for part in (columns, ratios))
    table = {_as_text(name): values for name, values in before + promised + after if values}
    with io.TextIOWrapper(buffer := io.BytesIO(), encoding="utf-8", newline="") as text:
        writer = csv.writer(text)
        writer.writerow(table)
        writer.writerows(zip(*table.values(), strict=True))
        text.flush()
        content = buffer.getvalue()
    # Without a byte-order mark Excel garbles anything beyond ASCII.
    return content if content.isascii() else codecs.BOM_UTF8 + content


def _unused(name: str, taken: set[str]) -> str:
    candidate, number = name, 1
    while candidate in taken:
        number += 1
        candidate = f"{name}.{number}"
    taken.add(candidate)
    return candidate


def _cells(cells: list[str], decimal_mark: str) -> list[str]:
    """Plain numbers get a decimal point. Only a cell with a comma or a sign can need any change."""

    def written(cell: str) -> str:
        is_text = all(math.isnan(parse_number(cell, mark)) for mark in (".", decimal_mark))
        return _as_text(cell) if is_text else cell.replace(",", ".")

    return [written(cell) if "," in cell or cell.startswith(_FORMULA_STARTS) else cell for cell in cells]


def _as_text(text: str) -> str:
    """An apostrophe keeps a spreadsheet from running the text as a formula."""
    return f"'{text}" if text.startswith(_FORMULA_STARTS) else text

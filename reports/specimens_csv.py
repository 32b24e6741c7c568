"""specimens.csv: the database's columns, then what betaphi found for each specimen."""

import math

import pandas as pd

from ..calibration.results import Results
from ..datasets.table import parse_number

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def render_specimens(results: Results) -> bytes:
    """One row for each specimen. The moments are in the unit of the tested strengths."""
    specimens = results.specimens
    suffix = f" ({results.database.unit})" if results.database.unit else ""
    columns: list[tuple[str, list[str] | list[float]]] = [
        *((name, [_cell(cell, results) for cell in cells]) for name, cells in specimens.inputs.items()),
        *specimens.material.items(),
    ]
    # Moments that came with the database are already among its columns.
    if specimens.material:
        columns += [(f"{name}{suffix}", getattr(specimens, name)) for name in ("My", "Mynet", "Mcrl")]
    columns.append(("slenderness", specimens.slenderness))
    promised = [("tested", specimens.tested), *((model.name, model.predicted) for model in results.models)]
    ratios = [(f"P {model.name}", model.professional_factor) for model in results.models]

    taken = {name for name, _ in promised}
    before, after = ([(_unused(name, taken), values) for name, values in part] for part in (columns, ratios))
    table = pd.DataFrame({_as_text(name): values for name, values in before + promised + after})
    text = table.to_csv(index=False, lineterminator="\r\n")
    # Without a byte-order mark Excel garbles anything beyond ASCII.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def _unused(name: str, taken: set[str]) -> str:
    candidate, number = name, 1
    while candidate in taken:
        number += 1
        candidate = f"{name}.{number}"
    taken.add(candidate)
    return candidate


def _cell(cell: str, results: Results) -> str:
    if math.isnan(parse_number(cell, results.database.decimal_mark)):
        return _as_text(cell)
    return cell.replace(",", ".")


def _as_text(text: str) -> str:
    """An apostrophe keeps a spreadsheet from running the text as a formula."""
    return f"'{text}" if text.startswith(_FORMULA_STARTS) else text

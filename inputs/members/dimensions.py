"""Reading what the mechanics need, in mm, MPa and °C: a column, a formula, or one number for all rows."""

import re
from collections.abc import Callable

import numpy as np

from ...datasets.formulas.quantities import Quantity
from ...datasets.units import bracketed_ending, convert, known_unit, same_unit
from ..arrays import Array, Mask
from ..database import Database

# Endings that may tell of another unit, but are too short to convert by: r_in is also an inner radius.
_DOUBTFUL_ENDINGS = {
    "mm": {"m", "in", "ft"},
    "MPa": {"pa"},
    "°C": {"k", "f", "degk", "fahrenheit"},
    "degrees": set[str](),
    "%": {"m", "in", "ratio", "fraction"},
}
_CELSIUS = ("c", "oc")


def read_dimension(
    database: Database,
    key: str,
    source: str | float,
    unit: str,
    valid: Callable[[Array], Mask] = lambda values: values > 0,
    rule: str = "must be positive",
    rows: Mask | bool = True,
) -> Array:
    """A value for every row of the table. Of `rows`, one with none is left out; an invalid value is an error.

    A pure number has the unit "". Among the evaluator's `factors`, ".depth" is that of section.depth.
    """
    by = database.evaluator.factors.get(key[key.find(".") :], 1)
    if not isinstance(source, str):
        values = np.full(len(database.table), source)
        if not valid(values).all():
            raise database.origin.error(key, f"it is {source:g}, but {rule}. Correct it.")
        return values * by
    quantity = database.quantity(key, source, wanted=known_unit(unit) if unit else None)
    values = _converted(database, key, quantity, unit) if unit else quantity.values
    database.need(quantity.found, rows)
    database.require(
        valid(values) | np.logical_not(rows),
        quantity,
        f"but {rule}. Correct it, or take the row out of the file.",
    )
    return values * by


def read_from_zero(database: Database, key: str, source: str | float, rows: Mask | bool = True) -> Array:
    """A length that may be zero."""
    return read_dimension(
        database, key, source, "mm", lambda values: values >= 0, "must be zero or more", rows
    )


def read_modulus(database: Database, key: str, source: str | float) -> Array:
    return read_dimension(
        database, key, source, "MPa", lambda E: E >= 1000, "must be in MPa: about 200000 for steel"
    )


def _converted(database: Database, key: str, quantity: Quantity, label: str) -> Array:
    own, wanted, column = quantity.unit, known_unit(label), database.scope.plain_column(quantity.formula)
    if own and own.kind == wanted.kind:
        if not same_unit(own, wanted):
            database.warn(f"{quantity.formula.text} was converted from {own} to {wanted}.", kind="note")
        return convert(quantity.values, own, wanted)
    if not column:
        return quantity.values
    name = column.name.removesuffix("_in") if key == "section.inner_radius" else column.name
    *stem, ending = re.split(r"[_ /]", name)
    stated = (
        str(own or "")
        or bracketed_ending(name)
        or (ending if stem and ending.casefold() in _DOUBTFUL_ENDINGS[label] else "")
    )
    if stated and not (label == "°C" and stated.casefold() in _CELSIUS):
        raise database.origin.error(
            key,
            f"the column '{column.name}' gives '{stated}' as the unit, where {label} is needed. State its "
            "unit in full under [database.units], or name another column.",
        )
    return quantity.values

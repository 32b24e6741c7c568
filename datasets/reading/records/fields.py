"""From records to a grid: nested fields become columns, and each takes the unit that the file gives it."""

import math
import re
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from ....errors import InputError
from ....errors.messages import Message, first_few
from ...limits import check_table_size
from ...numbers import StoredNumber, is_missing, is_number
from ...table import shown
from ...units import cell_unit
from ..grid import Field, Grid, cell_text

Key = tuple[str, ...]

# A longer list is a curve, and no set of dimensions.
_LONGEST_LIST = 12
# JSON can spell half a character, which could not be written out again.
_UNPRINTABLE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff]")
_COUNTED = Message(
    "the records have no lines of their own, so a line in these results is a record: line 3 is the third.",
    kind="note",
)


class Lines(NamedTuple):
    """Of the records. They are `counted` from 1 unless each starts on a line of its own."""

    numbers: list[int]
    counted: bool

    @classmethod
    def of(cls, records: Sequence[Any], starts: dict[int, int]) -> "Lines":
        own = [starts.get(id(record), 0) for record in records]
        counted = 0 in own or len(set(own)) < len(own)
        return cls([*range(1, len(own) + 1)] if counted else own, counted)

    @property
    def notes(self) -> list[Message]:
        return [_COUNTED] * self.counted

    def error(self, row: int, problem: str) -> InputError:
        if self.counted:
            return InputError(f"record {self.numbers[row]}: {problem}")
        return InputError(problem, lines=[self.numbers[row]])


def is_nested(value: Any) -> bool:
    return isinstance(value, dict | list)


def is_units(name: str) -> bool:
    return bool(re.fullmatch(r"((variable|column|col)[ _]?)?units?", name, re.IGNORECASE))


def text_of(value: Any) -> str:
    """A value as a cell."""
    if type(value) is StoredNumber:
        return value
    if value is None or is_nested(value) or (isinstance(value, float) and math.isnan(value)):
        return ""
    return cell_text(_UNPRINTABLE.sub("\ufffd", value) if isinstance(value, str) else value)


def records_grid(records: Sequence[dict[str, Any]], lines: Lines, units: Any = None) -> Grid:
    """`units` are those of the whole table. A record's own come before them."""
    check_table_size(rows=len(records))
    places: dict[Key, int] = {}
    cells, own_units, curves, unplaced = [], [], dict[Key, None](), dict[str, None]()
    for record in records:
        stated = next((name for name, one in record.items() if is_nested(one) and is_units(name)), None)
        values, in_fields = {}, {}
        for key, value, unit in _leaves({name: one for name, one in record.items() if name != stated}, ()):
            if isinstance(value, list):
                curves[key] = None
                continue
            places.setdefault(key, len(places))
            values[key] = text_of(value)
            if unit:
                in_fields[key] = unit
        check_table_size(rows=len(records), columns=len(places))
        cells.append(values)
        own_units.append(_units_by_key(record[stated], values, unplaced) | in_fields if stated else in_fields)
    if not places:
        raise InputError("the records hold no single values. Give each a number for each of its quantities.")
    filled = {key: next((row[key] for row in cells if row.get(key)), "") for key in places}
    if isinstance(units, list) and not _are_in_one_order(cells, places):
        raise InputError(
            "the units are a list, but the records differ in the order of their fields. Give the units by "
            'name, as "units": {"P": "kN"}.'
        )
    usual = _units_by_key(units, filled, unplaced)

    names, fields, columns = [], [], []
    for key in places:
        column = [row.get(key, "") for row in cells]
        labels = [own.get(key) or usual.get(key, "") for own in own_units]
        distinct = {label for label, cell in zip(labels, column, strict=True) if cell}
        names.append(".".join(key))
        fields.append(Field(_aliases(key), cell_unit(distinct.pop()) if len(distinct) == 1 else None))
        columns.append(column)
        if len(distinct) > 1:
            names.append(f"{names[-1]} unit")
            fields.append(Field())
            columns.append([label if cell else "" for label, cell in zip(labels, column, strict=True)])
    rows = {line: row for line, *row in zip(lines.numbers, *columns, strict=True) if any(row)}
    messages = lines.notes
    if isinstance(units, list) and (
        pairs := [f"{'.'.join(key)} ({unit})" for key, unit in usual.items() if unit]
    ):
        messages.append(
            Message(f"the units were taken in the fields' order: {first_few(pairs)}.", kind="note")
        )
    if curves:
        text = f"these hold long lists, and were not read: {first_few([*map('.'.join, curves)])}."
        messages.append(Message(text, kind="note"))
    if unplaced:
        messages.append(
            Message(
                f"these units fit no column, and were not used: {first_few([*unplaced])}.",
                advice="Give one for each column, or state them with {database.units}.",
            )
        )
    return Grid(
        lines=[lines.numbers[0], *rows],
        rows=[names, *rows.values()],
        fields=fields,
        counts_records=lines.counted,
        has_gaps=False,
        messages=messages,
    )


def _are_in_one_order(rows: Sequence[dict[Key, str]], places: dict[Key, int]) -> bool:
    """A record may lack a field."""
    return all((own := [places[key] for key in row]) == sorted(own) for row in rows)


def _aliases(key: Key) -> tuple[str, ...]:
    """`web.t` is also `web_t`, which a formula can hold, and `t`."""
    return ("_".join(key), *[key[-1]] * (not key[-1].isdigit())) if key[1:] else ()


def _leaves(value: Any, key: Key) -> Iterator[tuple[Key, Any, str]]:
    """Each single value or long list, with the unit of an object such as {"value": 1.2, "unit": "mm"}."""
    if isinstance(value, dict):
        parts = {"unit" if is_units(name) else name.casefold(): one for name, one in value.items()}
        if key and len(value) == 2 and parts.keys() == {"value", "unit"} and not is_nested(parts["unit"]):
            for own, leaf, _ in _leaves(parts["value"], key):
                yield own, leaf, text_of(parts["unit"])
            return
        for name, one in value.items():
            yield from _leaves(one, (*key, text_of(name)))
    elif isinstance(value, list) and len(value) <= _LONGEST_LIST:
        for number, one in enumerate(value, start=1):
            yield from _leaves(one, (*key, str(number)) if value[1:] else key)
    else:
        yield key, value, ""


def _units_by_key(units: Any, values: dict[Key, str], unplaced: dict[str, None]) -> dict[Key, str]:
    """From a map by name; or a list with a unit for each field, or for each that holds numbers."""
    if isinstance(units, dict):
        stated = {key: text_of(unit) for key, unit, _ in _leaves(units, ())}
    elif isinstance(units, list):
        labels = [text_of(one[0] if isinstance(one, list) and one else one) for one in units]
        every = dict.fromkeys(key[:1] for key in values)
        numeric = dict.fromkeys(
            key[:1] for key, cell in values.items() if is_number(cell) or is_missing(cell)
        )
        keys = next((keys for keys in (every, values, numeric) if len(keys) == len(labels)), None)
        if keys is None:
            unplaced.update(dict.fromkeys(map(shown, filter(None, labels))))
            return {}
        stated = dict(zip(keys, labels, strict=True))
    else:
        unplaced.update(dict.fromkeys(map(shown, filter(None, [text_of(units)]))))
        return {}
    found, used = {}, set()
    for key in values:
        # Its own name in any spelling, and then that of what holds it.
        names = [key, (".".join(key),), key[-1:], *(key[:end] for end in range(len(key) - 1, 0, -1))]
        used.update(names)
        if name := next((name for name in names if name in stated), None):
            found[key] = stated[name]
    unplaced.update(
        {f"{'.'.join(key)} = {shown(unit)}": None for key, unit in stated.items() if unit and key not in used}
    )
    return found

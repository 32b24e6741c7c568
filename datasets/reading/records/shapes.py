"""Finding the tables in nested lists and objects, whichever way each is laid out."""

import re
from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from typing import Any

from ....errors import InputError
from ....errors.messages import Message, first_few
from ...limits import check_table_size
from ...names import fold
from ...numbers import is_number
from ...table import shown
from ..grid import Grid
from ..layout.header import names_among
from .fields import Lines, is_nested, is_units, records_grid, text_of

_NAMES = re.compile(r"((col(umn)?|var(iable)?|field)s?[ _]?)?(names?)?|(col)?head(er|ing)s?|labels", re.I)
_ABOUT_THE_TABLE = ("meta", "metadata", "info", "schema", "properties")
_ID = "id"


def tables_in(value: Any, wanted: Collection[str], starts: dict[int, int]) -> list[Grid]:
    """Each is named by the keys that lead to it. `starts` has the line of a list or an object, by its id."""
    return list(_Finder({*map(fold, wanted)}, starts).tables(value, (), None))


@dataclass(frozen=True)
class _Finder:
    wanted: set[str]
    starts: dict[int, int]

    def tables(self, value: Any, path: tuple[str, ...], units: Any) -> Iterator[Grid]:
        """`units` are the nearest that stand outside the value."""
        name = ".".join(path) or "top level"
        if isinstance(value, list):
            if grid := self._of_list(value, units):
                yield replace(grid, sheet=name)
        elif isinstance(value, dict):
            units = _by_listed_names(_units_in(value) or units, value)
            parts = {key: one for key, one in value.items() if not is_units(key)}
            if grid := self._of_objects(parts, units):
                yield replace(grid, sheet=name)
                return
            taken: set[str] = set()
            for key in parts:
                if grid := self._of_matrix(parts, key, units, taken):
                    yield replace(grid, sheet=".".join([*path, text_of(key)]))
            rest = {key: one for key, one in parts.items() if key not in taken}
            if grid := self._of_vectors(rest, units):
                yield replace(grid, sheet=name)
            for key, one in rest.items():
                if key.casefold() not in _ABOUT_THE_TABLE:
                    yield from self.tables(one, (*path, text_of(key)), units)

    def _of_list(self, items: list[Any], units: Any) -> Grid | None:
        """An object for each specimen; or rows as a sheet has them, with the names on top."""
        if any(isinstance(one, dict) for one in items):
            if stray := [at for at, one in enumerate(items) if one is not None and not isinstance(one, dict)]:
                raise InputError(f"record {stray[0] + 1} is no object, as the others are. Correct it.")
            # JSON Lines may open with its units.
            own = _units_in(first) if isinstance(first := items[0], dict) and len(first) == 1 else None
            if own and is_nested(own):
                items, units = [None, *items[1:]], own
            present = [one for one in items if one is not None]
            if not (lines := Lines.of(present, self.starts)).counted:
                return records_grid(present, lines, units) if present else None
            return records_grid([one or {} for one in items], Lines.of(items, {}), units)
        if not _is_matrix(items) or not any(map(_is_words, items)):
            return None
        if isinstance(units, dict | list):
            return self._named_rows(items[0], items[1:], {}, units) if items[1:] else None
        check_table_size(rows=len(items), columns=max(map(len, items)))
        lines = Lines.of(items, self.starts)
        self._check_widths(items, max(map(len, items)), lines)
        rows = {line: [*map(text_of, row)] for line, row in zip(lines.numbers, items, strict=True)}
        rows = {line: row for line, row in rows.items() if any(row)}
        return Grid(
            lines=[*rows],
            rows=[*rows.values()],
            counts_records=lines.counted,
            has_gaps=False,
            messages=lines.notes,
        )

    def _of_matrix(self, parts: dict[str, Any], key: str, units: Any, taken: set[str]) -> Grid | None:
        """Rows beside a list of names. A list with a value for each row is one more column."""
        if not _is_matrix(rows := parts[key]):
            return None
        lists = {name: one for name, one in parts.items() if _is_vector(one) and _is_words(one)}
        named = [name for name in lists if _NAMES.fullmatch(name)]
        if not named and any(map(_is_words, rows[:1])):
            return None
        fitting = [name for name in lists if len(lists[name]) == len(rows[0])]
        if not (choices := [name for name in named if name in fitting] or fitting or named):
            return None
        if choices[1:]:
            raise InputError(
                f"{first_few([*map(text_of, choices)])} could each name the columns of {text_of(key)}. Call "
                "the right one 'columns', and rename the others."
            )
        names = lists[choices[0]]
        if not fitting and len(names) == len(rows) and len({*map(len, rows)}) == 1:
            rows = [*map(list, zip(*rows, strict=True))]
        beside = {
            name: one
            for name, one in parts.items()
            if name != choices[0] and _is_vector(one) and len(one) == len(rows)
        }
        taken.update([key, choices[0], *beside])
        grid = self._named_rows(names, rows, beside, units)
        if len(names) == len(rows) and not choices[0].casefold().startswith("col"):
            text = f"{text_of(key)} is square, and each of its rows was taken for a specimen."
            advice = "If its columns are the specimens, transpose it."
            return replace(grid, messages=[*grid.messages, Message(text, advice=advice)])
        return grid

    def _named_rows(
        self, names: list[Any], rows: list[list[Any]], beside: dict[str, list[Any]], units: Any
    ) -> Grid:
        lines, keys = Lines.of(rows, self.starts), [*map(text_of, names)]
        self._check_widths(rows, len(keys), lines)
        if (doubled := Counter([*keys, *beside]).most_common(1)[0])[1] > 1:
            raise InputError(f"two columns are named {shown(text_of(doubled[0]))}. Rename one.")
        if isinstance(units, list) and len(units) == len(keys):
            units = dict(zip(keys, units, strict=True))
        records = [
            {name: one[at] for name, one in beside.items()} | dict(zip(keys, row, strict=True))
            for at, row in enumerate(rows)
        ]
        return records_grid(records, lines, units)

    @staticmethod
    def _check_widths(rows: list[list[Any]], width: int, lines: Lines) -> None:
        for at, row in enumerate(rows):
            if len(row) != width:
                raise lines.error(at, f"{len(row)} values, but there are {width} columns. Give one for each.")
            if any(one and is_nested(one) for one in row):
                raise lines.error(at, "a cell holds a list or an object. Give one value in each.")

    def _of_vectors(self, parts: dict[str, Any], units: Any) -> Grid | None:
        """A list for each column. Those that are asked for decide the length, or else the most do."""
        lengths = {name: len(values) for name, one in parts.items() if (values := _vector_in(one))}
        asked = {name: size for name, size in lengths.items() if names_among([name], self.wanted)}
        if len({*asked.values()}) > 1:
            sizes = first_few([f"{text_of(name)} has {size}" for name, size in asked.items()])
            raise InputError(f"the columns differ in length: {sizes}. Give each a value for every specimen.")
        counts = Counter((asked or lengths).values())
        length = max(counts, key=lambda size: (counts[size], size), default=0)
        columns = {name: parts[name] for name, size in lengths.items() if size == length}
        if not asked and (len(columns) < 2 or all(map(_is_words, map(_vector_in, columns.values())))):
            return None
        check_table_size(rows=length, columns=len(columns))
        records = [
            {
                name: one[at] if isinstance(one, list) else one | {"value": one["value"][at]}
                for name, one in columns.items()
            }
            for at in range(length)
        ]
        grid = records_grid(records, Lines.of(records, {}), units)
        if others := [f"{text_of(name)} has {size}" for name, size in lengths.items() if size != length]:
            text = f"lists whose length is not {length} were not read: {first_few(others)}."
            return replace(grid, messages=[*grid.messages, Message(text)])
        return grid

    def _of_objects(self, parts: dict[str, Any], units: Any) -> Grid | None:
        """An object for each specimen, under its id; or for each column, with a value under each id."""
        objects = {key: one for key, one in parts.items() if key.casefold() not in _ABOUT_THE_TABLE}
        if len(objects) < 2 or not all(isinstance(one, dict) and one for one in objects.values()):
            return None
        inner = Counter(key for one in objects.values() for key in one)
        values = [value for one in objects.values() for value in one.values()]
        if 2 * max(inner.values()) <= len(objects) or 2 * sum(isinstance(one, list) for one in values) >= len(
            values
        ):
            return None
        if isinstance(units, list):
            units = [None, *units]
        if self._are_columns(objects, [*inner]):
            check_table_size(rows=len(inner), columns=len(objects))
            ids, records = inner, [{name: one.get(key) for name, one in objects.items()} for key in inner]
        else:
            ids, records = objects, [*objects.values()]
        label = "index" if all(key.isdigit() for key in ids) or any(_ID in one for one in records) else _ID
        with_ids = [{label: key} | one for key, one in zip(ids, records, strict=True)]
        return records_grid(with_ids, Lines.of(records, self.starts), units)

    def _are_columns(self, objects: dict[str, Any], inner: list[str]) -> bool:
        """Names are asked for, and ids are not. Failing that, ids have digits, and are more."""

        def likeness_to_names(keys: Collection[str]) -> tuple[int, bool, float, int]:
            plain = sum(not re.search("[0-9]", key) for key in keys) / len(keys)
            return names_among(keys, self.wanted), not all(map(str.isdigit, keys)), round(plain), -len(keys)

        return likeness_to_names(objects) > likeness_to_names(inner)


def _about_the_table(parts: dict[str, Any]) -> list[dict[str, Any]]:
    return [one for key, one in parts.items() if key.casefold() in _ABOUT_THE_TABLE and isinstance(one, dict)]


def _units_in(parts: dict[str, Any]) -> Any:
    """Under their own key, or with the fields of a schema."""
    about = _about_the_table(parts)
    for place in (parts, *about):
        if found := next((one for key, one in place.items() if is_units(key)), None):
            return found
    fields = [one for place in about if isinstance(place.get("fields"), list) for one in place["fields"]]
    return {text_of(one.get("name")): _units_in(one) for one in fields if isinstance(one, dict)}


def _by_listed_names(units: Any, parts: dict[str, Any]) -> Any:
    """A list of units follows the list of the fields' names, if there is one. Writers often sort the keys."""
    if not isinstance(units, list):
        return units
    firsts = [one[0] for one in parts.values() if isinstance(one, list) and one and isinstance(one[0], dict)]
    fields = {name for one in (parts, *firsts) for name in one}
    about = _about_the_table(parts)
    for key, names in (item for place in (parts, *about) for item in place.items()):
        is_listed = _NAMES.fullmatch(key) and _is_vector(names) and len(names) == len(units)
        if is_listed and fields & {*map(text_of, names)}:
            return dict(zip(map(text_of, names), units, strict=True))
    return units


def _is_vector(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and not any(one and is_nested(one) for one in value)


def _vector_in(value: Any) -> list[Any]:
    """The list itself, or that of {"value": [...], "unit": "mm"}; empty if it is neither."""
    if isinstance(value, dict) and len(value) == 2 and any(map(is_units, value)):
        value = value.get("value")
    return value if isinstance(value, list) and _is_vector(value) else []


def _is_matrix(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(one, list) and one for one in value)


def _is_words(values: list[Any]) -> bool:
    return any(type(one) is str for one in values) and not any(is_number(text_of(one)) for one in values)

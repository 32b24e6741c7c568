"""A column's unit, from its header, the user or its rows; and its values in that one unit.

Only the rows that are used have a say.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...errors import InputError
from ...errors.messages import Message, first_few, list_lines, mention
from ..numbers import is_missing, is_number
from ..table import Column, Table, shown
from ..units import (
    FRACTION,
    NUMBER,
    PERCENT,
    TEMPERATURE,
    Unit,
    as_mega,
    cell_unit,
    convert,
    factor,
    meanings,
    parse_unit,
    same_unit,
    why_unknown,
)

Mask = NDArray[np.bool_]

_UNITS_WORD = re.compile(
    r"(?<![a-z])(units?|uom|einheit(en)?|unidades?|unidad|unités?|satuan)(?![a-z])", re.I
)
# 'N', 'm', 'LB' and 'N/M' are more often labels.
_SURELY_A_UNIT = re.compile(r"[k\[].+|.+/[a-z].*|°.|mm|cm|MPa|GPa|psi")
_CELLS_SAMPLED = 1000
_MOST_UNITS, _OTHER = 100, Unit("yet another unit")


class Doubt(NamedTuple):
    """Rows whose number cannot be told. `refusal` is the error for one of them that is needed."""

    rows: Mask
    refusal: Callable[[int], str]


@dataclass(frozen=True, kw_only=True)
class Numbers:
    """A column's values in `unit`, NaN where a row has none.

    `row_units` are those of the rows that are used. If any of these was converted, `row_factors` holds what
    each row was multiplied by. `is_chosen` says that the header or the user has fixed the unit.
    `unstated` marks the rows whose own file gives no unit, and which were taken to be in that of the others.
    """

    values: NDArray[np.float64]
    unit: Unit | None = None
    row_units: tuple[Unit, ...] = ()
    row_factors: NDArray[np.float64] | None = None
    is_chosen: bool = False
    unstated: Mask | None = None
    doubts: list[Doubt] = field(default_factory=list)
    messages: list[Message] = field(default_factory=list)

    @property
    def other_choices(self) -> list[Unit]:
        """The units that the column could as well have been given."""
        unit = self.unit
        if self.is_chosen or not unit or not unit.kind:
            return []
        return [own for own in self.row_units if own.kind == unit.kind and not same_unit(own, unit)]


def holds_numbers(column: Column) -> bool:
    cells = [cell for cell in column.cells[:_CELLS_SAMPLED] if not is_missing(cell)]
    return 2 * sum(map(is_number, cells)) > len(cells)


def how_to_choose(column: Column, unit: Unit) -> str:
    """For advice: the setting that gives a column this unit."""
    name = min((column.name, *(one for one in column.aliases if column.name.startswith(one))), key=len)
    return mention(f"database.units.{name}", unit.label)


class ColumnUnits:
    """What the header and the user say of the units in one table."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self._stated: dict[Column, Unit] = {}
        # For each mix of units, the first column that had it decides.
        self._choices: list[list[Unit]] = []
        # Sought anew for each column, these would take minutes in a wide table.
        self._places = {column: place for place, column in enumerate(table.columns)}
        self._named_as_units = {
            values: labels
            for labels in reversed(table.columns)
            if _UNITS_WORD.search(labels.name)
            for values in table.answers(_UNITS_WORD.sub("", labels.name).strip(" _"))
        }

    def state(self, column: Column, unit: Unit) -> None:
        """The user's word on a column's unit. It must agree with the header's."""
        earlier = self._stated.get(column, unit)
        for own in (*(one for one in column.units if not one.kind == unit.kind == NUMBER), earlier):
            allowed = [own] if own.kind else meanings(own)
            if allowed and own != unit and not any(same_unit(one, unit) for one in allowed):
                why = "" if own.kind else f", {why_unknown(own)}"
                raise InputError(
                    f"it says {unit}, but the column '{column.name}' is in {own}{why}. Correct one of them."
                )
        self._stated[column] = unit
        self.forget_choices()

    def forget_choices(self) -> None:
        self._choices.clear()

    def labels_of(self, column: Column, used: Mask) -> Column | None:
        """A column that is named as this one's unit, or that holds units and stands beside it."""
        columns, at = self._table.columns, self._places[column]
        if column in self._named_as_units or column.units:
            return self._named_as_units.get(column)
        if at + 1 < len(columns) and self._holds_units(columns[at + 1], used):
            return columns[at + 1]
        if at and self._holds_units(columns[at - 1], used):
            follows_a_value = at > 1 and holds_numbers(columns[at - 2])
            return None if follows_a_value else columns[at - 1]
        return None

    def in_one_unit(
        self,
        column: Column,
        typed: NDArray[np.float64],
        in_cells: Mapping[int, Unit],
        labels: NDArray[np.object_] | None,
        used: Mask,
    ) -> Numbers:
        """`in_cells` are the units typed with the numbers, and `labels` the cells of a column of units.

        A column that has parts has each one's unit among its labels. Its header speaks for no other part.
        """
        stated, header = self._stated.get(column), self._in_header(column)
        rows_in = _rows_by_unit(typed, in_cells, labels)
        usual = stated or header or max(rows_in, key=lambda one: used[rows_in[one]].sum(), default=None)
        # Zero is zero in any unit but those of temperature.
        needs_unit = np.isfinite(typed) & ((typed != 0) | bool(usual and usual.kind == TEMPERATURE))
        bare = needs_unit & ~np.any([np.zeros_like(used), *rows_in.values()], axis=0)
        # The unit of a bare number. Under a header marked %, 40 is in that whichever the user asks for.
        plain = header if header and header.kind == NUMBER else stated or header
        notes = self._settle_tons(column, rows_in, plain, used)
        if header and plain and not column.parts:
            rows_in[plain], bare = bare | rows_in.get(plain, False), np.zeros_like(bare)
        counts = Counter({unit: int((rows & used).sum()) for unit, rows in rows_in.items()})
        own = sorted((unit for unit, count in counts.most_common() if count), key=self._preference)
        only_percent_signs = header == PERCENT and own == [FRACTION]
        unit = stated or (FRACTION if only_percent_signs else header) or self._chosen(own)
        if not unit:
            return self._under_heading(column, typed)

        values, factors, doubts = typed.copy(), np.ones(len(typed)), []
        if not stated and any(not same_unit(one, unit) for one in own):
            values[bare] = np.nan
        elif (own or header) and (bare & used).any():
            is_unsure = unit.kind == NUMBER or any(not same_unit(one, unit) for one in rows_in)
            is_unsure |= len(column.parts) > 1
            text = f"{column.name} has no unit, and was taken to be in {unit}."
            notes.append(self._table.about(bare & used, text, kind="warning" if is_unsure else "note"))
        for found, rows in rows_in.items():
            if found == unit or (found.kind and found.kind == unit.kind):
                values[rows], factors[rows] = convert(typed[rows], found, unit), factor(found, unit)
            else:
                values[rows & needs_unit] = np.nan
                doubts.append(Doubt(rows & needs_unit, self._refusal(column, found, unit, rows & used)))
        converted = [one for one in own if one.kind and one.kind == unit.kind and not same_unit(one, unit)]
        return Numbers(
            values=values,
            unit=unit,
            row_units=tuple(own),
            row_factors=factors if converted else None,
            is_chosen=bool(stated or (header and header != PERCENT)),
            unstated=bare & np.isfinite(values) if len(column.parts) > 1 else None,
            doubts=doubts,
            messages=notes + self._messages(column, unit, converted, rows_in, used),
        )

    def of_part(self, column: Column, part: Column, units: "ColumnUnits") -> Numbers:
        """The unit that a part's header gives, or else its heading. `units` are those of its own table."""
        none = np.empty(0)
        if part.units:
            return Numbers(values=none, unit=units._in_header(part))
        found, stated = units._under_heading(part, none), self._stated.get(column)
        return Numbers(values=none) if stated and found.unit and stated.kind != found.unit.kind else found

    def _chosen(self, own: list[Unit]) -> Unit | None:
        """The first; but b and t get one unit if both mix mm and inches, so that b / t is right."""

        def is_among(some: list[Unit], others: list[Unit]) -> bool:
            return all(any(same_unit(one, other) for other in others) for one in some)

        if len(own) < 2:
            return next(iter(own), None)
        for earlier in self._choices:
            if is_among(own, earlier) and is_among(earlier, own):
                return next(one for one in own if same_unit(one, earlier[0]))
        self._choices.append(own)
        return own[0]

    def _preference(self, unit: Unit) -> tuple[bool, bool]:
        """Before the commonest unit comes one that the user chose for another column."""
        return not unit.kind, not any(same_unit(unit, stated) for stated in self._stated.values())

    def _settle_tons(
        self, column: Column, rows_in: dict[Unit, Mask], stated: Unit | None, used: Mask
    ) -> list[Message]:
        """The user who names one kind of ton has said what a bare one is."""
        notes = []
        for found in [one for one in rows_in if stated in meanings(one)]:
            assert stated
            rows = rows_in.pop(found)
            rows_in[stated] = rows | rows_in.get(stated, False)
            if used[rows].any():
                notes.append(Message(f"In {column.name}, '{found}' was taken to be {stated}.", kind="note"))
        return notes

    def _messages(
        self, column: Column, unit: Unit, converted: list[Unit], rows_in: dict[Unit, Mask], used: Mask
    ) -> list[Message]:
        name, notes, messages = column.name, [], []
        in_use = {found: rows & used for found, rows in rows_in.items() if used[rows].any()}
        if unit == FRACTION and unit in in_use and unit not in column.units:
            notes.append(f"In {name}, a percentage was read as a fraction: 5% is 0.05.")
        if converted:
            notes.append(f"In {name}, the rows in {first_few(converted)} were converted to {unit}.")
        if not unit.kind and unit in in_use and not column.units:
            text = f"{name} is in {shown(unit.label)}, {why_unknown(unit)}."
            advice = "Its numbers were used as they stand; to have them converted, retype the unit."
            messages.append(self._table.about(in_use[unit], text, advice=advice, kind="note"))
        for found in dict.fromkeys([*in_use, unit]):
            if mega := as_mega(found):
                text = (
                    f"{name} is in {found}, with a small m for milli, and was read so. If {mega} is meant, "
                    "which is 10⁹ times as much, correct the spelling."
                )
                rows = [] if found in column.units else in_use.get(found, [])
                messages.append(self._table.about(rows, text))
        return [Message(note, kind="note") for note in notes] + messages

    def _refusal(self, column: Column, found: Unit, unit: Unit, rows: Mask) -> Callable[[int], str]:
        def refusal(row: int) -> str:
            lines = self._table.lines
            if found.kind:
                problem = f"is in {found} here and in {unit} elsewhere, and the two cannot be converted"
                way_out = "Correct the unit"
            else:
                problem = f"is in {shown(found.label)}, {why_unknown(found)}"
                way_out = "Retype it in a known unit"
                if tons := meanings(found):
                    way_out = f"Retype the unit, or say which it is, as {how_to_choose(column, tons[1])}"
            others = lines[rows & (lines != lines[row])]
            see_also = f" See also {list_lines(others)}." if len(others) else ""
            return Message(
                f"{column.name} {problem}.",
                advice=f"{way_out}; or leave the row out with {{database.where}}.{see_also}",
                file=self._table.place,
                lines=[lines[row]],
            )

        return refusal

    def _in_header(self, column: Column) -> Unit | None:
        known = [unit for unit in column.units if unit.kind] or list(column.units)
        if column not in self._stated and any(not same_unit(unit, known[0]) for unit in known):
            problem = f"the header gives '{column.name}' two units, {known[0]} and {known[-1]}."
            raise InputError(self._table.in_header(problem, "Correct one of them."))
        return next(iter(known), None)

    def _under_heading(self, column: Column, typed: NDArray[np.float64]) -> Numbers:
        """A heading runs on to the next one, so another kind of unit under it shows that it has ended."""
        unit = column.group_unit
        if not unit or any(
            own.kind != unit.kind for other in self._table.under(column.group) for own in other.units
        ):
            return Numbers(values=typed)
        note = Message(f"The unit of {column.name} was taken from the heading '{column.group}'.", kind="note")
        return Numbers(values=typed, unit=unit, messages=[note])

    def _holds_units(self, column: Column, used: Mask) -> bool:
        is_named = bool(_UNITS_WORD.search(column.name))
        if is_named and column in self._named_as_units.values():
            return False
        for sample in (column.cells[used][:_CELLS_SAMPLED], column.cells[:_CELLS_SAMPLED]):
            cells = Counter(cell for cell in sample if not is_missing(cell))
            known = [cell for cell in cells if parse_unit(cell.strip("[]()"))]
            is_mostly = 2 * sum(cells[cell] for cell in known) > cells.total()
            if known and (is_named or (is_mostly and any(map(_SURELY_A_UNIT.fullmatch, known)))):
                return True
        return False


def _rows_by_unit(
    typed: NDArray[np.float64], in_cells: Mapping[int, Unit], labels: NDArray[np.object_] | None
) -> dict[Unit, Mask]:
    """The rows that state each unit, in the order of the file. A cell's own unit comes before its label."""
    units: dict[int, Unit | None] = {}
    if labels is not None:
        by_label = {
            label: label if isinstance(label, Unit) else None if is_missing(label) else cell_unit(label)
            for label in set(labels)
        }
        units = {row: by_label[labels[row]] for row in np.flatnonzero(np.isfinite(typed)).tolist()}
    # A cell such as 40% has been read as 0.4.
    units |= {row: FRACTION if unit == PERCENT else unit for row, unit in in_cells.items()}
    rows: dict[Unit, Mask] = defaultdict(lambda: np.zeros(len(typed), dtype=bool))
    for row, unit in units.items():
        if unit:
            # A mask for each of a thousand remarks in a column of units would fill the memory.
            rows[unit if unit.kind or unit in rows or len(rows) < _MOST_UNITS else _OTHER][row] = True
    return dict(rows)

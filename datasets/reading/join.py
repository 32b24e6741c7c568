"""Giving each row the columns of its partner in a second table, which a key finds."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from ...errors import InputError, suggest
from ...errors.messages import Message, list_lines
from ..columns.column_values import Columns
from ..limits import check_table_size
from ..names import label_key, unused_name
from ..numbers import parse_number
from ..table import Column, Table, Unmatched, gathered, shown
from ..units import same_unit
from .stack import loose_name, piece_of

_Key = tuple[str, ...]


def join(
    table: Table, other: Table, file: str, on: Mapping[str, str], fill_down: Collection[str] | None
) -> Table:
    """`on` gives, for each column of the key, its name in the `other` table, which is named `file`.

    A row that has no partner is `unmatched`: an error, unless the study takes it out.
    """
    if not table.pieces:
        whole = piece_of(table, table.path.name, 0)
        table = replace(whole.table, pieces=(whole,))
    piece = piece_of(other, file, len(table.pieces))
    other, place = piece.table, piece.place
    ours, theirs = Columns(table, fill_down=fill_down), Columns(other)
    pairs = {ours.find(name): theirs.find(own) for name, own in on.items()}
    for one, own in pairs.items():
        for unit in (part.units[0] for part in (one, *one.parts.values()) if part.units):
            if own.units and not same_unit(unit, own.units[0]):
                problem = f"the key '{own.name}' is in {own.units[0]}, and that of the specimens in {unit}."
                raise InputError(other.in_header(problem, "Give both one unit."))
    keys = [*zip(*(ours.cells(one, as_labels=True) for one in pairs), strict=True)]
    their_keys = [*zip(*(theirs.cells(one, as_labels=True) for one in pairs.values()), strict=True)]

    def described(key: _Key) -> str:
        return " and ".join(f"{one.name} is {shown(cell)}" for one, cell in zip(pairs, key, strict=True))

    def only(rows: Sequence[int], key: _Key) -> int:
        if rows[1:]:
            problem = f"{described(key)} in each of these rows. Keep one, or add a column to the key."
            raise InputError(problem, file=place, lines=other.lines[list(rows)])
        return rows[0] if rows else -1

    exact: dict[_Key, list[int]] = {}
    loose: dict[_Key, list[int]] = {}
    for row, key in enumerate(their_keys):
        if all(key):
            exact.setdefault(key, []).append(row)
            loose.setdefault(_loosely(key, other.decimal_mark), []).append(row)
    found = {key: only(rows, key) for key, rows in exact.items()}
    notes, claimed = [], {found[key] for key in keys if key in found}
    for key in dict.fromkeys(keys):
        if key not in found:
            found[key] = row = only(loose.get(_loosely(key, table.decimal_mark), []), key)
            if row >= 0:
                text = f"this row was taken for the specimens in which {described(key)}."
                # Tests 1.1 and 1.10 are two, though the numbers are one.
                notes.append(other.about([row], text, kind="warning" if row in claimed else "note"))
                claimed.add(row)
    partners = np.array([found[key] for key in keys], dtype=np.intp)
    at = np.flatnonzero(partners >= 0)
    piece = replace(piece, at=at, rows=partners[at], is_joined=True)

    def refusal(rows: Sequence[int]) -> Message:
        key, others = keys[rows[0]], table.lines[rows[1:]]
        choices = suggest(", ".join(key), (", ".join(one) for one in exact), most=8, separator="; ")
        return Message(
            f"{described(key)}, and {place} has no such row. Add it there, correct the key, or exclude the "
            f"specimen. {choices}" + (f" See also {list_lines(others)}." if len(others) else ""),
            lines=table.lines[rows[:1]],
        )

    added = [column for column in other.columns if column not in pairs.values()]
    check_table_size(rows=len(table), columns=len(table.columns) + len(added))
    columns, taken = list(table.columns), {*table.names}
    earlier = {loose_name(column): column.name for column in columns}
    for own in added:
        name, aliases = own.name, own.aliases
        if like := earlier.get(loose_name(own)):
            name, aliases = unused_name(f"{other.sheet or Path(file).stem}_{name}", taken), ()
            text = f"the specimens have a column '{like}', so '{own.name}' is named '{name}'."
            notes.append(Message(text, file=place))
        parts = {piece: own}
        cells = gathered(parts, [own.cells], len(table), table.decimal_mark)
        columns.append(Column(name=name, cells=cells, aliases=aliases, units=own.units, parts=parts))
    lines = table.lines.copy()
    lines[at] = [
        replace(line, joined=(*line.joined, partner))
        for line, partner in zip(lines[at], other.lines[piece.rows], strict=True)
    ]
    notes += [Message(f"not read: {row.reason}.", kind="note", lines=[row.line]) for row in other.left_out]
    notes += [*ours.messages, *(Message.of(one, file=place) for one in theirs.messages)]
    return replace(
        table,
        lines=lines,
        columns=columns,
        messages=[*table.messages, *other.messages, *notes],
        pieces=(*table.pieces, piece),
        unmatched=(*table.unmatched, *[Unmatched(partners < 0, refusal)] * (len(at) < len(table))),
    )


def _loosely(key: _Key, mark: str) -> _Key:
    """20 is 20.0, and '60×40 A' is '60x40a'."""
    numbers = [np.fmax(parse_number(cell, mark), parse_number(cell)) for cell in key]
    return tuple(
        label_key(cell) if np.isnan(number) else str(number)
        for cell, number in zip(key, numbers, strict=True)
    )

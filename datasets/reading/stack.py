"""Several tables as one, by the names of their columns. Each is still read by its own marks and units."""

import hashlib
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from ...errors.messages import FileLine, Message, first_few
from ..limits import check_table_size
from ..names import fold, respaced, unused_name
from ..table import Column, LeftOut, Piece, Table, gathered, place_of
from ..units import same_unit, split_header, unmarked

_MOST_FILES_NAMED, _MOST_COLUMNS_NAMED = 3, 30


def piece_of(table: Table, file: str, order: int, start: int = 0) -> Piece:
    """The table under the name `file`, with lines that know it. Its rows stand from `start` in the whole."""
    place = place_of(file, table.sheet)

    def line(number: int) -> FileLine:
        return FileLine(order, int(number), file, table.sheet)

    own = replace(
        table,
        lines=np.array([*map(line, table.lines)], dtype=object),
        left_out=[LeftOut(line(int(row.line)), row.reason) for row in table.left_out],
        messages=[Message.of(one, file=place) for one in table.messages],
    )
    rows = np.arange(len(table))
    return Piece(table=own, file=file, header=line(table.header_line), rows=rows, at=start + rows)


def stack(tables: Sequence[Table], files: Sequence[str], mentioned: str = "") -> Table:
    """`files` name the tables, and fill the column `file`.

    A column whose files differ in its unit has none in its name, unless that name is in the text `mentioned`.
    """
    pieces, count = [], 0
    for order, (table, file) in enumerate(zip(tables, files, strict=True)):
        pieces.append(piece_of(table, file, order, count))
        count += len(table)
    matched = _matched(pieces)
    check_table_size(rows=count, columns=len(matched))
    columns = [_column(parts, count, mentioned) for parts in matched]
    messages = [one for piece in pieces for one in piece.table.messages]
    messages += [*_copies(pieces), *_lacking(pieces, columns), *_respelt(columns)]

    sizes = [len(table) for table in tables]
    labels = {"file": list(files)}
    if any(table.sheet for table in tables):
        labels["sheet"] = [table.sheet or "" for table in tables]
    taken = {column.name for column in columns}
    for at, column in enumerate(columns):
        if column.name in labels:
            columns[at] = replace(column, name=unused_name(f"own_{column.name}", taken), aliases=())
            text = f"its column '{column.name}' is named '{columns[at].name}' here, since '{column.name}'"
            messages.append(Message(f"{text} says where each row is from.", file=_places([*column.parts])))
    for name, own in labels.items():
        columns.append(Column(name=name, cells=np.repeat(np.array(own, dtype=object), sizes), is_origin=True))

    names = [*dict.fromkeys(Path(file).name for file in files)]
    if len(names) > _MOST_FILES_NAMED:
        names[1:] = [f"{len(names) - 1} more files"]
    origins = [table.origins for table in tables if table.origins is not None]
    return replace(
        tables[0],
        path=Path(" + ".join(names)),
        sheet=None,
        sha256=hashlib.sha256("".join(table.sha256 for table in tables).encode()).hexdigest(),
        lines=np.concatenate([piece.table.lines for piece in pieces]),
        columns=columns,
        decimal_mark=".",
        left_out=[row for piece in pieces for row in piece.table.left_out],
        messages=messages,
        origins=np.concatenate(origins) if len(origins) == len(tables) else None,
        is_a_sheet=any(table.is_a_sheet for table in tables),
        counts_records=False,
        pieces=tuple(pieces),
    )


def loose_name(column: Column) -> str:
    """Without its unit or its case; but t is never T."""
    return fold(column.bare_name) if len(column.bare_name) > 1 else column.bare_name


def _matched(pieces: Sequence[Piece]) -> list[dict[Piece, Column]]:
    """By the loosest spelling under which no file has two columns."""
    spellings = (
        loose_name,
        lambda column: respaced(column.bare_name),
        lambda column: respaced(column.name),
    )
    doubled = [
        {key for piece in pieces for key, n in Counter(map(spelling, piece.table.columns)).items() if n > 1}
        for spelling in spellings
    ]
    found: dict[tuple[int, str], dict[Piece, Column]] = {}
    for piece in pieces:
        for column in piece.table.columns:
            keys = ((level, spelling(column)) for level, spelling in enumerate(spellings))
            key = next((key for key in keys if key[1] not in doubled[key[0]]), (len(spellings), column.name))
            found.setdefault(key, {})[piece] = column
    return list(found.values())


def _column(parts: Mapping[Piece, Column], count: int, mentioned: str) -> Column:
    def is_like(column: Column, other: Column) -> bool:
        if column.units and other.units:
            return same_unit(column.units[0], other.units[0])
        return column.units == other.units

    def spellings(column: Column) -> tuple[str, ...]:
        return column.name, *column.aliases

    owns = list(parts.values())
    lead: Column | None = owns[0]
    if not all(is_like(one, owns[0]) for one in owns):
        with_units = ((one, name) for one in owns for name in spellings(one) if split_header(name)[1])
        lead = next((one for one, name in with_units if _is_in(name, mentioned)), None)
    # No name may promise another unit than the values have.
    aliases = [
        name
        for one in owns
        for name in spellings(one)
        if (lead and is_like(one, lead)) or not split_header(unmarked(name))[1]
    ]
    return Column(
        name=lead.name if lead else owns[0].bare_name,
        cells=gathered(parts, [one.cells for one in owns], count, "."),
        aliases=tuple(dict.fromkeys(aliases)),
        units=lead.units if lead else (),
        parts=parts,
    )


def _is_in(name: str, text: str) -> bool:
    """'t (mm)' is not in 'Height (mm)'."""
    return bool(re.search(rf"(?<!\w){re.escape(name)}(?!\w)", text))


def _places(pieces: Sequence[Piece]) -> str:
    return first_few([piece.place for piece in pieces])


def _copies(pieces: Sequence[Piece]) -> list[Message]:
    first: dict[tuple[str, str | None], Piece] = {}
    return [
        Message(f"this is a copy of {earlier.place}, so each of its tests counts twice.", file=piece.place)
        for piece in pieces
        if (earlier := first.setdefault((piece.table.sha256, piece.table.sheet), piece)) is not piece
    ]


def _lacking(pieces: Sequence[Piece], columns: Sequence[Column]) -> list[Message]:
    lacking: dict[tuple[str, ...], list[Piece]] = {}
    for piece in pieces:
        if names := tuple(f"'{column.name}'" for column in columns if piece not in column.parts):
            lacking.setdefault(names, []).append(piece)
    return [
        Message(
            f"there is no column {first_few(names, _MOST_COLUMNS_NAMED)}, so those cells are empty.",
            file=_places(own),
        )
        for names, own in lacking.items()
    ]


def _respelt(columns: Sequence[Column]) -> list[Message]:
    return [
        Message(f"'{own.name}' was taken to be the column '{column.name}'.", kind="note", file=piece.place)
        for column in columns
        for piece, own in column.parts.items()
        if own.bare_name != column.bare_name
    ]

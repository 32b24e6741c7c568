"""The files and sheets that a study names, as one table."""

import glob
import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import pandas as pd

from ..datasets.files import read_bytes
from ..datasets.limits import MEGABYTE, TABLE_FILE, check_table_size
from ..datasets.names import short_names
from ..datasets.reading.join import join
from ..datasets.reading.read import Reading, frame_table, read_tables
from ..datasets.reading.sheet_choice import has_wildcards
from ..datasets.reading.stack import stack
from ..datasets.table import Table
from ..errors import InputError
from ..errors.messages import Message, first_few
from ..errors.origin import Origin
from .database_keys import DatabaseKeys, FileKeys, Join
from .values import as_list

# A study's results lie beside it, where a wildcard would take them for more tests.
_REPORT, _RESULTS = (
    "report.html",
    ("specimens.csv", "results.json", "results.xlsx", "tables.tex", "report.docx"),
)


class DatabaseFiles:
    """`frames` stand in for the files of their names."""

    def __init__(
        self, keys: DatabaseKeys, joins: Sequence[Join], origin: Origin, frames: Mapping[str, pd.DataFrame]
    ) -> None:
        self._keys, self._joins, self._origin, self._frames = keys, joins, origin, frames
        self._sizes: dict[Path, int] = {}
        self._rows = self._cells = 0
        self._notes: list[Message] = []

    def table(self, reading: Reading, reshape: Callable[[Table], Table], mentioned: str) -> Table:
        """Each file or sheet is reshaped by itself. `mentioned` is as for `stack`."""
        with self._origin.at("database.file"):
            files = [one for entry in self._keys.files for one in self._matches(entry)]
        others = [self._joined(one, number) for number, one in enumerate(self._joins, start=1)]
        first, sheets = files[0][0], as_list(files[0][0].sheet or [])
        # What a wildcard finds has the column `file`, be it only one table.
        is_stack = bool(files[1:] or sheets[1:]) or self._is_pattern(first) or any(map(has_wildcards, sheets))
        # A sheet need not have the columns that other tables bring.
        later = {name for other in others for one in other.columns for name in (one.name, *one.aliases)}
        keys = [name for one in self._joins[:1] for name in one.pairs]
        later = (later - {*keys}) | ({"file", "sheet"} if is_stack else set())
        reading = replace(
            reading, expressions=[*reading.expressions, *keys], made_later={*reading.made_later, *later}
        )
        tables: list[Table] = []
        for entry, path in files:
            skipped = [other.sheet for other in others if _is_same(other.path, path)]
            for table in self._read(entry, path, reading, "database.file", skipped, several=len(files) > 1):
                if any(one.sheet == table.sheet and _is_same(one.path, path) for one in tables):
                    problem = f"{table.place} is given twice, so its tests would count twice. Give it once."
                    raise self._origin.error("database.file", problem)
                tables.append(self._counted(reshape(table)))
        if self._keys.sheet and files[1:] and not any(one.sheet for one in tables):
            raise self._origin.error("database.sheet", "none of these files has sheets. Leave this out.")
        names = short_names([os.path.abspath(one.path) for one in (*tables, *others)])  # noqa: PTH100 (links stay)
        whole = stack(tables, names[: len(tables)], mentioned) if is_stack else tables[0]
        for number, (one, other) in enumerate(zip(self._joins, others, strict=True)):
            with self._origin.at(f"join[{number + 1}].on"):
                whole = join(whole, other, names[len(tables) + number], one.pairs, self._keys.fill_down)
        return replace(whole, messages=[*self._notes, *whole.messages]) if self._notes else whole

    def _matches(self, entry: FileKeys) -> list[tuple[FileKeys, Path]]:
        """The shell of Windows leaves wildcards as they are typed."""
        if entry.file in self._frames:
            return [(entry, Path(entry.file))]
        path = self._origin.beside(entry.file)
        if not self._is_pattern(entry):
            return [(entry, path)]
        folder = self._origin.beside("")
        found = [folder / name for name in sorted(glob.glob(entry.file.replace("[", "[[]"), root_dir=folder))]  # noqa: PTH207 (it takes a full path too)
        joined = [self._origin.beside(one.file) for one in self._joins if not one.sheet]
        found = [
            one
            for one in found
            # Excel keeps a file such as ~$tests.xlsx beside an open one.
            if one.is_file() and not one.name.startswith("~$") and not any(_is_same(one, to) for to in joined)
        ]
        if own := [one for one in found if one.name in _RESULTS and one.with_name(_REPORT).exists()]:
            text = f"Not read, as the results of an earlier run: {first_few([one.name for one in own])}."
            self._notes.append(Message(text, kind="note"))
        if len(own) == len(found):
            raise InputError("no file matches this. Check the name and the folder.", file=path)
        return [(entry, one) for one in found if one not in own]

    def _is_pattern(self, entry: FileKeys) -> bool:
        return has_wildcards(entry.file) and not os.path.exists(self._origin.beside(entry.file))  # noqa: PTH110 (Path.exists can raise)

    def _joined(self, keys: Join, number: int) -> Table:
        reading, key = Reading(expressions=list(keys.pairs.values())), f"join[{number}]"
        try:
            tables = self._read(keys, self._origin.beside(keys.file), reading, f"{key}.file")
        except InputError as error:
            # The reader's advice names the keys of [database].
            own = (
                Message.of(one, advice=one.advice.replace("{database.", "{join.")) for one in error.messages
            )
            raise InputError(*own) from None
        if tables[1:]:
            raise self._origin.error(f"{key}.sheet", "a join takes one sheet. Name it.")
        return self._counted(tables[0])

    def _read(
        self,
        entry: FileKeys,
        path: Path,
        reading: Reading,
        key: str,
        skipped: Sequence[str | None] = (),
        *,
        several: bool = False,
    ) -> list[Table]:
        stated = entry.model_dump(
            exclude_unset=True, include=FileKeys.model_fields.keys() - {"file", "sheet"}
        )
        reading = replace(reading, sheet=None, **stated)
        if entry.file in self._frames:
            return [replace(frame_table(self._frames[entry.file], reading), path=path)]
        with self._origin.at(key):
            content = read_bytes(path)
            self._sizes[path] = len(content)
            if sum(self._sizes.values()) > TABLE_FILE.most_megabytes * MEGABYTE:
                raise InputError(
                    f"with this file, the database is over the limit of {TABLE_FILE.most_megabytes:,} MB. "
                    "Keep only what is needed.",
                    file=path,
                )
        sheets = as_list(entry.sheet or [])
        tables = read_tables(content, path, reading, sheets, skipped=skipped, among_others=several)
        for table in tables if several else ():
            if (mark := reading.decimal_mark) and table.style.proven and mark not in table.style.proven:
                text = f"the decimal mark is given as '{mark}', but the numbers here have the other."
                advice = "Check those such as 1,234. In a study, each file can have a mark of its own."
                self._notes.append(Message(text, advice=advice, file=table.place))
        return tables

    def _counted(self, table: Table) -> Table:
        self._rows, self._cells = self._rows + len(table), self._cells + len(table) * len(table.columns)
        with self._origin.at("database.file"):
            check_table_size(rows=self._rows, cells=self._cells)
        return table


def _is_same(path: Path, other: Path) -> bool:
    try:
        return path.samefile(other)
    except OSError:
        return False

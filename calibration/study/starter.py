"""Writing a commented study for a database, from its columns."""

import contextlib
import json
import os
import re
from pathlib import Path

import numpy as np
from jinja2 import Environment, PackageLoader, StrictUndefined, Template

from ...datasets.columns.column_values import Columns
from ...datasets.reading.read import Reading, data_table
from ...datasets.reading.unfold import unfold
from ...datasets.table import Column, Table
from ...datasets.units import PERCENT, TEMPERATURE, split_header
from ...errors import InputError
from ...errors.messages import first_few, of_kind
from ...inputs.limit_states import DSM_STATES, state_of_loads
from ...reliability import COMPONENTS
from ...result_base.record import Messages, Record
from ..safety import standard_titles
from .column_roles import guess_roles, member_columns
from .schema import RESERVED_NAMES, STUDY_FORMAT

_STUDY_NAME = "study.toml"
_ANOTHER_NAME = "Give another name with {study}."
_CASE = "case"
_LABELS_SHOWN = 4
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]")


class StartedStudy(Record):
    """The study that was written, and its guess. It runs as it stands if it is `complete`.

    One that is `to_simulate` has members' dimensions and no strengths.
    """

    study: str
    columns: list[str]
    tested: str | None
    models: list[str]
    complete: bool
    guesses: Messages
    to_simulate: bool = False


def init_study(
    data: str | os.PathLike[str],
    study: str | os.PathLike[str] = _STUDY_NAME,
    *,
    sheet: str | None = None,
    header_line: int | None = None,
    encoding: str | None = None,
    transposed: bool | None = None,
) -> StartedStudy:
    """Write a study for a file. `study` is a .toml file or a folder; an existing study is never replaced."""
    file, target = Path(data), Path(study)
    # Windows takes CON or nul.toml for a device, and gives it such a path.
    if os.path.abspath(target).startswith("\\\\.\\"):  # noqa: PTH100 (Path.resolve can raise)
        raise InputError("on Windows this is the name of a device.", advice=_ANOTHER_NAME, file=target)
    if target.suffix.casefold() != ".toml":
        target /= _STUDY_NAME
    stated = {"header_line": header_line, "encoding": encoding, "transposed": transposed}
    table = data_table(file, Reading(sheet=sheet, **stated))
    as_read, wide = Columns(table), _wide_columns(table)
    try:
        specimens = Columns(unfold(table, label=_CASE, labels=None, values=wide)) if wide else as_read
    except InputError:
        specimens, wide = as_read, {}
    roles = guess_roles(specimens)
    tested = roles.tested.name if roles.tested else next(iter(wide), None)
    loads = _loads(table) if tested and not roles.predicted else {}
    if loads:
        models = [("curve", "s100-local")]
    elif roles.predicted:
        models = [("predicted", column.name) for column in roles.predicted]
    else:
        models = [("ratio", roles.ratio.name)] if roles.ratio else []
    members = {} if tested or models else member_columns(table)

    text = _template().render(
        format=STUDY_FORMAT,
        name=file.name,
        file=seen_from(target.parent, file),
        stated={"sheet": table.sheet, **stated},
        table=table,
        described=[(column.name, _describe(as_read, column)) for column in table.columns],
        tested=tested,
        models=models,
        roles=roles,
        wide=wide,
        loads=loads,
        loads_table=state_of_loads(loads).table,
        members=members,
        hole_key="percent_of_web" if split_header(members.get("hole", ""))[1] == PERCENT else "size",
        case=_CASE,
        reserved=RESERVED_NAMES,
        standards=[*standard_titles()],
        components=COMPONENTS,
    )
    _write_new(target, text)
    return StartedStudy(
        study=str(target),
        columns=table.names,
        tested=tested,
        models=[name for _, name in models],
        complete=bool(models),
        guesses=of_kind("note", table.messages)
        + ["No name tells which column is the tested one, so the first was taken."] * roles.by_order,
        to_simulate=bool(members),
    )


def _loads(table: Table) -> dict[str, str]:
    """The columns from which the Direct Strength Method can start, by symbol; none if they are too few."""
    for state in (one for one in DSM_STATES.values() if not one.is_global):
        with contextlib.suppress(InputError):
            found = state.columns_in(table, state.symbols.keys() - {"plastic", "gross_local"})
            if {*state.symbols_of("gross", "local")} <= found.keys():
                return found
    return {}


def _wide_columns(table: Table) -> dict[str, list[str]]:
    """Under each heading, columns whose names differ only by a number, such as 24°C and 300°C."""
    wide = {}
    for group in dict.fromkeys(column.group for column in table.columns if column.group):
        names, (name, unit) = [column.name for column in table.under(group)], split_header(group)
        shapes = {re.sub(r"[0-9.]+", "0", name.removeprefix(f"{group} ")) for name in names}
        if len(shapes) == 1 and not re.fullmatch(r"[^\W\d]{1,2}0", shapes.pop()):
            wide["tested strength" if unit and unit.kind == TEMPERATURE else name] = names
    return wide


def _describe(columns: Columns, column: Column) -> str:
    if not columns.holds_numbers(column):
        labels = [label[:20] for label in dict.fromkeys(column.cells) if label]
        return f"text: {first_few(labels, _LABELS_SHOWN)}" if labels else "empty"
    try:
        numbers = columns.numbers(column)
    except InputError:
        return "numbers whose decimal mark or unit is in doubt"
    known = numbers.values[np.isfinite(numbers.values)]
    gaps = len(numbers.values) - len(known)
    extent = f"{known.min():.6g} to {known.max():.6g}" if len(known) else "numbers"
    return f"{extent}{f' {numbers.unit}' if numbers.unit else ''}" + (f", no value in {gaps}" if gaps else "")


def seen_from(folder: Path, file: Path) -> str:
    """A relative path, unless the two share no folder but the root."""
    start, end = folder.resolve(), file.parent.resolve() / file.name
    if start.parts[:2] != end.parts[:2]:
        return end.as_posix()
    return Path(os.path.relpath(end, start)).as_posix()


def _template() -> Template:
    environment = Environment(
        loader=PackageLoader(__package__ or ""),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    # A name from the file must not break out of its string, or of its comment.
    environment.filters["toml"] = lambda value: _CONTROL.sub(
        lambda c: f"\\u{ord(c[0]):04x}", json.dumps(value, ensure_ascii=False)
    )
    environment.filters["line"] = lambda text: _CONTROL.sub(" ", text)
    return environment.get_template("study.toml.jinja")


def _write_new(path: Path, text: str) -> None:
    created = False
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("xb") as file:
            created = True
            file.write(text.encode(errors="replace"))
    except OSError as error:
        if created:
            path.unlink()
        problem = (
            "it exists, and is never replaced" if path.exists() else f"cannot be written ({error.strerror})"
        )
        raise InputError(f"{problem}.", advice=_ANOTHER_NAME, file=path) from None

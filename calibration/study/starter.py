"""Writing a commented study for a database, from its columns."""

import contextlib
import json
import os
import re
from pathlib import Path

import numpy as np
from jinja2 import Environment, PackageLoader, StrictUndefined, Template

from ...datasets.columns.column_values import Columns
from ...datasets.reading.long_table import pooled_models
from ...datasets.reading.read import Reading, data_table
from ...datasets.reading.unfold import unfold
from ...datasets.table import Column, Table
from ...datasets.units import FORCE, MOMENT, PERCENT, TEMPERATURE, split_header
from ...errors import InputError
from ...errors.messages import first_few, of_kind
from ...inputs.limit_states import DSM_STATES, state_of_loads
from ...reliability import COMPONENTS
from ...result_base.record import Messages, Record
from ..safety import standard_titles
from .column_roles import guess_roles
from .member_columns import Members, guess_members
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
    members = guess_members(specimens)
    roles = guess_roles(specimens, [*members.columns.values()] if members else [])
    long = pooled_models(specimens, np.arange(len(specimens.table)), roles.tested)
    tested = roles.tested.name if roles.tested else next(iter(wide), None)
    loads = _loads(table) if tested and not roles.predicted else {}
    if loads:
        models = [("curve", "s100-local")]
    elif roles.predicted:
        models = [("predicted", column.name) for column in roles.predicted]
    else:
        models = [("ratio", roles.ratio.name)] if roles.ratio else []
    # Where the file has predictions or loads, its dimensions are only offered.
    uses_members = bool(members and not models)
    notes, lacking = [], []
    if members and uses_members:
        notes, lacking = (
            _guesses(members, roles.tested, specimens),
            _lacking(members, roles.tested, specimens),
        )
    if long:
        notes.append(
            f"Each specimen has several rows, so each label of {long[0].name} was taken for a model."
        )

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
        long=long,
        members={key: column.name for key, column in members.columns.items()} if members else {},
        guess=members,
        uses_members=uses_members,
        load=_load(roles.tested, specimens),
        hole_key="percent_of_web" if members and _is_in_percent(members.columns.get("hole")) else "size",
        case=_CASE,
        reserved=RESERVED_NAMES,
        standards=[*standard_titles()],
        components=COMPONENTS,
    )
    _write_new(target, text)
    is_judged = bool(tested and uses_members)
    return StartedStudy(
        study=str(target),
        columns=table.names,
        tested=tested,
        models=["dsm"] if is_judged else [name for _, name in models],
        complete=bool(models) or (is_judged and not lacking),
        guesses=of_kind("note", table.messages)
        + notes
        + lacking
        + ["No name tells which column is the tested one, so the first was taken."] * roles.by_order,
        to_simulate=uses_members and not tested,
    )


def _guesses(members: Members, tested: Column | None, columns: Columns) -> list[str]:
    notes = list(members.doubts.values())
    if members.units:
        units = first_few([f"{name} ({unit})" for name, unit in members.units.items()], len(members.units))
        notes.append(f"The file states no units for these, so their sizes decided: {units}.")
    if tested and DSM_STATES[_load(tested, columns)].kind == FORCE:
        notes.append(
            f"{tested.name} was taken for a column's strength. If it is the load on a beam or on a web, "
            "the model does not apply."
        )
    if tested and "length" in members.columns:
        notes.append(f"{members.columns['length'].name} was taken for an unbraced length, with pinned ends.")
    return notes


def _lacking(members: Members, tested: Column | None, columns: Columns) -> list[str]:
    notes = []
    if not {"fy", "temperature"} & members.columns.keys():
        notes.append("No column gives the yield stress. Give it under [material].")
    if tested and not columns.with_doubts(tested).unit:
        notes.append(f"{tested.name} has no unit. State it as  unit  under [database].")
    return notes


def _load(tested: Column | None, columns: Columns) -> str:
    """By the tested strength's unit, or else its letter."""
    if not tested:
        return "bending"
    unit = columns.with_doubts(tested).unit
    is_force = unit.kind == FORCE if unit and unit.kind in (FORCE, MOMENT) else tested.name[0] != "M"
    return "compression" if is_force else "bending"


def _is_in_percent(column: Column | None) -> bool:
    return bool(column and PERCENT in column.units)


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

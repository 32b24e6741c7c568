"""The kinds of flag. A command lists its flags by the names of the arguments that they fill."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..errors.messages import Setting, as_key

REQUIRED: Any = ...


@dataclass(frozen=True)
class Flag:
    """A flag, or a `positional` argument. If it is not given, the call's own default holds.

    `help` is a function where it lists what would be slow to import. `read` turns what was typed, which is
    of the type `kind`, into the argument. `names` are needed where the argument's name does not give them.
    """

    kind: Any
    metavar: str
    help: str | Callable[[], str]
    names: tuple[str, ...] = ()
    default: Any = None
    positional: bool = False
    read: Callable[[Any], Any] = lambda typed: typed

    def named(self, argument: str) -> "Flag":
        return replace(self, names=self.names or ("--" + argument.replace("_", "-"),))

    def argument(self, name: str, typed: Any) -> Any:
        try:
            return self.read(typed)
        except InputError as error:
            entry = error.messages[0].setting
            raise InputError(*error.messages, setting=f"{name}.{entry}" if entry else name) from None


def positional(kind: type, metavar: str, help: str, default: Any = REQUIRED) -> Flag:
    return Flag(kind, metavar, help, default=default, positional=True)


def text(metavar: str, help: str | Callable[[], str], *names: str, **more: Any) -> Flag:
    return Flag(str, metavar, help, names, **more)


def texts(metavar: str, help: str, *names: str, **more: Any) -> Flag:
    return Flag(list[str], metavar, help, names, **more)


def number(help: str, *names: str, metavar: str = "X", **more: Any) -> Flag:
    return Flag(float, metavar, help, names, **more)


def numbers(help: str, *names: str) -> Flag:
    return Flag(list[float], "X", help, names)


def whole(help: str, **more: Any) -> Flag:
    return Flag(int, "N", help, **more)


def switch(help: str, *names: str, gives: Any = True) -> Flag:
    return Flag(bool, "", help, names, default=False, read=lambda _: gives)


def folder(help: str, default: str | None = None) -> Flag:
    return Flag(Path, "DIR", help, ("-o", "--output"), default)


def pairs(
    metavar: str,
    help: str,
    name: str,
    example: str,
    value: Callable[[str], Any] = str,
    *,
    last_holds: bool = False,
) -> Flag:
    """Repeated as NAME=VALUE, it gives a dict."""

    def read(typed: list[str]) -> dict[str, Any]:
        found: dict[str, Any] = {}
        for pair in typed:
            entry, _, rest = (part.strip() for part in pair.partition("="))
            if not entry or not rest:
                raise InputError(f"found '{pair}'. Give a name and its value, such as {example}.")
            if entry in found and not last_holds:
                raise InputError(f"{entry} is given twice. Give it once.")
            try:
                found[entry] = value(rest)
            except InputError as error:
                raise InputError(*error.messages, setting=entry) from None
            except ValueError:
                raise InputError(f"found '{pair}'. Give a name and a number, such as {example}.") from None
        return found

    return texts(metavar, help, name, read=read)


def number_or_text(typed: str) -> float | str:
    try:
        return int(typed) if typed.isdecimal() else float(typed)
    except ValueError:
        return typed


def bounds(typed: str) -> list[float]:
    try:
        ends = [float(end) for end in re.split(r":|\.\.", typed)]
    except ValueError:
        ends = []
    if len(ends) not in (1, 2):
        raise InputError(f"found '{typed}'. Give LOW:HIGH, such as 0.5:0.9, or one number to fix it.")
    return ends


def spell(flags: Mapping[str, Flag], runs_a_study: bool, setting: Setting) -> str:
    """A message's setting as the flag that fills it, such as `--load My`; failing that, as a study's key."""
    if found := _as_flag(flags, setting):
        return found
    if runs_a_study:
        return as_key(setting)
    from ..calibration.study.options import AssessOptions, CalibrateOptions, option_of
    from ..calibration.study.schema import Study

    # The readers, the standards and the summaries name a study's keys, whichever command calls them.
    option = option_of(CalibrateOptions if "equation" in flags else AssessOptions, setting.key)
    if not option or (found := _as_flag(flags, setting._replace(key=option))):
        return found
    if re.split(r"\W", setting.key)[0] not in Study.model_fields:
        return as_key(setting)
    value = setting.value.lower() if setting.value in ("True", "False") else setting.value
    return f"{as_key(setting._replace(value=value))} (in a study)"


def _as_flag(flags: Mapping[str, Flag], setting: Setting) -> str:
    name, _, entry = re.sub(r"\[\d+\]", "", setting.key).partition(".")
    flag = flags.get(name)
    if not flag or (entry and "=" not in flag.metavar):
        return ""
    if flag.positional:
        return flag.metavar
    if flag.kind is bool:
        return flag.names[0].split("/")[-1 if setting.value.casefold() == "false" else 0]
    value = "=".join(filter(None, [entry, setting.value.strip('"')]))
    value = value if re.fullmatch(r"[\w=/%.:-]*", value) else f'"{value}"'
    return f"{flag.names[0]} {value}".strip()


# Flags that both a study's commands and a single analysis have.
DATA = positional(Path, "DATA", "A CSV, text, LaTeX, Word, xlsx, xls or ods file.")
JSON = {"as_json": switch("Print the results as JSON, and nothing else.", "--json")}
SUMMARY = {"verbose": switch("Show every table and every note.")} | JSON
READING_HEADING = "Reading the file, if a guess is wrong"
READING = {
    "sheet": text("NAME", "The sheet or table, if several would do."),
    "header_line": whole("The line that holds the columns' names."),
    "encoding": text("NAME", "A text file's encoding, such as cp1252."),
}
DECIMAL_MARK = text("MARK", "'.' or ',', for numbers such as 1,234.")
COLUMN_UNITS = pairs(
    "COLUMN=UNIT",
    "A column's unit; where its rows differ, the one to convert them to. May be repeated.",
    "--column-unit",
    "fc=ksi",
)

"""A note, a warning or an error as data, so that each view can word the way out for itself."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from types import SimpleNamespace
from typing import Any, Literal, NamedTuple, Self, SupportsInt
from urllib.parse import quote, unquote

Kind = Literal["note", "warning", "error"]

_MOST_LISTED, _MOST_FILES_LISTED = 8, 4
_MENTION = re.compile(r"\{([A-Za-z][\w.\[\]%~-]*)(?:=([^{}]*))?\}")
_NEEDS_NO_QUOTES = re.compile(r"""true|false|[-+.0-9e]+|["'\[].*""", re.IGNORECASE)


class Setting(NamedTuple):
    """A key of a study, such as `database.sheet`, or an argument of a call that has no study."""

    key: str
    value: str = ""


@dataclass(frozen=True, order=True, slots=True)
class FileLine:
    """A line of a database that has several files or sheets. It stands wherever a plain line does.

    `order` is that of its file or sheet. `joined` are the lines of the row's partners in other tables.
    """

    order: int
    number: int
    file: str
    sheet: str | None = None
    joined: "tuple[FileLine, ...]" = field(default=(), compare=False)

    def __int__(self) -> int:
        return self.number

    def __str__(self) -> str:
        return f"{self.number} of {self.place}"

    @property
    def place(self) -> str:
        return place_of(self.file, self.sheet)


def place_of(file: object, sheet: str | None) -> str:
    return f"{file}" if sheet is None else f"{file}, sheet '{sheet}'"


# How a view names a setting: as a key, an argument, a flag, or a field of a page.
Spelling = Callable[[Setting], str]


def as_key(setting: Setting) -> str:
    key, value = setting
    if not value:
        return key
    return f"{key} = {value}" if _NEEDS_NO_QUOTES.fullmatch(value) else f'{key} = "{value}"'


def mention(key: str, value: str = "") -> str:
    """For advice, where the key holds a name of the user's, as `database.units.NAME` does."""
    return f"{{{quote(key)}={value}}}" if value else f"{{{quote(key)}}}"


def _mentioned(found: re.Match[str]) -> Setting:
    return Setting(unquote(found[1]), found[2] or "")


class Message(str):
    """As a string, it names its settings as it holds them. `worded` gives it for any other view.

    `text` says what is the matter, and is literal. `advice` follows it, and mentions a setting as {key} or
    {key=value}, so it holds none of the user's text. The matter is with `setting`, which is a key in
    `settings_file` or else an argument, and with `lines` of `file`, which names the sheet too.
    Lines that know their own files overrule `file`. They stay so only if several files are meant.
    """

    text: str
    advice: str
    kind: Kind
    setting: str
    settings_file: str
    file: str
    lines: tuple[int | FileLine, ...]

    def __new__(
        cls,
        text: str = "",
        *,
        advice: str = "",
        kind: Kind = "warning",
        setting: str = "",
        settings_file: object = "",
        file: object = "",
        lines: Iterable[SupportsInt] = (),
    ) -> Self:
        data: dict[str, Any] = {"text": str(text), "advice": advice, "kind": kind, "setting": setting}
        data |= {"settings_file": str(settings_file), "file": str(file)}
        data["lines"] = own = _distinct(lines)
        if places := _by_place(own):
            data["file"] = "; ".join(places)
            if len(places) == 1 and not _partners(own):
                data["lines"] = tuple(map(int, own))
        message = super().__new__(cls, _worded(SimpleNamespace(**data), as_key))
        vars(message).update(data)
        return message

    @classmethod
    def of(cls, sentence: str, **changes: Any) -> Self:
        """A plain sentence as a message, or a copy of a message, with these changes."""
        data: dict[str, Any] = vars(sentence) if isinstance(sentence, Message) else {"text": sentence}
        return cls(**data | changes)

    @property
    def mentions(self) -> list[Setting]:
        return [_mentioned(found) for found in _MENTION.finditer(self.advice)]

    def worded(self, spell: Spelling) -> str:
        return _worded(self, spell)

    def in_arguments(self, argument_of: Callable[[str], str]) -> Self:
        """For a call whose arguments stand for a study's keys. A setting that gets no name is not named."""

        def renamed(found: re.Match[str]) -> str:
            key, value = _mentioned(found)
            return mention(argument_of(key) or key, {"true": "True", "false": "False"}.get(value, value))

        setting = argument_of(self.setting) if self.setting and not self.settings_file else self.setting
        return self.of(self, setting=setting, advice=_MENTION.sub(renamed, self.advice))


def _worded(message: Message | SimpleNamespace, spell: Spelling) -> str:
    # A key in a file stays a key, whichever view shows it.
    key = message.setting and (
        f"key {message.setting}" if message.settings_file else spell(Setting(message.setting))
    )
    places = [(message.settings_file, key), (message.file, message.lines and list_lines(message.lines))]
    if _by_place(message.lines):
        # The fault in a row may lie in any table that the row was joined to.
        partners = _partners(message.lines)
        joined = partners and f"joined to {_in_files(partners, '{place}, {lines}')}"
        places[1] = (_in_files(message.lines, "{place}, {lines}"), joined)
    advice = _MENTION.sub(lambda found: _set_off(spell(_mentioned(found))), message.advice)
    parts = [", ".join(filter(None, place)) for place in places]
    return ": ".join(filter(None, [*parts, " ".join(filter(None, [message.text, advice]))]))


def _set_off(name: str) -> str:
    """An argument such as `on` or `left` would read as a word of the sentence."""
    return f"`{name}`" if name.isalpha() else name


def of_kind(kind: Kind, messages: Iterable[str]) -> list[Message]:
    """Each once. A plain sentence is a warning."""
    return [one for one in map(Message.of, dict.fromkeys(messages)) if one.kind == kind]


def result_keys(messages: Iterable[str]) -> dict[str, Any]:
    """A result's `guesses`, which are the notes, and its `warnings`, which start with them."""
    messages = list(messages)
    notes = of_kind("note", messages)
    return {"warnings": notes + of_kind("warning", messages), "guesses": notes}


def counted(count: int, noun: str) -> str:
    """Such as '1 member' or '3 members'."""
    return f"{count} {noun}{'s' * (count != 1)}"


def in_words(names: Sequence[str]) -> str:
    """Such as 'a, b and c'."""
    return names[0] if len(names) == 1 else f"{', '.join(names[:-1])} and {names[-1]}"


def first_few(items: Sequence[object], most: int = _MOST_LISTED) -> str:
    """Such as 'a, b and 3 more'."""
    more = len(items) - most
    return ", ".join(map(str, items[:most])) + (f" and {more} more" if more > 0 else "")


def list_lines(lines: Iterable[SupportsInt]) -> str:
    """'line 4', 'lines 4, 9', or the first few and a count; 'line 4 of b.csv' if it knows its file."""
    distinct = _distinct(lines)
    if _by_place(distinct):
        return _in_files(distinct, "{lines} of {place}")
    return f"line{'s' * (len(distinct) > 1)} {first_few(distinct)}"


def _distinct(lines: Iterable[SupportsInt]) -> tuple[int | FileLine, ...]:
    return tuple(dict.fromkeys(line if isinstance(line, FileLine) else int(line) for line in lines))


def _by_place(lines: Iterable[SupportsInt]) -> dict[str, list[int]]:
    """Of the lines that know their files."""
    found: dict[str, list[int]] = {}
    for line in lines:
        if isinstance(line, FileLine):
            found.setdefault(line.place, []).append(line.number)
    return found


def _partners(lines: Sequence[SupportsInt]) -> tuple[FileLine, ...]:
    return lines[0].joined if len(lines) == 1 and isinstance(lines[0], FileLine) else ()


def _in_files(lines: Iterable[SupportsInt], form: str) -> str:
    each = [form.format(place=place, lines=list_lines(own)) for place, own in _by_place(lines).items()]
    if (more := len(each) - _MOST_FILES_LISTED) > 1:
        each[_MOST_FILES_LISTED:] = [f"and lines in {more} more files"]
    return "; ".join(each)

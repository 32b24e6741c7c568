"""The base of every result, and its JSON."""

import json
import re
from typing import Annotated, Any, Self

from pydantic import BaseModel, ConfigDict, WrapValidator, model_serializer
from pydantic_core import to_json

from ..errors.messages import FileLine, Message, place_of

_NOT_ASCII = re.compile(rb"[\x7f-\xff]+")

# Left to itself, pydantic would copy a Message into a plain string.
Messages = list[
    Annotated[str, WrapValidator(lambda one, check: one if isinstance(one, Message) else check(one))]
]


class Record(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False, defer_build=True)

    def to_json(self) -> str:
        """Strict JSON, in ASCII."""
        return to_ascii_json(self)


def to_ascii_json(value: object) -> str:
    """Strict JSON, in ASCII so that it survives any console and any default encoding."""
    # Escaped as bytes: one Greek letter would double the size of the whole text, which can be 100 MB.
    content = _NOT_ASCII.sub(
        lambda found: json.dumps(found[0].decode())[1:-1].encode(),
        to_json(value, indent=1, inf_nan_mode="null"),
    )
    content += b"\n"
    return content.decode()


class Exclusion(Record):
    """A row that was not used. It has a `file`, and perhaps a `sheet`, only if there are several."""

    line: int
    reason: str
    file: str | None = None
    sheet: str | None = None

    @classmethod
    def at(cls, line: int | FileLine, reason: str) -> Self:
        if isinstance(line, FileLine):
            return cls(line=line.number, reason=reason, file=line.file, sheet=line.sheet)
        return cls(line=line, reason=reason)

    @property
    def of_file(self) -> str:
        """What follows the number of its line."""
        return f" of {place_of(self.file, self.sheet)}" if self.file else ""

    @property
    def line_name(self) -> str:
        return f"{self.line}{self.of_file}"

    @model_serializer(mode="wrap")
    def _only_what_it_has(self, dump: Any):  # noqa: ANN202 (a return type would replace the schema)
        return {key: value for key, value in dump(self).items() if value is not None}

"""The keys that name a table and choose its rows. docs/study-file.md explains each."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, TypeAdapter, WrapValidator, model_validator

from .values import Line, Name, Names, StudyTable, UnitName, as_list, stated_reason

_MOST_LISTED = 5000
_File = Annotated[str, Field(pattern=r"^[^\x00]+$")]


def _either(plain: Any, kind: type, other: Any) -> WrapValidator:
    """Checked as `other` if it is of that `kind`. A union would give an error for each of its members."""
    return WrapValidator(
        lambda value, _: TypeAdapter(other if isinstance(value, kind) else plain).validate_python(
            value, strict=None if isinstance(value, dict | list) else True
        )
    )


def _listed(one: Any) -> Any:
    return Annotated[list[one], Field(min_length=1, max_length=_MOST_LISTED)]


_Sheets = Annotated[str | list[str], _either(Name, list, _listed(Name))]


class FileKeys(StudyTable):
    """A file, and how it is read."""

    file: _File
    sheet: _Sheets | None = None
    header_line: Line | None = None
    encoding: Name | None = None
    decimal_mark: Literal[".", ","] | None = None
    summary_rows: bool = True
    hidden_rows: bool = True
    transposed: bool | None = None


class Join(FileKeys):
    on: Annotated[
        list[str] | dict[str, str],
        _either(Annotated[Names, Field(min_length=1)], dict, Annotated[dict[str, Name], Field(min_length=1)]),
    ]

    @property
    def pairs(self) -> dict[str, str]:
        """For each column of the key, its name in the joined table."""
        return self.on if isinstance(self.on, dict) else {name: name for name in self.on}


_Entry = Annotated[str | FileKeys, _either(_File, dict, FileKeys)]


class DatabaseKeys(StudyTable):
    file: Annotated[str | list[str | FileKeys], _either(_File, list, _listed(_Entry))]
    tested: Name | None = None
    predict_only: bool = False
    unit: UnitName | None = None
    source: str = ""
    by: Names = []
    cluster: Names = []
    where: Name | None = None
    trends: Names | None = None
    units: dict[str, UnitName] = {}
    sheet: _Sheets | None = None
    header_line: Line | None = None
    encoding: Name | None = None
    decimal_mark: Literal[".", ","] | None = None
    fill_down: Names | None = None
    summary_rows: bool = True
    hidden_rows: bool = True
    transposed: bool | None = None

    @property
    def files(self) -> list[FileKeys]:
        """Each is read as [database] says, unless it has keys of its own."""
        shared = self.model_dump(include=FileKeys.model_fields.keys() - {"file"})
        own = (
            {"file": one} if isinstance(one, str) else one.model_dump(exclude_unset=True)
            for one in as_list(self.file)
        )
        return [FileKeys.model_validate(shared | keys) for keys in own]


class Exclude(StudyTable):
    file: Name | None = None
    sheet: Name | None = None
    lines: list[Line] = []
    where: Name | None = None
    reason: Annotated[str, AfterValidator(stated_reason), Field(validate_default=True)] = ""

    @model_validator(mode="after")
    def _names_rows(self) -> Self:
        if not (self.lines or self.where or self.file or self.sheet):
            raise ValueError("say which rows: give lines, or a condition as where.")
        return self

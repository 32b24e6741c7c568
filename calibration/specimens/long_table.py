"""A study of a long table: its specimens, and a model for each that the table names."""

from dataclasses import replace

from ...datasets.columns.column_values import Columns
from ...datasets.formulas.parser import renamed, words_in
from ...datasets.reading import long_table
from ...datasets.reading.long_table import ModelColumn
from ...datasets.table import Column, Table
from ...errors.origin import Origin
from ..study.model_keys import ModelTables
from ..study.schema import RESERVED_NAMES, Study
from ..study.tables import Model

_FORMULAS = ("predicted", "ratio", "nominal")


def by_specimen(table: Table, keys: ModelTables, origin: Origin) -> Table:
    """Whatever the study reads, but for its models' formulas, must be the same in a specimen's rows."""
    assert keys.long
    others = keys.model_copy(update={"models": [], "long": None}).reading
    filled = keys.data.fill_down
    with origin.at("long.model"):
        return long_table.by_specimen(
            Columns(table, fill_down=filled and [name for name in filled if table.answers(name)]),
            model=keys.long.model,
            specimen=keys.long.specimen,
            common=others.wanted,
        )


def with_each_model(study: Study, table: Table, origin: Origin) -> Study:
    """A model whose formula reads a column that differs by model stands for one of each."""
    shares = _Shares(table, origin)
    each = [shares.of_model(model) for model in study.models]
    taken = {
        *RESERVED_NAMES,
        *(model.label for model, own in zip(study.models, each, strict=True) if not own),
    }
    models = []
    for model, own in zip(study.models, each, strict=True):
        models += [] if own else [model]
        for label, formulas in own.items():
            is_plain = sum(map(bool, each)) == 1 and not model.name and label not in taken
            models.append(
                model.model_copy(update=formulas | {"name": label if is_plain else f"{model.label}, {label}"})
            )
    units = {
        own: unit
        for name, unit in study.data.units.items()
        for own in shares.of_name(name).values() or [name]
    }
    database = study.data.model_copy(update={"units": units} if units else {})
    return study.model_copy(update={"models": models, "database": database})


class _Shares:
    """The names of each model's columns, by the name that the file has for them all."""

    def __init__(self, table: Table, origin: Origin) -> None:
        self._origin = origin
        self._shares = [
            (part, column.name)
            for column in table.columns
            for part in column.parts.values() or [column]
            if isinstance(part, ModelColumn)
        ]
        self._sources = [*dict.fromkeys(part.source for part, _ in self._shares)]
        plain: list[Column] = [column for column in table.columns if not isinstance(column, ModelColumn)]
        self._as_in_the_file = replace(table, columns=[*plain, *self._sources])

    def of_name(self, name: str) -> dict[str, str]:
        found = self._as_in_the_file.answers(name)
        # Each of several files has a source of its own.
        names = {one.name for one in found}
        # Files may spell a model differently, and it is still one column.
        models: dict[str, str] = {}
        for part, whole in self._shares:
            if part.source.name in names:
                models.setdefault(whole, part.model)
        own = {model: whole for whole, model in models.items()}
        if own and (other := next((one for one in found if one not in self._sources), None)):
            problem = f"'{name}' differs by model, but is also the column '{other.name}', which does not."
            raise self._origin.error("long.model", f"{problem} Rename one.")
        return own

    def of_model(self, model: Model) -> dict[str, dict[str, str]]:
        """Its formulas for each of the table's models; nothing if they are the same for all."""
        texts = {key: text for key in _FORMULAS if isinstance(text := getattr(model, key), str)}
        names = {
            name: own
            for text in texts.values()
            for name in ([text] if self._as_in_the_file.matches(text) else words_in(text))
            if (own := self.of_name(name))
        }
        labels = dict.fromkeys(label for own in names.values() for label in own)

        def formula(text: str, label: str) -> str:
            own = {name: columns[label] for name, columns in names.items() if label in columns}
            return own.get(text) or renamed(text, own)

        return {label: {key: formula(text, label) for key, text in texts.items()} for label in labels}

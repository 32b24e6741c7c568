"""A study's keys, for a new study of the same kind of members in another table and folder."""

from pathlib import Path
from typing import Any

from ...errors.origin import Origin
from ...resistance import GRADES
from .schema import Study
from .starter import seen_from

# These are about the first file, or about its strengths. Its rows are already chosen, and unfolded.
_OF_THE_FIRST_FILE = {
    "assumptions",
    "unfold",
    "long",
    "join",
    "exclude",
    "published",
    "published_predictions",
    "simulated",
}
_OF_ANY_FILE = {"by", "cluster", "trends", "units"}


def keys_for_another_table(study: Study) -> dict[str, Any]:
    """As they were given. The [database] names no file, and a model holds the equation of its file."""
    given = study.model_dump(mode="json", exclude_none=True, exclude_unset=True, exclude=_OF_THE_FIRST_FILE)
    keys: dict[str, Any] = {"format": study.format} | given
    keys["database"] = {key: value for key, value in keys.get("database", {}).items() if key in _OF_ANY_FILE}
    keys["models"] = [
        {key: value for key, value in given.items() if key != "file"}
        for model, given in zip(study.models, keys.get("models", []), strict=True)
        if model.kind not in ("ratio", "identical")
    ]
    return keys


def point_to_steel_files(keys: dict[str, Any], origin: Origin, folder: Path | None) -> None:
    """Name them as they are seen from the new study's folder; or in full, if that is not known."""
    for table, key in (("material", "grade"), ("simulation", "stress_strain")):
        if (name := keys[table].get(key)) and name not in GRADES:
            file = origin.beside(name)
            keys[table][key] = seen_from(folder, file) if folder else file.resolve().as_posix()


def texts_in(value: Any) -> list[str]:
    if isinstance(value, dict | list):
        return [
            text for one in (value.values() if isinstance(value, dict) else value) for text in texts_in(one)
        ]
    return [value] if isinstance(value, str) else []

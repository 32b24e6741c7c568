"""Names and lists, as every part of a report words them."""

from ..calibration.results import Assessment
from ..calibration.study import WHOLE_DATABASE


def place(group: str) -> str:
    return "the whole database" if group == WHOLE_DATABASE else f"the group '{group}'"


def listed(names: list[str]) -> str:
    return names[0] if len(names) == 1 else f"{', '.join(names[:-1])} and {names[-1]}"


def case_labels(assessments: list[Assessment]) -> list[str]:
    """The shortest names that tell the assessments apart."""
    models, groups = [one.model for one in assessments], [one.group for one in assessments]
    for names in (models, groups):
        if len(set(names)) == len(names):
            return names
    return [f"{model}, {group}" for model, group in zip(models, groups, strict=True)]

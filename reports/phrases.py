"""Names and lists, as every part of a report words them."""

from typing import NamedTuple

from ..calibration.equations.definition import CurveKeys
from ..calibration.results import Assessment, Results
from ..calibration.specimen_results import MemberResult
from ..calibration.study import WHOLE_DATABASE
from ..calibration.study_mechanics import LETTERS


class Notation(NamedTuple):
    """The symbols of one curve: `nominal`/`reference` against √(`reference`/`critical`)."""

    nominal: str
    reference: str
    critical: str
    net: str
    member: str


def notation(results: Results, mode: str | None = None) -> Notation:
    """By default, of the curve that the study is about."""
    return member_notation(results.member or MemberResult(), mode)


def member_notation(member: MemberResult | CurveKeys, mode: str | None = None) -> Notation:
    letter, mode = LETTERS[member.load], mode or member.mode
    return Notation(
        nominal=f"{letter}n" + mode[0] * (len(member.modes) > 1),
        reference=f"{letter}ne" if mode == "local" and "global" in member.modes else f"{letter}y",
        critical=f"{letter}cr{mode[0]}",
        net=f"{letter}ynet",
        member="beam" if member.load == "bending" else "column",
    )


def place(group: str) -> str:
    return "the whole database" if group == WHOLE_DATABASE else f"the group '{group}'"


def case_labels(assessments: list[Assessment]) -> list[str]:
    """The shortest names that tell the assessments apart."""
    models, groups = [one.model for one in assessments], [one.group for one in assessments]
    for names in (models, groups):
        if len(set(names)) == len(names):
            return names
    return [f"{model}, {group}" for model, group in zip(models, groups, strict=True)]

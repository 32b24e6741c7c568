"""The dimensionless variables that follow from a member's section and steel. An equation may name them."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from ..arrays import Array
from ..members.section_rows import Case

Effect = Literal["weakens", "strengthens"]


class MemberVariable(NamedTuple):
    """`symbol` is printed for it. `effect` is that which a greater value must have, if mechanics says so."""

    symbol: str
    title: str
    meaning: str
    effect: Effect | None = None


HOLE_SHARE, TEMPERATURE = "hole_share", "temperature_ratio"
MEMBER_VARIABLES = {
    HOLE_SHARE: MemberVariable("η", "hole's share", "the hole's depth over the flat web's", "weakens"),
    "width_to_depth": MemberVariable("α", "B/H", "B/H, width over depth"),
    "web_slenderness": MemberVariable("ω", "H/t", "H/t, depth over thickness", "weakens"),
    "yield_strain": MemberVariable("ε", "fy/E", "fy/E at temperature"),
    "fu_to_fy": MemberVariable("κ", "fu/fy", "fu/fy at temperature", "strengthens"),
    TEMPERATURE: MemberVariable("θ", "temperature", "the temperature over 1000 °C"),
}


def member_variables(cases: Sequence[Case], steel: dict[str, Array]) -> dict[str, Array]:
    """`steel` has E and fy in MPa; and fu and `celsius`, where it has those."""
    of_case = {case: _of_the_section(case) for case in set(cases)}
    hole, width, depth, thickness = np.array([of_case[case] for case in cases]).T
    found = {
        HOLE_SHARE: hole,
        "width_to_depth": width / np.maximum(depth, thickness),
        "web_slenderness": depth / thickness,
        "yield_strain": steel["fy"] / steel["E"],
    }
    if "fu" in steel:
        found["fu_to_fy"] = steel["fu"] / steel["fy"]
    if "celsius" in steel:
        found[TEMPERATURE] = steel["celsius"] / 1000
    return found


def _of_the_section(case: Case) -> tuple[float, ...]:
    section = case.section
    hole = case.hole.depth / section.web_depth if case.hole else 0
    return hole, *case.width_and_depth, min(plate.thickness for plate in section.outline.plates)

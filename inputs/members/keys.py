"""The tables of a study that describe its members. docs/members.md explains each key."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from ...errors import InputError
from ...resistance.buckling.elastic import Compressed
from ...resistance.buckling.global_modes import LENGTH_FACTORS, SPAN_FACTORS
from ...resistance.rules.curve_form import CurveForm
from ...resistance.rules.dsm import LOCAL_TRANSITION, Rule, Transition
from ...resistance.sections.centreline import MOST_NODES
from ...resistance.sections.holes import WITH_OWN_LENGTH, Corners, HoleShape
from ..values import Name, Quantity, StudyTable, grade_name, one_or_several

Shape = Literal["rhs", "channel", "zed", "hat", "centreline"]

_OF_EVERY_SHAPE = ("depth", "width", "thickness", "inner_radius")
_OF_FLANGES = ("outer_radius", "lip", "bottom_width", "bottom_lip", "lip_angle")
DIMENSIONS = (*_OF_EVERY_SHAPE, *_OF_FLANGES)
# The keys that each shape needs, and those that it may have besides.
SHAPE_KEYS: dict[str, tuple[tuple[str, ...], tuple[str, ...]]] = {
    "rhs": (_OF_EVERY_SHAPE, ("outer_radius",)),
    "channel": (_OF_EVERY_SHAPE, _OF_FLANGES),
    "zed": (_OF_EVERY_SHAPE, _OF_FLANGES),
    "hat": ((*_OF_EVERY_SHAPE, "lip"), ("outer_radius",)),
    "centreline": (("nodes", "thickness"), ("strips", "webs")),
}
# More would have to cross.
MOST_STRIPS = 3 * MOST_NODES


def check_shape_keys(shape: str, given: set[str], spelling: str = "%s") -> None:
    """Where the keys are a call's arguments, the `spelling` "{%s}" mentions each."""
    needed, optional = SHAPE_KEYS[shape]
    if missing := [spelling % key for key in needed if key not in given]:
        raise InputError(f"the shape {shape} needs", advice=f"{', '.join(missing)}. Add that.")
    if unused := [spelling % key for key in sorted(given - {*needed, *optional})]:
        raise InputError(f"the shape {shape} has no", advice=f"{', '.join(unused)}. Leave that out.")


class HoleKeys(StudyTable):
    shape: HoleShape = "round"
    percent_of_web: Quantity | None = None
    size: Quantity | None = None
    length: Quantity | None = None
    spacing: Quantity | None = None
    corners: Corners = "free"

    @model_validator(mode="after")
    def _one_measure(self) -> Self:
        if (self.percent_of_web is None) == (self.size is None):
            raise ValueError("give either percent_of_web or size.")
        if (self.shape in WITH_OWN_LENGTH) != (self.length is not None):
            raise ValueError("give a length for a slotted or rectangular hole, and for no other shape.")
        return self


class SectionKeys(StudyTable):
    shape: Shape | None = None
    shape_from: Name | None = None
    depth: Quantity | None = None
    width: Quantity | None = None
    thickness: Quantity | None = None
    inner_radius: Quantity | None = None
    outer_radius: Quantity | None = None
    lip: Quantity | None = None
    lip_angle: Quantity | None = None
    bottom_width: Quantity | None = None
    bottom_lip: Quantity | None = None
    nodes: list[Annotated[list[Quantity], Field(min_length=2, max_length=2)]] | None = None
    strips: Annotated[list[list[int]], Field(max_length=MOST_STRIPS)] | None = None
    webs: Annotated[list[int], BeforeValidator(one_or_several)] | None = None
    hole: HoleKeys | None = None

    @model_validator(mode="after")
    def _keys_of_its_shape(self) -> Self:
        if bool(self.shape) == bool(self.shape_from):
            raise ValueError(
                f"give either shape ({', '.join(SHAPE_KEYS)}) or shape_from, a column of shapes."
            )
        check_shape_keys(self.shape or "channel", self.model_fields_set - {"shape", "shape_from", "hole"})
        return self


class MaterialKeys(StudyTable):
    grade: Annotated[str, AfterValidator(grade_name)] | None = None
    temperature: Quantity | None = None
    E: Quantity | None = None
    fy: Quantity | None = None
    nu: Annotated[float, Field(ge=0, lt=0.5)] = 0.3

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if self.model_fields_set - {"nu"} not in ({"grade", "temperature"}, {"E", "fy"}):
            raise ValueError("give either grade and temperature (24 for a room), or E and fy.")
        return self


class MemberKeys(StudyTable):
    compressed: Compressed = "top"
    length: Quantity | None = None
    ends: Name | None = None
    k_x: Quantity | None = 1.0
    k_y: Quantity | None = 1.0
    k_t: Quantity | None = 1.0
    cb: Quantity = 1.0
    distortional_length: Quantity | None = None

    @model_validator(mode="after")
    def _factors_have_a_length(self) -> Self:
        if self.length is None and (factors := sorted(self.model_fields_set & {*SPAN_FACTORS, "ends"})):
            raise ValueError(f"{', '.join(factors)} can act only on a length. Give the unbraced length.")
        if self.ends:
            # The ends give these, so the study's record must not show a 1.
            vars(self).update(dict.fromkeys({*LENGTH_FACTORS} - self.model_fields_set))
        return self


class RuleKeys(StudyTable):
    """What a model and a calibration say of the Direct Strength Method, besides its curves."""

    hole_option: Annotated[int, Field(ge=1, le=5)] | None = None
    inelastic_reserve: bool = False
    local_transition: (
        Annotated[list[Annotated[float, Field(gt=0, le=100)]], Field(min_length=2, max_length=2)] | None
    ) = None

    @model_validator(mode="after")
    def _one_treatment_of_holes(self) -> Self:
        if self.hole_option and "net_section_cap" in self.model_fields_set - self._left_empty:
            raise ValueError("hole_option decides the cap. Give that or net_section_cap, but not both.")
        if self.local_transition and self.hole_option != 5:
            raise ValueError("local_transition is for hole_option = 5. Leave it out.")
        return self

    @property
    def _left_empty(self) -> set[str]:
        """JSON holds these as null."""
        return {key for key, value in self if value is None}

    def rule(self, local: CurveForm, distortional: CurveForm | None = None) -> Rule:
        """With these curves. The distortional one is by default that of AISI S100."""
        ends = self.local_transition
        return Rule(
            local=local,
            distortional=distortional,
            hole_option=self.hole_option,
            inelastic_reserve=self.inelastic_reserve,
            local_transition=Transition(1, *ends) if ends else LOCAL_TRANSITION,
        )

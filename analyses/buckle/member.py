"""The arguments of `buckle`, checked, and turned into a member in N and mm."""

import math
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from ...errors import InputError, suggest
from ...errors.origin import Origin
from ...inputs.limit_states import DSM_STATES
from ...inputs.limit_states.direct_strength import DsmLimitState
from ...inputs.members.grade_file import find_grade
from ...inputs.members.keys import DIMENSIONS, MOST_STRIPS, SHAPE_KEYS, check_shape_keys
from ...inputs.members.section_rows import Case, named_section
from ...inputs.settings_file import read_toml_or_json
from ...inputs.validation import validate
from ...inputs.values import StudyTable, as_list, one_of, one_or_several
from ...resistance import Hole, Span
from ...resistance.buckling.elastic import Compressed, Section, fitted_hole
from ...resistance.buckling.global_modes import SPAN_FACTORS
from ...resistance.finite_strips.end_conditions import ends_named
from ...resistance.finite_strips.restraints import FREEDOMS, Freedom, Restraint, Term
from ...resistance.rules.curves import LOCAL_CURVES
from ...resistance.sections.centreline import RestrainedSection
from ...resistance.sections.holes import Corners, HoleShape
from ..unit_systems import USUAL_E, UnitSystem

_Positive = Annotated[float, Field(gt=0)]
_FromZero = Annotated[float, Field(ge=0)]
_Stiffness = Annotated[float, Field(ge=0, lt=1e15)]
_SHAPES = [shape for shape in SHAPE_KEYS if shape != "centreline"]
_SPAN_KEYS = (*SPAN_FACTORS, "ends")
_LEAST_E, _LEAST_FY = 1000, 1  # MPa
_STATES, _BOTH = {name: state for name, state in DSM_STATES.items() if state.strip_load}, "both"


class BuckleKeys(StudyTable):
    depth: _Positive | None = None
    width: _Positive | None = None
    thickness: _Positive | None = None
    inner_radius: _FromZero | None = None
    outer_radius: _FromZero | None = None
    lip: _FromZero | None = None
    lip_angle: float | None = None
    bottom_width: _Positive | None = None
    bottom_lip: _FromZero | None = None
    hole: _FromZero | None = None
    hole_shape: HoleShape | None = None
    hole_length: _Positive | None = None
    hole_spacing: _Positive | None = None
    corners: Corners = "free"
    load: Annotated[str, one_of("load", [*_STATES, _BOTH])] = _BOTH
    compressed: Compressed = "top"
    length: _Positive | None = None
    ends: Annotated[str, AfterValidator(ends_named)] = "simple"
    k_x: _Positive = 1.0
    k_y: _Positive = 1.0
    k_t: _Positive = 1.0
    cb: _Positive = 1.0
    distortional_length: _Positive | None = None
    E: _Positive | None = None
    fy: _Positive | None = None
    nu: Annotated[float, Field(ge=0, lt=0.5)] = 0.3
    grade: str | None = None
    temperature: float | None = None
    curve: Annotated[str, one_of("curve", LOCAL_CURVES)] = "s100-local"
    inelastic_reserve: bool = False
    units: str = "mm"

    @property
    def limit_states(self) -> list[DsmLimitState]:
        return [state for name, state in _STATES.items() if self.load in (name, _BOTH)]

    @model_validator(mode="after")
    def _each_has_an_effect(self) -> Self:
        given = self.model_fields_set
        for keys, needs in (
            (("hole_shape", "hole_length", "hole_spacing", "corners"), ("hole",)),
            (_SPAN_KEYS, ("length",)),
            (("temperature",), ("grade",)),
            (("curve", "inelastic_reserve"), ("fy", "grade")),
            (("lip_angle",), ("lip", "bottom_lip")),
        ):
            if (idle := [key for key in keys if key in given]) and not given & {*needs}:
                needed = " or ".join(f"{{{key}}}" for key in needs)
                raise InputError(advice=f"{{{idle[0]}}} needs {needed}. Add that, or leave it out.")
        if self.grade and given & {"E", "fy"}:
            raise InputError(advice="give either {grade}, or {E} and {fy}.")
        self.check_for_load()
        return self

    def check_for_load(self) -> None:
        if idle := sorted(self.model_fields_set.intersection(*(one.idle_keys for one in self.limit_states))):
            raise InputError(advice=f"{{{idle[0]}}} is not for {self.load}. Leave it out.")


class _FixedKeys(StudyTable):
    node: int
    freedoms: Annotated[list[Freedom], BeforeValidator(as_list), Field(min_length=1)]


class _TieKeys(_FixedKeys):
    to: int


class _SpringKeys(StudyTable):
    node: int
    to: int | None = None
    x: _Stiffness | None = None
    y: _Stiffness | None = None
    z: _Stiffness | None = None
    rotation: _Stiffness | None = None

    @model_validator(mode="after")
    def _has_a_stiffness(self) -> Self:
        if not self.model_fields_set & {*FREEDOMS}:
            raise InputError("give its stiffness in x, y, z or rotation.")
        return self


class _CentrelineKeys(StudyTable):
    nodes: list[Annotated[list[float], Field(min_length=2, max_length=2)]]
    thickness: Annotated[list[float], BeforeValidator(one_or_several)]
    strips: (
        Annotated[
            list[Annotated[list[int], Field(min_length=2, max_length=2)]], Field(max_length=MOST_STRIPS)
        ]
        | None
    ) = None
    webs: Annotated[list[int], BeforeValidator(one_or_several)] | None = None
    fixed: Annotated[list[_FixedKeys], Field(max_length=MOST_STRIPS)] = []
    ties: Annotated[list[_TieKeys], Field(max_length=MOST_STRIPS)] = []
    springs: Annotated[list[_SpringKeys], Field(max_length=MOST_STRIPS)] = []


def member_case(section: Section, keys: BuckleKeys, units: UnitSystem) -> Case:
    def in_mm(size: float | None) -> float | None:
        return None if size is None else size * units.length

    hole = None
    if keys.hole:
        hole = Hole(
            depth=keys.hole * units.length,
            shape=keys.hole_shape or ("slotted" if keys.hole_length else "round"),
            length=in_mm(keys.hole_length),
            spacing=in_mm(keys.hole_spacing),
            corners=keys.corners,
        )
    span = (
        Span(length=keys.length * units.length, **keys.model_dump(include={*_SPAN_KEYS}, exclude_unset=True))
        if keys.length
        else None
    )
    return Case(section, fitted_hole(section, hole), span, in_mm(keys.distortional_length))


def steel(keys: BuckleKeys, units: UnitSystem) -> tuple[float, float | None, list[str]]:
    """E and fy in MPa, and warnings."""
    if keys.grade:
        with Origin().at("grade"):
            grade, warnings = find_grade(keys.grade, Origin())
        celsius = grade.room_temperature if keys.temperature is None else keys.temperature
        with Origin().at("temperature"):
            return float(grade.E(celsius)), float(grade.fy(celsius)), warnings
    E, fy = keys.E * units.stress if keys.E else USUAL_E, keys.fy and keys.fy * units.stress
    if not _LEAST_E <= E <= 1e7 or (fy and not _LEAST_FY <= fy < E / 10):
        raise InputError(
            advice=f"{{E}} and {{fy}}: give both in {units.names['stress']}. For steel, E is about "
            f"{USUAL_E / units.stress:.0f}."
        )
    return E, fy, []


def member_section(shape: str, keys: BuckleKeys, units: UnitSystem, E: float) -> Section:
    sizes = keys.model_dump(include={*DIMENSIONS}, exclude_none=True)
    if shape in _SHAPES:
        check_shape_keys(shape, set(sizes), "{%s}")
        return named_section(
            shape, {name: size * (1 if name == "lip_angle" else units.length) for name, size in sizes.items()}
        )
    path = Path(shape)
    if path.suffix.casefold() not in (".toml", ".json"):
        raise InputError(
            f"There is no shape '{shape}'. {suggest(shape, _SHAPES)} Or name a .toml or .json file of nodes, "
            "or CUFSM's .mat file."
        )
    if sizes:
        raise InputError(f"{path} gives the whole section. Leave this out.", setting=next(iter(sizes)))
    origin = Origin(path)
    line = validate(_CentrelineKeys, _read_keys(path), origin)
    walls = [wall * units.length for wall in line.thickness]
    restraints = _restraints(line, units, origin)
    with origin.at(""):
        return RestrainedSection(
            nodes=[[one * units.length for one in node] for node in line.nodes],
            thickness=walls[0] if len(walls) == 1 else walls,
            strips=line.strips,
            webs=line.webs,
            restraints=restraints,
            E=E,
        )


def _restraints(line: _CentrelineKeys, units: UnitSystem, origin: Origin) -> list[Restraint]:
    found, last = [], len(line.nodes) - 1
    for key in ("fixed", "ties", "springs"):
        for one in getattr(line, key):
            nodes = [node for node in (one.node, getattr(one, "to", None)) if node is not None]
            if len({*nodes} & {*range(last + 1)}) < len(nodes):
                with origin.at(key):
                    raise InputError(f"give nodes from 0 to {last}, and join none to itself.")
            held = dict.fromkeys(getattr(one, "freedoms", ()), math.inf)
            for freedom, stiffness in (
                held or one.model_dump(include={*FREEDOMS}, exclude_none=True)
            ).items():
                terms = tuple(Term(node, freedom, sign) for node, sign in zip(nodes, (1, -1), strict=False))
                found.append(Restraint(terms, stiffness * units.spring(freedom)))
    return found


def _read_keys(path: Path) -> Any:
    content = read_toml_or_json(path)
    if not isinstance(content, dict):
        raise InputError(f'{path}: give one object, with the keys "nodes" and "thickness".')
    return content

"""What member a CUFSM model stands for. The file states no units, no load and no yield stress."""

import math
from typing import Any, NamedTuple

import numpy as np

from ...datasets.units import MOMENT
from ...errors import InputError
from ...errors.messages import Message
from ...inputs.limit_states import DSM_STATES
from ...inputs.members.cufsm_file import CufsmModel
from ...resistance.buckling.elastic import SIDES
from ...resistance.buckling.end_restraint import FREE
from ...resistance.buckling.global_modes import SPAN_FACTORS
from ...resistance.finite_strips.matrices import Elasticity
from ...resistance.sections.centreline import RestrainedSection
from ...resistance.sections.outline import Mesh, Point
from ...resistance.sections.properties import Properties
from ..unit_systems import OWN_UNITS, USUAL_E, UnitSystem, unit_system
from .member import BuckleKeys

_NOT_IN_A_FILE = {
    "units",
    "fy",
    "length",
    "ends",
    *SPAN_FACTORS,
    "distortional_length",
    "curve",
    "inelastic_reserve",
}
_STEEL_E, _STEEL_YIELD_STRAIN = (170_000, 220_000), (0.0007, 0.005)  # MPa, and fy over E
# Files hold rounded stresses, and often a rounded G. Both are shares.
_PURE, _ISOTROPIC = 0.005, 0.05


class NoMemberError(InputError):
    """The model has load factors, but the Direct Strength Method cannot take it."""


class Action(NamedTuple):
    """The load that gives the file's stresses, in its own units."""

    load: str
    towards: Point
    size: float

    @property
    def is_bending(self) -> bool:
        return DSM_STATES[self.load].kind == MOMENT

    @property
    def side(self) -> str:
        return next((name for name, towards in SIDES.items() if towards == self.towards), "inclined")


def with_file_keys(model: CufsmModel, keys: BuckleKeys) -> BuckleKeys:
    """With the file's material, and its ends and length where the user gave none."""
    given = keys.model_fields_set
    if idle := sorted(given - _NOT_IN_A_FILE):
        raise InputError(
            "a CUFSM model has its own section, material and stresses. Leave this out.", setting=idle[0]
        )
    found: dict[str, Any] = {"E": model.E, "nu": model.nu}
    if model.terms and len(model.lengths) == 1:
        found["length"] = model.lengths[0]
    if keys.length or "length" in found:
        found["ends"] = model.ends
    return keys.model_copy(update={key: value for key, value in found.items() if key not in given})


def file_units(model: CufsmModel, keys: BuckleKeys) -> tuple[UnitSystem, list[str], list[str]]:
    """The units, guesses and warnings. Unknown ones are scaled to those of a usual steel section."""
    low, high = _STEEL_E
    likely = next((name for name in ("mm", "in") if low <= model.E * unit_system(name).stress <= high), None)
    said = f"The file has no units, and its E is {model.E:g}"
    if "units" in keys.model_fields_set:
        doubt = Message(f"{said}, which is not steel's in these units.", advice="Check {units}.")
        return unit_system(keys.units), [], [doubt] * (likely != keys.units)
    if likely:
        units = unit_system(likely)
        taken = f"{said}: {units.names['length']} and {units.names['stress']} were taken."
    else:
        length, stress = 1 / float(model.thickness.max()), USUAL_E / model.E
        units = UnitSystem(OWN_UNITS, length, stress, stress * length**2, stress * length**3)
        taken = f"{said}: F and L stand for its units of force and length. The strength rules are for steel."
    return units, [Message(taken, advice="State them with {units}." * bool(likely), kind="note")], []


def file_properties(model: CufsmModel, scale: float = 1, towards: Point = SIDES["top"]) -> Properties:
    plates = np.arange(len(model.strips))
    mesh = Mesh(
        nodes=model.nodes * scale, strips=model.strips, thickness=model.thickness * scale, plate=plates
    )
    return Properties(mesh, towards)


def pure_action(model: CufsmModel) -> Action:
    """Uniform compression, or bending with no axial force."""
    own, stress, peak = file_properties(model), model.stress, float(np.abs(model.stress).max())
    if np.ptp(stress) <= _PURE * peak:
        return Action("compression", SIDES["top"], float(stress.mean()) * own.area)
    offsets = model.nodes - own.centroid
    slope = np.linalg.lstsq(offsets, stress)[0]
    for x, y in [*SIDES.values(), (slope / (np.hypot(*slope) or 1)).tolist()]:
        heights = offsets @ (x, y)
        gradient = float(np.linalg.lstsq(heights[:, None], stress)[0][0])
        if gradient > 0 and np.abs(stress - gradient * heights).max() <= _PURE * peak:
            return Action("bending", (x, y), gradient * float((x, y) @ own.inertia @ (x, y)))
    raise NoMemberError("the stresses are neither a uniform compression nor pure bending.")


def file_section(model: CufsmModel, keys: BuckleKeys, units: UnitSystem) -> RestrainedSection:
    """In N and mm."""
    if not 0 <= model.nu < 0.5 or not np.allclose(
        model.materials, Elasticity.isotropic(model.nu), rtol=[_PURE] * 3 + [_ISOTROPIC], atol=0
    ):
        raise NoMemberError("the walls are not all of one isotropic material.")
    if model.terms and not keys.length:
        raise NoMemberError("the file has several lengths of the member.", advice="Choose one with {length}.")
    if model.restraints and keys.length and keys.ends == FREE:
        raise NoMemberError("the strength of a member with both restraints and a free end is not covered.")
    restraints = [
        one._replace(stiffness=one.stiffness * units.spring(one.terms[0].freedom)) for one in model.restraints
    ]
    try:
        return RestrainedSection(
            nodes=model.nodes * units.length,
            strips=model.strips,
            thickness=model.thickness * units.length,
            restraints=restraints,
            E=model.E * units.stress,
            own_mesh=True,
        )
    except InputError as error:
        raise NoMemberError(f"{error} (Here nodes and strips count from 0.)") from None


def guessed_fy(model: CufsmModel, units: UnitSystem) -> tuple[float | None, list[str]]:
    """CUFSM's users mostly scale the stresses to first yield. The strength rests on that, hence a warning."""
    peak, (low, high) = float(np.abs(model.stress).max()), _STEEL_YIELD_STRAIN
    if not low <= peak / model.E <= high:
        return None, [
            Message(advice="The file has no yield stress. For the strength, give {fy}.", kind="note")
        ]
    shown = f"{peak:.4g} {units.names['stress']}"
    return peak, [
        Message(
            f"The file has no yield stress, so its greatest stress, {shown}, was taken as fy.",
            advice="If that is wrong, so is the strength: give {fy}.",
        )
    ]


def inclined_axis(model: CufsmModel, action: Action) -> list[str]:
    if action.towards in SIDES.values():
        return []
    gross = file_properties(model, towards=action.towards)
    (x, y), moments = action.towards, np.abs(gross.inertia @ action.towards) / gross.second_moment
    return [
        f"The neutral axis lies at {math.degrees(math.atan2(-x, y)) % 180:.1f}° to x, and the moments are "
        f"about it. Times {moments[1]:.4g} they are those about x, and times {moments[0]:.4g} those about y."
    ]

"""Each row of a study as a member of the finite element model, or the reason why it cannot be one."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from ...datasets.units import MOMENT, convert, known_unit
from ...errors import BetaphiError, InputError
from ...finite_elements.material import Material, at_temperature, carbon_steel
from ...finite_elements.member import Ends, Imperfections, Member
from ...inputs.arrays import Array
from ...inputs.database import Database
from ...inputs.limit_states import DSM_STATES
from ...inputs.members.coupon_file import read_coupon
from ...inputs.members.dimensions import read_from_zero
from ...inputs.members.keys import MaterialKeys, MemberKeys
from ...inputs.members.material_rows import read_E_and_fy, read_grade
from ...inputs.members.section_rows import Case, read_cases
from ...resistance import Span, elastic_buckling
from ...resistance.buckling.elastic import Load
from ..specimens.strengths import Request, read_strengths
from ..study.schema import Study
from ..study.simulation_keys import SimulationKeys

# With no length, a member is at least this many times its depth, and its distortional half-wavelength.
SHORT, SHORTEST_BEAM = 3, 300.0
_LOCAL_HALF_WAVES = 4
_IN_A_FLANGE = 2.5  # widths, which hold three half-waves
# The end plates stop warping.
K_T = 0.5
_ENDS: dict[float, Ends] = {1.0: "pinned", 0.5: "fixed"}
_OTHER_FY = 0.05


class Row(NamedTuple):
    """`place` is in the table. A row has a `member`, or else a `fault`. `tested` is in the results' unit."""

    place: int
    member: Member | None
    fault: str = ""
    has_length: bool = False
    tested: float | None = None
    is_clamped: bool = False


def read_rows(database: Database, study: Study, load: Load, unit: str) -> list[Row]:
    """All that the study chooses, in the table's order."""
    assert study.section and study.material and study.simulation
    keys, material = study.member or MemberKeys(), study.material
    database.faults = faults = {}
    case_of = read_cases(study.section, keys, database)
    steel_of, fy = _steels(material, study.simulation, database)
    sizes = {kind: read_from_zero(database, *given) for kind, given in study.simulation.imperfections.items()}
    tested = _tested(database, study, unit)
    database.fix_rows(fewest=0)

    def row_at(place: int) -> Row:
        own = float(tested[place]) if 0 < tested[place] < math.inf else None
        if place in faults:
            return Row(place, None, faults[place], tested=own)
        try:
            case = case_of(place)
            length = case.span.length if case.span else _short_length(case, load, keys, material.nu)
            if case.distortional_length and case.distortional_length < length:
                raise InputError(
                    "the model has no restraint against distortion. Leave out distortional_length."
                )
            member = Member(
                section=case.section,
                material=replace(steel_of(place), nu=material.nu),
                length=length,
                load=load,
                ends=_ends(case, case.span, load, keys) if case.span else "fixed",
                compressed=keys.compressed,
                hole=case.hole,
                imperfections=Imperfections(**{kind: float(values[place]) for kind, values in sizes.items()}),
            )
        except BetaphiError as error:
            return Row(place, None, str(error), tested=own)
        is_clamped = bool(case.span and case.span.ends == "clamped")
        return Row(place, member, has_length=bool(case.span), tested=own, is_clamped=is_clamped)

    rows = [row_at(place) for place in sorted([*database.rows.tolist(), *faults])]
    if fy is not None:
        _warn_of_another_fy(database, rows, fy)
    return rows


def _steels(
    material: MaterialKeys, simulation: SimulationKeys, database: Database
) -> tuple[Callable[[int], Material], Array | None]:
    """What gives a row's steel; and the study's fy, if a stress–strain table takes its place."""
    origin, key = database.origin, "simulation.stress_strain"
    if material.grade:
        if simulation.stress_strain:
            raise origin.error(key, "a grade has its own curve. Under [material], give E and fy instead.")
        grade, celsius = read_grade(material, database)
        of_grade = cache(lambda temperature: at_temperature(grade, temperature))
        return lambda row: of_grade(float(celsius[row])), None
    E, fy = read_E_and_fy(material, database)
    if not simulation.stress_strain:
        return lambda row: carbon_steel(float(fy[row]), float(E[row])), None
    with origin.at(key):
        coupon = read_coupon(origin.beside(simulation.stress_strain))
        steels = {modulus: coupon.material(modulus) for modulus in np.unique(E[database.kept]).tolist()}
    for message in coupon.messages:
        database.warn(message)
    return lambda row: steels[float(E[row])], fy


def _warn_of_another_fy(database: Database, rows: list[Row], fy: Array) -> None:
    proofs = {row.place: row.member.material.fy for row in rows if row.member}
    if others := [place for place, proof in proofs.items() if abs(proof / fy[place] - 1) > _OTHER_FY]:
        text = (
            f"The stress–strain table has a 0.2% proof stress of {proofs[others[0]]:.0f} MPa, and fy is "
            f"{fy[others[0]]:.0f}. The simulation uses the table, and a design rule uses fy. Check both."
        )
        database.warn(database.table.about(others, text))


def _tested(database: Database, study: Study, unit: str) -> Array:
    """NaN where there is none."""
    text, wanted, none = study.data.tested, known_unit(unit), np.full(len(database.table), np.nan)
    if not text:
        return none
    # Under its own key, a row that lacks it would leave.
    with database.origin.at("database.tested"):
        found = read_strengths(database, [Request("", text, study.data.unit, "database.unit")])[0][""]
    if not found.unit or found.unit.kind != wanted.kind:
        database.warn(
            f"{text} is not compared with the simulated strengths, since it has no unit of {wanted.kind}.",
            advice="Give that with {database.unit}, or check {member.load}.",
        )
        return none
    database.hold(found.found)
    return np.where(found.found.defined, convert(found.values, found.unit, wanted), np.nan)


def _short_length(case: Case, load: Load, keys: MemberKeys, nu: float) -> float:
    """Long enough that the fixed ends hardly raise the local or distortional strength, or reach the hole."""
    section, is_beam = case.section, DSM_STATES[load].kind == MOMENT
    width, depth = case.width_and_depth
    is_upright_tube = section.outline.is_box and is_beam and keys.compressed in ("top", "bottom")
    lengths = [SHORT * depth, (_IN_A_FLANGE if is_upright_tube else SHORT) * width, SHORTEST_BEAM * is_beam]
    if case.hole:
        lengths.append(case.hole.extent + 2 * depth)
        if case.hole.spacing and case.hole.spacing <= SHORT * depth:
            lengths.append(2 * case.hole.spacing)
    if not section.outline.is_box:
        modes = elastic_buckling(section, E=1.0, nu=nu, load=load, compressed=keys.compressed)
        waves = (_LOCAL_HALF_WAVES, modes.local), (SHORT, modes.distortional)
        lengths += [round(count * mode.half_wavelength, -1) for count, mode in waves if mode]
    return float(max(lengths))


def _ends(case: Case, span: Span, load: Load, keys: MemberKeys) -> Ends:
    """By the effective length factors that bear on the member's buckling."""
    if span.ends not in ("simple", "clamped"):
        raise InputError(f"the model cannot have {span.ends} ends. Give simple or clamped ones.")
    if span.cb != 1:
        raise InputError(f"the model has a uniform moment, and cb is {span.cb:g}. Leave cb out.")
    if "k_t" in keys.model_fields_set and span.k_t != K_T and not case.section.outline.is_box:
        raise InputError(f"the model's end plates stop warping, and k_t is {span.k_t:g}. Give  k_t = {K_T}.")
    factors = {"k_x": span.k_x, "k_y": span.k_y}
    # A beam does not buckle in the plane of its moment.
    if DSM_STATES[load].kind == MOMENT and keys.compressed not in ("major", "minor"):
        del factors["k_x" if keys.compressed in ("top", "bottom") else "k_y"]
    first, *others = set(factors.values())
    if others or first not in _ENDS:
        stated = " and ".join(f"{name} is {value:g}" for name, value in factors.items())
        raise InputError(
            f"the model's ends are pinned or fixed, and {stated}. For {' and '.join(factors)}, give 1 "
            "(pinned) or 0.5 (fixed)."
        )
    # Clamped ends with a factor of 1 do agree: the end plates turn on their pins, and still hold the walls.
    if keys.ends and span.ends == "simple" and _ENDS[first] == "fixed":
        raise InputError("the ends are simple, and a length factor of 0.5 would fix them. Give clamped ends.")
    return _ENDS[first]

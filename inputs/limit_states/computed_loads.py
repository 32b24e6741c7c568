"""The yield and buckling loads of each member, from its dimensions and its material, by finite strips."""

from typing import Any

import numpy as np

from ...errors import InputError, NoSolutionError
from ...resistance import Buckling, elastic_buckling
from ...resistance.buckling.elastic import Load
from ...resistance.rules.dsm import MemberLoads
from ...resistance.rules.limits import MOST_FY, beyond_limits
from ..arrays import Array
from ..database import Database
from ..members import buckling_remarks
from ..members.keys import MaterialKeys, MemberKeys
from ..members.material_rows import read_E_and_fy, read_grade
from ..members.section_rows import Case, read_cases
from .interface import MemberTables, Solver
from .member_variables import member_variables

_STEP = "Buckling by finite strips"


def computed_loads(
    database: Database, tables: MemberTables, solver: Solver, *, load: Load, letter: str, per_unit: float
) -> dict[str, Any]:
    """The fields of `DsmMembers` that the mechanics give. `per_unit` is the N·mm or N in the loads' unit."""
    assert tables.section and tables.material
    case_of = read_cases(tables.section, tables.member or MemberKeys(), database)
    steel, assumptions = _material(tables.material, database)
    E, fy, cases = steel["E"], steel["fy"], database.for_each_row(case_of)
    solved = solver.each(_STEP, database, cases, _for_unit_modulus, **_settings(tables, load))
    numbers = {case: number for number, case in enumerate(solved)}
    case_numbers, found = np.array([numbers[case] for case in cases]), list(solved.values())
    _warn(database, tables, solved, case_numbers, E, fy, letter)

    def by_row(values: list[float | None], times: Array | float) -> Array | None:
        """Infinite where a member has no such load; None if none has."""
        if all(value is None for value in values):
            return None
        return np.array([np.inf if value is None else value for value in values])[case_numbers] * times

    gross, net = np.array([one.yielding for one in found])[case_numbers].T * fy / per_unit
    loads = MemberLoads(
        load=load,
        gross=gross,
        net=net,
        local=by_row([one.local.load for one in found], E / per_unit),
        distortional=by_row([one.distortional and one.distortional.load for one in found], E / per_unit),
        overall=by_row([one.overall.load if one.overall else None for one in found], E / per_unit),
        plastic=by_row([one.gross.plastic_modulus for one in found], fy / per_unit)
        if tables.needs.inelastic_reserve
        else None,
        gross_local=by_row([one.gross_local.load for one in found], E / per_unit)
        if tables.needs.gross_buckling
        else None,
    )
    half_waves = {
        "Lcrl_mm": by_row([one.local.half_wavelength for one in found], 1),
        "Lcrd_mm": by_row([one.distortional and one.distortional.half_wavelength for one in found], 1),
    }
    closed_forms = {}
    if any(one.rigid_overall for one in found):
        rigid = [mode.load if (mode := one.rigid_overall or one.overall) else None for one in found]
        closed_forms[letter + buckling_remarks.CLOSED_FORM] = by_row(rigid, E / per_unit)
    return {
        "loads": loads,
        "assumptions": assumptions + buckling_remarks.assumptions(solved, letter),
        "closed_forms": closed_forms,
        "variables": member_variables(cases, steel),
        "material": {"E_MPa": E, "fy_MPa": fy},
        "half_waves": {name: values for name, values in half_waves.items() if values is not None},
    }


def leave_out_refused(database: Database, tables: MemberTables, solver: Solver, load: Load) -> None:
    """Before `computed_loads`, for which a member that cannot be built or solved is an error."""
    assert tables.section
    case_of, reasons = read_cases(tables.section, tables.member or MemberKeys(), database), {}
    rows, settings = database.rows.tolist(), _settings(tables, load)
    for done, row in enumerate(rows):
        solver.progress(_STEP, done, len(rows))
        try:
            solver.one(case_of(row), _for_unit_modulus, **settings)
        except (InputError, NoSolutionError) as error:
            reasons[row] = str(error)
    database.leave_out(np.isin(np.arange(len(database.table)), list(reasons)), reasons.__getitem__)


def _settings(tables: MemberTables, load: Load) -> dict[str, Any]:
    assert tables.material
    return {"nu": tables.material.nu, "load": load, "compressed": (tables.member or MemberKeys()).compressed}


def _for_unit_modulus(case: Case, **settings: Any) -> Buckling:
    """A buckling load is proportional to E, so members that differ only in their steel share a solution."""
    return elastic_buckling(E=1.0, **settings, **case._asdict())


def _warn(
    database: Database,
    tables: MemberTables,
    solved: dict[Case, Buckling],
    case_numbers: np.ndarray,
    E: Array,
    fy: Array,
    letter: str,
) -> None:
    """One warning for each matter, with the lines that have it."""
    rows_of = np.split(np.argsort(case_numbers, kind="stable"), np.cumsum(np.bincount(case_numbers))[:-1])
    treated: dict[str, list[int]] = {}
    doubted: dict[str, list[int]] = {}
    limits: dict[str, list[int]] = {}
    for (case, found), rows in zip(solved.items(), rows_of, strict=True):
        first = int(rows[0])
        for sentence in buckling_remarks.treatments(case, found, letter):
            treated.setdefault(sentence, []).extend(rows)
        for doubt in buckling_remarks.unit_doubts(case, E[first], fy[first]):
            sentence = f"{doubt}. {buckling_remarks.CHECK_THE_UNIT}"
            doubted.setdefault(sentence, []).extend(rows)
        for limit in beyond_limits(case.section, bending=found.loading.bending):
            limits.setdefault(buckling_remarks.outside_limit(limit), []).extend(rows)
    # The limit on fy is that of carbon steel, and the stainless curves were made for more.
    if tables.needs.carbon_steel and (strong := np.flatnonzero(fy > MOST_FY).tolist()):
        limits[buckling_remarks.outside_limit(buckling_remarks.HIGH_FY)] = strong
    for sentence, rows in (treated | doubted | limits).items():
        database.warn(sentence, rows=sorted(rows))
    hollow_beams = all(one.loading.bending and case.section.outline.is_box for case, one in solved.items())
    if not hollow_beams and not (tables.member and tables.member.length is not None):
        database.warn(
            "No member.length is given, so every member was taken to be braced against global buckling."
        )


def _material(material: MaterialKeys, database: Database) -> tuple[dict[str, Array], list[str]]:
    """As for `member_variables`, with the assumptions. These are the last values that a row can lack."""
    if not material.grade:
        E, fy = read_E_and_fy(material, database)
        database.fix_rows()
        return {"E": E[database.kept], "fy": fy[database.kept]}, ["E and fy are as given, in MPa."]
    grade, celsius = read_grade(material, database)
    database.fix_rows()
    celsius = celsius[database.kept]
    assumptions = [f"E and fy of {material.grade} steel follow {grade.source}."]
    if celsius.max() > grade.room_temperature:
        assumptions.append(
            f"β0 and FORM at high temperature (up to {celsius.max():g} °C here) use the ambient load "
            "combination and the ambient statistics of M and F, as the paper of Priestley and Prabowo (2024) "
            "does for β0. No fire load combination is applied."
        )
    steel = {"E": grade.E(celsius), "fy": grade.fy(celsius), "celsius": celsius}
    if more := grade.hardening:
        steel["fu"] = more.room_fu * grade.factor(more.fu_reductions, celsius)
    return steel, assumptions

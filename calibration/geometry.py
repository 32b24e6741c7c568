"""My, Mynet and Mcrl of each specimen, from its dimensions and its material."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ..datasets.table import list_lines
from ..datasets.units import MOMENT, Unit, factor, known_unit
from ..errors import BetaphiError, InputError
from ..resistance import GRADES, HollowSection, local_buckling
from ..resistance.local_buckling import LONGEST_TO_SIDE
from ..resistance.sections import STRIPS_PER_CORNER, STRIPS_PER_FLAT
from .database import Database
from .dimensions import read_dimension, read_from_zero
from .progress import Progress
from .specimens import Array, Specimens
from .study import Material, Section, Study


def specimens_from_geometry(
    study: Study, database: Database, tested: Array, unit: Unit | None, progress: Progress
) -> Specimens:
    """Run the mechanics. Mcrl is proportional to E, so each distinct section is solved once."""
    table = database.table
    if not (study.section and study.material):
        raise database.origin.error(
            "material" if study.section else "section",
            "this table is missing. Give [section] and [material], or name the columns My and Mcrl of "
            f"{table.path.name} under [moments].",
        )
    if not unit or unit.kind != MOMENT:
        raise database.origin.error(
            "database.unit",
            f"the strengths in '{study.data.tested}' need a unit of moment. Add, for example,  "
            'unit = "kNm"  or  unit = "kip-in".',
        )
    # The sizes are read first, since any reading can leave rows out.
    sizes, percent = _sizes(study.section, database)
    E, fy, material_assumptions = _material(study.material, database)
    sections, section_of_row = _sections(sizes, percent, database)

    buckling = []
    for section, line in sections.items():
        progress("Local buckling by finite strips", len(buckling), len(sections))
        try:
            buckling.append(local_buckling(section, E=1.0, nu=study.material.nu))
        except BetaphiError as error:
            raise type(error)(
                f"{table.place}, line {line}: check this section's dimensions; {error}"
            ) from None
    no_minimum = np.array([not (found.at_minimum or found.at_hole) for found in buckling])[section_of_row]
    if no_minimum.any():
        database.columns.warn(
            f"{table.path.name}, {list_lines(database.lines[no_minimum])}: the signature curve has no local "
            f"minimum, so Mcrl is read at {LONGEST_TO_SIDE:g} times the section's longer side."
        )

    def per_row(values: list[float]) -> Array:
        return np.array(values)[section_of_row] / factor(unit, known_unit("Nmm"))

    return Specimens(
        tested=tested[database.kept],
        My=fy * per_row([section.modulus for section in sections]),
        Mynet=fy * per_row([section.net_modulus for section in sections]),
        Mcrl=E * per_row([found.moment for found in buckling]),
        material={"E_MPa": E, "fy_MPa": fy},
        assumptions=material_assumptions + _section_assumptions(study.material.nu, list(sections)),
    )


def _material(material: Material, database: Database) -> tuple[Array, Array, list[str]]:
    """E and fy of the rows that are in."""
    if material.E is not None and material.fy is not None:
        E = read_dimension(
            database,
            "material.E",
            material.E,
            "MPa",
            lambda E: E >= 1000,
            "must be in MPa: about 200000 for steel",
        )
        fy = read_dimension(database, "material.fy", material.fy, "MPa")
        database.require_enough_rows()
        return E[database.kept], fy[database.kept], ["E and fy are as given, in MPa."]
    assert material.grade and material.temperature is not None
    grade = GRADES[material.grade]
    rule = f"must be in °C and at most {grade.max_temperature:g}, where the {material.grade} model ends"
    celsius = read_dimension(database, "material.temperature", material.temperature, "°C", grade.covers, rule)
    database.require_enough_rows()
    celsius = celsius[database.kept]
    assumptions = [f"E and fy of {material.grade} steel follow {grade.source}."]
    if celsius.max() > grade.room_temperature:
        assumptions.append(
            f"β0 and FORM at high temperature (up to {celsius.max():g} °C here) use the ambient load "
            "combination and the ambient statistics of M and F, as the paper of Priestley and Prabowo (2024) "
            "does for β0. No fire load combination is applied."
        )
    return grade.E(celsius), grade.fy(celsius), assumptions


def _sizes(keys: Section, database: Database) -> tuple[dict[str, Array], Array]:
    """The dimensions in mm, and the hole as a percentage of the web, for every row of the table."""
    sizes = {
        name: read_dimension(database, f"section.{name}", getattr(keys, name), "mm")
        for name in ("depth", "width", "thickness")
    }
    sizes["inner_radius"] = read_from_zero(database, "section.inner_radius", keys.inner_radius)
    sizes["outer_radius"] = (
        sizes["inner_radius"] + sizes["thickness"]
        if keys.outer_radius is None
        else read_from_zero(database, "section.outer_radius", keys.outer_radius)
    )
    percent = np.zeros(len(database.table))
    if keys.hole and keys.hole.size is not None:
        sizes["hole"] = read_from_zero(database, "section.hole.size", keys.hole.size)
    elif keys.hole and keys.hole.percent_of_web is not None:
        percent = read_dimension(
            database,
            "section.hole.percent_of_web",
            keys.hole.percent_of_web,
            "%",
            lambda percent: (percent >= 0) & (percent < 100),
            "must be from 0 to under 100: a hole has to be smaller than the web",
        )
        if 0 < percent[database.kept].max(initial=0) <= 1:
            database.columns.warn(
                "No hole is over 1% of the web. percent_of_web takes 50, not 0.5, for half the web."
            )
    return sizes, percent


def _sections(
    sizes: dict[str, Array], percent: Array, database: Database
) -> tuple[dict[HollowSection, int], NDArray[np.intp]]:
    """The distinct sections with the first line of each, and the place among them of each row that is in."""
    table = database.table
    first_lines: dict[HollowSection, int] = {}
    rows = []
    for row, line in zip(database.rows, database.lines, strict=True):
        try:
            section = HollowSection(**{name: float(values[row]) for name, values in sizes.items()})
            if percent[row]:
                section = replace(section, hole=float(percent[row]) / 100 * section.web_depth)
        except InputError as error:
            raise InputError(f"{table.place}, line {line}: {error}") from None
        first_lines.setdefault(section, int(line))
        rows.append(section)
    place = {section: number for number, section in enumerate(first_lines)}
    return first_lines, np.array([place[section] for section in rows])


def _section_assumptions(nu: float, sections: list[HollowSection]) -> list[str]:
    assumptions = [
        "Sections are centreline models with rounded corners of radius (ro + ri)/2, and My = fy·I/(H/2).",
        "Mcrl is the local minimum of a finite strip analysis with simply supported ends, one half-wave, "
        f"ν = {nu:g}, {STRIPS_PER_FLAT} strips to a flat and {STRIPS_PER_CORNER} to a corner.",
    ]
    if any(section.hole for section in sections):
        assumptions.append(
            "A round hole lies at mid-depth of both webs. The net section, with free corners, is read at its "
            "own minimum, or at the hole's diameter if that is shorter. The lesser of the net and the gross "
            "Mcrl governs (AISI S100-16, Appendix 2)."
        )
    return assumptions

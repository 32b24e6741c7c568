"""My, Mynet and Mcrl of each specimen, from its dimensions and its material."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ..datasets.table import Table, list_lines
from ..datasets.units import MOMENT_UNITS, other_unit
from ..errors import BetaphiError, InputError
from ..resistance import GRADES, HollowSection, local_buckling
from ..resistance.local_buckling import LONGEST_TO_SIDE
from ..resistance.sections import STRIPS_PER_CORNER, STRIPS_PER_FLAT
from .progress import Progress
from .specimens import Array, Specimens
from .study import Material, Section, Study
from .study_file import at_key


@dataclass(frozen=True)
class _Quantities:
    """Reads the study's quantities, each of which is a column or one number."""

    table: Table
    study_path: Path

    def read(
        self,
        key: str,
        source: str | float,
        unit: str,
        valid: Callable[[Array], NDArray[np.bool_]] = lambda values: values > 0,
        rule: str = "must be positive",
    ) -> Array:
        with at_key(self.study_path, key):
            if not isinstance(source, str):
                values = np.full(len(self.table), source)
                if not valid(values).all():
                    raise InputError(f"it is {source:g}, but {rule}. Correct it.")
                return values
            self.table.text(source)
            # `r_in` is the usual name of an inner radius, in any unit.
            stated = other_unit(source.removesuffix("_in") if key == "section.inner_radius" else source, unit)
            if stated:
                raise InputError(
                    f"the name '{source}' gives '{stated}' as the unit. Give the values in {unit}, "
                    "and rename the column."
                )
        values = self.table.numbers(source)
        self.table.require(valid(values), source, f"but {rule}. Correct it, or take the row out of the file.")
        return values

    def read_from_zero(self, key: str, source: str | float, unit: str) -> Array:
        return self.read(key, source, unit, lambda values: values >= 0, "must be zero or more")


def specimens_from_geometry(
    study: Study, table: Table, tested: Array, unit: str | None, study_path: Path, progress: Progress
) -> Specimens:
    """Run the mechanics. Mcrl is proportional to E, so each distinct section is solved once."""
    if not (study.section and study.material):
        raise InputError(
            f"{study_path}, key {'material' if study.section else 'section'}: this table is missing. Give "
            f"[section] and [material], or name the columns My and Mcrl of {table.path.name} under [moments]."
        )
    if unit not in MOMENT_UNITS:
        raise InputError(
            f"{study_path}, key database.unit: the strengths in '{study.database.tested}' need a unit of "
            f'moment. Add, for example,  unit = "kNm". Choose from: {", ".join(MOMENT_UNITS)}.'
        )
    quantities = _Quantities(table, study_path)
    E, fy, material_assumptions = _material(study.material, quantities)
    sections, section_of_row, warnings = _sections(study.section, quantities)

    buckling = []
    for section, line in sections.items():
        progress("Local buckling by finite strips", len(buckling), len(sections))
        try:
            buckling.append(local_buckling(section, E=1.0, nu=study.material.nu))
        except BetaphiError as error:
            raise type(error)(
                f"{table.path}, line {line}: check this section's dimensions; {error}"
            ) from None
    no_minimum = np.array([not (found.at_minimum or found.at_hole) for found in buckling])[section_of_row]
    if no_minimum.any():
        warnings.append(
            f"{table.path.name}, {list_lines(table.lines[no_minimum])}: the signature curve has no local "
            f"minimum, so Mcrl is read at {LONGEST_TO_SIDE:g} times the section's longer side."
        )

    def per_row(values: list[float]) -> Array:
        return np.array(values)[section_of_row] / MOMENT_UNITS[unit]

    return Specimens(
        tested=tested,
        My=fy * per_row([section.modulus for section in sections]),
        Mynet=fy * per_row([section.net_modulus for section in sections]),
        Mcrl=E * per_row([found.moment for found in buckling]),
        unit=unit,
        material={"E_MPa": E, "fy_MPa": fy},
        assumptions=material_assumptions + _section_assumptions(study.material.nu, list(sections)),
        warnings=warnings,
    )


def _material(material: Material, quantities: _Quantities) -> tuple[Array, Array, list[str]]:
    if material.E is not None and material.fy is not None:
        E = quantities.read(
            "material.E", material.E, "MPa", lambda E: E >= 1000, "must be in MPa: about 200000 for steel"
        )
        return E, quantities.read("material.fy", material.fy, "MPa"), ["E and fy are as given, in MPa."]
    assert material.grade and material.temperature is not None
    grade = GRADES[material.grade]
    rule = f"must be in °C and at most {grade.max_temperature:g}, where the {material.grade} model ends"
    celsius = quantities.read("material.temperature", material.temperature, "°C", grade.covers, rule)
    assumptions = [f"E and fy of {material.grade} steel follow {grade.source}."]
    if celsius.max() > grade.room_temperature:
        assumptions.append(
            f"β0 and FORM at high temperature (up to {celsius.max():g} °C here) use the ambient load "
            "combination and the ambient statistics of M and F, as the paper of Priestley and Prabowo (2024) "
            "does for β0. No fire load combination is applied."
        )
    return grade.E(celsius), grade.fy(celsius), assumptions


def _sections(
    keys: Section, quantities: _Quantities
) -> tuple[dict[HollowSection, int], NDArray[np.intp], list[str]]:
    """The distinct sections with the first line of each, each row's place among them, and warnings."""
    table, warnings = quantities.table, []
    sizes = {
        name: quantities.read(f"section.{name}", getattr(keys, name), "mm")
        for name in ("depth", "width", "thickness")
    }
    sizes["inner_radius"] = quantities.read_from_zero("section.inner_radius", keys.inner_radius, "mm")
    sizes["outer_radius"] = (
        sizes["inner_radius"] + sizes["thickness"]
        if keys.outer_radius is None
        else quantities.read_from_zero("section.outer_radius", keys.outer_radius, "mm")
    )
    percent = np.zeros(len(table))
    if keys.hole and keys.hole.size is not None:
        sizes["hole"] = quantities.read_from_zero("section.hole.size", keys.hole.size, "mm")
    elif keys.hole and keys.hole.percent_of_web is not None:
        percent = quantities.read(
            "section.hole.percent_of_web",
            keys.hole.percent_of_web,
            "%",
            lambda percent: (percent >= 0) & (percent < 100),
            "must be from 0 to under 100: a hole has to be smaller than the web",
        )
        if 0 < percent.max() <= 1:
            warnings.append(
                "No hole is over 1% of the web. percent_of_web takes 50, not 0.5, for half the web."
            )

    first_lines: dict[HollowSection, int] = {}
    rows = []
    for row, line in enumerate(table.lines):
        try:
            section = HollowSection(**{name: float(values[row]) for name, values in sizes.items()})
            if percent[row]:
                section = replace(section, hole=float(percent[row]) / 100 * section.web_depth)
        except InputError as error:
            raise InputError(f"{table.path}, line {line}: {error}") from None
        first_lines.setdefault(section, int(line))
        rows.append(section)
    place = {section: number for number, section in enumerate(first_lines)}
    return first_lines, np.array([place[section] for section in rows]), warnings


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

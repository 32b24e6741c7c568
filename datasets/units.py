"""Units, and the unit that a column's name states."""

import re

_KIP = 4448.2216152605  # N

# The size of each in N·mm.
MOMENT_UNITS = {
    "Nmm": 1.0,
    "Nm": 1e3,
    "kNmm": 1e3,
    "kNcm": 1e4,
    "kNm": 1e6,
    "kip-in": _KIP * 25.4,
    "kip-ft": _KIP * 304.8,
}

# For each unit that is taken as it is: its spellings, and the endings of a name that tell of another unit.
_PLAIN_UNITS = {
    "mm": ({"mm"}, {"cm", "m", "in", "inch", "inches", "ft", "pct", "percent"}),
    "MPa": ({"mpa", "n/mm2", "n/mm²"}, {"gpa", "kpa", "pa", "ksi", "psi"}),
    "°C": ({"°c", "ºc", "c", "degc"}, {"k", "f", "°f", "degk", "degf", "kelvin", "fahrenheit"}),
    "%": ({"%", "pct"}, {"mm", "cm", "m", "in", "inch", "inches", "ratio", "fraction"}),
}

_BRACKETED = re.compile(r"(.*?)\s*[(\[]([^()\[\]]+)[)\]]")


def moment_unit(spelling: str) -> str | None:
    """The key in MOMENT_UNITS for a spelling such as 'kN·m', or None."""
    return next((unit for unit in MOMENT_UNITS if _letters(unit) == _letters(spelling)), None)


def split_header(header: str) -> tuple[str, str | None]:
    """The name and the unit in 'My (kN·m)', 'H [mm]' or 'My_kNm'.

    Without brackets only a unit of moment counts: in `r_in`, 'in' need not mean inches.
    """
    if bracketed := _BRACKETED.fullmatch(header):
        return bracketed[1], moment_unit(bracketed[2]) or bracketed[2].strip()
    for gap in re.finditer(r"[_ ]", header):
        if unit := moment_unit(header[gap.end() :]):
            return header[: gap.start()], unit
    return header, None


def other_unit(header: str, unit: str) -> str | None:
    """The unit that a column's name gives, as in 'E (ksi)' or 'E_ksi', if it is not this one."""
    spellings, other_endings = _PLAIN_UNITS[unit]
    if stated := split_header(header)[1]:
        return None if stated.casefold() in spellings else stated
    *name, ending = re.split(r"[_ /]", header)
    return ending if name and ending.casefold() in other_endings else None


def _letters(spelling: str) -> str:
    return re.sub(r"[\s·⋅.*_-]", "", spelling).casefold()

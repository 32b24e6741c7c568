"""Units of moment, and the unit that a column's name states."""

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


def _letters(spelling: str) -> str:
    return re.sub(r"[\s·⋅.*_-]", "", spelling).casefold()

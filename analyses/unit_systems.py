"""The two systems of units in which a command takes its numbers and gives its results."""

from typing import NamedTuple

from ..errors import check_choice


class UnitSystem(NamedTuple):
    """The name of each unit, and its size in N and mm."""

    names: dict[str, str]
    length: float
    stress: float
    force: float
    moment: float

    def spring(self, freedom: str) -> float:
        """Of a stiffness for each unit of length: a stress, or against rotation a force."""
        return self.stress * (self.length**2 if freedom == "rotation" else 1)


_INCH, _KIP = 25.4, 4448.2216152605
_SYSTEMS = {
    "mm": UnitSystem({"length": "mm", "stress": "MPa", "force": "kN", "moment": "kNm"}, 1, 1, 1e3, 1e6),
    "in": UnitSystem(
        {"length": "in", "stress": "ksi", "force": "kip", "moment": "kip-in"},
        _INCH,
        _KIP / _INCH**2,
        _KIP,
        _KIP * _INCH,
    ),
}
# The names for a file whose units are not known.
OWN_UNITS = {"length": "L", "stress": "F/L²", "force": "F", "moment": "F·L"}
# 29,500 ksi in either system, so that the results agree.
USUAL_E = 29_500 * _SYSTEMS["in"].stress


def unit_system(name: str) -> UnitSystem:
    check_choice("units", name, list(_SYSTEMS))
    return _SYSTEMS[name]

"""The results of `buckle`, in the units that they name. docs/results.md has the keys."""

from ...inputs.limit_states import LoadName
from ...resistance.finite_strips.restraints import Freedom
from ...result_base.display import Shown
from ...result_base.record import Messages, Record

Pair = tuple[float, float]
SHAPE_DECIMALS = 6


class PropertiesResult(Record):
    """A section of several pieces has no Cw and no shear centre."""

    area: float
    centroid: Pair
    Ixx: float
    Iyy: float
    Ixy: float
    I1: float
    I2: float
    S: float
    Z: float
    J: float
    Cw: float | None
    shear_centre: Pair | None


class ModeResult(Record):
    """One reading. Of those with one `name`, the one that `governs` is the critical load."""

    name: str
    section: str
    load: float
    half_wavelength: float
    chosen: str
    governs: bool
    nodes: list[Pair]
    strips: list[tuple[int, int]]
    shape: list[Pair]


class MinimumResult(Record):
    """Of the gross section's curve. It `counts_as` local, distortional or both; or as the other `in_part`."""

    half_wavelength: float
    load: float
    counts_as: list[str]
    in_part: list[str] = []
    within_length: bool


class SignatureResult(Record):
    """It is `cut_short` where round-off swamps the longest half-waves."""

    section: str
    half_wavelengths: list[float]
    loads: list[float]
    cut_short: bool = False


class OptionResult(Record):
    option: int
    strength: float
    governing: str


class ModelResult(Record):
    """The gross section's strips, with the stress at each node under this `load`.

    Each restraint is (node, the node that it is joined to, freedom, stiffness), or as much of that as it has.
    """

    nodes: list[Pair]
    strips: list[tuple[int, int]]
    thickness: list[float]
    nu: float
    load: float
    stress: list[float]
    fixed: list[tuple[int, Freedom]]
    ties: list[tuple[int, int, Freedom]]
    springs: list[tuple[int, int | None, Freedom, float]]


class FactorsResult(Record):
    """A CUFSM model's load factors. With `ends`, the lengths are the member's. `stored` is CUFSM's curve."""

    ends: str | None
    curve: SignatureResult
    stored: SignatureResult
    modes: list[ModeResult]

    @property
    def length_name(self) -> str:
        return "length" if self.ends else "half-wavelength"


class LoadCaseResult(Record):
    load: LoadName
    modes: list[ModeResult]
    curves: list[SignatureResult]
    global_mode: str | None
    governing: str | None
    hole_options: list[OptionResult]
    minima: list[MinimumResult] = []
    model: ModelResult | None = None


class BucklingResult(Shown, Record):
    """`loads` holds each yield load, critical load and strength under its symbol, such as Mcrl or Pn."""

    shape: str
    given: dict[str, float | str | bool]
    units: dict[str, str]
    E: float
    fy: float | None
    gross: PropertiesResult
    net: PropertiesResult | None
    loads: dict[str, float]
    cases: list[LoadCaseResult]
    load_factors: list[float] = []
    cufsm: FactorsResult | None = None
    warnings: Messages
    guesses: Messages
    assumptions: Messages

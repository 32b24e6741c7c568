"""The parts of the results that are about the specimens and their predictions."""

from ...inputs.limit_states import DEFAULT_STATE, DSM_STATES, LoadName
from ...inputs.limit_states.direct_strength import DsmLimitState
from ...resistance.rules.curves import DEFAULT_FORM
from ...resistance.rules.dsm import CurveMode
from ...result_base.record import Record
from .equation import Equation, FormName


class CurvePoints(Record):
    slenderness: list[float]
    strength_ratio: list[float]


class ModelResult(Record):
    """A model, and its prediction and P for each specimen. Only a curve has coefficients and points.

    Those are of the study's mode; `curves` has the points of each mode, where the specimens have several.
    `kind` is curve, predicted, ratio, identical, statistics, or the table of a limit state with methods.
    `v_rt` is the COV that the named basic variables give each prediction, and `nominal_share` is rn/rt.
    """

    name: str
    kind: str = "curve"
    formula: str | None = None
    source: str
    checked: str | None = None
    phi: float
    phi_assumed: bool = False
    form: FormName = DEFAULT_FORM
    coefficients: dict[str, float] = {}
    slope: float | None = None
    net_section_cap: bool = False
    curve: CurvePoints | None = None
    predicted: list[float] = []
    professional_factor: list[float] = []
    hole_option: int | None = None
    inelastic_reserve: bool = False
    curves: dict[str, CurvePoints] = {}
    governing: list[str] = []
    strengths: dict[str, list[float | None]] = {}
    equation: Equation | None = None
    group_curves: dict[str, CurvePoints] = {}
    phis: list[float] = []
    v_rt: list[float] = []
    nominal_share: list[float] = []


class InputRange(Record):
    """Of the `n` specimens that have a value."""

    name: str
    unit: str | None
    n: int
    distinct: int
    low: float
    median: float
    high: float


class SimulatedStrengths(Record):
    """`n` of the strengths are by `betaphi simulate`. Some of those may be read at the strain limit."""

    solver: str
    n: int
    at_strain_limit: int


class DatabaseFile(Record):
    """One of several files or sheets. `rows` were read from it, or given a partner if it is `joined`."""

    file: str
    sheet: str | None = None
    sha256: str
    header_line: int
    rows: int
    joined: bool = False


class DatabaseResult(Record):
    """`files` is empty unless several were stacked or joined."""

    file: str
    sheet: str | None = None
    sha256: str
    source: str
    header_line: int | None = None
    n: int
    filtered: int = 0
    unit: str | None
    decimal_mark: str
    slenderness_range: tuple[float, float] | None
    ranges: list[InputRange] = []
    simulated: SimulatedStrengths | None = None
    files: list[DatabaseFile] = []


class ModePoints(CurvePoints):
    """The specimens in which one curve governs."""

    rows: list[int]


class MemberResult(Record):
    """`mode` is that of the curve which the study is about, and `modes` are all that are checked."""

    load: LoadName = DEFAULT_STATE.name
    mode: CurveMode = "local"
    modes: list[str] = ["local"]
    holes: bool = False

    @property
    def limit_state(self) -> DsmLimitState:
        return DSM_STATES[self.load]


class SpecimenColumns(Record):
    """One entry for each specimen in every list, or none if the study has no such values.

    `inputs` holds the database's cells as typed. `place` is each `line`'s file and sheet, if they differ.
    """

    line: list[int] = []
    place: list[str] = []
    inputs: dict[str, list[str]] = {}
    named: dict[str, list[float | None]] = {}
    trend_inputs: dict[str, list[float | None]] = {}
    cluster: list[str] = []
    tested: list[float] = []
    My: list[float] = []
    Mynet: list[float] = []
    Mcrl: list[float] = []
    slenderness: list[float] = []
    strength_ratio: list[float] = []
    material: dict[str, list[float]] = {}
    loads: dict[str, list[float | None]] = {}
    half_waves: dict[str, list[float | None]] = {}
    by_mode: dict[str, ModePoints] = {}

    def line_name(self, row: int) -> str:
        """Such as '7', or '7 of b.csv'."""
        return f"{self.line[row]} of {self.place[row]}" if self.place else str(self.line[row])


class Untested(Record):
    """Predictions for a database that has no tested strengths."""

    database: DatabaseResult
    models: list[ModelResult]
    specimens: SpecimenColumns


class Agreement(Record):
    """Differences are ours over the published, less 1. `median` is that of their sizes."""

    group: str
    n: int
    median: float
    within_five_percent: int
    least: float
    greatest: float


class PublishedModel(Record):
    """One entry for each specimen in each list. The last agreement is that of the whole database."""

    model: str
    column: str
    published: list[float | None]
    differences: list[float | None]
    agreement: list[Agreement]


class PublishedPredictions(Record):
    source: str
    note: str
    labels: dict[str, list[str]]
    models: list[PublishedModel]

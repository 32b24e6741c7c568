"""What a study file may hold. docs/study-file.md explains each key."""

from collections.abc import Collection
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from ..datasets.units import MOMENT_UNITS, moment_unit
from ..errors import suggest
from ..reliability import STANDARDS, Standard
from ..reliability.distributions import DistributionName
from ..reliability.kruppa import KruppaRatio
from ..reliability.standards import DEFAULT_STANDARD
from ..resistance import CURVES, GRADES

STUDY_FORMAT = 1
WHOLE_DATABASE = "all"
CALIBRATED, NEAREST_MISS = "calibrated", "nearest-miss"
_LEAST = 0.001  # for a value that must be positive


def _one_of(kind: str, known: Collection[str]) -> AfterValidator:
    def check(name: str) -> str:
        if name not in known:
            raise ValueError(f"there is no {kind} named '{name}'. {suggest(name, known)}")
        return name

    return AfterValidator(check)


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e300


def _column_or_number(value: Any) -> Any:
    if not (isinstance(value, str) or _is_number(value)):
        raise ValueError("give a column's name in quotes, or one number for all rows.")
    return value


def _bounds(*, least: float = _LEAST, most: float = 10) -> BeforeValidator:
    def check(value: Any) -> tuple[float, float]:
        pair = value if isinstance(value, list) else [value, value]
        if len(pair) != 2 or not all(map(_is_number, pair)):
            raise ValueError("give [low, high] to bound it, or one number to fix it.")
        low, high = pair
        if low > high:
            raise ValueError(f"the bounds cross. Put the lower one first: [{high}, {low}].")
        if low < least or high > most:
            raise ValueError(f"{value} is out of range. Give values from {least:g} to {most:g}.")
        return float(low), float(high)

    return BeforeValidator(check)


def _unique(kind: str, names: list[str], reserved: Collection[str]) -> None:
    for position, name in enumerate(names):
        if name in reserved:
            raise ValueError(f"[[{kind}s]]: betaphi uses the name '{name}' itself. Choose another name.")
        if name in names[:position]:
            raise ValueError(f"[[{kind}s]]: two are named '{name}'. Give each its own  name = \"...\".")


Name = Annotated[str, Field(min_length=1)]
Quantity = Annotated[str | float, BeforeValidator(_column_or_number)]
Bounds = Annotated[tuple[float, float], _bounds()]
Factor = Annotated[float, Field(ge=_LEAST, le=10)]
StandardName = Annotated[str, _one_of("standard", STANDARDS)]
Cov = Annotated[float, Field(ge=0, lt=1)]
MomentUnit = Annotated[
    str, AfterValidator(lambda unit: moment_unit(unit) or unit), _one_of("unit of moment", MOMENT_UNITS)
]


class StudyTable(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, frozen=True, allow_inf_nan=False)


class Database(StudyTable):
    file: Annotated[str, Field(pattern=r"^[^\x00]+$")]
    tested: Name
    unit: MomentUnit | None = None
    source: str = ""


class Hole(StudyTable):
    shape: Literal["round"] = "round"
    percent_of_web: Quantity | None = None
    size: Quantity | None = None

    @model_validator(mode="after")
    def _one_measure(self) -> Self:
        if (self.percent_of_web is None) == (self.size is None):
            raise ValueError("give either percent_of_web or size.")
        return self


class Section(StudyTable):
    shape: Literal["rhs"]
    depth: Quantity
    width: Quantity
    thickness: Quantity
    inner_radius: Quantity
    outer_radius: Quantity | None = None
    hole: Hole | None = None


class Material(StudyTable):
    grade: Annotated[str, _one_of("grade", GRADES)] | None = None
    temperature: Quantity | None = None
    E: Quantity | None = None
    fy: Quantity | None = None
    nu: Annotated[float, Field(ge=0, lt=0.5)] = 0.3

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if self.model_fields_set - {"nu"} not in ({"grade", "temperature"}, {"E", "fy"}):
            raise ValueError("give either grade and temperature (24 for a room), or E and fy.")
        return self


class Moments(StudyTable):
    My: Name
    Mcrl: Name
    Mynet: Name | None = None


class Group(StudyTable):
    name: Name
    where: Name


class Model(StudyTable):
    curve: Annotated[str, _one_of("curve", CURVES)]
    name: Name | None = None
    phi: Annotated[float, Field(ge=_LEAST, le=2)] | None = None
    net_section_cap: bool | None = None

    @property
    def label(self) -> str:
        return self.name or self.curve


class StandardChoice(StudyTable):
    name: StandardName = DEFAULT_STANDARD
    c_phi: Factor | None = None
    q_cov: Annotated[float, Field(ge=_LEAST, lt=1)] | None = None
    m_mean: Factor | None = None
    m_cov: Cov | None = None
    f_mean: Factor | None = None
    f_cov: Cov | None = None
    least_p_cov: Cov | None = None
    gamma_dead: Factor | None = None
    gamma_live: Factor | None = None
    live_to_dead: Annotated[float, Field(ge=0, le=1000)] | None = None


class ProfessionalFactor(StudyTable):
    distribution: DistributionName = "lognormal"


class Criteria(StudyTable):
    target_beta: Annotated[float, Field(gt=0, le=100)] | None = None
    kruppa: bool = True
    kruppa_ratio: KruppaRatio = "tested/predicted"


class Coefficients(StudyTable):
    a: Bounds = (0.3, 1.5)
    b: Annotated[tuple[float, float], _bounds(least=0)] = (0.0, 0.5)
    c: Annotated[tuple[float, float], _bounds(most=3)] = (0.1, 0.8)
    lambda0: Bounds = (0.4, 1.0)
    y0: Bounds = (1.0, 1.5)


class Search(StudyTable):
    phi: Annotated[tuple[float, float], _bounds(most=2)] = (0.5, 0.95)
    net_section_cap: bool = False
    seed: Annotated[int, Field(ge=0)] = 1
    coefficients: Coefficients = Coefficients()

    @property
    def bounds(self) -> dict[str, tuple[float, float]]:
        """Of the five coefficients and of phi."""
        return dict(self.coefficients) | {"phi": self.phi}


class PublishedRow(StudyTable):
    model: Name
    group: Name = WHOLE_DATABASE
    n: int
    mean: float
    cov: float
    phi: float
    beta0: float


class Published(StudyTable):
    source: Name
    standard: StandardName
    note: str = ""
    rows: list[PublishedRow]


class Study(StudyTable):
    format: int
    title: str = "Reliability study"
    assumptions: list[str] = []
    database: Database
    section: Section | None = None
    material: Material | None = None
    moments: Moments | None = None
    groups: list[Group] = []
    models: list[Model] = []
    standard: StandardChoice = StandardChoice()
    professional_factor: ProfessionalFactor = ProfessionalFactor()
    criteria: Criteria = Criteria()
    calibration: Search | None = None
    published: Published | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if not self.models and not self.calibration:
            raise ValueError("there is nothing to judge. Add a [[models]] table or a [calibration] table.")
        _unique("group", [group.name for group in self.groups], [WHOLE_DATABASE])
        _unique("model", [model.label for model in self.models], [CALIBRATED, NEAREST_MISS, "tested"])
        return self

    @property
    def overrides(self) -> dict[str, float]:
        """The standard's constants that the study gives itself."""
        given = self.standard.model_dump(exclude={"name"}) | {"target_beta": self.criteria.target_beta}
        return {name: value for name, value in given.items() if value is not None}

    @property
    def constants(self) -> Standard:
        """The standard as this study applies it."""
        return STANDARDS[self.standard.name].overridden(**self.overrides)

"""What a study file may hold. docs/study-file.md explains each key."""

from collections.abc import Collection
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from ..datasets.reading import Reading
from ..reliability import Standard
from ..reliability.distributions import DistributionName
from ..reliability.en1990 import EN1990
from ..reliability.kruppa import KruppaRatio
from ..resistance import CURVES, GRADES
from .standard_choice import StandardChoice
from .study_values import (
    LEAST,
    Bounds,
    Formula,
    Line,
    Name,
    Names,
    Quantity,
    StandardName,
    StudyTable,
    TargetBeta,
    UnitName,
    as_list,
    heading_or_columns,
    one_of,
    stated_reason,
    within,
)

STUDY_FORMAT = 1
WHOLE_DATABASE = "all"
CALIBRATED, NEAREST_MISS = "calibrated", "nearest-miss"
RESERVED_NAMES = (CALIBRATED, NEAREST_MISS, "tested")

ModelKind = Literal["curve", "predicted", "ratio", "identical"]


class Database(StudyTable):
    file: Annotated[str, Field(pattern=r"^[^\x00]+$")]
    tested: Name | None = None
    unit: UnitName | None = None
    source: str = ""
    by: Names = []
    where: Name | None = None
    trends: Names | None = None
    units: dict[str, UnitName] = {}
    sheet: Name | None = None
    header_line: Line | None = None
    encoding: Name | None = None
    decimal_mark: Literal[".", ","] | None = None
    fill_down: Names | None = None
    summary_rows: bool = True


class Unfold(StudyTable):
    label: Name
    labels: list[Quantity] | None = None
    columns: Annotated[
        dict[str, Annotated[str | list[str], BeforeValidator(heading_or_columns)]], Field(min_length=1)
    ]


class Exclude(StudyTable):
    lines: list[Line] = []
    where: Name | None = None
    reason: Annotated[str, AfterValidator(stated_reason), Field(validate_default=True)] = ""

    @model_validator(mode="after")
    def _names_rows(self) -> Self:
        if not self.lines and not self.where:
            raise ValueError("say which rows: give lines, or a condition as where.")
        return self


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
    grade: Annotated[str, one_of("grade", GRADES)] | None = None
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


class WithResistanceFactor(StudyTable):
    phi: Annotated[float, Field(ge=LEAST, le=2)] | None = None
    gamma: Annotated[float, Field(ge=0.5, le=1 / LEAST)] | None = None

    @model_validator(mode="after")
    def _one_factor(self) -> Self:
        if self.phi and self.gamma:
            raise ValueError("give phi or gamma, which is 1/phi, but not both.")
        return self

    @property
    def resistance_factor(self) -> float | None:
        return 1 / self.gamma if self.gamma else self.phi


class Model(WithResistanceFactor):
    curve: Annotated[str, one_of("curve", CURVES)] | None = None
    predicted: Formula | None = None
    ratio: Name | None = None
    identical: bool = False
    name: Name | None = None
    unit: UnitName | None = None
    nominal: Formula | None = None
    net_section_cap: bool | None = None

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if sum(bool(getattr(self, kind)) for kind in get_args(ModelKind)) != 1:
            raise ValueError("give one of curve, predicted, ratio and  identical = true.")
        if self.net_section_cap is not None and not self.curve:
            raise ValueError("net_section_cap goes with a curve. In a formula, write min(..., Mynet).")
        if self.unit and not (self.predicted or self.nominal):
            raise ValueError(
                "a model's unit is that of its predicted strength, and this one gives none. Leave it out."
            )
        return self

    @property
    def kind(self) -> ModelKind:
        return next(kind for kind in get_args(ModelKind) if getattr(self, kind))

    @property
    def label(self) -> str:
        return self.name or " ".join((self.curve or self.predicted or self.ratio or "series mean").split())


class ProfessionalFactor(StudyTable):
    distribution: DistributionName = "lognormal"


class Criteria(StudyTable):
    target_beta: TargetBeta | None = None
    kruppa: bool = True
    kruppa_ratio: KruppaRatio = "tested/predicted"


class Coefficients(StudyTable):
    a: Bounds = (0.3, 1.5)
    b: Annotated[tuple[float, float], within(least=0)] = (0.0, 0.5)
    c: Annotated[tuple[float, float], within(most=3)] = (0.1, 0.8)
    lambda0: Bounds = (0.4, 1.0)
    y0: Bounds = (1.0, 1.5)


class Search(StudyTable):
    phi: Annotated[tuple[float, float], within(most=2)] = (0.5, 0.95)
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
    unfold: Unfold | None = None
    columns: dict[str, Formula] = {}
    exclude: list[Exclude] = []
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

    @model_validator(mode="before")
    @classmethod
    def _kruppa_is_for_curves(cls, content: Any) -> Any:
        """The criteria are for fire design, so a study of other rules has them only if it asks."""
        criteria, models = content.get("criteria", {}), content.get("models")
        if "calibration" in content or not isinstance(criteria, dict) or not isinstance(models, list):
            return content
        has_curves = any(isinstance(model, dict) and "curve" in model for model in models)
        return content | {"criteria": {"kruppa": has_curves} | criteria}

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if not self.models and not self.calibration:
            raise ValueError("there is nothing to judge. Add a [[models]] table or a [calibration] table.")
        _unique("group", [group.name for group in self.groups], [WHOLE_DATABASE])
        _unique("model", [model.label for model in self.models], RESERVED_NAMES)
        if not self.database.tested and (
            self.calibration or any(m.kind != "ratio" or m.nominal for m in self.models)
        ):
            raise ValueError(
                "the tested strength is missing. Name it with --tested (in a study: database.tested)."
            )
        if self.constants is None and (self.calibration or self.published):
            raise ValueError(
                f"[calibration] and [published] rest on β0, which {EN1990} lacks. Choose another standard."
            )
        if self.constants and any(model.nominal for model in self.models):
            raise ValueError(f"a nominal prediction is for {EN1990}. Leave it out, or choose that standard.")
        if (self.section or self.material or self.moments) and not self.has_curves:
            raise ValueError(
                "[section], [material] and [moments] serve a curve, and no model is one. Add a curve, or "
                "take them out."
            )
        return self

    @property
    def has_curves(self) -> bool:
        """Whether the specimens are beams, which need My and Mcrl."""
        return bool(self.calibration) or any(model.curve for model in self.models)

    @property
    def constants(self) -> Standard | None:
        """The standard as this study applies it."""
        return self.standard.constants(self.criteria.target_beta)

    @property
    def reading(self) -> Reading:
        """How the database is to be read, with the columns that point to its sheet and its header."""
        database, wide = self.database, self.unfold
        formulas = [database.tested, *database.by, database.where, *self.columns.values()]
        formulas += [text for model in self.models for text in (model.predicted, model.ratio)]
        formulas += [
            text for keys in (self.section, self.moments) if keys for key, text in keys if key != "shape"
        ]
        sources = [name for source in (wide.columns.values() if wide else ()) for name in as_list(source)]
        return Reading(
            **database.model_dump(
                include={"sheet", "header_line", "encoding", "decimal_mark", "summary_rows"}
            ),
            expressions=[*(text for text in formulas if isinstance(text, str)), *sources],
            made_later={*self.columns, *([wide.label, *wide.columns] if wide else [])} - set(sources),
        )


def _unique(kind: str, names: list[str], reserved: Collection[str]) -> None:
    for position, name in enumerate(names):
        if name in reserved:
            raise ValueError(f"betaphi uses the name '{name}' itself. Give the {kind} another.")
        if name in names[:position]:
            raise ValueError(f"the {kind}s need different names, and two are named '{name}'. Rename one.")

"""What a study file may hold. docs/study-file.md explains each key."""

from collections.abc import Collection
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from ..datasets.reading import Reading
from ..reliability import Standard
from ..reliability.components import THROUGH_FASTENED
from ..reliability.distributions import DistributionName
from ..reliability.en1990 import EN1990
from ..reliability.estimation import FitMethod
from ..reliability.kruppa import KruppaRatio
from ..resistance import CURVES, GRADES
from .origin import Origin
from .reliability_results import IndexName
from .standard_choice import StandardChoice
from .study_situations import LoadKeys, NamedSituation, SituationKeys, design_situations
from .study_statistics import Statistics
from .study_values import (
    WHOLE_DATABASE,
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
    WithResistanceFactor,
    as_list,
    heading_or_columns,
    one_of,
    stated_reason,
    within,
)

STUDY_FORMAT = 1
BEST = "best"
CALIBRATED, NEAREST_MISS = "calibrated", "nearest-miss"
RESERVED_NAMES = (CALIBRATED, NEAREST_MISS, "tested")

_NEED_SPECIMENS = (
    "database",
    "unfold",
    "columns",
    "exclude",
    "section",
    "material",
    "moments",
    "groups",
    "models",
    "calibration",
)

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
    distribution: Literal[DistributionName, "best"] = "lognormal"
    fit: FitMethod = "moments"


class Criteria(StudyTable):
    index: IndexName = "beta0"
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
    database: Database | None = None
    statistics: Statistics | None = None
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
    loads: dict[Name, LoadKeys] = {}
    situations: list[SituationKeys] = []
    criteria: Criteria = Criteria()
    calibration: Search | None = None
    published: Published | None = None

    @model_validator(mode="before")
    @classmethod
    def _kruppa_is_for_curves(cls, content: Any) -> Any:
        """The criteria are for fire design, so a study of other rules has them only if it asks."""
        criteria, models = content.get("criteria", {}), content.get("models", [])
        if "calibration" in content or not isinstance(criteria, dict) or not isinstance(models, list):
            return content
        has_curves = any(isinstance(model, dict) and "curve" in model for model in models)
        return content | {"criteria": {"kruppa": has_curves} | criteria}

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        self._check_index()
        if self.statistics:
            self._check_statistics()
        elif not self.database:
            raise ValueError(
                "there are no tests. Add a [database] table, or [statistics] if that is all you have."
            )
        else:
            self._check_database(self.database)
        return self

    def _check_index(self) -> None:
        index, choice = self.criteria.index, self.professional_factor
        if self.constants is None and (index != "beta0" or self.situations or self.loads or self.statistics):
            raise ValueError(
                f"{EN1990} has no loads here, so no situations, FORM or study of statistics. Choose another "
                "standard."
            )
        if self.has_foreign_loads and (index != "beta0" or self.situations):
            raise ValueError(
                f"the target of {THROUGH_FASTENED} is not for dead and live load. Judge by β0, or give "
                "[[situations]] with factors on your own loads."
            )
        if index == "beta0":
            return
        if any(model.identical for model in self.models):
            raise ValueError("a series of identical specimens is judged by β0. Leave the index out.")
        if self.calibration and choice.distribution == BEST:
            raise ValueError(
                "the best distribution can change with the curve, so the search cannot rest on it. Name "
                "one as professional_factor.distribution."
            )

    def _check_statistics(self) -> None:
        unused = [key for key in _NEED_SPECIMENS if getattr(self, key)]
        unused += ["criteria.kruppa"] * (self.criteria.kruppa and not unused)
        unused += ["the best distribution"] * (self.professional_factor.distribution == BEST)
        unused += ["a fit by likelihood"] * (self.professional_factor.fit == "likelihood")
        if unused:
            raise ValueError(
                f"a study of [statistics] has no specimens, so it cannot have {', '.join(unused)}. Leave "
                "that out."
            )

    def _check_database(self, database: Database) -> None:
        if not self.models and not self.calibration:
            raise ValueError("there is nothing to judge. Add a [[models]] table or a [calibration] table.")
        _unique("group", [group.name for group in self.groups], [WHOLE_DATABASE])
        _unique("model", [model.label for model in self.models], RESERVED_NAMES)
        if not database.tested and (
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

    def design_situations(self, origin: Origin) -> list[NamedSituation]:
        """Those of the study, or else the standard's own; none under en1990."""
        standard = self.constants
        return design_situations(self.situations, self.loads, standard, origin) if standard else []

    @property
    def has_foreign_loads(self) -> bool:
        """Whether FORM runs under loads that the target is not meant for, so that it can give no φ."""
        own = self.situations and all(one.factors for one in self.situations)
        return self.standard.component == THROUGH_FASTENED and not own

    @property
    def data(self) -> Database:
        """The [database] table, for code that runs only on a study that has one."""
        assert self.database
        return self.database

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
        database, wide = self.data, self.unfold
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

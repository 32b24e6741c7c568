"""A study's database, models and criteria. docs/study-file.md explains each key."""

from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, create_model, model_validator

from ...inputs.limit_states import LIMIT_STATES
from ...inputs.members.keys import RuleKeys
from ...inputs.values import (
    WHOLE_DATABASE,
    Formula,
    Name,
    Names,
    Quantity,
    StandardName,
    StudyTable,
    TargetBeta,
    UnitName,
    WithResistanceFactor,
    heading_or_columns,
    one_of,
)
from ...reliability.codes.kruppa import KruppaRatio
from ...reliability.distributions import DistributionName
from ...reliability.samples.estimation import FitMethod
from ...resistance import CURVES
from ..results.equation import Equation
from ..results.situation_results import IndexName

# A limit state's own method is named by its table, as in  castellated = "truss".
_METHODS: dict[str, Any] = {
    one.table: (Annotated[str, one_of("method", one.methods)] | None, None)  # pyright: ignore[reportOperatorIssue]
    for one in LIMIT_STATES.values()
    if one.methods
}
_KINDS = ("curve", "predicted", "ratio", "identical", *_METHODS)
_FEWEST_RESAMPLES = 200
_WITH_AN_EQUATION = ("file", "equation", "name", "phi", "gamma", "nominal")


def _enough_resamples(count: int) -> int:
    if 0 < count < _FEWEST_RESAMPLES:
        raise ValueError(
            f"{count} cannot fix a 95% interval. Give at least {_FEWEST_RESAMPLES}, or 0 for none."
        )
    return count


class Unfold(StudyTable):
    label: Name
    labels: list[Quantity] | None = None
    columns: Annotated[
        dict[str, Annotated[str | list[str], BeforeValidator(heading_or_columns)]], Field(min_length=1)
    ]


class Long(StudyTable):
    model: Name
    specimen: Names = []


class Group(StudyTable):
    name: Name
    where: Name
    set_aside: bool = False


if TYPE_CHECKING:
    _RuleOrMethod = RuleKeys
else:
    _RuleOrMethod = create_model("RuleOrMethod", __base__=RuleKeys, **_METHODS)


class Model(_RuleOrMethod, WithResistanceFactor):
    curve: Annotated[str, one_of("curve", CURVES)] | None = None
    dsm: bool = False
    predicted: Formula | None = None
    ratio: Name | None = None
    identical: bool = False
    file: Name | None = None
    equation: Equation | None = None
    name: Name | None = None
    unit: UnitName | None = None
    nominal: Formula | None = None
    net_section_cap: bool | None = None

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if sum(bool(getattr(self, kind)) for kind in (*_KINDS, "dsm", "equation")) != 1:
            raise ValueError(
                f"give one of curve, predicted, ratio, file, {', '.join(_METHODS)},  dsm = true  and  "
                "identical = true."
            )
        if self.equation and (unused := sorted(self.model_fields_set - {*_WITH_AN_EQUATION})):
            raise ValueError(f"{unused[0]} cannot change a calibrated equation. Leave it out.")
        if self.kind != "curve" and self.net_section_cap is not None:
            raise ValueError("net_section_cap goes with a curve. In a formula, write min(..., Mynet).")
        if self.kind != "curve" and (unused := sorted(self.model_fields_set & {*RuleKeys.model_fields})):
            raise ValueError(f"{unused[0]} goes with a curve, or with  dsm = true. Leave it out.")
        if self.unit and not (self.predicted or self.nominal):
            raise ValueError(
                "a model's unit is that of its predicted strength, and this one gives none. Leave it out."
            )
        return self

    @property
    def kind(self) -> str:
        if self.equation and self.equation.formula:
            return "predicted"
        return next((kind for kind in _KINDS if getattr(self, kind)), "curve")

    @property
    def method(self) -> str | None:
        return getattr(self, self.kind) if self.kind in _METHODS else None

    @property
    def label(self) -> str:
        if self.equation:
            return self.name or f"{self.equation.name} (loaded)"
        if self.name or self.kind == "curve":
            variant = f"-{self.hole_option}" * bool(self.hole_option) + "-reserve" * self.inelastic_reserve
            return self.name or (self.curve or "dsm") + variant
        return " ".join((self.method or self.predicted or self.ratio or "series mean").split())


class ProfessionalFactor(StudyTable):
    distribution: Literal[DistributionName, "best"] = "lognormal"
    fit: FitMethod = "moments"


class Criteria(StudyTable):
    index: IndexName = "beta0"
    target_beta: TargetBeta | None = None
    kruppa: bool = True
    kruppa_ratio: KruppaRatio = "tested/predicted"

    @property
    def by_member(self) -> bool:
        """Whether FORM or the exact index decides, in place of the safety format's own check."""
        return self.index != "beta0"


class Intervals(StudyTable):
    resamples: Annotated[int, AfterValidator(_enough_resamples), Field(ge=0, le=100_000)] = 2000
    seed: Annotated[int, Field(ge=0)] = 1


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

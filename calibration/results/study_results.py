"""The results of a study, which are also the content of results.json. docs/results.md explains each key."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, ClassVar, Literal, Self

from pandas import DataFrame
from pydantic import model_validator

from ...analyses.castellated import CastellatedResult
from ...errors import InputError, check_choice, suggest
from ...errors.origin import Origin
from ...inputs.arguments import given, listed
from ...inputs.validation import validate
from ...inputs.values import WHOLE_DATABASE, Names, StudyTable
from ...reliability import AnnexD, SimulationFactor, Standard
from ...reliability.codes.simulation_factor import SimulationErrors
from ...reliability.member.cases import IndexMethod
from ...reliability.samples.trends import Line
from ...result_base.display import Shown, Tables, frame
from ...result_base.record import Exclusion, Messages, Record
from .partial_factor_results import PartialFactors
from .search_results import Calibration, Check, Estimate, PriceOfSafety, Recommendation
from .simulated_sources import SimulatedSource, WithoutFactor, errors_of
from .situation_results import (
    CalibratedPhi,
    Conclusion,
    DistributionResult,
    IndexName,
    Situation,
    SituationResult,
    Sweep,
)
from .specimen_results import (
    DatabaseResult,
    MemberResult,
    ModelResult,
    PublishedPredictions,
    SpecimenColumns,
    Untested,
)
from .specimen_table import SpecimenColumn, specimen_frame, specimen_table
from .suggestion_results import Suggestion

RESULTS_FORMAT = 1
# As the input of a trend: the model's own prediction.
PREDICTED = "predicted"


class Heading(StudyTable):
    title: str = "Reliability study"
    authors: Names = []


class Kruppa(Record):
    passed: bool
    required: bool
    stated_on: str
    criteria: list[Check]

    @property
    def least_p(self) -> float:
        """The limit on the worst specimen, as a tested/predicted ratio."""
        limit = next(check.limit for check in self.criteria if check.name == "worst")
        return limit if self.stated_on == "tested/predicted" else 1 / limit


class Factors(Record):
    """The φ that is judged, and the one required. The other keys are filled by the format that has them.

    All include the `simulation_factor`, if there is one.
    """

    phi: float
    beta0: float | None
    target_beta: float | None
    beta0_passed: bool | None
    phi_required: float | None
    gamma_required: float | None = None
    omega_required: float | None = None
    annex_d: AnnexD | None = None
    simulation_factor: SimulationFactor | None = None
    without_factor: WithoutFactor | None = None
    passed: bool


class Series(Record):
    """Identical specimens. `deviation` is the greatest share by which one strays from their mean."""

    mean_strength: float
    deviation: float
    enough: bool
    design_strength: float | None


class Intervals(Record):
    """95% intervals, as low and high. `beta` and `phi_required` are by the index that decides.

    `clusters` is None where the specimens count as independent. Only older results have another `method`.
    """

    method: Literal["pivotal", "bootstrap", "jackknife"]
    clusters: int | None
    mean: tuple[float, float]
    cov: tuple[float, float]
    beta0: tuple[float, float] | None = None
    beta0_percentiles: tuple[float, float] | None = None
    beta: tuple[float, float] | None = None
    situation: str | None = None
    phi_required: tuple[float, float] | None = None
    gamma_required: tuple[float, float] | None = None


class Accuracy(Record):
    """The errors of the predicted strengths, in the tested strengths' unit. `mape` is a fraction."""

    rmse: float | None = None
    mae: float | None = None
    mape: float | None = None
    r_squared: float | None = None


class CrossValidatedAccuracy(Accuracy):
    """With the mean and the COV of the same predictions' P."""

    mean: float
    cov: float


class _Statistics(Record):
    model: str
    group: str
    n: int
    mean: float
    cov: float
    min: float | None = None
    max: float | None = None
    share_below_one: float | None = None
    correlation: float | None = None


class Assessment(Factors, Accuracy, _Statistics):
    """One model in one group. The statistics are those of P = tested / predicted.

    `index` decides whether φ is low enough. What needs specimens is None in a study of statistics.
    With `mixed_phi`, β rests on each specimen's own φ, and `phi` is the greatest of them.
    The pool of an equation with values by group `decides` nothing: it has `passed` if its groups have.
    A calibrated model's statistics are those of its fit, apart from `cross_validated`.
    """

    cross_validated: CrossValidatedAccuracy | None = None
    efficiency: float | None = None
    kruppa: Kruppa | None = None
    series: Series | None = None
    index: IndexName = "beta0"
    distribution: DistributionResult | None = None
    situations: list[Situation]
    phi_calibration: dict[IndexMethod, CalibratedPhi] = {}
    intervals: Intervals | None = None
    marginal: bool = False
    mixed_phi: bool = False
    decides: bool = True

    @model_validator(mode="before")
    @classmethod
    def _situations_inherit(cls, content: Any) -> Any:
        """In a file that gives a situation no φ or target, they are the assessment's."""
        if not isinstance(content, dict) or not isinstance(content.get("situations"), list):
            return content
        own = {key: content.get(key) for key in ("phi", "target_beta")}
        return content | {
            "situations": [own | one if isinstance(one, dict) else one for one in content["situations"]]
        }

    @property
    def by_member(self) -> bool:
        """Whether FORM or the exact index decides, in place of the safety format's own check."""
        return self.index != "beta0"

    @property
    def method(self) -> IndexMethod:
        """The index of the member limit state that is shown first."""
        return "exact" if self.index == "exact" else "form"

    @property
    def phi_allowed(self) -> float | None:
        """The φ required by the index that decides."""
        return self.phi_calibration[self.method].floor if self.by_member else self.phi_required

    @property
    def fails_kruppa(self) -> bool:
        """Whether the criteria are required, and missed."""
        return bool(self.kruppa and self.kruppa.required and not self.kruppa.passed)


class Rank(Record):
    """A model's place in a group, by the COV of P. That of a calibrated model is cross-validated."""

    group: str
    model: str
    rank: int
    cov: float | None = None
    cross_validated: bool = False
    efficiency_at_phi_required: float | None


class Difference(Record):
    """The first model minus the second, on the same specimens."""

    group: str
    first: str
    second: str
    mean: Estimate
    cov: Estimate


@dataclass(frozen=True, kw_only=True)
class Trend(Line):
    """A model's P against one input, on the whole database."""

    model: str


class GroupResult(Record):
    """`rows` counts specimens from 0. Those that are `set_aside` took no part in any fit."""

    name: str
    where: str | None
    rows: list[int]
    set_aside: bool = False


class StandardResult(Record):
    name: str
    constants: Standard | None
    overridden: list[str]
    component: str | None = None
    v_rt: float | None = None
    basic_variables: dict[str, float] = {}
    over_strength: float | dict[str, float] | None = None
    known_v_delta: float | None = None
    series_size: int | Literal["all"] | None = None
    student_t: bool = False


class PublishedValue(Record):
    model: str
    group: str
    n: int
    mean: float
    cov: float
    phi: float
    beta0: float
    same_verdict: bool | None


class Comparison(Record):
    source: str
    standard: str
    note: str
    rows: list[PublishedValue]


class Results(Shown, Record):
    """All that a run found, and all that its report shows."""

    MAIN_TABLE: ClassVar[str] = "assessments"

    format: int
    version: str
    libraries: dict[str, str] = {}
    title: str
    authors: list[str] = []
    assessments: list[Assessment]
    calibration: Calibration | None
    candidates: list[Calibration] = []
    recommendation: Recommendation | None = None
    suggestion: Suggestion | None = None
    price_of_safety: PriceOfSafety | None = None
    excluded: list[Exclusion]
    warnings: Messages
    guesses: Messages = []
    assumptions: Messages
    ranking: list[Rank] = []
    differences: list[Difference] = []
    trends: list[Trend] = []
    situations: list[SituationResult] = []
    sweeps: list[Sweep] = []
    conclusions: list[Conclusion] = []
    published: Comparison | None
    standard: StandardResult
    database: DatabaseResult | None
    study: dict[str, Any]
    # Only this runs again: a default that is written out can count as a choice.
    study_as_given: dict[str, Any] = {}
    groups: list[GroupResult]
    simulated: list[SimulatedSource] = []
    models: list[ModelResult]
    specimens: SpecimenColumns
    member: MemberResult | None = None
    castellated: list[CastellatedResult] = []
    predictions: Untested | None = None
    published_predictions: PublishedPredictions | None = None
    partial_factors: PartialFactors | None = None

    @property
    def predicted(self) -> Untested | None:
        """The database, with each model's prediction for each specimen, whether or not there are tests."""
        if not self.database:
            return self.predictions
        return Untested(database=self.database, models=self.models, specimens=self.specimens)

    @property
    def has_specimens(self) -> bool:
        """Or their statistics. A study of partial factors needs neither."""
        return bool(self.predicted or self.assessments)

    @property
    def calibrations(self) -> list[Calibration]:
        """The study's own, and then its candidates."""
        return [self.calibration, *self.candidates] if self.calibration else []

    @property
    def equations(self) -> list[Calibration]:
        """The calibrations whose search converged."""
        return [one for one in self.calibrations if one.converged]

    @property
    def proposed(self) -> Calibration | None:
        """The one that is recommended; else the first that meets the criteria, or else the nearest miss."""
        named = self.recommendation and self.recommendation.model
        return min(self.equations, key=lambda one: (one.model != named, not one.feasible), default=None)

    @property
    def solved(self) -> bool:
        """False if the study asks for an equation and none meets the criteria."""
        return self.proposed is None or self.proposed.feasible

    @property
    def passed(self) -> bool:
        """Whether every model meets every criterion in every group."""
        found = all(one.feasible for one in self.calibrations)
        return found and all(assessment.passed for assessment in self.assessments)

    @property
    def unit(self) -> str | None:
        """Of the strengths."""
        return self.predicted and self.predicted.database.unit

    def assessment(self, model: str, group: str = WHOLE_DATABASE) -> Assessment:
        """The assessment of one model in one group."""
        found = [one for one in self.assessments if one.model == model]
        for kind, name, names in (
            ("model", model, [one.name for one in self.models]),
            ("group", group, [one.group for one in found]),
        ):
            if name not in names:
                raise InputError(f"There is no {kind} named '{name}'. {suggest(name, names)}")
        return next(one for one in found if one.group == group)

    def model(self, name: str) -> ModelResult:
        check_choice("model", name, [one.name for one in self.models])
        return next(one for one in self.models if one.name == name)

    def rows_of(self, group: str) -> list[int]:
        """A group's specimens, counted from 0."""
        check_choice("group", group, [one.name for one in self.groups])
        return next(one.rows for one in self.groups if one.name == group)

    @property
    def has_simulation_factor(self) -> bool:
        return any(one.mean for one in self.simulated)

    def errors_in(self, group: str) -> SimulationErrors:
        """The simulations' own errors, for a group's specimens."""
        return errors_of(self.simulated, self.database.n if self.database else 0).at(self.rows_of(group))

    def titled(self, title: str | None = None, authors: str | Sequence[str] | None = None) -> Self:
        """A copy under another title or other authors. None keeps what stands."""
        heading = validate(Heading, given({"title": title}) | {"authors": listed(authors or ())}, Origin())
        changes = given({"title": title, "authors": None if authors is None else heading.authors})
        as_given = self.study_as_given and self.study_as_given | changes
        return self.model_copy(update=changes | {"study": self.study | changes, "study_as_given": as_given})

    def _tables(self) -> Tables:
        def of_cases(records: Callable[[Assessment], list[Any]]) -> DataFrame:
            cases = self.assessments
            return frame(
                [
                    {"model": one.model, "group": one.group} | vars(own)
                    for one in cases
                    for own in records(one)
                ]
            )

        calibrations, table = self.calibrations, self.predicted
        folds = [
            {"model": one.model, "fold": number, **vars(fold), "clusters": ", ".join(fold.clusters)}
            for one in calibrations
            for number, fold in enumerate(one.cross_validation.folds if one.cross_validation else (), start=1)
        ]
        curves = self.price_of_safety.curves if self.price_of_safety else []
        factors = self.partial_factors
        of_factors: Tables = {
            "partial_factors": partial(frame, factors.factors if factors else []),
            "weighted_situations": partial(frame, factors.situations if factors else []),
        }
        return {
            "assessments": partial(frame, self.assessments),
            "specimens": lambda: specimen_frame(table, specimen_columns(self)) if table else frame([]),
            "ranges": partial(frame, table.database.ranges if table else []),
            "excluded": partial(frame, self.excluded),
            "trends": partial(frame, self.trends),
            "distributions": partial(
                of_cases, lambda one: one.distribution.candidates if one.distribution else []
            ),
            "situations": partial(of_cases, lambda one: one.situations),
            "ranking": partial(frame, self.ranking),
            "differences": partial(frame, self.differences),
            "calibrations": partial(frame, [{"model": one.model} | vars(one) for one in calibrations]),
            "folds": partial(frame, folds),
            "price_of_safety": partial(
                frame, [{"model": curve.model} | vars(point) for curve in curves for point in curve.points]
            ),
        } | (of_factors if factors else {})

    def __repr__(self) -> str:
        table = self.predicted
        if self.partial_factors and not self.has_specimens:
            return f"<Results of {self.title!r}: {len(self.partial_factors.situations)} design situations>"
        basis = f"{table.database.n} specimens" if table else "published statistics"
        count = len((table or self).models)
        return f"<Results of {self.title!r}: {count} model{'s' * (count != 1)} on {basis}>"


def specimen_columns(results: Results) -> list[SpecimenColumn]:
    """Those of specimens.csv."""
    assert results.predicted
    member = results.member or MemberResult()
    return specimen_table(results.predicted, member, results.calibrations, results.published_predictions)

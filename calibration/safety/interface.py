"""What every safety format does, and the plain data in which it answers."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, ClassVar, NamedTuple, Protocol, Self, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...errors.messages import Message
from ...inputs.arrays import Array, Mask
from ...inputs.values import StudyTable
from ...reliability import SimulationFactor, Standard
from ...reliability.codes.closed_form import FEWEST_TESTS
from ...reliability.codes.criterion import Criterion
from ...reliability.codes.simulation_factor import ALL_TESTED, SimulationErrors
from ...reliability.statistics import at_one_phi, mean_and_cov
from ...result_base import digits
from ..results.factor_result import FactorResult
from ..results.study_results import Assessment, Factors, Results, StandardResult

Case = TypeVar("Case", bound=Factors)
# Of the mean and the COV of P.
Statistic = Callable[[Array, Array], Array]


class Sensitivity(NamedTuple):
    """What a model's basic variables do to its predictions, with the specimens along the last axis.

    `nominal` is the prediction with nominal properties over the prediction itself, and `cov` the COV that
    their scatter gives it. Each is None unless the study gives the means to find it.
    """

    nominal: Array | None = None
    cov: Array | None = None

    @property
    def is_known(self) -> Mask | bool:
        """False where the model has no value or no slope near a specimen."""
        return np.isfinite(sum(one for one in self if one is not None))

    def at(self, places: NDArray[np.intp]) -> "Sensitivity":
        return Sensitivity(*(None if one is None else one.take(places, axis=-1) for one in self))

    def where(self, chosen: Mask, other: "Sensitivity") -> "Sensitivity":
        """Its own values for the `chosen` specimens, and the other's, if it has any, for the rest."""
        pairs = zip(self, other, strict=True)
        return Sensitivity(
            *(own if own is None or rest is None else np.where(chosen, own, rest) for own, rest in pairs)
        )


UNKNOWN = Sensitivity()


class Candidates(NamedTuple):
    """The tests of one group, with a row of `ratios` for each candidate of a search."""

    ratios: Array
    tested: Array
    errors: SimulationErrors
    sensitivity: Sensitivity


@dataclass(frozen=True, kw_only=True)
class Sample:
    """The tests of one model in one group. Published statistics have none of the arrays.

    Where φ differs between the specimens, `phi` is the greatest, and `scaled` holds the `ratios` that give
    the same design strengths with it. The mean and the COV are those of `scaled`.
    Simulated strengths have a `simulation` factor. `scaled` includes any `relative_bias` of their sources.
    """

    n: int
    mean: float
    cov: float
    phi: float
    ratios: Array | None = None
    scaled: Array | None = None
    predicted: Array | None = None
    sensitivity: Sensitivity = UNKNOWN
    simulation: SimulationFactor | None = None
    relative_bias: Array | None = None

    @classmethod
    def of(
        cls,
        ratios: Array,
        phis: ArrayLike,
        predicted: Array | None = None,
        sensitivity: Sensitivity = UNKNOWN,
        errors: SimulationErrors = ALL_TESTED,
    ) -> Self:
        scaled, phi = at_one_phi(errors.corrected(ratios), phis)
        mean, cov = map(float, mean_and_cov(scaled))
        arrays = {"ratios": ratios, "scaled": scaled, "predicted": predicted, "sensitivity": sensitivity}
        return cls(
            n=len(ratios),
            mean=mean,
            cov=cov,
            phi=phi,
            simulation=errors.factor,
            relative_bias=errors.relative_bias,
            **arrays,
        )


class ResistanceModel(NamedTuple):
    """What a format makes of one model's tests, for a calibration under the loads.

    `scatter` is the COV of the model's error, and `widening` allows for the number of tests behind it.
    `cov` is from the basic variables, and `nominal` is over the prediction. `bias` is the format's own mean.
    """

    bias: float
    scatter: float
    widening: float
    cov: float
    nominal: float


class Draws(Protocol):
    """The 95% interval on a statistic of one sample. With `weights`, the mean is the weighted one."""

    @property
    def sample(self) -> Sample: ...

    def pivotal(self, statistic: Statistic, weights: Array | None = None) -> tuple[float, float]: ...

    def bootstrap(self, statistic: Statistic) -> tuple[float, float] | None: ...


class Cell(NamedTuple):
    """`passed` is None unless the text is to be marked as passing or failing."""

    text: str
    passed: bool | None = None

    @classmethod
    def verdict(cls, passed: bool, *, marginal: bool = False) -> Self:
        return cls(("pass" if passed else "fail") + (", marginal" if marginal else ""), passed)


class Rows(NamedTuple):
    """A table, with each row's cells by heading. Its words write a subscript as V_{M}."""

    caption: str
    rows: Sequence[Mapping[str, str | Cell]]
    notes: Sequence[str] = ()


class Working(NamedTuple):
    """Equations between two paragraphs, which write a subscript as V_{M}.

    An equation is its sides, in Python's operators: ["CP", "1 + 1 / n", "1.10"]. A name is set as a letter
    and its subscript, and a number keeps its digits. An empty left side continues the equation above.
    """

    opening: str
    equations: Sequence[Sequence[str]] = ()
    closing: str = ""


class Step(NamedTuple):
    """A cell of the workbook. With no `formula`, it is an input. `shown` is the value as it is rounded.

    In a formula, [name] is the step or the constant of that name. [n], [Mean] and [COV] come first in every
    row. AVERAGE{...} takes a function over the specimens, of their [P], [predicted] and [own φ];
    and of [own Vrt] and [own rn/rt], where the model has those of a `Sensitivity`.
    With a simulation factor, each row also has [Sm], [VS] and [CS], and each specimen its [own Sm].
    """

    heading: str
    value: float | str | None
    shown: str = ""
    formula: str = ""

    @classmethod
    def verdict(cls, heading: str, passed: bool, condition: str, otherwise: str = "fail") -> Self:
        return cls(heading, "pass" if passed else otherwise, "", f'IF({condition},"pass","{otherwise}")')


class _NoKeys(StudyTable):
    pass


@dataclass(frozen=True)
class SafetyFormat(ABC):
    """A standard as a study applies it. `warnings` are about what was assumed in applying it.

    Every factor is passed as φ, which multiplies the resistance. A format that divides by γ shows 1/φ.
    """

    standard: StandardResult
    warnings: Sequence[str] = ()

    # Its standards: the name in prose, by id.
    TITLES: ClassVar[Mapping[str, str]]
    # Its keys under [standard], and which of these it takes: target_beta, criteria.index, situations,
    # loads, statistics, calibration, published, simulated, partial_factors, models.nominal. It refuses the
    # rest, and other formats' keys. One that takes `simulated` applies each sample's `simulation`.
    KEYS: ClassVar[type[StudyTable]] = _NoKeys
    TAKES: ClassVar[frozenset[str]] = frozenset()
    # The factor in prose, and whether it divides the resistance.
    SYMBOL: ClassVar[str]
    DIVIDES: ClassVar[bool] = False
    # The names of the two strengths, on a figure's axes.
    AXES: ClassVar[tuple[str, str]] = ("Predicted", "Tested")
    # The bounds of φ in a search that gives none.
    USUAL_BOUNDS: ClassVar[tuple[float, float]] = (0.5, 0.95)
    # What it must guess where it has only n, the mean and the COV.
    GUESSES_FROM_STATISTICS: ClassVar[Sequence[str]] = ()

    # Settings

    @classmethod
    def takes(cls, setting: str) -> bool:
        return setting in cls.TAKES or setting in cls.KEYS.model_fields

    @classmethod
    def applied(cls, name: str, given: dict[str, Any]) -> Self:
        """`given` holds those of its KEYS that the study gives, and any `target_beta`."""
        return cls(StandardResult(name=name, constants=None, overridden=[]))

    def for_database(self, count: int | None) -> Self:
        """For the groups of so many specimens; None where there are only statistics."""
        return self

    def for_reshaping(self) -> Self:
        """For a search that can raise some predictions against others, and so exploit a lenient verdict."""
        return self

    @property
    def fewest_tests(self) -> int:
        """For a design value."""
        return FEWEST_TESTS

    @property
    def basic_variables(self) -> Mapping[str, float]:
        """The COVs, by name, that give each model its `Sensitivity.cov`."""
        return {}

    @property
    def over_strengths(self) -> Mapping[str, float]:
        """Mean over nominal, by name, that give each model its `Sensitivity.nominal`."""
        return {}

    def nominal(self, sensitivity: Sensitivity) -> Array | float:
        """The resistance that the factor acts on, over the prediction."""
        return 1.0 if sensitivity.nominal is None else sensitivity.nominal

    def conditions_of_use(self) -> list[str]:
        """What a designer must know to use the factor. It is printed with every equation."""
        return []

    @property
    def usual_phi(self) -> float:
        """It is judged where no factor is given."""
        return 1.0

    @property
    def target_beta(self) -> float | None:
        """A format that has one also has `with_target`, and gives its index as `Factors.beta0`."""
        return None

    def with_target(self, target_beta: float) -> Self:
        raise TypeError(f"{self.title} has no target β.")

    @property
    def member_constants(self) -> Standard | None:
        """M, F and the usual loads, if the format has a member limit state for FORM and the exact index."""
        return None

    @property
    def has_foreign_target(self) -> bool:
        """Whether the target is not meant for those usual loads."""
        return False

    # The verdict

    @abstractmethod
    def judge(self, sample: Sample) -> Factors:
        """The greatest factor that a sample allows, and whether its own passes."""

    def criterion(self, sample: Sample) -> Criterion:
        """The same verdict, as a value against a limit."""
        return Criterion("factor", np.divide(self.judge(sample).phi_required or 0, sample.phi), ">=", 1.0)

    def greatest_phi(self, groups: Sequence[Candidates]) -> Array:
        """For each group, and each candidate in its rows. A search asks thousands of times."""
        return np.array(
            [
                [
                    self.judge(Sample.of(ratios, 1.0, one.tested / ratios, errors=one.errors)).phi_required
                    or 0
                    for ratios in one.ratios
                ]
                for one in groups
            ]
        )

    def phi_steps(self, bounds: tuple[float, float], step: float) -> Array:
        """Each φ within the bounds whose factor, as shown, is a multiple of the step; or else the bounds."""
        ends = sorted(round(1 / phi, 12) for phi in bounds) if self.DIVIDES else bounds
        low, high, size = (Decimal(repr(value)) for value in (*ends, step))
        shown = [float(count * size) for count in range(math.ceil(low / size), math.floor(high / size) + 1)]
        return np.sort([1 / one if self.DIVIDES else one for one in shown] or [*{*bounds}])

    def margin(self, found: Factors) -> float:
        """It is negative where the factor is not enough, whatever the other criteria say."""
        return (found.phi_required or 0) / found.phi - 1

    def resistance_model(self, found: Factors) -> ResistanceModel | None:
        """Of a format that takes `partial_factors`. None if the tests give no design value."""
        return None

    def intervals(self, found: Assessment, draws: Draws) -> dict[str, Any]:
        """The keys of `Intervals` that it adds to the mean and the COV."""
        return {}

    def remarks(self, cases: Sequence[Case]) -> list[tuple[str, list[Case]]]:
        """Warnings, each with the cases that it is about. They are named in place of its {}."""
        return []

    def corrections(self, n: int, cov: float) -> tuple[float, float | None]:
        """The COV after any floor, and any correction of its square for the number of tests."""
        return cov, None

    # Words

    @property
    def title(self) -> str:
        """Such as 'ASCE 8-22'."""
        return self.TITLES[self.standard.name]

    @property
    def label(self) -> str:
        """Such as 'AISI S100 LRFD for screws, with m_cov overridden'."""
        component, overridden = self.standard.component, ", ".join(self.standard.overridden)
        named = f"{self.title} for {component}" if component else self.title
        return f"{named}, with {overridden} overridden" if overridden else named

    @property
    def source(self) -> str:
        """For the references."""
        return self.title

    @property
    def checked(self) -> str:
        """As `Standard.checked`."""
        return "unchecked"

    @property
    def target_text(self) -> str:
        """Such as 'target β0 = 2.5', if it has one."""
        return f"target β0 = {digits.exact(self.target_beta)}" if self.target_beta else ""

    @property
    def aim(self) -> str:
        """It opens a sentence on the factor that a rule needs."""
        return f"To reach β0 = {digits.exact(self.target_beta)}" if self.target_beta else f"By {self.title}"

    def factor(self, phi: float) -> str:
        """The digits of a factor that is judged."""
        return digits.factor(1 / phi if self.DIVIDES else phi)

    def factor_text(self, phi: float) -> str:
        """Such as 'φ = 0.90'."""
        return f"{self.SYMBOL} = {self.factor(phi)}"

    def required(self, phi: float | None, judged: float = 1.0) -> str:
        """The digits of a factor that is required, rounded to the safe side, to set beside the one judged."""
        if self.DIVIDES:
            return digits.rounded_up(1 / phi if phi else None)
        return digits.rounded_down(phi, digits.phi_decimals(judged))

    def requirement(self, found: Factors) -> str:
        """What a rule needs, such as 'a φ of at most 0.912'."""
        if found.phi_required is None:
            return "more tests"
        bound = "at least" if self.DIVIDES else "at most"
        return f"a {self.SYMBOL} of {bound} {self.required(found.phi_required, found.phi)}"

    def assumed_factor(self, setting: str) -> Message:
        """The note for a rule that has no factor. `setting` is where one gives φ; γ is given beside it."""
        return Message(
            f"No {self.SYMBOL} was given, so {self.factor_text(self.usual_phi)} is judged.",
            advice=f"Give yours with {{{setting.replace('phi', 'gamma') if self.DIVIDES else setting}}}.",
            kind="note",
        )

    @abstractmethod
    def assumptions(self) -> list[str]:
        """How far its constants are verified, and what they are for."""

    def study_assumptions(self, *, only_ratios: bool) -> list[str]:
        """What it also takes for granted in a study. With `only_ratios`, some model has no predictions."""
        return []

    # What the summary, the report and the workbook set

    def verdict_cells(self, own: Sequence[Factors]) -> dict[str, Cell]:
        """By heading, what a rule's cases come to. The factor that is judged comes first, under SYMBOL."""
        neediest = min(own, key=lambda found: found.phi_required or 0)
        judged, required = self.factor(neediest.phi), self.required(neediest.phi_required, neediest.phi)
        if len({found.phi for found in own}) > 1 or any(map(has_mixed_phi, own)):
            judged = required = "mixed"
        return {self.SYMBOL: Cell(judged), f"{self.SYMBOL} required": Cell(required)}

    def factor_lines(self, result: FactorResult) -> list[str]:
        """The answer of `factor`, and then the numbers that it rests on."""
        return [
            f"{self.aim}, the rule needs {self.requirement(result)}.",
            f"{self.factor_text(result.phi)} is {'enough' if result.passed else 'not enough'}.",
        ]

    @abstractmethod
    def method(self) -> Working:
        """In words and symbols."""

    def simulation_method(self) -> Working:
        """How a simulation's factor S enters, if the format takes one."""
        return Working("")

    def worked(self, results: Results, found: Assessment) -> Working | None:
        """One case in numbers, for a reader to follow. It opens after 'For this model: '."""
        return None

    @abstractmethod
    def table(self, results: Results) -> Rows:
        """A row for each assessment."""

    def constants_table(self) -> Rows | None:
        return None

    def workbook_constants(self) -> dict[str, float]:
        return {}

    @abstractmethod
    def workbook_steps(self, results: Results, found: Assessment) -> list[Step]:
        """From [n], [Mean] and [COV] to the verdict."""


def factors_without_index(sample: Sample, phi_required: float | None, **keys: Any) -> Factors:
    """For `judge`, in a format that has no β0."""
    keys |= dict.fromkeys(("beta0", "target_beta", "beta0_passed"))
    return Factors(
        phi=sample.phi,
        phi_required=phi_required,
        simulation_factor=sample.simulation,
        passed=sample.phi <= (phi_required or 0),
        **keys,
    )


def has_mixed_phi(found: Factors) -> bool:
    """Its factors are then for a scaled P, and no design may use them."""
    return isinstance(found, Assessment) and found.mixed_phi

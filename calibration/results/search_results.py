"""The part of the results that is about calibrated equations. docs/results.md explains each key."""

from typing import Literal

from ...errors.messages import in_words
from ...reliability.codes.criterion import Criterion, Relation
from ...reliability.samples.paired import Interval
from ...resistance.rules.dsm import CurveMode
from ...result_base.record import Messages, Record
from .equation import Equation, symbol_of

Objective = Literal["efficiency", "scatter", "change"]


class Check(Record):
    """`value relation limit`. The margin is positive on the safe side."""

    name: str
    value: float
    relation: Relation
    limit: float
    margin: float
    passed: bool

    @classmethod
    def of(cls, criterion: Criterion) -> "Check":
        """A criterion on one value."""
        return cls(
            name=criterion.name,
            value=float(criterion.value),
            relation=criterion.relation,
            limit=criterion.limit,
            margin=float(criterion.margin),
            passed=bool(criterion.passed),
        )


class Constraint(Check):
    """A condition on the search. `group` is None for a bound or a condition on the curve's shape."""

    group: str | None
    situation: str | None = None
    binding: bool


class Estimate(Record):
    """A value with its 95% interval. It is `clear` if that leaves out zero."""

    value: float
    low: float
    high: float
    clear: bool

    @classmethod
    def of(cls, interval: Interval) -> "Estimate":
        return cls(**interval._asdict(), clear=round(interval.low, 10) > 0 or round(interval.high, 10) < 0)


class CrossValidatedGroup(Record):
    """One group's cross-validated P. `beta` is the lowest of the index that decides, if any.

    The pool of an equation with values by group `decides` nothing: it has `passed` if its groups have.
    """

    group: str
    n: int
    mean: float
    cov: float
    min: float
    share_below_one: float
    beta: float | None
    criteria: list[Constraint]
    passed: bool
    decides: bool = True


class Fold(Record):
    """One refit, and its P on the specimens of the fold. `problem` says why it gave no sound equation."""

    clusters: list[str]
    n: int
    coefficients: dict[str, float]
    phi: dict[str, float]
    reduction: float
    mean: float | None
    min: float | None
    problem: str | None


class CrossValidation(Record):
    """Each specimen's P by an equation fitted without its fold; `n` of them have one.

    It has `passed` if every fold has a sound equation, and every criterion holds on these P.
    A specimen that is set aside has no fold and no P.
    """

    n: int
    mean: float | None
    cov: float | None
    min: float | None
    efficiency: float | None
    passed: bool
    by: Literal["cluster", "specimen"]
    groups: list[CrossValidatedGroup]
    folds: list[Fold]
    fold_of: list[int | None]
    professional_factor: list[float | None]


class Robustness(Record):
    """`cost` is the efficiency given up against the ordinary fit.

    `outer_loop` is the nested cross-validation, which a quick run lacks.
    """

    reduction: float
    ordinary_efficiency: float | None
    cost: float | None
    outer_loop: CrossValidation | None


class Doubt(Record):
    """Coefficients that the data do not fix. `cluster` is the one that decides them."""

    kind: Literal["without-effect", "confounded", "one-cluster", "on-bound"]
    coefficients: list[str]
    cluster: str | None = None

    @property
    def clause(self) -> str:
        names = in_words([symbol_of(name) for name in self.coefficients])
        return {
            "without-effect": f"no prediction depends on {names}",
            "confounded": f"the data cannot tell {names} apart",
            "one-cluster": f"the cluster {self.cluster} alone decides {names}",
            "on-bound": f"{names} {'sit on their bounds' if self.coefficients[1:] else 'sits on its bound'}",
        }[self.kind]


class WorkedExample(Record):
    """One specimen by the equation as printed. `row` counts from 0, and `part` is among the equation's.

    `values` has what the equation and its limits name, and `loads` those of a curve, by symbol. Of a printed
    curve, `branch` applies, and `terms` are its further names. `factor` includes the reduction.
    `strength` is the equation's result, in its own unit. `in_mode` is that after any allowance for a hole or
    a reserve, and `nominal` after the other modes; these and `design` are in the unit of the tests.
    """

    row: int
    part: int
    values: dict[str, float]
    loads: dict[str, float] = {}
    branch: int | None = None
    terms: dict[str, float] = {}
    factor: float
    strength: float
    in_mode: float
    nominal: float
    design: float


class Calibration(Record):
    """The best equation found. If it is not feasible it is the nearest miss, and no rule to design with.

    A coefficient of one group is named as `a[solid]`. Where φ differs between groups, `phi` is the least.
    `gamma` is 1/`phi`, under a standard that divides by its factor.
    `reduction_needed` would make the cross-validation pass, where it does not.
    A search that has not `converged` has no coefficients, no φ and no equation.
    """

    feasible: bool
    model: str
    coefficients: dict[str, float]
    slope: float | None
    phi: float | None
    efficiency: float | None
    net_section_cap: bool
    bounds: dict[str, tuple[float, float]]
    constraints: list[Constraint]
    seed: int
    mode: CurveMode = "local"
    hole_option: int | None = None
    cross_validation: CrossValidation | None = None
    objective: Objective = "efficiency"
    reference: str | None = None
    change: float | None = None
    slope_decimals: int | None = None
    free_coefficients: int | None = None
    equation: Equation | None = None
    robust: Robustness | None = None
    reduction_needed: float | None = None
    doubts: list[Doubt] = []
    quick: bool = False
    converged: bool = True
    example: WorkedExample | None = None
    gamma: float | None = None


class Contest(Record):
    """A candidate's `error`, which is its cross-validated COV, against the best with fewer coefficients.

    It `earns_its_place` if it is a significant improvement on that one.
    """

    model: str
    error: float
    simpler: str | None = None
    difference: Estimate | None = None
    standard_error: float | None = None
    earns_its_place: bool | None = None


class Recommendation(Record):
    model: str
    reasons: Messages
    contests: list[Contest]


class PricePoint(Record):
    """The most efficient equation at one target, if there is one.

    Where the search has not `converged`, or has failed, `problem` says so.
    """

    target_beta: float
    efficiency: float | None
    phi: float | None
    converged: bool = True
    problem: str | None = None


class PriceCurve(Record):
    model: str
    points: list[PricePoint]


class PriceMark(Record):
    """A model as it stands. `beta` is its lowest."""

    model: str
    beta: float
    efficiency: float
    fails_kruppa: bool


class PriceOfSafety(Record):
    target_beta: float
    curves: list[PriceCurve]
    marks: list[PriceMark]

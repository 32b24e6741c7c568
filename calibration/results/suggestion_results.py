"""What the search for a missing term finds. docs/results.md explains each key."""

from typing import Literal

from ...inputs.limit_states.member_variables import Effect
from ...result_base.record import Record


class TriedVariable(Record):
    """A column, a formula or a variable of the members. With a `reason`, it was not tried.

    `effect` is the only one that a greater value may have. `folds` of the outer folds chose a term in it.
    """

    name: str
    effect: Effect | None = None
    folds: int = 0
    reason: str | None = None


class Step(Record):
    """The best equation with so many free coefficients, on all fitted specimens. A formula has no `form`.

    Each of its `terms` is a formula in one of the `variables`. `cov` is cross-validated: each fold chose its
    own form and terms, and fitted them by least squares.
    """

    coefficients: int
    form: str | None
    terms: list[str]
    variables: list[str]
    cov: float
    standard_error: float


class Suggestion(Record):
    """`own` is the study's equation as it stands, and `limit` the least COV plus its standard error.

    `chosen` counts the coefficients of the step that became the `model`; None if `own` is within the limit.
    In `nested_cov`, each fold also made that choice without its own specimens; a quick run lacks it.
    `floor` is the cross-validated COV of a Gaussian process in the same variables.
    """

    variables: list[TriedVariable]
    own: Step
    path: list[Step]
    limit: float
    chosen: int | None
    model: str | None
    nested_cov: float | None
    floor: float
    folds: int
    by: Literal["cluster", "specimen"]

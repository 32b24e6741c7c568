"""The result of `plan`, and the content of its plan.json. docs/results.md explains each key."""

from functools import partial
from typing import ClassVar, Literal

import pandas as pd

from ...result_base.display import Shown, Tables, frame
from ...result_base.record import Messages, Record

PLAN_TABLE, PLAN_STUDY = "planned.csv", "planned.toml"
# A column named slenderness would take the place of the λ that a later study works out.
SECTION, SET_ASIDE, PLANNED_SLENDERNESS = OWN_COLUMNS = "section", "set_aside", "planned_slenderness"

Aim = Literal["spread", "equation"]


class SlendernessBand(Record):
    """How many members it has. The first and the last band also take those beyond their limits."""

    low: float
    high: float
    planned: int
    existing: int


class ExistingSpecimens(Record):
    """The database has `n`. `columns` holds those that lie within the plan's ranges and conditions."""

    file: str
    n: int
    within: int
    columns: dict[str, list[float] | list[str]]


class Narrowing(Record):
    """The standard error of ln Rn, as a root mean square over the candidates, without and with the plan.

    `scatter` is the standard deviation of ln P, and `correlation` that between two members of a cluster.
    """

    model: str
    coefficients: int
    before: float
    after: float
    scatter: float
    correlation: float


class PlanResult(Shown, Record):
    """Members to simulate or to test, in the order of their choice.

    `columns` are those of planned.csv, and `varied` names those with a range or a list. `next_study` is the
    text of a study that simulates the members; it is empty if they cannot be simulated.
    """

    MAIN_TABLE: ClassVar[str] = "planned"

    kind: Literal["plan"] = "plan"
    version: str
    title: str
    aim: Aim
    seed: int
    n: int
    candidates: int
    columns: dict[str, list[float] | list[str]]
    varied: list[str]
    bands: list[SlendernessBand]
    existing: ExistingSpecimens | None
    uncertainty: Narrowing | None
    warnings: Messages
    guesses: Messages
    inputs: list[str]
    next_study: str

    def _tables(self) -> Tables:
        return {"planned": partial(pd.DataFrame, self.columns), "bands": partial(frame, self.bands)}

    def __repr__(self) -> str:
        return f"<Plan of {self.title!r}: {self.n} members>"

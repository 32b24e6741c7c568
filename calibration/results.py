"""The results of a study, which are also the content of results.json. docs/results.md explains each key."""

import json
import os
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ConfigDict, ValidationError

from ..datasets.text_files import decode, read_bytes
from ..errors import InputError, suggest
from ..reliability import Standard
from ..reliability.criteria import Relation
from .study import WHOLE_DATABASE

RESULTS_FORMAT = 1


class Record(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)


class Check(Record):
    """`value relation limit`. The margin is positive on the safe side."""

    name: str
    value: float
    relation: Relation
    limit: float
    margin: float
    passed: bool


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


class Situation(Record):
    """The member limit state under one load combination. The indices are None if FORM did not converge."""

    name: str
    gamma_dead: float
    gamma_live: float
    live_to_dead: float
    p_distribution: str
    beta_form: float | None
    beta_exact: float | None
    alpha: dict[str, float]
    design_point: dict[str, float]


class Assessment(Record):
    """One model in one group. The statistics are those of P = tested / predicted."""

    model: str
    group: str
    n: int
    mean: float
    cov: float
    min: float
    max: float
    share_below_one: float
    phi: float
    beta0: float
    target_beta: float
    beta0_passed: bool
    phi_required: float
    efficiency: float
    kruppa: Kruppa
    situations: list[Situation]
    passed: bool


class Constraint(Check):
    """A condition on the search. `group` is None for a bound or a condition on the curve's shape."""

    group: str | None
    binding: bool


class Calibration(Record):
    """The best curve found. If it is not feasible it is the nearest miss, and no rule to design with."""

    feasible: bool
    model: str
    coefficients: dict[str, float]
    slope: float
    phi: float
    efficiency: float | None
    net_section_cap: bool
    bounds: dict[str, tuple[float, float]]
    constraints: list[Constraint]
    seed: int
    cross_validation: None = None


class CurvePoints(Record):
    slenderness: list[float]
    strength_ratio: list[float]


class ModelResult(Record):
    """A model, and its prediction and P for each specimen."""

    name: str
    source: str
    checked: str | None
    phi: float
    coefficients: dict[str, float]
    slope: float
    net_section_cap: bool
    curve: CurvePoints
    predicted: list[float]
    professional_factor: list[float]


class GroupResult(Record):
    """`rows` counts specimens from 0."""

    name: str
    where: str | None
    rows: list[int]


class DatabaseResult(Record):
    file: str
    sha256: str
    source: str
    n: int
    unit: str | None
    decimal_mark: str
    slenderness_range: tuple[float, float]


class SpecimenColumns(Record):
    """One entry for each specimen in every list. `inputs` holds the database's cells as typed."""

    line: list[int]
    inputs: dict[str, list[str]]
    tested: list[float]
    My: list[float]
    Mynet: list[float]
    Mcrl: list[float]
    slenderness: list[float]
    strength_ratio: list[float]
    material: dict[str, list[float]]


class StandardResult(Record):
    name: str
    constants: Standard
    overridden: list[str]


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


class Exclusion(Record):
    line: int
    reason: str


class Results(Record):
    """All that a run found, and all that its report shows."""

    format: int
    version: str
    title: str
    assessments: list[Assessment]
    calibration: Calibration | None
    excluded: list[Exclusion]
    warnings: list[str]
    assumptions: list[str]
    published: Comparison | None
    standard: StandardResult
    database: DatabaseResult
    study: dict[str, Any]
    groups: list[GroupResult]
    models: list[ModelResult]
    specimens: SpecimenColumns

    @property
    def solved(self) -> bool:
        """False if the study asks for a curve and none meets the criteria."""
        return self.calibration is None or self.calibration.feasible

    @property
    def passed(self) -> bool:
        """Whether every model meets every criterion in every group."""
        return self.solved and all(assessment.passed for assessment in self.assessments)

    def assessment(self, model: str, group: str = WHOLE_DATABASE) -> Assessment:
        """The assessment of one model in one group."""
        for kind, name, known in (("model", model, self.models), ("group", group, self.groups)):
            names = [entry.name for entry in known]
            if name not in names:
                raise InputError(f"There is no {kind} named '{name}'. {suggest(name, names)}")
        return next(found for found in self.assessments if (found.model, found.group) == (model, group))

    def to_json(self) -> str:
        """Strict JSON, in ASCII so that it survives any console and any default encoding."""
        return json.dumps(self.model_dump(mode="json"), indent=1, allow_nan=False) + "\n"

    def __repr__(self) -> str:
        return f"<Results of {self.title!r}: {len(self.models)} models on {self.database.n} specimens>"

    __str__ = __repr__


def load_results(path: str | os.PathLike[str]) -> Results:
    """Open a results.json."""
    file = Path(path)
    text, _ = decode(read_bytes(file), file)
    mend = "Run the study again to write a new one."
    try:
        content = json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(f"{file}, line {error.lineno}: not valid JSON. {mend}") from None
    version = content.get("format") if isinstance(content, dict) else None
    if isinstance(version, int) and version > RESULTS_FORMAT:
        raise InputError(
            f"{file}, key format: these results are in format {version}, and this betaphi reads up to "
            f"format {RESULTS_FORMAT}. Upgrade betaphi."
        )
    try:
        return Results.model_validate(content)
    except ValidationError as error:
        problem = error.errors()[0]
        key = ".".join(map(str, problem["loc"])) or "format"
        raise InputError(f"{file}, key {key}: {problem['msg']}. {mend}") from None

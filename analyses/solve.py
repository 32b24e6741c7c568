"""Limit states that are written as formulas, in a file or a dict. docs/limit-states.md has the keys."""

import ast
import math
import os
import re
from collections.abc import Mapping
from dataclasses import asdict, dataclass, fields, replace
from functools import cached_property
from pathlib import Path
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import AfterValidator, Field, model_validator

from ..datasets.formulas.compiled import NumericFormula, numeric_formula
from ..datasets.formulas.parser import parse_formula
from ..errors import BetaphiError, InputError
from ..errors.origin import Origin, errors_in_file
from ..inputs.formula_functions import FORMULA_FUNCTIONS
from ..inputs.settings_file import read_toml_or_json
from ..inputs.validation import validate
from ..inputs.values import Name, StudyTable
from ..reliability import Solution, Variable, solve
from ..reliability.general.families import FAMILIES, SCIPY
from ..reliability.general.solution import Method
from ..reliability.general.solver import DEFAULT_SEED, DEFAULT_STARTS, check_options
from ..reliability.general.variables import CONSTANT
from ..result_base.display import Shown
from ..result_base.record import to_ascii_json
from ..tasks.progress import Progress, no_progress

_SUSPECT_COV = 2
_MOST_VARIABLES = 500
# Beyond this, the tails of a distribution overflow.
_LARGEST = 1e300
_OWN_PARAMETERS = {"loc", *(key for family in FAMILIES.values() for key in family.keys)} - {"low", "high"}


def _usual_spelling(name: str) -> str:
    name = name.strip().lower().replace("é", "e")
    return name if "." in name else name.replace("_", "-")


class VariableKeys(StudyTable):
    name: Name
    distribution: Annotated[Name, AfterValidator(_usual_spelling)]
    mean: float | None = None
    std: float | None = None
    cov: float | None = None
    low: float | None = None
    high: float | None = None
    parameters: dict[str, float] = {}
    shift: float | None = None
    truncate_below: float | None = None
    truncate_above: float | None = None

    @model_validator(mode="before")
    @classmethod
    def _may_be_a_variable(cls, content: Any) -> Any:
        if isinstance(content, Variable):
            return {one.name: getattr(content, one.name) for one in fields(content)}
        if isinstance(content, dict) and (own := sorted(_OWN_PARAMETERS.intersection(content))):
            raise ValueError(f"{own[0]} is a distribution's own. Write  parameters = {{ {own[0]} = ... }}.")
        return content

    @model_validator(mode="after")
    def _is_a_variable(self) -> Self:
        if max(abs(self.variable.mean or 0), self.variable.std or 0) > _LARGEST:
            raise InputError(f"variable '{self.name}' is over the limit of {_LARGEST:g}. Use a larger unit.")
        return self

    @cached_property
    def variable(self) -> Variable:
        further = self.model_dump(exclude={"name", "distribution", "mean", "std", "cov"})
        if self.distribution == "uniform" and not self.parameters and self.shift is None:
            # Its ends come to a mean and a standard deviation.
            further |= {"low": None, "high": None}
        return Variable(self.name, self.distribution, *self._moments(further), **further)

    def _moments(self, further: dict[str, Any]) -> tuple[float, float] | tuple[None, None]:
        given = {key: value for key, value in self if isinstance(value, float) and further.get(key) is None}
        if not given and (
            self.distribution.startswith(SCIPY) or any(one not in (None, {}) for one in further.values())
        ):
            return None, None
        match self.distribution, given:
            case "uniform", {"low": low, "high": high, **rest} if not rest and low <= high:
                return (low + high) / 2, (high - low) / math.sqrt(12)
            case _, {"mean": mean, "std": std, **rest} if not rest:
                return mean, std
            case _, {"mean": mean, "cov": cov, **rest} if not rest and mean and cov >= 0:
                return mean, abs(mean) * cov
            case "exponential" | "constant", {"mean": mean, **rest} if not rest:
                return mean, 0.0 if self.distribution == CONSTANT else mean
        found = ", ".join(f"{key} = {value:g}" for key, value in given.items()) or "no numbers"
        bounds = "; or low, and a high above it" * (self.distribution == "uniform")
        raise InputError(
            f"variable '{self.name}' has {found}. Give mean and std; or a mean other than 0, and a cov of 0 "
            f"or more{bounds}; or its own parameters."
        )


class Problem(StudyTable):
    """`beta_form` and `beta_true` are a benchmark's known answers. They enter no calculation."""

    format: Literal[1] = 1
    name: str = ""
    limit_state: Name
    variables: Annotated[list[VariableKeys], Field(min_length=1, max_length=_MOST_VARIABLES)]
    constants: dict[str, float] = {}
    correlation: Any = None
    beta_form: float | None = None
    beta_true: float | None = None

    @model_validator(mode="after")
    def _names_once(self) -> Self:
        if both := [one.name for one in self.variables if one.name in self.constants]:
            raise ValueError(f"'{both[0]}' is both a variable and a constant. Rename one.")
        return self


def _read_problems(path: Path) -> Mapping[str, Any] | list[Any]:
    """One problem, or a list of them: a JSON array, or [[problems]] in TOML."""
    content = read_toml_or_json(path)
    if isinstance(content, dict) and content.keys() - {"format", "name"} == {"problems"}:
        content = content["problems"]
    if not content or not isinstance(content, dict | list):
        raise InputError("there is no problem in this file. Give its variables and limit_state.", file=path)
    return content


@dataclass(frozen=True, kw_only=True)
class SolvedProblem(Shown, Solution):
    """`error` is set, and there is no β, if this problem of a batch has no solution, or is `bad_input`."""

    name: str
    error: str | None = None
    bad_input: bool = False

    def to_json(self) -> str:
        """Strict JSON, in ASCII."""
        return to_ascii_json(_keys(self))


def batch_json(solved: list[SolvedProblem]) -> str:
    return to_ascii_json([_keys(one) for one in solved])


def _keys(solved: SolvedProblem) -> dict[str, Any]:
    return {"name": solved.name} | asdict(solved)


def solve_problem(
    problem: str | os.PathLike[str] | Mapping[str, Any] | list[Mapping[str, Any]],
    *,
    method: Method = "form",
    starts: int = DEFAULT_STARTS,
    samples: int | None = None,
    precision: float | None = None,
    seed: int = DEFAULT_SEED,
    progress: Progress = no_progress,
) -> SolvedProblem | list[SolvedProblem]:
    """Solve a problem file, or a dict with its keys. The options are those of `reliability.solve`.

    A list of problems gives a list. There, one that fails is marked, and the others stand.
    """
    options: dict[str, Any] = {
        "method": method, "starts": starts, "samples": samples, "precision": precision, "seed": seed
    }  # fmt: skip
    check_options(**options)
    is_file = isinstance(problem, str | os.PathLike)
    content = _read_problems(Path(problem)) if is_file else problem
    source = os.fspath(problem) if is_file else "the problem"
    if not isinstance(content, list):
        return _solved(content, source, options | {"progress": progress})
    solved = []
    for number, keys in enumerate(content):
        progress("Solving", number, len(content))
        try:
            solved.append(_solved(keys, f"{source}, problem {number + 1}", options))
        except BetaphiError as error:
            name = str(keys.get("name", "")) if isinstance(keys, Mapping) else ""
            failure: dict[str, Any] = {"error": str(error), "bad_input": isinstance(error, InputError)}
            solved.append(SolvedProblem(name=name, method=method, beta=None, pf=None, **failure))
    return solved


def _solved(content: Any, place: str, options: dict[str, Any]) -> SolvedProblem:
    origin = Origin(place)
    if not isinstance(content, Mapping):
        raise origin.error("", "this is not a problem. Give its variables and limit_state.")
    problem = validate(Problem, dict(content), origin)
    variables = [keys.variable for keys in problem.variables]
    with origin.at("limit_state"):
        g, unused = _limit_state(problem, variables)
    with errors_in_file(place):
        solution = solve(
            lambda **values: np.asarray(g(values | problem.constants)),
            variables,
            correlation=problem.correlation,
            vectorized=True,
            **options,
        )
    notes = [f"The limit state does not use {', '.join(unused)}."] * bool(unused)
    notes += [
        f"The cov of {one.name} is {one.cov:g}, which is {one.cov:.0%}. For {one.cov:g}%, write "
        f"{one.cov / 100:g}."
        for one in problem.variables
        if one.cov and one.cov >= _SUSPECT_COV
    ]
    return SolvedProblem(**vars(replace(solution, warnings=notes + solution.warnings)), name=problem.name)


def _limit_state(problem: Problem, variables: list[Variable]) -> tuple[NumericFormula, list[str]]:
    """g, and the names that it does not use."""
    if re.match(r"\s*[\w(), ]+=(?!=)", problem.limit_state):
        raise InputError("give only what follows the '=': R - S, and not g = R - S.")
    formula = parse_formula(problem.limit_state)
    if isinstance(formula.tree, ast.Compare | ast.BoolOp):
        raise InputError("this is a condition. Give g itself, which is negative at failure: R - S.")
    names, used = [*(one.name for one in variables), *problem.constants], {node.id for node in formula.names}
    g = numeric_formula(formula, names, FORMULA_FUNCTIONS)
    random = [one.name for one in variables if one.is_random]
    if random and not used.intersection(random):
        raise InputError(f"this uses no random variable. Write it in terms of {', '.join(random)}.")
    return g, [name for name in names if name not in used]

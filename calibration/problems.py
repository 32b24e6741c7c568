"""Solving limit states that are written as formulas, in a file or a dict."""

import ast
import os
from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from ..datasets.formula import parse_formula
from ..datasets.numeric_formula import numeric_formula
from ..errors import InputError, NoSolutionError
from ..reliability import Solution, solve
from ..reliability.general.solution import Method
from ..reliability.general.solver import DEFAULT_SEED, DEFAULT_STARTS, check_options
from .formula_functions import FORMULA_FUNCTIONS
from .origin import Origin
from .problem_file import Problem, read_problems
from .progress import Progress, no_progress
from .record import to_ascii_json
from .study_file import validate


@dataclass(frozen=True, kw_only=True)
class SolvedProblem(Solution):
    """`error` is set, and there is no β, if this problem of a batch has no solution."""

    name: str
    error: str | None = None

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

    A list of problems gives a list. There, one with no solution is marked, and the others stand.
    """
    options: dict[str, Any] = {
        "method": method, "starts": starts, "samples": samples, "precision": precision, "seed": seed
    }  # fmt: skip
    check_options(**options)
    is_file = isinstance(problem, str | os.PathLike)
    content = read_problems(Path(problem)) if is_file else problem
    source = os.fspath(problem) if is_file else "the problem"
    if not isinstance(content, list):
        return _prepared(content, source)(options | {"progress": progress})
    places = [f"{source}, problem {number}" for number in range(1, len(content) + 1)]
    solvers, solved = list(map(_prepared, content, places)), []
    for number, (solver, keys) in enumerate(zip(solvers, content, strict=True)):
        progress("Solving", number, len(solvers))
        try:
            solved.append(solver(options))
        except NoSolutionError as error:
            name = keys.get("name", "")
            solved.append(SolvedProblem(name=name, method=method, beta=None, pf=None, error=str(error)))
    return solved


def _prepared(content: Any, place: str) -> Callable[[dict[str, Any]], SolvedProblem]:
    """The problem's solver, once its keys and its formula have been checked."""
    origin = Origin(place)
    if not isinstance(content, Mapping):
        raise origin.error("", "this is not a problem. Give its variables and limit_state.")
    problem = validate(Problem, dict(content), origin)
    variables = problem.all_variables
    with origin.at("limit_state"):
        formula = parse_formula(problem.limit_state)
        if isinstance(formula.tree, ast.Compare | ast.BoolOp):
            raise InputError("this is a condition. Give g itself, which is negative at failure: R - S.")
        g = numeric_formula(formula, [variable.name for variable in variables], FORMULA_FUNCTIONS)
        used, random = {node.id for node in formula.names}, [one.name for one in variables if one.std]
        if random and not used.intersection(random):
            raise InputError(f"this uses no random variable. Write it in terms of {', '.join(random)}.")
    unused = [variable.name for variable in variables if variable.name not in used]
    notes = [f"The limit state does not use {', '.join(unused)}."] * bool(unused)

    def solver(options: dict[str, Any]) -> SolvedProblem:
        try:
            with origin.at(""):
                solution = solve(
                    lambda **values: np.asarray(g(values)),
                    variables,
                    correlation=problem.coefficients,
                    vectorized=True,
                    **options,
                )
        except NoSolutionError as error:
            raise NoSolutionError(f"{place}: {error}") from None
        return SolvedProblem(**vars(replace(solution, warnings=notes + solution.warnings)), name=problem.name)

    return solver

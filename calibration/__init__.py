"""The study: its file, the assessment of each model, and the search for a better curve."""

from .direct import assess
from .from_statistics import FactorResult, factor
from .problems import SolvedProblem, solve_problem
from .results import Results, load_results
from .run import run_study
from .starter import StartedStudy, init_study

__all__ = [
    "FactorResult",
    "Results",
    "SolvedProblem",
    "StartedStudy",
    "assess",
    "factor",
    "init_study",
    "load_results",
    "run_study",
    "solve_problem",
]

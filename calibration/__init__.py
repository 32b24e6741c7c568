"""The study: its file, the assessment of each model, and the search for a better curve."""

from ..analyses.buckle.analysis import buckle
from ..analyses.buckle.result import BucklingResult
from ..analyses.castellated import CastellatedResult, castellated_capacity
from ..analyses.curvature.analysis import CurvatureResult, moment_curvature
from ..analyses.material import MaterialResult, material_curves
from ..analyses.pair import Pairing, pair
from ..analyses.solve import SolvedProblem, solve_problem
from .from_arguments import PreparedDatabase, assess, calibrate, prepare
from .from_statistics import factor
from .planning.run import plan
from .results.factor_result import FactorResult
from .results.loading import load_results
from .results.plan_results import PlanResult
from .results.simulation_results import SimulationResult
from .results.study_results import Results
from .run import run_study
from .simulation.run import simulate
from .study.starter import StartedStudy, init_study

__all__ = [
    "BucklingResult",
    "CastellatedResult",
    "CurvatureResult",
    "FactorResult",
    "MaterialResult",
    "Pairing",
    "PlanResult",
    "PreparedDatabase",
    "Results",
    "SimulationResult",
    "SolvedProblem",
    "StartedStudy",
    "assess",
    "buckle",
    "calibrate",
    "castellated_capacity",
    "factor",
    "init_study",
    "load_results",
    "material_curves",
    "moment_curvature",
    "pair",
    "plan",
    "prepare",
    "run_study",
    "simulate",
    "solve_problem",
]

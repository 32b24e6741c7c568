"""The study: its file, the assessment of each model, and the search for a better curve."""

from .bending_tests import CurvatureResult, moment_curvature
from .buckle_results import BucklingResult
from .castellated_results import CastellatedResult, castellated_capacity
from .direct import assess
from .direct_calibration import calibrate
from .from_statistics import FactorResult, factor
from .material_results import MaterialResult, material_curves
from .one_section import buckle
from .pairing import pair
from .pairing_results import Pairing
from .problems import SolvedProblem, solve_problem
from .results import Results
from .results_file import load_results
from .run import run_study
from .starter import StartedStudy, init_study

__all__ = [
    "BucklingResult",
    "CastellatedResult",
    "CurvatureResult",
    "FactorResult",
    "MaterialResult",
    "Pairing",
    "Results",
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
    "run_study",
    "solve_problem",
]

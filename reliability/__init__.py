"""Probability. It knows no steel and no files.

codes/ has what the standards prescribe, samples/ what a sample of P = tested / predicted shows, member/ the
limit state of a designed member, and general/ any other limit state. The files beside them serve all four.
"""

from .codes.closed_form import beta0, phi_required
from .codes.components import COMPONENTS, Component
from .codes.en1990 import AnnexD, Fractiles, annex_d
from .codes.kruppa import kruppa_criteria
from .codes.simulation_factor import SimulationFactor
from .codes.standards import STANDARDS, Standard
from .general.solution import DesignPoint, Simulation, Solution
from .general.solver import solve
from .general.variables import Variable
from .loads import LOADS, DesignSituation, Load
from .member.cases import MemberForm, MemberReliability
from .member.index import member_beta, member_form, member_reliability
from .member.phi_calibration import PhiCalibration, calibrate_phi
from .samples.fits import Fit, Fits, fit_distributions

__all__ = [
    "COMPONENTS",
    "LOADS",
    "STANDARDS",
    "AnnexD",
    "Component",
    "DesignPoint",
    "DesignSituation",
    "Fit",
    "Fits",
    "Fractiles",
    "Load",
    "MemberForm",
    "MemberReliability",
    "PhiCalibration",
    "Simulation",
    "SimulationFactor",
    "Solution",
    "Standard",
    "Variable",
    "annex_d",
    "beta0",
    "calibrate_phi",
    "fit_distributions",
    "kruppa_criteria",
    "member_beta",
    "member_form",
    "member_reliability",
    "phi_required",
    "solve",
]

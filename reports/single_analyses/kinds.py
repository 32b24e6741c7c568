"""The page that goes with each kind of result."""

from ...analyses.buckle.result import BucklingResult
from ...analyses.castellated import CastellatedResult
from ...analyses.curvature.analysis import CurvatureResult
from ...analyses.material import MaterialResult
from ...analyses.pair import Pairing
from ...calibration.results.plan_results import PlanResult
from ...errors import InputError
from .buckle import buckling_page
from .castellated import castellated_page
from .curvature import curvature_page
from .material import material_page
from .page import Page
from .pair import pairing_page
from .plan import plan_page

AnalysisResult = BucklingResult | CastellatedResult | CurvatureResult | MaterialResult | Pairing | PlanResult


def page_of(result: AnalysisResult) -> Page:
    match result:
        case BucklingResult():
            return buckling_page(result)
        case CastellatedResult():
            return castellated_page(result)
        case CurvatureResult():
            return curvature_page(result)
        case MaterialResult():
            return material_page(result)
        case Pairing():
            return pairing_page(result)
        case PlanResult():
            return plan_page(result)
    raise InputError(f"a {type(result).__name__} has no output folder. Use its to_json().")

"""The functions of a study's formulas: the general ones, and the DSM curves."""

from ..datasets.functions import FUNCTIONS, Function
from ..resistance import CURVES, Curve, s100


def _of_curve(curve: Curve) -> Function:
    return Function(
        lambda My, Mcrl, Mynet=None: curve.moment(My=My, Mcrl=Mcrl, Mynet=Mynet), 2, 3, positive_only=True
    )


# A formula cannot hold a hyphen in a name.
CURVE_FUNCTIONS = {name.replace("-", "_"): curve for name, curve in CURVES.items()}
_S100 = (
    s100.dsm_local,
    s100.dsm_distortional_beam,
    s100.dsm_distortional_column,
    s100.dsm_global_beam,
    s100.dsm_global_column,
)

FORMULA_FUNCTIONS: dict[str, Function] = (
    FUNCTIONS
    | {function.__name__: Function(function, 2, 2, positive_only=True) for function in _S100}
    | {name: _of_curve(curve) for name, curve in CURVE_FUNCTIONS.items()}
)

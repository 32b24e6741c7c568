"""A calibration: the search, and a check of what it found."""

import numpy as np

from ..resistance import Curve
from .constraints import bound_constraints, criterion_constraints, shape_constraints
from .judge import Judge, efficiency
from .progress import Progress
from .results import Calibration
from .search import search_curve
from .specimens import Specimens
from .study import CALIBRATED, NEAREST_MISS, Search

_FEWEST_ON_A_BRANCH = 3


def calibrate(
    search: Search, specimens: Specimens, judge: Judge, progress: Progress
) -> tuple[Calibration, Curve | None, list[str]]:
    """The outcome, the curve to assess, and warnings. A curve that rises is not assessed."""
    found = search_curve(search, specimens, judge, progress)
    curve = found.curve
    constraints = shape_constraints(curve)
    falls = all(constraint.passed for constraint in constraints)
    curve_efficiency = None
    if falls:
        ratios = specimens.tested / specimens.predicted(curve)
        constraints = criterion_constraints(judge, ratios, curve.phi) + constraints
        curve_efficiency = float(efficiency(ratios, curve.phi))
    feasible = all(constraint.passed for constraint in constraints)
    calibration = Calibration(
        feasible=feasible,
        model=CALIBRATED if feasible else NEAREST_MISS,
        coefficients=curve.coefficients,
        slope=curve.line_slope,
        phi=curve.phi,
        efficiency=curve_efficiency,
        net_section_cap=curve.net_section_cap,
        bounds=search.bounds,
        constraints=constraints + bound_constraints(search, curve),
        seed=search.seed,
    )
    if feasible:
        warnings = _unsupported_branches(curve, specimens) + _unsafe_without_phi(curve, specimens)
    else:
        warnings = [
            "No curve within the bounds was found to meet the criteria. Do not design with the nearest miss."
        ]
    if not found.converged:
        warnings.append(
            "The search reached its limit of generations before it settled, so a better curve may exist. "
            "Narrow the bounds, or try another seed."
        )
    return calibration, curve if falls else None, warnings


def _unsupported_branches(curve: Curve, specimens: Specimens) -> list[str]:
    stocky = np.count_nonzero(specimens.slenderness <= curve.lambda0)
    counts = {"up to": stocky, "above": len(specimens.tested) - stocky}
    return [
        f"The calibrated curve's branch {side} λ0 = {curve.lambda0:g} rests on {count} specimens, too few to "
        "fix it. Do not use that branch; fix its coefficients in the study, or add specimens."
        for side, count in counts.items()
        if count < _FEWEST_ON_A_BRANCH
    ]


def _unsafe_without_phi(curve: Curve, specimens: Specimens) -> list[str]:
    mean = np.mean(specimens.tested / specimens.predicted(curve))
    warning = (
        f"The calibrated curve over-predicts on average (mean P = {mean:.4f}), and only its φ makes up for "
        "that. Never use its Mn without that φ. To avoid this, allow a higher φ or a lower a and y0."
    )
    return [warning] if mean < 1 else []

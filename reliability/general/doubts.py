"""What the solver tells its user when an answer is doubtful or missing."""

import math

from .design_points import FARTHEST, Survey
from .solution import DesignPoint, Method, Simulation, Solution
from .variables import Variable

# An approximation is poor if simulation puts β further from it than this.
_POOR = 0.1
_ROUGH_COV = 0.1
_LISTED = 6
# Of the standard deviation: a truncation that moves a moment by more is pointed out.
_MOVED = 0.01
_SIMULATE = "Use the method 'importance'."

ONE_START = "One start was made, so nearer design points and the curvature were not checked."
NOT_SIMULATED = "samples and precision are for a simulation, and this method is none."
NO_CENTRE = (
    "No design point was found, so the sampling is around the nearest failures that were seen. If it can be "
    "afforded, confirm this by the method 'monte-carlo'."
)
TOO_FAR = "The probability is too small to be computed. Check the units, or use the method 'form'."
NO_ESTIMATE = "Importance sampling gave no estimate. Draw more samples, or use the method 'monte-carlo'."


def of_variables(variables: list[Variable], beta: float | None) -> list[str]:
    found = []
    for one in variables:
        if not one.from_scipy:
            continue
        own = one.from_scipy[0]
        is_cut = one.truncate_below is not None or one.truncate_above is not None
        if (
            is_cut
            and one.std
            and max(abs(own.mean - (one.mean or 0)), abs(own.std - one.std)) > _MOVED * one.std
        ):
            found.append(
                f"The mean and std of {one.name} are taken as those before truncation. After it, they are "
                f"{own.mean:.4g} and {own.std:.4g}."
            )
        if one.distribution.endswith("genextreme"):
            found.append(
                f"In {one.name}, scipy's c is −ξ: a heavy upper tail has c < 0. 'gev' takes ξ as xi."
            )
        if own.reach < min(abs(beta or 0) + 2, FARTHEST - 2):
            found.append(f"{_short_tail(one.name, own.reach)} So β may be too far from zero.")
    return found


def _short_tail(name: str, reach: float) -> str:
    return f"scipy gives a tail of {name} only out to {reach:.1f} standard deviations, where it was cut off."


def several_points(method: Method, points: list[DesignPoint]) -> list[str]:
    if len(points) < 2:
        return []
    indices = ", ".join(f"{point.beta:.3f}" for point in points[:_LISTED]) + ", ..." * (len(points) > _LISTED)
    counted = (
        "FORM counts only the nearest" if method == "form" else "SORM adds them up, as if none overlapped"
    )
    return [f"{len(points)} design points were found, at β = {indices}. {counted}. {_SIMULATE}"]


def poor_estimate(beta: float, points: list[DesignPoint], check: Solution) -> list[str]:
    """`check` is a short simulation, under the name of the method that it checks."""
    assert check.simulation
    low, high = check.simulation.beta_interval
    within = (-math.inf if low is None else low) <= beta <= (math.inf if high is None else high)
    if check.beta is not None and (within or abs(check.beta - beta) <= _POOR):
        return []
    if check.simulation.undefined > 0.1 * (check.pf or 1):
        cause = "curvature, or the region where g is undefined,"
    elif len(points) > 1:
        cause = "curvature, or its other design points,"
    else:
        cause = "curvature" if points[0].curvatures is not None else "corner"
    found = "could not confirm it" if check.beta is None else f"gives β ≈ {check.beta:.2f}, not {beta:.2f}"
    return [
        f"The limit state's {cause} makes {check.method.upper()} a poor estimate: a short simulation "
        f"{found}. {_SIMULATE}"
    ]


def rough(roughness: float) -> str:
    return (
        "g is rough, so the design point was found with wide steps, and its β is only good to about "
        f"{roughness:.1g}."
    )


def undefined_nearby(values: dict[str, float]) -> str:
    return (
        f"g is undefined at {_listed(values)}, which is not much less likely than the design point. That is "
        "not counted as failure here. Extend g to cover it, or choose distributions that rule it out."
    )


def of_simulation(method: Method, simulation: Simulation, pf: float | None, precision: float) -> list[str]:
    found, samples = [], f"{simulation.samples:,} samples"
    mend = "Draw more samples" + (", or use the method 'importance'." if method == "monte-carlo" else ".")
    if pf is None:
        outcome = "survived" if simulation.failures else "failed"
        found.append(f"None of {samples} {outcome}, so there is only a bound on β. {mend}")
    elif simulation.cov and simulation.cov > (precision or _ROUGH_COV):
        found.append(f"After {samples} the estimate's COV is still {simulation.cov:.0%}. {mend}")
    if simulation.undefined > 1e-3 * (pf or 0):
        found.append(
            f"g is undefined with a probability of {simulation.undefined:.3g}, and that is counted as "
            "failure. If it is none, extend g to cover it, or choose distributions that rule it out."
        )
    return found


def no_design_point(survey: Survey, side: int, variables: list[Variable]) -> str:
    if survey.failures or survey.saddles:
        return (
            "The search for the design point did not converge, although g changes sign. g may be too rough; "
            "the methods 'importance' and 'monte-carlo' can do without one."
        )
    region, sign = ("failure", "below") if side > 0 else ("safe", "above")
    undefined = " It is undefined in places." * (survey.undefined is not None)
    marginals = {one.name: one.from_scipy[0] for one in variables if one.from_scipy}
    ends = [
        f"{name} spans {own.low:.4g} to {own.high:.4g}"
        for name, own in marginals.items()
        if own.low not in (0, -math.inf) or own.high < math.inf
    ]
    outcome = "impossible" if side > 0 else "certain"
    bounded = f" Failure may be {outcome}, since {', '.join(ends[:_LISTED])}." * bool(ends)
    short = [
        f" {_short_tail(name, own.reach)}" for name, own in marginals.items() if own.reach < FARTHEST - 2
    ]
    return (
        f"No {region} region was found: g was never {sign} zero, in a search out to {FARTHEST:.0f} standard "
        f"deviations.{undefined} Failure is g < 0, and g = 0 is safe. Check its sign, and the variables' "
        f"units.{bounded}{''.join(short[:1])}"
    )


def no_sorm(reason: str) -> str:
    return f"SORM does not apply: the limit state {reason}. {_SIMULATE}"


def undefined_at_origin(values: dict[str, float], fault: str) -> str:
    return (
        "limit_state: g has no value at the variables' medians, "
        f"{_listed(values)}{f' ({fault})' * bool(fault)}. Look for a root or a logarithm of a negative "
        "number, or a division by zero."
    )


def _listed(values: dict[str, float]) -> str:
    shown = [f"{name} = {value:.4g}" for name, value in values.items()]
    return ", ".join(shown[: 2 * _LISTED]) + ", ..." * (len(shown) > 2 * _LISTED)

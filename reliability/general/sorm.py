"""The second-order probability beyond a design point, by OpenTURNS."""

from contextlib import suppress

import numpy as np

from ..distributions import Array

# From the most accurate down.
FORMULAS = ("Tvedt", "Hohenbichler", "Breitung")


def second_order(distance: float, curvatures: Array) -> dict[str, float]:
    """By each formula that holds for this surface. One that bends too far towards the origin has none."""
    import openturns as ot

    # The paraboloid with these curvatures, in its own axes. Flat axes, which change nothing, avoid the
    # special case of one variable.
    kappa = np.r_[curvatures, 0]
    dimension, name = len(kappa) + 1, ot.Description.BuildDefault(len(kappa) + 1, "u")
    terms = "".join(f" + ({value / 2!r}) * {name[axis + 1]}^2" for axis, value in enumerate(kappa.tolist()))
    paraboloid = ot.SymbolicFunction(name, [f"{distance!r} - {name[0]}{terms}"])
    output = ot.CompositeRandomVector(paraboloid, ot.RandomVector(ot.Normal(dimension)))
    result = ot.SORMResult([distance, *[0.0] * len(kappa)], ot.ThresholdEvent(output, ot.Less(), 0), False)
    found = {}
    for formula in FORMULAS:
        with suppress(RuntimeError, TypeError, ValueError):
            found[formula] = getattr(result, f"getEventProbability{formula}")()
    # With many positive curvatures Tvedt's series falls through zero, and would overstate β without bound.
    if found.get("Tvedt", 0) < 0.5 * found.get("Hohenbichler", 0):
        found.pop("Tvedt", None)
    return {formula: probability for formula, probability in found.items() if 0 < probability < 1}

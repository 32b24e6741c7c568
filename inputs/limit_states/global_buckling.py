"""Members that buckle as a whole, on one curve of a yield load and a critical load, as in EN 1993-1-1."""

from ...datasets.units import FORCE, MOMENT
from ...resistance.rules.curves import GLOBAL_CURVES
from .direct_strength import DsmLimitState

FLEXURAL_BUCKLING = DsmLimitState(
    name="flexural-buckling",
    noun="column",
    table="flexural_buckling",
    kind=FORCE,
    symbols={"gross": "Ny", "local": "Ncr"},
    is_global=True,
    curves=tuple(GLOBAL_CURVES),
    takes_phi_of_curve=True,
    hole_options=(),
)

LATERAL_TORSIONAL_BUCKLING = DsmLimitState(
    name="lateral-torsional-buckling",
    noun="beam",
    table="lateral_torsional_buckling",
    kind=MOMENT,
    symbols={"gross": "My", "local": "Mcr"},
    is_global=True,
    # The standard has no curve a0 for beams.
    curves=tuple(GLOBAL_CURVES)[1:],
    takes_phi_of_curve=True,
    hole_options=(),
)

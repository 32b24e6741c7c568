"""Beams in bending, by the Direct Strength Method."""

from ...datasets.units import MOMENT
from ...resistance.rules.curves import LOCAL_CURVES
from ...resistance.rules.dsm import HOLE_OPTIONS
from .direct_strength import DsmLimitState

BENDING = DsmLimitState(
    name="bending",
    noun="beam",
    table="moments",
    kind=MOMENT,
    symbols={
        "gross": "My",
        "net": "Mynet",
        "local": "Mcrl",
        "distortional": "Mcrd",
        "overall": "Mcre",
        "global_strength": "Mne",
        "plastic": "Mp",
        "gross_local": "Mcrlg",
    },
    strip_load="bending",
    curves=LOCAL_CURVES,
    takes_phi_of_curve=True,
    hole_options=tuple(HOLE_OPTIONS),
    idle_keys=frozenset(),
)

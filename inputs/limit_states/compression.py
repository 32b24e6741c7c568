"""Columns in compression, by the Direct Strength Method."""

from ...datasets.units import FORCE
from .direct_strength import DsmLimitState

COMPRESSION = DsmLimitState(
    name="compression",
    noun="column",
    table="forces",
    kind=FORCE,
    symbols={
        "gross": "Py",
        "net": "Pynet",
        "local": "Pcrl",
        "distortional": "Pcrd",
        "overall": "Pcre",
        "global_strength": "Pne",
        "gross_local": "Pcrlg",
    },
    strip_load="compression",
    curves=("s100-local",),
)

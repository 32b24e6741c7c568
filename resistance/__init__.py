"""Mechanics: materials, sections, finite strips and strength curves. Units are N and mm."""

from .curves import CURVES, Curve
from .finite_strip import signature_curve
from .local_buckling import LocalBuckling, local_buckling
from .materials import GRADES, Grade
from .sections import HollowSection

__all__ = [
    "CURVES",
    "GRADES",
    "Curve",
    "Grade",
    "HollowSection",
    "LocalBuckling",
    "local_buckling",
    "signature_curve",
]

"""Mechanics: materials, sections, finite strips, the DSM and castellated beams. Units are N and mm."""

from .buckling import Buckling, elastic_buckling, section_properties
from .castellated import CastellatedBeam
from .centreline_section import CentrelineSection
from .curves import CURVES, Curve
from .dsm import Strength
from .finite_strip import signature_curve
from .four_point import arc_curvature
from .global_buckling import Span
from .holes import Hole
from .local_buckling import LocalBuckling, local_buckling
from .materials import GRADES, Grade
from .member_strength import beam_strength, column_strength
from .open_sections import Channel, Hat, Zed
from .sections import HollowSection
from .two_stage_curve import StressStrain, stress_strain

__all__ = [
    "CURVES",
    "GRADES",
    "Buckling",
    "CastellatedBeam",
    "CentrelineSection",
    "Channel",
    "Curve",
    "Grade",
    "Hat",
    "Hole",
    "HollowSection",
    "LocalBuckling",
    "Span",
    "Strength",
    "StressStrain",
    "Zed",
    "arc_curvature",
    "beam_strength",
    "column_strength",
    "elastic_buckling",
    "local_buckling",
    "section_properties",
    "signature_curve",
    "stress_strain",
]

"""Probability: standards, β0, Kruppa's criteria and FORM. Knows no steel and no files."""

from .closed_form import beta0, phi_required
from .kruppa import kruppa_criteria
from .member import MemberForm, member_beta, member_form
from .standards import STANDARDS, Standard

__all__ = [
    "STANDARDS",
    "MemberForm",
    "Standard",
    "beta0",
    "kruppa_criteria",
    "member_beta",
    "member_form",
    "phi_required",
]

"""Probability: standards, β0, Annex D, Kruppa's criteria and FORM. Knows no steel and no files."""

from .closed_form import beta0, phi_required
from .components import COMPONENTS, Component
from .en1990 import AnnexD, annex_d
from .kruppa import kruppa_criteria
from .member import MemberForm, member_beta, member_form
from .standards import STANDARDS, Standard

__all__ = [
    "COMPONENTS",
    "STANDARDS",
    "AnnexD",
    "Component",
    "MemberForm",
    "Standard",
    "annex_d",
    "beta0",
    "kruppa_criteria",
    "member_beta",
    "member_form",
    "phi_required",
]

"""The safety formats: the ways in which a standard goes from tests to a factor on the resistance.

A format is one file, with a subclass of `SafetyFormat`, and one entry in FORMATS. Stages and reports use it.
"""

from ...errors import InputError, suggest
from ...reliability.codes.standards import DEFAULT_STANDARD
from ..results.study_results import StandardResult
from .annex_d import AnnexDFormat
from .beta0 import Beta0Format
from .interface import SafetyFormat

FORMATS: list[type[SafetyFormat]] = [Beta0Format, AnnexDFormat]
USUAL_SAFETY = Beta0Format.applied(DEFAULT_STANDARD, {})


def standard_titles() -> dict[str, str]:
    """Every standard's name in prose, by its id."""
    return {name: title for kind in FORMATS for name, title in kind.TITLES.items()}


def format_named(standard: str) -> type[SafetyFormat]:
    for kind in FORMATS:
        if standard in kind.TITLES:
            return kind
    raise InputError(f"there is no standard named '{standard}'. {suggest(standard, standard_titles())}")


def safety_of(standard: StandardResult) -> SafetyFormat:
    """The format that judged some results."""
    return format_named(standard.name)(standard)

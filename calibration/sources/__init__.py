"""Where a study's specimens come from. Each source says what can be asked of it, and calls the stages."""

from ...errors.origin import Origin
from ..study.schema import NOTHING_TO_JUDGE, Study
from .published_statistics import PUBLISHED_STATISTICS
from .source import Source
from .tested import TESTED
from .untested import UNTESTED

SOURCES = [UNTESTED, PUBLISHED_STATISTICS, TESTED]
_WITHOUT_TESTS = ("format", "title", "authors", "assumptions", "partial_factors")


def sources_of(study: Study, origin: Origin) -> list[Source]:
    """Those that the study names, once each has agreed to what it asks."""
    sources = [source for source in SOURCES if source.is_in(study)]
    if study.partial_factors and not sources:
        _check_needs_no_tests(study, origin)
    elif not sources:
        raise origin.error(
            "", "there are no tests. Add a [database] table, or [statistics] if that is all you have."
        )
    if study.database and not (study.models or study.calibration):
        raise origin.error("", f"{NOTHING_TO_JUDGE} To make the strengths, use betaphi simulate.")
    with origin.at(""):
        for source in sources:
            source.check(study)
    return sources


def _check_needs_no_tests(study: Study, origin: Origin) -> None:
    given = study.model_dump(exclude_unset=True, exclude={"standard": {"name"}, "criteria": {"kruppa"}})
    if idle := [key for key, value in given.items() if value and key not in _WITHOUT_TESTS]:
        raise origin.error(
            idle[0], "this is about tests, and there are none. Add a [database], or leave it out."
        )

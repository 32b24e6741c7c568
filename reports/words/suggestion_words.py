"""What the search for a missing term found, in words that the summary and the report share."""

from collections.abc import Iterable

from ...calibration.results.study_results import Results
from ...calibration.results.suggestion_results import Step, Suggestion
from ...inputs.limit_states.member_variables import MEMBER_VARIABLES
from .formatting import fixed


def chosen_step(found: Suggestion) -> Step | None:
    return next((one for one in found.path if one.coefficients == found.chosen), None)


def variable_titles(results: Results, names: Iterable[str]) -> list[str]:
    """A column of the user's keeps its name, even if that is one of the members' too."""
    own = {*results.specimens.inputs, *results.specimens.named}
    return [
        MEMBER_VARIABLES[name].title if name in MEMBER_VARIABLES.keys() - own else name
        for name in dict.fromkeys(names)
    ]


def suggestion_sentence(results: Results) -> str:
    if not (found := results.suggestion):
        return ""
    own, floor = fixed(found.own.cov), f"A flexible learner: {fixed(found.floor)}."
    if not (step := chosen_step(found)):
        return f"No term significantly improves the cross-validated COV of {own}. {floor}"
    change = "The suggested terms take" if step.terms else "The suggested curve takes"
    return f"{change} the cross-validated COV from {own} to {fixed(found.nested_cov or step.cov)}. {floor}"

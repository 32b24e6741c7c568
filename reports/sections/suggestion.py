"""The search for a missing term: what was tried, and the error against the number of coefficients."""

from functools import partial

from ...calibration.results.study_results import Results
from ...calibration.results.suggestion_results import Step, Suggestion
from ...errors.messages import in_words
from ..document.blocks import Bullets, Picture, Row, Table, listing, paragraphs, subheading
from ..figures import calibration_figures
from ..words.formatting import fixed
from ..words.suggestion_words import chosen_step, suggestion_sentence, variable_titles
from .parts import Section


def section(results: Results) -> Section:
    if not (found := results.suggestion):
        return Section()
    caption = (
        "The cross-validated COV against the number of coefficients, with one standard error to each side. "
        "The band reaches one standard error above the least COV."
    )
    untried = [one for one in found.variables if one.reason]
    titles = variable_titles(results, [one.name for one in untried])
    return Section(
        [
            subheading("Search for a missing term"),
            paragraphs(f"{suggestion_sentence(results)} {_choice(found)}", _method(results, found)),
            Bullets(
                [
                    f"Not tried: {title}. {one.reason[0].upper()}{one.reason[1:].removesuffix('.')}."
                    for title, one in zip(titles, untried, strict=True)
                    if one.reason
                ]
            ),
            Picture("suggestion", caption, partial(calibration_figures.suggestion, found)),
            _path(results, found),
        ]
    )


def _choice(found: Suggestion) -> str:
    if not (step := chosen_step(found)):
        return "The study's own equation is within one standard error of the best, so none is suggested."
    text = (
        f"The simplest equation within one standard error of the best has {step.coefficients} coefficients."
    )
    if found.model:
        text += f" It was then calibrated to the criteria as the model '{found.model}'."
    if found.nested_cov is None:
        return f"{text} A quick run does not cross-validate that choice of size."
    nested = f"{fixed(found.nested_cov)} if each fold also chooses the size"
    return f"{text} Its COV is {fixed(step.cov)}, and {nested}."


def _method(results: Results, found: Suggestion) -> str:
    tried = sorted((one for one in found.variables if not one.reason), key=lambda one: -one.folds)
    titles = variable_titles(results, [one.name for one in tried])
    counts = [f"{title} ({one.folds})" for title, one in zip(titles, tried, strict=True)]
    sentences = [
        f"Each of {found.folds} folds of {found.by}s was predicted with terms that the other folds alone "
        "chose, and fitted by least squares. A calibration aims at the criteria, so its COV can be higher.",
        f"The variables, with the number of folds that chose each: {in_words(counts)}." if counts else "",
        "The flexible learner is a Gaussian process in the same variables. Its COV is about the least that "
        "any equation in them could reach.",
    ]
    return " ".join(filter(None, sentences))


def _path(results: Results, found: Suggestion) -> Table:
    def row(step: Step, remark: str) -> Row:
        return {
            "Coefficients": str(step.coefficients),
            "Curve": step.form or "",
            "Terms in": ", ".join(variable_titles(results, step.variables)),
            "Cross-validated COV": fixed(step.cov, 4),
            "Standard error": fixed(step.standard_error, 4),
            "Remark": remark,
        }

    rows = [row(one, "chosen" * (one.coefficients == found.chosen)) for one in found.path]
    return listing(
        [row(found.own, "the study's own"), *rows],
        ("Curve", "Terms in", "Remark"),
        "The best equation of each size.",
        "The terms are those found on all specimens of the fit. A fold may have chosen others.",
    )

"""How the proposed equation does on the specimens that no fit has seen."""

from ...calibration.results.study_results import GroupResult, Results
from ...inputs.values import SET_ASIDE
from . import formatting as show
from .criteria_words import describe_check
from .phrases import place
from .verdict import Verdict, some_names


def groups_set_aside(results: Results) -> list[GroupResult]:
    """Without a fit, they are groups like any other."""
    return [one for one in results.groups if one.set_aside and results.calibration]


def fitted_count(results: Results) -> int:
    return len(results.specimens.line) - len({row for one in groups_set_aside(results) for row in one.rows})


def specimens_of(group: GroupResult) -> str:
    name = "" if group.name == SET_ASIDE else f" as '{group.name}'"
    return f"the {len(group.rows)} specimens set aside{name}"


def set_aside_sentences(results: Results, model: str) -> list[str]:
    """The verdict in each such group; and where else the model fails once their specimens count."""
    groups, sentences = groups_set_aside(results), []
    for group in groups:
        found = results.assessment(model, group.name)
        verdict = Verdict.in_group(results, found)
        case, figures = verdict.weakest, [f"mean {show.mean(found.mean)}", f"COV {show.fixed(found.cov)}"]
        if case.situation:
            figures.append(f"β = {show.index(case.situation, found.method)}")
        elif found.target_beta:
            figures.append(f"β0 = {show.beta0(found)}")
        if (plain := found.without_factor) and plain.beta is not None:
            beta = show.beside_limit(plain.beta, plain.target_beta or 0, 2)
            figures[-1] += f" ({beta} without the simulation's error)" * (not figures[-1].endswith(beta))
        sentences.append(
            f"On {specimens_of(group)}, it {'passes' if found.passed else 'fails'}: {', '.join(figures)}, "
            f"efficiency {show.fixed(found.efficiency)}."
        )
        if not case.meets:
            sentences.append(
                verdict.needs.replace(f"{model} needs", "it needs", 1).removesuffix(".") + " there."
            )
        if found.kruppa and found.fails_kruppa:
            missed = [
                describe_check(one, found.kruppa.stated_on) for one in found.kruppa.criteria if not one.passed
            ]
            sentences.append(f"It misses Kruppa's criteria there: {'; '.join(missed)}.")
    names = {one.name for one in groups}
    failing = [
        one for one in Verdict.on(results, model).assessments if not (one.passed or one.group in names)
    ]
    if groups and failing:
        only_kruppa = all(Verdict.in_group(results, one).weakest.meets for one in failing)
        what = "Kruppa's criteria " * only_kruppa
        places = some_names([place(one.group) for one in failing])
        sentences.append(f"With those specimens counted in, it fails {what}in {places}.")
    return sentences

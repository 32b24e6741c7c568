"""A study's answer, as the terminal, the notebook and the report's first page all show it."""

from ...calibration.results.search_results import Calibration
from ...calibration.results.situation_results import INDEX_NAMES
from ...calibration.results.specimen_results import Untested
from ...calibration.results.study_results import Results
from ...calibration.safety import safety_of
from ...errors.messages import Message, in_words
from ...inputs.values import WHOLE_DATABASE
from ..document.blocks import Block, Callout, Sentences, Table, listing
from ..document.text import Text, judged, outcome
from ..equations.equation_trees import shapes
from ..equations.equation_words import equation_of, phi_text
from ..words import findings
from ..words import formatting as show
from ..words.cautions import warnings_box
from ..words.phrases import loads_text, place, with_unit
from ..words.set_aside import fitted_count, groups_set_aside, set_aside_sentences, specimens_of
from ..words.simulated_words import simulated_remark
from ..words.suggestion_words import suggestion_sentence
from ..words.verdict import Standing, Verdict, other_index_remark, some_names
from .partial_factors import factors_answer
from .parts import Section
from .proposed_equation import calibrated_rule, without_the_ranges_tested

# So that the answer fits one screen. What is beyond these is counted.
_MOST_ROWS, _MOST_SENTENCES, _MOST_EQUATION_LINES, _MOST_TABLES = 10, 2, 12, 2
_EFFICIENCY = "Efficiency is design over tested strength."
_MARGINAL = "Marginal: the 95% interval includes the target."
_WORDS = ("Model", "Group", "Kruppa", "Verdict", "Overall", "Cross-validation")


def answer(results: Results, *, on_a_screen: bool = False) -> list[Block]:
    """The verdict, any equation, a table of the models, and what the table does not make plain.

    With specimens set aside there is more to say than a screen holds, so some is left to the report.
    """
    blocks = _of_specimens(results, on_a_screen) if results.has_specimens else []
    if not (factors := results.partial_factors):
        return blocks
    if on_a_screen and any(mode.tests for mode in factors.modes):
        # The table of γM beside γM* takes their room.
        blocks = [one for one in blocks if not isinstance(one, Table)]
    return [*factors_answer(factors, on_a_screen), *blocks]


def _of_specimens(results: Results, on_a_screen: bool) -> list[Block]:
    aside = groups_set_aside(results)
    brief = on_a_screen and bool(aside)
    verdicts = [Verdict.on(results, model.name) for model in results.models]
    if results.proposed:
        proposed = without_the_ranges_tested(results.proposed) if brief else results.proposed
        opening = _proposal(results, proposed, verdicts)
    elif verdicts:
        opening = _judgement(results, verdicts)
    else:
        opening = _predictions(results.predictions) if results.predictions else []
    tables = _on_those_set_aside(results, verdicts, brief) if aside else _models(results, verdicts)
    return [*opening, *tables, Sentences(_remarks(results, verdicts, brief))]


def section(results: Results) -> Section:
    cautions = [Sentences(stated_first(results)), warnings_box(results.warnings, results.guesses)]
    proposed = results.proposed
    rule = calibrated_rule(results, proposed) if proposed and _is_long(results, proposed) else []
    return Section([*answer(results), *cautions, *rule])


def stated_first(results: Results) -> list[str]:
    """The study's own assumptions are all that explains a table of predictions."""
    return results.study.get("assumptions", []) if results.predictions else []


def _proposal(results: Results, proposed: Calibration, verdicts: list[Verdict]) -> list[Block]:
    equation, rule = equation_of(results, proposed), calibrated_rule(results, proposed)
    factor = phi_text(equation, safety_of(results.standard))
    if _is_long(results, proposed):
        factor = factor if equation.has_one_phi else "a factor for each group"
        count = len(equation.parts)
        rule = [Sentences([f"It has values for each of {count} groups. The full report gives them."])]
    noun = "curve" if equation.curve else "equation"
    if not proposed.feasible:
        failure = f"No solution: the search found no {noun} within the bounds that meets the criteria."
        return [Callout([failure], False), Sentences(["Nearest miss:"]), *rule]
    aside = groups_set_aside(results)
    holds, validation = _validation(proposed, fitted_count(results) if aside else None)
    if not results.candidates:
        subject = f"Calibrated {noun}"
    elif not results.recommendation:
        subject = f"Calibrated {noun}: {proposed.model}"
    else:
        subject = f"{'Best found' if holds is False else 'Recommended'}: {proposed.model}"
    sentences = [f"{subject}, with {factor}.", validation]
    own = Verdict.on(results, proposed.model)
    is_sound = holds is not False and (own.passed or not aside)
    sentences += set_aside_sentences(results, proposed.model)
    # The gain would pool the specimens of the fit with the others.
    if is_sound and not aside:
        sentences += _gain(results, proposed, verdicts)
    if own.marginal:
        sentences.append(_marginal(own))
    lines = [" ".join(sentences)]
    if proposed.reduction_needed and not any(one.robust for one in results.calibrations):
        fix = f"A reduction factor of {show.exact(proposed.reduction_needed)} would make it pass."
        lines.append(Message(fix, advice="To apply one, give {calibration.robust=true}."))
    return [Callout(lines, is_sound), *rule]


def _marginal(verdict: Verdict) -> str:
    """With the interval of the whole database, if that is marginal, and else of the first group that is."""
    cases = [found for found in verdict.assessments if found.marginal]
    found = min(cases, key=lambda one: one.group != WHOLE_DATABASE)
    where = "" if found.group == WHOLE_DATABASE else f" in {place(found.group)}"
    on, ends = "β" if found.by_member else "β0", show.beta_interval(found)
    if not verdict.safety.target_beta:
        on, ends = f"the {verdict.safety.SYMBOL} required", show.factor_interval(found, verdict.safety)
    return f"The verdict on {verdict.model.name} is marginal: the 95% interval on {on}{where} is {ends}."


def _is_long(results: Results, fit: Calibration) -> bool:
    """Whether its values by group would push the verdict off the screen."""
    equation = equation_of(results, fit)
    lines = sum(1 + len(trees.relations(None)) for trees in shapes(equation))
    return lines + len(equation.parts) > _MOST_EQUATION_LINES


def _validation(fit: Calibration, fitted: int | None = None) -> tuple[bool | None, str]:
    """Whether it holds on other specimens, if that is known. A robust fit must pass the nested test.

    `fitted` counts the specimens of the fit, if there are others.
    """
    meets = "It meets every criterion" + f" on the {fitted} specimens of its fit" * bool(fitted)
    here = meets if fitted else f"{meets} on these specimens"
    if not fit.cross_validation:
        return None, f"{here}, but was not cross-validated."
    if not fit.cross_validation.passed:
        return False, f"{here}, but fails under cross-validation."
    if not fit.robust:
        return True, f"{meets}, also under cross-validation."
    if not fit.robust.outer_loop:
        return None, (
            f"{meets}. Its margin was chosen to pass cross-validation, and a quick run does not check that "
            "choice."
        )
    if not fit.robust.outer_loop.passed:
        return False, f"{here}, but fails under nested cross-validation."
    return True, f"{meets}, also under nested cross-validation."


def _gain(results: Results, proposed: Calibration, verdicts: list[Verdict]) -> list[str]:
    """Against the rules whose φ was given."""
    fitted = {one.model for one in results.calibrations}
    existing = [one for one in verdicts if one.model.name not in fitted and not one.model.phi_assumed]
    passing = [results.assessment(one.model.name) for one in existing if one.passed]
    best = max(passing, key=lambda found: found.efficiency or 0, default=None)
    if not (best and best.efficiency and proposed.efficiency):
        rules = [one for one in verdicts if one.model.name not in fitted]
        return ["No existing rule passes."] if existing and not any(one.passed for one in rules) else []
    gain = round(proposed.efficiency / best.efficiency - 1, 2)
    amount = f"{abs(gain):.0%} {'more' if gain > 0 else 'less'} design strength than"
    return [
        f"It gives {amount if gain else 'the same design strength as'} {best.model}, the best existing rule "
        "that passes."
    ]


def _judgement(results: Results, verdicts: list[Verdict]) -> list[Block]:
    given = [one for one in verdicts if not one.model.phi_assumed]
    sentences = [
        *_said_of(
            [one for one in given if not one.passed and not one.undecided],
            "{} is not safe enough by this study's criteria.",
            "{} are not safe enough by this study's criteria.",
        ),
        *_said_of(
            [one for one in given if one.passed], "{} meets every criterion.", "{} meet every criterion."
        ),
        *_said_of([one for one in verdicts if one.undecided], "{} could not be judged: β did not converge."),
    ]
    marginal = [one for one in given if one.marginal]
    sentences += (
        _said_of(marginal, "The verdict on {} is marginal.") if marginal[1:] else map(_marginal, marginal)
    )
    if len(verdicts) <= _MOST_SENTENCES:
        sentences += [one.needs for one in verdicts]
    elif not given:
        sentences.append("No factor was given. The table has the one that each model requires.")
    sentences += [
        *_said_of(
            [one for one in verdicts if one.fails_kruppa], "No factor makes {} meet Kruppa's criteria."
        ),
        *_said_of([one for one in verdicts if one.needs_tests], "A series needs more tests."),
    ]
    cases = [case for one in verdicts for case in one.cases if case.situation]
    by_situation = len(results.assessments) > 1 and len(results.situations) > 1 and cases
    if by_situation:
        sentences.append(f"{sum(case.meets for case in cases)} of the {len(cases)} cases reach their target.")
    text = [" ".join(sentences)]
    return [
        Callout(text, all(one.passed for one in verdicts)) if given else Sentences(text),
        *([_situations(results, cases)] if by_situation else []),
    ]


def _situations(results: Results, cases: list[Standing]) -> Table:
    """How many cases reach each situation's target, and the factor at which all would."""
    rows, safety = [], safety_of(results.standard)
    for situation in results.situations:
        own = [case for case in cases if case.situation and case.situation.name == situation.name]
        worst, loads = min(own, key=lambda case: case.margin), loads_text(situation)
        required = min(case.phi_required or 0 for case in own) or None
        factors = [safety.required(required), show.gamma(required)]
        if any(case.found.mixed_phi for case in own):
            factors = ["mixed", "mixed"]
        assert worst.situation
        rows.append(
            {
                "Situation": situation.name,
                "Loads": "" if loads == situation.name else loads,
                "Target": show.exact(situation.target_beta),
                "Reach it": f"{sum(case.meets for case in own)} of {len(own)}",
                "Lowest β": show.index(worst.situation, worst.found.method),
                "For": f"{worst.found.model}, {worst.found.group}",
                f"{safety.SYMBOL} required": factors[0],
                "γ": factors[1],
            }
        )
    return listing(rows, ("Situation", "Loads", "For"), "The verdict in each design situation.")


def _predictions(table: Untested) -> list[Block]:
    name, labels = next(iter(table.specimens.inputs.items()))
    rows = [{name: label} for label in labels[:_MOST_ROWS]]
    for model in table.models:
        for number, row in enumerate(rows):
            mode = f", {model.governing[number]}" if model.governing else ""
            row[with_unit(model.name, table.database.unit)] = show.significant(model.predicted[number]) + mode
    rest = len(labels) - len(rows)
    return [
        Sentences(["There are no tested strengths, so nothing is judged. These strengths are nominal."]),
        listing(
            rows, [name], "The predictions.", f"specimens.csv has these and {rest} more." if rest else ""
        ),
    ]


def _models(results: Results, verdicts: list[Verdict]) -> list[Table]:
    """A row for each group of each model, if there is room; or else one for each model."""
    if not verdicts:
        return []
    if _is_by_group(results):
        verdicts = [Verdict.in_group(results, found) for found in results.assessments]
    shown, rest = _most_important(results, verdicts)
    rows = [_row(results, one) for one in shown]
    is_pooled = results.groups[1:] and not _is_by_group(results)
    notes = {
        "Mean and COV are of tested/predicted.": "Mean" in rows[0] and not is_pooled,
        "Mean and COV of tested/predicted are overall.": "Mean" in rows[0] and is_pooled,
        f"The worst case gives {'β and ' * bool(shown[0].safety.target_beta)}the verdict.": any(
            one.cases[1:] for one in shown
        ),
        _EFFICIENCY: "Efficiency" in rows[0],
    } | _notes(shown, rest)
    return [
        listing(
            rows,
            _WORDS,
            "The verdict on each model.",
            " ".join(note for note, applies in notes.items() if applies),
        )
    ]


def _on_those_set_aside(results: Results, verdicts: list[Verdict], brief: bool) -> list[Table]:
    """A table for each of the first such groups. The report's own tables have all groups."""
    shown, rest = _most_important(results, verdicts)
    overall, tables = {one.model.name: one for one in shown}, []
    failing = [one.model for one in results.calibrations if one.feasible and _validation(one)[0] is False]
    for group in groups_set_aside(results)[: 1 if brief else _MOST_TABLES]:
        own = [
            Verdict.in_group(results, one)
            for one in results.assessments
            if one.group == group.name and one.model in overall
        ]
        rows = [
            _row(results, one, group.name) | {"Overall": _outcome(overall[one.model.name])} for one in own
        ]
        notes = {
            f"These are for {place(group.name)}; Overall is for every group.": True,
            _EFFICIENCY: not brief,
        } | _notes(shown + own, rest)
        notes[_MARGINAL] = notes[_MARGINAL] and not brief
        notes |= {f"Cross-validation fails: {some_names(failing)}.": True} if failing else {}
        note = " ".join(note for note, applies in notes.items() if applies)
        tables.append(listing(rows, _WORDS, f"The verdict on {specimens_of(group)}.", note))
    return tables


def _notes(shown: list[Verdict], rest: set[Verdict]) -> dict[str, object]:
    """Each with whether it applies."""
    return {
        _MARGINAL: any(one.marginal for one in shown),
        "* No factor was given, so this one is assumed.": any(one.model.phi_assumed for one in shown),
        f"Not shown: {len(rest)} more ({sum(not one.passed for one in rest)} failing).": rest,
    }


def _most_important(results: Results, verdicts: list[Verdict]) -> tuple[list[Verdict], set[Verdict]]:
    """Those that there is room for, in their order; and the rest."""
    rest = set(sorted(verdicts, key=lambda one: _importance(results, one))[_MOST_ROWS:])
    return [one for one in verdicts if one not in rest], rest


def _is_by_group(results: Results) -> bool:
    return not results.calibration and (len(results.models) == 1 or len(results.assessments) <= _MOST_ROWS)


def _importance(results: Results, verdict: Verdict) -> tuple[bool, bool, float]:
    """Of one model's groups the worst decide; of many models, the best."""
    first = verdict.assessments[0]
    if len(results.models) == 1:
        return first.group != WHOLE_DATABASE, verdict.passed, verdict.weakest.margin
    is_proposed = results.proposed and results.proposed.model == first.model
    return not is_proposed, not verdict.passed, verdict.assessments[-1].cov


def _row(results: Results, verdict: Verdict, group: str = WHOLE_DATABASE) -> dict[str, Text]:
    name, own = verdict.model.name, verdict.assessments
    is_by_group = _is_by_group(results)
    whole = (one for one in results.assessments if (one.model, one.group) == (name, group))
    found = own[0] if is_by_group else next(whole, None)
    row: dict[str, Text] = {"Model": name}
    if found and is_by_group:
        row |= {"Group": found.group, "n": str(found.n)}
    if found:
        row |= {"Mean": show.mean(found.mean), "COV": show.fixed(found.cov)}
    row |= _factors(verdict)
    if results.calibration and not any(model.phi_assumed for model in results.models):
        row.popitem()  # The factor that is required gives way to the efficiency.
    if found and found.series:
        strength = found.series.design_strength if found.series.enough else None
        row[with_unit("Design strength", results.unit)] = (
            show.significant(strength, down=True) if strength else "more tests"
        )
    if found and results.calibration:
        row["Efficiency"] = show.fixed(found.efficiency)
    if any(one.kruppa and one.kruppa.required for one in own):
        row["Kruppa"] = outcome(not verdict.fails_kruppa)
    row["Verdict"] = _outcome(verdict)
    if not own[0].decides:
        row["Verdict"] = "pooled"
    for fit in results.calibrations:
        if fit.model == name and fit.feasible and group == WHOLE_DATABASE:
            holds, _ = _validation(fit)
            row["Cross-validation"] = "not checked" if holds is None else outcome(holds)
    return row


def _outcome(verdict: Verdict) -> Text:
    return judged("undecided", False) if verdict.undecided else outcome(verdict.passed, verdict.marginal)


def _factors(verdict: Verdict) -> dict[str, Text]:
    """The factor that is judged, the lowest index, and the factor that is required."""
    own, safety, case = verdict.assessments, verdict.safety, verdict.weakest
    cells = {name: cell.text for name, cell in safety.verdict_cells(own).items()}
    if case.situation:
        neediest = min(own, key=lambda found: found.phi_allowed or 0)
        by_group = cells[safety.SYMBOL] == "mixed"
        cells = {
            safety.SYMBOL: safety.factor(case.phi) if verdict.has_one_phi and not by_group else "mixed",
            "β": show.index(case.situation, case.found.method),
            "Target": show.exact(case.situation.target_beta),
            f"{safety.SYMBOL} required": "mixed"
            if by_group
            else safety.required(neediest.phi_allowed, neediest.phi),
        }
    if verdict.model.phi_assumed:
        cells[safety.SYMBOL] += "*"
    return {**cells}


def _remarks(results: Results, verdicts: list[Verdict], brief: bool) -> list[Text]:
    remarks: list[Text] = [] if brief or _is_by_group(results) else [" ".join(_failing_groups(verdicts))]
    if unsettled := [one.model for one in results.calibrations if not one.converged]:
        remarks.append(f"The search did not converge for {in_words(unsettled)}.")
    pools = [Verdict.in_group(results, one) for one in results.assessments if not one.decides]
    remarks += _said_of(
        [one for one in pools if not one.weakest.meets],
        "Each group has its own values in {}, so the "
        f"{'lower β' if safety_of(results.standard).target_beta else 'failure'} of the pooled groups does "
        "not count.",
    )
    remarks += [simulated_remark(results), other_index_remark(results), suggestion_sentence(results)]
    if verdicts and verdicts[0].safety.checked == "unchecked":
        remarks.append(
            f"What betaphi takes from {verdicts[0].safety.title} is not verified against the standard."
        )
    if results.conclusions:
        method, count = results.assessments[0].method, len(results.conclusions)
        holding = sum(not one.contrary[method] for one in results.conclusions)
        remarks.append(
            f"By {INDEX_NAMES[method]}, {holding} of the source's {count} conclusions hold in every case."
        )
    if results.ranking and not results.calibration and len(verdicts) <= _MOST_ROWS:
        remarks.append(findings.ranking_sentence(results))
    if published := results.published_predictions:
        counts = [
            f"{one.agreement[-1].within_five_percent} of {one.agreement[-1].n} for {one.model}"
            for one in published.models
        ]
        remarks.append(f"Within 5% of the published predictions: {in_words(counts)}.")
    return remarks


def _failing_groups(verdicts: list[Verdict]) -> list[str]:
    """For the models that fail in some groups and pass in others."""
    alike: dict[str, list[Verdict]] = {}
    for one in verdicts:
        failing = [found.group for found in one.assessments if not found.passed]
        if 0 < len(failing) < len(one.assessments) and not one.undecided:
            only_kruppa = one.fails_kruppa and all(case.meets for case in one.cases) and not one.needs_tests
            named = [place(group) for group in failing if group != WHOLE_DATABASE or not failing[1:]]
            what = "Kruppa's criteria for fire design " if only_kruppa else ""
            alike.setdefault(f"{what}in {some_names(named)}", []).append(one)
    sentences = [
        f"{some_names([one.model.name for one in own])} {'fail' if own[1:] else 'fails'} {places}."
        for places, own in alike.items()
    ]
    rest = [one for own in list(alike.values())[_MOST_SENTENCES:] for one in own]
    return sentences[:_MOST_SENTENCES] + _said_of(
        rest, "{} fails in some groups too.", "{} fail in some groups too."
    )


def _said_of(verdicts: list[Verdict], of_one: str, of_many: str = "") -> list[str]:
    """The sentence with the names of the models in it; or none, if there are no models."""
    names = [one.model.name for one in verdicts]
    return [(of_many if names[1:] and of_many else of_one).format(some_names(names))] if names else []

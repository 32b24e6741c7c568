"""Progress, and the summary of a run."""

import textwrap
from collections.abc import Iterator
from contextlib import contextmanager

import rich.progress
from rich.console import Console
from rich.table import Table

from ..calibration.calibration_results import Calibration
from ..calibration.from_statistics import FactorResult
from ..calibration.progress import Progress
from ..calibration.reliability_results import INDEX_NAMES
from ..calibration.results import Results
from ..calibration.starter import StartedStudy
from ..calibration.study_values import NEAREST_MISS
from ..reports import calibration_words, equation_words, findings, reliability_words, verdict
from ..reports import formatting as show
from ..reports.calibration_blocks import calibration_blocks
from ..reports.interval_blocks import interval_blocks
from ..reports.prediction_blocks import prediction_blocks
from ..reports.sheet import Block, Heading, Listing, Sentences, Sheet
from .situation_tables import beta_tables, phi_table
from .streams import printable, tell
from .tables import assessment_table, listing_table, ranking_table

_ANY_WIDTH = 10_000
_MOST_REASONS_LISTED = 20
_MOST_CHARACTERS_OF_LINES = 200


@contextmanager
def progress_display(first_step: str) -> Iterator[Progress]:
    """A bar on a terminal; elsewhere, one line for each step. Both go to standard error."""
    console = Console(stderr=True)
    with rich.progress.Progress(console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task(first_step, total=None)

        def update(step: str, done: int, total: int) -> None:
            if not console.is_terminal and not done:
                tell(f"{step}...")
            bar.update(task, description=step, completed=done, total=total)

        yield update


def print_summary(results: Results, ending: list[str]) -> None:
    """The assessments, the verdict, the calibration, the comparison, and the rows left out."""
    _console().print(printable(results.title), style="bold")
    print_lines(findings.opening(results))
    if results.assessments:
        if results.assessments[0].index != "beta0":
            print_lines("", "β0, which does not enter the verdict:")
        print_table(assessment_table(results))
        if any(one.marginal and one.index == "beta0" for one in results.assessments):
            print_lines("? marginal: the 95% interval on β0 holds the target")
        print_blocks(interval_blocks(results))
    if own_situations := reliability_words.has_own_situations(results):
        _print_situations(results)
    print_lines("", verdict.headline(results))
    if verdict.is_by_situation(results):
        print_lines(
            *(f"  {one.name}: {one.summary}" for one in reliability_words.situation_verdicts(results))
        )
    if own_situations and (remark := verdict.other_index_remark(results)):
        print_lines(remark)
    if results.conclusions:
        summary, *differences = reliability_words.conclusions_summary(results)
        print_lines("", summary, *(f"  {line}" for line in differences))
    _print_list(
        "Series:", [findings.series_sentence(results, one) for one in results.assessments if one.series]
    )
    # Beside a calibrated equation, these would push the answer off the screen; the report has them.
    if results.calibration:
        print_blocks(calibration_blocks(results))
        for calibration in sorted(results.calibrations, key=lambda one: one is results.proposed):
            print_lines("", *_equation_lines(results, calibration))
    else:
        if results.ranking:
            print_lines("", findings.ranking_sentence(results))
            print_table(ranking_table(results))
        _print_list("Trends:", findings.biases(results))
        fitted = [
            reliability_words.distribution_sentence(results, one)
            for one in reliability_words.featured(results)
        ]
        _print_list("Distribution of P, for FORM:", fitted)
    print_blocks(prediction_blocks(results))
    if results.predictions:
        _print_list("Notes:", findings.notes_on_predictions(results))
    _print_list("Left out:", _excluded_lines(results))
    constants = results.standard.constants
    if results.assessments and (not constants or constants.checked == "unchecked"):
        print_lines("", f"{results.standard.name} is unchecked here: it was not read in the standard itself.")
    print_lines("", *ending)


def print_sheet(sheet: Sheet, ending: list[str]) -> None:
    _console().print(printable(sheet.title), style="bold")
    print_blocks(sheet.blocks)
    print_lines("", *ending)


def print_blocks(blocks: list[Block]) -> None:
    for block in (block for block in blocks if not block.page_only):
        if isinstance(block, Heading):
            _console().print(f"\n{printable(block.text)}", style="bold")
        elif isinstance(block, Sentences) and block.lines:
            print_lines(*block.lines)
        elif isinstance(block, Listing):
            print_table(listing_table(block))


def print_factor(result: FactorResult) -> None:
    """The factor required, with the numbers that it rests on."""
    lines = [
        f"n = {result.n}, mean {result.mean:g}, COV {result.cov:g}. Judged by "
        f"{verdict.standard_label(result.standard)}."
    ]
    if (annex := result.annex_d) is not None:
        lines += [
            f"Vrt = {annex.v_rt:.4f}, Vr = {annex.v_r:.4f}, kn = {annex.k_n:.2f}, kd,n = "
            f"{show.fixed(annex.k_dn, 2)}",
            f"rk/rt = {show.rounded_down(annex.characteristic)}, rd/rt = {show.rounded_down(annex.design)}, "
            f"γM = rk/rd = {show.rounded_up(annex.gamma_m)}",
            "",
            f"The rule needs {verdict.requirement(result)}.",
            f"γ = {show.factor(1 / result.phi)} is {'enough' if result.passed else 'not enough'}.",
        ]
    elif used := result.standard.constants:
        floor = " (the standard's floor)" if result.cov_used > result.cov else ""
        omega = (
            f"; Ω required in ASD: {show.rounded_up(result.omega_required, 2)}"
            if result.omega_required
            else ""
        )
        lines += [
            f"Cφ = {used.c_phi:.4g}, Mm = {used.m_mean:g}, VM = {used.m_cov:g}, Fm = {used.f_mean:g}, VF = "
            f"{used.f_cov:g}, VQ = {used.q_cov:.4g}, CP = {show.fixed(result.c_p)}, VP = "
            f"{result.cov_used:g}{floor}",
            "",
            f"φ required for β0 = {show.exact(used.target_beta)}: "
            f"{show.rounded_down(result.phi_required, 4)} (γ = 1/φ = "
            f"{show.rounded_up(result.gamma_required)}){omega}",
            f"With φ = {show.factor(result.phi)}, β0 = {show.beta0(result)}, which "
            f"{'meets' if result.passed else 'misses'} the target.",
        ]
    print_lines(*lines, "", *result.assumptions)


def print_started(started: StartedStudy) -> None:
    """What init guessed, and the next step."""
    print_lines(f"Wrote {started.study}, which lists the {len(started.columns)} columns found.")
    if started.tested:
        print_lines(f"Tested: {started.tested}")
    if started.complete:
        print_lines(
            f"Models: {', '.join(started.models)}", f'Check that, then:  betaphi run "{started.study}"'
        )
    else:
        print_lines(
            "No column looks like a prediction. Add yours under [[models]], "
            f'then:  betaphi run "{started.study}"'
        )


def _print_situations(results: Results) -> None:
    tagged = zip(results.situations, reliability_words.tags(results), strict=True)
    _print_list("Situations:", [reliability_words.legend_line(one, tag, results) for one, tag in tagged])
    print_lines("", "β in each; * is under the target:")
    for one in beta_tables(results):
        print_table(one)
    choices = "; the floor reaches every target, and the nearest balances them" * (
        len(results.situations) > 1
    )
    print_lines("", f"φ required by {INDEX_NAMES[results.assessments[0].method]}{choices}:")
    print_table(phi_table(results))


def _equation_lines(results: Results, calibration: Calibration) -> list[str]:
    equation = equation_words.equation_of(results, calibration)
    title = (
        f"Calibrated {'curve' if equation.curve else 'equation'}" if calibration.feasible else "Nearest miss"
    )
    if results.candidates and calibration.model != NEAREST_MISS:
        title = calibration.model if calibration.feasible else f"{title} of {calibration.model}"
    lines = [f"{title}, with {equation_words.phi_text(equation)}:"]
    for printed in equation_words.plain_lines(equation, calibration.slope_decimals):
        lines += [f" {printed.heading}"] * bool(printed.heading)
        lines += [f"  {line}   {condition}".rstrip() for line, condition in printed.lines]
    lines += [f"  {remark}" for remark in equation_words.remarks(equation)]
    if not calibration.feasible:
        return [
            *lines,
            "It misses:",
            *(f"  {miss}" for miss in calibration_words.missed(results, calibration)),
        ]
    if calibration is not results.proposed:
        return lines
    limits = calibration_words.binding(results, calibration) or ["none"]
    lines += [
        "Binding constraints:",
        *(f"  {limit}" for limit in limits),
        " ".join(equation_words.validity(equation) + calibration_words.reach(results, calibration)),
    ]
    return lines + (
        [] if calibration.cross_validation else calibration_words.left_out_verdict(results, calibration)
    )


def _excluded_lines(results: Results) -> list[str]:
    reasons = findings.lines_by_reason(results.excluded)
    lines = [
        f"line{'s' * (not numbers.isdigit())} "
        f"{textwrap.shorten(numbers, _MOST_CHARACTERS_OF_LINES, placeholder=' ...')}: {reason}"
        for reason, numbers in list(reasons.items())[:_MOST_REASONS_LISTED]
    ]
    cut = (
        len(reasons) > _MOST_REASONS_LISTED
        or max(map(len, reasons.values()), default=0) > _MOST_CHARACTERS_OF_LINES
    )
    return lines + [f"The report, or --json, lists all {len(results.excluded)}."] * cut


def _console() -> Console:
    # A narrow window may wrap the table, but must never cut a digit from it.
    return Console(markup=False, emoji=False, highlight=False, soft_wrap=True, width=_ANY_WIDTH)


def print_lines(*lines: str) -> None:
    _console().print(printable("\n".join(lines)))


def print_table(table: Table) -> None:
    _console().print(table)


def _print_list(heading: str, items: list[str]) -> None:
    if items:
        print_lines("", heading, *(f"  {item}" for item in items))

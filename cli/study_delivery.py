"""Running a study, however it was given, and writing and showing its results."""

import sys
from collections.abc import Callable
from pathlib import Path

import typer

from ..calibration.results import Results
from ..errors import NoSolutionError
from ..reports import write_outputs
from ..reports.equation_files import FOLDER
from .outcome import ExitStatus, tell_warnings
from .terminal import print_summary, progress_display


def run_and_deliver(
    run: Callable[..., Results], output: Path | None, *, as_json: bool, check: bool, study: Path | None = None
) -> None:
    """`run` takes the keyword `progress`."""
    report = None
    with progress_display(f"Reading the {'study' if study else 'database'}") as progress:
        results = run(progress=progress)
        if output:
            progress("Writing the report", 0, 1)
            report = write_outputs(results, output)
    if as_json:
        sys.stdout.write(results.to_json())
    else:
        print_summary(results, _ending(results, report) + [f"Study:  {study}"] * bool(study))
    tell_warnings(results.warnings, results.guesses)
    if not results.solved:
        assert results.calibration and results.calibration.equation
        noun = "curve" if results.calibration.equation.curve else "equation"
        problem = f"{noun} within the bounds meets the criteria. Widen the bounds or ease the criteria."
        where = f" The nearest miss is in {report}; earlier results in {output} are unchanged." * bool(report)
        raise NoSolutionError(f"{f'{study}, key calibration: no' if study else 'No'} {problem}{where}")
    if check and not results.passed:
        raise typer.Exit(ExitStatus.CRITERION_FAILED)


def _ending(results: Results, report: Path | None) -> list[str]:
    has_equations = bool(results.calibration) and results.solved
    if not report:
        last = "the equation's files" if has_equations else "the table of specimens"
        return [f"Add -o DIR to write the report, the figures and {last}."]
    return [f"As LaTeX, Excel, Python and a model: {report.parent / FOLDER}"] * has_equations + [
        f"Report: {report}"
    ]

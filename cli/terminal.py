"""Progress, and the summary of a run."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import rich.progress
from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from ..calibration.progress import Progress
from ..calibration.results import Results
from ..reports import verdict
from ..reports.formatting import beside_limit, exact, fixed, phi_required, smallest_ratio
from .streams import printable, tell

# Plain words: spelling out a Greek letter afterwards would shift the columns.
_HEADINGS = ("n", "mean", "COV", "min", "phi", "phi req", "beta0")
_ANY_WIDTH = 10_000


@contextmanager
def progress_display() -> Iterator[Progress]:
    """A bar on a terminal; elsewhere, one line for each step. Both go to standard error."""
    console = Console(stderr=True)
    with rich.progress.Progress(console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task("Reading the study", total=None)

        def show(step: str, done: int, total: int) -> None:
            if not console.is_terminal and not done:
                tell(f"{step}...")
            bar.update(task, description=step, completed=done, total=total)

        yield show


def print_summary(results: Results, study: Path, report: Path) -> None:
    """The table of assessments, the verdict and the calibrated curve."""
    # A narrow window may wrap the table, but must never cut a digit from it.
    console = Console(markup=False, emoji=False, highlight=False, soft_wrap=True, width=_ANY_WIDTH)
    console.print(printable(results.title), style="bold")
    if results.assessments:
        console.print(_table(results))
    lines = ["", verdict.headline(results)]
    if calibration := results.calibration:
        title = "Calibrated curve" if calibration.feasible else "Nearest miss"
        lines += ["", f"{title}, with φ = {exact(calibration.phi, 2)} and λ = sqrt(My/Mcrl):"]
        lines += [f"  {line}" for line in verdict.equation_lines(calibration)]
        if calibration.feasible:
            limits = verdict.binding(results, calibration) or ["none"]
            lines += ["Binding constraints:", *(f"  {limit}" for limit in limits), verdict.validity(results)]
        else:
            lines += ["It misses:", *(f"  {miss}" for miss in verdict.missed(results, calibration))]
    lines += ["", f"Report: {report}", f"Study:  {study}"]
    console.print(printable("\n".join(lines)))


def _table(results: Results) -> Table:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=0)
    table.add_column("model")
    table.add_column("group")
    for heading in (*_HEADINGS, f">={exact(results.standard.constants.target_beta)}", "Kruppa"):
        table.add_column(heading, justify="right")
    for found in results.assessments:
        table.add_row(
            printable(found.model),
            printable(found.group),
            str(found.n),
            fixed(found.mean),
            fixed(found.cov),
            smallest_ratio(found),
            exact(found.phi, 2),
            phi_required(found),
            beside_limit(found.beta0, found.target_beta, 2),
            _outcome(found.beta0_passed),
            _outcome(found.kruppa.passed) if found.kruppa.required else "off",
        )
    return table


def _outcome(passed: bool) -> Text:
    return Text("pass", style="green") if passed else Text("FAIL", style="red")

"""What every command does with its result: write it, show it, and end."""

import sys
import time
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

import typer

from ..errors import InputError, NoSolutionError, printable
from ..errors.messages import Message, Spelling
from ..errors.origin import Origin
from ..tasks.progress import Progress, no_progress
from .exit_status import ExitStatus
from .streams import tell

if TYPE_CHECKING:
    from ..calibration import PlanResult, Results, SimulationResult
    from ..reports.output.folder import Written

# Where no bar can be drawn, a line this often shows that a long run is alive.
_SECONDS_BETWEEN_LINES = 30


@dataclass(kw_only=True)
class Delivery:
    """The flags that say what to do with a result. Leaving its `with` block takes any progress bar away."""

    spell: Spelling
    folder: Path | None = None
    formats: Sequence[str] = ()
    title: str | None = None
    authors: Sequence[str] | None = None
    as_json: bool = False
    verbose: bool = False
    check: bool = False
    _bar: ExitStack = field(default_factory=ExitStack)
    _progress: Progress = no_progress

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._bar.close()

    def progress(self, first_step: str) -> Progress:
        """On standard error: a bar that leaves nothing behind, or, off a terminal, a rare line."""
        import rich.console
        import rich.progress

        console, last = rich.console.Console(stderr=True), time.monotonic()

        def as_lines(step: str, done: int, total: int) -> None:
            nonlocal last
            if time.monotonic() - last >= _SECONDS_BETWEEN_LINES:
                last = time.monotonic()
                tell(f"{step}: {done} of {total} done")

        self._progress = as_lines
        if console.is_terminal:
            bar = self._bar.enter_context(rich.progress.Progress(console=console, transient=True))
            task = bar.add_task(first_step, total=None)
            self._progress = lambda step, done, of: bar.update(
                task, description=step, completed=done, total=of
            )
        return self._progress

    def deliver(self, result: Any, study: Path | None = None) -> None:
        """Whatever cannot be written, the result is still shown."""
        from ..calibration import Results, SimulationResult

        result, is_study = self.in_flags(result), isinstance(result, Results)
        if isinstance(result, Results | SimulationResult):
            result = result.titled(self.title, self.authors)
        try:
            written = self._write(result, study)
        except InputError:
            self.show(result)
            raise
        self.show(result, written, study)
        if written:
            written.raise_problems()
        if is_study and not result.solved:
            raise _no_equation(result, written, study)
        if self.check and not result.passed:
            raise typer.Exit(ExitStatus.CRITERION_FAILED)

    def show(self, result: Any, written: "Written | None" = None, study: Path | None = None) -> None:
        """The summary or the JSON; the warnings, on standard error; and a closing line."""
        from ..analyses.solve import batch_json
        from ..reports.terminal import message_lines, show

        self._bar.close()
        warnings = [*_warnings(result), *(written.notes if written else ())]
        lines = message_lines(
            warnings, getattr(result, "guesses", ()), verbose=self.verbose, spell=self.spell
        )
        count = sum(line.startswith("Warning") for line in lines)
        closing = "" if self.as_json else self._closing(result, count, written, study)
        if self.as_json:
            sys.stdout.write(batch_json(result) if isinstance(result, list) else result.to_json())
        else:
            show(result, verbose=self.verbose, spell=self.spell)
        print(end="\n" if closing else "", flush=True)
        for line in lines:
            tell(line)
        if closing:
            print(printable(closing))

    def in_flags(self, result: Any) -> Any:
        """So that the report and the JSON name a setting as it was typed."""
        from ..result_base.record import Record

        if not isinstance(result, Record):
            return result
        notes = {
            name: [Message(one.worded(self.spell), kind=one.kind) for one in map(Message.of, found)]
            for name in ("warnings", "guesses", "assumptions")
            if (found := getattr(result, name, None))
        }
        return result.model_copy(update=notes)

    def _write(self, result: Any, study: Path | None) -> "Written | None":
        if not self.folder:
            return None
        from ..reports.output.folder import write

        self._progress("Writing the report", 0, 1)
        keys = getattr(result, "study", {})
        tables = [keys.get("database") or {}, *keys.get("models", [])]
        names = [table["file"] for table in tables if isinstance(table.get("file"), str)]
        inputs = [Origin(study).beside(name) for name in names]
        return write(result, self.folder, self.formats, [*inputs, study] if study else inputs)

    def _closing(self, result: Any, warnings: int, written: "Written | None", study: Path | None) -> str:
        """One line; with --verbose, one for each file."""
        from ..calibration import PlanResult, Results, SimulationResult
        from ..reports.equations.equation_files import FOLDER

        is_study, documents = isinstance(result, Results), written.documents if written else []
        lines = [f"{warnings} warning{'s' * (warnings > 1)}."] if warnings else []
        if is_study and not (written or self.folder):
            lines.append("To write the report: -o DIR.")
        onward = _onward(result, written.folder) if written and isinstance(result, SimulationResult) else []
        if written and isinstance(result, PlanResult):
            onward = [_onward_from_a_plan(result, written.folder)]
        if self.verbose:
            if study:
                lines.append(f"Study: {study}")
            if written and isinstance(result, Results) and result.calibration and result.solved:
                lines.append(f"The equation as LaTeX, Excel, Python and a model: {written.folder / FOLDER}")
            return "\n".join(lines + [f"Report: {path}" for path in documents] + onward)
        if documents:
            others = ", ".join(path.suffix.lstrip(".") for path in documents[1:])
            lines.append(f"Report: {documents[0]} (also {others})." if others else f"Report: {documents[0]}.")
        return "\n".join([" ".join([*lines, "All tables: --verbose"]), *onward])


def _onward(result: "SimulationResult", folder: Path) -> list[str]:
    """From simulated strengths to a φ."""
    from ..calibration.results.simulation_results import STUDY_FILE, TABLE_FILE
    from ..reliability.codes.closed_form import FEWEST_TESTS

    if sum(one.strength is not None for one in result.members) < FEWEST_TESTS or not result.next_study:
        return [f"Table: {folder / TABLE_FILE}"]
    return [f'Strengths: {folder / TABLE_FILE}. For a φ:  betaphi run "{folder / STUDY_FILE}"']


def _onward_from_a_plan(result: "PlanResult", folder: Path) -> str:
    from ..calibration.results.plan_results import PLAN_STUDY, PLAN_TABLE

    onward = f'. For their strengths:  betaphi simulate "{folder / PLAN_STUDY}"' * bool(result.next_study)
    return f"Members: {folder / PLAN_TABLE}{onward}"


def _warnings(result: Any) -> list[str]:
    if not isinstance(result, list):
        return result.warnings
    named = [(one.name or f"problem {number}", one) for number, one in enumerate(result, start=1)]
    found = [(name, Message.of(warning)) for name, one in named for warning in one.warnings]
    return [Message.of(warning, text=f"{name}: {warning.text}") for name, warning in found]


def _no_equation(results: "Results", written: "Written | None", study: Path | None) -> NoSolutionError:
    assert results.proposed and results.proposed.equation
    noun = "curve" if results.proposed.equation.curve else "equation"
    which = "within the bounds" if results.equations == results.calibrations else "whose search converged"
    problem = f"{noun} {which} meets the criteria. Widen the bounds or ease the criteria."
    if written:
        problem += (
            f" The nearest miss is in {written.documents[0]}; earlier results in {written.folder.parent} are "
            "unchanged."
        )
    return NoSolutionError(f"{study}, key calibration: no {problem}" if study else f"No {problem}")

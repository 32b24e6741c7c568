"""The commands. Each imports the numerical libraries itself, so that --help is quick."""

import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from enum import IntEnum
from pathlib import Path
from typing import Annotated

import typer

from ..datasets.demos import DEFAULT_DEMO, copy_demo
from ..errors import BetaphiError, NoSolutionError
from .streams import spell_out_what_cannot_be_printed, tell


class ExitStatus(IntEnum):
    CRITERION_FAILED = 1
    BAD_INPUT = 2
    NO_SOLUTION = 3
    INTERRUPTED = 130


app = typer.Typer(
    add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None
)

Json = Annotated[bool, typer.Option("--json", help="Print the results as JSON, and nothing else.")]
Check = Annotated[bool, typer.Option("--check", help="Exit with status 1 if any model fails a criterion.")]


def main() -> None:
    """The `betaphi` program."""
    spell_out_what_cannot_be_printed()
    # Ending as Ctrl-C does lets a half-finished write be undone.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    app(prog_name="betaphi")


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"betaphi {version('betaphi')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Judge design rules against a database of tests, and calibrate a better curve.

    Start with: betaphi demo
    """


@app.command()
def demo(
    name: Annotated[str, typer.Argument(metavar="NAME", help="The bundled study.")] = DEFAULT_DEMO,
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="DIR", help="The folder for the copy and its results.")
    ] = Path("betaphi-demo"),
    as_json: Json = False,
    check: Check = False,
) -> None:
    """Copy a bundled study and its data, and run the copy.

    Files that you have edited are kept, and run as they are.
    """
    with _plain_errors():
        copy = copy_demo(output, name)
        for path in copy.edited:
            tell(f"Keeping {path}, which differs from the bundled file. Delete it to get that one back.")
        _run(copy.study, output, as_json=as_json, check=check)


@app.command()
def run(
    study: Annotated[Path, typer.Argument(metavar="STUDY.toml", help="The study file.")],
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", metavar="DIR", help="The folder for the results; by default the study's."
        ),
    ] = None,
    as_json: Json = False,
    check: Check = False,
) -> None:
    """Assess a study's models, calibrate, and write the report."""
    with _plain_errors():
        _run(study, output or study.parent, as_json=as_json, check=check)


def _run(study: Path, output: Path, *, as_json: bool, check: bool) -> None:
    from ..calibration import run_study
    from ..reports import write_outputs
    from .terminal import print_summary, progress_display

    with progress_display() as progress:
        results = run_study(study, progress=progress)
        progress("Writing the report", 0, 1)
        report = write_outputs(results, output)
    if as_json:
        sys.stdout.write(results.to_json())
    else:
        print_summary(results, study, report)
    sys.stdout.flush()
    for warning in results.warnings:
        tell(f"Warning: {warning}")
    if not results.solved:
        raise NoSolutionError(
            f"{study}, key calibration: no curve within the bounds meets the criteria. Widen the bounds or "
            f"ease the criteria. The nearest miss is in {report}; earlier results in {output} are unchanged."
        )
    if check and not results.passed:
        raise typer.Exit(ExitStatus.CRITERION_FAILED)


@contextmanager
def _plain_errors() -> Iterator[None]:
    try:
        yield
    except BetaphiError as error:
        tell(f"Error: {error}")
        unsolved = isinstance(error, NoSolutionError)
        raise typer.Exit(ExitStatus.NO_SOLUTION if unsolved else ExitStatus.BAD_INPUT) from None
    except KeyboardInterrupt:
        tell("Interrupted.")
        raise typer.Exit(ExitStatus.INTERRUPTED) from None

"""The list of the commands. Each imports the numerical libraries itself, so that --help is quick."""

from itertools import groupby
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from .analysis_commands import buckle, castellated, curvature, material, pair, solve
from .plan_command import plan
from .study_commands import assess, calibrate, demo, factor, init, report, run, simulate

COMMANDS = {
    "Studies, from a database of tests": [demo, assess, calibrate, init, run, plan, simulate, report],
    "Single analyses": [factor, solve, buckle, material, curvature, pair, castellated],
}


class _WithHeadings(TyperGroup):
    def format_commands(self, ctx: Any, formatter: Any) -> None:
        commands: list[Any] = list(self.commands.values())
        for heading, group in groupby(commands, lambda one: one.rich_help_panel):
            with formatter.section(heading):
                formatter.write_dl([(f"{one.name:11}", one.help.partition("\n")[0]) for one in group])


app = typer.Typer(
    cls=_WithHeadings,
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"max_content_width": 100},
)
for _heading, _commands in COMMANDS.items():
    for _command in _commands:
        _command.add_to(app, _heading)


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
    """Judge design rules against a database of tests, and calibrate a better equation.

    \b
    To see a whole study:    betaphi demo
    For your own file:       betaphi assess --help
    """

"""The commands that need no study: assess and factor."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from . import options
from .outcome import ExitStatus, plain_errors, tell_warnings


def assess(
    data: options.Data,
    tested: Annotated[
        str | None, typer.Option(metavar="FORMULA", help="The tested strength: a column or a formula.")
    ] = None,
    predicted: Annotated[
        list[str] | None,
        typer.Option(
            metavar="FORMULA",
            help="A design rule: a column, a formula, or 'name = formula'. Repeat it to compare.",
        ),
    ] = None,
    ratio: Annotated[
        list[str] | None,
        typer.Option(
            metavar="FORMULA", help="Tested/predicted, if the file holds only that. May be repeated."
        ),
    ] = None,
    identical: Annotated[
        bool,
        typer.Option(
            "--identical", help="The specimens, or those of each group, are identical: use their mean."
        ),
    ] = False,
    by: Annotated[
        list[str] | None, typer.Option(metavar="COLUMN", help="Judge each label as a group. May be repeated.")
    ] = None,
    where: Annotated[
        list[str] | None,
        typer.Option(metavar="CONDITION", help="Use only these rows, such as \"mode in ['L', 'D']\"."),
    ] = None,
    standard: options.StandardName = options.DEFAULT_STANDARD,
    component: options.Component = None,
    phi: Annotated[
        list[float] | None,
        typer.Option(metavar="X", help="The resistance factor to judge: once, or once for each model."),
    ] = None,
    gamma: Annotated[
        list[float] | None, typer.Option(metavar="X", help="A partial factor, in place of --phi.")
    ] = None,
    target_beta: options.TargetBeta = None,
    constant: options.Constants = None,
    basic_cov: options.BasicCovs = None,
    nominal: Annotated[
        list[str] | None,
        typer.Option(metavar="FORMULA", help="For en1990: the prediction with nominal properties."),
    ] = None,
    kruppa: Annotated[
        bool, typer.Option("--kruppa", help="Require Kruppa's criteria for fire design too.")
    ] = False,
    distribution: Annotated[
        str,
        typer.Option(
            metavar="NAME",
            help="Of P in FORM: lognormal, normal, gumbel, gumbel-min, weibull, gamma or best.",
        ),
    ] = "lognormal",
    fit: Annotated[str, typer.Option(metavar="METHOD", help="Fit by moments or by likelihood.")] = "moments",
    index: Annotated[
        str, typer.Option(metavar="NAME", help="What decides the verdict: beta0, form or exact.")
    ] = "beta0",
    live_to_dead: Annotated[
        list[float] | None,
        typer.Option(metavar="X", help="A load ratio Ln/Dn for FORM and the exact index. May be repeated."),
    ] = None,
    trend: Annotated[
        list[str] | None,
        typer.Option(metavar="FORMULA", help="Fit the trend of P to these inputs only. May be repeated."),
    ] = None,
    unit: Annotated[
        str | None,
        typer.Option("--unit", metavar="UNIT", help="Of the tested strength, if the file lacks it."),
    ] = None,
    predicted_unit: Annotated[
        list[str] | None,
        typer.Option(metavar="UNIT", help="Of the predictions: once, or once for each model."),
    ] = None,
    sheet: options.Sheet = None,
    header_line: options.HeaderLine = None,
    encoding: options.Encoding = None,
    decimal_mark: Annotated[
        str | None, typer.Option(metavar="MARK", help="'.' or ',', for numbers such as 1,234.")
    ] = None,
    no_fill_down: Annotated[
        bool, typer.Option("--no-fill-down", help="Never fill empty cells from the label above.")
    ] = False,
    no_summary_rows: Annotated[
        bool, typer.Option("--no-summary-rows", help="Take no row for a mean or a total, whatever its label.")
    ] = False,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="DIR", help="Write the report and the results here."),
    ] = None,
    as_json: options.Json = False,
    check: options.Check = False,
) -> None:
    """Judge design rules against your own file of tests.

    For example: betaphi assess tests.xlsx --tested "P_test (kN)" --predicted "0.85 * A * fy / 1000" --by mode
    """
    with plain_errors():
        from .. import calibration
        from .terminal import print_summary, progress_display

        with progress_display("Reading the database") as progress:
            results = calibration.assess(
                data,
                tested=tested,
                predicted=predicted or (),
                ratio=ratio or (),
                identical=identical,
                by=by or (),
                where=where or (),
                standard=standard,
                component=component,
                phi=phi or (),
                gamma=gamma or (),
                target_beta=target_beta,
                constants=options.parse_constants(constant),
                basic_covs=basic_cov,
                nominal=nominal or (),
                kruppa=kruppa,
                distribution=distribution,
                fit=fit,
                index=index,
                live_to_dead=live_to_dead or (),
                trends=trend,
                unit=unit,
                predicted_unit=predicted_unit or (),
                sheet=sheet,
                header_line=header_line,
                encoding=encoding,
                decimal_mark=decimal_mark,
                fill_down=[] if no_fill_down else None,
                summary_rows=not no_summary_rows,
                progress=progress,
            )
            ending = "Add -o DIR to write the report, the figures and the table of specimens."
            if output:
                from ..reports import write_outputs

                progress("Writing the report", 0, 1)
                ending = f"Report: {write_outputs(results, output)}"
        if as_json:
            sys.stdout.write(results.to_json())
        else:
            print_summary(results, [ending])
        tell_warnings(results.warnings, results.guesses)
        if check and not results.passed:
            raise typer.Exit(ExitStatus.CRITERION_FAILED)


def factor(
    n: Annotated[int, typer.Option("--n", metavar="N", help="The number of tests.")],
    mean: Annotated[
        float, typer.Option(metavar="PM", help="The mean of tested/predicted; 1 for identical specimens.")
    ],
    cov: Annotated[float, typer.Option(metavar="VP", help="Its coefficient of variation, such as 0.11.")],
    standard: options.StandardName = options.DEFAULT_STANDARD,
    component: options.Component = None,
    phi: Annotated[float | None, typer.Option(metavar="X", help="The resistance factor to judge.")] = None,
    gamma: Annotated[
        float | None, typer.Option(metavar="X", help="A partial factor, in place of --phi.")
    ] = None,
    target_beta: options.TargetBeta = None,
    constant: options.Constants = None,
    basic_cov: options.BasicCovs = None,
    as_json: options.Json = False,
    check: options.Check = False,
) -> None:
    """Find the resistance factor from published statistics."""
    with plain_errors():
        from .. import calibration
        from .terminal import print_factor

        result = calibration.factor(
            n=n,
            mean=mean,
            cov=cov,
            standard=standard,
            component=component,
            phi=phi,
            gamma=gamma,
            target_beta=target_beta,
            constants=options.parse_constants(constant),
            basic_covs=basic_cov,
        )
        if as_json:
            sys.stdout.write(result.to_json())
        else:
            print_factor(result)
        tell_warnings(result.warnings, result.guesses)
        if check and not result.passed:
            raise typer.Exit(ExitStatus.CRITERION_FAILED)

"""The commands that judge design rules: by a study file, by flags in place of one, or from statistics."""

import os
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..datasets.demos import DEFAULT_DEMO, copy_demo
from ..errors import InputError, NoSolutionError, printable
from .command import MAIN, command
from .delivery import Delivery
from .flags import (
    COLUMN_UNITS,
    DATA,
    DECIMAL_MARK,
    JSON,
    READING,
    READING_HEADING,
    REQUIRED,
    SUMMARY,
    Flag,
    bounds,
    folder,
    number,
    number_or_text,
    numbers,
    pairs,
    positional,
    switch,
    text,
    texts,
    whole,
)
from .streams import tell


def _standards() -> str:
    from ..reliability.codes import standards

    others = sorted(standards.STANDARDS.keys() - {standards.DEFAULT_STANDARD})
    return f"{standards.DEFAULT_STANDARD} (the default), {', '.join(others)} or en1990."


def _one_file(typed: list[Path]) -> Path:
    if typed[1:] or ("*" in str(typed[0]) and not os.path.exists(typed[0])):  # noqa: PTH110 (Path.exists can raise)
        raise InputError(
            'init takes one file. Give it one, then list all in the study, as file = ["a.csv", "b.csv"].'
        )
    return typed[0]


def _over_strength(typed: list[str]) -> Any:
    if len(typed) == 1 and "=" not in typed[0]:
        return number_or_text(typed[0])
    return pairs("", "", "", "fy=1.2", float).read(typed)


_FILES = positional(list[Path], "DATA", f"{DATA.help} Several, or *.csv, are read as one database.")
_TESTED = "The tested strength: a column or a formula."
_TRANSPOSED = Flag(bool, "", "Whether each specimen is a column.", ("--transposed/--no-transposed",))
_STANDARD = text("NAME", _standards)
_FORMATS = texts("NAMES", "Besides html: pdf, docx, latex, xlsx or all, with commas.", "--format")
_HEADING = {
    "title": text("TEXT", "The report's title."),
    "authors": texts("NAME", "An author of the report. May be repeated.", "--author"),
}
_SUMMARY = SUMMARY | {"check": switch("Exit with status 1 if any model fails a criterion.")}
_EFFORT = {
    "quick": switch("Search less widely, with no nested cross-validation and fewer figures."),
    "workers": whole("Processes for folds and resamples; by default, every core for long work."),
}
_CONSTANTS = {
    "component": text("NAME", "Sets M, F and the target β: flexure, screws, bolts, ... By default a member."),
    "target_beta": number("In place of the standard's target β."),
    "constants": pairs(
        "NAME=X",
        "Your own constant, such as m_cov=0.08. May be repeated.",
        "--constant",
        "m_cov=0.08",
        float,
        last_holds=True,
    ),
    "simulated": pairs(
        "KEY=VALUE",
        "The strengths are simulated. Give validation=betaphi; or repeat it for the mean, cov, n and source "
        "of tested/simulated.",
        "--simulated",
        "validation=betaphi",
        number_or_text,
    ),
}
_ANNEX_D_HEADING = "EN 1990 Annex D, with --standard en1990"
_ANNEX_D = {
    "basic_covs": numbers(
        "The COV of a variable to which the resistance is proportional. May be repeated.", "--basic-cov"
    ),
    "v_rt": number("Vrt itself, in place of the basic variables."),
    "over_strength": number("Mean over nominal strength, such as 1.2."),
    "known_v_delta": number("Vδ, if it is known beforehand. The tests' own counts if it is greater."),
    "series_size": whole("For a subset: take kn and kd,n from a whole series of so many tests."),
    "student_t": switch("Take kn and kd,n from Student's t at every n, and not from the tables."),
}

# From here on, the flags of both assess and calibrate. Each has its line in calibration/study/options.py.
_SHARED_MAIN = {
    "by": texts("COLUMN", "Judge each label as a group. May be repeated."),
    "where": texts("CONDITION", "Use only these rows, such as \"mode in ['L', 'D']\"."),
    "cluster": texts(
        "COLUMN", "Specimens with one label here, such as a test programme, are not independent."
    ),
    "standard": _STANDARD,
    "folder": folder("Write the report and the results here."),
}
_SHARED_RULES = {
    "ratio": texts("FORMULA", "Tested/predicted, if the file holds only that. May be repeated."),
    "model_file": Flag(list[Path], "FILE", "A calibrated equation's .toml file. May be repeated."),
}
_LOADS = pairs(
    "NAME=COLUMN",
    "For a curve: the column of My, Mcrl, Py, Pcrl, ...; or of Ny and Ncr.",
    "--load",
    "Pcrl=P_local",
)
_SHARED = {
    "Standard and criteria": _CONSTANTS
    | {
        "index": text("NAME", "The index that decides the verdict: beta0 (the default), form or exact."),
        "live_to_dead": numbers("A load ratio Ln/Dn for FORM and the exact index. May be repeated."),
        "kruppa": switch("Require Kruppa's criteria for fire design too."),
    },
    _ANNEX_D_HEADING: {
        "basic_variables": pairs(
            "NAME=COV",
            "A variable of the rule, from whose slopes Vrt follows. May be repeated.",
            "--basic-variable",
            "fy=0.05",
            float,
        )
    }
    | _ANNEX_D
    | {
        "over_strength": texts(
            "[NAME=]X",
            "Mean over nominal: of a variable, as fy=1.2; or of the whole resistance, as 1.2.",
            read=_over_strength,
        ),
        "series_size": text(
            "N", "Take each group's kn and kd,n from N tests; 'all' is the database.", read=number_or_text
        ),
    },
    "Statistics of P = tested/predicted": {
        "distribution": text(
            "NAME", "For FORM: lognormal (the default), normal, gumbel, gumbel-min, weibull, gamma or best."
        ),
        "fit": text("METHOD", "Fit it by moments (the default) or by likelihood."),
        "trends": texts("FORMULA", "Fit the trend of P to these inputs only. May be repeated.", "--trend"),
        "resamples": whole("For the confidence intervals: 2000 by default, or 0 for none."),
        "seed": whole("The random seed; 1 by default."),
    },
    "Units, if the file does not state them": {
        "unit": text("UNIT", "Of the tested strength."),
        "predicted_unit": texts("UNIT", "Of the predictions: once, or once for each model."),
        "column_units": COLUMN_UNITS,
    },
    READING_HEADING: READING
    | {
        "sheet": texts("NAME", "The sheet or table. Repeat it to read several as one; '*' reads all."),
        "decimal_mark": DECIMAL_MARK,
        "fill_down": switch("Never fill empty cells from the label above.", "--no-fill-down", gives=()),
        "summary_rows": switch(
            "Read rows labelled as a mean or a total as specimens.", "--no-summary-rows", gives=False
        ),
        "model_column": text(
            "COLUMN", "For a table with a row for each specimen and model: the model's name."
        ),
        "specimen_column": texts("COLUMN", "In such a table: the specimen's name. May be repeated."),
        "hidden_rows": switch(
            "Leave out the rows that a sheet or its filter hides.", "--no-hidden-rows", gives=False
        ),
        "transposed": _TRANSPOSED,
    },
    "Output": {"formats": _FORMATS} | _HEADING | _SUMMARY,
    "Speed": _EFFORT,
}


@command(
    {
        MAIN: {
            "data": _FILES,
            "tested": text("FORMULA", _TESTED),
            "predicted": texts(
                "FORMULA", "A design rule: a column, a formula, or 'name = formula'. Repeat it to compare."
            ),
            "phi": numbers("The resistance factor to judge: once, or once for each model."),
        }
        | _SHARED_MAIN,
        "Other ways to give a rule": _SHARED_RULES
        | {
            "loads": _LOADS,
            "identical": switch("The specimens, or those of each group, are identical: use their mean."),
            "gamma": numbers("A partial factor, in place of --phi."),
            "nominal": texts("FORMULA", "For en1990: the prediction with nominal properties."),
        },
    }
    | _SHARED
)
def assess(delivery: Delivery, **arguments: Any) -> None:
    """Judge design rules against your own file of tests.

    \b
      betaphi assess tests.xlsx --tested "P_test (kN)" --by mode
                     --predicted "0.85 * A * fy / 1000" -o out
    """
    from .. import calibration

    _without_a_study(delivery, calibration.assess, arguments)


@command(
    {
        MAIN: {
            "data": _FILES,
            "tested": text("FORMULA", _TESTED, default=REQUIRED),
            "equation": texts(
                "FORMULA", "In columns and coefficients. Repeat it to compare. Without it, the DSM curve."
            ),
            "coefficients": pairs(
                "NAME=LOW:HIGH",
                "A coefficient's bounds; NAME=X fixes it. Repeat it for each.",
                "--coefficient",
                "C=1:30",
                bounds,
            ),
            "equation_unit": text("UNIT", "Of the equation's result, if not that of the tests."),
        }
        | _SHARED_MAIN,
        "Strength curve": {
            "loads": _LOADS,
            "mode": text("NAME", "The buckling mode: local (the default) or distortional."),
            "form": text(
                "NAME", "Of the curve: power (the default), smooth, or ayrton-perry for global buckling."
            ),
            "gross_buckling": switch("Take λ from the section without its holes: Mcrlg or Pcrlg."),
            "factor": text("FORMULA", "Multiplies the curve, such as '1 - k * h**m'."),
        },
        "A missing term": {
            "suggest": switch("Seek terms that lower the scatter, and calibrate the simplest good equation."),
            "variables": texts(
                "FORMULA", "Seek them in these only, such as 'r / t'. May be repeated.", "--variable"
            ),
        },
        "Optimisation and cross-validation": {
            "phi": text("LOW:HIGH", "The bounds of φ, 0.5:0.95 by default; X fixes it.", read=bounds),
            "gamma": text(
                "LOW:HIGH", "For en1990: the bounds of γM, 1:2 by default; X fixes it.", read=bounds
            ),
            "set_aside": texts("CONDITION", "Keep these rows out of the fit, and then judge it on them."),
            "robust": switch("The criteria must be met in cross-validation too."),
            "margin": number("A robust equation must pass even if higher by this share, such as 0.01."),
            "objective": text(
                "NAME",
                "efficiency (the default); scatter, for a best fit; or change, the least from the "
                "first --predicted.",
            ),
            "per_group": texts(
                "NAME",
                "Fit this in each group of --by: phi, gamma, a coefficient, or 'coefficients' for all.",
            ),
            "folds": whole("Of the cross-validation: 5 by default, or one for each cluster up to 10."),
            "digits": whole("Significant digits of each coefficient; 3 by default."),
            "phi_step": number("φ is a multiple of this; 0.05 by default."),
            "gamma_step": number("For en1990: γM is a multiple of this; 0.05 by default."),
            "price_targets": numbers(
                "A target β at which to find the efficiency too. May be repeated.", "--price-target"
            ),
        },
        "Existing rules, to compare": {
            "predicted": texts("FORMULA", "A column, a formula, or 'name = formula'. May be repeated."),
            "predicted_phi": numbers("Its φ: once, or once for each."),
            "predicted_gamma": numbers("Its partial factor, in place of --predicted-phi."),
        }
        | _SHARED_RULES,
    }
    | _SHARED
)
def calibrate(delivery: Delivery, **arguments: Any) -> None:
    """Fit your own equation and its φ or γM to your own file of tests.

    \b
      betaphi calibrate tests.csv --tested Pt --cluster programme -o out
          --equation "C * t**2 * fy * (1 + Cn * sqrt(n/t))" --equation-unit N
          --coefficient C=1:30 --coefficient Cn=0:1
    """
    from .. import calibration

    _without_a_study(delivery, calibration.calibrate, arguments)


def _without_a_study(delivery: Delivery, call: Callable[..., object], arguments: dict[str, Any]) -> None:
    if delivery.formats and not delivery.folder:
        raise InputError("--format: these files need a folder. Add -o DIR.")
    delivery.deliver(call(**arguments, progress=delivery.progress("Reading the database")))


@command(
    {
        MAIN: {
            "n": whole("The number of tests.", default=REQUIRED),
            "mean": number(
                "The mean of tested/predicted; 1 for identical specimens.", metavar="PM", default=REQUIRED
            ),
            "cov": number("Its coefficient of variation, such as 0.11.", metavar="VP", default=REQUIRED),
            "phi": number("The resistance factor to judge."),
            "standard": _STANDARD,
        },
        "Standard": _CONSTANTS | {"gamma": number("A partial factor, in place of --phi.")},
        _ANNEX_D_HEADING: _ANNEX_D,
        "Output": _SUMMARY,
    }
)
def factor(delivery: Delivery, **arguments: Any) -> None:
    """Find the resistance factor from published statistics.

    \b
      betaphi factor --n 24 --mean 1.08 --cov 0.11
    """
    from .. import calibration

    delivery.deliver(calibration.factor(**arguments))


_OF_A_RUN = {"Output": _HEADING | _SUMMARY, "Speed": _EFFORT}


@command(
    {
        MAIN: {
            "study": positional(Path, "STUDY.toml", "The study file; betaphi init writes one."),
            "folder": folder("The folder for the results; by default the study's."),
            "formats": _FORMATS,
        }
    }
    | _OF_A_RUN,
    runs_a_study=True,
)
def run(delivery: Delivery, study: Path, **arguments: Any) -> None:
    """Run a study file: assess, calibrate, and write the report."""
    from ..calibration import run_study
    from ..calibration.results.saved_solutions import FOLDER
    from ..calibration.results.simulation_results import STUDY_FILE

    # There this report would replace the simulation's.
    is_of_a_simulation = study.name == STUDY_FILE and os.path.isdir(study.parent / FOLDER)  # noqa: PTH112
    delivery.folder = delivery.folder or (study.parent / "phi" if is_of_a_simulation else study.parent)
    delivery.deliver(run_study(study, **arguments, progress=delivery.progress("Reading the study")), study)


@command(
    {
        MAIN: {
            "study": positional(Path, "STUDY.toml", "The study file; betaphi init writes one."),
            "folder": folder("The folder for the results; by default 'simulated', beside the study."),
            "where": texts("CONDITION", 'Solve only these rows, such as "t_mm < 3".'),
            "formats": _FORMATS,
        },
        "Output": _HEADING | {"keep_decks": switch("Keep CalculiX's input and log, in DIR/decks.")} | SUMMARY,
        "Speed": {
            "workers": whole("Members to solve at once; by default, one for each core."),
            "scheduler": text("ADDRESS", "Solve on this Dask cluster, such as tcp://host:8786."),
        },
    },
    runs_a_study=True,
)
def simulate(delivery: Delivery, study: Path, **arguments: Any) -> None:
    """Find the strengths of a study's members, by finite elements.

    It needs CalculiX. Each result is saved as it arrives, so a second run solves only what is missing.
    """
    from .. import calibration

    delivery.folder = delivery.folder or study.parent / "simulated"
    progress = delivery.progress("Reading the study")
    result = calibration.simulate(study, delivery.folder, **arguments, progress=progress, announce=tell)
    delivery.deliver(result, study)
    if not result.solved:
        raise NoSolutionError("no member has a strength. Each one's status and reason say why.")


@command(
    {
        MAIN: {
            "name": positional(
                str,
                "NAME",
                "rhs-fire, rhs-extended, square-holes, channel-holes, castellated or eurocode-factors.",
                DEFAULT_DEMO,
            ),
            "folder": folder("The folder for the copy and its results.", "betaphi-demo"),
            "formats": _FORMATS,
        }
    }
    | _OF_A_RUN,
    runs_a_study=True,
)
def demo(delivery: Delivery, name: str, **arguments: Any) -> None:
    """Copy a bundled study and its data, and run the copy.

    Files that you have edited are kept, and run as they are.
    """
    assert delivery.folder
    copy = copy_demo(delivery.folder, name)
    for path in copy.edited:
        tell(f"Keeping {path}, which differs from the bundled file. Delete it to get that one back.")
    run.function(delivery, copy.study, **arguments)


@command(
    {
        MAIN: {
            "data": replace(DATA, kind=list[Path], read=_one_file),
            "study": Flag(
                Path,
                "PATH",
                "The study to write: a .toml file, or a folder.",
                ("-o", "--output"),
                "study.toml",
            ),
        },
        READING_HEADING: READING | {"transposed": _TRANSPOSED},
        "Output": JSON,
    }
)
def init(delivery: Delivery, **arguments: Any) -> None:
    """Write a commented study for a file, from its columns."""
    from ..calibration import init_study

    started = delivery.in_flags(init_study(**arguments))
    lines = [f"Wrote {started.study}, which lists the {len(started.columns)} columns found."]
    if started.tested:
        lines.append(f"Tested: {started.tested}")
    if started.complete:
        lines += [f"Models: {', '.join(started.models)}", "Check that, then:"]
    elif started.to_simulate:
        lines.append("It has dimensions and no strengths. Check the guessed shape and steel, then:")
    elif started.models:
        lines.append("The Direct Strength Method can predict it. Add what the notes ask for, then:")
    else:
        lines.append("No column looks like a prediction. Add yours under [[models]], then:")
    if delivery.as_json:
        print(started.to_json(), end="")
    else:
        onward = "simulate" if started.to_simulate else "run"
        print(printable("\n".join(lines) + f'  betaphi {onward} "{started.study}"'), flush=True)
    for guess in started.guesses:
        tell(f"Note: {guess}")


@command(
    {
        MAIN: {
            "results": positional(Path, "results.json", "The results of a study, or their folder."),
            "folder": folder("The folder for the report; by default that of the results."),
            "formats": _FORMATS,
        },
        "Output": _HEADING | {"verbose": SUMMARY["verbose"]},
    },
    runs_a_study=True,
)
def report(delivery: Delivery, results: Path) -> None:
    """Write the report again from its results, without computing.

    Without --format, it is written in every format.
    """
    from ..calibration.results.loading import RUN_AGAIN, load_results
    from ..reports.output.folder import recover_folder, write_again
    from ..reports.output.study_files import ALL_FORMATS, JSON

    source = results / JSON if os.path.isdir(results) else results  # noqa: PTH112 (Path.is_dir can raise)
    recover_folder(source.parent)
    loaded, heading = load_results(source), {"title": delivery.title, "authors": delivery.authors}
    try:
        written = write_again(
            loaded, source, delivery.folder or source.parent, delivery.formats or ALL_FORMATS, **heading
        )
        delivery.show(loaded.titled(**heading), written)
    except InputError:
        raise
    # An edited file can contradict itself in more ways than load_results can foresee.
    except (
        ArithmeticError,
        AssertionError,
        AttributeError,
        LookupError,
        StopIteration,
        TypeError,
        ValueError,
    ) as error:
        raise InputError(
            f"the parts of these results do not fit together ({error!r}), as happens when the file is "
            f"edited. {RUN_AGAIN}",
            file=source,
        ) from None
    written.raise_problems()

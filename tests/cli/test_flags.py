"""Flags, the arguments that they fill, the study's keys behind those, and the messages that name them."""

import ast
import inspect
import json
import math
import re
import shlex
import typing
from pathlib import Path

import pytest
from pydantic import BaseModel
from typer.testing import CliRunner

from betaphi import calibration, reports
from betaphi.calibration.study.options import AssessOptions, CalibrateOptions, keys_of, option_of
from betaphi.calibration.study.schema import Study
from betaphi.cli.app import COMMANDS, app
from betaphi.cli.streams import tell
from betaphi.errors import InputError
from betaphi.errors.messages import Message, Setting

ROOT = Path(__file__).parents[2]
BY_NAME = {one.function.__name__: one for group in COMMANDS.values() for one in group}
OF_THE_OUTPUT = {"folder", "formats", "as_json", "verbose", "check"}


def betaphi(command):
    return CliRunner().invoke(app, shlex.split(command), catch_exceptions=False)


@pytest.fixture(autouse=True)
def tests_csv(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("t.csv").write_text("M,Mn\n11,10\n24,20\n39,30\n44,40\n")


def is_key(path, kind=Study):
    """Whatever follows a dict of the user's names is a key too."""
    if typing.get_origin(kind) is dict:
        return True
    if inner := typing.get_args(kind):
        return any(is_key(path, one) for one in inner)
    name, _, rest = path.partition(".")
    if not (inspect.isclass(kind) and issubclass(kind, BaseModel) and name in kind.model_fields):
        return False
    return not rest or is_key(rest, kind.model_fields[name].annotation)


def mentions_in(path):
    """Each {setting} in this file's texts, and each dotted key at which it places an error."""
    nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
    advice, places, docstrings = set(), set(), set()
    for node in nodes:
        match node:
            case ast.keyword(arg="advice") | ast.Assign(targets=[ast.Name(id="advice")]):
                advice.update(ast.walk(node))
            case (
                ast.keyword(arg="setting", value=key)
                | ast.Call(func=ast.Attribute(attr="at" | "error"), args=[key, *_])
            ):
                places.add(key)
            case ast.Expr():
                docstrings.add(node.value)
    for node in nodes:
        if isinstance(node, ast.Constant) and isinstance(node.value, str) and node not in docstrings:
            found = Message(advice=node.value).mentions if "{" in node.value else []
            # Elsewhere, a bare {name} may be a template's.
            is_advice = node in advice or path.is_relative_to(ROOT / "analyses")
            yield from (one for one in found if is_advice or "." in one.key or one.value)
            if node in places and "." in node.value:
                yield Setting(node.value)


@pytest.fixture(scope="module")
def mentions():
    files = [path for package in ROOT.glob("*/__init__.py") for path in package.parent.rglob("*.py")]
    return {(path.relative_to(ROOT).as_posix(), one) for path in files for one in mentions_in(path)}


def test_the_check_of_a_key():
    assert is_key("database.sheet") and is_key("models.phi") and is_key("database.units.fc")
    assert not (is_key("database.shet") or is_key("sheet") or is_key("database.sheet.name"))


def test_every_setting_that_a_message_mentions_is_real_and_has_a_spelling(mentions):
    assert Setting("database.hidden_rows", "false") in {one for _, one in mentions}
    unknown = []
    for file, setting in mentions:
        # A single analysis names the arguments of its own command.
        own = re.match(r"analyses/(\w+)", file)
        commands = [BY_NAME[own[1]]] if own and own[1] in BY_NAME else BY_NAME.values()
        has_flag = any(one.spell(setting).startswith("-") for one in commands)
        if not (is_key(setting.key) if "." in setting.key else has_flag or (is_key(setting.key) and not own)):
            unknown.append((file, setting))
    assert unknown == []


@pytest.mark.parametrize(
    ("name", "kind", "without_a_flag"),
    [("assess", AssessOptions, set()), ("calibrate", CalibrateOptions, {"identical", "nominal"})],
)
def test_each_option_has_a_real_key_and_a_flag(name, kind, without_a_flag):
    for option, key in keys_of(kind).items():
        paths = [path.removesuffix(".*") for path in (key.path, *key.also)]
        assert all(map(is_key, paths)), option
        assert option_of(kind, key.path.replace("*", "x")).partition(".")[0] == option
    options = inspect.signature(getattr(calibration, name)).parameters.keys()
    only_in_python = {"tables", "progress", "cancel", "options"}
    assert options - only_in_python - without_a_flag == BY_NAME[name].flags.keys() - OF_THE_OUTPUT


def test_the_output_s_flags_are_the_arguments_of_write_outputs():
    assert {"folder", "formats"} < inspect.signature(reports.write_outputs).parameters.keys()
    assert [BY_NAME["run"].spell(Setting(name)) for name in ("folder", "formats")] == ["-o", "--format"]


@pytest.mark.parametrize(
    ("command", "key", "value", "spelt"),
    [
        ("assess", "database.hidden_rows", "false", "--no-hidden-rows"),
        ("assess", "database.fill_down", "[]", "--no-fill-down"),
        ("assess", "database.transposed", "false", "--no-transposed"),
        ("assess", "database.transposed", "true", "--transposed"),
        ("assess", "database.units.fc (x)", "ksi", '--column-unit "fc (x)=ksi"'),
        ("assess", "forces.Py", "", "--load Py"),
        ("assess", "models[2].phi", "", "--phi"),
        ("assess", "database.predict_only", "True", "database.predict_only = true (in a study)"),
        ("calibrate", "models.phi", "", "--predicted-phi"),
        ("calibrate", "calibration.robust", "true", "--robust"),
        ("calibrate", "calibration.candidates[1].coefficients.C", "", "--coefficient C"),
        ("calibrate", "calibration.objective", "change", "--objective change"),
        ("factor", "standard.name", "", "--standard"),
        ("factor", "standard.m_cov", "", "--constant m_cov"),
        ("init", "database.sheet", "", "--sheet"),
        ("curvature", "database.where", "peak_reached", "--where peak_reached"),
        ("run", "database.hidden_rows", "false", "database.hidden_rows = false"),
        ("demo", "workers", "", "--workers"),
    ],
)
def test_a_setting_is_spelt_for_the_command_that_is_running(command, key, value, spelt):
    assert BY_NAME[command].spell(Setting(key, value)) == spelt


@pytest.mark.parametrize(
    ("options", "start"),
    [
        ({"constants": {"m_cov": -1}}, "constants.m_cov: "),
        ({"live_to_dead": -1}, "live_to_dead: "),
        ({"where": "zz > 1"}, "where: "),
        ({"tables": {"database": {"where": "zz > 1"}}}, "database.where: "),
        ({"tables": {"columns": {"A": "zz"}}}, "columns.A: "),
    ],
)
def test_from_python_an_error_names_what_the_caller_gave(options, start):
    with pytest.raises(InputError) as raised:
        calibration.assess("t.csv", tested="M", predicted="Mn", **options)
    assert str(raised.value).startswith(start)


def test_a_misspelt_argument_is_refused():
    with pytest.raises(TypeError, match="Did you mean 'predicted'"):
        calibration.assess("t.csv", tested="M", predicetd="Mn")


def test_a_note_names_the_argument_or_the_flag():
    Path("t.csv").write_text("s,M,Mn\nA,11,10\n,24,20\n,23,20\nB,39,30\n,44,40\n,45,40\n")
    found = calibration.assess("t.csv", tested="M", predicted="Mn", by="s", phi=0.9, resamples=0)
    assert re.search(r" fill_down = \[\]", found.guesses[0])
    done = betaphi("assess t.csv --tested M --predicted Mn --by s --phi 0.9 --resamples 0 --json --verbose")
    assert "--no-fill-down" in done.stderr and "--no-fill-down" in json.loads(done.stdout)["guesses"][0]


def test_a_command_ends_in_one_line_and_its_warnings_go_to_standard_error(no_figures):
    Path("t.csv").write_text("M,Mn\n110,10\n240,20\n390,30\n440,40\n")
    done = betaphi("assess t.csv --tested M --predicted Mn --phi 0.9 --resamples 0 -o out --format docx")
    count = done.stderr.count("Warning: ")
    assert count == len(done.stderr.splitlines()) > 0 and "Warning: " not in done.stdout
    closing = rf"{count} warnings?\. Report: out.report\.html \(also docx\)\. All tables: --verbose"
    assert re.fullmatch(closing, done.stdout.splitlines()[-1])


def test_a_long_run_off_a_terminal_shows_that_it_is_alive(monkeypatch, no_figures):
    monkeypatch.setattr("betaphi.cli.delivery._SECONDS_BETWEEN_LINES", math.inf)
    command = "assess t.csv --tested M --predicted Mn --phi 0.9 --resamples 0 -o out"
    assert "Writing" not in betaphi(command).stderr
    monkeypatch.setattr("betaphi.cli.delivery._SECONDS_BETWEEN_LINES", 0)
    assert "Writing the report: 0 of 1 done" in betaphi(command).stderr


@pytest.mark.parametrize("name", BY_NAME)
def test_help_starts_with_a_few_flags_and_fits_80_columns(name):
    text = CliRunner().invoke(app, [name, "--help"], terminal_width=80).stdout
    assert max(map(len, text.splitlines())) <= 80
    main = text.partition("Main options:\n")[2].partition("\n\n")[0]
    assert 0 < len(re.findall(r"^  \S", main, re.MULTILINE)) <= 10
    assert ("--verbose" in text) == (name != "init")


def test_on_a_terminal_a_warning_is_broken_between_words(capsys, monkeypatch):
    warning = "Warning: " + "give --no-hidden-rows " * 3 + "now."
    monkeypatch.setenv("COLUMNS", "40")
    tell(warning)
    assert capsys.readouterr().err == warning + "\n"
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    tell(warning)
    shown = capsys.readouterr().err
    assert shown.split() == warning.split() and max(map(len, shown.splitlines())) <= 40

"""Studies, problems and results past a limit, or with absurd values, end in an error that names the cause."""

import json

import pytest

from betaphi.calibration import buckle, load_results, run_study, solve_problem
from betaphi.errors import InputError

TESTS = "M (kN),Mn (kN)\n11,10\n24,20\n39,30\n42,40\n"
MODEL = '[[models]]\npredicted = "Mn"\n'
GROUP = '[[groups]]\nname = "g{}"\nwhere = "M > 0"\n'
EQUATION = (
    '[[models]]\nequation = {{ formula = "C*Mn", {} parts = [{{ phi = 0.9, coefficients.C = {} }}] }}\n'
)
R = {"name": "R", "distribution": "gumbel", "mean": 10, "cov": 0.1}


def many(text, count):
    return "".join(text.format(number) for number in range(count))


def chain(links, calls):
    named = (f'c{link + 1} = "{"abs(" * calls}c{link}{")" * calls}"\n' for link in range(links))
    return f'[columns]\nc0 = "Mn"\n{"".join(named)}[[models]]\npredicted = "c{links}"\n'


STUDIES = {
    "models: 1,001 entries are over the limit of 1,000": MODEL * 1001,
    "groups: 5,001 entries are over the limit of 5,000": MODEL + many(GROUP, 5001),
    "columns: 5,001 entries": MODEL + "[columns]\n" + many('c{} = "M"\n', 5001),
    "exclude: 5,001 entries": MODEL + '[[exclude]]\nlines = [2]\nreason = "bent"\n' * 5001,
    "limit of 100,000 assessments": many(MODEL + 'name = "m{}"\n', 101) + many(GROUP, 1000),
    "over 50 situations": f"{MODEL}[[situations]]\nnominal.L = {[1] * 5000}",
    "factors: 1,001 entries": MODEL + "[[situations]]\nfactors = [" + "{ D = 1 }," * 1001 + "]",
    "nominal.D.*too small to divide by": MODEL + "[[situations]]\nnominal = { D = 1e-320, L = 1 }",
    "limit of 32 deep": "a" + ".a" * 50_000 + " = 1",
    "over the limit of 32 deep": "a = " + "[" * 40 + "]" * 40,
    "nested over the limit of 32": "a = " + "[" * 5000,
    "header_line: this number is over the limit of 400 digits": "header_line = 0x" + "f" * 5000,
    r"database.k99: .*\nAnd 50 more.$": many("k{} = 1\n", 150),
    "chain of over 50": chain(51, 1),
    "named columns that it rests on, this is nested too deep": chain(20, 90),
    "limit of 200,000 steps": f'[[models]]\npredicted = "{"(" * 30}Mn{" in [1, 2])" * 30}"',
    "comparisons inside comparisons": f'[[models]]\npredicted = "{"(0 < " * 30}Mn{" < 2)" * 30}"',
    "cannot hold the character NUL": '[[models]]\nfile = "a\\u0000.toml"',
    "unit 'M' is not one that betaphi knows": EQUATION.format('unit = "M",', 1),
    "gives no positive strength": EQUATION.format("", 1e-320),
}


@pytest.mark.parametrize("message", STUDIES)
def test_a_study_is_refused_by_name(run_text, message):
    with pytest.raises(InputError, match=message):
        run_text(TESTS, f'tested = "M"\n{STUDIES[message]}')


def test_a_long_list_after_in_is_within_the_steps(run_text):
    where = f'where = "M + 0 in {list(range(12, 400))}"'
    assert run_text(TESTS, f'tested = "M"\n{where}\n{MODEL}').specimens.line == [3, 4, 5]


def test_a_study_file_has_a_lower_limit_than_a_table(tmp_path):
    with (tmp_path / "study.toml").open("wb") as file:
        file.truncate(20 * 10**6 + 1)
    with pytest.raises(InputError, match="over the limit of 20 MB"):
        run_study(tmp_path / "study.toml")


PROBLEMS = {
    "variables: 501 entries are over the limit of 500": {"variables": [R] * 501},
    "'R' is over the limit of 1e.300": {"variables": [R | {"mean": 1e308}]},
    "key name: .* is only half of a character": {"name": "\ud800"},
    "g has no value": {"limit_state": "9**9**9 - R"},
}


@pytest.mark.parametrize("message", PROBLEMS)
def test_a_problem_is_refused_by_name(tmp_path, message):
    (tmp_path / "p.json").write_text(
        json.dumps({"limit_state": "R - 5", "variables": [R]} | PROBLEMS[message])
    )
    with pytest.raises(InputError, match=message):
        solve_problem(tmp_path / "p.json")


def test_a_section_has_a_limit_on_strips(tmp_path):
    section = {"nodes": [[0, 0], [0, 100]], "thickness": 1, "strips": [[0, 1]] * 901}
    (tmp_path / "s.json").write_text(json.dumps(section))
    with pytest.raises(InputError, match="strips: 901 entries are over the limit of 900"):
        buckle(str(tmp_path / "s.json"))


DAMAGED_RESULTS = {
    "over the limit of 32 deep": "[" * 200_000,
    "nested over the limit": '{"format": 1, "study": ' + "[" * 40 + "]" * 40 + "}",
    "too many digits": '{"format": ' + "9" * 5000 + "}",
}


@pytest.mark.parametrize("message", DAMAGED_RESULTS)
def test_results_are_refused_by_name(tmp_path, message):
    (tmp_path / "results.json").write_text(DAMAGED_RESULTS[message])
    with pytest.raises(InputError, match=message):
        load_results(tmp_path / "results.json")

import json

import pytest
from scipy import stats
from typer.testing import CliRunner

from betaphi.cli.app import app

R = {"name": "R", "distribution": "normal", "mean": 4, "std": 1}
S = {"name": "S", "distribution": "normal", "mean": 2, "std": 1}
PROBLEM = {"limit_state": "R - S", "variables": [R, S]}


@pytest.fixture
def solve(tmp_path):
    def run(problem, *flags):
        path = tmp_path / ("p.toml" if isinstance(problem, str) and "{" not in problem[:1] else "p.json")
        path.write_text(problem if isinstance(problem, str) else json.dumps(problem), encoding="utf-8")
        return CliRunner().invoke(app, ["solve", str(path), *flags], catch_exceptions=False)

    return run


def strict_json(text):
    return json.loads(text, parse_constant=pytest.fail)


@pytest.mark.parametrize("method", ["form", "sorm", "monte-carlo", "importance"])
def test_every_method_prints_beta_and_pf(solve, method):
    found = strict_json(solve(PROBLEM, "--method", method, "--json").stdout)
    assert (found["beta"], found["pf"]) == pytest.approx((2**0.5, stats.norm.sf(2**0.5)), rel=0.03)
    assert "β = 1.4" in solve(PROBLEM, "--method", method).stdout


def test_the_ways_to_write_a_variable(solve):
    problem = """
        limit_state = "k * `R (kN)` - S - c + 0 * (U + E)"
        constants = { k = 2 }
        correlation = [
            [1, 0.5, 0, 0, 0], [0.5, 1, 0, 0, 0], [0, 0, 1, 0, 0], [0, 0, 0, 1, 0], [0, 0, 0, 0, 1],
        ]
        variables = [
            { name = "R (kN)", distribution = "normal", mean = 4, cov = 0.25 },
            { name = "S", distribution = "normal", mean = 2, std = 1 },
            { name = "c", distribution = "constant", mean = 1 },
            { name = "U", distribution = "uniform", low = 1, high = 5 },
            { name = "E", distribution = "exponential", mean = 2 },
        ]"""
    found = strict_json(solve(problem, "--json").stdout)
    assert found["beta"] == pytest.approx(5 / 3**0.5)
    values = found["design_points"][0]["values"]
    assert (values["U"], values["E"], values["c"]) == pytest.approx((3, stats.expon(scale=2).median(), 1))


@pytest.mark.parametrize(
    ("g", "beta"),
    [
        ("R - 1 if R < 3 and not S > 9 else 2", 3),
        ("R - 1 - 9 * (3 < S <= 99 or R > 99)", 1),
        ("sqrt(R - 1) - 1 if R > 1 else -1 + 0 * S", 2),
        ("dsm_local(R, 100 * R) - pi / 2 + 0 * S", 4 - 1.570796),
    ],
)
def test_formulas_can_branch_and_call_the_curves(solve, g, beta):
    assert strict_json(solve(PROBLEM | {"limit_state": g}, "--json").stdout)["beta"] == pytest.approx(
        beta, abs=1e-4
    )


def test_in_a_batch_a_failed_case_is_marked_and_the_others_stand(solve):
    batch = [PROBLEM | {"limit_state": "1 + R^2 + S^2", "name": "safe"}, PROBLEM]
    done = solve(batch, "--json")
    failed, solved = strict_json(done.stdout)
    assert (done.exit_code, failed["beta"], solved["beta"]) == (3, None, pytest.approx(2**0.5))
    assert "problem 1: No failure region" in failed["error"]
    assert "no solution" in solve(batch).stdout


def test_in_a_batch_a_bad_problem_is_marked_too(solve):
    done = solve([PROBLEM, PROBLEM | {"limit_state": "sqrt(S - R)"}], "--json")
    assert (done.exit_code, [one["bad_input"] for one in strict_json(done.stdout)]) == (2, [False, True])


def test_a_cov_in_percent_is_warned_of(solve):
    assert "For 10%, write 0.1" in solve(PROBLEM | {"variables": [R, S | {"std": None, "cov": 10}]}).stderr


def test_no_failure_region_exits_3_with_no_number(solve):
    done = solve(PROBLEM | {"limit_state": "exp(R - S)"}, "--json")
    assert (done.exit_code, done.stdout) == (3, "")


def test_a_simulation_without_a_failure_prints_a_bound(solve):
    arguments = (PROBLEM | {"limit_state": "R - S + 9"}, "--method", "monte-carlo", "--samples", "1e4")
    assert "β > 3.37, pf < 3.688e-04" in solve(*arguments).stdout
    assert strict_json(solve(*arguments, "--json").stdout)["simulation"]["beta_interval"][1] is None


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"variables": [R, S | {"std": -1}]}, "key variables[2]: variable 'S': its standard deviation is -1"),
        ({"variables": [R | {"distribution": "lognormal", "mean": 0}, S]}, "variable 'R': its mean is 0"),
        ({"variables": [R | {"distribution": "Gumble"}, S]}, "Did you mean 'gumbel'"),
        ({"variables": [R | {"cov": 0.1}, S]}, "variable 'R' has mean = 4, std = 1, cov = 0.1"),
        ({"variables": [R | {"stdev": 1}, S]}, "Did you mean 'std'"),
        ({"variables": [R, S, R]}, "two variables are named 'R'"),
        ({"variables": [R | {"std": 0}, S | {"std": 0}]}, "no variable is random"),
        (
            {"limit_state": "R - Q"},
            "key limit_state: at character 5 of the formula: there is no variable 'Q'",
        ),
        ({"limit_state": "g = R - S"}, "only what follows"),
        ({"limit_state": "R - S + 1/0"}, "division by zero"),
        ({"constants": {"R": 1}}, "both a variable and a constant"),
        ({"correlation": 0.5}, "2 rows of 2 numbers"),
        ({"limit_state": "R < S"}, "this is a condition"),
        ({"limit_state": "__import__('os')"}, "there is no function"),
        ({"limit_state": "R - 'S'"}, "only numbers"),
        ({"correlation": [["R", "T", 0.5]]}, "correlation: there is no variable 'T'"),
        ({"correlation": [["R", "S", 1.5]]}, "that of R and S is 1.5"),
        ({"correlation": [["R", "S", 0.5], ["S", "R", 0.2]]}, "given twice"),
        ({"correlation": [[1, 0.5]]}, "2 rows of 2 numbers"),
        (
            {
                "variables": [R, S, R | {"name": "T"}],
                "correlation": [[1, 0.9, 0.9], [0.9, 1, -0.9], [0.9, -0.9, 1]],
            },
            "the matrix of R, S, T is not positive definite",
        ),
        (
            {"variables": [R, S | {"distribution": "lognormal", "std": 2}], "correlation": [["R", "S", 0.9]]},
            "between -0.833 and 0.833",
        ),
    ],
)
def test_a_bad_problem_exits_2_by_name(solve, change, message):
    done = solve(PROBLEM | change, "--json")
    assert (done.exit_code, done.stdout) == (2, "")
    assert "p.json" in done.stderr
    assert message in done.stderr


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"limit_state": "R",}', "not valid JSON"),
        ('{"name": "a", "name": "b"}', "given twice"),
        ("g = R - S", "not valid TOML"),
        ("", "no problem"),
    ],
)
def test_a_bad_file_exits_2(solve, text, message):
    done = solve(text or " ")
    assert (done.exit_code, message in done.stderr) == (2, True)

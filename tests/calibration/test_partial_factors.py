import json
import re

import numpy as np
import pandas as pd
import pytest
import tomli_w
from scipy import stats
from typer.testing import CliRunner

from betaphi.calibration import load_results, run_study, solve_problem
from betaphi.cli.app import app
from betaphi.errors import InputError, NoSolutionError
from betaphi.reports import write_outputs
from betaphi.reports.sections.reproduction import study_text
from betaphi.reports.words.partial_factor_words import why_they_differ

STEEL = {
    "theta_R": [1.15, 0.05],
    "cov_R": 0.05,
    "r_k": 0.83,
    "gamma_M": 1.0,
    "cov_G": 0.025,
    "a_Q": [0.3, 0.8],
}
TIMBER = {"theta_R": [1, 0.1], "cov_R": 0.2, "r_k": "5%", "gamma_M": 1.3, "cov_G": 0.1, "a_Q": [0.1, 0.8]}


def free(present, low=0.5, high=3.0):
    return {"present": present, "free": [low, high]}


@pytest.fixture
def study(tmp_path):
    def write(steel=(), timber=(), tables=(), **keys):
        modes = {"steel": STEEL | dict(steel), "timber": TIMBER | dict(timber)}
        content = {"format": 1, "partial_factors": {"a_Q_steps": 4, "modes": modes} | keys} | dict(tables)
        (tmp_path / "study.toml").write_text(tomli_w.dumps(content), encoding="utf-8")
        return tmp_path / "study.toml"

    return write


@pytest.fixture
def run(study):
    return lambda **keys: run_study(study(**keys)).partial_factors


def test_one_situation_reaches_the_target_at_the_closed_form(run):
    """With a certain load, ln z = βσ + σ²/2."""
    mode = STEEL | {"theta_R": [1, 0], "cov_R": 0.1, "cov_G": 0, "a_Q": 0, "gamma_M": free(1.0)}
    found = run(modes={"steel": mode}, theta_E=[1, 0], a_G=1, loads={"snow": {}}, target_beta=4.2)
    sigma = np.sqrt(np.log(1.01))
    assert len(found.situations) == 1
    assert found.free[0].after == pytest.approx(np.exp(4.2 * sigma + sigma**2 / 2) * 0.83 / 1.35)


def test_a_situation_with_factors_of_its_own_agrees_with_the_general_solver(run):
    gust = {"cov_Q": 0.3, "theta_Q": [0.9, 0.2], "q_k": 1.2, "psi_0": 0.8, "gamma_Q": 1.7}
    keys = {"equation": 8.13, "xi": 0.9, "gamma_G": 1.3, "theta_E": [1.05, 0.07], "cov_P": 0.15, "a_G": 0.7}
    found = run(modes={"one": STEEL | {"a_Q": [0.1, 0.6], "g_k": 0.95}}, loads={"gust": gust}, **keys)
    variables = {"TR": (1.15, 0.05), "R": (1, 0.05), "TE": (1.05, 0.07), "TQ": (0.9, 0.2)}
    variables |= {"G": (1, 0.025, "normal"), "P": (1, 0.15, "normal"), "Q": (1, 0.3, "gumbel")}
    listed = [
        {"name": name, "distribution": (*kind, "lognormal")[0], "mean": mean, "std": mean * cov}
        for name, (mean, cov, *kind) in variables.items()
    ]
    for one in found.situations[::3]:
        G, Q = (1 - one.a_Q) * (0.7 * 0.95 + 0.3), one.a_Q * 1.2
        z = max(1.3 * G + 0.8 * 1.7 * Q, 0.9 * 1.3 * G + 1.7 * Q) / 0.83
        g = f"{z}*TR*R - TE*({1 - one.a_Q}*(0.7*G + 0.3*P) + {one.a_Q}*TQ*Q)"
        assert one.beta_before == pytest.approx(
            solve_problem({"variables": listed, "limit_state": g}).beta, abs=1e-4
        )
    assert not found.loads[0].built_in


@pytest.mark.parametrize("floor", [{}, {"floor_beta": 3.75}])
@pytest.mark.parametrize("equation", ["8.12", "8.13"])
def test_no_neighbour_of_the_answer_is_better(run, equation, floor):
    def with_factors(values, **more):
        shared, own, gamma_M, *reductions = values
        wind = {"gamma_Q": own} | dict(zip(["psi_0"], reductions[1:], strict=False))
        keys = {"gamma_Q": shared, "loads": {"wind": wind, "imposed": {}}, "timber": {"gamma_M": gamma_M}}
        return run(equation=equation, **keys, **dict(zip(["xi"], reductions, strict=False)), **more)

    asked = [free(1.5), free(1.5), free(1.3), *[free(0.85, 0.5, 1)] * (equation == "8.13")]
    found = with_factors(asked, **floor)
    places = [("gamma_Q", None), ("gamma_Q", "wind"), ("gamma_M", "timber"), ("xi", None)][: len(asked)]
    best, least = np.array([found.factor(*one).after for one in places]), floor.get("floor_beta", 0)
    assert min(found.after.least_beta, found.rounded.least_beta) >= least
    assert not floor or found.after.least_beta == pytest.approx(least, abs=1e-5)
    for step in np.random.default_rng(1).normal(0, 0.01, (12, len(best))):
        other = with_factors(np.minimum(best + step, [3, 3, 3, 1][: len(best)]).tolist()).before
        assert other.M > found.after.M or other.least_beta < least
    printed = [found.factor(*one).rounded for one in places]
    assert printed == [round(one, 2) for one in printed] == pytest.approx(best, abs=0.01)
    assert with_factors(printed).before == found.rounded


def test_psi_0_is_recovered_where_it_governs(run):
    keys = {"modes": {"one": STEEL | {"a_Q": 0.1}}, "a_G": 1, "equation": "8.13"}
    target = run(loads={"wind": {"psi_0": 0.83}}, **keys).before.weighted_beta
    found = run(loads={"wind": {"psi_0": free(0.6, 0.3, 1)}}, target_beta=target, **keys)
    assert found.factor("psi_0", "wind").after == pytest.approx(0.83, abs=1e-4)


def test_very_wide_bounds_give_the_same_factors(run):
    narrow, wide = (
        run(gamma_G=free(1.35, *ends), gamma_Q=free(1.5, *ends), target_beta=1.0, a_Q_steps=10).free
        for ends in ((0.4, 2.5), (0.01, 10))
    )
    assert [one.after for one in wide] == pytest.approx([one.after for one in narrow], abs=1e-3)


def test_a_factor_on_its_bound_is_warned_of(study):
    results = run_study(study(gamma_Q=free(1.5, 1.0, 1.4)))
    assert results.warnings == ["γQ = 1.4 sits on its bound. Wider bounds may bring β nearer to the target."]


ALL_FREE = {"steel": {"gamma_M": free(1.0)}, "timber": {"gamma_M": free(1.3)}}
NO_WEIGHT = {"weight": 0}


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        (ALL_FREE | {"gamma_G": free(1.35), "gamma_Q": free(1.5)},
         "γG, γQ, γM of steel and γM of timber are not determined"),
        ({"timber": {"gamma_M": free(1.3)} | NO_WEIGHT}, "timber.gamma_M: this factor is not determined"),
        ({"equation": "8.13", "loads": {"wind": {"psi_0": free(0.2, 0.1, 0.3)}}, "timber": {"a_Q": 0.5}},
         "loads.wind.psi_0: this factor is not determined"),
        ({"xi": 0.85}, "partial_factors.xi: no situation uses this factor, since Eq. 8.12 lacks it"),
        ({"loads": {"wind": {"psi_0": free(0.6, 0.3, 1)}}}, "loads.wind.psi_0: no situation uses"),
        ({"gamma_Q": free(1.5), "loads": {"wind": {"gamma_Q": 1.6}}}, "since each load has its own"),
        ({"gamma_G": 1.3, "steel": {"a_Q": 1}, "timber": {"a_Q": 1}}, "gamma_G: no situation uses"),
        ({"steel": NO_WEIGHT, "timber": NO_WEIGHT}, "partial_factors.modes: the weights sum to zero"),
        ({"loads": {"snow": NO_WEIGHT}}, "partial_factors.loads: the weights sum to zero"),
        ({"steel": {"weight": -1}}, "modes.steel.weight: found -1"),
        ({"gamma_G": free(1.35, 2, 1)}, "gamma_G.free: the bounds cross"),
        ({"gamma_G": [1, 2]}, "gamma_G: found [1, 2]. Give one number to fix it, or free it"),
        ({"gamma_G": {"present": 1.35, "fre": [1, 2]}}, "Did you mean 'free'?"),
        ({"equation": "8.13", "xi": 1.2}, "xi: this factor reduces a load"),
        ({"equation": "6.10"}, "Choose from: 8.12, 8.13"),
        ({"equation": "8.13", "loads": {"ice": {"cov_Q": 0.2, "theta_Q": [1, 0], "q_k": 1}}},
         "loads.ice.psi_0: Eq. 8.13 needs"),
        ({"loads": {"Wind": {}}}, "no built-in load 'Wind'. Did you mean 'wind'?"),
        ({"steel": {"a_Q": [0.3, 80]}}, "modes.steel.a_Q: [0.3, 80] is out of range"),
        ({"steel": {"theta_R": [0.05, 1.15]}}, "modes.steel.theta_R: found [0.05, 1.15]"),
        ({"steel": {"r_k": 0.05}}, "modes.steel.r_k: found 0.05"),
        ({"steel": {"model": "code"}}, "modes.steel: with a model, theta_R comes from the tests"),
        ({"modes": {"one": {"gamma_M": 1, "cov_G": 0, "a_Q": 0.5}}}, "modes.one: theta_R is missing"),
        ({"modes": {"one": {"model": "code", "gamma_M": 1, "cov_G": 0, "a_Q": 0.5}}},
         "modes.one.model: there are no tests"),
        ({"modes": {}}, "partial_factors.modes: Give at least one entry"),
        ({"a_Q_steps": 100, "a_G_steps": 100}, "60,000 situations are over the limit"),
        ({"tables": {"standard": {"name": "asce8-22"}}}, "'partial_factors' is not available under ASCE"),
        ({"tables": {"standard": {"over_strength": 1.2}}}, "key standard: this is about tests"),
    ],
)  # fmt: skip
def test_bad_input_names_its_key(run, keys, said):
    with pytest.raises(InputError) as error:
        run(**keys)
    assert "study.toml" in str(error.value) and said in str(error.value)


def test_a_floor_out_of_reach_has_no_solution(study):
    done = CliRunner().invoke(app, ["run", str(study(floor_beta=3.6, gamma_Q=free(1.5, 1, 1.6)))])
    said = " ".join(done.stderr.split())
    assert (
        done.exit_code == 3
        and "floor_beta: no solution" in said
        and "steel under snow, with aQ = 0.8" in said
    )


def test_a_form_that_fails_is_never_silent(run):
    certain = STEEL | {"theta_R": [1, 0], "cov_R": 0, "cov_G": 0, "a_Q": [0, 0.5]}
    with pytest.raises(
        NoSolutionError, match="did not converge in 3 of 12 situations, such as one under wind"
    ):
        run(modes={"one": certain}, theta_E=[1, 0], a_G=1)


def test_the_results_are_written_in_every_format_and_open_again(study, tmp_path):
    name = "=<b>$x$"
    path = study(modes={name: STEEL, "timber": TIMBER}, gamma_Q=free(1.5), floor_beta=3)
    results, folder = run_study(path), tmp_path / "out"
    page = write_outputs(results, folder, "all").read_text(encoding="utf-8")
    assert name not in page and "second-hand" in page and (folder / "figures/beta-by-load-ratio.png").exists()
    assert load_results(folder / "results.json") == results
    listed = json.loads((folder / "results.json").read_text())["partial_factors"]["situations"]
    table = pd.read_csv(folder / "design-situations.csv")
    assert table["mode"][0] == f"'{name}"
    assert table.beta_after.tolist() == pytest.approx([one["beta_after"] for one in listed], rel=1e-12)
    path.write_text(study_text(results), encoding="utf-8")
    assert run_study(path).partial_factors == results.partial_factors


def test_a_study_without_them_removes_their_table(study, run_text, tmp_path, no_figures):
    plain = run_text(TESTS, JOINED.partition("[standard")[0])
    write_outputs(run_study(study()), tmp_path / "out")
    write_outputs(plain, tmp_path / "out")
    assert not (tmp_path / "out/design-situations.csv").exists()


def test_the_summary_fits_one_screen(study):
    modes = {f"{'a long name ' * 5}{number}": STEEL | {"gamma_M": free(1.0)} for number in range(30)}
    lines = str(run_study(study(modes=modes, floor_beta=3))).splitlines()
    assert len(lines) <= 28 and max(map(len, lines)) <= 100 and lines[3].startswith("Calibrated: γM of")


# From tests

RNG = np.random.default_rng(1)
PREDICTED = np.geomspace(5, 80, 20)
RATIOS = 1.1 * np.exp(RNG.normal(0, 0.08, 20))
TESTS = pd.DataFrame({"t": PREDICTED * RATIOS, "p": PREDICTED, "lab": list("AB") * 10}).to_csv(index=False)
JOINED = """tested = "t"
by = "lab"
[[models]]
name = "code"
predicted = "p"
gamma = 1.1
[standard]
basic_covs = [0.06]
over_strength = 1.15
[partial_factors.modes.web]
model = "code"
gamma_M = { present = 1.1, free = [0.5, 2.5] }
cov_G = 0.025
a_Q = [0.3, 0.8]
"""


def as_logarithms(mode):
    sigma = np.sqrt(np.log1p(mode.theta_R[1] ** 2))
    return np.log(mode.theta_R[0]) - sigma**2 / 2, sigma


@pytest.mark.parametrize(
    ("group", "rows", "k_dn"), [("all", slice(None), 3.64), ("A", slice(0, None, 2), 4.51)]
)
def test_theta_has_the_design_value_of_the_tests(run_text, run, group, rows, k_dn):
    results = run_text(TESTS, f'{JOINED}group = "{group}"')
    [mode], logarithms = results.partial_factors.modes, np.log(RATIOS[rows])
    mu, sigma = as_logarithms(mode)
    assert (mu, 3.04 * sigma) == pytest.approx((logarithms.mean(), k_dn * logarithms.std(ddof=1)))
    assert mode.tests.gamma_m_star == results.assessment("code", group).gamma_required
    typed = STEEL | {"theta_R": [*mode.theta_R], "cov_R": 0.06, "r_k": 1 / 1.15}
    at_star = run(modes={"web": typed | {"gamma_M": mode.tests.gamma_m_star}}, a_Q_steps=10)
    assert mode.tests.beta_at_gamma_m_star == pytest.approx(at_star.before.weighted_beta)
    lines = str(results).split("\n\n1 note")[0].splitlines()
    assert "Annex D" in str(results) and "The two differ since" in str(results) and len(lines) <= 28


def test_with_certain_loads_and_the_resistances_share_of_beta_the_two_factors_agree(run_text):
    """Annex D's formula for many tests is then exact, and b is the mean if the predictions are equal."""
    ratios = 1.1 * np.exp(0.08 * stats.norm.ppf((np.arange(200) + 0.5) / 200))
    certain = "[partial_factors]\ntarget_beta = 3.04\ngamma_G = 1\ntheta_E = [1, 0]\na_G = 1\n"
    text = JOINED.replace("0.025", "0").replace("[0.3, 0.8]", "0").replace('by = "lab"', "") + certain
    found = run_text(pd.DataFrame({"t": ratios, "p": 1.0}).to_csv(index=False), text).partial_factors
    tests = found.modes[0].tests
    assert found.free[0].after == pytest.approx(tests.gamma_m_star, rel=1e-3)
    assert tests.alpha_R == pytest.approx(1)


def test_a_simulations_error_multiplies_theta(run_text):
    simulated = '[[simulated]]\nmean = 0.9\ncov = 0.05\nn = 10\nsource = "Ours"\n'
    (mu, sigma), (with_s, wider) = (
        as_logarithms(run_text(TESTS, JOINED + more).partial_factors.modes[0]) for more in ("", simulated)
    )
    variance = np.log1p(1.1 * 9 / 7 * 0.05**2)
    assert (with_s - mu, wider**2 - sigma**2) == pytest.approx((np.log(0.9) - variance / 2, variance))


def test_a_calibrated_model_gives_its_cross_validated_ratios(tmp_path):
    search = (
        '[calibration]\nequation = "a * p**b"\ncoefficients = { a = [0.5, 2], b = [0.8, 1.2] }\nfolds = 3\n'
    )
    text = JOINED.replace('model = "code"', 'model = "calibrated"').replace('by = "lab"', "")
    (tmp_path / "t.csv").write_text(TESTS)
    (tmp_path / "s.toml").write_text(f'format = 1\n[database]\nfile = "t.csv"\n{text}{search}')
    results = run_study(tmp_path / "s.toml", quick=True)
    [mode], validation = results.partial_factors.modes, results.calibration.cross_validation
    assert mode.tests.cross_validated and validation.cov != results.assessment("calibrated").cov
    assert (mode.tests.mean, mode.tests.cov) == pytest.approx((validation.mean, validation.cov))
    medians = [np.log(one.professional_factor).mean() for one in (validation, results.model("calibrated"))]
    assert as_logarithms(mode)[0] == pytest.approx(min(medians))


def test_the_margin_of_a_refit_on_fewer_tests_does_not_lower_gamma(tmp_path):
    """A scaled model is the same model, so its ΘR is scaled alike."""
    search = '[calibration]\nequation = "a * p"\ncoefficients = { a = [0.2, 2] }\nfolds = 3\n'
    (tmp_path / "t.csv").write_text("\n".join(TESTS.splitlines()[:9]))
    found = []
    for model in ("code", "calibrated"):
        text = JOINED.replace('model = "code"', f'model = "{model}"').replace('by = "lab"', "")
        (tmp_path / "s.toml").write_text(f'format = 1\n[database]\nfile = "t.csv"\n{text}{search}')
        results = run_study(tmp_path / "s.toml", quick=True)
        found.append(as_logarithms(results.partial_factors.modes[0])[0])
    assert results.calibration.cross_validation.mean > 1.02 * results.assessment("calibrated").mean
    assert found[1] == pytest.approx(found[0] - np.log(results.calibration.coefficients["a"]))


def test_the_words_beside_annex_d_name_a_floor_and_do_not_explain_a_fixed_factor(run_text):
    floored = run_text(TESTS, JOINED + "[partial_factors]\nfloor_beta = 3.5\n")
    assert "The floor on β raises γM." in why_they_differ(floored.partial_factors)
    assert "floor" not in why_they_differ(run_text(TESTS, JOINED).partial_factors)
    fixed = run_text(TESTS, re.sub("gamma_M = .*", "gamma_M = 1.25", JOINED))
    assert not why_they_differ(fixed.partial_factors)


@pytest.mark.parametrize(
    ("content", "text", "said"),
    [
        (TESTS, JOINED.replace('model = "code"', 'model = "cod"'), "web.model: .*Did you mean 'code'"),
        (TESTS, JOINED + 'group = "C"', "web.group: There is no group named 'C'"),
        (
            "\n".join(TESTS.splitlines()[:7]),
            JOINED + 'group = "A"',
            "web.group: 3 tests give no design value",
        ),
    ],
    ids=["model", "group", "few"],
)
def test_bad_tests_name_their_key(run_text, content, text, said):
    with pytest.raises(InputError, match=said):
        run_text(content, text)

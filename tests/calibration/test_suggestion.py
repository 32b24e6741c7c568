"""The search for a missing term, on made-up data whose equation is known."""

import numpy as np
import pandas as pd
import pytest
from scipy import optimize

from betaphi.calibration import assess, calibrate, load_results, run_study
from betaphi.calibration.fitting.suggestion import suggest
from betaphi.calibration.fitting.suggestion.terms import Falling, terms_in
from betaphi.calibration.fitting.suggestion.variables import Variable
from betaphi.datasets.formulas.compiled import numeric_formula
from betaphi.datasets.formulas.functions import FUNCTIONS
from betaphi.datasets.formulas.parser import parse_formula
from betaphi.errors import InputError
from betaphi.reports import write_outputs
from betaphi.resistance.rules.smooth_form import SmoothCurve

QUICK = {"suggest": True, "objective": "scatter", "folds": 4, "resamples": 0, "quick": True, "workers": 1}
LINE = QUICK | {"tested": "Pt", "equation": "k * Pn", "coefficients": {"k": (0.3, 3)}, "cluster": "section"}
NOISE = 0.05


def made_up(seed, term=lambda data: 1, count=120):
    rng, section = np.random.default_rng(seed), np.arange(count) // 4
    data = pd.DataFrame(
        {
            "section": [f"S{one}" for one in section],
            "Pn": rng.uniform(10, 100, count),
            "hole": rng.integers(0, 10, count) / 10,
            "aspect": rng.uniform(0.35, 1.5, count)[section],
            "x": rng.uniform(-1, 1, count),
            "y": rng.lognormal(0, 0.5, count),
        }
    )
    noise = rng.normal(0, 0.8 * NOISE, count) + rng.normal(0, 0.6 * NOISE, count)[section]
    return data.assign(Pt=data.Pn * term(data) * np.exp(noise))


def chosen(results):
    found = results.suggestion
    return next((one for one in found.path if one.coefficients == found.chosen), None)


@pytest.fixture
def choice_only(monkeypatch):
    """Which terms are chosen does not rest on the learner, which takes most of the time."""
    monkeypatch.setattr(suggest, "learnt_ratios", lambda features, ratios, *_: ratios)


def test_it_finds_a_planted_term_in_18_of_20_seeds(choice_only):
    data = (made_up(seed, lambda d: 1 - 0.25 * d.hole**2) for seed in range(20))
    steps = [chosen(calibrate(one, **LINE)) for one in data]
    assert sum(bool(one) and one.variables == ["hole"] for one in steps) >= 18


def test_on_noise_it_suggests_a_term_in_at_most_2_of_20_seeds(choice_only):
    runs = [calibrate(made_up(seed), **LINE) for seed in range(20)]
    assert sum(one.suggestion.model is not None for one in runs) <= 2
    assert all(bool(one.candidates) == bool(one.suggestion.model) for one in runs)


def test_two_terms_give_the_known_equation_and_the_floor_is_the_noise(tmp_path, no_figures):
    data = made_up(1, lambda d: (1 + 0.15 * d.x) * d.y**0.2, count=240)
    results = calibrate(data, **LINE | {"quick": False, "price_targets": []})
    found, fitted = results.suggestion, results.proposed

    def residuals(values):
        return np.log(data.Pt / (values[0] * data.Pn * (1 + values[1] * data.x) * data.y ** values[2]))

    assert fitted.model == "suggested" and chosen(results).terms == ["(1 + k1 * x)", "y**k2"]
    assert [*fitted.coefficients.values()] == pytest.approx(
        optimize.least_squares(residuals, [1, 0, 0]).x, abs=0.015
    )
    assert [found.floor, found.nested_cov, fitted.cross_validation.cov] == pytest.approx(
        [NOISE] * 3, rel=0.15
    )
    assert {one.name: one.folds for one in found.variables} == {"hole": 0, "aspect": 0, "x": 4, "y": 4}
    write_outputs(results, tmp_path)
    assert load_results(tmp_path / "results.json").suggestion == found
    again = assess(data, tested="Pt", model_file=tmp_path / "equations/suggested.toml", resamples=0)
    assert again.models[0].predicted == pytest.approx(results.model("suggested").predicted)


def test_a_fold_has_no_say_in_the_terms_that_predict_it(choice_only):
    """Other strengths in the first fold change the suggestion, but not the prediction of that fold."""
    options, data = LINE | {"quick": False, "price_targets": []}, made_up(2, lambda d: 1 - 0.6 * d.hole**2)
    before = calibrate(data, **options)
    first = np.array(before.candidates[0].cross_validation.fold_of) == 0
    scale = np.where(first, np.exp(0.3 - 2 * data.hole * (1 - data.hole)), 1)
    after = calibrate(data.assign(Pt=data.Pt * scale), **options)
    old, new = (np.array(one.candidates[0].robust.outer_loop.professional_factor) for one in (before, after))
    assert chosen(after).terms != chosen(before).terms
    assert new[first] == pytest.approx((old * scale)[first], rel=1e-9)
    assert new[~first] != pytest.approx(old[~first], rel=1e-3)


@pytest.mark.parametrize(
    ("name", "may_rise"),
    [
        ("hole", False),
        ("dh/h", False),
        ("lambda", False),
        ("b/t (-)", False),
        ("whole", True),
        ("hole_spacing", True),
    ],
)
def test_a_larger_hole_or_slenderness_never_gets_more_strength(name, may_rise, choice_only):
    results = calibrate(made_up(3, lambda d: 1 + 0.4 * d.hole).rename(columns={"hole": name}), **LINE)
    assert bool(results.suggestion.model) == may_rise
    assert any(f"rises with {name}." in one for one in results.warnings) == may_rise


@pytest.mark.parametrize("result", [lambda d: d.Pt / d.Pn, lambda d: 100 * (d.Pn / d.Pt - 1)])
def test_a_column_of_results_is_no_variable(result, choice_only):
    results = calibrate(made_up(6).assign(z=result).round(2), **LINE)
    assert results.suggestion.model is None
    assert any("z seems to be a result" in one for one in results.warnings)


def test_a_term_has_a_value_in_the_specimens_set_aside(choice_only):
    data, options = made_up(7, lambda d: d.y**0.3), LINE | {"set_aside": "section in ['S0', 'S1']"}
    [term] = chosen(calibrate(data.assign(y=data.y.mask(data.index == 0, 0)), **options)).terms
    assert term.startswith("(1 + ")
    gapped = calibrate(data.assign(y=data.y.mask(data.index == 0)), **options)
    assert gapped.suggestion.variables[-1].reason == "it has no value in DataFrame, line 2"


def test_any_measure_of_the_hole_brings_the_gross_buckling_load(demo_study, choice_only, tmp_path):
    text = demo_study.read_text(encoding="utf-8").partition("[calibration]")[0]
    search = "[calibration]\nsuggest = true\nfolds = 8\nobjective = 'scatter'\nvariables = ['hole_pct']\n"
    beams = pd.read_csv(demo_study.with_name("beams.csv"))
    beams.assign(M_ult_kNm=beams.M_ult_kNm * (1 - beams.hole_pct / 150)).to_csv(
        tmp_path / "beams.csv", index=False
    )
    demo_study.write_text(text + search, encoding="utf-8")
    assert run_study(demo_study, quick=True, workers=1).candidates[0].equation.curve.gross_buckling


def test_an_equation_in_a_column_never_takes_the_members_variable_of_that_name(demo_study):
    text = demo_study.read_text(encoding="utf-8").partition("[[models]]")[0]
    demo_study.write_text(text + "[[models]]\nfile = 'own.toml'\n", encoding="utf-8")
    equation = "format = 1\nformula = 'My * (1 - k * hole_share)'\n"
    equation += "parts = [{ phi = 0.9, coefficients = { k = 0.5 } }]\n"
    demo_study.with_name("own.toml").write_text(equation, encoding="utf-8")
    with pytest.raises(InputError, match="takes hole_share from a column"):
        run_study(demo_study)
    demo_study.with_name("own.toml").write_text(equation + "variables = ['hole_share']", encoding="utf-8")
    results = run_study(demo_study, quick=True)
    holes = np.array(results.specimens.inputs["hole_pct"], dtype=float)
    assert results.models[0].predicted == pytest.approx(results.specimens.My * (1 - holes / 200))


@pytest.mark.parametrize("bias", [0.8, 1.25])
def test_a_plain_bias_makes_up_no_term(bias, choice_only):
    data = made_up(8, lambda d: bias * (1 - 0.25 * d.hole**2))
    assert chosen(calibrate(data, **LINE | {"coefficients": {"k": 1}})).variables == ["hole"]


def test_a_curve_on_the_gross_section_is_limited_to_the_holes_of_its_fit(demo_study, tmp_path, no_figures):
    text = demo_study.read_text(encoding="utf-8").partition("[[models]]")[0]
    fit = text.replace("[columns]", "where = 'hole_pct <= 50'\n[columns]", 1)
    search = "[calibration]\nform = 'smooth'\ngross_buckling = true\ncross_validate = false\n"
    demo_study.write_text(fit + search, encoding="utf-8")
    write_outputs(run_study(demo_study, quick=True), tmp_path)
    demo_study.write_text(text + "[[models]]\nfile = 'equations/calibrated.toml'\n", encoding="utf-8")
    assert any("hole_share from 0 to 0.5" in one for one in run_study(demo_study, quick=True).warnings)


def test_never_more_than_eight_coefficients(choice_only):
    rng = np.random.default_rng(0)
    data = pd.DataFrame(rng.uniform(0.5, 2, (200, 10)), columns=[f"v{one}" for one in range(10)])
    data = data.assign(Pt=data.prod(axis=1) ** 0.3 * rng.lognormal(0, 0.01, 200), Pn=1.0)
    results = calibrate(data, **LINE | {"cluster": None})
    assert results.suggestion.chosen == results.proposed.free_coefficients == 8


@pytest.mark.parametrize("seed", range(5))
def test_each_term_is_its_formula_and_stays_positive_within_its_bounds(seed):
    rng = np.random.default_rng(seed)
    values = (rng.random(30) - [0, 0.3, -0.2, -5, 0][seed]) * 10.0 ** rng.integers(-4, 4)
    given = {"x": values, "slenderness": rng.uniform(0.2, 5, 30)}
    terms = list(
        terms_in(Variable(name="x", operand="x", values=values, least=values.min()), given["slenderness"])
    )
    assert terms
    for term in terms:
        for k in term.bounds:
            found = numeric_formula(parse_formula(term.text("k")), [*given, "k"], FUNCTIONS)(given | {"k": k})
            assert found == pytest.approx(np.exp(term.log(k)))
            assert 0.099 < found.min() <= found.max() < 10.01


def test_the_margin_of_falling_has_the_sign_that_brute_force_finds():
    rng, lam, x = np.random.default_rng(0), np.geomspace(0.2, 6, 400), np.geomspace(0.3, 3, 400)
    stocky = next(
        one for one in terms_in(Variable(name="x", operand="x", values=x, least=0.3), lam) if one.is_weighted
    )
    falling, outcomes = Falling.of(["k"], [stocky], lam), set()
    for b, k in zip(rng.uniform(0.1, 4, 200), rng.uniform(-2, 2, 200), strict=True):
        margin = falling.margin(SmoothCurve(y0=1.5, b=b, c=0.4), {"k": k})[0]
        strengths = 1.5 / (1 + b * lam**2) ** 0.4 * x[::57, None] ** (k / (1 + lam**2))
        if abs(margin) > 0.01:
            assert (margin > 0) == (np.diff(strengths) < 0).all()
            outcomes.add(margin > 0)
    assert outcomes == {True, False}


def test_a_variable_that_is_constant_or_has_gaps_is_named_and_costs_no_row(choice_only):
    data = made_up(4).assign(y=2.5, twice=lambda d: 2 * d.aspect)
    data.loc[[3, 7], "x"] = np.nan
    results = calibrate(data, **LINE)
    assert {one.name: one.reason for one in results.suggestion.variables if one.reason} == {
        "x": "it has no value in DataFrame, lines 5, 9",
        "y": "it is 2.5 in every specimen",
        "twice": "it is aspect in another scale",
    }
    assert results.assessments[0].n == 120 and not results.excluded
    assert any("No term was sought in x, since it has no value" in one for one in results.warnings)


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        ({"y": 2.5}, {"variables": ["x", "y"]}, "y cannot be tried: it is 2.5 in every specimen"),
        ({}, {"variables": ["1/hole"]}, "1/hole cannot be tried: it has no value in DataFrame, lines"),
        ({}, {"variables": ["Pt/Pn"]}, "rests on the tested strength"),
        ({}, {"variables": ["aspct"]}, "aspect"),
        ({}, {"variables": ["x"], "suggest": False}, "those in which a term is sought"),
        (dict.fromkeys(["hole", "aspect", "x", "y"], 1), {}, "there is no dimensionless variable"),
        ({}, {"where": "Pn < 14"}, "too few specimens to choose a term"),
        ({}, {"predicted": "suggested = Pn"}, "uses the name 'suggested' itself"),
        (
            {},
            {
                "equation": "Pn * (a+b+c+d+e+f+g+h)",
                "coefficients": dict.fromkeys("abcdefgh", (0, 1)),
            },
            "at most 8 free coefficients",
        ),
    ],
)
def test_what_cannot_be_tried(change, options, message):
    with pytest.raises(InputError, match=message):
        calibrate(made_up(5).assign(**change), **LINE | options)

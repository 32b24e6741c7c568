import json
import re
import tomllib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.stats import qmc
from typer.testing import CliRunner

import betaphi
from betaphi.calibration.planning.uncertainty import Uncertainty
from betaphi.calibration.simulation.members import read_rows
from betaphi.calibration.specimen_cache import read_database
from betaphi.calibration.study.reading import load_study
from betaphi.cli.app import app
from betaphi.errors import InputError
from betaphi.errors.origin import Origin
from betaphi.inputs.database import Database

# λ = w / (40 t), so that no strips are needed.
PLATES = '[moments]\nMy = "w * t"\nMcrl = "w * t * (40 * t / w)**2"\n'
RANGES = """w = { from = 20, to = 400, step = 2 }
t = [1, 1.5, 2, 3, 4, 6]
h = { from = 0, to = 0.9, step = 0.05 }
"""
DATABASE = '[database]\nfile = "tests.csv"\ntested = "M"\n'
EQUATION = """[calibration]
equation = "C * My * exp(-p * log(slenderness) - k * h + q * h * log(slenderness))"
objective = "scatter"
[calibration.coefficients]
C = [0.2, 2]
p = [0, 2]
k = [-1, 1]
q = [-1, 1]
"""
KNOWN, NOISE = np.array([np.log(0.9), -0.6, -0.3, 0.1]), 0.05
TUBES = """[section]
shape = "rhs"
depth = "H_mm"
width = "B_mm"
thickness = "t_mm"
inner_radius = "t_mm"
hole = { size = "d_mm" }
[material]
E = 200000
fy = "fy_MPa"
"""
TUBE_RANGES = """H_mm = [60, 100, 200]
B_mm = { from = "0.5 * H_mm", to = "0.5 * H_mm + 10", step = 10 }
t_mm = 2
d_mm = [0, 80]
fy_MPa = [350, 450]
"""


@pytest.fixture
def study(tmp_path):
    def write(tables=PLATES, keys="", columns=RANGES, tests=None):
        if tests is not None:
            tests.to_csv(tmp_path / "tests.csv", index=False)
        text = f"format = 1\n{tables}\n[plan]\n{keys}\n[plan.columns]\n{columns}"
        (tmp_path / "study.toml").write_text(text, encoding="utf-8")
        return tmp_path / "study.toml"

    return write


def at_random(rng, count):
    sizes = {"w": 2 * rng.integers(10, 201, count), "t": rng.choice([1, 1.5, 2, 3, 4, 6], count)}
    return pd.DataFrame(sizes | {"h": rng.integers(0, 19, count) / 20})


def log_slenderness(members):
    return np.log(members.w / (40 * members.t)).to_numpy()


def terms(members):
    lam = log_slenderness(members)
    return np.c_[np.ones(len(members)), lam, members.h, members.h * lam]


def with_strengths(members, rng):
    return members.assign(
        M=members.w * members.t * np.exp(terms(members) @ KNOWN + rng.normal(0, NOISE, len(members)))
    )


def rows(members):
    return [*members[["w", "t", "h"]].itertuples(index=False, name=None)]


@pytest.mark.parametrize("seed", range(3))
def test_members_are_distinct_on_their_steps_and_within_the_conditions(study, seed):
    columns = (
        RANGES
        + 'r = { from = "t", to = "2 * t + 0.3", step = 0.1 }\nR = "r + t"\nend = ["free", "fixed"]\nfy = 350'
    )
    keys = f'seed = {seed}\nwhere = ["w >= 8 * R", "slenderness <= 4 or end == \'free\'"]'
    found = betaphi.plan(study(keys=keys, columns=columns), members=60).to_frame()
    assert len(found.drop_duplicates()) == 60
    for name, low, high, step in (
        ("w", 20, 400, 2),
        ("h", 0, 0.9, 0.05),
        ("r", found.t, 2 * found.t + 0.3, 0.1),
    ):
        assert found[name].between(low, high + 1e-9).all()
        assert np.allclose(found[name] / step, (found[name] / step).round())
    assert (set(found.t), set(found.end), set(found.fy)) == ({1, 1.5, 2, 3, 4, 6}, {"free", "fixed"}, {350})
    assert np.allclose(found.R, found.r + found.t) and (found.w >= 8 * found.R).all()
    assert np.allclose(found.planned_slenderness, found.w / (40 * found.t), atol=6e-4)
    assert found.planned_slenderness[found.end == "fixed"].max() <= 4 < found.planned_slenderness.max()


def test_a_seed_gives_one_table_and_another_seed_another(study):
    first, again, other = (betaphi.plan(study(keys=f"seed = {seed}"), members=20) for seed in (5, 5, 6))
    assert first.to_json() == again.to_json()
    assert len({*rows(first.to_frame())} & {*rows(other.to_frame())}) < 3


@pytest.mark.parametrize("seed", range(3))
def test_slenderness_is_more_even_than_in_any_of_many_random_draws(study, seed):
    rng = np.random.default_rng(seed)
    edges = np.linspace(*np.quantile(log_slenderness(at_random(rng, 10_000)), [0.02, 0.98]), 6)[1:-1]

    def unevenness(members):
        return np.ptp(np.bincount(np.digitize(log_slenderness(members), edges), minlength=5))

    planned = betaphi.plan(study(keys=f"seed = {seed}"), members=100).to_frame()
    assert unevenness(planned) <= 10 < min(unevenness(at_random(rng, 100)) for _ in range(50))


@pytest.mark.parametrize("seed", range(3))
def test_with_no_slenderness_the_discrepancy_is_below_that_of_random_draws(study, seed):
    columns = "".join(f"{name} = {{ from = 0, to = 999, step = 1 }}\n" for name in "abcd")
    planned = betaphi.plan(study("", f"seed = {seed}", columns), members=50).to_frame()
    assert [*planned] == [*"abcd"]
    randoms = [qmc.discrepancy(one, method="WD") for one in np.random.default_rng(seed).random((100, 50, 4))]
    assert qmc.discrepancy((planned + 0.5) / 1000, method="WD") < min(randoms)


def test_new_members_go_where_the_database_is_thin(study):
    rng = np.random.default_rng(1)
    members = at_random(rng, 400)
    stocky = with_strengths(members[log_slenderness(members) < 0], rng)
    result = betaphi.plan(study(DATABASE + PLATES, tests=stocky[["h", "M", "w", "t"]]), members=30)
    assert [*result.columns] == ["h", "w", "t", "planned_slenderness"]
    assert (result.aim, result.existing.within) == ("spread", len(stocky))
    assert (result.to_frame().planned_slenderness > 1).mean() >= 0.9
    assert (
        betaphi.plan(study(DATABASE + PLATES), members=30, fresh=True).to_frame().planned_slenderness < 1
    ).mean() > 0.3


def test_specimens_outside_the_ranges_cover_nothing(study):
    tests = with_strengths(at_random(rng := np.random.default_rng(1), 40), rng)
    fresh = betaphi.plan(study(columns=RANGES + "T = 20"), members=10).to_frame()
    for outside in (tests.assign(T=500), tests.assign(T=20, h=1.2), tests.assign(T=20, t=10)):
        result = betaphi.plan(study(DATABASE + PLATES, columns=RANGES + "T = 20", tests=outside), members=10)
        assert result.existing.within == 0 and result.to_frame().equals(fresh)


def test_no_member_of_the_file_is_proposed_again_even_if_it_has_no_strength(study):
    tests = pd.DataFrame({"w": [20, 40, 60, 80], "t": 1, "M": [10, 12, 13, None]})
    path = study(DATABASE + PLATES, columns="w = { from = 20, to = 120, step = 20 }\nt = [1]", tests=tests)
    assert sorted(betaphi.plan(path, members=2).to_frame().w) == [100, 120]
    with pytest.raises(InputError, match=r"only 2 of the 6 .* in 4: the database has them already"):
        betaphi.plan(path, members=3)


def test_a_column_takes_the_unit_of_the_database(study, tmp_path):
    (tmp_path / "tests.csv").write_text("w (in),t,M\n20,1,9\n40,1,11\n60,1,12\n")
    result = betaphi.plan(study(DATABASE, columns="w = [20, 40, 60, 80]"), members=1)
    assert result.columns == {"w": [80]} and "w is in in, as the database's" in result.guesses[0]


@pytest.mark.parametrize("seed", range(3))
def test_proposed_members_narrow_the_equation_faster_than_random_ones(study, seed):
    rng = np.random.default_rng(seed)
    tests, everywhere = with_strengths(at_random(rng, 20), rng), terms(at_random(rng, 2000))
    result = betaphi.plan(study(DATABASE + PLATES + EQUATION, tests=tests), members=20)
    planned = result.to_frame()

    def error(*tables):
        """Of least-squares fits to many sets of made-up strengths, against the known equation."""
        own = terms(pd.concat(tables))
        strengths = own @ KNOWN[:, None] + rng.normal(0, NOISE, (len(own), 500))
        misses = np.linalg.lstsq(own, strengths)[0] - KNOWN[:, None]
        return np.sqrt(np.mean(misses * (everywhere.T @ everywhere @ misses)) * 4 / len(everywhere))

    randoms = [error(tests, at_random(rng, 20)) for _ in range(20)]
    assert error(tests, planned) < min(min(randoms), 0.87 * np.mean(randoms))
    foreseen = result.uncertainty
    assert foreseen.after / foreseen.before == pytest.approx(error(tests, planned) / error(tests), rel=0.1)
    assert foreseen.before == pytest.approx(error(tests) * foreseen.scatter / NOISE, rel=0.1)
    assert result.aim == "equation" and max(one.planned for one in result.bands) <= 5
    assert not {*rows(planned)} & {*rows(tests)}


def test_a_coefficient_that_no_specimen_acts_on_gets_members_first(study):
    tests = with_strengths(at_random(rng := np.random.default_rng(1), 30).assign(h=0), rng)
    result = betaphi.plan(study(DATABASE + PLATES + EQUATION, tests=tests), members=4)
    assert result.to_frame().h.min() > 0.3 and result.uncertainty.after < result.uncertainty.before / 5


def test_a_curve_with_values_by_group_gets_members_in_the_group_that_has_few(study):
    members = at_random(rng := np.random.default_rng(1), 300)
    members = members[log_slenderness(members) > 0]
    tests = with_strengths(pd.concat([members[members.h < 0.5][:60], members[members.h >= 0.5][:6]]), rng)
    groups = '[[groups]]\nname = "small"\nwhere = "h < 0.5"\n[[groups]]\nname = "large"\nwhere = "h >= 0.5"\n'
    curve = '[calibration]\nobjective = "scatter"\nper_group = "a"\n'
    curve += "coefficients = { b = 0, c = 0.3, lambda0 = 0.8, y0 = 1.5 }\n[criteria]\nkruppa = false\n"
    path = study(DATABASE + PLATES + groups + curve, 'where = "slenderness > 1"', tests=tests)
    result = betaphi.plan(path, members=12)
    assert result.to_frame().h.min() >= 0.5 and result.uncertainty.coefficients == 2
    # Each group's a is a mean of its ln P, and the groups share the ranges about equally.
    found = result.uncertainty
    expected = [found.scatter * np.sqrt(0.5 / 60 + 0.5 / count) for count in (6, 18)]
    assert [found.before, found.after] == pytest.approx(expected, rel=0.08)


def test_the_uncertainty_with_clusters_is_that_of_generalised_least_squares():
    rng = np.random.default_rng(2)
    slopes, pool = rng.normal(size=(600, 3)), rng.normal(size=(30, 3))
    clusters, of_pool = np.arange(600) % 150, np.arange(30) % 6 + 147
    residuals = 0.04 * rng.normal(size=150)[clusters] + 0.03 * rng.normal(size=600)
    model = Uncertainty(slopes, residuals, clusters.tolist(), pool, of_pool.tolist())
    assert (model.scatter, model.correlation) == pytest.approx((0.05, 0.64), rel=0.12)

    def variance(taken):
        own, labels = np.r_[slopes, pool[taken]], np.r_[clusters, of_pool[taken]]
        alike = model.correlation * (labels[:, None] == labels) + (1 - model.correlation) * np.eye(len(own))
        information = own.T @ np.linalg.solve(model.scatter**2 * alike, own) + 12 * np.eye(3)
        return np.mean(np.diag(pool @ np.linalg.solve(information, pool.T)))

    for member in (taken := [0, 4, 10, 6]):
        model.take(member)
    assert model.error**2 == pytest.approx(variance(taken), rel=1e-9)
    assert model.gains()[16] == pytest.approx(variance(taken) - variance([*taken, 16]), rel=1e-6)


@pytest.mark.parametrize("aim", ["spread", "equation"])
def test_what_is_set_aside_stays_apart_from_the_fit(study, aim):
    tests = with_strengths(at_random(rng := np.random.default_rng(4), 60), rng)
    tests["set_aside"] = np.where(tests.w % 10 == 0, "yes", "no")
    group = '[[groups]]\nname = "unseen"\nwhere = "set_aside == \'yes\'"\nset_aside = true\n'
    tables, keys = (
        DATABASE + 'cluster = "w"\n' + PLATES + group + EQUATION,
        f'set_aside = 0.25\naim = "{aim}"',
    )
    result = betaphi.plan(study(tables, keys, tests=tests), members=40)
    planned = result.to_frame()
    assert 7 <= (planned.set_aside == "yes").sum() <= 13
    assert np.ptp(log_slenderness(planned[planned.set_aside == "yes"])) > 2.5
    assert pd.concat([tests, planned]).groupby("w").set_aside.nunique().max() == 1
    tests.loc[tests.set_aside == "yes", "M"] *= 1.5
    assert betaphi.plan(study(tables, keys, tests=tests), members=40).to_json() == result.to_json()


@pytest.mark.parametrize(
    ("keys", "columns", "message"),
    [
        ('where = ["w > 30", "w > 500"]', RANGES, r"key plan.where: none of the .* w > 500 does not hold"),
        ('where = "slenderness > 50"', RANGES, r"key plan.where: none of the 200 .* slenderness > 50"),
        ("", RANGES + "r = { from = 1, to = 4, step = 5 }", r"plan.columns.r: none .* no multiple of 5 lies"),
        ("", RANGES + 'r = "sqrt(-t)"', r"plan.columns.r: none .* sqrt\(-t\) has no value"),
        ("", "w = [-2, -1]\nt = [1]", r"plan.columns: none of the 2 .* must be positive"),
        ("", "w = [10, 20]\nt = [1, 2]", "these allow only 4 different members, and 5 are asked for"),
        ("", "w = [10, 20]", r"key moments.My: .* \[plan.columns\] has no column 't'"),
        ("", RANGES + 'a = "b"\nb = "2 * a"', "the formulas of a, b go in a circle"),
        ("", RANGES + 'a = "__import__(1)"', "key plan.columns.a: "),
        ("", "w = { from = 1, to = 9 }", "key plan.columns.w: this range lacks the key 'step'"),
        ("", "w = { from = 9, to = 1, step = 1 }", "the limits cross"),
        ("", "w = { from = 1, to = 9, step = 0 }", "Give a positive number"),
        ("", 'w = [1, "a"]', "only numbers, or only labels"),
        ("", "w = [1, 1.0]", "in this list twice"),
        ("", 'k = ["a"]\nw = { from = "k", to = 9, step = 1 }', "plan.columns.w.from: k is no number"),
        ("", "w = 3", "there is nothing to choose"),
        ("", "section = [1, 2]", "writes the column 'section' itself"),
        ('aim = "equation"', RANGES, r"key plan.aim: this needs a \[database\]"),
    ],
)
def test_a_bad_plan_is_refused_with_its_key_and_its_reason(study, keys, columns, message):
    with pytest.raises(InputError, match=message):
        betaphi.plan(study(keys=keys, columns=columns), members=5)


def test_a_database_that_cannot_serve_says_how_to_go_without_it(study):
    def error(**tests):
        done = CliRunner().invoke(app, ["plan", str(study(DATABASE + PLATES, **tests))])
        assert done.exit_code == 2
        return done.stderr

    assert "give --fresh" in error()
    lacking = error(tests=pd.DataFrame({"w": [20, 30, 40], "t": 1, "M": 15}))
    assert "plan.columns.h" in lacking and "give --fresh" in lacking


def test_a_study_with_a_plan_runs_as_it_does_without(small_study):
    plain = betaphi.run_study(small_study())
    assert betaphi.run_study(small_study(f"[plan.columns]\n{RANGES}")).assessments == plain.assessments


def test_tubes_are_planned_for_simulate_and_nothing_is_lost(study, tmp_path):
    others = '[columns]\nold = "M_test / 2"\n[[groups]]\nname = "ours"\nwhere = "source == \'ours\'"\n'
    path, folder = (
        study(DATABASE + TUBES + others, "members = 20\nset_aside = 0.2", TUBE_RANGES),
        tmp_path / "planned",
    )
    done = CliRunner().invoke(app, ["plan", str(path), "--fresh", "--json"], catch_exceptions=False)
    found = pd.read_csv(folder / "planned.csv")
    assert found.to_dict("list") == json.loads(done.stdout)["columns"]
    # Of the 24, the four with an 80 mm hole in a depth of 60 mm cannot be made.
    assert len(found.drop_duplicates()) == 20 and (found.d_mm < found.H_mm).all()
    assert [*found.section] == [f"{H}x{B}x2" for H, B in zip(found.H_mm, found.B_mm, strict=True)]
    assert found.groupby("section").set_aside.nunique().max() == 1 and "yes" in {*found.set_aside}

    keys, origin = load_study(folder / "planned.toml"), Origin(folder / "planned.toml")
    database = Database(keys.data, read_database(keys, origin).table, origin, named=keys.columns)
    assert [row.member.section.depth for row in read_rows(database, keys, "bending", "kNm")] == [*found.H_mm]
    assert (keys.data.cluster, [one.set_aside for one in keys.groups]) == (["section"], [True])

    # Tested, and judged: the plan's column does not stand in for the slenderness.
    found.assign(M_kNm=5, planned_slenderness=9).to_csv(folder / "planned.csv", index=False)
    text = (folder / "planned.toml").read_text().replace("[database]", '[database]\ntested = "M_kNm"')
    (folder / "planned.toml").write_text(
        text + '[[models]]\ncurve = "asce8-22"\n[intervals]\nresamples = 0\n'
    )
    slenderness = betaphi.run_study(folder / "planned.toml").specimens.slenderness
    assert slenderness == pytest.approx(found.planned_slenderness, abs=6e-4)
    # The written study has its ranges last, and still plans.
    assert [*tomllib.loads(text)["plan"]["columns"]][-1] == "B_mm"
    with pytest.raises(InputError, match="in 20: the database has them already"):
        betaphi.plan(folder / "planned.toml")

    filled = {name: (folder / name).read_bytes() for name in ("planned.csv", "planned.toml")}
    done = CliRunner().invoke(app, ["plan", str(folder / "planned.toml"), "--fresh", "-o", str(folder)])
    assert done.exit_code == 2 and "the results would replace it" in done.stderr
    done = CliRunner().invoke(app, ["plan", str(path), "--fresh"], catch_exceptions=False)
    assert {name: (folder / "earlier-1" / name).read_bytes() for name in filled} == filled
    assert "Planned: 20 members on 6 sections" in done.stdout and "earlier-1" in done.stderr


def test_slenderness_of_a_column_is_that_of_plate_theory(study):
    tube = (
        TUBES.replace('"B_mm"', '"H_mm"')
        .replace('hole = { size = "d_mm" }\n', "")
        .replace('radius = "t_mm"', "radius = 0")
    )
    columns = "H_mm = [101, 151, 201]\nt_mm = 1\nfy_MPa = 350"
    found = betaphi.plan(
        study(tube + '[member]\nload = "compression"\n', columns=columns), members=3
    ).to_frame()
    critical = 4 * np.pi**2 * 200_000 / (12 * (1 - 0.3**2)) / (found.H_mm - 1) ** 2
    assert [*found.planned_slenderness] == pytest.approx([*np.sqrt(350 / critical)], rel=0.01)


def test_labels_stay_text_in_the_table_and_the_page(study, tmp_path):
    result = betaphi.plan(study("", columns='steel = ["=1+1", "<b>S355</b>"]'), members=2)
    page = betaphi.write_outputs(result, tmp_path / "out").read_text(encoding="utf-8")
    assert sorted(pd.read_csv(tmp_path / "out/planned.csv").steel) == ["'=1+1", "<b>S355</b>"]
    assert "&lt;b&gt;S355" in page and not (tmp_path / "out/planned.toml").exists()


def test_the_manuals_example_is_a_study_with_a_plan(tmp_path):
    manual = (Path(__file__).parents[2] / "docs/planning.md").read_text(encoding="utf-8")
    example = re.search("```toml\n(.*?)```", manual, re.DOTALL)[1]
    # With one depth, few candidates need the strips.
    (tmp_path / "study.toml").write_text(
        example.replace("to = 420", "to = 60").replace("step = 5", "step = 90")
    )
    result = betaphi.plan(tmp_path / "study.toml", members=10)
    assert {*result.columns["section"]} <= {
        f"60x90x{t}" for t in (1.5, 2, 2.5, 3, 4, 5)
    } and result.next_study


def test_a_column_that_the_fitted_equation_needs_is_asked_of_the_plan(study):
    rng = np.random.default_rng(0)
    tests = with_strengths(at_random(rng, 40), rng).assign(z=rng.uniform(1, 2, 40))
    search = '[calibration]\nequation = "C * w * t * z"\ncoefficients = { C = [0.01, 2] }\nphi = [0.05, 1]\n'
    with pytest.raises(InputError, match=r"plan.columns: the fitted equation needs a column.*'z'"):
        betaphi.plan(study(DATABASE + PLATES + search, "members = 5", tests=tests))

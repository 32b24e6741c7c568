"""Specimens that are set aside take no part in a fit, and are then judged."""

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

from betaphi.calibration import calibrate, load_results
from betaphi.cli.app import app
from betaphi.errors import InputError

ASIDE = "new == 'yes'"
LINE = {
    "tested": "Pt",
    "predicted": "old = 0.8 * x",
    "predicted_phi": 0.85,
    "equation": "k * x",
    "coefficients": {"k": (0.5, 1.5)},
    "cluster": "section",
    "kruppa": True,
    "folds": 3,
    "resamples": 0,
    "quick": True,
    "workers": 1,
}


def beams(scale=1.0):
    """Twenty sections of three beams. Every fifth is new, and `scale` times as strong as the others."""
    rng, section = np.random.default_rng(4), np.repeat(np.arange(20), 3)
    x, new = rng.uniform(10, 30, 60), section % 5 == 2
    table = {"section": section, "case": np.tile(["A", "B"], 30), "new": np.where(new, "yes", "no")}
    strength = x * rng.lognormal(0, 0.05, 60) * np.where(new, scale, 1)
    return pd.DataFrame(table | {"x": x, "My": 1.3 * x, "Mcrl": x * rng.uniform(1, 9, 60), "Pt": strength})


def summary(results):
    return " ".join(str(results).split())


def fitted(results):
    """All that a fit finds, without the gaps that stand for the specimens set aside."""
    found = results.model_dump(include={"calibration", "candidates", "recommendation", "price_of_safety"})
    for one in (found["calibration"], *found["candidates"]):
        one["example"]["row"] = results.specimens.line[one["example"]["row"]]
        for own in filter(None, [one["cross_validation"], (one["robust"] or {}).get("outer_loop")]):
            for key in ("fold_of", "professional_factor"):
                own[key] = [value for value in own[key] if value is not None]
    return found


@pytest.mark.parametrize(
    "options",
    [
        {"equation": ["k * x", "k * x + k"], "robust": True, "quick": False, "price_targets": [3]},
        {"by": "case", "per_group": "coefficients", "objective": "change"},
        {"equation": (), "coefficients": {"b": 0.1, "c": 0.3, "lambda0": 0.6, "y0": 1}, "by": "new"},
    ],
)
def test_the_fit_is_that_of_a_file_without_them_whatever_their_strengths(options):
    alone = calibrate(beams(), where="new == 'no'", **LINE | options)
    results = calibrate(beams(0.6), set_aside=ASIDE, **LINE | options)
    assert fitted(results) == fitted(alone) and alone.calibration.feasible
    seen, table = beams().new == "no", results.to_frame("specimens")
    assert table["calibrated"].to_numpy()[seen].tolist() == alone.model("calibrated").predicted
    assert (table["P left out calibrated"].isna().to_numpy() == ~seen).all()


def test_every_model_is_judged_on_them():
    table = beams(1.1)
    results, new = calibrate(table, set_aside=ASIDE, **LINE), table[table.new == "yes"]
    for model, k in (("old", 0.8), ("calibrated", results.calibration.coefficients["k"])):
        found, ratios = results.assessment(model, "set aside"), new.Pt / (k * new.x)
        assert (found.n, results.assessment(model).n) == (12, 60)
        assert (found.mean, found.cov) == pytest.approx((ratios.mean(), ratios.std() / ratios.mean()))
        assert found.efficiency == pytest.approx((found.phi / ratios).mean())
    own = results.assessment("calibrated", "set aside")
    assert f"On the 12 specimens set aside, it passes: mean {own.mean:.3f}," in summary(results)
    old = results.assessment("old", "set aside")
    assert f"Overall old {old.mean:.3f} {old.cov:.3f} 0.85 {old.beta0:.2f} {old.efficiency:.3f}" in summary(
        results
    )


def test_their_index_is_given_with_and_without_a_simulations_error():
    plain = calibrate(beams(), set_aside=ASIDE, **LINE | {"coefficients": {"k": 0.9}, "phi": 0.8})
    error = {"simulated": [{"mean": 0.98, "cov": 0.06, "source": "made up"}]}
    results = calibrate(
        beams(), set_aside=ASIDE, tables=error, **LINE | {"coefficients": {"k": 0.9}, "phi": 0.8}
    )
    first, second = (one.assessment("calibrated", "set aside").beta0 for one in (results, plain))
    assert first < second and f"β0 = {first:.2f} ({second:.2f} without the simulation's" in summary(results)


def test_a_miss_on_them_is_said_plainly_and_saved(tmp_path):
    beams(0.75).to_csv(tmp_path / "beams.csv", index=False)
    flags = "--tested Pt --equation k*x --coefficient k=0.5:1.5 --kruppa --quick --check --resamples 0"
    arguments = [
        str(tmp_path / "beams.csv"),
        *flags.split(),
        "--set-aside",
        ASIDE,
        "-o",
        str(tmp_path / "out"),
    ]
    ran = CliRunner().invoke(app, ["calibrate", *arguments])
    said = " ".join(ran.stdout.split())
    assert ran.exit_code == 1 and "every criterion on the 48 specimens of its fit" in said
    assert "On the 12 specimens set aside, it fails" in said and "over-predicted is 100.0%" in said
    assert "With those specimens counted in, it fails in the whole database." in said
    results = load_results(tmp_path / "out" / "results.json")
    assert results.solved and [one.set_aside for one in results.groups] == [True, False]


def test_a_split_cluster_is_a_warning_and_a_specimen_beyond_the_range_a_note():
    table, own = beams(), {"groups": [{"name": "A", "where": "case == 'A'"}]}
    table.loc[6, ["x", "Pt"]] = 50
    results = calibrate(
        table, set_aside=[ASIDE, "section == 0 and case == 'A' or section == 1"], tables=own, **LINE
    )
    assert [one.name for one in results.groups] == ["A", "set aside 1", "set aside 2", "all"]
    assert any("1 of the clusters that are set aside (0)" in one for one in results.warnings)
    (note,) = [one for one in results.guesses if "extrapolated" in one]
    assert 8 in note.lines and results.assessment("calibrated", "set aside 1").n == 12


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"set_aside": "section > 1"}, "set_aside: a fit needs at least 3 clusters, and this leaves 2"),
        ({"set_aside": "section > 99"}, "set_aside: .*the group 'set aside' has 0"),
        (
            {"set_aside": "section < 5", "by": "floor(section / 5)", "per_group": "phi"},
            "set_aside: .*in none of the groups that calibrated is for",
        ),
    ],
)
def test_what_cannot_be_set_aside(options, message):
    with pytest.raises(InputError, match=message):
        calibrate(beams(), **LINE | options)

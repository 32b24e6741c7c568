"""The bundled simulated beams, and the equation that the demo finds for them."""

import shutil
from itertools import product

import numpy as np
import pandas as pd
import pytest

import betaphi
from betaphi.datasets import copy_demo

SECTION = ["H_mm", "B_mm", "t_mm"]


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    return copy_demo(tmp_path_factory.mktemp("extended"), "rhs-extended").study


@pytest.fixture(scope="module")
def beams(study):
    return pd.read_csv(study.with_name("beams.csv"))


@pytest.fixture(scope="module")
def results(study):
    return betaphi.run_study(study, workers=1)


def test_the_beams_span_the_range_and_a_fifth_of_the_sections_is_set_aside(beams, tmp_path):
    paper = pd.read_csv(copy_demo(tmp_path).study.with_name("beams.csv"))
    ours = beams[beams.source == "betaphi"].assign(aspect=lambda d: d.B_mm / d.H_mm)
    pd.testing.assert_frame_equal(beams[beams.source == "paper"][paper.columns], paper)
    assert len(ours) >= 300 and (ours.M_ult_kNm > 0).all()
    spans = {
        "H_mm": (60, 420),
        "aspect": (0.35, 1.5),
        "t_mm": (1.5, 5),
        "hole_pct": (0, 90),
        "T_C": (24, 900),
    }
    for name, span in spans.items():
        assert (ours[name].min(), ours[name].max()) == pytest.approx(span, rel=0.02)
    aside = ours.groupby(SECTION).set_aside.agg(lambda own: "".join(set(own)))
    assert len(aside) >= 100 and set(aside) == {"yes", "no"}
    assert (aside == "yes").mean() == pytest.approx(0.2, abs=0.005)


def test_the_study_makes_a_row_again(study, beams, needs):
    needs(shutil.which("ccx"), "CalculiX")
    row = (
        beams[beams.source == "betaphi"]
        .query("hole_pct == 0 and 25 < H_mm / t_mm < 45 and B_mm < H_mm")
        .iloc[0]
    )
    where = f"section == '{row.section}' and hole_pct == 0 and T_C == {row.T_C}"
    [member] = betaphi.simulate(study, where=where, workers=1).members
    assert member.strength == pytest.approx(row.M_ult_kNm, rel=0.003)


def test_the_suggested_equation_holds_on_the_sections_set_aside(results, beams):
    assert results.recommendation.model == "suggested" and results.proposed.free_coefficients <= 8
    unseen = (beams.source == "betaphi") & (beams.set_aside == "yes")
    ratios, phi = (beams.M_ult_kNm / results.model("suggested").predicted)[unseen], results.proposed.phi
    n, mean, cov = len(ratios), ratios.mean(), ratios.std() / ratios.mean()
    # ASCE 8-22, without the factor for the simulation's error.
    scatter = np.sqrt(2 * 0.05**2 + (1 + 1 / n) * (n - 1) / (n - 3) * cov**2 + 0.21**2)
    assert np.log(1.52 * 1.1 * mean / phi) / scatter >= 2.5
    assert mean >= 1 and (ratios < 1).mean() < 0.2 and ratios.min() > 0.85
    assert (phi / ratios).mean() >= 0.89 and cov <= 0.05


def test_a_larger_hole_or_a_thinner_wall_never_raises_its_share_of_my(results, study, tmp_path, no_figures):
    """Through the mechanics. In the narrow sections, the net Mcrl rises as the hole grows past a half."""
    betaphi.write_outputs(results, tmp_path)
    holes, walls = range(0, 91, 15), (5, 3, 1.5)
    grid = pd.DataFrame(
        product([(100, 35), (380, 135), (200, 300)], (24, 900), walls, holes),
        columns=["size", "T_C", "t_mm", "hole_pct"],
    )
    grid[["H_mm", "B_mm"]] = grid.pop("size").tolist()
    grid.assign(ri_mm=3, ro_mm=grid.t_mm + 3).to_csv(tmp_path / "grid.csv", index=False)
    text = study.read_text(encoding="utf-8")
    (tmp_path / "grid.toml").write_text(
        'format = 1\ndatabase = { file = "grid.csv", predict_only = true, unit = "kNm" }\n'
        'models = [{ file = "equations/suggested.toml" }]\n'
        + text[text.index("[section]") : text.index("# No strength")],
        encoding="utf-8",
    )
    found = betaphi.run_study(tmp_path / "grid.toml").predictions
    shares = np.divide(found.models[0].predicted, found.specimens.My).reshape(-1, len(walls), len(holes))
    assert (np.diff(np.reshape(found.specimens.Mcrl, shares.shape)) > 0).any()
    assert (np.diff(shares, axis=1) < 0).all() and (np.diff(shares, axis=2) < 0).all()

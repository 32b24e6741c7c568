"""An equation in the members' variables: symbols to read, and names to compute with."""

import runpy

import ironcalc
import pandas as pd
import pytest

from betaphi.calibration import calibrate
from betaphi.reports import write_outputs
from betaphi.reports.figures.specimen_figures import strength_curves

BEAMS = pd.DataFrame(
    {"t": [1.5, 1.5, 1.5, 3, 3, 3], "hole": [0, 50, 80] * 2, "M_kNm": [12, 11, 10, 39, 36, 31]}
)
SECTION = {"shape": "rhs", "depth": 200, "width": 100, "thickness": "t", "inner_radius": 3}
FACTOR = (
    "(1 + k * hole_share**3) * (web_slenderness/100)**(-0.154 * slenderness**2/(1 + slenderness**2))"
    " * (yield_strain/0.003)**(-0.026/(1 + slenderness**2)) * width_to_depth**(0.047/(1 + slenderness**2))"
)


@pytest.fixture(scope="module")
def results():
    tables = {
        "section": SECTION | {"hole": {"shape": "round", "percent_of_web": "hole"}},
        "material": {"E": 200_000, "fy": 500},
        "calibration": {"cross_validate": False},
    }
    fixed = {"y0": 1.1, "b": 4, "c": 0.3, "k": -0.334}
    options = {"form": "smooth", "gross_buckling": True, "factor": FACTOR, "coefficients": fixed}
    return calibrate(BEAMS, tested="M_kNm", tables=tables, quick=True, resamples=0, phi=(0.1, 0.9), **options)


def test_the_summary_defines_each_symbol_and_breaks_between_factors(results):
    lines = str(results).splitlines()
    first = next(
        place for place, line in enumerate(lines) if line.startswith("  ρ = (1 − 0.334·η^3)·(ω/100)^")
    )
    assert lines[first + 1 : first + 3] == ["      ·α^(0.047/(1 + λ^2))", "  λ = sqrt(My/Mcrlg)"]
    text = " ".join(lines)
    assert "ω is H/t" in text and "η from 0 to 0.8" in text and "hole_share" not in text
    assert "Mcrlg is for local buckling of the section without its holes" in " ".join(text.split())


def test_its_files_give_the_strength_by_hand(results, tmp_path, no_figures):
    files = write_outputs(results, tmp_path).parent / "equations"
    inputs = {"My": 20, "Mcrlg": 20, "hole_share": 0.5, "web_slenderness": 80, "yield_strain": 0.0025}
    inputs["width_to_depth"] = 0.5
    expected = 20 * 1.1 / 5**0.3 * (1 - 0.334 / 8) * 0.8**-0.077 * (2.5 / 3) ** -0.013 * 0.5**0.0235
    assert runpy.run_path(str(files / "calibrated.py"))["calibrated"](**inputs) == pytest.approx(expected)
    text = (files / "calibrated.excel.txt").read_text(encoding="utf-8")
    assert "C2: hole_share" in text and "η (hole_share) is" in text
    sheet = ironcalc.create("check", "en", "UTC", "en")
    cells = [*map(str, inputs.values()), *(line for line in text.splitlines() if line.startswith("="))]
    for column, cell in enumerate(cells, start=1):
        sheet.set_user_input(0, 2, column, cell)
    sheet.evaluate()
    assert sheet.get_cell_value(0, 2, len(cells)) == pytest.approx(expected)


def test_the_figure_has_its_predictions_in_place_of_a_curve(results):
    (dots,) = [one for one in strength_curves(results).axes[0].lines if one.get_label() == "calibrated"]
    assert dots.get_xdata().tolist() == results.specimens.slenderness
    assert dots.get_ydata() * results.specimens.My == pytest.approx(results.model("calibrated").predicted)

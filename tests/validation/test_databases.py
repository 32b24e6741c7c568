"""Files as people keep them, against results that were worked out apart from betaphi."""

from pathlib import Path

import pandas as pd
import pytest

from betaphi.calibration import assess, run_study
from betaphi.datasets import copy_demo

OUTSIDE = Path(__file__).parents[3] / "shared/outside"
needs_outside = pytest.mark.skipif(
    not OUTSIDE.is_dir(), reason="other people's databases are not in the repository"
)


def statistics(results, group="all"):
    found = results.assessment(results.models[0].name, group)
    return found.n, found.mean, found.cov


@pytest.mark.parametrize(
    ("name", "lines", "guess"),
    [
        ("clean.csv", [], None),
        ("working-sheet.csv", [17, 18], "taken from line 3"),
        ("units-row-semicolons.csv", [], "comma as its decimal mark"),
        ("two-units.csv", [], "converted from kip-in to kNm"),
        ("missing-results.csv", [14, 15, 16], None),
    ],
)
def test_each_file_gives_the_clean_result(messy, name, lines, guess):
    results = assess(messy / name, tested="M_test", predicted="M_n", phi=0.9)
    assert statistics(results) == pytest.approx((12, 1.05840, 0.03900), abs=5e-6)
    assert [row.line for row in results.excluded] == lines
    assert guess in " ".join(results.guesses) if guess else not results.guesses
    assert len(results.warnings) - len(results.guesses) == (name == "missing-results.csv")


def test_the_working_sheet_by_section(messy):
    results = assess(messy / "working-sheet.csv", tested="M_test", predicted="M_n", by="section")
    assert [(found.group, found.n) for found in results.assessments] == [
        ("C150", 4),
        ("C200", 4),
        ("C250", 4),
        ("all", 12),
    ]
    assert results.specimens.inputs["id"][:2] == ["1_1", "1_2"]
    assert any("filled down" in guess for guess in results.guesses)


def test_a_lost_decimal_point_is_named_and_kept(messy):
    results = assess(messy / "lost-decimal-point.csv", tested="M_test", predicted="M_n", phi=0.9)
    assert (results.database.n, results.excluded) == (12, [])
    assert "line 6: tested / predicted is an outlier" in results.warnings[0]
    assert "M_test on line 6 (2533," in results.warnings[1]


WIDE_STUDY = """format = 1
[database]
file = '{}'
tested = "M_ult"
[unfold]
label = "T"
columns.M_ult = "M_ult (kNm)"
[columns]
H = "number(`Cross section`, 1)"
B = "number(`Cross section`, 2)"
t = "number(`Cross section`, 3)"
hole_pct = "number(Hole)"
[section]
shape = "rhs"
depth = "H"
width = "B"
thickness = "t"
outer_radius = "7.63 if H == 60 else {}"
inner_radius = "4.44 if H == 60 else {}"
hole.percent_of_web = "hole_pct"
[material]
grade = "lean-duplex"
temperature = "T"
[[models]]
curve = "asce8-22"
"""


def test_a_wide_table_from_a_paper_unfolds_to_the_paper_s_rows(messy, tmp_path, demo_results):
    beams = pd.read_csv(copy_demo(tmp_path).study.with_name("beams.csv"))[:50]
    study = tmp_path / "wide.toml"
    study.write_text(
        WIDE_STUDY.format(messy / "pasted-from-paper.txt", beams.ro_mm[49], beams.ri_mm[49]), encoding="utf-8"
    )
    results = run_study(study)
    specimens = results.specimens
    assert (specimens.tested, results.database.unit) == (beams.M_ult_kNm.tolist(), "kNm")
    assert list(specimens.named.values()) == [
        beams[name].tolist() for name in ("H_mm", "B_mm", "t_mm", "hole_pct")
    ]
    assert specimens.inputs["T"] == [f"{T}°C" for T in beams.T_C]
    assert specimens.line[4:6] == [3, 4]
    assert results.models[0].predicted == pytest.approx(demo_results.models[0].predicted[:50])


@needs_outside
def test_built_up_columns():
    file = OUTSIDE / "built-up-columns.csv"
    local = assess(file, tested="Pt", predicted="dsm_local(Pne, `P(crl,crd)`)", where="FM in ['L', 'LF']")
    assert statistics(local) == pytest.approx((595, 1.0748, 0.2531), abs=5e-5)
    assert local.assessments[0].phi_required == pytest.approx(0.753, abs=5e-4)
    assert (local.database.filtered, local.excluded) == (1037 - 595, [])
    distortional = assess(
        file, tested="Pt", predicted="dsm_distortional_column(Py, `P(crl,crd)`)", where="FM == 'D'"
    )
    assert statistics(distortional) == pytest.approx((84, 1.2007, 0.0642), abs=5e-5)


@needs_outside
def test_punching_shear():
    results = assess(OUTSIDE / "punching-shear.xlsx", tested="V_test", predicted="V_Rd")
    assert statistics(results) == pytest.approx((336, 2.2770, 0.2005), abs=5e-5)

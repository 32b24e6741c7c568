"""The workbook's formulas, recalculated by other programs."""

import re
import shutil
import subprocess
import zipfile

import ironcalc
import numpy as np
import pytest
from python_calamine import CalamineWorkbook

from betaphi.calibration import assess, calibrate, run_study
from betaphi.datasets import copy_demo
from betaphi.reports import write_outputs

HEAD = 8


def without_results(folder):
    """So that only a calculation can give a formula its value."""
    with zipfile.ZipFile(folder / "results.xlsx") as old, zipfile.ZipFile(folder / "bare.xlsx", "w") as new:
        for name in old.namelist():
            new.writestr(name, re.sub(rb"</f><v>.*?</v>", b"</f>", old.read(name)))
    return folder / "bare.xlsx"


def opened(results, folder):
    write_outputs(results, folder, "xlsx")
    return ironcalc.load_from_xlsx(str(without_results(folder)), "en", "UTC")


def columns(book, count):
    book.evaluate()
    return {
        book.get_cell_value(0, HEAD, column): [
            book.get_cell_value(0, HEAD + row, column) for row in range(1, count + 1)
        ]
        for column in range(1, 30)
    }


def with_groups(tests, _):
    """A criterion of COUNTIF would take A* for A, and a for A."""
    data = tests.assign(programme=np.repeat(["A", "a", "A*", "=1"], 20))
    return assess(
        data,
        tested="P_test",
        predicted=["true", "low = 0.8 * true"],
        by="programme",
        kruppa=True,
        resamples=0,
    )


def with_a_phi_for_each_group(tests, _):
    data = tests.assign(P=tests["P_test (kN)"] * np.tile([1, 0.8], 40))
    options = {"coefficients": {"k": 1}, "by": "flange", "per_group": "phi", "quick": True, "resamples": 0}
    results = calibrate(data, tested="P", equation="k * true", **options)
    assert results.assessments[-1].mixed_phi
    return results


SIMULATED = [
    {"name": "[x]", "where": "programme == 'A'", "mean": 0.9, "cov": 0.1, "n": 8, "source": "Ours"},
    {"where": "programme == 'B'", "validation": "betaphi"},
    {"name": "unknown", "where": "programme == 'C'", "source": "Theirs"},
]


def with_simulated_strengths(tests, _, **options):
    tables = {"simulated": SIMULATED}
    return assess(
        tests, tested="P_test", predicted="true", by="flange", tables=tables, resamples=0, **options
    )


def of_three_ratios(tests, _):
    return assess(tests[:3], ratio="P_test / true")


def of_statistics(_, folder):
    return run_study(copy_demo(folder, "channel-holes").study)


@pytest.mark.parametrize(
    "study",
    [with_groups, with_a_phi_for_each_group, with_simulated_strengths, of_three_ratios, of_statistics],
)
def test_the_formulas_give_the_results(study, web_tests, tmp_path, no_figures):
    results = study(web_tests, tmp_path)
    cases = results.assessments
    found = columns(opened(results, tmp_path), len(cases))
    keys = {"n": "n", "Mean": "mean", "COV": "cov", "β0": "beta0"}
    keys |= {"Min": "min", "P < 1": "share_below_one", "Efficiency": "efficiency"} if results.database else {}
    for heading, key in keys.items():
        assert found[heading] == pytest.approx([getattr(one, key) for one in cases], rel=1e-10), heading
    required = ["mixed" if one.mixed_phi else pytest.approx(one.phi_required, rel=1e-10) for one in cases]
    assert found["φ at the target"] == required
    assert found["β0 ≥ target"] == ["pass" if one.beta0_passed else "fail" for one in cases]
    if study is with_groups:
        assert found["Kruppa"] == ["fail"] * 5 + ["pass"] * 5


@pytest.mark.parametrize("copies", [1, 2])
def test_annex_d_on_both_sides_of_a_hundred_tests(web_tests, tmp_path, no_figures, copies):
    data = web_tests.loc[web_tests.index.repeat(copies)].reset_index(drop=True)
    results = assess(
        data,
        tested="P_test",
        predicted="true",
        nominal="0.9 * true",
        by="flange",
        standard="en1990",
        resamples=0,
    )
    found = columns(opened(results, tmp_path), 3)
    for heading, key in {
        "b": "b",
        "rk/rt": "characteristic",
        "rk/rd": "gamma_m",
        "γM*": "gamma_m_star",
    }.items():
        assert found[heading] == pytest.approx([getattr(one.annex_d, key) for one in results.assessments])


@pytest.mark.parametrize(
    "options",
    [
        {"basic_variables": {"true": 0.1}, "over_strength": {"true": 1.2}, "student_t": True},
        {"known_v_delta": 0.3, "series_size": 120, "over_strength": 1.2},
    ],
)
def test_annex_d_with_its_options_and_a_factor_for_each_group(web_tests, tmp_path, no_figures, options):
    data = web_tests.assign(P=web_tests["P_test (kN)"] * np.tile([1, 0.8], 40))
    search = {
        "coefficients": {"k": 1},
        "by": "flange",
        "per_group": "gamma",
        "gamma": (0.5, 5),
        "quick": True,
    }
    results = calibrate(data, tested="P", equation="k * true + 2", standard="en1990", **search, **options)
    assert results.assessments[-1].mixed_phi
    found = columns(opened(results, tmp_path), 3)
    for heading, key in {"b": "b", "rk/rt": "characteristic", "γM*": "gamma_m_star"}.items():
        assert found[heading] == pytest.approx([getattr(one.annex_d, key) for one in results.assessments])


def test_annex_d_follows_a_change_of_the_simulations_bias(web_tests, tmp_path, no_figures):
    results = with_simulated_strengths(web_tests, None, standard="en1990")
    book, expected = opened(results, tmp_path), [one.annex_d.gamma_m_star for one in results.assessments]
    assert columns(book, 7)["γM*"] == pytest.approx(expected)
    bias = next(column for column in range(1, 20) if book.get_cell_value(0, 5, column) == "Sm of [x]")
    book.update_cell_with_number(0, 6, bias, 0.45)
    assert columns(book, 7)["γM*"][2:6] == pytest.approx([2 * expected[2], *expected[3:6]])


def test_a_test_that_is_changed_or_emptied_in_its_own_column_changes_phi(
    small_study, tmp_path, no_figures, phi_by_hand
):
    database = "M,My,Mcrl\n10,10,40\n22,20,80\n36,30,120\n52,40,160\n70,50,200\n"
    book = opened(run_study(small_study('[[groups]]\nname = "g"\nwhere = "M > 0"\n', database)), tmp_path)
    tested = next(column for column in range(1, 20) if book.get_cell_value(1, 1, column) == "M")
    book.update_cell_with_number(1, 2, tested, 7)
    assert columns(book, 2)["φ at the target"] == pytest.approx([phi_by_hand([0.7, 1.1, 1.2, 1.3, 1.4])] * 2)
    book.clear_cell_contents(1, 2, tested)
    found, rest = columns(book, 2), np.array([1.1, 1.2, 1.3, 1.4])
    assert found["φ at the target"] == pytest.approx([phi_by_hand(rest)] * 2)
    assert found["Efficiency"] == pytest.approx([np.mean(0.9 / rest)] * 2) and found["n"] == [4, 4]


def test_libreoffice_gives_beta0(awkward_folder, awkward_results, tmp_path, needs):
    soffice = needs(shutil.which("soffice"), "LibreOffice")
    shutil.copy(awkward_folder / "results.xlsx", tmp_path)
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = [soffice, profile, "--headless", "--convert-to", "ods", without_results(tmp_path).name]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    head, *rows = (
        CalamineWorkbook.from_path(tmp_path / "bare.ods").get_sheet_by_index(0).to_python()[HEAD - 1 :]
    )
    assert [row[head.index("β0")] for row in rows] == pytest.approx(
        [one.beta0 for one in awkward_results.assessments]
    )

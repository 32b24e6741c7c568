"""A row for each specimen and model."""

import statistics

import numpy as np
import pandas as pd
import pytest

from betaphi.calibration import assess, init_study, run_study
from betaphi.errors import InputError

TESTED = [12.4, 13.1, 16.9, 21.2, 27.9]
PREDICTED = {"AISI S100": [10, 12, 15, 20, 24], "EC3 (2006)": [11, 11.5, 17, 19, 29]}
MEANS = {name: statistics.mean(np.divide(TESTED, own)) for name, own in PREDICTED.items()}
LONG = pd.DataFrame(
    [
        {
            "specimen": f"S{at}",
            "model": name,
            "Pt (kN)": tested,
            "Pn (kN)": own[at],
            "ratio": tested / own[at],
        }
        for at, tested in enumerate(TESTED)
        for name, own in PREDICTED.items()
    ]
)


def judged(table=LONG, **options):
    usual = {"tested": "Pt", "predicted": "Pn", "model_column": "model", "resamples": 0}
    return assess(table, **usual | options)


def means(results):
    return {one.model: one.mean for one in results.assessments if one.group == "all"}


def changed(row, column, value):
    table = LONG.astype(object)
    table.loc[row, column] = value
    return table


@pytest.mark.parametrize("seed", range(3))
def test_each_model_is_judged_once_on_each_specimen_in_any_order(seed):
    results = judged(LONG.sample(frac=1, random_state=seed).reset_index(drop=True))
    assert means(results) == pytest.approx(MEANS) and results.database.n == 5
    assert not any("come again" in one for one in results.warnings)


def test_formulas_ratios_and_single_models():
    assert means(judged(predicted="Pn / 2")) == pytest.approx({name: 2 * one for name, one in MEANS.items()})
    assert means(judged(tested=None, predicted=[], ratio="ratio")) == pytest.approx(MEANS)
    alone = judged(LONG.drop(columns="ratio"), predicted="AISI S100")
    assert means(alone) == pytest.approx({"AISI S100": MEANS["AISI S100"]})


def test_a_model_may_have_its_own_unit():
    table = LONG.rename(columns={"Pn (kN)": "Pn"}).assign(**{"Pn unit": ["kN", "N"] * 5})
    table["Pn"] *= [1, 1000] * 5
    assert means(judged(table)) == pytest.approx(MEANS)


def test_what_is_given_on_a_specimens_first_row_only_counts_for_all():
    table = LONG.astype(object)
    table.loc[1::2, ["specimen", "Pt (kN)"]] = None
    assert means(judged(table)) == pytest.approx(MEANS)


def test_a_specimen_that_one_model_lacks_is_left_out_for_all():
    results = judged(LONG.drop(index=3).reset_index(drop=True))
    assert [one.n for one in results.assessments] == [4, 4]
    assert [(one.line, one.reason) for one in results.excluded] == [(4, "Pn of EC3 (2006) is empty")]


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        (changed(3, "model", "AISI S100"), {}, "lines 4, 5: the specimen 'S1' has several rows"),
        (changed(3, "Pt (kN)", 13.2), {}, "lines 4, 5: the specimen 'S1' has Pt .* '13.1' and '13.2'"),
        (changed(3, "model", "aisi s100"), {}, "lines 2, 5: .* look like one model"),
        (changed(3, "specimen", None), {}, "line 5: specimen is empty"),
        (LONG.rename(columns={"specimen": "x"}), {}, "specimen_column"),
        (LONG, {"specimen_column": "ratio"}, "no specimen has rows for two models"),
        (LONG, {"by": "model"}, "cannot choose or group"),
    ],
)
def test_faults_name_their_lines(table, options, message):
    with pytest.raises(InputError, match=message):
        judged(table, **options)


@pytest.mark.parametrize(
    "options", [{}, {"by": "model"}, {"tested": None, "predicted": [], "ratio": "ratio"}]
)
def test_as_an_ordinary_table_it_gets_a_warning(options):
    warnings = judged(model_column=None, **options).warnings
    assert any("come again under each label of 'model'" in one and "model_column" in one for one in warnings)


def test_the_rows_of_one_model_get_none():
    warnings = judged(model_column=None, where="model == 'AISI S100'").warnings
    assert not any("come again" in one for one in warnings)


def test_several_long_files_are_one_database(tmp_path):
    in_newtons = LONG[4:].rename(columns={"Pn (kN)": "Pn (N)"})
    LONG[:4].to_csv(tmp_path / "a.csv", index=False)
    in_newtons.assign(**{"Pn (N)": in_newtons["Pn (N)"] * 1000}).to_csv(tmp_path / "b.csv", index=False)
    assert means(judged([tmp_path / "a.csv", tmp_path / "b.csv"])) == pytest.approx(MEANS)


def test_init_writes_its_study(tmp_path):
    LONG.to_csv(tmp_path / "long.csv", index=False)
    assert means(run_study(init_study(tmp_path / "long.csv", tmp_path).study)) == pytest.approx(MEANS)

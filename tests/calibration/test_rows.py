"""Which rows are in, how they are grouped, and the checks on them."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from betaphi.errors import InputError

TABLE = "id,mode,t,M,Mn\na,L,1,11,10\nb,L,2,24,20\nc,L,3,39,30\nd,D,4,44,40\ne,D,?,55,50\nf,L,6,,60\n"
MODEL = '[[models]]\npredicted = "Mn"\nphi = 0.9\n'


@given(
    st.lists(st.tuples(st.sampled_from(["1", "2", "", "x"]), st.sampled_from(["7", "0", "n/a"])), max_size=15)
)
def test_every_row_is_used_filtered_or_listed(assess_text, rows):
    rows = [("2", "7")] * 3 + rows
    text = "id,t,M,Mn\n" + "".join(f"s{n},{t},{8 + n},{Mn}\n" for n, (t, Mn) in enumerate(rows))
    results = assess_text(text, where="t > 1", fill_down=[])
    lines = dict(enumerate(rows, start=2))
    assert results.specimens.line == [line for line, row in lines.items() if row == ("2", "7")]
    assert results.database.filtered == sum(t == "1" for t, _ in rows)
    assert [row.line for row in results.excluded] == [
        line for line, row in lines.items() if row[0] != "1" and row != ("2", "7")
    ]


def test_models_are_judged_on_the_same_rows(assess_text):
    results = assess_text(TABLE, predicted=["Mn", "root = 10 * sqrt(t - 2)^2 + 20"], phi=[0.9, 0.8])
    assert [(found.model, found.n, found.phi) for found in results.assessments] == [
        ("Mn", 3, 0.9),
        ("root", 3, 0.8),
    ]
    assert [row.line for row in results.excluded] == [2, 6, 7]
    assert "sqrt has no value" in results.excluded[0].reason


def test_a_filter_that_leaves_nothing_is_refused(assess_text):
    with pytest.raises(InputError, match=r"^where: no row .*no cell of mode is 'l'. Did you mean 'L'"):
        assess_text(TABLE, where="mode == 'l'")


def test_a_study_excludes_with_a_reason_and_names_columns(run_text):
    study = (
        'tested = "M"\n[columns]\nhalf = "Mn / 2"\nwhole = "2 * half"\n[[models]]\npredicted = "whole"\n'
        '[[exclude]]\nlines = [2]\nreason = "grips slipped"\n'
        '[[exclude]]\nwhere = "id == \'e\'"\nreason = "bent"\n'
    )
    results = run_text(TABLE, study)
    assert [(row.line, row.reason) for row in results.excluded] == [
        (2, "excluded by the study: grips slipped"), (6, "excluded by the study: bent"), (7, "M is empty")
    ]  # fmt: skip
    assert (results.specimens.named["half"], results.assessments[0].mean) == (
        [10, 15, 20],
        pytest.approx(1.2),
    )
    assert not results.assessments[0].kruppa.required


@pytest.mark.parametrize(
    ("study", "message"),
    [
        ("[[exclude]]\nlines = [2]\n", r"exclude\[1\].reason: no test is dropped without a reason"),
        ('[[exclude]]\nreason = "x"\n', r"exclude\[1\]: say which rows"),
        ('[[exclude]]\nlines = [99]\nreason = "x"\n', r"exclude\[1\].lines: .*no specimen on line 99"),
        ('[columns]\nMn = "1"\n', "columns.Mn: .*has a column of this name"),
        ('[columns]\nu = "2 * v"\nv = "2 * u"\n', "columns.u: at character 5 .*no column 'v'"),
        ('[[models]]\npredicted = "t"\nratio = "t"\n', r"models\[2\]: give one of"),
        ('[standard]\nname = "en1990"\n[loads.L]\n', "'loads' is not available under EN 1990"),
        ('[unfold]\nlabel = "T"\ncolumns.x = ["t", "tt"]\n', "unfold: .*no column 'tt'"),
        ('[unfold]\nlabel = "T"\ncolumns.x = "t"\n', "unfold: there is only one column"),
        ('[unfold]\nlabel = "id"\ncolumns.x = ["t"]\n', "unfold: there is already a column named 'id'"),
        ('[unfold]\nlabel = "T"\nlabels = [1, 2]\ncolumns.x = ["t"]\n', "unfold: the lists differ"),
    ],
)
def test_bad_studies(run_text, study, message):
    with pytest.raises(InputError, match=f"study.toml.*{message}"):
        run_text(TABLE, f'tested = "M"\n{MODEL}{study}')


WIDE = "id,M_20,M_500,Mn_20,Mn_500\na,11,6,10,5\nb,26,,20,10\n"


def test_tested_and_predicted_unfold_together(run_text):
    study = f'tested = "M"\n{MODEL}[unfold]\nlabel = "T"\ncolumns.M = ["M_20", "M_500"]\ncolumns.Mn = '
    results = run_text(WIDE, study + '["Mn_20", "Mn_500"]')
    assert results.models[0].professional_factor == [1.1, 1.2, 1.3]
    assert results.specimens.inputs["T"] == ["20", "500", "20"]
    assert [(row.line, row.reason) for row in results.excluded] == [(3, "under M_500, M is empty")]
    with pytest.raises(InputError, match="List them in one order"):
        run_text(WIDE, study + '["Mn_500", "Mn_20"]')


def test_an_exclusion_keeps_the_rows_that_it_cannot_judge(run_text):
    results = run_text(TABLE, f'tested = "M"\n{MODEL}[[exclude]]\nwhere = "t == 1"\nreason = "thin"\n')
    assert results.specimens.line == [3, 4, 5, 6]
    assert "line 6: kept, since the exclusion" in results.warnings[0]


@pytest.mark.parametrize(
    "header", [",Test,,Code,\nid,20,400,20,400", "id,Test,,Code,\n,20°C,400°C,20°C,400°C"]
)
def test_a_wide_table_is_filled_down_case_by_case(run_text, header):
    study = f'tested = "M"\nfill_down = ["Mn"]\n{MODEL}'
    study += '[unfold]\nlabel = "T"\ncolumns = { M = "Test", Mn = "Code" }'
    results = run_text(f"{header}\na,10.5,7.2,10,7\nb,10.3,7.9,,\n", study)
    assert (results.specimens.tested, results.models[0].predicted) == ([10.5, 7.2, 10.3, 7.9], [10, 7, 10, 7])


def test_names_that_are_numbers_under_one_heading(run_text):
    study = (
        'tested = "M"\nby = "T"\n[[models]]\npredicted = "M0"\n[unfold]\nlabel = "T"\ncolumns.M = "Strength"'
    )
    results = run_text("id,M0,Strength,\n,,500,20\na,10,5,11\nb,20,10,24\nc,30,15,39\n", study)
    assert [(found.group, round(found.mean, 9)) for found in results.assessments] == [
        ("20", 1.2),
        ("500", 0.5),
        ("all", 0.85),
    ]


def test_a_small_group_is_named_and_stays_in_the_whole(assess_text):
    results = assess_text(TABLE, by="mode")
    assert [(found.group, found.n) for found in results.assessments] == [("L", 3), ("all", 5)]
    assert "Too few tests to judge, since that needs 3: the group 'D' (n = 2)" in results.warnings[0]


def test_groups_can_be_crossed_computed_blank_or_called_all(assess_text):
    text = "k,t,M,Mn\n" + "".join(f"{k},{t},{10 + t},{9 + t}\n" for k in ("all", "") for t in range(1, 7))
    assert [group.name for group in assess_text(text, by="k").groups] == ["all (k)", "(none)", "all"]
    assert [group.rows for group in assess_text(text, by=["k", "t > 3"]).groups][:2] == [[0, 1, 2], [3, 4, 5]]


def database(n, seed):
    random = np.random.default_rng(seed)
    t, fy = random.uniform(0.8, 3, n).round(2), random.choice([250, 350, 550], n)
    tested = (t * fy * random.lognormal(0.05, 0.1, n)).round(1)
    return [[f"s{row}", *values] for row, values in enumerate(zip(t, fy, tested, strict=True))]


def warnings_on(assess_text, rows):
    text = "id,t,fy,M\n" + "".join(",".join(map(str, row)) + "\n" for row in rows)
    return assess_text(text, predicted="t * fy", trends=[]).warnings


@pytest.mark.parametrize("n", [12, 100, 10_000])
def test_sound_data_give_no_warning(assess_text, n):
    assert warnings_on(assess_text, database(n, seed=n)) == []


def test_many_slips_give_few_warnings(assess_text):
    rows = database(10_000, seed=1)
    for row in rows[98::100]:
        row[1] *= 100
    warnings = warnings_on(assess_text, rows + rows[:50])
    assert len(warnings) == 4
    assert "and 92 more: tested / predicted is an outlier" in warnings[0]
    assert "t on lines 100, 200," in warnings[1]
    assert "line 10002 repeats line 2;" in warnings[2]
    assert "correlation" in warnings[3]


def test_a_row_copied_under_a_new_id_is_a_duplicate(assess_text):
    rows = database(30, seed=2)
    assert "line 32 repeats line 5" in warnings_on(assess_text, [*rows, ["new-1", *rows[3][1:]]])[0]


@pytest.mark.parametrize(("name", "inverse"), [("Pn/Pt", True), ("P_EC3/P_test", True), ("Pt/Pn", False)])
def test_an_inverse_ratio_is_suspected_by_its_name(assess_text, name, inverse):
    results = assess_text(f"id,{name}\na,0.9\nb,0.8\nc,0.85\n", tested=None, predicted=(), ratio=name)
    assert (f"1 / `{name}`" in " ".join(results.warnings)) == inverse

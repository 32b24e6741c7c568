"""A study's `ends`, as one name or a column."""

import pytest

from betaphi.calibration import run_study
from betaphi.errors import InputError

TABLE = "L,BC,P\n600,fixed,170\n1000,C-C,160\n1500,Clamped,150\n1000,pinned,140\n1000,,140\n"
STUDY = """format = 1
database = { file = "t.csv", tested = "P", unit = "kN" }
material = { E = 203000, fy = 350 }
section = { shape = "channel", depth = 100, width = 80, lip = 10, thickness = 2.5, inner_radius = 4 }
models = [{ dsm = true }]
[member]
load = "compression"
"""


@pytest.fixture
def run(tmp_path):
    def with_keys(keys, table=TABLE):
        (tmp_path / "t.csv").write_text(table, encoding="utf-8")
        (tmp_path / "study.toml").write_text(STUDY + keys, encoding="utf-8")
        return run_study(tmp_path / "study.toml")

    return with_keys


def loads(results, symbol):
    return list(results.to_frame("specimens")[f"{symbol} (kN)"])


def test_each_row_has_its_own_ends(run):
    results = run('length = "L"\nends = "BC"')
    assert loads(results, "Pcrd") == pytest.approx([245.0, 203.7, 190.6, 180.4], rel=3e-3)
    assert [(one.line, one.reason) for one in results.excluded] == [(6, "BC is empty")]
    assert "k_x" not in results.study["member"]
    assert any("With clamped ends" in one for one in results.assumptions)


def test_the_ends_count_once_in_the_global_load(run):
    halves = "k_x = 0.5\nk_y = 0.5\nk_t = 0.5"
    own, both, factors = (
        run(f'length = "L"\n{keys}') for keys in ('ends = "fixed"', f'ends = "fixed"\n{halves}', halves)
    )
    assert loads(own, "Pcre") == loads(both, "Pcre") == loads(factors, "Pcre")
    assert not any("in place of" in one for one in both.warnings)
    assert any("k_y as given" in one for one in run('length = "L"\nends = "fixed"\nk_y = 1').warnings)


@pytest.mark.parametrize(
    ("keys", "table", "words"),
    [
        ('ends = "clamped"', TABLE, "ends can act only on a length"),
        ('length = "L"\nends = "clampd"', TABLE, "Did you mean 'clamped'"),
        ('length = "L"\nends = "BC"', TABLE.replace("C-C", "F-F"), "line 3: there are no ends named 'F-F'"),
        ('length = "L"\nends = "BC"', TABLE.replace("600", "0"), "line 2: clamped ends can act only"),
    ],
)
def test_bad_ends_are_refused(run, keys, table, words):
    with pytest.raises(InputError, match=words):
        run(keys, table)

"""The summary, the report and the folder of a simulation, from one small real analysis."""

import io
import shutil
import tomllib
import zipfile
from html import unescape
from xml.etree import ElementTree

import pypdf
import pytest
from hypothesis import given
from hypothesis import strategies as st
from python_calamine import CalamineWorkbook
from rich.cells import cell_len

from betaphi.calibration import assess, load_results, run_study, simulate
from betaphi.calibration.results.simulation_results import with_shapes
from betaphi.reports import draw_figures, write_outputs
from betaphi.reports.output.folder import write, write_again
from betaphi.reports.simulation_report import simulation_report
from betaphi.reports.terminal import show

NAME = "<b>$x_1$</b> & #"
STUDY = """format = 1
[database]
file = "beams.csv"
tested = "M_kNm"
[section]
shape = "rhs"
depth = 60
width = 60
thickness = "t"
inner_radius = 0
outer_radius = 0
[material]
E = 203000
fy = 350
[member]
load = "bending"
length = 70
[simulation]
fineness = 0.5
step = 0.3
[[models]]
dsm = true
"""


@pytest.fixture(scope="module")
def folder(needs, tmp_path_factory):
    needs(shutil.which("ccx"), "CalculiX")
    folder = tmp_path_factory.mktemp("simulation")
    # Equal members are solved once.
    rows = [f"{NAME},1.5,2", "B,1.5,2.5", "C,1.5,3", "D,-1,2"]
    (folder / "beams.csv").write_text("\n".join(["id,t,M_kNm", *rows]), encoding="utf-8")
    (folder / "study.toml").write_text(STUDY, encoding="utf-8")
    write_outputs(simulate(folder / "study.toml", folder / "out", workers=1), folder / "out", "all")
    return folder / "out"


@pytest.fixture(scope="module")
def result(folder):
    return load_results(folder / "results.json")


def with_members(result, changes):
    members = [result.members[0].model_copy(update={"line": 2 + n} | one) for n, one in enumerate(changes)]
    return result.model_copy(update={"members": members})


def shown(result, **options):
    show(result, file=(text := io.StringIO()), **options)
    return text.getvalue()


def test_every_format_has_the_answer_the_imperfections_and_the_names_as_typed(folder, result):
    word = ElementTree.fromstring(zipfile.ZipFile(folder / "report.docx").read("word/document.xml"))
    rows = CalamineWorkbook.from_path(folder / "results.xlsx").get_sheet_by_name("Report").to_python()
    page = (folder / "report.html").read_text(encoding="utf-8")
    texts = [
        unescape(page),
        "".join(one.extract_text() for one in pypdf.PdfReader(folder / "report.pdf").pages),
        "".join(word.itertext()),
        " ".join(str(cell) for row in rows for cell in row),
        shown(result, verbose=True),
    ]
    wanted = ["3 of the 4 members", "line 5 (invalid)", NAME, result.solver, "t/10", "Theofanous, M."]
    wanted += [
        f"{result.members[0].strength:.4f}"[:4],
        f"mean {result.members[0].strength * (1 / 2 + 1 / 2.5 + 1 / 3) / 3:.3f}",
    ]
    for text in texts:
        assert [one for one in wanted if "".join(one.split()) not in "".join(text.split())] == []
    assert "<b>" not in page + result._repr_html_()
    assert "figures/members.png" in (folder / "tables.tex").read_text(encoding="utf-8")
    figure = ElementTree.parse(folder / "figures/members.svg").getroot()
    assert f"{NAME} (line 2)" in figure.itertext()
    # The key to the colours, and three members.
    assert len(figure.findall("{*}image")) == 4


def test_only_a_strength_is_marked_on_its_path(result):
    changes = [{}, {"status": "strain-limit"}, {"status": "not-converged", "strength": None}]
    untested = with_members(result, changes).model_copy(update={"comparison": None})
    peaked, limited, failed = draw_figures(untested)["members"].axes
    marks = [[one for one in axes.lines if one.get_marker() != "None"] for axes in (peaked, limited, failed)]
    assert [[one.get_label() for one in own] for own in marks] == [["peak"], ["at the strain limit"], []]
    assert marks[0][0].get_ydata()[0] == result.members[0].strength
    assert [one.get_text() for one in failed.texts] == ["No strength:\nnot-converged"]


def test_the_members_are_drawn_in_the_order_of_the_table(result):
    many = with_members(result, [{"label": f"M{number}"} for number in range(12)])
    pictures = [one for one in simulation_report(many).pictures if one.name.startswith("members")]
    assert [one.name for one in pictures] == ["members", "members-2", "members-3"]
    figure = simulation_report(with_shapes(many, lambda key: None)).pictures[-1].draw()
    texts = sorted(figure.texts, key=lambda one: -one.get_position()[1])
    assert [one.get_text() for one in texts if "line" in one.get_text()] == ["M10 (line 12)", "M11 (line 13)"]
    assert sum("No picture" in one.get_text() for one in texts) == 2


MEMBERS = st.fixed_dictionaries({"label": st.text("aW试\n ", max_size=80)}).flatmap(
    lambda named: (
        st.sampled_from([named, named | {"status": "strain-limit"}])
        | st.integers(1, 60).map(
            lambda count: named | {"status": "out-of-balance", "strength": None, "reason": "because " * count}
        )
    )
)


@given(changes=st.lists(MEMBERS, min_size=1, max_size=10), copies=st.sampled_from([1, 50]))
def test_the_summary_fits_a_screen_and_hides_no_failure(result, changes, copies):
    many = with_members(result, changes * copies)
    text = shown(many)
    # The warnings and the closing lines take the rest of 30.
    assert len(text.splitlines()) <= 24 and max(map(cell_len, text.splitlines())) <= 100
    found = sum(one.strength is not None for one in many.members)
    if found < len(many.members):
        assert (f"{found} of the {len(many.members)}" if found else "No member") in text
        assert "(out-of-balance): because" in text or "Not shown" in text


def test_an_edited_study_is_kept_and_an_untouched_one_is_renewed(result, tmp_path):
    plain = with_members(result, [{"loads": []}]).model_copy(update={"comparison": None, "inputs": {}})
    study = tmp_path / "simulated.toml"
    for text in ("first", "second"):
        assert not write(plain.model_copy(update={"next_study": text}), tmp_path).notes
        assert study.read_text() == text
    study.write_text("mine")
    assert "is kept" in write(plain, tmp_path).notes[0]
    assert study.read_text() == "mine"


def test_an_edited_study_of_other_members_is_moved_aside(result, tmp_path):
    plain = with_members(result, [{"loads": []}]).model_copy(update={"comparison": None, "inputs": {}})
    study, edited = tmp_path / "simulated.toml", "title = 'mine'\nmaterial.fy = 350"
    study.write_text(edited)
    for fy, fate in ((350, "is kept"), (250, "describes other members")):
        renewed = plain.model_copy(update={"next_study": f"material.fy = {fy}"})
        assert fate in write(renewed, tmp_path).notes[0]
    assert study.read_text() == "material.fy = 250"
    assert (tmp_path / "earlier-1/simulated.toml").read_text() == edited


def test_the_report_is_written_again_with_the_same_bytes_and_leaves_the_table(folder, result, tmp_path):
    shutil.copy(folder / "results.json", tmp_path)
    (tmp_path / "simulated.csv").write_text("mine")
    write_again(result, tmp_path / "results.json", tmp_path, "html")
    assert (tmp_path / "report.html").read_bytes() == (folder / "report.html").read_bytes()
    assert (tmp_path / "simulated.csv").read_text() == "mine"


def test_the_next_study_has_the_error_against_the_runs_own_tests(folder, result):
    """The three tests, of 2, 2.5 and 3 kNm, have one simulated strength."""
    [own] = run_study(folder / "simulated.toml").simulated
    expected = (2.5 / result.members[0].strength, 0.2, 3)
    assert (own.mean, own.cov, own.n) == pytest.approx(expected, abs=1e-4)


def test_strengths_that_are_simulated_too_validate_nothing(folder):
    study = folder.parent / "theirs.toml"
    study.write_text(f'{STUDY}[[simulated]]\nsource = "Theirs"\n', encoding="utf-8")
    [own] = tomllib.loads(simulate(study, folder, workers=1).next_study)["simulated"]
    assert own["validation"] == "betaphi"


def test_a_study_of_simulated_strengths_says_so(folder, result):
    results = assess(folder / "simulated.csv", tested="M_fe_kNm", predicted="M_kNm", phi=0.9)
    assert "3 specimens, all simulated" in shown(results)
    assert f"simulated by finite elements ({result.solver})" in " ".join(shown(results, verbose=True).split())

"""From a study to its members, their keys and their saved files; and back from simulated.csv. No solver."""

import math
from dataclasses import fields, replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from betaphi.calibration import assess, init_study, run_study, simulate
from betaphi.calibration.results.saved_solutions import SavedSolutions, Solution, key_of, packed
from betaphi.calibration.results.simulation_results import Shape
from betaphi.calibration.simulation.members import read_rows
from betaphi.calibration.simulation.remarks import stiffened_by_ends
from betaphi.calibration.specimen_cache import read_database
from betaphi.calibration.study.reading import load_study
from betaphi.datasets import copy_demo
from betaphi.errors import InputError
from betaphi.errors.origin import Origin
from betaphi.finite_elements.material import carbon_steel
from betaphi.finite_elements.member import Imperfections, Member, Settings
from betaphi.inputs.members.coupon_file import read_coupon
from betaphi.inputs.row_choice import choose_rows
from betaphi.resistance import GRADES, CentrelineSection, Hole, HollowSection, elastic_buckling, stress_strain

SIZES = 'depth = "H"\nwidth = "B"\nthickness = "t"\ninner_radius = 2\n'
TUBE, CHANNEL = f'shape = "rhs"\n{SIZES}', f'shape = "channel"\nlip = 15\n{SIZES}'
TABLE = "id,H,B,t\na,200,70,2\n"


def rows_of(path):
    study, origin = load_study(path, {"simulation": {}}), Origin(path)
    load = study.limit_state.name

    def read(database):
        return read_rows(database, study, load, "kNm" if load == "bending" else "kN")

    return choose_rows(study.data, read_database(study, origin).table, origin, read, named=study.columns)


@pytest.fixture
def study(tmp_path):
    def write(more="", section=TUBE, table=TABLE, database=""):
        (tmp_path / "t.csv").write_text(table, encoding="utf-8")
        steel = "[material]\nE = 200000\nfy = 350"
        text = f'format = 1\n[database]\nfile = "t.csv"\n{database}\n{steel}\n[section]\n{section}\n{more}'
        (tmp_path / "study.toml").write_text(text, encoding="utf-8")
        return tmp_path / "study.toml"

    return write


def test_the_demo_gives_the_papers_beams(tmp_path):
    _, rows = rows_of(copy_demo(tmp_path).study)
    assert len({key_of(row.member, Settings(), "2.20") for row in rows}) == 200
    for row in rows:
        section = row.member.section
        length = {60: 300, 120: 360, 300: 900, 380: 1425 if section.width == 570 else 1140}[section.depth]
        assert (row.member.length, row.member.ends) == (length, "fixed")
    assert (rows[0].tested, rows[0].member.material.E) == (10.3, GRADES["lean-duplex"].E(24))


@pytest.mark.parametrize(
    ("more", "table", "length"),
    [
        ("", "id,H,B,t\na,60,40,2\n", 300),
        ("", "id,H,B,t\na,100,250,2\n", 625),
        ('[member]\ncompressed = "left"', "id,H,B,t\na,100,250,2\n", 750),
        ('[member]\nload = "compression"', "id,H,B,t\na,60,40,2\n", 180),
        ('[section.hole]\nshape = "slotted"\nsize = 50\nlength = 350', TABLE, 750),
        ('[section.hole]\nshape = "round"\nsize = 50\nspacing = 400', TABLE, 800),
    ],
)
def test_a_member_with_no_length_is_short_and_fixed(study, more, table, length):
    (row,) = rows_of(study(more, table=table))[1]
    assert (row.member.length, row.member.ends, row.has_length) == (length, "fixed", False)


def test_an_open_section_with_no_length_holds_three_distortional_half_waves(study):
    member = rows_of(study(section=CHANNEL))[1][0].member
    half_wave = elastic_buckling(member.section, E=200_000).distortional.half_wavelength
    assert member.length == pytest.approx(3 * half_wave, abs=5) and member.length > 3 * 200


def test_a_plain_channel_with_no_length_holds_four_local_half_waves(study):
    """An outstand's half-wave is about twice its width, so three depths would hold only one or two."""
    path = study('[member]\nload = "compression"', f'shape = "channel"\n{SIZES}', "id,H,B,t\na,50,50,1.5\n")
    assert rows_of(path)[1][0].member.length > 4 * 1.6 * 50


def test_the_ends_effect_on_buckling_gets_a_warning(study):
    database, rows = rows_of(study('[member]\nload = "compression"', table="id,H,B,t\na,100,100,1\n"))
    plates = 4 * math.pi**2 * 200_000 / 10.92 / 99**2 * 4 * 99
    for share, warnings in ((1.05, 0), (1.3, 1)):
        solution = Solution(status="ok", critical=share * plates)
        assert len(stiffened_by_ends(database.table, rows, [solution])) == warnings


@pytest.mark.parametrize(
    ("section", "keys", "outcome"),
    [
        (TUBE, "", "pinned"),
        (TUBE, "k_y = 0.5\nk_t = 1", "fixed"),
        (TUBE, 'k_y = 0.5\ncompressed = "left"', "pinned"),
        (TUBE, 'load = "compression"\nk_x = 0.5\nk_y = 0.5', "fixed"),
        (CHANNEL, "k_t = 0.5", "pinned"),
        (TUBE, 'load = "compression"\nk_y = 0.5', "k_x is 1 and k_y is 0.5"),
        (TUBE, "k_y = 0.7", "k_y is 0.7"),
        (TUBE, "cb = 1.3", "uniform moment"),
        (CHANNEL, "k_t = 1", "stop warping"),
        (CHANNEL, "distortional_length = 500", "no restraint against distortion"),
    ],
)
def test_the_ends_are_those_of_the_study_or_the_row_is_refused(study, section, keys, outcome):
    (row,) = rows_of(study(f"[member]\nlength = 2000\n{keys}", section))[1]
    if outcome in ("pinned", "fixed"):
        assert (row.member.length, row.member.ends) == (2000, outcome)
    else:
        assert row.member is None and outcome in row.fault


def test_a_bad_row_keeps_its_place_and_a_filtered_one_does_not(study):
    table = "id,H,B,t,M_kip-in\na,200,70,-2,1\nb,200,70,2,100\nc,200,,2,1\n"
    table += "d,200,70,40,1\ne,1,1,1,1\nf,200,70,2,\n"
    database, rows = rows_of(study(table=table, database='where = "id != \'e\'"\ntested = "M_kip-in"'))
    assert [(row.place, bool(row.member)) for row in rows] == [(0, 0), (1, 1), (2, 0), (3, 0), (5, 1)]
    assert [
        "must be positive" in rows[0].fault,
        "B is empty" in rows[2].fault,
        "no flat" in rows[3].fault,
    ] == [True] * 3
    assert (rows[1].tested, rows[4].tested) == (pytest.approx(11.29848), None)
    assert database.excluded == []


def test_imperfections_are_numbers_columns_or_formulas_in_any_unit(study):
    keys = '[simulation]\nlocal_imperfection = "0.2 * t"\nglobal_imperfection = "bow"\n'
    keys += "distortional_imperfection = 1"
    path = study(keys, CHANNEL, "id,H,B,t,bow (cm)\na,200,70,2,0.3\n")
    assert rows_of(path)[1][0].member.imperfections == Imperfections(local=0.4, distortional=1, overall=3)


def test_an_outline_of_your_own_takes_a_hole(study):
    outline = (
        'shape = "centreline"\nthickness = "t"\nwebs = 1\nnodes = [["B", 0], [0, 0], [0, "H"], ["B", "H"]]'
    )
    member = rows_of(study('[section.hole]\nshape = "square"\nsize = 50', outline))[1][0].member
    assert member.section == CentrelineSection(
        nodes=[[70, 0], [0, 0], [0, 200], [70, 200]], thickness=2, webs=[1]
    )
    assert member.hole == Hole(depth=50, shape="square") and len(key_of(member, Settings(), "2.20")) == 32


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ("[simulation]\nfineness = 0.1", "study.toml, key simulation.fineness: it is 0.1"),
        ("[simulation]\nlayers = 1.5", "key simulation.layers: found 1.5. Give a whole number"),
        ("[simulation]\nfinenes = 1", "Did you mean 'fineness'"),
        ("[simulation]\nlocal_imperfection = -1", "key simulation.local_imperfection: it is -1"),
        ('[simulation]\nstress_strain = "none.csv"', "key simulation.stress_strain: .*no such file"),
    ],
)
def test_a_bad_key_is_named(study, more, message):
    with pytest.raises(InputError, match=message):
        rows_of(study(more))


def test_a_missing_solver_is_one_line_before_anything_is_written(study, monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", "")
    with pytest.raises(InputError, match=r"^CalculiX \(ccx\) is not on the PATH. Install it: [^\n]*$"):
        simulate(study(), tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_run_ignores_the_table_and_points_a_study_with_no_strengths_to_simulate(study):
    table = "id,H,B,t,M_kNm\na,200,70,2,20\nb,200,70,2,21\nc,200,70,2,23\n"
    model, keys = "[[models]]\ndsm = true\n", '[simulation]\nlocal_imperfection = "t / 5"'
    plain, with_keys = (
        run_study(study(more, TUBE, table, 'tested = "M_kNm"')) for more in (model, model + keys)
    )
    assert with_keys.assessments == plain.assessments
    for more in (keys, model + keys):
        with pytest.raises(InputError, match="betaphi simulate"):
            run_study(study(more))


def test_init_fills_in_the_members_of_a_table_of_dimensions(tmp_path):
    table = "name,Depth (in),Width (in),t (in),lip (in),L (ft),Fy (ksi),hole_pct\nx,8,2.5,0.06,0.5,5,50,50\n"
    (tmp_path / "t.csv").write_text(table)
    started = init_study(tmp_path / "t.csv", tmp_path)
    member = rows_of(tmp_path / "study.toml")[1][0].member
    assert started.to_simulate and not started.complete
    found = member.section.depth, member.section.lip, member.length, member.material.fy, member.hole.depth
    assert found == pytest.approx((203.2, 12.7, 1524, 344.738, (8 - 4 * 0.06) * 12.7), rel=1e-5)


# A curve of the user's own


def coupon(tmp_path, text):
    (tmp_path / "coupon.csv").write_text(text, encoding="utf-8")
    return read_coupon(tmp_path / "coupon.csv").material(200_000)


@pytest.mark.parametrize(
    "text",
    [
        "strain,stress\n0,0\n0.00175,350\n0.02,360\n0.15,480\n",
        "Stress (ksi);Strain (%)\n50,7632;0,175\n52,2136;2\n69,6181;15\n",
        "t,ε,σ\n0,0,0\n1,0.00175,350\n2,0.02,360\n3,0.019,160\n4,0.0195,260\n5,0.15,480\n6,0.22,400\n",
    ],
    ids=["plain", "other units", "unloading and a neck"],
)
def test_a_coupon_becomes_true_stress_and_plastic_strain(tmp_path, text):
    expected = [(350.6125, 0), (367.2, math.log(1.02) - 0.001836), (552, math.log(1.15) - 0.00276)]
    assert np.array(coupon(tmp_path, text).table) == pytest.approx(np.array(expected), rel=1e-5)


def test_a_long_noisy_record_gives_the_curve_that_made_it(tmp_path):
    curve = stress_strain(GRADES["lean-duplex"], 24)
    strain = np.r_[np.linspace(0, 0.01, 1000), np.linspace(0.0101, curve.eu, 1000)]
    exact = np.linspace(0, curve.fu, 5000)
    stress = np.interp(strain, curve.strain(exact), exact) + np.random.default_rng(1).normal(
        0, 2, len(strain)
    )
    np.savetxt(tmp_path / "c.csv", np.c_[strain, stress], delimiter=",", header="strain,stress", comments="")
    found, plastic = np.array(read_coupon(tmp_path / "c.csv").material(curve.E).table).T
    true, true_plastic = curve.plastic_table().T
    assert found[plastic > 2e-4] == pytest.approx(
        np.interp(plastic, true_plastic, true)[plastic > 2e-4], rel=0.01
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("strain,stress\n0,0\n0.175,350\n2,360\n", "slope of 2000 MPa, and E is 200000"),
        ("strain,stress\n0,0\n0.00175,50.8\n0.02,52\n", "State the units"),
        ("strain,stress\n0,0\n0.001,200\n0.00175,350\n", "past the 0.2% proof stress"),
        (
            "true strain,true stress\n0,0\n0.00175,350\n0.02,360\n",
            "line 1: one column must hold the engineering",
        ),
        ("strain,stress\n0,0\n0.00175,\n0.02,360\n0.1,400\n", "line 3: stress is empty"),
        ("strain,stress\n0,0\n-0.00175,-350\n-0.02,-360\n", "two rows of positive"),
    ],
)
def test_a_doubtful_coupon_is_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        coupon(tmp_path, text)


def test_a_coupon_that_disagrees_with_fy_gets_a_warning(study, tmp_path):
    coupon(tmp_path, "strain,stress\n0,0\n0.002,400\n0.1,400\n")
    database, (row,) = rows_of(study('[simulation]\nstress_strain = "coupon.csv"'))
    assert row.member.material.fy == pytest.approx(400, rel=0.005)
    assert any("proof stress of 402 MPa, and fy is 350" in one for one in database.messages)


# Saved results

TUBE_SIZES = {"depth": 100, "width": 80, "thickness": 2, "inner_radius": 2, "outer_radius": 4}
MEMBER = Member(
    section=HollowSection(**TUBE_SIZES), material=carbon_steel(350), length=300, load="bending", ends="fixed"
)


def test_all_that_decides_a_result_is_in_its_key_and_nothing_else(monkeypatch):
    changes = {
        "section": HollowSection(**TUBE_SIZES | {"thickness": 2.000001}),
        "material": replace(MEMBER.material, nu=0.29),
        "length": 301,
        "load": "compression",
        "ends": "pinned",
        "compressed": "left",
        "hole": Hole(depth=10),
        "imperfections": Imperfections(overall=0),
    }
    assert changes.keys() == {one.name for one in fields(Member)}
    usual, others = Settings(), []
    for name, value in vars(usual).items():
        other = (
            not value if isinstance(value, bool) else value + 1 if isinstance(value, int) else 0.99 * value
        )
        others += [replace(usual, **{name: other})] * (name != "timeout")
    keys = [key_of(replace(MEMBER, **{name: value}), usual, "2.20") for name, value in changes.items()]
    keys += [key_of(MEMBER, one, "2.20") for one in others] + [key_of(MEMBER, usual, "2.21")]
    keys.append(same := key_of(MEMBER, usual, "2.20"))
    assert key_of(replace(MEMBER, length=np.float64(300)), Settings(timeout=5), "2.20") == same
    monkeypatch.setattr("betaphi.calibration.results.saved_solutions.MODEL_VERSION", 0)
    keys.append(key_of(MEMBER, usual, "2.20"))
    assert len(set(keys)) == len(keys)


@given(place=st.integers(0, 10_000), bit=st.integers(0, 7), cut=st.booleans())
def test_a_damaged_file_is_never_read_as_another_result(tmp_path_factory, place, bit, cut):
    saved, solution = (
        SavedSolutions(tmp_path_factory.mktemp("saved")),
        Solution(status="ok", strength=5, key="a"),
    )
    nodes = np.arange(60, dtype=np.float32).reshape(20, 3)
    content = bytearray(packed(solution, Shape(nodes, -nodes, np.arange(20)[None], True, False)))
    saved.prepare()
    saved.save("a", content)
    saved.save("b", content)
    assert (saved.solution("a"), saved.solution("b"), saved.shape("a").half_width) == (solution, None, True)
    place %= len(content)
    content[place] ^= 1 << bit
    saved.save("a", content[:place] if cut else content)
    assert saved.solution("a") is None or (
        saved.solution("a") == solution and (saved.shape("a").nodes == nodes).all()
    )


# A simulated table as a database

SIMULATED = """id,Mn,M_test,M_fe_kNm,status,fe_solver,fe_settings
a,10,10,11,ok,CalculiX 2.20,s
b,10,11,12,strain-limit,CalculiX 2.20,s
c,10,12,,timed-out,CalculiX 2.20,s
d,10,13,13,ok,CalculiX 2.20,s
e,10,14,99,not-converged,CalculiX 2.20,s
"""


def test_a_row_that_failed_never_counts_even_with_a_strength_typed_in(tmp_path):
    (tmp_path / "s.csv").write_text(SIMULATED)
    results = assess(tmp_path / "s.csv", tested="M_fe", predicted="Mn")
    assert results.assessments[0].mean == pytest.approx(1.2)
    assert [(one.line, one.reason.split()[-1]) for one in results.excluded] == [
        (4, "'timed-out'"),
        (6, "'not-converged'"),
    ]
    assert vars(results.database.simulated) == {"solver": "CalculiX 2.20", "n": 3, "at_strain_limit": 1}


def test_simulated_strengths_do_not_pass_for_tests_in_silence(tmp_path):
    (tmp_path / "s.csv").write_text(SIMULATED)
    for simulated, lines in ((None, [(2, 3, 5)]), ("betaphi", [])):
        results = assess(tmp_path / "s.csv", tested="M_fe", predicted="Mn", simulated=simulated)
        assert [one.lines for one in results.warnings if "as if they were tests" in one] == lines


@pytest.mark.parametrize(("predicted", "count"), [("Mn", 5), ("M_fe_kNm", 3)])
def test_real_tests_in_a_simulated_table_are_not_called_simulated(tmp_path, predicted, count):
    (tmp_path / "s.csv").write_text(SIMULATED)
    database = assess(tmp_path / "s.csv", tested="M_test", predicted=predicted).database
    assert (database.n, database.simulated) == (count, None)


@pytest.mark.parametrize(
    ("keys", "ends", "fault"),
    [
        ('ends = "clamped"', "fixed", ""),
        ('ends = "clamped"\nk_x = 1\nk_y = 1', "pinned", ""),
        ('ends = "simple"', "pinned", ""),
        ('ends = "simple"\nk_x = 0.5\nk_y = 0.5', None, "Give clamped ends"),
        ('ends = "clamped-guided"', None, "cannot have clamped-guided ends"),
    ],
)
def test_the_models_ends_agree_with_the_members(study, keys, ends, fault):
    _, (row,) = rows_of(study(f'[member]\nload = "compression"\nlength = 900\n{keys}', CHANNEL))
    assert (row.member and row.member.ends) == ends
    assert fault in row.fault

"""CUFSM's .mat files, read and written; and sections with restraints along them."""

import json
import math
from pathlib import Path

import cufsm_rs
import numpy as np
import pytest
from scipy.io import loadmat, savemat

import betaphi
from betaphi.errors import InputError
from betaphi.reports.single_analyses.kinds import page_of

GUIDE = Path(__file__).parents[3] / "shared/outside/cufsm"
E = 200_000.0
STEEL = [100, E, E, 0.3, 0.3, E / 2.6]
CHANNEL = [[50, 15], [50, 0], [0, 0], [0, 100], [50, 100], [50, 85]]
ZED = [[-50, 15], [-50, 0], [0, 0], [0, 100], [50, 100], [50, 85]]
LENGTHS = np.geomspace(20, 3000, 30)


def model(corners=CHANNEL, stress=lambda x, y: 350, **more):
    """Two strips to a flat."""
    places = np.arange(2 * len(corners) - 1) / 2
    x, y = (np.interp(places, range(len(corners)), own) for own in np.transpose(corners))
    return {
        "prop": np.array([STEEL]),
        "node": np.array([[n + 1, x[n], y[n], 1, 1, 1, 1, stress(x[n], y[n])] for n in range(len(x))], float),
        "elem": np.array([[n, n, n + 1, 1.5, 100] for n in range(1, len(x))]),
        "lengths": LENGTHS,
        "springs": 0,
        "constraints": 0,
    } | more


def cells(*rows):
    return np.fromiter((np.array(row, float) for row in rows), dtype=object)


def peer(variables):
    tables = [variables[name] for name in ("prop", "node", "elem", "constraints", "springs")]
    return cufsm_rs.Model(*(table if np.any(table) else None for table in tables))


def lowest(variables, lengths, **series):
    return np.ravel(cufsm_rs.strip(peer(variables), lengths, neigs=1, **series).load_factors)


@pytest.fixture
def buckle(tmp_path):
    def run(variables, **options):
        savemat(tmp_path / "model.mat", variables, do_compression=True)
        return betaphi.buckle(tmp_path / "model.mat", **options)

    return run


@pytest.fixture
def drawn(tmp_path):
    def run(section, **options):
        (tmp_path / "section.json").write_text(json.dumps({"nodes": CHANNEL, "thickness": 1.5} | section))
        return betaphi.buckle(tmp_path / "section.json", **{"E": E, "load": "compression"} | options)

    return run


def says(result, words):
    return any(words in warning for warning in result.warnings)


@pytest.mark.parametrize(
    ("name", "minima"),
    [
        ("rack_P", [1.4715, 1.0876]),
        ("zwlip_Mxr_p7rotspring", [0.8547, 1.301]),
        ("builtupcwlip_Pstress", [6.8585]),
    ],
)
def test_the_curves_that_cufsm_saved_for_the_dsm_design_guide(name, minima):
    if not GUIDE.is_dir():
        pytest.skip("CUFSM's files are not here")
    result = betaphi.buckle(GUIDE / f"{name}.mat")
    lengths, loads = loadmat(GUIDE / f"{name}.mat")["curve"][:, :, 0].T
    expected = loads[lengths <= 100]
    assert result.cufsm.curve.loads[: len(expected)] == pytest.approx(expected, rel=0.005)
    assert result.load_factors == pytest.approx(minima, rel=0.001)
    assert result.units["length"] == "in"
    assert not says(result, "saved in the file")


@pytest.mark.parametrize("seed", range(6))
def test_random_materials_springs_ties_and_fixed_freedoms_against_cufsm_rs(buckle, seed):
    random = np.random.default_rng(seed)
    a, b, c, d, e, f = random.permutation(11)[:6] + 1
    variables = model(
        ZED,
        lambda x, y: 100 + x + y,
        prop=np.array([STEEL, [7, 9e4, 1.5e5, 0.15, 0.25, 3e4]]),
        springs=np.array(
            [
                [1, a, 0, *random.uniform(0, [1, 50, 1, 900]), 0, 0, 0],
                [2, b, c, *random.uniform(0, [1, 50, 1, 900]), seed % 2, 0, 0],
            ]
        ),
        constraints=np.array([[d, 1, -0.7, e, 2], [d, 4, 0.02, e, 1], [d, 3, 1, e, 3]]),
    )
    variables["elem"][random.random(10) < 0.5, 4] = 7
    variables["node"][f - 1, 3 + seed % 4] = 0
    result = buckle(variables)
    assert result.cufsm.curve.loads == pytest.approx(lowest(variables, LENGTHS), rel=1e-5)
    assert not result.loads
    assert says(result, "only load factors")


def test_the_older_springs_are_the_newer_ones(buckle):
    older = model(springs=np.array([[3, 1, 0.2, 1], [3, 2, 0.5, 1], [9, 4, 700, 1]]))
    newer = model(springs=np.array([[1, 3, 0, 0.2, 0, 0.5, 0, 0, 0, 0], [2, 9, 0, 0, 0, 0, 700, 0, 0, 0]]))
    assert buckle(older).cufsm.curve.loads == pytest.approx(lowest(newer, LENGTHS), rel=1e-5)


@pytest.mark.parametrize("ends", ["S-S", "C-C", "C-F"])
def test_the_files_ends_and_terms(buckle, ends):
    terms, springs = [[1, 2, 3, 4], [1, 2, 9, 10, 11]], np.array([[1, 4, 0, 0.1, 0, 0, 500, 0, 0, 0]])
    variables = model(lengths=[300, 800], BC=ends, m_all=cells(*terms), springs=springs)
    result = buckle(variables)
    assert result.load_factors == pytest.approx(lowest(variables, [300, 800], m_all=terms, bc=ends), rel=1e-5)
    assert says(result, "several lengths")


def test_a_clamped_member_in_a_file_is_the_one_that_the_settings_give(buckle):
    in_file = buckle(model(lengths=600, BC="C-C", m_all=cells(range(1, 21))))
    asked = buckle(model(), length=600, ends="clamped")
    assert in_file.loads == asked.loads
    assert asked.cufsm.modes[-1].load == pytest.approx(in_file.load_factors[0], rel=1e-3)
    assert asked.loads["Pcrd"] > 1.1 * buckle(model()).loads["Pcrd"]


def test_a_column_has_its_loads_and_each_guess_is_stated(buckle):
    result = buckle(model())
    Py = 230 * 1.5 * 350 / 1000
    assert (result.loads["Py"], result.loads["Pref"]) == pytest.approx((Py, Py))
    assert [result.loads["Pcrl"] / Py, result.loads["Pcrd"] / Py] == pytest.approx(
        cufsm_rs.signature(peer(model())).minima[:, 1], rel=2e-3
    )
    assert says(result, "mm and MPa were taken")
    assert says(result, "350 MPa, was taken as fy")
    stated = buckle(model(stress=lambda x, y: 1), fy=350, units="mm")
    assert stated.loads["Pn"] == pytest.approx(result.loads["Pn"])
    assert not says(stated, "taken as fy") and not says(stated, "no units")
    assert "Pn" not in buckle(model(stress=lambda x, y: 1)).loads
    assert says(buckle(model(), units="in"), "not steel's")


def test_unknown_units_stay_the_files_own(buckle):
    in_metres = model(np.divide(CHANNEL, 1000), lambda x, y: 350e6, lengths=LENGTHS / 1000)
    in_metres["prop"][0, [1, 2, 5]] *= 1e6
    in_metres["elem"][:, 3] /= 1000
    result, usual = buckle(in_metres, length=2), buckle(model(), length=2000)
    assert result.units["force"] == "F"
    assert result.loads == pytest.approx({name: 1000 * load for name, load in usual.loads.items()}, rel=1e-4)


def test_bending_about_any_axis(buckle):
    assert buckle(model(stress=lambda x, y: 7 * (50 - y))).given["compressed"] == "bottom"
    free = model(ZED)
    free["node"] = cufsm_rs.stress(peer(free), Mxx=1e6).node
    result = buckle(free)
    (warning,) = (one for one in result.warnings if "neutral axis lies" in one)
    assert float(warning.split("Times ")[1].split()[0]) * result.loads["Mref"] == pytest.approx(1, rel=2e-3)
    assert result.loads["Mcrl"] / result.loads["Mref"] == pytest.approx(result.load_factors[0], rel=0.01)


def test_a_stale_curve_and_coarse_lengths_are_noticed(buckle):
    curve = np.column_stack([LENGTHS, lowest(model(), LENGTHS)])
    assert not says(buckle(model(curve=cells(*curve[:, None]))), "saved in the file")
    for stale in (cells(*curve[:, None] * [1, 1.05]), curve[..., None] * [[1, 1], [1.05, 2]]):
        assert says(buckle(model(curve=stale)), "saved in the file differs")
    assert says(buckle(model(lengths=[20, 55, 200])), "lengths are far apart")


def test_wide_strips_are_noticed(buckle):
    coarse = model()
    coarse["node"], coarse["elem"] = coarse["node"][::2], coarse["elem"][:5]
    coarse["node"][:, 0] = range(1, 7)
    assert says(buckle(coarse), "strips are too wide")
    assert says(buckle(coarse | {"lengths": 300, "BC": "C-C", "m_all": cells([1, 3])}), "strips are too wide")
    assert not says(buckle(model()), "strips are too wide")


def test_opening_a_written_model_leaves_it_and_its_fellow_in_the_folder(drawn, tmp_path):
    for load, content in (("bending", b"other"), ("compression", None)):
        name = f"signature-{load}.mat"
        (tmp_path / name).write_bytes(content or page_of(drawn({})).files()[name])
    betaphi.write_outputs(betaphi.buckle(tmp_path / "signature-compression.mat"), tmp_path)
    assert len([*tmp_path.glob("*.mat")]) == 2
    assert "Load factors at the curve" in (tmp_path / "buckling.html").read_text(encoding="utf-8")
    assert len((tmp_path / "load-factors.csv").read_bytes().splitlines()) > 100


def changed(name, row, column, value):
    table = model()[name]
    table[row, column] = value
    return {name: table}


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"GBTcon": {"glob": [0, 0], "dist": [1, 1]}}, r"cFSM\) is on, for distortional"),
        ({"springs": [[1, 3, 0, 1, 0, 0, 0, 0, 1, 0.5]]}, "springs, row 1: a discrete spring"),
        ({"springs": [[3, 1, 5, 1], [3, 1, 5, 0]]}, "row 2: a total stiffness"),
        ({"springs": [[3, 3, 5, 1]]}, "spring along the member"),
        ({"springs": [[12, 1, 5, 1]]}, "no such node"),
        ({"constraints": [[1, 1, 1, 2, 3]]}, "along the member to one across"),
        ({"constraints": [[1, 1, 1, 2, 1, 1, 3, 1]]}, "three freedoms"),
        ({"BC": "F-F"}, "no ends named"),
        ({"BC": "C-C"}, "lengths and m_all"),
        ({"node": np.zeros((0, 0))}, "has no node"),
        ({"node": "text"}, "node holds text"),
        ({"node": np.ones((501, 8))}, "over the limit"),
        ({"elem": np.ones((3, 4))}, "3 × 4"),
        ({"lengths": [10, -1]}, "positive"),
        (changed("node", 2, 0, 9), "node, row 3: number the nodes"),
        (changed("node", 2, 1, math.nan), "finite"),
        (changed("node", slice(None), 7, -1), "no stress is a compression"),
        (changed("elem", 4, 3, 0), "elem, row 5: give it a positive thickness"),
        (changed("elem", 4, 4, 3), "its material must be in prop"),
        (changed("prop", 0, 3, 4), "no material has these"),
    ],
)
def test_what_cannot_be_modelled_is_refused_by_name(buckle, change, words):
    with pytest.raises(InputError, match=rf"model\.mat.*{words}"):
        buckle(model(**change))


@pytest.mark.parametrize("option", [{"E": 210_000}, {"hole": 20}, {"load": "bending"}, {"depth": 100}])
def test_no_setting_is_ignored(buckle, option):
    with pytest.raises(InputError, match="has its own section"):
        buckle(model(), **option)


BACK_TO_BACK = {
    "nodes": [
        [side * (x + 0.75), y] for side in (1, -1) for x, y in [*CHANNEL[:3], [0, 25], [0, 75], *CHANNEL[3:]]
    ],
    "strips": [[n, n + 1] for n in range(15) if n != 7],
    "ties": [{"node": n, "to": n + 8, "freedoms": ["x", "y", "rotation"]} for n in (3, 4)],
}


@pytest.mark.parametrize(("load", "units", "scale"), [("bending", "mm", 1), ("compression", "in", 25.4)])
def test_the_written_model_has_our_curve_in_cufsm_rs_and_reads_back(drawn, tmp_path, load, units, scale):
    springs = [{"node": 1, "x": 0.05, "z": 2, "rotation": 400 / scale**2}, {"node": 6, "to": 14, "y": 0.3}]
    section = BACK_TO_BACK | {"springs": springs, "fixed": [{"node": 3, "freedoms": "y"}]}
    section |= {"nodes": np.divide(section["nodes"], scale).tolist(), "thickness": 1.5 / scale}
    steel = {"E": E, "fy": 350} if units == "mm" else {"E": 29_500, "fy": 50}
    result = drawn(section, load=load, units=units, **steel)
    (written := tmp_path / "written.mat").write_bytes(page_of(result).files()[f"signature-{load}.mat"])
    variables = loadmat(written)
    assert variables["springs"][:, 3:7].max(axis=0) == pytest.approx([0.05, 2, 0.3, 400 / scale**2])
    lengths, factors = np.vstack(variables["curve"][0])[10::45].T
    assert factors == pytest.approx(lowest(variables, lengths), rel=1e-4)
    again = betaphi.buckle(written)
    assert {name: again.loads[name] for name in result.loads} == pytest.approx(result.loads, rel=2e-3)
    assert again.gross.Cw is None


@pytest.mark.parametrize(("length", "half_waves"), [(3000, 1), (6000, 2)])
def test_a_sheathed_column_buckles_as_a_beam_on_an_elastic_foundation(drawn, length, half_waves):
    """P = n²·π²EI/L² + k·L²/(n²π²) (Timoshenko and Gere, section 2.10), for an I on both flanges' springs."""
    section = {
        "nodes": [[-25, 0], [0, 0], [25, 0], [-25, 100], [0, 100], [25, 100]],
        "strips": [[0, 1], [1, 2], [3, 4], [4, 5], [1, 4]],
        "thickness": 3,
        "springs": [{"node": node, "x": 0.008} for node in (1, 4)],
    }
    result = drawn(section, length=length)
    wave = length / half_waves / math.pi
    expected = E * (2 * 3 * 50**3 + 100 * 3**3) / 12 / wave**2 + 0.016 * wave**2
    assert result.loads["Pcre"] == pytest.approx(expected / 1000, rel=0.005)
    assert result.cases[0].modes[-1].half_wavelength == pytest.approx(length / half_waves)
    assert "Pcrd" not in result.loads
    assert not any("closed form" in one for one in result.assumptions)


@pytest.mark.parametrize(
    ("load", "length", "rel"),
    [("compression", 600, 0.05), ("compression", 3000, 0.01), ("bending", 3000, 0.01)],
)
def test_a_spring_of_no_account_leaves_the_loads_of_the_free_section(drawn, load, length, rel):
    """The strips allow for shear, which lowers a short member's global load. The closed form does not."""
    free = drawn({}, load=load, length=length)
    sprung = drawn({"springs": [{"node": 2, "x": 1e-9}]}, load=load, length=length)
    assert sprung.loads == pytest.approx(free.loads, rel=rel)


@pytest.mark.parametrize(
    ("section", "options", "words"),
    [
        ({"springs": [{"node": 6, "x": 1}]}, {}, "springs.*nodes from 0 to 5"),
        ({"springs": [{"node": 1}]}, {}, "give its stiffness"),
        ({"ties": [{"node": 1, "to": 1, "freedoms": "x"}]}, {}, "none to itself"),
        ({"fixed": [{"node": 1, "freedoms": "q"}]}, {}, "rotation"),
        (BACK_TO_BACK | {"ties": []}, {}, "in 2 pieces"),
        ({"springs": [{"node": 1, "x": 1}]}, {"length": 2000, "k_y": 0.5}, "do not apply"),
        ({"springs": [{"node": 1, "x": 1}], "webs": 2}, {"length": 2000, "hole": 30}, "holes and restraints"),
    ],
)
def test_impossible_restraints(drawn, section, options, words):
    with pytest.raises(InputError, match=words):
        drawn(section, **options)


def test_a_minimum_that_is_named_global_counts_without_a_length(drawn):
    flange = [[80, 10], [80, 0], [0, 0]]
    steel = {"fy": 350}
    whole = drawn({"nodes": [*flange, [0, 100], [80, 100], [80, 90]], "thickness": 2.5}, **steel)
    symmetry = [{"node": 3, "freedoms": ["y", "rotation"]}]
    half = drawn({"nodes": [*flange, [0, 50]], "thickness": 2.5, "fixed": symmetry}, **steel)
    assert 2 * half.loads["Pcre"] == pytest.approx(whole.loads["Pcrd"], rel=0.005)
    assert 2 * half.loads["Pn"] < whole.loads["Pn"]
    assert says(half, "part of a section")
    assert not says(half, "braced")


@pytest.mark.parametrize(("terms", "is_short"), [(5, True), (20, False)])
def test_terms_that_miss_the_local_mode_are_warned_of(buckle, terms, is_short):
    member = model(BC="C-C", lengths=[500.0, 1000.0], m_all=cells(*[range(1, terms + 1)] * 2))
    assert says(buckle(member), "miss a lower mode") == is_short


def test_a_cantilever_with_springs_has_load_factors_and_no_strength(buckle):
    spring, terms = np.array([[1, 4, 0, 1.0, 0, 0, 0, 0, 0, 0]]), [[1, 2, 3, 4]]
    variables = model(BC="C-F", lengths=[500.0], m_all=cells(*terms), springs=spring)
    result = buckle(variables)
    assert result.load_factors == pytest.approx(lowest(variables, [500], m_all=terms, bc="C-F"), rel=1e-4)
    assert not result.loads
    assert says(result, "only load factors")

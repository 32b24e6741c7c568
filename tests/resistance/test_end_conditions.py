"""Members with clamped, free and guided ends."""

import math

import cufsm_rs
import numpy as np
import pytest

from betaphi.errors import InputError
from betaphi.resistance import CentrelineSection, Channel, Hole, Span, elastic_buckling, section_properties
from betaphi.resistance.buckling.end_restraint import member_load
from betaphi.resistance.buckling.loaded_section import LoadedSection
from betaphi.resistance.finite_strips.end_conditions import EFFECTIVE_LENGTH, ends_named
from betaphi.resistance.finite_strips.restraints import Restraint, Term
from betaphi.resistance.finite_strips.series import series_load
from betaphi.resistance.finite_strips.signature import StripModel

STOCKY = Channel(depth=100, width=80, lip=10, thickness=2.5, inner_radius=4)
SLENDER = Channel(depth=150, width=110, lip=20, thickness=0.8, inner_radius=0)
NODES = np.array(
    [[40, 10], [40, 0], [20, 0], [0, 0], [0, 30], [0, 60], [0, 90], [25, 90], [50, 90], [50, 75]]
)
UNEQUAL = {
    "nodes": NODES,
    "strips": [[i, i + 1] for i in range(9)],
    "thickness": 1.5,
    "stress": 0.2 + NODES[:, 1] / 40,
    "E": 2e5,
    "nu": 0.3,
}


def column(section, length, ends="clamped", **more):
    return elastic_buckling(
        section, E=203000, load="compression", span=Span(length=length, ends=ends), **more
    )


def plate():
    """100 by 1 mm, held along both edges."""
    nodes, strips = [[x, 0] for x in np.linspace(0, 100, 7)], [[i, i + 1] for i in range(6)]
    unit = math.pi**2 / (12 * (1 - 0.3**2)) / 100**2
    held = [(0, "y"), (6, "y")]
    return StripModel(nodes=nodes, strips=strips, thickness=1, stress=[unit] * 7, E=1, nu=0.3, supports=held)


@pytest.mark.parametrize(
    ("ends", "short", "long"),
    [
        ("simple", 195.90233, 34.520025),
        ("clamped", 206.02778, 113.97815),
        ("simple-clamped", 198.30463, 65.382592),
        ("clamped-free", 100.61792, 11.207113),
        ("clamped-guided", 198.57102, 34.786920),
    ],
)
def test_eight_terms_give_the_loads_of_cufsm_rs_py(ends, short, long):
    found = [series_load(StripModel(**UNEQUAL), length, ends, range(1, 9))[0] for length in (300, 3000)]
    assert found == pytest.approx([short, long], rel=1e-6)


@pytest.mark.parametrize(("length", "k"), [(100, 6.74), (200, 4.85)])
def test_a_plate_with_clamped_loaded_edges_has_the_classical_coefficient(length, k):
    assert member_load(plate(), length, "clamped")[0] == pytest.approx(k, rel=2e-3)


def test_the_terms_reach_the_local_mode_of_a_long_member():
    thin = StripModel(**UNEQUAL | {"thickness": 0.05})
    least = min(thin.load_factor(length) for length in np.linspace(40, 100, 61))
    assert member_load(thin, 5000, "clamped")[0] == pytest.approx(least, rel=2e-3)
    assert series_load(thin, 5000, "clamped", range(1, 25))[0] > 1.5 * least


@pytest.mark.parametrize(("length", "kN"), [(600, 245.0), (1000, 203.7), (1500, 190.6)])
def test_a_clamped_column_has_the_distortional_load_of_cufsm_rs_py(length, kN):
    found = column(STOCKY, length)
    assert found.distortional.load == pytest.approx(1000 * kN, rel=2e-3)
    assert found.distortional.by_ends == pytest.approx(kN / 180.4, rel=3e-3)


@pytest.mark.parametrize("ends", EFFECTIVE_LENGTH)
def test_the_closed_form_has_the_global_load_of_the_series(ends):
    section = Channel(depth=60, width=40, lip=15, thickness=3, inner_radius=0)
    own, length = section_properties(section), 3000 / EFFECTIVE_LENGTH[ends]
    mesh, stress = own.mesh, own.unit_stress(bending=False)
    model = StripModel(nodes=mesh.nodes, strips=mesh.strips, thickness=3, stress=stress, E=1, nu=0)
    found = elastic_buckling(section, E=1, nu=0, load="compression", span=Span(length=length, ends=ends))
    assert found.overall.load == pytest.approx(member_load(model, length, ends)[0], rel=0.01)


def test_the_distortional_mode_is_found_above_many_local_ones():
    simple, clamped = column(SLENDER, 3000, "simple"), column(SLENDER, 3000)
    assert simple.local.load < clamped.local.load < 1.005 * simple.local.load
    # With terms 1 to 8, the first mode that cufsm-rs-py classes as over 90% distortional.
    assert clamped.distortional.load == pytest.approx(28463, rel=0.01)
    assert clamped.distortional.load > 3 * clamped.local.load


def test_a_mode_between_local_and_distortional_is_not_lost():
    section = Channel(depth=138, width=137, lip=23.5, thickness=1.77, inner_radius=1.77)
    found = column(section, 835, "clamped-free")
    lowest = member_load(LoadedSection(section.outline, found.loading).model, 835, "clamped-free")[0]
    assert min(found.local.load, found.distortional.load) == pytest.approx(203000 * lowest, rel=1e-3)


def test_a_member_shorter_than_its_half_wave_cannot_buckle_at_that_minimum():
    found = column(STOCKY, 200)
    assert found.distortional.half_wavelength > 200
    assert found.distortional.load > found.local.load > 2 * 180.4e3


def test_a_free_end_lowers_the_loads_however_long_the_member():
    simple, free = column(STOCKY, 20000, "simple"), column(STOCKY, 20000, "clamped-free")
    for name in ("local", "distortional"):
        assert 0.5 < getattr(free, name).load / getattr(simple, name).load < 0.75
    with pytest.raises(InputError, match="free end"):
        column(STOCKY, 600, "clamped-free", distortional_length=300)


def test_a_length_factor_replaces_that_of_the_ends():
    span = Span(length=1000, ends="clamped", k_y=1)
    assert (span.k_x, span.k_y, span.k_t) == (0.5, 1, 0.5)
    with pytest.raises(InputError, match="k_x"):
        Span(length=1000, k_x=float("nan"))


def test_holes_and_restraints_go_with_the_ends():
    hole = Hole(depth=40)
    simple, clamped = column(STOCKY, 600, "simple", hole=hole), column(STOCKY, 600, hole=hole)
    assert clamped.distortional.load / simple.distortional.load == pytest.approx(245.0 / 180.4, rel=3e-3)
    assert clamped.net_local == simple.net_local
    assert column(STOCKY, 600, distortional_length=300).distortional.load == pytest.approx(245e3, rel=2e-3)
    close = [
        column(STOCKY, 600, ends, distortional_length=120).distortional for ends in ("simple", "clamped")
    ]
    assert close[0] == close[1]


def test_ends_go_by_several_names():
    names = {"C-C": "clamped", "Fixed ": "clamped", "c-s": "simple-clamped", "free": "clamped-free"}
    assert {name: ends_named(name) for name in names} == names
    for name in ("F", "F-F", "simple-free", "", "c-c-c"):
        with pytest.raises(InputError, match="no ends named"):
            ends_named(name)


@pytest.mark.parametrize(("ends", "load"), [("clamped", 324.64048), ("clamped-free", 51.014889)])
def test_a_support_a_tie_and_a_spring_give_the_loads_of_cufsm_rs_py(ends, load):
    restraints = [
        Restraint((Term(2, "y"),)),
        Restraint((Term(0, "x"), Term(9, "x", -1))),
        Restraint((Term(7, "rotation"),), 500),
    ]
    model = StripModel(**UNEQUAL, restraints=restraints)
    assert series_load(model, 1500, ends, range(1, 9))[0] == pytest.approx(load, rel=1e-6)


@pytest.mark.filterwarnings("error")
def test_a_cantilever_whose_free_end_distorts_has_its_lowest_mode_as_the_global_one():
    angle = CentrelineSection(nodes=[(60, 15), (60, 0), (0, 0), (0, 60), (15, 60)], thickness=2)
    found = column(angle, 150, "clamped-free")
    mesh = found.gross.mesh
    nodes = [[n + 1, x, y, 1, 1, 1, 1, 1 / found.gross.area] for n, (x, y) in enumerate(mesh.nodes)]
    strips = [[n + 1, first + 1, second + 1, 2, 1] for n, (first, second) in enumerate(mesh.strips)]
    peer = cufsm_rs.Model([[1, 203000, 203000, 0.3, 0.3, 203000 / 2.6]], nodes, strips)
    expected = cufsm_rs.strip(peer, [150], neigs=1, bc="C-F", m_all=[list(range(1, 11))]).load_factors
    assert found.overall.load == pytest.approx(np.ravel(expected)[0], rel=0.01)
    assert found.overall.load < 0.8 * found.rigid_overall.load

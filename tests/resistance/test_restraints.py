"""Fixed freedoms, springs, ties and orthotropic walls, against the theory of plates and of columns."""

import math

import numpy as np
import pytest

from betaphi.errors import InputError
from betaphi.resistance.finite_strips.matrices import Elasticity
from betaphi.resistance.finite_strips.restraints import Restraint, Term, eliminated
from betaphi.resistance.finite_strips.signature import StripModel

E, NU, WIDTH, T = 200_000.0, 0.3, 100.0, 1.0
D = E * T**3 / 12 / (1 - NU**2)
EULER = math.pi**2 * D / WIDTH**2 / T
LINE = [[x, 0] for x in np.linspace(0, WIDTH, 11)]
CHAIN = [[n, n + 1] for n in range(10)]


def held(node, freedom, stiffness=math.inf):
    return Restraint((Term(node, freedom),), stiffness)


def joined(first, second, freedom, stiffness=math.inf):
    return Restraint((Term(first, freedom), Term(second, freedom, -1)), stiffness)


EDGES = [held(0, "y"), held(10, "y")]


def plate(restraints, nodes=LINE, strips=CHAIN, stress=(1,) * 11, **more):
    return StripModel(
        nodes=nodes, strips=strips, thickness=T, stress=stress, E=E, nu=NU, restraints=restraints, **more
    )


def test_a_plate_with_simple_and_with_clamped_edges():
    """k = 4 and 6.97 (Timoshenko and Gere, chapter 9). A stiff spring clamps too."""
    assert plate(EDGES).load_factor(WIDTH) == pytest.approx(4 * EULER, rel=1e-4)
    for stiffness in (math.inf, 1e9):
        clamped = plate([*EDGES, held(0, "rotation", stiffness)], supports=[(10, "rotation")])
        assert clamped.load_factor(0.66 * WIDTH) == pytest.approx(6.97 * EULER, rel=1e-3)


def test_a_plate_on_an_elastic_foundation():
    modulus = 0.05
    springs = [held(node, "y", modulus * WIDTH / 10) for node in range(1, 10)]
    expected = 4 * EULER + modulus * WIDTH**2 / math.pi**2 / T
    assert plate([*EDGES, *springs]).load_factor(WIDTH) == pytest.approx(expected, rel=1e-4)


def test_an_orthotropic_plate():
    wall = Elasticity(across=0.25, along=1.0, coupling=0.07, shear=0.1)
    least = 2 * (math.sqrt(wall.across * wall.along) + wall.coupling + 2 * wall.shear) * EULER * (1 - NU**2)
    found = plate(EDGES, materials=[wall] * 10).load_factor(WIDTH * (wall.along / wall.across) ** 0.25)
    assert found == pytest.approx(least, rel=1e-4)


@pytest.mark.parametrize("stiffness", [math.inf, 1e5])
def test_an_unloaded_plate_doubles_the_load_of_one_that_is_tied_to_it(stiffness):
    ties = [joined(n, n + 11, freedom, stiffness) for n in range(11) for freedom in ("y", "rotation")]
    model = plate(
        [*ties, *EDGES, *ties[:3]],
        nodes=LINE + [[x, T] for x, _ in LINE],
        strips=CHAIN + [[a + 11, b + 11] for a, b in CHAIN],
        stress=[1] * 11 + [0] * 11,
    )
    load, mode = model.mode(WIDTH)
    assert load == pytest.approx(8 * EULER, rel=1e-4)
    assert model.in_plane_shape(mode)[:, 1] == pytest.approx(
        np.tile(np.sin(np.linspace(0, math.pi, 11)), 2), abs=1e-4
    )


def test_a_ring_of_ties_leaves_one_freedom_unless_they_disagree():
    ring = [joined(0, 1, "x"), joined(1, 2, "x"), joined(2, 0, "x")]
    assert eliminated(ring) == {0: {8: 1}, 4: {8: 1}}
    assert eliminated([*ring, Restraint((Term(0, "x"), Term(2, "x")))]) == {0: {}, 4: {}, 8: {}}


@pytest.mark.parametrize(
    ("restraint", "words"),
    [
        (held(11, "x"), "nodes from 0 to 10"),
        (held(1, "x", -1), "negative stiffness"),
        (Restraint((Term(0, "x"), Term(1, "z"))), "along the member to one across it"),
    ],
)
def test_impossible_restraints(restraint, words):
    with pytest.raises(InputError, match=words):
        plate([restraint])

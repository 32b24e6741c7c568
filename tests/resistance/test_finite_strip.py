import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from betaphi.errors import InputError, NoSolutionError
from betaphi.resistance import HollowSection, signature_curve

CHANNEL = {
    "nodes": [[50, 0], [25, 0], [0, 0], [0, 40], [0, 80], [0, 120], [25, 120], [50, 120]],
    "strips": [[i, i + 1] for i in range(7)],
    "thickness": 2.0,
    "stress": [-100, -100, -100, -33, 33, 100, 100, 100],
    "half_wavelengths": [20, 100, 400, 2000],
    "E": 2e5,
    "nu": 0.3,
}


def tube_in_compression(length):
    line = HollowSection(depth=100.5, width=100.5, thickness=0.5, inner_radius=0, outer_radius=0).gross()
    stress = np.ones(len(line.nodes))
    return signature_curve(
        nodes=line.nodes,
        strips=line.strips,
        thickness=0.5,
        stress=stress,
        half_wavelengths=length,
        E=2e5,
        nu=0.3,
    )


@pytest.mark.parametrize("length", [50, 100, 200])
def test_walls_of_a_square_tube_buckle_as_simply_supported_plates(length):
    k = (100 / length + length / 100) ** 2
    plate = k * np.pi**2 * 2e5 / (12 * (1 - 0.3**2)) * (0.5 / 100) ** 2
    assert tube_in_compression(length) == pytest.approx(plate, rel=1e-3)


def test_a_long_tube_buckles_as_an_euler_column():
    assert tube_in_compression(20_000) == pytest.approx(np.pi**2 * 2e5 * (100**2 / 6) / 20_000**2, rel=5e-3)


@given(angle=st.floats(0, 6.28), unit=st.floats(1e-3, 1e3), order=st.permutations(range(8)))
def test_rotation_units_and_numbering_do_not_matter(angle, unit, order):
    rotation = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
    changed = CHANNEL | {
        "nodes": (np.array(CHANNEL["nodes"]) @ rotation * unit)[order],
        "strips": np.argsort(order)[np.array(CHANNEL["strips"])],
        "stress": np.array(CHANNEL["stress"])[order],
        "thickness": 2.0 * unit,
        "half_wavelengths": np.array(CHANNEL["half_wavelengths"][::-1]) * unit,
    }
    np.testing.assert_allclose(signature_curve(**changed)[::-1], signature_curve(**CHANNEL), rtol=1e-6)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"stress": [-1] * 8}, "nothing is in compression"),
        ({"stress": [1] * 7}, "each of the 8 nodes"),
        ({"stress": [np.nan] * 8}, "finite"),
        ({"thickness": [2, 2]}, "each of the 7 strips"),
        ({"thickness": 0}, "positive"),
        ({"strips": [[i + 1, i + 2] for i in range(7)]}, "from 0 to 7"),
        ({"strips": [[0, 1]]}, "node 2 belongs to no strip"),
        ({"nodes": [[50, 0], *CHANNEL["nodes"][:-1]]}, "strip 0 has no width"),
        ({"nodes": [[0, 0], [1]]}, "equal length"),
        ({"half_wavelengths": [0]}, "positive"),
        ({"E": -1}, "positive E"),
    ],
)
def test_bad_input_is_named(change, message):
    with pytest.raises(InputError, match=message):
        signature_curve(**CHANNEL | change)


def test_round_off_is_refused_rather_than_returned():
    with pytest.raises(NoSolutionError, match="round-off"):
        signature_curve(**CHANNEL | {"half_wavelengths": [1e7]})

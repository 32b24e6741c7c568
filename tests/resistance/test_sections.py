from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from betaphi.errors import InputError
from betaphi.resistance import GRADES, HollowSection, local_buckling, signature_curve

SECTION = HollowSection(depth=200, width=100, thickness=2, inner_radius=4, outer_radius=6)


def rounded_rectangle_second_moment(depth, width, r):
    centre = depth / 2 - r
    circle = np.pi * r**4 / 4 + 8 / 3 * r**3 * centre + np.pi * r**2 * centre**2
    return (width - 2 * r) * depth**3 / 12 + 2 * r * (2 * centre) ** 3 / 12 + circle


@given(depth=st.floats(60, 500), width=st.floats(60, 500), t=st.floats(0.5, 4), ri=st.floats(0, 8))
def test_modulus_is_that_of_the_solid_outline(depth, width, t, ri):
    outer = rounded_rectangle_second_moment(depth, width, ri + t)
    inner = rounded_rectangle_second_moment(depth - 2 * t, width - 2 * t, ri)
    section = HollowSection(depth=depth, width=width, thickness=t, inner_radius=ri, outer_radius=ri + t)
    # The centreline model leaves out the walls' own inertia, which is of the order of (t/depth)².
    assert section.modulus == pytest.approx((outer - inner) / (depth / 2), rel=7e-3)


def test_the_net_strips_have_the_net_modulus():
    section = replace(SECTION, hole=150)
    assert section.net().second_moment / 100 == pytest.approx(section.net_modulus)


@settings(max_examples=12)
@given(width=st.floats(40, 500), t=st.floats(1, 6), share=st.floats(0.01, 0.999))
def test_mcrl_is_the_least_of_a_fine_scan_and_a_hole_never_raises_it(width, t, share):
    section = replace(SECTION, width=width, thickness=t, outer_radius=4 + t)
    line = section.gross()
    curve = signature_curve(
        nodes=line.nodes,
        strips=line.strips,
        thickness=t,
        stress=line.nodes[:, 1] / line.second_moment,
        half_wavelengths=np.geomspace(5, 1.5 * max(200, width), 150),
        E=2e5,
        nu=0.3,
    )
    gross = local_buckling(section, E=2e5).moment
    assert gross == pytest.approx(curve.min(), rel=1e-3)
    assert local_buckling(replace(section, hole=share * section.web_depth), E=2e5).moment <= gross


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"hole": 188}, "does not fit in the web"),
        ({"hole": -1}, "0 for no hole"),
        ({"thickness": 0}, "thickness is 0"),
        ({"inner_radius": 7}, "inner radius is 7"),
        ({"inner_radius": 48, "outer_radius": 50}, "no flat part in a width"),
    ],
)
def test_impossible_sections_are_refused(change, message):
    with pytest.raises(InputError, match=message):
        replace(SECTION, **change)


@pytest.mark.parametrize("celsius", [900.1, -300, np.nan])
def test_temperatures_outside_the_material_model_are_refused(celsius):
    with pytest.raises(InputError, match="at most 900"):
        GRADES["lean-duplex"].fy([20, celsius])

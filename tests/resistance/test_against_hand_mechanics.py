"""Seldom used branches of the mechanics, against closed forms."""

import numpy as np
import pytest

from betaphi.resistance import CastellatedBeam, Channel, Hole, Span, beam_strength, elastic_buckling

E, G = 2e5, 2e5 / 2.6


def test_local_buckling_has_no_inelastic_reserve_below_the_yield_moment():
    Mne = 10 / 9 * 100 * (1 - 10 * 100 / (36 * 150))
    found = beam_strength(My=100, Mp=120, Mcre=150, Mcrl=5000)
    assert (found.global_strength, found.local) == pytest.approx((Mne, Mne))


def test_a_beam_with_holes_buckles_laterally_with_the_net_warping_constant():
    """AISI S100-16, Appendix 2: Iy and J are averaged by length, and Cw is not."""
    found = elastic_buckling(
        Channel(depth=150, width=60, thickness=1.5, inner_radius=3),
        E=E,
        hole=Hole(depth=110, shape="rectangular", length=100, spacing=400),
        span=Span(length=2000),
    )
    gross, net, wave = found.gross, found.net, np.pi / 2000
    assert net.Cw < 0.9 * gross.Cw
    Iy, J = 0.75 * gross.Iyy + 0.25 * net.Iyy, 0.75 * gross.J + 0.25 * net.J
    assert found.overall.load == pytest.approx(wave * np.sqrt(E * Iy * (G * J + E * net.Cw * wave**2)))


def test_the_bars_of_a_castellated_beam_buckle_with_their_own_steel():
    beam = CastellatedBeam(
        parent_depth=200,
        flange_width=100,
        flange_thickness=8,
        web_thickness=5.5,
        depth=362,
        span=3000,
        hole_width=110,
        bar_diameter=16,
        bar_length=240,
        fy=345,
        bar_fy=240,
    )
    euler = np.pi**2 * E / (240 / 4) ** 2
    stresses = {check.member: check.stress for check in beam.truss_capacity().checks}
    assert stresses["diagonal bar"] == pytest.approx(240 * 0.658 ** (240 / euler))
    assert stresses["bottom flange"] == 345

import pytest
from hypothesis import given
from hypothesis import strategies as st

from betaphi.errors import InputError
from betaphi.reliability import STANDARDS, beta0, kruppa_criteria, phi_required


@pytest.mark.parametrize(
    ("standard", "n", "mean", "cov", "phi"),
    [
        # AISI S100-16 K2.1.1, with its floor of 0.065 on VP.
        ("aisi-s100-lrfd", 3, 1.00, 0.04, 0.8219),
        ("aisi-s100-lrfd", 10, 1.05, 0.04, 0.9394),
        ("aisi-s100-lsd", 49, 1.062, 0.055, 0.7902),
    ],
)
def test_phi_required(standard, n, mean, cov, phi):
    assert phi_required(n=n, p_mean=mean, p_cov=cov, standard=STANDARDS[standard]) == pytest.approx(
        phi, abs=5e-5
    )


# AISC 360 leaves M to its user.
COMPLETE = STANDARDS | {"aisc360-lrfd": STANDARDS["aisc360-lrfd"].overridden(m_mean=1.1, m_cov=0.06)}


@given(st.sampled_from(list(COMPLETE.values())), st.integers(3, 1000), st.floats(0.5, 2), st.floats(0, 0.5))
def test_the_phi_required_gives_the_target(standard, n, mean, cov):
    sample = {"n": n, "p_mean": mean, "p_cov": cov, "standard": standard}
    assert beta0(phi=phi_required(**sample), **sample) == pytest.approx(standard.target_beta)


@pytest.mark.parametrize("change", [{"n": 2}, {"n": 4.5}, {"p_mean": 0}, {"p_cov": -0.1}, {"phi": "high"}])
def test_bad_statistics_are_named(change):
    sample = {"n": 10, "p_mean": 1, "p_cov": 0.1, "phi": 0.9, "standard": STANDARDS["asce8-22"]}
    with pytest.raises(InputError, match=f"^{next(iter(change))} "):
        beta0(**sample | change)


def test_other_loads_bring_their_own_c_phi_and_vq():
    loads = {"gamma_dead": 1.25, "gamma_live": 1.5, "live_to_dead": 3}
    standard = STANDARDS["aisi-s100-lrfd"]
    changed = standard.overridden(**loads)
    assert (changed.c_phi, changed.q_cov) == pytest.approx((1.420, 0.187), abs=5e-4)
    assert standard.overridden(q_cov=0.3, **loads).q_cov == 0.3
    assert standard.overridden(m_cov=0.2, live_to_dead=5).q_cov == 0.21


@pytest.mark.parametrize(
    ("ratios", "on_tested", "on_predicted"),
    [
        ([1, 1, 1, 1, 1], [True, True, True], [True, True, True]),
        ([0.9, 1.2, 1.2, 1.2, 1.2], [True, False, True], [True, True, True]),
        ([0.85] + [1.2] * 5, [True, True, False], [True, True, False]),
        ([0.86] + [1.2] * 5, [True, True, True], [True, True, False]),
        ([0.9] + [1.0] * 5, [False, True, True], [False, True, True]),
    ],
)
def test_kruppa_at_its_limits(ratios, on_tested, on_predicted):
    assert [criterion.passed for criterion in kruppa_criteria(ratios)] == on_tested
    assert [
        criterion.passed for criterion in kruppa_criteria(ratios, stated_on="predicted/tested")
    ] == on_predicted


def test_kruppa_margins_are_positive_on_the_safe_side():
    ratios = [0.8, 1.0, 1.25, 2.0]
    assert [c.margin for c in kruppa_criteria(ratios)] == pytest.approx([0.2625, -0.05, -0.05])
    inverse = kruppa_criteria(ratios, stated_on="predicted/tested")
    assert [c.margin for c in inverse] == pytest.approx([0.1125, -0.05, -0.10])

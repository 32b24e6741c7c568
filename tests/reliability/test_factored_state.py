import numpy as np
import pytest
from scipy import stats
from scipy.optimize import minimize

from betaphi.reliability.distributions import Gumbel, Lognormal, Normal
from betaphi.reliability.member.factored_state import FactoredState


def state(sigma, a_Q, cov_G, cov_theta, cov_Q):
    sigma, a_Q, cov_G, cov_theta, cov_Q = np.broadcast_arrays(
        *np.atleast_1d(sigma, a_Q, cov_G, cov_theta, cov_Q)
    )
    return FactoredState(
        R=Lognormal(0 * sigma, sigma),
        permanent=Normal(1 - a_Q, (1 - a_Q) * cov_G),
        theta_Q=Lognormal.from_moments(1 + 0 * sigma, cov_theta),
        Q=Gumbel.from_moments(a_Q, a_Q * cov_Q),
    )


def test_with_certain_loads_beta_is_the_lognormals():
    z = np.array([0.5, 1.2, 3.0])
    beta, slope = state(0.2, np.array([0, 0.4, 1]), 0.0, 0.0, 0.0).form(z)
    assert (beta, slope) == (pytest.approx(np.log(z) / 0.2), pytest.approx([5] * 3))


def test_of_two_design_points_the_nearer_governs():
    """A search from the mean ends at the other, which is over 0.5 further."""
    sigma, a_Q, cov, z = 0.1, 0.01, 0.4, 2.8
    scale, spread = a_Q * cov * np.sqrt(6) / np.pi, np.sqrt(np.log1p(cov**2))

    def distance(u):
        Q = stats.gumbel_r.isf(stats.norm.sf(u[1]), a_Q - np.euler_gamma * scale, scale)
        load = 1 - a_Q + np.exp(spread * u[0] - spread**2 / 2) * Q
        return np.hypot(np.log(load / z) / sigma, np.hypot(*u))

    from_the_mean, other = (minimize(distance, start).fun for start in ([0, 0], [4, 4]))
    assert from_the_mean > other + 0.5
    assert state(sigma, a_Q, 0.0, cov, cov).form(np.array([z])).beta == pytest.approx([other], abs=1e-5)


def test_beta_grows_with_the_strength_at_the_slope_given():
    rng, count = np.random.default_rng(1), 2000
    covs = rng.uniform(0, 0.6, (3, count)) * (rng.random((3, count)) > 0.1)
    members = state(rng.uniform(0.02, 0.5, count), rng.choice([0, 0.02, 0.1, 0.5, 1], count), *covs)
    z = np.exp(rng.uniform(-0.5, 2.5, count))
    (beta, slope), stronger = members.form(z), members.form(z * np.exp(1e-5)).beta
    assert (stronger - beta) / 1e-5 == pytest.approx(slope, rel=2e-3)

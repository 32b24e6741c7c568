"""Shortcuts that only long arrays take, and a formula's edge."""

import numpy as np
import pytest
from scipy import integrate, stats

from betaphi.reliability import Variable, member_beta, solve
from betaphi.reliability.distributions import CANDIDATES
from betaphi.reliability.gumbel import reduced_gumbel


def test_the_table_of_gumbel_s_variable_agrees_with_scipy_inside_and_beyond_its_ends():
    edges = [-12, 12, np.nextafter(12, 0), -30, 30]
    u = np.r_[np.random.default_rng(1).uniform(-13, 13, 5000), edges]
    gumbel = stats.gumbel_r
    expected = np.where(u < 0, gumbel.ppf(stats.norm.cdf(u)), gumbel.isf(stats.norm.sf(u)))
    y, slope = reduced_gumbel(np.r_[u, np.nan])
    assert y[:-1] == pytest.approx(expected, abs=1e-12, rel=1e-13) and np.isnan(y[-1])
    assert slope[:-1] == pytest.approx(stats.norm.pdf(u) / gumbel.pdf(expected), rel=1e-9)


@pytest.mark.parametrize("name", CANDIDATES)
def test_cases_of_several_blocks_agree_with_the_general_solver(name):
    rng, count = np.random.default_rng(2), 10_003
    mean, cov, ratio = rng.uniform(0.7, 2, count), rng.uniform(0.02, 0.3, count), rng.uniform(0.1, 9, count)
    loads = {"live_to_dead": ratio, "gamma_dead": 1.2, "gamma_live": 1.6}
    beta = member_beta(p_mean=mean, p_cov=cov, p_distribution=name, phi=0.9, **loads)
    for case in (0, 5000, count - 1):
        variables = [
            Variable("M", "lognormal", 1.1, 0.11),
            Variable("F", "lognormal", 1, 0.05),
            Variable("P", name, mean[case], mean[case] * cov[case]),
            Variable("D", "normal", 1.05, 0.105),
            Variable("L", "gumbel", 1, 0.25),
            Variable("r", "constant", ratio[case], 0),
        ]

        def g(M, F, P, D, L, r):
            return M * F * P * (1.2 + 1.6 * r) / 0.9 - D - r * L

        assert beta[case] == pytest.approx(solve(g, variables, vectorized=True, starts=3).beta, abs=1e-5)


def test_sorm_does_not_overstate_the_index_of_a_surface_with_many_positive_curvatures():
    pf, _ = integrate.quad(lambda s: stats.chi2.pdf(s, 15) * stats.norm.sf(3 + 0.15 * s), 0, 100, epsabs=0)
    variables = [Variable(f"x{axis}", "normal", 0, 1) for axis in range(16)]

    def g(x0, **others):
        return 3 - x0 + 0.15 * sum(x**2 for x in others.values())

    beta = solve(g, variables, method="sorm", vectorized=True, starts=1).beta
    assert -0.15 < beta - stats.norm.isf(pf) < 0

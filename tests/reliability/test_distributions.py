import numpy as np
import pytest
from scipy import stats

from betaphi.reliability.distributions import DISTRIBUTIONS


@pytest.mark.parametrize("name", DISTRIBUTIONS)
@pytest.mark.parametrize("cov", [0.002, 0.1, 0.6, 1.5])
def test_each_map_is_that_of_scipy(scipy_distribution, name, cov):
    ours, theirs = (
        DISTRIBUTIONS[name].from_moments(np.array(3.0), np.array(3 * cov)),
        scipy_distribution(name, 3, 3 * cov),
    )
    u = np.linspace(-5, 5, 21)
    x, slope = ours.from_standard(u)
    assert x == pytest.approx(
        np.where(u < 0, theirs.ppf(stats.norm.cdf(u)), theirs.isf(stats.norm.sf(u))), rel=1e-7
    )
    assert slope * np.ones_like(u) == pytest.approx(stats.norm.pdf(u) / theirs.pdf(x), rel=1e-4)
    assert ours.to_standard(x) == pytest.approx(u, abs=1e-6)
    assert ours.moments() == pytest.approx((theirs.mean(), theirs.std()))
    assert ours.moments() == pytest.approx((3, 3 * cov))

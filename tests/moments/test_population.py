import mpmath as mp
import numpy as np
import pytest
from numpy.testing import assert_allclose

from lhdist import Distribution, rayleigh_stokes, weibull3
from tests.oracles import exact_weibull_lh_moments


class Pareto(Distribution):
    def _isf(self, q, k):
        return q**-k


@pytest.mark.parametrize("eta", [0, 1, 10, 30, 40, 100, 200, 500])
def test_weibull_moments_are_within_1e_9_of_mpmath(eta):
    shapes = [0.4, 0.7, 1, 1.5, 2, 3.6, 11.29, 50]
    for c, found in zip(shapes, weibull3.lh_moments(shapes, eta=eta).T, strict=True):
        exact = exact_weibull_lh_moments(c, eta)
        assert_allclose(found, exact, rtol=0, atol=1e-9 * exact[1])


@pytest.mark.parametrize(
    ("eta", "bound"), [(0, -0.16993), (5, 0.13791), (10, 0.18695), (20, 0.22044), (30, 0.23457)]
)
def test_weibull_skewness_is_a_third_at_one_and_falls_to_its_bound(eta, bound):
    _, spread, third, _ = weibull3.lh_moments([1, 1e9], eta=eta)
    assert_allclose(third / spread, [1 / 3, bound], atol=6e-6)


def test_rayleigh_stokes_moments_are_the_papers_eq_16():
    alpha, beta, gamma, g = 1.4, 0.1, -0.3, np.sqrt(np.pi) / 2
    expected = [
        gamma + 2 * beta + alpha * np.sqrt(2) * g,
        beta + alpha * (np.sqrt(2) - 1) * g,
        beta / 3 + alpha * (np.sqrt(2) - 3 + np.sqrt(8 / 3)) * g,
    ]
    member = rayleigh_stokes.from_coefficients(alpha=alpha, beta=beta, gamma=gamma)
    assert_allclose(member.lh_moments(orders=(1, 2, 3)), expected, rtol=1e-11)


def test_moments_of_a_folded_member_are_those_of_its_exact_law():
    b = -0.2
    assert rayleigh_stokes.lh_moments(b, orders=1) == pytest.approx(
        np.sqrt(np.pi / 2) + 2 * b, 1e-7
    )
    x = np.concatenate([np.linspace(-30, 0, 30001), 1.25 - np.linspace(1.25**0.5, 0, 30001) ** 2])
    cdf = rayleigh_stokes.cdf(x, b)
    gini = np.sum(np.diff(x) * np.convolve(cdf * (1 - cdf), [0.5, 0.5], "valid"))
    assert rayleigh_stokes.lh_moments(b, orders=2) == pytest.approx(gini, rel=1e-6)


@pytest.mark.parametrize(("k", "trim_top"), [(0.2, 0), (0.9, 0), (1.5, 1), (2.5, 3), (0.5, 2000)])
def test_heavy_tails_match_their_beta_functions(k, trim_top):
    eta = 10
    exact = mp.beta(eta + 1, trim_top + 1 - k) / mp.beta(eta + 1, trim_top + 1)
    found = Pareto().lh_moments(k, eta=eta, trim_top=trim_top, orders=1)
    assert found == pytest.approx(float(exact), rel=1e-9)


@pytest.mark.parametrize("k", [1, 1.5])
def test_a_tail_without_a_mean_is_refused(k):
    with pytest.raises(ValueError, match="mean of Pareto does not exist"):
        Pareto().lh_moments(k)


def test_parameters_broadcast_and_invalid_ones_give_nan():
    found = weibull3.lh_moments([[2], [-1]], loc=[0, 1, 2], scale=3, eta=4)
    assert found.shape == (4, 2, 3)
    assert_allclose(found[:, 0, 2], exact_weibull_lh_moments(2, 4, loc=2, scale=3))
    assert np.isnan(found[:, 1]).all()

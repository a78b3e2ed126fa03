import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.polynomial import HermiteE
from numpy.testing import assert_allclose
from scipy import stats

from lhdist import FitWarning, LMoments, MoM, RangeWarning, hermite

FOLDED = [(0.3, 0.01), (0, -0.1), (0.2, -0.05), (0.25, 0), (-0.25, 0), (0.1, 0.6), (0.1, -1e-12)]


def cdf_by_roots(x, c3, c4):
    cubic = HermiteE([-x * np.sqrt(1 + 2 * c3**2 + 6 * c4**2), 1, c3, c4]).trim()
    roots = cubic.roots()
    edges = np.concatenate([[-50], np.sort(roots[roots.imag == 0].real).clip(-50, 50), [50]])
    return np.diff(stats.norm.cdf(edges))[cubic((edges[1:] + edges[:-1]) / 2) < 0].sum()


@pytest.mark.parametrize(("c3", "c4"), [(0.05, 0.02), *FOLDED[:-1]])
def test_the_law_counts_every_branch_of_the_cubic(c3, c4):
    x = np.linspace(-4, 4, 37) + 0.01
    assert_allclose(hermite.cdf(x, c3, c4), [cdf_by_roots(v, c3, c4) for v in x], atol=1e-12)


@pytest.mark.parametrize(("c3", "c4"), FOLDED)
def test_a_folded_law_agrees_with_its_samples_density_and_quantiles(rng, c3, c4):
    sample = hermite.transform(rng.standard_normal(5000), c3, c4)
    assert stats.kstest(sample, hermite(c3, c4).cdf).pvalue > 0.001
    p = np.array([1e-3, 0.02, 0.3, 0.5, 0.8, 0.97, 0.999])
    left, x, right = hermite.ppf([p - 1e-7, p, p + 1e-7], c3, c4)
    assert_allclose(hermite.cdf(x, c3, c4), p, rtol=1e-6)
    assert_allclose(hermite.pdf(x, c3, c4), 2e-7 / (right - left), rtol=1e-3)


@given(st.floats(-0.6, 0.6), st.floats(-0.2, 0.6), st.floats(0.01, 0.99))
def test_ppf_inverts_cdf_for_any_cubic(c3, c4, p):
    assert hermite.cdf(hermite.ppf(p, c3, c4), c3, c4) == pytest.approx(p, abs=1e-6)


def test_the_simple_formulas_give_the_worked_example():
    c3, c4 = hermite.shapes_from_moments(0.2448, 3.0863, method="simple")
    assert_allclose([c3, c4, hermite.kappa(c3, c4)], [0.0408, 0.003596, 0.9983], rtol=1e-4)
    assert hermite.transform(3.8914, c3, c4, scale=3.924) == pytest.approx(18.17, abs=0.01)


@pytest.mark.filterwarnings("ignore::lhdist.RangeWarning")
@given(st.floats(-1, 1), st.floats(-0.6, 20))
def test_exact_shapes_match_skewness_and_kurtosis(skewness, excess):
    excess += 1.5 * skewness**2
    found = hermite.from_moments(1, 2, skewness, 3 + excess).stats("mvsk")
    assert_allclose(found, [1, 4, skewness, excess], atol=1e-7)


def test_a_kurtosis_below_three_is_matched_and_its_turn_is_told(rng):
    with pytest.warns(RangeWarning, match=r"not monotone: it turns back at u = -?3\.9"):
        member = hermite.from_moments(0, 1, 0, 2.55)
    assert stats.kurtosis(member.rvs(400_000, random_state=rng)) == pytest.approx(-0.45, abs=0.01)
    assert not hermite.is_monotone(*member.args)


@pytest.mark.parametrize(("c3", "c4"), [(0.05, 0.02), *FOLDED])
def test_the_monotone_range_is_where_the_cubic_rises(c3, c4):
    u = np.linspace(-8, 8, 16001)
    falls = np.diff(hermite.transform(u, c3, c4)) < 0
    low, high = np.clip(hermite.monotone_range(c3, c4), -8, 8)
    assert low == pytest.approx(u[:-1][falls & (u[:-1] < 0)].max(initial=-8), abs=2e-3)
    assert high == pytest.approx(u[:-1][falls & (u[:-1] >= 0)].min(initial=8), abs=2e-3)
    assert hermite.is_monotone(c3, c4) == (not falls.any())
    fold = np.diff(stats.norm.cdf(u))[falls].sum()
    assert hermite._fold(np.float64(c3), np.float64(c4)) == pytest.approx(fold, abs=1e-3)


@pytest.mark.parametrize(
    ("skewness", "kurtosis", "message"), [(0, 0.2, "not the excess"), (0, 1.2, "no Hermite cubic")]
)
def test_impossible_moments_are_refused(skewness, kurtosis, message):
    with pytest.raises(ValueError, match=message):
        hermite.from_moments(0, 1, skewness, kurtosis)


@pytest.mark.parametrize("method", [MoM(), LMoments()])
def test_a_fit_that_is_not_monotone_says_so(rng, method):
    with pytest.warns(FitWarning, match="not monotone"):
        hermite.fit(rng.triangular(0, 0, 1, 3000), method=method)


def test_a_turn_below_an_observed_value_is_warned_of():
    with pytest.warns(FitWarning, match=r"upper bound 2\.8.* below the observed 3\.26"):
        hermite.fit(np.random.default_rng(128).normal(size=1000), method=LMoments())

"""What must hold for every family."""

import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats

from lhdist import hermite, quadratic_weibull, rayleigh_stokes, weibull3
from lhdist.testing import check_distribution

MEMBERS = [
    *((weibull3, (c,)) for c in (0.6, 2, 11.29)),
    *((rayleigh_stokes, (b,)) for b in (0.1, 0, 1e-15, -1e-15, -0.08)),
    *((quadratic_weibull, s) for s in ((0.05, 1.7), (0, 0.8), (-1e-9, 3), (-0.084, 1.469))),
    *((hermite, s) for s in ((0.04, 0.0036), (0, 0), (-0.1, 0.05), (0.05, -0.01), (0.1, 0))),
]
every_member = pytest.mark.parametrize(
    ("dist", "shapes"), MEMBERS, ids=[f"{dist.name}{shapes}" for dist, shapes in MEMBERS]
)


@every_member
def test_the_battery_passes(dist, shapes):
    check_distribution(dist, *shapes)


@every_member
def test_raw_moments_agree_with_mean_variance_skewness_and_kurtosis(dist, shapes):
    m1, m2, m3, m4 = (dist._munp(order, *map(np.float64, shapes)) for order in (1, 2, 3, 4))
    variance = m2 - m1**2
    skewness = (m3 - 3 * m1 * m2 + 2 * m1**3) / variance**1.5
    excess = (m4 - 4 * m1 * m3 + 6 * m1**2 * m2 - 3 * m1**4) / variance**2 - 3
    assert_allclose(
        dist.stats(*shapes, moments="mvsk"), [m1, variance, skewness, excess], 1e-8, 1e-10
    )


@every_member
def test_the_far_tail_inverts(dist, shapes):
    x = dist.isf(q := 10.0 ** -np.arange(3, 200, 14), *shapes)
    # Next to a fold, the rounding of x alone changes the exceedance.
    below_bound = dist.pdf(x, *shapes) * np.spacing(x) < 1e-10 * q
    below_bound &= x < dist.support(*shapes)[1]
    assert below_bound[0]
    assert_allclose(dist.sf(x, *shapes)[below_bound], q[below_bound], rtol=1e-8)
    assert_allclose(dist.logsf(x, *shapes)[below_bound], np.log(q[below_bound]), rtol=1e-9)
    assert_allclose(dist.logcdf(x, *shapes)[below_bound], np.log1p(-q[below_bound]), rtol=1e-8)


@every_member
def test_infinities_and_nan_come_out_as_in_scipy(dist, shapes):
    x = [-np.inf, -1e300, 1e300, np.inf, np.nan]
    assert_allclose(dist.cdf(x, *shapes), [0, 0, 1, 1, np.nan])
    assert_allclose(dist.sf(x, *shapes), [1, 1, 0, 0, np.nan])
    assert_allclose(dist.pdf(x, *shapes), [0, 0, 0, 0, np.nan])
    assert_allclose(dist.ppf([0, 1], *shapes), dist.support(*shapes))
    assert np.isnan(dist.isf(0.1, np.nan, *shapes[1:]))


@every_member
def test_a_frozen_member_pickles_and_keeps_its_lh_moments(dist, shapes):
    copy = pickle.loads(pickle.dumps(dist(*shapes, loc=1, scale=2)))
    assert_allclose(copy.lh_moments(eta=3), dist.lh_moments(*shapes, 1, 2, eta=3))


@pytest.mark.parametrize("dist", [weibull3, rayleigh_stokes, quadratic_weibull, hermite])
def test_shapes_broadcast_in_sampling_and_moments(dist):
    shapes = [np.array([0.1, 0.2, 0.3])] + [np.array([[1.0], [0.25]])] * (dist.numargs - 1)
    assert dist.rvs(*shapes, size=(5, 2, 3), random_state=1).shape == (5, 2, 3)
    corner = [shape.flat[-1] for shape in shapes]
    assert dist.var(*shapes).flat[-1] == pytest.approx(dist.var(*corner))


@given(st.floats(0.2, 30), st.floats(1e-6, 20))
def test_weibull3_is_scipys_weibull_min(c, x):
    for name in ("logpdf", "cdf", "logsf"):
        assert_allclose(
            getattr(weibull3, name)(x, c), getattr(stats.weibull_min, name)(x, c), 1e-12, 1e-14
        )


def test_weibull_moments_stay_sound_at_the_nearest_member():
    _, variance, skewness = weibull3.stats(1e6, scale=1e6, moments="mvs")
    assert_allclose([variance, skewness], stats.gumbel_l.stats(moments="vs"), rtol=1e-5)
    assert weibull3.entropy(1.7) == pytest.approx(stats.weibull_min.entropy(1.7))


@pytest.mark.parametrize(
    ("dist", "coefficients", "params"),
    [
        (weibull3, {"xi": 1, "kappa": 2, "delta": 3}, (3, 1, 2)),
        (rayleigh_stokes, {"alpha": 2, "beta": 0.1, "gamma": -1}, (0.05, -1, 2)),
        (
            quadratic_weibull,
            {"alpha": 2, "beta": 0.1, "gamma": -1, "kappa": 1.5},
            (0.05, 1.5, -1, 2),
        ),
    ],
)
def test_coefficients_are_the_papers_symbols(dist, coefficients, params):
    assert dist.from_coefficients(**coefficients).isf(0.01) == dist.isf(0.01, *params)
    assert dist._coefficients(*params) == pytest.approx(coefficients)
    with pytest.raises(ValueError, match="must be positive"):
        dist.from_coefficients(**dict.fromkeys(coefficients, -1))

"""Tables from a density or a distribution function, and scipy's families that need them."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import integrate, stats

import lhdist
from lhdist import LH, LMoments
from lhdist._solvers import by_table
from tests.oracles import ideal_sample

P = np.array([1e-10, 1e-4, 0.1, 0.5, 0.8])


@given(
    st.sampled_from(
        [
            stats.gamma,
            stats.lognorm,
            stats.t,
            stats.weibull_max,
            stats.powerlaw,
            stats.genpareto,
            stats.loglaplace,
        ]
    ),
    st.floats(0.7, 5),
)
def test_a_table_gives_the_closed_forms_in_both_tails(dist, shape):
    shapes = [np.array(shape)]
    for method, inverse in (("ppf", "cdf"), ("isf", "sf")):
        x = getattr(dist, method)(P, shape)
        assert_allclose(by_table(dist, method, P, shapes), x, rtol=1e-5, atol=1e-9)
        assert_allclose(by_table(dist, inverse, x[1:], shapes), P[1:], rtol=1e-7)


@pytest.mark.parametrize(
    "frozen", [stats.chi2(1e5), stats.triang(0.3), stats.norm(), stats.gamma(0.1)]
)
def test_a_narrow_peak_far_away_a_corner_and_a_pole_are_resolved(frozen):
    found = by_table(frozen.dist, "isf", P[1:], [np.array(shape) for shape in frozen.args])
    assert_allclose(found, frozen.isf(P[1:]), rtol=1e-7, atol=1e-9)


@pytest.mark.parametrize(
    "truth",
    [stats.invgauss(0.145), stats.rice(1.5), stats.skewnorm(4.0)],
    ids=lambda f: f.dist.name,
)
def test_slow_quantile_functions_give_fits_with_the_samples_moments(truth):
    x = truth.rvs(2000, random_state=1)
    fit = lhdist.fit(truth.dist, x, method=LMoments())
    member, ends = fit.dist, (x.min() - 3 * x.std(), x.max() + 15 * x.std())

    def terms(v):
        p = member.cdf(v)
        return v * member.pdf(v) * np.array([np.ones_like(p), 2 * p - 1, 6 * p * (p - 1) + 1])

    grid = np.linspace(max(ends[0], member.support()[0]), ends[1], 801)
    moments = integrate.simpson(terms(grid), x=grid)
    assert_allclose(moments, stats.lmoment(x, [1, 2, 3], standardize=False), atol=1e-5)
    assert fit.isf(0.01) == pytest.approx(truth.isf(0.01), rel=0.04)


@pytest.mark.filterwarnings("ignore::lhdist.FitWarning")
@pytest.mark.parametrize(
    ("truth", "method"),
    [
        (stats.triang(0.158), LH("auto")),
        (stats.dweibull(2.07), LMoments()),
        (stats.levy_l(), LH(10)),
    ],
    ids=lambda value: getattr(getattr(value, "dist", None), "name", ""),
)
def test_corners_and_a_heavy_lower_tail_do_not_stop_a_fit(truth, method):
    fit = lhdist.fit(truth.dist, ideal_sample(truth, 20_000), method=method)
    assert fit.isf(0.01) == pytest.approx(truth.isf(0.01), rel=0.02)


@pytest.mark.parametrize(
    ("dist", "reason"),
    [
        (stats.skewcauchy, "moments of skewcauchy do not exist"),
        (stats.kstwo, "n of kstwo is a whole number.*fn="),
        (stats.studentized_range, "would take hours"),
    ],
)
def test_a_family_that_cannot_be_fitted_is_refused_with_the_reason(rng, dist, reason):
    with pytest.raises(ValueError, match=reason):
        lhdist.fit(dist, rng.random(100), method=LMoments())


def given_by(hook, dist):
    """A user's family that has only this function of one of scipy's."""

    def function(self, x, k):
        return getattr(dist, hook)(x, k)

    return type("Given", (lhdist.Distribution,), {f"_{hook}": function})()


@pytest.mark.parametrize("hook", ["sf", "cdf"])
@pytest.mark.parametrize(
    ("dist", "shapes"),
    [
        (stats.weibull_min, [0.2, 2, 300]),
        (stats.lognorm, [1e-4, 3]),
        (stats.t, [1.5, 30]),
        (stats.triang, [0.01, 0.5]),
        (stats.weibull_max, [0.5, 4]),
        (stats.chi2, [1, 1e5]),
        (stats.loglaplace, [3]),
    ],
    ids=lambda value: getattr(value, "name", ""),
)
def test_a_distribution_function_alone_gives_the_closed_quantiles(hook, dist, shapes):
    family, shapes = lhdist.Family(given_by(hook, dist)), np.array(shapes)[:, None]
    p = np.array([1e-4, 0.011, 0.3, 0.5, 0.8])
    for method in ("ppf", "isf"):
        assert_allclose(
            getattr(family, method)(p, shapes), getattr(dist, method)(p, shapes), 1e-9, 1e-12
        )
    far = "isf" if hook == "sf" else "ppf"
    assert_allclose(
        getattr(family, far)(1e-12, shapes), getattr(dist, far)(1e-12, shapes), 2e-3, 1e-9
    )


def test_a_function_that_never_reaches_one_gives_no_quantiles():
    class Short(lhdist.Distribution):
        def _cdf(self, x, k):
            return -k * np.expm1(-x)

    found = lhdist.Family(Short(a=0)).ppf(0.5, np.array([0.9, 1.0]))
    assert_allclose(found, [np.nan, np.log(2)])


def test_resamples_by_the_survival_function_equal_those_by_the_quantile_function():
    class ByPpf(lhdist.Distribution):
        def _ppf(self, p, c, k):
            return ((1 - p) ** (-1 / k) - 1) ** (1 / c)

    class BySf(lhdist.Distribution):
        def _sf(self, x, c, k):
            return (1 + x**c) ** -k

    x = ideal_sample(ByPpf()(3, 4), 5000)
    by_ppf, by_sf = (d.fit(x, method=LH(2)).bootstrap(5, rng=1) for d in (ByPpf(), BySf()))
    assert_allclose(by_sf.replicates, by_ppf.replicates, 1e-5, 1e-7)

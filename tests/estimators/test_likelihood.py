import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import lhdist
from lhdist import MLE, FitWarning, hermite, quadratic_weibull, rayleigh_stokes, weibull3


@pytest.mark.parametrize("fixed", [{}, {"floc": -1}, {"fc": 2}, {"fscale": 2}])
def test_a_batch_finds_scipys_maximum(rng, fixed):
    x = weibull3.rvs(2, -1, 2, size=(4, 300), random_state=rng)
    fit = weibull3.fit(x, method=MLE(), axis=-1, **fixed)
    assert fit.exact.all()
    assert_allclose(
        np.transpose(fit), [stats.weibull_min.fit(row, **fixed) for row in x], atol=1e-3
    )


@pytest.mark.parametrize(
    ("dist", "shapes"),
    [
        (rayleigh_stokes, (0.1,)),
        (quadratic_weibull, (0.2, 1.6)),
        (hermite, (0.1, 0.05)),
        (stats.cauchy, ()),
        (stats.genextreme, (-1.2,)),
    ],
)
def test_no_nearby_member_is_more_likely(rng, dist, shapes):
    x = dist.rvs(*shapes, size=500, random_state=rng)
    best = np.array(lhdist.fit(dist, x, method=MLE()))
    others = best + 1e-3 * rng.standard_normal((30, len(best)))
    assert dist.nnlf(best, x) < min(dist.nnlf(p, x) for p in [*others, (*shapes, 0, 1)])


def test_a_bound_at_the_data_is_a_true_maximum_for_the_exponential(rng):
    x = rng.exponential(size=100)
    assert_allclose(
        lhdist.fit(stats.expon, x, method=MLE()), [x.min(), x.mean() - x.min()], atol=1e-5
    )


def test_an_unbounded_likelihood_is_not_passed_off_as_a_maximum(rng):
    with pytest.warns(FitWarning, match="likelihood has no maximum"):
        assert not weibull3.fit(rng.weibull(0.6, 200), method=MLE()).exact


@pytest.mark.parametrize("method", [MLE(), "MLE"])
def test_an_upper_bound_that_ran_to_the_largest_value_is_warned_of(rng, method):
    x = rayleigh_stokes.rvs(-0.18, size=300, random_state=rng)
    with pytest.warns(FitWarning, match="likelihood has no maximum"):
        rayleigh_stokes.fit(x, method=method)


def test_values_below_a_fixed_location_are_refused(rng):
    with pytest.raises(ValueError, match="covers all values"):
        weibull3.fit(rng.weibull(2, 50), method=MLE(), floc=0.5)

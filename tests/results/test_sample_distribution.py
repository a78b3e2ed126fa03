import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from lhdist import sample_distribution
from tests.oracles import ideal_sample


@pytest.mark.parametrize("truth", [stats.rayleigh(), stats.lognorm(0.5), stats.uniform()])
def test_it_follows_the_truth_and_reaches_beyond_the_sample(rng, truth):
    x = ideal_sample(truth, 5000)
    smooth = pickle.loads(pickle.dumps(sample_distribution(x)))
    p = np.array([0.1, 0.5, 0.89, 0.91, 0.99, 0.999])
    assert_allclose(smooth.ppf(p), truth.ppf(p), rtol=0.04)
    assert_allclose(smooth.cdf(smooth.ppf(p)), p)
    assert_allclose(smooth.sf(smooth.isf(1 - p)), 1 - p)
    assert smooth.support()[1] > x.max()
    assert stats.kstest(smooth.rvs(3000, random_state=rng), smooth.cdf).pvalue > 0.001


def test_the_body_is_a_kernel_estimate_and_the_tail_has_the_peaks_mean(rng):
    x = np.sort(rng.normal(size=1000))
    smooth = sample_distribution(x, 0.2)
    kernels = stats.gaussian_kde(x, 0.9 * min(1, stats.iqr(x) / 1.34 / x.std(ddof=1)) * 1000**-0.2)
    assert_allclose(smooth.pdf([-2, -1, 0]), kernels([-2, -1, 0]), rtol=0.04)
    assert smooth.isf(0.2 * (np.arange(10**5) + 0.5) / 10**5).mean() == pytest.approx(
        x[-200:].mean(), rel=1e-4
    )


@pytest.mark.parametrize("decimals", [9, 1])
def test_distribution_and_density_are_continuous_at_the_threshold(rng, decimals):
    smooth = sample_distribution(rng.rayleigh(size=1000).round(decimals))
    sides = smooth.isf(0.1) + np.array([-1e-9, 1e-9])
    assert_allclose(smooth.sf(sides), 0.1, rtol=1e-7)
    assert_allclose(*smooth.pdf(sides), rtol=0.01)


@pytest.mark.parametrize(
    ("data", "rate", "message"),
    [
        (range(5), 0.1, "needs 10 values"),
        (range(99), 2, "tail_rate"),
        ([np.nan] * 20, 0.1, "finite"),
        (np.minimum(range(99), 50), 0.1, "clipped"),
    ],
)
def test_bad_input_is_named(data, rate, message):
    with pytest.raises(ValueError, match=message):
        sample_distribution(data, rate)

import numpy as np
import pytest
from scipy import special, stats

import lhdist
from lhdist import LH, LMoments, quadratic_weibull, weibull3
from tests.oracles import exact_sample_lh_moments, exact_weibull_lh_moments


@pytest.mark.filterwarnings("ignore::lhdist.FitWarning")
def test_a_true_model_gets_uniform_p_values(rng):
    fit = weibull3.fit(rng.weibull(1.8, (600, 300)), method=LH(3), axis=-1)
    pvalues = fit.goodness_of_fit(199, rng=rng).pvalue
    assert 0.03 <= np.mean(pvalues <= 0.05) <= 0.07
    assert np.mean(pvalues <= 0.5) == pytest.approx(0.5, abs=0.05)


def test_a_wrong_model_is_rejected_by_its_kurtosis(rng):
    x = rng.logistic(size=1000)
    fit = weibull3.fit(x, method=LMoments())
    result = fit.goodness_of_fit(rng=1)
    sample, model = exact_sample_lh_moments(x, 0), exact_weibull_lh_moments(fit[0], 0)
    assert result.statistic == pytest.approx(sample[3] / sample[1] - model[3] / model[1])
    assert result.pvalue == fit.goodness_of_fit(rng=1).pvalue == 0.002


@pytest.mark.parametrize(
    ("dist", "fixed", "order"),
    [
        (weibull3, {}, 4),
        (weibull3, {"floc": 0}, 3),
        (quadratic_weibull, {}, 5),
        (stats.gumbel_r, {}, 3),
    ],
)
def test_the_first_ratio_that_was_not_fitted_is_tested(dist, fixed, order):
    x = quadratic_weibull.ppf((np.arange(500) + 0.5) / 500, -0.02, 1.5)
    assert lhdist.fit(dist, x, method=LH(1), **fixed).goodness_of_fit(19, rng=1).order == order


@pytest.mark.filterwarnings("ignore::lhdist.FitWarning")
def test_hermite_is_tested_on_the_cubic_with_the_samples_four_moments(rng):
    fit = lhdist.hermite.fit(rng.normal(size=(20, 300)), method=LH(10), axis=-1)
    assert 0 < fit.exact.sum() < 20
    u = np.linspace(-9, 9, 4001)
    p, density = stats.norm.cdf(u), stats.norm.pdf(u) * (u[1] - u[0])
    weights = [
        (10 + r) / r * p**10 * special.eval_jacobi(r - 1, 0, 10, 2 * p - 1) * density
        for r in range(2, 6)
    ]
    terms = np.array(weights) @ np.transpose([u, u**2, u**3])
    sample = np.transpose(
        [lhdist.lh_moments(fit.select(i).data, 10, orders=range(2, 6)) for i in range(20)]
    )
    expected = (sample[3] - terms[3] @ np.linalg.solve(terms[:3], sample[:3])) / sample[0]
    assert fit.goodness_of_fit(19, rng=1).statistic == pytest.approx(expected, abs=1e-8)

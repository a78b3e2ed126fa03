import math
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import lhdist
from lhdist import LH, FitWarning, LMoments, MoM, weibull3
from tests.oracles import ideal_sample

KINDS = ["nonparametric", "parametric", "semiparametric"]
CRESTS = np.random.default_rng(4).rayleigh(size=400)


def crest(fit):
    return fit.isf(0.001)


@pytest.fixture(scope="module")
def resampled():
    return weibull3.fit(CRESTS, method=LH(5)).bootstrap(500, rng=1)


@pytest.mark.parametrize("kind", KINDS)
def test_the_mean_has_its_textbook_error_and_interval(kind):
    fit = lhdist.fit(stats.norm, CRESTS, method=MoM())
    result, se = fit.bootstrap(6000, kind, rng=1), stats.sem(CRESTS)
    error = result.error(lambda f: f.params["loc"])
    source = lhdist.sample_distribution(CRESTS).ppf((np.arange(10**5) + 0.5) / 10**5)
    smoothing = source.mean() - CRESTS.mean() if kind == "semiparametric" else 0
    assert error.bias == pytest.approx(smoothing, abs=0.04 * se)
    assert np.sqrt(error.variance) == pytest.approx(se, rel=0.07)
    misses = result.replicates.params["loc"] - CRESTS.mean()
    assert error.rmse == pytest.approx(np.sqrt(np.mean(misses**2)), rel=1e-4)
    assert_allclose(
        result.interval(lambda f: f[0], 0.9),
        stats.norm.interval(0.9, CRESTS.mean(), se),
        atol=0.3 * se,
    )


def test_a_skewed_statistic_gets_scipys_percentile_and_bca_intervals_at_least():
    x = CRESTS**2
    low, high = (
        lhdist.fit(stats.norm, x, method=MoM()).bootstrap(20_000, rng=1).interval(lambda f: f[1])
    )
    plain, corrected = (
        stats.bootstrap(
            [x], lambda v, axis: v.std(axis, ddof=1), method=m, rng=1
        ).confidence_interval
        for m in ("percentile", "BCa")
    )
    width = plain.high - plain.low
    assert low == pytest.approx(plain.low, abs=0.02 * width)
    assert corrected.high - 0.02 * width < high < corrected.high + 0.15 * width


@pytest.mark.filterwarnings("ignore::lhdist.FitWarning")
def test_intervals_cover_the_truth_at_a_high_level(rng):
    fit = weibull3.fit(rng.weibull(1.8, (400, 1000)), method=LH(10), axis=-1)
    low, high = fit.bootstrap(199, rng=rng).interval(crest)
    truth = weibull3.isf(0.001, 1.8)
    assert 0.92 <= np.mean((low < truth) & (truth < high)) <= 0.98


@pytest.mark.filterwarnings("ignore::lhdist.FitWarning")
@pytest.mark.parametrize("eta", [10, 30])
def test_intervals_from_few_waves_are_seldom_too_low(rng, eta):
    fit = weibull3.fit(rng.weibull(1.5, (200, 100)), method=LH(eta), axis=-1)
    resampled, truth = fit.bootstrap(99, rng=rng), weibull3.isf(0.001, 1.5)
    assert np.mean(resampled.interval(crest).high < truth) <= 0.06
    assert np.mean(np.quantile(crest(resampled.replicates), 0.975, axis=0) < truth) > 0.15


def test_a_level_too_high_for_the_sample_warns_of_the_interval():
    x = ideal_sample(stats.expon, 100)
    low, high = weibull3.fit(x, method=LH(16)).bootstrap(200, rng=1).interval(crest)
    assert low < stats.expon.isf(0.001) < high
    with pytest.warns(FitWarning, match="largest few of 100 values.* lower eta to 16"):
        weibull3.fit(x, method=LH(17)).bootstrap(200, rng=1).interval(crest)


def test_replicates_are_fits_of_resamples_that_can_be_drawn_again(resampled):
    one = pickle.loads(pickle.dumps(resampled)).replicates.select(317)
    assert set(one.data) < set(CRESTS)
    again = weibull3.fit(one.data, method=LH(5))
    assert_allclose(one, again)
    assert resampled.replicates.diagnostics.rmse[317] == pytest.approx(again.diagnostics.rmse)


@pytest.mark.parametrize("kind", KINDS)
def test_replicates_keep_fixed_parameters_and_choose_their_own_level(kind):
    replicates = (
        weibull3.fit(CRESTS, method=LH("auto"), floc=0).bootstrap(100, kind, rng=1).replicates
    )
    assert_array_equal(replicates.params["loc"], np.zeros(100))
    assert len(set(replicates.eta)) > 1


def test_nearest_members_are_kept_and_counted():
    result = weibull3.fit(ideal_sample(stats.rayleigh, 200), method=LH(20)).bootstrap(300, rng=1)
    moments = np.array(
        [lhdist.lh_moments(result.replicates.select(i).data, 20) for i in range(300)]
    )
    # At this level, no Weibull has an LH-skewness below 0.22044.
    assert 0.02 < result.nearest_share == np.mean(moments[:, 2] / moments[:, 1] < 0.22044)
    assert result.failed_share == 0
    assert np.isfinite(crest(result.replicates)).all()


def test_resamples_without_a_fit_are_counted_aloud():
    fit = lhdist.fit(stats.norm, [1, 1, 1, 2], method=LMoments())
    with pytest.warns(FitWarning, match="resamples have no fit"):
        result = fit.bootstrap(2000, rng=1)
    assert result.failed_share == pytest.approx(0.75**4 + 0.25**4, abs=0.03)
    assert result.interval(lambda f: f[0]).low == 1.25
    # Resamples with a fit hold the value 2 once, twice or three times, as 108 to 54 to 12.
    bias = np.average([0, 0.25, 0.5], weights=[108, 54, 12])
    assert result.error(lambda f: f[0]).bias == pytest.approx(bias, abs=0.015)


def test_an_interval_does_not_depend_on_the_scale_of_the_statistic(resampled):
    plain = resampled.interval(crest)
    steep = resampled.interval(lambda f: np.exp(-8 * crest(f)))
    assert_allclose(-np.log(steep[::-1]) / 8, plain, atol=0.01 * np.ptp(plain))


def test_a_statistic_may_be_a_vector_a_list_or_written_for_one_fit(resampled):
    expected = np.transpose([resampled.interval(lambda f, q=q: f.isf(q)) for q in (0.1, 0.001)])
    for statistic in (
        lambda f: f.isf([0.1, 0.001]),
        lambda f: [f.isf(0.1), crest(f)],
        lambda f: np.array([math.exp(math.log(f.isf(0.1))), max(crest(f), 0)]),
    ):
        assert_allclose(resampled.interval(statistic), expected, rtol=1e-9)


def test_a_statistic_that_would_mix_replicates_is_taken_one_by_one(resampled):
    mixed = resampled.error(lambda f: crest(f) + 0 * np.max(crest(f)) + np.min(f[0]))
    assert mixed.rmse == pytest.approx(resampled.error(lambda f: crest(f) + f[0]).rmse)


def test_a_batch_and_a_sweep_get_an_interval_for_each_fit():
    with pytest.warns(FitWarning, match="constant"):
        batch = weibull3.fit([CRESTS, 0 * CRESTS, 10 * CRESTS], method=LH(5), axis=-1)
    low, high = batch.bootstrap(1000, rng=1).interval(lambda f: f.isf([[0.1], [0.001]]))
    assert_allclose([low[:, 2], high[:, 2]], 10 * np.array([low[:, 0], high[:, 0]]), rtol=0.04)
    assert np.isnan(low[:, 1]).all()
    swept = lhdist.sweep(weibull3, CRESTS, [0, 10]).bootstrap(500, rng=1)
    assert_array_equal(swept.replicates.eta, [[0, 10]] * 500)
    singles = [weibull3.fit(CRESTS, method=LH(eta)).bootstrap(500, rng=1) for eta in (0, 10)]
    assert_allclose(swept.error(crest).variance, [one.error(crest).variance for one in singles])


def test_bad_input_is_explained(resampled):
    for options, message in [
        ({"n_resamples": 0}, "n_resamples"),
        ({"kind": "smooth"}, "kind must be"),
        ({"workers": 0}, "workers"),
    ]:
        with pytest.raises(ValueError, match=message):
            resampled.fit.bootstrap(**options)
    with pytest.raises(ValueError, match="NaN for the fit itself"):
        resampled.interval(lambda f: f.isf(2))
    with pytest.raises(ValueError, match="NaN for some of the replicates"):
        resampled.error(lambda f: np.where(f[0] > resampled.fit[0], np.nan, 1))
    with pytest.raises(ValueError, match="between 0 and 1"):
        resampled.interval(crest, 95)
    with pytest.raises(TypeError, match="function of a FitResult"):
        resampled.interval(3.0)
    with pytest.warns(FitWarning, match="too few"):
        resampled.interval(crest, 0.9999)


def test_the_levels_of_a_sweep_share_their_resamples():
    replicates = lhdist.sweep(weibull3, CRESTS, [9, 10]).bootstrap(100, rng=1).replicates
    assert_array_equal(replicates.select((7, 0)).data, replicates.select((7, 1)).data)


class Scaled(lhdist.Estimator):
    """L-moments, with the scale multiplied. Its margins are half the scale for each error."""

    def __init__(self, factor=1.0):
        self.factor = factor

    def estimate(self, family, samples):
        return tuple(LH(0).checked_estimate(family, samples).params.T * [[1], [self.factor]])

    def cautious(self, errors):
        return Scaled(1 + errors / 2)

    def optimistic(self, errors):
        return Scaled(1 / (1 + errors / 2))


@pytest.mark.parametrize("method", [Scaled(), lhdist.POT(0.5, Scaled())])
def test_an_interval_reaches_both_margins_of_its_estimator(rng, method):
    fit = lhdist.fit(stats.expon, rng.exponential(size=(2, 2000)), method=method, axis=-1)
    low, high = fit.bootstrap(50, rng=1).interval(lambda f: f[1], 0.6827)
    np.testing.assert_allclose([low, high], [fit[1] / 1.5, fit[1] * 1.5], 1e-4)

"""Intervals and errors for a statistic of a whole batch."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import lhdist
from lhdist import LH, Blend, FitWarning, MoM, weibull3

CRESTS = np.random.default_rng(4).rayleigh([[1.0], [1.2]], size=(2, 400))


def crest(fit):
    return fit.isf(0.001)


@pytest.fixture(scope="module", params=[LH(5), Blend()], ids=repr)
def resampled(request):
    return weibull3.fit(CRESTS, method=request.param, axis=-1).bootstrap(100, rng=1)


@pytest.mark.filterwarnings("ignore:.*far above the largest value")
def test_a_difference_of_means_has_welchs_error_and_interval(rng):
    a, b = rng.uniform(0, 1, 900), rng.uniform(0, 0.7, 400)
    padded = [a, np.r_[b, np.full(500, np.nan)]]
    fit = lhdist.fit(stats.norm, padded, method=MoM(), axis=-1, nan_policy="omit")
    result = fit.bootstrap(3000, rng=1)
    se = np.hypot(stats.sem(a), stats.sem(b))
    assert result.error(lambda f: f[0][0] - f[0][1]).rmse == pytest.approx(se, rel=0.04)
    welch = stats.ttest_ind(a, b, equal_var=False).confidence_interval()
    assert_allclose(result.interval(lambda f: f[0][0] - f[0][1]), welch, atol=0.15 * se)


def test_one_fit_picked_from_the_batch_keeps_its_own_interval(resampled):
    by_fit = np.array(resampled.interval(crest))
    assert_allclose(resampled.interval(lambda f: crest(f.select(1))), by_fit[:, 1], 1e-3)
    # This one has the shape of the batch.
    assert_allclose(resampled.interval(lambda f: crest(f)[::-1]), by_fit[:, ::-1], 1e-3)


def test_a_statistic_means_the_same_if_its_shape_is_that_of_the_batch(resampled):
    low, high = resampled.interval(lambda f: crest(f) - crest(f)[0])
    alone = resampled.interval(lambda f: {"rise": np.diff(crest(f))[0]})
    assert_allclose([low, high], [[0, alone.low["rise"]], [0, alone.high["rise"]]])


def test_a_difference_allows_for_a_heavier_tail_in_either_sample(resampled):
    estimate, (low, high) = crest(resampled.fit), resampled.interval(crest)
    ends = resampled.interval(lambda f: crest(f)[1] - crest(f)[0]) - np.diff(estimate)
    down, up = estimate - low, high - estimate
    assert up[0] <= -ends[0] < up[0] + down[1]
    assert up[1] <= ends[1] < up[1] + down[0]


@pytest.mark.filterwarnings("ignore::lhdist.FitWarning")
def test_the_mean_of_many_fits_keeps_their_margin_but_not_their_scatter(rng):
    samples = rng.rayleigh(size=(9, 400))
    result = weibull3.fit(samples, method=LH(5), axis=-1).bootstrap(40, rng=1)
    each = np.mean(result.interval(crest).high - crest(result.fit))
    joint = result.interval(lambda f: crest(f).mean()).high - crest(result.fit).mean()
    assert joint / each == pytest.approx(1 / np.sqrt(9), rel=0.2)
    result = weibull3.fit(samples, method=Blend(), axis=-1).bootstrap(40, rng=1)
    raised = weibull3.fit(samples, method=Blend().cautious(stats.norm.ppf(0.975)), axis=-1)
    assert result.interval(lambda f: crest(f).mean()).high == pytest.approx(crest(raised).mean())


def test_the_highest_of_many_fits_ends_where_the_highest_interval_does():
    fit = weibull3.fit(np.tile(CRESTS[0], (4, 1)), method=Blend(), axis=-1)
    result = fit.bootstrap(40, rng=1)
    highest = result.interval(crest).high.max()
    assert result.interval(lambda f: crest(f).max()).high == pytest.approx(highest)


def test_the_100_year_crest_of_a_campaign_is_covered_and_warns_once():
    def hundred_years(maxima):
        return lhdist.long_term(maxima, [0.01, 0.001]).return_level(100)

    with pytest.warns(lhdist.RangeWarning):
        true = hundred_years(lhdist.maxima(stats.rayleigh(scale=[1, 1.2]), 1000))
    result = weibull3.fit(CRESTS, method=LH(5), axis=-1).bootstrap(40, rng=1)
    with pytest.warns(lhdist.RangeWarning) as given:
        low, high = result.interval(lambda f: hundred_years(f.maxima(1000)))
    assert 0.7 * true < low < true < high < 1.7 * true
    assert len(given) == 1


def test_the_fits_of_a_sweep_move_together():
    result = lhdist.sweep(weibull3, CRESTS[0], [9, 10]).bootstrap(100, rng=1)
    low, high = result.interval(lambda f: crest(f)[1] - crest(f)[0])
    assert 0 < high - low < 0.1 * np.ptp(result.interval(crest), axis=0).min()


def test_a_sample_without_a_fit_spoils_only_what_rests_on_it():
    with pytest.warns(FitWarning, match="constant"):
        fit = weibull3.fit([CRESTS[0], np.ones(400), CRESTS[1]], method=LH(5), axis=-1)
    result = fit.bootstrap(100, rng=1)
    low, high = result.interval(lambda f: crest(f) - crest(f)[0])
    assert np.isnan([low[1], high[1]]).all()
    assert low[2] < 0.2 * stats.rayleigh.isf(0.001) < high[2]
    with pytest.raises(ValueError, match=r"fit\.select\(fit\.success\)"):
        result.interval(lambda f: crest(f).mean())


def test_a_large_constant_does_not_hide_that_fits_are_mixed(resampled):
    shifted = np.array(resampled.interval(lambda f: 1e7 + crest(f)[::-1]))
    assert_allclose(shifted - 1e7, np.array(resampled.interval(crest))[:, ::-1], 1e-3)


def test_a_statistic_that_changes_its_shape_is_refused(resampled):
    limit = crest(resampled.fit)[0]
    with pytest.raises(ValueError, match="choose fits by their place"):
        resampled.interval(lambda f: crest(f)[crest(f) > limit])

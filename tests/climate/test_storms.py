"""Return levels of a site: by the storms of a hindcast, and by the sum over a table."""

import functools
import json
import re

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from scipy import optimize, signal, stats

import lhdist
from lhdist import RangeWarning, airgap, climate, waves
from lhdist._lib import collected
from lhdist.climate import YEAR, Climate, rayleigh_storms

HOUR, TZ = 3600.0, waves.SeaState(1, 12).tz
ONE = np.ones(1)


def rayleigh(sea):
    return stats.rayleigh(scale=sea.sigma)


@functools.cache
def weather(years=12):
    """Hs every three hours."""
    noise = np.random.default_rng(3).standard_normal(2922 * years)
    normal = signal.lfilter([0.44], [1, -0.9], noise)
    return stats.weibull_min.isf(stats.norm.sf(normal), 1.4, 0.5, 2)


def hindcast(hs, step=3 * HOUR, tp=12):
    return Climate(hs, tp, time=step * np.arange(len(hs)))


def single_seas(hs, years):
    """Each storm is one sea of three hours. The calm rows are left out."""
    time = np.linspace(0, years * YEAR, len(hs), endpoint=False)
    return Climate(hs, 12, time=time, durations=3 * HOUR, years=years)


def batch(site, factors=((1.0,),), weights=ONE, **more):
    """Rayleigh crests, amplified by a factor for each heading and point."""
    factors = np.array(factors)

    def response(rows, points):
        sigma = site.hs[rows, None, None] / 4 * factors[:, points]
        return sigma, np.full_like(sigma, TZ)

    return rayleigh_storms(site, response, factors.shape[1], weights, **more)


@pytest.fixture(scope="module")
def site():
    return hindcast(weather())


@pytest.fixture(scope="module")
def crests(site):
    return site.long_term(rayleigh)


def true_level(years, *kinds):
    """Of storms that are single seas. A kind is a number a year and a distribution of Hs."""
    edges = np.geomspace(1, 1e-9, 1000)
    hs = np.ravel([each.isf(np.sqrt(edges[1:] * edges[:-1])) for _, each in kinds])
    counts = np.outer([count for count, _ in kinds], -np.diff(edges)).ravel()
    largest = lhdist.maxima(stats.rayleigh(scale=hs / 4), 3 * HOUR / TZ)
    return optimize.brentq(lambda x: years * counts @ largest.sf(x) - 1, 3, 20, xtol=1e-4)


def evenly(distribution, count):
    return distribution.ppf((np.arange(count) + 0.5) / count)


@pytest.mark.parametrize(
    ("storms", "fit", "tolerance"),
    [
        (stats.expon(4, 1), {"family": stats.expon}, 0.003),
        (stats.genpareto(-0.1, 4, 1.5), {"family": stats.genpareto, "method": "MLE"}, 0.015),
        (stats.weibull_min(1.3, 4, 1.5), {"method": lhdist.LH(2)}, 0.003),
        (stats.weibull_min(1.3, 4, 1.5), {}, 0.015),
    ],
)
def test_storms_of_a_known_distribution_give_its_levels(storms, fit, tolerance):
    found = single_seas(evenly(storms, 600), 30).long_term(rayleigh, **fit)
    truth = [true_level(years, (20, storms)) for years in (0.25, 1, 100)]
    assert found.return_level([0.25, 1, 100]) == pytest.approx(truth, rel=tolerance)


def test_the_default_follows_cyclones_where_a_weibull_fit_does_not():
    mild, cyclones = stats.expon(3, 0.5), stats.rayleigh(3, 4)
    seas = single_seas(np.r_[evenly(mild, 600), evenly(cyclones, 12)], 30)
    truth = true_level(100, (20, mild), (0.4, cyclones))
    with collected():
        assert batch(seas, family=lhdist.weibull3).return_level(100) < 0.85 * truth
    assert batch(seas).return_level(100) == pytest.approx(truth, rel=0.12)


@pytest.mark.parametrize(
    "model",
    [
        lambda hs, tp: waves.forristall(hs, 0.834 * tp, 40),
        lambda hs, tp: lhdist.rayleigh_stokes(-0.05, scale=hs / 4),
        lambda hs, tp: stats.rayleigh(scale=hs / 4 * (1 + 1 / (1 + (tp - 12) ** 2))),
    ],
    ids=["shallow", "bounded", "resonant"],
)
def test_any_crest_model_agrees_with_the_sum_over_each_storm(model):
    hs = weather()[: 4 * 2922]
    tp = 11.5 + np.sin(np.arange(hs.size))
    found = hindcast(hs, tp=tp).long_term(lambda sea: model(sea.hs, sea.tp))
    rows = np.flatnonzero(hs > np.quantile(hs, 0.95))
    starts = np.flatnonzero(np.diff(rows, prepend=-99) > 17)
    in_rows = model(hs[rows, None], tp[rows, None])

    def counts(x):
        return np.add.reduceat(3 * HOUR / (TZ * tp[rows, None] / 12) * in_rows.sf(x), starts)

    heights = found.most_probable()[1]
    assert found.n_storms == starts.size
    for rank in (0, 5, 40):  # so many storms have more than one crest above that height
        below, above = np.sum(counts(heights[rank] * np.array([0.99, 1.01])) > 1, axis=0)
        assert below > rank >= above
    observed = -np.expm1(-counts(heights[25])).sum() / 4
    assert found.rate(heights[25]) == pytest.approx(observed, rel=0.03)


def test_a_pause_of_over_two_days_ends_a_storm():
    hs = np.ones(4 * 2922)
    first = np.arange(30) * 300
    hs[first], hs[first + 17], hs[first + 35] = 5 + np.arange(30) / 10, 4, 3
    with collected():
        found = batch(hindcast(hs), threshold=2)
    assert found.rows.tolist() == sorted([*first, *first + 35])


def test_gaps_do_not_count_as_time_and_the_step_does_not_matter(site, crests):
    calm = np.flatnonzero(np.convolve(site.hs > 3.5, np.ones(41), "same") == 0)
    gap = 5 * YEAR * (np.arange(len(site)) >= calm[calm.size // 2])
    hourly = np.repeat(site.time + gap, 3) + HOUR * np.tile([0, 1, 2], len(site))
    found = batch(Climate(site.hs.repeat(3), 12, time=hourly))
    assert (found.years, found.n_storms) == (pytest.approx(12), crests.n_storms)
    assert found.return_level([1, 100])[:, 0] == pytest.approx(crests.return_level([1, 100]), 1e-3)


@pytest.mark.parametrize(
    ("model", "more"),
    [
        (lambda sea: lhdist.maxima(rayleigh(sea), sea.n_waves()), {}),
        (lambda sea: lhdist.maxima(rayleigh(sea), sea.n_waves(HOUR)), {}),
        (lambda sea: lhdist.maxima(rayleigh(sea), sea.n_waves(1800)), {"duration": 1800}),
        (lambda sea: airgap.upwell(sea, None, (0, 0), asymmetry=1), {}),
    ],
)
def test_maxima_of_any_duration_give_what_their_crests_give(model, more):
    seas = hindcast(weather()[: 4 * 2922].round().clip(0.5).repeat(3), HOUR)
    with collected():
        found, expected = seas.long_term(model, **more), batch(seas)
    assert found.return_level(30) == pytest.approx(expected.return_level(30).item(), rel=0.005)


def test_points_and_a_tide_come_through(site, crests):
    found = site.long_term(lambda sea: stats.rayleigh([[0, 3]], sea.sigma * np.array([[1], [2]])))
    expected = np.multiply.outer(crests.return_level([1, 100]), [[1], [2]]) + np.array([0, 3])
    assert found.return_level([1, 100]) == pytest.approx(expected)
    assert found.select((1, 1)).interval(100) == pytest.approx(
        2 * np.array(crests.interval(100)) + 3
    )
    assert found.rate(expected) == pytest.approx(np.ones((2, 2, 2)) * [[[1]], [[0.01]]])


def test_each_storm_keeps_one_heading(site, crests):
    found = batch(site, [[1.0, 1.3], [1.3, 1.0], [0.5, 0.5]], np.array([0.5, 0.2, 0.3]))
    full, raised = crests.rate([13, 13 / 1.3])
    assert found.rate(13) == pytest.approx(
        [0.5 * full + 0.2 * raised, 0.2 * full + 0.5 * raised], 1e-3
    )
    ratios = np.divide(found.interval(100), found.return_level(100))
    assert ratios[:, 0] == pytest.approx(
        np.divide(crests.interval(100), crests.return_level(100)), 0.02
    )


def test_the_interval_is_that_of_the_heading_that_governs(site):
    def interval(*powers):
        def response(rows, _):
            sigma = site.hs[rows, None, None] ** np.array(powers)[:, None] / 4
            return sigma, np.full_like(sigma, TZ)

        found = rayleigh_storms(site, response, 1, np.ones(len(powers)) / len(powers))
        return np.divide(found.interval(100), found.return_level(100))

    assert interval(0.3, 1) == pytest.approx(interval(1), rel=0.02)


@settings(max_examples=4)
@example(factor=0.5, mean=-1, slow=3, years=20)
@given(
    factor=st.floats(0.01, 50),
    mean=st.floats(-3, 3),
    slow=st.floats(0, 4),
    years=st.floats(0.5, 100),
)
def test_levels_scale_with_the_response_and_take_its_offsets(site, factor, mean, slow, years):
    found = batch(site, [[1, factor]], mean=[0, mean], slow=[0, slow])
    levels = found.return_level(years)
    for plain, moved in (levels, found.most_probable()[1].T, *found.by_threshold(years).values()):
        assert moved == pytest.approx(mean + np.sqrt((factor * plain) ** 2 + slow**2), abs=1e-5)
    assert found.rate(levels) == pytest.approx(1 / years, rel=1e-4)


def test_the_interval_covers_on_both_sides_and_is_not_far_too_wide(rng):
    storms = stats.weibull_min(1.2, 4, 1.3)
    truth = true_level(100, (15, storms))
    records = storms.rvs((300, 1, 25), random_state=rng)  # each record is a point

    def response(rows, points):
        sigma = records[rows, :, points] / 4
        return sigma, np.full_like(sigma, TZ)

    with collected():
        found = rayleigh_storms(single_seas(np.full(300, 5), 20), response, 25, ONE)
    (low, high), levels = found.interval(100), found.return_level(100)
    assert np.sum(high < truth) <= 1
    assert np.sum(low > truth) <= 1
    assert 2 < np.mean(levels - low) / levels.std() < 4
    assert 3 < np.mean(high - levels) / levels.std() < 6
    narrow = found.interval(100, confidence=0.68)
    assert np.log(narrow.high / levels) == pytest.approx(np.log(high / levels) / 1.97, rel=0.01)


def test_the_interval_allows_for_a_few_cyclones_that_the_fit_does_not_follow():
    mild, cyclones = stats.weibull_min(1.2, 3, 0.55), stats.expon(3, 2.5)
    seen = [5.6, 6.2, 6.6, 7.2]  # four lie above the other storms, but none is high for its kind
    found = batch(single_seas(np.r_[evenly(mild, 700), seen], 30))
    truth = true_level(100, (23.3, mild), (0.25, cyclones))
    assert found.return_level(100) < 0.8 * truth < 0.8 * found.interval(100).high
    assert found.interval(1).high < 1.1 * found.return_level(1)
    plain = batch(single_seas(evenly(mild, 700), 30))
    assert plain.interval(100).high < 1.15 * plain.return_level(100)


def test_the_result_tells_what_it_rests_on(site, crests):
    by_hs = crests.by_threshold(100)
    assert list(by_hs) == pytest.approx(np.quantile(site.hs, [0.9, 0.95, 0.98]), rel=1e-3)
    assert by_hs[crests.threshold] == crests.return_level(100)
    for hs, level in by_hs.items():
        assert batch(site, threshold=hs).return_level(100) == pytest.approx(level, rel=1e-4)
    assert json.loads(json.dumps(crests.to_dict()))["n_storms"] == crests.n_storms
    assert site.hs[crests.rows].max() == site.hs.max()
    assert not crests.is_lower_bound(1e6)


def kinds(job):
    with collected() as caught:
        job()
    return [each.kind for each in caught]


def test_doubts_have_their_kinds(site, crests):
    spike = np.where(np.arange(len(site)) == 999, 1.8 * site.hs.max(), site.hs)
    summers = np.flatnonzero((site.time % YEAR > YEAR / 4) | (site.time < 4 * YEAR))
    assert kinds(lambda: crests.return_level(119)) == []
    assert kinds(lambda: crests.return_level([1, 121, 1e4])) == ["beyond_record"]
    assert kinds(lambda: batch(hindcast(spike))) == ["lone_storm"]
    assert kinds(lambda: batch(Climate(site.hs[summers], 12, time=site.time[summers]))) == [
        "uneven_seasons"
    ]
    assert kinds(lambda: batch(site, family=stats.uniform)) == ["bounded"]
    with pytest.warns(RangeWarning, match=f"seas up to Hs {site.hs.max():.3g} m") as caught:
        site.long_term(lambda sea: waves.forristall(sea.hs, 7))
    assert len(caught) == 1


def test_two_storms_stand_alone_as_one_does(site):
    hs = site.hs.copy()
    hs[[999, 9999]] = 25, 24
    with pytest.warns(RangeWarning, match="2 storms stand alone.*Hs 25 m"):
        batch(hindcast(hs))


def test_a_response_that_lower_seas_govern_is_warned_of(site):
    def resonant(sea):
        return stats.rayleigh(scale=sea.sigma / (1 + (sea.tp / 8) ** 6))

    seas = hindcast(site.hs.round(1).clip(0.1), tp=4.5 * site.hs.round(1).clip(0.1) ** 0.5)
    assert kinds(lambda: seas.long_term(resonant)) == ["threshold_too_high"]


def test_one_sea_a_day_is_warned_of(site):
    assert kinds(lambda: batch(hindcast(site.hs[::2], 6 * HOUR))) == []
    assert kinds(lambda: batch(hindcast(site.hs[::8], 24 * HOUR))) == ["long_steps"]


def test_the_shortest_period_that_the_error_names_is_accepted(crests):
    with pytest.raises(ValueError, match="time of two storms") as error:
        crests.return_level(1 / 52)
    assert crests.return_level(float(re.findall(r"ask for (\S+)", str(error.value))[0])) > 0


def test_the_warning_of_a_single_fit_names_no_batch(site):
    with pytest.warns(lhdist.FitWarning) as caught:
        batch(site, family=stats.uniform)
    assert "1 of 1" not in str(caught[0].message)


@pytest.mark.parametrize(
    ("job", "cause"),
    [
        (lambda s: hindcast(s.hs[:8000]).long_term(rayleigh), "2.74 years of data"),
        (lambda s: s.long_term(rayleigh, threshold=10), "too few storms"),
        (lambda s: s.long_term(rayleigh, threshold=0.1), "has 1 storm above"),
        (lambda s: s.long_term(rayleigh, threshold=np.nan), "threshold is an Hs"),
        (lambda s: s.long_term(rayleigh, duration=HOUR), "duration is for maxima"),
        (lambda s: s.long_term(rayleigh, duration=3), "above 30"),
        (lambda s: s.long_term(lambda sea: lhdist.maxima(rayleigh(sea), 100)), "how long"),
        (lambda s: s.long_term(lambda sea: stats.gumbel_r(-sea.hs, 0.3)), "above 0"),
        (lambda s: s.long_term(lambda sea: stats.rayleigh(scale=np.nan)), "continuous"),
        (lambda s: s.long_term(stats.rayleigh()), "must be a function"),
        (lambda s: s.long_term(lambda sea: sea.hs), "must return a distribution"),
        (lambda s: batch(s, family=stats.cauchy), "moments of cauchy"),
        (lambda s: batch(s).return_level(100 * YEAR), "give it in years"),
        (lambda s: hindcast(s.hs, tp=1 / 12).long_term(rayleigh), "not as a frequency"),
        (lambda s: hindcast(s.hs, tp=12_000).long_term(rayleigh), "period in seconds"),
        (lambda s: hindcast(s.hs, 3000 * HOUR).long_term(rayleigh), "give time in seconds"),
        (lambda s: batch(s).interval(100, 95), "between 0 and 1"),
        (lambda s: Climate([4, 8], 12).long_term(rayleigh), "how often"),
        (lambda s: Climate(4, 12, shares=0.1).long_term(rayleigh, threshold=3), "leave out"),
    ],
)
def test_bad_input_is_named(site, job, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        job(site)


@pytest.mark.parametrize("model", [rayleigh, lambda s: lhdist.maxima(rayleigh(s), s.n_waves())])
def test_shares_give_the_checked_sum(model):
    tz = np.array([7, 9, 11, 1])
    table = Climate([4, 8, 12, 30], tz * 12 / TZ, shares=[0.2, 0.01, 1e-4, 0])
    with collected():
        levels = table.long_term(model).return_level([1, 100, 10_000])
    assert levels == pytest.approx([9.2944, 13.5813, 16.3599], abs=1e-4)


def test_a_real_buoy_gives_the_checked_crests(records):
    with collected():
        site = climate.read([records / f"ndbc_site_a_{part}.txt" for part in ("first", "second")])
    one, hundred = site.long_term(rayleigh).return_level([1, 100])
    assert one == pytest.approx(5.9, rel=0.03)
    assert 10.3 < hundred < 11.5

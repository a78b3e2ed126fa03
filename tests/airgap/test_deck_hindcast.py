import attrs
import numpy as np
import pytest
from scipy import signal, stats

from lhdist import LH, RangeWarning
from lhdist.airgap import check_deck, upwell
from lhdist.climate import Climate

POINTS = [(45, 30), (-20, -35)]


@pytest.fixture(scope="module")
def site():
    """Four simulated years, in steps of six hours and then of three."""
    steps = np.repeat([21600, 10800], [2922, 5844])
    weather = signal.lfilter([0.53], [1, -0.85], np.random.default_rng(2).normal(size=steps.size))
    hs = stats.weibull_min.isf(stats.norm.sf(weather), 1.5, 0.3, 2.4)
    return Climate(hs, np.round(3 + 3.4 * hs**0.5), time=steps.cumsum() - steps)


def results(check):
    return np.array([check.return_levels[30], *check.intervals[30]])


@pytest.mark.parametrize("fit", [{}, {"method": LH(2), "threshold": 4.5}])
def test_a_fixed_point_has_the_return_levels_of_rayleigh_crests(site, fit):
    check = check_deck(site, None, POINTS, 12, asymmetry=[1, 1.3], years=30, **fit)
    crests = site.long_term(lambda sea: stats.rayleigh(scale=sea.hs / 4), **fit)
    expected = np.outer([crests.return_level(30), *crests.interval(30)], [1, 1.3])
    np.testing.assert_allclose(results(check), expected, rtol=2e-3)
    np.testing.assert_allclose(check.yearly_rate, crests.rate([12, 12 / 1.3]), rtol=0.03)
    assert check.storms.threshold == crests.threshold


def test_motions_spreading_and_inclinations_act_as_in_one_sea(site, semi):
    case = {"asymmetry": [1.1, 1.4], "spreading": 4}
    level = check_deck(site, semi, POINTS, headings=30, years=30, **case)
    storms = site.long_term(lambda sea: upwell(sea, semi, POINTS, 30, **case))
    np.testing.assert_allclose(level.return_levels[30], storms.return_level(30), rtol=2e-3)

    # One degree of roll lifts the first point, and lowers the second.
    mean, slow = np.sin(np.radians([[1], [4]])) * [[-30, 35], [45, 20]]
    gaps = mean + np.hypot(level.return_levels[30], slow)
    tilts = {"mean_inclination": (1, 0), "slow_inclination": (0, 4)}
    tilted = check_deck(site, semi, POINTS, gaps, headings=30, years=30, **case, **tilts)
    np.testing.assert_allclose(results(tilted), mean + np.hypot(results(level), slow))
    np.testing.assert_allclose(tilted.yearly_rate, 1 / 30, rtol=1e-3)


def test_each_storm_keeps_one_heading_and_all_are_equally_likely(site, semi):
    both, *each = (
        check_deck(site, semi, POINTS, 11, headings=headings, years=30).yearly_rate
        for headings in ([30, 120], 30, 120)
    )
    assert each[0][0] > 3 * each[1][0]
    np.testing.assert_allclose(both, np.mean(each, axis=0), rtol=0.01)


def test_a_row_with_its_own_heading_takes_the_nearest_computed_one(site, semi):
    headings = np.where(site.hs > 3, np.resize([-4, 356.5, 7], len(site)), 100)
    own = check_deck(attrs.evolve(site, headings=headings), semi, POINTS, years=30)
    np.testing.assert_allclose(
        results(own), results(check_deck(site, semi, POINTS, headings=0, years=30))
    )
    assert (own.heading.tolist(), own.settings["headings_rounded_by"]) == ([0, 0], 7)
    half = attrs.evolve(semi, headings=semi.headings[:13], values=semi.values[:13])
    with pytest.raises(ValueError, match="unknown heading -100"):
        check_deck(attrs.evolve(site, headings=-headings), half, POINTS)


def test_a_lone_storm_and_a_far_period_are_each_told_once(site, semi):
    is_top = site.hs == site.hs.max()
    lone = attrs.evolve(site, hs=np.where(is_top, 22, site.hs), tp=np.where(is_top, 17, site.tp))
    with pytest.warns(RangeWarning) as caught:
        check = check_deck(lone, semi, POINTS * 3, years=[30, 1000])
    assert sorted(each.message.kind for each in caught) == ["beyond_record", "lone_storm"]
    assert check.sea.tolist() == [is_top.argmax()] * 6


def test_only_a_hindcast_takes_a_fit():
    with pytest.raises(ValueError, match="leave out threshold"):
        check_deck(Climate([9], [12]), None, POINTS, threshold=4)

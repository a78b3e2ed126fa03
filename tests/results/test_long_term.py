import warnings

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, optimize, stats

import lhdist
from lhdist import RangeWarning, airgap, long_term, maxima
from lhdist.results import Maxima, long_term_by_point
from lhdist.waves import SeaState

HS, TZ, SHARES = np.transpose([(4, 7, 0.2), (8, 9, 0.01), (12, 11, 0.0001)])
THREE = maxima(stats.rayleigh(scale=HS / 4), 10800 / TZ)
GRID = np.arange(0.25, 26, 0.5)
TIME = np.diff(stats.weibull_min.cdf(np.arange(0, 26.1, 0.5), 1.5, scale=2.8))


def quietly(function, *args):
    with warnings.catch_warnings(action="ignore", category=RangeWarning):
        return function(*args)


def test_three_rayleigh_seas_give_the_checked_levels_and_stop_too_low():
    with pytest.warns(RangeWarning, match="highest sea states give up to .* add higher"):
        levels = long_term(THREE, SHARES, duration=10800).return_level([100, 10_000])
    np.testing.assert_allclose(levels, [13.5813, 16.3599], atol=6e-5)
    assert quietly(long_term(THREE, SHARES).return_level, 1) == pytest.approx(9.2944, abs=6e-5)


def test_rate_and_contributions_are_the_sum_written_out():
    terms = 2922 * SHARES * -np.expm1(10800 / TZ * np.log1p(-np.exp(-8 * (9.0 / HS) ** 2)))
    climate = long_term(THREE, SHARES)
    assert climate.rate(9.0) == pytest.approx(terms.sum())
    np.testing.assert_allclose(climate.contributions(9.0), terms / terms.sum())
    assert climate.contributions([[9.0, 10.0]]).shape == (3, 1, 2)
    np.testing.assert_allclose(climate.rate([0, 9.0]), [2922 * SHARES.sum(), terms.sum()])
    assert np.isnan(climate.contributions(1e3)).all()


def test_a_fine_grid_agrees_with_the_integral_over_a_joint_model():
    def largest(hs):
        return stats.gumbel_r(0.93 * hs, 0.068 * hs)

    def rate(x):
        def density(hs):
            weibull = 1.5 / 2.8 * (hs / 2.8) ** 0.5 * np.exp(-((hs / 2.8) ** 1.5))
            return weibull * -np.expm1(-np.exp((0.93 * hs - x) / (0.068 * hs)))

        return 2922 * integrate.quad(density, 1, 40, epsabs=0)[0]

    exact = [optimize.brentq(lambda x, r=r: np.log(r * rate(x)), 5, 30) for r in (1, 100, 10_000)]
    levels = long_term(largest(GRID), TIME).return_level([1, 100, 10_000])
    np.testing.assert_allclose(levels, exact, rtol=2e-3)


@given(st.integers(0, 10_000), st.floats(0.5, 1e6), st.floats(-0.5, 0.3))
def test_a_return_level_is_exceeded_at_its_rate(seed, years, shape):
    rng = np.random.default_rng(seed)
    loc, scale = rng.uniform(-5, 15, (6, 2)), rng.lognormal(size=(6, 2))
    climate = long_term(stats.genpareto(shape, loc, scale), rng.dirichlet(np.full(6, 0.3)))
    levels = quietly(climate.return_level, years)
    assert np.all(climate.rate(levels - 1e-8 * abs(levels)) * years >= 1)
    assert np.all(climate.rate(levels + 1e-8 * abs(levels)) * years <= 1)


def test_one_sea_state_gives_its_own_quantile():
    level = quietly(long_term(stats.gumbel_r(10, 1), 1.0, duration=3600).return_level, 50)
    assert level == pytest.approx(stats.gumbel_r.isf(1 / (50 * 8766), 10, 1))


def test_single_crests_with_their_periods_count_every_wave():
    crests = stats.rayleigh(scale=GRID / 4)
    level = long_term(crests, TIME, duration=np.full(GRID.size, 9.0)).return_level(100)
    assert 100 * 365.25 * 86400 / 9 * TIME @ crests.sf(level) == pytest.approx(1)
    assert 1 < level / long_term(maxima(crests, 1200), TIME).return_level(100) < 1.02


def test_a_batch_of_fits_a_list_and_a_diagram_give_the_same(rng):
    crests = rng.rayleigh(size=(4, 300)) * np.array([[1], [1.5], [2], [3]])
    shares = np.array([0.3, 0.1, 0.01, 1e-9])
    fits = lhdist.weibull3.fit(crests, method=lhdist.LH(2), axis=-1)
    level = long_term(fits.maxima(1000), shares).return_level(100)
    each = [lhdist.weibull3.fit(row, method=lhdist.LH(2)).maxima(1000) for row in crests]
    assert long_term(each, shares).return_level(100) == pytest.approx(level)
    square = lhdist.weibull3.fit(crests.reshape(2, 2, -1), method=lhdist.LH(2), axis=-1)
    assert long_term(square.maxima(1000), shares.reshape(2, 2)).return_level(100) == pytest.approx(
        level
    )


def test_further_axes_are_points():
    climate = long_term(stats.gumbel_r(np.outer(GRID, [1, 2]), np.outer(GRID, [0.07, 0.14])), TIME)
    levels = climate.return_level([10, 100, 1000])
    assert levels.shape == (3, 2)
    np.testing.assert_allclose(levels[:, 1], 2 * levels[:, 0])
    np.testing.assert_allclose(climate.rate(levels), [[0.1] * 2, [0.01] * 2, [0.001] * 2])
    np.testing.assert_allclose(climate.contributions(levels).sum(axis=0), np.ones((3, 2)))
    with pytest.raises(ValueError, match="one for each point"):
        climate.rate([1, 2, 3])


def test_a_sea_state_that_never_occurs_need_not_be_valid():
    broken = stats.gumbel_r(GRID, np.where(GRID > 25, np.nan, 0.07 * GRID))
    level = long_term(broken, np.where(GRID > 25, 0, TIME)).return_level(100)
    whole = long_term(stats.gumbel_r(GRID, 0.07 * GRID), TIME).return_level(100)
    assert level == pytest.approx(whole)
    with pytest.raises(ValueError, match=r"not valid at the index \(50,\)"):
        long_term(broken, TIME)


def test_each_end_of_a_short_table_warns():
    def level(kept, years):
        return long_term(stats.gumbel_r(GRID[kept], 0.07 * GRID[kept]), TIME[kept]).return_level(
            years
        )

    with pytest.warns(RangeWarning, match="highest .* 10,000-year"):
        level(GRID < 13, 10_000)
    with pytest.warns(RangeWarning, match="lowest .* add lower"):
        level(GRID > 11, 1)


def test_hs_tells_the_highest_seas_where_the_response_does_not():
    resonant = stats.gumbel_r([10, 8], 0.7)
    long_term(resonant, [1e-9, 0.999]).return_level(100)
    with pytest.warns(RangeWarning, match="highest"):
        long_term(resonant, [1e-9, 0.999], hs=[6, 9]).return_level(100)


def test_a_level_takes_few_evaluations():
    class Counted:
        calls = 0

        def __getattr__(self, name):
            Counted.calls += name in ("sf", "isf")
            return getattr(largest, name)

    largest = maxima(stats.rayleigh(scale=GRID / 4), 1000)
    long_term(Counted(), TIME).return_level(100)
    assert Counted.calls <= 18


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"shares": [0.2, -0.01, 0.001]}, "must not be negative"),
        ({"shares": [0.2, np.nan, 0.001]}, "negative or NaN"),
        ({"shares": [20, 1, 0.01]}, "sum to 21.01.*divide percentages"),
        ({"shares": [0.9, 0.1, 0.01]}, "sum to 1.01"),
        ({"shares": [0, 0, 0]}, "above 0"),
        ({"shares": [0.2, 0.1]}, "same sea states"),
        ({"maxima": stats.gumbel_r(10)}, "same sea states"),
        ({"duration": 0}, "duration must be positive"),
        ({"duration": [1, 2]}, "duration must be one number"),
        ({"years": 0}, "positive return period"),
        ({"years": np.inf}, "positive return period"),
        ({"shares": [1e-5, 1e-6, 1e-7], "years": 10}, "10 years.*only once in 30.83 years"),
    ],
)
def test_bad_input_is_named(change, cause):
    arguments = {"maxima": THREE, "shares": SHARES, "years": 100} | change
    years = arguments.pop("years")
    with pytest.raises(ValueError, match=cause):
        long_term(**arguments).return_level(years)


def test_numbers_are_no_distribution():
    with pytest.raises(TypeError, match="must be a distribution"):
        long_term([10.0, 12.0, 14.0], SHARES)


def test_single_crests_and_hours_are_not_taken_silently():
    crests = stats.rayleigh(scale=HS / 4)
    with pytest.warns(RangeWarning, match="single crests"):
        long_term(crests, SHARES)
    with pytest.warns(RangeWarning, match="3 s is too short"):
        long_term(THREE, SHARES, duration=3)
    every_wave = 365.25 * 86400 * SHARES / TZ @ np.exp(-8 * (9 / HS) ** 2)
    assert long_term(crests, SHARES, duration=TZ).rate(9) == pytest.approx(every_wave)


@pytest.mark.parametrize("share", [0.5, [0.5]])
def test_one_sea_state_needs_no_axis(share):
    level = quietly(long_term(stats.gumbel_r(10), share).return_level, 100)
    assert level == pytest.approx(stats.gumbel_r(10).isf(1 / (2922 * 0.5 * 100)))


def kinds(function, *args, **keywords):
    with warnings.catch_warnings(record=True, action="always") as caught:
        function(*args, **keywords)
    return [each.message.kind for each in caught]


@pytest.mark.parametrize("family", [stats.gumbel_r, stats.genextreme])
def test_a_batch_fit_of_maxima_is_taken_as_it_is(rng, family):
    fits = lhdist.fit(family, THREE.rvs((400, 3), rng), method=lhdist.LMoments(), axis=0)
    assert isinstance(fits, Maxima)
    assert long_term(fits, SHARES).rate(12.0) == pytest.approx(
        long_term(THREE, SHARES).rate(12.0), rel=0.2
    )
    assert long_term(fits.select(2), 1e-4).rate(12.0) == pytest.approx(0.2922 * fits.sf(12.0)[2])


@pytest.mark.parametrize(
    ("family", "method", "datum"),
    [
        (lhdist.weibull3, lhdist.LH(10), 0),
        (lhdist.weibull3, lhdist.LH(10), 20),
        (lhdist.rayleigh_stokes, lhdist.LH(10), 20),
        (stats.genpareto, lhdist.POT(0.2), 20),
        (stats.gumbel_r, lhdist.LH(2), 0),
    ],
)
def test_fits_of_single_crests_are_known_in_every_form(rng, family, method, datum):
    crests = datum + rng.rayleigh(HS[:, None] / 4, (3, 500))
    with warnings.catch_warnings(action="ignore", category=lhdist.FitWarning):
        fits = lhdist.fit(family, crests, method=method, axis=-1)
    forms = [fits, fits.dist, [fits.select(i) for i in range(3)]]
    if family is not stats.gumbel_r:
        forms.append([stats.gumbel_r(4), stats.gumbel_r(8), fits.select(2)])
    for form in forms:
        assert kinds(long_term, form, SHARES) == ["single_crests"]
    assert kinds(long_term, fits, SHARES, duration=TZ) == []
    assert kinds(long_term, fits.maxima(1), SHARES) == []


@pytest.mark.parametrize("family", [stats.gumbel_r, stats.genextreme])
def test_an_extreme_value_fit_to_the_tail_of_single_crests_is_known(rng, family):
    fits = lhdist.fit(family, 5 + rng.rayleigh(HS / 4, (900, 3)), method=lhdist.LH(30), axis=0)
    for form in (fits, [stats.gumbel_r(4), stats.gumbel_r(8), fits.select(2)]):
        assert kinds(long_term, form, SHARES) == ["single_crests"]
    few = lhdist.fit(family, THREE.rvs((60, 3), rng), method=lhdist.LH(6), axis=0)
    assert kinds(long_term, few, SHARES) == []


def test_wide_maxima_are_not_taken_for_crests():
    assert kinds(long_term, maxima(stats.rayleigh(scale=HS), 2), SHARES) == []


def test_each_item_of_a_mixed_list_keeps_its_duration():
    seas = [SeaState(12, tp) for tp in (12, 13, 14, 15, 16, 17)]
    flat = airgap.TransferFunction([0.05, 9], [1, 1])
    crests = np.random.default_rng(1).rayleigh(3, 500)
    parts = [
        airgap.upwell(seas[0], None, (0, 0), duration=1200),
        airgap.stokes_second_order(seas[1], duration=3600, n_frequencies=50),
        airgap.narrow_band(seas[2], airgap.LinearResponse.from_transfer(seas[2], flat, 1800)),
        airgap.first_order(airgap.upwell(seas[3], None, (0, 0), duration=7200)),
        airgap.from_model_test(seas[4], crests, 1.1 * crests, duration=900),
        stats.gumbel_r(11, 0.8),
    ]
    chances = np.array([part.sf(13.0) for part in parts])
    for given_duration, last in ((None, 10800), (600, 600)):
        climate = long_term(parts, np.full(6, 1e-3), given_duration)
        counts = 1e-3 * 365.25 * 86400 / np.array([1200, 3600, 1800, 7200, 900, last])
        np.testing.assert_allclose(
            climate.contributions(13.0) * climate.rate(13.0), counts * chances
        )
    with pytest.raises(ValueError, match="computed for 3600"):
        long_term(parts[:2], [0.1, 0.1], [1200, 1200])


def test_stokes_results_at_several_points_give_their_own_quantiles():
    transfer = airgap.TransferFunction([0.05, 9], [[1, 1], [1.3, 1.3]])
    result = airgap.stokes_second_order(SeaState(14, 13.5), transfer, n_frequencies=50)
    np.testing.assert_allclose(result.sf(result.quantile([0.1, 0.9])), [[0.9] * 2, [0.1] * 2])
    np.testing.assert_array_equal(
        result.sf([[-5], [1e6], [np.nan]]), [[1, 1], [0, 0], [np.nan] * 2]
    )
    levels = quietly(long_term([result], [1 / 2922]).return_level, 10)
    np.testing.assert_allclose(levels, result.quantile(0.9))


def test_a_level_is_a_lower_bound_if_the_highest_sea_comes_more_than_once():
    # Ten observed years, whose highest class came twice, with two periods.
    hs, seen = np.array([9.0, 10, 11, 11]), np.array([2000, 300, 1, 1])
    climate = long_term(stats.gumbel_r(hs, 0.07 * hs + [0, 0, 0, 0.1]), seen / 29220, hs=hs)
    assert climate.longest_period == pytest.approx(5)
    assert climate.is_lower_bound([1, 5, 5.1, 100]).tolist() == [False, False, True, True]
    assert climate.contributions(quietly(climate.return_level, 100))[2:].sum() < 0.5
    assert kinds(climate.return_level, 100) == ["table_too_low"]
    assert kinds(climate.return_level, 5) == []


def test_each_point_may_have_a_table_of_its_own():
    hs, shares = np.transpose([HS, HS[::-1]]), np.transpose([SHARES, [0, 1e-7, 0.5]])
    both = long_term_by_point(stats.gumbel_r(hs, 0.07 * hs), shares, 3600, hs)
    for point in (0, 1):
        one = long_term(stats.gumbel_r(hs[:, point], 0.07 * hs[:, point]), shares[:, point], 3600)
        assert quietly(both.return_level, 50)[point] == pytest.approx(quietly(one.return_level, 50))
    assert both.is_lower_bound(50).tolist() == [True, False]


def test_a_warning_points_at_the_callers_line():
    with pytest.warns(lhdist.RangeWarning) as caught:
        lhdist.long_term([stats.rayleigh(0, 2)], [0.1]).return_level(100)
    assert {each.filename for each in caught} == {__file__}

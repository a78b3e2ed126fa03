import json

import attrs
import numpy as np
import pytest
from scipy import optimize

from lhdist import RangeWarning, long_term
from lhdist.airgap import Deck, check_deck, upwell
from lhdist.climate import Climate
from lhdist.waves import SeaState

SEAS = [SeaState(5, 9), SeaState(9, 11), SeaState(12, 12), SeaState(12.5, 17), SeaState(19, 16)]
SHARES = [0.2, 0.01, 1e-4, 1e-4, 1e-11]
POINTS = [(45, 30), (-20, -35), (0, 0)]


def test_the_worst_case_is_that_of_a_loop(semi):
    headings = [0, 45, 90, 210]
    check = check_deck(SEAS[:4], semi, POINTS, [12, 13, 9], headings=headings, fractile=0.8)
    for index, point in enumerate(POINTS):
        cases = {(i, h): upwell(SEAS[i], semi, point, h) for i in range(4) for h in headings}
        case = max(cases, key=lambda each: cases[each].quantile(0.8))
        assert (check.sea[index], check.heading[index]) == case
        assert check.margin[index] == pytest.approx([12, 13, 9][index] - cases[case].quantile(0.8))
        assert check.sigma[index] == pytest.approx(cases[case].sigma)
    assert check.to_dict()["worst"] == str(check.margin.argmin() + 1)


def test_shares_are_divided_equally_among_distinct_headings(semi):
    check = check_deck(SEAS, semi, POINTS, 14, headings=[0, 90, 360], shares=SHARES)
    results = [upwell(SEAS, semi, POINTS[0], heading) for heading in (0, 90)]

    def rate(level):
        return sum(2922 * np.dot(SHARES, result.sf(level)) / 2 for result in results)

    for years in (100, 10_000):
        expected = optimize.brentq(lambda x, years=years: rate(x) * years - 1, 5, 30)
        assert check.return_levels[years][0] == pytest.approx(expected)
    assert check.yearly_rate[0] == pytest.approx(rate(14))
    json.dumps(check.to_dict(), allow_nan=False)


def test_seas_with_their_own_headings_meet_no_other(semi):
    seas, headings = [*SEAS, SEAS[2], SeaState(30, 5)], [0, 0, 90, 180, 0, -90, 0]
    shares = [*SHARES, 2e-4, 0]
    check = check_deck(seas, semi, POINTS, 14, sea_headings=headings, shares=shares)
    cases = [upwell(sea, semi, POINTS, h) for sea, h in zip(seas[:6], headings[:6], strict=True)]
    np.testing.assert_allclose(check.quantile, np.max([c.quantile(0.9) for c in cases], axis=0))
    np.testing.assert_allclose(
        check.yearly_rate, 2922 * np.dot(shares[:6], [c.sf(14) for c in cases])
    )
    without = check_deck(seas[2:6:3], semi, POINTS[:2], sea_headings=[90, -90])
    np.testing.assert_array_equal(without.heading, np.take([90, -90], without.sea))


def test_half_a_circle_of_headings_warns_unless_it_was_chosen(semi):
    half = attrs.evolve(semi, headings=semi.headings[:13], values=semi.values[:13])
    with pytest.warns(RangeWarning, match="gap of 180 degrees.*mirror"):
        check_deck(SEAS[0], half, POINTS)
    check_deck(SEAS[0], half, POINTS, headings=half.headings)
    whole = check_deck(SEAS[0], semi, POINTS).quantile
    np.testing.assert_allclose(check_deck(SEAS[0], half.mirrored(), POINTS).quantile, whole)


def test_what_is_left_out_follows_the_inputs(semi):
    fixed = check_deck(SEAS[0], None, POINTS)
    assert (fixed.heading, fixed.margin) == (None, None)
    assert "the platform's motions" in fixed.left_out
    tilted = check_deck(SEAS[0], semi, POINTS, mean_inclination=1).left_out
    assert "mean inclination" not in tilted
    assert {"slow inclination", "diffraction by the hull", "run-up on columns"} <= set(tilted)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"air_gap": [1, 2]}, "2 air gaps for 3 points"),
        ({"air_gap": -3}, "positive height"),
        ({"names": ["a"]}, "1 names for 3 points"),
        ({"shares": [0.1]}, "1 shares for 5 seas"),
        ({"shares": [0.1, -0.1, 0, 0, 0]}, "negative"),
        ({"shares": [1e-7] * 5}, "cannot give a return period of 100 years"),
        ({"sea_headings": [0]}, "1 headings for 5 seas"),
        ({"sea_headings": [0] * 5, "headings": [0]}, "its own heading"),
        ({"fractile": 90}, "fractile must lie"),
    ],
)
def test_bad_input_is_named(change, cause):
    with pytest.raises(ValueError, match=cause):
        check_deck(SEAS, None, POINTS, **change)


def test_headings_that_lie_closer_together_get_no_more_time(semi):
    kept = (semi.headings <= 90) | (semi.headings % 45 == 0)
    uneven = attrs.evolve(semi, headings=semi.headings[kept], values=semi.values[kept])
    check = check_deck(SEAS[2], uneven, [(45, 35)], 13, shares=[1e-4], years=[])
    sectors = np.array([30, *[15] * 5, 30, *[45] * 5])
    reached = upwell(SEAS[2], uneven, (45, 35), uneven.headings).sf(13)
    np.testing.assert_allclose(check.yearly_rate, 2922e-4 * sectors @ reached / 360)


def test_a_climate_and_a_deck_bring_what_the_keywords_give(semi):
    deck = {"air_gap": [12, 13, 9], "names": "abc", "asymmetry": [1, 1.1, 1.4]}
    loose = check_deck(SEAS, semi, POINTS, shares=SHARES, duration=3600, **deck)
    site = Climate.from_seas(SEAS, shares=SHARES, duration=3600)
    assert check_deck(site, semi, Deck(POINTS, **deck)).to_dict() == loose.to_dict()
    late = check_deck(
        site, semi, Deck(POINTS, names="abc"), deck["air_gap"], asymmetry=[1, 1.1, 1.4]
    )
    assert late.to_dict() == loose.to_dict()
    for change in ({"duration": 10800}, {"air_gap": 12}, {"asymmetry": 1.2}):
        with pytest.raises(ValueError, match=f"has its own {next(iter(change))}"):
            check_deck(site, semi, Deck(POINTS, **deck), **change)


def test_a_long_table_gives_the_plain_sum_over_its_seas(semi, rng):
    """It is interpolated over the spectra, and its cases are merged."""
    hs = np.append(rng.uniform(1, 12, 449), 20)
    shares = np.exp(-1.2 * hs) / np.exp(-1.2 * hs).sum()
    site = Climate(hs, 4.2 * hs**0.5 + rng.uniform(0, 4, 450), shares=shares)
    options = {"mean_inclination": (1, -2), "slow_inclination": 2}
    check = check_deck(site, semi, POINTS[:2], 12, years=100, **options)
    seas = list(site)
    halves = [
        upwell(part, semi, POINTS[:2], semi.headings, **options)
        for part in (seas[:225], seas[225:])
    ]

    def rate(height):
        return 2922 * shares @ np.vstack([each.sf(height).mean(axis=1) for each in halves])

    np.testing.assert_allclose(rate(check.return_levels[100]), 0.01, rtol=1e-3)
    np.testing.assert_allclose(check.yearly_rate, rate(12), rtol=1e-3)
    np.testing.assert_allclose(check.quantile, halves[1].quantile(0.9).max(axis=(0, 1)), rtol=1e-4)
    assert not check.is_lower_bound[100].any()


def test_the_worst_sea_need_not_be_among_the_highest(semi):
    """A platform follows long waves, however high."""
    check = check_deck(
        [SeaState(12, 45), SeaState(9, 10), SeaState(1, 6)], semi, POINTS, asymmetry=1
    )
    assert check.sea.tolist() == [1, 1, 1]


@pytest.mark.parametrize("count", [3, 300])
def test_a_table_is_too_short_if_its_highest_sea_comes_more_than_once(semi, count):
    hs = np.append(np.linspace(1, 9.4, count - 1), 10)
    once_in_50_years = 1 / (50 * 2922)
    site = Climate(hs, 14, shares=[*[0.99 / count] * (count - 1), once_in_50_years])
    with pytest.warns(RangeWarning, match="only a lower bound") as caught:
        check = check_deck(site, semi, POINTS, 30, years=[40, 60])
    assert [each.message.kind for each in caught] == ["table_too_low"]
    found = check.to_dict()["points"][0]["return_levels"]
    assert [(each["is_lower_bound"], each["interval"]) for each in found] == [
        (False, None),
        (True, None),
    ]


@pytest.mark.parametrize(
    ("shares", "kind"), [([0.9, 3e-6], "table_too_low"), ([1e-4, 1e-10], "table_too_high")]
)
def test_a_return_level_that_rests_on_one_end_of_the_table_is_a_lower_bound(shares, kind):
    with pytest.warns(RangeWarning) as caught:
        check = check_deck(Climate([8, 16], 15, shares=shares), None, POINTS, years=100)
    assert [each.message.kind for each in caught] == [kind]
    assert check.is_lower_bound[100].all()


@pytest.mark.parametrize("durations", [(600, 10800, 3600), (10800, 600, 1200)])
def test_each_sea_of_a_list_keeps_its_own_duration(durations):
    """A height that is rarely reached is crossed at Rice's rate, however the time is divided."""
    seas, shares = [SEAS[0], SEAS[2], SEAS[4]], [0.9, 1e-3, 1e-9]
    parts = [
        upwell(s, None, (0, 0), asymmetry=1, duration=d)
        for s, d in zip(seas, durations, strict=True)
    ]
    crossings = [np.exp(-8 * (17 / sea.hs) ** 2) / sea.tz for sea in seas]
    expected = 365.25 * 86400 * np.dot(shares, crossings)
    assert long_term(parts, shares).rate(17) == pytest.approx(expected, rel=5e-3)


def test_spreading_gives_no_more_energy_to_headings_that_lie_closer_together(semi):
    kept = (semi.headings <= 90) | (semi.headings % 30 == 0)
    uneven = attrs.evolve(semi, headings=semi.headings[kept], values=semi.values[kept])
    found, expected = (
        upwell(SEAS[1], each, POINTS, [0, 90], spreading=2) for each in (uneven, semi)
    )
    np.testing.assert_allclose(found.sigma, expected.sigma, rtol=3e-3)

import json

import attrs
import numpy as np
import pytest
from scipy import optimize

from lhdist import RangeWarning
from lhdist.airgap import check_deck, upwell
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

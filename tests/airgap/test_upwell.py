import warnings

import attrs
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, optimize, special

from lhdist import RangeWarning, RecordWarning, airgap, long_term
from lhdist.airgap import Motions, Surface, relative_transfer, upwell
from lhdist.waves import SeaState, simulate, zero_crossing

SEA = SeaState(14, 13.5)
POINTS = np.array([(40, 30), (-40, 30), (40, -30), (-40, -30), (0, 0)])
G = 9.80665


def cut(table, omega=slice(None), headings=slice(None)):
    values = table.values[headings][..., omega]
    return attrs.evolve(
        table, omega=table.omega[omega], headings=table.headings[headings], values=values
    )


def open_water(motions, gain=1.0, **options):
    angles = np.radians(motions.headings)
    downstream = (POINTS @ [np.cos(angles), np.sin(angles)]).T[..., None]
    values = gain * np.exp(-1j * motions.omega**2 / G * downstream)
    return Surface(motions.omega, motions.headings, POINTS, values, **{"radiated": True} | options)


@pytest.mark.parametrize(
    ("point", "heading", "asymmetry", "sigma", "maximum"),
    [
        ((0, 0), 0, 1, 2.37, 10.26),
        ((-40, 0), 0, 1, 2.25, 9.72),
        ((40, 0), 0, 1, 2.04, 8.87),
        ((-40, 0), 0, 1.2, 2.90, 12.55),
        ((0, -30), 90, 1.2, 2.82, 12.16),
        ((0, 30), 90, 1.2, 2.66, 11.47),
    ],
)
def test_a_real_semi_gives_the_checked_values(mss, point, heading, asymmetry, sigma, maximum):
    result = upwell(SEA, mss, [point], heading=heading, asymmetry=asymmetry)
    np.testing.assert_allclose(
        [result.sigma, result.quantile(0.9)], [[sigma], [maximum]], rtol=0.004
    )


@pytest.mark.parametrize(("source", "heading"), [("semi", 150), ("mss", 40)])
def test_a_long_simulation_through_deck_motion_agrees(request, source, heading):
    motions = request.getfixturevalue(source)
    table = motions.values[list(motions.headings).index(heading), 2:5]
    along = POINTS[:3] @ [np.cos(np.radians(heading)), np.sin(np.radians(heading))]

    def signals(omega):
        modes = [np.interp(omega, motions.omega, mode, right=0) for mode in table]
        return np.vstack([modes, np.exp(-1j * np.outer(along, omega**2 / G))])

    storms, length = 150, 1800
    records = simulate(SEA, storms * length, 0.5, order=1, rng=3, cutoff=10, transfer=signals)
    deck = airgap.deck_motion(*records[:3], *POINTS[:3].T, angles="radians")
    relative = airgap.relative_elevation(1.2 * records[3:], deck)
    result = upwell(SEA, motions, POINTS[:3], heading, duration=length)
    np.testing.assert_allclose(result.sigma, relative.std(axis=1), rtol=0.012)
    crossings = np.sum((relative[:, :-1] < 0) & (relative[:, 1:] >= 0), axis=1)
    np.testing.assert_allclose(result.n_waves, crossings / storms, rtol=0.03)
    largest = relative.reshape(3, storms, -1).max(axis=-1)
    np.testing.assert_allclose(result.expected_maximum, largest.mean(axis=1), rtol=0.03)
    np.testing.assert_allclose(result.quantile(0.9), np.quantile(largest, 0.9, axis=1), rtol=0.04)


def test_a_fixed_platform_sees_the_sea_itself():
    result = upwell(SEA, None, POINTS, heading=[0, 77], asymmetry=[1, 1, 1, 1.2, 1.3], spreading=2)
    np.testing.assert_allclose(result.sigma, [[3.5, 3.5, 3.5, 4.2, 4.55]] * 2)
    m2 = integrate.quad(lambda omega: omega**2 * SEA.spectrum(omega), 0, np.inf)[0]
    np.testing.assert_allclose(result.n_waves, 10800 * m2**0.5 / (2 * np.pi * 3.5), rtol=5e-4)


def test_a_deck_that_follows_the_water_has_no_upwell():
    values = np.zeros((1, 6, 2))
    values[0, 2] = 1
    result = upwell(SEA, Motions([0.01, 100], [0], values), (0, 0), 0, asymmetry=1)
    assert result.quantile(0.9) == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize("depth", [40, np.inf])
def test_sigma_is_the_integral_at_any_depth(raft, depth):
    motions = Motions(**raft(np.geomspace(4000, 1.5, 400), [30], depth))
    along = 35 * np.cos(np.radians(30)) - 20 * np.sin(np.radians(30))

    def density(omega):
        k = optimize.brentq(lambda k: G * k * np.tanh(k * depth) - omega**2, 1e-6, 100)
        deck = (1 - 1j * k * along) * np.exp(-20 * k)
        return abs(1.1 * np.exp(-1j * k * along) - deck) ** 2 * SEA.spectrum(omega)

    variance = integrate.quad(density, 0.15, 20, points=[0.46, 1, 2], epsrel=1e-5)[0]
    assert upwell(SEA, motions, (35, -20), 30, asymmetry=1.1).sigma == pytest.approx(
        variance**0.5, 1e-3
    )


@given(st.integers(0, 10_000))
def test_each_case_of_a_batch_is_the_single_call(semi, seed):
    rng = np.random.default_rng(seed)
    seas = [SeaState(rng.uniform(1, 9), tp, rng.uniform(1, 5)) for tp in rng.choice([10, 14], 3)]
    headings, factors = rng.choice(semi.headings, 2) - 360, rng.uniform(1, 1.4, 5)
    options = {"mean_inclination": (2, -1), "slow_inclination": 3}
    batch = upwell(seas, semi, POINTS, headings, asymmetry=factors, **options).quantile([0.5, 0.9])
    i, j, k = rng.integers([3, 2, 5])
    single = upwell(seas[i], semi, POINTS[k], headings[j], asymmetry=factors[k], **options)
    np.testing.assert_allclose(batch[:, i, j, k], single.quantile([0.5, 0.9]))


def test_a_computed_surface_of_open_water_is_the_undisturbed_wave(semi):
    expected = upwell(SEA, semi, POINTS[::-1], [15, 210], spreading=4)
    found = upwell(SEA, semi, POINTS[::-1], [15, 210], open_water(semi), spreading=4)
    np.testing.assert_allclose(found.quantile(0.9), expected.quantile(0.9))
    higher = upwell(SEA, semi, POINTS, 15, open_water(semi, 1.2), asymmetry=1)
    np.testing.assert_allclose(higher.sigma, upwell(SEA, semi, POINTS, 15, asymmetry=1.2).sigma)


def test_a_transfer_function_serves_as_the_surface_at_one_heading(semi):
    gain = 1 + 0.4j * np.exp(-(((semi.omega - 0.6) / 0.2) ** 2))
    transfer = airgap.TransferFunction(semi.omega, np.tile(gain, (5, 1)))
    fixed = upwell(SEA, None, POINTS, 60, transfer, asymmetry=1)
    np.testing.assert_allclose(
        fixed.sigma, airgap.LinearResponse.from_transfer(SEA, transfer).sigma
    )
    with pytest.warns(RecordWarning, match="radiates"):
        moving = upwell(SEA, semi, POINTS, 60, transfer)
    np.testing.assert_allclose(
        moving.sigma, upwell(SEA, semi, POINTS, 60, open_water(semi, gain)).sigma
    )
    with pytest.raises(ValueError, match="at one heading"):
        upwell(SEA, None, POINTS, [0, 60], transfer)
    with pytest.raises(ValueError, match="directions that the table lacks"):
        upwell(SEA, None, POINTS, 60, transfer, spreading=2)


def test_a_surface_without_radiated_waves_warns_only_if_the_platform_moves(semi):
    surface = open_water(semi, radiated=False)
    upwell(SEA, None, POINTS, 0, surface)
    with pytest.warns(RecordWarning, match="lacks the waves that the moving hull radiates"):
        upwell(SEA, semi, POINTS, 0, surface)


def test_a_surface_is_mirrored_through_the_opposite_points(semi):
    whole = open_water(semi)
    quarter = cut(whole, headings=slice(7))
    np.testing.assert_allclose(quarter.mirrored().mirrored("yz").values, whole.values, atol=1e-9)
    with pytest.raises(ValueError, match=r"point \(40, -30\).*both sides"):
        attrs.evolve(quarter, points=POINTS[:1], values=quarter.values[:, :1]).mirrored()


@pytest.mark.parametrize("n", [2, 4, 10])
def test_spreading_weighs_the_variances_by_the_cosine(raft, n):
    dense = Motions(**raft(np.geomspace(200, 2, 60), np.arange(0, 360, 2.5)))
    angles = np.arange(-90, 91, 2.5)
    constant = special.gamma(1 + n / 2) / (np.sqrt(np.pi) * special.gamma(0.5 + n / 2))
    weights = constant * np.cos(np.radians(angles)) ** n * np.radians(2.5)
    each = upwell(SEA, dense, POINTS, 30 + angles)
    spread = upwell(SEA, cut(dense, headings=slice(None, None, 4)), POINTS, 30, spreading=n)
    np.testing.assert_allclose(spread.sigma**2, weights @ each.sigma**2, rtol=2e-3)
    squares = weights @ (each.sigma * each.n_waves) ** 2
    np.testing.assert_allclose((spread.sigma * spread.n_waves) ** 2, squares, rtol=2e-3)


def test_spreading_needs_close_headings_on_both_sides(semi):
    half = cut(semi, headings=slice(13))
    expected = upwell(SEA, semi, POINTS, 90, spreading=2).sigma
    np.testing.assert_allclose(upwell(SEA, half, POINTS, 90, spreading=2).sigma, expected)
    with pytest.raises(ValueError, match=r"50% of its energy .* \.mirrored"):
        upwell(SEA, half, POINTS, 180, spreading=2)
    with pytest.warns(RangeWarning, match="too sparse .* 45 degrees apart.* at most 30"):
        upwell(SEA, cut(semi, headings=slice(None, None, 3)), POINTS, 90, spreading=2)
    with pytest.warns(RangeWarning, match="too sparse"):
        upwell(SEA, cut(semi, headings=slice(None, None, 2)), POINTS, 90, spreading=20)


@pytest.mark.parametrize(
    "kept",
    [slice(None, None, step) for step in (2, 4, 8, 16)] + [slice(85), slice(95), slice(70, None)],
)
def test_frequencies_that_spoil_the_answer_warn(semi, kept):
    for sea in (SeaState(4, tp) for tp in (7, 10, 14, 20)):
        exact = upwell(sea, semi, POINTS, [0, 60]).sigma
        with warnings.catch_warnings(record=True, action="always") as caught:
            error = abs(upwell(sea, cut(semi, kept), POINTS, [0, 60]).sigma / exact - 1).max()
        warned = any("frequencies are too sparse" in str(each.message) for each in caught)
        assert error > 0.003 if warned else error < 0.04


def test_the_real_semi_lacks_the_frequencies_of_its_heave_resonance(mss):
    upwell([SeaState(2, tp) for tp in range(5, 16)], mss, POINTS, [0, 90])
    with pytest.warns(RangeWarning, match="too sparse, or stop too soon, for seas with Tp 20 s"):
        upwell(SeaState(8, 20), mss, POINTS, 0)


def test_inclinations_add_as_mean_plus_root_sum_of_squares(semi):
    wave = upwell(SEA, semi, POINTS).quantile(0.9)
    mean = -airgap.deck_motion(0, 3, -2, *POINTS.T, angles="degrees")
    slow = np.hypot(*POINTS.T) * np.sin(np.radians(4))
    result = upwell(SEA, semi, POINTS, mean_inclination=(3, -2), slow_inclination=4)
    np.testing.assert_allclose(result.quantile(0.9), mean + np.hypot(wave, slow))
    np.testing.assert_allclose(
        upwell(SEA, semi, POINTS, mean_inclination=4).quantile(0.9), wave + slow
    )
    np.testing.assert_allclose(result.sf(result.quantile(0.9)), 0.1)
    np.testing.assert_allclose(result.isf(0.1), result.quantile(0.9))
    np.testing.assert_allclose(result.sf(-100), 1)


def test_long_term_takes_the_result_with_its_duration():
    seas = [SeaState(hs, 1.2863 * tz) for hs, tz in ((4, 7), (8, 9), (12, 11))]
    result = upwell(seas, None, POINTS[:2], asymmetry=[1, 2])
    with pytest.warns(RangeWarning, match="highest"):
        levels = long_term(result, [0.2, 0.01, 0.0001], duration=10800).return_level(100)
    np.testing.assert_allclose(levels, [13.5813, 2 * 13.5813], rtol=1e-4)
    hourly = upwell(seas, None, (0, 0), duration=3600)
    assert long_term(hourly, [0.2, 0, 0]).rate(0) == pytest.approx(0.2 * 8766)
    with pytest.raises(ValueError, match="computed for 3600"):
        long_term(hourly, [0.2, 0, 0], duration=10800)


def test_sweetmans_methods_work_relative_to_the_deck(semi):
    transfer = relative_transfer(semi, POINTS[:2], heading=180)
    linear = upwell(SEA, semi, POINTS[:2], asymmetry=1)
    response = airgap.LinearResponse.from_transfer(SEA, transfer)
    np.testing.assert_allclose([response.sigma, response.n_waves], [linear.sigma, linear.n_waves])
    corrected = airgap.statistical_correction(SEA, response).expected_maximum
    np.testing.assert_allclose(
        airgap.statistical_correction(SEA, linear).expected_maximum, corrected
    )
    assert np.all(corrected > 1.1 * linear.expected_maximum)

    records = simulate(SEA, 100 * 3600, 0.5, rng=2, transfer=transfer)
    stokes = airgap.stokes_second_order(SEA, transfer, 3600)
    largest = [
        np.mean([zero_crossing(r).crests.max() for r in row.reshape(100, -1)]) for row in records
    ]
    np.testing.assert_allclose(stokes.expected_maximum, largest, rtol=0.04)


def test_a_correction_on_top_of_the_asymmetry_factor_warns(semi):
    with pytest.warns(RangeWarning, match="twice"):
        airgap.statistical_correction(SEA, upwell(SEA, semi, POINTS))
    with pytest.raises(ValueError, match="slow inclination"):
        airgap.narrow_band(SEA, upwell(SEA, semi, POINTS, asymmetry=1, slow_inclination=2))


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"heading": 20}, "unknown heading 20; the table of motions has 0 to 180 in steps of 15"),
        ({"heading": [0, 270]}, r"unknown heading 270.*\.mirrored"),
        ({"points": [1, 2, 3]}, r"\(x, y\) pairs"),
        ({"points": [(np.nan, 0)]}, "NaN"),
        ({"asymmetry": [1, 1.2]}, "2 asymmetry factors for 5 points"),
        ({"asymmetry": 0}, "positive factor"),
        ({"spreading": -2}, "exponent n"),
        ({"duration": 0}, "duration must be"),
        ({"mean_inclination": 45}, "below 30"),
        ({"slow_inclination": (1, 2, 3)}, "one angle or"),
        ({"sea": [SEA, SeaState(14, 8)]}, "Hs 14 m and Tp 8 s is too steep to exist"),
    ],
)
def test_bad_input_is_named(semi, change, cause):
    arguments = {"sea": SEA, "motions": cut(semi, headings=slice(13)), "points": POINTS} | change
    with pytest.raises(ValueError, match=cause):
        upwell(**arguments)


def test_a_point_with_no_surface_is_named(semi):
    surface = open_water(semi, np.array([[np.nan], [0.02], [1], [1], [1]]))
    upwell(SEA, semi, POINTS[2:], 0, surface)
    with pytest.raises(ValueError, match=r"\(40, 30\) \(and 1 more\) has no surface"):
        upwell(SEA, semi, POINTS, 0, surface)
    with pytest.raises(
        ValueError, match=r"not computed at the point \(1, 2\); the nearest is \(0, 0\)"
    ):
        upwell(SEA, semi, (1, 2), 0, surface)


def test_depths_must_agree_and_hold_the_sea(semi):
    with pytest.raises(ValueError, match="inf m and the surface for 100 m"):
        upwell(SEA, semi, POINTS, 0, open_water(semi, depth=100))
    with pytest.raises(ValueError, match="cannot exist in 2 m of water"):
        upwell(SEA, None, POINTS, 0, open_water(semi, depth=2))


@pytest.mark.parametrize("as_list", [False, True])
def test_a_scatter_diagram_that_stops_too_low_is_known_by_its_hs(semi, as_list):
    seas = [SeaState(hs, tp) for hs in (8, 10, 12) for tp in (11, 14, 16)]
    shares = np.outer([1e-2, 1e-3, 1e-4], [0.001, 0.6, 0.399]).ravel()
    each = [upwell(sea, semi, POINTS[:1]) for sea in seas]
    climate = long_term(each if as_list else upwell(seas, semi, POINTS[:1]), shares)
    with pytest.warns(RangeWarning, match="highest sea states") as caught:
        level = climate.return_level(100)
    assert f"{climate.contributions(level)[-3:].sum():.0%}" in str(caught[0].message)


def test_points_are_not_taken_for_sea_states(semi):
    with pytest.raises(ValueError, match="not for each point"):
        long_term(upwell(SEA, semi, POINTS), np.full(len(POINTS), 0.01))


def test_slips_of_the_unit_are_not_silent(semi):
    with pytest.warns(RangeWarning, match="far from the hull"):
        upwell(SEA, semi, 1000 * POINTS)
    with pytest.warns(RangeWarning, match="lowers the crests"):
        upwell(SEA, None, POINTS, asymmetry=0.2)


def test_points_may_be_zipped_but_not_ragged(semi):
    zipped = upwell(SEA, semi, zip(*POINTS.T, strict=True))
    np.testing.assert_array_equal(zipped.sigma, upwell(SEA, semi, POINTS).sigma)
    with pytest.raises(ValueError, match="pairs in metres"):
        upwell(SEA, semi, [(0, 0), (1,)])

import copy
import json

import attrs
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import signal, stats

from lhdist import RangeWarning
from lhdist._lib import collected
from lhdist.airgap import Deck, Surface, calibrate, check_deck, upwell
from lhdist.analysis import analyze, simulated_test
from lhdist.climate import Climate
from lhdist.records import Channel, Record
from lhdist.waves import SeaState, wave_number

SEA = SeaState(12, 13.5)
DECK = Deck([(40, 30), (0, 0)], 20, names=["Run-up", "centre"])


@pytest.fixture(scope="module")
def probe():
    return simulated_test()["run-up"].values[:14400:2]


def analysed(values, unit="m", dt=0.5, **options):
    record = Record("basin", (Channel("run-up", unit, values, dt=dt),))
    return analyze(record, **{"resamples": 100, "eta": 4} | options)


@pytest.fixture(scope="module")
def measured(probe):
    return analysed(probe - probe.mean(), air_gap=40).to_dict()


@pytest.fixture(scope="module")
def result(measured, semi):
    """Makes the results of a test in which the point has these factors: a value and its ends."""

    def result(value=1.6, ends=(1.4, 2.0), sea=SEA, channel=(), **options):
        found = copy.deepcopy(measured)
        found["settings"] |= options
        case = {"asymmetry": [value, *ends], "duration": found["settings"]["duration"]}
        with collected():
            heights = upwell(sea, semi, [(40, 30)] * (1 + len(ends)), 150, **case)
        maximum, *interval = heights.quantile(found["settings"]["fractile"]).tolist()
        numbers = {"quantile_maximum": maximum, "intervals": {"quantile_maximum": interval or None}}
        found["channels"][0] |= numbers | dict(channel)
        return found

    return result


def kinds(function, *arguments, **options):
    with collected() as caught:
        found = function(*arguments, **options)
    return found, [each.kind for each in caught]


@settings(max_examples=10, deadline=None, derandomize=True)
@given(st.floats(1, 2.5), st.floats(11, 17), st.floats(0.4, 0.99), st.floats(1800, 1e5))
def test_the_factor_gives_the_maximum_back(result, semi, factor, tp, fractile, duration):
    sea, ends = SeaState(10, tp, 2), (0.9 * factor, 1.3 * factor)
    test = result(factor, ends, sea, fractile=fractile, duration=duration)
    deck = calibrate(DECK, semi, test, sea, 150)
    ((found,), others) = deck.tests
    assert (found.asymmetry, *found.interval) == pytest.approx((factor, *ends))
    assert (deck.asymmetry.tolist(), others) == ([max(1.2, found.asymmetry), 1.2], ())


def test_a_fixed_probe_has_its_ratio_to_the_rayleigh_maximum(measured):
    rayleigh = stats.rayleigh(scale=3).ppf(0.9 ** (SEA.tz / 10800))
    expected = measured["channels"][0]["quantile_maximum"] / rayleigh
    assert calibrate(DECK, None, measured, SEA, 0).asymmetry[0] == pytest.approx(expected, 2e-3)


def test_gaps_at_model_scale_and_a_stored_result_give_the_same(probe, measured, semi, tmp_path):
    gaps = analysed((30 - probe) * 40, "mm", 0.1, quantity="gaps", scale=25)
    (path := tmp_path / "test.json").write_text(json.dumps(gaps.to_dict()), "utf-16")
    old = copy.deepcopy(measured)  # as the first release wrote it
    del old["channels"][0]["corrected"], old["settings"]["incident"]
    factors = [calibrate(DECK, semi, x, SEA, 0).asymmetry[0] for x in (measured, gaps, path, old)]
    assert factors == pytest.approx([factors[0]] * 4, 1e-4)


def test_in_the_tested_sea_the_check_has_the_margin_of_the_analysis(probe, semi):
    lag = np.outer(DECK.points @ [-1, 0], wave_number(semi.omega))
    values = np.broadcast_to(1.1 * np.exp(-1j * lag), (semi.headings.size, *lag.shape))
    surface = Surface(semi.omega, semi.headings, DECK.points, values, radiated=True)
    test, model = analysed(probe + 1, air_gap=20, still_water=0), {"surface": surface}
    with collected():
        deck = calibrate(DECK, semi, test, SEA, 180, **model)
        check = check_deck(SEA, semi, deck, headings=180, **model)
    margin = test["run-up"].deck.quantile_margin
    assert check.margin[0] == pytest.approx(margin.value)
    assert 20 - np.array(check.test_intervals[None])[::-1, 0] == pytest.approx(margin.interval)
    assert kinds(check_deck, SEA, semi, deck)[1] == ["other_model"]
    tilted = kinds(check_deck, SEA, semi, deck, headings=180, mean_inclination=1, **model)
    assert "tilt_counted_twice" in tilted[1]


def test_the_highest_test_governs_and_only_the_table_lowers(result, semi):
    def chained(deck, *factors):
        for factor in factors:
            deck = calibrate(deck, semi, result(factor, (factor - 0.1, factor + 0.2)), SEA, 150)
        ends = np.array(check_deck(SEA, semi, deck).test_intervals[None])[:, 0]
        return [deck.asymmetry[0], *ends], [test.asymmetry for test in deck.tests[0]]

    def expected(value, *ends):
        heights = check_deck(SEA, semi, [(40, 30)] * 2, asymmetry=ends).quantile
        return pytest.approx([value, *heights])

    assert chained(DECK, 1.7, 1.4) == (expected(1.7, 1.6, 1.9), pytest.approx([1.7, 1.4]))
    assert chained(DECK, 1.4, 1.45)[0] == expected(1.45, 1.35, 1.65)
    assert chained(DECK, 1.1)[0] == expected(1.2, 1.2, 1.3)
    assert chained(attrs.evolve(DECK, asymmetry=[0.9, 1.2]), 1.1)[0] == expected(1.1, 1, 1.3)
    with pytest.raises(ValueError, match="has its own asymmetry"):
        check_deck(SEA, semi, calibrate(DECK, semi, result(1.1), SEA, 150), asymmetry=1)


@pytest.mark.parametrize(("corrected", "used"), [(1.5, 1.6), (1.8, 1.8)])
def test_the_correction_only_raises(result, semi, corrected, used):
    other = result(corrected, (corrected - 0.1, 1.9))["channels"][0] | {"incident": "w", "hs": 12}
    test = result(channel={"corrected": other})
    test["channels"].append(result(2.5)["channels"][0] | {"name": "w"})
    (found,) = calibrate(DECK, semi, test, SEA, 150).tests[0]
    assert (found.asymmetry, found.interval[1]) == pytest.approx((used, 2))
    assert found.corrected == (corrected == used)
    assert kinds(calibrate, DECK, semi, test, SeaState(14, 13.5), 150)[1] == ["other_sea"]

    other["incident"] = test["channels"][1]["name"] = "run-up"  # a namesake in the calibration
    assert calibrate(DECK, semi, test, SEA, 150).tests[0] == (found,)


def finding(kind, severity="warning"):
    return {"findings": [{"kind": kind, "severity": severity}]}


@pytest.mark.parametrize(
    ("change", "kind", "count"),
    [
        ({"channel": {"name": "other"}}, "probe_without_point", 0),
        ({"channel": {"name": "force", "unit": "kN"}}, "probe_without_point", 0),
        ({"channel": finding("clipped_top") | {"deck": None}}, "probe_in_doubt", 1),
        ({"channel": {"deck": {"verdict": "unverified", "mean_offset": 0}}}, "probe_in_doubt", 1),
        ({"channel": finding("gap")}, None, 1),
        ({"channel": {"unit": ""}}, "unit_assumed", 1),
        ({"channel": {"deck": None, "mean": 1}}, "mean_offset", 1),
        ({"channel": {"quantile_maximum": 0.5}}, "no_factor", 0),
        ({"ends": (0.1, 2)}, None, 1),
        ({"ends": ()}, "no_interval", 1),
        ({"value": 3.5, "ends": (3, 4)}, "unlikely_factor", 1),
        ({"short_crested": True}, "other_sea", 1),
    ],
)
def test_what_is_odd_is_said_once_and_reaches_the_check(result, semi, change, kind, count):
    deck, warned = kinds(calibrate, DECK, semi, result(**change), SEA, 150)
    assert (warned, len(deck.tests[0])) == ([kind] * bool(kind), count)
    check = check_deck(SEA, semi, deck, headings=150)
    assert len(check.warnings) == len(warned)
    json.dumps(check.to_dict(), allow_nan=False)


def test_failed_channels_and_repeated_probes_are_named(result, semi):
    test = result()
    test["failures"] = [{"name": "centre", "error": "too few waves"}]
    test["channels"] += result(1.8)["channels"]
    deck, warned = kinds(calibrate, DECK, semi, test, SEA, 150)
    assert (warned, deck.asymmetry[0]) == (["lost_probe", "several_runs"], pytest.approx(1.8))
    with pytest.raises(ValueError, match="no channel gave a result; centre: too few waves"):
        calibrate(DECK, semi, test | {"channels": []}, SEA, 150)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"quantity": "troughs"}, "is of troughs"),
        ({"quantity": "heights"}, "is of heights"),
        ({"channel": {"quantile_maximum": None}}, "has no maxima"),
        ({"channel": {"quantile_maximum": np.nan}}, "not a whole result"),
        ({"channel": {"intervals": None}}, "not a whole result"),
        ({"channel": {"unit": "kPa"}}, "'kPa', which is not a length"),
        ({"channel": finding("model_scale", "note")}, "--scale"),
        ({"channel": {"tz": 70}}, "cannot come from a sea with Tp 13.5"),
        ({"channel": {"quantile_maximum": 1500}}, "check its unit"),
    ],
)
def test_what_cannot_be_compared_is_refused(result, semi, change, message):
    with pytest.raises(ValueError, match=message):
        calibrate(DECK, semi, result(**change), SEA, 150)


def test_a_missing_heading_and_twin_points_are_refused(result, semi):
    with pytest.raises(ValueError, match="unknown heading 151"):
        calibrate(DECK, semi, result(), SEA, 151)
    with pytest.raises(ValueError, match="fits 2 points"):
        calibrate(attrs.evolve(DECK, names=["run-up"] * 2), semi, result(), SEA, 150)


def test_another_confidence_is_turned_into_95_percent(result, semi):
    def ends(test):
        return check_deck(SEA, semi, calibrate(DECK, semi, test, SEA, 150)).test_intervals[None]

    one_error = result(1.6, (1.5, 1.8), confidence=0.6827)
    np.testing.assert_allclose(ends(one_error), ends(result(1.6, (1.404, 1.992))), 1e-4)


def test_a_hindcasts_interval_adds_the_test_to_the_storms(result, semi):
    weather = signal.lfilter([0.6], [1, -0.8], np.random.default_rng(4).normal(size=5844))
    hs = stats.weibull_min.isf(stats.norm.sf(weather), 1.5, 0.3, 2.4)
    site = Climate(hs, np.round(4 + 3.4 * hs**0.5), time=21600 * np.arange(hs.size))
    case = {"years": 30, "headings": [30, 150], "spreading": 4, "mean_inclination": 1}
    check = check_deck(site, semi, calibrate(DECK, semi, result(), SEA, 150), **case)
    points = [(40, 30), (0, 0), (40, 30), (40, 30)]
    plain = check_deck(site, semi, points, asymmetry=[1.6, 1.2, 1.4, 2], **case)
    heights, storms = plain.return_levels[30], np.array(plain.intervals[30])
    np.testing.assert_allclose(check.return_levels[30], heights[:2])
    np.testing.assert_allclose(np.array(check.test_intervals[30])[:, 0], heights[2:])
    np.testing.assert_allclose(np.array(check.intervals[30])[:, 1], storms[:, 1])

    # Draw both errors, each a normal one of the logarithm with that side's width.
    mean = 50 * np.sin(np.radians(1))
    widths = np.log((np.array([storms[:, 0], heights[2:]]) - mean) / (heights[0] - mean)) / 1.96
    draws = (heights[0] - mean) * np.exp(np.random.default_rng(0).normal(size=(50_000, 2)) @ widths)
    expected = mean + np.quantile(draws, [0.025, 0.975], axis=0).diagonal()
    np.testing.assert_allclose(np.array(check.intervals[30])[:, 0], expected, 0.005)


@pytest.mark.parametrize(("tp", "warns"), [(12.5, False), (10.5, True)])
def test_a_steep_sea_that_governs_a_return_level_warns(result, semi, tp, warns):
    """The worst sea is as steep as the test, but too rare to matter."""
    site = Climate([4, 10, 18], [9, tp, 16.5], shares=[0.1, 1e-3, 1e-12])
    deck = calibrate(DECK, semi, result(), SEA, 150)
    check, warned = kinds(check_deck, site, semi, deck, years=100, headings=150)
    assert (check.sea[0], warned) == (2, ["steeper_than_test"] * warns)
    (height,) = check.to_dict()["points"][0]["return_levels"]
    ends = check_deck(site, semi, [(40, 30)] * 2, asymmetry=[1.4, 2], years=100, headings=150)
    assert height["interval"] is None
    assert height["test_interval"] == pytest.approx(ends.return_levels[100])


def test_a_steep_worst_sea_and_a_slow_tilt_warn(result, semi):
    deck = calibrate(DECK, semi, result(), SEA, 150)
    with pytest.warns(RangeWarning, match="at Run-up, the governing sea is much steeper"):
        check_deck([SeaState(14, 12), SeaState(6, 14)], semi, deck)
    check_deck([SeaState(14, 15), SeaState(6, 8)], semi, deck, mean_inclination=1)
    assert kinds(check_deck, SEA, semi, deck, slow_inclination=2)[1] == ["tilt_counted_twice"]

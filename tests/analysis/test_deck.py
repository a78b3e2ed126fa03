import numpy as np
import pytest
from scipy import stats

from lhdist.analysis import analyze
from lhdist.records import Channel, Record


@pytest.fixture
def judge(run):
    return lambda *arrays, **options: run(*arrays, resamples=200, **options)["wave"].deck


def test_chances_and_margins_are_those_of_scipys_weibull(run, sea):
    channel = run(sea + 0.5, air_gap=15, resamples=200)["wave"]
    deck, n = channel.deck, channel.waves_in_duration
    chance = stats.weibull_min.sf(14.5, *channel.fit)
    assert deck.chance_per_wave.value == pytest.approx(chance)
    assert deck.chance_per_duration.value == pytest.approx(1 - (1 - chance) ** n)
    assert deck.chance_per_duration.high == pytest.approx(1 - (1 - deck.chance_per_wave.high) ** n)
    assert deck.margin.value == pytest.approx(14.5 - channel.expected_maximum.value)
    assert deck.quantile_margin.low == pytest.approx(14.5 - channel.quantile_maximum.high)


def test_the_verdict_follows_the_interval_and_not_the_estimate(run, judge, sea):
    channel = run(sea, resamples=200)["wave"]
    maximum = channel.quantile_maximum
    assert channel.observed_maximum < maximum.low - 0.01
    decks = (maximum.low - 0.01, maximum.low + 0.01, maximum.high - 0.01, maximum.high + 0.01)
    verdicts = [judge(sea, air_gap=deck).verdict for deck in decks]
    assert verdicts == ["reached", "marginal", "marginal", "clear"]


@pytest.mark.parametrize("distribution", ["weibull3", "genextreme"])
def test_the_chances_interval_ends_where_the_maximums_does(run, seas, distribution):
    options = {"resamples": 1000, "distribution": distribution}
    high = run(seas[1], **options)["wave"].quantile_maximum.high
    deck = run(seas[1], **options, air_gap=high)["wave"].deck
    assert deck.chance_per_duration.high == pytest.approx(0.1, abs=0.01)


def test_a_deck_that_a_recorded_wave_reached_is_never_clear(judge, sea):
    deck = judge(sea, air_gap=sea.max() - 0.01, duration=100)
    assert deck.quantile_margin.low > 0
    assert (deck.verdict, deck.n_reached) == ("reached", 1)


def test_no_deck_is_clear_without_an_interval_or_without_screening(run, judge, sea):
    assert run(sea, air_gap=40).verdict == "unverified"
    assert judge(sea, air_gap=40, screen=False).verdict == "unverified"


@pytest.mark.parametrize("screen", [True, False])
def test_regular_waves_never_clear_a_deck(run, rng, screen):
    waves = np.sin(0.15 * np.arange(40_000)) + 0.01 * rng.standard_normal(40_000)
    assert run(waves, air_gap=40, resamples=100, screen=screen).verdict == "unverified"


def test_regular_waves_at_one_probe_cast_doubt_on_the_others(sea, kinds):
    probes = {"wave": sea, "paddle": np.sin(0.15 * np.arange(sea.size))}
    record = Record("run", tuple(Channel(k, "m", v, dt=0.25) for k, v in probes.items()))
    assert "no_sea_elsewhere" in kinds(analyze(record, eta=10, resamples=0)["wave"])


def test_a_clipped_record_is_clear_only_when_trimmed_enough(judge, sea):
    clipped = np.minimum(sea, 8.5)
    verdicts = [judge(clipped, air_gap=60, trim_top=trim).verdict for trim in (0, 1, 8)]
    assert verdicts == ["unverified", "unverified", "clear"]
    assert "clipped top" in judge(clipped, air_gap=60).reason


def test_a_model_is_not_cleared_by_a_full_scale_deck(judge, sea):
    assert "model scale" in judge(sea / 60, dt=0.25 / 60**0.5, air_gap=12).reason
    assert judge(sea / 60, dt=0.25 / 60**0.5, air_gap=12, scale=1).verdict == "clear"


@pytest.mark.parametrize(
    ("shift", "still_water", "offset", "warned"),
    [
        (0.01, None, 0.01, False),
        (2, None, 2, True),
        (-2, None, 0, True),
        (2, "mean", 0, False),
        (50, 49, 1, False),
        (-2, 0, -2, False),
    ],
)
def test_a_mean_off_still_water_costs_margin_and_earns_none_unasked(
    run, sea, kinds, shift, still_water, offset, warned
):
    level = run(sea, air_gap=18)["wave"].deck.margin.value
    channel = run(sea + shift, air_gap=18, still_water=still_water)["wave"]
    assert channel.deck.margin.value == pytest.approx(level - offset)
    assert ("mean_offset" in kinds(channel)) == warned


def test_still_water_is_in_the_files_unit_and_scale(run, sea):
    deck = run(100 * sea + 510, unit="mm", scale=10, air_gap=18, still_water=500)["wave"].deck
    assert deck.mean_offset == pytest.approx(0.1)


def test_a_pool_is_judged_by_its_highest_mean(run, seas):
    deck = run(seas[0], seas[1] + 1, pool=True, air_gap=18)["wave"].deck
    assert deck.mean_offset == pytest.approx(1)


@pytest.mark.parametrize(
    ("reading", "options", "gap"),
    [
        (18, {}, 18),
        (18, {"air_gap": 19}, 18),
        (18, {"air_gap": 17}, 17),
        (18, {"air_gap": 20, "still_water": 18.5}, 19.5),
        (0, {"air_gap": 18}, 18),
        (-1, {"air_gap": 18}, 17),
    ],
)
def test_a_gap_channel_gives_the_margin_of_the_crests_below_it(run, sea, reading, options, gap):
    deck = run(reading - sea, quantity="gaps", **options)["wave"].deck
    crests = run(sea, air_gap=gap)["wave"].deck
    assert deck.margin.value == pytest.approx(crests.margin.value)
    assert deck.chance_per_wave.value == pytest.approx(crests.chance_per_wave.value)


def test_a_zeroed_gap_channel_asks_for_the_air_gap(run, sea):
    assert "--air-gap" in run(-sea, quantity="gaps").failures[0].error


def test_a_gap_that_closes_reaches_the_deck(run, sea):
    assert run(np.maximum(9 - sea, 0), quantity="gaps", resamples=200).verdict == "reached"

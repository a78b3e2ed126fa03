import json
import math
import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import signal

from lhdist.analysis import analyze
from lhdist.records import Channel, Record, RecordError
from lhdist.report import as_text
from lhdist.waves import SeaState, forristall, simulate

DT = 0.25


def file(name="run", start=0.0, dt=DT, unit="m", **probes):
    return Record(
        name,
        tuple(Channel(k, unit, v, start + dt * np.arange(v.size), dt) for k, v in probes.items()),
    )


def run(sources, channels="RW", **options):
    return analyze(sources, channels, **{"incident": "wave", "eta": 4, "resamples": 0} | options)


@pytest.fixture(scope="module")
def plain(sea):
    """A probe that is the incident wave, amplified."""
    return run(file(wave=sea, RW=1.3 * sea), (), resamples=200)


def test_an_amplified_wave_is_corrected_to_forristalls_crests_amplified(plain, sea):
    corrected, n = plain["RW"].corrected, plain["RW"].waves_in_duration
    hertz, power = signal.periodogram(sea, 1 / DT)
    model = forristall(4 * sea.std(), power.sum() / (power @ hertz))
    heights = np.linspace(0, 40, 4001)
    expected = 0.01 * (np.sum(1 - model.cdf(heights) ** n) - 0.5)
    assert corrected.slope == pytest.approx(1)
    assert corrected.expected_maximum.value == pytest.approx(1.3 * expected, rel=2e-3)
    assert corrected.quantile_maximum.value == pytest.approx(1.3 * model.ppf(0.9 ** (1 / n)), 2e-3)
    assert corrected.incident_maximum == pytest.approx(plain["wave"].quantile_maximum.value)
    assert (plain["wave"].corrected, plain["RW"].warnings, plain["wave"].warnings) == (None, (), ())


def test_the_interval_of_an_exact_copy_holds_crests_from_forristalls_to_a_twentieth_above(plain):
    corrected = plain["RW"].corrected
    low, high = np.divide(corrected.quantile_maximum.interval, 1.3 * corrected.reference_maximum)
    assert 0.97 < low < 0.995
    assert 1.05 < high < 1.08


@pytest.mark.parametrize("second_order", [0.3, 2.0])
def test_the_interval_holds_the_truth_of_a_sea_that_is_not_forristalls(second_order):
    state = SeaState(12, 13.5)
    first, both = (simulate(state, 10_800, 0.5, order=order, rng=1) for order in (1, 2))
    wave = first + second_order * (both - first)
    corrected = run(file(dt=0.5, wave=wave, RW=wave), resamples=100)["RW"].corrected
    # Forristall's crest is Rayleigh's and a second-order part, which is scaled here.
    linear = corrected.hs / 4 * math.sqrt(2 * math.log(10_800 / 10.5 / -math.log(0.9)))
    truth = linear + second_order * (corrected.reference_maximum - linear)
    assert abs(truth / corrected.reference_maximum - 1) > 0.07
    assert corrected.quantile_maximum.low < truth < corrected.quantile_maximum.high


def test_the_plain_values_do_not_change_and_the_result_is_strict_json(plain, sea):
    alone = run(file(RW=1.3 * sea), incident=None, resamples=200)["RW"].to_dict()
    assert plain["RW"].to_dict() | {"corrected": None} == alone
    assert json.loads(json.dumps(plain.to_dict(), allow_nan=False)) == plain.to_dict()
    assert pickle.loads(pickle.dumps(plain)).to_dict() == plain.to_dict()


def test_the_square_of_an_unlucky_wave_is_corrected_to_the_square_of_forristalls_crest(seas):
    squared = run(file(wave=seas[1], RW=seas[1] * np.abs(seas[1])), eta=10)["RW"]
    corrected, truth = squared.corrected, squared.corrected.reference_maximum**2
    assert squared.quantile_maximum.value < 0.85 * truth
    assert corrected.slope == pytest.approx(2, abs=0.2)
    assert corrected.quantile_maximum.value == pytest.approx(truth, rel=0.03)


def test_under_run_up_the_interval_holds_the_truth_with_its_room_on_the_upper_side(sea):
    corrected = run(file(wave=sea, RW=sea * np.abs(sea)), eta=10, resamples=200)["RW"].corrected
    # In terms of the wave, whose square the probe is, and whose crests may be 5% above the model's.
    low, high = np.sqrt(corrected.quantile_maximum.interval) / corrected.reference_maximum
    assert 0.975 < low < 1
    assert 1.065 < high < 1.1


def test_the_interval_narrows_as_much_as_the_scatter_between_tests_does():
    rows = []
    for seed in range(12):
        wave, other = (simulate(SeaState(12, 13.5), 5400, 0.5, rng=[seed, k]) for k in (0, 1))
        wave, probe = (3 * x / x.std() for x in (wave, wave + 0.2 * other))
        channel = run(file(dt=0.5, wave=wave, RW=probe), resamples=100)["RW"]
        maxima = (channel.quantile_maximum, channel.corrected.quantile_maximum)
        rows.append(np.log([(m.value, m.value / m.low) for m in maxima]))
    (plain, corrected), (plain_side, side) = np.transpose(rows)
    assert side.mean() / plain_side.mean() == pytest.approx(corrected.std() / plain.std(), rel=0.25)


def test_a_probe_whose_highest_peaks_are_its_own_is_told_that_little_is_corrected(seas, kinds):
    own = np.clip(seas[0], -3, 3) + np.maximum(seas[1] - 4, 0) * 1.5
    channel = run(file(wave=seas[0], RW=own))["RW"]
    assert (channel.corrected.slope < 0.1, kinds(channel)["weak_slope"]) == (True, "WARNING")


def test_the_correction_brings_tests_of_one_sea_together():
    found = []
    for seed in range(8):
        wave, probe = simulate(
            SeaState(12, 13.5), 10_800, 0.5, rng=seed, transfer=lambda w: [w**0, 1 + w**2]
        )
        channel = run(file(dt=0.5, wave=wave, RW=probe))["RW"]
        maxima = (channel.quantile_maximum, channel.corrected.quantile_maximum)
        found.append(np.log([maximum.value / wave.std() for maximum in maxima]))
    before, after = np.std(found, axis=0)
    assert after < 0.5 * before


@settings(max_examples=8)
@given(st.floats(-1e6, 1e6), st.integers(0, 2000), st.sampled_from([1, 2]))
def test_a_calibration_is_found_on_any_clock_and_at_any_step(plain, sea, start, cut, every):
    calibration = file("calibration", start, DT * every, wave=sea[cut::every])
    analysis = run([file(RW=1.3 * sea), calibration])
    corrected, same_file = analysis["RW"].corrected, plain["RW"].corrected
    assert corrected.lags == pytest.approx([cut * DT - start], abs=0.5)
    assert float(corrected.quantile_maximum) == pytest.approx(
        same_file.quantile_maximum.value, 0.02
    )
    assert analysis.complete


def test_a_probe_downstream_lags_by_about_the_travel_time_of_the_groups():
    def travel(omega):
        return [omega**0, np.exp(-200j * omega**2 / 9.81)]

    wave, probe = simulate(SeaState(12, 13.5), 10_800, 0.5, order=1, rng=1, transfer=travel)
    (lag,) = run(file(dt=0.5, wave=wave, RW=probe))["RW"].corrected.lags
    assert lag == pytest.approx(200 / (9.81 * 0.834 * 13.5 / (4 * math.pi)), rel=0.1)


def test_a_model_gives_the_full_scale_result_with_the_depth_at_full_scale(plain, sea):
    model = file(dt=DT / 8, unit="mm", wave=sea * 1000 / 64, RW=1.3 * sea * 1000 / 64)
    options = {"depth": 60, "short_crested": True}
    analysis = run(model, scale=64, **options)
    assert "lag 0.0 s at model scale" in " ".join(as_text(analysis).split())
    assert "lag 0.0 s at full scale" in " ".join(as_text(plain).split())
    small = analysis["RW"]
    corrected, deep = small.corrected, plain["RW"].corrected
    assert (corrected.hs, corrected.t1) == pytest.approx((deep.hs, deep.t1))
    crest = forristall(deep.hs, deep.t1, **options).ppf(0.9 ** (1 / small.waves_in_duration))
    assert corrected.quantile_maximum.value == pytest.approx(1.3 * crest)


def test_a_gap_channel_is_corrected_by_the_crests_of_the_incident_wave(plain, sea):
    analysis = run(file(wave=sea, RW=25 - 1.3 * sea), (), quantity="gaps")
    crest = plain["RW"].corrected.quantile_maximum.value
    assert analysis["RW"].deck.corrected_margin.value == pytest.approx(25 - crest)
    assert (analysis["wave"].deck, analysis.complete) == (None, True)


def test_pooled_runs_each_find_their_own_calibration(seas, kinds):
    tests = [file(f"run{k}", RW=1.3 * seas[k]) for k in (0, 1)]
    calibrations = [file(f"calibration{k}", 100.0 * k, wave=seas[k]) for k in (2, 1, 0)]
    analysis = run([*tests, *calibrations], ["RW", "wave"], pool=True)
    corrected = analysis["RW"].corrected
    assert corrected.lags == pytest.approx([0, -100], abs=0.1)
    assert (corrected.slope, corrected.hs) == pytest.approx((1, 4 * seas[:2].std()), rel=2e-3)
    assert (kinds(analysis["RW"]), kinds(analysis["wave"])) == ({}, {})


def test_pieces_of_a_run_share_one_calibration(plain, sea, kinds):
    halves = [file(f"half{k}", RW=1.3 * half) for k, half in enumerate(np.split(sea, 2))]
    channel = run([*halves, file("calibration", wave=sea)], pool=True)["RW"]
    whole = plain["RW"].corrected.quantile_maximum.value
    assert (channel.corrected.lags, kinds(channel)) == (pytest.approx([0, -5400], abs=0.1), {})
    assert channel.corrected.quantile_maximum.value == pytest.approx(whole, rel=3e-3)


def test_a_file_name_picks_the_incident_wave_among_channels_of_one_name(sea):
    files = [file("tests/run.csv", wave=1.3 * sea), file("tests/calibration.csv", wave=sea)]
    analysis = run(files, (), incident="cal*.csv:wave", pool=True)
    probe, incident = analysis.channels
    assert (probe.corrected.hs, incident.is_incident) == (pytest.approx(4 * sea.std(), 1e-3), True)
    assert analysis.title(probe) == "run.csv: wave"


def test_only_the_incident_waves_of_the_time_that_was_fitted_count(sea):
    broken = 1.3 * sea
    broken[sea.argmax() - 200 : sea.argmax() + 200] = np.nan
    files = [file(RW=broken), file("calibration", 50_000, wave=sea)]
    channel = run(files, start=2000)["RW"]
    assert channel.corrected.incident_maximum == pytest.approx(
        channel.quantile_maximum.value / 1.3, rel=3e-3
    )


def test_an_incident_record_of_half_the_length_takes_out_part_of_the_luck(sea, kinds):
    channel = run([file(RW=sea), file("calibration", wave=sea[: sea.size // 2])])["RW"]
    assert 0 < channel.corrected.slope < 0.9
    assert kinds(channel) == {"partly_corrected": "NOTE"}


@pytest.mark.parametrize("samples", [6000, 43_200])
def test_another_wave_train_gets_no_correction_and_keeps_its_verdict(seas, kinds, samples):
    record = file(wave=seas[0, :samples], RW=seas[1, :samples])
    channel = run(record, air_gap=40, resamples=100)["RW"]
    assert (channel.corrected, kinds(channel)["other_wave_train"]) == (None, "WARNING")
    assert channel.deck.verdict == ("clear" if samples > 6000 else "unverified")


def test_a_pool_with_one_run_in_other_waves_names_that_run(seas):
    files = [file("first", wave=seas[0], RW=seas[0]), file("second", wave=seas[1], RW=seas[2])]
    channel = run(files, pool=True)["RW"]
    assert channel.corrected is None
    assert "second does not show the same wave train" in channel.warnings[0]


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda sea: file("calibration", wave=0 * sea), "does not move"),
        (lambda sea: file("calibration", unit="V", wave=sea), "must be a length"),
        (lambda sea: file("calibration", wave=1000 * sea), "steepness"),
        (lambda sea: file("calibration", wave=sea[:3600]), "shares only"),
    ],
)
def test_a_useless_incident_wave_leaves_the_plain_values_with_the_cause(sea, kinds, spoil, cause):
    channel = run([file(RW=sea), spoil(sea)])["RW"]
    assert (channel.corrected, "not_corrected" in kinds(channel)) == (None, True)
    assert cause in " ".join(channel.warnings)


def test_a_clock_that_runs_backwards_cannot_be_matched(sea):
    time = DT * (np.arange(sea.size) % 30_000)
    record = Record("run", (Channel("RW", "m", sea, time, DT),))
    assert "--dt" in " ".join(run([record, file("calibration", wave=sea)])["RW"].warnings)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda x: x + 0.3 * np.maximum(x - 5, 0), "higher"),
        (lambda x: x - 0.4 * np.maximum(x - 5, 0), "lower"),
        (lambda x: x + 4 * np.maximum(x - x.max() + 1.5, 0), "the highest"),
    ],
)
def test_crests_that_depart_from_forristalls_get_a_warning(sea, kinds, change, words):
    analysis = run(file(wave=change(sea), RW=1.3 * sea), ())
    for channel in analysis.channels:
        assert kinds(channel)["incident_departs"] == "WARNING"
        assert words in " ".join(channel.warnings)


def test_a_fault_of_the_incident_wave_is_told_where_it_is_used(sea, kinds):
    assert "incident_in_doubt" in kinds(run(file(wave=np.minimum(sea, 9), RW=sea))["RW"])


@pytest.mark.parametrize("gain", [-0.5, 0.5])
def test_the_verdict_is_the_worse_of_the_plain_and_the_corrected(sea, gain):
    wave = sea + gain * np.maximum(sea - 7, 0)
    record = file(wave=wave - wave.mean(), RW=wave - wave.mean())
    first = run(record, resamples=100)["RW"]
    highs = (first.quantile_maximum.high, first.corrected.quantile_maximum.high)
    assert (highs[1] > highs[0]) == (gain < 0)
    below, above = (
        run(record, resamples=100, air_gap=max(highs) + extra)["RW"].deck for extra in (-0.01, 0.01)
    )
    assert (below.verdict, above.verdict) == ("marginal", "clear")
    assert ("corrected" in below.reason) == (gain < 0)


def test_a_missing_incident_wave_or_probe_is_an_error_that_lists_the_channels(sea):
    with pytest.raises(RecordError, match=r"no file has the incident channel 'wave'.* RW"):
        run(file(RW=sea))
    with pytest.raises(RecordError, match="no channel 'RW'"):
        run(file(wave=sea, RW9=sea))
    analysis = run([file("first", wave=sea, RW=sea), file("second", wave=sea, RW9=sea)])
    assert [bool(source.error) for source in analysis.files] == [False, True]

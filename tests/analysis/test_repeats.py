"""Repeating wave trains under the options of an analysis, and series of sea states."""

import numpy as np
import pytest

from lhdist.analysis import analyze
from lhdist.records import Channel, Record
from lhdist.waves import SeaState, simulate, zero_crossing

DT = 0.25


@pytest.fixture(scope="module")
def once():
    """Forty minutes that close on themselves."""
    return simulate(SeaState(hs=12, tp=13.5), 2400, DT, rng=5)


def file(name, **channels):
    return Record(name, tuple(Channel(key, "m", values, dt=DT) for key, values in channels.items()))


@pytest.mark.parametrize(
    "options", [{}, {"scale": 4}, {"quantity": "gaps"}, {"keep_flagged": True}]
)
def test_a_repeating_record_gives_the_result_of_one_period(run, once, kinds, options):
    options = {"air_gap": 90, "still_water": "mean", "resamples": 100} | options
    alone, repeated = (run(x, **options)["wave"] for x in (once, np.tile(once, 4)))
    assert repeated.quantile_maximum.interval == pytest.approx(
        alone.quantile_maximum.interval, 0.01
    )
    assert kinds(repeated).keys() - {"inverted"} == {"repeating_waves"}
    assert repeated.deck.verdict == "clear"


def test_only_the_window_is_searched(run, once, kinds):
    assert kinds(run(np.tile(once, 4), start=3000, end=5390)["wave"]) == {}
    overlapping = run(np.tile(once, 4), start=3000, end=6500)["wave"]
    assert overlapping.n_waves * overlapping.tz == pytest.approx(2400, abs=25)


def test_a_repeating_list_of_peaks_gives_the_fit_of_one_period(run, once, kinds):
    crests = zero_crossing(once).crests
    alone, repeated = (run(x, dt=None, peaks=True)["wave"] for x in (crests, np.tile(crests, 4)))
    assert (repeated.fit, kinds(repeated)) == (alone.fit, {"repeating_waves": "WARNING"})


@pytest.mark.parametrize(("passes", "calibrated"), [(4, 4), (4, 1), (1, 4)])
def test_the_probe_and_the_incident_wave_are_compared_in_the_same_waves(once, passes, calibrated):
    """The probe's last pass is the highest and the calibration's first, so those are kept."""
    probe = np.tile(1.3 * once, passes) * np.linspace(1, 1.001, passes * once.size)
    wave = np.tile(once, calibrated) * np.linspace(1.001, 1, calibrated * once.size)
    found, expected = (
        analyze(files, "RW", incident="wave", eta=10, resamples=0)["RW"]
        for files in (
            [file("test", RW=probe), file("calibration", wave=wave)],
            [file("test", RW=1.3 * once, wave=once)],
        )
    )
    assert found.corrected.slope == pytest.approx(1, abs=0.05)
    assert found.corrected.quantile_maximum.value == pytest.approx(
        expected.corrected.quantile_maximum.value, rel=0.01
    )
    assert "partly_corrected" not in {finding.kind for finding in found.findings}


@pytest.mark.parametrize("passes", [1, 3])
def test_a_pool_counts_a_train_once_and_keeps_its_highest_crest(once, sea, rng, kinds, passes):
    again = 1.01 * np.tile(once, passes)[100:] + rng.normal(0, 0.01, passes * once.size - 100)
    runs = [np.tile(once, passes), sea[: once.size], again]
    files = [file(f"run{k}", RW=1.3 * x, wave=x) for k, x in enumerate(runs)]
    three, two = (
        analyze(some, "RW", incident="wave", pool=True, eta=10, resamples=0)["RW"]
        for some in (files, files[:2])
    )
    assert "repeated_wave_train" in kinds(three)
    assert three.n_waves == pytest.approx(two.n_waves, abs=5)
    assert np.isclose(three.fit.data, 1.3 * (again.max() - again.mean()), atol=1e-3).any()
    assert three.corrected.quantile_maximum.value == pytest.approx(
        two.corrected.quantile_maximum.value, rel=0.02
    )


def test_hourly_sea_states_are_sent_to_the_deck_check(run, sea, kinds):
    hs = np.exp(sea[:8000] / 6)
    (failure,) = run(hs, dt=3600).failures
    assert "lhdist airgap --seas" in failure.error
    assert "lhdist.climate.read" in failure.error
    assert kinds(run(hs, dt=3600, peaks=True)["wave"])["sea_states"] == "WARNING"
    assert kinds(run(hs, dt=3600, duration=1e8)["wave"])["sea_states"] == "WARNING"


def test_a_run_is_found_again_far_down_a_large_pool(kinds):
    seas = [simulate(SeaState(hs=6, tp=7), 600, DT, order=1, rng=seed) for seed in range(17)]
    files = [file(f"run {k}", wave=sea) for k, sea in enumerate([*seas, 0.98 * seas[2][40:]])]
    once, twice = (
        analyze(some, pool=True, eta=5, resamples=0)["wave"] for some in (files[:-1], files)
    )
    assert "repeated_wave_train" in kinds(twice)
    assert twice.n_waves == once.n_waves

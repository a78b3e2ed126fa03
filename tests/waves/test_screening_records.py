"""Screening of measured records, against the values known for them."""

import h5py
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import lhdist
from lhdist.records import read
from lhdist.waves import Severity, screen, zero_crossing


def weibull(waves, eta=10):
    return lhdist.weibull3.fit(waves.crests, method=lhdist.LH(eta=eta))


@pytest.fixture(scope="module")
def storm(records):
    time, elevation = np.loadtxt(records / "wafo_gfaks89.dat", unpack=True)
    return time, elevation, screen(elevation, time=time)


def test_the_storms_gap_and_seven_false_samples_are_reported(storm):
    time, _, screening = storm
    times = {finding.kind: finding.times for finding in screening.findings}
    rows = [2999, 8999, 14999, 23998, 23999, 35999, 38999]
    assert_allclose(times["false_samples"], time[rows])
    assert_allclose(times["gap"], [10_800])
    assert set(rows) <= set(screening.flagged)


def test_the_storms_two_suspect_highs_are_kept_with_a_warning(storm):
    time, _, screening = storm
    (suspects,) = (finding for finding in screening.findings if finding.kind == "suspect_crests")
    assert_allclose(np.sort(screening.waves.crests)[-2:] + screening.mean, [8.03, 9.09], atol=0.01)
    assert set(time[[24050, 35493]]) <= set(suspects.times)


@pytest.mark.parametrize("keep", [False, True])
def test_no_wave_of_the_storm_spans_its_gap(storm, keep):
    time, elevation, _ = storm
    waves = screen(elevation, time=time, keep=keep).waves
    assert np.all((waves.starts + waves.periods < 10_800) | (waves.starts >= 12_000))


def test_the_storms_design_crest_is_right_only_once_screened(storm):
    time, elevation, screening = storm
    assert screening.usable
    assert 6.7 < weibull(screening.waves).isf(0.001) < 7.6
    assert weibull(screen(elevation, time=time, keep=True).waves).isf(0.001) > 15


@pytest.mark.parametrize("height", [-6.0, 2.0, 8.0])
@pytest.mark.parametrize(("middle", "seconds"), [(1500, 60), (7000, 120), (13_300, 90)])
def test_a_jump_of_the_storms_mean_changes_no_design_crest(storm, height, middle, seconds):
    time, elevation, sound = storm
    jumped = screen(elevation + height * (np.abs(time - middle) < seconds / 2), time=time)
    assert "mean_jump" in {finding.kind for finding in jumped.findings}
    assert weibull(jumped.waves).isf(1e-3) == pytest.approx(
        weibull(sound.waves).isf(1e-3), rel=0.02
    )


@pytest.mark.parametrize(
    ("eta", "params", "design_crest"),
    [(0, (2.161620, -0.011446, 0.078515), 0.1805), (10, (1.515930, 0.021595, 0.046972), 0.1897)],
)
def test_the_basin_test_gives_its_known_fit_with_the_copies_at_its_end(
    records, eta, params, design_crest
):
    with h5py.File(records / "marin_irregular_half_WAVE_FORE.h5m") as file:
        elevation = file["/200.05 Hz/WAVE.FORE"][()]
    screening = screen(elevation, 1 / 200.05)
    crests = np.append(screening.waves.crests, screening.left_out.crests)
    fit = lhdist.weibull3.fit(crests, method=lhdist.LH(eta=eta))
    assert (crests.size, set(screening.left_out.reasons)) == (1036, {"repeat"})
    # The repeat is real: from the end of the ramp on, the samples come again.
    lag = round(200.05 * screening.repeat_period)
    assert np.corrcoef(elevation[8000:-lag], elevation[8000 + lag :])[0, 1] > 0.98
    assert_allclose(tuple(fit), params, atol=1e-6)
    assert fit.isf(0.001) == pytest.approx(design_crest, abs=5e-5)
    assert all(finding.severity == Severity.NOTE for finding in screening.findings)


def test_the_clean_field_record_is_unchanged(records):
    time, elevation = np.loadtxt(records / "wafo_sea.dat", unpack=True)
    screening = screen(elevation, time=time)
    assert screening.findings == ()
    assert_array_equal(screening.waves.crests, zero_crossing(elevation).crests)


def test_every_probe_in_regular_waves_is_called_regular(records):
    table = np.loadtxt(records / "ntnu_flume_2111_1.csv", delimiter=",", skiprows=1)
    for probe in table[:, 2:8].T:
        screening = screen(probe, time=table[:, 1])
        assert screening.findings[0].kind == "regular_waves"
        assert not screening.usable


def test_every_probe_in_a_solitary_wave_is_called_solitary(records):
    time, *probes = np.loadtxt(records / "usace_island_ts2b.txt", skiprows=7, unpack=True)
    assert [screen(probe, time=time).findings[0].kind for probe in probes] == ["solitary_wave"] * 8


def test_the_buoys_smooth_false_crests_are_left_out(records):
    channel = read(records / "spotter_0002_FLT.csv")["outz"]
    screening = screen(channel.values, time=channel.time)
    assert "false_waves" in screening.left_out.reasons
    assert screening.waves.crests.max() < 1000  # mm
    assert len(screening.left_out) < 0.03 * len(screening.waves)


def test_a_buoys_spell_of_faults_is_left_out_and_its_clean_day_is_whole(records):
    channel = read(records / "spotter_clallam.zip", member="v2/0026_FLT.CSV")["outz"]
    screening = screen(channel.values, time=channel.time - channel.time[0])
    waves, lost = screening.waves, screening.left_out.times
    highest = waves.times[np.argsort(waves.crests)[-50:]]
    assert not np.any((highest > 70_300) & (highest < 81_700))
    assert not np.any((lost > 600) & (lost < 67_200))
    assert screening.repeat_period is None

import itertools
import pickle

import attrs
import h5py
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from lhdist.waves import zero_crossing

NAN = np.nan
TWO_WAVES = [-1, 1, 3, -1, -3, -1, 1, 2, -1, -1, 1]


def waves_by_loop(samples):
    """(crest, trough, index of the crest) of each wave about 0, one sample at a time."""
    found = []
    for gap, group in itertools.groupby(enumerate(samples), lambda pair: np.isnan(pair[1])):
        if gap:
            continue
        stretch = list(group)
        below, wave = stretch[0][1] == 0, None
        closing = [(None, 1)] if stretch[-1][1] == 0 else []
        for index, value in stretch + closing:
            if value > 0 and below:
                if wave:
                    top = max(wave, key=lambda pair: pair[1])
                    found.append((top[1], min(v for _, v in wave), top[0]))
                wave = []
            if value != 0:
                below = value < 0
            if wave is not None:
                wave.append((index, value))
    return found


@given(st.lists(st.sampled_from([-2, -1, -1, 0, 0, 1, 1, 3, NAN]), min_size=30, max_size=120))
def test_waves_are_those_of_a_plain_loop(samples):
    samples = [*samples, 0]
    waves = zero_crossing(samples, mean=0)
    assert list(zip(waves.crests, waves.troughs, waves.times, strict=True)) == waves_by_loop(
        samples
    )
    assert np.all(waves.starts <= waves.times)
    assert np.all(waves.times < waves.starts + waves.periods)


def test_every_short_record_agrees_with_the_loop():
    for samples in itertools.product([-1, 0, 1, NAN], repeat=5):
        samples = [0, *samples]
        assert list(zero_crossing(samples, mean=0).times) == [w[2] for w in waves_by_loop(samples)]


@pytest.mark.parametrize("offset", [0, 0.1, 1e9])
def test_a_sine_that_starts_and_ends_on_its_mean_keeps_every_wave(offset):
    time = np.linspace(0, 80, 401)
    waves = zero_crossing(offset + 2 * np.sin(2 * np.pi * time / 8), dt=0.2)
    assert_allclose(waves.crests, np.full(10, 2), atol=1e-6)
    assert_allclose(waves.heights, 4, atol=1e-6)
    assert_allclose(waves.periods, 8, atol=1e-6)
    assert_allclose(waves.times, 2 + 8 * np.arange(10))
    assert waves.mean == pytest.approx(offset, abs=1e-6)


def test_crossings_are_interpolated_between_samples():
    waves = zero_crossing(np.sin(2 * np.pi * np.arange(2000) * 0.1 / 7.03 + 1), 0.1, mean=0)
    assert_allclose(waves.periods, 7.03, atol=1e-4)


def test_touching_the_mean_is_no_crossing():
    waves = zero_crossing([-1, 2, 0, 0, 3, -2, 0, -3, 0, 0, 1], mean=0)
    assert (list(waves.crests), list(waves.troughs)) == ([3], [-3])


@pytest.mark.parametrize(
    "convert", [list, tuple, np.int8, np.float32, pd.Series, lambda x: pd.Series(x, dtype="Int64")]
)
def test_any_sequence_of_numbers_gives_the_same_waves(convert):
    assert_array_equal(zero_crossing(convert(TWO_WAVES)).crests, [3, 2])


def test_unsigned_counts_do_not_wrap():
    assert_array_equal(zero_crossing(np.uint8(np.add(TWO_WAVES, 250))).troughs, [-3, -1])


def test_masked_samples_are_gaps():
    masked = np.ma.masked_equal([-1, 1, 3, -999, -3, -1, 1, 2, -1, -1, 1, -1], -999)
    assert_array_equal(zero_crossing(masked).crests, [2])


def test_the_input_is_unchanged_and_the_result_cannot_be_changed(rng):
    elevation = rng.normal(5, 1, 100)
    elevation.flags.writeable = False
    waves = zero_crossing(elevation)
    with pytest.raises(ValueError, match="read-only"):
        waves.crests.sort()
    with pytest.raises(attrs.exceptions.FrozenInstanceError):
        waves.mean = 0
    assert_array_equal(pickle.loads(pickle.dumps(waves)).crests, waves.crests)


def test_moments_are_those_of_scipy(rng):
    elevation = rng.gamma(4, size=500)
    waves = zero_crossing(np.append(elevation, NAN))
    expected = elevation.mean(), elevation.std(), stats.skew(elevation)
    assert_allclose((waves.mean, waves.std, waves.skewness), expected, rtol=1e-12)


@pytest.mark.parametrize("elevation", [np.ones(9), np.full(9, 0.1), np.arange(9), [1, -1]])
def test_a_record_without_a_whole_wave_gives_none(elevation):
    waves = zero_crossing(elevation)
    assert len(waves) == 0
    assert np.isnan(waves.tz)


def test_no_wave_spans_missing_rows():
    time = np.delete(100 + np.arange(401) * 0.2, [50, 51])
    waves = zero_crossing(np.sin(2 * np.pi * (time - 100) / 8), time=time, mean=0)
    assert_allclose(waves.times, np.delete(102 + 8 * np.arange(10), 1))


def test_the_mean_of_an_unevenly_sampled_record_is_taken_over_time():
    phase = np.linspace(0, 40 * np.pi, 4001)
    time = phase + 0.6 * np.cos(phase)  # short steps in one half of each wave
    waves = zero_crossing(np.sin(time), time=time)
    assert abs(np.sin(time).mean()) > 0.2
    assert_allclose(waves.crests, 1, atol=1e-3)


@pytest.mark.parametrize(
    ("elevation", "options", "cause"),
    [
        ([[1, 2], [3, 4]], {}, "one channel at a time"),
        ([], {}, "at least 2 samples"),
        (["1", "2"], {}, "real numbers"),
        ([1j, 2], {}, "real numbers"),
        ([NAN, NAN], {}, "no numbers"),
        ([1, np.inf], {}, "infinite"),
        ([-1e150, 1e150, -1e150], {}, "fill values"),
        ([1, 2], {"dt": 0}, "positive"),
        ([1, 2], {"dt": NAN}, "positive"),
        ([1, 2], {"mean": NAN}, "finite level"),
        ([1, 2], {"time": [0, 1, 2]}, "3 values"),
        ([1, 2], {"time": [0, NAN]}, "index 1"),
        ([1, 2], {"time": [1, 0]}, "does not increase"),
        ([1, 2], {"time": [1, 1]}, "does not increase"),
        ([1, 2], {"time": np.array([0, 1], "datetime64[s]")}, "real numbers"),
        ([1, 2], {"time": [0, 1], "dt": 0.5}, "only one"),
    ],
)
def test_bad_input_is_refused_with_its_cause(elevation, options, cause):
    with pytest.raises(ValueError, match=cause):
        zero_crossing(elevation, **options)


def test_real_records_have_their_known_number_of_waves(records):
    assert len(zero_crossing(np.loadtxt(records / "wafo_sea.dat")[:, 1], 0.25)) == 534
    with h5py.File(records / "marin_irregular_half_WAVE_FORE.h5m") as file:
        assert len(zero_crossing(file["/200.05 Hz/WAVE.FORE"][()], 1 / 200.05)) == 1036

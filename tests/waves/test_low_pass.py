import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from lhdist.waves import low_pass

DT = 0.02
TIME = np.arange(10_000) * DT


@pytest.mark.parametrize("frequency", [0.1, 0.5, 1.0, 2.0, 10.0])
def test_a_sine_keeps_its_phase_and_is_scaled_by_butterworths_gain(frequency):
    wave = np.sin(2 * np.pi * frequency * TIME + 1)
    gain = 1 / (1 + (np.tan(np.pi * frequency * DT) / np.tan(np.pi * DT)) ** 8)
    assert_allclose(low_pass(wave, DT, 1.0)[1000:-1000], gain * wave[1000:-1000], atol=1e-9)


def test_a_large_offset_costs_no_digits():
    wave = np.sin(0.6 * TIME + 1)
    assert_allclose(low_pass(1e9 + wave, DT, 1.0) - 1e9, low_pass(wave, DT, 1.0), atol=1e-6)


def test_the_ends_err_by_less_than_the_square_of_frequency_over_cutoff():
    # The extension beyond an end matches height and slope, but not curvature.
    wave = np.cos(2 * np.pi * 0.1 * TIME)
    assert_allclose(low_pass(wave, DT, 1.0), wave, rtol=0, atol=0.1**2)


def test_nothing_crosses_a_gap():
    steps = np.concatenate([np.full(500, 3.0), [np.nan, 7, np.nan, 1, 1, np.nan], np.zeros(500)])
    steps.flags.writeable = False
    assert_array_equal(low_pass(steps, DT, 1.0), steps)


@pytest.mark.parametrize("cutoff", [0, -1, 25, np.nan])
def test_a_cutoff_out_of_range_is_refused_with_the_limit(cutoff):
    with pytest.raises(ValueError, match="25 Hz"):
        low_pass(TIME, DT, cutoff)


def test_infinite_values_are_refused():
    with pytest.raises(ValueError, match="infinite"):
        low_pass([0, np.inf, 1], DT, 1.0)

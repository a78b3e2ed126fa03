import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from lhdist.waves._sea_state import GRAVITY, SeaState
from lhdist.waves._simulation import simulate

SEA = SeaState(14, 13.5, 3)


def test_second_order_is_the_direct_double_sum():
    duration, dt = 900, 0.5
    linear = simulate(SEA, duration, dt, order=1, rng=3)
    amplitudes = 2 * np.fft.rfft(linear)[:220] / linear.size
    omega = 2 * np.pi / duration * np.arange(220)
    k = omega**2 / GRAVITY
    waves = amplitudes * np.exp(1j * np.outer(dt * np.arange(linear.size), omega))
    sums = (waves @ (k[:, None] + k) / 4 * waves).sum(axis=1)
    differences = (waves @ -abs(k[:, None] - k) / 4 * waves.conj()).sum(axis=1)
    expected = linear + (sums + differences).real
    np.testing.assert_allclose(simulate(SEA, duration, dt, rng=3), expected, rtol=0, atol=1e-11)


@given(stride=st.sampled_from([2, 5, 12, 20, 75]), order=st.sampled_from([1, 2]))
def test_a_coarse_step_samples_the_same_surface(stride, order):
    fine = simulate(SEA, 1200, 0.25, order, rng=4)
    coarse = simulate(SEA, 1200, 0.25 * stride, order, rng=4)
    np.testing.assert_allclose(coarse, fine[::stride], rtol=0, atol=1e-11)


def test_first_order_is_gaussian_with_the_spectrum_of_the_sea():
    duration = 1e6
    elevation = simulate(SEA, duration, 2, order=1, rng=5)
    assert 4 * elevation.std() == pytest.approx(14, rel=0.01)
    assert stats.skew(elevation) == pytest.approx(0, abs=0.01)
    assert stats.kurtosis(elevation) == pytest.approx(0, abs=0.04)

    variances = 2 * abs(np.fft.rfft(elevation) / elevation.size) ** 2
    step = 2 * np.pi / duration
    bands = slice(55_000, 215_000)
    expected = SEA.spectrum(step * np.arange(variances.size))[bands] * step
    ratios = variances[bands] / expected
    np.testing.assert_allclose(ratios.reshape(16, -1).mean(axis=1), 1.01, atol=0.04)
    assert ratios.std() == pytest.approx(1, abs=0.03)  # exponential, as amplitudes are random


def test_second_order_has_the_skewness_of_the_eigenvalue_method():
    elevation = simulate(SEA, 2e6, 3, rng=6)
    assert elevation.mean() == pytest.approx(0, abs=1e-3)
    assert stats.skew(elevation) == pytest.approx(0.229, abs=0.01)


def test_no_first_order_wave_lies_above_the_cutoff():
    spectrum = abs(np.fft.rfft(simulate(SEA, 1350, 0.5, order=1, rng=1, cutoff=2.005)))
    assert spectrum[200] > 1
    assert spectrum[201:].max() < 1e-9


def test_transfer_acts_on_the_first_order_of_the_same_waves():
    linear, incident = (simulate(SEA, 1000, 0.5, order, rng=7) for order in (1, 2))
    delayed = simulate(SEA, 1000, 0.5, rng=7, transfer=lambda omega: 1.3 * np.exp(-2j * omega))
    np.testing.assert_allclose(delayed, 1.3 * np.roll(linear, 4) + incident - linear, atol=1e-11)


def test_several_transfer_functions_give_one_row_each():
    rows = simulate(SEA, 1000, 0.5, rng=7, transfer=lambda omega: [omega**0, 1 / omega])
    np.testing.assert_allclose(rows[0], simulate(SEA, 1000, 0.5, rng=7), atol=1e-12)
    np.testing.assert_allclose(
        rows[1], simulate(SEA, 1000, 0.5, rng=7, transfer=np.reciprocal), atol=1e-12
    )


def test_a_record_shorter_than_a_wave_still_has_the_variance_of_the_sea(rng):
    records = np.array([simulate(SEA, 4, 2, order=1, rng=rng) for _ in range(2000)])
    assert records.shape == (2000, 2)
    assert records.std() == pytest.approx(3.5, rel=0.05)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"order": 3}, "order must be 1"),
        ({"dt": 0}, "dt must be a positive"),
        ({"duration": 0.1}, "at least dt"),
        ({"duration": np.nan}, "duration must be finite"),
        ({"cutoff": 0.5}, "multiple of the peak frequency"),
        ({"transfer": lambda omega: omega[:3]}, "one value per frequency"),
        ({"transfer": lambda omega: omega * np.nan}, "NaN or infinity"),
    ],
)
def test_bad_input_is_named(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        simulate(SEA, **{"duration": 100, "dt": 0.5} | arguments)

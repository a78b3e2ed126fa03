import attrs
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from lhdist import RangeWarning
from lhdist.airgap import LinearResponse, TransferFunction, first_order, stokes_second_order
from lhdist.airgap._point._saddlepoint import saddlepoint_level
from lhdist.waves import SeaState, simulate

SEA = SeaState(14, 13.5, 3)
OMEGA = np.linspace(0.1, 3, 200)
RESONANT = TransferFunction(OMEGA, 1 + 0.7 * np.exp(-(((OMEGA - 0.7) / 0.25) ** 2) - 2j * OMEGA))


def constant(value):
    return TransferFunction([0, 30], np.multiply.outer(value, [1, 1]))


@pytest.mark.parametrize("transfer", [None, constant(1)])
def test_undisturbed_wave_has_the_checked_moments(transfer):
    result = stokes_second_order(SEA, transfer)
    assert result.first_order_sigma == pytest.approx(3.5)
    assert result.skewness == pytest.approx(0.229, abs=5e-4)
    assert result.kurtosis == pytest.approx(3.081, abs=5e-4)


def test_skewness_falls_as_the_cut_rises():
    assert stokes_second_order(SEA, cutoff=6).skewness == pytest.approx(0.220, abs=5e-4)


def test_moments_match_traces_of_the_full_quadratic_form():
    # Sweetman's eqs. 19 to 21 as they stand, on another grid and with no eigenvalues.
    omega = SEA.peak_frequency * np.arange(0.4025, 3, 0.005)
    scales = 3.5 * np.sqrt(SEA.spectrum(omega) / SEA.spectrum(omega).sum())
    waves = np.concatenate([scales, 1j * scales])
    k = np.tile(omega**2 / 9.80665, 2)
    b = (waves * np.tile(RESONANT(omega), 2)).real
    q = (np.outer(waves, waves) * (k[:, None] + k) / 4).real
    q -= (np.outer(waves, waves.conj()) * abs(k[:, None] - k) / 4).real
    q2 = q @ q
    variance = b @ b + 2 * np.trace(q2)

    result = stokes_second_order(SEA, RESONANT)
    assert result.mean == pytest.approx(np.trace(q), abs=1e-12)
    assert result.sigma**2 == pytest.approx(variance, rel=1e-4)
    third, fourth = 6 * b @ q @ b + 8 * np.sum(q2 * q), 48 * (b @ q2 @ b + np.sum(q2 * q2))
    assert result.skewness == pytest.approx(third / variance**1.5, abs=1e-4)
    assert result.kurtosis == pytest.approx(3 + fourth / variance**2, abs=1e-4)


@pytest.fixture(scope="module")
def simulated():
    """400 storms of one hour each."""
    rng = np.random.default_rng(2)
    return np.array([simulate(SEA, 3600, 0.5, rng=rng, transfer=RESONANT) for _ in range(400)])


def test_four_moments_match_a_long_simulation(simulated):
    result = stokes_second_order(SEA, RESONANT)
    blocks = simulated.reshape(40, -1)
    measured = [blocks.mean(1), blocks.std(1), stats.skew(blocks, 1), 3 + stats.kurtosis(blocks, 1)]
    predicted = [result.mean, result.sigma, result.skewness, result.kurtosis]
    for values, expected in zip(measured, predicted, strict=True):
        assert values.mean() == pytest.approx(expected, abs=3 * stats.sem(values) + 1e-12)


def test_maximum_matches_simulated_storms(simulated):
    result = stokes_second_order(SEA, RESONANT, duration=3600)
    maxima = simulated.max(axis=1)
    assert result.expected_maximum == pytest.approx(maxima.mean(), rel=0.02)
    assert result.quantile(0.9) == pytest.approx(np.quantile(maxima, 0.9), rel=0.03)


def test_a_tail_that_four_moments_misjudge_warns_and_the_saddlepoint_stays_right(rng):
    sheltered = constant([1, 0.3j])
    with pytest.warns(RangeWarning, match=r"1 of 2 points, worst in row 1.* 2\d% below"):
        result = stokes_second_order(SEA, sheltered)
    maxima = [simulate(SEA, 10800, 0.5, rng=rng, transfer=sheltered).max(1) for _ in range(100)]
    np.testing.assert_allclose(result.saddlepoint_maximum, np.mean(maxima, axis=0), rtol=0.06)


def test_saddlepoint_level_is_the_quantile_of_a_noncentral_chi_square():
    # 4 z + z^2 / 2 is (z + 4)^2 / 2 - 8.
    u = np.array([2.0, 4.0, 6.0])
    exact = stats.ncx2(20, 20 * 16).isf(stats.norm.sf(u)) / 2 - 20 * 8
    levels = saddlepoint_level(np.full(20, 0.5), np.full(20, 16.0), u)
    np.testing.assert_allclose(levels, exact, rtol=1e-3)


def test_many_points_match_one_at_a_time():
    rows = [RESONANT.values, 0.8 * RESONANT.values.conj(), np.ones(200)]
    together = stokes_second_order(SEA, TransferFunction(OMEGA, rows))
    for index, row in enumerate(rows):
        alone = stokes_second_order(SEA, TransferFunction(OMEGA, row))
        assert together.expected_maximum[index] == pytest.approx(alone.expected_maximum)
        assert together.quantile(0.99)[index] == pytest.approx(alone.quantile(0.99))


@settings(max_examples=5)
@given(scale=st.floats(0.01, 3))
def test_froude_scaling_scales_the_maximum(scale):
    sea = SeaState(14 * scale, 13.5 * scale**0.5, 3)
    scaled = stokes_second_order(sea, RESONANT.froude_scaled(scale), 10800 * scale**0.5)
    full = stokes_second_order(SEA, RESONANT)
    assert scaled.expected_maximum == pytest.approx(scale * full.expected_maximum)


def test_a_low_sea_is_linear():
    sea = attrs.evolve(SEA, hs=1e-4)
    linear = first_order(LinearResponse.from_transfer(sea, constant(1.3)))
    result = stokes_second_order(sea, constant(1.3))
    assert result.expected_maximum == pytest.approx(linear.expected_maximum, rel=1e-5)
    assert result.saddlepoint_maximum == pytest.approx(linear.expected_maximum, rel=1e-5)


def test_number_of_waves_can_replace_the_duration():
    assert stokes_second_order(SEA, n_waves=1091).u == pytest.approx(
        np.sqrt(2 * np.log(1091 / 0.562))
    )


def test_the_maximum_does_not_fall_beyond_the_turning_point():
    folded = attrs.evolve(stokes_second_order(SEA), c3=-0.125, c4=0.0)  # turns at u = 4
    with pytest.warns(RangeWarning, match="turns down at u = 4.00"):
        quantiles = folded.quantile([0.1, 0.9, 0.999])
    top = folded.sigma * (4 - 0.125 * 15) / np.sqrt(1 + 2 * 0.125**2)
    assert quantiles[0] < top
    np.testing.assert_allclose(quantiles[1:], top)


@pytest.mark.parametrize(
    ("sea", "transfer", "cause"),
    [
        (SeaState(14, 11), None, "steepness"),
        (SEA, TransferFunction([0, 9], [1, 1], depth=60), "deep water"),
        (SEA, TransferFunction([0.1, 0.6], [1, 1]), "miss"),
        (SEA, TransferFunction([0, 1.5, 1.7, 1.9, 9], [1, 1, 12, 1, 1]), "raise cutoff"),
        (SEA, TransferFunction([0, 0.5, 0.5001, 0.5002, 9], [1, 1, 80, 1, 1]), "narrow resonance"),
    ],
)
def test_use_outside_the_methods_range_warns(sea, transfer, cause):
    with pytest.warns(RangeWarning, match=cause):
        stokes_second_order(sea, transfer)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"cutoff": 0.9}, "cutoff is a multiple"),
        ({"n_frequencies": 5}, "n_frequencies must be"),
        ({"n_frequencies": 200.5}, "whole number"),
        ({"n_waves": 0.2}, "at least one wave"),
        ({"duration": 0}, "duration must be"),
    ],
)
def test_bad_input_is_named(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        stokes_second_order(SEA, **arguments)

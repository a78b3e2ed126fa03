"""Wave trains that come again, and gauges whose mean level jumps."""

import functools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import signal

from lhdist.waves import SeaState, Severity, peaks_once, screen, simulate, zero_crossing

DT = 0.5
TIME = DT * np.arange(21_600)


@functools.cache
def train(period, seed=0):
    """A sea with a standard deviation of 1, on a fine grid that closes after `period`."""
    fine = simulate(SeaState(8, 11), period, period / 2**15, order=1, rng=seed)
    if period < 64 * 11:  # simulate would choose a longer period
        hertz = np.arange(1, 2**14) / period
        phases = np.exp(2j * np.pi * np.random.default_rng(seed).random(hertz.size))
        spectrum = SeaState(8, 11).spectrum(2 * np.pi * hertz) * (hertz < 0.3)
        fine = np.fft.irfft(np.append(0, np.sqrt(spectrum) * phases), 2**15)
    return fine / fine.std()


def repeating(period, seed=0):
    return np.interp(TIME, period * np.arange(2**15) / 2**15, train(period, seed), period=period)


def fresh(seed):
    sea = simulate(SeaState(8, 11), 10_800, DT, rng=seed)
    return sea / sea.std()


def resonant(force, period, damping):
    omega = 2 * np.pi / period
    filter_ = signal.bilinear([omega**2], [1, 2 * damping * omega, omega**2], 1 / DT)
    motion = signal.lfilter(*filter_, force - force.mean())
    return motion / motion.std()


def kinds(screening):
    return {finding.kind: finding.severity for finding in screening.findings}


RESPONSES = {
    "plain": lambda x: x,
    "run-up and noise": lambda x: (
        x + 0.5 * np.maximum(x - 1, 0) ** 2 + np.random.default_rng(0).normal(0, 0.2, x.size)
    ),
    "reflections": lambda x: x + 0.7 * fresh(9),
    "ramps": lambda x: x * np.interp(TIME, [200, 400, 10_600, 10_750], [0.01, 1, 1, 0.01]),
    "slow drift": lambda x: x + 0.5 * resonant(fresh(9), 120, 0.05),
    "resonance": lambda x: resonant(x, 11, 0.03),
}


class TestRepeats:
    @pytest.mark.parametrize("response", RESPONSES)
    @pytest.mark.parametrize("period", [123.4, 1200.3, 4000.1, 9400.7])
    def test_one_period_is_kept_with_the_highest_crest(self, period, response):
        screening = screen(RESPONSES[response](repeating(period)), DT)
        waves = screening.waves
        assert screening.repeat_period == pytest.approx(period, abs=1)
        assert waves.periods.sum() == pytest.approx(period, abs=30)
        assert waves.crests.max() >= screening.left_out.crests.max()
        assert screening.clipping is None

    @settings(max_examples=10)
    @given(st.integers(700, 9000), st.floats(1e-3, 1e3), st.sampled_from([0.01, 0.5]))
    def test_pasted_copies_add_nothing(self, size, unit, dt):
        piece = unit * fresh(1)[:size]
        screening = screen(np.resize(piece, 21_600), dt)
        alone = zero_crossing(piece, dt, mean=screening.mean).crests
        assert screening.repeat_period == pytest.approx(size * dt, abs=dt)
        assert abs(len(screening.waves) - alone.size) <= 1
        assert np.isin(alone, screening.waves.crests).mean() > 0.94

    def test_an_exact_repeat_gives_the_waves_of_its_first_period(self):
        sea = repeating(1200)
        screening = screen(sea, DT)
        assert_allclose(
            np.sort(screening.waves.crests), np.sort(screen(sea[:2400], DT).waves.crests)
        )
        assert kinds(screening)["repeating_waves"] == Severity.WARNING
        assert "after 1200 s" in str(screening)

    def test_a_short_overlap_is_a_note_and_a_short_period_an_error(self):
        assert kinds(screen(repeating(9400.7), DT)) == {"repeating_waves": Severity.NOTE}
        assert kinds(screen(repeating(123.4), DT))["too_few_waves"] == Severity.ERROR

    def test_the_ramp_is_not_the_part_that_is_kept(self):
        waves = screen(repeating(1200) * np.minimum(0.2 + TIME / 600, 1), DT).waves
        assert waves.starts[0] > 400

    def test_missing_rows_are_made_up_from_other_passes(self):
        present = TIME % 1100 > 200
        screening = screen(repeating(1200)[present], time=TIME[present])
        assert screening.waves.periods.sum() == pytest.approx(1200, abs=30)

    def test_each_of_two_joined_trains_is_kept_once(self):
        joined = np.where(TIME < 6000, repeating(1200), repeating(1200, seed=1))
        assert screen(joined, DT).waves.periods.sum() == pytest.approx(2400, abs=150)

    @pytest.mark.parametrize("options", [{"keep": True}, {"low_pass": 0.5}])
    def test_other_options_bring_no_copy_back(self, options):
        sea = repeating(1200)
        sea[5000] = -999
        assert screen(sea, DT, **options).waves.periods.sum() == pytest.approx(1200, abs=30)

    def test_a_top_that_is_clipped_as_well_is_still_found(self):
        assert screen(repeating(4000.1).clip(max=2.2), DT).clipping

    @pytest.mark.parametrize("seed", range(4))
    def test_a_long_memory_is_no_repeat(self, seed):
        sea = fresh(seed)
        for record in (
            resonant(sea, 11, 0.001),
            resonant(sea, 11, 0.003) + resonant(sea, 13, 0.003),
            resonant(sea**2, 100, 0.01),
            sea + np.sin(TIME),
        ):
            assert screen(record, DT).repeat_period is None
            assert screen(record[-2000:], DT).repeat_period is None

    def test_regular_waves_keep_their_own_finding(self):
        assert set(kinds(screen(np.sin(TIME / 2) + 0.2 * np.cos(TIME), DT))) == {"regular_waves"}


class TestListsOfPeaks:
    @pytest.mark.parametrize("order", [np.asarray, np.sort])
    def test_copies_are_counted_once(self, rng, order):
        peaks = rng.weibull(2, 130)
        once, finding = peaks_once(order(np.tile(peaks, 7)))
        assert_array_equal(np.sort(once), np.sort(peaks))
        assert finding.kind == "repeating_waves"

    @pytest.mark.parametrize("size", [1, 40, 1000, 5000])
    def test_ties_trends_and_heavy_tails_are_no_copies(self, rng, size):
        peaks, seasons = rng.weibull(2, size), 2 + np.sin(np.arange(size) * np.pi / 6)
        runs = np.concatenate([np.sort(run) for run in np.array_split(peaks, 10)])
        for other in (peaks**4, peaks.round(1), np.sort(peaks), peaks + seasons**2, runs):
            assert peaks_once(other)[1] is None


class TestMeanJumps:
    @pytest.mark.parametrize("height", [-4, -1.5, 1.5, 2.2, 8])
    @pytest.mark.parametrize(("start", "seconds"), [(5000, 60), (3000, 120), (10_700, 100)])
    @pytest.mark.parametrize("edge", [0.1, 8])
    def test_the_stretch_is_left_out_and_little_else(self, height, start, seconds, edge):
        sea, stop = fresh(2), start + seconds
        jump = height * np.interp(TIME, [start, start + edge, stop - edge, stop], [0, 1, 1, 0])
        screening, plain = screen(sea + jump, DT), zero_crossing(sea, DT)
        times = screening.waves.times
        assert "mean_jump" in kinds(screening)
        assert not np.any((times > start) & (times < stop))
        assert (
            np.isin(
                plain.times[(plain.times < start - 50) | (plain.times > stop + 50)], times
            ).mean()
            > 0.98
        )
        assert screening.mean == pytest.approx(0, abs=0.01)

    def test_it_is_kept_on_request(self):
        screening = screen(fresh(2) + 5 * (np.abs(TIME - 5000) < 45), DT, keep=True)
        assert "mean_jump" in kinds(screening)
        assert screening.waves.crests.max() > 6

    @pytest.mark.parametrize("seed", range(4))
    def test_run_up_and_the_drift_of_a_moored_body_are_kept(self, seed):
        sea = fresh(seed)
        force = np.abs(signal.hilbert(sea)) ** 2
        drifts = [resonant(force, *body) for body in [(60, 0.05), (100, 0.3), (200, 0.7)]]
        for extra in (3 * np.maximum(sea - 2, 0) ** 2, *drifts, *np.multiply(0.3, drifts)):
            assert "mean_jump" not in screen(sea + extra, DT).left_out.reasons

    def test_a_far_but_gentle_excursion_is_kept_and_reported(self):
        screening = screen(fresh(2) + 2.5 * np.exp(-(((TIME - 5000) / 80) ** 2)), DT)
        assert (set(kinds(screening)), len(screening.left_out)) == ({"drift"}, 0)

    @pytest.mark.parametrize("seed", range(3))
    def test_a_jump_that_hides_the_highest_crest_casts_doubt(self, seed):
        sea = fresh(seed) + 0.5 * (fresh(seed) == fresh(seed).max())
        after = TIME - TIME[sea.argmax()]
        wet = (after > -1) & (after < 60)
        green_water = np.where(wet, sea.max() + 1 - after / 100, sea)
        knocked = sea - 2 * ((after > -30) & (after < 60))
        for record in (green_water, knocked):
            assert {"mean_jump", "high_crests_left_out"} <= set(kinds(screen(record, DT)))
        elsewhere = sea + 5 * (np.abs(np.abs(after) - 5000) < 60)
        assert set(kinds(screen(elsewhere, DT))) == {"mean_jump"}

    def test_a_long_stretch_is_not_counted_as_one_wave(self):
        record = fresh(2) + 2 * (np.abs(TIME - 5000) < 300)
        (finding,) = (f for f in screen(record, DT).findings if f.kind == "mean_jump")
        assert "all waves there are left out" in finding.message

    @pytest.mark.parametrize("period", [30, 35, 40])
    def test_a_group_of_long_waves_is_no_jump(self, period):
        swell = 3 * np.exp(-(((TIME - 5000) / 100) ** 2)) * np.sin(2 * np.pi * TIME / period)
        assert not len(screen(fresh(2) + swell, DT).left_out)

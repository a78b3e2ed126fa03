"""Screening of simulated seas, into which known faults are put."""

import functools
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import lhdist
from lhdist.waves import SeaState, Severity, screen, simulate, unscreened, zero_crossing

DT = 0.25
TIME = np.arange(43_200) * DT


@functools.cache
def simulated(dt=DT, duration=10_800):
    """A steep sea with a standard deviation of 1 and a period of about 10 s."""
    elevation = simulate(SeaState(12, 13, 3.3), duration, dt, rng=1)
    elevation /= elevation.std()
    elevation.flags.writeable = False
    return elevation


@pytest.fixture
def sea():
    return simulated().copy()


def kinds(screening):
    return {finding.kind for finding in screening.findings}


def finding(screening, kind):
    (match,) = (finding for finding in screening.findings if finding.kind == kind)
    return match


def highest_crests(elevation, count):
    waves = zero_crossing(elevation)
    return waves.times[np.argsort(waves.crests)[-count:]].astype(int)


def resonant(elevation, dt, period, damping):
    ratio = np.fft.rfftfreq(elevation.size, dt) * period
    transfer = 1 / (1 - ratio**2 + 2j * damping * ratio)
    return np.fft.irfft(np.fft.rfft(elevation) * transfer, elevation.size)


class TestCleanRecords:
    def test_a_clean_sea_gives_the_waves_of_zero_crossing_and_no_finding(self, sea):
        screening, plain = screen(sea, DT), zero_crossing(sea, DT)
        assert (screening.findings, screening.clipping, screening.usable) == ((), None, True)
        assert len(screening.left_out) == screening.flagged.size == 0
        for name in ("crests", "troughs", "times", "periods", "mean", "std", "skewness"):
            assert_array_equal(getattr(screening.waves, name), getattr(plain, name))

    def test_seas_and_responses_lose_no_wave_and_hardly_raise_an_alarm(self, rng):
        alarms = 0
        for _ in range(50):
            tp, dt = rng.uniform(8, 16), rng.choice([0.1, 0.25, 0.5])
            state = SeaState(rng.uniform(0.015, 0.085) * tp**2, tp, rng.uniform(1, 7))
            sea = simulate(state, 3600, dt, rng=rng)
            response = resonant(sea, dt, tp * rng.uniform(0.9, 1.3), rng.uniform(0.02, 0.1))
            for record in (sea, response, np.round(sea / sea.std() * rng.uniform(5, 50))):
                screening = screen(record, dt)
                assert len(screening.left_out) == 0
                assert screening.usable
                alarms += bool(kinds(screening) - {"few_waves"})
        assert alarms <= 2

    def test_a_logger_that_repeats_each_reading_is_neither_stuck_nor_clipped(self):
        assert screen(np.repeat(simulated(0.5), 10), 0.05).findings == ()

    def test_a_record_taken_on_trust_keeps_its_faults_and_says_so(self, sea):
        sea[20_000] = 50
        screening = unscreened(sea, TIME, None)
        assert (kinds(screening), screening.waves.crests.max() > 49) == ({"not_screened"}, True)

    def test_three_significant_digits_are_not_a_clipped_top(self):
        for seed in range(10):
            sea = simulate(SeaState(0.28, 3.4), 100, 0.01, order=1, rng=seed)
            rounded = np.char.mod("%.3g", sea).astype(float)
            assert kinds(screen(rounded, 0.01)) == kinds(screen(sea, 0.01))
        assert screen(rounded.clip(max=0.105), 0.01).clipping


class TestRunUp:
    @pytest.mark.parametrize("dt", [1.0, 0.5, 0.25, 0.04])
    @pytest.mark.parametrize("height", [2, 4, 8])
    @pytest.mark.parametrize("width", [0.1, 0.3, 1.0])
    @pytest.mark.parametrize("shape", ["symmetric", "one-sided"])
    def test_no_jet_is_removed(self, rng, dt, height, width, shape):
        record = simulated(dt, 3600).copy()
        near = np.arange(-round(5 / dt), round(5 / dt))
        for top in highest_crests(record, 20):
            age = (near * dt + rng.uniform(-1, 1)) / width
            jet = np.exp(-(age**2) / 2) if shape == "symmetric" else (age >= 0) * np.exp(-abs(age))
            record[(top + near) % record.size] += height * jet
        for sign in (1, -1):
            assert len(screen(sign * record, dt).left_out) == 0

    @pytest.mark.parametrize("dt", [1.0, 0.5, 0.25, 0.1])
    @pytest.mark.parametrize("shape", [[1], [1, 0.9], [0.9, 1, 0.95]])
    @pytest.mark.parametrize("rank", [1, 100])
    def test_a_lone_narrow_jet_on_a_crest_is_kept_with_a_warning(self, dt, shape, rank):
        record = simulated(dt, 3600).copy()
        top = highest_crests(record, rank)[0]
        record[top : top + len(shape)] += 6.5 * np.array(shape)
        screening = screen(record, dt)
        assert_array_equal(screening.waves.crests, zero_crossing(record).crests)
        assert "suspect_crests" in kinds(screening)

    @pytest.mark.parametrize("dt", [1.0, 0.5, 0.25, 0.1])
    def test_amplified_crests_and_a_freak_wave_are_kept(self, dt):
        sea = simulated(dt, 3600)
        age = dt * (np.arange(sea.size) - highest_crests(sea, 1))
        quadratic, kinked = 0.3 * np.maximum(sea, 0) ** 2, 5 * np.maximum(sea - 2.5, 0)
        for added in (quadratic, kinked, 2 * sea * np.exp(-((age / 1.5) ** 2))):
            assert len(screen(sea + added, dt).left_out) == 0

    def test_a_smooth_run_up_is_kept_however_high(self, sea):
        record = sea + np.maximum(sea - 1.5, 0) ** 2
        assert record.max() > 10
        assert_array_equal(screen(record, DT).waves.crests, zero_crossing(record).crests)

    def test_a_doubtful_spike_on_a_crest_is_kept_with_a_warning(self, sea):
        (top,) = highest_crests(sea, 1)
        sea[top] += 3
        screening = screen(sea, DT)
        assert screening.waves.crests.max() == pytest.approx(sea[top] - sea.mean())
        assert finding(screening, "suspect_crests").times == (top * DT,)
        assert "suspect_troughs" in kinds(screen(-sea, DT))


class TestFalseSamples:
    @pytest.mark.parametrize("value", [-999, 9999, 15, -15, 1e37, np.inf, -np.inf])
    @pytest.mark.parametrize("length", [1, 2, 3, 500])
    @pytest.mark.parametrize("start", [0, 20_000, -1])
    def test_wild_values_are_found_and_touch_no_statistic(self, sea, value, length, start):
        rows = (start if start >= 0 else sea.size - length) + np.arange(length)
        sound = np.delete(sea, rows)
        sea[rows] = value
        screening = screen(sea, DT)
        assert_array_equal(screening.flagged, rows)
        assert_allclose(finding(screening, "false_samples").times, rows * DT)
        expected = sound.mean(), sound.std(), stats.skew(sound)
        assert_allclose((screening.mean, screening.std, screening.skewness), expected, atol=1e-12)
        assert screening.waves.heights.max() < 9

    @pytest.mark.parametrize("length", [1, 2, 3])
    @pytest.mark.parametrize("offset", [4, -4])
    def test_a_short_spike_off_the_crests_is_found(self, sea, length, offset):
        start = 5000 + np.argmin(np.convolve(sea[5000:9000] ** 2, np.ones(5), "valid"))
        sea[start : start + length] += offset
        assert_array_equal(screen(sea, DT).flagged, start + np.arange(length))

    @pytest.mark.parametrize(("dt", "offset"), [(0.5, 10), (0.1, 10), (0.02, 3)])
    def test_a_spike_too_tall_or_too_brief_for_a_jet_is_found_on_a_crest(self, dt, offset):
        record = simulated(dt, 3600).copy()
        top = highest_crests(record, 1)
        record[top] += offset
        assert_array_equal(screen(record, dt).flagged, top)

    @pytest.mark.parametrize("length", [4, 8, 30])
    def test_a_jump_to_the_rail_and_back_is_no_clipped_crest(self, sea, length):
        sea[5000 : 5000 + length] = 8
        screening = screen(sea, DT)
        assert_array_equal(screening.flagged, 5000 + np.arange(length))
        assert screening.clipping is None

    def test_a_dropout_to_zero_in_the_highest_crest_is_found_and_the_loss_told(self, sea):
        top = highest_crests(sea, 1)
        sea[top] = 0
        screening = screen(sea, DT)
        assert_array_equal(screening.flagged, top)
        assert "high_crests_left_out" in kinds(screening)

    def test_a_burst_in_a_noisy_record_at_model_scale_is_found(self, rng):
        record = simulated(0.02, 3600) + rng.normal(0, 0.02, 180_000)
        record[70_000:70_008] += 3
        assert_array_equal(screen(record, 0.02 / 60**0.5).flagged, np.arange(70_000, 70_008))

    def test_the_wave_left_out_is_listed_with_its_time_and_reason(self, sea):
        plain = zero_crossing(sea, DT)
        sea[round(plain.times[300] / DT) + 1] = 30
        screening = screen(sea, DT)
        assert screening.left_out.reasons == ("false_samples",)
        assert_array_equal(screening.left_out.times, [plain.times[300]])
        assert_array_equal(screening.waves.times, np.delete(plain.times, 300))

    @pytest.mark.parametrize("low_pass", [None, 1.0])
    def test_keep_keeps_the_wave_but_still_reports_and_spares_the_mean(self, sea, low_pass):
        sea[5000] = 999
        kept, default = (screen(sea, DT, keep=keep, low_pass=low_pass) for keep in (True, False))
        assert kept.waves.crests.max() > 400
        assert len(kept.left_out) == 0
        assert kept.mean == default.mean
        assert "kept on request" in finding(kept, "false_samples").message


def pulse(middle, width=1.5):
    return np.exp(-(((TIME - middle) / width) ** 2) / 2)


def ringing(start):
    """As a buoy's filter answers a jump in its position."""
    age = np.maximum(TIME - start, 0)
    return np.sin(age / 4) * np.exp(-age / 20)


class TestFalseWaves:
    @pytest.mark.parametrize("sign", [1, -1])
    @pytest.mark.parametrize(
        "fault", [80 * pulse(5000), 80 * pulse(5000) + 60 * pulse(900), 70 * ringing(5000)]
    )
    def test_a_smooth_swing_beyond_the_reach_of_water_is_left_out(self, sea, fault, sign):
        screening = screen(sign * (sea + fault), DT)
        assert set(screening.left_out.reasons) == {"false_waves"}
        assert len(screening.left_out) < 8
        assert screening.waves.heights.max() < 1.2 * zero_crossing(sea).heights.max()
        assert finding(screening, "false_waves").times[-1] == pytest.approx(5000, abs=15)
        assert screen(sign * (sea + fault), DT, keep=True).waves.heights.max() > 50

    def test_lesser_ringing_goes_only_once_the_probe_has_shown_its_fault(self, sea):
        record = sea + 18 * ringing(2000)
        assert len(screen(record, DT).left_out) == 0
        assert len(finding(screen(record + 70 * ringing(5000), DT), "false_waves").times) == 2

    @pytest.mark.parametrize("heights", [[25], [8, 14, 22, 35, 50]])
    def test_run_ups_stay_if_they_are_within_reach_or_have_company(self, sea, heights):
        for top, height in zip(highest_crests(sea, len(heights)), heights, strict=True):
            sea += height * pulse(top * DT, 0.8)
        assert len(screen(sea, DT).left_out) == 0

    def test_a_run_up_stays_beside_a_false_wave(self, sea):
        sea += 15 * pulse(highest_crests(sea, 1) * DT, 0.8) + 70 * ringing(100)
        assert 15 < screen(sea, DT).waves.crests.max() < 22

    def test_a_drag_force_and_a_short_storm_stay(self, sea):
        for record in (sea * np.abs(sea), sea * (1 + 25 * pulse(5000, 60))):
            assert len(screen(record, DT).left_out) == 0


class TestGaps:
    @given(st.lists(st.tuples(st.integers(0, 7999), st.integers(1, 300)), max_size=8))
    def test_the_waves_kept_are_those_between_the_gaps(self, gaps):
        record = simulated()[:8000].copy()
        for start, length in gaps:
            record[start : start + length] = np.nan
        screening = screen(record, DT)
        assert_array_equal(screening.waves.crests, zero_crossing(record).crests)
        assert set(screening.left_out.reasons) <= {"gap"}
        assert ("gap" in kinds(screening)) == bool(gaps)

    def test_missing_rows_are_the_same_as_blank_ones(self, sea):
        sea[30_000] = -999
        rows = np.delete(np.arange(sea.size), [700, *range(9000, 9400)])
        blank = np.full(sea.size, np.nan)
        blank[rows] = sea[rows]
        missing, expected = screen(sea[rows], time=TIME[rows]), screen(blank, DT)
        assert_allclose(missing.waves.times, expected.waves.times)
        assert finding(missing, "gap").times == finding(expected, "gap").times == (175, 2250)
        assert "100.25 s in all" in finding(missing, "gap").message
        assert_array_equal(rows[missing.flagged], [30_000])

    def test_keep_bridges_short_gaps_only(self, sea):
        count = len(zero_crossing(sea))
        sea[25::50] = np.nan
        assert not screen(sea, DT).usable
        assert abs(len(screen(sea, DT, keep=True).waves) - count) < 5
        sea[9000:9400] = np.nan
        assert screen(sea, DT, keep=True).waves.periods.max() < 25

    def test_a_probe_that_fails_in_high_crests_is_pointed_out(self, sea):
        sea[sea > 2.8] = np.nan
        assert "too low" in finding(screen(sea, DT), "high_crests_left_out").message

    def test_a_record_that_loses_most_of_its_waves_is_not_usable(self, sea):
        sea[::50] = np.nan
        assert finding(screen(sea, DT), "mostly_left_out").severity == Severity.ERROR

    def test_values_that_never_follow_each_other_are_no_record(self, sea):
        sea[::2] = np.nan
        assert "--peaks" in finding(screen(sea, DT), "no_signal").message

    def test_blanks_after_the_end_are_only_noted(self, sea):
        (note,) = screen(np.append(sea, [np.nan] * 99), DT).findings
        assert (note.kind, note.severity) == ("gap", Severity.NOTE)


class TestFlats:
    @pytest.mark.parametrize(
        ("length", "value"),
        [(20, "held"), (400, "held"), (20, 0.0), (25_000, 0.0), (80, 5.0), (25_000, 5.0)],
    )
    def test_a_stuck_stretch_is_left_out(self, sea, length, value):
        sea[5000 : 5000 + length] = sea[5000] if value == "held" else value
        screening = screen(sea, DT)
        assert_array_equal(screening.flagged, np.arange(5000, 5000 + length))
        assert finding(screening, "stuck").times == (1250,)
        assert set(screening.left_out.reasons) == {"stuck"}
        assert screening.clipping is None

    @pytest.mark.parametrize(("count", "trim_top"), [(10, 2), (30, 3), (100, 10)])
    @pytest.mark.parametrize("quantum", [1e-12, 0.01])
    def test_clipped_crests_are_counted_and_kept(self, sea, count, trim_top, quantum):
        crests = np.sort(zero_crossing(sea, mean=0).crests)
        level = crests[-count - 1] + 0.011
        record = np.round(np.minimum(sea, level) / quantum) * quantum
        screening = screen(record, DT)
        assert kinds(screening) == {"clipped_top"}
        assert len(screening.left_out) == 0
        kept = screening.waves.crests
        assert screening.clipping.count == np.sum(kept == kept.max())
        assert screening.clipping.level + screening.mean == pytest.approx(level, abs=quantum)
        assert screening.clipping.trim_top == trim_top
        assert f"--trim-top {trim_top}" in screening.findings[0].message

    @pytest.mark.parametrize(("noise", "low_pass"), [(0.01, None), (0, 0.6)])
    def test_neither_noise_nor_a_filter_hides_clipping(self, sea, rng, noise, low_pass):
        level = np.sort(zero_crossing(sea).crests)[-30]
        record = np.minimum(sea, level) + rng.normal(0, noise, sea.size)
        assert screen(record, DT, low_pass=low_pass).clipping.count == pytest.approx(30, abs=3)

    def test_the_suggested_trim_restores_most_of_the_design_crest(self, sea):
        def design_crest(crests, trim_top=0):
            return lhdist.weibull3.fit(crests, method=lhdist.LH(5, trim_top=trim_top)).isf(0.001)

        crests = zero_crossing(sea).crests
        screening = screen(np.minimum(sea, np.quantile(crests, 0.97)), DT)
        trim_top = screening.clipping.trim_top
        expected = design_crest(crests, trim_top)
        assert design_crest(screening.waves.crests, trim_top) == pytest.approx(expected, rel=0.05)

    def test_a_single_flat_crest_is_clipped_not_stuck(self, sea):
        sea[highest_crests(sea, 1) + np.arange(-6, 7)] = sea.max() + 0.1
        screening = screen(sea, DT)
        assert (screening.clipping.count, len(screening.left_out)) == (1, 0)

    def test_heavy_clipping_is_beyond_remedy(self, sea):
        assert finding(screen(np.minimum(sea, 1.5), DT), "clipped_top").severity == Severity.ERROR

    @pytest.mark.parametrize("floor", [-2, -1, 0, 1])
    def test_a_probe_that_runs_dry_loses_no_crest(self, sea, floor):
        record = np.maximum(sea, floor)
        screening = screen(record, DT)
        assert kinds(screening) == {"clipped_bottom"}
        assert_array_equal(screening.waves.crests, zero_crossing(record).crests)
        assert screen(-record, DT).clipping is not None


class TestStationarity:
    @pytest.mark.parametrize("noise", [0, 0.01])
    @pytest.mark.parametrize("length", [1000, 50_000])
    def test_calm_ends_add_no_waves_and_do_not_lower_the_deviation(self, sea, rng, noise, length):
        record = np.pad(sea, length) + rng.normal(0, noise, sea.size + 2 * length)
        screening, plain = screen(record, DT), zero_crossing(record[length:-length], DT)
        assert kinds(screening) == {"calm_lead_in", "calm_tail"}
        assert len(screening.waves) == pytest.approx(len(plain), abs=5)
        assert screening.std == pytest.approx(1, abs=0.005)
        assert screening.left_out.crests.max(initial=0) < 0.2

    @pytest.mark.parametrize(
        ("drift", "usable"),
        [(0.6 * TIME / TIME[-1], True), (0.5 * (TIME > 7000), True), (20 * TIME / TIME[-1], False)],
    )
    def test_drift_is_reported(self, sea, drift, usable):
        screening = screen(sea + drift, DT)
        assert "--start" in finding(screening, "drift").message
        assert screening.usable == usable

    @pytest.mark.parametrize(
        "gain", [1 + TIME / TIME[-1], 1 + 0.6 * (TIME > 5400), 1 - 0.95 * (abs(TIME - 5000) < 900)]
    )
    def test_a_changing_sea_is_reported(self, sea, gain):
        assert "changing_sea" in kinds(screen(sea * gain, DT))


class TestCharacter:
    @pytest.mark.parametrize(
        ("record", "kind"),
        [
            (np.sin(0.61 * TIME), "regular_waves"),
            (np.sin(np.pi * TIME / 4) + 0.2 * np.cos(np.pi * TIME / 2), "regular_waves"),
            (
                np.sin(0.61 * TIME) + np.random.default_rng(1).normal(0, 0.1, 43_200),
                "regular_waves",
            ),
            (np.cosh(np.linspace(-40, 40, 2000)) ** -2, "solitary_wave"),
            (np.random.default_rng(1).normal(size=5000), "only_noise"),
            (np.ones(500), "no_signal"),
            (np.full(500, np.nan), "no_signal"),
        ],
    )
    def test_what_is_no_random_sea_is_named(self, record, kind):
        screening = screen(record, DT)
        assert screening.findings[0].kind == kind
        assert not screening.usable

    def test_a_filter_does_not_make_a_sea_of_noise(self, rng):
        assert "only_noise" in kinds(screen(rng.normal(size=50_000), DT, low_pass=0.2))

    def test_the_suggested_filter_removes_false_crossings_and_keeps_the_crests(self, rng):
        clean = simulated(0.04, 3600)
        record = clean + rng.normal(0, 0.05, clean.size)
        record[40_000] = 25
        cutoff = float(finding(screen(record, 0.04), "noise").message.split()[-1])
        screening, expected = screen(record, 0.04, low_pass=cutoff), zero_crossing(clean)
        assert kinds(screening) == {"false_samples", "low_pass"}
        assert len(screening.waves) == pytest.approx(len(expected), rel=0.02)
        assert screening.waves.crests.max() == pytest.approx(expected.crests.max(), rel=0.02)

    def test_a_filter_that_cuts_into_the_waves_is_warned_of(self, sea):
        assert finding(screen(sea, DT, low_pass=0.12), "low_pass").severity == Severity.WARNING

    def test_coarse_sampling_is_reported(self, sea):
        assert kinds(screen(sea[::7], 7 * DT)) == {"coarse_sampling"}

    @pytest.mark.parametrize(
        ("size", "kind"), [(19, "too_few_waves"), (800, "too_few_waves"), (4000, "few_waves")]
    )
    def test_short_records_are_reported(self, sea, size, kind):
        assert kind in kinds(screen(sea[:size], DT))


class TestClock:
    def test_rounded_times_cost_no_wave(self, sea):
        screening = screen(sea, time=TIME.round())
        assert kinds(screening) == {"rounded_times"}
        assert_allclose(screening.waves.periods, zero_crossing(sea, DT).periods, rtol=1e-4)

    def test_repeated_rows_are_reported(self, sea):
        rows = np.sort([*range(sea.size), 100, 500])
        assert finding(screen(sea[rows], time=TIME[rows]), "repeated_times").times == (25, 125)

    @pytest.mark.parametrize("keep", [False, True])
    def test_no_wave_spans_a_clock_that_goes_back(self, sea, keep):
        screening = screen(sea, time=TIME % 6000, keep=keep)
        assert finding(screening, "time_backwards").times == (6000 - DT,)
        assert screening.waves.periods.min() > 0
        assert len(screening.left_out) == 1

    def test_uneven_times_are_used_as_they_are(self, sea, rng):
        rows = np.cumsum(rng.integers(1, 4, 20_000))
        screening = screen(sea[rows], time=TIME[rows])
        assert "uneven_times" in kinds(screening)
        assert len(screening.left_out) == 0
        assert screening.waves.tz == pytest.approx(zero_crossing(sea, DT).tz, rel=0.02)
        with pytest.raises(ValueError, match="even time steps"):
            screen(sea[rows], time=TIME[rows], low_pass=0.5)

    @pytest.mark.parametrize("slow_from", [5000, 22_000, 38_000])
    @pytest.mark.parametrize("factor", [2, 3])
    def test_a_change_of_rate_costs_no_wave_but_a_gap_still_does(self, sea, slow_from, factor):
        rows = np.r_[:slow_from, slow_from : sea.size : factor]
        screening, plain = screen(sea[rows], time=TIME[rows]), zero_crossing(sea, DT)
        assert len(screening.left_out) == 0
        assert screening.waves.tz == pytest.approx(plain.tz, rel=0.02)
        assert kinds(screening) == {"rate_change"}
        assert finding(screening, "rate_change").times == (TIME[slow_from],)
        rows = np.delete(rows, [100, -100])
        assert len(finding(screen(sea[rows], time=TIME[rows]), "gap").times) == 2

    def test_a_stretch_that_is_too_coarse_for_waves_gives_none(self, sea):
        rows = np.r_[:30_000, 30_000 : sea.size : 40]
        assert screen(sea[rows], time=TIME[rows]).waves.times.max() < TIME[30_000]

    def test_a_time_base_is_required(self, sea):
        with pytest.raises(ValueError, match="give dt"):
            screen(sea)


class TestProperties:
    @given(
        scale=st.sampled_from([1e-6, 1 / 60, 1, 1000, -1]),
        offset=st.sampled_from([0, -30, 1e6]),
        dt=st.floats(1e-3, 10),
    )
    def test_the_verdict_depends_on_no_unit_datum_or_sign(self, scale, offset, dt):
        record = simulated()[:12_000].copy()
        record[[1000, 5000, 5001]] = 14, -999, -999
        record[7000:7100] = record[7000]
        screening = screen(scale * (record + offset), dt)
        assert_array_equal(screening.flagged, [1000, 5000, 5001, *range(7000, 7100)])
        assert kinds(screening) - {"high_crests_left_out"} == {"false_samples", "stuck"}

    @given(
        st.lists(st.tuples(st.floats() | st.integers(-3, 3), st.integers(1, 9)), min_size=2),
        st.booleans(),
        st.sampled_from([None, 0.2]),
    )
    def test_any_samples_get_a_verdict_and_are_left_unchanged(self, stretches, keep, low_pass):
        record = np.repeat(*zip(*stretches, strict=True)).astype(float)
        record.flags.writeable = False
        screening = screen(record, 1.0, keep=keep, low_pass=low_pass)
        assert not screening.usable
        assert np.isfinite(screening.waves.heights).all()

    def test_a_screening_prints_its_findings_and_survives_pickling(self, sea):
        sea[5000] = -999
        screening = screen(sea, DT)
        copy = pickle.loads(pickle.dumps(screening))
        assert copy.findings == screening.findings
        assert "1 left out\nwarning: 1 false sample, as far out as -999" in repr(copy)

import inspect
import itertools
import json
import math
import pickle

import attrs
import numpy as np
import pytest
from scipy import integrate, optimize, stats

from lhdist import LH, Blend, rayleigh_stokes, weibull3
from lhdist.analysis import Settings, analyze, simulated_test
from lhdist.records import Channel, Record, RecordError, read

FAST = {"eta": 10, "resamples": 0}


def waves_by_hand(values):
    values = values - values.mean()
    ups = np.flatnonzero((values[:-1] < 0) & (values[1:] >= 0)) + 1
    return [values[a:b] for a, b in itertools.pairwise(ups)]


@pytest.mark.parametrize(
    ("quantity", "sign", "peak"),
    [("crests", 1, np.max), ("troughs", -1, np.max), ("heights", 1, np.ptp)],
)
def test_each_quantity_is_that_of_a_plain_loop(run, sea, quantity, sign, peak):
    waves = waves_by_hand(sign * sea)
    channel = run(sea + 7, quantity=quantity)["wave"]
    assert channel.fit.data == pytest.approx(sorted(map(peak, waves)), abs=1e-12)
    assert channel.tz == pytest.approx(0.25 * np.mean([len(wave) for wave in waves]), rel=1e-4)
    moments = (channel.mean, channel.std, channel.skewness)
    assert moments == pytest.approx((7, sea.std(), stats.skew(sea)))


def test_maxima_are_those_of_scipys_weibull_to_the_power_of_the_wave_count(run, sea):
    channel = run(sea, duration=3600, fractile=0.8)["wave"]
    law, n = stats.weibull_min(*channel.fit), 3600 / channel.tz
    mean = integrate.quad(lambda x: 1 - law.cdf(x) ** n, 0, 60, points=[10, 15])[0]
    mode = optimize.minimize_scalar(
        lambda x: -law.logpdf(x) - (n - 1) * law.logcdf(x), bounds=(5, 20)
    ).x
    assert channel.expected_maximum.value == pytest.approx(mean, rel=1e-7)
    assert channel.most_probable_maximum.value == pytest.approx(mode, rel=1e-5)
    assert law.cdf(channel.quantile_maximum.value) ** n == pytest.approx(0.8)
    for probability, level in channel.return_levels.items():
        assert law.sf(level.value) == pytest.approx(probability)


def test_each_interval_is_the_bootstraps_own_for_that_statistic(run, sea):
    channel = run(sea, resamples=200, seed=5, confidence=0.8)["wave"]
    bootstrap = weibull3.fit(channel.fit.data, method=LH(10)).bootstrap(200, rng=5)
    n = channel.waves_in_duration
    for design, statistic in (
        (channel.return_levels[0.001], lambda fit: fit.isf(0.001)),
        (channel.expected_maximum, lambda fit: fit.expected_maximum(n)),
        (channel.quantile_maximum, lambda fit: fit.ppf(0.9 ** (1 / n))),
    ):
        assert design.interval == pytest.approx(tuple(bootstrap.interval(statistic, 0.8)))


def test_a_channel_does_not_depend_on_which_others_are_selected():
    together, alone = (
        analyze(simulated_test(), channels, eta=10, resamples=100)["run-up"].to_dict()
        for channels in ((), 3)
    )
    assert together == alone


def test_waves_left_out_do_not_lower_the_number_in_the_duration(run, sea):
    damaged = sea.copy()
    damaged[10_000:25_000], damaged[30_000] = np.nan, 500
    whole, part = run(sea)["wave"], run(damaged)["wave"]
    assert part.n_waves < 0.7 * whole.n_waves
    assert part.waves_in_duration == pytest.approx(whole.waves_in_duration, rel=0.02)
    assert any(w.reason == "false_samples" and abs(w.time - 7500) < 15 for w in part.left_out)
    assert run(damaged, keep_flagged=True)["wave"].observed_maximum > 400
    assert run(damaged, screen=False)["wave"].observed_maximum > 400


def test_the_window_is_on_the_files_clock_whatever_the_scale(sea, run):
    time = 1000 + 0.25 * np.arange(sea.size)
    record = Record("run", (Channel("wave", "m", sea, time, 0.25),))
    cut = analyze(record, start=2000, end=8000, scale=4, **FAST)["wave"]
    assert cut.fit.data == pytest.approx(4 * run(sea[4000:28_001])["wave"].fit.data)
    assert "runs from 1000 to 11799.75 s" in analyze(record, end=500).failures[0].error


@pytest.mark.parametrize("screen", [True, False])
def test_the_filter_is_on_the_files_clock_whatever_the_scale(run, sea, screen):
    hum = 0.5 * np.sin(2 * np.pi * 1.7 * 0.25 * np.arange(sea.size))
    filtered = run(sea + hum, low_pass=0.8, scale=16, screen=screen)["wave"]
    assert filtered.fit.data[-100:] == pytest.approx(
        16 * run(sea)["wave"].fit.data[-100:], rel=2e-3
    )


@pytest.mark.parametrize(("unit", "metres"), [("m", 1), ("mm", 1e-3), ("CM", 1e-2), ("ft", 0.3048)])
def test_a_model_in_any_unit_of_length_gives_the_full_scale_result(run, sea, unit, metres):
    full = run(sea, air_gap=18)["wave"]
    model = run(sea / 60 / metres, unit=unit, dt=0.25 / math.sqrt(60), scale=60, air_gap=18)["wave"]
    assert (model.unit, model.warnings) == ("m", ())
    assert (model.tz, model.std) == pytest.approx((full.tz, full.std))
    assert model.deck.margin.value == pytest.approx(full.deck.margin.value)


@pytest.mark.parametrize(
    ("unit", "warned"), [("kN", {"not_scaled", "not_compared"}), ("deg", {"not_compared"})]
)
def test_what_is_no_length_is_neither_scaled_nor_compared(run, sea, kinds, unit, warned):
    analysis, plain = run(sea, unit=unit, scale=4, air_gap=100, resamples=100), run(sea)["wave"]
    channel = analysis["wave"]
    assert (channel.observed_maximum, channel.tz) == (plain.observed_maximum, 2 * plain.tz)
    assert (channel.unit, channel.deck, analysis.verdict) == (unit, None, "unverified")
    assert set(kinds(channel)) == warned


def test_a_missing_unit_is_taken_for_metres_only_with_a_warning(run, sea, kinds):
    assert (run(sea, unit="")["wave"].unit, kinds(run(sea, unit="")["wave"])) == ("", {})
    assert kinds(run(sea, unit="", scale=2)["wave"]) == {"unit_assumed": "WARNING"}
    given = analyze(Record("run", (Channel("wave", "", 1000 * sea, dt=0.25),)), unit="mm", **FAST)
    assert given["wave"].std == pytest.approx(sea.std())


def test_pooling_joins_crests_about_each_mean_and_keeps_the_duration(run, seas):
    pool = run(*(seas + np.array([[0], [5], [-5]])), pool=True)["wave"]
    crests = [wave.max() for sea in seas for wave in waves_by_hand(sea)]
    assert pool.fit.data == pytest.approx(sorted(crests), abs=1e-12)
    assert pool.waves_in_duration == pytest.approx(len(crests) / 3, rel=2e-3)
    assert (pool.std, pool.skewness) == pytest.approx(
        (seas.std(), stats.skew(seas, None)), rel=1e-3
    )
    assert (pool.files, pool.warnings) == (("run1", "run2", "run3"), ())


def test_runs_that_are_too_short_alone_can_be_pooled(run, sea, kinds):
    runs = np.split(sea[:3000], 3)
    assert all("too short" in failure.error for failure in run(*runs).failures)
    assert kinds(run(*runs, pool=True)["wave"])["few_waves"] == "WARNING"


def test_a_pool_of_different_seas_is_pointed_out(run, seas, kinds):
    assert "unlike_realisations" in kinds(run(seas[0], 1.4 * seas[1], pool=True)["wave"])


def test_a_repeat_in_the_same_waves_is_pointed_out(run, sea, rng, kinds):
    repeat = sea[400:] + 0.02 * rng.standard_normal(sea.size - 400)
    assert kinds(run(sea, repeat, pool=True)["wave"]) == {"repeated_wave_train": "WARNING"}


def test_a_pool_with_a_copy_or_a_dead_probe_is_refused(run, sea):
    assert "same waves" in run(sea, sea, pool=True).failures[0].error
    assert run(sea, 0 * sea, pool=True).failures[0].error.startswith("run2: ")


def test_a_probe_whose_name_differs_between_files_is_not_pooled_in_silence(seas, kinds):
    records = [Record(f"run{k}", (Channel(f"RW{k}", "m", seas[k], dt=0.25),)) for k in (0, 1)]
    assert "partly_pooled" in kinds(analyze(records, pool=True, **FAST)["rw1"])


def test_a_pool_of_different_units_is_refused(seas):
    records = [
        Record(unit, (Channel("a", unit, sea, dt=0.25),))
        for unit, sea in zip(("m", "kN"), seas, strict=False)
    ]
    assert "the unit is m" in analyze(records, pool=True).failures[0].error


def test_peaks_are_fitted_as_they_are_and_have_no_duration(run, rng, kinds):
    peaks = rng.weibull(1.2, 1000)
    analysis = run(np.append(peaks, np.nan), dt=None, peaks=True, air_gap=3, resamples=100)
    channel = analysis["wave"]
    assert channel.fit == weibull3.fit(peaks, method=LH(10))
    assert channel.deck.chance_per_wave.value == pytest.approx(
        stats.weibull_min.sf(3, *channel.fit)
    )
    assert (
        channel.tz is channel.expected_maximum is channel.deck.verdict is analysis.verdict is None
    )
    assert kinds(channel)["empty_cells"] == "NOTE"


@pytest.mark.parametrize(("unit", "options"), [("mm", {}), ("", {"unit": "mm"})])
def test_peaks_of_a_model_give_the_values_of_the_prototype(unit, options):
    metres = stats.rayleigh.ppf((np.arange(1000) + 0.5) / 1000, scale=3)
    model = Record("model", (Channel("crest", unit, metres * 1000 / 60),))
    (channel,) = analyze(model, peaks=True, scale=60, resamples=0, **options).channels
    values = {row["probability"]: row["value"] for row in channel.to_dict()["return_levels"]}
    assert channel.unit == "m"
    assert values[0.001] == pytest.approx(stats.rayleigh.isf(0.001, scale=3), rel=0.01)
    assert channel.observed_maximum == pytest.approx(metres.max())


def test_peaks_that_are_clipped_or_are_a_record_are_pointed_out(run, sea, rng, kinds):
    assert "not_peaks" in kinds(run(sea, peaks=True)["wave"])
    assert "not_peaks" not in kinds(run(np.sort(rng.weibull(2, 200)), peaks=True)["wave"])
    assert "clipped_top" in kinds(run(rng.weibull(2, 200).clip(0, 1.6), peaks=True)["wave"])


@pytest.mark.parametrize("screen", [True, False])
def test_values_whose_powers_would_overflow_are_refused_as_fill_values(run, sea, screen):
    (failure,) = run(1e150 * sea, screen=screen).failures
    assert "fill values" in failure.error


@pytest.mark.parametrize("strays", [[], [250], [250, 251], [-99]])
def test_peaks_far_from_all_others_are_kept_with_a_warning(run, rng, kinds, strays):
    channel = run(np.append(rng.weibull(1, 200), strays), peaks=True)["wave"]
    assert channel.n_waves == 200 + len(strays)
    assert ("suspect_crests" in kinds(channel)) == bool(strays)


def test_a_fit_warning_is_kept_with_the_channel(run, rng, kinds):
    channel = run(1 - rng.exponential(0.1, 200), peaks=True, eta=0)["wave"]
    assert kinds(channel)["nearest_member"] == "WARNING"
    assert channel.fit.message in channel.warnings


def test_a_blend_that_no_weibull_matches_is_a_note_unless_its_top_is_clipped(run, rng, kinds):
    options = {"peaks": True, "method": "blend", "eta": None, "screen": False}
    limited = run(np.tanh(rng.weibull(2, 1000)), **options)["wave"]
    assert kinds(limited)["nearest_member"] == "NOTE"
    clipped = rng.weibull(2, 1000).clip(0, 2)
    assert "doubtful_fit" in kinds(run(clipped, **options)["wave"])
    assert len(run(clipped, **options | {"screen": True})["wave"].warnings) == 1


def test_a_fit_that_cannot_explain_the_largest_peak_is_pointed_out(run, rng, kinds):
    peaks = np.append(rng.weibull(2, 1000), 6)
    assert "unlikely_maximum" in kinds(run(peaks, peaks=True, eta=0)["wave"])


@pytest.mark.parametrize("top", [3.7, 6])
def test_an_unlikely_peak_is_one_finding_however_unlikely(run, top):
    peaks = np.append(stats.weibull_min.ppf(np.arange(1, 1000) / 1000, 2), top)
    findings = run(peaks, peaks=True, eta=0, screen=False)["wave"].findings
    assert [finding.kind for finding in findings] == ["unlikely_maximum"]


def test_a_clock_that_is_a_date_counts_from_the_start_and_takes_either_window(sea):
    origin, damaged = 1.7e9, np.where(np.arange(sea.size) == 20_000, 500, sea)
    time = origin + 0.25 * np.arange(sea.size)
    record = Record("run", (Channel("wave", "m", damaged, time, 0.25, origin=origin),))
    first, second = (analyze(record, start=s, **FAST)["wave"] for s in (2000, origin + 2000))
    assert first.to_dict() == second.to_dict()
    assert first.findings[0].times == (5000,)
    assert first.n_waves * first.tz == pytest.approx(8800, rel=0.01)


def test_a_channel_that_the_reader_refused_fails_with_that_cause(sea):
    raw = Channel("raw", "m", np.nan * sea, dt=0.25, refusal="its scale is unknown")
    assert analyze(Record("run", (raw,))).failures[0].error == "its scale is unknown"


def test_data_frames_are_sources_and_are_told_apart(run, seas):
    pandas = pytest.importorskip("pandas")
    frames = [pandas.DataFrame({"wave [m]": sea}) for sea in seas[:2]]
    assert analyze(frames[0], dt=0.25, **FAST)["wave"].fit == run(seas[0])["wave"].fit
    both = analyze(frames, dt=0.25, **FAST)
    assert [both.title(c) for c in both.channels] == ["DataFrame 1: wave", "DataFrame 2: wave"]


@pytest.mark.parametrize("name", ["rayleigh-stokes", "quadratic_weibull", "gumbel_r"])
def test_other_families_agree_with_the_weibull_within_the_data(run, sea, name):
    other, weibull = run(sea, distribution=name)["wave"], run(sea)["wave"]
    assert other.to_dict()["distribution"] == name.replace("-", "_")
    assert other.return_levels[0.01].value == pytest.approx(weibull.return_levels[0.01].value, 0.02)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"dt": None}, "--dt"),
        ({"duration": 3}, "shorter than one wave"),
        ({"eta": 2000}, "lower eta"),
        ({"low_pass": 5}, "half the sampling rate"),
    ],
)
def test_a_channel_that_fails_names_the_cause_and_has_no_numbers(run, sea, options, cause):
    analysis = run(sea, **options)
    assert (analysis.complete, analysis.channels) == (False, ())
    with pytest.raises(KeyError, match=cause):
        analysis["wave"]


def test_an_unreadable_file_raises_only_if_it_is_all_there_is(tmp_path):
    missing = tmp_path / "missing.csv"
    with pytest.raises(RecordError, match="no such file"):
        analyze(missing)
    analysis = analyze([missing, simulated_test()], "incident", air_gap=40, eta=10, resamples=100)
    assert (analysis["incident"].deck.verdict, analysis.verdict) == ("clear", "unverified")
    assert [bool(source.error) for source in analysis.files] == [True, False]


def test_results_are_frozen_picklable_and_strict_json(run, sea):
    analysis = run(sea, 0 * sea, air_gap=np.float32(18), resamples=100, eta=np.int64(10))
    plain = analysis.to_dict()
    assert json.loads(json.dumps(plain, allow_nan=False)) == plain
    assert pickle.loads(pickle.dumps(analysis)).to_dict() == plain
    with pytest.raises(attrs.exceptions.FrozenInstanceError):
        analysis["wave"].tz = 1


@pytest.mark.parametrize(
    "options",
    [
        *({name: math.nan} for name in ("start", "low_pass", "scale", "duration", "air_gap")),
        *({name: 0} for name in ("low_pass", "duration", "air_gap", "fractile", "confidence")),
        *({name: -1} for name in ("eta", "trim_top", "resamples", "seed")),
        *({name: "best"} for name in ("quantity", "distribution", "eta", "still_water")),
        {"scale": 1 / 60},
        {"confidence": 95},
        {"resamples": 5},
        {"start": 5, "end": 5},
        {"air_gap": 10, "quantity": "heights"},
        {"still_water": 0},
        {"duration": 3600, "peaks": True},
        {"method": "best"},
        {"method": LH(10)},
        {"method": "blend", "eta": 10},
        {"trim_top": 2, "method": Blend()},
        {"incident": "wave", "peaks": True},
        {"incident": "wave", "quantity": "troughs"},
        {"incident": ["wave"]},
        {"depth": 100},
        {"depth": -1, "incident": "wave"},
        {"short_crested": True},
    ],
    ids=str,
)
def test_a_bad_setting_is_named(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        Settings(**options)


def test_analyze_spells_out_every_setting_and_every_option_of_the_reader():
    def keywords(function):
        parameters = inspect.signature(function).parameters.values()
        return {p.name: p.default for p in parameters if p.kind == p.KEYWORD_ONLY}

    assert keywords(analyze) == keywords(Settings) | keywords(read)


def test_settings_that_are_copied_keep_their_method_until_a_level_is_given():
    default = Settings()
    assert (default.eta, default.distribution, default.estimator) == ("auto", weibull3, Blend())
    assert Settings(**default.to_dict()) == default
    assert attrs.evolve(pickle.loads(pickle.dumps(default)), seed=1).estimator == Blend()
    assert attrs.evolve(default, trim_top=2).estimator == Blend(trim_top=2)
    assert attrs.evolve(default, eta=10).estimator == LH(10)
    assert Settings(peaks=True).estimator == Settings(eta="auto").estimator == LH("auto")


CHANGES = [
    *({}, {"eta": 10}, {"distribution": "gumbel_r"}, {"peaks": True}, {"method": "lh"}),
    *({"trim_top": 2}, {"air_gap": 9.0, "seed": 3}),
]


@pytest.mark.parametrize("given", CHANGES, ids=str)
def test_settings_changed_in_a_copy_are_those_that_the_change_gives_at_once(given):
    for change in CHANGES:
        first, expected = Settings(**given), Settings(**given | change)
        stored = json.loads(json.dumps(first.to_dict()))
        assert Settings(**first.to_dict() | change) == expected
        assert Settings(**stored | change).to_dict() == expected.to_dict()
        assert attrs.evolve(first, **change) == expected


def test_a_method_that_was_chosen_never_gives_way():
    assert attrs.evolve(Settings(), method="blend", peaks=True).estimator == Blend()
    assert Settings(**Settings(peaks=True).to_dict() | {"method": "blend"}).estimator == Blend()
    with pytest.raises(ValueError, match="its own levels"):
        Settings(**Settings(method="blend").to_dict() | {"eta": 10})


def test_the_settings_of_the_json_can_be_run_again_at_another_level(run, sea):
    stored = json.loads(json.dumps(run(sea, eta=None).to_dict()))["settings"]
    assert run(sea, **stored | {"eta": 10, "unit": "m"}).to_dict() == run(sea).to_dict()


def test_the_components_of_a_blend_are_their_own_fits_and_average_to_its_maximum(run, sea):
    blend = Blend([(weibull3, LH(2), 0.25), (rayleigh_stokes, LH(20), 0.75)])
    channel = run(sea, method=blend, eta=None)["wave"]
    first, second = channel.to_dict()["components"]
    alone = run(sea, distribution="rayleigh_stokes", eta=20)["wave"]
    assert second["quantile_maximum"] == pytest.approx(alone.quantile_maximum.value)
    average = 0.25 * first["quantile_maximum"] + 0.75 * second["quantile_maximum"]
    assert channel.quantile_maximum.value == pytest.approx(average, rel=2e-3)
    assert channel.to_dict()["eta"] == 20


@pytest.mark.parametrize(("quantity", "amplitudes"), [("crests", 1), ("heights", 2)])
def test_the_ratio_to_rayleigh_is_that_to_the_textbook_maximum(run, sea, quantity, amplitudes):
    channel = run(sea, quantity=quantity)["wave"]
    root = math.sqrt(2 * math.log(channel.waves_in_duration))
    linear = amplitudes * sea.std() * (root + np.euler_gamma / root)
    assert channel.rayleigh_ratio == pytest.approx(channel.expected_maximum.value / linear, 0.006)


def test_a_wrong_call_says_what_is_taken(sea):
    with pytest.raises(TypeError, match=r"airgap.*air_gap"):
        analyze("test.csv", airgap=10)
    with pytest.raises(TypeError, match="wrap an array"):
        analyze(sea)
    with pytest.raises(ValueError, match="read already"):
        analyze(simulated_test(), dt=1)
    with pytest.raises(ValueError, match="at least one"):
        analyze([])

import io

import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.figure import Figure
from scipy import stats

import lhdist
from lhdist import LH, POT, LMoments, plot, weibull3
from lhdist.analysis import analyze, simulated_test
from lhdist.records import Channel, Record
from lhdist.waves import SeaState, forristall, simulate

CRESTS = stats.weibull_min.rvs(1.8, scale=5, size=1000, random_state=1)


@pytest.fixture
def ax():
    return Figure().subplots()


@pytest.fixture(scope="module")
def analysis():
    return analyze(simulated_test(), air_gap=19, eta=5, resamples=100, incident=1)


def drawn(ax):
    return {line.get_label(): np.array(line.get_data(), float) for line in ax.lines}


@pytest.mark.parametrize("name", sorted(set(plot.__all__) - {"deck_plan", "return_levels"}))
def test_each_plot_returns_the_axes_it_was_given_and_leaves_pyplot_alone(analysis, ax, name):
    source = analysis if name == "maxima" else analysis["run-up"]
    assert getattr(plot, name)(source, ax) is ax
    assert ax.get_xlabel()
    assert not pyplot.get_fignums()


def test_a_fit_plots_itself_on_new_axes():
    ax = weibull3.fit(CRESTS, method=LH(5)).plot(deck=15)
    pyplot.close(ax.figure)
    assert (ax.get_yscale(), drawn(ax)["deck"][0, 0]) == ("log", 15)


def test_exceedance_shows_scipys_curve_the_ranks_and_the_band(analysis, ax):
    channel = analysis["incident"]
    lines = drawn(plot.exceedance(channel, ax))
    x, chance = lines["weibull3, η = 5"]
    assert stats.weibull_min.sf(x, *channel.fit) == pytest.approx(chance)
    assert lines["data"][:, -1] == pytest.approx(
        [channel.observed_maximum, 1 / (channel.n_waves + 1)]
    )
    band = ax.collections[0].get_paths()[0].vertices
    rarest = band[band[:, 1] == band[:, 1].min(), 0]
    assert (rarest.min(), rarest.max()) == pytest.approx(channel.return_levels[1e-4].interval)


def test_a_channel_shows_rayleighs_curve_and_the_incident_wave_forristalls_too(analysis, ax):
    probe, sea = drawn(plot.exceedance(analysis["run-up"], ax)), analysis["run-up"].corrected
    x, chance = probe["Rayleigh"]
    assert stats.rayleigh.sf(x, scale=analysis["run-up"].std) == pytest.approx(chance)
    assert "Forristall" not in probe
    x, chance = drawn(plot.exceedance(analysis["incident"], Figure().subplots()))["Forristall"]
    assert x == pytest.approx(forristall(4 * analysis["incident"].std, sea.t1).isf(chance))


def test_the_maxima_include_the_corrected_ones(analysis, ax):
    first, *others = drawn(plot.maxima(analysis, ax))["90% corrected"][0]
    assert np.isnan(first)
    corrected = [channel.corrected.quantile_maximum.value for channel in analysis.channels[1:]]
    assert others == pytest.approx(corrected, abs=0.01)


def test_a_blend_is_drawn_across_the_levels(ax):
    channel = analyze(simulated_test(), 1, resamples=0).channels[0]
    lines = drawn(plot.design_by_level(channel, ax))
    assert list(lines["blend"][1]) == [channel.expected_maximum.value] * 2
    assert not any(label.startswith("used") for label in lines)


def test_exceedance_takes_any_family_and_estimator(ax):
    fits = {
        "over a threshold": weibull3.fit(CRESTS, method=POT(0.25)),
        "scipy's": lhdist.fit(stats.genextreme, CRESTS, method=LMoments()),
        "censored": lhdist.fit(stats.norm, stats.CensoredData(CRESTS[:50], right=[9])),
    }
    lines = drawn(plot.exceedance(fits, ax))
    for label, fit in fits.items():
        assert fit.sf(lines[label][0, -1]) == pytest.approx(1e-4)


def test_a_sweep_shows_its_data_once_and_a_large_batch_is_thinned(ax):
    lines = drawn(plot.exceedance(lhdist.sweep(weibull3, CRESTS, [0, 5]), ax))
    assert list(lines) == ["data", "η = 0", "η = 5"]
    ax.clear()
    replicates = weibull3.fit(CRESTS, method=LH(0)).bootstrap(500, rng=1).replicates
    assert len(plot.exceedance(replicates, ax).lines) == 100


def test_a_large_sample_is_thinned_below_its_top(ax, rng):
    crests = rng.weibull(2, 100_000)
    fitted, observed = plot.quantiles(weibull3.fit(crests, method=LH(0)), ax).lines[1].get_data()
    assert len(observed) <= 2000
    assert np.array_equal(observed[-1000:], np.sort(crests)[-1000:])
    assert fitted[:-100] == pytest.approx(observed[:-100], abs=0.02)


def test_the_level_plots_show_the_fit_at_each_level(analysis, ax):
    channel = analysis["incident"]
    etas, values = plot.design_by_level(channel, ax).lines[0].get_data()
    assert (list(etas), values[5]) == ([*range(31)], pytest.approx(channel.expected_maximum.value))
    errors = drawn(plot.errors_by_level(channel, Figure().subplots()))
    assert errors["LH-kurtosis"][1, 5] == pytest.approx(
        100 * channel.fit.diagnostics.kurtosis_error
    )


def test_the_ratio_diagram_holds_the_samples_ratios_and_the_exponentials(ax):
    lines = drawn(plot.moment_ratios(weibull3.fit(CRESTS, method=LMoments()), ax))
    assert lines["sample"][:, 0] == pytest.approx(stats.lmoment(CRESTS, [3, 4]))
    assert np.interp(1 / 3, *lines["Weibull"]) == pytest.approx(1 / 6, abs=1e-3)


def test_thinning_keeps_peaks_and_gaps_and_a_false_sample_does_not_set_the_axis(ax):
    sea = simulate(SeaState(hs=12, tp=13.5), 10_800, 0.05, rng=1)
    sea[50_000:60_000] = np.nan
    damaged = sea.copy()
    damaged[100_000] = -999
    time, values = plot.record(Channel("wave", "m", damaged, dt=0.05), ax).lines[0].get_data()
    assert len(values) <= 4100
    assert (np.nanmax(values), np.nanmin(values)) == (np.nanmax(sea), np.nanmin(sea))
    assert time[np.nanargmax(values)] == 0.05 * np.nanargmax(sea)
    assert np.isnan(values[(time > 2500) & (time < 3000)]).all()
    (when,), (shown,) = drawn(ax)["flagged samples"]
    assert when == 5000
    assert -20 < ax.get_ylim()[0] < shown


def test_no_line_joins_across_missing_rows(ax):
    channel = simulated_test()["incident"]
    rows = (channel.time < 3000) | (channel.time > 4000)
    cut = Channel("wave", "m", channel.values[rows], channel.time[rows])
    assert np.nanmax(np.diff(plot.record(cut, ax).lines[0].get_xdata())) < 20


def test_maxima_stand_on_the_decks_datum_and_names_stay_text(ax):
    sea = simulated_test()["incident"].values + 2
    probes = (Channel("$\\nosuch{$ \x1b", "m", sea, dt=0.25), Channel("F", "kN", sea, dt=0.25))
    plot.maxima(analyze(Record("run", probes), air_gap=19, eta=5, resamples=0), ax)
    assert drawn(ax)["observed"][0] == pytest.approx([sea.max()])
    ax.figure.savefig(io.BytesIO(), dpi=20)  # as a formula, the name would not parse


def test_the_wrong_kind_of_input_is_told_what_to_pass(ax):
    with pytest.raises(TypeError, match=r"dist\.fit"):
        plot.exceedance(CRESTS, ax)
    with pytest.raises(TypeError, match="wrap an array"):
        plot.record(CRESTS, ax)
    with pytest.raises(ValueError, match=r"sweep\(dist, data\)"):
        plot.errors_by_level(weibull3.fit(CRESTS, method=LH(0)), ax)
    with pytest.raises(ValueError, match="one level"):
        plot.moment_ratios(lhdist.sweep(weibull3, CRESTS, [0, 5]), ax)

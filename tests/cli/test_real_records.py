"""Values that were computed independently of lhdist, reached through the command."""

import numpy as np
import pytest
from scipy import stats

MARIN = "marin_irregular_half_WAVE_FORE.h5m"


def design_crest(channel):
    return next(x["value"] for x in channel["return_levels"] if x["probability"] == 0.001)


@pytest.mark.parametrize(
    ("name", "waves", "eta", "params", "crest"),
    [
        ("wafo_sea.dat", 534, 0, (1.969862, -0.152933, 0.830524), 2.0624),
        ("wafo_sea.dat", 534, 10, (1.859272, -0.087997, 0.766286), 2.0788),
        (MARIN, 1036, 0, (2.161620, -0.011446, 0.078515), 0.1805),
        (MARIN, 1036, 10, (1.515930, 0.021595, 0.046972), 0.1897),
    ],
)
def test_the_known_fits_come_out_exactly_without_screening_and_closely_with(
    analyze, records, name, waves, eta, params, crest
):
    words = (records / name, "--eta", eta, "--resamples", 0)
    (plain,), (screened,) = analyze(*words, "--no-screen")["channels"], analyze(*words)["channels"]
    assert plain["n_waves"] == waves
    assert tuple(plain["params"].values()) == pytest.approx(params, abs=5e-7)
    assert design_crest(plain) == pytest.approx(crest, abs=5e-5)
    if name == MARIN:
        # The wave maker starts again after 1536 s, and is at full height from 30 s.
        (once,) = analyze(*words, "--no-screen", "--start", 30, "--end", 1566)["channels"]
        assert screened["n_waves"] == pytest.approx(once["n_waves"], abs=5)
        assert design_crest(screened) == pytest.approx(design_crest(once), rel=0.02)
    else:
        assert (screened["params"], screened["warnings"]) == (plain["params"], [])


def test_the_basin_pair_is_counted_once_and_corrected(analyze, records):
    files = (records / MARIN, records / MARIN.replace("FORE", "SB"))
    words = (*files, "--incident", "WAVE.FORE", "--scale", 50, "--unit", "m", "--resamples", 100)
    incident, probe = analyze(*words)["channels"]
    for channel in (incident, probe):
        (repeat,) = (f for f in channel["findings"] if f["kind"] == "repeating_waves")
        assert "after 1536 s" in repeat["message"]
        assert channel["n_waves"] * channel["tz"] == pytest.approx(1536 * 50**0.5, rel=0.003)
        assert channel["warnings"] == []
    # Both probes stand in open water, so the correction must lead towards the sea state's crest.
    corrected = probe["corrected"]
    low, high = corrected["intervals"]["quantile_maximum"]
    assert low < corrected["reference_maximum"] < high
    assert corrected["quantile_maximum"] < probe["quantile_maximum"]


def test_a_day_of_a_waverider_pools_into_one_nearly_linear_sea(analyze, records):
    words = ("--member", "*", "--pool", "--dt", 0.78125, "--channel", 2, "--unit", "cm")
    (heave,) = analyze(records / "hebtools_waverider.zip", *words, "--resamples", 0)["channels"]
    assert (heave["n_waves"], heave["left_out"], heave["warnings"]) == (12_107, [], [])
    assert design_crest(heave) == pytest.approx(stats.rayleigh.isf(1e-3) * heave["std"], rel=0.05)
    (note,) = heave["findings"]
    assert note["message"].startswith("all 48 files")


@pytest.mark.parametrize(("name", "level"), [("wafo_sea.dat", 9), (MARIN, 30)])
def test_the_kurtosis_rule_picks_the_known_level(analyze, records, name, level):
    result = analyze(records / name, "--eta", "kurtosis", "--resamples", 0, "--no-screen")
    assert result["channels"][0]["eta"] == level


def test_the_gullfaks_storm_loses_its_false_samples_and_says_so(analyze, records):
    words = (records / "wafo_gfaks89.dat", "--eta", 10, "--resamples", 0)
    (channel,) = analyze(*words)["channels"]
    times = {finding["kind"]: finding["times"] for finding in channel["findings"]}
    rows = np.array([2999, 8999, 14999, 23998, 23999, 35999, 38999])
    assert 6.7 <= design_crest(channel) <= 7.6
    assert times["false_samples"] == pytest.approx(0.4 * rows)
    assert times["gap"] == pytest.approx([10_800])
    assert {"gap", "false_samples"} <= {wave["reason"] for wave in channel["left_out"]}
    # A wave across the 1200 s of the gap would push the total over the time that was recorded.
    assert channel["n_waves"] * channel["tz"] < 14_400
    assert design_crest(analyze(*words, "--no-screen")["channels"][0]) == pytest.approx(
        16.3, abs=0.05
    )


@pytest.mark.parametrize(
    ("name", "cause"),
    [("ntnu_flume_2111_1.csv", "regular waves"), ("usace_island_ts2b.txt", "solitary")],
)
def test_no_channel_of_what_is_no_random_sea_passes_in_silence(analyze, records, name, cause):
    result = analyze(records / name, "--air-gap", 5, "--resamples", 0, status=1)
    assert result["verdict"] == "unverified"
    assert any(cause in failure["error"] for failure in result["failures"])
    assert all("no random sea" in " ".join(channel["warnings"]) for channel in result["channels"])


def test_the_file_of_19_rows_lists_its_40_columns_and_is_too_short(command, analyze, records):
    path = records / "qats_model_test_data.dat"
    result = analyze(path, status=1)
    status, out, err = command("analyze", path, "--channel", "RW1")
    columns = result["files"][0]["columns"]
    assert (len(columns), result["channels"], status) == (40, [], 1)
    assert all(column in out for column in [*columns, "40 columns"])
    assert "too short" in err


def test_the_69_flood_peaks_give_return_levels_without_a_duration(analyze, records):
    result = analyze(records / "usgs_08167000_peaks.txt", "--peaks", "--channel", "peak_va")
    (channel,) = result["channels"]
    assert channel["n_waves"] == 69
    assert channel["tz"] is channel["expected_maximum"] is result["settings"]["duration"] is None
    assert all(x["interval"][0] < x["value"] < x["interval"][1] for x in channel["return_levels"])

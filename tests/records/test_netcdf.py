import netCDF4
import numpy as np
import pytest
import xarray as xr
from numpy import nan
from numpy.testing import assert_allclose, assert_array_equal

from lhdist.records import RecordError, read

TIME = np.arange(200) / 4
WAVE = np.sin(TIME).round(3)
SECONDS = {"units": "seconds since 2020-01-01"}
CLOCK = ("time", TIME, SECONDS)
PROBES = np.array([WAVE, -WAVE, 2 * WAVE])
STARTS = 3600.0 * np.arange(3)
BURST_TIME = (STARTS[:, None] + TIME).ravel()


def analysed(record):
    return [channel.name for channel in record.select()]


@pytest.mark.parametrize("kind", ["i1", "i2", "u2", "i4", "f4"])
def test_values_are_unpacked_as_the_netcdf_library_unpacks_them(save, rng, kind):
    stored = rng.integers(0 if kind == "u2" else -100, 100, 200).astype(kind)
    choices = {
        "scale_factor": 0.03,
        "add_offset": -2.5,
        "_FillValue": stored[0],
        "missing_value": stored[1:3],
        "valid_min": stored.dtype.type(10),
        "valid_max": stored.dtype.type(90),
    }
    for _ in range(5):
        stated = {name: value for name, value in choices.items() if rng.random() < 0.5}
        path = save.netcdf({"eta": ("n", stored, stated)})
        with netCDF4.Dataset(path) as file:
            expected = file["eta"][:].astype(float).filled(nan)
        assert_allclose(read(path)["eta"].values, expected, atol=1e-6)


def test_samples_outside_the_valid_range_are_not_dropped_in_silence(save):
    path = save.netcdf({"eta": ("n", [1.0, 12.5, 2.0], {"valid_max": 10.0, "units": "m"})})
    assert "1 sample outside the file's valid range, up to 12.5 m" in read(path).notes[0]
    assert read(path, ignore_flags=True)["eta"].values.max() == 12.5


@pytest.mark.parametrize("scale", ["see manual", 0.0, nan, [0.1, 0.2]])
def test_a_scale_that_cannot_be_applied_refuses_its_channel_and_no_other(save, scale):
    eta = ("time", WAVE, {"scale_factor": scale})
    record = read(save.netcdf({"time": CLOCK, "eta": eta, "u": ("time", WAVE, {})}))
    assert np.isnan(record["eta"].values).all()
    assert "scale" in record["eta"].refusal
    assert_array_equal(record["u"].values, WAVE)
    with pytest.raises(RecordError, match=r"'eta'.*scale"):
        read(save.netcdf({"time": CLOCK, "eta": eta}))


@pytest.mark.parametrize("unlimited", [False, True])
@pytest.mark.parametrize("lost", [4, 500])
def test_a_classic_file_that_was_cut_short_gives_no_zeros(tmp_path, lost, unlimited):
    path = tmp_path / "cut.nc"
    with netCDF4.Dataset(path, "w", format="NETCDF3_CLASSIC") as file:
        file.createDimension("time", None if unlimited else 200)
        file.createVariable("eta", "f8", "time")[:] = WAVE
    path.write_bytes(path.read_bytes()[:-lost])
    with pytest.raises(RecordError, match="cut short"):
        read(path)


class TestProbes:
    @pytest.mark.parametrize("form", ["NETCDF4", "NETCDF3_CLASSIC"])
    @pytest.mark.parametrize("probes_first", [True, False])
    def test_they_have_their_names_and_still_answer_to_numbers(self, save, form, probes_first):
        letters = np.array(["WP1", "aft", "bow "], "S4").view("S1").reshape(3, 4)
        eta = ("probe time", PROBES, {}) if probes_first else ("time probe", PROBES.T, {})
        variables = {"time": CLOCK, "eta": eta, "x": ("probe", [0.0, 5.0, 9.0], {})}
        record = read(save.netcdf(variables | {"name": ("probe letter", letters, {})}, form))
        assert analysed(record) == ["WP1", "aft", "bow"]
        assert record["eta 2"] is record[2] is record["aft"]
        assert record.select("eta") == record.select()
        assert_array_equal([channel.values for channel in record.select()], PROBES)
        assert_array_equal(record.time, TIME)

    def test_they_may_outnumber_the_samples(self, save):
        eta = ("time station", PROBES, {})
        record = read(save.netcdf({"time": ("time", TIME[:3], SECONDS), "eta": eta}))
        assert (len(record.select()), record.dt) == (200, 0.25)

    def test_two_quantities_at_one_probe_are_told_apart(self, save):
        both = dict.fromkeys(("eta", "u"), ("probe time", PROBES[:2], {}))
        record = read(save.netcdf({"time": CLOCK, "probe": ("probe", ["a", "b"], {}), **both}))
        assert record.names == ("eta/a", "eta/b", "u/a", "u/b")

    def test_each_may_have_its_own_times(self, save):
        times = ("station obs", [TIME, 7 + 2 * TIME], SECONDS)
        record = read(save.netcdf({"time": times, "eta": ("station obs", PROBES[:2], {})}))
        assert [(c.time[0], c.dt) for c in record.select()] == [(0, 0.25), (7, 0.5)]

    @pytest.mark.parametrize("indexed", [False, True])
    def test_ragged_arrays_are_parted_by_station(self, save, indexed):
        order = "F" if indexed else "C"
        variables = {
            "time": ("obs", np.array([TIME] * 3).ravel(order), SECONDS),
            "eta": ("obs", PROBES.ravel(order), {}),
            "id": ("station", ["a", "b", "c"], {"cf_role": "timeseries_id"}),
            "which": ("obs", [0, 1, 2] * 200, {"instance_dimension": "station"})
            if indexed
            else ("station", [200] * 3, {"sample_dimension": "obs"}),
        }
        record = read(save.netcdf(variables))
        assert analysed(record) == ["a", "b", "c"]
        assert_array_equal([channel.values for channel in record.select()], PROBES)
        assert_array_equal(record.time, TIME)


class TestBursts:
    @pytest.mark.parametrize(
        ("more", "about"),
        [
            ({"sample": ("sample", 1000 * TIME, {"units": "ms"})}, {"sample_rate": 99}),
            ({"sample": ("sample", np.arange(200), {})}, {"dt": 3600, "sample_interval": 0.25}),
            ({"fs": ("", 4, {})}, {}),
            ({"time": ("time sample", BURST_TIME.reshape(3, -1), SECONDS)}, {}),
        ],
    )
    @pytest.mark.parametrize("transposed", [False, True])
    def test_they_are_one_channel_with_pauses(self, save, more, about, transposed):
        eta = ("sample time", PROBES.T, {}) if transposed else ("time sample", PROBES, {})
        path = save.netcdf({"eta": eta, "time": ("time", STARTS, SECONDS)} | more, **about)
        (channel,) = read(path).select()
        assert_array_equal(channel.values, PROBES.ravel())
        assert_allclose(channel.time, BURST_TIME)
        assert channel.dt == 0.25

    def test_without_a_step_they_have_no_time_until_dt_is_given(self, save):
        path = save.netcdf({"time": ("time", STARTS, SECONDS), "eta": ("time n", PROBES, {})})
        assert read(path)["eta"].time is None
        assert "--dt" in read(path).notes[0]
        assert_array_equal(read(path, dt=0.25)["eta"].time, BURST_TIME)

    def test_at_several_probes_with_a_flag_for_each_burst(self, save):
        meanings = {"flag_values": [1, 4], "flag_meanings": "good bad"}
        variables = {
            "time": ("burst", STARTS, SECONDS),
            "eta": ("burst probe sample", np.stack([PROBES, -PROBES], 1), {"fs": 4}),
            "eta_qc": ("burst", [1, 4, 1], meanings),
        }
        channel = read(save.netcdf(variables))["eta 2"]
        assert_array_equal(channel.values, np.r_[-WAVE, nan * WAVE, -2 * WAVE])
        assert_array_equal(channel.time, BURST_TIME)


class TestFlags:
    def flagged(self, save, codes, about, **options):
        eta = ("time", [1.0, 2.0, 3.0, 4.0, 5.0], {"ancillary_variables": "eta_sd eta_flag"})
        variables = {"eta": eta, "eta_flag": ("time", codes, about)}
        return read(save.netcdf(variables | {"eta_sd": ("time", np.ones(5), {})}), **options)

    @pytest.mark.parametrize(
        ("meanings", "lost"),
        [
            ("PASS NOT_EVALUATED SUSPECT FAIL MISSING", [4, 5]),
            ("good not_evaluated questionable bad missing", [4, 5]),
            ("no_qc_performed good_data bad_data_that_are_potentially_correctable a b", [3]),
            ("no_data bad_not_corrected not_out_of_range qc_not_applied no_sensor_error", [1, 2]),
            ("not_good, no error, do not use, errors fixed, spike", [1, 3, 5]),
            ("good suspect_spike possible_dropout spike_interpolated bad", [5]),
            ("spike_test_passed spike_test_not_evaluated spike_free a spike_test_failed", [5]),
            ("spike_test_not_passed outside_valid_range low_pass_error error_ok a", [1, 2, 3]),
        ],
    )
    def test_bad_samples_become_gaps_and_doubtful_ones_stay(self, save, meanings, lost):
        about = {"flag_values": "1b, 2b, 3b, 4b, 9b", "flag_meanings": meanings}
        record = self.flagged(save, np.int8([1, 2, 3, 4, 9]), about)
        assert (np.flatnonzero(np.isnan(record["eta"].values)) + 1).tolist() == lost
        assert f"up to {lost[-1]}: read as gaps" in " ".join(record.notes)

    def test_a_suspect_crest_is_kept_with_a_note(self, save):
        record = self.flagged(save, np.int8([1, 1, 1, 1, 3]), {"long_name": "QARTOD flag"})
        assert record["eta"].values.max() == 5
        assert "flags as suspect, up to 5: kept" in record.notes[-1]

    def test_flags_may_be_digits_as_text(self, save):
        record = self.flagged(save, np.array(list("11411"), "S1"), {"conventions": "Argo table 2"})
        assert_array_equal(record["eta"].values, [1, 2, nan, 4, 5])

    def test_unclear_flags_beside_clear_ones_only_give_a_note(self, save):
        variables = {
            "z": ("n", [1.0, 2.0, 3.0], {"ancillary_variables": "FlagPrimary FlagSecondary"}),
            "FlagPrimary": ("n", [1, 4, 1], {"flag_values": [1, 4], "flag_meanings": "good bad"}),
            "FlagSecondary": ("n", [0, 7, 2], {}),
        }
        record = read(save.netcdf(variables))
        assert_array_equal(record["z"].values, [1, nan, 3])
        assert "FlagSecondary are unclear" in record.notes[0]

    def test_flags_without_a_meaning_refuse_the_channel_unless_they_are_ignored(self, save):
        assert "--ignore-flags" in self.flagged(save, [0, 1, 0, 0, 0], {})["eta"].refusal
        kept = self.flagged(save, [0, 1, 0, 0, 0], {}, ignore_flags=True)
        assert_array_equal(kept["eta"].values, [1, 2, 3, 4, 5])


@pytest.mark.parametrize("through_xarray", [False, True])
def test_what_only_describes_the_samples_is_analysed_only_on_request(save, through_xarray):
    path = save.netcdf(
        {
            "time": ("time", TIME, SECONDS | {"bounds": "edges"}),
            "edges": ("time nv", np.c_[TIME, TIME + 0.25], {}),
            "LATITUDE": ("time", 60 + WAVE, {}),
            "depth": ("time", 9 + WAVE, {}),
            "frequency": ("frequency", [0.1, 0.2, 0.3], {"units": "Hz"}),
            "density": ("time frequency", PROBES.T, {}),
            "eta": ("time level", WAVE[:, None], {"coordinates": "depth"}),
            "status": ("time", np.ones(200, "i1"), {"flag_values": 1, "flag_meanings": "good"}),
        }
    )
    record = read(xr.load_dataset(path) if through_xarray else path)
    assert analysed(record) == [channel.name for channel in record.select("*")] == ["eta"]
    assert_array_equal(record["depth"].values, 9 + WAVE)
    assert_array_equal(record.time, TIME)


def test_a_grid_is_refused_with_a_way_out(save):
    with pytest.raises(RecordError, match=r"eta.*choose a point with xarray"):
        read(save.netcdf({"time": CLOCK, "eta": ("time y x", np.ones((200, 2, 3)), {})}))


def test_channels_are_numbered_as_in_any_hdf5_file(save):
    record = read(save.netcdf(dict.fromkeys(("wave", "Heave", "eta"), ("m", WAVE, {}))))
    assert record.names == ("Heave", "eta", "m", "wave")
    assert analysed(record) == ["Heave", "eta", "wave"]


def test_a_buoys_displacements_get_their_time_from_the_variables_of_their_prefix(save):
    since = {"units": "seconds since 1970-01-01 00:00:00 UTC"}
    variables = {
        "waveTime": ("waveTime", 1_600_000_000 + 1800 * np.arange(3), since),
        "waveHs": ("waveTime", [1.0, 2.0, 1.5], {}),
        "xyzStartTime": ("", 1_600_000_500, since),
        "xyzSampleRate": ("", np.float32(1.28), {"units": "hertz"}),
        "xyzFilterDelay": ("", 100.0, {"units": "second"}),
        "xyzZDisplacement": ("xyzCount", WAVE, {}),
    }
    heights, heave = read(save.netcdf(variables)).select()
    assert (heights.dt, heave.dt) == (1800, 1 / 1.28)
    assert [c.time[0] - c.origin for c in (heights, heave)] == [0, 400]


def test_times_from_different_dates_keep_their_offset(save):
    variables = {
        "t1": ("t1", TIME, {"units": "seconds since 2020-01-01T00:01:00Z"}),
        "t2": ("t2", TIME / 86400 + 1, {"units": "days since 2019-12-31"}),
        "a": ("t1", WAVE, {}),
        "b": ("t2", WAVE, {}),
    }
    assert [c.time[0] - c.origin for c in read(save.netcdf(variables))] == pytest.approx([60, 0])


def test_a_day_number_and_the_time_of_day_are_one_clock(save):
    days, seconds = np.divmod(86_390 + TIME, 86_400)
    variables = {
        "time": ("time", 2_455_000 + days, {"units": "True Julian Day"}),
        "time2": ("time", 1000 * seconds, {"units": "msec since 0:00 GMT"}),
        "eta": ("time", WAVE, {}),
    }
    assert_allclose(read(save.netcdf(variables))["eta"].time, TIME)


def test_a_depth_that_counts_downwards_is_pointed_out(save):
    record = read(save.netcdf({"time": CLOCK, "z": ("time", WAVE, {"positive": "down"})}))
    assert "'z' is positive downwards" in record.notes[0]


def test_a_damaged_heap_is_refused_and_does_not_hang_the_library(tmp_path):
    path = tmp_path / "waves.nc"
    xr.Dataset({"eta": ("time", WAVE)}, {"time": CLOCK}).to_netcdf(path, engine="netcdf4")
    content = path.read_bytes()
    at = content.index(b"GCOL") + 16
    path.write_bytes(content[:at] + bytes(128) + content[at + 128 :])
    with pytest.raises(RecordError, match=r"may be damaged.*does not fit its heap"):
        read(path)

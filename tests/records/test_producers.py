"""A simulated sea in the layouts of real loggers, solvers and archives."""

import datetime

import netCDF4
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal

from lhdist.records import RecordError, read

TIME = 0.25 * np.arange(200)
ETA = (np.sin(0.8 * TIME) + 0.5 * np.sin(1.1 * TIME + 1)).round(3)
COUNTS = np.rint(1000 * ETA).astype("i2")
START = datetime.datetime(2023, 12, 31, 23, 59, 40)

LABVIEW = (
    "LabVIEW Measurement\t\nX_Columns\tOne\n***End_of_Header***\t\n\t\nChannels\t1\t\n"
    "Y_Unit_Label\tm\t\nX_Dimension\tTime\t\nDelta_X\t0.250000\t\n***End_of_Header***\t\t\n"
    "X_Value\teta\tComment"
)
CATMAN = (
    "CHANNELS: 2\n\nTime  1 CH=1\teta CH=2\ns\tm\ndt =250 ms\tdt =250 ms"
    + "\nSerial No.: 1\tSerial No.: 2" * 20
)


def table(header, row, step=0.25, order=1):
    rows = [
        row.format(n=n, t=t, ms=1000 * t, min=t / 60, x=x, mm=mm, d=START + n * step)
        for step in [datetime.timedelta(seconds=step)]
        for n, (t, x, mm) in enumerate(zip(TIME.tolist(), ETA.tolist(), COUNTS, strict=True))
    ]
    return "\n".join([header, *rows[::order], ""])


@pytest.mark.parametrize(
    ("header", "row", "step"),
    [
        (LABVIEW, "{t:.6f}\t{x:.6f}", 0.25),
        (CATMAN, "{t:.5f}\t{x:.5f}", 0.25),
        ('"eta-rfile"\n("Time Step" "eta" "flow-time")', "{n} {x} {t}", 0.25),
        ("Time Step,eta,flow-time", "{n},{x},{t}", 0.25),
        ("Time step [s],eta", "{n},{x}", 1),
        ('TITLE = "run"\nVARIABLES = "t" "eta"\nZONE I=200', "{t} {x}", 0.25),
        ("# Probe 0 (1 0 0)\n#  Probe  0\n#  Time", "{t} {x}", 0.25),
        ("Zeit in Minuten;eta", "{min:.9f};{x}", 0.25),
        ("# time unit: ms\ntime,eta", "{ms:.1f},{x}", 0.25),
        ("# scale_factor: 0.001\ntime,eta", "{t},{mm}", 0.25),
        ("# Scale factor: 0.02\ntime,eta", "{t},{x}", 0.25),
        (",eta", "0 days 00:00:{t:09.6f},{x}", 0.25),
        ("time,eta", "{d:%Y%m%dT%H%M%SZ},{x}", 1800),
        ("time (YYYY-MM-DD-HH); eta (m)", "{d:%Y-%m-%d-%H}; {x}", 3600),
        ("YEAR M D H eta", "{d:%Y %m %d %H} {x}", 10_800),
        ("time (UTC),latitude,eta,eta_qc_agg", "{d:%Y-%m-%dT%H:%M:%SZ},60.5,{x},1", 600),
    ],
)
def test_text_layouts(read_text, header, row, step):
    channel = read_text(table(header, row, step)).select()[0]
    assert_allclose(channel.values, ETA, atol=1e-9)
    assert_allclose(channel.time, step * np.arange(200), atol=1e-6)


@pytest.mark.parametrize(
    ("header", "row", "step"),
    [
        ("#YY MM DD hh mm WVHT DPD\n#yr mo dy hr mn m sec", "{d:%Y %m %d %H %M} {x} MM", 1800),
        ("", "{d:%Y %m %d %H %M} {x}", 1800),
        ("time,eta", "{d:%Y-%m-%d %H:%M:%S.%f},{x}", 0.25),
        ("Date Time eta", "{d:%d.%m.%Y %H:%M:%S} {x}", 600),
        ("t,eta", "{t},{x}", 0.25),
    ],
)
def test_the_newest_row_may_come_first(read_text, header, row, step):
    record = read_text(table(header, row, step, order=-1))
    assert_array_equal(record.select()[0].values, ETA)
    assert_allclose(record.time, step * np.arange(200))
    assert any("newest row" in note for note in record.notes)


def test_remarks_with_spaces_do_not_hide_tabs_or_names(read_text):
    record = read_text(table(CATMAN, "{t:.5f}\t{x:.5f}").replace("\t0.67700", "\t"))
    assert (record[1].name, record[1].unit) == ("eta CH=2", "m")
    assert np.isnan(record[1].values[1])


def test_flags_turn_over_with_their_rows():
    flags = ("time", 1 + 3 * (TIME == 1), {"flag_values": [1, 4], "flag_meanings": "good bad"})
    clock = {"time": pd.date_range(START, periods=200, freq="250ms")}
    dataset = xr.Dataset({"eta": ("time", ETA), "eta_qc": flags}, clock)
    channel = read(dataset.isel(time=slice(None, None, -1)))["eta"]
    assert_array_equal(channel.values, np.where(TIME == 1, np.nan, ETA))
    assert_allclose(channel.time, TIME)


def test_flags_that_were_left_behind_get_a_note():
    eta = xr.DataArray(ETA, dims="time", name="eta", attrs={"ancillary_variables": "eta_qc"})
    assert "eta_qc" in read(eta).notes[0]


def test_sorted_peaks_keep_their_order(read_text, rng):
    peaks = np.sort(rng.rayleigh(size=(100, 2)), axis=0)[::-1]
    record = read_text("crest,rise time\n" + "\n".join(f"{a},{b}" for a, b in peaks))
    assert_array_equal(record["crest"].values, peaks[:, 0])


def test_a_remark_may_give_the_mark_of_lost_samples(read_text):
    record = read_text(table(f"# Missing value = {ETA.min()}\ntime,eta", "{t},{x}"))
    assert_array_equal(np.isnan(record["eta"].values), ETA.min() == ETA)


def test_minus_nine_is_swans_mark(read_text):
    heights = np.where(TIME < 1, -9, 3 + ETA)
    values = read_text("Hsig\n" + "\n".join(map(str, heights)))[1].values
    assert_array_equal(np.isnan(values), TIME < 1)
    assert read_text("x\n" + "-9\n9\n" * 10)[1].values.min() == -9


@pytest.mark.parametrize(
    ("own", "outer", "expected"),
    [
        ({"scale": 0.001, "offset": 2.0}, {}, ETA + 2),
        ({"Slope": 0.001, "Intercept": 0}, {"scale_factor": 0.5}, ETA),
        ({}, {"scale_factor": 0.001, "add_offset": 2.0}, ETA + 2),
        ({"scale_factor": 0.001}, {"scale_factor": 0.001}, ETA),
        ({"scale": "linear"}, {"scale_factor": 50, "scale": 0.02, "slope": 0.1}, COUNTS),
    ],
)
def test_counts_are_scaled_once_by_the_nearest_scale(save, own, outer, expected):
    path = save.hdf5({"run/eta": (COUNTS, own)}, {"run": outer})
    assert_allclose(read(path)["eta"].values, expected, atol=1e-9)


@pytest.mark.parametrize("own", [{"gain": 0.001}, {"gain": 8}, {"scale": 1000}])
def test_counts_with_an_unclear_scale_are_refused(save, own):
    with pytest.raises(RecordError, match="raw counts"):
        read(save.hdf5({"eta": (COUNTS, own)}))
    assert_array_equal(read(save.hdf5({"eta": (ETA, own)}))["eta"].values, ETA)


@pytest.mark.parametrize(
    "dataset",
    [
        (np.c_[1000 * TIME, ETA], {"columns": ["time [ms]", "eta [m]"]}),
        (np.rec.fromarrays([1000 * TIME, ETA], names="time,eta"), {"units": ["ms", "m"]}),
    ],
)
def test_the_columns_of_one_dataset_have_their_own_units(save, dataset):
    channel = read(save.hdf5({"data": dataset}))["eta"]
    assert (channel.unit, channel.dt) == ("m", 0.25)


@pytest.mark.parametrize("first", [739_316, 45_356])
def test_hourly_day_numbers_are_not_taken_for_seconds(save, first):
    path = save.matlab({"t": first + np.arange(200) / 24, "eta": ETA})
    with pytest.raises(RecordError, match="day number"):
        read(path)
    assert read(path, time_unit="d").dt == pytest.approx(3600)


@pytest.mark.parametrize("order", ["C", "F"])
def test_several_probes_in_one_column_get_a_note(order):
    time, eta = np.c_[TIME, TIME].ravel(order), np.c_[ETA, ETA[::-1]].ravel(order)
    assert "several probes" in read(pd.DataFrame({"time": time, "eta": eta})).notes[0]


def test_an_index_of_periods_is_the_time():
    index = pd.period_range(START, periods=200, freq="h")
    assert read(pd.DataFrame({"eta": ETA}, index)).dt == 3600


def periods(frequency):
    return pd.period_range(START, periods=200, freq=frequency)


def with_header(*labels):
    return pd.DataFrame(np.c_[TIME, 1000 * ETA], columns=pd.MultiIndex.from_tuples(labels))


@pytest.mark.parametrize(
    "frame",
    [
        *(pd.DataFrame({"eta": ETA}, periods(f)) for f in ("250ms", "min", "3h", "D", "W", "M")),
        pd.DataFrame({"when": periods("h"), "eta": ETA}),
        pd.DataFrame({"eta": ETA}, pd.to_timedelta(TIME, "s")),
        with_header(("time", "s"), ("eta", "mm")),
        with_header(("clock", "time", "[ms]"), ("aft", "it's", "[mm]")),
    ],
)
def test_parquet_gives_what_its_data_frame_gives(tmp_path, frame):
    pytest.importorskip("pyarrow", exc_type=ImportError)
    frame.to_parquet(tmp_path / "run")
    (stored,), (direct,) = read(tmp_path / "run"), read(frame)
    assert (stored.name, stored.unit) == (direct.name, direct.unit)
    assert_array_equal([stored.time, stored.values], [direct.time, direct.values])


@pytest.mark.parametrize("limits", [{}, {"valid_range": np.int16([-2000, 2000]).view("u2")}])
def test_a_type_without_a_sign_may_be_meant_to_have_one(save, limits):
    counts = np.r_[np.int16(-1), COUNTS]
    about = {"_Unsigned": "false", "scale_factor": 0.001, **limits}
    path = save.netcdf({"eta": ("n", counts.view("u2"), about)})
    for source in (path, xr.load_dataset(path)):
        assert_allclose(read(source)["eta"].values, counts / 1000)


@pytest.mark.parametrize("change", [lambda x: 1.5 * x, lambda x: x + 1, lambda x: 1000 * x])
@pytest.mark.parametrize("stored", [(ETA, [-2.0, 2.0], 1.0), (COUNTS, np.int16([-2, 2]), 0.001)])
def test_a_valid_range_does_not_outlive_arithmetic(save, change, stored):
    values, limits, scale = stored
    path = save.netcdf({"eta": ("n", values, {"valid_range": limits, "scale_factor": scale})})
    with xr.set_options(keep_attrs=True):
        record = read(change(xr.load_dataset(path)))
    assert_allclose(record["eta"].values, change(ETA), atol=1e-9)
    assert [note.kind for note in record.full_notes] == ["suspect_samples"]


@pytest.mark.parametrize("stored", [(ETA, [-2.0, 2.0], 1.0), (COUNTS, np.int16([-2, 2]), 0.001)])
@pytest.mark.parametrize("file_is_gone", [False, True])
def test_nor_does_it_outlive_a_change_in_place(save, stored, file_is_gone):
    values, limits, scale = stored
    path = save.netcdf({"eta": ("n", values, {"valid_range": limits, "scale_factor": scale})})
    doubled, raised = xr.load_dataset(path), xr.load_dataset(path)
    doubled["eta"] *= 2
    raised.eta.values[:] = ETA + 1
    if file_is_gone:
        path.unlink()
    assert_allclose(read(doubled)["eta"].values, 2 * ETA, atol=1e-9)
    assert_allclose(read(raised)["eta"].values, ETA + 1)


def test_a_valid_range_still_removes_a_wild_sample_that_is_in_no_file():
    record = read(xr.DataArray(np.r_[ETA, 17.3], attrs={"valid_max": 2.0}))
    assert_array_equal(record.channels[0].values, np.r_[ETA, np.nan])


def test_parquet_keeps_a_range_as_a_rule(tmp_path):
    pytest.importorskip("pyarrow", exc_type=ImportError)
    index = pd.RangeIndex(0, 50_000, 250, name="time_ms")
    pd.DataFrame({"eta": ETA}, index).to_parquet(tmp_path / "run")
    assert read(tmp_path / "run").dt == 0.25


@pytest.mark.parametrize(
    ("kind", "lost", "attributes"),
    [
        ("i2", -32767, {"scale_factor": 0.001, "add_offset": -2.0}),
        ("u2", 65535, {"scale_factor": 0.001}),
        ("i2", 7, {"scale_factor": 0.001, "_FillValue": np.int16(7)}),
        ("i2", 7, {"scale_factor": -0.001, "missing_value": np.int16(7)}),
        ("i2", 7, {"scale_factor": 0.001, "valid_range": np.array([8, 3300], "i2")}),
        ("i4", 7, {"valid_range": np.array([8, 3300], "i4"), "valid_max": np.int32(3000)}),
        ("i2", -1, {"_Unsigned": "true", "valid_range": np.array([0, -2], "i2")}),
        ("f4", 7, {"scale_factor": 0.001, "valid_min": np.float32(8)}),
        ("f4", 9.96921e36, {}),
    ],
)
def test_unpacking_equals_that_of_the_netcdf_library(save, kind, lost, attributes):
    stored = (COUNTS + 2000).astype(kind)
    stored[5] = lost
    path = save.netcdf({"eta": ("n", stored, attributes)})
    with netCDF4.Dataset(path) as file:
        expected = file["eta"][:].astype(float).filled(np.nan)
    assert np.isnan(expected[5])
    for source in (path, xr.load_dataset(path, engine="netcdf4")):
        assert_allclose(read(source)["eta"].values, expected, rtol=1e-6, atol=1e-9)


@pytest.mark.parametrize("kind", ["i2", "f4"])
def test_a_valid_range_may_be_meant_for_the_unpacked_values(save, kind):
    attributes = {"scale_factor": 0.001, "valid_range": np.array([-20, 20], kind)}
    path = save.netcdf({"eta": ("n", COUNTS.astype(kind), attributes)})
    assert_allclose(read(path)["eta"].values, ETA, atol=1e-9)

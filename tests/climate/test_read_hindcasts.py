"""Tables of sea states with a clock."""

import datetime

import numpy as np
import pytest

from lhdist import RecordWarning, climate
from lhdist.records import RecordError

START = datetime.datetime(2020, 1, 31, 12, tzinfo=datetime.UTC)
HOURS = np.arange(0, 120, 3)
YEAR = 365.25 * 24


def hs_at(hours):
    return (3 + 2 * np.sin(np.asarray(hours) / 17)).round(2)


def table(hours=HOURS, header="time,hs,tp", clock="%Y-%m-%d %H:%M", more="", raised=0):
    dates = (START + datetime.timedelta(hours=int(hour)) for hour in hours)
    rows = zip(dates, hs_at(hours) + raised, strict=True)
    return f"{header}\n" + "".join(f"{date:{clock}},{hs:g},10{more}\n" for date, hs in rows)


def with_row(line, row, text=None):
    """The table with other values in one line."""
    lines = (text or table()).splitlines()
    lines[line - 1] = f"{lines[line - 1].split(',')[0]},{row}"
    return "\n".join(lines)


def assert_hindcast(site, hours=HOURS, start=None):
    start = START.timestamp() if start is None else start
    np.testing.assert_allclose(site.time - start, 3600 * hours, atol=1e-3)
    np.testing.assert_allclose(site.hs, hs_at(hours), atol=1e-6)
    assert (site.shares, site.headings, site.duration) == (None, None, pytest.approx(10800))
    assert site.years == pytest.approx(3 * len(hours) / YEAR)


@pytest.mark.parametrize(
    ("header", "clock"),
    [
        ("time", "%Y-%m-%dT%H:%M:%SZ"),
        ("", "%Y-%m-%d %H:%M:%S+00:00"),
        ("time (YYYY-MM-DD-HH)", "%Y-%m-%d-%H"),
        ("Datum", "%d.%m.%Y %H:%M"),
        ("when", "%d/%m/%Y %H:%M"),
        ("when", "%m/%d/%Y %I:%M %p"),
        ("date,time", "%d-%b-%Y,%H:%M"),
        ("date,time", "%Y-%m-%dT00:00:00,%H:%M"),
        ("date,hour", "%Y-%m-%d,%H"),
        ("date", "%Y%m%d%H"),
        ("date,hour", "%Y%m%d,%H"),
        ("datetime", "%Y%m%d%H%M"),
        ("YEAR,M,D,H", "%Y,%m,%d,%H"),
        ("#YY,MM,DD,hh,mm", "%Y,%m,%d,%H,%M"),
        ("year,month,day,time", "%Y,%m,%d,%H:%M"),
    ],
)
@pytest.mark.parametrize("delimiter", [",", " "])
def test_a_clock_may_be_written_in_many_ways(read, header, clock, delimiter):
    text = table(header=f"{header},hs,tp", clock=clock)
    if delimiter == " " and header and "%p" not in clock:
        text = text.replace(",", " ")
    assert_hindcast(read(text))


@pytest.mark.parametrize("clock", ["%d/%m/%Y %H:%M", "%m/%d/%Y %H:%M"])
def test_the_clock_shows_whether_the_day_or_the_month_comes_first(read, clock):
    assert_hindcast(read(table(HOURS[4:], clock=clock)), HOURS[4:])


def test_a_counted_time_needs_a_unit_unless_it_is_evident():
    seas = {"hs": hs_at(HOURS), "tp": 10 + 0 * HOURS}
    for name, time, start in [
        ("time [h]", HOURS, 0),
        ("time_days", HOURS / 24, 0),
        ("time", HOURS * 3600 + START.timestamp(), None),
        ("time", (HOURS / 24 + 43861.5).round(5), None),
        ("time", HOURS / 24 + 737821.5, None),
        ("time [hours since 2020-01-31 12:00]", HOURS, None),
    ]:
        assert_hindcast(climate.read({name: time, **seas}), start=start)
    with pytest.raises(RecordError, match=r"unit of 'time' is not known.*time \[h\]"):
        climate.read({"time": range(999), "hs": [2] * 999, "tp": [9] * 999})
    with pytest.warns(RecordWarning, match="time are not used"):
        assert climate.read({"time": HOURS, **seas}).time is None
    with pytest.raises(RecordError, match="3 s apart"):
        climate.read({"time [s]": HOURS, **seas})


def test_gaps_and_missing_rows_do_not_count_as_time_but_calm_does(read):
    hours = np.r_[HOURS, 9000 + HOURS]
    assert_hindcast(read(table(hours)), hours)
    assert "gaps of 1.01 years" in read(table(hours)).description
    for mark in ("99.00,99.00", "MM,MM", ",", "2,-999", "2,0"):
        with pytest.warns(RecordWarning, match="1 sea state with a missing value, in line 9"):
            assert_hindcast(read(with_row(9, mark)), np.delete(HOURS, 7))
    with pytest.warns(RecordWarning, match="no sea can have, in line 9"):
        calm = read(with_row(9, "0,0"))
    assert (len(calm), calm.years) == (39, pytest.approx(120 / YEAR))
    assert set(calm.durations) == {10800}


def test_files_are_joined_in_any_order_and_an_overlap_counts_once(read):
    early, late = table(HOURS[:20]), table(HOURS[20:], "date,Hm0,Peak period")
    assert_hindcast(read(late, early))
    with pytest.warns(RecordWarning, match="overlap by 0.5 days") as caught:
        assert_hindcast(read(late, table(HOURS[:25])))
    assert len(caught) == 1
    with pytest.warns(RecordWarning, match="overlap|the higher was kept") as caught:
        site = read(early, table([57, 60, 63], raised=1))
    assert (site.hs[19], len(caught)) == (pytest.approx(hs_at(57) + 1), 2)
    with pytest.raises(RecordError, match="one site"), pytest.warns(RecordWarning, match="overlap"):
        read(table(), table(raised=1))
    with pytest.raises(RecordError, match=r"seas1\.csv has no clock"):
        read(early, "hs,tp\n3,9\n")
    with pytest.raises(RecordError, match=r"seas1\.csv, line 4: .*too steep"):
        read(early, with_row(4, "9,3", late))


def test_a_repeated_row_counts_once(read):
    with pytest.warns(RecordWarning, match="1 row given twice"):
        assert_hindcast(read(table(np.sort(np.r_[HOURS, 30]))))


def test_only_a_column_heading_sets_headings(read):
    with pytest.warns(RecordWarning, match="mwd are not used. A compass direction"):
        assert_hindcast(read(table(header="time,hs,tp,mwd,wind_direction,P", more=",270,90,1013")))
    assert set(read(table(header="time,hs,tp,mwd,heading", more=",270,45")).headings) == {45}


def test_storm_peaks_with_their_dates_are_a_list(read):
    with pytest.warns(RecordWarning, match="read as a list"):
        site = read(table([9000, 0, 700]))
    assert (site.time, site.years, len(site)) == (None, None, 3)


def test_the_whole_sea_is_taken_and_not_its_parts(read):
    header = "time,HS,TP,HS,TP,HS,TP"
    assert_hindcast(read(table(header=header, more=",0.5,3,0.9,12")))
    with pytest.raises(RecordError, match="two columns give hs"):
        read(table(header=header, more=",0.5,3,4,12"))


def test_a_period_that_is_mostly_missing_yields_to_another(read):
    site = read(table(header="time,WVHT,APD,DPD", more=",99.00"))
    assert site[0].tz == pytest.approx(10)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (table(HOURS[::-1]), "line 3: the clock runs backwards here, and in 38 more"),
        (table(np.r_[HOURS, 1, 4]), "line 42: the clock runs backwards"),
        (table().replace(",10\n", ",0.1\n"), "period in seconds"),
        (table().replace(",10\n", ",100\n"), "too long.*period in seconds"),
        (table().replace("2020-02-02 03:00", "2020-02-30 03:00"), "line 15: .*does not exist"),
        (table().replace("2020-02-02 03:00", "2020-02-02 3h"), "line 15: the time '2020-02-02 3h'"),
        (table().replace("2020-02-02 03:00", ""), "line 15: the time is empty"),
        (with_row(9, "8,99"), "line 9: the highest sea"),
        (with_row(9, "8?,12"), r"line 9: hs is '8\?'"),
    ],
    ids=range(9),
)
def test_bad_hindcasts_are_refused(read, text, cause):
    with pytest.raises(RecordError, match=cause):
        read(text)


def test_every_kind_of_container_gives_the_same(tmp_path):
    pd, xr = pytest.importorskip("pandas"), pytest.importorskip("xarray")
    pytest.importorskip("openpyxl")
    times = pd.Timestamp(START).tz_localize(None) + pd.to_timedelta(HOURS, "h")
    frame = pd.DataFrame({"swh": hs_at(HOURS), "pp1d": 10.0}, times)
    frame.to_parquet(tmp_path / "site.parquet")
    frame.to_excel(tmp_path / "site.xlsx")
    np.savez(tmp_path / "site.npz", time=times.to_numpy(), **frame)
    point = xr.Dataset(frame.rename_axis("valid_time")).expand_dims(
        latitude=[60.0], longitude=[2.0]
    )
    named = point.rename(swh="a")
    named["a"].attrs = {"standard_name": "sea_surface_wave_significant_height", "units": "m"}
    packed = {"swh": {"dtype": "i2", "scale_factor": 0.01, "_FillValue": -32767}}
    point.to_netcdf(tmp_path / "site.nc", encoding=packed)
    zoned = frame.tz_localize("UTC").tz_convert("Etc/GMT-2")
    for source in (frame, frame.reset_index(), zoned, point, named, *tmp_path.iterdir()):
        assert_hindcast(climate.read(source))
    with pytest.raises(RecordError, match="choose one point"):
        climate.read(point.reindex(latitude=[60.0, 61.0], longitude=[2.0, 3.0], method="nearest"))


@pytest.mark.filterwarnings("ignore::lhdist.RecordWarning")
@pytest.mark.parametrize(
    ("names", "rows", "highest"),
    [
        (["ndbc_46097h201908qc.txt"], 744, 3.31),
        (["mhkit_hindcast_1995.csv"], 8748, 9.228),
        (["ndbc_site_a_second.txt", "ndbc_site_a_first.txt"], 175_320, 11.8),
    ],
)
def test_real_hindcasts_have_one_hour_for_each_row(records, names, rows, highest):
    site = climate.read([records / name for name in names])
    assert (len(site), site.hs.max()) == (rows, pytest.approx(highest, rel=1e-3))
    assert site.years == pytest.approx(rows / YEAR)


def test_a_first_column_without_a_name_may_be_the_clock(read):
    site = read(",hs,tp\n2001123118,2,8\n2001123121,3,9\n2002010100,4,10\n")
    assert np.diff(site.time).tolist() == [10800, 10800]


def test_periods_may_be_missing_at_random_but_not_in_the_storms():
    hs = np.random.default_rng(5).weibull(1.5, 3000) * 2 + 0.1
    hs[0] = 12
    table = {"time [h]": np.arange(hs.size), "hs": hs}
    with pytest.warns(RecordWarning, match="left out 1,?000 sea states"):
        climate.read(table | {"tp": np.where(np.arange(hs.size) % 3 == 1, np.nan, 12)})
    with pytest.raises(RecordError, match=r"in 29 of the 30 seas .* would be too low"):
        climate.read(table | {"tp": np.where((hs > 5) & (hs < 12), np.nan, 12)})


def test_headings_in_radians_must_say_so():
    table = {"time [h]": np.arange(12), "hs": np.full(12, 3), "tp": np.full(12, 9)}
    angles = np.radians(np.arange(0, 360, 30))
    with pytest.raises(RecordError, match="seem to be in radians"):
        climate.read(table | {"heading": angles})
    assert climate.read(table | {"heading [rad]": angles}).headings[3] == pytest.approx(90)


def test_slices_are_joined_only_if_they_never_meet():
    xr = pytest.importorskip("xarray")
    time = {"time": np.datetime64("2020-01-01", "ns") + np.arange(4) * np.timedelta64(3, "h")}
    hs = np.array([[1, 2, 3, np.nan], [np.nan, np.nan, np.nan, 4]])

    def era5(hs):
        dims = ("expver", "time")
        columns = {"swh": (dims, hs, {"units": "m"}), "pp1d": (dims, hs + 7, {"units": "s"})}
        return xr.Dataset(columns, time | {"expver": [1, 5]})

    site = climate.read(era5(hs))
    assert (site.hs.tolist(), site.tp.tolist()) == ([1, 2, 3, 4], [8, 9, 10, 11])
    with pytest.raises(RecordError, match="keep to one site"):
        climate.read(era5(np.nan_to_num(hs, nan=2)))

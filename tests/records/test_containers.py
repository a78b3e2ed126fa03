"""Archives, tables in memory, and the formats that are known but not read."""

import gzip
import io
import pickle
import sqlite3
import tarfile
import tempfile
from unittest import mock

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_array_equal

from lhdist.records import RecordError, read

TIME = np.arange(200) / 4
WAVE = np.sin(TIME).round(3)
TEXT = "time,wave\n0,0.5\n0.1,-1.25\n0.2,2\n"


def test_a_zip_archive_of_several_files_needs_a_choice(save):
    one = {"runs/a.csv": TEXT, "__MACOSX/runs/._a.csv": "x", "runs/.DS_Store": "x"}
    assert read(save.archive(one)).names == ("wave",)
    path = save.archive(one | {"runs/b.csv": TEXT.replace("wave", "heave")})
    with pytest.raises(RecordError, match=r"1: runs/a\.csv, 2: runs/b\.csv.*--member"):
        read(path)
    for member in (2, "2", "b.csv", "RUNS/B.CSV", "b*"):
        assert read(path, member=member).names == ("heave",)
    for member, cause in (("*.csv", "fits 2 files"), ("*.nc", "fits no member")):
        with pytest.raises(RecordError, match=cause):
            read(path, member=member)


def test_unpacking_leaves_nothing_behind(save, tmp_path, monkeypatch):
    (folder := tmp_path / "inner" / "temporary").mkdir(parents=True)
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    assert read(save.archive({"../../a.csv": TEXT})).names == ("wave",)
    assert list(folder.parent.rglob("*")) == [folder]


@pytest.mark.parametrize("zipped", [False, True])
def test_the_size_limit_holds_for_the_unpacked_size_before_it_is_stored(save, zipped):
    content = b"1.5 2.5\n" * 1_000_000
    path = save.archive({"a": content}) if zipped else save.raw(gzip.compress(content, 1))
    with (
        mock.patch("lhdist.records._errors.check_size.__defaults__", (1, 1_000_000)),
        mock.patch("lhdist.records._formats._archives._STORED_UNMEASURED", 1),
        mock.patch("shutil.copyfileobj") as store,
        pytest.raises(RecordError, match="the limit is 1,000,000"),
    ):
        read(path)
    store.assert_not_called()


def test_a_long_stream_is_unpacked_whole_after_it_was_measured(save):
    stored = save.npy(values := np.sin(np.arange(400_000))).read_bytes()
    with mock.patch("lhdist.records._formats._archives._STORED_UNMEASURED", 1):
        assert_array_equal(read(save.raw(gzip.compress(stored, 0)))[1].values, values)


def test_archives_that_are_cut_short_or_nested_without_end_are_refused(save):
    packed = TEXT.encode()
    for content in (gzip.compress(packed), save.archive({"a": TEXT}).read_bytes()):
        with pytest.raises(RecordError, match="cut short"):
            read(save.raw(content[:-12]))
    for _ in range(4):
        packed = gzip.compress(packed)
    with pytest.raises(RecordError, match="archive within archives"):
        read(save.raw(packed))


def test_an_ods_tag_may_repeat_empty_rows_but_not_a_billion_numbers(save):
    rows = [("time", "wave"), (0, 0.5), (0.1, 2)]
    block = (
        '<table:table-row table:number-rows-repeated="1000000">'
        '<table:table-cell table:number-columns-repeated="1000" {}/></table:table-row>'
    )
    assert read(save.ods(rows, block.format(""))).dt == 0.1
    with pytest.raises(RecordError, match="the limit is"):
        read(save.ods(rows, block.format('office:value-type="float" office:value="1"')))


def test_npz_skips_pickles_and_checks_the_declared_size(save):
    record = read(save.npz(wave=WAVE, about=np.array([{}, {}])))
    assert (record.names, "pickled" in record.notes[0]) == (("wave",), True)
    header = {"descr": "<f8", "fortran_order": False, "shape": (10**11,)}
    np.lib.format.write_array_header_1_0(huge := io.BytesIO(), header)
    with pytest.raises(RecordError, match="the limit is"):
        read(save.archive({"wave.npy": huge.getvalue()}))


def test_matlab_cells_are_named_alike_in_both_versions_and_come_last(save):
    cells = np.empty(2, object)
    cells[:] = WAVE, -WAVE
    old = read(save.matlab({"x": WAVE, "probes": cells}))
    new = read(save.matlab_73({"probes": [WAVE, -WAVE], "x": WAVE}))
    assert old.names == new.names == ("x", "probes 1", "probes 2")
    assert_array_equal(new["probes 2"].values, -WAVE)


def test_the_headings_of_a_matrix_choose_its_columns(save):
    record = read(save.matlab_73({"data": np.c_[WAVE, -WAVE], "names": "x", "t": TIME}))
    assert record.names == ("data 1", "data 2")
    record = read(save.hdf5({"data": (np.c_[WAVE, -WAVE], {"columns": ["bow", "aft"]})}))
    assert record["aft"] is record["channel 2"]


def test_an_outb_file_that_was_cut_short_gives_its_whole_steps(save):
    content = save.outb(2, TIME, {"a": ("kN·m", WAVE), "b": ("m", WAVE)}).read_bytes()
    record = read(save.raw(content[:-5]))
    assert (len(record["a"].values), record["a"].unit) == (198, "kN·m")
    assert "198 of its 200" in record.notes[0]


def test_an_outb_slope_of_zero_gives_no_numbers(save):
    with pytest.raises(RecordError, match="cannot be applied"):
        read(save.outb(2, TIME, {"a": ("m", WAVE)}, slope=0))


def tar(_):
    with tarfile.open(fileobj=(stream := io.BytesIO()), mode="w:gz") as file:
        file.addfile(tarfile.TarInfo("a.csv"))
    return stream.getvalue()


def sqlite(folder):
    (connection := sqlite3.connect(folder / "a")).execute("create table a (b)")
    connection.close()
    return (folder / "a").read_bytes()


@pytest.mark.parametrize(
    ("content", "suffix", "name", "way_out"),
    [
        (tar, ".tgz", "tar archive", "unpack"),
        (sqlite, "", "SQLite", "pandas"),
        (lambda _: pickle.dumps(WAVE), "", "pickle", "pandas"),
        (lambda _: b"GRIB\0\0\0\2" + bytes(99), "", "GRIB", "xarray"),
        (lambda _: b"ARROW1\0\0" + bytes(99), "", "Feather", "pandas"),
        (lambda _: b'{"time": [0, 1], "wave": [1, 2]}', "", "JSON", "pandas"),
        (lambda _: bytes(range(256)), ".sim", "OrcaFlex", "export"),
        (lambda _: bytes(range(256)), "", "not text", "pandas or xarray"),
    ],
)
def test_a_format_that_is_not_read_is_named_with_a_way_out(
    tmp_path, content, suffix, name, way_out
):
    (path := tmp_path / f"record{suffix}").write_bytes(content(tmp_path))
    with pytest.raises(RecordError, match=f"{name}.*{way_out}") as error:
        read(path)
    assert "damaged" not in str(error.value)


def test_data_in_memory_are_neither_changed_nor_shared():
    values = np.r_[WAVE, -999, np.inf]
    for source in (pd.DataFrame({"a": values}, copy=False), xr.Dataset({"a": ("n", values)})):
        channel = read(source, missing=-999, dt=0.25)["a"]
        assert np.isnan(channel.values[-2:]).all()
        assert values[-2:].tolist() == [-999, np.inf]
        assert not np.shares_memory(channel.values, values)


def test_a_dataframe_is_read_as_its_csv_file_is(read_text):
    table = pd.DataFrame(
        {"Date": "2024-05-01", "Time": [f"10:00:{t:05.2f}" for t in TIME], "run": "A", "ok": True}
    ).assign(**{"Wave [mm]": WAVE, "n": range(200), "Heave": -WAVE})
    direct, saved = read(table), read_text(table.to_csv())
    assert direct.source == "DataFrame"
    assert [(c.name, c.unit) for c in direct] == [(c.name, c.unit) for c in saved]
    assert_array_equal(direct.time, saved.time)


def test_a_dataframe_without_names_has_numbered_channels():
    record = read(pd.DataFrame(np.c_[TIME, WAVE]))
    assert (record.names, record.dt) == (("channel 1",), 0.25)


def test_any_other_object_is_refused_by_its_type():
    with pytest.raises(TypeError, match="not a ndarray"):
        read(WAVE)

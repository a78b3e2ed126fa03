"""What a file says about itself reaches the command's results."""

import zipfile

import netCDF4
import numpy as np
import pytest

import lhdist.analysis
import lhdist.report
from lhdist.waves import SeaState, simulate

SEA = simulate(SeaState(4, 10, 3.3), 2000, 0.25, rng=1)
QUICK = ("--resamples", 0, "--eta", 10)


@pytest.fixture
def buoy(tmp_path):
    """A record since 1970 with a false crest 1000 s after its start, which the file flags."""
    bad = np.abs(np.arange(SEA.size) - 4004) < 5
    with netCDF4.Dataset(path := tmp_path / "buoy.nc", "w") as file:
        file.createDimension("time", SEA.size)
        time, eta, flags = (file.createVariable(n, "f8", "time") for n in ("time", "eta", "qc"))
        time[:], time.units = 1.7e9 + np.arange(SEA.size) / 4, "seconds since 1970-01-01"
        eta[:], eta.ancillary_variables = SEA, "qc"
        eta[bad] = 15 * np.hanning(9)
        flags[:], flags.flag_values, flags.flag_meanings = bad, [0, 1], "good bad"
    return path


def test_flagged_samples_are_gaps_timed_from_the_start_unless_flags_are_ignored(analyze, buoy):
    (channel,) = analyze(buoy, *QUICK)["channels"]
    assert [f["times"] for f in channel["findings"] if f["kind"] == "gap"] == [[1000]]
    (kept,) = analyze(buoy, *QUICK, "--ignore-flags")["channels"]
    assert kept["expected_maximum"] > 2 * channel["expected_maximum"]


def test_member_chooses_a_file_in_an_archive(analyze, buoy, tmp_path):
    with zipfile.ZipFile(path := tmp_path / "both.zip", "w") as archive:
        archive.writestr("README", "Simulated")
        archive.write(buoy, "buoy.nc")
    assert analyze(path, *QUICK, "--member", "buoy.nc")["channels"][0]["name"] == "eta"


@pytest.fixture
def runs(tmp_path):
    """Three runs in one sea, as files and as an archive that holds other things too."""
    paths = [tmp_path / f"run[{number}].csv" for number in range(3)]
    with zipfile.ZipFile(tmp_path / "runs.zip", "w") as archive:
        archive.writestr("README", "Simulated")
        for seed, path in enumerate(paths):
            np.savetxt(path, simulate(SeaState(4, 10, 3.3), 1000, 0.5, rng=seed), "%.4f")
            archive.write(path, f"basin/{path.name}")
    return tmp_path / "runs.zip", paths


@pytest.mark.parametrize("pattern", ["*.CSV", "run[?].csv", "basin/*"])
def test_a_pattern_gives_what_the_unpacked_files_give(analyze, runs, pattern):
    archive, paths = runs
    (packed,) = analyze(archive, *QUICK, "--dt", 0.5, "--pool", "--member", pattern)["channels"]
    (plain,) = analyze(*paths, *QUICK, "--dt", 0.5, "--pool")["channels"]
    assert packed["files"] == [f"{archive}/basin/{path.name}" for path in paths]
    assert (packed["n_waves"], packed["params"]) == (plain["n_waves"], plain["params"])


def test_a_member_that_cannot_be_read_is_named_and_stops_no_other(analyze, runs):
    result = analyze(runs[0], *QUICK, "--dt", 0.5, "--member", "*", status=1)
    assert len(result["channels"]) == 3
    assert result["files"][0]["error"].startswith(f"{runs[0]}/README: ")


def test_an_archive_is_not_overwritten_by_the_table_of_its_members(runs):
    analysis = lhdist.analysis.analyze(runs[0], member="*.csv", dt=0.5, eta=10, resamples=0)
    with pytest.raises(ValueError, match="is an input"):
        lhdist.report.write_csv(analysis, runs[0])


def test_a_pattern_leaves_a_file_whole_that_only_looks_like_an_archive(analyze, tmp_path):
    np.savez(path := tmp_path / "run.npz", wave=SEA, time=np.arange(SEA.size) / 4)
    assert [file["file"] for file in analyze(path, *QUICK, "--member", "*")["files"]] == [str(path)]


def test_many_files_of_which_the_same_is_said_share_their_lines(command, tmp_path):
    with zipfile.ZipFile(path := tmp_path / "day.zip", "w") as archive:
        for hour in range(9):
            archive.writestr(f"{hour}.txt", "0.1\n-0.2\n0.3\n")
    out = command("analyze", path, "--member", "*", "--pool")[1]
    assert out.startswith(f"{path}/0.txt and 7 more files, up to\n{path}/8.txt\n  1 column:")

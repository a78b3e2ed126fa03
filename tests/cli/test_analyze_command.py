import contextlib
import io
import os
import re
import subprocess
import sys
from pathlib import Path

import attrs
import numpy as np
import pytest

import lhdist
from lhdist.analysis import Settings, simulated_test
from lhdist.analysis._analyze import READ_OPTIONS
from lhdist.cli import _analyze, main
from lhdist.report._csv import COLUMNS
from lhdist.waves import SeaState, simulate

FAST = ("--eta", 10, "--resamples", 0)
MANUAL = Path(__file__).parents[2] / "docs" / "command.md"


@pytest.fixture(scope="module")
def table():
    channel = simulated_test()["incident"]
    return np.column_stack([channel.time, channel.values.round(4)])[:12_000]


@pytest.fixture
def file(table, tmp_path):
    """A good probe with a name beyond ASCII, and a dead one."""
    path = tmp_path / "test.csv"
    rows = np.column_stack([table, np.zeros(len(table))])
    header = "time[s],Bølge η[m],dead[m]"
    np.savetxt(path, rows, "%.4f", ",", header=header, comments="", encoding="utf-8")
    return path


def test_the_demo_is_called_simulated_fits_the_terminal_and_needs_no_extra(command, monkeypatch):
    for module in ("matplotlib", "jinja2", "tqdm", "h5py", "pandas"):
        monkeypatch.setitem(sys.modules, module, None)
    monkeypatch.setenv("COLUMNS", "80")
    status, out, err = command("demo", "--resamples", 200)
    assert (status, err) == (0, "")
    assert out.startswith("simulated")
    assert max(map(len, out.splitlines())) < 80
    for words in ("Rayleigh", "standard deviation", "skewness", "Tz", "tail RMSE", "90% maximum"):
        assert out.count(words) >= 3
    assert (out.count("Corrected 90% maximum"), out.count("(papers' rule)")) == (2, 3)
    summary = out[out.index("Summary") :].splitlines()[3:6]
    assert [line.split()[-1] for line in summary] == ["clear", "marginal", "reached"]


def test_the_demo_has_no_deck_for_heights(command):
    status, out, _ = command("demo", "--quantity", "heights", "--channel", "inc*", *FAST)
    assert (status, "Verdict" in out, "Wave height" in out) == (0, False, True)


@pytest.mark.parametrize(
    ("words", "method"),
    [
        ((), "blend"),
        (("--trim-top", 2), "blend"),
        (("--method", "LH"), "lh"),
        (("--eta", "auto"), "lh"),
        (("--distribution", "weibull3"), "lh"),
        (("--method", "blend", "--distribution", "rayleigh_stokes"), "blend"),
    ],
)
def test_the_blend_is_the_default_unless_the_fit_is_described(analyze, file, words, method):
    result = analyze(file, "--channel", 1, "--resamples", 0, *words)
    (channel,) = result["channels"]
    assert channel["method"] == result["settings"]["method"] == method
    assert (type(channel["eta"]), result["settings"]["eta"]) == (int, "auto")
    assert sum(part["weight"] for part in channel["components"]) == pytest.approx(
        1 if method == "blend" else 0
    )


def test_runs_repeat_by_default_and_a_seed_changes_only_the_intervals(analyze, file):
    words = (file, "--channel", 1, "--eta", 10, "--resamples", 100)
    first, again, other = (
        analyze(*words, *more)["channels"][0] for more in ((), (), ("--seed", 1))
    )
    assert first == again
    assert first["expected_maximum"] == other["expected_maximum"]
    assert first["intervals"] != other["intervals"]


def test_a_bad_channel_or_file_stops_no_other_and_the_status_tells(command, analyze, file):
    result = analyze(file, file.with_name("missing.csv"), *FAST, status=1)
    assert [channel["name"] for channel in result["channels"]] == ["Bølge η"]
    assert [failure["name"] for failure in result["failures"]] == ["dead"]
    assert "no such file" in result["files"][1]["error"]
    assert analyze(file, "missing.csv", "--channel", "bølge*", *FAST, status=1)["channels"]
    assert command("analyze", file, *FAST)[2].startswith("error: dead: ")


def test_warnings_go_to_standard_error_as_well_as_into_the_json(command, file):
    _, out, err = command("analyze", file, "--channel", 1, "--end", 1500, "--json", *FAST)
    assert err.removeprefix("warning: Bølge η: ").strip() in out


@pytest.mark.parametrize(
    ("form", "encoding", "words"),
    [
        ("{0:.2f};{1:.4f}\r\n", "utf-16", ()),
        ("{1:.4E}\t{0:.2f}\n", "cp1252", ()),
        ("{1:.4f}\n", "utf-8-sig", ("--dt", 0.25)),
        ("{2:.0f}|{1:.4f}\n", "ascii", ("--time", 1, "--time-unit", "ms", "--delimiter", "|")),
    ],
)
def test_a_file_saved_another_way_gives_the_same_result(
    analyze, file, table, form, encoding, words
):
    text = "".join(form.format(t, x, 1000 * t) for t, x in table).replace("E", "D")
    other = file.with_name("other.txt")
    other.write_bytes((text.replace(".", ",") if ";" in form else text).encode(encoding))
    (saved,) = analyze(other, *words, *FAST)["channels"]
    (clean,) = analyze(file, "--channel", 1, *FAST)["channels"]
    assert saved["expected_maximum"] == pytest.approx(clean["expected_maximum"], rel=1e-4)


def test_steep_seas_and_run_ups_lose_no_crest(analyze, tmp_path):
    steep = simulate(SeaState(hs=12, tp=10.5), 10_800, 0.25, rng=4)
    probes = np.column_stack([steep, steep + 0.15 * np.maximum(steep - 4, 0) ** 2])
    np.save(tmp_path / "steep.npy", probes)
    channels = analyze(tmp_path / "steep.npy", "--dt", 0.25, *FAST)["channels"]
    for channel, probe in zip(channels, probes.T, strict=True):
        above = probe > probe.mean()
        assert channel["n_waves"] == np.sum(above[1:] & ~above[:-1]) - 1
        assert channel["observed_maximum"] == pytest.approx(probe.max() - probe.mean())


@pytest.mark.parametrize("encoding", ["ascii", "cp1252"])
def test_output_survives_a_narrow_encoding(file, encoding):
    stream = io.TextIOWrapper(io.BytesIO(), encoding)
    with contextlib.redirect_stdout(stream):
        assert main(["analyze", str(file), "--channel", "1", *map(str, FAST)]) == 0
    assert rb"\u03b7" in stream.buffer.getvalue()


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (("missing\x1b[2J\n.csv",), r"missing\x1b[2J\n.csv: there is no such file"),
        (("test.csv", "--channel", "RW9"), "the channels are 1: Bølge η, 2: dead"),
        (("test.csv", "--eta", "2.5"), "whole number"),
        (("test.csv", "--scale", "0.02"), "60 for a 1:60 model"),
    ],
)
def test_a_refusal_is_one_clean_line_and_status_2(command, file, monkeypatch, words, cause):
    monkeypatch.chdir(file.parent)
    status, out, err = command("analyze", *words, "--json")
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert cause in err


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (("--csv", "./test.csv"), "is an input"),
        (("--csv", "nowhere/out.csv"), "cannot be written"),
        (("--csv", "."), "a folder"),
        (("--csv", "out", "--report", "./out"), "same file"),
    ],
)
def test_a_bad_output_is_found_before_the_work(command, file, monkeypatch, words, cause):
    monkeypatch.chdir(file.parent)
    monkeypatch.setattr(_analyze, "analyze", pytest.fail)
    status, _, err = command("analyze", file, *words)
    assert (status, cause in err, list(file.parent.iterdir())) == (2, True, [file])


def test_a_missing_extra_is_named_before_the_work(command, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "jinja2", None)
    monkeypatch.setattr(_analyze, "analyze", pytest.fail)
    status, _, err = command("demo", "--report", tmp_path / "out.html")
    assert (status, '".[plot]"' in err) == (2, True)


def test_the_files_are_written_even_if_no_channel_has_a_result(command, file):
    table, page = file.with_name("out.csv"), file.with_name("out.html")
    assert command("analyze", file, "--channel", "dead", "--csv", table, "--report", page)[0] == 1
    assert all("does not move" in path.read_text("utf-8") for path in (table, page))


def test_ctrl_c_ends_without_a_traceback(command, monkeypatch):
    def interrupt(*args, **options):
        raise KeyboardInterrupt

    monkeypatch.setattr(_analyze, "analyze", interrupt)
    assert command("demo") == (130, "", "lhdist: interrupted\n")


@pytest.mark.skipif(os.name != "posix", reason="other systems report a closed pipe differently")
def test_a_closed_pipe_ends_the_module_quietly():
    reader, writer = os.pipe()
    os.close(reader)
    words = [sys.executable, "-m", "lhdist", "demo", *map(str, FAST)]
    done = subprocess.run(words, stdout=writer, stderr=subprocess.PIPE, check=False)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


def test_version_help_and_the_other_command_are_there(command):
    assert command("--version") == (0, f"lhdist {lhdist.__version__}\n", "")
    assert (command()[0], command("analyze")[0], command("airgap", "--help")[0]) == (2, 2, 0)


def test_every_setting_has_an_option_and_every_option_is_in_the_manual(command):
    options = set(re.findall(r"--[a-z-]+[a-z]", command("analyze", "--help")[1])) - {"--help"}
    names = {*attrs.fields_dict(Settings), *READ_OPTIONS} - {"screen", "default_method"}
    assert {f"--{name.replace('_', '-')}" for name in names} <= options
    assert options <= set(re.findall(r"`(--[a-z-]+)", MANUAL.read_text("utf-8")))


def test_every_key_and_column_is_in_the_manual(analyze, file):
    result = analyze(file, "--air-gap", 20, *FAST, status=1)
    (channel,), (failure,), (source,) = result["channels"], result["failures"], result["files"]
    columns = (re.sub("_(low|high)$", "", column) for column in COLUMNS)
    probe = lhdist.analysis.analyze(simulated_test(), 2, incident=1, resamples=0).channels[0]
    nested = {*probe.to_dict()["corrected"], *probe.to_dict()["components"][0]}
    keys = {*nested, *result, *channel, *channel["deck"], *failure, *source, *columns}
    assert keys <= set(re.findall(r"`([\w.]+)`", MANUAL.read_text("utf-8")))

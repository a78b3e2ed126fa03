import base64
import csv
import errno
import os
from html.parser import HTMLParser

import numpy as np
import pytest
from matplotlib import pyplot

from lhdist import report
from lhdist.analysis import analyze, simulated_test
from lhdist.records import Channel, Record

NAME = '=1+1<script>"{{7*7}}$\\x$\x1b[2J波'
SHOWN = NAME.replace("\x1b", "\\x1b")
FILE = "@<i>run.csv"


@pytest.fixture(scope="module")
def analysis():
    """One channel with a false sample, one dead probe, and a file that is not there."""
    sea = simulated_test()["incident"].values.copy()
    sea[20_000] = 500
    probes = (Channel(NAME, "m", sea, dt=0.25), Channel("-dead", "<u>", 0 * sea, dt=0.25))
    return analyze([Record(FILE, probes), "no such file"], air_gap=30, eta=5, resamples=100)


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.links, self.text = set(), [], ""
        self.feed(path.read_text("utf-8"))

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.links += [value for name, value in attrs if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data


@pytest.fixture(scope="module")
def page(analysis, tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "out.html"
    report.write_html(analysis, path)
    return Page(path)


def test_the_page_gives_the_verdict_first_and_the_settings_last(analysis, page):
    channel = analysis.channels[0]
    parts = (
        *("Clearance is not verified", "Summary", f"{channel.expected_maximum.value:.2f}"),
        *("no such file; check", channel.warnings[0], "Waves left out", "Settings", "Made with"),
    )
    places = [page.text.index(part) for part in parts]
    assert places == sorted(places)


def test_the_page_needs_no_other_file_and_no_pyplot(page):
    assert len(page.links) == 4
    for link in page.links:
        assert base64.b64decode(link.removeprefix("data:image/png;base64,")).startswith(b"\x89PNG")
    assert not pyplot.get_fignums()


def test_names_stay_text_on_the_page(page):
    assert SHOWN in page.text
    assert FILE in page.text
    assert "\x1b" not in page.text
    assert not page.tags & {"script", "i", "u", "link"}


def test_a_short_list_of_peaks_gets_a_page_too(tmp_path, rng):
    peaks = Record("floods", (Channel("flow", "", rng.weibull(1, 12)),))
    report.write_html(analyze(peaks, peaks=True, eta=0, resamples=0), tmp_path / "out.html")
    assert "peaks have no duration" in Page(tmp_path / "out.html").text


def test_the_table_holds_every_digit_and_no_formula(analysis, tmp_path):
    report.write_csv(analysis, tmp_path / "out.csv")
    with (tmp_path / "out.csv").open(encoding="utf-8-sig", newline="") as file:
        result, dead, unread = csv.DictReader(file)
    channel = analysis.channels[0]
    assert (result["file"], result["name"], dead["name"]) == (f"'{FILE}", f"'{SHOWN}", "'-dead")
    assert float(result["x_0.001_high"]) == channel.return_levels[0.001].high
    assert float(result["quantile_margin_low"]) == channel.deck.quantile_margin.low
    assert (result["verdict"], result["n_left_out"]) == ("clear", "1")
    empty = {key for key, value in result.items() if not (value or key.startswith("corrected"))}
    assert empty == {"scale", "error", "incident", "slope"}
    assert {key for key, value in dead.items() if value} == {"file", "name", "error"}
    assert {key for key, value in unread.items() if value} == {"file", "error"}


def test_corrected_values_and_components_are_in_every_output(tmp_path):
    analysis = analyze(simulated_test(), "run-up", incident=1, air_gap=19, resamples=100)
    channel = analysis["run-up"]
    report.write_csv(analysis, tmp_path / "out.csv")
    report.write_html(analysis, tmp_path / "out.html")
    (row,) = csv.DictReader((tmp_path / "out.csv").read_text().splitlines())
    corrected = channel.corrected.quantile_maximum
    assert float(row["corrected_quantile_maximum_high"]) == corrected.high
    assert float(row["corrected_margin_low"]) == pytest.approx(19 - corrected.high)
    assert (row["incident"], float(row["slope"])) == ("incident", channel.corrected.slope)
    papers = analyze(simulated_test(), "run-up", eta="kurtosis", resamples=0)["run-up"]
    for text in (report.as_text(analysis), Page(tmp_path / "out.html").text):
        assert f"{corrected.low:.2f} to {corrected.high:.2f}" in text
        assert f"eta = {papers.fit.eta} (papers' rule)" in text
        assert f"{papers.quantile_maximum.value:.2f}" in text
        assert f"{channel.rayleigh_ratio:.2f} times" in text


def test_of_very_many_failed_channels_the_likely_waves_are_named():
    names = [*(f"Force{k}" for k in range(99)), "WaveElev"]
    record = Record("run", tuple(Channel(name, "m", np.zeros(9), dt=1.0) for name in names))
    text = " ".join(report.as_text(analyze(record)).split())
    assert text.count("WaveElev, Force0") == text.count("and 70 more") == 2


def test_of_very_many_causes_of_failure_the_rest_is_counted():
    names = [*(f"Force{k}" for k in range(39)), "WaveElev"]
    channels = (Channel(name, "m", np.zeros(k + 2), dt=1.0) for k, name in enumerate(names))
    failures = report.as_text(analyze(Record("run", tuple(channels)))).partition("No result")[2]
    assert failures.split()[1] == "WaveElev:"
    assert (failures.count("too short"), "20 more channels" in failures) == (20, True)


def test_text_has_no_control_characters_and_keeps_failures_apart(analysis):
    text = report.as_text(analysis)
    assert text.replace("\n", "").isprintable()
    assert text.index(SHOWN) < text.index("No result") < text.index("-dead")


def test_the_verdict_tells_of_channels_that_were_not_compared_with_the_deck():
    sea = simulated_test()["incident"].values
    probes = (Channel("a", "m", sea, dt=0.25), Channel("b", "m MSL", 3 * sea, dt=0.25))
    text = report.as_text(analyze(Record("run", probes), air_gap=30, eta=5, resamples=100))
    assert "The deck is clear; 1 channel could not be compared with it." in text


@pytest.mark.parametrize("size", [1e-9, 1e-3, 1e5, 1e12])
def test_text_keeps_four_digits_at_any_size(size):
    peaks = size * np.linspace(0.1, 1, 50) ** 2 * 1.2344
    text = report.as_text(analyze(Record("a", (Channel("a", "", peaks),)), peaks=True, resamples=0))
    line = next(line for line in text.splitlines() if "Observed" in line)
    assert float(line.split()[-1]) == pytest.approx(peaks[-1], rel=5e-4, abs=0)


def test_a_failed_write_leaves_the_old_file_and_nothing_else(analysis, tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    (path := tmp_path / "out.csv").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match=r"out\.csv cannot be written \(No space"):
        report.write_csv(analysis, path)
    assert (path.read_text(), list(tmp_path.iterdir())) == ("old", [path])


@pytest.mark.skipif(os.name != "posix", reason="needs links and modes")
def test_a_link_stays_a_link_and_its_file_keeps_its_mode(analysis, tmp_path):
    (path := tmp_path / "out.csv").touch(0o600)
    (link := tmp_path / "link.csv").symlink_to(path)
    report.write_csv(analysis, link)
    assert link.is_symlink()
    assert (path.stat().st_mode & 0o777, path.stat().st_size > 0) == (0o600, True)


@pytest.mark.parametrize("write", [report.write_csv, report.write_html])
def test_an_input_is_never_overwritten(analysis, tmp_path, monkeypatch, write):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(ValueError, match="is an input"):
        write(analysis, tmp_path / "no such file")


def test_many_waves_left_out_are_counted_and_not_listed(tmp_path):
    sea = np.tile(simulated_test()["incident"].values[:4800], 3)
    sea[100:600] = np.nan
    analysis = analyze(Record("run", (Channel("wave", "m", sea, dt=0.25),)), eta=5, resamples=0)
    report.write_html(analysis, tmp_path / "out.html")
    text, left_out = Page(tmp_path / "out.html").text, analysis.channels[0].left_out
    assert f"Repeat: {sum(wave.reason == 'repeat' for wave in left_out)} waves between" in text
    assert f"at least {len(left_out)} left out" in text

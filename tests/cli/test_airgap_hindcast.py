import csv
import json

import numpy as np
import pytest
from scipy import signal, stats

import lhdist
from lhdist.report import DeckReport

TABLES = ("--demo", "--points", "deck.csv", "--seas", "late.csv", "early.csv", "--years", 30)


@pytest.fixture
def files(tmp_path, monkeypatch):
    """Four simulated years in two files."""
    monkeypatch.chdir(tmp_path)
    weather = signal.lfilter([0.6], [1, -0.8], np.random.default_rng(4).normal(size=5844))
    hs = stats.weibull_min.isf(stats.norm.sf(weather), 1.5, 0.3, 2.4)
    dates = np.datetime64("2001-01-01T00:00") + np.timedelta64(6, "h") * np.arange(hs.size)
    rows = list(map("{},{:.2f},{:.0f}".format, dates, hs, 3 + 3.4 * hs**0.5))
    for name, part in {"early": rows[:3000], "late": rows[3000:]}.items():
        (tmp_path / f"{name}.csv").write_text("\n".join(["time,hs,tp", *part]))
    (tmp_path / "deck.csv").write_text("name,x,y,air_gap\nbow,45,35,25\nstern,-45,0,12\n")
    return tmp_path


def test_python_can_do_what_the_command_does(command, files):
    fit = ("--threshold", 4.5, "--distribution", "gumbel_r", "--eta", 2)
    status, out, err = command("airgap", *TABLES, *fit, "--json")
    assert (status, err) == (0, "")
    check = lhdist.airgap.check_deck(
        lhdist.climate.read(["late.csv", "early.csv"]),
        lhdist.airgap.example_motions(),
        lhdist.airgap.read_deck("deck.csv"),
        years=30,
        family=stats.gumbel_r,
        method=lhdist.LH(2),
        threshold=4.5,
    )
    found = json.loads(out)
    assert found == DeckReport(check, simulated=True).to_dict()
    assert found["hindcast"]["years"] == pytest.approx(4)
    (stern,) = found["points"][1]["return_levels"]
    assert stern["interval"] == [end[1] for end in check.intervals[30]]
    assert stern["interval"][0] < stern["level"] < stern["interval"][1]


def test_text_table_and_page_give_the_interval_and_what_it_rests_on(command, files):
    out = command("airgap", *TABLES, "--csv", "out.csv", "--report", "out.html")[1]
    _, row = csv.DictReader((files / "out.csv").read_text().splitlines())
    margin, low, high = (12 - float(row[f"{key}_30"]) for key in ("level", "high", "low"))
    assert low < 0 < margin
    page = (files / "out.html").read_text()
    for text in (" ".join(out.split()), page):
        assert (
            f"30-year margin: {margin:.2f} m at stern (95% interval {low:.2f} to {high:.2f}" in text
        )
        assert "may reach 1 of 2 points" in text
        assert "reaches no point" not in text
        assert f"{row['n_storms']} in 4.0 years of data" in text
        assert f"threshold Hs {float(row['threshold']):.3g} m" in text
        assert "Thresholds from Hs" in text
        assert "A hindcast of 5,844 sea states" in text
    assert 'class="verdict unverified"' in page
    assert page.count("data:image/png") == 3


def test_a_real_buoy_gives_the_checked_crests(command, records, tmp_path):
    (deck := tmp_path / "deck.csv").write_text("x,y,asymmetry\n0,0,1\n")
    seas = sorted(records.glob("ndbc_site_a_*.txt"))
    out = command("airgap", "--points", deck, "--seas", *seas, "--years", 1, 100, "--json")[1]
    yearly, century = json.loads(out)["points"][0]["return_levels"]
    assert yearly["level"] == pytest.approx(5.9, rel=0.03)
    assert 10.3 < century["level"] < 11.5

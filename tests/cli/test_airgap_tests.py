"""`lhdist airgap --test`."""

import csv
import json
from pathlib import Path

import pytest

from lhdist import airgap
from lhdist.analysis import analyze, simulated_test
from lhdist.report import DeckReport
from lhdist.waves import SeaState

DECK = ("airgap", "--demo", "--points", "deck.csv", "--hs", 12, "--tp", 13.5)
TEST = ("--test", "test.json", 12, 13.5, -30)


@pytest.fixture(scope="module")
def results():
    return analyze(simulated_test(), "run-up", end=3600, eta=4, resamples=100).to_dict()


@pytest.fixture(autouse=True)
def files(results, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("test.json").write_text(json.dumps(results))
    Path("deck.csv").write_text("name,x,y,air_gap\nrun-up,40,30,30\nstern,-45,0,20\n")


def test_python_can_do_what_the_command_does(command):
    more = ("--test", "test.json", 13, 14, 90, "--test-gamma", 2, "--test-spreading", 6)
    status, out, err = command(*DECK, *TEST, *more, "--spreading", 2, "--gamma", 5, "--json")
    assert (status, err) == (0, "")
    deck, motions = airgap.read_deck("deck.csv"), airgap.example_motions()
    for sea, heading in ((SeaState(12, 13.5, 2), -30), (SeaState(13, 14, 2), 90)):
        deck = airgap.calibrate(deck, motions, "test.json", sea, heading, spreading=6)
    check = airgap.check_deck(SeaState(12, 13.5, 5), motions, deck, spreading=2)
    found = json.loads(out)
    assert found == DeckReport(check, simulated=True).to_dict()
    probed, bare = found["points"]
    assert probed["asymmetry"] == max(test["asymmetry"] for test in probed["tests"]) > 1.5
    assert (probed["left_out"], bare["left_out"]) == ([], ["run-up on columns"])
    assert (bare["tests"], bare["test_interval"]) == ([], None)


@pytest.mark.parametrize(
    "options", ["", "--gamma 1.5", "--asymmetry 1", "--spreading 4 --test-spreading 4"]
)
def test_the_tested_sea_gives_the_tested_maximum(command, results, options):
    _, out, _ = command(*DECK, *TEST, "--heading", -30, *options.split(), "--json")
    probed, (channel,) = json.loads(out)["points"][0], results["channels"]
    assert probed["quantile"] == pytest.approx(channel["quantile_maximum"])
    assert probed["test_interval"] == pytest.approx(channel["intervals"]["quantile_maximum"])


def test_text_table_and_page_show_the_factor_and_the_interval(command, monkeypatch):
    monkeypatch.setattr(DeckReport, "_plan", lambda *_: "")
    probed = json.loads(command(*DECK, *TEST, "--json")[1])["points"][0]
    _, text, _ = command(*DECK, *TEST, "--csv", "out.csv", "--report", "out.html")
    (test,), (low, high) = probed["tests"], probed["test_interval"]
    for shown in (" ".join(text.split()), Path("out.html").read_text("utf-8")):
        assert "{:.2f} to {:.2f}".format(*test["interval"]) in shown
        assert f"from the test alone, 95% interval {30 - high:.2f} to {30 - low:.2f} m" in shown
        assert "run-up on columns at the points without a probe (stern)" in shown
    row = next(csv.DictReader(Path("out.csv").read_text().splitlines()))
    assert (float(row["test_high"]), row["test_factors"]) == (high, f"{test['asymmetry']:.4g}")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--test test.json 12 13.5 head", "three numbers"),
        ("--test test.json 12 13.5 7", "unknown heading 7"),
        ("--test deck.csv 12 13.5 0", "deck.csv is not a whole result of lhdist analyze"),
        ("--test none.json 12 13.5 0", "none.json"),
        ("--test test.json 0.24 1.9 0", "give Hs and Tp at full scale"),
        ("--test test.json 12 13.5 0 --csv test.json", "test.json"),
        ("--test-gamma 2", "cannot be used without --test"),
    ],
)
def test_bad_input_is_refused(command, words, message):
    status, out, err = command(*DECK, *words.split())
    assert (status, out) == (2, "")
    assert message in err

"""A verdict rests on the kinds of warnings and notes, never on their words."""

import re
from pathlib import Path

import attrs
import numpy as np
import pytest
from scipy import stats

import lhdist
from lhdist import LH, Blend, FitWarning, weibull3
from lhdist.analysis import analyze
from lhdist.records import Channel, Note, Record, read
from lhdist.waves import HARMLESS

RAYLEIGH = stats.weibull_min.ppf(np.arange(1, 1000) / 1000, 2)
LIMITED, CLIPPED = np.tanh(RAYLEIGH), RAYLEIGH.clip(0, 2)


class Unsure(lhdist.Estimator):
    """A user's estimator, which doubts the fits of another."""

    def __init__(self, method):
        self.method = method

    def estimate(self, family, samples):
        found = self.method.checked_estimate(family, samples)
        return attrs.evolve(found, exact=False, message="this is only the nearest fit")


def findings_of(peaks, **options):
    record = Record("run", (Channel("wave", "m", peaks),))
    options = {"peaks": True, "screen": False, "resamples": 0} | options
    return {(f.kind, f.severity.name) for f in analyze(record, **options)["wave"].findings}


@pytest.mark.parametrize(
    "words", [None, "Achtung", "nearest", "values are equal, too low: it understates the tail"]
)
def test_rewording_a_fit_warning_changes_no_finding(monkeypatch, words):
    for module in ("_fit", "_result") if words else ():
        monkeypatch.setattr(f"lhdist.results.{module}.describe", lambda *_: words)
    assert findings_of(LIMITED, method="blend") == {("nearest_member", "NOTE")}
    assert findings_of(CLIPPED, method="blend") == {("doubtful_fit", "WARNING")}
    assert findings_of(CLIPPED, method="blend", screen=True) == {("clipped_top", "WARNING")}
    assert findings_of(np.append(RAYLEIGH, 6), eta=0) == {("unlikely_maximum", "WARNING")}


@pytest.mark.parametrize(
    ("kind", "verdict"),
    [("nearest", "clear"), ("clipped", "unverified"), ("", "unverified"), ("new", "unverified")],
)
@pytest.mark.parametrize("words", ["only the nearest fit", "it understates the tail"])
def test_only_a_kind_known_to_be_harmless_leaves_a_deck_clear(
    monkeypatch, run, sea, kind, verdict, words
):
    def fit(*args, **options):
        lhdist._lib.warn(words, FitWarning, kind)
        return lhdist.fit(*args, **options)

    monkeypatch.setattr("lhdist.analysis._channel.fit", fit)
    assert run(sea[:16_000], air_gap=50, resamples=100).verdict == verdict


def test_a_doubt_of_a_users_estimator_bars_clear(run, sea):
    options = {"air_gap": 50, "resamples": 100, "eta": None}
    for part, verdict in ((LH(4), "clear"), (Unsure(LH(4)), "unverified")):
        assert run(sea[:16_000], method=Blend([(weibull3, part, 1)]), **options).verdict == verdict


@pytest.mark.parametrize(
    ("data", "method", "kind"),
    [
        (LIMITED, Blend(), "nearest"),
        (LIMITED, Unsure(Blend()), "inexact"),
        (CLIPPED, Blend(), "clipped"),
        (np.append(RAYLEIGH, 6), LH(0), "too_low"),
        (np.append(1 - stats.expon.ppf(np.arange(1, 500) / 500), 9), LH(0), "too_low"),
        ([LIMITED, CLIPPED], Blend(), "clipped"),
        ([LIMITED, 0 * LIMITED], Blend(), "constant"),
    ],
)
def test_a_warning_has_the_kind_of_its_gravest_flaw(data, method, kind):
    with pytest.warns(FitWarning) as caught:
        fit = weibull3.fit(data, method=method, axis=-1)
    assert [warning.message.kind for warning in caught] == [kind]
    assert type(fit.message) is str


def test_each_fit_of_a_batch_is_told_its_own_flaw():
    with pytest.warns(FitWarning):
        fits = weibull3.fit([LIMITED, CLIPPED, RAYLEIGH], method=Blend(), axis=-1)
    limited, clipped, sound = (fits.select(i).message for i in range(3))
    assert "nearest" in limited
    assert "trim_top" in clipped
    assert "nearest" not in clipped + fits.to_dict()["message"][1]
    assert not sound


@pytest.mark.parametrize(
    ("note", "finding"),
    [
        (Note("lost_samples", "Achtung", "wave"), "reading"),
        (Note("lost_samples", "Achtung", "eta"), "reading"),
        (Note("skipped_lines", "The line 'wave' was skipped."), None),
        (Note("downwards", "Achtung", "wave"), "reading_in_doubt"),
        (Note("new", "Achtung", "wave"), "reading_in_doubt"),
    ],
)
def test_a_note_reaches_its_channel_and_counts_by_its_kind(sea, kinds, note, finding):
    channel = Channel("wave", "m", sea[:16_000], dt=0.25, aliases=("eta",))
    record = Record("run", (channel,), notes=(note.message,), full_notes=(note,))
    analysis = analyze(record, air_gap=50, eta=4, resamples=100)
    assert {k for k in kinds(analysis["wave"]) if k.startswith("reading")} == {finding} - {None}
    assert analysis.verdict == ("unverified" if finding == "reading_in_doubt" else "clear")


def test_a_probe_that_is_positive_downwards_is_in_doubt_unless_it_is_a_gap(seas, kinds):
    xarray = pytest.importorskip("xarray")
    eta = ("probe", "time"), 50 + seas[:2, :16_000], {"units": "m", "positive": "down"}
    record = read(xarray.Dataset({"eta": eta}, {"probe": ["a", "b"]}), dt=0.25)
    assert [type(note) for note in record.notes] == [str] * len(record.full_notes)
    for quantity, kind in (("crests", "reading_in_doubt"), ("gaps", "reading")):
        assert kind in kinds(analyze(record, quantity=quantity, eta=4, resamples=0)["b"])


def kinds_in_the_source():
    """The kinds with which findings are made, but for the few that come from a variable."""
    for path in Path(lhdist.__file__).parent.rglob("*.py"):
        yield from re.findall(r'\bFinding\(\s*"(\w+)"', path.read_text("utf-8"))


def test_the_manual_gives_every_kind_of_finding_with_its_effect_on_the_verdict():
    manual = (Path(__file__).parents[2] / "docs" / "command.md").read_text("utf-8")
    rows = re.findall(r"^\| (`.*?) \|.*\| (.*) \|$", manual.split("\n## Findings")[1], re.M)
    effects = {kind: effect for kinds, effect in rows for kind in re.findall(r"`(\w+)`", kinds)}
    assert {*kinds_in_the_source(), *HARMLESS, "reading_in_doubt"} <= effects.keys()
    notes = {"unit_converted", "inverted", "empty_cells", "rate_change", "rounded_times"}
    notes |= {"nearest_resamples", "partly_corrected", "whole_calibration"}
    assert {kind for kind, effect in effects.items() if effect == "none"} == HARMLESS | notes

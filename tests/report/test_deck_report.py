import csv
import json

import pytest

from lhdist import RangeWarning, airgap
from lhdist.climate import Climate
from lhdist.report import DeckReport

DECK = airgap.Deck([(0, 0), (9, 9)], [30, 25], names=["bow", "stern"])
HS, TP = [4, 8, 12, 16], [9, 11.5, 14, 16]


def words(report):
    return " ".join(report.as_text().split())


@pytest.fixture(scope="module")
def short():
    """Its highest sea comes once in 340 years."""
    with pytest.warns(RangeWarning, match="10,000-year level.*only a lower bound"):
        return airgap.check_deck(Climate(HS, TP, shares=[0.9, 0.01, 1e-4, 1e-6]), None, DECK)


def test_the_return_periods_lead_and_the_worst_sea_is_called_rare(short):
    text = words(DeckReport(short))
    first = f"Smallest 100-year margin: {short.margin_at(100)[1]:.2f} m at stern. The water reaches"
    assert text.index("Smallest") == text.index(f"{first} no point.")
    assert "however rare: Smallest margin" in text
    assert "once in about 340 years" in text


def test_a_return_level_beyond_the_table_is_at_least_so_high_and_clears_nothing(
    short, tmp_path, monkeypatch
):
    monkeypatch.setattr(DeckReport, "_plan", lambda *_: "")  # drawing is slow
    report, height = DeckReport(short), short.return_levels[10_000][1]
    report.write_csv(tmp_path / "out.csv")
    report.write_html(tmp_path / "out.html")
    page = (tmp_path / "out.html").read_text()
    for text in (words(report), page):
        assert (
            f"at most {25 - height:.2f} m at stern, where the upwell is at least {height:.2f}"
            in text
        )
        assert text.count("reaches no point") == 1  # in 100 years
    assert f">={height:.2f} <={25 - height:.2f}" in words(report)
    assert 'class="verdict unverified"' in page
    assert "only a lower bound" in page
    row = next(csv.DictReader((tmp_path / "out.csv").read_text().splitlines()))
    assert (row["is_lower_bound_100"], row["is_lower_bound_10000"]) == ("False", "True")
    assert "at least" not in repr(short)


def test_the_output_does_not_grow_with_the_table(rng):
    sizes = []
    for count in (30, 30_000):
        site = Climate(rng.uniform(1, 9, count), 13, shares=[1 / count] * count)
        with pytest.warns(RangeWarning, match="lower bound"):
            report = DeckReport(airgap.check_deck(site, None, DECK))
        sizes.append(len(report.as_text() + json.dumps(report.to_dict())))
    assert sizes[1] == pytest.approx(sizes[0], rel=0.05)


def test_the_files_that_were_read_are_named_and_never_overwritten(tmp_path):
    paths = [
        str(tmp_path / name) for name in ("1990.csv", "91.csv", "92.csv", "93.csv", "deck.csv")
    ]
    site = Climate(HS, TP, sources=paths[:4], description="rows of Hs and Tz")
    report = DeckReport(airgap.check_deck(site, None, airgap.Deck([(0, 0)], source=paths[4])))
    text = " ".join(report.as_text(width=1000).split())
    assert f"from 4 files, {paths[0]} to {paths[3]}; long-crested Read as rows of Hs and Tz" in text
    assert report.to_dict()["files"] == {"points": paths[4], "seas": ", ".join(paths[:4])}
    for path in paths:
        with pytest.raises(ValueError, match="is an input"):
            report.write_csv(path)

"""From the files that engineers have to the margins, where a slip would be unsafe."""

import json
import re

import numpy as np
import pytest

DECK = "name,x,y,air_gap\nbow,45,35,16\nstern,-45,0,15\nside,20,-35,16\n"
SEAS = "hs,tp,share\n3,9,0.5\n3,13,0.4\n7,9,0.03\n7,13,0.06\n11,13,0.01\n"


@pytest.fixture
def run(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(*words, **tables):
        """The JSON, or the message of a refusal."""
        for name, text in ({"points": DECK} | tables).items():
            (tmp_path / f"{name}.csv").write_text(text, "utf-8")
            words += (f"--{name}", f"{name}.csv")
        status, out, err = command("airgap", *words, "--json")
        return json.loads(out) if status == 0 else err

    return run


def heights(found):
    return [
        [point["margin"], *(each["level"] for each in point["return_levels"])]
        for point in found["points"]
    ]


def further_warnings(found):
    return [text for text in found["warnings"] if "lower bound" not in text]


@pytest.mark.parametrize(
    ("tables", "warnings"),
    [
        ({"points": DECK.replace("stern", "#2 stern")}, 0),
        ({"points": "X (metres);Y (feet);Air gap (cm)\n45;0;1600\n0;9;1500\n9;0;1600\n"}, 0),
        ({"seas": "Hs/Tp,9,13\n3,500,400\n7,30,60\n11,,10\n"}, 0),
        ({"seas": "Tp/Hs,3,7,11\n9,0.5,0.03,0\n13,0.4,0.06,0.01\n"}, 0),
        ({"seas": "Winter\nHs \\ Tp,7-11,11-15,Sum\n9-13,-,1,1\n5-9,3,6,9\n1-5,50,40,90\n"}, 0),
        ({"seas": "Significant wave height (m);Peak period (s);Occurrence [‰]\n"
          "3;9;500\n3;13;400\n7;9;30\n7;13;60\n11;13;10\n"}, 0),
        ({"seas": "hs,tp,share [%]\n3,9,50.1\n3,13,40.1\n7,9,3\n7,13,6\n11,13,1\n"}, 0),
        ({"seas": SEAS + "1.5,2.5,1e-7\n0,4,1e-7\n"}, 1),
    ],
)  # fmt: skip
def test_each_way_to_write_a_table_gives_the_same_margins(run, tables, warnings):
    found = run(**{"seas": SEAS} | tables)
    np.testing.assert_allclose(heights(found), heights(run(seas=SEAS)), rtol=2e-4)
    assert len(further_warnings(found)) == warnings


@pytest.mark.parametrize(
    ("seas", "warnings"),
    [
        ("name,hs,tp\n1 yr,3,9\n10 yr,7,13\nMax,11,13\n", 0),
        ("hs,tp\n7,13\n99.00,99.00\nNaN,NaN\n11,13\n", 1),
    ],
)
def test_the_sea_that_governs_is_neither_lost_nor_a_missing_mark(run, seas, warnings):
    found = run(seas=seas)
    assert ([point["hs"] for point in found["points"]], len(found["warnings"])) == (
        [11] * 3,
        warnings,
    )


def test_a_bad_cell_is_named_with_its_line(run):
    assert "15*" in run("--air-gap", 20, points=DECK.replace("15", "15*"), seas=SEAS)
    message = run(seas="hs,tp\n3,9\n7,13\n>11,13\n")
    assert ">11" in message
    assert "line 4" in message


def test_text_and_json_say_how_the_table_was_understood(run, command, tmp_path):
    matrix = ",7,10\n3,500,400\n7,30,60\n11,,10\n"
    assert "--period" in run(seas=matrix)
    found = run("--period", "Tz", seas=matrix)
    assert found["points"][0]["tp"] == pytest.approx(10 / 0.777, rel=0.01)
    said = found["settings"]["description"]
    assert "Tz" in said
    tables = ("--points", "points.csv", "--seas", "seas.csv", "--period", "tz")
    assert f"Read as {said}" in " ".join(command("airgap", *tables)[1].split())


def test_the_sheets_of_one_workbook_serve_both_tables(run, command, tmp_path):
    book = pytest.importorskip("openpyxl").Workbook()
    for name, text in {"winter": "hs,tp\n9,12", "deck": DECK, "year": SEAS}.items():
        sheet = book.create_sheet(name)
        for line in text.splitlines():
            sheet.append(line.split(","))
    book.save("book.xlsx")
    expected = heights(run(seas=SEAS))
    for words in (
        "--points book.xlsx --points-sheet deck --seas book.xlsx --sheet year",
        "--points book.xlsx --sheet deck --seas seas.csv",
    ):
        assert heights(json.loads(command("airgap", *words.split(), "--json")[1])) == expected


@pytest.mark.parametrize(
    ("name", "options", "expected", "is_lower_bound"),
    [
        ("metno_scatter.csv", [], [10.14, 12.79], [True, True]),  # its top class: 1.2 a year
        ("mwave_emec.csv", ["--period", "tz"], [10.28, 13.42], [False, True]),
    ],
)
def test_real_scatter_diagrams(run, records, name, options, expected, is_lower_bound):
    words = ["--seas", records / name, "--asymmetry", 1, "--years", 1, 100, *options]
    found = run(*words, points="x,y\n0,0\n")["points"][0]["return_levels"]
    np.testing.assert_allclose([each["level"] for each in found], expected, rtol=0.01)
    assert [each["is_lower_bound"] for each in found] == is_lower_bound


def test_a_real_contour(run, records):
    words = ["--seas", records / "mhkit_contour_46022.csv", "--asymmetry", 1]
    (found,) = run(*words, points="x,y\n0,0\n")["points"]
    np.testing.assert_allclose(
        [found["quantile"], found["hs"], 0.903 * found["tp"]], [13.73, 13.09, 18.04], rtol=0.01
    )


class TestTheSameHullInAnotherRun:
    MOVED = "name,x,y,air_gap\nbow,75,55,16\nstern,-15,20,15\nside,50,-15,16\n"

    @pytest.fixture
    def table(self, records):
        return np.loadtxt(records / "mss_semisub.4")

    @pytest.fixture
    def hull(self, run, table):
        def hull(*words, shift=(0, 0), turn=0, factor=1, **tables):
            period, heading, mode = table.T[:3]
            along = shift @ np.array([np.cos(np.radians(heading)), np.sin(np.radians(heading))])
            value = table[:, 5:] @ [1, 1j] * np.exp(-1j * (2 * np.pi / period) ** 2 / 9.81 * along)
            value *= factor
            parts = [abs(value), np.angle(value, deg=True), value.real, value.imag]
            np.savetxt("hull.4", np.transpose([period, heading + turn, mode, *parts]), "%.7g")
            return run("--motions", "hull.4", "--hs", 14, "--tp", 13.5, *words, **tables)

        return hull

    @pytest.mark.parametrize(
        ("options", "expected"),
        [("--mirror --heading 270", 14.23), ("--heading 90 --mean-inclination 2", 15.80)],
    )
    def test_mirroring_and_tilt_act_about_a_moved_hull(self, hull, options, expected):
        found = hull("--center", 30, 20, 0, *options.split(), shift=(30, 20), points=self.MOVED)
        assert found["points"][1]["quantile"] == pytest.approx(expected, abs=0.01)

    @pytest.mark.parametrize(
        ("change", "numbers"), [({"shift": (30, 20)}, [30, 20]), ({"turn": 30}, [30])]
    )
    def test_a_place_that_was_not_stated_is_found(self, hull, change, numbers):
        found = hull("--heading", 90, **change)
        message = found if isinstance(found, str) else found["warnings"][0]
        said = np.array(re.findall(r"-?\d+(?:\.\d+)?", message), float).round()
        assert "long-wave check" in message
        assert set(numbers) <= set(said)

    def test_a_period_without_values_is_left_out_and_named(self, hull, table):
        longest = table[:, 0].max()
        found = hull("--heading", 90, factor=np.where(table[:, 0] == longest, np.nan, 1))
        assert found["points"][1]["quantile"] == pytest.approx(14.23, abs=0.01)
        assert f"{longest:.3g}" in found["warnings"][0]

import csv
import json

import attrs
import numpy as np
import pytest

from lhdist import airgap
from lhdist.waves import SeaState

DECK = "name,x [m],y [m],air_gap [m]\nbow,40,0,14\n<stern>,-40,0,12\n=port,0,30,13\n"
POINTS, GAPS = [(40, 0), (-40, 0), (0, 30)], [14, 12, 13]
SEAS = "hs,tp\n12,11.5\n14,13.5\n"
CLIMATE = "Hs [m];Tp [s];share [%]\n4;9;20\n8;11,5;1\n12;14;0,01\n16;15;1e-7\n"
SEMI = airgap.example_motions()


def write_wamit(path, omega, headings, values):
    heading, number, frequency = np.indices(values.shape).reshape(3, -1)
    flat = values.ravel()
    columns = [2 * np.pi / omega[frequency], headings[heading], number + 1]
    rows = np.transpose([*columns, abs(flat), np.angle(flat, deg=True), flat.real, flat.imag])
    np.savetxt(path, rows[np.isfinite(flat)], "%.8E")


@pytest.fixture(scope="module")
def half(tmp_path_factory):
    """A .4 file with the headings 0 to 180 in steps of 30."""
    path = tmp_path_factory.mktemp("wamit") / "semi.4"
    write_wamit(path, SEMI.omega, SEMI.headings[:13:2], SEMI.values[:13:2])
    return path


@pytest.fixture
def run(command, half, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(options="", deck=DECK, seas=SEAS, motions=half):
        (tmp_path / "deck.csv").write_text(deck)
        (tmp_path / "seas.csv").write_text(seas)
        files = ["--points", "deck.csv", "--seas", "seas.csv"]
        return command(
            "airgap", *files, *(["--motions", motions] if motions else []), *options.split()
        )

    return run


@pytest.fixture
def result(run):
    def result(options="", **tables):
        status, out, err = run(f"--json {options}", **tables)
        assert status == 0, err
        return json.loads(out, parse_constant=pytest.fail)

    return result


def column(found, key):
    return [point[key] for point in found["points"]]


def test_each_point_gets_its_smallest_margin_and_the_case_that_governs(result):
    found = result("--mirror")
    levels = airgap.upwell(
        [SeaState(12, 11.5), SeaState(14, 13.5)], SEMI, POINTS, range(0, 360, 30)
    )
    highest = levels.quantile(0.9).max(axis=(0, 1))
    np.testing.assert_allclose(column(found, "margin"), GAPS - highest, atol=1e-5)
    for point, level in zip(found["points"], highest, strict=True):
        sea, xy = SeaState(point["hs"], point["tp"]), (point["x"], point["y"])
        assert airgap.upwell(sea, SEMI, xy, point["heading"]).quantile(0.9) == pytest.approx(level)
    assert (found["worst"], found["warnings"]) == ("<stern>", [])


def test_headings_are_mirrored_only_when_told(run, result):
    found = result()
    assert max(found["settings"]["headings"]) == 180
    assert "--mirror" in found["warnings"][0]
    status, _, err = run("--heading 0 -30")
    assert status == 2
    assert "unknown heading -30" in err
    assert result("--heading 0 -30 --mirror")["settings"]["headings"] == [0, -30]


def test_the_real_semi_gives_the_checked_value(result, records):
    tables = {"deck": "x,y\n-40,0\n", "seas": "hs,tp\n14,13.5\n"}
    found = result("--heading 0 --air-gap 12", motions=records / "mss_semisub.4", **tables)
    assert column(found, "margin") == [pytest.approx(12 - 12.55, abs=0.02)]


def test_the_options_reach_the_library(result):
    options = "--mirror --heading 30 --spreading 4 --duration 3600 --fractile 0.8 --gamma 2"
    found = result(f"{options} --asymmetry 1.3 --mean-inclination 1 -2 --slow-inclination 3")
    coarse = attrs.evolve(SEMI, headings=SEMI.headings[::2], values=SEMI.values[::2])
    tilts = {"mean_inclination": (1, -2), "slow_inclination": 3}
    expected = airgap.upwell(
        SeaState(14, 13.5, 2), coarse, POINTS, 30, None, 1.3, 4, duration=3600, **tilts
    )
    np.testing.assert_allclose(column(found, "quantile"), expected.quantile(0.8), rtol=1e-6)


def test_shares_give_the_long_term_values_of_a_fixed_deck(result):
    seas = "hs,tz,probability\n4,7,0.2\n8,9,0.01\n12,11,0.0001\n"
    found = result("--asymmetry 1", seas=seas, motions=None)
    levels = found["points"][0]["return_levels"]
    assert [each["years"] for each in levels] == [100, 10_000]
    np.testing.assert_allclose([each["level"] for each in levels], [13.5813, 16.3599], rtol=1e-3)
    assert levels[0]["margin"] == 14 - levels[0]["level"]
    assert "add higher" in found["warnings"][0]


def test_units_and_empty_cells_of_the_tables(result):
    deck = "x_cm,y [ft],gap [mm],asymmetry,remark\n"
    deck += "4000,0,14000,1.2,7\n-4000,0,,1.2,7\n0,98.4252,13000,1.2,7\n"
    found = result("--air-gap 12", deck=deck, seas="hs,tp,heading [rad]\n14,13.5,3.14159265\n")
    expected = column(result("--heading 180"), "margin")
    np.testing.assert_allclose(column(found, "margin"), expected, atol=1e-5)
    assert column(found, "y") == pytest.approx([0, 0, 30])
    assert "remark are not used" in found["warnings"][0]


@pytest.mark.parametrize("names", [["0", "1", "2"], ["bow", "101", "102"]])
def test_points_keep_names_that_are_numbers(result, names):
    deck = "id,x,y\n" + "".join(f"{name},5,{name.count('1')}\n" for name in names)
    assert column(result(deck=deck, motions=None), "name") == names


def test_a_column_of_compass_directions_is_not_ignored_in_silence(result):
    found = result(seas="hs,tp,direction\n9,12,N\n8,12,SW\n", motions=None)
    assert "direction are not used" in found["warnings"][0]


def test_a_surface_comes_from_field_points_or_from_a_stored_file(result, tmp_path):
    angles = np.radians(SEMI.headings)
    downstream = (np.array(POINTS) @ [np.cos(angles), np.sin(angles)]).T[..., None]
    values = 1.1 * np.exp(-1j * SEMI.omega**2 / 9.80665 * downstream)
    write_wamit(tmp_path / "semi.6p", SEMI.omega, SEMI.headings[:1], values[:1])
    surface = airgap.Surface(SEMI.omega, SEMI.headings, POINTS, values, radiated=True)
    airgap.Diffraction(SEMI, surface).save("semi.nc")

    expected = column(result("--heading 0 --asymmetry 1.32"), "margin")
    field = result("--heading 0 --surface semi.6p")
    assert "radiates" in field["warnings"][0]
    assert not result("--heading 0 --surface semi.6p --radiated")["warnings"]
    without = result("--heading 0 --surface none --asymmetry 1.32", motions="semi.nc")
    for found in (field, result("--heading 0", motions="semi.nc"), without):
        np.testing.assert_allclose(column(found, "margin"), expected, atol=1e-5)


def test_text_table_and_page_say_the_same_and_what_is_left_out(run, result, tmp_path):
    status, out, err = run("--mirror --years 100 --csv out.csv --report out.html", seas=CLIMATE)
    assert (status, err) == (0, "")
    stern = result("--mirror --years 100", seas=CLIMATE)["points"][1]
    page = (tmp_path / "out.html").read_text()
    for text in (" ".join(out.split()), page):
        assert f"Smallest margin: {stern['margin']:.2f} m at" in text
        assert f"100-year margin: {stern['return_levels'][0]['margin']:.2f} m" in text
        assert "Left out: diffraction by the hull" in text
        assert "compliance with no standard" in text
    assert "<stern>" not in page
    assert page.count("data:image/png") == 2
    rows = list(csv.DictReader((tmp_path / "out.csv").read_text().splitlines()))
    assert [row["name"] for row in rows] == ["bow", "<stern>", "'=port"]
    assert float(rows[1]["level_100"]) == stern["return_levels"][0]["level"]


def test_without_an_air_gap_it_gives_the_upwell(run):
    status, out, _ = run("--report out.html", deck="x,y\n0,0\n", motions=None)
    assert status == 0
    assert "Highest upwell: 18.00 m at point 1, in Hs 14 m" in out


def test_the_demo_needs_no_files(command):
    status, out, err = command("airgap", "--demo")
    assert (status, err) == (0, "")
    assert "simulated" in out
    assert "Smallest 10,000-year margin" in out


@pytest.mark.parametrize(
    ("options", "tables", "cause"),
    [
        ("", {"deck": "a,y\n1,2\n"}, "no column x; its columns are a, y"),
        ("", {"deck": "x,y\n1,2\n3,\n"}, "line 3: y is empty"),
        ("", {"deck": "x [kg],y\n1,2\n"}, "'kg'"),
        ("", {"deck": "x,y,gap\n1,2,high\n3,4,low\n"}, "line 2: air_gap is 'high'"),
        ("", {"deck": "x,y,gap,air_gap\n1,2,13,14\n"}, "two columns give air_gap"),
        ("--air-gap 15", {}, "both --air-gap and deck.csv"),
        ("", {"seas": "hs,tp\n14,6\n"}, "too steep to exist"),
        ("", {"seas": "hs,tp,share\n4,9,0.8\n8,11,0.3\n"}, "shares sum to 1.1"),
        ("", {"seas": "hs,tp,share\n4,9,0.8\n8,11,-0.1\n"}, "negative"),
        ("", {"seas": "hs,tp,share\n14,14,1e-6\n"}, "cannot give a return period of 100 years"),
        ("--heading 0", {"seas": "hs,tp,heading\n4,9,0\n"}, "its own heading"),
        ("--years 50", {}, "needs each sea's share"),
        ("--hs 3", {}, "--hs cannot be used with --seas"),
        ("--sigma 3", {}, "--sigma cannot be used for a whole deck"),
        ("--length 3", {"motions": None}, "--length cannot be used without a WAMIT file"),
        ("--mirror", {"motions": None}, "--mirror cannot be used"),
        ("", {"motions": "lost.4"}, "lost.4 is not a file"),
        ("--csv deck.csv", {}, "is an input"),
    ],
)
def test_bad_input_is_named(run, options, tables, cause):
    status, out, err = run(options, **tables)
    assert (status, out) == (2, "")
    assert cause in err


def test_tables_get_no_hint_of_an_option_that_the_command_lacks(run):
    status, _, err = run("--heading 0", deck="name,x,y\n1A,-40,0\n2,40,0\n3,0,0\n4B,0,9\n")
    assert (status, err) == (0, "")
    status, out, err = run("--heading 0 --json", deck="x,y,name\n-40,0,A\n\n40,0,B\n")
    assert (err, [point["name"] for point in json.loads(out)["points"]]) == ("", ["A", "B"])
    status, _, err = run(deck="-40,0\n40,0\n")
    assert status == 2
    assert "first row of names" in err
    assert "--" not in err


def test_a_rare_sea_that_governs_is_called_rare(run):
    _, out, _ = run("--mirror", seas=CLIMATE)
    assert "once in about 340,000 years" in " ".join(out.split())

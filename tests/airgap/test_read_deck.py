"""The table of deck points, and through it the rules of every strict table."""

import csv
import gzip
import io
import zipfile

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import constants

from lhdist import RecordWarning
from lhdist.airgap import read_deck
from lhdist.records import RecordError

POINTS, GAPS = [[45, 35], [-45.5, 0]], [16, 15.25]
PLAIN = "name,x,y,air_gap\nport,45,35,16\nstern,-45.5,0,15.25\n"


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8", **options):
        (tmp_path / "deck.csv").write_bytes(text.encode(encoding))
        return read_deck(tmp_path / "deck.csv", **options)

    return read


def assert_plain(deck, names=("port", "stern")):
    assert deck.names == names
    np.testing.assert_allclose(deck.points, POINTS, rtol=1e-12)
    np.testing.assert_allclose(deck.air_gap, GAPS, rtol=1e-12)


@pytest.mark.parametrize(
    "text",
    [
        PLAIN.rstrip(),
        PLAIN.replace("\n", "\r"),
        PLAIN.replace("\n", ",,\r\n"),
        PLAIN.replace("\n", "\n\n,,,\n"),
        PLAIN.replace(",", " , "),
        PLAIN.replace(",", "   "),
        PLAIN.replace(",", "\t").replace(".", ","),
        PLAIN.replace(",", " ").replace(".", ","),
        PLAIN.replace("-", "\N{MINUS SIGN}"),
        "sep=;\n" + PLAIN.replace(",", ";").replace(".", ","),
        "Deck of hull 12, rev. 3\nx and y from midships\n\n" + PLAIN,
        "# drawn by hand\n# " + PLAIN + "# the end\n",
        PLAIN.replace("\nstern", "\nname,x,y,air_gap\nstern"),
        '"name","x","y","air_gap"\n"port","45","35","16"\n"stern","-45,5","0","15,25"\n',
        '"x","y","air gap"\n"port",45,35,16\n"stern",-45.5,0,15.25\n',
        ",x,y,gap\nport,45,35,16\nstern,-45.5,0,15.25\n",
        "Point;X (metres);Y [m];Air gap (cm)\nport;45;35;1600\nstern;-45,5;0;1525\n",
        "id,x_mm,y in m,Still water gap\nport,45000,35,16 m\nstern,-45500,0,15.25 m\n",
        "name,x,y,gap\n-,cm,m,[mm]\nport,4500,35,16000\nstern,-4550,0,15250\n",
        ",cm,m,mm\nname,x,y,gap\nport,4500,35,16000\nstern,-4550,0,15250\n",
        "name  x (m)  y (m)  air gap (m)\nport 45 35 16\nstern -45.5 0 15.25\n",
        "name\tx\ty\tgap\nport\t\t45\t35\t16\nstern\t-45.5\t0\t15.25\n",
        "name x\ty gap\nport 45\t35 16\nstern -45.5\t0 15.25\n",
        "|name|x|y|gap|\n|---|---|---|---|\n|port|45|35|16|\n|stern|-45.5|0|15.25|\n",
    ],
)
def test_a_table_may_be_written_in_many_ways(read, text):
    assert_plain(read(text))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_any_unicode_is_read(read, encoding):
    assert_plain(read(PLAIN.replace("port", "bøy"), encoding), ("bøy", "stern"))


def test_a_guessed_code_page_is_said(read):
    with pytest.warns(RecordWarning, match="not UTF-8"):
        assert_plain(read(PLAIN.replace("port", "bøy"), "cp1252"), ("bøy", "stern"))


@pytest.mark.parametrize(
    ("unit", "metres"),
    [("ft", constants.foot), ("inches", constants.inch), ("mm", constants.milli), ("dm", 0.1)],
)
def test_lengths_have_the_sizes_that_scipy_gives_them(read, unit, metres):
    deck = read(f"x [{unit}],y,gap ({unit})\n100,7,50\n")
    np.testing.assert_allclose([*deck.points[0], *deck.air_gap], [100 * metres, 7, 50 * metres])


@pytest.mark.parametrize("name", ["#2 stern", "% aft", "// 1", "Total", "Max", "NaN", "1e3"])
@pytest.mark.parametrize("last", [False, True])
def test_no_name_makes_a_point_vanish(read, name, last):
    names = ("port", name) if last else (name, "stern")
    assert_plain(read(PLAIN.replace("stern" if last else "port", name)), names)


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("x,y,gap\n45,35,16\n#1,2,3\n-45.5,0,15.25\n", r"line 3 \('#1 2 3'\)"),
        ("x,y,gap\n45,35,16\n-45.5,0,15.25\nFrom drawing A,,\n", "line 4"),
        ("id,x,y,gap\n1,45,35,16\n2,-45.5,0,15.25\nSum,-0.5,35,31.25\n", "line 4"),
        ("1,2,3\nx,y,gap\n45,35,16\n-45.5,0,15.25\n", "line 1"),
        ("x,y,gap,z\n45,35,16,1\n-45.5,0,15.25,2\n", r"column\(s\) z are not used"),
        ("x,y,gap,\n45,35,16,1\n-45.5,0,15.25,2\n", r"column\(s\) number 4"),
    ],
)
def test_what_is_left_out_is_named(read, text, named):
    with pytest.warns(RecordWarning, match=named):
        assert_plain(read(text), ("1", "2"))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("x,y,gap\n1,2,\n\n3,4,15*\n", r"line 4: air_gap is '15\*'"),
        ("x,y,gap\n1,2,\n3,4,#REF!\n", "line 3: air_gap is '#REF!'"),
        ("x,y,gap\n1,2,\n3,4,inf\n", "line 3: air_gap is 'inf'"),
        ("x,y,gap\n1,2,\n3,4,1_5\n", "line 3: air_gap is '1_5'"),
        ("x,y,gap\n1,2,\n3,4,-15\n", "line 3: air_gap must be positive"),
        ("name,x,y\na,1,2\n#2,3,\n", "line 3: y is empty"),
        ("name,x,y\na,1,2\n#2,3,4?\n", r"line 3: y is '4\?'"),
        ("x,y\n1,2\n3,5,4,5\n", "line 3: it has 4 cells, but there are 2 names"),
        ("name x y\na 1 2\n3 4\n", "line 3: it has 2 cells"),
        ("x;y\n1.250;2\n3;4\n", "line 2: x is '1.250', which may be 1250 or a fraction"),
        ("x,y\n", "no rows"),
        ("1,2\n3,4\n", "first row of names"),
        ("x,y,gap (yd)\n1,2,\n", "air_gap is in 'yd'"),
        ("x,y,gap,air gap\n1,2,3,4\n", "two columns give air_gap"),
        ("x [m],y\nmm,m\n1,2\n", r"line 2: the unit of x \[m\] is mm"),
        ("All dimensions in ft\nx,y\n1,2\n", "line 1: this remark speaks of ft"),
        ("x,y\n1,2\n# Units: mm\n", "line 3: this remark speaks of mm"),
        ("x,y,Units\n1,2,m\n3,4,ft\n", "line 3: Units is ft, but x has no unit"),
        ("x,y,gap\n1,2,3\n", "both --air-gap and .* give air_gap"),
    ],
)
def test_a_default_never_hides_a_fault(read, text, cause):
    with pytest.raises(RecordError, match=cause):
        read(text, air_gap=20)


def test_defaults_fill_only_the_empty_cells(read):
    text = "x,y,gap,asymmetry\n1,2,,1.4\n3,4,15,\n"
    deck = read(text, air_gap=20, asymmetry=1.3)
    assert (list(deck.air_gap), list(deck.asymmetry)) == ([20, 15], [1.4, 1.3])
    assert list(deck.stated) == [True, False]
    assert list(read(text, air_gap=20).asymmetry) == [1.4, 1.2]
    with pytest.raises(RecordError, match=r"line 2: air_gap is empty.*--air-gap"):
        read(text)
    with pytest.warns(RecordWarning, match="too few cells in line 3"):
        assert list(read("x,y,gap\n1,2,15\n3,4\n", air_gap=20).air_gap) == [15, 20]


def test_an_air_gap_in_an_unstated_unit_is_doubted(read):
    with pytest.warns(RecordWarning, match="line 2: an air gap of 16000 m"):
        read("x,y,gap\n1,2,16000\n")


def test_a_workbook_has_a_choice_of_sheet_and_its_own_row_numbers(tmp_path):
    book = pytest.importorskip("openpyxl").Workbook()
    book.active.append(["x", "y"])
    book.active.append([1.234, 2])
    sheet = book.create_sheet("Deck")
    rows = [["name", "x", "y", "gap"], ["port", 45, 35, 16], ["stern", -45.5, 0, 15.25]]
    for (row, column), cell in np.ndenumerate(np.array(rows, object)):
        sheet.cell(row + 3, column + 2, cell)
    book.save(path := tmp_path / "deck.xlsx")
    assert_plain(read_deck(path, sheet="deck"))
    assert read_deck(path, sheet=1).points.tolist() == [[1.234, 2]]
    with pytest.raises(RecordError, match=r"several of its sheets.*--points-sheet"):
        read_deck(path)
    sheet["E5"] = "15*"
    book.save(path)
    with pytest.raises(RecordError, match="row 5: air_gap"):
        read_deck(path, sheet=2)


def test_frames_dicts_and_packed_files_are_read(tmp_path):
    pd = pytest.importorskip("pandas")
    frame = pd.read_csv(io.StringIO(PLAIN))
    frame.to_parquet(tmp_path / "deck.parquet")
    (tmp_path / "deck.csv.gz").write_bytes(gzip.compress(PLAIN.encode()))
    named = frame.set_index("name")
    frames = (frame, named, named.rename_axis(None), frame.set_axis([7, 3]), frame.astype(str))
    for source in (*frames, frame.to_dict("list"), *tmp_path.iterdir()):
        assert_plain(read_deck(source))
    assert read_deck(frame[1:]).names == ("stern",)
    with pytest.raises(RecordError, match="DataFrame, row 2: air_gap is 'x'"):
        read_deck(frame.assign(air_gap=[16, "x"]))
    with pytest.raises(RecordError, match="no workbook"):
        read_deck(frame, sheet=1)


def test_other_sources_get_a_plain_message(tmp_path):
    with zipfile.ZipFile(tmp_path / "two.zip", "w") as archive:
        archive.writestr("a.csv", PLAIN)
        archive.writestr("b.csv", PLAIN)
    for source, cause in [
        (tmp_path / "two.zip", "unpack it$"),
        (tmp_path / "lost.csv", "no such file"),
        ({"x": [1, 2], "y": [3]}, "one length"),
    ]:
        with pytest.raises(RecordError, match=cause):
            read_deck(source)
    with pytest.raises(TypeError, match="not a list"):
        read_deck([(1, 2)])


NAMES = st.text("ab #%/,;1-'ø", min_size=1, max_size=6).map(str.strip).filter(bool)
PLACES = st.integers(-20000, 20000).map(lambda n: n / 100)


@given(
    st.lists(st.tuples(NAMES, PLACES, PLACES), min_size=1, max_size=5, unique_by=lambda r: r[0]),
    st.sampled_from([",.", ";.", ";,", "\t.", "\t,", ",,"]),
    st.permutations(range(3)),
)
def test_a_written_deck_comes_back_whole(tmp_path_factory, rows, marks, order):
    path = tmp_path_factory.getbasetemp() / "any-deck.csv"
    cells = [(name, *(str(n).replace(".", marks[1]) for n in xy)) for name, *xy in rows]
    with path.open("w", encoding="utf-8", newline="") as file:
        lines = ([row[place] for place in order] for row in [("name", "x", "y"), *cells])
        csv.writer(file, delimiter=marks[0]).writerows(lines)
    deck = read_deck(path)
    assert list(zip(deck.names, *deck.points.T, strict=True)) == rows


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"# from a drawing in mm\nx,y\n1,2\n3,4\n", "line 1: .*Metres were taken"),
        (
            "name,x,y\nblåbærøy-øst,1,2\nb".encode() + b"\xffw,3,4\n",
            "line 3: a sign cannot be read",
        ),
        (b"name,x,y\na,1,2\na,3,4\n", "several points are named 'a'"),
        (b"id,name,x,y\n1,a,1,2\n2,b,3,4\n", "name are not used"),
    ],
)
def test_a_doubt_is_named_and_the_points_are_kept(tmp_path, content, cause):
    (tmp_path / "deck.csv").write_bytes(content)
    with pytest.warns(RecordWarning, match=cause):
        assert read_deck(tmp_path / "deck.csv").points.tolist() == [[1, 2], [3, 4]]

"""Lists, contours and scatter diagrams."""

import io

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import constants, integrate

from lhdist import RecordWarning, airgap, climate
from lhdist.records import RecordError

SEAS = [(2, 8, 0.6), (2, 12, 0.3), (6, 8, 0.02), (6, 12, 0.07), (10, 12, 0.01)]
BODY = "2,600,300\n6,20,70\n10,,10\n"


def listed(header, total=1):
    return f"{header}\n" + "".join(f"{hs},{tp},{share * total:g}\n" for hs, tp, share in SEAS)


def cells(header, classes):
    rows = ((classes.format(hs - 2, hs + 2, tp - 2, tp + 2), share) for hs, tp, share in SEAS)
    return f"{header}\n" + "".join(f"{row},{share * 700:.0f}\n" for row, share in rows)


def assert_seas(site, seas=SEAS):
    found = sorted(zip(site.hs.round(9), site.tp.round(9), site.shares, strict=True))
    np.testing.assert_allclose(found, seas, rtol=1e-9)


@pytest.mark.parametrize(
    "text",
    [
        listed("hs,tp,share"),
        listed("Hm0 [m],T_p (sec),Probability", 100),
        listed("Significant wave height (m),Peak period (s),Occurrence [‰]", 1000),
        listed('"Sign. wave height, Hs","Spectral peak period (Tp)",count', 2900),
        listed("hs_m,tp_s,hours", 5000),
        listed("hs,tp,occurrence [h/yr]", 8766),
        listed("swh,pp1d,Time (%)", 100),
        listed("hs,tp,percent", 100.6),
        listed("hs,tp,share", 100).replace("\n", "%\n").replace("share%", "share"),
        cells("Hs,Tp,Frequency", "{}-{} m,{} to {}"),
        cells("hs_bin,tp_bin,count", '"({}, {}]","({}, {}]"'),
        cells("Tp_upper,Tp_lower,Hs_lower,Hs_upper,count", "{3},{2},{0},{1}"),
        cells("Hs min [cm],Hs max [cm],Tp (from),Tp (to),N", "{}00,{}00,{},{}"),
        "Hs/Tp,8,12\n" + BODY,
        "Hs (lower)/Tp (upper),10,14\n0,60,30\n4,2,7\n8,0,1\n",
        "Hs/Tp (%),8,12\n2,60,30\n6,2,7\n10,,1\n",
        "Hs [m] / Tp [hours],8,12\n" + BODY,
        "Hs/Tp (count),8,12\n" + BODY,
        "Hs (middle)/Tp (lower),6,10\n" + BODY,
        "Lower limits of the classes\nHs/Tp,6,10\n0,60,30\n4,2,7\n8,0,1\n",
        "Upper bound of the hindcast\nHs/Tp,8,12\n" + BODY,
        ",,Tp,\n,%,8,12\nHs,2,60,30\n,6,2,7\n,10,,1\n",
        "hs;tp;count\n2,000;8,000;60\n2,000;12,000;30\n6;8;2\n6;12;7\n10;12;1\n",
        "Site,57.3,61.2\nHs/Tp,8,12\n" + BODY,
        "Place,Power [kW/m],Depth,Year,Buoy\nA,32,70,2019,x\nHs (m) \\ Tp (s),8,12\n" + BODY,
        ",Peak period (s),\nHs (m),8,12\n" + BODY,
        "Hs,Tp,\n,8,12\n" + BODY,
        "Tp (s),8,12\nHs (m),,\n" + BODY,
        "Hs-Tp scatter diagram\n,8,12\n" + BODY,
        "Hs,Tp=8,Tp=12\n" + BODY,
        "Tp/Hs,2,6,10\n8,0.6,0.02,0\n12,0.3,0.07,0.01\n",
        "Tp [s],2,6,10\n12,30%,7%,1%\n8,60%,2%,\n",
        ",Hs,,\nTp,2,6,10\n8,60,2,\n12,30,7,1\n",
        "A, B\nHs \\ Tp,6-10,10-14,Sum\n8-12,-,1,1\n4-8,2,7,9\n0-4,60,30,90\nSum,62,38,100\n",
        "Hs/Tp;6 - 10,0;10 to 14;\n<4;60;30;90\n4 \N{EN DASH} 8;2;7;9\n8-12 m;;1;1\n;62;38;100\n",
        'Hs/Tp,"(6, 10]","(10, 14]"\n"(0, 4]",60,30\n"(4, 8]",2,7\n"(8, 12]",0,1\n',
        "Hs/Tp,6<Tp<=10,10<Tp<=14\n0-4 | 90%,60,30\n4-8 | 9%,2,7\n8-12 | 1%,0,1\n",
        "Hs/Tp,<10,10-14\n<4,60,30\n<8,2,7\n<12,0,1\n",
        "Hs/Tp,6-10,>10\n0,60,30\n4,2,7\n8,0,1\n",
        "Hs (upper limit)/Tp,6-10,10-14\n4,60,30\n8,2,7\n12,0,1\n",
        "Hs,Tp from,6,10\n,to,10,14\n0,4,60,30\n4,8,2,7\n8,12,0,1\n",
        ",,Tp,\n,,8,12\nHs,2,60,30\n,6,2,7\n,10,,1\n",
        "Hs,Middle,Tp=8,Tp=12\n0-4,2,60,30\n4-8,6,2,7\n8-12,10,0,1\n",
        "Hs/Tp,Total,8,12\n2,90,60,30\n6,9,2,7\n10,1,,1\n",
        "Hs [cm] / Tp,8,12\n200,60,30\n600,2,7\n1000,,1\n",
        "Hs \\ Tp   6-10  10-14\n0.0-4.0   60  30\n4.0-8.0  2  7\n8.0-12.0  0  1\n",
        "# Hs against Tp\n   8  12\n2 60  30\n6  2  7\n10  0  1\n",
        'Hs/Tp,8.0,12.0\n2.0,"6,000","3,000"\n6.0,200,700\n10.0,,100\n',
        "Hs/Tp,8,12\n2,6E-1,3.0e-01\n6,.02,0.07\n10,0,1e-2\n",
    ],
)
def test_a_scatter_diagram_may_be_written_in_many_ways(read, text):
    assert_seas(read(text))


def test_the_description_says_how_a_matrix_was_understood(read):
    words = read("Tz/Hs,0-4,4-8\n8,70,10\n12,15,5\n").description
    for part in ("rows are Tz", "columns are Hs, in 2 classes by their edges", "percent"):
        assert part in words


def test_shares_below_the_whole_leave_the_calm_seas_out(read):
    for text in ("hs,tp,p\n6,12,0.05\n", "hs,tp,share [%]\n6,12,5\n", "Hs/Tp %,8,12\n6,,5\n"):
        assert read(text).shares == pytest.approx([0.05])


def test_a_foot_is_the_international_one(read):
    for text in (
        "hs [ft],tp\n30,12\n",
        "Hs (feet)/Tp,8,12\n30,0,1\n",
        "Hs/Tp,8,12\n20-40 ft,0,1\n",
    ):
        assert read(text).hs == pytest.approx([30 * constants.foot], rel=1e-12)


@pytest.mark.parametrize("gamma", [1, 3.3, 6])
@pytest.mark.parametrize(
    ("name", "orders", "tolerance"),
    [
        ("Energy period", (-1, 0), 1e-4),
        ("Tm01", (0, 1), 1e-4),
        ("zero-crossing period", (0, 2), 0.01),
    ],
)
def test_other_periods_are_those_of_the_spectrum(read, gamma, name, orders, tolerance):
    sea = read(f"hs,{name}\n5,10\n", gamma=gamma)[0]
    omega = np.geomspace(0.1, 500, 20000)
    low, high = (integrate.trapezoid(omega**n * sea.spectrum(omega), omega) for n in orders)
    period = 2 * np.pi * (low / high) ** (1 / (orders[1] - orders[0]))
    assert (sea.gamma, period) == (gamma, pytest.approx(10, rel=tolerance))


def test_each_row_has_its_own_gamma_and_heading(read, rng):
    site = read("hs,tz,gamma,heading [rad]\n5,10,1,3.14159265\n5,10,,0\n", gamma=5)
    assert [(sea.gamma, round(sea.tz, 9)) for sea in site] == [(1, 10), (5, 10)]
    np.testing.assert_allclose(site.headings, [180, 0], rtol=1e-8)
    many = climate.read({"hs": [5] * 400, "tz": [10] * 400, "gamma": rng.uniform(1, 7, 400)})
    np.testing.assert_allclose([sea.tz for sea in many], 10, rtol=1e-6)


@pytest.mark.parametrize(
    "text",
    [
        listed("hs,period,share"),
        listed("swh,mwp,share"),
        "-1,8,12\n" + BODY,
        ",8,12\n" + BODY,
        "Hs/T,8,12\n" + BODY,
        "Tz is 0.78 Tp\nHs,8,12\n" + BODY,
        "0,4,8,12,16,20\n2,0,60,30,0,0\n6,0,2,7,0,0\n10,0,0,1,0,0\n",
    ],
)
def test_the_period_is_never_guessed(read, text):
    with pytest.raises(RecordError, match=r"which period.*period= \(--period\)"):
        read(text)
    assert_seas(read(text, period="Tp"))


def test_the_period_chooses_among_columns_but_contradicts_none(read):
    with pytest.warns(RecordWarning, match="tz are not used"):
        assert read("hs,tz,tp\n5,8,11\n").tp == [11]
    with pytest.warns(RecordWarning, match="tp are not used"):
        assert read("hs,tz,tp\n5,8,11\n", period="tz")[0].tz == pytest.approx(8)
    for text in ("hs,tp\n5,11\n", "Hs/Tp,8,12\n" + BODY):
        with pytest.raises(RecordError, match="holds Tp, which contradicts"):
            read(text, period="te")


@pytest.mark.parametrize(
    ("text", "kind", "named"),
    [
        (listed("hs,tp,share") + "1.5,2.5,1e-7\n0,4,1e-7\n", "impossible_seas", "2 sea.*line 7"),
        (listed("hs,tp,count", 100) + "99.00,99.00,5\nNaN,,5\n3,-999,1\n", "missing_seas", "3 sea"),
        (listed("hs,tp,share") + "Total,,1\n", "skipped_lines", "line 7"),
        ("Tp/Hs,8,12\n" + BODY, "turned_matrix", "Hs in its rows"),
        ("Hs/Tp,8,12\n0-4,60,30\n4-8,2,7\n>8,,1\n", "open_class", "above 8 is open"),
        ("Hs/Tp,8,12,Sum\n2,60,30,80\n6,2,7,19\n10,,1,1\n", "wrong_totals", "column 4"),
        ("Hs/Tp,8,12\n" + BODY + "Mean,2.1,2.9\n", "skipped_lines", "line 5"),
        ("Hs/Tp,8,12\n" + BODY + "14 | 0.01%,0,0\n", "rounded_away", "Hs near 14"),
        ("Tp/Hs,2,6,10,14\n8,60,2,,\n12,30,7,1,0\nAll,90,9,1,0.1\n", "rounded_away", "near 14"),
        ("Hs/Tp,8,12\n2,30,15\n6,1,3.5\n10,,0.5\n", "unusual_total", "sum to 50"),
    ],
)
def test_one_warning_names_what_is_in_doubt(read, text, kind, named):
    with pytest.warns(RecordWarning, match=named) as caught:
        assert_seas(read(text))
    assert [each.message.kind for each in caught] == [kind]


def test_the_last_row_is_a_sea_whatever_its_name(read):
    for name in ("Max", "Total", "# 100 yr"):
        assert list(read(f"name,hs,tp\n1 yr,2,8\n10,6,12\n{name},10,12\n").hs) == [2, 6, 10]
    assert read("hs [cm],tp\n99,8\n").hs == pytest.approx([0.99])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("hs,tp\n2,8\n6,12\n>10,12\n", "line 4: hs is '>10'"),
        ("hs,tp\n12,13\n7,6\n", "line 3: .*too steep to exist.*could govern"),
        ("hs,tp\n12,13\n-14,14\n", "line 3: .*positive"),
        ("hs,tp\n12,13\n14,\n", "line 3: the highest sea, with Hs 14 m, has no period"),
        ("hs,tp\n1200,13\n", "too high"),
        ("hs,tp\n12,13000\n", "too long.*period in seconds"),
        ("hs,tp [Hz]\n12,0.07\n", "tp is in 'Hz'"),
        ("hs,tp\n99,99\n", "no row has both"),
        ("hs,dir\n2,90\n", "no column tp"),
        ("hs,tp,share\n4,9,0.8\n8,11,0.3\n", "shares sum to 1.1"),
        ("hs,tp,share\n4,9,40\n8,11,3\n", r"as in share \[%\]"),
        ("hs,tp,share\n4,9,0.8\n8,11,\n", "line 3: the share is empty"),
        ("hs,tp,share\n4,9,0.8\n8,11,-0.1\n", "line 3: the share is negative"),
        ("hs,tp,heading\n4,9,0\n8,11,999\n", "line 3: heading is empty"),
        ("hs,tp,gamma\n4,9,1\n8,11,\n", "line 3: gamma is empty"),
        ("1,5,7\n2,6,8\n3,7,9\n", "first row of names"),
        ("case,H,T\nA,2,8\n10,6,12\n", "no column hs"),
        (",2,6,10\n8,60,2,0\n12,30,7,1\n", "write Tp/Hs in its corner"),
        ("Hs/Tp,0.08,0.12\n" + BODY, "period in seconds"),
        ("Hs/Tp,8,12\n2,600,3OO\n", "line 2: a cell is '3OO'"),
        ("Hs/Tp,8,12\n2,600,-3\n", "line 2: a cell is negative"),
        ("Hs/Tp,8,12\n2,600,300\n1O,0,10\n", "line 3: '1O' is no class"),
        ("Hs/Tp,8,12,1G\n2,600,300,4\n", "line 1: '1G' is no class"),
        ("Hs/Tp,8,12\n11.Dec,0,1\n4-8,2,7\n", "line 2: '11.Dec' is no class"),
        ("Hs/Tp,4x,8,12\n0-4,5,60,30\n4-8,1,2,7\n", "line 1: '4x' is no class"),
        ("Hs/Tp,,8,12\n2,,60,30\n6,1,2,7\n", "line 1: '' is no class"),
        ("Hs/Tp,8,12\n" + BODY + "More,,1\n", "line 5: 'More' is no class"),
        ("Hs/Tp,8,12\n" + BODY + ",0,5\n", "line 5: this row has numbers but no class"),
        ("Hs/Tp,8,12\n2,60,30,0\n6,2,7,5\n", "column 4 has numbers but no class"),
        ("Hs/Tp,8,12\n" + BODY + BODY, "line 5: this class is out of order"),
        (2 * ("Hs/Tp,8,12\n" + BODY), "line 5: .*one scatter diagram"),
        ("Hs/Tp 8 12\n2 60 30\n10    1\n", "line 3: .*write 0 in each blank cell"),
        ("Wind speed/Hs,1,2\n4,60,30\n8,3,7\n", "no scatter diagram of Hs"),
        ("Hs/Tp,8,12\n<1,20,9\n<2,50,25\n<3,60,35\n<4,61,39\n", "add up"),
        ("hs,tp\n12,13-15\n14,14-16\n", "line 2: tp is '13-15'"),
        (
            "hs,tp,count\n1-2,8,5\n2-3,8,5\n03-Apr,8,1\n",
            "line 4: hs is '03-Apr', which is no class",
        ),
        ("Hs min,Hs max,Tp min,Tp max,count\n?,2,6,8,50\n2,3,6,8,9\n", "line 2: hs is '.-2'"),
        ("hs,tp min,tp max,p\n12,11,16,0.01\n15,13,18,0.001\n", "ranges of tp overlap"),
        ("Hs,8,12\nTp,10,16*\n", "column 3: tp is '16"),
        ("Heights in feet\nHs/Tp,8,12\n" + BODY, "speaks of feet"),
    ],
)
def test_bad_tables_are_refused_with_the_place_and_the_way_out(read, text, cause):
    with pytest.raises(RecordError, match=cause):
        read(text, period="tp")


def test_frames_and_workbooks_hold_matrices_too(tmp_path):
    pd = pytest.importorskip("pandas")
    pytest.importorskip("openpyxl")
    frame = pd.read_csv(io.StringIO(listed("hs,tp,share")))
    pivot = frame.pivot(index="hs", columns="tp", values="share")
    classes = pd.cut(frame.hs, [0, 4, 8, 12]), pd.cut(frame.tp, [6, 10, 14])
    crossed = pd.crosstab(*classes, frame.share, aggfunc="sum")
    pivot.rename_axis("Hs/Tp").to_excel(tmp_path / "site.xlsx", startrow=2, startcol=1)
    for source in (frame, pivot, pivot.T, crossed, tmp_path / "site.xlsx"):
        assert_seas(climate.read(source))
    counts = crossed.stack().dropna().mul(700).round().rename(None)
    counts.to_excel(tmp_path / "cells.xlsx")  # with each class of Hs merged over its rows
    by_text = crossed.rename(columns=str).sort_index(axis=1)  # (10, 14] before (6, 10]
    named = frame.pivot_table(index="hs", columns="tp", values=["share"])
    for source in (counts, tmp_path / "cells.xlsx", by_text.iloc[[0, 2, 1]], named):
        assert_seas(climate.read(source))


def test_percentages_are_what_the_workbook_shows(tmp_path):
    openpyxl = pytest.importorskip("openpyxl")

    def saved(seas, shown):
        book = openpyxl.Workbook()
        for row in [("Hs", "Tp", "Share [%]"), *seas]:
            book.active.append(row)
            book.active.cell(book.active.max_row, 3).number_format = shown
        book.save(tmp_path / "site.xlsx")
        return tmp_path / "site.xlsx"

    assert_seas(climate.read(saved(SEAS, "0.00%")))
    with pytest.raises(RecordError, match="fractions that a spreadsheet shows as percent"):
        climate.read(saved(SEAS[2:], "0.0%"))
    assert climate.read(saved(SEAS[2:], "0.0")).shares.sum() == pytest.approx(0.001)
    with pytest.warns(RecordWarning, match="read as 1% of all time"):
        assert climate.read(saved(SEAS, "General")).shares.sum() == pytest.approx(0.01)


@pytest.mark.parametrize(
    "text",
    [
        "Hs,fp\n8,0.1\n12,0.0625\n",
        "Hs,Peak frequency [rad/s]\n8,0.6283185\n12,0.3926991\n",
        "Hs,Period (Tp) [s]\n8,10\n12,16\n",
        "Hs [cm];800;1200\nTp [s];10,0;16,0\n",
    ],
)
def test_design_seas_in_other_forms(read, text):
    site = read(text)
    np.testing.assert_allclose([site.hs, site.tp], [[8, 12], [10, 16]], rtol=1e-6)


@pytest.mark.parametrize(
    ("label", "cell"),
    [("Annual probability", 0.01), ("Probability (exceedance)", 0.01), ("hours", 3), ("Tp min", 9)],
)
def test_a_contours_other_columns_are_neither_shares_nor_periods(read, label, cell):
    with pytest.warns(RecordWarning, match="are not used"):
        site = read(f"Hs,Tp,{label}\n8,10,{cell}\n12,16,{cell}\n")
    assert site.shares is None
    assert site.tp.tolist() == [10, 16]


@pytest.mark.parametrize(
    "text",
    [
        "Hs[m],Tp(P5-model) [s],Tp(Mean-model) [s]\n8,10,13\n12,14,16\n",
        "TpL,Hs,TpH\n10,8,13\n14,12,16\n",
        "Hs,Tp (5%),Tp (95%) [ms]\n8,10,13000\n12,14,16000\n",
        "Hs,8,12\nTp min,10,14\nTp_max,13,16\n",
    ],
)
def test_a_design_sea_is_tried_with_each_of_its_periods(read, text):
    site = read(text)
    assert (site.hs.tolist(), site.tp.tolist()) == ([8, 8, 12, 12], [10, 13, 14, 16])
    assert "each of its 2 periods" in site.description


def test_a_plain_period_comes_before_a_range(read):
    with pytest.warns(RecordWarning, match="Tp min, Tp max are not used"):
        assert "Tz from" in read("Hs,Tz,Tp min,Tp max\n8,9,10,13\n").description


def test_an_open_class_in_a_list_of_cells_is_named(read):
    with pytest.warns(RecordWarning, match="above 8 is open, and was taken as 10"):
        assert_seas(read(cells("hs,tp,count", "{}-{},{}-{}").replace("8-12", ">8")))


@given(
    st.lists(st.lists(st.integers(0, 900), min_size=3, max_size=3), min_size=2, max_size=3),
    st.sampled_from([",.", ";,", "\t.", " ."]),
    *[st.booleans()] * 4,
)
def test_a_written_matrix_comes_back_whole(
    tmp_path_factory, counts, marks, turned, falling, edges, totals
):
    counts = np.array(counts) + np.eye(len(counts), 3, dtype=int)
    hs, tp = 0.75 + 1.5 * np.arange(len(counts)), np.array([7.5, 9.5, 11.5])
    seas = [(hs[i], tp[j], n / counts.sum()) for (i, j), n in np.ndenumerate(counts) if n]
    side, top = (
        [f"{x - half:g}-{x + half:g}" if edges else f"{x:g}" for x in values]
        for values, half in ((hs, 0.75), (tp, 1))
    )
    rows = [[label, *row] for label, row in zip(side, counts, strict=True)][:: 1 - 2 * falling]
    rows = [["Tp/Hs" if turned else "Hs/Tp", *top], *rows]
    if totals:
        rows.append(["Total", *counts.sum(axis=0)])
        rows = [[*row, "Total" if row is rows[0] else sum(row[1:])] for row in rows]
    lines = (marks[0].join(map(str, row)) for row in (zip(*rows, strict=True) if turned else rows))
    path = tmp_path_factory.getbasetemp() / "any-matrix.csv"
    path.write_text("\n".join(lines).replace(".", marks[1]))
    assert_seas(climate.read(path), seas)


@pytest.mark.filterwarnings("ignore::lhdist.LhdistWarning")
@pytest.mark.parametrize(
    ("name", "period", "levels"),
    [("metno_scatter.csv", None, [10.14, 12.79]), ("mwave_emec.csv", "tz", [10.28, 13.42])],
)
def test_real_scatter_diagrams_give_the_checked_levels(records, name, period, levels):
    site = climate.read(records / name, period)
    waves = np.array([sea.n_waves() for sea in site])
    for years, level in zip((1, 100), levels, strict=True):
        heights = level * np.array([[0.99], [1.01]])
        chances = 1 - (1 - np.exp(-8 * (heights / site.hs) ** 2)) ** waves
        low, high = 2922 * years * chances @ site.shares
        assert low > 1 > high


@pytest.mark.filterwarnings("ignore::lhdist.RangeWarning")
def test_a_real_contour_gives_the_checked_maximum(records):
    with pytest.warns(RecordWarning, match="no sea can have"):
        site = climate.read(records / "mhkit_contour_46022.csv")
    maxima = np.ravel(airgap.upwell(list(site), None, [(0, 0)], asymmetry=1).quantile(0.9))
    assert maxima.max() == pytest.approx(13.73, rel=0.01)
    assert site[maxima.argmax()].hs == pytest.approx(13.09, rel=0.01)

import attrs
import numpy as np
import pytest

from lhdist import RecordWarning
from lhdist.airgap import Motions, read_motions, read_surface


def scaled(*factors):
    return lambda table: {"values": table["values"] * np.array(factors)[:, None]}


FAULTS = {
    "degrees": (scaled(1, 1, 1, 57.3, 57.3, 57.3), "in degrees"),
    "long unit": (scaled(1, 1, 1, 20, 20, 20), "unit length"),
    "time factor": (lambda t: {"values": t["values"].conj()}, r"time factor is exp\(-i"),
    "coming from": (lambda t: {"headings": t["headings"] + 180}, "where the waves come from"),
    "clockwise": (lambda t: {"headings": -t["headings"]}, "roll has .* clockwise"),
    "from astern": (lambda t: {"headings": 180 - t["headings"]}, "pitch has .* 180 minus"),
    "radians": (lambda t: {"headings": np.radians(t["headings"])}, "in radians"),
    "no phases": (lambda t: {"values": abs(t["values"])}, "no phases"),
    "compass": (lambda t: {"headings": 90 - t["headings"]}, "from the y axis"),
    "from the side": (lambda t: {"headings": t["headings"] + 90}, "from the y axis"),
    "by force": (scaled(*[1e-4] * 6), "for each metre of wave amplitude"),
}
FAULTS_IN_LONG_WAVES = {
    "unit of 2": (scaled(1, 1, 1, 2, 2, 2), r"unit length .* about 2(\.\d+)? times"),
    "short unit": (scaled(1, 1, 1, 0.1, 0.1, 0.1), "unit length"),
    "z down": (scaled(1, -1, -1, 1, -1, -1), "z axis points down"),
    "sine": (scaled(*[1j] * 6), "from the wave's crest"),
    "hertz": (lambda t: {"omega": t["omega"] / (2 * np.pi)}, "in Hz"),
}


def arguments(motions, longest=np.inf):
    kept = 2 * np.pi / motions.omega < longest + 0.1
    return {
        "omega": motions.omega[kept],
        "headings": motions.headings,
        "values": motions.values[..., kept],
    }


@pytest.mark.parametrize("fault", FAULTS | FAULTS_IN_LONG_WAVES)
@pytest.mark.parametrize("source", ["raft", "mss"])
def test_a_failed_long_wave_check_names_its_cause(request, source, fault):
    found = request.getfixturevalue(source)
    table = found() if source == "raft" else arguments(found)
    assert Motions(**table).follows_long_waves
    change, cause = (FAULTS | FAULTS_IN_LONG_WAVES)[fault]
    with pytest.warns(RecordWarning, match=cause):
        assert Motions(**table | change(table)).follows_long_waves is False


@pytest.mark.parametrize("longest", [30, 20, 15])
@pytest.mark.parametrize("fault", FAULTS)
def test_gross_faults_show_in_a_table_that_stops_short(mss, longest, fault):
    table = arguments(mss, longest)
    change, cause = FAULTS[fault]
    with pytest.warns(RecordWarning, match=cause):
        Motions(**table | change(table))


@pytest.mark.parametrize("source", ["semi", "mss"])
def test_a_sound_table_never_warns_wherever_it_stops(request, source):
    motions = request.getfixturevalue(source)
    for longest in 2 * np.pi / motions.omega[motions.omega < 0.6]:
        table = arguments(motions, longest)
        assert longest > 50 or Motions(**table).follows_long_waves is None
        for row in (0, 4, 9):
            Motions(table["omega"], motions.headings[[row]], table["values"][[row]])


@pytest.mark.parametrize(
    ("true", "given", "found"),
    [(60, np.inf, r"about 6\d m"), (300, np.inf, r"about 30\d m"), (np.inf, 100, "deep water")],
)
def test_a_wrong_depth_is_named_and_not_taken_for_the_unit_length(raft, true, given, found):
    table = raft(periods=(100, 80, 50, 20, 10, 5), depth=true)
    assert Motions(**table).follows_long_waves
    with pytest.warns(RecordWarning, match=f"moves as in {found}"):
        Motions(**table | {"depth": given})


@pytest.mark.parametrize("longest", [200, 140, 100, 80])
def test_a_mooring_that_reverses_the_longest_motions_is_no_fault(raft, longest):
    table = raft(periods=np.geomspace(longest, 5, 35))
    tuning = (table["omega"] * 115 / (2 * np.pi)) ** 2
    table["values"][:, :2] *= tuning / (tuning - 1 - 0.02j)
    table["values"][:, 3:5] *= 1 + 12 / (tuning - 1 - 0.02j)
    assert Motions(**table).follows_long_waves is not False
    with pytest.warns(RecordWarning, match="time factor"):
        Motions(**table | {"values": table["values"].conj()})


def test_mirroring_restores_the_headings_that_were_cut(semi):
    quarter = attrs.evolve(semi, headings=semi.headings[:7], values=semi.values[:7])
    whole = quarter.mirrored("yz").mirrored()
    np.testing.assert_array_equal(whole.headings, semi.headings)
    np.testing.assert_allclose(whole.values, semi.values, atol=1e-12)


@pytest.mark.parametrize(("plane", "given"), [("xz", [-180, -60, 0]), ("yz", [-60, 30, 90])])
def test_all_six_modes_are_mirrored(raft, plane, given):
    mirrored = Motions(**raft(headings=given)).mirrored(plane)
    assert mirrored.headings.size == {"xz": 4, "yz": 5}[plane]
    np.testing.assert_allclose(
        mirrored.values, raft(headings=mirrored.headings)["values"], atol=1e-12
    )


def test_a_hull_that_rolls_in_head_seas_is_not_symmetric(raft):
    table = raft()
    table["values"][-1, 3, 3:] = table["values"][-1, 4, 3:]
    with pytest.warns(RecordWarning, match="not symmetric about the xz plane"):
        Motions(**table).mirrored()


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda t: {"values": t["values"][:, :5]}, r"must have \(5, 6, 6\)"),
        (scaled(1, 1, 1, np.nan, 1, 1), "roll holds NaN"),
        (lambda t: {"omega": t["omega"][::-1]}, "unsorted"),
        (lambda t: {"headings": [0, 1, 2, 3, np.nan]}, "finite angles"),
        (lambda t: {"depth": -1}, "depth must be positive"),
    ],
)
def test_bad_arrays_are_named(raft, change, cause):
    with pytest.raises(ValueError, match=cause):
        Motions(**raft() | change(raft()))


@pytest.fixture
def write(tmp_path):
    def write(omega, headings, values, depth=None, numbers=None, first=None):
        lines = [
            " WAMIT Numeric Output -- Filename  run.4",
            "-1.0 0.0 1 NaN ****",
            "0.0 0.0 1 0 0 0 0",
        ]
        for column, each in enumerate(2 * np.pi / omega if first is None else first):
            for heading, row in zip(headings, values[..., column], strict=True):
                for number in numbers or range(1, len(row) + 1):
                    v = row[number - 1]
                    parts = abs(v), np.angle(v, deg=True), v.real, v.imag
                    lines.append(
                        f"{each:E} {heading:E} {number} " + " ".join(f"{p:E}" for p in parts)
                    )
        path = tmp_path / "run.txt"
        path.write_text("\r\n".join(lines))
        return path

    return write


@pytest.mark.parametrize("frequency", ["period", "omega"])
@pytest.mark.parametrize("length", [1, 35])
def test_a_file_reads_back(raft, write, frequency, length):
    table = raft(headings=(-180, -90, -22.5, 0, 180), depth=300)
    written = table | scaled(1, 1, 1, *[length] * 3)(table)
    path = write(**written, first=table["omega"] if frequency == "omega" else None)
    motions = read_motions(path, frequency=frequency, length=length, depth=300)
    for name, expected in table.items():
        np.testing.assert_allclose(getattr(motions, name), expected, rtol=1e-5, atol=1e-12)


def test_the_wrong_kind_of_frequency_is_named(raft, write):
    with pytest.warns(RecordWarning, match="frequencies seem to be periods"):
        read_motions(write(**raft(), first=raft()["omega"]))


def test_a_missing_mode_is_an_error_unless_it_is_fixed_or_of_no_concern(raft, write):
    table = raft(headings=(0, 180))
    path = write(**table, numbers=[1, 3, 5])
    with pytest.raises(ValueError, match=r"lacks mode 4 \(roll\); it has the modes 1, 3, 5"):
        read_motions(path)
    values = read_motions(path, fixed="roll").values
    np.testing.assert_allclose(values[:, [0, 2, 3, 4]], table["values"][:, [0, 2, 3, 4]], atol=1e-6)
    assert np.isnan(values[:, [1, 5]]).all()
    with pytest.raises(ValueError, match="pitch is given as fixed"):
        read_motions(path, fixed=["roll", "pitch"])


def test_a_second_body_is_read_in_global_axes(raft, write):
    table = raft()
    heave, roll, pitch = table["values"][:, 2:5].swapaxes(0, 1)
    own = table["values"].copy()
    own[:, :3] += np.stack([-4 * pitch, 4 * roll, 20 * roll - 70 * pitch], axis=1)
    path = write(**table | {"values": np.concatenate([table["values"], own], axis=1)})
    second = read_motions(path, body=2, center=(70, 20, -4))
    np.testing.assert_allclose(second.values, table["values"], atol=1e-5)
    with pytest.warns(RecordWarning, match="modes up to 12"):
        np.testing.assert_allclose(read_motions(path).values[:, 2], heave, atol=1e-6)
    with pytest.raises(ValueError, match="lacks mode 15"):
        read_motions(path, body=3)


@pytest.mark.parametrize(("cut", "cause"), [(2, "mode 5 has 5 rows"), (6, "heading 180 has 5 of")])
def test_a_file_that_was_cut_short_is_refused(raft, write, cut, cause):
    path = write(**raft())
    path.write_text("\n".join(path.read_text().splitlines()[:-cut]))
    with pytest.raises(ValueError, match=cause):
        read_motions(path)


def test_forces_and_field_points_are_no_motions(raft, write):
    table = raft()
    with pytest.raises(ValueError, match="holds forces, not motions"):
        read_motions(write(**table | scaled(*[900] * 6)(table)))
    with pytest.raises(ValueError, match="holds field points, not motions"):
        read_motions(write(**table | {"values": np.ones((5, 6, 6), complex)}))


@pytest.mark.parametrize("name", ["mss_semisub.3", "hams_moonpool.6p", "hams_cylinder.6p"])
def test_real_forces_and_field_points_are_no_motions(records, name):
    with pytest.raises(ValueError, match=r"not motions|lacks mode"):
        read_motions(records / name)


def test_a_surface_reads_back(write, rng):
    omega, points = np.array([0.1, 0.5, 0.9]), [(0, 0), (9, 1)]
    values = 1 + omega * rng.normal(size=(3, 2, 3)) * 0.5j
    path = write(omega, [0, 90, 180], values)
    surface = read_surface(path, points, depth=80, radiated=True)
    np.testing.assert_allclose(surface.values, values, atol=1e-5)
    assert (surface.depth, surface.radiated) == (80, True)
    with pytest.raises(ValueError, match="2 field points, but 1 positions"):
        read_surface(path, points[:1])


def test_a_period_without_values_is_dropped_with_a_warning(raft, write):
    table = raft()
    table["values"][1, 3, 0] = np.nan
    with pytest.warns(RecordWarning, match=r"no value at the period 200 s \(0.0314 rad/s\)"):
        motions = read_motions(write(**table))
    np.testing.assert_allclose(motions.values, table["values"][..., 1:], atol=1e-6)

"""WAMIT's listing, Capytaine's dataset and tables of RAOs. The .4 is in test_motions.py."""

import numpy as np
import pandas as pd
import pytest
import xarray

from lhdist import RecordWarning
from lhdist.airgap import Motions, read_diffraction, read_motions

MODES = ["surge", "sway", "heave", "roll", "pitch", "yaw"]


def of_body(table, x, y, angle=0):
    """The headings and the motions of a raft that is turned, and put at (x, y) of the run."""
    headings = table["headings"] + angle
    k = abs(table["values"][0, 4] / table["values"][0, 2])  # the slope in following seas
    along = x * np.cos(np.radians(headings)) + y * np.sin(np.radians(headings))
    return headings, table["values"] * np.exp(-1j * np.outer(along, k))[:, None]


def assert_reads_as(motions, table, atol=1e-6):
    np.testing.assert_allclose(motions.omega, table["omega"], rtol=1e-5)
    np.testing.assert_allclose(motions.headings, table["headings"], atol=1e-9)
    # The rotations are small, so they are compared by their effect 100 m away.
    levers = np.repeat([1, 100], 3)[:, None]
    np.testing.assert_allclose(motions.values * levers, table["values"] * levers, atol=atol)


def listing(table, *, unit=1.0, length=20.0, places=((0, 0, 0),)):
    """A run in metres or feet with one raft at each (x, y, angle), whose last angle is used."""
    depth = "infinite" if np.isinf(table["depth"]) else f"{table['depth'] / unit:.5f}"
    lines = ["    WAMIT  Version 7.4"]
    lines += [f"{2 * np.pi / each:10.4f}    12:18:26    -1    -1" for each in table["omega"]]
    lines += [f" Gravity: {9.80665 / unit:.5f}   Length scale: {length / unit:.5f}"]
    lines += [f" Water depth: {depth}"]
    for x, y, angle in places:
        lines += [f" XBODY ={x / unit:10.4f} YBODY ={y / unit:10.4f} ZBODY = 0.0 PHIBODY = {angle}"]
    bodies = [of_body(table, *place) for place in places]
    values = np.concatenate([own * np.repeat([1, length], 3)[:, None] for _, own in bodies], axis=1)
    for column, omega in enumerate(table["omega"]):
        lines += [" " + "*" * 72, f" Wave period (sec) =  {2 * np.pi / omega:E}   Wavenumber (kL)"]
        for title, factor in (("EXCITING FORCES", 900), ("RESPONSE AMPLITUDE OPERATORS", 1)):
            lines += ["", f"    {title}"]
            for heading, row in zip(bodies[-1][0], values[..., column] * factor, strict=True):
                lines += [f"  Wave Heading (deg) : {heading}", "  I  Mod[RAO(I)]  Pha[RAO(I)]", ""]
                lines += [f"{i} {abs(v):E} {np.angle(v, True):.5f}" for i, v in enumerate(row, 1)]
        lines += [
            " SURGE, SWAY & YAW DRIFT FORCES",
            "  Wave Heading (deg) : 0  0",
            " 1  7E-07  180",
        ]
    return "\n".join(lines)


@pytest.mark.parametrize("unit", [1, 0.3048])
def test_a_listing_states_its_depth_length_and_place(tmp_path, raft, unit):
    table, path = raft(depth=150), tmp_path / "run.out"
    path.write_text(listing(table, unit=unit, places=[(0, 0, 0), (30, 20, 40)]), "utf-16")
    motions = read_motions(path, body=2)
    assert (motions.depth, *motions.origin, motions.angle) == pytest.approx((150, 30, 20, 40), 1e-5)
    assert motions.follows_long_waves
    assert_reads_as(motions.placed(), table, atol=1e-4)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"depth": 300}, "states depth 150, but 300 was given; leave out .*--depth"),
        ({"length": 1}, "states length 20"),
        ({"center": (0, 0, 0)}, "states center 30 20 0"),
        ({"angle": 5}, "states angle 0"),
        ({"frequency": "omega"}, "states frequency period"),
        ({"phase": "lag"}, r"listing, so .*--phase\) cannot be used"),
        ({"body": 2}, "has no body 2"),
    ],
)
def test_an_option_that_contradicts_a_listing_is_refused(tmp_path, raft, options, cause):
    (path := tmp_path / "run.out").write_text(listing(raft(depth=150), places=[(30, 20, 0)]))
    assert read_motions(path, "period", 20, depth=150, center=(30, 20, 0)).follows_long_waves
    with pytest.raises(ValueError, match=cause):
        read_motions(path, **options)


def test_an_incomplete_listing_is_named(tmp_path, raft):
    path, text = tmp_path / "run.out", listing(raft())
    path.write_text(text.rpartition("*" * 72)[0])
    with pytest.warns(RecordWarning, match="5 of the run's 6 periods"):
        read_motions(path)
    for damaged, cause in (
        (text[:-200], "cut"),
        (text.replace("RESPONSE", "OTHER"), "no RESPONSE AMPLITUDE OPERATORS"),
        (text.replace("Water depth", ""), "Water depth"),
    ):
        path.write_text(damaged)
        with pytest.raises(ValueError, match=cause):
            read_motions(path)


def test_a_surface_gets_the_depth_and_the_place_of_its_motions(tmp_path, raft):
    (tmp_path / "a.out").write_text(listing(raft(depth=150), places=[(30, 20, 40)]))
    (tmp_path / "a.6p").write_text("0.1 40 1 1 0 1 0\n0.8 40 1 1.2 0 1.2 0")
    run = read_diffraction(
        tmp_path / "a.out", surface=tmp_path / "a.6p", points=[(5, 5)], frequency="omega"
    )
    assert (run.surface.depth, *run.surface.origin, run.surface.angle) == (150, 30, 20, 40)
    assert run.surface.omega.tolist() == [0.1, 0.8]


def test_a_real_listing_gives_the_motions_of_its_numeric_output(records, mss):
    motions = read_motions(records / "mss_semisub.out")
    # It rounds the phases to whole degrees, and gives 90 for a value that is nearly zero.
    np.testing.assert_allclose(motions.values, mss.values, rtol=np.radians(0.51), atol=1e-11)
    assert motions.follows_long_waves


def dataset(table, center=(0, 0, 0)):
    """Equations of motion in Capytaine's layout, which the table's motions solve."""
    rng, dofs = np.random.default_rng(1), ("influenced_dof", "radiating_dof")
    added, damping = rng.uniform(0, 1, (2, table["omega"].size, 6, 6))
    inertia, stiffness = 9 * np.eye(6), rng.uniform(0, 1, (6, 6))
    w = table["omega"][:, None, None]
    matrices = stiffness - w**2 * (inertia + added) + 1j * w * damping
    force = np.einsum("fij,hjf->fhi", matrices, table["values"]).conj()
    variables = {
        "added_mass": (("omega", *dofs), added),
        "radiation_damping": (("omega", *dofs[::-1]), damping.swapaxes(1, 2)),
        "inertia_matrix": (dofs, inertia),
        "hydrostatic_stiffness": (dofs, stiffness),
        "excitation_force": (
            ("complex", "omega", "wave_direction", dofs[0]),
            [force.real, force.imag],
        ),
    }
    coordinates = {dim: [name.title() for name in MODES] for dim in dofs} | {
        "omega": table["omega"],
        "wave_direction": np.radians(table["headings"]),
        "complex": ["re", "im"],
        "water_depth": table["depth"],
        "rotation_center": ("space_coordinate", np.array(center, float)),
    }
    return xarray.Dataset(variables, coordinates)


@pytest.mark.parametrize("engine", ["netcdf4", "scipy"])
def test_capytaines_file_is_solved_about_its_centre(tmp_path, raft, engine):
    table = raft(depth=150)
    moved = table | {"values": of_body(table, 30, 20)[1]}
    dataset(moved, (30, 20, 0)).to_netcdf(tmp_path / "run.nc", engine=engine)
    motions = read_motions(tmp_path / "run.nc")
    assert (motions.depth, *motions.origin) == (150, 30, 20)
    assert_reads_as(motions.placed(), table)
    with pytest.raises(ValueError, match="states the centre of rotation"):
        read_motions(tmp_path / "run.nc", center=(0, 0, 0))


def test_a_dataset_is_checked_for_what_it_lacks(raft):
    whole = dataset(raft())
    with pytest.warns(RecordWarning, match="does not state the centre of rotation"):
        Motions.from_capytaine(whole.drop_vars("rotation_center"))
    with pytest.warns(RecordWarning, match="fits water of 1000"):
        Motions.from_capytaine(whole.assign(rho=1025.0, disp_mass=9 * 1.025))
    with pytest.raises(ValueError, match="forward speed"):
        Motions.from_capytaine(whole.assign(forward_speed=2.0))
    whole["added_mass"][2] = np.nan
    with pytest.warns(RecordWarning, match="no value at the period 50 s"):
        assert Motions.from_capytaine(whole).omega.size == 5


def test_a_real_dataset_of_capytaines_follows_long_waves(records):
    with pytest.warns(RecordWarning, match=r"157\.1 s \(0\.04 rad/s\)"):
        motions = read_motions(records / "wecsim_cylinder_capytaine.nc", center=(0, 0, 0))
    assert (motions.depth, motions.omega.size, motions.follows_long_waves) == (50, 524, True)


def wide(table, *, turn=1.0, sign=1, headings=None, values=None):
    """One row for each heading and period. `turn` is the factor on the rotations."""
    values = table["values"] if values is None else values
    headings = table["headings"] if headings is None else headings
    columns = {
        "period [s]": np.tile(2 * np.pi / table["omega"], len(headings)),
        "heading": np.repeat(headings, table["omega"].size),
    }
    for index, name in enumerate(MODES):
        mode = values[:, index] * (turn if index > 2 else 1)
        columns[f"{name} amplitude"] = abs(mode).ravel()
        columns[f"{name} phase"] = sign * np.angle(mode, deg=True).ravel()
    return pd.DataFrame(columns)


PLAIN = {"rotations": "rad/m", "phase": "lead", "directions": "to"}
#: What each option says of a table, and the table of a program that has this convention.
CONVENTIONS = {
    "rotations deg/m": lambda t: wide(t, turn=57.29578),
    "rotations deg/ft": lambda t: wide(t, turn=17.46375),
    "rotations slope": lambda t: wide(t, turn=9.80665 / t["omega"] ** 2),
    "phase lag": lambda t: wide(t, sign=-1),
    "directions from": lambda t: wide(t, headings=[180, 225, 270, 315, 0]),
    "directions to-clockwise": lambda t: wide(t, headings=[0, 315, 270, 225, 180]),
    "directions from-clockwise": lambda t: wide(t, headings=[180, 135, 90, 45, 0]),
    "axes z-down": lambda t: wide(t, values=t["values"] * np.c_[[1, -1, -1, 1, -1, -1]]),
    "axes x-aft": lambda t: wide(t, values=t["values"] * np.c_[[-1, -1, 1, -1, -1, 1]]),
}


@pytest.mark.parametrize("option", CONVENTIONS)
def test_a_table_is_read_in_its_conventions_and_a_wrong_one_is_named(raft, option):
    table, (name, value) = CONVENTIONS[option](raft()), option.split()
    assert_reads_as(read_motions(table, **PLAIN | {name: value}), raft())
    with pytest.warns(RecordWarning, match=f"They pass it with .*--{option}"):
        assert read_motions(table, **PLAIN).follows_long_waves is False


@pytest.mark.parametrize("phase_at", ["center", "origin"])
def test_the_phases_of_a_table_count_from_the_wave_at_one_of_two_places(raft, phase_at):
    table = wide(raft(), values=of_body(raft(), 30, 20)[1] if phase_at == "origin" else None)
    options = PLAIN | {"center": (30, 20, 0)}
    assert_reads_as(read_motions(table, **options, phase_at=phase_at).placed(), raft())
    with pytest.raises(ValueError, match="--phase-at"):
        read_motions(table, **options)
    with pytest.warns(RecordWarning, match=f"--phase-at {phase_at}"):
        read_motions(table, **options, phase_at=({"center", "origin"} - {phase_at}).pop())


@pytest.mark.parametrize(
    "names",
    [
        "Frequency (rad/s);Direction (deg);{0} Ampl. ({2});{0} Phase (deg)",
        "frequency_rad_s;direction_deg;{0}_amp [{2}];{0}_phase",
        "omega;beta;{1}-AMP [{2}];{1}-PHA",
    ],
)
def test_a_file_may_name_its_columns_in_many_ways(tmp_path, raft, names):
    table, (frequency, heading, *pair) = wide(raft(), turn=57.29578), names.split(";")
    table["period [s]"] = 2 * np.pi / table["period [s]"]
    modes = zip(MODES, ["X", "Y", "Z", "RX", "RY", "RZ"], ["m/m"] * 3 + ["deg/m"] * 3, strict=True)
    table.columns = [frequency, heading, *(name.format(*mode) for mode in modes for name in pair)]
    table[::-1].to_csv(tmp_path / "raos.csv", sep=";", decimal=",", index=False)
    assert_reads_as(read_motions(tmp_path / "raos.csv", phase="lead", directions="to"), raft())


def test_a_long_table_names_the_mode_of_each_row(tmp_path, raft):
    table = raft()
    rows = [
        f"{table['omega'][f] / (2 * np.pi)},{table['headings'][h]},{MODES[m]},{v.real},{v.imag}"
        for (h, m, f), v in np.ndenumerate(table["values"])
    ]
    path = tmp_path / "raos.csv"
    path.write_text("\n".join(["freq [Hz],heading,dof,re,im", "Infinity,0,3,0,0", *rows]))
    assert_reads_as(read_motions(path, **PLAIN), table)
    path.write_text(path.read_text().replace("yaw", "flex"))
    with pytest.raises(ValueError, match="line 33: 'flex' is no mode"):
        read_motions(path, **PLAIN)


def test_a_period_that_one_heading_lacks_is_dropped_with_a_warning(raft):
    with pytest.warns(RecordWarning, match="no value at the period 20 s"):
        assert read_motions(wide(raft()).drop(index=9), **PLAIN).omega.size == 5


def renamed(old, new):
    return lambda table: table.rename(columns={old: new})


@pytest.mark.parametrize(
    ("change", "options", "cause"),
    [
        (None, {"phase": None, "rotations": None}, "--rotations.*deg/m.*--phase.*lead or lag"),
        (None, {"phase": "late"}, "phase must be lead or lag"),
        (None, {"length": 2}, r"table of RAOs, so .*--length\) cannot"),
        (None, {"frequency": "hz"}, "states frequency period"),
        (renamed("period [s]", "frequency"), {}, "--frequency"),
        (renamed("roll amplitude", "roll [deg/m]"), {}, "states rotations deg/m"),
        (renamed("roll phase", "roll phase lag"), {}, "states phase lag"),
        (renamed("heave amplitude", "heave [kN/m]"), {}, "give displacement RAOs"),
        (lambda t: t.drop(columns="roll phase"), {}, "needs the columns roll amplitude and roll"),
        (lambda t: t.drop(columns=["roll phase", "roll amplitude"]), {}, "--fixed roll"),
        (lambda t: t.assign(heading=0), {}, "row 1: row 25 gives another surge"),
        (lambda t: t.apply(lambda c: np.radians(c) if "phase" in c.name else c), {}, "radians"),
    ],
)
def test_a_doubtful_table_is_refused(raft, change, options, cause):
    table = wide(raft())
    with pytest.raises(ValueError, match=cause):
        read_motions(change(table) if change else table, **PLAIN | options)


AXES = ["X", "Y", "Z", "RX", "RY", "RZ"]


def blocks(frame, kind="Displacement", draught="Survival"):
    """OrcaFlex's text format, by frequency in Hz."""
    names = " ".join(f"{axis}A {axis}P" for axis in AXES)
    frame = frame.assign(**{"period [s]": 1 / frame["period [s]"]})
    return "".join(
        f"*** OrcaFlex {kind} RAO Start ***\nDraught {draught}\nDirection {heading}\nWFH {names}\n"
        + rows.drop(columns="heading").to_csv(sep=" ", header=False, index=False)
        + f"*** OrcaFlex {kind} RAO End ***\n"
        for heading, rows in frame.groupby("heading")
    )


def first_headings(frame):
    return frame.assign(heading=frame.heading.astype(str).mask(frame.heading.duplicated(), ""))


def printed(frame):
    """As in AQWA's listing."""
    names = f"PERIOD DIRECTION {' '.join(AXES)}\n------\n(SECS) (DEGREES){' AMP PHASE' * 6}\n"
    rows = first_headings(frame).to_numpy().tolist()
    return names + "".join(f"{t:12.7f}{h:>8} {' '.join(map(str, more))}\n" for t, h, *more in rows)


def spreadsheet(frame):
    names = f",,{',,'.join(MODES)},\nPeriod,Heading{',Ampl.,Phase' * 6}\n"
    return names + first_headings(frame).to_csv(header=False, index=False)


@pytest.mark.parametrize("layout", [blocks, printed, spreadsheet])
def test_tables_are_read_as_programs_print_them(tmp_path, raft, layout):
    table = raft(headings=(-90, -45, 0, 45, 180))
    (tmp_path / "raos.txt").write_text(layout(wide(table)))
    assert_reads_as(read_motions(tmp_path / "raos.txt", **PLAIN), table)


def test_other_results_in_the_same_layout_are_no_motions(tmp_path, raft):
    frame, path = wide(raft()), tmp_path / "raos.txt"
    path.write_text(blocks(wide(raft(), turn=9), "Load") + blocks(frame))
    with pytest.warns(RecordWarning, match="and not Load RAO"):
        assert_reads_as(read_motions(path, **PLAIN), raft())
    for text, cause in [
        (blocks(frame, "Load"), "no block of displacement RAOs"),
        (blocks(frame[:12]) + blocks(frame[12:], draught="Transit"), "a second draught"),
        ("VEL R.A.O.S-VARIATION\n" + printed(frame), "line 1: it speaks of 'VEL R.A.O"),
        # The row has its heading, and lacks another cell.
        (printed(frame[:7]).rpartition(" ")[0], "line 10: it has 13 cells"),
    ]:
        path.write_text(text)
        with pytest.raises(ValueError, match=cause):
            read_motions(path, **PLAIN)


@pytest.mark.parametrize("column", ["heave amplitude", "roll phase"])
def test_a_missing_mark_is_no_motion(raft, column):
    frame = wide(raft())
    frame.loc[10, column] = -999
    with pytest.warns(RecordWarning, match="no value at the period 10 s"):
        assert_reads_as(read_motions(frame, **PLAIN), raft(periods=(200, 100, 50, 20, 5)))

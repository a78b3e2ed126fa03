"""Where a body is: its origin and angle travel with its motions, and long waves show them."""

import attrs
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lhdist import RecordWarning
from lhdist.airgap import Motions, upwell
from lhdist.waves import SeaState

SEA, POINTS = SeaState(14, 13.5), np.array([(45, 35), (-45, 0), (20, -35)])


def cut(motions, headings, longest=np.inf, *, x=0, y=0, turn=0, digits=12):
    """The arguments of `Motions`, from a run with the body at (x, y) that is read without that."""
    rows, kept = np.isin(motions.headings, headings), 2 * np.pi / motions.omega < longest + 0.1
    omega, angles = motions.omega[kept], np.radians(motions.headings[rows])
    lag = np.outer(x * np.cos(angles) + y * np.sin(angles), omega**2 / 9.80665)[:, None]
    values = motions.values[rows][..., kept] * np.exp(-1j * lag)
    phases = np.radians(np.angle(values, deg=True).round(digits))
    return omega, motions.headings[rows] + turn, abs(values) * np.exp(1j * phases)


@pytest.mark.parametrize(
    ("source", "headings", "longest"),
    [
        ("semi", range(360), 200),
        ("semi", range(181), 40),
        ("mss", range(181), 100),
        ("mss", range(181), 30),
        ("mss", (0, 90), 100),
    ],
)
def test_a_wrong_origin_and_a_turned_body_are_named(request, source, headings, longest):
    motions = request.getfixturevalue(source)
    with pytest.warns(RecordWarning, match=r"origin at \(30, 20\).*--center 30 20 0"):
        assert Motions(*cut(motions, headings, longest, x=30, y=20)).follows_long_waves is False
    with pytest.warns(RecordWarning, match="turned by -30 degrees.*--angle -30"):
        assert Motions(*cut(motions, headings, longest, turn=-30)).follows_long_waves is False


def test_both_faults_are_named_at_once(semi):
    with pytest.warns(RecordWarning, match="--center 0 40 0 --angle 90"):
        Motions(*cut(semi, range(360), x=40, turn=90))


@pytest.mark.parametrize("source", ["semi", "mss"])
def test_a_sound_run_raises_no_alarm_wherever_its_origin_lies_on_the_hull(request, source):
    motions = request.getfixturevalue(source)
    for each in (motions, motions.placed((60, 0))):  # such as at the stern
        for headings in (range(181), range(91), (0, 90), (180,)):
            for longest, digits in ((100, 0), (40, 12), (30, 0), (20, 12)):
                table = cut(each, headings, longest, digits=digits)
                assert Motions(*table).follows_long_waves is not False


def test_a_long_ship_in_short_waves_is_not_taken_for_a_turned_one(raft):
    table = raft(periods=(20, 16, 12, 10), headings=range(0, 91, 15))
    k, along = table["omega"] ** 2 / 9.80665, np.cos(np.radians(table["headings"]))[:, None]
    # The mean of the wave over a length of 300 m.
    table["values"] *= np.sinc(k * along * 150 / np.pi)[:, None]
    assert Motions(**table).follows_long_waves is None


@settings(max_examples=8)
@given(*[st.integers(-300, 300)] * 2, st.integers(-180, 180))
def test_mirroring_and_inclinations_act_about_the_hull(semi, x, y, angle):
    half = attrs.evolve(semi, headings=semi.headings[:13], values=semi.values[:13])
    moved = (POINTS @ [1, 1j]) * np.exp(1j * np.radians(angle)) + complex(x, y)
    points, tilts = np.column_stack([moved.real, moved.imag]), {"mean_inclination": (2, -1)}
    found = upwell(SEA, half.placed((x, y), angle).mirrored(), points, 300 + angle, **tilts)
    expected = upwell(SEA, semi, POINTS, 300, **tilts)
    np.testing.assert_allclose(found.quantile(0.9), expected.quantile(0.9), rtol=1e-6)


def test_mirroring_warns_if_the_hull_is_not_at_the_origin(semi):
    moved = semi.placed((30, 20))
    with pytest.warns(RecordWarning, match=r"hull \+20\.0 m from the xz plane"):
        Motions(*cut(moved, range(181))).mirrored()


def test_spreading_weighs_each_heading_by_the_width_of_its_step(raft):
    periods = np.geomspace(200, 2, 60)
    uneven = np.concatenate([np.arange(0, 90, 2.5), np.arange(90, 360, 15)])
    found, expected = (
        upwell(SEA, Motions(**raft(periods, headings)), POINTS, 90, spreading=2).sigma
        for headings in (uneven, np.arange(0, 360, 2.5))
    )
    np.testing.assert_allclose(found, expected, rtol=3e-3)

"""Where a body is and how it is turned, as its motions in long waves show it.

At a distance d from where it is thought to be, each mode has the extra phase -k d.(cos, sin) of
the heading. A body that is turned by an angle pitches most in waves of that heading.
"""

import math

import numpy as np

from lhdist._lib import Floats
from lhdist.airgap._hull._axes import Placed, incident, rotation, wave_at_body
from lhdist.airgap._hull._long_waves import check_long_waves
from lhdist.airgap._hull._transfer import Complexes
from lhdist.waves import wave_number

#: In metres and degrees. Less than this is within what a hull's own shape does to its motions.
LEAST_OFFSET, _LEAST_TURN = 1.0, 2.0
#: A true offset is the same at two frequencies this far apart. Damping and hull shape are not.
_SPAN, _AGREEMENT = 1.3, 0.1
#: In degrees, what programs round their phases to. The last stands for none.
_ROUNDINGS = (1.0, 0.1, 0.01, 0.001)


def check_body(table: Placed, headings: Floats, own: Complexes) -> tuple[bool, str | None]:
    """`check_long_waves` of the body's own motions, and of where it is said to be."""

    def check(values: Complexes, turn: float) -> tuple[bool, str | None]:
        return check_long_waves(table.omega, headings - table.angle - turn, values, table.depth)

    k, offset = wave_number(table.omega, table.depth), _body_offset(table, headings, own)
    mended = own if offset is None else own / incident(offset, headings, k)
    passed, fault = check(mended, 0)
    turn = None
    for candidate in _turns(headings - table.angle, mended[..., k > 0], is_faulty=bool(fault)):
        if not check(mended, candidate)[1]:
            turn = candidate
            break
    if turn is None and (fault or offset is None):
        return passed, fault
    return False, _misplaced(table, offset, turn)


def _misplaced(table: Placed, offset: Floats | None, turn: float | None) -> str:
    seen, keywords, flags = [], [], []
    if offset is not None:
        x, y = (table.origin + offset).round(1) + 0
        seen.append(
            f"the phases show the body's origin at ({x:g}, {y:g}), not at "
            f"({table.origin[0]:g}, {table.origin[1]:g})"
        )
        keywords.append(f"center=({x:g}, {y:g}, 0)")
        flags.append(f"--center {x:g} {y:g} 0")
    if turn is not None:
        angle = round(180 - (180 - table.angle - turn) % 360, 1) + 0
        seen.append(f"roll and pitch show a body turned by {angle:g} degrees, not {table.angle:g}")
        keywords.append(f"angle={angle:g}")
        flags.append(f"--angle {angle:g}")
    is_square = turn is not None and abs(abs(turn) % 180 - 90) < _LEAST_TURN
    return (
        f"{', and '.join(seen)}. Read the file with {', '.join(keywords)} ({' '.join(flags)} in "
        "the command), and give the points in the global axes of the run"
        + (". Or the headings count from the y axis, as on a compass" if is_square else "")
    )


def _body_offset(table: Placed, headings: Floats, own: Complexes) -> Floats | None:
    """In long waves, the body's origin heaves with the water at that place."""
    offset = _offset(table, headings, own, own[:, 2] ** 2)
    is_long = np.allclose(abs(own[:, 2, int(table.omega[0] == 0)]), 1, atol=0.05)
    if offset is None or (is_long and _tells_lag_from_place(headings)):
        return offset
    # Heave alone may now mislead, but a wrong origin shifts the phases of all modes alike.
    for pair in (slice(3, 5), slice(0, 2)):
        other = _offset(table, headings, own, -np.nansum(own[:, pair] ** 2, axis=1))
        if other is not None and math.dist(offset, other) < math.hypot(*offset) / 4:
            return offset
    return None


def hull_offset(table: Placed, headings: Floats, own: Complexes, axis: int) -> float:
    """How far along its own x or y axis the hull lies from the origin, or 0 if that is not seen.

    The tilt towards that axis follows the slope of the water at the hull, wherever the origin is.
    """
    tilt = own[:, 4 - axis]
    size = abs(tilt[:, int(table.omega[0] == 0)])
    rows = size > 0.2 * size.max()
    if not _tells_lag_from_place(headings[rows]):
        return 0.0
    offset = _offset(table, headings[rows], own[rows], -(tilt[rows] ** 2))
    return 0.0 if offset is None else float((offset @ rotation(table.angle))[axis])


def _offset(table: Placed, headings: Floats, own: Complexes, squares: Complexes) -> Floats | None:
    """The (x, y) that explains the phases of a mode's square, which is free of the mode's sign."""
    positive, order = table.omega > 0, np.argsort(headings)
    omega, squares = table.omega[positive], squares[order][:, positive]
    k, design = wave_number(omega, table.depth), _design(headings[order])
    if not _tells_lag_from_place(headings):
        design = design[:, :2]
    inverse, phases = np.linalg.pinv(design, 0.01), np.unwrap(np.angle(squares), axis=0) / 2
    offsets = -(inverse @ phases)[:2] / k
    sizes, rounding = np.hypot(*offsets), _rounding(table, headings, own[:, 2])
    noise = abs(inverse[:2]).sum(axis=1).max() * rounding / 2 / k
    first = np.argmax(noise < np.maximum(sizes, LEAST_OFFSET) / 3)
    second = np.searchsorted(omega, _SPAN * omega[first])
    if second == omega.size or sizes[first] < max(LEAST_OFFSET, 3 * noise[first]):
        return None
    misfit = np.std((phases - design @ inverse @ phases)[:, first])
    change = math.dist(offsets[:, first], offsets[:, second])
    if max(misfit / k[first], change) > _AGREEMENT * sizes[first] + noise[first]:
        return None
    return offsets[:, first if noise[first] < 0.1 else second]


def _design(headings: Floats) -> Floats:
    angles = np.radians(headings)
    return np.column_stack([np.cos(angles), np.sin(angles), np.ones_like(angles)])


def _tells_lag_from_place(headings: Floats) -> bool:
    """Whether the headings can separate a place from a lag that all of them have."""
    return bool(headings.size > 2 and np.linalg.cond(_design(headings)) < 40)


def _rounding(table: Placed, headings: Floats, heave: Complexes) -> float:
    """In radians. A file counts its phases from the wave at the body, or from that at (0, 0)."""
    phases = np.angle([heave, heave * wave_at_body(table, headings)[:, 0]], deg=True)
    for step in _ROUNDINGS:
        is_whole = abs(phases / step - np.round(phases / step)) < 0.005
        if is_whole.mean(axis=(1, 2)).max() > 0.4:
            break
    return math.radians(step)


def _turns(headings: Floats, own: Complexes, *, is_faulty: bool) -> tuple[float, ...]:
    """The two opposite angles by which roll and pitch agree that the body is turned, or none."""
    roll, pitch = own[:, 3, 0], own[:, 4, 0]
    if not (roll.any() and pitch.any()):
        return ()
    design, tilts = _design(headings)[:, :2], np.column_stack([pitch, roll])
    (cos, sin), _, rank, _ = np.linalg.lstsq(design, tilts, rcond=0.1)
    # In shorter waves the tilts are no longer a cosine of the heading, which biases the angle.
    misfit = np.linalg.norm(tilts - design @ [cos, sin]) / np.linalg.norm(tilts)
    if rank == 2:
        # A hull that is skew in its own axes moves these two in opposite directions.
        by_pitch, by_roll = _direction(cos[0], sin[0]), _direction(sin[1], -cos[1])
        gap = (by_roll - by_pitch + 90) % 180 - 90
        turn, is_seen = by_pitch + gap / 2, abs(gap) < _LEAST_TURN
    else:
        # One line of headings shows the angle only if both modes follow the slope.
        turn, is_seen = headings[0] - _direction(pitch[0], -roll[0]), is_faulty
    turn = (turn + 90) % 180 - 90
    return (turn, turn + 180) if is_seen and abs(turn) > _LEAST_TURN + math.degrees(misfit) else ()


def _direction(x: complex, y: complex) -> float:
    """The direction in degrees, up to 180, along which (x, y) oscillates."""
    return math.degrees(math.atan2(2 * (x * y.conjugate()).real, abs(x) ** 2 - abs(y) ** 2)) / 2

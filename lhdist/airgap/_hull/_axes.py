"""From the axes of the points to the body's own, and back.

The body's origin lies at `origin` in the axes of the points, and its x axis is turned by `angle`
degrees from +x towards +y. Motions have the shape (headings, modes, frequencies).
"""

import math
from typing import Protocol

import attrs
import numpy as np
from numpy.typing import ArrayLike

from lhdist._lib import Floats
from lhdist.airgap._hull._transfer import Complexes
from lhdist.waves import wave_number


class Placed(Protocol):
    """What `Motions` and `Surface` share."""

    @property
    def omega(self) -> Floats: ...
    @property
    def depth(self) -> float: ...
    @property
    def origin(self) -> Floats: ...
    @property
    def angle(self) -> float: ...


def checked_position(position: ArrayLike, name: str) -> Floats:
    """(x, y, z), where z may be left out."""
    array = np.array(position, dtype=float)
    if array.shape not in ((2,), (3,)) or not np.isfinite(array).all():
        raise ValueError(f"{name} must be (x, y) or (x, y, z) in metres, got {position!r}")
    return np.append(array, 0)[:3]


def checked_origin(origin: ArrayLike) -> Floats:
    array = checked_position(origin, "origin")[:2] + 0
    array.flags.writeable = False
    return array


def checked_angle(angle: float) -> float:
    if not math.isfinite(angle):
        raise ValueError(f"angle must be finite, in degrees; got {angle}")
    return float(angle)


@attrs.frozen(eq=False)
class Place:
    """Where a body is to be, before there are motions for it."""

    omega: Floats
    depth: float
    origin: Floats = attrs.field(converter=checked_origin)
    angle: float = attrs.field(converter=checked_angle)


def rotation(angle: float) -> Floats:
    """Takes a column (x, y) from the body's axes to those of the points."""
    cos, sin = math.cos(math.radians(angle)), math.sin(math.radians(angle))
    return np.array([[cos, -sin], [sin, cos]])


def body_points(table: Placed, points: Floats) -> Floats:
    """The points in the body's own axes."""
    return (points - table.origin) @ rotation(table.angle)


def incident(position: Floats, headings: Floats, k: Floats) -> Complexes:
    """The undisturbed wave at (x, y), of the shape (headings, 1, frequencies)."""
    angles = np.radians(headings)
    downstream = position[0] * np.cos(angles) + position[1] * np.sin(angles)
    return np.exp(-1j * downstream[:, None, None] * k)


def wave_at_body(table: Placed, headings: Floats) -> Complexes:
    return incident(table.origin, headings, wave_number(table.omega, table.depth))


def to_body(table: Placed, headings: Floats, values: Complexes) -> Complexes:
    """The motions of the body's origin in its own axes, with phases from the wave there."""
    own = turned(of_point(values, np.append(table.origin, 0)), -table.angle)
    return own / wave_at_body(table, headings)


def from_body(table: Placed, headings: Floats, values: Complexes) -> Complexes:
    """The inverse of `to_body`. In both, the headings are in the axes of the points."""
    moved = of_point(turned(values, table.angle), -np.append(table.origin, 0))
    return moved * wave_at_body(table, headings)


def of_point(values: Complexes, lever: Floats) -> Complexes:
    """The motions of the point that lies at (x, y, z) from the one that `values` describes."""
    moved = values.copy()
    moved[:, :3] += np.cross(np.nan_to_num(values[:, 3:]), lever, axisa=1, axisc=1)
    return moved


def turned(values: Complexes, angle: float) -> Complexes:
    """Motions along the axes of a body that is turned by `angle`, along those of the points."""
    result = values.copy()
    if angle:  # without one, an unknown surge leaves sway known
        for pair in (slice(0, 2), slice(3, 5)):
            result[:, pair] = rotation(angle) @ values[:, pair]
    return result

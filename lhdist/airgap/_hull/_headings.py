"""Wave headings: finding one in a table, mirroring a table, and spreading a sea over it.

A heading is the direction in which the waves travel, in degrees from +x towards +y.
"""

from __future__ import annotations

import math
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from lhdist._lib import Floats, Ints, RangeWarning, warn

Plane: TypeAlias = Literal["xz", "yz"]

_SAME = 1e-3
#: Nothing is known of the headings within a wider step of a table.
_WIDEST_STEP = 90 + _SAME
_MOST_ENERGY_MISSED = 0.01
#: However wide the spreading, the response itself changes too much over wider steps.
_WIDEST_SPREAD_STEP = 30 + _SAME
MIRROR_HINT = "mirror a symmetric hull with .mirrored() (--mirror in the command)"


def checked_headings(headings: ArrayLike) -> Floats:
    array = np.array(headings, dtype=float, ndmin=1)
    if array.ndim != 1 or not array.size or not np.isfinite(array).all():
        raise ValueError(f"headings must list finite angles in degrees, got {headings!r}")
    array.flags.writeable = False
    return array


def turn(start: ArrayLike, end: ArrayLike) -> Floats:
    """The angle from one heading to another, from -180 to 180 degrees."""
    return (np.subtract(end, start) + 180) % 360 - 180


def distinct(headings: Floats) -> Ints:
    """The index of each direction's first entry; a table may hold both 0 and 360."""
    same = abs(turn(headings[:, None], headings)) < _SAME
    return np.unique(same.argmax(axis=1))


def shared(tables: list[Floats]) -> Floats:
    """The directions that all the tables have, each once."""
    first, *others = tables
    first = first[distinct(first)]
    for other in others:
        first = first[abs(turn(first[:, None], other)).min(axis=1) < _SAME]
    return first


def find_heading(headings: Floats, wanted: float, holder: str = "the file") -> int:
    """The index of a heading. As written, it comes before its equivalents."""
    for distance in (abs(headings - wanted), abs(turn(headings, wanted))):
        if distance.min() < _SAME:
            return int(distance.argmin())
    can_mirror = holder != "the file" and abs(turn(headings, -wanted)).min() < _SAME
    hint = MIRROR_HINT if can_mirror else "choose one of them"
    raise ValueError(f"unknown heading {wanted:g}; {holder} has {listed(headings)} degrees; {hint}")


def listed(headings: Floats) -> str:
    steps = np.diff(headings)
    if steps.size > 3 and np.ptp(steps) < _SAME:
        return f"{headings[0]:g} to {headings[-1]:g} in steps of {abs(steps[0]):g}"
    return ", ".join(f"{heading:g}" for heading in headings)


def images(headings: Floats, plane: Plane, angle: float) -> Floats:
    """The mirror image of each heading, in a plane of a body that is turned by `angle`."""
    if plane not in ("xz", "yz"):
        raise ValueError(
            f'plane must be "xz" (port and starboard) or "yz" (bow and stern), got {plane!r}'
        )
    return ((0 if plane == "xz" else 180) + 2 * angle - headings) % 360


def joined(headings: Floats, mirrored: Floats) -> tuple[Floats, Ints]:
    """The headings and their new images in rising order, and their places in [given, images]."""
    both = np.concatenate([headings, mirrored])
    kept = distinct(both)
    kept = kept[np.argsort(both[kept])]
    return both[kept], kept


def neighbours(headings: Floats) -> Floats:
    """Two rows: the angle from each heading to the next one, and to the one before."""
    ahead = (headings - headings[:, None]) % 360 + 360 * np.eye(headings.size)
    return np.array([ahead.min(axis=1), ahead.min(axis=0)])


def spreading_weights(headings: Floats, means: Floats, exponent: float) -> Floats:
    """The share of each heading in a sea spread as cos^n, with one row for each mean heading.

    This is the trapezoid rule, scaled to a sum of one.
    """

    def density(angles: Floats) -> Floats:
        away = turn(means[:, None], angles)
        return np.where(abs(away) < 90, abs(np.cos(np.radians(away))) ** exponent, 0)

    steps, fine = neighbours(headings), np.arange(0.25, 360, 0.5)
    energy = density(fine)
    energy /= energy.sum(axis=1, keepdims=True)
    step_at = steps[0, ((fine[:, None] - headings) % 360).argmin(axis=1)]
    missed = energy @ (step_at > _WIDEST_STEP)
    if missed.max() > _MOST_ENERGY_MISSED:
        raise ValueError(
            f"a sea spread about heading {means[missed.argmax()]:g} has {missed.max():.0%} of its "
            f"energy in directions that the table lacks (it has {listed(headings)} degrees); "
            f"compute more headings, or {MIRROR_HINT}"
        )
    # The standard deviation of the directions is close to 1 / sqrt(n + 1) radians.
    allowed = min(1.25 * math.degrees((exponent + 1) ** -0.5), _WIDEST_SPREAD_STEP)
    known = np.where(step_at > _WIDEST_STEP, 0, step_at)
    if np.max(energy @ (known > allowed)) > 0.1:
        warn(
            f"the headings are too sparse for cos^{exponent:g} spreading: they are up to "
            f"{known[energy.any(axis=0)].max():g} degrees apart; compute them in steps of at most "
            f"{math.floor(allowed)} degrees",
            RangeWarning,
        )
    weights = density(headings) * steps.sum(axis=0, where=steps <= _WIDEST_STEP)
    return weights / weights.sum(axis=1, keepdims=True)

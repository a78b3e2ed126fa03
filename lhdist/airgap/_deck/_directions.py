"""The headings at which the seas of a site meet the platform."""

import attrs
import numpy as np
from numpy.typing import ArrayLike

from lhdist._lib import Floats, Ints, RangeWarning, warn
from lhdist.airgap._hull._headings import (
    MIRROR_HINT,
    checked_headings,
    distinct,
    find_heading,
    listed,
    neighbours,
    shared,
    turn,
)
from lhdist.climate import Climate

#: In degrees. With wider steps, the heading that governs is likely to be missed.
_WIDEST_STEP = 45.001


@attrs.frozen(eq=False)
class Directions:
    """Either all seas meet all the `angles`, or `own` holds the index of each sea's angle.

    `weights` divides a sea's time among the headings that it meets. `rounded_by` is the most, in
    degrees, that a hindcast's heading was turned to reach a computed one.
    """

    angles: Floats
    weights: Floats = attrs.field(factory=lambda: np.ones(1))
    own: Ints | None = None
    rounded_by: float = 0.0

    def angle(self, rows: Ints, columns: Ints) -> Floats:
        return self.angles[columns if self.own is None else self.own[rows]]


def directions(
    tables: list[Floats], site: Climate, rows: Ints, chosen: ArrayLike | None
) -> Directions:
    """`tables` has the headings of the motions and of the surface, and `rows` are those in use."""
    angles = None if chosen is None else checked_headings(chosen)
    if site.headings is not None and angles is not None:
        raise ValueError("each sea has its own heading, so headings cannot be chosen as well")
    if not tables:  # every heading is alike
        return Directions(np.zeros(1))
    if angles is not None:
        angles = angles[distinct(angles)]
    elif not (angles := shared(tables)).size:
        raise ValueError("the motions and the surface share no heading; take both from one run")
    elif site.headings is not None:
        return _own(angles, site.headings, rows, may_round=site.time is not None)
    elif (steps := neighbours(angles)).max() > _WIDEST_STEP:
        warn(
            f"the computed headings ({listed(angles)} degrees) leave a gap of {steps.max():g} "
            f"degrees, so the worst heading may be missing; compute more, or {MIRROR_HINT}",
            RangeWarning,
            "sparse_headings",
        )
    else:  # each heading stands for its sector, however finely a part of the circle was computed
        return Directions(angles, steps.mean(axis=0) / 360)
    return Directions(angles, np.full(angles.size, 1 / angles.size))


def _own(computed: Floats, headings: Floats, rows: Ints, *, may_round: bool) -> Directions:
    """A hindcast has seas from every direction, so each takes the nearest computed heading."""
    written, which = np.unique(headings[rows], return_inverse=True)
    nearest, away = np.zeros(written.size, np.intp), np.full(written.size, np.inf)
    for index, angle in enumerate(computed):
        distance = abs(turn(written, angle))
        nearest[distance < away] = index
        away = np.minimum(away, distance)
    if not may_round or away.max() > _WIDEST_STEP / 2:
        find_heading(computed, written[away.argmax()], "the diffraction run")
    _, first, same = np.unique(nearest, return_index=True, return_inverse=True)
    used, columns = np.unique(first[same], return_inverse=True)
    own = np.zeros(headings.size, np.intp)
    own[rows] = columns[which]
    if may_round:
        return Directions(computed[nearest[used]], own=own, rounded_by=float(away.max()))
    return Directions(written[used], own=own)

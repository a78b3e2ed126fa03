"""How much time the rows of a hindcast stand for."""

import numpy as np
from scipy import ndimage

from lhdist._lib import Floats

#: In seconds.
YEAR = 365.25 * 86400
#: No sea stays the same for longer, in seconds.
LONGEST_STEP = 6 * 3600.0

_NEIGHBOURS = 25
_GAP = 1.5


def row_durations(time: Floats) -> Floats:
    """The step to the next row. Before a gap, it is the step that is usual there.

    >>> hours = np.r_[0:90:3, 90:120, 500:530]
    >>> row_durations(3600.0 * hours)[[29, 30, 59, -1]] / 3600
    array([3., 1., 1., 1.])
    """
    steps = np.diff(time)
    usual = ndimage.median_filter(steps, min(_NEIGHBOURS, steps.size), mode="mirror")
    # Where an instrument only reports now and then, most steps are gaps.
    overall = np.quantile(steps, 0.5, method="lower")
    usual = np.where(usual > max(LONGEST_STEP, _GAP * overall), overall, usual)
    return np.append(np.where(steps > _GAP * usual, usual, steps), usual[-1])

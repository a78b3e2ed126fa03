"""The size and pace of a record's waves, measured so that its faults hardly affect them.

Every limit in screening is a multiple of these, so none depends on the unit or the model scale.
"""

import math

import attrs
import numpy as np

from lhdist._lib import Bools, Floats, Ints

#: Smaller changes are none in any unit, and to divide by them would overflow.
SMALLEST = 1e-30
#: Quantiles of this many samples are good to about 2%.
SUBSAMPLE = 8000
#: The distance from the 5% to the 95% quantile of the standard normal distribution.
NORMAL_SPAN = 3.29
#: A wave must swing this many sigma to both sides to count for the period, which noise does not.
SWING = 0.5


@attrs.frozen
class RobustScales:
    """Robust measures of a record."""

    centre: float
    sigma: float
    #: The standard deviation of the change from one sample to the next.
    step: float
    #: The smallest change between two samples: the resolution of a quantised record.
    quantum: float
    #: Samples per change of value: more than 1 if a logger repeats each reading.
    hold: float
    #: Samples per wave. For a sea this is 10 to 20% above the mean zero-crossing period.
    period: float
    #: How many waves swing well to both sides of the centre.
    swings: int
    #: Whether a step tends to go the way of the one before, as in waves and unlike in noise.
    smooth: bool


def measure(values: Floats) -> RobustScales | None:
    """The robust scales of a record, or None if it never moves."""
    steps = np.diff(values)
    np.abs(steps, out=steps)
    # Stuck stretches and runs of a sentinel count once each, however long they are.
    moves = np.flatnonzero(steps > SMALLEST)
    del steps
    if not moves.size:
        return None
    middle = moves[moves.size // 2 :][:SUBSAMPLE]
    hold = float(np.median(np.diff(middle))) if middle.size > 1 else 1.0
    # Multiples of the golden ratio spread evenly, yet cannot fall in step with any period.
    if moves.size > SUBSAMPLE:
        spread = np.arange(SUBSAMPLE) * (math.sqrt(5) - 1) / 2 % 1
        moves = moves[(spread * moves.size).astype(np.intp)]
    left, right = values[moves], values[moves + 1]
    # A sentinel is the lowest or the highest value, however often it occurs.
    lowest, highest = min(left.min(), right.min()), max(left.max(), right.max())
    inner = (np.minimum(left, right) > lowest) & (np.maximum(left, right) < highest)
    inner |= not inner.any()
    left, right = left[inner], right[inner]
    low, centre, high = np.quantile([left, right], [0.05, 0.5, 0.95])
    sizes = np.abs(right - left)
    step = float(np.quantile(sizes, 0.9)) / (NORMAL_SPAN / 2)
    sigma = max(float(high - low) / NORMAL_SPAN, SMALLEST)
    onward = values[np.minimum(moves + 2, values.size - 1)[inner]] - right
    smooth = bool(np.nansum(np.clip(right - left, -sigma, sigma) * onward.clip(-sigma, sigma)) >= 0)

    turns = _turns(values, centre, sigma)
    period = float(np.median(turns[2:] - turns[:-2])) if turns.size > 2 else float(values.size)
    return RobustScales(
        float(centre), sigma, step, float(sizes.min()), hold, period, turns.size // 2, smooth
    )


def block_means(values: Floats, sound: Bools, edges: Ints) -> Floats:
    """The mean of the sound samples from each edge to the next; NaN unless most are sound."""
    counts = sizes = np.diff(edges, append=values.size)
    if not sound.all():
        values, counts = np.where(sound, values, 0.0), np.add.reduceat(sound, edges, dtype=np.intp)
    full = (sizes > 0) & (2 * counts > sizes)
    return np.add.reduceat(values, edges) / np.where(full, counts, np.nan)


def _turns(values: Floats, centre: float, sigma: float) -> Ints:
    """Where the record arrives well above the centre from well below it, or the other way."""
    side = np.subtract(
        values > centre + SWING * sigma, values < centre - SWING * sigma, dtype=np.int8
    )
    arrivals = np.flatnonzero((side[1:] != side[:-1]) & (side[1:] != 0)) + 1
    return arrivals[np.diff(side[arrivals], prepend=0) != 0]

"""Tell smooth faults from run-ups, by how far and which way they swing.

A buoy that loses its position, or a filter that rings, makes crests as round as any wave's. But a
run-up goes one way only, and has lower ones to keep it company. Up and down are treated alike.
"""

import numpy as np

from lhdist._lib import Bools, Floats, Ints
from lhdist.waves._screening._robust_scales import RobustScales
from lhdist.waves._time_series import indices, runs

#: In sigma. Over seven significant wave heights: nothing is left out unless a peak gets this far.
BEYOND_REACH = 30.0
#: Such a peak stands alone if it is this many times as high as the next.
ALONE = 2.0
#: In sigma. A crest and a trough in succession, both this large, are no run-up,
BOTH_WAYS = 5.0
#: if together they span this much: over three significant wave heights.
SPAN = 13.0
#: In sigma. The half-waves beside a false one belong to it for as long as they are this large.
RINGING = 3.0
#: A train of more half-waves than this is a sea of its own, such as a storm in a long calm.
LONGEST_TRAIN = 16
#: With fewer waves there is no sea to compare with, as around a solitary wave.
FEWEST_SWINGS = 30
#: In periods. False waves this close make one spell, in which lesser ones pass for the sea.
SPELL = 100
#: In periods. A spell builds up and dies away within this time of its first and last false wave.
SPELL_MARGIN = 10


def false_waves(values: Floats, scales: RobustScales) -> Ints:
    """The indices of the samples in half-waves that no water makes, and in spells of them."""
    centre, reach = scales.centre, BEYOND_REACH * scales.sigma
    within = np.fmax.reduce(values) < centre + reach and np.fmin.reduce(values) > centre - reach
    if within or scales.swings < FEWEST_SWINGS or not scales.smooth:
        return np.empty(0, np.intp)

    rows = np.flatnonzero(~np.isnan(values))
    z = (values[rows] - centre) / scales.sigma
    starts = np.append(0, np.flatnonzero(np.diff(z > 0)) + 1)
    peaks = np.maximum.reduceat(np.abs(z), starts)
    pairs = (np.minimum(peaks[:-1], peaks[1:]) > BOTH_WAYS) & (peaks[:-1] + peaks[1:] > SPAN)
    both_ways = np.append(pairs, False) | np.append(False, pairs)

    large = peaks > RINGING
    trains = np.cumsum(np.append(True, large[1:] != large[:-1]))
    brief = large & (np.bincount(trains)[trains] <= LONGEST_TRAIN)
    false = brief & _alone(np.where(brief & both_ways, 0, peaks), z[starts] > 0)
    # Once the probe has shown that it rings, its lesser swings are of the same fault.
    if false.any() or (brief & both_ways & (peaks > BEYOND_REACH)).any():
        false |= brief & both_ways
    false = np.isin(trains, trains[false])
    bounds = np.append(starts, z.size)
    first, last = (bounds[ends] for ends in runs(false))
    return rows[np.union1d(indices(first, last), _spells(first, last, z.size, scales.period))]


def _spells(starts: Ints, stops: Ints, size: int, period: float) -> Ints:
    """The samples between and around the false waves that follow each other closely."""
    first, last = runs(starts[1:] - stops[:-1] < SPELL * period)
    margin = round(SPELL_MARGIN * period)
    return indices(np.maximum(starts[first] - margin, 0), np.minimum(stops[last] + margin, size))


def _alone(peaks: Floats, above: Bools) -> Bools:
    """The peaks beyond reach that a wide step parts from the others on their side."""
    alone = np.zeros(peaks.size, bool)
    for side in (above, ~above):
        rising = np.sort(peaks[side])
        parted = (rising[1:] > BEYOND_REACH) & (rising[1:] > ALONE * rising[:-1])
        if parted.any():
            alone |= side & (peaks >= rising[1:][parted][0])
    return alone

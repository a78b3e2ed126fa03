"""The samples of a record that cannot be used."""

import attrs
import numpy as np

from lhdist._lib import Bools, Floats, Ints
from lhdist.waves._screening._false_samples import false_samples
from lhdist.waves._screening._false_waves import false_waves
from lhdist.waves._screening._flats import stuck_stretches
from lhdist.waves._screening._mean_jumps import NO_JUMPS, Jumps, mean_jumps
from lhdist.waves._screening._robust_scales import RobustScales, measure
from lhdist.waves._screening._stationarity import active_span
from lhdist.waves._time_series import LARGEST, TimeSeries, indices, runs

#: A calm is left out if it lasts this many periods, or its noise crosses the mean this often.
#: A shorter one adds a few small waves, which change no fit.
LONG_CALM = 8
CALM_CROSSINGS = 20


@attrs.frozen(eq=False)
class Faults:
    """Sorted indices into a record's values, by what is wrong with them."""

    gap: Ints
    false: Ints
    false_waves: Ints
    stuck: Ints
    jumps: Jumps
    calm: Ints
    #: True where none of the above applies.
    sound: Bools
    #: The samples from the end of a calm lead-in to the start of a calm tail.
    active: slice
    scales: RobustScales

    @property
    def flagged(self) -> Ints:
        kinds = [self.false, self.false_waves, self.stuck, self.jumps.jumped]
        return np.sort(np.concatenate(kinds))


def find_faults(record: TimeSeries) -> Faults | None:
    """Sort out the samples of a record; None if it never moves."""
    faults = _find(record, slice(None), NO_JUMPS)
    if faults is None or not (faults.calm.size or faults.jumps.jumped.size):
        return faults
    # A noisy calm shrinks the scales, and real crests would look false beside it. A jump of the
    # mean makes many high crests, among which false samples would pass for run-ups.
    measured = faults.active if faults.calm.size else slice(None)
    return _find(record, measured, faults.jumps) or faults


def _find(record: TimeSeries, measured: slice, known: Jumps) -> Faults | None:
    gap = np.flatnonzero(np.isnan(record.values))
    huge = np.flatnonzero(np.abs(record.values) > LARGEST)
    values = record.values.copy()
    values[huge] = values[known.jumped] = np.nan
    if (scales := measure(values[measured])) is None:
        return None
    false = np.sort(np.concatenate([huge, false_samples(values, scales)]))
    if false.size:
        values[false] = np.nan
        scales = measure(values[measured]) or scales
    swings = false_waves(values, scales)
    if swings.size:
        values[swings] = np.nan
        scales = measure(values[measured]) or scales

    sound = ~np.isnan(values)
    starts, stops = stuck_stretches(values, scales)
    # A record may rest on its mean before the waves come and after they have gone.
    resting = np.abs(values[starts] - scales.centre) < scales.sigma
    sound[indices(starts[~resting], stops[~resting])] = False
    active = active_span(values, sound, scales)
    at_end = resting & ((starts < active.start) | (stops > active.stop))
    stuck = indices(starts[~at_end], stops[~at_end])
    sound[stuck] = False

    more = mean_jumps(values[active], sound[active], scales)
    jumped = np.union1d(known.jumped, active.start + more.jumped)
    jumps = Jumps(jumped, active.start + more.strays, max(known.crest, more.crest))
    sound[jumped] = False

    calm = np.zeros_like(sound)
    for end in (slice(active.start), slice(active.stop, None)):
        calm[end] = sound[end] & _is_long(values[end], scales)
    sound &= ~calm
    return Faults(gap, false, swings, stuck, jumps, np.flatnonzero(calm), sound, active, scales)


def _is_long(calm: Floats, scales: RobustScales) -> bool:
    if calm.size >= LONG_CALM * scales.period:
        return True
    calm = calm[~np.isnan(calm)]
    return calm.size > 0 and runs(calm > calm.mean())[0].size >= CALM_CROSSINGS

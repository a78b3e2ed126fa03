"""A faulty record cut into waves, and which of them are kept."""

from typing import Any

import attrs
import numpy as np

from lhdist._lib import Bools, Floats, Ints
from lhdist.waves._low_pass import low_pass
from lhdist.waves._screening._faults import Faults
from lhdist.waves._time_series import LARGEST, TimeSeries, indices, runs
from lhdist.waves._zero_crossing import Cut, Waves, cut

#: In periods. A straight line across a gap this short misses a crest by at most 5%.
SHORT_GAP = 0.1
#: A calm's end is known to two periods. Crests there below this many sigma are still its noise.
CALM_MARGIN = 2
CALM_CREST = 0.2


@attrs.frozen(eq=False, repr=False)
class LeftOut(Waves):
    """The waves that screening left out, with a straight line in place of each bad stretch.

    Attributes
    ----------
    reasons
        For each wave "gap", "false_samples", "false_waves", "stuck", "mean_jump", "calm" or
        "repeat"; the first of these that applies.
    """

    reasons: tuple[str, ...]


@attrs.frozen(eq=False)
class BridgedWaves:
    """The samples as they were cut, all their waves, and the faults that each wave touches."""

    values: Floats
    mean: float
    std: float
    skewness: float
    waves: Cut
    touched: dict[str, Bools]
    #: The waves that touch no fault, and those that are to be fitted.
    sound: Bools
    kept: Bools

    @property
    def lost(self) -> Bools:
        """The waves of the sea that are left out; those of a calm, and copies, are no loss."""
        return ~(self.kept | self.touched["calm"] | self.touched.get("repeat", False))

    def without(self, copies: Bools) -> "BridgedWaves":
        """With these waves left out as repeats of others."""
        touched = self.touched | {"repeat": copies}
        return attrs.evolve(
            self, touched=touched, sound=self.sound & ~copies, kept=self.kept & ~copies
        )

    def select(self, which: Bools) -> Waves:
        return Waves(**self._fields(which))

    def left_out(self) -> LeftOut:
        out, kinds = ~self.kept, list(self.touched)
        first = np.argmax([touched[out] for touched in self.touched.values()], axis=0)
        return LeftOut(**self._fields(out), reasons=tuple(kinds[kind] for kind in first))

    def _fields(self, which: Bools) -> dict[str, Any]:
        columns = {name: column[which] for name, column in self.waves.columns.items()}
        return {**columns, "mean": self.mean, "std": self.std, "skewness": self.skewness}


def cut_bridged(
    record: TimeSeries, faults: Faults, keep: bool, cutoff: float | None = None
) -> BridgedWaves:
    """Cut the record with its faults bridged, so that they neither make waves nor hide them."""
    long_gaps = _long_gaps(record, faults)
    values = _bridged(record, faults.flagged, long_gaps, cutoff)
    mean, std, skewness = record.moments(values, faults.sound)
    if keep and faults.flagged.size:
        del values
        values = _bridged(record, faults.flagged[:0], long_gaps, cutoff)

    waves = cut(record, values, mean)
    ripples = waves.columns["crests"] < CALM_CREST * std
    beside_calm = waves.holds(faults.calm, margin=round(CALM_MARGIN * faults.scales.period))
    touched = {
        "gap": waves.holds(faults.gap),
        "false_samples": waves.holds(faults.false),
        "false_waves": waves.holds(faults.false_waves),
        "stuck": waves.holds(faults.stuck),
        "mean_jump": waves.holds(faults.jumps.jumped),
        "calm": waves.holds(faults.calm) | (ripples & beside_calm),
    }
    sound = ~np.logical_or.reduce(list(touched.values()))
    kept = ~waves.holds(long_gaps) if keep else sound
    return BridgedWaves(values, mean, std, skewness, waves, touched, sound, kept)


def _bridged(record: TimeSeries, unwanted: Ints, long_gaps: Ints, cutoff: float | None) -> Floats:
    values = np.where(np.abs(record.values) > LARGEST, np.nan, record.values)
    values[unwanted] = np.nan
    _bridge(values)
    if cutoff is not None:
        values[long_gaps] = np.nan
        values = low_pass(values, record.dt, cutoff)
        _bridge(values)
    return values


def _bridge(values: Floats) -> None:
    """Draw a straight line, in place, across each run of NaN that has two banks."""
    starts, stops = runs(np.isnan(values))
    inner = (starts > 0) & (stops < values.size)
    if inner.any():
        banks = np.union1d(starts[inner] - 1, stops[inner])
        holes = indices(starts[inner], stops[inner])
        values[holes] = np.interp(holes, banks, values[banks])


def _long_gaps(record: TimeSeries, faults: Faults) -> Ints:
    """The missing samples that no wave may span, even on request."""
    starts, stops = runs(~(np.abs(record.values) <= LARGEST))
    before, after = np.maximum(starts - 1, 0), np.minimum(stops, record.values.size - 1)
    span = (record.time_at(after) - record.time_at(before)) / record.dt
    long = span.round() > SHORT_GAP * faults.scales.period
    return np.union1d(indices(starts[long], stops[long]), record.backwards)

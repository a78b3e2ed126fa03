"""Each wave of a train that repeats, counted once."""

import attrs
import numpy as np

from lhdist._lib import Bools, Floats, counted
from lhdist.waves._screening._bridging import BridgedWaves
from lhdist.waves._screening._faults import Faults
from lhdist.waves._screening._findings import Finding, Severity
from lhdist.waves._screening._random_sea import TOO_FEW
from lhdist.waves._screening._repeat_search import Repeat, find_repeats
from lhdist.waves._screening._robust_scales import block_means
from lhdist.waves._time_series import TimeSeries

#: A record is searched with about so many steps to a period.
STEPS = 8
#: A clock that spans this many times its samples has jumped, and tells nothing of the waves.
MOSTLY_GAPS = 10

#: Basins run a little past the end of their train. Up to this share of copies is only a note.
OVERLAP = 0.2

#: A list of peaks is searched as a record with so many steps to a period.
STEPS_OF_PEAKS = 2
#: In its copies, the changes from peak to peak differ by less than this share of their size.
ALIKE = 0.2
#: If it is out of order, so many of the highest values must all tie to show that it holds copies,
TIED = 10
#: and they must lie this many times as far apart as rounding would put them.
UNROUNDED = 3.0


@attrs.frozen(eq=False)
class Repetition:
    """The repeats of a record, in the steps in which it was searched."""

    repeats: list[Repeat]
    #: The step of each sample, and the length of a step in seconds.
    places: Floats
    step: float

    @property
    def period(self) -> float:
        return self.step * min(repeat.period for repeat in self.repeats)

    def counted_once(self, bridged: BridgedWaves) -> BridgedWaves:
        waves = bridged.waves
        starts, ends = self.places[waves.first], self.places[waves.last]
        crests = starts + (waves.columns["times"] - waves.columns["starts"]) / self.step
        spans = np.array([starts, crests.clip(starts, ends), ends])
        return bridged.without(_copies(self.repeats, spans, waves.columns["crests"], bridged.kept))

    def report(self, once: BridgedWaves) -> Finding:
        copied = once.touched["repeat"]
        period = np.format_float_positional(self.period, 4, fractional=False, trim="-")
        return Finding(
            "repeating_waves",
            Severity.WARNING if copied.mean() > OVERLAP else Severity.NOTE,
            f"the wave train repeats after {period} s, as a wave maker or a simulator makes it, "
            "and then adds no new waves: each is counted once, which keeps "
            f"{counted(int(once.kept.sum()), 'wave')} and leaves out {copied.sum()}; the values "
            "are for a sea that does not repeat",
            once.waves.columns["starts"][copied & np.diff(copied, prepend=False)],
        )


def repetition_of(record: TimeSeries, faults: Faults) -> Repetition | None:
    """How the record repeats, if it does."""
    size, period = record.values.size, faults.scales.period
    if faults.scales.swings < TOO_FEW:
        return None
    width = max(round(period / STEPS), 1)
    clock = _clock(record)
    if clock is None:
        edges = np.arange(0, size, width)
    else:
        edges = clock.searchsorted(np.arange(-0.5, clock[-1], width))
    # The slope, since a drift of the mean would outweigh the waves.
    slopes = np.diff(block_means(record.values, faults.sound, edges)) / faults.scales.sigma
    if not (repeats := find_repeats(slopes, period / width)):
        return None
    places = (np.arange(size) if clock is None else clock) / width
    return Repetition(repeats, places, width * record.dt)


def _clock(record: TimeSeries) -> Floats | None:
    """The time of each sample in steps, never running back; None if the samples are even."""
    if record.time is None or not (record.inserted.size or record.uneven or record.repeated.size):
        return None
    clock = np.append(0, np.diff(record.time).clip(0).cumsum()) / record.dt
    return clock if clock[-1] < MOSTLY_GAPS * clock.size else None


def peaks_once(peaks: Floats) -> tuple[Floats, Finding | None]:
    """A list of peaks without the copies in it, and a finding if there are any."""
    spans = np.arange(peaks.size) + np.array([[0.0], [0.5], [1.0]])
    if repeats := _repeats_in(peaks):
        once = peaks[~_copies(repeats, spans, peaks, np.ones(peaks.size, bool))]
        evidence = f"the list repeats after {min(repeat.period for repeat in repeats)} peaks"
    elif (times := _multiplicity(peaks)) > 1:
        once = np.sort(peaks)[::-times]
        evidence = f"the list holds each peak about {times} times"
    else:
        return peaks, None
    message = (
        f"{evidence}, as when a wave maker or a simulator repeats its waves: each is counted once, "
        f"which keeps {counted(once.size, 'peak')} and leaves out {peaks.size - once.size}"
    )
    return once, Finding("repeating_waves", Severity.WARNING, message)


def _repeats_in(peaks: Floats) -> list[Repeat]:
    if peaks.size < TOO_FEW:
        return []
    # By their ranks, since two of the highest values would outweigh all others.
    ranks, changes = np.sort(peaks).searchsorted(peaks).astype(float), np.diff(peaks)
    repeats = []
    for start, stop, period in find_repeats(np.diff(ranks), STEPS_OF_PEAKS):
        # Seasons, or runs that are each sorted, come again too, but only roughly.
        lag, part = round(period), changes[round(start) : round(stop)]
        if np.median(np.abs(part[lag:] - part[:-lag])) < ALIKE * np.median(np.abs(part)):
            repeats.append(Repeat(start, stop, lag))
    return repeats


def _multiplicity(peaks: Floats) -> int:
    """How often each peak occurs, for a list that has lost its order."""
    values, counts = np.unique(peaks, return_counts=True)
    if values.size <= TIED or counts[-TIED:].min() < 2:
        return 1
    rounded = np.median(np.diff(values[-TIED:])) < UNROUNDED * np.diff(values).min()
    return 1 if rounded else int(np.median(counts[-TIED:]))


def _copies(repeats: list[Repeat], spans: Floats, heights: Floats, usable: Bools) -> Bools:
    """Which waves are counted elsewhere. `spans` holds the step of each start, crest and end.

    One period is kept: the roughest one that holds the highest crest. So a ramp is passed over, and
    no crest that was recorded is higher than those kept. Other passes fill its gaps. The wave that
    spans the seam between two passes is whole in neither, and false if they were pasted together.
    """
    starts, crests, ends = spans
    copied = np.zeros(heights.size, bool)
    for start, stop, period in repeats:
        inside = (crests >= start) & (crests <= stop + 1) & ~copied
        good = np.flatnonzero(inside & usable)
        if not good.size:
            continue
        top = np.argmax(heights[good])
        energy = np.append(0, np.cumsum(heights[good] ** 2))
        after = np.searchsorted(crests[good], starts[good] + period)
        holds_top = (after > top) & (np.arange(good.size) <= top)
        origin = starts[good[np.argmax((energy[after] - energy[:-1]) * holds_top)]]

        passes = np.floor((crests - origin) / period)
        counted = np.zeros(heights.size, bool)
        for turn in sorted(np.unique(passes[inside]), key=abs):
            now = inside & (passes == turn)
            shifts = (turn - passes[counted]) * period
            begun = np.searchsorted(np.sort(starts[counted] + shifts), crests[now], "right")
            copied[now] = begun > np.searchsorted(np.sort(ends[counted] + shifts), crests[now])
            counted |= now & usable & ~copied
        at_seam = np.floor((starts - start) / period) < np.ceil((ends - start) / period) - 1
        copied |= inside & at_seam & (np.arange(heights.size) != good[top])
    return copied

"""The samples of a record that cannot be used, and what to say about them."""

from collections.abc import Iterator

import attrs
import numpy as np

from lhdist._types import Bools, Floats, Ints
from lhdist.waves._false_samples import false_samples
from lhdist.waves._findings import Finding, Severity, counted, listed, seconds
from lhdist.waves._flats import stuck_stretches
from lhdist.waves._record import Record, indices, runs
from lhdist.waves._stationarity import Blocks, active_span, blocks_of
from lhdist.waves._yardstick import Yardstick, measure

#: Larger values are fill values, such as netCDF's 1e37, and their powers would overflow.
LARGEST = 1e30
#: A calm is left out if it lasts this many periods, or its noise crosses the mean this often.
#: A shorter one adds a few small waves, which change no fit.
LONG_CALM = 8
CALM_CROSSINGS = 20
#: In periods. A straight line across a gap this short misses a crest by at most 5%.
SHORT_GAP = 0.1


@attrs.frozen(eq=False)
class Faults:
    """Sorted indices into a record's values, by what is wrong with them."""

    gap: Ints
    false: Ints
    stuck: Ints
    calm: Ints
    #: True where none of the above applies.
    sound: Bools
    #: The samples from the end of a calm lead-in to the start of a calm tail.
    active: tuple[int, int]
    yardstick: Yardstick
    blocks: Blocks


def find_faults(record: Record) -> Faults | None:
    """Sort out the samples of a record; None if it never moves."""
    gap = np.flatnonzero(np.isnan(record.values))
    huge = np.flatnonzero(np.abs(record.values) > LARGEST)
    values = record.values.copy()
    values[huge] = np.nan
    if (yardstick := measure(values)) is None:
        return None
    false = np.union1d(huge, false_samples(values, yardstick))
    if false.size:
        values[false] = np.nan
        yardstick = measure(values) or yardstick

    sound = ~np.isnan(values)
    starts, stops = stuck_stretches(values, yardstick)
    # A record may rest on its mean before the waves come and after they have gone.
    resting = np.abs(values[starts] - yardstick.centre) < yardstick.sigma
    sound[indices(starts[~resting], stops[~resting])] = False
    start, stop = active_span(blocks_of(values, sound, yardstick), values.size)
    at_end = resting & ((starts < start) | (stops > stop))
    stuck = indices(starts[~at_end], stops[~at_end])
    sound[stuck] = False

    ends = [(0, start), (stop, values.size)]
    long = np.array([end for end in ends if _is_long(values[slice(*end)], yardstick)], np.intp)
    calm = indices(*long.reshape(-1, 2).T)
    calm = calm[sound[calm]]
    sound[calm] = False
    blocks = blocks_of(values, sound, yardstick).between(start, stop)
    return Faults(gap, false, stuck, calm, sound, (start, stop), yardstick, blocks)


def bridge(values: Floats, longest: float = np.inf) -> None:
    """Draw a straight line, in place, across each inner run of up to `longest` NaN."""
    starts, stops = runs(np.isnan(values))
    inner = (starts > 0) & (stops < values.size) & (stops - starts <= longest)
    if inner.any():
        banks = np.union1d(starts[inner] - 1, stops[inner])
        holes = indices(starts[inner], stops[inner])
        values[holes] = np.interp(holes, banks, values[banks])


def long_gaps(record: Record, faults: Faults) -> Ints:
    """The missing samples that no wave may span, even on request."""
    starts, stops = runs(~(np.abs(record.values) <= LARGEST))
    before, after = np.maximum(starts - 1, 0), np.minimum(stops, record.values.size - 1)
    span = (record.time_at(after) - record.time_at(before)) / record.dt
    long = (span <= 0) | (span.round() > SHORT_GAP * faults.yardstick.period)
    return indices(starts[long], stops[long])


def report_faults(record: Record, faults: Faults, fates: dict[str, str]) -> Iterator[Finding]:
    """Describe the faults. `fates` says, by kind, what became of the waves that they touch."""
    gap = faults.gap[~np.isin(faults.gap, record.backwards)]
    if gap.size:
        starts, stops = _grouped(gap)
        before, after = np.maximum(starts - 1, 0), np.minimum(stops, record.values.size - 1)
        inner = (starts > 0) & (stops < record.values.size)
        spans = record.time_at(after) - record.time_at(before) - inner * record.dt
        times = record.time_at(before) + (starts > 0) * record.dt
        yield Finding(
            "gap",
            # Columns of unequal length end in blanks, which part no waves.
            Severity.WARNING if inner.any() else Severity.NOTE,
            f"{counted(starts.size, 'gap')} of missing samples, {seconds(spans.clip(0).sum())} s "
            f"in all, {listed(times)}: {fates['gap']}",
            times,
        )
    if faults.false.size:
        times = record.time_at(faults.false)
        readings = record.values[faults.false]
        farthest = readings[np.argmax(np.abs(readings - faults.yardstick.centre))]
        yield Finding(
            "false_samples",
            Severity.WARNING,
            f"{counted(times.size, 'false sample')}, as far out as {farthest:.4g}, with jumps that "
            f"water cannot make, {listed(times)}: {fates['false_samples']}",
            times,
        )
    if faults.stuck.size:
        times = record.time_at(_grouped(faults.stuck)[0])
        yield Finding(
            "stuck",
            Severity.WARNING,
            f"the probe is stuck on one value in {counted(times.size, 'stretch')}, "
            f"{seconds(faults.stuck.size * record.dt)} s in all, {listed(times)}: {fates['stuck']}",
            times,
        )


def report_calm(record: Record, faults: Faults, keep: bool) -> Iterator[Finding]:
    """Describe a calm lead-in and a calm tail."""
    start, stop = faults.active
    size = record.values.size
    for kind, first, last, edge, wording in (
        ("calm_lead_in", 0, start, start, "calm until {0} s, before the waves arrive: {1}--start"),
        ("calm_tail", stop, size, stop, "calm from {0} s, after the waves have gone: {1}--end"),
    ):
        if first == last:
            continue
        long = np.any((faults.calm >= first) & (faults.calm < last))
        begins, time = record.time_at(np.array([first, edge]))
        fate = "that part is left out" if long and not keep else "that part is kept"
        remedy = f"{fate}; to cut off the ramp too, choose the window with "
        yield Finding(
            kind,
            Severity.WARNING if long else Severity.NOTE,
            "the water is " + wording.format(seconds(time), remedy),
            [begins],
        )


def report_clock(record: Record) -> Iterator[Finding]:
    """Describe what is wrong with the times."""
    if record.backwards.size:
        times = record.time_at(record.backwards - 1)
        yield Finding(
            "time_backwards",
            Severity.WARNING,
            f"time runs backwards {listed(times)}, as when runs are joined or rows are out of "
            "order: no wave spans such a jump; split or sort the file",
            times,
        )
    if record.repeated.size:
        yield Finding(
            "repeated_times",
            Severity.WARNING,
            f"the time stands still in {counted(record.repeated.size, 'step')}, "
            f"{listed(record.repeated)}: all rows are used; remove those that are copies, or give "
            "--dt if the clock is at fault",
            record.repeated,
        )
    if record.rounded:
        yield Finding(
            "rounded_times",
            Severity.NOTE,
            f"the times are rounded, or jitter, about an even step of {record.dt:.6g} s, "
            "which is used instead",
        )
    if record.uneven:
        yield Finding(
            "uneven_times",
            Severity.WARNING,
            f"the time steps are uneven, {record.dt:.4g} s on average: the times are used as they "
            "are, and long steps may miss crests; give --dt if the clock is at fault",
        )


def _is_long(calm: Floats, yardstick: Yardstick) -> bool:
    if calm.size >= LONG_CALM * yardstick.period:
        return True
    calm = calm[~np.isnan(calm)]
    return calm.size > 0 and runs(calm > calm.mean())[0].size >= CALM_CROSSINGS


def _grouped(index: Ints) -> tuple[Ints, Ints]:
    """Sorted indices as runs."""
    breaks = np.flatnonzero(np.diff(index) > 1)
    return index[np.append(0, breaks + 1)], index[np.append(breaks, -1)] + 1

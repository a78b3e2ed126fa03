"""The account of what is wrong with a record's samples and times, and of the waves it cost."""

from collections.abc import Iterator

import numpy as np

from lhdist._lib import Ints, counted
from lhdist.waves._screening._bridging import BridgedWaves
from lhdist.waves._screening._faults import Faults
from lhdist.waves._screening._findings import Finding, Severity, listed, seconds
from lhdist.waves._time_series import TimeSeries

#: When faults cost a larger share of the waves, those that are left are no fair sample.
LOST_AT_MOST = 0.5
#: In periods. A wave this long is a bad stretch, and nobody knows how many real ones it hides.
LONG = 10


def report_losses(
    record: TimeSeries, faults: Faults, bridged: BridgedWaves, keep: bool
) -> Iterator[Finding]:
    """Describe each fault, and what became of the waves that it touches."""
    yield from _report_faults(record, faults, bridged)
    yield from _report_calm(record, faults, keep)
    yield from _report_clock(record)

    count, total = bridged.lost.sum(), (bridged.lost | bridged.kept).sum()
    if count > LOST_AT_MOST * total:
        yield Finding(
            "mostly_left_out",
            Severity.ERROR,
            f"{count} of {total} waves are left out, and since faults hit long waves most, the "
            "rest are biased; repair the record, or choose a good part with --start and "
            "--end (--keep-flagged bridges short gaps)",
        )


def _report_faults(record: TimeSeries, faults: Faults, bridged: BridgedWaves) -> Iterator[Finding]:
    fates = {kind: _fate(kind, bridged) for kind in bridged.touched}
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
        farthest = readings[np.argmax(np.abs(readings - faults.scales.centre))]
        yield Finding(
            "false_samples",
            Severity.WARNING,
            f"{counted(times.size, 'false sample')}, as far out as {farthest:.4g}, with jumps that "
            f"water cannot make, {listed(times)}: {fates['false_samples']}",
            times,
        )
    if faults.false_waves.size:
        times = record.time_at(_grouped(faults.false_waves)[0])
        reach = np.abs(record.values[faults.false_waves] - faults.scales.centre).max()
        yield Finding(
            "false_waves",
            Severity.WARNING,
            f"the record swings further than water can in {counted(times.size, 'stretch')}, "
            f"{seconds(faults.false_waves.size * record.dt)} s in all, by up to {reach:.5g} or "
            f"{reach / faults.scales.sigma:.0f} standard deviations, as when a buoy loses its "
            f"position, {listed(times)}: {fates['false_waves']}",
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
    jumped, strays, _ = faults.jumps
    if jumped.size:
        times = record.time_at(_grouped(jumped)[0])
        offset = np.median(np.abs(record.values[jumped] - faults.scales.centre))
        size = np.format_float_positional(offset, 2, fractional=False, trim="-")
        yield Finding(
            "mean_jump",
            Severity.WARNING,
            f"the mean level jumps by about {size} in {counted(times.size, 'stretch')}, "
            f"{seconds(jumped.size * record.dt)} s in all, as when a gauge slips or loses "
            f"the surface, {listed(times)}: {fates['mean_jump']}",
            times,
        )
    if strays.size:
        times = record.time_at(strays)
        yield Finding(
            "drift",
            Severity.WARNING,
            f"the mean level strays far from its usual range for several waves {listed(times)}: "
            "they are kept, since a body may drift so; inspect the record there, and remove the "
            "samples if the gauge is at fault",
            times,
        )


def _report_calm(record: TimeSeries, faults: Faults, keep: bool) -> Iterator[Finding]:
    start, stop = faults.active.start, faults.active.stop
    size = record.values.size
    for kind, first, last, wording, flag in (
        ("calm_lead_in", 0, start, "until {end} s, before the waves arrive", "--start"),
        ("calm_tail", stop, size, "from {begin} s, after the waves have gone", "--end"),
    ):
        if first == last:
            continue
        long = np.any((faults.calm >= first) & (faults.calm < last))
        begin, end = record.time_at(np.array([first, min(last, size - 1)]))
        yield Finding(
            kind,
            Severity.WARNING if long else Severity.NOTE,
            f"the water is calm {wording.format(begin=seconds(begin), end=seconds(end))}: that "
            f"part is {'left out' if long and not keep else 'kept'}; to cut off the ramp as well, "
            f"choose the window with {flag}",
            [begin],
        )


def _report_clock(record: TimeSeries) -> Iterator[Finding]:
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
    if record.rates:
        times, steps = np.transpose(record.rates[1:])
        yield Finding(
            "rate_change",
            Severity.NOTE,
            f"the sampling rate changes {listed(times)}, first to a step of {steps[0]:.4g} s: "
            "the times are used as they are, and all waves are kept",
            times,
        )
    elif record.uneven:
        yield Finding(
            "uneven_times",
            Severity.WARNING,
            f"the time steps are uneven, {record.dt:.4g} s on average: the times are used as they "
            "are, and long steps may miss crests; give --dt if the clock is at fault",
        )


def _grouped(index: Ints) -> tuple[Ints, Ints]:
    """Sorted indices as runs."""
    breaks = np.flatnonzero(np.diff(index) > 1)
    return index[np.append(0, breaks + 1)], index[np.append(breaks, -1)] + 1


def _fate(kind: str, bridged: BridgedWaves) -> str:
    touched, kept, periods = bridged.touched[kind], bridged.kept, bridged.waves.columns["periods"]
    out, stay = int(np.sum(touched & ~kept)), int(np.sum(touched & kept))
    if stay:
        return f"{counted(stay, 'such wave')} kept on request" + f", {out} left out" * bool(out)
    if not out:
        return "no whole wave is affected"
    option = "keeps those with gaps under a tenth of a period" if kind == "gap" else "keeps them"
    is_long = periods[touched].max() > LONG * np.median(periods)
    lost = "all waves there are" if is_long else counted(out, "wave")
    return f"{lost} left out (--keep-flagged {option})"

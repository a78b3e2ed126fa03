"""The time of each sample, from a clock, a stated step, or the caller's `dt`."""

import attrs
import numpy as np

from lhdist._lib import Bools, Floats
from lhdist.records._contents import Column
from lhdist.records._errors import RecordError
from lhdist.records._options import PASS_DT, Options
from lhdist.records._record import Note
from lhdist.records._settling._arrays import Group
from lhdist.records._settling._clocks import Clock
from lhdist.records._settling._statements import Step, Timing, differ, note_conflicts
from lhdist.records._settling._steps import is_unbroken, step_range, typical_step, unbroken_step

#: No test runs for three years, so a clock that starts later than this shows a date.
_DATE = 1e8
#: At most this many rows at the top hold something else than samples, such as positions.
_LEADING_ROWS = 10
_ROWS_JUDGED = 2000
#: Fewer ticks of a clock than this give no step within a few percent.
_FEWEST_TICKS = 20
_ONE_PROBE_EACH = "If the rows belong to several probes or tests, give each its own column or file."


@attrs.define(eq=False)
class TimeBase:
    time: Floats | None = None
    dt: float | None = None
    #: The rows that have a time.
    rows: slice | Bools = slice(None)
    #: The date of a time of zero, in seconds since 1970.
    epoch: float | None = None
    #: Whether the time column itself holds dates.
    dated: bool = False
    #: Why the time that the file states cannot be used.
    fault: str = ""


def time_base(
    group: Group,
    timing: Timing,
    clock: Clock | None,
    columns: list[Column],
    dt: float | None,
    options: Options,
    notes: list[Note],
) -> TimeBase:
    """The time of `columns`. `options.dt` replaces the file's step; `dt` serves if it has none."""
    steps = timing.steps
    if group.burst and clock:
        return _of_bursts(group.burst, steps, clock, dt, options, notes)
    if clock:
        base = _of_clock(clock, columns, options, notes)
        own = Step(base.dt or np.nan, f"the times in {clock.title}")
        # The times of a group further out yield to what a nearer group says of itself.
        nearer = steps and group.lender_depth is not None and steps[0].depth > group.lender_depth
        if nearer and differ(steps[0].seconds, own.seconds):
            clock, steps = None, (*steps, own)
        else:
            note_conflicts(own, steps if options.dt is None else (), notes)
            base.epoch = timing.epoch if base.epoch is None and not base.dated else base.epoch
            return _with_step(base, clock.title, options.dt, notes)
    if not steps or steps[0].fault:
        if dt is None:
            return TimeBase(fault=steps[0].fault if steps else "")
        return TimeBase(dt * np.arange(group.length, dtype=float), float(dt))
    step = steps[0]
    if options.dt is None:
        note_conflicts(step, steps[1:], notes)
        if step.is_informal:
            notes.append(
                Note("stated_step", f"The time step of {step.seconds:.6g} s is from {step.source}.")
            )
    time = timing.start + step.seconds * np.arange(group.length)
    base = TimeBase(time, step.seconds, epoch=timing.epoch)
    return _with_step(base, "the file", options.dt, notes)


def on_one_clock(bases: list[TimeBase]) -> float:
    """Shift the times that have a date so that all count from one, and return the origin."""
    timed = [(base, base.time) for base in bases if base.time is not None]
    epochs = [(base.epoch + time[0], base.epoch) for base, time in timed if base.epoch is not None]
    for base, time in timed:
        if base.epoch is not None and (shift := base.epoch - min(epochs)[1]):
            base.time = time + shift
    starts = {base: float(base.time[0]) for base in bases if base.time is not None}
    if not any(base.dated or start > _DATE for base, start in starts.items()):
        return 0.0
    return min(s for base, s in starts.items() if base.epoch is not None or s > _DATE)


def _of_clock(clock: Clock, columns: list[Column], options: Options, notes: list[Note]) -> TimeBase:
    time = clock.seconds
    base = TimeBase(time, unbroken_step(time), epoch=clock.epoch, dated=clock.epoch is not None)
    if options.dt is None:
        _note_shared_times(clock, columns, notes)
    if base.dt is not None:
        return base
    if not np.isfinite(time).all():
        time, base.rows = _without_holes(columns, clock, options, notes)
    if skipped := _leading_rows(time):
        shown = ", ".join(f"{value:g}" for value in time[:skipped])
        notes.append(
            Note(
                "skipped_rows",
                f"The first {skipped} row(s), at the times {shown}, are not part of the record and "
                "may hold positions: skipped.",
            )
        )
        rows = np.zeros(len(clock.seconds), bool)
        rows[np.arange(len(rows))[base.rows][skipped:]] = True
        time, base.rows = time[skipped:], rows
    base.time, base.dt = time, typical_step(time)
    if (time[1:] <= time[0]).any() and (np.diff(time) < 0).any():
        notes.append(
            Note("time_restarts", f"The time in {clock.title} starts again. {_ONE_PROBE_EACH}")
        )
    if change := step_range(time):
        notes.append(
            Note(
                "uneven_step",
                f"The time step in {clock.title} changes between {change[0]:.6g} s and "
                f"{change[1]:.6g} s. The times were kept as they are.",
            )
        )
    return base


def _note_shared_times(clock: Clock, columns: list[Column], notes: list[Note]) -> None:
    """Rows share a time if the clock is coarse, or if several probes take turns in one column."""
    steps = np.diff(clock.seconds[:_ROWS_JUDGED])
    ticks = np.count_nonzero(steps)
    if len(steps) < _FEWEST_TICKS or not 0 < ticks < 0.6 * len(steps):
        return
    rows = round(len(steps) / ticks)

    def change(values: Floats, lag: int) -> float:
        return float(np.nansum(np.abs(values[lag:] - values[:-lag])))

    starts = [c.values[:_ROWS_JUDGED] for c in columns if isinstance(c.values, np.ndarray)]
    shared = f"About {rows} rows share each time in {clock.title}."
    if ticks >= _FEWEST_TICKS and any(change(x, rows) < 0.9 * change(x, 1) for x in starts):
        notes.append(Note("shared_times", f"{shared} {_ONE_PROBE_EACH}"))
    elif ticks < _FEWEST_TICKS and np.count_nonzero(np.diff(clock.seconds)) < _FEWEST_TICKS:
        notes.append(Note("rough_step", f"{shared} That gives only a rough step; {PASS_DT}."))


def _of_bursts(
    burst: int,
    stated: tuple[Step, ...],
    clock: Clock,
    dt: float | None,
    options: Options,
    notes: list[Note],
) -> TimeBase:
    starts = clock.seconds[::burst]
    timed = np.isfinite(starts)
    spacing = typical_step(starts[timed]) or np.inf
    # A stated step may also be that from one burst to the next.
    steps = [s for s in stated if not s.seconds * (burst - 1) > spacing]
    if steps and not steps[0].fault and options.dt is None:
        note_conflicts(steps[0], steps[1:], notes)
        dt = steps[0].seconds
    if dt is None:
        notes.append(
            Note("time_not_used", f"The file gives no time step within its bursts; {PASS_DT}.")
        )
        return TimeBase(fault=steps[0].fault if steps else "")
    if steps and not steps[0].fault and differ(dt, steps[0].seconds):
        notes.append(
            Note(
                "step_replaced",
                f"The step of {steps[0].seconds:.6g} s was replaced by dt = {dt:g} s.",
            )
        )
    notes.append(
        Note(
            "bursts", f"{timed.sum()} bursts of {burst} samples were joined, each at its own time."
        )
    )
    time = (starts[timed, None] + dt * np.arange(burst)).ravel()
    rows = slice(None) if timed.all() else timed.repeat(burst)
    return TimeBase(time, float(dt), rows, clock.epoch, dated=clock.epoch is not None)


def _with_step(base: TimeBase, title: str, dt: float | None, notes: list[Note]) -> TimeBase:
    """The time stretched to a step of `dt`, with any gaps kept where they are."""
    if dt is None or base.time is None:
        return base
    time, step = base.time, base.dt or dt
    factor = dt / step if differ(dt, step) else 1.0
    if factor != 1:
        notes.append(
            Note(
                "step_replaced", f"The step of {step:.6g} in {title} was replaced by dt = {dt:g} s."
            )
        )
    even = is_unbroken(time)
    time = time[0] * factor + dt * np.arange(len(time)) if even else time * factor
    return attrs.evolve(base, time=time, dt=float(dt))


def _leading_rows(time: Floats) -> int:
    """How many rows at the top have times that belong to no clock, such as -1, -2 and -3."""
    steps = np.diff(time[: 10 * _LEADING_ROWS])
    if len(steps) < 2 * _LEADING_ROWS or not (usual := np.median(steps)) > 0:
        return 0
    count = int(np.argmax(np.abs(steps - usual) < 0.5 * usual))
    if not 0 < count <= _LEADING_ROWS:
        return 0
    top = time[:count]
    labels = (top < 0).all() and not (top % 1).any() and time[count] >= 0
    return count if labels or (steps[:count] < 0).any() else 0


def _without_holes(
    columns: list[Column], clock: Clock, options: Options, notes: list[Note]
) -> tuple[Floats, Bools]:
    """Drop empty rows, and give a time to a row between two others if the step fixes it."""
    timed = np.isfinite(clock.seconds)
    filled = timed.copy()
    for column in columns:
        if isinstance(column.values, np.ndarray):
            filled |= np.isfinite(column.values)
    # Beyond the ends of the time, a row more likely holds probe positions or totals than samples.
    rows = filled & np.logical_or.accumulate(timed) & np.logical_or.accumulate(timed[::-1])[::-1]
    outside = np.count_nonzero(filled & ~rows)
    time = clock.seconds[rows]
    known, holes = np.flatnonzero(timed[rows]), np.flatnonzero(~timed[rows])
    spans = np.diff(known)
    paces = np.diff(time[known]) / spans
    step = float(np.median(paces))
    regular = np.abs(paces - step) * spans <= 0.5 * step
    if outside > 0.01 * len(time) + 5 or not regular[spans > 1].all():
        if options.dt is None:
            count = len(holes) + outside
            raise RecordError(
                f"{count} rows have no time in {clock.title}; fill it in, or {PASS_DT}"
            )
        notes.append(
            Note(
                "time_not_used", f"The times in {clock.title} are incomplete, so only dt was used."
            )
        )
        return np.arange(len(rows), dtype=float) * options.dt, np.ones_like(rows)
    if outside:
        notes.append(
            Note(
                "skipped_rows",
                f"{outside} row(s) at the ends have no time in {clock.title}: skipped.",
            )
        )
    if len(holes):
        notes.append(
            Note(
                "times_filled",
                f"{len(holes)} row(s) with no time in {clock.title} were given one from the step.",
            )
        )
        time[holes] = np.interp(holes, known, time[known])
    return time, rows

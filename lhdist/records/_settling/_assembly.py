"""From a file's contents to a record: a time base for each channel, and its samples."""

from collections.abc import Iterator

import attrs
import numpy as np

from lhdist._lib import Floats, quiet
from lhdist.records._contents import Column, Contents, Role, Table
from lhdist.records._errors import RecordError, some_of
from lhdist.records._labels import is_time_name
from lhdist.records._options import Options, flag
from lhdist.records._record import Channel, Note, Record
from lhdist.records._settling._arrays import Group, groups_of
from lhdist.records._settling._calendar import Calendar, find_calendar
from lhdist.records._settling._clocks import (
    Clock,
    asked_column,
    find_clocks,
    is_counter,
    looks_like_time,
    share_out,
)
from lhdist.records._settling._quality import names_flags
from lhdist.records._settling._row_order import is_newest_first, turned_over
from lhdist.records._settling._samples import blank_missing, is_scaled, samples_of_column
from lhdist.records._settling._statements import Timing, coding_of, from_remarks, timing_of, unit_of
from lhdist.records._settling._time_base import TimeBase, on_one_clock, time_base


@quiet  # a file may hold any number, infinity included
def settle(source: str, contents: Contents, options: Options, notes: list[Note]) -> Record:
    if isinstance(contents, Table):
        groups = [_group_of_table(contents)]
    else:
        groups = groups_of(contents, options, notes)
    _check_time_option(groups, options)
    # With groups at several rates, one dt can only be meant for those that have none.
    several = options.dt is not None and sum(map(_has_measurements, groups)) > 1
    own = attrs.evolve(options, dt=None) if several else options

    found: list[tuple[Column, TimeBase]] = []
    names: list[str] = []
    for group in groups:
        blank_missing(group.columns, options)
        for column, base in _timed_columns(group, options.dt, own, notes):
            names.append(column.name or f"channel {len(found) + 1}")
            if base:
                found.append(
                    (column if column.name else attrs.evolve(column, name=names[-1]), base)
                )
    bases = list(dict.fromkeys(base for _, base in found))
    origin = on_one_clock(bases)
    for base in bases if several else ():
        if base.dt not in (None, options.dt):
            notes.append(
                Note(
                    "own_step",
                    f"Channels with their own time step of {base.dt:.6g} s have kept it.",
                )
            )

    channels = tuple(_channel(column, base, origin, options, notes) for column, base in found)
    first, *others = _with_samples(channels, notes)
    time, dt = (first.time, first.dt) if all(_same_time(c, first) for c in others) else (None, None)
    labels = {c.name: c.cells for group in groups for c in group.columns if c.cells}
    full = tuple(dict.fromkeys(notes))
    messages = tuple(dict.fromkeys(map(str, full)))
    return Record(
        source, channels, time, dt, tuple(names), messages, labels=labels, full_notes=full
    )


def _group_of_table(table: Table) -> Group:
    statements = from_remarks(table.remarks)
    timing, coding = timing_of(statements), coding_of(statements)
    columns = []
    for column in table.columns:
        units = [column.unit] if column.unit else unit_of((column.name,), statements, alone=False)
        role = column.role
        if column.name == "X_Value" and timing.axis_unit:  # LabVIEW's name for the time
            role = Role.AUXILIARY if _is_blank(column) else Role.TIME
        columns.append(attrs.evolve(column, unit="".join(units[:1]), coding=coding, role=role))
    return Group(columns, [timing] * len(columns), ordered=True)


def _check_time_option(groups: list[Group], options: Options) -> None:
    asked = options.time is not None and not options.takes_no_time
    if asked and all(asked_column(group.columns, options.time) is None for group in groups):
        listing = some_of(
            [
                f"{place}: {column.name}" if column.name else str(place)
                for group in groups
                for place, column in enumerate(group.columns, 1)
            ]
        )
        raise RecordError(f"{flag('time', options.time)} fits no column; the columns are {listing}")


def _has_measurements(group: Group) -> bool:
    return any(c.role is Role.UNKNOWN and not is_time_name(c.name) for c in group.columns)


def _with_samples(channels: tuple[Channel, ...], notes: list[Note]) -> list[Channel]:
    """The channels that would be analysed. It is an error if not one has a sample."""
    measured = [channel for channel in channels if not channel.auxiliary] or list(channels)
    if all(_all_nan(channel.values) for channel in measured):
        causes = (f"{c.name!r} cannot be read: {c.refusal}" for c in channels if c.refusal)
        why = " ".join(map(str, notes)) or "Each channel must be a column or a vector of numbers."
        raise RecordError(next(causes, f"it holds no samples. {why}"))
    return measured


def _timed_columns(
    group: Group, dt: float | None, options: Options, notes: list[Note]
) -> Iterator[tuple[Column, TimeBase | None]]:
    """Each column worth a name, with its time base if it is a channel."""
    columns, doubts = group.columns, list[Note]()
    calendar = None if options.takes_no_time else find_calendar(columns)
    fixed = options.takes_no_time or group.burst
    if not fixed and is_newest_first(columns, calendar, asked_column(columns, options.time)):
        notes.append(
            Note(
                "newest_first",
                "The newest row comes first, so the rows were put in the order of time.",
            )
        )
        columns = list(map(turned_over, columns))
        group, calendar = attrs.evolve(group, columns=columns), find_calendar(columns)
    clocks = find_clocks(columns, calendar, options, doubts)
    # Where the file states the step, a column that merely could be the time needs no remark.
    notes += doubts if clocks or not group.timings[0].steps else []
    timed = _places_of_time(columns, clocks, calendar)
    channels = [p for p in range(len(columns)) if p not in timed and _is_channel(columns, p)]
    bases = _time_bases(group, channels, clocks, dt, options, notes)

    texts = []
    for place, column in enumerate(columns):
        if place in bases:
            part = calendar and place in calendar.places
            unused = column.role is Role.TIME and not options.takes_no_time
            if part or unused or _describes_others(column, options, notes):
                column = attrs.evolve(column, role=Role.AUXILIARY)
            yield column, bases[place]
        elif place in timed:
            yield attrs.evolve(column, name=column.name or "time"), None
        elif not isinstance(column.values, np.ndarray):
            texts.append(column.name or str(place + 1))
            yield attrs.evolve(column, name=column.name or "text"), None
        elif column.name or not _is_blank(column):
            yield attrs.evolve(column, name=column.name or "index"), None
    if texts and (group.ordered or any(columns[p].role is Role.UNKNOWN for p in channels)):
        notes.append(Note("skipped_text", f"Skipped columns of text or dates: {some_of(texts)}."))


def _describes_others(column: Column, options: Options, notes: list[Note]) -> bool:
    """Whether a column's name shows it to hold a position, or quality flags of unknown meaning."""
    values = column.values
    if (
        column.role is not Role.UNKNOWN
        or options.takes_no_time
        or not isinstance(values, np.ndarray)
    ):
        return False
    name = column.name.rpartition("/")[2]
    if names_flags(name) and not np.nansum(values % 1):
        if np.fmin.reduce(values) < np.fmax.reduce(values):
            notes.append(
                Note(
                    "unclear_flags",
                    f"The file does not say what the flags in {column.name!r} mean, so they were "
                    "not used. Remove the samples that they mark as bad.",
                    column.name,
                )
            )
        return True
    return name.casefold().partition(" ")[0] in ("latitude", "longitude")


def _time_bases(
    group: Group,
    channels: list[int],
    clocks: list[Clock],
    dt: float | None,
    options: Options,
    notes: list[Note],
) -> dict[int, TimeBase]:
    """The time base of each channel. Those with the same clock and statements share one."""
    clock_of = share_out(group.columns, channels, clocks, group.ordered, options)
    if len(set(clock_of.values())) > 1:
        notes.append(
            Note(
                "several_clocks", "The file has several time columns, and each channel got its own."
            )
        )
    sharing: dict[tuple[Timing, Clock | None], list[int]] = {}
    for place in channels:
        sharing.setdefault((group.timings[place], clock_of.get(place)), []).append(place)
    bases: dict[int, TimeBase] = {}
    for (timing, clock), places in sharing.items():
        columns = [group.columns[place] for place in places]
        bases |= dict.fromkeys(places, time_base(group, timing, clock, columns, dt, options, notes))
    return bases


def _places_of_time(
    columns: list[Column], clocks: list[Clock], calendar: Calendar | None
) -> set[int]:
    """The columns that are no channels because they hold the time.

    Scripts choose channels by number, so the parts of a calendar keep theirs, as auxiliary
    channels. Only one that looks like a time by itself takes no number.
    """
    places = {place for clock in clocks for place in clock.places}
    parts = set(calendar.places if calendar else ())
    return places - parts | {place for place in parts if looks_like_time(columns[place])}


def _is_channel(columns: list[Column], place: int) -> bool:
    column = columns[place]
    if not isinstance(column.values, np.ndarray):
        return False
    if (
        len(columns) > 1
        and (place == 0 or (column.name and not column.anonymous))
        and is_counter(column)
    ):
        return False
    # A dead probe keeps its place; only a separator at either end of the rows makes no column.
    edges = () if column.name else (columns[: place + 1], columns[place:])
    return not any(all(not other.name and _is_blank(other) for other in edge) for edge in edges)


def _is_blank(column: Column) -> bool:
    return isinstance(column.values, np.ndarray) and not column.fault and _all_nan(column.values)


def _all_nan(values: Floats) -> bool:
    return bool(np.isnan(values[:1]).all() and np.isnan(values).all())


def _channel(
    column: Column, base: TimeBase, origin: float, options: Options, notes: list[Note]
) -> Channel:
    assert isinstance(column.values, np.ndarray)
    auxiliary = column.role is Role.AUXILIARY
    refusal, coding = column.fault or base.fault, column.coding
    if not (refusal or auxiliary or np.isfinite(coding.factor + coding.offset)) and is_scaled(
        column
    ):
        refusal = (
            f"it holds raw counts, and {coding.source} does not say clearly how to scale them; "
            "give it the attributes scale_factor and add_offset, or export it scaled"
        )
    if refusal:
        notes.append(
            Note(
                "refused",
                f"Channel {column.name!r} was left empty, because {refusal}.",
                column.name,
            )
        )
        values = np.full_like(column.values[base.rows], np.nan)
    elif auxiliary:
        values = column.values[base.rows]
    else:
        values = samples_of_column(column, base.rows, options, notes)
    on_dated_clock = base.time is not None and base.time[0] >= origin
    return Channel(
        column.name,
        column.unit,
        values,
        base.time,
        base.dt,
        origin=origin if on_dated_clock else 0.0,
        auxiliary=auxiliary,
        refusal=refusal,
        aliases=column.aliases,
    )


def _same_time(one: Channel, other: Channel) -> bool:
    if one.time is None or other.time is None or one.time is other.time:
        return one.time is other.time
    return np.array_equal(one.time, other.time)

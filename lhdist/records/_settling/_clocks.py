"""Which columns are the time, what their seconds are, and which of them serves a channel."""

import attrs
import numpy as np

from lhdist._lib import Floats
from lhdist.records._contents import Column, Role
from lhdist.records._errors import RecordError
from lhdist.records._labels import (
    SECONDS,
    hints_time,
    is_time_name,
    name_parts,
    names_counter,
    names_time,
    split_epoch,
    split_label,
    time_unit,
)
from lhdist.records._options import PASS_DT, Options, flag
from lhdist.records._record import Note
from lhdist.records._settling._calendar import Calendar, names_field
from lhdist.records._settling._steps import advances, is_even, jitters, typical_step
from lhdist.records._timestamps import Timestamps, seconds_since_1970

#: The day numbers of spreadsheets and of MATLAB, for the years 1950 to 2100.
_SHEET_DAYS, _MATLAB_DAYS = (18_264, 73_051), (712_224, 767_011)
#: Buoys and hindcasts report this many times a day, but few loggers sample so often in a second.
_REPORTS_A_DAY = (24, 48, 72, 144)


@attrs.frozen(eq=False)
class Clock:
    """One or more columns that could serve as the time."""

    title: str
    #: The columns that it comes from, which are no channels.
    places: tuple[int, ...]
    #: Seconds, with NaN for rows that have no time.
    seconds: Floats
    #: The date of a time of zero, in seconds since 1970.
    epoch: float | None = None
    #: Whether it shows the time of day, and not a count of seconds.
    stamped: bool = False


def find_clocks(
    columns: list[Column], calendar: Calendar | None, options: Options, notes: list[Note]
) -> list[Clock]:
    """The columns that hold the time, the best first."""
    if options.takes_no_time:
        return []
    asked = asked_column(columns, options.time)
    parts = calendar.places if calendar else ()
    stated = [place for place, column in enumerate(columns) if column.role is Role.TIME]
    choice = stated[0] if asked is None and len(stated) == 1 else asked
    clocks = [
        clock
        for place in range(len(columns))
        if place not in parts and (clock := _clock(columns, place, choice, options, notes))
    ]
    if calendar and (asked in parts or (asked is None and not clocks)):
        clocks += _calendar_clock(columns, calendar, options, notes)
    if asked is not None and not any(asked in clock.places for clock in clocks):
        raise RecordError(f"{_title(columns, asked)} holds no times that rise; {PASS_DT}")
    if choice is not None and not any(choice in clock.places for clock in clocks):
        plain = [
            attrs.evolve(c, role=Role.AUXILIARY) if c.role is Role.TIME else c for c in columns
        ]
        return find_clocks(plain, calendar, options, notes)
    clocks = clocks or _unnamed_clock(columns, parts, options, notes)

    def rank(clock: Clock) -> tuple[bool, bool, bool]:
        # A logger's own count of milliseconds is less steady than the time that it names as such.
        unsteady = not names_time(columns[clock.places[0]].name) and jitters(clock.seconds)
        # Counted seconds are printed more finely than timestamps, and know no daylight saving.
        return choice not in clock.places, clock.stamped, unsteady

    return sorted(clocks, key=rank) if len(clocks) > 1 else clocks


def share_out(
    columns: list[Column], channels: list[int], clocks: list[Clock], ordered: bool, options: Options
) -> dict[int, Clock]:
    """The clock of each channel: its own if it has one, and otherwise the best."""
    own: dict[int, Clock] = {}
    chosen = asked_column(columns, options.time) is not None
    if len(clocks) > 1 and not chosen:
        own = _by_position(channels, clocks) if ordered else {}
        own = own or _by_name(columns, channels, clocks)
        stated = sum(column.role is Role.TIME for column in columns) == 1
        if len(own) < len(channels) and options.dt is None and not stated:
            _check_agreement(clocks)
    return {place: own.get(place, clocks[0]) for place in channels} if clocks else {}


def asked_column(columns: list[Column], key: str | int | None) -> int | None:
    """The place of the column that the option `time` names or numbers."""
    if key is None:
        return None
    wanted = {str(key).strip().casefold(), split_label(str(key))[0].casefold()}
    for place, column in enumerate(columns):
        if isinstance(key, str) and column.name and column.name.casefold() in wanted:
            return place
    return int(key) - 1 if str(key).isdecimal() and 1 <= int(key) <= len(columns) else None


def is_counter(column: Column) -> bool:
    """Whether a column merely numbers the rows."""
    values = column.values
    if not isinstance(values, np.ndarray) or not (column.anonymous or names_counter(column.name)):
        return False
    values = values[~np.isnan(values)] if np.isnan(values[-1:]).any() else values
    if len(values) < 2 or values[0] % 1 or values[-1] - values[0] != len(values) - 1:
        return False
    return bool((np.diff(values) == 1).all())


def looks_like_time(column: Column) -> bool:
    """Whether a column would be taken for the time if it stood alone."""
    assert isinstance(column.values, np.ndarray)
    if column.anonymous or not column.name:
        return is_even(column.values) and not _is_whole(column.values)
    if names_time(column.name):
        return advances(column.values)
    return hints_time(column.name, column.unit) and is_even(column.values)


def _by_position(channels: list[int], clocks: list[Clock]) -> dict[int, Clock]:
    """Some loggers write a time column in front of each channel, or of each set of them."""
    in_order = sorted(clocks, key=lambda clock: clock.places[0])
    own = {p: clock for clock in in_order for p in channels if p > clock.places[0]}
    alike = len({clock.stamped for clock in clocks}) == 1
    whole = len(own) == len(channels) and len(set(own.values())) == len(clocks)
    return own if alike and whole else {}


def _by_name(columns: list[Column], channels: list[int], clocks: list[Clock]) -> dict[int, Clock]:
    """As time_aft serves wave_aft, and t2 serves eta2."""
    own: dict[int, Clock] = {}
    for clock in clocks:
        parts = name_parts(columns[clock.places[0]].name.rpartition("/")[2])
        mark = {part for part in parts if not (part in SECONDS or is_time_name(part))}
        own |= {p: clock for p in channels if mark and mark <= set(name_parts(columns[p].name))}
    plain = [clock for clock in clocks if clock not in own.values()]
    return (dict.fromkeys(channels, plain[0]) if own and len(plain) == 1 else {}) | own


def _clock(
    columns: list[Column], place: int, choice: int | None, options: Options, notes: list[Note]
) -> Clock | None:
    """The column as a clock, if it is one. Doubts matter only if the `choice` allows it."""
    column, title, eligible = columns[place], _title(columns, place), choice in (None, place)
    if isinstance(column.values, Timestamps):
        return _timestamp_clock(columns, place, options, notes) if eligible else None
    counts_steps = names_time(column.name) and not column.unit and is_counter(column)
    if column.values is None or (counts_steps and choice != place):
        return None
    named = choice == place or column.role is Role.TIME
    named = named or (not column.anonymous and (column.in_seconds or names_time(column.name)))
    if column.fault and eligible and named and options.dt is None:
        raise RecordError(column.fault)
    if not named:
        hinted = not column.anonymous and hints_time(column.name, column.unit)
        if not (hinted and is_even(column.values)):
            return None
    if not advances(column.values):
        if eligible and len(column.values) > 1 and column.role is not Role.AUXILIARY:
            notes.append(
                Note(
                    "time_not_used",
                    f"The values in {title} do not rise, so it was not taken as the time.",
                    column.name,
                )
            )
        return None
    factor = _seconds_per_unit(column, title, options, notes) if eligible else 1.0
    epoch = column.epoch if column.in_seconds else seconds_since_1970(split_epoch(column.unit)[1])
    return Clock(title, (place,), column.values if factor == 1 else column.values * factor, epoch)


def _unnamed_clock(
    columns: list[Column], parts: tuple[int, ...], options: Options, notes: list[Note]
) -> list[Clock]:
    """Without a telling name, only a column that rises evenly in fractions passes for time."""
    numeric = {
        place: column.values
        for place, column in enumerate(columns)
        if isinstance(column.values, np.ndarray) and not column.fault
        if column.role is not Role.AUXILIARY and place not in parts
    }
    rising = [place for place, values in numeric.items() if advances(values)]
    if len(rising) == sum(isinstance(column.values, np.ndarray) for column in columns):
        return []  # a single column, or sorted peaks beside their ranks
    hints = []
    for place in rising:
        column, title, values = columns[place], _title(columns, place), numeric[place]
        even, unnamed = is_even(values), column.anonymous or not column.name
        if unnamed and even and (options.time_unit or not _is_whole(values)):
            if options.time_unit and is_counter(column) and place != rising[-1]:
                continue
            factor = _seconds_per_unit(column, title, options, notes)
            if not options.time_unit and options.dt is None:
                unit = time_unit("", column.unit) or "seconds"
                notes.append(
                    Note(
                        "time_guessed",
                        f"The time was taken from {title}, which rises evenly, in {unit}.",
                    )
                )
            return [Clock(title, (place,), values if factor == 1 else values * factor)]
        # A column that starts again and again is part of a clock at most.
        rises, falls = (np.count_nonzero(sign * np.diff(values) > 0) for sign in (1, -1))
        leading = unnamed and place == 0 and falls <= 1
        steady = rises > len(values) / 20 and (leading or (even and not falls))
        if steady and not (column.name and (is_counter(column) or names_field(column.name))):
            hints.append(
                Note(
                    "possible_time",
                    f"The values in {title} rise steadily. If they are the time, pass "
                    f"{flag('time', place + 1)}, and time_unit= (--time-unit) unless they are "
                    "seconds.",
                    column.name,
                )
            )
    notes += hints[:1] if options.dt is None and not parts else []
    return []


def _seconds_per_unit(column: Column, title: str, options: Options, notes: list[Note]) -> float:
    assert isinstance(column.values, np.ndarray)
    if column.in_seconds:
        if SECONDS.get(options.time_unit or "s") != 1:
            notes.append(
                Note(
                    "time_unit_conflict",
                    f"The cells in {title} hold their own unit, so time_unit was not used.",
                )
            )
        return 1.0
    stated, in_name = time_unit(column.name, column.unit), time_unit(column.name, "")
    unit = options.time_unit or stated
    if unit in SECONDS:
        for other in {stated, in_name} & SECONDS.keys():
            if SECONDS[other] != SECONDS[unit]:
                notes.append(
                    Note(
                        "time_unit_conflict",
                        f"The time in {title} was read in {unit}, though its label says {other}.",
                    )
                )
        return SECONDS[unit]
    if options.dt is not None:
        return 1.0
    values = column.values[:1000]
    values = values[np.isfinite(values)]
    dated = "date" in column.name.lower() or "stamp" in column.name.lower()
    start, whole, step = values[:1].sum(), _is_whole(values), typical_step(values) or 1.0
    if unit:
        doubt, likely = (
            f"has the unknown unit {unit!r}",
            "d" if ":" in unit and start < 1 and not whole else "s",
        )
    elif _MATLAB_DAYS[0] < start < _MATLAB_DAYS[1] or (
        _SHEET_DAYS[0] < start < _SHEET_DAYS[1]
        and (dated or step < 1e-4 or round(1 / step, 1) in _REPORTS_A_DAY)
    ):
        doubt, likely = f"starts at {start:.10g}, which may be a day number", "d"
    elif start > 1e11:
        likely = "ms" if start < 1e14 else "us" if start < 1e17 else "ns"
        doubt = f"starts at {start:.0f}, which is too much for seconds"
    elif whole and step >= 2 and is_even(values):
        doubt = f"has no unit and steps of {step:g}, which may not be seconds"
        likely = "s" if start > 1e9 else "ms"
    else:
        return 1.0
    raise RecordError(
        f"the time in {title} {doubt}; pass its unit, such as {flag('time_unit', likely)}, "
        f"or {PASS_DT}"
    )


def _calendar_clock(
    columns: list[Column], calendar: Calendar, options: Options, notes: list[Note]
) -> list[Clock]:
    if calendar.stamps is None:
        return []
    names = [columns[place].name or str(place + 1) for place in calendar.places]
    title = f"column{'s' * (len(names) > 1)} {', '.join(names)}"
    clock = _read_stamps(calendar.stamps, title, calendar.places, options, notes)
    if clock is None:
        notes.append(
            Note(
                "time_not_used",
                f"The times in {title} do not rise. To use them, sort the rows by time.",
            )
        )
    elif not columns[calendar.places[0]].name or columns[calendar.places[0]].anonymous:
        notes.append(Note("time_from_calendar", f"The time was taken from the clock in {title}."))
    return [clock] if clock else []


def _timestamp_clock(
    columns: list[Column], place: int, options: Options, notes: list[Note]
) -> Clock | None:
    """The clock of a column of timestamps, with the date from its neighbour if it has none."""
    stamps, title = columns[place].values, _title(columns, place)
    assert isinstance(stamps, Timestamps)
    places: tuple[int, ...] = (place,)
    if np.isnan(stamps.clock).all():
        dated = options.time is not None and place + 1 < len(columns)
        if dated and isinstance(columns[place + 1].values, Timestamps):
            return _timestamp_clock(columns, place + 1, options, notes)
        return None
    for other in (place - 1, place + 1) if np.isnan(stamps.dates).all() else ():
        days = columns[other].values if 0 <= other < len(columns) else None
        if isinstance(days, Timestamps) and np.isnan(days.clock).all():
            stamps, places = Timestamps(days.dates, stamps.clock), (place, other)
            break
    if np.isnan(stamps.dates).all() and not np.nansum(stamps.clock % 60):
        notes.append(
            Note(
                "time_not_used",
                f"The times in {title} may be hh:mm or mm:ss, so they were not used.",
            )
        )
        return None
    return _read_stamps(stamps, title, places, options, notes)


def _read_stamps(
    stamps: Timestamps, title: str, places: tuple[int, ...], options: Options, notes: list[Note]
) -> Clock | None:
    orders = [options.dates] if options.dates else ["dmy", "mdy"][: 1 + (stamps.dates < 0).any()]
    readings = [reading for order in orders if (reading := stamps.seconds(order)) is not None]
    if not readings:
        notes.append(
            Note(
                "time_not_used",
                f"Some dates in {title} do not exist, so it was not taken as the time.",
            )
        )
    readings = [reading for reading in readings if advances(reading[0])]
    if len(readings) > 1 and not np.array_equal(readings[0][0], readings[1][0], equal_nan=True):
        raise RecordError(
            f"the dates in {title} may have the day or the month first; "
            f"pass {flag('dates', 'dmy')} or {flag('dates', 'mdy')}"
        )
    return Clock(title, places, *readings[0], stamped=True) if readings else None


def _check_agreement(clocks: list[Clock]) -> None:
    steps = [typical_step(clock.seconds[np.isfinite(clock.seconds)]) or 0.0 for clock in clocks]
    if max(steps) > 1.05 * min(steps):
        listing = ", ".join(f"{c.title} ({s:.4g} s)" for c, s in zip(clocks, steps, strict=True))
        raise RecordError(
            f"it has time columns with different steps: {listing}; choose one by name or number, "
            f"such as {flag('time', clocks[0].places[0] + 1)}"
        )


def _is_whole(values: Floats) -> bool:
    start = values[:1000]
    return not (start > np.floor(start)).any()


def _title(columns: list[Column], place: int) -> str:
    return f"column {columns[place].name!r}" if columns[place].name else f"column {place + 1}"

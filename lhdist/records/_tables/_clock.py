"""The time of each row of a table. No row is moved, dropped or given a time that it lacks."""

import re
from collections.abc import Container

import attrs
import numpy as np

from lhdist._lib import Floats
from lhdist.records._contents import Column, Role
from lhdist.records._errors import RecordError
from lhdist.records._labels import SECONDS, names_time, split_epoch, time_unit
from lhdist.records._settling._calendar import find_calendar, names_field
from lhdist.records._tables._table import StrictTable
from lhdist.records._text._cells import is_empty, plain
from lhdist.records._timestamps import TIMESTAMP, Timestamps, parse_timestamps, seconds_since_1970

_ISO = "write the times as 2024-01-31 18:00"
#: The years 1973 to 2100, in seconds since 1970.
_UNIX = (1e8, 4.1e9)
#: The times of a table of sea states are minutes apart, so smaller steps are no seconds.
_SHORTEST_STEP = 600
_CELLS_JUDGED = 20


def read_clock(table: StrictTable, taken: Container[int] = ()) -> tuple[Floats, list[int]] | None:
    """Each row's seconds, since 1970 if it has a date, and the columns that give them.

    A row without a time has NaN. The columns at the places `taken` hold something else.
    """
    columns = [
        Column("", "", None) if place in taken else _column(table, place)
        for place in range(len(table.labels))
    ]
    stamps = {p: c.values for p, c in enumerate(columns) if isinstance(c.values, Timestamps)}
    dated = [p for p, own in stamps.items() if not np.isnan(own.dates).all()]
    timed = [p for p, own in stamps.items() if not np.isnan(own.clock).all()]
    if both := [place for place in dated if place in timed]:
        own = stamps[both[0]]  # a spreadsheet leaves out the time at midnight
        return _seconds(table, Timestamps(own.dates, np.nan_to_num(own.clock)), both[0]), both[:1]
    calendar = find_calendar(columns)
    if calendar and not calendar.stamps and timed:
        hours = Column("hour", "", np.zeros(len(table)))
        calendar = find_calendar([*(columns[place] for place in calendar.places), hours])
        if calendar and calendar.stamps:
            own = Timestamps(calendar.stamps.dates, calendar.stamps.clock + stamps[timed[0]].clock)
            return _seconds(table, own, timed[0]), timed[:1]
    if calendar and calendar.stamps:
        return _seconds(table, calendar.stamps, calendar.places[0]), list(calendar.places)
    counted = {p: c for p, c in enumerate(columns) if isinstance(c.values, np.ndarray)}
    typed = [p for p, column in counted.items() if column.epoch is not None]
    if days := dated + typed:
        place = days[0]
        if place in stamps:
            seconds = _seconds(table, Timestamps(stamps[place].dates, np.zeros(len(table))), place)
        else:
            seconds = _counted(table, place, counted[place])
        hours = [p for p, c in counted.items() if re.fullmatch("(?i)h[hr]?|hour|time", c.name)]
        hours = [p for p in hours if p != place]
        if np.nansum(seconds % SECONDS["d"]) or not (timed or hours):
            return seconds, [place]
        if timed:
            return seconds + stamps[timed[0]].clock, [place, timed[0]]
        return seconds + _time_of_day(table, hours[0], counted[hours[0]]), [place, hours[0]]
    named = [p for p, c in counted.items() if c.role is Role.TIME or c.in_seconds]
    named += [p for p, c in counted.items() if names_time(c.name) and not calendar]
    return (_counted(table, named[0], counted[named[0]]), named[:1]) if named else None


def _column(table: StrictTable, place: int) -> Column:
    """With `values` only if it may be a part of the clock."""
    label = table.labels[place]
    by_name = names_time(label) or names_field(label.partition("[")[0])
    by_name = by_name or bool(re.search(r"(?i)^y$|mmdd|hhmm", label))
    if not by_name and place > 2 and table.word == "line" and len(table) > 1000:
        return Column("", "", None)  # to cut out every column of a long file would take long
    column = table.column(place)
    if isinstance(column.values, Timestamps) or column.role is Role.TIME or column.in_seconds:
        return column
    some = [plain(cell.strip()) for cell in column.cells[:: len(table) // _CELLS_JUDGED + 1]]
    some = [cell for cell in some if not is_empty(cell)]
    if 2 * sum(bool(TIMESTAMP.fullmatch(cell)) for cell in some) > len(some):
        return attrs.evolve(column, values=_timestamps(table, place))
    if not by_name:
        return attrs.evolve(column, values=None)
    try:
        values = table.numbers(place, empty=True)
    except RecordError:
        if 2 * sum(bool(re.search(r"\d\d", cell)) for cell in some) > len(some) and (
            len(table) > _CELLS_JUDGED
        ):
            raise table.error(*_first_bad(table, place)) from None
        return attrs.evolve(column, values=None)
    if np.isnan(values).all():
        return attrs.evolve(column, values=None)
    if 19e8 < np.nanmin(values) <= np.nanmax(values) < 21e8 and not (values % 100 > 24).any():
        values = 100 * values  # yyyymmddhh
    return attrs.evolve(column, values=values)


def _first_bad(table: StrictTable, place: int) -> tuple[int, str]:
    cells = table.text(place)
    row = next((n for n, cell in enumerate(cells) if not re.fullmatch(r"[\d.]*", cell)), 0)
    return row, f"the time {cells[row][:40]!r} cannot be read; {_ISO}"


def _timestamps(table: StrictTable, place: int) -> Timestamps:
    cells = table.text(place)
    if not "".join(cells).isascii():
        cells = [plain(cell).encode("ascii", "replace").decode() for cell in cells]
    stamps = parse_timestamps(np.array(cells, dtype="S40"))
    for row in np.flatnonzero(np.isnan(stamps.dates) & np.isnan(stamps.clock)).tolist():
        if not is_empty(cells[row]) and cells[row] != "NaT":
            raise table.error(row, f"the time {cells[row][:40]!r} cannot be read; {_ISO}")
    return stamps


def _seconds(table: StrictTable, stamps: Timestamps, place: int) -> Floats:
    """Of two ways to read the dates, that which makes the clock run more evenly."""
    orders = ("dmy", "mdy")[: 1 + bool((stamps.dates < 0).any())]
    readings = [found[0] + (found[1] or 0) for order in orders if (found := stamps.seconds(order))]
    if not readings:
        # Halve the rows, down to the first one that no reading allows.
        low, high = 0, len(stamps)
        while high - low > 1:
            top = Timestamps(np.nan_to_num(stamps.dates, nan=20000101), stamps.clock)[
                : (low + high) // 2
            ]
            low, high = (len(top), high) if any(map(top.seconds, orders)) else (low, len(top))
        raise table.error(low, f"the date with {table.text(place)[low]!r} does not exist; {_ISO}")
    return min(readings, key=lambda seconds: np.nansum(np.abs(np.diff(seconds))))


def _time_of_day(table: StrictTable, place: int, column: Column) -> Floats:
    assert isinstance(column.values, np.ndarray)
    if column.in_seconds:
        return column.values
    if (late := column.values > 24).any():
        raise table.error(int(late.argmax()), f"{column.name} is no hour of a day; {_ISO}")
    return column.values * SECONDS["h"]


def _counted(table: StrictTable, place: int, column: Column) -> Floats:
    values = column.values
    assert isinstance(values, np.ndarray)
    if column.fault:
        raise RecordError(f"{table.source}: its time cannot be read, because {column.fault}")
    if column.in_seconds:
        return values + (column.epoch or 0)
    stated = column.unit or "".join(re.findall(r"\((.*)\)", table.labels[place])[:1])
    if (unit := time_unit(column.name, stated)) in SECONDS:
        return values * SECONDS[unit] + (seconds_since_1970(split_epoch(stated)[1]) or 0)
    steps = np.abs(np.diff(values[~np.isnan(values)]))
    step = np.median(steps) if steps.size else 0
    unix = _UNIX[0] < np.nanmax(values) < _UNIX[1]
    if not unit and step >= _SHORTEST_STEP and (unix or step in range(600, 21601, 600)):
        return values
    raise RecordError(
        f"{table.source}: the unit of {table.labels[place]!r} is not known; state it, as in "
        f"time [s], time [h] or time [d], or {_ISO}. If it is no clock, rename it"
    )

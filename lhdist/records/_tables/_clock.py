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
#: A spreadsheet's and MATLAB's numbers of days: the first and the last taken, and that of 1970.
_DAY_NUMBERS = ((10_000, 73_051, 25_569), (693_962, 767_011, 719_529))
#: In a table this short, a time without a unit is only a column that is not used.
_FEW_ROWS = 500
_CELLS_JUDGED = 20
_HOUR = re.compile(r"h[hr]?|hour|time", re.IGNORECASE)


def read_clock(table: StrictTable, taken: Container[int] = ()) -> tuple[Floats, list[int]] | None:
    """Each row's seconds, since 1970 if it has a date, and the columns that give them.

    A row without a time has NaN. The columns at the places `taken` hold something else.
    """
    columns = [
        Column("", "", None) if place in taken else _column(table, place)
        for place in range(len(table.labels))
    ]
    stamps = {p: c.values for p, c in enumerate(columns) if isinstance(c.values, Timestamps)}
    counts = {p: c for p, c in enumerate(columns) if isinstance(c.values, np.ndarray)}
    dated = [p for p, own in stamps.items() if not np.isnan(own.dates).all()]
    timed = [p for p, own in stamps.items() if np.nan_to_num(own.clock).any()]
    if both := [place for place in dated if place in timed]:
        own = stamps[both[0]]  # a spreadsheet leaves out the time at midnight
        return _seconds(table, Timestamps(own.dates, np.nan_to_num(own.clock)), both[0]), both[:1]
    calendar = find_calendar(columns)
    if calendar and calendar.stamps:
        return _seconds(table, calendar.stamps, calendar.places[0]), list(calendar.places)

    dated += [p for p, column in counts.items() if column.epoch is not None]
    places = dated[:1] or list(calendar.places if calendar else ())
    if not places:
        named = [p for p, c in counts.items() if c.role is Role.TIME or c.in_seconds]
        named += [p for p, c in counts.items() if names_time(c.name)]
        seconds = _counted(table, named[0], counts[named[0]]) if named else None
        return None if seconds is None else (seconds, named[:1])
    if (days := _dates(table, [columns[place] for place in places], places[0])) is None:
        return None
    hours = [p for p, c in counts.items() if _HOUR.fullmatch(c.name) and p not in places]
    if np.nansum(days % SECONDS["d"]) or not (timed or hours):
        return days, places
    if timed:
        return days + stamps[timed[0]].clock, [*places, timed[0]]
    return days + _time_of_day(table, counts[hours[0]]), [*places, hours[0]]


def _dates(table: StrictTable, columns: list[Column], place: int) -> Floats | None:
    """The seconds of one column of dates, or of a year, a month and a day."""
    first, midnight = columns[0], np.zeros(len(table))
    if isinstance(first.values, Timestamps):
        return _seconds(table, Timestamps(first.values.dates, midnight), place)
    if first.epoch is not None:
        return _counted(table, place, first)
    calendar = find_calendar([*columns, Column("hour", "", midnight)])
    return _seconds(table, calendar.stamps, place) if calendar and calendar.stamps else None


def _column(table: StrictTable, place: int) -> Column:
    """With `values` only if it may be a part of the clock."""
    label = table.labels[place]
    by_name = names_time(label) or names_field(label.partition("[")[0])
    by_name = by_name or bool(re.search(r"(?i)^y$|mmdd|hhmm", label)) or not (label or place)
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
        with_digits = sum(bool(re.search(r"\d\d", cell)) for cell in some)
        if label and 2 * with_digits > len(some) and len(table) > _CELLS_JUDGED:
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


def _time_of_day(table: StrictTable, column: Column) -> Floats:
    assert isinstance(column.values, np.ndarray)
    if column.in_seconds:
        return column.values
    if (late := column.values > 24).any():
        raise table.error(int(late.argmax()), f"{column.name} is no hour of a day; {_ISO}")
    return column.values * SECONDS["h"]


def _counted(table: StrictTable, place: int, column: Column) -> Floats | None:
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
    for first, last, unix_day in _DAY_NUMBERS if not unit and 0 < step <= 0.25 else ():
        if first < np.nanmin(values) <= np.nanmax(values) < last:
            return 60 * np.round((values - unix_day) * 1440)
    if len(table) < _FEW_ROWS:
        return None
    raise RecordError(
        f"{table.source}: the unit of {table.labels[place]!r} is not known; state it, as in "
        f"time [s], time [h] or time [d], or {_ISO}. If it is no clock, rename it"
    )

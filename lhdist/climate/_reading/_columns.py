"""A table with one row for each sea: a list, a contour, a scatter diagram or a hindcast."""

import re

import attrs
import numpy as np

from lhdist._lib import Bools, Floats, RecordWarning, counted, warn
from lhdist.climate._climate import GAMMA
from lhdist.climate._clock import LONGEST_STEP
from lhdist.climate._reading._cell_list import with_middles
from lhdist.climate._reading._design_seas import turned, with_each_period
from lhdist.climate._reading._names import (
    COLUMNS,
    COUNTS,
    PERIODS,
    SHARE,
    chosen_period,
)
from lhdist.climate._reading._seas import (
    Seas,
    as_shares,
    heights,
    peak_periods,
    periods,
    without_marks,
)
from lhdist.records import RecordError, Sheet, StrictTable, read_clock

_DIRECTION = re.compile(
    r"(?i)(?<!wind )(?<!wind)(?<!\bw)dir|\b(?:mwd|dp|dm|thq|vmdr|vped|theta\w*)\b"
)
#: Of several periods, a less preferred one is taken if the other fills less than this of its rows.
_WELL_FILLED = 0.9
#: In seconds. Rows that are nearer in time are samples of the surface, not sea states.
_SHORTEST_STEP = 60.0
#: In metres. A part of a sea may seem higher than the whole by this.
_ROUNDED = 0.15
#: Shares with a higher sum leave out no calm seas.
_WHOLE = 0.98
#: No more headings in degrees than these lie within 2 pi of 0.
_FEW_HEADINGS = 7


def read_columns(sheet: Sheet, period: str | None, gamma: float | None) -> Seas:
    table, classes = with_middles(turned(sheet).table(COLUMNS))
    table, several = with_each_period(table)
    place, hs = _heights(table)
    kind, period_place, seconds = _periods(table, period, place)
    used = [place, period_place, *classes, *several]
    present = ~np.isnan(hs + seconds) & (hs != 0)
    words = (
        f"Hs from {table.labels[place]!r} and {kind.title()} from {table.labels[period_place]!r}"
    )
    words += ", at the middles of their classes" * bool(classes)
    words += f", each height with each of its {len(several)} periods" * bool(several)

    # Shares that the user has worked out come before a clock. A P beside one is the pressure.
    ranks = [(SHARE.match(table.labels[p]) or (0,))[0] for p in table.places("share")]
    has_shares = ranks[:1] == [0] and len(table.labels[table.place("share")].split()[0]) > 1
    time = None if has_shares else _time(table, used, present)
    gammas = _gammas(table, gamma, present)
    seas = Seas(
        table.source,
        hs,
        peak_periods(seconds, kind, gammas),
        gammas,
        lambda row: f"{table.source}, {table.where(row)}",
        words,
        headings=_headings(table, present & (time is None)),
        time=time,
    )
    used += [place for name in ("name", "gamma", "heading") for place in table.places(name)]
    if time is not None:
        _warn_of_directions(table, used, has_headings=seas.headings is not None)
        return seas
    if not ranks or table.place("share") in used or not _gives_shares(table):
        seas = attrs.evolve(seas, description=f"A list of sea states, with {words}.")
    else:
        shares, what = _shares(sheet, table, np.isnan(hs + seconds), counts=ranks[0] >= COUNTS)
        used.append(table.place("share"))
        words += f". The column {table.labels[used[-1]]!r} holds {what}"
        seas = attrs.evolve(seas, shares=shares, description=f"A scatter diagram, with {words}.")
    table.warn_of_unused(used)
    return seas


def _gives_shares(table: StrictTable) -> bool:
    """Not "Probability (exceedance)", nor "hours" that are 3 for each sea."""
    label = table.labels[table.place("share")].lower()
    is_duration = "hours" in label and "year" not in label and len(set(table.text("share"))) == 1
    return not ("exceed" in label or is_duration)


def _heights(table: StrictTable) -> tuple[int, Floats]:
    """NORA10 has three columns HS. The first is the whole sea, and so the highest."""

    def read(place: int) -> Floats:
        return heights(table.numbers("hs", place=place, empty=True), table.size("hs", place))

    first, *parts = table.places("hs") or [table.place("hs")]
    alike = len(parts) == 2 and len({table.labels[place] for place in (first, *parts)}) == 1
    hs = read(first if alike else table.place("hs"))
    if alike and any(np.mean(read(part) > hs + _ROUNDED) > 0.01 for part in parts):
        table.place("hs")
    return first, hs


def _periods(table: StrictTable, period: str | None, hs_place: int) -> tuple[str, int, Floats]:
    """Which period is used, its place and its seconds."""
    kinds = {quantity.name: quantity.name for quantity in PERIODS} | {"fp": "tp"}
    kinds = {name: kind for name, kind in kinds.items() if name in table}
    stated = list(kinds.values())
    if not stated and "period" not in table:
        raise RecordError(
            f"{table.source} has no column tp, tz or te; its columns are "
            f"{', '.join(filter(None, table.labels))}. Give each sea a period, under such a name"
        )
    if "period" in table and (not stated or (period and period not in stated)):
        subject = f"the column {table.labels[table.place('period')]!r} holds"
        names = {"period": chosen_period(table.source, [], period, subject)}
    else:
        chosen_period(table.source, stated, period, "")
        names = {name: kind for name, kind in kinds.items() if period in (None, kind)}
    found = []
    for name, kind in names.items():
        places = table.places(name)
        parted = len(table.places("hs")) > 1 and hs_place < places[0] < table.places("hs")[1]
        place = places[0] if parted else table.place(name)
        seconds = periods(table.numbers(name, place=place, empty=True), table.size(name, place))
        if name == "fp":
            seconds = np.divide(1, seconds, out=seconds, where=seconds > 0)
        found.append((np.count_nonzero(~np.isnan(seconds)), (kind, place, seconds)))
        if found[-1][0] >= _WELL_FILLED * len(table):
            break
    most = max(count for count, _ in found)
    return next(each for count, each in found if count >= _WELL_FILLED * most)


def _time(table: StrictTable, used: list[int], present: Bools) -> Floats | None:
    """The clock of a hindcast. Its columns are added to those `used`."""
    shares = [p for p in table.places("share") if re.search("[%‰]|perc|/", table.labels[p].lower())]
    if not (clock := read_clock(table, [*used, *shares])):
        return None
    time, places = clock
    steps = np.diff(np.unique(time[~np.isnan(time)]))
    step = np.quantile(steps, 0.5, method="lower") if steps.size else np.inf
    if step > LONGEST_STEP:
        used += places
        warn(
            f"{table.source}: its times are more than {LONGEST_STEP / 3600:g} hours apart, so it "
            "was read as a list of sea states. A hindcast needs every sea, also the calm ones",
            RecordWarning,
            "sparse_clock",
        )
        return None
    if step < _SHORTEST_STEP:
        raise RecordError(
            f"{table.source}: its rows are {step:g} s apart, which is too short for a sea state; "
            f"check the unit of {table.labels[places[0]]!r}, or rename it if it is no clock"
        )
    if (timeless := present & np.isnan(time)).any():
        raise table.error(int(timeless.argmax()), "the time is empty; fill it in")
    rows = np.flatnonzero(~np.isnan(time))
    if (back := np.diff(time[rows]) < 0).any():
        more = f", and in {counted(int(back.sum()) - 1, 'more row')}" if back.sum() > 1 else ""
        raise table.error(
            int(rows[back.argmax() + 1]),
            f"the clock runs backwards here{more}; sort the rows by time, with the oldest first, "
            "and keep to one site and one time zone. If it is no clock, rename it",
        )
    used += places
    return time


def _gammas(table: StrictTable, gamma: float | None, present: Bools) -> Floats:
    if "gamma" not in table:
        return np.full(len(table), GAMMA if gamma is None else gamma)
    own = table.numbers("gamma", empty=True)
    gammas = table.completed("gamma", own, present, gamma, "--gamma")
    if (bad := present & ~((gammas > 0) & (gammas < 99))).any():
        row = int(bad.argmax())
        raise table.error(row, f"gamma must be a positive number such as 3.3, got {gammas[row]:g}")
    return np.where(present, gammas, np.array(GAMMA))


def _headings(table: StrictTable, needed: Bools) -> Floats | None:
    if "heading" not in table:
        return None
    degrees = table.numbers("heading", empty=True)
    degrees = without_marks(degrees, table.size("heading"), least=-360, most=720)
    sizes = np.unique(abs(degrees[~np.isnan(degrees)]))
    if not table.unit("heading") and sizes.size > _FEW_HEADINGS and 3 < sizes[-1] < 6.3:
        raise RecordError(
            f"{table.source}: all headings are below 6.3, so they seem to be in radians; write "
            "heading [rad] or heading [deg]"
        )
    if (blank := needed & np.isnan(degrees)).any():
        raise table.error(int(blank.argmax()), "heading is empty; fill it in")
    return degrees


def _shares(
    sheet: Sheet, table: StrictTable, missing: Bools, *, counts: bool
) -> tuple[Floats, str]:
    size, label = table.size("share"), table.labels[table.place("share")].lower()
    weights = table.numbers("share", empty=True) / size
    for bad, fault in ((~missing & np.isnan(weights), "is empty"), (weights < 0, "is negative")):
        if bad.any():
            raise table.error(int(bad.argmax()), f"the share {fault}; correct it")
    hours = size == 1 and table.unit("share") not in ("", "-", "1")
    if size == 1:
        size = 0.01 if re.search("perc|%", label) else 0.001 if re.search("mille|‰", label) else 1
    shares, what = as_shares(sheet, np.nan_to_num(weights), size, counts=counts or hours)
    if shares.sum() > _WHOLE and (known := shares[~missing].sum()):
        shares *= shares.sum() / known if missing.any() else 1  # the time without data is no calm
    return np.where(missing & (weights != 0), np.nan, shares), what


def _warn_of_directions(table: StrictTable, used: list[int], *, has_headings: bool) -> None:
    """A hindcast has many other columns, and only its directions could be thought to matter."""
    unused = list(dict.fromkeys(table.unused(used)))
    directions = [label for label in unused if _DIRECTION.search(label.replace("_", " "))]
    misspelt = [label for label in unused if re.search("(?i)heading|gamma", label)]
    if named := misspelt + ([] if has_headings else directions):
        warn(
            f"{table.source}: the column(s) {', '.join(named[:6])} are not used. A compass "
            "direction does not say how the platform lies; to use it, add a column heading, in "
            "the platform's axes",
            RecordWarning,
            "unused_direction",
        )

"""Read the seas of a site."""

import math
from collections.abc import Sequence

import attrs
import numpy as np

from lhdist._lib import Bools, Ints, RecordWarning, counted, warn
from lhdist.climate._climate import Climate
from lhdist.climate._clock import YEAR, row_durations
from lhdist.climate._reading._columns import read_columns
from lhdist.climate._reading._matrix import find_matrix
from lhdist.climate._reading._names import HS
from lhdist.climate._reading._scatter import read_scatter
from lhdist.climate._reading._seas import Seas, usable
from lhdist.records import RecordError, TableSource, open_sheet

#: If more of the rows than this share their time with another sea, they are of several sites.
_MOST_CLASHES = 0.2


def read(
    source: "TableSource | Sequence[TableSource]",
    period: str | None = None,
    *,
    sheet: str | int | None = None,
    gamma: float | None = None,
    duration: float | None = None,
) -> Climate:
    """Read the seas of a site from a list, a contour, a scatter diagram or a hindcast.

    Parameters
    ----------
    source : str, path, pandas.DataFrame, xarray.Dataset or dict, or a list of them
        A file in any format of `lhdist.records.read`, or the columns themselves. A table with a
        clock is a hindcast, which may come in several files, in any order.
    period : {"tp", "tz", "te"}, optional
        Which period the table holds, if it does not say: the peak period, the mean zero-crossing
        period or the energy period. The rows of a matrix that names no axis are then Hs. Of a
        table with several periods, this one is used.
    sheet : str or int, optional
        The sheet of a workbook, by name or by number from 1.
    gamma : float, optional
        JONSWAP's peak enhancement factor, for the seas that give none. The default is 3.3.
    duration : float, optional
        Of one sea state, in seconds. The default is three hours, or a hindcast's usual step.

    Returns
    -------
    Climate
        Its `description` says how the table was understood.

    Raises
    ------
    lhdist.records.RecordError
        If a cell cannot be read, the period is not known, a sea that could govern cannot exist,
        or the clock runs backwards. The message names the line and the way out.

    Warns
    -----
    RecordWarning
        For rows that are left out, because a value is missing or no sea can be like them; for
        columns that are not used; and for files that overlap.

    See Also
    --------
    lhdist.airgap.check_deck : Check a deck in these seas.
    lhdist.airgap.read_deck : Read the points of a deck.

    Notes
    -----
    Tz and Te are turned into Tp with the JONSWAP spectrum. For gamma = 3.3, Tz is 0.78 Tp and Te
    is 0.90 Tp. A class of a scatter diagram is taken at its middle.

    Examples
    --------
    >>> site = read({"Hs/Tz": [2, 6], 6: [700, 0], 9: [250, 50]})
    >>> site.hs, site.tp.round(1), site.shares
    (array([2., 2., 6.]), array([ 7.7, 11.5, 11.5]), array([0.7 , 0.25, 0.05]))
    """
    if period is not None and (period := str(period).lower()) not in ("tp", "tz", "te"):
        raise ValueError(f"period must be 'tp', 'tz' or 'te', got {period!r}")
    if gamma is not None and not 0 < gamma < math.inf:
        raise ValueError(f"gamma must be a positive, finite number, got {gamma:g}")
    sources = list(source) if isinstance(source, list | tuple) else [source]
    if not sources:
        raise ValueError("the list of files is empty; name at least one")
    parts = [_read_one(each, period, sheet, gamma) for each in sources]
    seas = parts[0] if len(parts) == 1 else _joined(parts)
    good, timed = usable(seas)
    more: dict[str, object] = {"description": seas.description}
    rows: Bools | Ints = good
    if seas.time is not None:
        rows, more = _on_clock(seas, good, timed, joined=len(parts) > 1)
    return Climate(
        seas.hs[rows],
        seas.tp[rows],
        seas.gamma[rows],
        shares=None if seas.shares is None else seas.shares[rows],
        headings=None if seas.headings is None else seas.headings[rows],
        duration=duration,
        sources=[part.source for part in parts],
        **more,  # type: ignore[arg-type]
    )


def _read_one(
    source: TableSource, period: str | None, sheet: str | int | None, gamma: float | None
) -> Seas:
    cells = open_sheet(source, sheet, wanted=HS)
    if matrix := find_matrix(cells):
        return read_scatter(cells, matrix, period, gamma)
    return read_columns(cells, period, gamma)


def _joined(parts: list[Seas]) -> Seas:
    """The rows of several hindcasts, one after the other."""
    for part in parts:
        if part.time is None:
            raise RecordError(
                f"{part.source} has no clock, and only the parts of a hindcast can be joined; "
                "put the seas into one table, or check one file at a time"
            )
        if (part.headings is None) != (parts[0].headings is None):
            raise RecordError(
                f"only one of {parts[0].source} and {part.source} has a column heading; "
                "give it in all files or in none"
            )
    spans = [(np.nanmin(p.time), np.nanmax(p.time), p.source) for p in parts if p.time is not None]
    first, *later = sorted(spans)
    for span in later:
        if span[0] <= first[1]:
            days = (min(span[1], first[1]) - span[0]) / 86400
            warn(
                f"{first[2]} and {span[2]} overlap by {days:,.1f} days, which count once",
                RecordWarning,
                "overlap",
            )
        first = max(first, span, key=lambda each: each[1])
    starts = np.cumsum([0, *(part.hs.size for part in parts)])

    def where(row: int) -> str:
        part = int(np.searchsorted(starts, row, "right")) - 1
        return parts[part].where(row - int(starts[part]))

    names = ("hs", "tp", "gamma", "time", *("headings",) * (parts[0].headings is not None))
    return attrs.evolve(
        parts[0],
        source=f"{parts[0].source} and {counted(len(parts) - 1, 'other file')}",
        where=where,
        description="; or ".join(dict.fromkeys(part.description for part in parts)),
        **{name: np.concatenate([getattr(part, name) for part in parts]) for name in names},
    )


def _on_clock(
    seas: Seas, good: Bools, timed: Bools, *, joined: bool
) -> tuple[Ints, dict[str, object]]:
    """The rows in the order of time, and what a `Climate` keeps of their clock."""
    assert seas.time is not None
    rows = np.flatnonzero(timed & ~np.isnan(seas.time))
    rows = rows[np.lexsort((-np.where(good, seas.hs, 0)[rows], seas.time[rows]))]
    again = np.diff(seas.time[rows]) == 0
    clashes = again & ~np.isclose(seas.hs[rows[1:]], seas.hs[rows[:-1]], atol=0.011)
    if clashes.any():
        pair = " and ".join(map(seas.where, rows[clashes.argmax() :][:2].tolist()))
        count = counted(int(clashes.sum()), "time")
        if clashes.sum() > _MOST_CLASHES * rows.size:
            raise RecordError(
                f"{pair} give different seas for one time, and so do {count} in all; "
                "keep to one site and one source"
            )
        message = f"different seas are given for {count}, first in {pair}; the higher was kept"
        warn(message, RecordWarning, "repeated_times")
    elif again.any() and not joined:
        message = f"{seas.source}: left out {counted(int(again.sum()), 'row')} given twice"
        warn(message, RecordWarning, "repeated_times")
    rows = rows[np.append(True, ~again)]
    if np.count_nonzero(good[rows]) < 2:
        raise RecordError(f"{seas.source}: a hindcast needs more than one sea; add the others")
    time = seas.time[rows]
    durations, kept = row_durations(time), good[rows]
    years = durations.sum() / YEAR
    step = np.quantile(durations, 0.5, method="lower") / 3600
    gaps = (time[-1] + durations[-1] - time[0]) / YEAR - years
    words = f"A hindcast of {rows.size:,} sea states of {step:.3g} h, with {seas.description}. "
    words += f"It holds {years:.2f} years"
    words += f"; gaps of {gaps:.2f} years in all do not count." if gaps >= 0.005 else "."
    if not kept.all():
        words += f" The {counted(int((~kept).sum()), 'row')} that no sea can be count as calm time."
    clock = {"time": time[kept], "durations": durations[kept], "years": years}
    return rows[kept], {"description": words, **clock}

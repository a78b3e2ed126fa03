"""Which of a column's numbers are samples, and which only mark that one is missing or bad."""

import contextlib
import re

import numpy as np

from lhdist._lib import Bools, Floats, counted
from lhdist.records._contents import Column
from lhdist.records._options import IGNORE_FLAGS, Options, flag
from lhdist.records._record import Note

#: What loggers and archives write for a lost sample: nines, the end of a type, or a huge number.
_MARK = re.compile(r"-9|-?(?:99+(?:\.9+)?|999\.25|3276[78]|65535|214748364[78]|[\d.]+e\+[23]\d+)")
#: These are worth a note even where they might be samples.
_USUAL_MARK = re.compile(r"-?999+(?:\.9+)?")
#: A mark is evident if it lies further from the other values than they spread, times this;
_APART_ONCE, _APART_OFTEN = 3.0, 1.0
#: the second factor is for one that comes this often.
_OFTEN = 3
_FEWEST_ROWS = 10


def blank_missing(columns: list[Column], options: Options) -> None:
    """Apply the option `missing`, in place."""
    for code in options.missing:
        with contextlib.suppress(ValueError):  # a code that is text never became a number
            number = float(code.replace(",", "."))
            for column in columns:
                if isinstance(values := column.values, np.ndarray) and values.flags.writeable:
                    _blank(values, number)


def is_scaled(column: Column) -> bool:
    """Whether a column holds a logger's counts, for which the file states a scale."""
    values, coding = column.values, column.coding
    if not isinstance(values, np.ndarray) or (coding.factor, coding.offset) == (1, 0):
        return False
    return not np.nansum(values[~np.isin(values, coding.marks)] % 1)


def _blank(values: Floats, mark: float) -> None:
    # A file of 32-bit floats has rounded its marks.
    values[(values == mark) | (values == float(np.float32(mark)))] = np.nan


def samples_of_column(
    column: Column, rows: slice | Bools, options: Options, notes: list[Note]
) -> Floats:
    """The column's `rows`, with NaN for all that is no sample."""
    assert isinstance(column.values, np.ndarray)
    name, values, coding = column.name, column.values[rows], column.coding
    for mark in coding.marks:
        _blank(values, mark)
    if is_scaled(column):
        values = values * coding.factor + coding.offset
        notes.append(
            Note(
                "scaled_counts",
                f"The whole numbers in {name!r} were scaled by {coding.source}.",
                name,
            )
        )
    for flagged in () if options.ignore_flags else column.flagged:
        if (hit := flagged.samples[rows] & ~np.isnan(values)).any():
            largest = f"{values[hit].max():.4g} {column.unit}".strip()
            kind, fate = "suspect_samples", "kept"
            if flagged.bad:
                values[hit] = np.nan
                kind, fate = "bad_samples", f"read as gaps; {IGNORE_FLAGS} keeps them"
            notes.append(
                Note(
                    kind,
                    f"In {name!r}, {counted(int(hit.sum()), 'sample')} {flagged.reason}, "
                    f"up to {largest}: {fate}.",
                    name,
                )
            )
    while _blank_extreme(values, name, options, notes):
        pass
    return values


def _blank_extreme(values: Floats, name: str, options: Options, notes: list[Note]) -> bool:
    """Blank the highest or the lowest value if it is no sample, and say whether it was."""
    low, high = np.fmin.reduce(values, initial=np.nan), np.fmax.reduce(values, initial=np.nan)
    if np.isinf(low) or np.isinf(high):
        infinite = np.isinf(values)
        notes.append(
            Note(
                "lost_samples",
                f"In {name!r}, {infinite.sum()} infinite value(s) were read as gaps.",
                name,
            )
        )
        values[infinite] = np.nan
        return True
    marks = [value for value in dict.fromkeys((high, low)) if _is_mark(value)]
    for mark in () if options.ignore_flags else marks:
        if _is_evident(mark, values):
            hit = values == mark
            values[hit] = np.nan
            rows = counted(int(hit.sum()), "row")
            notes.append(
                Note(
                    "lost_samples",
                    f"In {name!r}, {mark:g} marks a lost sample: read as a gap in {rows}.",
                    name,
                )
            )
            notes.append(
                Note(
                    "lost_samples",
                    f"To keep the marks of lost samples as numbers, pass {IGNORE_FLAGS}.",
                )
            )
            return True
    for text in filter(_USUAL_MARK.fullmatch, (f"{mark:.7g}" for mark in marks)):
        code = float(text) if "." in text else int(text)
        notes.append(
            Note(
                "possible_mark",
                f"Channel {name!r} reaches exactly {text}. "
                f"If that marks lost samples, pass {flag('missing', code)}.",
                name,
            )
        )
    return False


def _is_mark(value: float) -> bool:
    return bool(_MARK.fullmatch(f"{value:.0f}" if 1e7 <= abs(value) < 1e12 else f"{value:.7g}"))


def _is_evident(mark: float, values: Floats) -> bool:
    if len(values) < _FEWEST_ROWS:
        return False
    often = np.count_nonzero(values == mark) >= _OFTEN
    others = values[(values != mark) & ~np.isnan(values)]
    # There may be further marks, such as 99 below 999.
    while others.size and (more := [x for x in (others.min(), others.max()) if _is_mark(x)]):
        others = others[~np.isin(others, more)]
    if mark == -9 and (np.unique(others).size < _FEWEST_ROWS or others.min() < 0):
        return False  # SWAN's mark among heights and periods, but elsewhere an ordinary number
    if not others.size:
        return bool(often)
    low, high = others.min(), others.max()
    spread = high - low or abs(mark) / 2
    return bool(max(mark - high, low - mark) > (_APART_OFTEN if often else _APART_ONCE) * spread)

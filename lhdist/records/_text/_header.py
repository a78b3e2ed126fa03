"""Names and units, from the lines above the data."""

import itertools
import re

from lhdist.records._errors import RecordError
from lhdist.records._labels import (
    SECONDS,
    hints_time,
    is_unit,
    may_be_unit,
    names_time,
    split_label,
)
from lhdist.records._options import SPACES
from lhdist.records._record import Note
from lhdist.records._text._cells import COMMENT, Kind, kind_of, split
from lhdist.records._text._remarks import end_of_header

_NAME_WITH_UNIT = re.compile(r'"[^"]*"|\[ +\]|[^\s\[(]+\s*(?:\[[^\]]*\]|\([^)]*\))(?!\S)|\S+')
_NAME_UP_TO_UNIT = re.compile(r"[^\[(]+(?:\[[^\]]*\]|\([^)]*\))|.+")
#: Names are sought this near to the data; with their units below them, this far.
_LINES_SEARCHED, _COMMENTS_SEARCHED, _LINES_SEARCHED_FOR_UNITS = 4, 2, 60
#: The header of Tecplot's tables, and of Fluent's reports.
_LIST_OF_NAMES = re.compile(r'\s*(?:(?i:variables)\s*=\s*(".*"\s*,?\s*".*")|\((".*")\))\s*')
_SETTING = re.compile(r"[^=:]+(?:=|: |:$).*")


def find_labels(
    above: list[str], delimiter: str, kinds: list[Kind], sample: list[list[str]], notes: list[Note]
) -> list[tuple[str, str]]:
    """The name and unit of each column, or nothing if no line `above` the data names them."""
    lines = [line for line in above if re.search(r"\w", line)][-_LINES_SEARCHED_FOR_UNITS:]
    lines = [m[1] or m[2] for m in map(_LIST_OF_NAMES.fullmatch, lines) if m][-1:] or lines
    rows = [
        _cells(line.lstrip("#%!/ ") if COMMENT.match(line) else line, delimiter, kinds, sample)
        for line in lines
    ]
    plain = [i for i, line in enumerate(lines) if not COMMENT.match(line)]
    commented = [i for i in range(len(lines))[-_COMMENTS_SEARCHED:] if i not in plain]
    end = end_of_header(lines)
    below = [i for i in plain if i >= end] or plain
    near = _names_among(below[-_LINES_SEARCHED:], rows, kinds)
    best = _names_above_units(rows, kinds, near)
    best = next(
        (i for i in (best, near, _names_among(commented, rows, kinds)) if i is not None), None
    )
    if best is not None:
        labels = _labels(rows[best], _units_below(best, rows) or _units_above(best, rows), notes)
        if best < len(lines) - 1 and lines[-1].lstrip("# ").rstrip() == "Time":
            labels[0] = ("Time", "")  # OpenFOAM names it in a line of its own
        last = [lines[i] for i in plain[-_LINES_SEARCHED:]]
        misfit = best in plain and not rows[plain[-1]]
        if misfit or (plain and _may_be_sample(last, delimiter, labels)):
            notes.append(
                Note("skipped_lines", f"The line {last[-1].strip()[:60]!r} was not read as data.")
            )
        return labels
    if plain:
        line = lines[plain[-1]]
        cells = split(line, delimiter)
        if delimiter != SPACES and len(cells) > 1 and any(map(names_time, cells)):
            raise RecordError(
                f"the header {line[:60]!r} has {len(cells)} names, but the rows have "
                f"{len(kinds)} cells; name every column, and export numbers without a "
                f"{delimiter!r} in them, or pass another delimiter= (--delimiter)"
            )
        notes.append(
            Note(
                "skipped_lines",
                f"The line {line.strip()[:60]!r} does not name {len(kinds)} columns, "
                "so it was skipped and the channels are numbered.",
            )
        )
    return []


def _columns_that_need_names(kinds: list[Kind], sample: list[list[str]]) -> int:
    """A header may leave out flags at the end of the rows."""
    valued = [i for i, kind in enumerate(kinds, 1) if kind in (Kind.NUMBER, Kind.TIMESTAMP)]
    last = [row[-1] for row in sample if len(row) == len(kinds)]
    flags = not _may_be_indexed(kinds, sample) and len(valued) > 2 and all(map(str.isdigit, last))
    return max(valued, default=0) - flags


def _may_be_indexed(kinds: list[Kind], sample: list[list[str]]) -> bool:
    """Whether the column that lacks a name may as well be the first, a row index."""
    return kinds[0] is Kind.TEXT or all(row[0].isdigit() for row in sample)


def _may_be_sample(lines: list[str], delimiter: str, labels: list[tuple[str, str]]) -> bool:
    """Whether the last line above the data has a number, and is not plainly the header."""
    cells = split(lines[-1], delimiter)
    is_header = len(lines) == 1 or (len(labels) > 1 and labels[0][0] in lines[-1])
    return not is_header and Kind.NUMBER in map(kind_of, cells)


def _names_among(candidates: list[int], rows: list[list[str]], kinds: list[Kind]) -> int | None:
    """Rows of group names, sensor types and the like may stand above or below the names."""
    fitting = [i for i in candidates if rows[i]]
    naming = [i for i in fitting if _holds_names(rows[i], kinds)]
    units = [i for i in fitting if any(j < i and _holds_units(rows[i], rows[j]) for j in naming)]
    names = [i for i in naming if i not in units]
    names = [i for i in names if not _holds_settings(rows[i])] or names
    timed = [i for i in names if any(map(names_time, rows[i]))]
    following = dict(itertools.pairwise(fitting))
    return next(reversed(timed or [i for i in names if following.get(i) in units] or names), None)


def _names_above_units(rows: list[list[str]], kinds: list[Kind], near: int | None) -> int | None:
    """The last row of names that has units right below it, if no better one is `near` the data.

    A logger may go on for many rows about each column, with its filter, serial number and so on.
    """
    if near and (_holds_settings(rows[near]) or _holds_units(rows[near], rows[near - 1])):
        near = None
    if near is not None and (_has_time(rows[near]) or _units_below(near, rows)):
        return None
    for i in range(len(rows) - 2, -1, -1):
        names, units = rows[i], rows[i + 1]
        if not (names and units and _holds_units(units, names) and _holds_names(names, kinds)):
            continue
        timed = any(names_time(n) and u in SECONDS for n, u in zip(names, units, strict=False))
        if (_holds_settings(names) and not timed) or Kind.TIMESTAMP in map(kind_of, names):
            continue
        if near is None or _has_time(names) or any(map(_holds_settings, rows[i + 2 :])):
            return i
    return None


def _has_time(names: list[str]) -> bool:
    return any(names_time(name) or hints_time(*split_label(name)) for name in names)


def _units_above(names: int, rows: list[list[str]]) -> list[str]:
    """A row that says that it holds units, or one of nothing else right above the names."""
    if names and any(rows[names - 1]) and all(is_unit(cell) for cell in rows[names - 1] if cell):
        return rows[names - 1]
    return next((row for row in rows[:names][::-1] if len(row) > 1 and _heads_units(row[0])), [])


def _units_below(names: int, rows: list[list[str]]) -> list[str]:
    return next((row for row in rows[names + 1 :] if row and _holds_units(row, rows[names])), [])


def _labels(names: list[str], units: list[str], notes: list[Note]) -> list[tuple[str, str]]:
    labels = [split_label(cell) for cell in names]
    for column, cell in enumerate(units[: len(labels)]):
        name, unit = labels[column]
        below = cell[1:-1].strip() if cell[:1] in "[(" else "" if _heads_units(cell) else cell
        if unit and below.strip("-") and below.casefold() != unit.casefold():
            notes.append(
                Note(
                    "unit_conflict",
                    f"The unit of {name!r} is {unit} by its name, but {below} by the row of units. "
                    "The first was used.",
                    name,
                )
            )
        labels[column] = name, unit or below
    return labels


def _heads_units(cell: str) -> bool:
    return cell.lower().rstrip(":") in ("unit", "units", "y_unit_label")


def _holds_units(row: list[str], names: list[str]) -> bool:
    filled = [cell for cell in row if cell]
    if any(names_time(cell) and not is_unit(cell) for cell in filled):
        return False
    if len({SECONDS[cell] for cell in filled if cell in SECONDS}) > 2:
        return False  # the names of a clock in columns: hour, min and sec
    if any(names_time(name) and cell in SECONDS for name, cell in zip(names, row, strict=False)):
        return True
    known = sum(map(may_be_unit, filled))
    if filled and _heads_units(filled[0]):
        return True
    return 2 * known > len(filled) or (
        2 * known == len(filled) and all(map(may_be_unit, filled[:1]))
    )


def _holds_settings(row: list[str]) -> bool:
    """Whether a row remarks on its columns, as in "Filter: 1 Hz" or "dt =250 ms"."""
    filled = [cell for cell in row if cell]
    return 2 * sum(bool(_SETTING.fullmatch(cell)) for cell in filled) > len(filled)


def _holds_names(row: list[str], kinds: list[Kind]) -> bool:
    """Not so for a title padded with separators, nor for a setting such as "dt,0.05"."""
    if any(kind_of(cell) is Kind.NUMBER and re.fullmatch(r"-?\d*[.,]\d+", cell) for cell in row):
        return len(row) > 2 and names_time(row[0])
    keys = [cell.endswith((":", "=")) for cell in row]
    if (len(row) == 2 and keys[0]) or (any(keys) and Kind.NUMBER in map(kind_of, row)):
        return False
    filled = sum(map(bool, row))
    one_column = len(kinds) - kinds.count(Kind.EMPTY) == 1
    return filled > 1 or one_column or (len(row) == 2 and not row[0])


def _cells(line: str, delimiter: str, kinds: list[Kind], sample: list[list[str]]) -> list[str]:
    """The line as one cell per column, or nothing if no way of splitting it gives that."""
    width = len(kinds)
    if delimiter == SPACES and width == 1:
        return [line.strip().strip('"')]
    filled = max((i for i, kind in enumerate(kinds, 1) if kind is not Kind.EMPTY), default=0)
    if delimiter != SPACES:
        cells = split(line, delimiter)
        if len(cells) >= filled:
            return cells + [""] * (width - len(cells))
        quoted = line.startswith('"') and line.endswith('"')
        if len(cells) == width - 1 and quoted and _may_be_indexed(kinds, sample):
            return ["", *cells]  # R gives its row names no heading
        if len(cells) >= max(2, _columns_that_need_names(kinds, sample)):
            return cells + [""] * (width - len(cells))
        if len(cells) > 1:
            return []
    line = line.strip()
    for found in (
        _NAME_WITH_UNIT.findall(line),
        re.split(r"\s{2,}|\t", line),
        _NAME_UP_TO_UNIT.findall(line),
        re.split(r"[,;]", line),
    ):
        cells = [cell.strip('",; ') for cell in found]
        if filled <= len(cells) <= width:
            return cells + [""] * (width - len(cells))
        if len(cells) == width - 1 and kinds.count(Kind.TIMESTAMP) == 2:
            date = kinds.index(Kind.TIMESTAMP)  # a space splits one timestamp into two columns
            return [*cells[: date + 1], *cells[date:]]
    cells = _NAME_WITH_UNIT.findall(line)
    short = _columns_that_need_names(kinds, sample) <= len(cells) == width - 1
    return [*cells, ""] if short and any(map(names_time, cells[:2])) else []

"""Names and units, from the lines above the data."""

import re

from lhdist.records._cells import COMMENT, Kind, kind_of, split
from lhdist.records._errors import RecordError
from lhdist.records._labels import is_unit, names_time, split_label
from lhdist.records._options import SPACES

_NAME_WITH_UNIT = re.compile(r'"[^"]*"|[^\s\[(]+\s*(?:\[[^\]]*\]|\([^)]*\))(?!\S)|\S+')
_NAME_UP_TO_UNIT = re.compile(r"[^\[(]+(?:\[[^\]]*\]|\([^)]*\))|.+")
_LINES_SEARCHED = 4


def find_labels(
    above: list[str], delimiter: str, kinds: list[Kind], notes: list[str]
) -> list[tuple[str, str]]:
    """The name and unit of each column, or nothing if no line `above` the data names them."""
    lines = [line for line in above if re.search(r"\w", line)]
    plain = [line for line in lines if not COMMENT.match(line)][-_LINES_SEARCHED:]
    commented = [line.lstrip("#%!/ ") for line in lines[-2:] if COMMENT.match(line)]
    for candidates in (plain, commented):
        rows = [row for line in candidates if (row := _cells(line, delimiter, kinds))]
        if labels := _labels(rows, kinds):
            misfit = candidates is plain and not _cells(plain[-1], delimiter, kinds)
            if misfit or (plain and _may_be_sample(plain, delimiter, labels)):
                notes.append(f"The line {plain[-1].strip()[:60]!r} was not read as data.")
            return labels
    if plain:
        cells = split(plain[-1], delimiter)
        if delimiter != SPACES and len(cells) > 1 and any(map(names_time, cells)):
            raise RecordError(
                f"the header {plain[-1][:60]!r} has {len(cells)} names, but the rows have "
                f"{len(kinds)} cells; name every column, and export numbers without a "
                f"{delimiter!r} in them, or pass another delimiter= (--delimiter)"
            )
        notes.append(
            f"The line {plain[-1].strip()[:60]!r} does not name {len(kinds)} columns, "
            "so it was skipped and the channels are numbered."
        )
    return []


def _may_be_sample(lines: list[str], delimiter: str, labels: list[tuple[str, str]]) -> bool:
    """Whether the last line above the data has a number, and is not plainly the header."""
    cells = split(lines[-1], delimiter)
    is_header = len(lines) == 1 or (len(labels) > 1 and labels[0][0] in lines[-1])
    return not is_header and Kind.NUMBER in map(kind_of, cells)


def _labels(rows: list[list[str]], kinds: list[Kind]) -> list[tuple[str, str]]:
    naming = [_holds_names(row, kinds) for row in rows]
    units = [i for i, row in enumerate(rows) if _holds_units(row) and any(naming[:i])]
    names = [i for i in range(len(rows)) if naming[i] and i not in units]
    if not names:
        return []
    # Rows of group names, sensor types and the like may stand above or below the names.
    timed = [i for i in names if any(names_time(cell) for cell in rows[i])]
    best = (timed or [i for i in names if i + 1 in units] or names)[-1]
    labels = [split_label(cell) for cell in rows[best]]
    below = next((rows[i] for i in units if i > best), [])
    for column, cell in enumerate(below[: len(labels)]):
        name, unit = labels[column]
        labels[column] = name, unit or (cell[1:-1].strip() if cell[:1] in "[(" else cell)
    return labels


def _holds_units(row: list[str]) -> bool:
    filled = [cell for cell in row if cell]
    if any(names_time(cell) and not is_unit(cell) for cell in filled):
        return False
    known = sum(map(is_unit, filled))
    return 2 * known > len(filled) or (2 * known == len(filled) and all(map(is_unit, filled[:1])))


def _holds_names(row: list[str], kinds: list[Kind]) -> bool:
    """Not so for a title padded with separators, nor for a setting such as "dt,0.05"."""
    if any(kind_of(cell) is Kind.NUMBER and re.fullmatch(r"-?\d*[.,]\d+", cell) for cell in row):
        return len(row) > 2 and names_time(row[0])
    if len(row) == 2 and row[0].endswith((":", "=")):
        return False
    filled = sum(map(bool, row))
    one_column = len(kinds) - kinds.count(Kind.EMPTY) == 1
    return filled > 1 or one_column or (len(row) == 2 and not row[0])


def _cells(line: str, delimiter: str, kinds: list[Kind]) -> list[str]:
    """The line as one cell per column, or nothing if no way of splitting it gives that."""
    width = len(kinds)
    if delimiter == SPACES and width == 1:
        return [line.strip().strip('"')]
    filled = max((i for i, kind in enumerate(kinds, 1) if kind is not Kind.EMPTY), default=0)
    if delimiter != SPACES:
        cells = split(line, delimiter)
        if len(cells) >= filled:
            return cells + [""] * (width - len(cells))
        if len(cells) == width - 1 and line.startswith('"') and line.endswith('"'):
            return ["", *cells]  # R gives its row names no heading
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
    return []

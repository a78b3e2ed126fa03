"""From the lines of a table to their cells."""

import csv
import re
from collections.abc import Sequence

from lhdist.records._options import SPACES
from lhdist.records._text._cells import COMMENT, is_number, plain, split
from lhdist.records._timestamps import TIMESTAMP

_LINES_JUDGED = 40
_WORD = re.compile(r'"[^"]*"|[^ \t]+')
_NAME_WITH_UNIT = re.compile(r'"[^"]*"|[^\s\[(]+\s*(?:\[[^\]]*\]|\([^)]*\))(?!\S)|\S+')
_NAME_UP_TO_UNIT = re.compile(r"[^\[(]+(?:\[[^\]]*\]|\([^)]*\))|.+")
_SPREADSHEET_HINT = re.compile(r'"?sep=(.)"?\s*')


def is_value(cell: str) -> bool:
    cell = plain(cell)
    return is_number(cell.removesuffix("%")) or bool(TIMESTAMP.fullmatch(cell))


def cells_of(line: str, delimiter: str) -> list[str]:
    if delimiter == SPACES:  # not by `split`, which would cut the class 0.5-1.0 in two
        return [cell.strip('" ') for cell in _WORD.findall(line)]
    return split(line, delimiter)


def heading_cells(line: str, delimiter: str) -> list[list[str]]:
    """The ways to cut a line of names, which may hold spaces, and may be marked as a comment."""
    if COMMENT.match(line) and not re.match(r"\s*[#%]\s*[,;\t]", line):
        line = line.lstrip("#%!/ ")
    if delimiter != SPACES:
        return [split(line, delimiter)]
    line = line.strip()
    ways = (
        _NAME_WITH_UNIT.findall(line),
        re.split(r"\s{2,}|\t", line),
        _NAME_UP_TO_UNIT.findall(line),
        re.split(r"[,;]", line),
    )
    return [[cell.strip('",; ') for cell in cells] for cells in ways]


def with_tabs(lines: Sequence[str], delimiter: str) -> list[str]:
    """The lines with a tab between their cells, and without quotes."""
    text = "\n".join(lines)
    if '"' in text or (delimiter == SPACES and not text.isascii()):
        rows = (cells_of(line, delimiter) for line in lines)
        return ["\t".join([cell.replace("\t", " ") for cell in row]) for row in rows]
    if delimiter == SPACES:
        return ["\t".join(line.split()) for line in lines]
    if delimiter != "\t":
        text = text.replace("\t", " ").replace(delimiter, "\t")
    return text.split("\n") if lines else []


def detect_delimiter(lines: Sequence[str]) -> str:
    """The sign that parts most numbers, and leaves the fewest cells of jumbled digits.

    >>> [detect_delimiter([line]) for line in ("2,600,300", "2,5;8,5", "2,5 8,5", "P 1\\t4\\t5")]
    [',', ';', ' ', '\\t']
    """
    if hint := _SPREADSHEET_HINT.fullmatch(lines[0]):
        return hint[1]
    spread = [*lines[:_LINES_JUDGED], *lines[_LINES_JUDGED :: len(lines) // _LINES_JUDGED + 1]]
    sample = [line for line in spread if re.search(r"\d", line)]
    sample = [line for line in sample if not COMMENT.match(line)] or sample

    def score(line: str, mark: str) -> int:
        try:
            cells = cells_of(line, mark)
        except csv.Error:
            return 0
        if len(cells) < 2 or (mark == SPACES and re.search(r"[\t;|]", line)):
            return 0
        digits = [c for c in cells if is_value(c) or re.fullmatch(r"[\W\d]*\d[\W\d]*", c)]
        return max(0, 2 * sum(map(is_value, digits)) - len(digits))

    def merit(mark: str) -> tuple[int, int]:
        return sum(score(line, mark) for line in sample), sum(mark in line for line in spread)

    best = max("\t;|,", key=merit)
    if merit(SPACES)[0] > merit(best)[0] or not merit(best)[1]:
        return SPACES
    return SPACES if best == "\t" and _tabs_only_align(spread) else best


def _tabs_only_align(lines: list[str]) -> bool:
    """Whether spaces part numbers too, or runs of tabs stand for no empty cells."""
    lines = [line for line in lines if "\t" in line]
    rows = [line for line in lines if sum(map(is_value, line.split())) > 1]
    cells = (cell for line in rows for cell in split(line, "\t") if cell and not is_value(cell))
    if any(all(map(is_value, cell.split())) for cell in cells):
        return len({len(_NAME_WITH_UNIT.findall(line)) for line in lines}) == 1
    uneven = len({line.count("\t") for line in rows}) > 1 and any("\t\t" in line for line in rows)
    return uneven and len({len(line.split()) for line in rows}) == 1

"""How a text table is laid out, judged from its first lines."""

import re
from collections import Counter
from itertools import islice, zip_longest

import attrs

from lhdist.records._cells import COMMENT, Kind, is_number, kind_of, plain, split
from lhdist.records._errors import RecordError, check_size
from lhdist.records._header import find_labels
from lhdist.records._labels import is_unit, split_label
from lhdist.records._options import SPACES, Options, flag

_DELIMITERS = ("\t", ";", "|", ",", SPACES)
_SAMPLE_ROWS = 9
_LONGEST_PREAMBLE = 60
_VALUES = (Kind.NUMBER, Kind.TIMESTAMP)


@attrs.frozen
class Layout:
    delimiter: str
    kinds: list[Kind]
    #: The name and unit of each column; empty without a header.
    labels: list[tuple[str, str]]
    #: The number of lines above the data.
    start: int


def detect_layout(lines: list[str], options: Options, notes: list[str]) -> Layout:
    sample = _sample(lines)
    if not sample:
        raise RecordError("it holds no rows of numbers; check that the export finished")
    delimiter = options.delimiter or _delimiter(sample, options)
    if delimiter == "," and not options.delimiter and _is_one_named_column(lines):
        delimiter = SPACES
    rows = [split(line, delimiter) for line in sample]
    check_size(0, max(map(len, rows)))
    kinds = _kinds(rows, delimiter)
    start = _first_row(lines, delimiter, kinds, notes)
    labels = find_labels(lines[:start], delimiter, kinds, notes)
    layout = Layout(delimiter, kinds + [Kind.EMPTY] * (len(labels) - len(kinds)), labels, start)
    if delimiter == "," and not options.delimiter and _may_be_single_numbers(lines, layout):
        example = next(line for line in lines[start:] if "," in line).strip()
        raise RecordError(
            f"the comma in {example[:40]!r} may separate columns or be part of a number; pass "
            f"{flag('delimiter', ',')} for columns, {flag('decimal', ',')} for a decimal comma, "
            f"or {flag('delimiter', 'space')} and {flag('decimal', '.')} for thousands"
        )
    return layout


def _sample(lines: list[str]) -> list[str]:
    """A few lines that are likely to be data, spread out so that no title or footer rules."""

    def with_numbers(some: list[str]) -> list[str]:
        return [
            line
            for line in some
            if re.search(r"(?<![^\W\d])\d", line) and not COMMENT.match(line) and _has_value(line)
        ]

    found = with_numbers(lines[:: -max(1, len(lines) // _SAMPLE_ROWS) | 1])
    if len(found) < _SAMPLE_ROWS // 2:
        found = with_numbers(lines[::-1])
    if len(lines) > _LONGEST_PREAMBLE:
        return found[: 2 * _SAMPLE_ROWS]
    # In a short file the titles may outnumber the rows, but their digits stand among words.
    return sorted(found, key=_share_of_letters)[: max(1, (len(found) + 1) // 2)]


def _has_value(line: str) -> bool:
    return any(kind_of(cell[0]) in _VALUES for cell in re.finditer(r'[^\s,;|"]+', line))


def _share_of_letters(line: str) -> float:
    return round(len(re.findall(r"[^\W\deE]", line)) / len(line), 1)


def _delimiter(sample: list[str], options: Options) -> str:
    """The delimiter that leaves the most digits in cells that can be read."""

    def digits_read(delimiter: str) -> int:
        cells = (plain(cell) for line in sample for cell in split(line, delimiter))
        return sum(
            sum(map(str.isdigit, cell))
            for cell in cells
            if is_number(cell) or kind_of(cell) is Kind.TIMESTAMP
        )

    common = [
        mark
        for mark in _DELIMITERS
        if mark == SPACES or 2 * sum(mark in line.strip(" ") for line in sample) >= len(sample)
    ]
    if options.decimal == "," and "," in common and not any('"' in line for line in sample):
        common.remove(",")
    if len(common) == 1 or (len(common) == 2 and not any(" " in line for line in sample)):
        return common[0]
    return max(common, key=digits_read)


def _kinds(rows: list[list[str]], delimiter: str) -> list[Kind]:
    """The commonest kind of cell in each column."""
    width = Counter(map(len, rows)).most_common(1)[0][0]
    if delimiter == SPACES:
        rows = [row for row in rows if len(row) == width]
    kinds = []
    for column in islice(zip_longest(*rows, fillvalue=""), width):
        counts = Counter(map(kind_of, column))
        del counts[Kind.EMPTY]
        # A probe may show a word such as OVERLOAD for long, and a year passes for a number.
        if counts[Kind.TIMESTAMP] > counts[Kind.TEXT]:
            kinds.append(Kind.TIMESTAMP)
        elif counts[Kind.NUMBER]:
            kinds.append(Kind.NUMBER)
        else:
            kinds.append(Kind.TEXT if counts else Kind.EMPTY)
    return kinds


def _first_row(lines: list[str], delimiter: str, kinds: list[Kind], notes: list[str]) -> int:
    """Where the data start: below the header if there is one, else at the first row that fits."""

    def values_and_words(line: str) -> tuple[int, int]:
        """How many cells in the columns of values hold a value, and how many hold text."""
        cells = [] if COMMENT.match(line) else split(line, delimiter)
        if len(cells) < len(kinds) and (delimiter == SPACES or len(cells) < 2):
            return 0, 0
        found = [kind_of(cell) for cell, kind in zip(cells, kinds, strict=False) if kind in _VALUES]
        if len(kinds) == 1 and len(cells) > 1 and Kind.TEXT in map(kind_of, cells):
            return 0, 1
        return sum(kind in _VALUES for kind in found), found.count(Kind.TEXT)

    def is_data(line: str) -> bool:
        values, words = values_and_words(line)
        return values > 0 and not words

    start = next((i for i, line in enumerate(lines) if is_data(line)), None)
    if start is None:
        raise RecordError(
            "it holds no table of numbers; if it should, name the sign between its columns, "
            f"such as {flag('delimiter', ';')}"
        )

    # Sizes and settings may stand above the header, and pass for rows.
    columns = sum(kind in _VALUES for kind in kinds)
    for index in range(start + 1, min(start + 6, len(lines) // 2)) if len(kinds) > 1 else ():
        if re.search(r"[^\W\deE]", lines[index]) and values_and_words(lines[index]) == (0, columns):
            start = next((i for i in range(index, len(lines)) if is_data(lines[i])), start)
            break

    # Rows with a word in them, or with empty cells only, are data if they follow the header.
    top = start
    while top and (values_and_words(lines[top - 1])[0] or _is_gap(lines[top - 1], delimiter)):
        top -= 1
    below_header = top > 0 and values_and_words(lines[top - 1]) == (0, columns)
    for index in range(top, start):
        if below_header or kind_of(split(lines[index], delimiter)[0]) is not Kind.TEXT:
            start = index
            break
    if _numbers_the_columns(lines[start : start + 2], delimiter) and not below_header:
        return start + 1

    for number, line in enumerate(lines[:start], 1):
        if not COMMENT.match(line) and re.fullmatch(r"[-+\d.,;eE\s]*", line) and _has_value(line):
            notes.append(f"Line {number}, {line.strip()[:60]!r}, does not fit the table: skipped.")
            break
    return start


def _is_gap(line: str, delimiter: str) -> bool:
    cells = split(line, delimiter)
    return any(map(str.isalpha, line)) and all(kind_of(cell) is Kind.EMPTY for cell in cells)


def _numbers_the_columns(lines: list[str], delimiter: str) -> bool:
    """Whether the first line is a header such as 0,1,2 above a row with fractions."""
    cells = split(lines[0], delimiter)
    numbers = cells[1:] if cells[0] == "" else cells
    counts = [list(map(str, range(first, first + len(numbers)))) for first in (0, 1)]
    enough = len(numbers) > 2 or cells[0] == ""
    return enough and numbers in counts and len(lines) > 1 and "." in lines[1]


def _is_one_named_column(lines: list[str]) -> bool:
    """Whether a single name, not a title, stands above lines such as 1,25."""
    rows = (line.strip() for line in lines if line.strip() and not COMMENT.match(line))
    header = next(rows)
    one_name = "," not in header and (split_label(header)[1] or " " not in header)
    return bool(one_name) and header[0].isalpha() and all(map(is_number, rows))


def _may_be_single_numbers(lines: list[str], layout: Layout) -> bool:
    """Whether lines such as 1,25 or 0,05,1,25 may hold decimal commas or thousands."""
    names = [name for name, _ in layout.labels]
    rows = (line.strip() for line in lines[layout.start :] if "," in line)
    rows = (row for row in rows if not COMMENT.match(row))
    padded = False
    for row in rows:
        if not (is_number(row) or re.fullmatch(r"-?\d+,\d+(?:,-?\d+,\d+)+", row)):
            return False
        padded = padded or bool(re.search(r",0\d", row))
    return not names or padded or is_unit(names[-1])

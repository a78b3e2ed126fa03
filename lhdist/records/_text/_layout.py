"""How a text table is laid out, judged from its first lines."""

import enum
import re
import statistics
from collections import Counter

import attrs

from lhdist.records._errors import RecordError, check_size
from lhdist.records._labels import is_unit, names_time, split_label
from lhdist.records._options import SPACES, Options, flag
from lhdist.records._record import Note
from lhdist.records._text._cells import (
    COMMENT,
    Kind,
    ends_in_flag,
    is_empty,
    is_number,
    kind_of,
    plain,
    split,
)
from lhdist.records._text._header import find_labels
from lhdist.records._text._remarks import end_of_header, find_remarks

_DELIMITERS = ("\t", ";", "|", ",", SPACES)
_SAMPLE_ROWS = 9
_LONGEST_PREAMBLE = 60
#: A word that stands this often among the numbers of the sample marks lost samples.
_MARK_COUNT = 3
_VALUES = (Kind.NUMBER, Kind.TIMESTAMP)


class _Role(enum.Enum):
    """What a line near the top of a file may be."""

    NOTHING = enum.auto()
    NAMES = enum.auto()
    DATA = enum.auto()
    DIRTY_DATA = enum.auto()
    OTHER = enum.auto()


@attrs.frozen
class Layout:
    delimiter: str
    kinds: list[Kind]
    #: The name and unit of each column; empty without a header.
    labels: list[tuple[str, str]]
    #: The number of lines above the data.
    start: int
    #: The words that stand for lost samples among the numbers, such as MM.
    marks: frozenset[str] = frozenset()
    remarks: tuple[tuple[str, str], ...] = ()


def detect_layout(lines: list[str], options: Options, notes: list[Note]) -> Layout:
    sample = _sample(lines)
    if not sample:
        raise RecordError("it holds no rows of numbers; check that the export finished")
    delimiter = options.delimiter or _delimiter(sample, options)
    if delimiter == "," and not options.delimiter and _is_one_named_column(lines):
        delimiter = SPACES
    rows = [split(line, delimiter) for line in sample]
    check_size(0, max(map(len, rows)))
    kinds, marks = _kinds(rows, options)
    start = _first_row(lines, delimiter, kinds, marks)
    if options.takes_no_time:
        start = _with_named_rows(lines, start, delimiter, kinds)
    _note_skipped_numbers(lines[:start], notes)
    labels = find_labels(lines[:start], delimiter, kinds, rows, notes)
    kinds += [Kind.EMPTY] * (len(labels) - len(kinds))
    layout = Layout(delimiter, kinds, labels, start, marks, find_remarks(lines[:start]))
    if delimiter == "," and not options.delimiter and _may_be_single_numbers(lines, layout):
        example = next((line for line in lines[start:] if "," in line), "").strip()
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
    shares = list(map(_share_of_letters, found))
    usual = statistics.median_low(shares or [0])
    return [line for line, share in zip(found, shares, strict=True) if share <= usual]


def _has_value(line: str) -> bool:
    return any(kind_of(cell[0]) in _VALUES for cell in re.finditer(r'[^\s,;|"]+', line))


def _share_of_letters(line: str) -> float:
    return round(len(re.findall(r"[^\W\deE]", line)) / len(line), 1)


def _delimiter(sample: list[str], options: Options) -> str:
    """The delimiter that leaves the most digits in cells that can be read."""

    def digits_read(line: str, delimiter: str) -> int:
        cells = map(plain, split(line, delimiter))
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
    if "\t" in common and _is_aligned_by_tabs(sample):
        common.remove("\t")
    if len(common) == 1 or (len(common) == 2 and not any(" " in line for line in sample)):
        return common[0]
    # The numbers in a remark would favour spaces.
    wordless = [line for line in sample if not re.search(r"[^\W\d]{2}", line)]
    rows = wordless if 2 * len(wordless) > len(sample) else sample
    return max(common, key=lambda mark: sum(digits_read(line, mark) for line in rows))


def _is_aligned_by_tabs(sample: list[str]) -> bool:
    """Whether runs of tabs only line up the columns, and stand for no empty cells."""
    if not any("\t\t" in line for line in sample):
        return False
    tabs = {line.count("\t") for line in sample}
    return len(tabs) > 1 and len({len(line.split()) for line in sample}) == 1


def _kinds(rows: list[list[str]], options: Options) -> tuple[list[Kind], frozenset[str]]:
    """The commonest kind of cell in each column, and the words that mark lost samples."""
    width = Counter(map(len, rows)).most_common(1)[0][0]
    kinds, words = [], []
    for column in zip(*(row for row in rows if len(row) == width), strict=True):
        found = list(map(kind_of, column))
        stamps, numbers, texts = map(found.count, (Kind.TIMESTAMP, Kind.NUMBER, Kind.TEXT))
        words.append([cell for cell, kind in zip(column, found, strict=True) if kind is Kind.TEXT])
        if stamps > max(texts, numbers):
            kinds.append(Kind.TIMESTAMP)
        elif numbers:  # a probe may show a word such as OVERLOAD for long
            kinds.append(Kind.NUMBER)
        else:
            kinds.append(Kind.TEXT if stamps or texts else Kind.EMPTY)
    if not any(words):
        return kinds, frozenset()
    among_numbers = Counter(
        word
        for kind, some in zip(kinds, words, strict=True)
        if kind is Kind.NUMBER
        for word in some
    )
    marks = {word for word, count in among_numbers.items() if count >= _MARK_COUNT}
    marks |= {"MM", *options.missing} & {word for some in words for word in some}
    # The few rows that were judged may show nothing but the mark in a column of numbers.
    for place, some in enumerate(words):
        if kinds[place] is Kind.TEXT and some and marks.issuperset(some):
            kinds[place] = Kind.EMPTY
    return kinds, frozenset(marks)


def _first_row(lines: list[str], delimiter: str, kinds: list[Kind], marks: frozenset[str]) -> int:
    """Where the data start: at the first row that fits the table, unless a header follows it."""

    def role(index: int) -> _Role:
        return _role(lines[index], delimiter, kinds, marks)

    def first_clean(begin: int) -> int | None:
        return next((i for i in range(begin, len(lines)) if role(i) is _Role.DATA), None)

    start = first_clean(end_of_header(lines))
    if start is None:
        raise RecordError(
            "it holds no table of numbers; if it should, name the sign between its columns, "
            f"such as {flag('delimiter', ';')}"
        )
    # Sizes and settings may stand above the header, and pass for rows.
    for index in range(start + 1, min(start + 6, len(lines) // 2)) if len(kinds) > 1 else ():
        if re.search(r"[^\W\deE]", lines[index]) and role(index) is _Role.NAMES:
            start = first_clean(index) or start
            break

    top = start
    while top and role(top - 1) in (_Role.DIRTY_DATA, _Role.NOTHING):
        top -= 1
    start = next((i for i in range(top, start) if role(i) is _Role.DIRTY_DATA), start)
    named = top > 0 and role(top - 1) is _Role.NAMES
    return start + (not named and _numbers_the_columns(lines[start : start + 5], delimiter))


def _with_named_rows(lines: list[str], start: int, delimiter: str, kinds: list[Kind]) -> int:
    """In a list of points, a row such as "bow,40,0" below the header is no setting."""
    for top in range(start, 0, -1):
        found = [kind_of(cell) for cell in split(lines[top - 1], delimiter)]
        if len(found) != len(kinds) or Kind.NUMBER not in found[1:]:
            return top if len(found) == len(kinds) and Kind.TEXT in found[1:] else start
    return start


def _role(line: str, delimiter: str, kinds: list[Kind], marks: frozenset[str]) -> _Role:
    cells = split(line, delimiter)
    if COMMENT.match(line) or not re.search(r"\w", line):
        return _Role.NOTHING
    too_few = len(cells) < min(len(kinds), 2)
    if too_few or (delimiter == SPACES and len(cells) < len(kinds)):
        return _Role.OTHER
    every = [Kind.EMPTY if cell in marks else kind_of(cell) for cell in cells]
    found = [cell for cell, column in zip(every, kinds, strict=False) if column in _VALUES]
    has_values, has_words = any(kind in _VALUES for kind in found), Kind.TEXT in found
    remark = Kind.TEXT in every[len(kinds) :] and not ends_in_flag(cells, len(kinds))
    if remark and delimiter == SPACES and "#" not in line:
        return _Role.OTHER
    if not has_values:
        return _Role.NAMES if has_words else _Role.DIRTY_DATA if _is_gap(every) else _Role.OTHER
    if not has_words:
        return _Role.DATA
    # A word in front makes a setting such as "dt,0.05", or a header such as "time,1,2".
    labelled = every[0] is Kind.TEXT and cells[0][0].isalpha() and kinds[0] in _VALUES
    return _Role.OTHER if labelled or names_time(line) else _Role.DIRTY_DATA


def _is_gap(cells: list[Kind]) -> bool:
    return all(kind is Kind.EMPTY for kind in cells)


def _note_skipped_numbers(above: list[str], notes: list[Note]) -> None:
    for number, line in enumerate(above, 1):
        if re.fullmatch(r"[-+\d.,;eE\s]*", line) and _has_value(line):
            notes.append(
                Note(
                    "skipped_lines", f"Line {number}, {line.strip()[:60]!r}, was not read as data."
                )
            )
            return


def _numbers_the_columns(lines: list[str], delimiter: str) -> bool:
    """Whether the first line is a header such as 0,1,2 above rows with fractions."""
    cells = split(lines[0], delimiter)
    numbers = cells[1:] if cells[0] == "" else cells
    counts = [list(map(str, range(first, first + len(numbers)))) for first in (0, 1)]
    indexed = cells[0] == "" and len(lines) > 1 and split(lines[1], delimiter)[:1] == ["0"]
    enough = indexed or (len(numbers) > 2 and cells[0] != "")
    return enough and numbers in counts and any("." in line for line in lines[1:])


def _is_one_named_column(lines: list[str]) -> bool:
    """Whether a single name, not a title, stands above lines such as 1,25."""
    rows = (plain(line.strip()) for line in lines if not COMMENT.match(line))
    header = next(filter(None, rows))
    one_name = "," not in header and (split_label(header)[1] or " " not in header)
    return bool(one_name) and header[0].isalpha() and all(is_number(r) or is_empty(r) for r in rows)


def _may_be_single_numbers(lines: list[str], layout: Layout) -> bool:
    """Whether lines such as 1,25 or 0,05,1,25 may hold decimal commas or thousands."""
    names = [name for name, _ in layout.labels]
    rows = (plain(line.strip()) for line in lines[layout.start :] if "," in line)
    rows = (row for row in rows if not COMMENT.match(row))
    padded = False
    for row in rows:
        if not (is_number(row) or re.fullmatch(r"-?\d+,\d+(?:, ?-?\d+,\d+)+", row)):
            return False
        padded = padded or bool(re.search(r",0\d|^-0,", row))  # no way to write a whole number
    # Many names, one for each cell, leave no doubt, as for a clock in columns.
    return not names or (padded and len(names) <= 4) or is_unit(names[-1])

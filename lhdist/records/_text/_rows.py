"""From the rows of a text table to columns, one block of lines at a time.

numpy's parser takes each block that it can. One that it refuses is tried again with its empty
cells filled, and only then read cell by cell. So dirt slows down only the blocks that have it.
"""

import re
from collections.abc import Sequence
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from lhdist._lib import Floats
from lhdist.records._contents import Column
from lhdist.records._errors import RecordError
from lhdist.records._options import SPACES, Options, flag
from lhdist.records._record import Note
from lhdist.records._text._cells import (
    COMMENT,
    Kind,
    detect_decimal,
    ends_in_flag,
    is_empty,
    join_broken_cells,
    kind_of,
    plain,
    split,
    to_number,
)
from lhdist.records._text._layout import Layout
from lhdist.records._timestamps import Timestamps, parse_timestamps

_SWAP_MARKS = str.maketrans(",.", ".,")
_TYPES = {Kind.NUMBER: "f8", Kind.EMPTY: "f8", Kind.TIMESTAMP: "S48", Kind.TEXT: "U1"}
#: The text of a table is kept only up to this many rows, as in a list of points or sea states.
_ROWS_WITH_TEXT = 2000
_TRAILING_COMMENT = re.compile(r"\s+[#%!] .*")


@attrs.define
class _Oddity:
    """How often something odd was met, and the first case."""

    count: int = 0
    first: str = ""

    def add(self, text: str, line: int) -> None:
        self.first = self.first or f"{text.strip()[:40]!r} on line {line}"
        self.count += 1

    def __str__(self) -> str:
        return self.first + (f" and {self.count - 1} more" if self.count > 1 else "")


@attrs.define
class _GrowingColumn:
    """A bytearray grows in place, so the numbers are never held twice."""

    kind: Kind
    numbers: bytearray = attrs.Factory(bytearray)
    dates: bytearray = attrs.Factory(bytearray)
    words: _Oddity = attrs.Factory(_Oddity)
    bad_numbers: _Oddity = attrs.Factory(_Oddity)
    has_marks: bool = False
    cells: list[str] = attrs.Factory(list)

    def extend(self, cells: NDArray[Any]) -> None:
        if self.kind is Kind.TIMESTAMP:
            timestamps = parse_timestamps(cells)
            self.dates += timestamps.dates.data
            self.numbers += timestamps.clock.data
        elif self.kind is not Kind.TEXT:
            self.numbers += np.ascontiguousarray(cells).data

    def finish(self, name: str, unit: str, place: int, notes: list[Note]) -> Column:
        values = np.frombuffer(self.numbers)
        if self.kind is Kind.TIMESTAMP:
            return Column(name, unit, Timestamps(np.frombuffer(self.dates), values))
        unsure = self.kind is Kind.EMPTY and (self.bad_numbers.count or self.has_marks)
        wordy = self.words.count or unsure
        if self.kind is Kind.TEXT or (wordy and np.isnan(values).all()):
            return Column(name, unit, None)
        title = f"column {name!r}" if name else f"column {place}"
        if self.bad_numbers.count:
            fault = (
                f"{title} has cells that are not plain numbers: {self.bad_numbers}; correct them, "
                "name the decimal mark with decimal= (--decimal), or take them as gaps with "
                f"{flag('missing', '*')}"
            )
            return Column(name, unit, values, fault=fault)
        if self.words.count:
            notes.append(
                Note("lost_samples", f"In {title}, text was read as a gap: {self.words}.", name)
            )
        return Column(name, unit, values)


class RowReader:
    """Gathers the columns of the blocks that it is fed."""

    def __init__(self, layout: Layout, header: Sequence[str], options: Options) -> None:
        self.rows = 0
        self._layout, self._options = layout, options
        self._header = {line for line in header if any(map(str.isalpha, line))}
        self._line = layout.start + 1
        self._decimal = options.decimal
        self._columns = [_GrowingColumn(kind) for kind in layout.kinds]
        self._numeric = [i for i, kind in enumerate(layout.kinds) if _TYPES[kind] == "f8"]
        self._dtype = np.dtype([("", _TYPES[kind]) for kind in layout.kinds])
        self._short_rows, self._headers, self._blanks = _Oddity(), _Oddity(), _Oddity()
        self._flags = _Oddity()
        self._keeps_text = options.takes_no_time and bool(layout.labels)

    def feed(self, text: str) -> None:
        """Read a block of whole lines, with no line end after the last."""
        delimiter = self._layout.delimiter
        lines = text.split("\n")
        if self._decimal is None and any(sign in text for sign in '.,"' if sign != delimiter):
            self._decimal = detect_decimal(lines, delimiter, self._numeric)
        if self._keeps_text and self.rows + len(lines) > _ROWS_WITH_TEXT:
            self._keeps_text = False
            for column in self._columns:
                column.cells.clear()
        whole = None if self._keeps_text else self._parse_whole(text, lines)
        columns = whole or self._parse_cells(text)
        for column, cells in zip(self._columns, columns, strict=True):
            column.extend(cells)
        if len(self._columns) == 1 and len(columns[0]) < len(lines):
            for number, line in enumerate(lines, self._line):
                if not line.strip():
                    self._blanks.add("", number)
        self.rows += len(columns[0])
        self._line += len(lines)

    def finish(self, notes: list[Note]) -> list[Column]:
        oddities = {
            "short_rows": (
                self._short_rows,
                "Rows with too few cells were filled with gaps at the end: {}.",
            ),
            "joined_files": (self._headers, "The header comes again, as if files were joined: {}."),
            "skipped_text": (self._flags, "Letters after the last column were skipped: {}."),
            "blank_lines": (
                self._blanks,
                "Blank lines were skipped: {}. Write NaN if they are lost samples.",
            ),
        }
        for kind, (oddity, note) in oddities.items():
            if oddity.count:
                notes.append(Note(kind, note.format(str(oddity).removeprefix("'' on "))))
        labels = self._layout.labels or [("", "")] * len(self._columns)
        return [
            attrs.evolve(column.finish(name, unit, place, notes), cells=tuple(column.cells))
            for place, (column, (name, unit)) in enumerate(
                zip(self._columns, labels, strict=True), 1
            )
        ]

    def _parse_whole(self, text: str, lines: list[str]) -> list[NDArray[Any]] | None:
        delimiter = self._layout.delimiter
        if not text or text.isspace():
            return None
        if 0 not in self._numeric and any(map(COMMENT.match, lines)):
            return None  # a column of text would accept the comment's mark
        if self._decimal == ",":
            # Swapped, not replaced, so that a point among decimal commas is refused.
            text, delimiter = text.translate(_SWAP_MARKS), delimiter.translate(_SWAP_MARKS)
            lines = text.split("\n")
        quoted = '"' in text
        return self._load(lines, delimiter, quoted) or self._load(
            _mend(text, delimiter).split("\n"), delimiter, quoted
        )

    def _load(self, lines: list[str], delimiter: str, quoted: bool) -> list[NDArray[Any]] | None:
        try:
            table = np.loadtxt(
                lines,
                dtype=self._dtype,
                delimiter=None if delimiter == SPACES else delimiter,
                comments=None,
                quotechar='"' if quoted else None,
                ndmin=1,
            )
        except ValueError:
            return None
        if quoted and len(table) != len(lines) - lines.count(""):
            return None  # a stray quote has swallowed rows
        return [table[field] for field in table.dtype.names or ()]

    def _parse_cells(self, text: str) -> list[NDArray[Any]]:
        numbers, rows = [], []
        for number, line in enumerate(join_broken_cells(text).split("\n"), self._line):
            if row := self._row(line, number):
                numbers.append(number)
                rows.append(row)
        columns = zip(*rows, strict=True) if rows else [()] * len(self._columns)
        parsed: list[NDArray[Any]] = []
        for column, cells in zip(self._columns, columns, strict=True):
            column.cells += cells if self._keeps_text else ()
            if column.kind is Kind.TEXT:
                parsed.append(np.empty(len(cells)))
            elif column.kind is Kind.TIMESTAMP:
                encoded = [plain(cell).encode("ascii", "replace") for cell in cells]
                parsed.append(np.array(encoded, dtype=_TYPES[Kind.TIMESTAMP]))
            else:
                parsed.append(self._numbers(cells, numbers, column))
        return parsed

    def _row(self, line: str, number: int) -> list[str] | None:
        """One cell per column, or None for a line that is no row."""
        delimiter, width = self._layout.delimiter, len(self._columns)
        if not line.strip() or COMMENT.match(line):
            return None
        if line in self._header:
            self._headers.add(line, number)
            return None
        cells = split(line, delimiter)
        if len(cells) != width or " # " in line:
            cells = split(_TRAILING_COMMENT.sub("", line), delimiter)
        if width > 1 and not any(cell[-1:].isdigit() and not cell[0].isalpha() for cell in cells):
            self._check_not_text(line, cells, number)
        if len(cells) == width or (len(cells) > width and not any(cells[width:])):
            return cells[:width]
        if ends_in_flag(cells, width):
            self._flags.add(cells[-1], number)
            return cells[:width]
        if len(cells) < width and delimiter != SPACES:
            if set(self._layout.kinds[len(cells) :]) != {Kind.EMPTY}:
                self._short_rows.add(line, number)
            return cells + [""] * (width - len(cells))
        raise RecordError(
            f"line {number}, {line.strip()[:60]!r}, has {len(cells)} cells where the table has "
            f"{width}; correct it (write NaN for an empty cell), or pass the sign between the "
            f"columns, such as {flag('delimiter', 'tab')}"
        )

    def _check_not_text(self, line: str, cells: list[str], number: int) -> None:
        marks = self._layout.marks.union(self._options.missing)
        found = {kind_of(cell) for cell in cells if cell not in marks}
        if found - {Kind.EMPTY} == {Kind.TEXT} and len(set(cells)) > 1 and all(cells):
            raise RecordError(
                f"line {number}, {line.strip()[:60]!r}, is text in the middle of the numbers; "
                "keep one table per file, or start the line with # to skip it"
            )

    def _numbers(self, cells: Sequence[str], lines: list[int], column: _GrowingColumn) -> Floats:
        # Python's own parser is quick, but would also take 1_000.
        text = "\n".join(cells).replace("_", "?")
        texts = (text.translate(_SWAP_MARKS) if self._decimal == "," else text).split("\n")
        values = []
        for row in range(len(cells)):
            try:
                values.append(float(texts[row]))
            except ValueError:
                values.append(self._odd_number(plain(cells[row]), lines[row], column))
        return np.array(values, dtype=float)

    def _odd_number(self, cell: str, line: int, column: _GrowingColumn) -> float:
        missing = self._options.missing
        if is_empty(cell) or cell in missing:
            column.has_marks |= cell in missing
            return np.nan
        value = to_number(cell, self._decimal or ".", certain=self._options.decimal is not None)
        if value is not None:
            return value
        # A cell such as ">18" may be the very extreme that is sought, so it is no mere gap.
        spoilt = "*" not in missing and any(map(str.isdigit, cell))
        (column.bad_numbers if spoilt else column.words).add(cell, line)
        return np.nan


def _mend(text: str, delimiter: str) -> str:
    """Rewrite Fortran's exponents and empty cells as numpy reads them."""
    for letter in "Dd":
        if letter in text:
            text = text.replace(f"{letter}+", "e+").replace(f"{letter}-", "e-")
    if delimiter == SPACES:
        return text
    empty, filled = 2 * delimiter, f"{delimiter}nan{delimiter}"
    text = f"\n{text}\n".replace(empty, filled).replace(empty, filled)
    text = text.replace(f"\n{delimiter}", f"\nnan{delimiter}")
    return text.replace(f"{delimiter}\n", f"{delimiter}nan\n")[1:-1]

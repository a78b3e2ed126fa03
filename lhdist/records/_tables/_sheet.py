"""The cells of a source, and the table of names and rows among them."""

import functools
import itertools
import re
from collections.abc import Iterator, Sequence

import attrs
import numpy as np

from lhdist._lib import METRES, Ints, RecordWarning, warn
from lhdist.records._contents import Column
from lhdist.records._errors import RecordError, some_of
from lhdist.records._labels import is_unit, may_be_unit, split_label
from lhdist.records._options import SPACES
from lhdist.records._tables._lines import cells_of, heading_cells, is_value, with_tabs
from lhdist.records._tables._quantity import Quantity
from lhdist.records._tables._table import StrictTable, not_a_number, number_in
from lhdist.records._text._cells import COMMENT, Kind, detect_decimal, kind_of

#: The names are sought, and the decimal mark is judged, in this many lines.
_LINES_JUDGED = 400
_TOTAL = re.compile(r"\s*(?:grand )?(?:totals?|sum|summe)\W*(?:\t|$)", re.IGNORECASE)
#: A line that may be no row: a comment, a total, or one with at most one cell.
_ODD = re.compile(r"\s*(?:[#%!/`]|total|sum|grand|[^\t]*+\s*+$)|[-=:+|\s]+$", re.IGNORECASE)
_RULE = re.compile(r"[-=:+|_\s]*")
_OTHER_LENGTH = re.compile(
    r"(?:\b(?:in|units?\W*) |[(\[:=])([cm]m|ft|feet|(?:centi|milli)met(?:re|er)s)\b", re.IGNORECASE
)
#: What stands before that unit in a remark on the table itself, and not on a depth or a source.
_OF_THE_TABLE = re.compile(
    r"(?i)(?:^\W*|units?|dimensions|lengths|values|coordinates|heights|gaps?|hs)(?: are| is)?\W*$"
)


@attrs.frozen(eq=False)
class Sheet:
    """Lines of text, or the `stored` columns of a source that has no lines."""

    source: str
    lines: Sequence[str] = ()
    delimiter: str = "\t"
    stored: Sequence[Column] = ()
    is_workbook: bool = False
    #: Whether a cell that holds 0.01 may be shown to its user as 1%.
    may_show_percent: bool = False
    #: Whether the lines are the columns of the source.
    is_turned: bool = False

    @property
    def word(self) -> str:
        if self.is_turned:
            return "column"
        return "row" if self.stored or self.is_workbook else "line"

    def rows(self) -> Iterator[tuple[int, list[str]]]:
        """The number and the cells of each line that is not blank. Stored names are row 0."""
        if self.stored:
            table = self.table(())
            yield 0, list(table.labels)
            columns = map(table.text, range(len(self.stored)))
            yield from enumerate(map(list, zip(*columns, strict=True)), 1)
        for number, line in enumerate(self.lines, 1):
            if any(cells := cells_of(line, self.delimiter)) and not _RULE.fullmatch(line):
                yield number, cells

    def decimal(self, lines: Sequence[str], places: Sequence[int]) -> str | None:
        """The decimal mark in some `lines` with tabs, or None if they leave it open."""
        marked = (line for line in lines if "." in line or "," in line)
        judged = [line.replace("%", "") for line in itertools.islice(marked, _LINES_JUDGED)]
        delimiter = ";" if self.delimiter == ";" else "\t"  # beside semicolons, 1.234 is in doubt
        judged = [line.replace(";", "").replace("\t", delimiter) for line in judged]
        try:
            return detect_decimal(judged, delimiter, list(places)) or "."
        except RecordError:
            return "." if self.stored or self.is_workbook else None

    def count(self, line: int, cell: str, decimal: str | None) -> float:
        """The number in a cell, whose thousands may be grouped; NaN if it is empty."""
        if (number := number_in(cell, decimal, grouped=True)) is None:
            raise self.error(line, f"a cell is {not_a_number(cell)}")
        return number

    def error(self, line: int, message: str) -> RecordError:
        return RecordError(f"{self.source}, {self.word} {line}: {message}")

    def warn_of_skipped(self, skipped: Sequence[tuple[int, str]]) -> None:
        named = [f"{self.word} {n} ({' '.join(text.split())[:40]!r})" for n, text in skipped]
        if named:
            message = f"{self.source}: left out, as no row of the table: {some_of(named, 5)}"
            warn(message, RecordWarning, "skipped_lines")

    def header(self, known: Sequence[Quantity]) -> tuple[int, list[str]]:
        """The index and the cells of the line that names most of the `known` quantities."""
        best: tuple[int, int, list[str]] = (-1, 0, [])
        for index, line in enumerate(self.lines[:_LINES_JUDGED]):
            if _RULE.fullmatch(line):
                continue
            readings = heading_cells(line, self.delimiter)
            if 2 * sum(map(is_value, readings[0])) > max(2, sum(map(bool, readings[0]))):
                if best[0] > 1:
                    break
                readings = readings[:1] * (best[0] < 0)
            for cells in readings:
                count = sum(any(q.match(cell) for cell in cells if cell) for q in known)
                fits = len(cells) == self._width_below(index)
                rank = 2 * count + fits - 1 if count else min(fits, len(cells) > 1)
                if rank > best[0] or (count > 1 and rank == best[0] and index > best[1]):
                    best = rank, index, cells
        return best[1:]

    def _width_below(self, index: int) -> int:
        rows = (cells_of(line, self.delimiter) for line in self.lines[index + 1 : index + 9])
        return next((len(cells) for cells in rows if any(map(is_value, cells))), 0)

    def table(self, known: Sequence[Quantity]) -> StrictTable:
        """The rows below the names. Any line that is left out is named in a warning."""
        quantities = {quantity.name: quantity for quantity in known}
        if self.stored:
            labels = [_label(column, known) for column in self.stored]
            count = max(len(c.cells if c.values is None else c.values) for c in self.stored)
            numbers = np.arange(1, count + 1)
            return StrictTable(
                self.source, labels, numbers, self.stored.__getitem__, quantities, word=self.word
            )
        top, labels = self.header(known)
        skipped = [(n, line) for n, line in enumerate(self.lines[:top], 1) if self._is_row(line)]
        labels, start = self._with_units(labels, top, known, skipped)
        lines = with_tabs(self.lines[start:], self.delimiter)
        labels = self._widened(labels, lines)
        measured = [
            place
            for place, label in enumerate(labels)
            if any(q.units is not None and q.match(label) for q in known)
        ]
        kept = _kept(lines, with_tabs([self.lines[top]], self.delimiter)[0], measured)
        skipped += [(start + n + 1, lines[n]) for n in np.flatnonzero(kept < 0).tolist()]
        numbers = np.flatnonzero(kept > 0) + start + 1
        rows = list(itertools.compress(lines, (kept > 0).tolist()))

        @functools.cache
        def check() -> None:
            """Not before a column is read: that one is lacking says more than these."""
            if not rows:
                raise self.error(top + 1, "there are no rows below these names; add them")
            self.warn_of_skipped(skipped)
            _even_out(rows, table, spaced=self.delimiter == SPACES)
            self._check_remarks(range(top + 1, start + 1), numbers, labels, known)

        @functools.cache
        def column(place: int) -> Column:
            check()
            cells = tuple([row.split("\t", place + 1)[place] for row in rows])
            return Column(*split_label(labels[place]), None, cells=cells)

        decimal = self.decimal(rows, measured or range(len(labels)))
        table = StrictTable(self.source, labels, numbers, column, quantities, decimal, self.word)
        return table

    def _check_remarks(
        self, header: range, rows: Ints, labels: Sequence[str], known: Sequence[Quantity]
    ) -> None:
        """Refuse lengths without a unit beside a remark such as "All dimensions in mm"."""
        lengths = (q.match(label) for q in known if q.units is METRES for label in labels)
        if not any(found and not found[1] for found in lengths):
            return
        for number in np.setdiff1d(np.arange(1, len(self.lines) + 1), rows, True).tolist():
            line = self.lines[number - 1]
            if number in header or not (found := _OTHER_LENGTH.search(line)):
                continue
            error = self.error(
                number,
                f"this remark speaks of {found[1]}, but not every length states its unit; write "
                f"[{found[1]}] or [m] after the name of each",
            )
            if _OF_THE_TABLE.search(line[: found.start()]) or found[0].lower().startswith("unit"):
                raise error
            warn(f"{error}. Metres were taken", RecordWarning, "unit_in_remark")

    def _is_row(self, line: str) -> bool:
        cells = [cell for cell in cells_of(line, self.delimiter) if cell]
        return 2 * sum(map(is_value, cells)) > max(2, len(cells)) and not COMMENT.match(line)

    def _with_units(
        self, labels: list[str], top: int, known: Sequence[Quantity], skipped: list[tuple[int, str]]
    ) -> tuple[list[str], int]:
        """The labels with any row of units in them, and the index of the line below the header."""
        spelled = {unit for quantity in known for unit in quantity.units or ()} | {"unit", "units"}
        start = top + 1
        for index in (top - 1, *range(start, min(start + 6, len(self.lines)))):
            line = self.lines[index] if index >= 0 else ""
            if not re.search(r"[\w%‰°]", line):
                continue
            cells = heading_cells(line, self.delimiter)[0]
            filled = [cell for cell in cells if cell]
            units = [may_be_unit(cell) or cell.casefold() in spelled for cell in filled]
            if index < top and not (len(cells) == len(labels) and all(map(is_unit, filled))):
                continue
            if any(is_value(cell) and cell != "1" for cell in filled):
                break
            if any(units) and 2 * sum(units) >= len(units):
                if self.delimiter == SPACES and len(cells) != len(labels):
                    raise self.error(index + 1, "give each column a unit here, or - if it has none")
                pairs = itertools.zip_longest(labels, cells[: len(labels)], fillvalue="")
                labels = [self._with_unit(label, cell, index) for label, cell in pairs]
            elif any(kind_of(cell) is not Kind.TEXT for cell in filled):
                break
            elif not COMMENT.match(line):
                skipped.append((index + 1, line))
            start = max(start, index + 1)
        return labels, start

    def _with_unit(self, label: str, cell: str, index: int) -> str:
        unit, own = cell.strip("[]() "), split_label(label)[1]
        if unit in ("", "-") or unit.casefold() in ("unit", "units"):
            return label
        if own and METRES.get(own.casefold()) != METRES.get(unit.casefold()):
            raise self.error(index + 1, f"the unit of {label} is {unit} here; keep one of the two")
        return label if own else f"{label} [{unit}]"

    def _widened(self, labels: list[str], lines: list[str]) -> list[str]:
        """With a label for R's row names, or for a time that a space parts from its date."""
        cells = next((line for line in lines if re.search(r"\t.*\d", line)), "").split("\t")
        if len(cells) != len(labels) + 1 or not cells[-1].strip():
            return labels
        stamps = [p for p, cell in enumerate(cells) if kind_of(cell) is Kind.TIMESTAMP]
        if len(stamps) == 2 and self.delimiter == SPACES:
            return [*labels[: stamps[1]], *labels[stamps[0] :]]
        quoted = all(line.startswith('"') for line in self.lines[:3] if line)
        return ["", *labels] if quoted and f'"{labels[-1]}"' in self.lines[0] else labels


def _label(column: Column, known: Sequence[Quantity]) -> str:
    """A variable whose own name is not known may have a standard name that is."""
    fitting = (n for n in (column.name, *column.aliases) if any(q.match(n) for q in known))
    name = next(fitting, column.name)
    return f"{name} [{column.unit}]" if column.unit else name


def _kept(lines: list[str], header: str, measured: list[int]) -> Ints:
    """For each line, 1 if it is a row, 0 if it holds nothing, and -1 if it must be named."""
    fates = [_fate(line, measured) if _ODD.match(line) else line != header for line in lines]
    kept = np.array(fates, int)
    if COMMENT.match(header):
        kept[[line == header for line in lines]] = 0
    for index in np.flatnonzero(kept > 0)[2:][-1:].tolist():
        above = itertools.compress(lines[:index], kept > 0)
        if _TOTAL.match(lines[index]) and _holds_sums(lines[index], list(above), measured):
            kept[index] = -1
    return kept


def _holds_sums(line: str, above: list[str], measured: list[int]) -> bool:
    """Whether a last row called Total is the sum of those above, and not one more of them."""
    rows = ((row + "\t" * max(measured, default=0)).split("\t") for row in (line, *above))
    cells = [[number_in(row[place], ".") for place in measured] for row in rows]
    totals, *others = np.array(cells, dtype=float)
    return bool(np.allclose(totals, np.nansum(others, axis=0), rtol=0.01))


def _fate(line: str, measured: list[int]) -> int:
    cells = [cell.strip() for cell in line.split("\t")]
    values = [place for place, cell in enumerate(cells) if kind_of(cell) is not Kind.TEXT and cell]
    if _RULE.fullmatch(line):
        return 0
    if COMMENT.match(line):
        # A point may be named "#2", but a number or a date behind that mark was commented out.
        first = cells[0].lstrip("#%!/ ")
        named = 0 not in measured and kind_of(first) is not Kind.TIMESTAMP
        is_row = len(values) > 1 or (values and len(values) == sum(map(bool, cells[1:])))
        return 1 if named and is_row else -1 if values else 0
    if _TOTAL.match(line):
        return 1 if set(measured) <= set(values) else -1
    return 1 if values or sum(map(bool, cells)) > 1 else -1


def _even_out(rows: list[str], table: StrictTable, *, spaced: bool) -> None:
    """Give each row as many cells as there are names, in place."""
    width, short = len(table.labels), []
    named = max((place for place, label in enumerate(table.labels, 1) if label), default=0)
    counts = np.fromiter(map(str.count, rows, itertools.repeat("\t")), int, len(rows)) + 1
    for row in np.flatnonzero(counts != width).tolist():
        more = "".join(rows[row].split("\t")[width:]).strip()
        if (more and not COMMENT.match(more)) or (spaced and counts[row] < width):
            raise table.error(
                row,
                f"it has {counts[row]} cells, but there are {width} names; give each column one "
                "name and each row one cell for it, in quotes if it holds the sign between columns",
            )
        short += [table.where(row)] * int(counts[row] < named)
        rows[row] += "\t" * (width - counts[row])
    if short:
        warn(
            f"{table.source}: too few cells in {some_of(short, 5)}; the last columns were taken "
            "as empty there",
            RecordWarning,
            "short_rows",
        )

"""The cells of a scatter diagram that has classes along its top and down its side."""

import itertools
import re
from typing import TypeAlias

import attrs
import numpy as np

from lhdist._lib import Floats, RecordWarning, warn
from lhdist.climate._reading._classes import Axis, Class, between, class_of, is_axis, is_even
from lhdist.climate._reading._names import ANY_PERIOD, EDGE, HS, PERIODS
from lhdist.records import Sheet

_Row: TypeAlias = tuple[int, list[str]]

_LINES_SEARCHED = 60
_MOST_CLASSES = 1000
#: A line that names the axes has at most this many different cells.
_FEW_NAMES = 4
_TOTAL = re.compile(r"(?i)\W*(?:(?:grand|row|col\w*)\W)?(?:tot\w*|sum\w*|all|[σ∑]|marg\w*)\b.*|∑|%")  # noqa: RUF001
_STATISTIC = re.compile(
    r"(?i)\W*(?:a?cc?um|mean|av[eg]|median|min|max|std|st\.? ?dev|p\d\d?\b|perc|prob|exceed|count)"
)
_MAY_BE_CLASS = re.compile(r"(?i)[\d<>]|more|over|above")
#: A total may differ from the sum of its cells by this part of all.
_ROUNDING = 0.02


@attrs.frozen(eq=False)
class Matrix:
    rows: Axis
    columns: Axis
    cells: Floats
    #: The number of each row in the source, and the label of each column.
    lines: list[int]
    labels: list[str]
    #: The words in the corner, those beside the rows' classes, and those over the columns'.
    corner: list[str]
    beside: list[str]
    over: list[str]
    titles: list[str]
    #: "%" or "‰" if the cells carry it.
    unit: str


def find_matrix(sheet: Sheet) -> Matrix | None:
    """None unless a line of classes has rows below it that start with a class."""
    if sheet.stored and sum(class_of(column.name) is not None for column in sheet.stored) < 2:
        return None
    top = list(itertools.islice(sheet.rows(), _LINES_SEARCHED))
    lines, spaced = [cells for _, cells in top], sheet.delimiter == " "
    for index, cells in enumerate(lines):
        if (span := _span(cells)) is None:
            continue
        # With spaces between the cells, a corner may be absent or have several words.
        side = slice(1 if spaced else max(span.start, 1))
        starts = [any(map(class_of, below[side])) for below in lines[index + 1 : index + 5]]
        if not any(starts) or (not starts[0] and _is_title(cells, span, lines[index + 1])):
            continue
        rows = list(itertools.islice(sheet.rows(), index, index + _MOST_CLASSES + 1))
        if len(rows) > _MOST_CLASSES or _is_listed(lines[:index], cells, span, spaced=spaced):
            return None
        return _Cutter(sheet, lines[:index], rows, span).matrix()
    return None


def _span(cells: list[str]) -> range | None:
    """Where a line has its classes, if it is one of classes."""
    classes = [class_of(cell) for cell in cells]
    if cells[0] in ("0", "0.0", "0,0") and len(cells) > 5 and is_even(classes[1:]):
        classes[0] = None  # a program that writes only numbers fills the corner with one
    start = next((place for place, found in enumerate(classes) if found), len(cells))
    run = [each for each in itertools.takewhile(bool, classes[start:]) if each]
    if len(run) < 2 or not is_axis(run) or any(classes[start + len(run) :]):
        return None
    return range(start, start + len(run))


def _classes(cells: list[str], span: range) -> list[Class]:
    """Those in the whole span, or none."""
    found = [each for cell in cells[span.start : span.stop] if (each := class_of(cell))]
    return found if len(found) == len(span) else []


def _with_totals(classes: list[Class], totals: Floats) -> list[Class]:
    return [attrs.evolve(each, total=total) for each, total in zip(classes, totals, strict=True)]


def _is_title(cells: list[str], span: range, following: list[str]) -> bool:
    """Whether a line only happens to hold numbers, such as a position, above the true classes."""
    other, edges = _span(following), _classes(following, span)
    if other is None or (edges and between(_classes(cells, span), edges)):
        return False
    return len(other) > len(span) or bool(re.search(r"(?i)\bh_?[sm]|height", following[0]))


def _is_listed(above: list[list[str]], cells: list[str], span: range, *, spaced: bool) -> bool:
    """Whether `cells` are a row of a list, with its names in a line `above`."""
    for labels in (labels for labels in above if sum(map(bool, labels)) > 1):
        names = [EDGE.sub("", label) for label in labels] if _has_edges(labels) else labels
        named = [cell for name, cell in zip(names, cells, strict=False) if name and HS.match(name)]
        period = any(q.match(name) for q in (*PERIODS, ANY_PERIOD) for name in names if name)
        if period and any(map(class_of, named)) and (not spaced or len(names) == len(cells)):
            return True
        words = {name for name in names if name and not class_of(name)}
        if len(words) == len(names) == len(cells) and len(span) < 4:
            return not spaced
    return False


def _has_edges(labels: list[str]) -> bool:
    """Those of both Hs and the period, so that the line cannot head a matrix."""
    return sum(bool(EDGE.search(label)) for label in labels) == 4


@attrs.define
class _Cutter:
    sheet: Sheet
    above: list[list[str]]
    rows: list[_Row]
    span: range

    def matrix(self) -> Matrix | None:
        (top, header), *body = self.rows
        header = self._aligned(header, body)
        span = self.span
        if not span.start:
            return None
        width = max(len(header), *(len(cells) for _, cells in body))
        header += [""] * (width - len(header))
        body = [(line, cells + [""] * (width - len(cells))) for line, cells in body]
        columns = _classes(header, span)
        corner, beside = header[: span.start], list[str]()
        while not any(map(class_of, body[0][1][: span.start])):
            cells = body[0][1]
            if (edges := _classes(cells, span)) and (joined := between(columns, edges)):
                columns = joined
            elif any(map(class_of, cells)):
                break
            beside += body.pop(0)[1][: span.start]

        sides = [p for p in range(span.start) if any(class_of(cells[p]) for _, cells in body)]
        sides = [p for p in sides if not _TOTAL.fullmatch(header[p]) or p == 0] or sides
        kept, totals = self._sorted_out(body, sides)
        if (rows := self._side(kept, sides)) is None:
            raise self.sheet.error(
                top,
                f"{header[sides[-1]]!r} is no class, such as 2.5, 2-3 or >10, but its column holds "
                "numbers; correct it, or keep to one column for the classes of the rows",
            )
        decimal = self.sheet.decimal(["\t".join(cells) for _, cells in self.rows], range(width))
        numbers = np.array([self._numbers(row, span, decimal) for row in kept])
        for line, cells in totals:
            stated = self._numbers((line, cells), span, decimal)
            self._check(line, stated, numbers.sum(axis=0), any(cells[: span.start]))
            columns = _with_totals(columns, stated)
        for place in range(span.stop, width):
            if self._holds_totals(top, header[place], [cells[place] for _, cells in kept]):
                stated = np.ravel(
                    [self._numbers(r, range(place, place + 1), decimal) for r in kept]
                )
                self._check(top, stated, numbers.sum(axis=1), bool(header[place]), place)
                rows = _with_totals(rows, stated)

        beside += [cell for _, cells in kept for cell in cells[: span.start] if not class_of(cell)]
        near = self._axis_names()
        corner = [*(cell for cells in near for cell in cells[: span.start]), *corner]
        units = {cell[-1] for _, cells in kept for cell in cells[span.start : span.stop] if cell}
        return Matrix(
            Axis(rows, numbers.sum(axis=1)),
            Axis(columns, numbers.sum(axis=0)),
            numbers,
            [line for line, _ in kept],
            header[span.start : span.stop],
            corner=list(filter(None, corner)),
            beside=[*filter(None, beside), kept[0][1][sides[0]]],
            over=[
                *(cell for cells in near for cell in cells[span.start :] if cell),
                header[span.start],
            ],
            titles=[" ".join(cells) for cells in self.above],
            unit="".join(units & {"%", "‰"})[:1],
        )

    def _axis_names(self) -> list[list[str]]:
        """The lines just above the classes that are no titles, and no row of facts on the site."""
        return [
            cells
            for cells in self.above[-2:]
            if self.sheet.delimiter != " " and any(cells[self.span.start :])
            if (len(cells) >= self.span.stop or not cells[0]) and len(set(cells)) <= _FEW_NAMES
        ]

    def _aligned(self, header: list[str], body: list[_Row]) -> list[str]:
        """Between spaces, the corner takes any number of cells, and no cell can be blank."""
        if self.sheet.delimiter != " ":
            return header
        start, corner = self.span.start, " ".join(header[: self.span.start])
        rows = [(line, cells) for line, cells in body if class_of(cells[0]) and len(cells) > 1]
        if not start and all(len(cells) == len(header) for _, cells in rows):
            return header
        for line, cells in rows:
            if not len(self.span) < len(cells) == len(rows[0][1]):
                raise self.sheet.error(
                    line,
                    f"it has {len(cells)} cells for {len(self.span)} classes and its own; write 0 "
                    "in each blank cell, and no space within a class",
                )
        self.span = range(1, len(self.span) + 1)
        return [corner, *header[start:]]

    def _sorted_out(self, body: list[_Row], sides: list[int]) -> tuple[list[_Row], list[_Row]]:
        """The rows of classes, and those of totals."""
        kept, totals, skipped = [], [], []
        for line, cells in body:
            side = " ".join(filter(None, cells[: self.span.start]))
            numbers = [
                cell
                for cell in cells[self.span.start :]
                if re.fullmatch(r"[-+\d.,eE% ]*\d[%‰]?", cell)
            ]
            if any(class_of(cells[place]) for place in sides):
                kept.append((line, cells))
            elif numbers and (not side or _TOTAL.fullmatch(side)):
                totals.append((line, cells))
            elif _STATISTIC.match(side) or len(numbers) < (1 if _MAY_BE_CLASS.search(side) else 2):
                skipped.append((line, " ".join(cells)))
            else:
                raise self.sheet.error(
                    line,
                    f"{side[:40]!r} is no class, such as 2.5, 2-3 or >10; correct it, and keep to "
                    "one scatter diagram in a file or a sheet",
                )
        self.sheet.warn_of_skipped(skipped)
        return kept, totals

    def _side(self, kept: list[_Row], sides: list[int]) -> list[Class] | None:
        """The classes of the rows, from one column, or from several that agree on them."""
        found = []
        for place in sides:
            classes = [class_of(cells[place]) for _, cells in kept]
            if None in classes and place != sides[0]:
                return None
            if None in classes:
                line, cells = kept[classes.index(None)]
                raise self.sheet.error(line, f"{cells[place]!r} is no class, such as 2.5 or 2-3")
            found.append([each for each in classes if each])
        if (rows := found[0] if len(found) == 1 else between(*found)) is None:
            return None
        if not is_axis(rows):
            count = next(n for n in range(2, len(rows) + 1) if not is_axis(rows[:n]))
            raise self.sheet.error(
                kept[count - 1][0],
                "this class is out of order; sort the classes, and keep to one scatter diagram in "
                "a file or a sheet. If this is a list, give it a first row of names, as hs,tp",
            )
        return rows

    def _numbers(self, row: _Row, places: range, decimal: str | None) -> Floats:
        line, cells = row
        texts = [re.sub(r"\s*[%‰]$|^\.$", "", cell) for cell in cells[places.start : places.stop]]
        numbers = np.array([self.sheet.count(line, text, decimal) for text in texts])
        if (negative := numbers < 0).any():
            raise self.sheet.error(
                line, f"a cell is negative, {texts[negative.argmax()]}; correct it"
            )
        return np.nan_to_num(numbers)

    def _holds_totals(self, top: int, label: str, cells: list[str]) -> bool:
        """Of a column beyond the classes."""
        if not re.search(r"\d", "".join(cells)):
            return False
        if not label or _TOTAL.fullmatch(label):
            return True
        if _MAY_BE_CLASS.search(label) and not _STATISTIC.match(label):
            raise self.sheet.error(top, f"{label!r} is no class, such as 2.5, 2-3 or >10")
        message = f"{self.sheet.source}: the column {label} is not used"
        warn(message, RecordWarning, "unused_columns")
        return False

    def _check(self, line: int, totals: Floats, sums: Floats, named: bool, place: int = 0) -> None:
        """Totals may be in another unit than the cells, such as percent beside counts."""
        if totals.any() and sums.any():
            if np.abs(totals / totals.sum() - sums / sums.sum()).max() <= _ROUNDING:
                return
        elif not totals.any():
            return
        what = f"column {place + 1}" if place else "this row"
        if not named:
            raise self.sheet.error(
                line, f"{what} has numbers but no class, and is not their total; give it a class"
            )
        warn(
            f"{self.sheet.source}, {self.sheet.word} {line}: the totals in {what} differ from the "
            "sums of the cells, which were used; look for a mistyped cell",
            RecordWarning,
            "wrong_totals",
        )

"""The columns of a table, as text and as numbers."""

import contextlib
import math
import re
from collections.abc import Callable, Mapping, Sequence

import attrs
import numpy as np

from lhdist._lib import METRES, Bools, Floats, Ints, RecordWarning, warn
from lhdist.records._contents import Column
from lhdist.records._errors import RecordError, some_of
from lhdist.records._tables._quantity import Quantity
from lhdist.records._text._cells import is_empty, plain, to_number

LAYOUT = "Give the table a first row of names, and below it one row for each entry"
_SPREADSHEET_ERROR = re.compile(r"#[A-Z/0]+[!?]")
_UNIT_IN_CELL = re.compile(r"[-+\d.,]+ ?(\D+)")


def number_in(cell: str, decimal: str | None, *, grouped: bool = False) -> float | None:
    """The number in a cell, NaN if it is empty, and None if it holds anything else.

    In 1,234 or 1.234 only the `decimal` mark can be read, unless the thousands may be `grouped`.

    >>> [number_in(cell, ".") for cell in ("2.5", "2,5", "-", "2,500", "15*", "#REF!")]
    [2.5, 2.5, nan, None, None, None]
    """
    cell = plain(cell.strip())
    if cell == "MM" or (is_empty(cell) and not _SPREADSHEET_ERROR.fullmatch(cell)):
        return math.nan
    if decimal and (number := to_number(cell, decimal, certain=grouped)) is not None:
        return number if math.isfinite(number) else None
    either = [to_number(cell, mark, certain=True) for mark in ".,"]
    found = {number for number in either if number is not None and math.isfinite(number)}
    return found.pop() if len(found) == 1 else None


def not_a_number(cell: str) -> str:
    """Completes "hs is ..."."""
    if re.fullmatch(r"[-+]?\d+[.,]\d{3}", cell):
        whole = re.sub("[.,]", "", cell)
        return f"{cell!r}, which may be {whole} or a fraction; write {whole}, or {cell}0"
    return f"{cell[:40]!r}, which is not a plain number; correct it"


@attrs.frozen(eq=False)
class StrictTable:
    """Rows below a row of names. Its methods take the name of a `Quantity`, or a column's place."""

    source: str
    #: The heading of each column, with its unit.
    labels: Sequence[str]
    #: The number of each row, as the user finds it in the source.
    lines: Ints
    #: A column by its place. It has `values` if the source stores numbers, and otherwise `cells`.
    column: Callable[[int], Column]
    known: Mapping[str, Quantity]
    decimal: str | None = "."
    #: What the source calls a row.
    word: str = "line"

    def __len__(self) -> int:
        return len(self.lines)

    def __contains__(self, name: str) -> bool:
        return bool(self.places(name))

    def places(self, name: str) -> list[int]:
        """The columns whose labels fit a quantity best."""
        quantity = self.known[name]
        ranks = {
            place: found[0]
            for place, label in enumerate(self.labels)
            if (found := quantity.match(label))
        }
        return [place for place, rank in ranks.items() if rank == min(ranks.values())]

    def place(self, name: str | int) -> int:
        if isinstance(name, int):
            return name
        if not (places := self.places(name)):
            raise RecordError(
                f"{self.source} has no column {name}; its columns are "
                f"{some_of([label for label in self.labels if label])}. {LAYOUT}"
            )
        if len(places) > 1 and self.known[name].units is not None:
            first, second = (self.labels[place] for place in places[:2])
            both, more = f"{first} and {second}", ", or keep to one site" * (first == second)
            raise RecordError(f"{self.source}: two columns give {name} ({both}); remove one{more}")
        return places[0]

    def text(self, name: str | int) -> list[str]:
        column = self.column(self.place(name))
        if isinstance(column.values, np.ndarray):
            return ["" if math.isnan(x) else f"{x:.15g}" for x in column.values.tolist()]
        return [cell.strip() for cell in column.cells] or [""] * len(self)

    def unit(self, name: str, place: int | None = None) -> str:
        """The unit that the label states, or else the one that all the cells do."""
        place, quantity = self.place(name) if place is None else place, self.known[name]
        if unit := (quantity.match(self.labels[place]) or (0, ""))[1]:
            return unit
        cells = self.column(place).cells
        found = _UNIT_IN_CELL.fullmatch(next(filter(None, map(str.strip, cells)), ""))
        if found and found[1].casefold() in (quantity.units or ()):
            filled = (cell for cell in self.text(place) if cell != "0" and not is_empty(cell))
            return found[1] if all(cell.endswith(found[1]) for cell in filled) else ""
        return ""

    def size(self, name: str, place: int | None = None) -> float:
        """The size of the column's unit."""
        unit, quantity = self.unit(name, place), self.known[name]
        if (size := quantity.size(unit)) is None:
            spellings = sorted((quantity.units or {}).items(), key=lambda item: len(item[0]))
            allowed = ", ".join(dict(reversed([(size, unit) for unit, size in spellings])).values())
            way_out = f"give it in one of {allowed}" if allowed else "it takes no unit"
            raise RecordError(f"{self.source}: {name} is in {unit!r}; {way_out}")
        if not unit and quantity.units is METRES:
            self._check_column_of_units(name)
        return size

    def _check_column_of_units(self, name: str) -> None:
        """Such a column does not say which lengths it is for."""
        for place, label in enumerate(self.labels):
            for row, cell in enumerate(self.text(place) if "unit" in label.casefold() else ()):
                if METRES.get(cell.casefold(), 1) != 1:
                    way_out = f"write [{cell}] or [m] after the name of each length"
                    raise self.error(row, f"{label} is {cell}, but {name} has no unit; {way_out}")

    def numbers(self, name: str | int, *, place: int | None = None, empty: bool = False) -> Floats:
        """A quantity in its base unit, or a place as it stands. With `empty`, NaN is allowed."""
        place = self.place(name) if place is None else place
        column, title = self.column(place), self.labels[place] or f"column {place + 1}"
        unit, size = "", 1.0
        if isinstance(name, str):
            title, unit, size = name, self.unit(name, place), self.size(name, place)
        if column.fault:
            raise RecordError(f"{self.source}: {title} cannot be read, because {column.fault}")
        if isinstance(column.values, np.ndarray) and column.epoch is None:
            values = column.values
            if (infinite := np.isinf(values)).any():
                raise self.error(int(infinite.argmax()), f"{title} is {not_a_number('inf')}")
        elif column.cells:
            small = isinstance(name, str) and self.known[name].is_small and size > 0.1
            mark = "," if any("," in cell for cell in column.cells[:100]) else "."
            values = self._parsed(
                column.cells, title, unit, self.decimal or (mark if small else None)
            )
        else:
            raise RecordError(f"{self.source}: {title} holds text or dates; give numbers")
        if not empty and (blank := np.isnan(values)).any():
            raise self.error(int(blank.argmax()), f"{title} is empty; fill it in")
        return values * size

    def _parsed(self, cells: Sequence[str], title: str, unit: str, decimal: str | None) -> Floats:
        joined = "\n".join(cells)
        if decimal and "_" not in joined and (decimal == "." or "." not in joined):
            pointed = joined.replace(",", ".").split("\n") if decimal == "," else cells
            with contextlib.suppress(ValueError):
                values = np.array([float(cell or "nan") for cell in pointed])
                if len(values) == len(cells) and not np.isinf(values).any():
                    return values
        read = {}
        for cell in dict.fromkeys(cells):
            read[cell] = number_in(cell.strip().removesuffix(unit), decimal)
            if read[cell] is None:
                raise self.error(cells.index(cell), f"{title} is {not_a_number(cell.strip())}")
        return np.array([read[cell] for cell in cells])

    def completed(
        self, name: str, own: Floats, needed: Bools | bool, default: float | None, option: str
    ) -> Floats:
        """A column's `own` values, with a `default` in the empty cells of the `needed` rows."""
        blank = np.isnan(own) & needed
        if default is None and blank.any():
            message = f"{name} is empty; fill it in, or give it with {name}= ({option})"
            raise self.error(int(blank.argmax()), message)
        if default is not None and not blank.any():
            raise RecordError(f"both {option} and {self.source} give {name}; leave one out")
        return own if default is None else np.where(blank, default, own)

    def where(self, row: int) -> str:
        return f"{self.word} {self.lines[row]}"

    def error(self, row: int, message: str) -> RecordError:
        return RecordError(f"{self.source}, {self.where(row)}: {message}")

    def unused(self, used: Sequence[int]) -> list[str]:
        """The other columns, but for blank ones and an index that has no name."""
        return [
            label or f"number {place + 1}"
            for place, label in enumerate(self.labels)
            if place not in used and (label or (place and any(self.text(place))))
        ]

    def warn_of_unused(self, used: Sequence[int] | None = None, known: str = "") -> None:
        """By default, the column of each known quantity counts as used."""
        if used is None:
            used = [place for name in self.known for place in self.places(name)[:1]]
        if unused := self.unused(used):
            warn(
                f"{self.source}: the column(s) {some_of(unused, 12)} are not used; "
                f"the known ones are {known or ', '.join(self.known)}",
                RecordWarning,
                "unused_columns",
            )

"""Excel and OpenDocument workbooks. A sheet is read as a text table, under the same rules."""

import datetime
import re
import zipfile
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import IO, Any
from xml.parsers import expat

import attrs

from lhdist._lib import require
from lhdist.records._contents import Table
from lhdist.records._errors import RecordError, check_size
from lhdist.records._formats._archives import members
from lhdist.records._formats._format import Format
from lhdist.records._options import Options, chosen, flag, numbered
from lhdist.records._record import Note
from lhdist.records._text import read_table

#: Lower than the general limit, since calamine holds a whole sheet at 32 bytes a cell.
MAX_CELLS = 50_000_000
_XML_BYTES_PER_CELL = 40
_ROWS_PER_BLOCK = 2000
_XLS = b"\xd0\xcf\x11\xe0"
_ODS, _STYLES = "content.xml", "xl/styles.xml"


def _recognises(path: Path, head: bytes) -> bool:
    names = set(members(path, head))
    excel = not names.isdisjoint({"xl/workbook.xml", "xl/workbook.bin"})
    return head.startswith(_XLS) or excel or {_ODS, "mimetype"} <= names


def sheet_text(path: Path, sheet: str | int | None, option: str) -> str:
    """A sheet with tabs between its cells. `option` is the command's flag that chooses it.

    A number or a class that is merged over several rows is given in each of them.
    """
    found = _choose_sheet(_open(path), sheet, option)
    rows = found.to_python(skip_empty_area=False) if found.height else []
    # Older versions of calamine do not tell of merged cells, and none does for ods.
    for (top, place), (bottom, _) in getattr(found, "merged_cell_ranges", None) or ():
        cell = rows[top][place : place + 1] if top < len(rows) else []
        if cell and re.match(r"[-(\[<>]?\d", str(cell[0])):
            for row in rows[top : bottom + 1]:
                row[place] = cell[0]
    return "\n".join("\t".join([_text(cell, ".") for cell in row]) for row in rows)


def may_show_percent(path: Path) -> bool:
    """Whether a cell that holds 0.01 may be shown as 1%. calamine does not give the formats."""
    if not zipfile.is_zipfile(path):
        return True
    with zipfile.ZipFile(path) as archive:
        if _ODS in archive.namelist():
            return b'value-type="percentage"' in archive.read(_ODS)
        if _STYLES not in archive.namelist():
            return True
        styles = archive.read(_STYLES)
    own = re.findall(rb'<(?:\w+:)?numFmt (?=[^>]*%)[^>]*numFmtId="(\d+)"', styles)
    used = re.findall(
        rb'numFmtId="(\d+)"', styles.partition(b"cellXfs")[2].partition(b"cellXfs")[0]
    )
    return not {b"9", b"10", *own}.isdisjoint(used)


def _open(path: Path) -> Any:
    if zipfile.is_zipfile(path):
        _check_archive(path)
    calamine = require("python_calamine", "files", "Reading a workbook")
    with path.open("rb") as file:
        try:
            return calamine.CalamineWorkbook.from_filelike(file)
        except calamine.PasswordError:
            raise RecordError("it is a workbook with a password; save it without one") from None


def _read(path: Path, options: Options, notes: list[Note]) -> Table:
    durations: set[int] = set()
    blocks = _blocks(_choose_sheet(_open(path), options.sheet), options.decimal or ".", durations)
    table = read_table(blocks, attrs.evolve(options, delimiter="\t"), notes)
    columns = [
        attrs.evolve(column, unit="s", in_seconds=True) if place in durations else column
        for place, column in enumerate(table.columns)
    ]
    return attrs.evolve(table, columns=columns)


def _check_archive(path: Path) -> None:
    with zipfile.ZipFile(path) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
        check_size(unpacked / _XML_BYTES_PER_CELL, limit=MAX_CELLS)
        for name in archive.namelist():
            if name == _ODS or name.startswith("xl/worksheets/"):
                with archive.open(name) as sheet:
                    extent = _OdsExtent(sheet).cells if name == _ODS else _xlsx_extent(sheet)
                check_size(extent, limit=MAX_CELLS)


def _xlsx_extent(sheet: IO[bytes]) -> int:
    """Rows times columns up to the farthest cell: one stray cell makes calamine fill them all."""
    rows = columns = 0
    text = b""
    while chunk := sheet.read(1 << 20):
        text = text[-32:] + chunk
        for letters in set(re.findall(rb" r=[\"']([A-Z]+)", text)):
            number = sum((letter - 64) * 26**power for power, letter in enumerate(letters[::-1]))
            columns = max(columns, number)
        rows = max([rows, *map(int, set(re.findall(rb" r=[\"'][A-Z]*(\d+)", text)))])
    return rows * columns


class _OdsExtent:
    """The same for all sheets of an ods file, where one tag may stand for a million rows."""

    def __init__(self, content: IO[bytes]) -> None:
        self.cells = self._before = self._row = self._column = self._widest = 0
        parser = expat.ParserCreate()
        parser.StartElementHandler = self._enter
        parser.ParseFile(content)

    def _enter(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "table:table":
            self._before, self._row, self._widest = self.cells, 0, 0
        elif tag == "table:table-row":
            self._row += int(attributes.get("table:number-rows-repeated", 1))
            self._column = 0
        elif tag.endswith("table-cell"):
            self._column += int(attributes.get("table:number-columns-repeated", 1))
            if any(name.startswith("office:") for name in attributes):
                self._widest = max(self._widest, self._column)
                self.cells = self._before + self._row * self._widest


def _choose_sheet(book: Any, key: str | int | None, option: str = "--sheet") -> Any:
    names: list[str] = book.sheet_names
    if key is not None:
        return book.get_sheet_by_name(chosen("sheet", key, names))
    sheets = (sheet for sheet in map(book.get_sheet_by_name, names) if _has_numbers(sheet))
    first, second = next(sheets, None), next(sheets, None)
    if first is not None and second is not None:
        raise RecordError(
            f"several of its sheets hold numbers ({numbered(names)}); "
            f"choose one, such as {flag('sheet', first.name).replace('--sheet', option, 1)}"
        )
    return book.get_sheet_by_name(names[0]) if first is None else first


def _has_numbers(sheet: Any) -> bool:
    rows = sheet.iter_rows() if sheet.height else ()
    return any(isinstance(cell, int | float) for row in rows for cell in row)


def _blocks(sheet: Any, decimal: str, durations: set[int]) -> Iterator[str]:
    """The rows as text. The columns that hold mostly durations are added to `durations`."""
    rows = iter(sheet.iter_rows() if sheet.height else ())
    while block := list(islice(rows, _ROWS_PER_BLOCK)):
        for place, cells in enumerate(zip(*block, strict=True)):
            types = list(map(type, cells))
            if types.count(datetime.timedelta) > types.count(float) + types.count(int):
                durations.add(place)
        lines = ("\t".join([_text(cell, decimal) for cell in row]) or '""' for row in block)
        yield "\n".join(lines) + "\n"


def _text(cell: Any, decimal: str) -> str:
    if type(cell) is float:
        # The exponent tells the text reader that 1.234 has no thousands separator.
        text = repr(cell).replace(".", decimal)
        return f"{text}e0" if text[-4:-3] == decimal else text.removesuffix(f"{decimal}0")
    if isinstance(cell, datetime.timedelta):
        return _text(cell.total_seconds(), decimal)
    if type(cell) is datetime.date:
        return f"{cell} 00:00:00"  # calamine drops the time of day at midnight
    return " ".join(str(cell).replace('"', "'").split())


WORKBOOK = Format("a workbook", _recognises, _read)

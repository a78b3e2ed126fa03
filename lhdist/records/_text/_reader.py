"""Text tables."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import TextIO

import numpy as np

from lhdist.records._contents import Column, Table
from lhdist.records._errors import MAX_VALUES, RecordError, check_size
from lhdist.records._options import SPACES, Options
from lhdist.records._record import Note
from lhdist.records._text._cells import (
    COMMENT,
    Kind,
    detect_decimal,
    join_broken_cells,
    kind_of,
    split,
)
from lhdist.records._text._encoding import detect_encoding
from lhdist.records._text._layout import Layout, detect_layout
from lhdist.records._text._rows import RowReader

#: Characters per block: enough to hide the cost of a call, few enough to stay in the cache.
BLOCK = 1 << 17
_LONGEST_LINE = 1 << 20
_LONGEST_FOOTER = 1 << 14
_NARROW = 8
_LINES_JUDGED = 600
_WITHOUT_DIGITS = str.maketrans("", "", "0123456789+-")
_UNPACKED_BY_NUMPY = (".gz", ".bz2", ".xz", ".lzma")
_SUMMARY = re.compile(
    r"\W*(?:grand )?(?:totals?|sum|summe|mean|average|avg|median|(?:max|min)(?:imum)?"
    r"|std(?:ev|dev)?|rms|count)\b",
    re.IGNORECASE,
)
_PLAIN_POINT = re.compile(r"(?<![\d.])0\.\d")
_EXPONENT_AT_END = re.compile(r"[eEdD][-+]\d\d+$")


def read_text(path: Path, options: Options, notes: list[Note]) -> Table:
    with path.open("rb") as file:
        start = file.read(BLOCK)
    encoding = options.encoding or detect_encoding(start, notes)
    bytes_per_character = len(start[:4096]) / max(1, len(start[:4096].decode(encoding, "replace")))
    with path.open(encoding=encoding, errors="replace") as file:
        blocks = _blocks(file)
        lines, judged = _first_lines(blocks)
        layout = detect_layout(judged, options, notes)
        if (size := path.stat().st_size) > MAX_VALUES:  # a value takes more than one byte
            per_line = sum(map(len, judged)) / len(judged) + 1
            check_size(size / bytes_per_character / per_line * len(layout.kinds))
        columns = _read_at_once(path, size, encoding, judged, layout, options)
        columns = columns or _read_blocks(lines, blocks, layout, options, notes)
        return _table(columns, layout, options)


def read_table(blocks: Iterator[str], options: Options, notes: list[Note]) -> Table:
    """Read a table from blocks of whole lines."""
    lines, judged = _first_lines(blocks)
    layout = detect_layout(judged, options, notes)
    return _table(_read_blocks(lines, blocks, layout, options, notes), layout, options)


def _first_lines(blocks: Iterator[str]) -> tuple[list[str], list[str]]:
    """The first block in pieces that join with line ends, and its lines that show the layout."""
    block = join_broken_cells(next(blocks, "").removeprefix("\ufeff"))
    pieces = block.split("\n", _LINES_JUDGED)
    if len(pieces) > _LINES_JUDGED:
        # To cut thousands of short lines apart would take a tenth of the time for a small file.
        last = block[block.rfind("\n", 0, -1) + 1 : -1]
        probes = (pieces[_LINES_JUDGED // 4], pieces[-2], last)
        shapes = {tuple(line.translate(_WITHOUT_DIGITS).split()) for line in probes}
        if len(shapes) == 1 and last[-1:].isdigit():
            return pieces, pieces[:-1]
        pieces += pieces.pop().split("\n")
    return pieces, pieces


def _read_blocks(
    lines: list[str], blocks: Iterator[str], layout: Layout, options: Options, notes: list[Note]
) -> list[Column]:
    reader = RowReader(layout, lines[: layout.start], options)
    block = "\n".join(lines[layout.start :])
    for following in blocks:
        if len(following) < _LONGEST_FOOTER:  # keeps a footer within the last block
            block += following
        else:
            reader.feed(block.removesuffix("\n"))
            check_size(reader.rows * len(layout.kinds))
            block = following
    reader.feed(_without_footer(block, layout, notes))
    return reader.finish(notes)


def _read_at_once(
    path: Path, size: int, encoding: str, lines: list[str], layout: Layout, options: Options
) -> list[Column] | None:
    """A narrow table of plain numbers through numpy alone, or None if it is not one.

    With short lines, cutting blocks into lines would add half as much time again.
    """
    width = len(layout.kinds)
    if width > _NARROW or set(layout.kinds) != {Kind.NUMBER} or size > 2 * MAX_VALUES:
        return None
    if path.suffix in _UNPACKED_BY_NUMPY or (options.takes_no_time and size < BLOCK):
        return None
    rows = lines[layout.start : layout.start + 100]
    # A number such as 0.5 can have no other decimal mark, and numpy refuses any with a comma.
    decimal = options.decimal or ("." if any(map(_PLAIN_POINT.search, rows[:3])) else None)
    decimal = decimal or detect_decimal(rows, layout.delimiter, list(range(width)))
    if decimal == "," or (decimal is None and layout.delimiter == ";"):
        return None
    with path.open("rb") as file:
        file.seek(max(0, size - 4))
        if b"\n" not in file.read():
            return None  # the last row may be cut short
    try:
        table = np.loadtxt(
            path.absolute(),  # or numpy would take a name such as "ftp://x" for an address
            delimiter=None if layout.delimiter == SPACES else layout.delimiter,
            comments=None,
            skiprows=layout.start,
            encoding=encoding,
            ndmin=2,
        )
    except ValueError:
        return None
    if table.shape[1] != width or (width == 1 and len(table) != _lines(path) - layout.start):
        return None  # in a single column, blank lines need a note
    labels = layout.labels or [("", "")] * width
    return [Column(*label, values.copy()) for label, values in zip(labels, table.T, strict=True)]


def _lines(path: Path) -> int:
    with path.open("rb") as file:
        chunks = iter(lambda: file.read(BLOCK), b"")
        return sum(int(np.count_nonzero(np.frombuffer(c, np.uint8) == ord("\n"))) for c in chunks)


def _blocks(file: TextIO) -> Iterator[str]:
    while block := file.read(BLOCK):
        rest = file.readline(_LONGEST_LINE)
        if len(rest) == _LONGEST_LINE:
            raise RecordError(
                f"it has a line of more than {_LONGEST_LINE:,} characters; "
                "export one column per channel and one row per sample"
            )
        yield block + rest


def _without_footer(block: str, layout: Layout, notes: list[Note]) -> str:
    """The last block without closing remarks, summary rows, and a row that was cut short."""
    finished = block.endswith("\n")
    block = block.rstrip("\0\x1a\n")
    labelled = _SUMMARY.match(block)  # every row may carry a label such as "max"
    skipped = []
    while block:
        rest, _, line = block.rpartition("\n")
        cells = split(line, layout.delimiter)
        if any(cells) and not COMMENT.match(line):
            cut = not finished and _is_cut_short(line, rest.rpartition("\n")[2], layout)
            summary = not labelled and _SUMMARY.match(line)
            if not (cut or summary or _is_remark(cells, layout)):
                break
            skipped.append(line.strip()[:60])
        elif cells and line.strip() == '""':
            break  # an empty cell in a single column
        block, finished = rest, True
    if skipped:
        more = f" and {len(skipped) - 1} more" if len(skipped) > 1 else ""
        notes.append(
            Note(
                "skipped_lines",
                f"Skipped lines at the end that are not complete rows: {skipped[-1]!r}{more}.",
            )
        )
    return block


def _is_remark(cells: list[str], layout: Layout) -> bool:
    kinds = [kind_of(cell) for cell in cells]
    if Kind.NUMBER not in kinds and Kind.TIMESTAMP not in kinds:
        return Kind.TEXT in kinds
    return (
        len(cells) != len(layout.kinds)
        and kinds[0] is Kind.TEXT
        and layout.kinds[0] is not Kind.TEXT
    )


def _is_cut_short(line: str, previous: str, layout: Layout) -> bool:
    """Whether a last line with no line end lacks cells, or the exponent of a fixed format."""
    cells, before = split(line, layout.delimiter), split(previous, layout.delimiter)
    if len(cells) < len(before):
        return len(cells) < len(layout.kinds)
    fixed = bool(re.search(r"[eEdD]\+0\d|\.\d{5,}[eEdD]-0[1-4]$", previous))
    return fixed and bool(_EXPONENT_AT_END.search(previous)) > bool(_EXPONENT_AT_END.search(line))


def _table(columns: list[Column], layout: Layout, options: Options) -> Table:
    rows = Table(columns).length
    if rows < (1 if layout.labels and options.takes_no_time else 2):
        raise RecordError("it has fewer than two rows of numbers; export one row per sample")
    # A count of the samples above the data would pass for the highest crest of all.
    for column in columns if rows > 20 else ():
        values = column.values
        if isinstance(values, np.ndarray) and values[0] == rows - 1 > 2 * np.abs(values[1:]).max():
            raise RecordError(
                f"line {layout.start + 1} seems to give the number of rows, {rows - 1}, and not a "
                "sample; start the line with # to skip it"
            )
    return Table(columns, layout.remarks)

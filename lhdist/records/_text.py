"""Text tables."""

import csv
import re
from collections.abc import Iterator
from itertools import chain
from pathlib import Path
from typing import TextIO

import numpy as np

from lhdist.records._cells import COMMENT, Kind, join_broken_cells, kind_of, split
from lhdist.records._encoding import detect_encoding
from lhdist.records._errors import RecordError, check_size
from lhdist.records._layout import Layout, detect_layout
from lhdist.records._options import Options
from lhdist.records._rows import RowReader
from lhdist.records._table import Column, Table

#: Characters per block: enough to hide the cost of a call, few enough to stay in the cache.
BLOCK = 1 << 17
_LONGEST_LINE = 1 << 20
_LONGEST_FOOTER = 1 << 14
_SUMMARY = re.compile(
    r"\W*(?:grand )?(?:totals?|sum|summe|mean|average|avg|median|(?:max|min)(?:imum)?"
    r"|std(?:ev|dev)?|rms|count)\b",
    re.IGNORECASE,
)
_EXPONENT_AT_END = re.compile(r"[eEdD][-+]\d\d+$")


def read_text(path: Path, options: Options, notes: list[str]) -> list[Table]:
    with path.open("rb") as file:
        head = file.read(BLOCK)
    encoding = options.encoding or detect_encoding(head, notes)
    bytes_per_character = len(head[:4096]) / max(1, len(head[:4096].decode(encoding, "replace")))
    with path.open(encoding=encoding, errors="replace") as file:
        size = path.stat().st_size / bytes_per_character
        return [read_table(_blocks(file), size, options, notes)]


def read_table(blocks: Iterator[str], size: float, options: Options, notes: list[str]) -> Table:
    """Read a table of about `size` characters from blocks of whole lines."""
    head = join_broken_cells(next(blocks, "").removeprefix("\ufeff"))
    lines = head.split("\n")
    try:
        layout = detect_layout(lines, options, notes)
        check_size(size / len(head) * (len(lines) - layout.start) * len(layout.kinds))
        above = lines[: layout.start]
        reader = RowReader(layout, above, options)
        block = head[sum(map(len, above)) + len(above) :]
        del head, lines
        for following in chain(blocks, [None]):
            if following is None:
                reader.feed(_without_footer(block, layout, notes))
            elif len(following) < _LONGEST_FOOTER:
                block += following
            else:
                reader.feed(block.removesuffix("\n"))
                block = following
            check_size(reader.rows * len(layout.kinds))
    except csv.Error as error:
        raise RecordError(f"a quoted cell cannot be read ({error}); export it again") from error
    columns = reader.finish(notes)
    _check_first_row(columns, reader.rows, layout)
    return Table(columns)


def _blocks(file: TextIO) -> Iterator[str]:
    while block := file.read(BLOCK):
        rest = file.readline(_LONGEST_LINE)
        if len(rest) == _LONGEST_LINE:
            raise RecordError(
                f"it has a line of more than {_LONGEST_LINE:,} characters; "
                "export one column per channel and one row per sample"
            )
        yield block + rest


def _without_footer(block: str, layout: Layout, notes: list[str]) -> str:
    """The last block without closing remarks, summary rows, and a row that was cut short."""
    finished = block.endswith("\n")
    block = block.rstrip("\0\x1a\n")
    skipped = []
    while block:
        rest, _, line = block.rpartition("\n")
        cells = split(line, layout.delimiter)
        if any(cells) and not COMMENT.match(line):
            cut = not finished and _is_cut_short(line, rest.rpartition("\n")[2], layout)
            if not (cut or _is_footer(line, cells, layout)):
                break
            skipped.append(line.strip()[:60])
        elif cells and line.strip() == '""':
            break  # an empty cell in a single column
        block, finished = rest, True
    if skipped:
        more = f" and {len(skipped) - 1} more" if len(skipped) > 1 else ""
        notes.append(f"Lines at the end are no whole rows of data: skipped {skipped[-1]!r}{more}.")
    return block


def _is_footer(line: str, cells: list[str], layout: Layout) -> bool:
    kinds = [kind_of(cell) for cell in cells]
    if _SUMMARY.match(line):
        return True
    if Kind.NUMBER not in kinds and Kind.TIMESTAMP not in kinds:
        return Kind.TEXT in kinds
    return len(cells) != len(layout.kinds) and kinds[0] is Kind.TEXT != layout.kinds[0]


def _is_cut_short(line: str, previous: str, layout: Layout) -> bool:
    """Whether a last line with no line end lacks cells, or the exponent of a fixed format."""
    cells, before = split(line, layout.delimiter), split(previous, layout.delimiter)
    if len(cells) < len(before):
        return len(cells) < len(layout.kinds)
    fixed = bool(re.search(r"[eEdD]\+0\d|\.\d{5,}[eEdD]-0[1-4]$", previous))
    return fixed and bool(_EXPONENT_AT_END.search(previous)) > bool(_EXPONENT_AT_END.search(line))


def _check_first_row(columns: list[Column], rows: int, layout: Layout) -> None:
    """A count of the samples above the data would pass for the highest crest of all."""
    for column in columns if rows > 20 else ():
        values = column.values
        if isinstance(values, np.ndarray) and values[0] == rows - 1 > 2 * np.abs(values[1:]).max():
            raise RecordError(
                f"line {layout.start + 1} seems to give the number of rows, {rows - 1}, and not a "
                "sample; start the line with # to skip it"
            )

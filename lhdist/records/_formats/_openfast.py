"""OpenFAST's binary output, outb. It has no signature, but a header of fixed form."""

import struct
from pathlib import Path
from typing import BinaryIO

import attrs
import numpy as np

from lhdist._lib import Floats, quiet
from lhdist.records._contents import Array, Role, Tree
from lhdist.records._errors import MAX_COLUMNS, check_size
from lhdist.records._formats._format import Format
from lhdist.records._options import Options
from lhdist.records._record import Note

#: The four file types: with packed times; with a step; the same unpacked; with long names.
_WITH_TIME, _WITH_STEP, _UNPACKED, _LONG_NAMES = 1, 2, 3, 4
_NAME_LENGTH = 10
_LONGEST_TEXT = 1 << 16


@attrs.frozen(eq=False)
class _Header:
    kind: int
    rows: int
    #: The slope and the offset of the packed times, or else the first time and the step.
    time: tuple[float, float]
    #: A stored number is the value times its channel's slope, plus its offset.
    slopes: Floats
    offsets: Floats
    #: These begin with the time's.
    names: list[str]
    units: list[str]


def _header(file: BinaryIO) -> _Header:
    def take(form: str) -> tuple[float, ...]:
        return struct.unpack(f"<{form}", file.read(struct.calcsize(f"<{form}")))

    def counted(form: str, most: int) -> int:
        if not 0 <= (count := int(take(form)[0])) <= most:
            raise ValueError("the header is not OpenFAST's")
        return count

    def texts() -> list[str]:
        return [file.read(length).decode("latin-1").strip(" \0") for _ in range(channels + 1)]

    kind = counted("h", _LONG_NAMES)
    length = counted("h", 255) if kind == _LONG_NAMES else _NAME_LENGTH
    channels, rows = counted("i", 10 * MAX_COLUMNS), counted("i", 2**31)
    first, second = take("2d")
    slopes, offsets = np.ones(channels), np.zeros(channels)
    if kind != _UNPACKED:
        slopes, offsets = np.reshape(take(f"{2 * channels}f"), (2, channels))
    file.read(counted("i", _LONGEST_TEXT))  # the description
    names, units = texts(), [unit.removeprefix("(").removesuffix(")") for unit in texts()]
    if not (channels and names[0] and "".join(names).isprintable()):
        raise ValueError("the header is not OpenFAST's")
    return _Header(kind, rows, (first, second), slopes, offsets, names, units)


def _recognises(path: Path, head: bytes) -> bool:
    if not (_WITH_TIME <= head[0] <= _LONG_NAMES and head[1:2] == b"\0"):
        return False
    try:
        with path.open("rb") as file:
            _header(file)
    except (ValueError, struct.error):
        return path.suffix.lower() == ".outb"
    return True


@quiet  # a slope of zero gives an infinite scale, which refuses its channel
def _read(path: Path, options: Options, notes: list[Note]) -> Tree:
    with path.open("rb") as file:
        header = _header(file)
        width, (first, second) = len(header.slopes), header.time
        check_size(header.rows * (width + 1), width)
        times = np.fromfile(file, "<i4", header.rows * (header.kind == _WITH_TIME))
        stored = np.fromfile(
            file, "<f8" if header.kind == _UNPACKED else "<i2", header.rows * width
        )
    rows = len(stored) // width
    if rows < header.rows:
        if rows < 2:
            raise ValueError("the samples are missing")
        notes.append(
            Note(
                "cut_short",
                f"The file was cut short: it holds {rows} of its {header.rows} time steps.",
            )
        )

    def array(number: int, values: Floats, slope: float, offset: float) -> Array:
        packing = {"scale_factor": 1 / np.float64(slope), "add_offset": -offset / np.float64(slope)}
        return Array((header.names[number],), values, {"units": header.units[number], **packing})

    columns = stored[: rows * width].reshape(rows, width).T
    arrays = list(map(array, range(1, width + 1), columns, header.slopes, header.offsets))
    if header.kind == _WITH_TIME:
        return Tree([attrs.evolve(array(0, times[:rows], first, second), role=Role.TIME), *arrays])
    return Tree(arrays, {(): {"start": first, "dt": second, "xunit": header.units[0]}})


OPENFAST = Format("OpenFAST's binary output", _recognises, _read)

"""MATLAB files up to version 7. Version 7.3 is HDF5."""

import math
import struct
import warnings
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from lhdist.records._arrays import Array, Place, to_tables
from lhdist.records._errors import RecordError, check_size
from lhdist.records._options import Options
from lhdist.records._table import Table

_HEADER_BYTES = 128
_COMPRESSED = 15


def read_matlab(path: Path, options: Options, notes: list[str]) -> list[Table]:
    import scipy.io  # slow to import, and most files are text

    check_size(_unpacked_bytes(path) / 8)
    with path.open("rb") as file, warnings.catch_warnings():
        # scipy only warns of a variable that it cannot read, or that comes twice.
        warnings.simplefilter("error", UserWarning)
        check_size(sum(math.prod(shape) for _, shape, _ in scipy.io.whosmat(file)))
        variables = scipy.io.loadmat(file, simplify_cells=True)
    named = {name: value for name, value in variables.items() if not name.startswith("__")}
    return to_tables(list(_arrays((), named)), notes)


def _unpacked_bytes(path: Path) -> int:
    """The size that the variables declare, which also covers what is nested in structs."""
    total, size = 0, path.stat().st_size
    with path.open("rb") as file:
        header = file.read(_HEADER_BYTES)
        if not header.startswith(b"MATLAB"):
            return size  # version 4 has no compression
        tag = struct.Struct("<II" if header.endswith(b"IM") else ">II")
        while start := file.read(tag.size):
            kind, length = tag.unpack(start)
            end = file.tell() + length
            if end > size:
                raise RecordError("it is a MATLAB file that was cut short; copy or save it again")
            if kind == _COMPRESSED:
                _, length = tag.unpack(zlib.decompressobj().decompress(file.read(1024), tag.size))
            total += length
            file.seek(end)
    return total


def _arrays(place: Place, value: Any) -> Iterator[Array]:
    """The arrays in a variable, through structs and cells."""
    if isinstance(value, dict):
        for name, field in value.items():
            yield from _arrays((*place, name), field)
    elif isinstance(value, list) or (type(value) is np.ndarray and value.dtype == object):
        for number, cell in enumerate(value, 1):
            yield from _arrays((*place[:-1], f"{place[-1]} {number}"), cell)
    elif isinstance(value, int | float | np.ndarray):
        yield Array(place, np.asarray(value))

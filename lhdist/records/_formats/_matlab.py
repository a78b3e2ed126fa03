"""MATLAB files up to version 7. Version 7.3 is HDF5."""

import math
import struct
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from lhdist._lib import silenced
from lhdist.records._contents import Array, Place, Tree
from lhdist.records._errors import check_size, some_of
from lhdist.records._formats._format import Format
from lhdist.records._options import Options
from lhdist.records._record import Note

_HEADER_BYTES = 128
_MATRIX, _COMPRESSED = 14, 15
_COMPLEX = 0x800
_PLAIN_CLASSES = range(4, 16)  # text and numbers
_ELEMENT_TYPES = {*range(1, 8), 9, 12, 13, _MATRIX, 16, 17, 18}


def note_objects(places: list[Place], notes: list[Note]) -> None:
    if places:
        notes.append(
            Note(
                "skipped_variables",
                f"Skipped, because only MATLAB can open its tables and other objects: "
                f"{some_of(['/'.join(place) for place in places])}. Save plain arrays, or use "
                "writetable or parquetwrite.",
            )
        )


def _recognises(path: Path, head: bytes) -> bool:
    version_4 = path.suffix.lower() == ".mat" and b"\0" in head[:4]  # it has no signature
    return version_4 or head.startswith(b"MATLAB 5")


def _read(path: Path, options: Options, notes: list[Note]) -> Tree:
    import scipy.io  # slow to import, and most files are text

    with path.open("rb") as file, silenced():
        _check_elements(file, path.stat().st_size)
        file.seek(0)
        try:
            listed = scipy.io.whosmat(file)
        except TypeError:  # it fails on objects, such as a string in double quotes or a table
            listed = []
        check_size(sum(math.prod(shape) for _, shape, _ in listed))
        variables = scipy.io.loadmat(file, simplify_cells=True)
    # scipy only warns of a variable that comes twice, or that it cannot read.
    if len({name for name, _, _ in listed}) < len(listed):
        raise ValueError("a variable comes twice")
    for name, value in variables.items():
        if isinstance(value, str) and value.startswith("Read error: "):
            raise ValueError(f"the variable {name} is broken")
    named = {name: value for name, value in variables.items() if not name.startswith("__")}
    arrays = list(_arrays((), named))
    check_size(sum(array.values.size for array in arrays))
    objects = [array for array in arrays if array.values.dtype.hasobject]
    note_objects([_object_name(array) for array in objects], notes)
    return Tree([array for array in arrays if array not in objects])


def _object_name(array: Array) -> Place:
    """Older versions of scipy list an object as None, and keep its name in a field."""
    if array.place == ("None",) and "s0" in (array.values.dtype.names or ()):
        return (bytes(array.values["s0"].flat[0]).decode(errors="replace"),)
    return array.place


def _check_elements(file: BinaryIO, size: int) -> None:
    """Check sizes and tags first: a bad tag makes scipy crash the interpreter."""
    header = file.read(_HEADER_BYTES)
    if not header.startswith(b"MATLAB"):
        return  # version 4 has neither tags nor compression
    tag = struct.Struct("<II" if header.endswith(b"IM") else ">II")
    unpacked = 0
    while file.tell() < size:
        kind, length = tag.unpack(file.read(tag.size))
        end = file.tell() + length
        if end > size:
            raise ValueError("a variable runs past the end of the file")
        if kind == _COMPRESSED:
            stream = zlib.decompressobj()
            unpacked += tag.unpack(stream.decompress(file.read(min(length, 1024)), tag.size))[1]
            check_size(unpacked / 8)
            stream.decompress(stream.unconsumed_tail)
            while chunk := file.read(min(end - file.tell(), 1 << 14)):
                stream.decompress(chunk)  # for the checksum
        else:
            unpacked += length
            check_size(unpacked / 8)
            _check_matrix(file, end, tag)
        file.seek(end)


def _check_matrix(file: BinaryIO, end: int, tag: struct.Struct) -> None:
    """A matrix is its flags, shape and name, and then either numbers or further matrices."""
    if file.tell() == end:
        return
    file.seek(tag.size, 1)
    flags, _ = tag.unpack(file.read(tag.size))
    kinds = []
    while file.tell() < end:
        kind, length = tag.unpack(file.read(tag.size))
        if kind >> 16:  # a small element has its length and its data within the tag
            kind, length = kind & 0xFFFF, 0
        stop = file.tell() + length
        if kind not in _ELEMENT_TYPES or stop > end:
            raise ValueError("a variable has a bad tag")
        if kind == _MATRIX:
            _check_matrix(file, stop, tag)
        kinds.append(kind)
        file.seek(stop + -length % 8)
    parts = 4 if flags & _COMPLEX else 3
    if flags & 0xFF in _PLAIN_CLASSES and (_MATRIX in kinds or len(kinds) < parts):
        raise ValueError("a variable has bad flags")


def _arrays(place: Place, value: Any) -> Iterator[Array]:
    """The arrays in a variable, through structs and cells."""
    if isinstance(value, dict):
        for name, field in value.items():
            yield from _arrays((*place, name), field)
    elif isinstance(value, list) or (type(value) is np.ndarray and value.dtype == object):
        for number, cell in enumerate(value, 1):
            yield from _arrays((*place[:-1], f"{place[-1]} {number}"), cell)
    elif isinstance(value, int | float | str | np.ndarray):
        yield Array(place, np.asarray(value))


MATLAB = Format("MATLAB", _recognises, _read)

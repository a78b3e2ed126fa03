"""numpy's own files: npy holds one array, and npz several with names."""

import math
import zipfile
from pathlib import Path
from typing import IO

import numpy as np

from lhdist.records._contents import Array, Tree
from lhdist.records._errors import RecordError, check_size, some_of
from lhdist.records._formats._archives import members
from lhdist.records._formats._format import Format, starts_with
from lhdist.records._options import Options
from lhdist.records._record import Note

_PICKLED = "it holds pickled objects, which could run code; save plain numbers"


def _read_npy(path: Path, options: Options, notes: list[Note]) -> Tree:
    with path.open("rb") as file:
        if (size := _declared_size(file)) is None:
            raise RecordError(_PICKLED)
        check_size(size)
        return Tree([Array((), np.lib.format.read_array(file, allow_pickle=False))])


def _is_npz(path: Path, head: bytes) -> bool:
    names = members(path, head)
    return bool(names) and all(name.endswith(".npy") for name in names)


def _read_npz(path: Path, options: Options, notes: list[Note]) -> Tree:
    sizes, arrays = {}, []
    with zipfile.ZipFile(path) as archive:
        for name in members(path, b"PK\x03\x04"):
            with archive.open(name) as file:
                sizes[name] = _declared_size(file)
        check_size(sum(size or 0 for size in sizes.values()), len(sizes))
        for name in (name for name, size in sizes.items() if size is not None):
            with archive.open(name) as file:
                values = np.lib.format.read_array(file, allow_pickle=False)
            arrays.append(Array(tuple(name.removesuffix(".npy").split("/")), values))
    if not arrays:
        raise RecordError(_PICKLED)
    if pickled := [name.removesuffix(".npy") for name, size in sizes.items() if size is None]:
        notes.append(
            Note(
                "skipped_variables",
                f"Skipped, because pickled objects could run code: {some_of(pickled)}.",
            )
        )
    return Tree(arrays)


def _declared_size(file: IO[bytes]) -> float | None:
    """The number of values, or None for pickled objects."""
    npy = np.lib.format
    old = npy.read_magic(file) == (1, 0)
    shape, _, dtype = (npy.read_array_header_1_0 if old else npy.read_array_header_2_0)(file)
    file.seek(0)
    return None if dtype.hasobject else math.prod(shape) * max(1, dtype.itemsize / 8)


NPY = Format("npy", starts_with(b"\x93NUMPY"), _read_npy)
NPZ = Format("npz", _is_npz, _read_npz)

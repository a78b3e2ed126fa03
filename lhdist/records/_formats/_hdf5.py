"""HDF5 files, which include MARIN's h5m, SIMA's results and MATLAB's version 7.3."""

import contextlib
import math
import mmap
from collections.abc import Iterator
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lhdist._lib import require
from lhdist.records._contents import Array, Place, Tree
from lhdist.records._errors import check_size, some_of
from lhdist.records._formats._format import Format
from lhdist.records._formats._heaps import check_heaps
from lhdist.records._formats._matlab import note_objects
from lhdist.records._options import Options
from lhdist.records._record import Note

_SIGNATURE = b"\x89HDF\r\n\x1a\n"
_MATLAB_CLASSES = ("double", "single", "int", "uint", "char")
_NETCDF_ATTRIBUTES = {"_NCProperties", "_nc3_strict", "_Netcdf4Dimid", "_Netcdf4Coordinates"}


def is_netcdf(path: Path) -> bool:
    """Whether an HDF5 file is netCDF-4, and leads the netCDF library into no other file."""
    h5py = require("h5py", "files", "Reading HDF5 or netCDF")
    # Every HDF5 file comes here first, and its attributes already lie in the heaps.
    with path.open("rb") as raw, mmap.mmap(raw.fileno(), 0, access=mmap.ACCESS_READ) as content:
        check_heaps(content)
    with h5py.File(path, "r") as file:
        top = (file[name] for name in file if type(file.get(name, getlink=True)) is h5py.HardLink)
        if all(_NETCDF_ATTRIBUTES.isdisjoint(item.attrs) for item in (file, *top)):
            return False
        items = _items(file).values()
        groups = [item for item in items if isinstance(item, h5py.Group)]
        links = (group.get(name, getlink=True) for group in groups for name in group)
        return all(isinstance(link, h5py.HardLink) for link in links) and not any(
            isinstance(item, h5py.Dataset) and _is_elsewhere(item) for item in items
        )


def _recognises(path: Path, head: bytes) -> bool:
    offsets = (0, 512, 1024, 2048)
    return head.startswith(b"MATLAB 7.3") or any(head.startswith(_SIGNATURE, n) for n in offsets)


def _read(path: Path, options: Options, notes: list[Note]) -> Tree:
    h5py = require("h5py", "files", "Reading HDF5")
    with h5py.File(path, "r") as file:
        items = {p: item for p, item in _items(file).items() if not "".join(p).startswith("#")}
        groups = {p: _attributes(item) for p, item in items.items() if isinstance(item, h5py.Group)}
        found = [(p, item) for p, item in items.items() if isinstance(item, h5py.Dataset)]
        cells = [(place, item) for place, item in found if _is_matlab_cell(item, h5py)]
        found = [pair for pair in found if pair not in cells]
        # After the plain arrays, whose numbers thus do not depend on the cells.
        seen: set[Any] = set()
        found += [pair for cell in cells for pair in _within(*cell, h5py, seen)]

        datasets = [(place, item) for place, item in found if _is_readable(item, h5py)]
        objects = [place for place, item in found if "MATLAB_object_decode" in item.attrs]
        note_objects(objects, notes)
        kept = {*objects, *(place for place, _ in datasets)}
        if skipped := ["/".join(place) for place, _ in found if place not in kept]:
            notes.append(
                Note(
                    "skipped_variables",
                    f"Skipped, because they are not numbers or lie in other files: "
                    f"{some_of(skipped)}.",
                )
            )
        check_size(sum(math.prod(d.shape) * max(1, d.dtype.itemsize / 8) for _, d in datasets))
        check_size(0, len(datasets))
        return Tree([_array(place, dataset) for place, dataset in datasets], groups)


def _items(file: Any) -> dict[Place, Any]:
    names: list[str] = []
    file.visit(names.append)  # follows no soft or external link
    return {(): file} | {tuple(name.split("/")): file[name] for name in names}


def _attributes(item: Any) -> dict[str, Any]:
    attributes = {}
    for name in item.attrs:
        with contextlib.suppress(OSError, TypeError):  # a type that h5py does not know
            attributes[name] = item.attrs[name]
    return attributes


def _array(place: Place, dataset: Any) -> Array:
    values, attributes = np.asarray(dataset[()]), _attributes(dataset)
    if _matlab_class(dataset) == "char":
        values = _matlab_text(values)
    elif values.dtype.kind in "fiu" and dataset.fillvalue:
        attributes.setdefault("_FillValue", dataset.fillvalue)
    return Array(place, values, attributes)


def _is_elsewhere(dataset: Any) -> bool:
    return bool(dataset.is_virtual or dataset.external)


def _is_readable(dataset: Any, h5py: ModuleType) -> bool:
    if _is_elsewhere(dataset) or dataset.shape is None or "MATLAB_empty" in dataset.attrs:
        return False
    if dataset.name and "MATLAB_sparse" in dataset.parent.attrs:
        return False
    numeric = dataset.dtype.kind in "fiuV" and dataset.dtype.names != ("real", "imag")
    text = h5py.check_string_dtype(dataset.dtype) is not None
    return (numeric or text) and (_matlab_class(dataset) or "double").startswith(_MATLAB_CLASSES)


def _matlab_class(item: Any) -> str:
    name = item.attrs.get("MATLAB_class", "")
    return name.decode(errors="replace") if isinstance(name, bytes) else str(name)


def _matlab_text(codes: NDArray[Any]) -> NDArray[np.str_]:
    rows = np.atleast_2d(codes.T).tolist() if codes.ndim <= 2 else []
    return np.array(["".join(map(chr, row)) for row in rows], str)


def _is_matlab_cell(dataset: Any, h5py: ModuleType) -> bool:
    """A cell holds references to its contents, and so does each field of a struct array."""
    if h5py.check_ref_dtype(dataset.dtype) is not h5py.Reference or _is_elsewhere(dataset):
        return False
    return (_matlab_class(dataset) or _matlab_class(dataset.parent)) in ("cell", "struct")


def _within(
    place: Place, item: Any, h5py: ModuleType, seen: set[Any]
) -> Iterator[tuple[Place, Any]]:
    """The datasets in a cell or a struct, named as those of older MATLAB files are."""
    if isinstance(item, h5py.Dataset) and not _is_matlab_cell(item, h5py):
        yield place, item
    elif item.id not in seen:
        seen.add(item.id)
        if isinstance(item, h5py.Group):
            for name in item:
                if isinstance(item.get(name, getlink=True), h5py.HardLink):
                    yield from _within((*place, name), item[name], h5py, seen)
            return
        check_size(0, item.size)
        depth = -1 if _matlab_class(item) or len(place) < 2 else -2
        for number, reference in enumerate(np.ravel(item[()], "F"), 1):
            inner = list(place)
            inner[depth] += f" {number}" * (item.size > 1)
            yield from _within(tuple(inner), item.file[reference], h5py, seen)


HDF5 = Format("HDF5", _recognises, _read)

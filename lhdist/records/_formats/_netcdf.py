"""netCDF, classic and version 4, through the netCDF4 library."""

import math
from collections.abc import Iterator
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

from lhdist._lib import require
from lhdist.records._contents import Array, Place, Role, Tree
from lhdist.records._errors import check_size
from lhdist.records._formats._format import Format
from lhdist.records._formats._hdf5 import HDF5, is_netcdf
from lhdist.records._options import Options
from lhdist.records._record import Note

_CLASSIC = (b"CDF\x01", b"CDF\x02", b"CDF\x05")


def _recognises(path: Path, head: bytes) -> bool:
    return head.startswith(_CLASSIC) or (HDF5.recognises(path, head) and is_netcdf(path))


def _read(path: Path, options: Options, notes: list[Note]) -> Tree:
    netcdf = require("netCDF4", "files", "Reading netCDF")
    # The library would take a relative path such as "http://..." for an address.
    with netcdf.Dataset(path.resolve()) as file:
        # Its own unpacking hides what lies outside the valid range, goes on raw if a scale is
        # bad, and keeps a missing value such as -999.9 that has more bits than its variable.
        file.set_auto_maskandscale(False)
        file.set_auto_chartostring(False)
        groups = dict(_groups(file, ()))
        variables = [variable for group in groups.values() for variable in group.variables.values()]
        check_size(sum(math.prod(variable.shape) for variable in variables), len(variables))
        check_size(
            sum(len(axis) for group in groups.values() for axis in group.dimensions.values())
        )
        classic = file.data_model.startswith("NETCDF3")
        if classic:
            _check_complete(path, netcdf)
        arrays = [
            _array((*place, name), variable, netcdf)
            for place, group in groups.items()
            for name, variable in group.variables.items()
        ]
        if not classic:
            arrays += _bare_dimensions(groups)
        # As in HDF5, so that a channel has one number whichever way the file is stored.
        arrays.sort(key=lambda array: array.place)
        return Tree(arrays, {place: _attributes(group) for place, group in groups.items()})


def _groups(group: Any, place: Place) -> Iterator[tuple[Place, Any]]:
    yield place, group
    for name, inner in group.groups.items():
        yield from _groups(inner, (*place, name))


def _attributes(item: Any) -> dict[str, Any]:
    return {name: item.getncattr(name) for name in item.ncattrs()}


def _array(place: Place, variable: Any, netcdf: ModuleType) -> Array:
    values, attributes = np.asarray(variable[...]), _attributes(variable)
    dimensions = variable.dimensions
    is_signed = values.dtype.kind == "u" and str(attributes.get("_Unsigned")).lower() == "false"
    if values.dtype == "S1" and values.ndim:
        values = np.ascontiguousarray(values).view(f"S{max(1, values.shape[-1])}")
        values, dimensions = (
            values.reshape(variable.shape[:-1] if values.size else 0),
            dimensions[:-1],
        )
    elif values.dtype.kind in "fiu" and values.itemsize > 1 and not is_signed:
        # Samples that were never written hold this. Bytes use their whole range, and with a sign
        # the fill value would be -1, in the midst of the waves.
        attributes.setdefault("_FillValue", netcdf.default_fillvals[values.dtype.str[1:]])
    return Array(place, values, attributes, dimensions)


def _bare_dimensions(groups: dict[Place, Any]) -> Iterator[Array]:
    """Version 4 stores an empty array for each dimension that has no variable."""
    for place, group in groups.items():
        for name, dimension in group.dimensions.items():
            if name not in group.variables and len(dimension) > 1:
                empty = np.broadcast_to(np.nan, len(dimension))
                yield Array((*place, name), empty, {}, (name,), role=Role.AUXILIARY)


def _check_complete(path: Path, netcdf: ModuleType) -> None:
    """Beyond the end of a classic file the library reads zeros, unless the file is in memory."""
    try:
        file = netcdf.Dataset("check", memory=np.memmap(path, mode="r"))
    except OSError:
        return  # it also reads ahead, and so refuses a whole file that is little but a header
    with file:
        file.set_auto_maskandscale(False)
        for variable in file.variables.values():
            try:
                variable[(slice(-1, None),) * variable.ndim or ...]
            except RuntimeError:
                raise ValueError(f"the end of {variable.name} is missing") from None


NETCDF = Format("netCDF", _recognises, _read)

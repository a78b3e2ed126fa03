"""pandas' and xarray's tables. Neither package is imported unless the caller has done so."""

import functools
import math
import sys
from collections.abc import Hashable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lhdist.records._contents import Array, Role, Tree
from lhdist.records._errors import check_size
from lhdist.records._labels import hints_time, names_time, split_label

_TYPES = {"pandas": ("DataFrame", "Series"), "xarray": ("Dataset", "DataArray")}
#: xarray moves these from a variable's attributes to its encoding.
_STATED_IN_ENCODING = ("coordinates", "bounds")
#: And these, unless it leaves the numbers as they are stored.
_PACKING = {"scale_factor", "add_offset", "_FillValue", "missing_value", "_Unsigned"}
#: A variable with more values than this is not read again to check a piece of it.
_COMPARED = 10**8


def is_in_memory(source: object) -> bool:
    """Whether `read` takes `source` as the data themselves."""
    return any(_is_from(package, source) for package in _TYPES)


def read_in_memory(source: Any) -> Tree:
    return _read_pandas(source) if _is_from("pandas", source) else _read_xarray(source)


def index_role(name: str, values: NDArray[Any]) -> Role | None:
    """What a DataFrame's index is for; None if it merely labels the rows."""
    label = split_label(name)
    if values.dtype.kind in "Mm" or names_time(label[0]) or hints_time(*label):
        return Role.TIME
    if values.dtype.kind == "f":
        return Role.AUXILIARY if name else Role.TIME
    return Role.AUXILIARY if name else None


def _is_from(package: str, source: object) -> bool:
    module = sys.modules.get(package)
    return isinstance(source, tuple(getattr(module, name, ()) for name in _TYPES[package]))


def _read_pandas(source: Any) -> Tree:
    frame = (
        source.to_frame("" if source.name is None else source.name) if source.ndim == 1 else source
    )
    check_size(frame.size, frame.shape[1])
    arrays = []
    for level, label in enumerate(frame.index.names):
        name, values = name_of(label), _values(frame.index.get_level_values(level))
        if role := index_role(name, values):
            arrays.append(Array((name,), values, role=role))
    numbered = list(frame.columns) == list(range(frame.shape[1]))
    for label, column in frame.items():
        arrays.append(Array(("" if numbered else name_of(label),), _values(column)))
    return Tree(arrays, {(): {str(name): value for name, value in source.attrs.items()}})


def name_of(label: Any) -> str:
    """A header of several rows gives a tuple, whose last part may be the unit."""
    parts = label if isinstance(label, tuple) else (label,)
    texts = [str(part) for part in parts if part is not None]
    *names, last = [text for text in texts if not text.startswith("Unnamed: ")] or texts[:1] or [""]
    unit = split_label(f"x ({last.strip('[]()')})")[1] if names else ""
    return f"{' '.join(names)} [{unit}]" if unit else " ".join([*names, last])


def _values(column: Any) -> NDArray[Any]:
    """A copy, as numpy's own types."""
    if str(column.dtype).startswith("period"):
        return np.array(column.array.to_timestamp())
    if column.dtype.kind in "Mm":
        ticks = column.array.as_unit("ns") if hasattr(column.array, "as_unit") else column
        return np.array(ticks.to_numpy(f"{column.dtype.kind}8[ns]"))
    if column.dtype.kind in "fiu" and not isinstance(column.dtype, np.dtype):
        return column.to_numpy(float, copy=True, na_value=np.nan)
    if column.dtype.kind == "O":
        return column.to_numpy(object, copy=True, na_value=None)
    return column.to_numpy(copy=True)


def _read_xarray(source: Any) -> Tree:
    dataset = source
    if not hasattr(source, "data_vars"):
        dataset = source.to_dataset(name="channel 1" if source.name is None else source.name)
    check_size(
        sum(variable.size for variable in dataset.variables.values()), len(dataset.variables)
    )
    arrays = []
    for name in (*dataset.data_vars, *dataset.coords):
        variable = dataset.variables[name]
        stated = {key: variable.encoding.get(key) for key in _STATED_IN_ENCODING} | variable.attrs
        arrays.append(
            Array(
                (str(name),),
                np.array(variable.values),
                {str(key): value for key, value in stated.items() if value is not None},
                tuple(map(str, variable.dims)),
                role=Role.AUXILIARY if name in dataset.coords else Role.UNKNOWN,
                applied=variable.encoding,
                is_derived=functools.partial(_is_derived, name, variable),
            )
        )
    return Tree(arrays, {(): {str(name): value for name, value in dataset.attrs.items()}})


def _is_derived(name: Hashable, variable: Any) -> bool:
    """False only if the extremes of a variable are still to be found in the file it came from.

    Arithmetic keeps the attributes, and a change in place keeps the encoding too.
    """
    source = Path(str(variable.encoding.get("source", "")))
    if not source.is_file() or math.prod(variable.encoding.get("original_shape", ())) > _COMPARED:
        return True
    xarray, unpacked = sys.modules["xarray"], _PACKING.isdisjoint(variable.attrs)
    try:
        with xarray.open_dataset(source, decode_times=False, mask_and_scale=unpacked) as file:
            stored = file[name].values
    except (OSError, ValueError, KeyError):
        return True
    return not all((stored == end(variable.values)).any() for end in (np.nanmin, np.nanmax))

"""From stored numbers to values, by the attributes that netCDF's conventions define.

They serve HDF5, outb and xarray too. The results are those of the netCDF library, but for
attributes of another type than their variable, which it skips or applies to the wrong numbers.
"""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lhdist._lib import Bools, Floats
from lhdist.records._contents import Array, Flagged
from lhdist.records._settling._attributes import numbers_of, text_of

_FILL_NAMES = ("fillvalue", "missingvalue", "nodata", "nodatavalue")


class UnusableError(Exception):
    """A file states something about a series that cannot be applied."""


def unpacked(array: Array) -> tuple[Floats, list[Flagged]]:
    """The values with NaN for fill values, and those that lie outside the valid range."""
    stated = _by_plain_name(array.attributes)
    stored = array.values
    if (meant := _meant_type(stated, stored.dtype)) != stored.dtype:
        stored = stored.view(meant)
    scale, offset = _scale(stated)
    missing = _fill_mask(array.values, stored, stated)
    if array.applied and _FILL_NAMES[0] not in stated | _by_plain_name(array.applied):
        missing = _unwritten(array) if missing is None else missing | _unwritten(array)
    bare = np.array_equal(scale, [1]) and np.array_equal(offset, [0])
    # The reader's own array is used where nothing is to be done to it.
    values = stored.astype(float, copy=not bare or missing is not None)
    if not bare:
        values *= _by_column(scale, values.shape)
        values += _by_column(offset, values.shape)
    if missing is not None:
        values[missing] = np.nan
    return values, _outside_range(array, stored, values, stated)


def _by_plain_name(attributes: Mapping[str, Any]) -> dict[str, Any]:
    return {name.lower().replace("_", ""): value for name, value in attributes.items()}


def _scale(stated: Mapping[str, Any]) -> tuple[Floats, Floats]:
    found = []
    for name, default in (("scale_factor", 1.0), ("add_offset", 0.0)):
        value = stated.get(name.replace("_", ""), default)
        numbers = numbers_of(value).astype(float)
        if not (numbers.size and np.isfinite(numbers).all() and (numbers.all() or not default)):
            shown = text_of(value) or numbers.tolist()
            raise UnusableError(f"its {name}, {shown!r}, cannot be applied; correct the file")
        found.append(numbers)
    return found[0], found[1]


def _by_column(numbers: Floats, shape: tuple[int, ...]) -> Floats:
    """One number serves all samples. Several must be one for each column of a matrix."""
    if numbers.size == 1:
        return numbers[0]
    if len(shape) != 2 or numbers.size != min(shape) or shape[0] == shape[1]:
        raise UnusableError(f"it has {numbers.size} scales where one is needed; correct the file")
    return numbers if shape[1] == numbers.size else numbers[:, None]


def _fill_mask(raw: NDArray[Any], stored: NDArray[Any], stated: Mapping[str, Any]) -> Bools | None:
    """`stored` is `raw`, or the same bits with or without a sign."""
    mask = None
    for name in _FILL_NAMES:
        fills = numbers_of(stated[name]) if name in stated else np.empty(0)
        for fill in fills.astype(raw.dtype) if raw.dtype.kind == "f" else fills:
            hits = raw == fill if stored is raw else (raw == fill) | (stored == fill)
            if hits.any():
                mask = hits if mask is None else mask | hits
    return mask


def _as_stored(array: Array, stored: NDArray[Any]) -> tuple[NDArray[Any], np.dtype[Any]]:
    """The numbers of the file and their type, also if xarray has unpacked them."""
    applied = _by_plain_name(array.applied)
    kind = np.dtype(applied.get("dtype", stored.dtype))
    if stored.dtype.kind != "f":
        return stored, stored.dtype
    kind = _meant_type(applied, kind)
    scale, offset = _scale(applied)
    numbers = stored if (scale[0], offset[0]) == (1, 0) else (stored - offset[0]) / scale[0]
    return np.rint(numbers) if kind.kind in "iu" else numbers, kind


def _meant_type(stated: Mapping[str, Any], kind: np.dtype[Any]) -> np.dtype[Any]:
    """`_Unsigned` overrides the sign of an integer type, in either direction."""
    sign = {"true": "u", "false": "i"}.get(text_of(stated.get("unsigned")).lower())
    return np.dtype(kind.str.replace(kind.kind, sign)) if sign and kind.kind in "iu" else kind


def _unwritten(array: Array) -> Bools:
    """xarray leaves in netCDF's default fill value, which packing may put among the waves."""
    numbers, kind = _as_stored(array, array.values)
    if kind.kind not in "iu" or kind.itemsize == 1 or "_Unsigned" in array.applied:
        return np.zeros(numbers.shape, bool)
    return numbers == (np.iinfo(kind).min + 1 if kind.kind == "i" else np.iinfo(kind).max)


def _outside_range(
    array: Array, stored: NDArray[Any], values: Floats, stated: Mapping[str, Any]
) -> list[Flagged]:
    """The limits concern the stored numbers, but many files give them for the values."""
    limits = {
        end: found[0]
        for end in ("min", "max")
        if f"valid{end}" in stated and (found := numbers_of(stated[f"valid{end}"])).size
    }
    if "validrange" in stated:
        limits.update(zip(("min", "max"), numbers_of(stated["validrange"]), strict=False))
    if not limits:
        return []

    def beyond(numbers: NDArray[Any], convert: Callable[[Any], Any]) -> Bools:
        ends = {end: convert(limit) for end, limit in limits.items()}
        low, high = ends.get("min", -np.inf), ends.get("max", np.inf)
        return ((numbers < low) | (numbers > high)) & (low < high)

    numbers, kind = _as_stored(array, stored)
    if kind.kind not in "iu":
        outside = beyond(numbers, kind.type if kind.kind == "f" else float)
    elif not all(isinstance(limit, np.integer) for limit in limits.values()):
        outside = beyond(values, float)
    elif all(limit.itemsize == kind.itemsize for limit in limits.values()):
        outside = beyond(numbers, lambda limit: int(limit.astype(kind)))
    else:
        outside = beyond(numbers, int)
    if 2 * np.count_nonzero(outside) > outside.size:
        outside = min(outside, beyond(values, float), key=np.count_nonzero)
    if not outside.any():
        return []
    if not _stand_apart(values[outside], values[~outside]) and array.is_derived():
        return [Flagged(outside, "outside a valid range that may be out of date", bad=False)]
    return [Flagged(outside, "outside the file's valid range")]


def _stand_apart(some: Floats, others: Floats) -> bool:
    """Whether all of `some` lie further from the others than these spread."""
    low, high = np.fmin.reduce(others, initial=np.nan), np.fmax.reduce(others, initial=np.nan)
    gaps = np.maximum(some - high, low - some)
    return 10 * some.size < others.size and bool((gaps > high - low).all())

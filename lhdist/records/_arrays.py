"""From the named arrays of a binary file to tables, one for each time base."""

import math
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from lhdist.records._errors import check_size
from lhdist.records._labels import names_time, split_label
from lhdist.records._table import Column, Table

Place = tuple[str, ...]

_STEP_NAMES = {"dt", "deltat", "timestep", "sampleinterval", "samplinginterval", "wfincrement"}
_RATE_NAMES = {"fs", "samplerate", "samplingrate", "samplefrequency", "samplingfrequency"}
_RATE_IN_NAME = re.compile(r"(\d+(?:\.\d+)?) ?(k?)Hz")


@attrs.frozen(eq=False)
class Array:
    #: The names of the groups that hold it, then its own.
    place: Place
    values: NDArray[Any]
    unit: str = ""
    dt: float | None = None
    start: float = 0.0


def stated_step(settings: Mapping[str, Any]) -> float | None:
    """The time step that a setting such as ``dt`` or ``sample_rate`` gives."""
    for name, setting in settings.items():
        key, value = re.sub(r"[\W_]", "", name.lower()), np.asarray(setting)
        if value.size == 1 and value.dtype.kind in "fiu" and 0 < value.item() < math.inf:
            if key in _STEP_NAMES:
                return float(value.item())
            if key.removesuffix("hz") in _RATE_NAMES:
                return 1 / float(value.item())
    return None


def to_tables(arrays: list[Array], notes: list[str]) -> list[Table]:
    """Arrays share a table, and so a time base, if they have the same group, length and step."""
    settings = [array for array in arrays if array.values.size == 1]
    series = [field for array in arrays if array.values.size > 1 for field in _fields(array)]
    usable = [array for array in series if _is_usable(array.values)]
    if skipped := ["/".join(array.place) or "the array" for array in series if array not in usable]:
        notes.append(f"Skipped, as no vectors or matrices of real numbers: {', '.join(skipped)}.")

    uses = Counter(array.place[-1:] for array in usable)
    groups: dict[tuple[Place, int, float | None, float], list[Column]] = {}
    for array in usable:
        name = "/".join(array.place if uses[array.place[-1:]] > 1 else array.place[-1:])
        columns = _columns(array, name, alone=len(usable) == 1)
        dt = array.dt or _inherited_step(array.place[:-1], settings, notes)
        key = (array.place[:-1], max(array.values.shape), dt, array.start)
        groups.setdefault(key, []).extend(columns)

    tables = []
    for (group, length, dt, start), columns in groups.items():
        # A time vector also serves the groups below its own.
        inherited = [
            column
            for (other, other_length, _, _), others in groups.items()
            if other_length == length and other == group[: len(other)] and others is not columns
            for column in others
            if _is_time(column)
        ]
        timed = dt is not None or any(map(_is_time, columns))
        tables.append(Table(columns if timed else columns + inherited[-1:], dt, start))
    return tables


def _is_time(column: Column) -> bool:
    name = column.name.rpartition("/")[2]
    return not column.anonymous and (name == "t" or names_time(name))


def _fields(array: Array) -> Iterator[Array]:
    if array.values.dtype.names is None:
        yield array
    for name in array.values.dtype.names or ():
        yield attrs.evolve(array, place=(*array.place, name), values=array.values[name])


def _is_usable(values: NDArray[Any]) -> bool:
    return values.dtype.kind in "fiuMm" and values.squeeze().ndim <= 2


def _columns(array: Array, label: str, *, alone: bool) -> list[Column]:
    """A vector is one column. A matrix has its samples along its longer side."""
    values, (name, unit) = array.values.squeeze(), split_label(label)
    unit = array.unit or unit
    if values.dtype.kind in "Mm":
        values = (values - values.flat[0]) / np.timedelta64(1, "s")
        name, unit = name if names_time(name) else f"{name} time".strip(), "s"
    if values.ndim == 1:
        return [Column(name, unit, np.require(values, float, ["C", "W", "E"]))]
    check_size(0, min(values.shape))
    rows = values.T if values.shape[0] >= values.shape[1] else values
    return [
        Column("" if alone else f"{name} {n}", unit, np.array(row, dtype=float), anonymous=True)
        for n, row in enumerate(rows, 1)
    ]


def _inherited_step(group: Place, settings: list[Array], notes: list[str]) -> float | None:
    """The step from the nearest group that holds a setting, or has a rate in its name."""
    for depth in range(len(group), -1, -1):
        for setting in settings:
            name = "".join(setting.place[-1:])
            if setting.place[:-1] == group[:depth] and (dt := stated_step({name: setting.values})):
                notes.append(f"The file's variable {name!r} gives a time step of {dt:.6g} s.")
                return dt
        if depth and (rate := _RATE_IN_NAME.fullmatch(group[depth - 1])) and float(rate[1]):
            return 1 / (float(rate[1]) * (1000 if rate[2] else 1))
    return None

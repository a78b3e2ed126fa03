"""From a file, a DataFrame or a dict of columns to a `Sheet`."""

import contextlib
import numbers
import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

import attrs
import numpy as np
from numpy.typing import NDArray

from lhdist._lib import RecordWarning, quiet, warn
from lhdist.records._contents import Array, Column, Contents, Role, Table, Tree
from lhdist.records._errors import RecordError, some_of
from lhdist.records._formats import (
    WORKBOOK,
    is_in_memory,
    may_show_percent,
    opened,
    read_in_memory,
    sheet_text,
)
from lhdist.records._labels import split_label
from lhdist.records._options import Options
from lhdist.records._record import Note
from lhdist.records._settling._arrays import groups_of
from lhdist.records._settling._attributes import texts_of
from lhdist.records._settling._samples import samples_of_column
from lhdist.records._tables._lines import detect_delimiter
from lhdist.records._tables._quantity import Quantity
from lhdist.records._tables._sheet import Sheet
from lhdist.records._text import decoded
from lhdist.records._text._cells import join_broken_cells

if TYPE_CHECKING:
    import pandas
    import xarray

TableSource: TypeAlias = (
    "str | os.PathLike[str] | pandas.DataFrame | xarray.Dataset | Mapping[str, Any]"
)

_NO_OPTIONS = Options(**dict.fromkeys(attrs.fields_dict(Options)))  # type: ignore[arg-type]
#: The notes on a file of arrays that may change a table's numbers. Their words name no option.
_PASSED_ON = ("unit_conflict", "scaled_counts", "suspect_samples", "absent_flags")
_LONGEST_LINE = 100_000


def open_sheet(
    source: TableSource,
    sheet: str | int | None = None,
    option: str = "--sheet",
    wanted: Quantity | None = None,
) -> Sheet:
    """The cells of a source.

    `option` is the command's flag that chooses a workbook's `sheet`. Of the groups of series in a
    file of arrays, that with the `wanted` quantity is taken, and otherwise the largest.
    """
    in_file = isinstance(source, str | os.PathLike)
    if not (in_file or is_in_memory(source) or isinstance(source, Mapping)):
        raise TypeError(
            "a table must be a path, a pandas DataFrame, an xarray Dataset or a dict of columns, "
            f"not a {type(source).__name__}"
        )
    name = os.fspath(source) if isinstance(source, str | os.PathLike) else type(source).__name__
    notes: list[Note] = []
    try:
        if in_file:
            found = _of_file(name, sheet, option, wanted, notes)
        else:
            found = Sheet(name, stored=_columns(_in_memory(source), wanted, notes))
        if sheet is not None and not found.is_workbook:
            raise RecordError(
                f"it is no workbook, so it has no sheets; leave out sheet= ({option})"
            )
    except RecordError as error:
        raise RecordError(f"{name}: {error}") from error.__cause__
    except OSError as error:
        cause = error.strerror or error
        raise RecordError(f"{name}: it cannot be read ({cause}); check the file") from error
    for note in notes:
        if note.kind == "encoding":
            message = "the text is not UTF-8; if names look wrong, save it as UTF-8"
            warn(f"{name}: {message}", RecordWarning, note.kind)
        elif note.kind in _PASSED_ON:
            warn(f"{name}: {note.message.removesuffix('.')}", RecordWarning, note.kind)
    if spoilt := [str(n) for n, line in enumerate(found.lines, 1) if "\ufffd" in line]:
        warn(
            f"{name}, {found.word} {some_of(spoilt, 5)}: a sign cannot be read, and is shown as "
            "\ufffd; type it again, and save the file as UTF-8",
            RecordWarning,
            "encoding",
        )
    return found


def _of_file(
    name: str, sheet: str | int | None, option: str, wanted: Quantity | None, notes: list[Note]
) -> Sheet:
    with opened(Path(name), _NO_OPTIONS, has_member=False) as (path, known):
        if known is WORKBOOK:
            lines = sheet_text(path, sheet, option).split("\n")
            return Sheet(name, lines, is_workbook=True, may_show_percent=may_show_percent(path))
        if known:
            return Sheet(name, stored=_columns(known.read(path, _NO_OPTIONS, notes), wanted, notes))
        lines = join_broken_cells(decoded(path.read_bytes(), notes)).split("\n")
        if max(map(len, lines)) > _LONGEST_LINE:
            raise RecordError("it has a very long line; give the table one row for each entry")
        return Sheet(name, lines, detect_delimiter(lines))


def _in_memory(source: Any) -> Tree:
    if isinstance(source, Mapping) and not is_in_memory(source):
        arrays = [Array((str(name),), _array(cells)) for name, cells in source.items()]
        if len({array.values.shape for array in arrays}) != 1 or arrays[0].values.ndim != 1:
            raise RecordError("its columns must be flat lists of one length")
        return Tree(arrays)
    columns: Any = getattr(source, "columns", None)
    if getattr(columns, "nlevels", 1) == 2 and columns.get_level_values(0).nunique() == 1:
        source = source.droplevel(0, axis=1)  # a pivot table names its values above its classes
    tree = read_in_memory(source)
    if hasattr(source, "columns") and source.index.nlevels == 1:
        # The index may hold the names of points, or the classes of a scatter diagram.
        arrays = tree.arrays[len(tree.arrays) - source.shape[1] :]
        index = source.index
        name = "/".join(str(n) for n in (index.name, source.columns.name) if n is not None)
        if name or type(index).__name__ != "RangeIndex":
            own = tree.arrays[0].values if len(arrays) < len(tree.arrays) else index.to_numpy()
            tree = attrs.evolve(tree, arrays=[Array((name,), own), *arrays])
    return tree


def _array(cells: Any) -> NDArray[Any]:
    if np.ma.isMaskedArray(cells):
        return np.ma.filled(cells.astype(float), np.nan)
    return np.atleast_1d(cells if hasattr(cells, "dtype") else np.array(cells, dtype=object))


@quiet
def _columns(contents: Contents, wanted: Quantity | None, notes: list[Note]) -> list[Column]:
    if isinstance(contents, Table):
        return contents.columns
    arrays = contents.arrays
    shapes = {array.values.shape for array in arrays}
    if not arrays or shapes == {(0,)}:
        raise RecordError("it has no rows; add them")
    flat = len(shapes) == 1 and arrays[0].values.ndim == 1 and not arrays[0].values.dtype.names
    stated = any(contents.groups.values()) or any(a.attributes or a.fault for a in arrays)
    if flat and (not stated or shapes == {(1,)}):
        return list(map(_plain_column, arrays))
    return _united(list(_settled(contents, wanted, notes)))


def _united(columns: list[Column]) -> list[Column]:
    """Join the slices of a variable if no two have a value at one time.

    ERA5 has one slice for each version of its data, and a buoy has one for each depth.
    """
    united: list[Column] = []
    for column in columns:
        last = united[-1].values if united and united[-1].name == column.name else None
        own = column.values
        if (
            isinstance(last, np.ndarray)
            and isinstance(own, np.ndarray)
            and np.isnan(last + own).all()
        ):
            united[-1] = attrs.evolve(united[-1], values=np.fmax(last, own))
        else:
            united.append(column)
    return united


def _plain_column(array: Array) -> Column:
    (name, unit), values = split_label("".join(array.place[-1:])), array.values
    unit = "".join(texts_of(array.attributes.get("units"))[:1]) or unit
    if values.dtype.kind in "Mm":
        epoch = 0.0 if values.dtype.kind == "M" else None
        since = values if epoch is None else values - np.datetime64(0, "s")
        return Column(name, "s", since / np.timedelta64(1, "s"), in_seconds=True, epoch=epoch)
    if values.dtype.kind in "fiu":
        return Column(name, unit, values.astype(float))
    cells = values.tolist()
    if all(cell is None or isinstance(cell, numbers.Real) for cell in cells):
        with contextlib.suppress(OverflowError):
            return Column(name, unit, np.array(cells, dtype=float))
    return Column(name, unit, None, cells=tuple(map(_text, cells)))


def _text(cell: Any) -> str:
    if cell is None or (isinstance(cell, float) and np.isnan(cell)):
        return ""
    return cell.decode(errors="replace") if isinstance(cell, bytes) else str(cell)


def _settled(tree: Tree, wanted: Quantity | None, notes: list[Note]) -> Iterator[Column]:
    """One group of series, with the scales, marks and flags that the file states."""
    groups = groups_of(tree, _NO_OPTIONS, notes)
    groups = [group for group in groups if any(c.role is Role.UNKNOWN for c in group.columns)]
    if not groups:
        raise RecordError(
            "it holds no columns of numbers; from a grid, choose one point with xarray and save it"
        )
    fitting = [g for g in groups if wanted and any(wanted.match(c.name) for c in g.columns)]
    group = max(fitting or groups, key=lambda group: group.length * len(group.columns))
    named = {array.place[-1]: array for array in tree.arrays if array.place}
    for column in group.columns:
        array = named.get(column.name)
        if array and column.values is None:
            column = attrs.evolve(_plain_column(array), role=column.role)
        elif isinstance(column.values, np.ndarray) and column.role is Role.UNKNOWN:
            values = samples_of_column(column, slice(None), _NO_OPTIONS, notes)
            column = attrs.evolve(column, values=values)
        # The variable of one station among several is named after the station.
        name = column.aliases[0] if column.anonymous and column.aliases else column.name
        standard = texts_of(array.attributes.get("standard_name")) if array else []
        yield attrs.evolve(column, name=name.rpartition("/")[2], aliases=tuple(standard))
    timing = group.timings[0]
    if timing.steps and not any(c.role is Role.TIME or c.in_seconds for c in group.columns):
        seconds = timing.start + timing.steps[0].seconds * np.arange(group.length)
        yield Column("time", "s", seconds, role=Role.TIME, in_seconds=True, epoch=timing.epoch)

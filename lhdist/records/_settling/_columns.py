"""From one array to columns: unpacked, flagged, and with their names and units."""

import contextlib
import numbers
from collections import Counter
from collections.abc import Container, Mapping
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from lhdist._lib import Floats
from lhdist.records._contents import Array, Coding, Column, Flagged, Place, Role
from lhdist.records._labels import is_time_name, name_parts, split_label, time_unit
from lhdist.records._options import Options
from lhdist.records._record import Note
from lhdist.records._settling._attributes import text_of, texts_of
from lhdist.records._settling._dimensions import Piece
from lhdist.records._settling._packing import UnusableError, unpacked
from lhdist.records._settling._quality import (
    ancillary_names,
    find,
    flagged_samples,
    flags_of,
    names_flags,
)
from lhdist.records._settling._statements import Statement, coding_of, unit_of
from lhdist.records._timestamps import TIMESTAMP, Timestamps, parse_timestamps

NUMERIC, TEXT = "fiuMm", "SUO"
_COLUMN_NAMES = ("names", "columns", "columnnames", "channelnames", "labels")


def with_numbers(array: Array, options: Options) -> Array:
    """Python objects as floats, if each is a number, the text of one, or missing."""
    if array.values.dtype.kind != "O":
        return array
    blanks = ("", *options.missing)
    cells = array.values.ravel().tolist()
    if all(cell is None or isinstance(cell, str | numbers.Number) for cell in cells):
        cells = [np.nan if cell is None or cell in blanks else cell for cell in cells]
        with contextlib.suppress(ValueError, TypeError):
            values = np.array([float(cell) for cell in cells]).reshape(array.values.shape)
            # Names such as "01" stay names along an axis.
            return array if array.dimensions else attrs.evolve(array, values=values)
    return array


class ColumnMaker:
    """Knows enough of the whole file to name each series."""

    def __init__(
        self,
        pieces: Mapping[Array, list[Piece]],
        auxiliary: Container[Array],
        arrays: Mapping[Place, Array],
        conventions: str,
        options: Options,
        notes: list[Note],
    ) -> None:
        self._arrays, self._conventions = arrays, conventions
        self._options, self._notes = options, notes
        numeric = [array for array in pieces if array.values.dtype.kind in NUMERIC]
        self._uses = Counter(array.place[-1:] for array in numeric)
        self._auxiliary = auxiliary
        measured = [
            array
            for array in numeric
            if array not in auxiliary and not is_time_name("".join(array.place[-1:]))
        ]
        self._labels = Counter(piece.label for array in measured for piece in pieces[array])
        self._siblings = Counter(array.place[:-1] for array in measured)
        self._only_array = len(numeric) == 1

    def columns(
        self, array: Array, pieces: list[Piece], statements: list[Statement]
    ) -> list[Column]:
        auxiliary = array in self._auxiliary
        path = "/".join(array.place)
        label = path if self._uses[array.place[-1:]] > 1 else "".join(array.place[-1:])
        name, unit_in_name = split_label(label)
        if array.values.dtype.kind in TEXT:
            return [Column(name, "", _timestamps(pieces[0].of(array.values)), role=array.role)]

        alone = self._siblings[array.place[:-1]] == 1 and not (auxiliary or is_time_name(name))
        units = unit_of(array.place, statements, alone=alone) or [unit_in_name]
        if unit_in_name and units[0].casefold() != unit_in_name.casefold():
            self._notes.append(
                Note(
                    "unit_conflict",
                    f"The unit of {name!r} is {units[0]} by its attribute, but {unit_in_name} by "
                    "its name. The first was used.",
                    name,
                )
            )
        if text_of(array.attributes.get("positive")).lower() == "down" and not auxiliary:
            self._notes.append(
                Note(
                    "downwards", f"{name!r} is positive downwards, so its crests are troughs.", name
                )
            )
        whole = self._whole(array, name, units, len(pieces), auxiliary)
        coding = coding_of(statements, len(array.place))
        # Only integers are counts, and netCDF has its own rules for them.
        counts = array.values.dtype.kind in "iu" and array.dimensions is None
        whole = attrs.evolve(whole, coding=coding if counts else Coding(coding.marks))
        if not pieces[0].number:
            return [_part(whole, pieces[0], aliases=(path,) * (path != name))]
        headings = self._headings(array, len(pieces))
        units = units if len(units) == len(pieces) else units[:1] * len(pieces)
        columns = []
        for piece, unit, heading in zip(pieces, units, headings, strict=True):
            title, unit_in_title = split_label(heading)
            naming = self._naming(name, piece, (heading, title), auxiliary)
            column = _part(whole, piece, unit=unit_in_title or unit, **naming)
            if is_time_name(title):
                unit = column.unit or time_unit(title, "")
                column = attrs.evolve(column, role=Role.TIME, unit=unit)
            columns.append(column)
        return columns

    def _whole(
        self, array: Array, name: str, units: list[str], count: int, auxiliary: bool
    ) -> Column:
        """The array as one column that still has the array's shape."""
        column = Column(name, units[0], None, fault=array.fault, role=array.role)
        if array.values.dtype.kind in "Mm":
            seconds, epoch = _seconds(array.values)
            return attrs.evolve(column, values=seconds, unit="s", in_seconds=True, epoch=epoch)
        try:
            if len(set(units)) > 1 and len(units) != count:
                raise UnusableError(f"it has {count} column(s) but the units {', '.join(units)}")
            values, flagged = unpacked(array)
            if not (auxiliary or self._options.ignore_flags):
                flagged += self._flagged(array, name)
        except UnusableError as error:
            return attrs.evolve(
                column, values=np.full(array.values.shape, np.nan), fault=str(error)
            )
        return attrs.evolve(column, values=values, flagged=tuple(flagged))

    def _flagged(self, array: Array, name: str) -> list[Flagged]:
        """Beside flags that can be applied, others only give reasons, as CDIP's secondary do."""
        found, errors, variables = [], [], flags_of(array, self._arrays)
        for flags in variables:
            try:
                found += list(flagged_samples(array, flags, self._conventions))
            except UnusableError as error:
                errors.append((flags.place[-1], error))
        if errors and len(errors) == len(variables):
            raise errors[0][1]
        for other in filter(names_flags, ancillary_names(array)):
            if not find(other, array.place[:-1], self._arrays):
                self._notes.append(
                    Note(
                        "absent_flags",
                        f"In {name!r}, bad samples may remain: its flags, {other}, are not in the "
                        "data. Use the whole file or Dataset.",
                        name,
                    )
                )
        for unused, _ in errors:
            self._notes.append(
                Note(
                    "unclear_flags",
                    f"In {name!r}, the flags in {unused} are unclear and were not used.",
                    name,
                )
            )
        return found

    def _naming(
        self, name: str, piece: Piece, headings: tuple[str, str], auxiliary: bool
    ) -> dict[str, Any]:
        numbered = "" if self._only_array else f"{name} {piece.number}".strip()
        aliases = [name, f"{name} {piece.number}", *dict.fromkeys(headings)]
        if not piece.label:
            return {"name": numbered, "anonymous": True, "aliases": tuple(filter(None, aliases))}
        full = f"{name}/{piece.label}"
        aliases += [full, f"{name} {piece.label}", f"channel {piece.number}" * self._only_array]
        own = piece.label if self._labels[piece.label] == 1 and not auxiliary else full
        return {"name": own, "anonymous": True, "aliases": tuple(filter(None, aliases))}

    def _headings(self, array: Array, count: int) -> list[str]:
        """The names of a matrix's columns, from an attribute or a variable beside it."""
        beside = {
            place[-1]: other.values
            for place, other in self._arrays.items()
            if place and place[:-1] == array.place[:-1] and other.values.size == count
        }
        for stated in (array.attributes, beside):
            for key, value in stated.items():
                if "".join(name_parts(key)) in _COLUMN_NAMES and len(texts_of(value)) == count:
                    return texts_of(value)
        return [""] * count


def _part(whole: Column, piece: Piece, **changes: Any) -> Column:
    assert isinstance(whole.values, np.ndarray)
    values = piece.of(whole.values)
    flagged = tuple(Flagged(piece.of(f.samples), f.reason, f.bad) for f in whole.flagged)
    if any(values.strides):  # a bare dimension takes no memory
        values = np.require(values, float, ["C", "W", "E"])
    if whole.in_seconds:
        changes["unit"] = "s"
    role = Role.AUXILIARY if piece.auxiliary else whole.role
    return attrs.evolve(whole, values=values, flagged=flagged, role=role, **changes)


def _seconds(values: NDArray[Any]) -> tuple[Floats, float | None]:
    """Durations as seconds; dates as seconds from the first, and that first since 1970."""
    second = np.timedelta64(1, "s")
    if values.dtype.kind == "m":
        return values / second, None
    if np.datetime_data(values.dtype)[0] in "YM":
        values = values.astype("M8[D]")
    first = values.flat[np.argmin(np.isnat(values))]
    epoch = float((first - np.datetime64(0, "s")) / second)
    return (values - first) / second, epoch if np.isfinite(epoch) else None


def _timestamps(cells: NDArray[Any]) -> Timestamps | None:
    """Text as dates and times, if that is what it is."""

    def text(cell: Any) -> str:
        return cell.decode("latin-1") if isinstance(cell, bytes) else str(cell)

    some = cells[:: len(cells) // 9 + 1].tolist()
    if 2 * sum(bool(TIMESTAMP.fullmatch(text(cell))) for cell in some) <= len(some):
        return None
    return parse_timestamps(np.array([text(c).encode("ascii", "replace") for c in cells.tolist()]))

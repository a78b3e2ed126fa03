"""From the named arrays of a file to groups of columns that run along the same samples."""

from collections.abc import Hashable, Iterator

import attrs
import numpy as np

from lhdist.records._contents import Array, Column, Role, Table, Tree
from lhdist.records._errors import some_of
from lhdist.records._labels import is_time_name
from lhdist.records._options import Options
from lhdist.records._record import Note
from lhdist.records._settling._attributes import text_of, texts_of
from lhdist.records._settling._columns import NUMERIC, TEXT, ColumnMaker, with_numbers
from lhdist.records._settling._dimensions import Dimensions, Piece
from lhdist.records._settling._statements import Statements, Timing, timing_of
from lhdist.records._settling._steps import advances, is_even
from lhdist.records._timestamps import Timestamps


@attrs.frozen(eq=False)
class Group:
    """Columns of one length and one stated step."""

    columns: list[Column]
    #: What the file states of each column's time.
    timings: list[Timing]
    #: Whether neighbouring columns belong together, as in a file of rows.
    ordered: bool = False
    #: The samples in a burst. The time column then holds the start of each sample's burst.
    burst: int = 0
    #: If the time column belongs to a group further out, the length of that group's place.
    lender_depth: int | None = None

    @property
    def length(self) -> int:
        return Table(self.columns).length


@attrs.frozen(eq=False)
class _Series:
    array: Array
    piece: Piece
    timing: Timing
    column: Column

    @property
    def key(self) -> Hashable:
        """Channels are numbered group by group, so a change here changes users' numbers."""
        offset = self.timing.start if "wf_start_offset" in self.array.attributes else 0.0
        return self.array.place[:-1], self.piece.axis, self.timing.steps[:1], offset


def groups_of(tree: Tree, options: Options, notes: list[Note]) -> list[Group]:
    every = list(_all_series(tree, options, notes))
    # Text is no channel, and so has no say in the order that numbers the channels.
    members: dict[Hashable, list[_Series]] = {
        series.key: [] for series in every if isinstance(series.column.values, np.ndarray)
    }
    for series in every:
        members.get(series.key, []).append(series)
    times = [series for series in every if _is_time(series.column)]
    return [_group(own, [] if options.takes_no_time else times) for own in members.values()]


def _all_series(tree: Tree, options: Options, notes: list[Note]) -> Iterator[_Series]:
    arrays = [with_numbers(field, options) for array in tree.arrays for field in _fields(array)]
    by_place = {array.place: array for array in arrays}
    statements, dimensions = Statements(attrs.evolve(tree, arrays=arrays)), Dimensions(by_place)
    pieces, skipped = {}, []
    for array in (array for array in arrays if array.values.size > 1):
        kind = array.values.dtype.kind
        parts = dimensions.pieces(array) if kind in NUMERIC + TEXT else []
        if parts and (kind in NUMERIC or len(parts) == 1):
            pieces[array] = parts
        elif kind not in TEXT:
            skipped.append("/".join(array.place) or "the array")
    if skipped:
        notes.append(
            Note(
                "skipped_variables",
                f"Skipped, because they are not series of real numbers: {some_of(skipped)}.",
            )
        )
        if any(len(array.dimensions or ()) > 2 and array not in pieces for array in arrays):
            notes.append(
                Note(
                    "skipped_variables",
                    "To read a grid, choose a point with xarray and pass the result.",
                )
            )

    stated = tree.groups.get((), {})
    conventions = text_of(stated.get("Conventions", stated.get("conventions")))
    describing = set(filter(dimensions.is_auxiliary, pieces))
    maker = ColumnMaker(pieces, describing, by_place, conventions, options, notes)
    for array, parts in pieces.items():
        about = statements.about(array)
        timing = timing_of(about)
        auxiliary = array in describing or timing.other_axis
        columns = maker.columns(array, parts, about)
        if timing.axis_unit and not timing.steps and len(parts) == 2 and not array.dimensions:
            # SIMA writes a series with uneven steps as two rows, of which the first is its axis.
            parts = [attrs.evolve(piece, axis=array) for piece in parts]
            role = Role.AUXILIARY if auxiliary else Role.TIME
            columns[0] = attrs.evolve(columns[0], unit=timing.axis_unit, role=role)
        for piece, column in zip(parts, columns, strict=True):
            role = (
                Role.TIME if piece.clock is array else Role.AUXILIARY if auxiliary else column.role
            )
            yield _Series(array, piece, timing, attrs.evolve(column, role=role))


def _fields(array: Array) -> Iterator[Array]:
    if array.values.dtype.names is None:
        yield array
    names, units = array.values.dtype.names or (), texts_of(array.attributes.get("units"))
    for number, name in enumerate(names):
        own = {"units": units[number]} if len(units) == len(names) else {}
        dimensions = array.dimensions if array.values[name].shape == array.values.shape else None
        place, values = (*array.place, name), array.values[name]
        stated = {**array.attributes, **own}
        yield attrs.evolve(
            array, place=place, values=values, attributes=stated, dimensions=dimensions
        )


def _is_time(column: Column) -> bool:
    """Whether a column may serve as the time of other arrays too."""
    values = column.values
    if column.role is Role.TIME or isinstance(values, Timestamps):
        return values is not None
    if values is None or column.anonymous or not (column.in_seconds or is_time_name(column.name)):
        return False
    return is_even(values) if column.name.rpartition("/")[2] == "t" else advances(values)


def _group(own: list[_Series], times: list[_Series]) -> Group:
    """The group of `own`, with the time of another group if it has none itself."""
    piece, place = own[0].piece, own[0].array.place[:-1]
    columns, timings = [series.column for series in own], [series.timing for series in own]
    if piece.step:
        timings = [attrs.evolve(timing, steps=(piece.step, *timing.steps)) for timing in timings]
    if piece.burst:
        starts = [_repeated(s.column, piece.burst) for s in times if s.array is piece.clock]
        return Group(columns + starts, timings + timings[: len(starts)], burst=piece.burst)
    if any(series in times for series in own) or all(c.role is Role.AUXILIARY for c in columns):
        return Group(columns, timings)
    lenders = [s for s in times if s.array is piece.clock and s.piece.axis == piece.axis] or [
        series
        for series in times
        if series.piece.length == piece.length
        and series.array.place[:-1] == place[: len(series.array.place) - 1]
        and not series.piece.number
    ]
    depth = max((len(series.array.place) - 1 for series in lenders), default=len(place))
    for series in lenders:
        if len(series.array.place) - 1 == depth:
            columns.append(attrs.evolve(series.column, role=Role.TIME))
            timings.append(series.timing)
    return Group(columns, timings, lender_depth=depth if depth < len(place) else None)


def _repeated(column: Column, count: int) -> Column:
    values = column.values
    if values is not None:
        values = values[np.arange(len(values)).repeat(count)]
    return attrs.evolve(column, values=values, flagged=())

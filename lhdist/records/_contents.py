"""What a reader hands on: the numbers as they are stored, and what the file says about them.

A reader applies none of those statements, and chooses between none. `_settling` does that.
"""

import enum
from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

import attrs
from numpy.typing import NDArray

from lhdist._lib import Bools, Floats
from lhdist.records._timestamps import Timestamps

#: The names of the groups that hold something, from the outermost, and then its own name.
Place: TypeAlias = tuple[str, ...]


class Role(enum.Enum):
    """What the file says that a column is for."""

    UNKNOWN = enum.auto()
    TIME = enum.auto()
    #: A coordinate, a bound or a flag.
    AUXILIARY = enum.auto()


@attrs.frozen(eq=False)
class Flagged:
    """Samples of which the file itself has doubts."""

    samples: Bools
    #: Completes "16 samples ...".
    reason: str
    bad: bool = True


@attrs.frozen
class Coding:
    """Marks of lost samples, and a scale that holds only if the numbers are a logger's counts."""

    marks: tuple[float, ...] = ()
    #: NaN if it cannot be applied.
    factor: float = 1.0
    offset: float = 0.0
    #: Where the scale stands, for messages.
    source: str = ""


@attrs.frozen(eq=False)
class Column:
    name: str
    unit: str
    #: None for text.
    values: Floats | Timestamps | None
    #: True if the name is made up, and so tells nothing of what the column holds.
    anonymous: bool = False
    #: Why the column's numbers cannot be trusted, and the way out.
    fault: str = ""
    role: Role = Role.UNKNOWN
    #: True if the cells were dates or durations by type. They are seconds, whatever the header.
    in_seconds: bool = False
    #: The date of a time of zero, in seconds since 1970.
    epoch: float | None = None
    aliases: tuple[str, ...] = ()
    flagged: tuple[Flagged, ...] = ()
    #: What the file says of its numbers outside the attributes that netCDF defines.
    coding: Coding = Coding()
    #: The text of each row, where that has been kept.
    cells: tuple[str, ...] = ()


@attrs.frozen(eq=False)
class Table:
    """The contents of a file of rows."""

    columns: list[Column]
    #: Remarks above the rows that have a name and a value, such as "dt = 250 ms".
    remarks: tuple[tuple[str, str], ...] = ()

    @property
    def length(self) -> int:
        return max((len(c.values) for c in self.columns if c.values is not None), default=0)


@attrs.frozen(eq=False)
class Array:
    """Numbers, dates, durations or text, of any shape."""

    place: Place
    values: NDArray[Any]
    attributes: Mapping[str, Any] = attrs.Factory(dict)
    #: The name of each axis, if the format has such names.
    dimensions: tuple[str, ...] | None = None
    fault: str = ""
    role: Role = Role.UNKNOWN
    #: How the values were stored, if a library has unpacked them already.
    applied: Mapping[str, Any] = attrs.Factory(dict)
    #: Finds out if the values may have been computed from others, whose attributes they carry.
    is_derived: Callable[[], bool] = lambda: False


@attrs.frozen(eq=False)
class Tree:
    """The contents of a file of named arrays. Their order numbers the channels."""

    arrays: list[Array]
    #: The attributes of each group. The file's own are at the place ().
    groups: Mapping[Place, Mapping[str, Any]] = attrs.Factory(dict)


Contents: TypeAlias = Table | Tree

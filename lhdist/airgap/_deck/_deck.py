"""The points of a deck, with their air gaps and asymmetry factors."""

from collections.abc import Sequence

import attrs
import numpy as np
from numpy.typing import ArrayLike

from lhdist._lib import Bools, Floats, counted
from lhdist.airgap._hull._surface import checked_points

ASYMMETRY = 1.2


@attrs.frozen(eq=False, init=False, repr=False)
class Deck:
    """The points at which a deck is checked.

    Each array has one value for each point.

    Parameters
    ----------
    points : array_like
        One row of (x, y) in metres for each point.
    air_gap : array_like, optional
        The height of the deck above still water in metres: one value, or one for each point.
    names : sequence of str, optional
        The names of the points. By default they are numbered from 1.
    asymmetry : array_like, optional
        The factor on the surface, as in `upwell`: one value, or one for each point.
    stated : array_like of bool, optional
        True where you chose the factor for that very point. Elsewhere it is a default, which a
        model test may raise. By default, it is True if `asymmetry` lists a value for each point.
    source : str, optional
        The file that it was read from.

    Raises
    ------
    ValueError
        If the lengths differ, or an air gap or a factor is not a positive number.

    See Also
    --------
    read_deck : Read the points from a table.
    check_deck : Find the margin at each point.

    Examples
    --------
    >>> deck = Deck([(45, 35), (-45, 0)], air_gap=16, names=["bow port", "stern"])
    >>> deck.air_gap, deck.asymmetry
    (array([16., 16.]), array([1.2, 1.2]))
    """

    points: Floats
    air_gap: Floats | None
    names: tuple[str, ...]
    asymmetry: Floats
    stated: Bools
    source: str

    def __init__(
        self,
        points: ArrayLike,
        air_gap: ArrayLike | None = None,
        *,
        names: Sequence[str] | None = None,
        asymmetry: ArrayLike = ASYMMETRY,
        stated: ArrayLike | None = None,
        source: str = "",
    ) -> None:
        xy = checked_points(points)
        count = len(xy)
        labels = tuple(map(str, range(1, count + 1) if names is None else names))
        if len(labels) != count:
            raise ValueError(f"there are {len(labels)} names for {count} points; give one for each")
        if air_gap is not None:
            wanted = "the air gap must be a positive height above still water,"
            air_gap = _positive(_each(air_gap, "air gaps", count), wanted)
        wanted = "asymmetry must be a positive factor, such as 1.2;"
        factors = _positive(_each(asymmetry, "asymmetry factors", count), wanted)
        own = _each(np.ndim(asymmetry) > 0 if stated is None else stated, "values of stated", count)
        self.__attrs_init__(  # type: ignore[attr-defined]
            xy, air_gap, labels, factors, np.broadcast_to(own != 0, count), source
        )

    def __len__(self) -> int:
        return len(self.points)

    def __repr__(self) -> str:
        gap = "" if self.air_gap is None else f", smallest air gap {self.air_gap.min():.4g} m"
        return f"<Deck: {counted(len(self), 'point')}{gap}>"


def _each(values: ArrayLike, what: str, count: int) -> Floats:
    array = np.array(values, dtype=float)
    if array.shape not in ((), (count,)):
        raise ValueError(f"there are {array.size} {what} for {count} points; give one, or one each")
    return np.broadcast_to(array, count)


def _positive(values: Floats, wanted: str) -> Floats:
    if (bad := ~((values > 0) & (values < np.inf))).any():
        raise ValueError(f"{wanted} got {values[bad][0]:g}")
    return values

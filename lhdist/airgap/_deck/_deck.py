"""The points of a deck, with their air gaps and asymmetry factors."""

from collections.abc import Iterable, Sequence
from typing import Any

import attrs
import numpy as np
from numpy.typing import ArrayLike

from lhdist._lib import Bools, Floats, counted
from lhdist.airgap._hull._surface import checked_points
from lhdist.waves import SeaState

ASYMMETRY = 1.2


@attrs.frozen(kw_only=True)
class Calibration:
    """The asymmetry factor that one probe gave in one model test. `calibrate` makes it.

    Parameters
    ----------
    asymmetry : float
        The factor with which `upwell` gives `maximum`.
    interval : tuple of float or None
        Its low and high end. None if the analysis had no intervals.
    untested : float
        The factor that the point had before any test. No test lowers it.
    maximum : float
        The probe's largest upwell above still water, in metres.
    corrected : bool
        Whether that is the maximum corrected for the wave train, which was the higher one.
    offset : float
        The mean level above still water that `maximum` includes, in metres.
    duration, fractile, confidence : float
        Those of the analysis.
    sea : lhdist.waves.SeaState
        The tested sea.
    heading : float
        Its direction in degrees.
    spreading : float or None
        Its exponent of cos^n spreading.
    moving, computed_surface : bool
        Whether the factor was found with motions, and with a computed surface.
    source, record : str
        The file of the results, if they were read from one, and that of the probe's record.
    """

    asymmetry: float
    interval: tuple[float, float] | None
    untested: float
    maximum: float
    corrected: bool
    offset: float
    duration: float
    fractile: float
    confidence: float
    sea: SeaState
    heading: float
    spreading: float | None
    moving: bool
    computed_surface: bool
    source: str
    record: str

    def to_dict(self) -> dict[str, Any]:
        """Give plain values for JSON.

        Returns
        -------
        dict
            The attributes by name, with "hs", "tp" and "gamma" in place of the sea.
        """
        values = attrs.asdict(self, recurse=False)
        sea = values.pop("sea")
        values["interval"] = self.interval and list(self.interval)
        return values | {name: getattr(sea, name) for name in ("hs", "tp", "gamma")}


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
        True where you chose the factor for that very point. By default, it is True if `asymmetry`
        lists a value for each point.
    source : str, optional
        The file that it was read from.
    tests : sequence of sequence of Calibration, optional
        For each point, what its probe gave in each model test. `calibrate` adds these.
    warnings : sequence of str, optional
        The warnings of `calibrate`, which a report of this deck repeats.

    Raises
    ------
    ValueError
        If the lengths differ, or an air gap or a factor is not a positive number.

    See Also
    --------
    read_deck : Read the points from a table.
    calibrate : Take the factors from a model test.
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
    tests: tuple[tuple[Calibration, ...], ...]
    warnings: tuple[str, ...]

    def __init__(
        self,
        points: ArrayLike,
        air_gap: ArrayLike | None = None,
        *,
        names: Sequence[str] | None = None,
        asymmetry: ArrayLike = ASYMMETRY,
        stated: ArrayLike | None = None,
        source: str = "",
        tests: Iterable[Iterable[Calibration]] | None = None,
        warnings: Iterable[str] = (),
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
        found = ((),) * count if tests is None else tuple(map(tuple, tests))
        if len(found) != count:
            raise ValueError(
                f"there are tests for {len(found)} of {count} points; list them for each"
            )
        chosen = np.broadcast_to(own != 0, count)
        self.__attrs_init__(  # type: ignore[attr-defined]
            xy, air_gap, labels, factors, chosen, source, found, tuple(warnings)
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

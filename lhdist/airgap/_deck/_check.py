"""The air-gap check of a whole deck, over all seas and headings."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

import attrs
import numpy as np
from numpy.typing import ArrayLike

from lhdist._lib import Floats, Ints, RangeWarning, warn
from lhdist.airgap._deck._upwell import upwell
from lhdist.airgap._hull._headings import (
    MIRROR_HINT,
    checked_headings,
    distinct,
    listed,
    neighbours,
    shared,
    turn,
)
from lhdist.airgap._hull._motions import Motions
from lhdist.airgap._hull._surface import Surface, checked_points
from lhdist.results import checked_shares, long_term
from lhdist.waves import SeaState

#: In degrees. With wider steps, the heading that governs is likely to be missed.
_WIDEST_STEP = 45.001


@attrs.frozen(eq=False, kw_only=True, repr=False)
class DeckCheck:
    """The worst case at each point of a deck. `check_deck` makes it.

    Each array has one value for each point. Heights are in metres.

    Parameters
    ----------
    names : tuple of str
        The names of the points.
    points : ndarray
        Their (x, y).
    air_gap : ndarray or None
        The height of the deck above still water, if it was given.
    asymmetry : ndarray
        The asymmetry factor.
    quantile : ndarray
        The chosen fractile of the largest upwell, in the sea and heading where it is highest.
    expected_maximum, sigma : ndarray
        Of the upwell in that case.
    sea : ndarray of int
        The index of that sea in `seas`.
    heading : ndarray or None
        That heading in degrees. None for a fixed platform in the undisturbed wave.
    seas : tuple of SeaState
        The seas as given.
    shares : ndarray or None
        Their shares of all time, if they were given.
    return_levels : dict
        For each return period in years, the upwell at each point. Empty without shares.
    yearly_rate : ndarray or None
        How many sea states in a year reach the deck, given shares and an air gap.
    settings : dict
        The other inputs, as plain numbers.
    left_out : tuple of str
        The effects that the result does not include.
    """

    names: tuple[str, ...]
    points: Floats
    air_gap: Floats | None
    asymmetry: Floats
    quantile: Floats
    expected_maximum: Floats
    sigma: Floats
    sea: Ints
    heading: Floats | None
    seas: tuple[SeaState, ...]
    shares: Floats | None
    return_levels: dict[float, Floats]
    yearly_rate: Floats | None
    settings: dict[str, Any]
    left_out: tuple[str, ...]

    def __repr__(self) -> str:
        worst = self.order[0]
        found = f"highest upwell {self.quantile[worst]:.2f}"
        if self.margin is not None:
            found = f"smallest margin {self.margin[worst]:.2f}"
        return f"<DeckCheck: {len(self.names)} point(s), {found} m at {self.names[worst]}>"

    @property
    def margin(self) -> Floats | None:
        """The air gap minus `quantile`. Below 0, the water reaches the deck."""
        return None if self.air_gap is None else self.air_gap - self.quantile

    @property
    def order(self) -> Ints:
        """The indices of the points, from the smallest margin or the highest upwell on."""
        scores = -self.quantile if self.margin is None else self.margin
        return np.argsort(scores.round(9), kind="stable")

    def to_dict(self) -> dict[str, Any]:
        """Give the check as plain numbers, lists and text, ready for JSON.

        Returns
        -------
        dict
            With "settings", "left_out", "worst" (the name of a point) and "points".
        """

        def point(index: int) -> dict[str, Any]:
            def at(values: Floats | None) -> float | None:
                return None if values is None else float(values[index])

            sea, gap = self.seas[self.sea[index]], at(self.air_gap)
            arrays = ("air_gap", "asymmetry", "margin", "quantile", "expected_maximum", "sigma")
            return {
                "name": self.names[index],
                "x": at(self.points[:, 0]),
                "y": at(self.points[:, 1]),
                **{name: at(getattr(self, name)) for name in arrays},
                "hs": sea.hs,
                "tp": sea.tp,
                "gamma": sea.gamma,
                "heading": at(self.heading),
                "yearly_rate": at(self.yearly_rate),
                "return_levels": [
                    {
                        "years": years,
                        "level": at(levels),
                        "margin": None if gap is None else at(gap - levels),
                    }
                    for years, levels in self.return_levels.items()
                ],
            }

        return {
            "settings": dict(self.settings),
            "left_out": list(self.left_out),
            "worst": self.names[self.order[0]],
            "points": [point(index) for index in range(len(self.names))],
        }


def check_deck(
    seas: SeaState | Iterable[SeaState],
    motions: Motions | None,
    points: ArrayLike,
    air_gap: ArrayLike | None = None,
    *,
    names: Sequence[str] | None = None,
    headings: ArrayLike | None = None,
    sea_headings: ArrayLike | None = None,
    shares: ArrayLike | None = None,
    years: ArrayLike = (100, 10_000),
    fractile: float = 0.9,
    surface: Surface | None = None,
    asymmetry: ArrayLike = 1.2,
    spreading: float | None = None,
    duration: float = 10800.0,
    mean_inclination: ArrayLike = 0.0,
    slow_inclination: ArrayLike = 0.0,
) -> DeckCheck:
    """Find the smallest air gap at each point of a deck, and the sea and heading that give it.

    Parameters
    ----------
    seas : SeaState or sequence of SeaState
        Such as the points of a contour, or the cells of a scatter diagram.
    motions : Motions or None
        None is a fixed platform.
    points : array_like
        One row of (x, y) in metres for each point.
    air_gap : array_like, optional
        The height of the deck above still water in metres: one value, or one for each point.
    names : sequence of str, optional
        The names of the points. By default they are numbered from 1.
    headings : array_like, optional
        Every sea is tried at each of these, in degrees. The default is all those of the tables.
    sea_headings : array_like, optional
        One heading for each sea, in place of `headings`.
    shares : array_like, optional
        Each sea's share of all time, for the long-term values. A sea with a share of 0 is left
        out altogether. By default, all directions are equally likely. Chosen `headings`, and
        those of a table that does not cover the circle, get equal parts.
    years : array_like
        The return periods of the long-term values.
    fractile : float
        Of the largest upwell in one sea state.
    surface : Surface, optional
        As in `upwell`.
    asymmetry : array_like
        As in `upwell`.
    spreading : float, optional
        As in `upwell`.
    duration : float
        Of one sea state, in seconds.
    mean_inclination, slow_inclination : float or (float, float)
        As in `upwell`, in degrees. They apply in every sea.

    Returns
    -------
    DeckCheck
        With `margin`, `sea`, `heading` and `return_levels` for each point.

    Raises
    ------
    ValueError
        As `upwell` and `lhdist.long_term` do.

    Warns
    -----
    RangeWarning
        As `upwell` and `lhdist.long_term` do, and if the headings are left to the tables and
        are more than 45 degrees apart.

    See Also
    --------
    upwell : The method, with the results of every case.
    lhdist.plot.deck_plan : A picture of the result.

    Examples
    --------
    >>> from lhdist import airgap
    >>> seas = [SeaState(12, 11.5), SeaState(14, 13.5), SeaState(13, 16)]
    >>> check = check_deck(seas, airgap.example_motions(), [(45, 35), (0, 0)], air_gap=14)
    >>> check.margin.round(1), check.sea
    (array([-1.8, -0.6]), array([1, 1]))
    """
    given = (seas,) if isinstance(seas, SeaState) else tuple(seas)
    xy = checked_points(points)
    labels = tuple(map(str, range(1, len(xy) + 1) if names is None else names))
    if len(labels) != len(xy):
        raise ValueError(f"there are {len(labels)} names for {len(xy)} points; give one for each")
    gaps = None if air_gap is None else _checked_gaps(air_gap, len(xy))
    if not 0 < fractile < 1:
        raise ValueError(f"fractile must lie between 0 and 1, such as 0.9; got {fractile:g}")
    weights = np.ones(len(given)) if shares is None else checked_shares(shares)
    if weights.shape != (len(given),):
        raise ValueError(
            f"there are {weights.size} shares for {len(given)} seas; give one for each"
        )
    tables = [table.headings for table in (motions, surface) if table is not None]
    angles, split = _cases(tables, len(given), headings, sea_headings)

    # A table by direction repeats its seas, so each is computed once, at all the headings.
    occurs = np.flatnonzero(weights)
    rows = {sea: row for row, sea in enumerate(dict.fromkeys(given[i] for i in occurs))}
    time = np.zeros((len(rows), angles.size))
    source = np.zeros(time.shape, dtype=np.intp)
    for index in occurs[::-1]:
        time[rows[given[index]]] += weights[index] * split[index]
        source[rows[given[index]], split[index] > 0] = index
    tilts = {"mean_inclination": mean_inclination, "slow_inclination": slow_inclination}
    result = upwell(
        list(rows), motions, xy, angles, surface, asymmetry, spreading, duration=duration, **tilts
    )

    levels = np.where(time[..., None] > 0, result.quantile(fractile), -np.inf)
    # Rounded, so that of two mirrored headings the first governs on every computer.
    row, column = np.divmod(levels.reshape(-1, len(xy)).round(9).argmax(axis=0), angles.size)
    worst = (row, column, np.arange(len(xy)))
    return_levels, yearly_rate = {}, None
    if shares is not None:
        climate = long_term(result, time)
        return_levels = {float(each): climate.return_level(each) for each in np.ravel(years)}
        yearly_rate = None if gaps is None else climate.rate(gaps)
    depth = next((table.depth for table in (motions, surface) if table is not None), np.inf)
    return DeckCheck(
        names=labels,
        points=xy,
        air_gap=gaps,
        asymmetry=result.asymmetry,
        quantile=levels[worst],
        expected_maximum=result.expected_maximum[worst],
        sigma=result.sigma[worst],
        sea=source[row, column],
        heading=angles[column] if tables else None,
        seas=given,
        shares=None if shares is None else weights.copy(),
        return_levels=return_levels,
        yearly_rate=yearly_rate,
        settings={
            "moving": motions is not None,
            "follows_long_waves": motions and motions.follows_long_waves,
            "surface": "undisturbed" if surface is None else "computed",
            "depth": depth if depth < np.inf else None,
            "n_seas": int(occurs.size),
            "total_share": None if shares is None else float(weights.sum()),
            "headings": angles.tolist() if tables else None,
            "headings_by_sea": sea_headings is not None,
            "spreading": spreading,
            "duration": result.duration,
            "fractile": fractile,
            **{name: np.asarray(tilt, dtype=float).tolist() for name, tilt in tilts.items()},
        },
        left_out=_left_out(motions, surface, result.mean, result.slow),
    )


def _checked_gaps(air_gap: ArrayLike, count: int) -> Floats:
    gaps = np.array(air_gap, dtype=float)
    if gaps.shape not in ((), (count,)):
        raise ValueError(
            f"there are {gaps.size} air gaps for {count} points; give one, or one each"
        )
    if (bad := ~((gaps > 0) & (gaps < np.inf))).any():
        raise ValueError(
            f"the air gap must be a positive height above still water, got {gaps[bad][0]:g}"
        )
    return np.broadcast_to(gaps, count)


def _cases(
    tables: list[Floats], count: int, headings: ArrayLike | None, sea_headings: ArrayLike | None
) -> tuple[Floats, Floats]:
    """The headings, and how each sea's time is divided among them."""
    if sea_headings is not None:
        own = checked_headings(sea_headings)
        if headings is not None:
            raise ValueError("each sea has its own heading, so headings cannot be chosen as well")
        if own.size != count:
            raise ValueError(f"there are {own.size} sea_headings for {count} seas; give one each")
        angles = np.unique(own)
        angles = angles[distinct(angles)]
        return angles, np.eye(angles.size)[abs(turn(own[:, None], angles)).argmin(axis=1)]
    if headings is not None:
        angles = checked_headings(headings)
        angles = angles[distinct(angles)]
    elif not tables:
        angles = np.zeros(1)
    elif not (angles := shared(tables)).size:
        raise ValueError("the motions and the surface share no heading; take both from one run")
    elif (steps := neighbours(angles)).max() > _WIDEST_STEP:
        warn(
            f"the computed headings ({listed(angles)} degrees) leave a gap of {steps.max():g} "
            f"degrees, so the worst heading may be missing; compute more, or {MIRROR_HINT}",
            RangeWarning,
        )
    else:  # each heading stands for its sector, however finely a part of the circle was computed
        return angles, np.tile(steps.mean(axis=0) / 360, (count, 1))
    return angles, np.full((count, angles.size), 1 / angles.size)


def _left_out(
    motions: Motions | None, surface: Surface | None, mean: Floats, slow: Floats
) -> tuple[str, ...]:
    moving = motions is not None
    effects = {
        "the platform's motions": not moving,
        "diffraction by the hull": surface is None,
        "the waves that the hull radiates": moving and not (surface and surface.radiated),
        "mean inclination": moving and not np.any(mean),
        "slow inclination": moving and not np.any(slow),
        "slow heave and set-down": moving,
        "run-up on columns": True,
        "non-linear waves beyond the asymmetry factor": True,
        "current": True,
        "tide and storm surge": True,
    }
    return tuple(effect for effect, is_left_out in effects.items() if is_left_out)

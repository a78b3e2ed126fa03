"""The seas of a site, as arrays."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import attrs
import numpy as np
from numpy.typing import ArrayLike

from lhdist._lib import Floats, counted
from lhdist.climate._clock import YEAR, row_durations
from lhdist.climate._crest_models import long_term_of
from lhdist.climate._storm_fit import Choice
from lhdist.climate._storm_levels import StormLongTerm
from lhdist.results import LongTerm, checked_shares
from lhdist.waves import SeaState

GAMMA = SeaState(1, 10).gamma
_THREE_HOURS = 10800.0


@attrs.frozen(eq=False, init=False, repr=False)
class Climate:
    """The seas of a site: a list, a scatter diagram (with `shares`) or a hindcast (with `time`).

    Each array has one value for each row. ``climate[i]`` is row i as a `SeaState`.

    Parameters
    ----------
    hs : array_like
        The significant wave heights in metres, all above 0.
    tp : array_like
        The peak periods in seconds.
    gamma : array_like, optional
        JONSWAP's peak enhancement factor: one value, or one for each row.
    shares : array_like, optional
        Each row's share of all time. Calm seas may be left out, so the sum may be below 1.
    headings : array_like, optional
        Each row's heading in degrees, in the axes of the platform.
    duration : float, optional
        Of one sea state, in seconds. The default is three hours, or a hindcast's usual step.
    time : array_like, optional
        A hindcast's clock, which must rise: seconds, or numpy's dates. Dates are kept as seconds
        since 1970.
    durations : array_like, optional
        The seconds that each row of a hindcast stands for. By default that is the step to the
        next row, and before a gap the step that is usual there. Without a clock it is `duration`.
    years : float, optional
        The years of data in a hindcast, without its gaps. The default is the sum of `durations`.
        It is more if calm rows were left out. None without a clock.
    description : str, optional
        How the table was understood, for the reader of a report.
    sources : tuple of str, optional
        The files that it was read from.

    Raises
    ------
    ValueError
        If a value is not finite or not positive, the lengths differ, or the clock does not rise.

    See Also
    --------
    read : Read them from a table.
    lhdist.airgap.check_deck : Check a deck in these seas.

    Examples
    --------
    >>> site = Climate(hs=[4, 8, 12], tp=[9, 11.5, 14], shares=[0.2, 0.01, 0.0001])
    >>> len(site), site[2]
    (3, SeaState(hs=12.0, tp=14.0, gamma=3.3))
    """

    hs: Floats
    tp: Floats
    gamma: Floats
    shares: Floats | None
    headings: Floats | None
    duration: float
    time: Floats | None
    durations: Floats
    years: float | None
    description: str
    sources: tuple[str, ...]

    def __init__(
        self,
        hs: ArrayLike,
        tp: ArrayLike,
        gamma: ArrayLike = GAMMA,
        *,
        shares: ArrayLike | None = None,
        headings: ArrayLike | None = None,
        duration: float | None = None,
        time: ArrayLike | None = None,
        durations: ArrayLike | None = None,
        years: float | None = None,
        description: str = "",
        sources: Iterable[str] = (),
    ) -> None:
        count = np.size(hs)
        if not count:
            raise ValueError("there are no seas; give at least one")
        if duration is not None and not 0 < duration < math.inf:
            raise ValueError(f"duration must be a positive number of seconds, got {duration:g}")
        if time is None:
            duration = duration or _THREE_HOURS
            if years is not None or (durations is not None and np.unique(durations).size > 1):
                raise ValueError("durations and years belong to a hindcast; give its time as well")
            spans = _rows("duration", duration, count)
        else:
            if shares is not None:
                raise ValueError("a hindcast's clock gives the shares of time; leave shares out")
            time = _checked_clock(time, count)
            spans = _rows(
                "durations", row_durations(time) if durations is None else durations, count
            )
            duration = duration or np.quantile(spans, 0.5, method="lower")
            covered = float(spans.sum() / YEAR)
            years = covered if years is None else float(years)
            if not covered * (1 - 1e-9) <= years < math.inf:
                raise ValueError(f"years is {years:g}, but the rows alone last {covered:g} years")
        if shares is not None:
            shares = _rows("shares", checked_shares(shares), count, positive=False, shared=False)
        if headings is not None:
            headings = _rows("headings", headings, count, positive=False, shared=False)
        self.__attrs_init__(  # type: ignore[attr-defined]
            hs=_rows("hs", hs, count),
            tp=_rows("tp", tp, count),
            gamma=_rows("gamma", gamma, count),
            shares=shares,
            headings=headings,
            duration=float(duration),
            time=time,
            durations=spans,
            years=years,
            description=description,
            sources=tuple(sources),
        )

    @classmethod
    def from_seas(cls, seas: SeaState | Iterable[SeaState], **more: Any) -> Climate:
        """Make a climate of sea states.

        Parameters
        ----------
        seas : SeaState or sequence of SeaState
            One for each row.
        **more
            The keywords of `Climate`, such as `shares`.

        Returns
        -------
        Climate
            With the rows in the same order.

        Examples
        --------
        >>> Climate.from_seas([SeaState(12, 11.5), SeaState(14, 13.5)]).hs
        array([12., 14.])
        """
        listed = [seas] if isinstance(seas, SeaState) else list(seas)
        for sea in listed:
            if not isinstance(sea, SeaState):
                raise TypeError(f"each sea must be a SeaState, such as SeaState(14, 13.5): {sea!r}")
        hs, tp, gamma = np.reshape([(sea.hs, sea.tp, sea.gamma) for sea in listed], (-1, 3)).T
        return cls(hs, tp, gamma, **more)

    def long_term(
        self,
        crests_of_sea: Callable[[SeaState], Any],
        *,
        family: Any = None,
        method: Any = None,
        threshold: float | None = None,
        duration: float | None = None,
    ) -> LongTerm | StormLongTerm:
        """Find the return levels of a crest model, or of any response, in these seas.

        A hindcast goes by its storms, whose most probable maxima are fitted. With `shares`, it is
        the sum of `lhdist.long_term`.

        Parameters
        ----------
        crests_of_sea : callable
            It takes a `SeaState`, and returns the distribution of single crests, one in each
            zero-crossing period, such as `lhdist.waves.forristall`. Or it returns that of the
            largest value, such as `lhdist.maxima` or `lhdist.airgap.upwell`. The distribution may
            have axes for several points. `headings` are not used.
        family : rv_continuous, optional
            The distribution for the storms. With only a `method`, it is `lhdist.weibull3`. With
            neither, a blend of three fits is used that was made for storms.
        method : Estimator or "MLE", optional
            As in `lhdist.fit`. With only a `family`, it is L-moments.
        threshold : float, optional
            The Hs in metres above which a storm begins. The default is exceeded 5% of the time.
        duration : float, optional
            The seconds that a returned maximum covers, if it has no `duration` of its own. By
            default that is the climate's `duration` or three hours, whichever suits its number of
            waves. If that is not clear, it must be given.

        Returns
        -------
        StormLongTerm or lhdist.LongTerm
            Both have `return_level` and `rate`. That of a hindcast also has `interval` and
            `by_threshold`.

        Raises
        ------
        ValueError
            If there is neither `time` nor `shares`, or a hindcast has under 3 years of data or
            under 20 storms.

        Warns
        -----
        RangeWarning
            Of the kind "lone_storm" if up to three storms are far above all others,
            "threshold_too_high" if lower seas govern, "long_steps" if the rows are over 6 hours
            apart, and "uneven_seasons" if the gaps take much of one season. Each kind of warning
            from `crests_of_sea` comes once.

        See Also
        --------
        lhdist.airgap.check_deck : The same for a whole deck and all headings, and much quicker.
        lhdist.plot.return_levels : A picture of a hindcast's result.

        References
        ----------
        P. S. Tromans and L. Vanderschuren, "Response based design conditions in the North Sea:
        application of a new method", 1995.

        Examples
        --------
        Twenty simulated years:

        >>> from scipy import signal, stats
        >>> from lhdist import waves
        >>> noise = np.random.default_rng(2).standard_normal(20 * 2922)
        >>> weather = signal.lfilter([0.44], [1, -0.9], noise)
        >>> hs = stats.weibull_min.isf(stats.norm.sf(weather), 1.4, 0.5, 2.2)
        >>> site = Climate(hs, tp=6 * hs**0.33, time=10800 * np.arange(hs.size))
        >>> crests = site.long_term(lambda sea: waves.forristall(sea.hs, 0.834 * sea.tp))
        >>> crests
        <StormLongTerm: 549 storms above Hs 5.32 m in 20.0 years>
        >>> print(f"{crests.return_level(100):.1f} m", np.round(crests.interval(100), 1))
        16.3 m [15.  18.6]
        """
        return long_term_of(self, crests_of_sea, duration, threshold, Choice.of(family, method))

    def __len__(self) -> int:
        return self.hs.size

    def __getitem__(self, row: int) -> SeaState:
        return SeaState(self.hs[row], self.tp[row], self.gamma[row])

    def __iter__(self) -> Iterator[SeaState]:
        return map(SeaState, self.hs, self.tp, self.gamma)

    def __repr__(self) -> str:
        kind = "" if self.shares is None else " with shares"
        kind = kind if self.years is None else f" in {self.years:.1f} years"
        return f"<Climate: {counted(len(self), 'sea state')}{kind}, Hs up to {self.hs.max():.4g} m>"


def _rows(
    name: str, values: ArrayLike, count: int, *, positive: bool = True, shared: bool = True
) -> Floats:
    """A copy that cannot be changed. A `shared` value may be given once for all rows."""
    array: Floats = np.ma.filled(np.ma.array(values, dtype=float, copy=True), np.nan)
    if array.shape != (count,) and not (array.ndim == 0 and (shared or count == 1)):
        given = (
            f"are {array.size} {name}" if array.ndim < 2 else f"is {name} of shape {array.shape}"
        )
        raise ValueError(f"there {given} for {count} seas; give one for each, in a flat list")
    array = np.broadcast_to(array, count)
    if (bad := ~np.isfinite(array) | (positive & (array <= 0))).any():
        raise ValueError(
            f"{name} must be a {'positive, ' * positive}finite number, got {array[bad][0]:g} "
            f"at index {bad.argmax()}"
        )
    return array


def _checked_clock(time: ArrayLike, count: int) -> Floats:
    given = np.asarray(time)
    if given.dtype.kind in "Mm":
        since = given - np.datetime64(0, "s") if given.dtype.kind == "M" else given
        given = since / np.timedelta64(1, "s")
    seconds = _rows("time", given, count, positive=False, shared=False)
    if count < 2:
        raise ValueError("a hindcast needs at least two rows, to show its time step")
    if (back := np.diff(seconds) <= 0).any():
        raise ValueError(
            f"the clock stands still or runs backwards at index {back.argmax() + 1}; "
            "sort the rows by time, and give each time once"
        )
    return seconds

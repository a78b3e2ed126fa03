"""The largest value over many sea states: yearly rates and return levels."""

from __future__ import annotations

from collections.abc import Callable

import attrs
import numpy as np
from numpy.typing import ArrayLike

from lhdist._lib import Bools, Floats, Ints, Numbers, RangeWarning, quiet, warn
from lhdist._solvers import find_root_of_whole
from lhdist.results._sea_maxima import Maxima

#: Sea states within this share of the highest or lowest one make up that end of the table.
_END = 0.05
_LOWEST, _HIGH, _HIGHEST = -1, 1, 2
_TOLERANCE = 1e-10


@attrs.frozen(eq=False, repr=False)
class LongTerm:
    """The largest values over all sea states of a site. `long_term` makes it.

    Its methods give one value for each point, if the distribution has axes after those of the
    sea states.

    Parameters
    ----------
    maxima : distribution
        Of the largest value in each sea state.
    counts : ndarray
        How often each sea state occurs in a year, at all points or at each.
    ends : ndarray of int
        Marks of the highest and the lowest sea states, at each point.
    axes : tuple of int
        The axes of the sea states.

    See Also
    --------
    long_term : The method, and an example.
    """

    _maxima: Maxima
    _counts: Floats
    _ends: Ints
    _axes: tuple[int, ...]

    def __repr__(self) -> str:
        count = np.prod(self._counts.shape[: len(self._axes)], dtype=int)
        return f"<LongTerm: {count} sea state(s), results of the shape {self._points}>"

    @property
    def _points(self) -> tuple[int, ...]:
        return self._ends.shape[len(self._axes) :]

    @property
    @quiet
    def longest_period(self) -> Numbers:
        """The longest return period that the table supports, in years: that of its highest sea."""
        return 1 / np.where(self._ends == _HIGHEST, self._counts, 0).sum(axis=self._axes)

    def is_lower_bound(self, years: ArrayLike) -> Bools:
        """Tell whether a return level is only a lower bound, because the table stops too low.

        A table cannot support a return period in which its highest sea comes more than once,
        since higher seas then come too. Every table of observed seas is like that for periods
        longer than its record.

        Parameters
        ----------
        years : array_like
            Return periods in years.

        Returns
        -------
        bool or ndarray
            The axes of `years` come first, then those of the points.
        """
        return np.greater.outer(checked_periods(years), self.longest_period * (1 + 1e-9))

    def rate(self, level: ArrayLike) -> Numbers:
        """Give the mean number of sea states in a year whose maximum exceeds a level.

        Parameters
        ----------
        level : array_like
            In the unit of the maxima. It broadcasts against the points, so it may hold the
            air gap of each.

        Returns
        -------
        float or ndarray
            The yearly rate. Its inverse is the return period in years, and
            ``1 - exp(-rate)`` is the probability of at least one exceedance in a year.
        """
        return self._for_each(lambda x: self._rates(x).sum(axis=self._axes), level)

    def contributions(self, level: ArrayLike) -> Floats:
        """Give each sea state's share of the yearly rate of exceeding a level.

        Parameters
        ----------
        level : array_like
            In the unit of the maxima, such as a result of `return_level`. It broadcasts against
            the points.

        Returns
        -------
        ndarray
            The axes of the sea states come first, and the shares sum to one over them. They
            are NaN for a level that no sea state reaches.
        """
        return self._for_each(self._contributions, level)

    def return_level(self, years: ArrayLike) -> Numbers:
        """Give the level that is exceeded once in `years` years on average.

        Parameters
        ----------
        years : array_like
            Return periods in years.

        Returns
        -------
        float or ndarray
            The axes of `years` come first, then those of the points.

        Raises
        ------
        ValueError
            If all the sea states together occur less often than once in `years` years.

        Warns
        -----
        RangeWarning
            Of the kind "table_too_low", if `is_lower_bound` holds or the highest sea states give
            more than half of the exceedances. Of the kind "table_too_high", if the lowest do so
            and calm sea states were left out.
        """
        periods, total = checked_periods(years), self._counts.sum(axis=self._axes).min()
        if np.any(periods * total <= 1):
            raise ValueError(
                f"the sea states cannot give a return period of {periods.min():g} years: all "
                f"together they occur only once in {1 / total:,.4g} years. Add the lower sea "
                "states, check that the shares are of all time, or ask for a longer period"
            )
        levels = [self._solve(period) for period in periods.flat]
        return np.reshape(levels, periods.shape + self._points)[()]

    @quiet
    def _rates(self, level: Floats) -> Floats:
        return np.where(self._counts > 0, self._counts * self._maxima.sf(level), 0)

    @quiet
    def _contributions(self, level: Floats) -> Floats:
        rates = self._rates(level)
        return rates / rates.sum(axis=self._axes)

    def _for_each(self, compute: Callable[[Floats], Floats], level: ArrayLike) -> Numbers:
        """Call `compute` for one level a point at a time, so that memory stays that of a table."""
        points = self._points
        levels = checked_heights(level, points)
        outer = levels.shape[: levels.ndim - len(points)]
        results = np.array([compute(levels[index]) for index in np.ndindex(outer)])
        seas = results.ndim - 1 - len(points)
        results = np.moveaxis(results, 0, seas)
        return results.reshape(results.shape[:seas] + outer + points)[()]

    @quiet
    def _solve(self, years: float) -> Floats:
        # If all sea states exceeded a level equally often, each would do so with this probability.
        chance = 1 / (years * self._counts.sum(axis=self._axes))
        each = self._maxima.isf(chance if chance.size > 1 else chance.item())
        low, high = _range(each, self._counts > 0, self._axes)
        if not np.isfinite(high - low).all():
            raise ValueError(
                f"the distribution of maxima has no finite level for {years:g} years; ask for a "
                "shorter return period"
            )

        def excess(x: Floats) -> Floats:
            rates = self._rates(x).sum(axis=self._axes)
            return np.log(np.maximum(years * rates, np.finfo(float).tiny))

        level = find_root_of_whole(excess, low, high, _TOLERANCE)
        if self._ends.any():
            self._warn_if_cut_short(years, self._contributions(level))
        return level

    def _warn_if_cut_short(self, years: float, contributions: Floats) -> None:
        def carried_by(end: Bools) -> float:
            return float(np.max(contributions.sum(axis=self._axes, where=end)))

        level, higher = f"the {years:,g}-year level", "add higher, rarer sea states"
        high, low = carried_by(self._ends >= _HIGH), carried_by(self._ends == _LOWEST)
        share = f"sea states give up to {max(high, low):.0%} of the exceedances of {level}"
        if np.any(self.is_lower_bound(years)):
            longest = float(f"{np.min(self.longest_period):.3g}")
            warn(
                f"the highest sea states give up to {high:.0%} of the exceedances of {level}, and "
                f"come once in {longest:,.10g} years, so the level is only a lower bound; {higher}",
                RangeWarning,
                "table_too_low",
            )
        elif high > 0.5:
            message = f"the highest {share}, so the level may be too low; {higher}"
            warn(message, RangeWarning, "table_too_low")
        elif low > 0.5:
            message = f"the lowest {share}, so the level may be too low; add lower sea states"
            warn(message, RangeWarning, "table_too_high")


def checked_periods(years: ArrayLike) -> Floats:
    periods = np.asarray(years, dtype=float)
    if not np.all((periods > 0) & (periods < np.inf)):
        raise ValueError(f"years must be a positive return period in years, got {years!r}")
    return periods


def checked_heights(level: ArrayLike, points: tuple[int, ...]) -> Floats:
    """The heights, with the axes of the points last."""
    levels = np.asarray(level, dtype=float)
    if np.isnan(levels).any():
        raise ValueError("level holds NaN; give a height in the unit of the maxima")
    try:
        return np.broadcast_to(levels, levels.shape[: max(levels.ndim - len(points), 0)] + points)
    except ValueError:
        raise ValueError(
            f"level has the shape {levels.shape}, but the points have {points}; give one "
            "level, or one for each point, or add a last axis of length 1"
        ) from None


def table_ends(heights: Floats, shares: Floats | None = None, axes: tuple[int, ...] = (0,)) -> Ints:
    """Marks of a table's ends: 2 for its highest sea, 1 for those near it, -1 for the lowest.

    The lowest count as an end only if calm seas were left out, or if there are no `shares` to tell.
    """
    lowest, highest = _range(heights, True if shares is None else shares > 0, axes)
    is_cut = shares is None or shares.sum(axis=axes) <= 0.99
    ends = {
        _HIGHEST: heights >= highest - 1e-9 * abs(highest),
        _HIGH: heights >= highest - _END * abs(highest),
        _LOWEST: (heights <= lowest + _END * abs(lowest)) & is_cut,
    }
    return np.select(list(ends.values()), list(ends))


def _range(values: Floats, occurs: ArrayLike, axes: tuple[int, ...]) -> tuple[Floats, Floats]:
    """The lowest and highest value among the sea states that occur."""
    values, occurs = np.broadcast_arrays(values, occurs)
    return (
        values.min(axis=axes, where=occurs, initial=np.inf),
        values.max(axis=axes, where=occurs, initial=-np.inf),
    )

"""The return levels of a hindcast, with their intervals."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable
from typing import Any

import attrs
import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from lhdist._lib import Bools, Floats, Ints, Numbers, RangeWarning, collected, run_all, warn
from lhdist.climate._storm_fit import WEIGHTS, Choice, StormFit, second_kind
from lhdist.climate._storms import StormMaxima
from lhdist.results import Interval, checked_heights, checked_periods

#: A return period of more than this many times the record is far beyond it.
_FAR = 10
_LONGEST_PERIOD = 1e8  # years
_RESAMPLES = 200
#: For each standard error of confidence, the logarithms of an interval's low and high end move by
#: these multiples of the resamples' standard deviation, of the extrapolation, and of the hint at a
#: second kind of storm. They were chosen on simulated sites.
_MARGINS = np.array([[-1.0, -0.03, 0.0], [1.2, 0.1, 0.13]])


@attrs.frozen(eq=False, repr=False, slots=False)
class StormLongTerm:
    """The largest values at a site, from the storms of its hindcast. `Climate.long_term` makes it.

    Its methods give one value for each point, if the response has several.

    Parameters
    ----------
    years : float
        The years of data, without the gaps.
    threshold : float
        The Hs in metres above which a storm begins.
    rows : ndarray of int
        For each storm, the row of the hindcast with its highest Hs.
    storms : tuple
        Their most probable maxima by point and heading, with their scatter.
    fits : dict
        The fit at each threshold.
    offsets : ndarray
        The mean and the slow part at each point. A crest c reaches ``mean + hypot(c, slow)``.
    choice : object
        The family and the estimator.
    progress : bool or None
        Whether the resampling shows progress.

    See Also
    --------
    Climate.long_term : The method, and an example.
    lhdist.plot.return_levels : A picture of the result.
    """

    years: float
    threshold: float
    rows: Ints
    _storms: StormMaxima
    _fits: dict[float, StormFit]
    _offsets: Floats
    _choice: Choice
    _progress: bool | None

    def __repr__(self) -> str:
        return (
            f"<StormLongTerm: {self.n_storms} storms above Hs {self.threshold:.3g} m in "
            f"{self.years:.1f} years{f', results of the shape {self.shape}' * bool(self.shape)}>"
        )

    @property
    def n_storms(self) -> int:
        """The number of storms."""
        return self.rows.size

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of the points."""
        return self._offsets.shape[1:]

    def return_level(self, years: ArrayLike) -> Numbers:
        """Give the height that a storm exceeds once in `years` years on average.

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
            If a period holds fewer than two storms.

        Warns
        -----
        RangeWarning
            Of the kind "beyond_record", for a period of more than ten times the years of data.
        """
        return self._for_each(self._fit.level, self._checked(years))

    def interval(self, years: ArrayLike, confidence: float = 0.95) -> Interval:
        """Give the confidence interval of a return level.

        It holds the scatter of resampled storms, and a margin for a tail of another shape than the
        fitted one. It reaches higher if the largest storms stand out, as cyclones do. It leaves out
        the errors of the hindcast and of the crest model. Every call gives the same result.

        Parameters
        ----------
        years : array_like
            As in `return_level`.
        confidence : float, optional
            Between 0 and 1.

        Returns
        -------
        Interval
            With `low` and `high`, each shaped as the return level.
        """
        if not 0 < confidence < 1:
            raise ValueError(f"confidence must lie between 0 and 1, such as 0.95; got {confidence}")
        errors, periods = special.ndtri(0.5 + confidence / 2), self._checked(years)
        known = self._fit.level(self.years / 10)
        hint = second_kind(self._storms.at_worst_heading().most_probable[:, 0])

        def ends(years: float) -> Floats:
            level = self._fit.level(years)
            scatter = np.nanstd(np.log(self._resampled.level(years)), axis=1)
            beyond = np.log(np.maximum(level / known, 1))
            unseen = hint * np.clip(np.log10(10 * years / self.years), 0, 1)
            return level * np.exp(errors * _MARGINS @ [scatter, beyond, unseen])

        both = np.reshape([ends(each) for each in periods.flat], (*periods.shape, 2, *self.shape))
        return Interval(*self._heights(np.moveaxis(both, periods.ndim, 0)))  # type: ignore[misc]

    def by_threshold(self, years: ArrayLike) -> dict[float, Numbers]:
        """Show how much a return level depends on the threshold.

        The other thresholds are exceeded for twice and for 0.4 times as long: the 90 and the 98%
        point of Hs, beside the default. One that gives too few storms or no fit is left out.

        Parameters
        ----------
        years : array_like
            As in `return_level`.

        Returns
        -------
        dict
            The return levels by the threshold's Hs, from the lowest threshold on.
        """
        periods = self._checked(years)
        return {
            hs: self._for_each(fit.level, periods)
            for hs, fit in sorted(self._fits.items())
            if np.all(periods * fit.per_year >= 2)
        }

    def is_lower_bound(self, years: ArrayLike) -> Bools:
        """Tell whether a return level is only a lower bound, as `lhdist.LongTerm` does.

        Parameters
        ----------
        years : array_like
            Return periods in years.

        Returns
        -------
        bool or ndarray
            Always False, since the fit reaches beyond the highest storm.
        """
        return np.zeros(checked_periods(years).shape + self.shape, bool)[()]

    def rate(self, level: ArrayLike) -> Numbers:
        """Give the mean number of storms in a year whose maximum exceeds a height.

        Parameters
        ----------
        level : array_like
            The height. It broadcasts against the points, so it may hold the air gap of each.

        Returns
        -------
        float or ndarray
            The yearly rate. Seas below the threshold do not count, so it is at most the number of
            storms in a year.
        """
        mean, slow = self._offsets
        above = np.maximum(checked_heights(level, self.shape) - mean, slow)
        crests = np.sqrt(above**2 - slow**2)
        rates = [self._fit.rate(each) for each in crests.reshape(-1, mean.size)]
        return np.reshape(rates, crests.shape)[()]

    def most_probable(self, *, fitted: bool = False) -> tuple[Floats, Floats]:
        """Give the storms' most probable maxima from the largest on, with their return periods.

        A storm's real maximum scatters about this value, so the return levels are higher. If the
        storms may have any heading, these are the values of the same rank among all headings.

        Parameters
        ----------
        fitted : bool, optional
            Whether to give the curve that was fitted to them instead.

        Returns
        -------
        periods : ndarray
            In years. That of the k-th storm is the years of data over k - 1/2.
        heights : ndarray
            The storms come first, then the axes of the points.
        """
        fit = self._fit
        values = (fit.fitted if fitted else self._storms).most_probable
        masses = WEIGHTS[::-1] if fitted else np.full(self.n_storms, 1 / self.n_storms)
        ranks, shares = masses.cumsum() - masses / 2, np.outer(fit.weights, masses).ravel()

        def pooled(at_point: Floats) -> Floats:
            heights = np.sort(at_point)[:, ::-1].ravel()
            order = np.argsort(-heights)
            return np.interp(ranks, shares[order].cumsum() - shares[order] / 2, heights[order])

        crests = np.transpose([pooled(each) for each in values])
        return 1 / (fit.per_year * ranks), self._heights(crests.reshape(-1, *self.shape))

    def select(self, point: int | tuple[int, ...]) -> StormLongTerm:
        """Give the result of one point.

        Parameters
        ----------
        point : int or tuple of int
            Its index.

        Returns
        -------
        StormLongTerm
            With the shape ``()``.
        """
        flat = np.arange(self._offsets[0].size).reshape(self.shape)[point].item()
        fits = {hs: attrs.evolve(f, fitted=f.fitted.at(flat)) for hs, f in self._fits.items()}
        offsets = self._offsets.reshape(2, -1)[:, flat]
        return attrs.evolve(self, storms=self._storms.at(flat), fits=fits, offsets=offsets)

    def to_dict(self) -> dict[str, Any]:
        """Give what the return levels rest on, ready for JSON.

        Returns
        -------
        dict
            With "years", "n_storms", "threshold", "family" and "method".
        """
        numbers = {name: getattr(self, name) for name in ("years", "n_storms", "threshold")}
        return numbers | self._choice.to_dict()

    @property
    def _fit(self) -> StormFit:
        return self._fits[self.threshold]

    @functools.cached_property
    def _resampled(self) -> StormFit:
        """By point and resample. All points share the draws, so that equal points stay equal."""
        draws = np.random.default_rng(0).integers(self.n_storms, size=(_RESAMPLES, self.n_storms))
        worst = self._storms.at_worst_heading()

        def refitted(point: int) -> StormFit:
            heights, *scatter = (each[None] for each in worst.at(point))
            storms = StormMaxima(np.sort(heights.ravel())[None, draws[:, None]], *scatter)
            with collected():
                return StormFit.of(storms, np.ones(1), self.years, self._choice)

        tasks = [functools.partial(refitted, point) for point in range(self._offsets[0].size)]
        return StormFit.joined(run_all(tasks, 1, self._progress))

    def _checked(self, years: ArrayLike) -> Floats:
        periods, shortest = checked_periods(years), 2 / self._fit.per_year
        if np.any(periods < shortest):
            raise ValueError(
                f"the storms cannot give a return period of {periods.min():g} years, which is less "
                f"than the time of two storms; ask for {math.ceil(100 * shortest) / 100:g} years "
                "or more, or choose a threshold that gives more storms"
            )
        if np.any(periods > _LONGEST_PERIOD):
            raise ValueError(
                f"a return period of {periods.max():g} years is beyond any fit; give it in years, "
                f"up to {_LONGEST_PERIOD:,.0f}"
            )
        if (far := periods[periods > _FAR * self.years]).size:
            warn(
                f"a return period of {far.min():,.0f} years is far beyond the {self.years:.1f} "
                "years of data, so its level rests on the fitted tail and not on observed storms; "
                "heed its interval",
                RangeWarning,
                "beyond_record",
            )
        return periods

    def _for_each(self, crest_of: Callable[[float], Floats], periods: Floats) -> Numbers:
        crests = [crest_of(period) for period in periods.flat]
        return self._heights(np.reshape(crests, periods.shape + self.shape))

    def _heights(self, crests: Floats) -> Numbers:
        mean, slow = self._offsets
        return mean + np.hypot(crests, slow)

"""The storms of a hindcast, and the most probable maximum of each."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from lhdist._lib import Floats, Ints, Numbers, RangeWarning, counted, quiet, warn
from lhdist.climate._clock import LONGEST_STEP, YEAR

if TYPE_CHECKING:
    from lhdist.climate._climate import Climate

#: A longer time below the threshold ends a storm, in seconds.
_PAUSE = 48 * 3600.0
#: The share of all time above the default threshold, and the multiples of it that are also tried.
_STORMY, _ALSO_TRIED = 0.05, (2.0, 0.4)
_FEWEST_YEARS, _FEWEST_STORMS = 3, 20
#: The usual Tp of any site lies between these, in seconds.
_PERIODS = (1.0, 50.0)
#: The scatter of a storm's maximum is that of so many of the largest storms, and is measured at
#: this multiple of their most probable maxima.
_LARGEST, _ABOVE = 10, 1.12


class Storms(NamedTuple):
    """The rows of a hindcast whose Hs is above `threshold`. `starts` counts among these rows."""

    threshold: float
    rows: Ints
    starts: Ints


class Crests(NamedTuple):
    """Each row has ``exp(log_waves - (x / scale) ** power)`` crests above x. The rows come last."""

    log_waves: Floats
    scale: Floats
    power: Numbers

    def take(self, rows: Ints) -> Crests:
        return Crests(*(each[..., rows] if np.ndim(each) else each for each in self))  # type: ignore[index]

    def at(self, points: slice) -> Crests:
        return Crests(*(each[points] for each in self))  # type: ignore[index]


class StormMaxima(NamedTuple):
    """A storm has ``exp(log_waves * (1 - (x / most_probable) ** power))`` crests above x.

    The storms come last, and share `log_waves` and `power`. This is Tromans and Vanderschuren's
    form, whose power of 2 holds for Rayleigh crests.
    """

    most_probable: Floats
    log_waves: Floats
    power: Floats

    def at(self, point: int) -> StormMaxima:
        return StormMaxima(*(each[[point]] for each in self))

    def size(self) -> Floats:
        """The mean of the largest storms."""
        return np.sort(self.most_probable)[..., -_LARGEST:].mean(axis=-1)

    def at_worst_heading(self) -> StormMaxima:
        """Of storms by point and heading, each point's heading with the highest large storms."""
        worst = self.size().argmax(axis=1)[:, None, None]
        return StormMaxima(*(np.take_along_axis(each, worst, axis=1) for each in self))


def storms_of(site: Climate, threshold: float | None) -> list[Storms]:
    """The storms above the chosen threshold, and then those above a lower and a higher one."""
    assert site.time is not None
    assert site.years is not None
    if threshold is not None and not threshold > 0:
        raise ValueError(f"threshold is an Hs in metres, above 0; got {threshold}")
    if round(site.years, 2) < _FEWEST_YEARS:
        raise ValueError(
            f"the hindcast holds {site.years:.3g} years of data, not counting its gaps, and return "
            f"levels need at least {_FEWEST_YEARS} years; give a longer record, best of 20 years "
            "or more. To check these seas as a list, remove the times from the table"
        )
    _check_units(site)
    time, ends = site.time, site.time + site.durations
    order = np.argsort(site.hs)[::-1]
    elapsed = np.cumsum(site.durations[order])
    # If calm rows were left out, all the others may be in storms.
    heights = np.append(site.hs[order], np.nextafter(site.hs.min(), 0))

    def exceeded_for(seconds: float) -> float:
        return heights[np.searchsorted(elapsed, seconds, "right")]

    def above(hs: float) -> Storms:
        rows = np.flatnonzero(site.hs > hs)
        pauses = time[rows] - np.append(-np.inf, ends[rows])[:-1]
        return Storms(float(hs), rows, np.flatnonzero(pauses > _PAUSE))

    stormy = _STORMY * site.years * YEAR
    chosen = above(exceeded_for(stormy) if threshold is None else threshold)
    if (count := chosen.starts.size) < _FEWEST_STORMS:
        raise ValueError(
            f"too few storms: the hindcast has {counted(count, 'storm')} above the threshold Hs "
            f"{chosen.threshold:.3g} m, and a fit needs {_FEWEST_STORMS}. A storm ends after "
            f"{_PAUSE / 3600:g} hours below the threshold, and the highest Hs is "
            f"{site.hs.max():.3g} m; choose another threshold, or give a longer record"
        )
    _warn_of_uneven_seasons(time, site.durations, site.years)
    stormy = stormy if threshold is None else site.durations[chosen.rows].sum()
    others = (above(exceeded_for(factor * stormy)) for factor in _ALSO_TRIED)
    return [chosen, *(each for each in others if each.starts.size >= _FEWEST_STORMS)]


def _check_units(site: Climate) -> None:
    """A `Climate` that was made from arrays has passed no reader's checks."""
    if not _PERIODS[0] < (tp := np.median(site.tp)) < _PERIODS[1]:
        raise ValueError(
            f"the hindcast's usual Tp is {tp:.3g} s, which no sea has; give tp as a period in "
            "seconds, and not as a frequency"
        )
    step = np.median(site.durations)
    lasts = f"the hindcast's rows last {step / 3600:,.10g} hours"
    if step > _PAUSE:
        raise ValueError(
            f"{lasts}, which is too long to tell its storms apart; give time in seconds or as "
            f"dates, with a sea at least every {LONGEST_STEP / 3600:g} hours"
        )
    if step > 1.01 * LONGEST_STEP:
        warn(
            f"{lasts}, so they miss the peaks of its storms and the return levels may be too low; "
            f"give a sea at least every {LONGEST_STEP / 3600:g} hours",
            RangeWarning,
            "long_steps",
        )


def _warn_of_uneven_seasons(time: Floats, durations: Floats, years: float) -> None:
    if durations.sum() < 0.9 * years * YEAR:  # calm rows were left out, so the gaps are not known
        return
    months = np.bincount((time % YEAR * (12 / YEAR)).astype(np.intp), durations, 12)
    seasons = months + np.roll(months, 1) + np.roll(months, 2)
    if (least := seasons.min() / seasons.max()) < 0.6:
        warn(
            f"the hindcast's gaps are not spread over the year: one season has only {least:.0%} as "
            "much data as another. If that is the stormy season, the return levels are too low; "
            "fill the gaps, or use whole years only",
            RangeWarning,
            "uneven_seasons",
        )


@quiet
def storm_maxima(crests: Crests, starts: Ints) -> StormMaxima:
    log_waves, scale, power = crests
    lengths = np.diff(starts, append=scale.shape[-1])

    def in_rows(height: Floats) -> tuple[Floats, Floats]:
        exponent = (height.repeat(lengths, axis=-1) / scale) ** power
        return np.exp(log_waves - exponent), exponent

    def summed(values: Floats) -> Floats:
        return np.add.reduceat(values, starts, axis=-1)

    # The count's logarithm is convex in this power of the height, so Newton's method rises straight
    # to the root from the height that one row alone gives.
    steepest = np.max(power, axis=-1, keepdims=True) if np.ndim(power) else power
    height = np.maximum.reduceat(scale * np.maximum(log_waves, 0) ** (1 / power), starts, axis=-1)
    for _ in range(100):
        counts, exponent = in_rows(height)
        excess = np.log(total := summed(counts))
        slope = summed(counts * exponent * power) / total
        height *= (1 + steepest * excess / slope) ** (1 / steepest)
        if not (excess > 1e-3).any():
            break

    largest = height >= np.sort(height, axis=-1)[..., -_LARGEST, None]
    counts, _ = in_rows(_ABOVE * height)
    total = np.maximum(summed(counts), np.finfo(float).tiny)
    powers = np.clip(summed(counts * power) / total, np.min(power), None)
    fall, shared = (
        np.mean(each, axis=-1, where=largest, keepdims=True) for each in (-np.log(total), powers)
    )
    return StormMaxima(height, fall / (_ABOVE**shared - 1), shared)

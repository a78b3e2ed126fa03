"""The long-term values of any crest model: a function from a sea state to a distribution."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any

import attrs
import numpy as np
from numpy.typing import ArrayLike

from lhdist._lib import Floats, Ints, LhdistWarning, Numbers, collected, quiet, warn
from lhdist._solvers import find_root
from lhdist.climate._by_storms import by_storms, rows_of
from lhdist.climate._storm_fit import Choice
from lhdist.climate._storm_levels import StormLongTerm
from lhdist.climate._storms import Crests, storms_of
from lhdist.results import (
    LongTerm,
    Maxima,
    are_crests,
    duration_of,
    long_term,
    waves_of,
)
from lhdist.waves import SeaState

if TYPE_CHECKING:
    from lhdist.climate._climate import Climate

_THREE_HOURS = 10800.0
#: Rows within these steps of ln(Hs), ln(Tp) and ln(gamma) share one call of the crest model.
_CLASSES = (0.05, 0.0125, 0.1)
#: A row's crests are matched where the logarithm of their number has these values.
_FIRST, _FALL = 1.0, 3.0


@attrs.frozen
class _InDuration:
    """The largest of `count` values of a distribution, which together last for `duration`."""

    each: Maxima
    count: float
    duration: float

    @quiet
    def sf(self, x: ArrayLike) -> Numbers:
        return -np.expm1(self.count * np.log1p(-self.each.sf(x)))

    @quiet
    def isf(self, q: ArrayLike) -> Numbers:
        return self.each.isf(-np.expm1(np.log1p(np.negative(q)) / self.count))


def long_term_of(
    site: Climate,
    crests_of_sea: Callable[[SeaState], Any],
    duration: float | None,
    threshold: float | None,
    choice: Choice,
) -> LongTerm | StormLongTerm:
    if hasattr(crests_of_sea, "sf") or not callable(crests_of_sea):
        raise TypeError(
            "crests_of_sea must be a function from a SeaState to a distribution, such as "
            f"lambda sea: waves.forristall(sea.hs, 0.834 * sea.tp); got {crests_of_sea!r}"
        )
    if duration is not None and not 30 < duration < np.inf:
        raise ValueError(f"duration is the seconds that a maximum covers, above 30; got {duration}")

    def maxima_in(seas: Iterable[SeaState]) -> list[_InDuration]:
        return _maxima(crests_of_sea, seas, site.duration, duration)

    if site.time is not None:
        found = storms_of(site, threshold)
        crests, offsets = _crests(site, rows_of(found), maxima_in)
        return by_storms(
            site, found, lambda _, points: crests.at(points), np.ones(1), offsets, choice
        )
    if site.shares is None:
        raise ValueError(
            "a list of seas does not say how often they come; give the Climate shares, or a "
            "hindcast's time"
        )
    if threshold is not None or choice.family is not None:
        raise ValueError(
            "only the storms of a hindcast are fitted; leave out family, method and threshold"
        )
    # A sea with a share of 0 keeps its place, but need not suit the crest model.
    rows = np.flatnonzero(site.shares).tolist()
    maxima = dict(zip(rows, maxima_in(map(site.__getitem__, rows)), strict=True))
    every = [maxima.get(row, maxima[rows[0]]) for row in range(len(site))]
    return long_term(every, site.shares, hs=site.hs)


def _maxima(
    model: Callable[[SeaState], Any], seas: Iterable[SeaState], usual: float, stated: float | None
) -> list[_InDuration]:
    """The model in each sea. Of its warnings, that of the highest sea stands for each kind."""
    found = []
    doubts: dict[tuple[type, str], list[tuple[SeaState, LhdistWarning]]] = {}
    for sea in seas:
        try:
            with collected() as caught:
                found.append(_in_duration(model(sea), sea, usual, stated))
        except Exception as error:
            error.add_note(f"This came from crests_of_sea({sea}).")
            raise
        for each in caught:
            doubts.setdefault((type(each), each.kind), []).append((sea, each))
    for (category, kind), alike in doubts.items():
        sea, doubt = max(alike, key=lambda pair: pair[0].hs)
        warn(f"in seas up to Hs {sea.hs:.3g} m (with Tp {sea.tp:.3g} s): {doubt}", category, kind)
    return found


def _in_duration(given: Any, sea: SeaState, usual: float, stated: float | None) -> _InDuration:
    if not (hasattr(given, "sf") and hasattr(given, "isf")):
        raise TypeError(
            "crests_of_sea must return a distribution of single crests or of maxima, such as "
            f"scipy.stats.rayleigh(scale=sea.sigma); got {type(given).__name__}"
        )
    if stated is None and are_crests(given):
        return _InDuration(given, sea.n_waves(usual), usual)
    own = duration_of(given)
    if own and stated and not np.isclose(own, stated):
        raise ValueError(f"duration is {stated:g} s, but the maxima are of {own:g} s; leave it out")
    if stated and are_crests(given):
        raise ValueError(
            "duration is for maxima, but this is a distribution of single crests; leave duration "
            "out. If it does describe maxima, return lhdist.maxima(distribution, 1)"
        )
    if not (seconds := own or stated):
        # A function may well give three-hour maxima in an hourly hindcast. Their waves tell.
        lasts = waves_of(given) * sea.tz
        fitting = {each for each in (usual, _THREE_HOURS) if 0.7 < lasts / each < 1.4}
        if len(fitting) != 1 and (usual != _THREE_HOURS or lasts > 2 * sea.tz):
            raise ValueError(
                f"the climate's sea states last {usual:g} s, but it is not clear how long these "
                "maxima do; give their duration in seconds, or return single crests"
            )
        seconds = fitting.pop() if fitting else usual
    return _InDuration(given, usual / seconds, usual)


@quiet
def _crests(
    site: Climate, rows: Ints, maxima_in: Callable[[Iterable[SeaState]], list[_InDuration]]
) -> tuple[Crests, Floats]:
    """A Weibull tail for each point and row, and the offsets of the points.

    The model is asked for the mean sea of each narrow class, and scaled to each row by Hs.
    """
    seas = np.array([site.hs[rows], site.tp[rows], site.gamma[rows]])
    _, classes = np.unique(np.log(seas).T // _CLASSES, axis=0, return_inverse=True)
    classes = classes.ravel()
    means = np.array([np.bincount(classes, each) for each in seas]) / np.bincount(classes)
    hours = max(3600 / site.duration, 1)
    chances = [1.0, *-np.expm1(-np.exp(_FIRST - _FALL * np.arange(3)) / hours)]
    table = np.array(
        [[each.isf(q) for q in chances] for each in maxima_in(map(SeaState, *means))], float
    )
    lowest, *heights = np.moveaxis(table, 0, -1)
    # A lower end that all seas share, such as a tide, does not grow with the storms.
    mean = np.where(np.ptp(lowest, axis=-1) == 0, lowest[..., 0], 0)
    first, second, third = (each.reshape(mean.size, 1, -1) for each in heights - mean[..., None])
    if not (valid := (first > 0) & (first < second) & (second < third) & (third < np.inf)).all():
        raise ValueError(
            "crests_of_sea must give a continuous distribution whose highest values are above 0, "
            f"but does not for {SeaState(*means[:, valid.all(axis=(0, 1)).argmin()])}"
        )

    def bend(power: Floats, second: Floats, third: Floats) -> Floats:
        return np.log((third**power - second**power) / (second**power - 1))

    power = find_root(bend, 0.2, 30.0, second / first, third / first, xtol=1e-9)
    exponent = _FALL / ((second / first) ** power - 1)
    in_class = Crests(_FIRST + exponent, first / exponent ** (1 / power), power)
    log_waves, scale, powers = in_class.take(classes)
    log_waves = np.maximum(log_waves + np.log(site.durations[rows] / site.duration / hours), 0.01)
    offsets = np.array([mean, np.zeros_like(mean)])
    return Crests(log_waves, scale * seas[0] / means[0, classes], powers), offsets

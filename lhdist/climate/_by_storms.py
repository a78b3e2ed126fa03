"""From the crests in the rows of a hindcast to its return levels, for one point or many."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from lhdist._lib import Floats, Ints, LhdistWarning, RangeWarning, collected, run_all, warn
from lhdist.climate._storm_fit import Choice, StormFit, joined
from lhdist.climate._storm_levels import StormLongTerm
from lhdist.climate._storms import Crests, StormMaxima, Storms, storm_maxima, storms_of

if TYPE_CHECKING:
    from lhdist.climate._climate import Climate

#: Rows times headings times points in memory at once.
_CASES_AT_ONCE = 200_000
#: Up to `_FEW` storms stand alone if they lead by this share, and by so many times what the gaps
#: among the next storms suggest.
_FEW, _LEAD, _TIMES, _NEXT = 3, 0.2, 3.5, 15
#: Seas below the threshold govern if they raise the largest storms by this share.
_RISE = 0.03


def rayleigh_storms(
    site: Climate,
    response: Callable[[Ints, slice], tuple[Floats, Floats]],
    n_points: int,
    weights: Floats,
    *,
    mean: ArrayLike = 0.0,
    slow: ArrayLike = 0.0,
    family: Any = None,
    method: Any = None,
    threshold: float | None = None,
    progress: bool | None = None,
    other_thresholds: bool = True,
) -> StormLongTerm:
    """The return levels of ``mean + hypot(crest, slow)``, for Rayleigh crests.

    `response(rows, points)` gives sigma and the mean period, each by row, heading and point. A
    storm keeps one heading, which it draws by the `weights`.
    """

    def crests(rows: Ints, points: slice) -> Crests:
        sigma, period = (np.ascontiguousarray(each.T) for each in response(rows, points))
        return Crests(np.log(site.durations[rows] / period), math.sqrt(2) * sigma, 2.0)

    offsets = np.array([np.broadcast_to(each, n_points) for each in (mean, slow)], float)
    found = storms_of(site, threshold)[: None if other_thresholds else 1]
    return by_storms(site, found, crests, weights, offsets, Choice.of(family, method), progress)


def by_storms(
    site: Climate,
    found: list[Storms],
    crests_of: Callable[[Ints, slice], Crests],
    weights: Floats,
    offsets: Floats,
    choice: Choice,
    progress: bool | None = None,
) -> StormLongTerm:
    """`crests_of(rows, points)` is by point, heading and row. `offsets` has the points' shape."""
    assert site.years is not None
    years, rows = site.years, rows_of(found)

    def block(points: slice) -> tuple[StormMaxima, list[StormFit], list[LhdistWarning], float]:
        crests = crests_of(rows, points)
        each = [storm_maxima(crests.take(rows.searchsorted(s.rows)), s.starts) for s in found]
        with collected() as caught:
            fits = [StormFit.of(each[0], weights, years, choice)]
        with collected():
            fits += [StormFit.of(other, weights, years, choice) for other in each[1:]]
        sizes = np.array([storms.size().max(axis=1) for storms in each])
        return each[0], fits, caught, np.max(sizes / sizes[0]) - 1

    step = max(1, _CASES_AT_ONCE // (rows.size * weights.size))
    tasks = [functools.partial(block, slice(i, i + step)) for i in range(0, offsets[0].size, step)]
    parts, fits_by_block, caught, rises = zip(*run_all(tasks, 1, progress), strict=True)
    fits = [StormFit.joined(each) for each in zip(*fits_by_block, strict=True)]
    doubts = {each.kind: each for some in caught for each in some}.values()
    if not fits[0].success:
        raise ValueError(
            "the storms cannot be fitted; try another family, method or threshold"
            + "".join(f". The fit says: {doubt}" for doubt in doubts)
        )
    for doubt in doubts:
        warn(f"in the fit to the storms: {doubt}", type(doubt), doubt.kind)

    storms, (threshold, above, starts) = joined(parts), found[0]
    peaks = np.array([each[site.hs[each].argmax()] for each in np.split(above, starts[1:])])
    _warn_of_lone_storm(storms.at_worst_heading().most_probable[:, 0], peaks, site)
    if max(rises) > _RISE:
        warn(
            f"seas below the threshold Hs {threshold:.3g} m give some of the largest values: with "
            f"the threshold {site.hs[rows].min():.3g} m, the largest storms are up to "
            f"{max(rises):.0%} higher. So the return levels and their intervals may be too low; "
            "lower the threshold until they no longer rise",
            RangeWarning,
            "threshold_too_high",
        )
    by_hs = {each.threshold: fit for each, fit in zip(found, fits, strict=True) if fit.success}
    return StormLongTerm(years, threshold, peaks, storms, by_hs, offsets, choice, progress)


def rows_of(found: list[Storms]) -> Ints:
    """The rows that are in a storm at any of the thresholds."""
    return min(found, key=lambda each: each.threshold).rows


def _warn_of_lone_storm(heights: Floats, peaks: Ints, site: Climate) -> None:
    top = -np.sort(-heights)[:, : _FEW + _NEXT + 1]
    # In an exponential tail, the k-th gap from the top times k has the same mean for every k.
    gaps = -np.diff(top) * np.arange(1, _FEW + _NEXT + 1)
    is_wide = gaps[:, :_FEW] > _TIMES * gaps[:, _FEW:].mean(axis=1, keepdims=True)
    lead = np.where(is_wide, top[:, :_FEW] / top[:, 1 : _FEW + 1] - 1, 0)
    point, more = np.unravel_index(lead.argmax(), lead.shape)
    if lead[point, more] > _LEAD:
        row = peaks[heights[point].argmax()]
        which = f"{more + 1} storms stand" if more else "one storm stands"
        warn(
            f"{which} alone, with a most probable maximum up to {lead.max():.0%} above that of any "
            f"other; the largest has Hs {site.hs[row]:.4g} m and Tp {site.tp[row]:.3g} s. Check "
            "that this is no fault in the data. If it is another kind of storm, such as a cyclone, "
            "the record is too short for that kind, and the return levels may be far too low",
            RangeWarning,
            "lone_storm",
        )

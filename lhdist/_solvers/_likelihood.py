"""The likelihood of one sample, and the way up to its maximum."""

import contextlib
import functools
import itertools
import math
from collections.abc import Callable, Iterator
from typing import NamedTuple, TypeAlias

import numpy as np
from scipy import optimize
from scipy.stats import CensoredData

from lhdist._lib import (
    Floats,
    Ints,
    allows,
    defines,
    parts_of,
    sample_of,
    support_of,
    unchecked,
)
from lhdist._solvers._family import Family
from lhdist._solvers._matcher import matcher_for
from lhdist._solvers._shapes import shape_space
from lhdist._solvers._systems import LHSystem

Cost: TypeAlias = Callable[[Floats], Floats]

_DIFFERENCE = 3e-5
_QUARTILES = np.array([[0.25], [0.5], [0.75]])
_SHORTER = 0.5 ** np.arange(1.0, 12, 1.5)[:, None]


class Summit(NamedTuple):
    """Where a climb ended."""

    params: Floats
    cost: float  #: minus the mean log likelihood
    is_maximum: bool
    is_pole: bool = False
    is_alone: bool = False  #: the likelihood falls away on all sides, as from its only maximum


class Likelihood:
    """Searched in coordinates of order one that depend little on each other.

    Location and scale trade off against the shapes almost perfectly, so where both are free the
    search moves the median and the interquartile range instead.
    """

    def __init__(self, family: Family, data: Floats | CensoredData) -> None:
        self._family, self._data, self._space = family, data, shape_space(family)
        self.values = sample_of(data) if isinstance(data, CensoredData) else data
        self._known, self._bounds = self.values, np.empty((0, 2))
        self._counts: Ints = np.empty(0, np.intp)
        if isinstance(data, CensoredData):
            self._known, bounds = parts_of(data)
            self._bounds, self._counts = np.unique(bounds, axis=0, return_counts=True)
        low, self._centre, high = self.values[len(self.values) * np.arange(1, 4) // 4]
        self._spread = high - low or self.values.std()
        self._free = np.array([name not in family.fixed for name in ("loc", "scale")])
        self._by_quartiles = self._free.all() and self._space.size and defines(family.dist, "_ppf")

    def cost(self, params: Floats) -> Floats:
        """Minus the mean log density for each row; infinite if it cannot have made the sample."""
        dist, shapes = self._family.dist, params[:, :-2].T
        x, n = (self._known - params[:, -2:-1]) / params[:, -1:], len(self.values)
        covers, cost = allows(dist, shapes) & (params[:, -1] > 0), np.zeros(len(x))
        if x.size:
            low, high = support_of(dist, shapes)
            covers &= (x[:, 0] >= low) & (x[:, -1] <= high)
        if x.size and covers.any():
            density = unchecked(dist, "logpdf", x[covers], list(shapes[:, covers, None]))
            cost[covers] = np.log(params[covers, -1]) * (x.shape[1] / n) - density.sum(-1) / n
        if self._counts.size and covers.any():
            cost[covers] -= self._log_chances(params[covers]) @ self._counts / n
        return np.where(covers & np.isfinite(cost), cost, np.inf)

    def _log_chances(self, params: Floats) -> Floats:
        """Of lying between each pair of bounds, from the tail that keeps the digits."""
        dist, columns, (low, high) = self._family.dist, params.T[..., None], self._bounds.T
        chances = np.empty((len(params), len(low)))
        if (left := low == -np.inf).any():
            chances[:, left] = dist.logcdf(high[left], *columns)
        if (right := high == np.inf).any():
            chances[:, right] = dist.logsf(low[right], *columns)
        if (inner := ~(left | right)).any():
            ends = self._bounds[inner].T[:, None]
            below, above = dist.cdf(ends, *columns), dist.sf(ends, *columns)
            between = np.where(below[0] < 0.5, below[1] - below[0], above[0] - above[1])
            chances[:, inner] = np.log(between)
        return chances

    def start(self, trim_top: int | None = 0) -> Floats:
        """Parameters near the L-moment fit that cover all values, if any do.

        Without a `trim_top`, they are ordinary ones that take only place and size from the sample.
        """
        for params in map(self._covering, self._starts(trim_top)):
            if self.cost(params[None])[0] < np.inf:
                break
        return params

    def _starts(self, trim_top: int | None) -> Iterator[Floats]:
        family = self._family
        if trim_top is not None:
            with contextlib.suppress(ValueError, TypeError):  # the family has no L-moments
                matcher = matcher_for(family, LHSystem((0,), trim_top))
                yield matcher.match(family, matcher.system.of_samples(self.values[None])).params[
                    0, 0
                ]
        place = family.fixed.get("loc", self._centre), family.fixed.get("scale", self._spread)
        for shapes in self._space.shapes(self._space.trials()[:30]):
            yield np.array([*shapes, *place])

    def _covering(self, params: Floats) -> Floats:
        """The member, moved or stretched just so far that its support holds the sample."""
        *shapes, loc, scale = params
        low, high = map(np.float64, support_of(self._family.dist, shapes))
        margin = (self.values[-1] - self.values[0]) / len(self.values)
        least, most = self.values[0] - margin, self.values[-1] + margin
        if self._free[1]:
            ends = [(least - loc) / low, (most - loc) / high]
            needs = [(most - least) / (high - low)] if self._free[0] else ends
            scale = max([scale, *filter(math.isfinite, needs)])
        if self._free[0]:
            loc = min(max(loc, most - scale * high), least - scale * low)
        return np.array([*shapes, loc, scale])

    def _standard(self, shapes: Floats) -> tuple[Floats | float, Floats | float]:
        """Median and width of the standard members, where the search moves those."""
        if not self._by_quartiles:
            return 0.0, 1.0
        low, middle, high = self._family.ppf(_QUARTILES, *shapes.T)
        return middle, high - low

    def _point(self, params: Floats) -> Floats:
        middle, width = self._standard(params[None, :-2])
        place = (params[-2] + params[-1] * middle - self._centre) / self._spread
        placed = np.ravel([place, np.log(params[-1] * width / self._spread)])
        return np.append(self._space.coordinates(params[:-2]), placed[self._free])

    def _params(self, points: Floats) -> Floats:
        size, fixed = self._space.size, self._family.fixed
        params = np.empty((len(points), len(self._family.names)))
        params[:, :-2] = self._space.shapes(points[:, :size])
        middle, width = self._standard(params[:, :-2])
        params[:, -1] = fixed.get("scale") or self._spread * np.exp(points[:, -1]) / width
        if self._free[0]:
            params[:, -2] = self._centre + self._spread * points[:, size] - params[:, -1] * middle
        else:
            params[:, -2] = fixed["loc"]
        return params

    def summit(self, params: Floats, is_maximum: bool = True, is_alone: bool = False) -> Summit:
        """The parameters as the end of a search."""
        cost, is_pole = self.cost(params[None])[0], not is_alone and self._is_pole(params)
        # Censored values alone can all be made certain, by ever so many parameters.
        is_maximum &= not (is_pole or (isinstance(self._data, CensoredData) and abs(cost) < 1e-6))
        return Summit(params, cost, is_maximum, is_pole, is_alone)

    def climb(self, start: Floats) -> Summit:
        """Newton's method, and a simplex search where the likelihood is not smooth enough."""
        point, size = self._point(start), self._space.size
        low, high = np.fmin(self._space.low, point[:size]), np.fmax(self._space.high, point[:size])

        def cost(points: Floats) -> Floats:
            inside = ((points[:, :size] >= low) & (points[:, :size] <= high)).all(-1)
            return np.where(inside, self.cost(self._params(points)), np.inf)

        point, axes = _newton(cost, point)
        converged, is_alone = axes is not None, False
        if axes is not None:
            # Three standard errors away, the logarithm of a parabola's likelihood is 4.5 lower.
            n = len(self.values)
            here, *around = cost(point + 3 / math.sqrt(n) * np.vstack([0 * point, axes, -axes]))
            is_alone = n * (min(around) - here) > 1.5
        elif pinned := self._pinned(self._params(point[None])[0]):
            return pinned
        else:
            point, converged = _simplex(cost, point)
        # At the end of the range searched, or all but there in a wide one, no maximum was found.
        room = np.minimum(point[:size] - low, high - point[:size])
        converged &= not np.any(room < np.where(np.abs(point[:size]) > 6, 1, 1e-5))
        end = self.summit(self._params(point[None])[0], converged, is_alone and converged)
        # A start on the very edge of the support may be lost to rounding.
        return (
            end
            if axes is not None
            else min(end, self.summit(start, converged), key=lambda s: s.cost)
        )

    def _pinned(self, params: Floats) -> Summit | None:
        """The maximum with loc at the smallest value, where the density begins with a jump."""
        family, lowest = self._family, self.values[0]
        if isinstance(self._data, CensoredData) or not (self._free[0] and len(family.free) > 1):
            return None
        below, at = family.dist.pdf([-1e-9, 0], *params[:-2])
        if not below == 0 < at < np.inf:
            return None
        held = Likelihood(Family(family.dist, {**family.fixed, "loc": lowest}), self._data)
        summit = held.climb(np.array([*params[:-2], lowest, params[-1]]))
        lower = (
            summit.params - np.eye(len(params))[-2] * self._spread * np.logspace(-6, -1, 4)[:, None]
        )
        return summit if summit.is_alone and (self.cost(lower) > summit.cost).all() else None

    def _is_pole(self, params: Floats) -> bool:
        """Whether an infinite density, or a spike, has run to one of the values."""
        dist, (*shapes, loc, scale) = self._family.dist, params
        if not np.isfinite(params).all():
            return False
        x = (np.unique(self.values) - loc) / scale
        for bound, value, inward in zip(support_of(dist, shapes), x[[0, -1]], (1, -1), strict=True):
            # A fixed location holds the lower bound, however near a value that lies.
            if abs(bound - value) * scale < 1e-5 * self._spread and (inward < 0 or self._free[0]):
                near, far, further = dist.pdf(
                    bound + inward * np.array([1e-12, 1e-8, 1e-4]), *shapes
                )
                if near > 1.01 * further and not near - far < 0.9 * (far - further):
                    return True
        gaps = np.fmin(np.diff(x, prepend=np.nan), np.diff(x, append=np.nan))
        return bool(self._free[0] and np.any(dist.pdf(x, *shapes) * gaps > 3))


@functools.cache
def _stencil(size: int) -> tuple[Floats, Floats, Floats]:
    """Steps, and the matrices that turn the values there into slopes and curvatures."""
    unit = np.eye(size)
    pairs = [unit[i] + unit[j] for i, j in itertools.combinations(range(size), 2)]
    steps = np.vstack([np.zeros(size), unit, -unit, *pairs])
    squares = (steps[:, :, None] * steps[:, None]).reshape(len(steps), -1) / 2
    inverse = np.linalg.pinv(np.column_stack([np.ones(len(steps)), steps, squares]))
    slopes, curvatures = inverse[1 : size + 1], inverse[size + 1 :].reshape(size, size, -1)
    return _DIFFERENCE * steps, slopes / _DIFFERENCE, curvatures / _DIFFERENCE**2


def _newton(cost: Cost, point: Floats) -> tuple[Floats, Floats | None]:
    """A smooth minimum, with the axes on which a parabola rises by a half; else the last point."""
    steps, slopes, curvatures = _stencil(len(point))
    values = cost(point + steps)
    for _ in range(40):
        if not np.isfinite(values).all():
            break
        slope = slopes @ (values - values[0])
        sizes, axes = np.linalg.eigh(curvatures @ (values - values[0]))
        step = axes @ (-slope @ axes / np.maximum(np.abs(sizes), 1e-6))
        if -slope @ step < 1e-11:
            return (point + step, (axes / np.sqrt(sizes)).T) if sizes[0] > 1e-5 else (point, None)
        step /= max(1, np.abs(step).max())
        if not (trial := cost(point + step + steps))[0] < values[0]:
            shorter = cost(point + _SHORTER * step)
            if not shorter.min() < values[0]:
                break
            step *= _SHORTER[shorter.argmin()]
            trial = cost(point + step + steps)
        point, values = point + step, trial
    return point, None


def _simplex(cost: Cost, point: Floats) -> tuple[Floats, bool]:
    """Nelder and Mead's search, and whether it converged."""
    converged = False
    # A simplex may collapse before it arrives, so a fresh one starts from where it ended.
    for size in (0.1, 0.01):
        corners = point + size * np.eye(len(point) + 1, len(point), -1)
        if cost(corners).min() < np.inf:
            options = {
                "initial_simplex": corners,
                "xatol": 1e-7,
                "fatol": np.inf,
                "maxiter": 400 * len(point),
            }
            found = optimize.minimize(
                lambda x: cost(x[None])[0], point, method="Nelder-Mead", options=options
            )
            point, converged = found.x, found.success
    return point, converged

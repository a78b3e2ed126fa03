"""A distribution tabulated from its density.

The support is mapped to the real line and cut into panels, which are halved until a Chebyshev
series holds the mass in each. Summing the panels from either end keeps the digits of both tails.
"""

from collections.abc import Sequence

import numpy as np
from numpy.polynomial import chebyshev
from scipy.stats import rv_continuous

from lhdist._lib import (
    Floats,
    Ints,
    allows,
    quiet,
    scipy_name,
    silenced,
    support_of,
    unchecked,
)
from lhdist._solvers._roots import find_root

#: A probability beyond which a light tail adds nothing to a moment.
REACH = 1e-24

_NODES = chebyshev.chebpts2(15)
_TO_SERIES = np.linalg.inv(chebyshev.chebvander(_NODES, len(_NODES) - 1)).T
_TO_INTEGRAL = chebyshev.chebint(np.eye(len(_NODES)), lbnd=-1).T
_FIRST_EDGES = np.array([-8, -4, -2, -1, 0, 1, 2, 4, 8.0])
_TOLERANCE = 1e-10
_MAX_PANELS = 400
_CHUNK = 512


def from_line(y: Floats, low: Floats, high: Floats) -> Floats:
    """The value of the support that a real number stands for."""
    if np.all((low > -np.inf) & (high == np.inf)):
        return low + np.exp(y)
    rising, falling, span = np.exp(y), np.exp(-y), high - low
    share = span / (1 + np.maximum(rising, falling))
    values = [np.where(y < 0, low + share, high - share), low + rising, high - falling]
    return np.select([span < np.inf, low > -np.inf, high < np.inf], values, np.sinh(y))


class Tabulated:
    """The distributions with loc 0, scale 1 and one row of `shapes` each.

    Methods take values with the rows that they belong to. A row whose mass does not sum to one
    gives NaN, and so does a probability that the table does not reach.
    """

    @quiet
    def __init__(self, dist: rv_continuous, shapes: Floats) -> None:
        self._dist, self._shapes, count = dist, shapes, len(shapes)
        self._low, self._high = (np.broadcast_to(end, count) for end in support_of(dist, shapes.T))
        allowed = np.flatnonzero(allows(dist, shapes.T) & (self._low < self._high))
        with silenced():
            row, left, width, series = self._panels(allowed)
        # From here on, panels lie in a table with one row of them for each row of shapes.
        order = np.lexsort((left, row))
        row = row[order]
        self._count = np.bincount(row, minlength=count)
        place = row, np.arange(len(row)) - (np.cumsum(self._count) - self._count)[row]
        size = count, self._count.max(initial=1)
        self._left, self._width = np.full(size, np.inf), np.ones(size)
        self._series = np.zeros((series.shape[1], *size))
        self._left[place], self._width[place] = left[order], width[order]
        self._series[:, *place] = series[order].T
        self._mass = np.maximum(self._series.sum(0), 0)
        self._up_to, self._from = self._mass.cumsum(1), self._mass[:, ::-1].cumsum(1)[:, ::-1]
        self._total = self._up_to[:, -1]

    def check(self) -> None:
        """Refuse a density that is wrong for all rows. For a few it may just be out of reach."""
        totals = self._total[self._count > 0]
        if totals.size and (np.abs(totals - 1) > 1e-6).all():
            raise ValueError(
                f"the density of {self._dist.name} integrates to {totals[0]:.6g}, not to 1; check "
                "its formula, and pass the ends of its support as a= and b=, or define _cdf"
            )

    def _x(self, y: Floats, row: Ints) -> Floats:
        return from_line(y, self._low[row], self._high[row])

    def _slope(self, y: Floats, row: Ints) -> Floats:
        low, high = self._low[row], self._high[row]
        slopes = [(high - low) / (2 + 2 * np.cosh(y)), np.exp(y), np.exp(-y)]
        return np.select([high - low < np.inf, low > -np.inf, high < np.inf], slopes, np.cosh(y))

    def _y(self, x: Floats, row: Ints) -> Floats:
        below, above = np.log(x - self._low[row]), np.log(self._high[row] - x)
        finite = np.where(below < np.inf, below, 0) - np.where(above < np.inf, above, 0)
        return np.where(np.minimum(below, above) == np.inf, np.arcsinh(x), finite)

    def _panels(self, rows: Ints) -> tuple[np.ndarray, ...]:
        """Each panel's row, left end and width, and the series of the mass from that end."""
        row = rows.repeat(len(_FIRST_EDGES) - 1)
        left, width = (np.tile(a, len(rows)) for a in (_FIRST_EDGES[:-1], np.diff(_FIRST_EDGES)))
        outward = 1 * (left == _FIRST_EDGES[-2]) - (left == _FIRST_EDGES[0])
        before, kept = np.full(len(row), np.inf), []
        spent, found = np.zeros((2, len(self._shapes)))
        while True:
            y = left[:, None] + width[:, None] * (_NODES + 1) / 2
            x, slope = self._x(y, row[:, None]), self._slope(y, row[:, None])
            series, error, weight = self._density(x, slope * width[:, None] / 2, row)
            mass, peak = np.abs(series.sum(-1)), weight.max(-1)
            # While no mass is found, the highest logarithm shows the way to it.
            highest = np.where(found + np.bincount(row, mass, len(found)) < 0.5, -np.inf, np.inf)
            np.maximum.at(highest, row, peak)
            spent += np.bincount(row, minlength=len(spent))
            # Errors may be as large as the rounding of x makes them, and smaller in the tails.
            rounding = 4e-15 * mass * np.abs(x).max(-1) / (x[:, -1] - x[:, 0])
            wanted = _TOLERANCE * np.sqrt(np.maximum(np.exp(weight.min(-1)), REACH))
            # A small error that halving did not reduce is the function's own noise.
            share = error / mass
            split = (error > wanted + rounding) & ((share > 1e-6) | (share < before / 1.5))
            split |= (peak == highest[row]) & (peak - weight.min(-1) > 50)
            split &= (width > 1e-9) & (spent[row] < _MAX_PANELS)
            found += np.bincount(row, mass * ~split, len(found))
            kept.append((row[~split], left[~split], width[~split], series[~split]))
            # The table grows outwards while the mass goes on, or has not yet been found.
            edge = np.where(outward > 0, weight[:, -1], weight[:, 0])
            end = left + width * (outward > 0)
            grow = (outward != 0) & (np.abs(end) < 300)
            grow &= (edge > np.log(REACH) - 10) | (edge >= highest[row])
            if not (split.any() or grow.any()):
                return tuple(map(np.concatenate, zip(*kept, strict=True)))
            half, end = width[split] / 2, end[grow]
            left = np.concatenate([left[split], left[split] + half, np.minimum(end, 2 * end)])
            width = np.concatenate([half, half, np.abs(end)])
            row = np.concatenate([row[split], row[split], row[grow]])
            before = np.concatenate([share[split], share[split], np.full(len(end), np.inf)])
            outward = np.concatenate([np.zeros(2 * len(half), int), outward[grow]])

    def _density(self, x: Floats, slope: Floats, row: Ints) -> tuple[np.ndarray, ...]:
        """The series of the mass, its error, and the logarithm of the mass near each node."""
        inside = (x > self._low[row, None]) & (x < self._high[row, None])
        weight = np.full(x.shape, -np.inf)
        shapes = self._shapes[row[np.nonzero(inside)[0]]].T
        weight[inside] = _in_parts(self._dist, "logpdf", x[inside], shapes) + np.log(slope[inside])
        weight[~(weight < np.inf)] = -np.inf
        series = np.exp(weight) @ _TO_SERIES
        return series @ _TO_INTEGRAL, np.abs(series[:, -2:]).sum(-1), weight

    def _panel(self, edges: Floats, value: Floats, row: Ints) -> Ints:
        """The first panel of each row whose entry in `edges`, which rise, reaches `value`."""
        keys = np.arange(len(edges))[:, None] + 1j * np.minimum(edges, 1e300)
        index = keys.ravel().searchsorted(row + 1j * np.nan_to_num(value)) - row * edges.shape[1]
        return np.clip(index, 0, np.maximum(self._count[row] - 1, 0))

    def _mass_to(self, t: Floats, row: Ints, panel: Ints) -> np.ndarray:
        return chebyshev.chebval(t, self._series[:, row, panel], tensor=False)

    def _whole(self, values: Floats, row: Ints) -> Floats:
        return np.where(np.abs(self._total[row] - 1) < 1e-6, values, np.nan)

    @quiet
    def _quantile(self, p: Floats, row: Ints, upper: bool) -> Floats:
        p, row = np.broadcast_arrays(p, row)
        x, known = np.full(p.shape, np.nan), (p >= REACH) & (p < 1)
        x[p == 1 - upper], x[p == upper] = (
            self._high[row[p == 1 - upper]],
            self._low[row[p == upper]],
        )
        p, row = p[known], row[known]
        if upper:
            panel = self._panel(self._mass - self._from, -p, row)
            target = self._from[row, panel] - p
        else:
            panel = self._panel(self._up_to, p, row)
            target = p - (self._up_to - self._mass)[row, panel]
        t = find_root(
            lambda t, row, panel, target: self._mass_to(t, row, panel) - target,
            *(-1.0, 1.0, row, panel, target),
            xtol=1e-13,
        )
        y = self._left[row, panel] + self._width[row, panel] * (t + 1) / 2
        x[known] = self._whole(self._x(y, row), row)
        return x

    def ppf(self, p: Floats, row: Ints) -> Floats:
        return self._quantile(p, row, upper=False)

    def isf(self, q: Floats, row: Ints) -> Floats:
        return self._quantile(q, row, upper=True)

    @quiet
    def _within(self, x: Floats, row: Ints) -> tuple[Floats, Ints]:
        """The panel that holds x, and its mass below x."""
        y = self._y(x, row)
        panel = self._panel(self._left + self._width, y, row)
        t = np.clip(2 * (y - self._left[row, panel]) / self._width[row, panel] - 1, -1, 1)
        return np.clip(self._mass_to(t, row, panel), 0, self._mass[row, panel]), panel

    def cdf(self, x: Floats, row: Ints) -> Floats:
        mass, panel = self._within(x, row)
        return self._whole(np.minimum((self._up_to - self._mass)[row, panel] + mass, 1), row)

    def sf(self, x: Floats, row: Ints) -> Floats:
        mass, panel = self._within(x, row)
        return self._whole(np.minimum(self._from[row, panel] - mass, 1), row)


def _in_parts(dist: rv_continuous, method: str, x: Floats, shapes: Floats) -> Floats:
    """The method's values, with NaN for the parts in which scipy's Boost code overflows."""
    try:
        return unchecked(dist, method, x, list(shapes)) if x.size else x
    except OverflowError:
        if len(x) <= len(_NODES):
            return np.full(len(x), np.nan)
        halves = np.s_[: len(x) // 2], np.s_[len(x) // 2 :]
        return np.concatenate([_in_parts(dist, method, x[h], shapes[:, h]) for h in halves])


def by_table(
    dist: rv_continuous, method: str, x: Floats, shapes: Sequence[Floats], kind: type = Tabulated
) -> Floats:
    """`ppf`, `isf`, `cdf` or `sf`, through a table for each set of shapes that occurs."""
    x, *shapes = np.broadcast_arrays(x, *shapes)
    listed = np.reshape(shapes, (len(shapes), x.size)).T
    distinct, row = np.unique(listed, axis=0, return_inverse=True) if shapes else (listed[:1], 0)
    row, values = np.broadcast_to(np.ravel(row), x.size), np.full(x.size, np.nan)
    for start in range(0, len(distinct), _CHUNK):
        here = row // _CHUNK == start // _CHUNK
        table = kind(dist, distinct[start:][:_CHUNK])
        if kind is Tabulated and not scipy_name(dist):
            table.check()
        values[here] = getattr(table, method)(x.ravel()[here], row[here] - start)
    return values.reshape(x.shape)

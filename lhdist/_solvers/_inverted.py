"""Quantiles of a family that has a distribution function, for many shapes at once.

The support is mapped to the real line, and the probability to Gumbel's scale. Most distribution
functions are nearly straight there, so a few secant steps from a coarse grid find all digits.
"""

import numpy as np
from scipy.stats import rv_continuous

from lhdist._lib import Floats, Ints, allows, defines, quiet, silenced, support_of, unchecked
from lhdist._solvers._roots import find_root
from lhdist._solvers._tabulated import REACH, from_line

#: It ends before the square of a value overflows.
_GRID = np.sinh(np.linspace(-6.5, 6.5, 65))
_MIDDLE = len(_GRID) // 2
#: The ends of Gumbel's scale, for the probabilities 0 and 1.
_LOWEST, _HIGHEST = -750.0, 7.0
_SECANT_STEPS = 4
#: The rounding of a probability that is one less another, and the least that it can be.
_ROUNDING, _LOST = 2e-15, 1e-15


class Inverted:
    """The distributions with loc 0, scale 1 and one row of `shapes` each, as in `Tabulated`.

    A row whose function does not rise from 0 to 1 gives NaN, as does a probability that is lost.
    """

    @quiet
    def __init__(self, dist: rv_continuous, shapes: Floats) -> None:
        self._dist, self._shapes, count = dist, shapes.T.copy(), len(shapes)
        self._has_cdf, self._has_sf = defines(dist, "_cdf"), defines(dist, "_sf")
        self._low, self._high = (np.broadcast_to(end, count) for end in support_of(dist, shapes.T))
        rows = np.flatnonzero(allows(dist, shapes.T) & (self._low < self._high))
        self._table = table = np.zeros((count, len(_GRID)))
        table[rows] = self._gumbel(_GRID, rows[:, None])
        # Far out a formula may break down, so each half is made to rise from the middle.
        np.maximum.accumulate(table[:, _MIDDLE:], 1, out=table[:, _MIDDLE:])
        np.minimum.accumulate(table[:, _MIDDLE::-1], 1, out=table[:, _MIDDLE::-1])
        self._whole = (table[:, 0] < np.log(1e-6)) & (table[:, -1] > np.log(-np.log(1e-6)))

    def ppf(self, p: Floats, row: Ints) -> Floats:
        return self._quantile(p, row, upper=False)

    def isf(self, q: Floats, row: Ints) -> Floats:
        return self._quantile(q, row, upper=True)

    def _x(self, y: Floats, row: Ints) -> Floats:
        return from_line(y, self._low[row], self._high[row])

    def _gumbel(self, y: Floats, row: Ints) -> Floats:
        """The logarithm of -log(sf), from the function that has the digits."""
        x, shapes = self._x(y, row), [shape[row] for shape in self._shapes]
        if not x.size:
            return x
        with silenced():
            if self._has_sf:
                z = -np.log(unchecked(self._dist, "sf", x, shapes).clip(0, 1))
            if self._has_cdf:
                below = unchecked(self._dist, "cdf", x, shapes).clip(0, 1)
                z = (
                    np.where(below < 0.5, -np.log1p(-below), z)
                    if self._has_sf
                    else -np.log1p(-below)
                )
        found = np.log(z).clip(_LOWEST, _HIGHEST)
        # A formula that overflows to NaN does so far out.
        lost = np.isnan(found)
        return np.where(lost, np.where(y > 0, _HIGHEST, _LOWEST), found) if lost.any() else found

    @quiet
    def _quantile(self, p: Floats, row: Ints, upper: bool) -> Floats:
        least, loosest = (REACH, 1e-3) if (self._has_sf if upper else self._has_cdf) else (_LOST, 1)
        target = np.log(-np.log(p) if upper else -np.log1p(-p))
        tolerance = np.clip(_ROUNDING / np.minimum(p, 1 - p), 2e-14, loosest)
        p, row, target, tolerance = np.broadcast_arrays(p, row, target, tolerance)
        x = np.where(p == upper, self._low[row], np.where(p == 1 - upper, self._high[row], np.nan))
        known = (p >= least) & (p < 1) & self._whole[row]
        row = row[known]
        x[known] = self._x(self._solve(target[known], row, tolerance[known]), row)
        return x

    def _solve(self, target: Floats, row: Ints, tolerance: Floats) -> Floats:
        # One search serves all rows, each of which is lifted above the one before.
        lift = 2 * (_HIGHEST - _LOWEST)
        keys = self._table + lift * np.arange(len(self._table))[:, None]
        place = keys.ravel().searchsorted(target + lift * row) - row * len(_GRID)
        place = place.clip(1, len(_GRID) - 1)
        low, high = _GRID[place - 1], _GRID[place]
        before, y = low, high
        error_before, error = (self._table[row, at] - target for at in (place - 1, place))
        unit = tolerance * (high - low) / np.maximum(error - error_before, 1)
        for _ in range(_SECANT_STEPS):
            on = _secant(before, y, error_before, error).clip(low, high)
            before, y, error_before, error = y, on, error, self._gumbel(on, row) - target
        # Where the last step did well, the error that the next leaves is about this.
        did_well = abs(error) < abs(error_before) / 100
        left = abs(error) * np.where(did_well, np.minimum(abs(error_before), 1), 1)
        y = np.where(did_well, _secant(before, y, error_before, error), y)

        # The rest is bracketed, in units below which a formula's own noise may decide.
        def excess(t: Floats, unit: Floats, row: Ints, target: Floats, tolerance: Floats) -> Floats:
            error = self._gumbel(t * unit, row) - target
            return np.where(abs(error) > tolerance, error, 0)

        if (rest := left > tolerance).any():
            known = (v[rest] for v in (low / unit, high / unit, unit, row, target, tolerance))
            y[rest] = unit[rest] * find_root(excess, *known, xtol=1)
        return y


def _secant(before: Floats, y: Floats, error_before: Floats, error: Floats) -> Floats:
    return np.where(error == error_before, y, y - error * (y - before) / (error - error_before))

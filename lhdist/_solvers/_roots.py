"""Many small equations solved side by side.

scipy's `elementwise` solvers do the first job too, but spend over a millisecond on every call,
which is many times a whole fit.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from lhdist._lib import Floats, Ints, quiet

_EPS = float(np.finfo(float).eps)
_DIFFERENCE = 1e-6
_SIGN_BIT = np.int64(-(2**63))


@quiet
def find_root(
    f: Callable[..., Floats], low: ArrayLike, high: ArrayLike, *args: ArrayLike, xtol: float = 0.0
) -> Floats:
    """Solve f(x, *args) = 0 between `low` and `high`, elementwise, by Chandrupatla's method.

    Where f does not change sign, the result is the end at which it is nearer to zero.
    """
    arrays = np.broadcast_arrays(np.asarray(low, float), np.asarray(high, float), *args)
    a, b, *extra = (array.ravel() for array in arrays)
    fa, fb = f(a, *extra), f(b, *extra)
    roots = np.where(np.abs(fa) <= np.abs(fb), a, b)
    going = np.sign(fa) * np.sign(fb) < 0
    where = np.arange(a.size)
    step = np.clip(np.nan_to_num(fa / (fa - fb), nan=0.5), 0.01, 0.99)
    for _ in range(200):
        if not going.all():
            keep = np.flatnonzero(going)
            where, a, b, fa, fb, step, *extra = (
                v[keep] for v in (where, a, b, fa, fb, step, *extra)
            )
        if not where.size:
            break
        x = a + step * (b - a)
        fx = f(x, *extra)
        same_side = (fx > 0) == (fa > 0)
        c, fc = np.where(same_side, a, b), np.where(same_side, fa, fb)
        b, fb = np.where(same_side, b, a), np.where(same_side, fb, fa)
        a, fa = x, fx
        roots[where] = np.where(np.abs(fa) <= np.abs(fb), a, b)
        least = (2 * _EPS * np.abs(a) + xtol) / np.abs(b - a)
        going = (least < 0.5) & (np.abs(fa) > 0)
        # Inverse quadratic interpolation where the three points allow it, else bisection.
        xi, phi = (a - b) / (c - b), (fa - fb) / (fc - fb)
        quadratic = fa / (fb - fc) * (fc / (fb - fa) - (c - a) / (b - a) * fb / (fc - fa))
        step = np.where((phi**2 < xi) & ((1 - phi) ** 2 < 1 - xi), quadratic, 0.5)
        step = np.minimum(np.maximum(step, least), 1 - least)
    return roots.reshape(arrays[0].shape)


def find_root_of_whole(
    f: Callable[[Floats], Floats], low: ArrayLike, high: ArrayLike, tolerance: float
) -> Floats:
    """`find_root` for an f that takes only the whole array, as a frozen distribution does.

    An element is done when f is within `tolerance` of zero.
    """
    trial = np.array(np.broadcast_arrays(low, high)[1], float)

    def of_some(x: Floats, places: Ints) -> Floats:
        trial.flat[places] = x
        values = np.ravel(f(trial))[places]
        return np.where(abs(values) > tolerance, values, 0)

    return find_root(of_some, low, high, np.arange(trial.size).reshape(trial.shape))


@quiet
def invert(f: Callable[[Floats], Floats], target: Floats, low: Floats, high: Floats) -> Floats:
    """The least x in (low, high] at which a rising f reaches `target`, to the last bit.

    Halving the count of floats between the ends needs no finite bracket and no smoothness.
    """
    below, above = (_ordinal(np.array(end, float).view(np.int64)) for end in (low, high))
    for _ in range(64):
        middle = (below >> 1) + (above >> 1) + (below & above & 1)
        x = _ordinal(middle).view(float)
        value = f(x)
        # A formula that overflows to NaN does so far out, on the side of its argument's sign.
        reached = np.where(np.isnan(value), x > 0, value >= target)
        below, above = np.where(reached, below, middle), np.where(reached, middle, above)
    return _ordinal(above).view(float)


def _ordinal(bits: np.ndarray) -> np.ndarray:
    """Map a float's bits to its rank among all floats, and back."""
    return np.where(bits < 0, _SIGN_BIT - bits, bits)


@quiet
def newton(f: Callable[[Floats, Ints], Floats], start: Floats, low: Floats, high: Floats) -> Floats:
    """A few of Newton's steps towards f(x, rows) = 0, for each row of `start`.

    They may go uphill, which follows a bent valley far quicker than `least_squares` does, but
    finds nothing where there is no root.
    """
    x, rows = np.minimum(np.maximum(start, low), high), np.arange(len(start))
    for _ in range(10):
        misfit, slopes = _with_slopes(f, x[rows], rows)
        regular = slopes.swapaxes(1, 2) + 1e-14 * (1 + np.abs(slopes)) * np.eye(x.shape[1])
        step = np.linalg.solve(regular, -misfit[..., None])[..., 0]
        size = np.abs(step).max(-1)
        x[rows] = np.minimum(np.maximum(x[rows] + step / np.maximum(size, 1)[:, None], low), high)
        # What a small step leaves is of the order of its square.
        if not (rows := rows[(size > 1e-5) & (size < 30)]).size:
            break
    return np.where(np.isnan(x), start, x)


@quiet
def least_squares(
    f: Callable[[Floats, Ints], Floats], start: Floats, low: Floats, high: Floats, steps: int = 80
) -> Floats:
    """Bring f(x, rows) as near to zero as a box allows, for each row of `start`.

    Levenberg-Marquardt steps; f is NaN where x is not allowed. Coordinates are of order one.
    """
    found = np.minimum(np.maximum(start, low), high)
    rows, x, unit = np.arange(len(found)), found.copy(), np.eye(found.shape[1])
    misfit, slopes = _with_slopes(f, x, rows)
    cost, brake = np.square(misfit).sum(-1), np.full(len(x), 1e-4)
    for _ in range(steps):
        descent = -(slopes @ misfit[..., None])
        # A coordinate pressed against the box stays there, and the others move on.
        moves = (np.where(descent[..., 0] < 0, low, high) != x)[..., None]
        free = slopes * moves
        normal = free @ free.swapaxes(1, 2)
        normal += (brake * (normal.trace(0, 1, 2) + 1e-200))[:, None, None] * unit
        step = np.linalg.solve(normal, descent * moves)[..., 0]
        # A search ends at a root, or where the next step promises nothing.
        going = (cost > 1e-22) & ((step * descent[..., 0]).sum(-1) > 1e-11 * cost) & (brake < 1e5)
        if not going.all():
            found[rows] = x
            if not going.any():
                return found
            rows, x, misfit, slopes = rows[going], x[going], misfit[going], slopes[going]
            cost, brake, step = cost[going], brake[going], step[going]
        step /= np.abs(step).max(-1, keepdims=True, initial=1.0)
        trial = np.minimum(np.maximum(x + step, low), high)
        then, then_slopes = _with_slopes(f, trial, rows)
        then_cost = np.square(then).sum(-1)
        brake = np.maximum(brake * np.where(then_cost < cost * (1 - 1e-9), 0.1, 30.0), 1e-14)
        better = then_cost < cost
        for old, new in ((x, trial), (misfit, then), (slopes, then_slopes), (cost, then_cost)):
            np.copyto(old.T, new.T, where=better)
    found[rows] = x
    return found


def _with_slopes(
    f: Callable[[Floats, Ints], Floats], x: Floats, rows: Ints
) -> tuple[Floats, Floats]:
    """f, and its slopes by coordinate: forward differences, or backward at its domain's end."""
    count, size = x.shape
    steps = _DIFFERENCE * np.eye(size + 1, size, -1)
    values = f((x[:, None] + steps).reshape(-1, size), rows.repeat(size + 1))
    values = values.reshape(count, size + 1, values.shape[-1])
    here, change = values[:, 0], values[:, 1:] - values[:, :1]
    if not np.isfinite(change).all():
        row, axis = np.nonzero(~np.isfinite(change).all(-1) & np.isfinite(values[:, :1]).all(-1))
        if row.size:
            change[row, axis] = here[row] - f(x[row] - steps[axis + 1], rows[row])
        change[~np.isfinite(change)] = 0
    return here, change / _DIFFERENCE

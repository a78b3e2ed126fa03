"""The exact law of the cubic u + c3 (u^2 - 1) + c4 (u^3 - 3u) of a standard normal variable.

Only the upper tail is written out: changing the sign of c3 mirrors the law.
"""

import numpy as np
from scipy import special

from lhdist._lib import Floats, quiet
from lhdist._solvers import find_root

#: Beyond this, the normal probability is zero in floating point.
_FAR = 40.0


def cubic(u: Floats, c3: Floats, c4: Floats) -> Floats:
    return ((c4 * u + c3) * u + 1 - 3 * c4) * u - c3


def slope(u: Floats, c3: Floats, c4: Floats) -> Floats:
    return (3 * c4 * u + 2 * c3) * u + 1 - 3 * c4


def _quadratic_roots(a: Floats, b: Floats, c: Floats) -> tuple[Floats, Floats]:
    """Both roots in order, without cancellation; at a = 0, those of an a just below it."""
    half = -(b + np.copysign(np.sqrt(np.maximum(b * b - 4 * a * c, 0)), b)) / 2
    one, other = c / half, half / np.where(a == 0, -0.0, a)
    return np.fmin(one, other), np.fmax(one, other)


@quiet
def turning_points(c3: Floats, c4: Floats) -> tuple[Floats, Floats]:
    """Where the slope vanishes, in order; NaN for a monotone cubic."""
    turns = c3**2 > 3 * c4 * (1 - 3 * c4)
    low, high = _quadratic_roots(3 * c4, 2 * c3, 1 - 3 * c4)
    return np.where(turns, low, np.nan), np.where(turns, high, np.nan)


def _outer_roots(middle: Floats, c3: Floats, c4: Floats) -> tuple[Floats, Floats]:
    """The other two values of u at which the cubic is what it is at `middle`."""
    linear = c4 * middle + c3
    low, high = _quadratic_roots(c4, linear, linear * middle + 1 - 3 * c4)
    return np.minimum(low, middle), np.maximum(high, middle)


def _log_between(low: Floats, high: Floats) -> Floats:
    """The logarithm of the normal probability between two values."""
    near, far = np.where(low > 0, -low, high), np.where(low > 0, -high, low)
    log_near = special.log_ndtr(near)
    return log_near + np.log(-np.expm1(np.fmin(special.log_ndtr(far) - log_near, 0)))


def _log_above(middle: Floats, c3: Floats, c4: Floats) -> Floats:
    """The log exceedance of a value that has three roots, from the middle one."""
    low, high = _outer_roots(middle, c3, c4)
    rises = c4 > 0
    tail = special.log_ndtr(np.where(rises, -high, low))
    return np.logaddexp(
        tail, _log_between(np.where(rises, low, middle), np.where(rises, middle, high))
    )


def _root(y: Floats, c3: Floats, c4: Floats) -> tuple[Floats, np.ndarray]:
    """The only u at which the cubic is y, or the middle of three; and whether there are three."""
    first, second = turning_points(c3, c4)
    y = np.clip(y, -1e30, 1e30)  # far beyond any probability, and safe to cube
    reach = _FAR + 2 * np.abs(y)
    ends = [np.where(np.isinf(t), t, cubic(t, c3, c4)) for t in (first, second)]
    three = (y >= np.minimum(*ends)) & (y <= np.maximum(*ends))
    low = np.where(three, np.maximum(first, -reach), -reach)
    high = np.where(three, np.minimum(second, reach), reach)
    # Past a turning point's value, the one root may lie as far out as twice the other turn.
    far = np.where(
        three | (c4 == 0), 0, np.nan_to_num(3 * np.maximum(np.abs(first), np.abs(second)))
    )
    far = np.minimum(far, 1e50)
    low, high, y, c3, c4 = np.broadcast_arrays(low - far, high + far, y, c3, c4)
    # A few of Newton's steps settle most values, and are far quicker than bracketing.
    u = y / np.cbrt(1 + np.abs(c4) * y * y)
    for _ in range(6):
        u = u - (step := (cubic(u, c3, c4) - y) / slope(u, c3, c4))
    u = np.array(u)
    if (rest := ~((np.abs(step) < 1e-13) & (u > low) & (u < high))).any():
        known = (array[rest] for array in (low, high, y, c3, c4))
        u[rest] = find_root(lambda u, y, *c: cubic(u, *c) - y, *known, xtol=1e-16)
    return u, three


@quiet
def log_sf(y: Floats, c3: Floats, c4: Floats) -> Floats:
    u, three = _root(y, c3, c4)
    return np.where(three, _log_above(u, c3, c4), special.log_ndtr(np.where(c4 < 0, u, -u)))


@quiet
def log_pdf(y: Floats, c3: Floats, c4: Floats) -> Floats:
    def term(u: Floats) -> Floats:
        return np.where(np.isfinite(u), -u * u / 2 - np.log(np.abs(slope(u, c3, c4))), -np.inf)

    u, three = _root(y, c3, c4)
    others = np.where(three, np.logaddexp(*map(term, _outer_roots(u, c3, c4))), -np.inf)
    return np.where(np.isinf(y), -np.inf, np.logaddexp(term(u), others) - np.log(2 * np.pi) / 2)


@quiet
def isf(q: Floats, c3: Floats, c4: Floats) -> Floats:
    """The value exceeded with a probability q of at most one half."""
    u = -special.ndtri(q)
    first, second = turning_points(c3, c4)
    if np.isnan(first).all():
        return cubic(u, c3, c4)
    u, log_q, c3, c4, first, second = np.broadcast_arrays(u, np.log(q), c3, c4, first, second)
    low, high = np.clip(first, -_FAR, _FAR), np.clip(second, -_FAR, _FAR)
    rises = c4 > 0
    # Values with three roots have an exceedance between those of the two turning points.
    at_low, at_high = _log_above(low, c3, c4), _log_above(high, c3, c4)
    three = (log_q > np.minimum(at_low, at_high)) & (log_q < np.maximum(at_low, at_high))
    settled = ~rises & (u > low) & (u < high) & (np.abs(_log_above(u, c3, c4) - log_q) < 1e-14)
    # A cubic that falls in the end has its largest values where u is lowest.
    u = np.where((c4 < 0) & ~three & ~np.isnan(first), -u, u)
    if (solve := three & ~settled).any():
        u[solve] = find_root(
            lambda u, q, *c: np.maximum(_log_above(u, *c) - q, -50),
            *(array[solve] for array in (low, high, log_q, c3, c4)),
            xtol=1e-15,
        )
    return cubic(u, c3, c4)

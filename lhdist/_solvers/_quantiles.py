"""Quantiles of any family, for many shapes at once and far into the tails."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from scipy import special
from scipy.stats import rv_continuous

from lhdist._lib import (
    Configurable,
    Floats,
    allows,
    defines,
    every,
    quiet,
    scipy_name,
    silenced,
    unchecked,
)
from lhdist._solvers._inverted import Inverted
from lhdist._solvers._tabulated import REACH, Tabulated, by_table
from lhdist.moments import Grid

Method: TypeAlias = Literal["ppf", "isf"]

NO_HOOKS = "{} defines no distribution; in its class, define _ppf or _cdf, or else _pdf or _logpdf"

#: scipy's families whose quantile function is a search for one value at a time. It takes far
#: longer than integrating the density, and minutes for some shapes.
_SLOW = frozenset(
    {"betaprime", "f", "invgauss", "kstwobign", "ncf", "nct", "ncx2", "rice", "skewnorm", "wald"}
)

#: scipy's families in which each value of the density is itself an integral.
_TOO_SLOW = ("levy_stable", "studentized_range")


def is_tabulated(dist: rv_continuous) -> bool:
    """Whether quantiles come from a table, because the family's own are missing or slow."""
    if defines(dist, "_ppf"):
        return dist.name in _SLOW and bool(scipy_name(dist))
    if not defines(dist, "_isf", "_cdf", "_sf", "_pdf", "_logpdf"):
        raise TypeError(NO_HOOKS.format(dist.name))
    if isinstance(dist, Configurable):
        return not defines(dist, "_isf")
    return scipy_name(dist) not in _TOO_SLOW


def _kind_of_table(dist: rv_continuous) -> type[Inverted | Tabulated]:
    """One of the distribution function, or one of the density."""
    # All of scipy's families have a density, and many find their cdf by integrating it.
    # That of vonmises, though, repeats itself along the whole line.
    has_own = scipy_name(dist) in ("", "vonmises") and defines(dist, "_cdf", "_sf")
    return Inverted if has_own else Tabulated


@quiet
def quantile(
    dist: rv_continuous, method: Method, p: ArrayLike, shapes: Sequence[ArrayLike]
) -> Floats:
    """`dist.ppf` or `dist.isf` for loc 0 and scale 1."""
    p, *arrays = (np.asarray(values, float) for values in (p, *shapes))
    if is_tabulated(dist):
        return by_table(dist, method, p, arrays, _kind_of_table(dist))[()]
    return _own(dist, method, p, arrays)[()]


def at_nodes(dist: rv_continuous, nodes: Grid, shapes: Floats) -> Floats:
    """Quantiles at the nodes, for each row of shapes.

    Many functions fail far out, so only heavy tails go further than a table does.
    """
    if scipy_name(dist) in _TOO_SLOW:
        raise ValueError(
            f"scipy finds each value of {dist.name} by an integral of its own, so that its "
            "moments would take hours; choose another family"
        )
    if not (isinstance(dist, Configurable) or defines(dist, "_ppf", "_cdf", "_pdf")):
        raise TypeError(
            f"scipy cannot derive the other functions of {dist.name}; in its class, define _ppf or "
            "_cdf or _pdf, or subclass lhdist.Distribution"
        )
    if scipy_name(dist) == "kappa4":
        # scipy's formula is slow, and loses its digits near h = 0, near k = 0 and in the top tail.
        h, k = shapes.T[..., None]
        return -special.boxcox(-nodes.log_u * special.exprel(h * nodes.log_u), k)
    if is_tabulated(dist):
        table, rows = _kind_of_table(dist)(dist, shapes), np.arange(len(shapes))[:, None]
        return nodes.quantiles(lambda p: table.ppf(p, rows), lambda q: table.isf(q, rows))

    def within(first: int, stop: int, shapes: Floats) -> Floats:
        """Beyond the nodes from `first` to `stop`, the last quantile is carried outwards."""
        x, columns = np.empty((len(shapes), nodes.u.size)), list(shapes.T[..., None])
        x[:, first : nodes.middle] = _own(dist, "ppf", nodes.u[first : nodes.middle], columns)
        x[:, nodes.middle : stop] = _own(dist, "isf", nodes.q[nodes.middle : stop], columns)
        x[:, :first], x[:, stop:] = x[:, first, None], x[:, stop - 1, None]
        return x

    x, (low, high) = (
        within(int(np.sum(nodes.u < REACH)), int(np.sum(nodes.q > REACH)), shapes),
        nodes.body,
    )
    heavy = np.fmax.reduce(x, -1) - np.fmin.reduce(x, -1) > 100 * (x[:, high] - x[:, low])
    if heavy.any():
        x[heavy] = within(0, nodes.u.size, shapes[heavy])
    # Without its own `_isf`, a family takes 1 - q for 1 there.
    if not defines(dist, "_isf"):
        x[:, nodes.u == 1] = np.nan
    return x


def _own(dist: rv_continuous, method: Method, p: Floats, shapes: Sequence[Floats]) -> Floats:
    """The family's own quantiles, with NaN where scipy's Boost code gives up.

    Far in a tail that code may raise, warn, or return a value that has nothing to do with p.
    """

    def evaluate(p: Floats) -> Floats:
        if p.size and p.min() > 0 and p.max() < 1 and every(allows(dist, shapes)):
            return unchecked(dist, method, p, shapes)
        return np.asarray(getattr(dist, method)(p, *shapes))

    if isinstance(dist, Configurable):
        return evaluate(p)
    far = p < 1e-10
    with silenced(RuntimeWarning):
        try:
            x = evaluate(p)
        except OverflowError:
            if not far.any():
                return np.full(np.broadcast(p, *shapes).shape, math.nan)
            return _own(dist, method, np.where(far, np.nan, p), shapes)
        if not (defines(dist, "_sf") and far.any()):
            return x
        back = (dist.cdf if method == "ppf" else dist.sf)(np.where(far, x, np.nan), *shapes)
    return np.where(far & ~((back > p / 100) & (back < p * 100)), np.nan, x)

"""A costly function of one shape, replaced by piecewise polynomials of the same accuracy."""

from __future__ import annotations

import functools
from collections.abc import Callable

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial, chebyshev
from numpy.typing import ArrayLike
from scipy.interpolate import PPoly

from lhdist._lib import Floats

_NODES = 10
_TOLERANCE = 1e-12
_MAX_PANELS = 300


class Curve:
    """Interpolates f, which gives values by point, level and component, between two ends.

    All levels lie end to end in one `PPoly`, so one call serves any mix of them.
    """

    def __init__(self, f: Callable[[Floats], Floats], low: float, high: float) -> None:
        self.edges, series = _panels(f, low, high)
        # The very ends are shared with the neighbouring levels.
        self.low, self.high = low + 1e-10, high - 1e-10
        self._span = high - low
        n_levels = series.shape[2]
        widths = np.diff(self.edges)[:, None] ** np.arange(_NODES)
        powers = np.einsum("kj,pjlc,pk->klpc", _chebyshev_to_powers(), series, 1 / widths)
        starts = self.edges[:-1] + self._span * np.arange(n_levels)[:, None]
        self._pieces = PPoly(
            powers[::-1].reshape(_NODES, starts.size, -1),
            np.append(starts, low + self._span * n_levels),
        )

    def __call__(self, x: Floats, level: ArrayLike, derivative: int = 0) -> Floats:
        return self._pieces(x + self._span * np.asarray(level), derivative)


def _panels(f: Callable[[Floats], Floats], low: float, high: float) -> tuple[Floats, Floats]:
    """Edges, and Chebyshev series by panel, term, level and component."""
    nodes = chebyshev.chebpts1(_NODES)
    to_series = np.linalg.inv(chebyshev.chebvander(nodes, _NODES - 1))
    left, width = np.linspace(low, high, 24, endpoint=False), (high - low) / 24
    before = np.full(len(left), np.inf)
    starts, kept, total = [], [], 0
    while len(left):
        total += len(left)
        values = f((left[:, None] + width * (nodes + 1) / 2).ravel())
        values = np.nan_to_num(values).reshape(len(left), _NODES, *values.shape[1:])
        series = np.einsum("jn,pnlc->pjlc", to_series, values)
        # The second component is a spread, the measure for components that pass through zero.
        size = np.maximum(np.abs(values), np.abs(values[..., 1:2])).min(1) + 1e-300
        with np.errstate(over="ignore"):
            error = (np.abs(series[:, -2:]).sum(1) / size).max((1, 2))
        # A small error that halving did not reduce is f's own noise.
        split = (error > _TOLERANCE) & ((error < before / 8) | (error > 1e-6))
        if total + 2 * split.sum() > _MAX_PANELS or width < 1e-6:
            split[:] = False
        starts.append(left[~split])
        kept.append(series[~split])
        width /= 2
        left, before = np.append(left[split], left[split] + width), np.tile(error[split], 2)
    edges = np.concatenate(starts)
    order = edges.argsort()
    return np.append(edges[order], high), np.concatenate(kept)[order]


@functools.cache
def _chebyshev_to_powers() -> Floats:
    """Column j holds the Chebyshev polynomial j on [0, 1] in rising powers."""
    matrix = np.zeros((_NODES, _NODES))
    for j in range(_NODES):
        matrix[: j + 1, j] = Chebyshev.basis(j, domain=[0, 1]).convert(kind=Polynomial).coef
    return matrix

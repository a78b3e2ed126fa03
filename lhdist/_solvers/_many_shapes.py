"""Any number of free shapes: iteration from the nearest of a cloud of known members."""

import functools
import itertools
from collections.abc import Callable, Sequence

import numpy as np
from scipy.spatial import KDTree

from lhdist._lib import Bools, Floats, Ints, Numbers, columns
from lhdist._solvers._equations import Equations
from lhdist._solvers._quantiles import is_tabulated
from lhdist._solvers._roots import least_squares, newton
from lhdist._solvers._systems import System

#: Members to a side of the cloud, by the number of free shapes; half where each needs a table.
_SIDE = {1: 201, 2: 37, 3: 13}

#: A distance between ratios below which a root is found.
_ROOT = 1e-9


class IterativeSolver:
    """Looks for a root in each part of the shape space that may hold one.

    Without one, it sets out from all parts, and follows the best start to the least misfit.
    Of several roots it takes the one that comes nearest on the first moment that is not fitted.
    Given a `start`, a function of one level's system and ratios, it solves from there alone.
    """

    def __init__(
        self, equations: Equations, start: Callable[[System, Floats], Floats] | None = None
    ) -> None:
        self._equations, self._matched, self._start = equations, list(equations.matched), start
        self._levels: Sequence[System] = equations.system.levels()
        if start is None:
            self._cloud = _Cloud(equations)

    def __call__(
        self, targets: Sequence[Numbers], near: Floats | None = None
    ) -> tuple[Sequence[Numbers], Sequence[Numbers]]:
        """`near` has the shapes that were found for almost the same ratios."""
        space, count = self._equations.space, len(self._levels)
        ratios = np.reshape(targets, (len(targets), -1)).T
        level = np.arange(len(ratios)) % count
        wanted = np.arcsinh(np.where(np.isfinite(ratios), ratios, 0))
        if self._start is None and near is not None:
            starts = np.nan_to_num(space.coordinates(near)).reshape(len(ratios), 1, -1)
            likely = np.ones((len(ratios), 1), bool)
        elif self._start is None:
            starts, likely = self._cloud.nearest(wanted[:, self._matched], count)
        else:
            shapes = [self._start(one, ratios[i::count]) for i, one in enumerate(self._levels)]
            starts = space.coordinates(np.stack(shapes, axis=1)).reshape(len(ratios), 1, -1)
            likely = np.zeros((len(ratios), 1), bool)
        found, moments = starts.copy(), np.full((*likely.shape, len(targets)), np.nan)
        rank, rows = np.full(likely.shape, np.inf), np.arange(len(ratios))

        def solve(search: Callable[..., Floats], points: Floats, tried: Bools) -> None:
            """Search from some points of the rows that have no root yet."""
            row, part = np.nonzero(tried & (rank.min(-1, keepdims=True) >= 0))
            if row.size:
                solved = self._solve(search, points[row, part], level[row], wanted[row])
                found[row, part], moments[row, part], rank[row, part] = solved

        solve(newton, starts, likely)
        solve(functools.partial(least_squares, steps=10), starts, np.ones_like(likely))
        solve(least_squares, found, rank.argmin(-1, keepdims=True) == np.arange(rank.shape[1]))
        best = rows, rank.argmin(-1)
        shape = len(rank) // count, count, -1
        return columns(space.shapes(found[best]).reshape(shape)), columns(
            moments[best].reshape(shape)
        )

    def _solve(
        self, search: Callable[..., Floats], starts: Floats, level: Ints, wanted: Floats
    ) -> tuple[Floats, Floats, Floats]:
        """Where each start leads, the moments there, and a rank that is negative for a root."""
        equations, matched = self._equations, self._matched

        def errors(coordinates: Floats, rows: Ints) -> tuple[Floats, Floats]:
            moments = equations.moments(coordinates)[np.arange(len(rows)), level[rows]]
            moments[~(moments[:, 1] > 1e-10 * np.abs(moments[:, 0]))] = np.nan
            return np.arcsinh(equations.ratios(moments)) - wanted[rows], moments

        low, high = equations.space.low, equations.space.high
        found = search(lambda *at: errors(*at)[0][:, matched], starts, low, high)
        error, moments = errors(found, np.arange(len(found)))
        distance = np.fmin(np.sqrt(np.square(error[:, matched]).sum(-1)), np.inf)
        next_error = np.arctan(np.fmin(np.abs(error[:, equations.highest]), 1e9))
        return found, moments, np.where(distance < _ROOT, next_error - 2, distance)


class _Cloud:
    """Members all over the usual range of shapes, in parts, with their ratios at each level."""

    def __init__(self, equations: Equations) -> None:
        space = equations.space
        usual = np.where(space.positive, [[-3.0], [4.5]], [[-2.3], [2.3]])
        low, high = (
            (space.low, space.high) if space.size == 1 else np.clip(usual, space.low, space.high)
        )
        side = _SIDE.get(space.size, 6) // (1 + is_tabulated(equations.family.dist))
        axes = np.linspace(low, high, side + 2)[1:-1].T
        cloud = np.unique(
            np.concatenate([list(itertools.product(*axes)), space.trials()[:50]]), axis=0
        )
        ratios = np.arcsinh(
            equations.ratios(equations.usable_moments(cloud))[..., equations.matched]
        )
        usable = np.isfinite(ratios).all((1, 2))
        if usable.sum() < 2:
            raise ValueError(
                f"the moments of {equations.family.name} cannot be resolved at any usual shape; "
                "state the range of its shapes in _shape_bounds, or fit by MLE()"
            )
        self._points, self._ratios = cloud[usable], ratios[usable]
        self._cell = axes[:, 1] - axes[:, 0]
        part = (self._points > np.median(self._points, axis=0)) @ 2 ** np.arange(space.size)
        if space.size == 1:
            # Between two turns of the ratio there is one root at most.
            rises = np.diff(self._ratios[..., 0], axis=0)
            turns = (rises[:-1] * rises[1:] < -1e-16).any(-1)
            passed = np.cumsum(np.r_[0, 0, turns])[: len(part)]
            part = np.arange(len(part)) * 6 // len(part) + passed
        self._parts = [np.flatnonzero(part == p) for p in np.unique(part)]
        levels = self._ratios.swapaxes(0, 1)
        self._trees = [[KDTree(at[part]) for part in self._parts] for at in levels]
        cells = self._points / self._cell
        self._around = KDTree(cells).query(cells, min(3**space.size, len(part)))[1]
        #: How far the ratios move from each member to those around it, by level.
        self._reach = np.linalg.norm(
            self._ratios[self._around] - self._ratios[:, None], axis=-1
        ).max(1)

    def nearest(self, wanted: Floats, count: int) -> tuple[Floats, Bools]:
        """A start in each part, and whether a root of its own may lie near it."""
        distance, index = (np.empty((len(wanted), len(self._parts)), t) for t in (float, np.intp))
        for level, trees in enumerate(self._trees):
            for p, (tree, part) in enumerate(zip(trees, self._parts, strict=True)):
                distance[level::count, p], within = tree.query(wanted[level::count])
                index[level::count, p] = part[within]
        rows, starts, best = np.arange(len(wanted)), self._points[index], distance.argmin(-1)
        likely = distance < self._reach[index, rows[:, None] % count]
        row = np.nonzero(likely)[0]
        step = self._step(index[likely], row % count, wanted[row])
        near = (np.abs(step) < 3 * self._cell).all(-1)
        likely[likely] = near
        starts[likely] += step[near]
        likely &= (np.abs(starts - starts[rows, best, None]) > self._cell).any(-1)
        likely[rows, best] = True
        return starts, likely

    def _step(self, index: Ints, level: Ints, wanted: Floats) -> Floats:
        """The way to the root, by a parabola in the ratios through the members around."""
        around, size = self._around[index], wanted.shape[1]
        offsets = self._ratios[around, level[:, None]] - wanted[:, None]
        offsets /= self._reach[index, level, None, None]
        terms = np.concatenate([np.ones((*around.shape, 1)), offsets], axis=-1)
        first, second = np.array([*itertools.combinations_with_replacement(range(size + 1), 2)]).T
        design = terms[..., first] * terms[..., second]
        normal = design.swapaxes(1, 2) @ design + 1e-13 * np.eye(len(first))
        moves = self._points[around] - self._points[index, None]
        return np.linalg.solve(normal, design.swapaxes(1, 2) @ moves)[:, 0]

"""The moment equations of X = Z + b Z^2.

For a given kappa the first equation settles b. The second is then one equation in kappa, which
often has two roots or none, so kappa is scanned.
"""

import math
from collections.abc import Sequence

import numpy as np
from numpy.polynomial.polynomial import polyval

from lhdist._lib import Bools, Floats, Ints, Numbers, columns
from lhdist._solvers import Curve, Equations, find_root
from lhdist.moments import in_data_units

_SCAN_POINTS = 28


class QuadraticSolver:
    """Takes the root with the smallest kappa and alpha > 0, else the least misfit.

    The ordinary moments see the fold, which gives them one more root at a still smaller kappa and
    with a large fold. So roots that cross as the Rayleigh distribution's does come first.
    """

    def __init__(self, equations: Equations, kappa: float | None) -> None:
        self._equations = equations
        self._terms = (_LinearTerms if equations.system.linear else _PolynomialTerms)(equations)
        self._levels = np.arange(len(equations.system.etas))
        self._kappa = kappa
        if kappa is not None:
            self._fixed_terms = self._terms.of(np.log([kappa]))[0]
            return
        ends = equations.space.low[1], equations.space.high[1]
        self._all_terms = Curve(self._terms.of, *ends)
        self._curve = Curve(lambda v: self._terms.for_misfit(self._terms.of(v)), *ends)
        self._scan = np.linspace(self._curve.low, self._curve.high, _SCAN_POINTS)
        self._scan_terms = self._curve(self._scan[:, None, None], self._levels)
        rayleigh = equations.ratios(equations.moments(np.array([[0, math.log(2)]])))[0]
        first, second = rayleigh[:, equations.matched].T
        self._rises = (
            self._misfit(np.log(np.full(len(first), 2.01)), self._levels, first, second) > 0
        )

    def __call__(self, targets: Sequence[Numbers]) -> tuple[Sequence[Numbers], Sequence[Numbers]]:
        first, *second = (
            np.reshape(targets[order], (-1, len(self._levels))) for order in self._equations.matched
        )
        kappa: Numbers = self._kappa
        if kappa is None:
            v = self._log_kappa(first, *second)
            terms, kappa = self._all_terms(v, self._levels), np.exp(v)
        else:
            terms = self._fixed_terms
        b = self._terms.solve(terms, first)
        shapes = columns(np.stack(np.broadcast_arrays(b, kappa), axis=-1))[
            : len(self._equations.space.template)
        ]
        return shapes, columns(self._terms.moments(terms, b))

    def _misfit(self, v: Floats, level: Ints, first: Floats, second: Floats) -> Floats:
        return self._terms.misfit(self._curve(v, level), first, second)[0]

    def _log_kappa(self, first: Floats, second: Floats) -> Floats:
        scanned: tuple[np.ndarray, ...] = self._terms.misfit(self._scan_terms, first, second)
        misfit, allowed = (array.reshape(_SCAN_POINTS, -1) for array in scanned)
        level = np.broadcast_to(self._levels, first.shape).ravel()
        args: tuple[np.ndarray, ...] = level, first.ravel(), second.ravel()
        above = misfit > 0
        crosses = (above[:-1] != above[1:]) & (allowed[:-1] | allowed[1:])
        rank = crosses * (1 + (above[1:] == self._rises[level]).view(np.int8))
        rows = np.flatnonzero(crosses.any(0))
        start, some = rank[:, rows].argmax(0), [a[rows] for a in args]
        v = np.full(len(level), np.nan)
        roots = find_root(self._misfit, self._scan[start], self._scan[start + 1], *some, xtol=1e-10)
        v[rows] = np.where(self._allowed(roots, *some), roots, np.nan)
        if (rows := np.flatnonzero(np.isnan(v))).size:
            v[rows] = self._nearest(misfit[:, rows], allowed[:, rows], *(a[rows] for a in args))
        return v.reshape(first.shape)

    def _allowed(self, v: Floats, level: Ints, first: Floats, second: Floats) -> Bools:
        return self._terms.misfit(self._curve(v, level), first, second)[1]

    def _nearest(self, misfit: Floats, allowed: Bools, *args: np.ndarray) -> Floats:
        """The least misfit, or the lower of two roots that lie between two points of the scan."""
        best = np.where(allowed, np.abs(misfit), np.inf).argmin(0)
        left, right = (self._scan[np.clip(best + i, 0, _SCAN_POINTS - 1)] for i in (-1, 1))

        def slope(v: Floats, *args: np.ndarray) -> Floats:
            sides = np.clip(v + np.array([[-1e-4], [1e-4]]), self._scan[0], self._scan[-1])
            low, high = self._misfit(sides, *args)
            return high - low

        v = find_root(slope, left, right, *args, xtol=2e-5)
        at_best = misfit[best, np.arange(len(best))]
        at_v, fine = self._terms.misfit(self._curve(v, args[0]), *args[1:])
        share = np.where(fine, at_v / at_best, np.inf)
        if (pair := share < 0).any():
            some = (a[pair] for a in args)
            v[pair] = find_root(self._misfit, left[pair], v[pair], *some, xtol=1e-10)
        return np.where(share < 1, v, self._scan[best])


def _weibull(equations: Equations, log_kappa: Floats) -> Floats:
    """Quantiles of Z at the nodes, one kappa a row."""
    return math.sqrt(2) * equations.system.grid.z ** np.exp(-log_kappa)[:, None]


class _LinearTerms:
    """LH-moments are alpha times those of Z plus beta times those of Z^2."""

    def __init__(self, equations: Equations) -> None:
        self._equations = equations
        self._size = equations.system.n_orders
        self._most = equations.family.dist._shape_bounds["b"][1]

    def of(self, log_kappa: Floats) -> Floats:
        z = _weibull(self._equations, log_kappa)
        return np.concatenate([self._equations.system.of_quantiles(x) for x in (z, z * z)], axis=-1)

    def moments(self, terms: Floats, b: Floats) -> Floats:
        return terms[..., : self._size] + b[..., None] * terms[..., self._size :]

    def _coefficients(self, terms: Floats) -> tuple[Floats, Floats]:
        """Alpha and beta that give a unit of 1, each a line in the first ratio: constant, slope."""
        unit, order = self._equations.unit, self._equations.matched[0]
        z, square = terms[..., order], terms[..., self._size + order]
        if unit is None:
            z_unit, square_unit = np.ones_like(z), np.zeros_like(z)
        else:
            z_unit, square_unit = terms[..., unit], terms[..., self._size + unit]
        determinant = z_unit * square - z * square_unit
        return np.array([square, -square_unit]) / determinant, np.array([-z, z_unit]) / determinant

    def solve(self, terms: Floats, first: Floats) -> Floats:
        alpha, beta = (constant + slope * first for constant, slope in self._coefficients(terms))
        return np.where(alpha * self._most > beta, beta / alpha, self._most)

    def for_misfit(self, terms: Floats) -> Floats:
        """The second ratio as a line in the first, and the first at which alpha vanishes."""
        alpha, beta = self._coefficients(terms)
        order = self._equations.matched[1]
        second = alpha * terms[..., order] + beta * terms[..., self._size + order]
        most = np.zeros_like(alpha[0]) if self._equations.unit is None else -alpha[0] / alpha[1]
        return np.stack([*second, most], axis=-1)

    def misfit(self, terms: Floats, first: Floats, second: Floats) -> tuple[Floats, Bools]:
        """The error of the second ratio, and whether alpha is positive."""
        error = terms[..., 1] * first
        error += terms[..., 0]
        error -= second
        # Z^2 alone has the largest ratios to lambda 2, but the smallest mean.
        side = 0 if self._equations.unit is None else 1 if self._equations.matched[0] else -1
        return error, side * first <= side * terms[..., 2]


class _PolynomialTerms:
    """The central moment of order r is a polynomial of degree r in b."""

    def __init__(self, equations: Equations) -> None:
        self._equations = equations
        self._most = equations.family.dist._shape_bounds["b"][1]

    def of(self, log_kappa: Floats) -> Floats:
        z, du = _weibull(self._equations, log_kappa), self._equations.system.grid.du
        terms = [(z * du).sum(-1), (z**2 * du).sum(-1)]
        linear, square = z - terms[0][:, None], z**2 - terms[1][:, None]
        # By products, since numpy's powers of negative numbers are many times slower.
        products = [linear * du, square * du]
        for r in range(2, self._equations.system.n_orders + 1):
            products = [*(product * linear for product in products), products[-1] * square]
            terms += [math.comb(r, j) * product.sum(-1) for j, product in enumerate(products)]
        return np.stack(terms, axis=-1)[:, None]

    def for_misfit(self, terms: Floats) -> Floats:
        return terms

    def _moment(self, terms: Floats, b: Floats, order: int) -> np.ndarray:
        start = order * (order + 1) // 2 - 1
        return polyval(b, np.moveaxis(terms[..., start : start + order + 1], -1, 0), tensor=False)

    def moments(self, terms: Floats, b: Floats) -> Floats:
        orders = range(1, self._equations.system.n_orders + 1)
        return in_data_units(np.stack([self._moment(terms, b, r) for r in orders], axis=-1))

    def _ratio(self, terms: Floats, b: Floats, index: int) -> Floats:
        sd = np.sqrt(self._moment(terms, b, 2))
        value = self._moment(terms, b, index + 1) / sd**index
        return value if self._equations.unit is None else value / sd

    def solve(self, terms: Floats, first: Floats) -> Floats:
        table = terms.reshape(-1, terms.shape[-1])
        place = np.arange(len(table)).reshape(terms.shape[:-1])

        def excess(angle: Floats, place: Ints, first: Floats) -> Floats:
            return self._ratio(table[place], np.tan(angle), self._equations.matched[0]) - first

        # Below the b of least variance, the falling branch dominates and the ratios turn back.
        least = np.arctan(-terms[..., 3] / (2 * terms[..., 4]))
        return np.tan(find_root(excess, least, math.atan(self._most), place, first, xtol=1e-14))

    def misfit(self, terms: Floats, first: Floats, second: Floats) -> tuple[Floats, Bools]:
        """The error of the second ratio, and whether the first is matched."""
        b = self.solve(terms, first)
        one, two = (self._ratio(terms, b, index) for index in self._equations.matched)
        return two - second, np.abs(one - first) < 1e-9 * np.hypot(1, first)

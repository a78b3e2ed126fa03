"""Winterstein's Hermite model."""

from __future__ import annotations

import functools
from collections.abc import Mapping
from typing import Any, ClassVar, Literal

import numpy as np
from numpy.polynomial import hermite_e
from numpy.typing import ArrayLike
from scipy import special

from lhdist._lib import Bools, Floats, Ints, Numbers, RangeWarning, quiet, warn
from lhdist._solvers import Equations, IterativeSolver, System, least_squares
from lhdist.distributions import _cubic
from lhdist.distributions._distribution import Distribution, positive
from lhdist.moments import in_data_units

Method = Literal["exact", "simple"]

#: A turning point further out than this, in standard deviations, touches one value in 1e9.
_FELT = 6.0


class Hermite(Distribution):
    r"""Winterstein's Hermite model, for the surface elevation itself and not its crests.

    Use its instance ``hermite``. It has all methods of `Distribution`.

    Parameters
    ----------
    *args, **settings : optional
        As for `Distribution`.

    Notes
    -----
    With u a standard normal variable (Sweetman, eqs. 13 to 16),

    .. math:: X = \mu + \sigma \kappa \left(u + c_3 (u^2 - 1) + c_4 (u^3 - 3u)\right).

    The factor :math:`\kappa` makes ``loc`` the mean :math:`\mu`, and ``scale`` the standard
    deviation :math:`\sigma`.

    The cubic rises everywhere if :math:`c_3^2 \le 3 c_4 (1 - 3 c_4)`. Otherwise, as always for a
    kurtosis below 3, it turns back somewhere. The distribution is then exact, with all branches,
    but the estimators ignore the turn. A fit warns if more than 0.1% of the probability is folded
    back, or if the cubic turns down below an observed value. Fits by moments keep :math:`|c_3|`
    within 0.5, as every rising cubic does.

    References
    ----------
    Sweetman, "Practical Airgap Prediction for Offshore Structures".

    Examples
    --------
    >>> elevation = hermite.from_moments(0.0, 3.5, skewness=0.3, kurtosis=3.2)
    >>> skewness, excess = elevation.stats("sk")
    >>> print(f"{skewness:.4f} {excess + 3:.4f}")
    0.3000 3.2000
    """

    # The ranges that fits search. They hold every monotone cubic; with a larger c3, which high
    # levels often ask for, the far branch would reach into the upper tail and inflate it.
    _shape_bounds: ClassVar[Mapping[str, tuple[float, float]]] = {
        "c3": (-0.5, 0.5),
        "c4": (-0.2, 2),
    }

    def kappa(self, c3: ArrayLike, c4: ArrayLike) -> Numbers:
        """The factor that gives the cubic a variance of one.

        Parameters
        ----------
        c3, c4 : array_like
            The shapes.

        Returns
        -------
        float or ndarray
            ``1 / sqrt(1 + 2 c3**2 + 6 c4**2)``, which is Sweetman's eq. 14.
        """
        return 1 / np.sqrt(1 + 2 * np.square(c3) + 6 * np.square(c4))

    def transform(
        self, u: ArrayLike, c3: ArrayLike, c4: ArrayLike, loc: ArrayLike = 0, scale: ArrayLike = 1
    ) -> Numbers:
        """The value that belongs to a value of the standard normal variable.

        Parameters
        ----------
        u : array_like
            The standard normal variable.
        c3, c4 : array_like
            The shapes.
        loc, scale : array_like
            The mean and the standard deviation.

        Returns
        -------
        float or ndarray
            The value X, in the unit of `scale`.
        """
        u, c3, c4, loc, scale = (np.asarray(a, float) for a in (u, c3, c4, loc, scale))
        return loc + scale * self.kappa(c3, c4) * _cubic.cubic(u, c3, c4)

    def monotone_range(self, c3: ArrayLike, c4: ArrayLike) -> tuple[Numbers, Numbers]:
        """The range of u around zero in which the cubic rises.

        Parameters
        ----------
        c3, c4 : array_like
            The shapes.

        Returns
        -------
        low : float or ndarray
            The lower end, which may be infinite.
        high : float or ndarray
            The upper end. Both ends are 0 if the cubic falls at zero.
        """
        c3, c4 = np.asarray(c3, float), np.asarray(c4, float)
        turns = np.stack(_cubic.turning_points(c3, c4))
        low = np.where(turns <= 0, turns, -np.inf).max(0)
        high = np.where(turns >= 0, turns, np.inf).min(0)
        return np.where(c4 > 1 / 3, 0, low)[()], np.where(c4 > 1 / 3, 0, high)[()]

    def is_monotone(self, c3: ArrayLike, c4: ArrayLike) -> Numbers:
        """Whether the cubic rises everywhere.

        Parameters
        ----------
        c3, c4 : array_like
            The shapes.

        Returns
        -------
        bool or ndarray
            True where it never turns back.
        """
        return np.square(c3) <= 3 * np.asarray(c4) * (1 - 3 * np.asarray(c4))

    def shapes_from_moments(
        self, skewness: ArrayLike, kurtosis: ArrayLike, method: Method = "exact"
    ) -> tuple[Numbers, Numbers]:
        """The shapes for a skewness and a kurtosis.

        Parameters
        ----------
        skewness, kurtosis : array_like
            The kurtosis is 3 for a normal variable.
        method : {"exact", "simple"}
            "exact" matches both. "simple" is c3 = skewness / 6 and c4 = (kurtosis - 3) / 24
            (Sweetman's eqs. 15 and 16), which is good only near the normal distribution.

        Returns
        -------
        c3 : float or ndarray
            The shape that mainly sets the skewness.
        c4 : float or ndarray
            The shape that mainly sets the kurtosis.

        Warns
        -----
        RangeWarning
            If the cubic turns back between u = -6 and u = 6.
        """
        if method not in ("exact", "simple"):
            raise ValueError(f'method must be "exact" or "simple", got {method!r}')
        skewness, kurtosis = np.broadcast_arrays(np.asarray(skewness, float), kurtosis)
        if not (np.isfinite(kurtosis) & (kurtosis > skewness**2 + 1)).all():
            raise ValueError(
                "no distribution has these moments: the kurtosis must be finite and exceed "
                "skewness^2 + 1; pass the kurtosis itself, 3 for a normal variable, not the excess"
            )
        c3, c4 = skewness / 6, (kurtosis - 3) / 24
        if method == "exact":
            c3, c4 = self._matching(skewness, kurtosis)
        low, high = self.monotone_range(c3, c4)
        turn = np.ravel(np.where(-low < high, low, high))
        if (np.abs(turn) < _FELT).any():
            warn(
                f"the Hermite cubic is not monotone: it turns back at u = "
                f"{turn[np.abs(turn).argmin()]:.2f}, so quantiles near and beyond that say more of "
                "the model than of the process; stay inside hermite.monotone_range(c3, c4)",
                RangeWarning,
                "folded",
            )
        return c3[()], c4[()]

    def from_moments(
        self,
        mean: ArrayLike,
        std: ArrayLike,
        skewness: ArrayLike,
        kurtosis: ArrayLike,
        method: Method = "exact",
    ) -> Any:
        """The distribution with these four moments.

        Parameters
        ----------
        mean, std : array_like
            The mean and the standard deviation.
        skewness, kurtosis : array_like
            The kurtosis is 3 for a normal variable.
        method : {"exact", "simple"}
            "exact" matches both. "simple" is c3 = skewness / 6 and c4 = (kurtosis - 3) / 24
            (Sweetman's eqs. 15 and 16), which is good only near the normal distribution.

        Returns
        -------
        frozen distribution
            With scipy's methods.

        Warns
        -----
        RangeWarning
            If the cubic turns back between u = -6 and u = 6.
        """
        scale = positive(std, "std")
        return self(*self.shapes_from_moments(skewness, kurtosis, method), loc=mean, scale=scale)

    def _matching(self, skewness: Floats, kurtosis: Floats) -> tuple[Floats, Floats]:
        wanted = np.column_stack([skewness.ravel(), np.log(kurtosis.ravel())])

        def misfit(shapes: Floats, rows: Ints) -> Floats:
            _, _, third, excess = self._stats(shapes[:, 0], shapes[:, 1])
            return np.column_stack([third, np.log(excess + 3)]) - wanted[rows]

        start = np.column_stack([wanted[:, 0] / 6, (wanted[:, 1] - np.log(3)) / 8]).clip(-0.1, 0.1)
        shapes = least_squares(misfit, start, np.array([-2, -0.2]), np.array([2.0, 2.0]))
        if (missed := np.abs(misfit(shapes, np.arange(len(shapes)))).max(-1) > 1e-9).any():
            raise ValueError(
                f"no Hermite cubic has skewness {skewness.ravel()[missed][0]:.4g} with kurtosis "
                f"{kurtosis.ravel()[missed][0]:.4g}; fit another family to the data"
            )
        return shapes[:, 0].reshape(skewness.shape), shapes[:, 1].reshape(skewness.shape)

    def _argcheck(self, c3: Floats, c4: Floats) -> Bools:
        return np.isfinite(c3) & np.isfinite(c4)

    @quiet
    def _get_support(self, c3: Floats, c4: Floats) -> tuple[Floats, Floats]:
        # Without its cubic term the curve is a parabola, bounded by its vertex.
        vertex = -self.kappa(c3, c4) * (c3 + 0.25 / np.asarray(c3, float))
        low = np.where((c4 == 0) & (c3 > 0), vertex, -np.inf)
        return low, np.where((c4 == 0) & (c3 < 0), vertex, np.inf)

    def _logpdf(self, x: Floats, c3: Floats, c4: Floats) -> Floats:
        kappa = self.kappa(c3, c4)
        return _cubic.log_pdf(x / kappa, c3, c4) - np.log(kappa)

    def _sf(self, x: Floats, c3: Floats, c4: Floats) -> Floats:
        return np.exp(_cubic.log_sf(x / self.kappa(c3, c4), c3, c4))

    def _cdf(self, x: Floats, c3: Floats, c4: Floats) -> Floats:
        return self._sf(-x, -c3, c4)

    @quiet
    def _logsf(self, x: Floats, c3: Floats, c4: Floats) -> Floats:
        log_sf = _cubic.log_sf(x / self.kappa(c3, c4), c3, c4)
        return np.where(log_sf < -0.7, log_sf, np.log1p(-self._cdf(x, c3, c4)))

    def _logcdf(self, x: Floats, c3: Floats, c4: Floats) -> Floats:
        return self._logsf(-x, -c3, c4)

    def _isf(self, q: Floats, c3: Floats, c4: Floats) -> Floats:
        side = np.where(q > 0.5, -1, 1)
        return side * self.kappa(c3, c4) * _cubic.isf(np.minimum(q, 1 - q), side * c3, c4)

    def _ppf(self, p: Floats, c3: Floats, c4: Floats) -> Floats:
        return -self._isf(p, -c3, c4)

    def _rvs(self, c3: Floats, c4: Floats, *, size: Any, random_state: Any) -> Floats:
        return self.transform(random_state.standard_normal(size), c3, c4)

    def _munp(self, order: int, c3: Floats, c4: Floats) -> Floats:
        # This many Gauss-Hermite nodes are exact for a power of a cubic.
        u, weights = _gauss_hermite(3 * int(order) // 2 + 1)
        return (
            self.transform(u, np.expand_dims(c3, -1), np.expand_dims(c4, -1)) ** int(order)
            @ weights
        )

    def _stats(self, c3: Floats, c4: Floats) -> tuple[Numbers, ...]:
        kappa, square = self.kappa(c3, c4), c3 * c3
        third = c3 * (6 + 8 * square + c4 * (36 + 108 * c4))
        fourth = 3 + 60 * square * (1 + square) + square * c4 * (576 + 2232 * c4)
        fourth = fourth + c4 * (24 + c4 * (252 + c4 * (1296 + 3348 * c4)))
        return 0 * kappa, 1 + 0 * kappa, kappa**3 * third, kappa**4 * fourth - 3

    def _fold(self, c3: Floats, c4: Floats) -> Floats:
        """The mass on which the cubic falls."""
        first, second = _cubic.turning_points(c3, c4)
        outer = special.ndtr(first) + special.ndtr(-second)
        inner = special.ndtr(-np.fmin(np.abs(first), np.abs(second))) - special.ndtr(
            -np.fmax(np.abs(first), np.abs(second))
        )
        return np.nan_to_num(np.where(c4 <= 0, outer, np.where(c4 < 1 / 3, inner, 1 - outer)))

    @quiet
    def _peak(self, c3: Floats, c4: Floats) -> Floats:
        """The value at which the cubic turns down, and above which next to no mass lies."""
        turn = self.monotone_range(c3, c4)[1]
        return np.where((turn > 0) & (turn < np.inf), self.transform(turn, c3, c4), np.inf)

    def _model_moments(self, system: System, c3: Floats, c4: Floats) -> Floats:
        if not system.linear:
            orders = range(1, system.n_orders + 1)
            return in_data_units(np.stack([self._munp(r, c3, c4) for r in orders], axis=-1))
        one, two, three = _polynomial_moments(system)
        c3, c4 = c3[..., None], c4[..., None]
        return self.kappa(c3, c4) * (one + c3 * two + c4 * three)

    def _fifth_from_four(self, system: System) -> np.ndarray:
        """Every cubic's lambda 5 is this combination of its lambda 2 to 4."""
        terms = _polynomial_moments(system)[:, 0]
        return np.linalg.solve(terms[:, 1:4], terms[:, 4])

    def _shape_solver(self, equations: Equations) -> IterativeSolver | None:
        if "loc" in equations.family.fixed or "scale" in equations.family.fixed:
            return None
        return IterativeSolver(equations, start=_first_guess)


def _first_guess(system: System, ratios: Floats) -> Floats:
    """LH-moments are linear in the cubic's terms, which gives the root; else start as a normal."""
    if not system.linear or ratios.shape[-1] < 5:
        return np.zeros((len(ratios), 2))
    terms = ratios[:, 1:4] @ np.linalg.inv(_polynomial_moments(system)[:, 0, 1:4])
    return np.where(terms[:, :1] > 0, terms[:, 1:] / terms[:, :1], 0)


@functools.lru_cache(maxsize=128)
def _polynomial_moments(system: System) -> Floats:
    """LH-moments of u, u^2 - 1 and u^3 - 3u, taken as quantile functions."""
    u = system.grid.quantiles(special.ndtri, lambda q: -special.ndtri(q))
    return system.of_quantiles(np.array([u, u**2 - 1, u**3 - 3 * u]))


@functools.lru_cache(maxsize=32)
def _gauss_hermite(count: int) -> tuple[Floats, Floats]:
    u, weights = hermite_e.hermegauss(count)
    return u, weights / weights.sum()


hermite = Hermite(name="hermite")

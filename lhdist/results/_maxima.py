"""The largest of n independent values."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special, stats
from scipy.stats import rv_continuous

from lhdist._lib import (
    Bools,
    Configurable,
    FitWarning,
    Floats,
    Ints,
    Numbers,
    allows,
    quiet,
    support_of,
    unchecked,
    unfreeze,
    warn,
)
from lhdist._solvers import Curve, find_root
from lhdist.moments import (
    STEP,
    Grid,
    grid,
    population_lh_moments,
    population_moments,
    refine,
)
from lhdist.results._spliced import Spliced

#: Members evaluated at a time, each at about a hundred nodes.
_CHUNK = 512

#: From this many fits on, their means are read from a curve.
_MANY = 4000

#: The step of the quadrature for a mean, which is halved until the mean settles.
_MEAN_STEP = 0.15

#: Gumbel variates between which a mode is sought: all but 1e-7 of the maxima at each end.
_VARIATES = np.concatenate([np.arange(-2.8, 2.5, 0.4), [3.0, 4.0, 6.0, 10.0, 16.0]])


def maxima(frozen: Any, n: ArrayLike) -> Any:
    r"""The distribution of the largest of n independent values.

    Parameters
    ----------
    frozen : frozen distribution
        The distribution of one value, such as ``weibull3(2.0)`` or ``fit.dist``.
    n : float or array_like
        The number of waves: any real number from 1. It broadcasts against the parameters.

    Returns
    -------
    frozen distribution
        With scipy's methods, such as ``mean()``, ``ppf(0.9)`` and ``sf(deck)``.

    See Also
    --------
    FitResult.maxima : The same for a fit.
    gumbel : The approximation that the papers use.
    long_term : Combines the maxima of many sea states.

    Notes
    -----
    If one value has the distribution function :math:`F`, the largest of n has :math:`F^n`. Real
    waves come in groups, which makes their maxima slightly lower than this.

    Examples
    --------
    >>> from lhdist import rayleigh_stokes
    >>> print(f"{maxima(rayleigh_stokes(0.0), 1000).mean():.3f}")
    3.856
    """
    return largest(*unfreeze(frozen), n)


def gumbel(frozen: Any, n: ArrayLike) -> Any:
    r"""The Gumbel approximation to the distribution of the largest of n values.

    Parameters
    ----------
    frozen : frozen distribution
        The distribution of one value.
    n : float or array_like
        The number of waves: any real number from 1.

    Returns
    -------
    frozen distribution
        A frozen `scipy.stats.gumbel_r`.

    See Also
    --------
    maxima : The exact distribution.

    Notes
    -----
    With :math:`x(q)` the value that is exceeded with probability q, the location and the scale are

    .. math:: a = x(1/n), \qquad b = x(1/(n e)) - a.

    These are eqs. 20 and 21 of the first paper below. The second takes b as a derivative, which
    adds about 0.01 standard deviations of the sea to the mean. Its 3.72 for 1000 linear waves is
    a, and not the mean.

    References
    ----------
    Izadparast and Niedzwecki, "Four-Parameter Weibull Probability Distribution Model for Weakly
    Non-linear Random Variables".

    Izadparast and Niedzwecki, "Empirical Moment-Based Estimation of Rayleigh-Stokes Distribution
    Parameters".

    Examples
    --------
    >>> from lhdist import rayleigh_stokes
    >>> print(f"{gumbel(rayleigh_stokes(0.0), 1000).mean():.3f}")
    3.867
    """
    return gumbel_form(*unfreeze(frozen), n)


def wave_count(n: ArrayLike) -> Floats:
    count = np.asarray(n, float)
    if not ((count >= 1) & (count < np.inf)).all():
        raise ValueError(f"n is a number of waves, so it must be finite and at least 1, got {n!r}")
    return count


def largest(dist: rv_continuous, params: tuple[Numbers, ...], n: ArrayLike) -> Any:
    *shapes, loc, scale = params
    return Largest(dist)(wave_count(n), *shapes, loc=loc, scale=scale)


def gumbel_form(dist: rv_continuous, params: tuple[Numbers, ...], n: ArrayLike) -> Any:
    loc, scale = _gumbel_params(dist, params, wave_count(n))
    return stats.gumbel_r(loc=loc, scale=scale)


def _gumbel_params(
    dist: rv_continuous, params: tuple[Numbers, ...], n: Floats
) -> tuple[Numbers, Numbers]:
    loc = dist.isf(1 / n, *params)
    return loc, dist.isf(1 / (n * np.e), *params) - loc


def _is_exact(method: str) -> bool:
    if method not in ("exact", "gumbel"):
        raise ValueError(f'method must be "exact" or "gumbel", got {method!r}')
    return method == "exact"


def expected(
    dist: rv_continuous, params: tuple[Numbers, ...], n: ArrayLike, method: str
) -> Numbers:
    if not _is_exact(method):
        loc, scale = _gumbel_params(dist, params, wave_count(n))
        return loc + np.euler_gamma * scale
    *shapes, loc, scale = params
    mean = loc + scale * _means(dist, wave_count(n), shapes)
    if (lacking := np.isnan(mean) & ~np.isnan(dist.support(*params)[0])).any():
        message = "the tail is so heavy that the maximum has no mean; use maxima(n).median()"
        if not lacking.ndim:
            raise ValueError(message)
        warn(f"for {lacking.sum()} of {lacking.size} fits {message}", FitWarning)
    return mean


def most_probable(
    dist: rv_continuous, params: tuple[Numbers, ...], n: ArrayLike, method: str
) -> Numbers:
    if not _is_exact(method):
        return dist.isf(1 / wave_count(n), *params)
    *shapes, loc, scale = params
    return loc + scale * _for_each(_mode, dist, wave_count(n), shapes)


@quiet
def _for_each(
    compute: Callable[..., Floats], dist: rv_continuous, n: Floats, shapes: Any
) -> Floats:
    """Broadcast n and the shapes, and `compute` a chunk of them at a time, as columns."""
    arrays = np.broadcast_arrays(n, *shapes)
    columns = np.reshape(arrays, (len(arrays), arrays[0].size, 1))
    starts = range(0, max(arrays[0].size, 1), _CHUNK)
    result = np.concatenate([compute(dist, *columns[:, i : i + _CHUNK]) for i in starts])
    return result.reshape(arrays[0].shape + result.shape[1:])


def _means(dist: rv_continuous, n: Floats, shapes: Any) -> Floats:
    """The means. For thousands of values of one shape, a curve through a few hundred is quicker."""
    # The shape of a fit over a threshold is only the number of its row.
    if (
        len(shapes) == 1
        and np.size(shapes[0]) > _MANY
        and not (np.ndim(n) or isinstance(dist, Spliced))
    ):
        v, lacks = np.arcsinh(shapes[0]), []

        def mean(v: Floats) -> Floats:
            values = _for_each(_mean, dist, n, [np.sinh(v)])
            lacks.append(np.isnan(values).any())
            return values[:, None, None].repeat(2, -1)

        # The curve has no gaps, so it serves only if every shape in its range has a mean.
        if (low := np.fmin.reduce(v, None)) + 1e-6 < (high := np.fmax.reduce(v, None)) < np.inf:
            mean(np.array([low, high]))
            curve = Curve(mean, low, high)
            if not any(lacks):
                return curve(v, 0)[..., 0]
    return _for_each(_mean, dist, n, shapes)


def _within(dist: rv_continuous, method: str, x: Floats, shapes: Any, ends: Any) -> Floats:
    """A method of `dist`, without scipy's slow checks if all x lie between its domain's ends."""
    inside = (x > ends[0]) & (x < ends[1]) & allows(dist, shapes)
    if inside.size and inside.all():
        return np.array(unchecked(dist, method, x, shapes), float)
    return np.asarray(getattr(dist, method)(x, *shapes))


def _quantile(dist: rv_continuous, log_cdf: Floats, n: Floats, *shapes: Floats) -> Floats:
    """The maximum's quantile for a logarithm of its probability, which keeps both tails' digits."""
    log_cdf = log_cdf / n
    x = _within(dist, "isf", -np.expm1(log_cdf), shapes, (0, 1))
    if (log_cdf < -1).any():
        log_cdf, *shapes = np.broadcast_arrays(log_cdf, *shapes)  # type: ignore[assignment]
        low = log_cdf < -1
        x[low] = dist.ppf(np.exp(log_cdf[low]), *(shape[low] for shape in shapes))
    return x


def _at_nodes(dist: rv_continuous, nodes: Grid, n: Floats, *shapes: Floats) -> Floats:
    x = _quantile(dist, nodes.log_u, n[:1] if (n == n[:1]).all() else n, *shapes)
    return np.broadcast_to(x, (len(n), x.shape[-1]))


def _mean(dist: rv_continuous, n: Floats, *shapes: Floats) -> Floats:
    first = _at_nodes(dist, grid(_MEAN_STEP), n, *shapes)
    # The nodes of twice the step are every second one of these.
    known = {2 * _MEAN_STEP: first[:, 1::2], _MEAN_STEP: first}

    def integrate(nodes: Grid, rows: Ints) -> Floats:
        x = known.get(nodes.step)
        if x is None:
            x = _at_nodes(dist, nodes, *(column[rows] for column in (n, *shapes)))
        return population_lh_moments(x, nodes, (0,), 2, 0)[:, 0]

    return refine(integrate, len(n), 2 * _MEAN_STEP, 1e-5)[:, 0]


def _moments(dist: rv_continuous, n: Floats, *shapes: Floats) -> Floats:
    nodes = grid(STEP)
    return population_moments(_at_nodes(dist, nodes, n, *shapes), nodes, 4)


def _mode(dist: rv_continuous, n: Floats, *shapes: Floats) -> Floats:
    """The highest peak of the density inside the support; without one, the end it rises to."""

    def height(variate: Floats, n: Floats, *shapes: Floats) -> Floats:
        log_cdf = -np.exp(-variate)
        x = _quantile(dist, log_cdf, n, *shapes)
        return _within(dist, "logpdf", x, shapes, support_of(dist, shapes)) + log_cdf * (1 - 1 / n)

    def slope(variate: Floats, *args: Floats) -> Floats:
        left, right = height(variate + np.array([[-1e-3], [1e-3]]), *args)
        return right - left

    heights = np.nan_to_num(height(_VARIATES, n, *shapes), nan=-np.inf, posinf=np.inf)
    inner = heights[:, 1:-1]
    is_peak = (inner > heights[:, :-2]) & (inner >= heights[:, 2:]) & (inner < np.inf)
    peak = np.where(is_peak, inner, -np.inf).argmax(-1)
    args = [column[:, 0] for column in (n, *shapes)]
    variate = find_root(slope, _VARIATES[peak], _VARIATES[peak + 2], *args, xtol=1e-6)
    low, high = dist.support(*args[1:])
    end = np.where(heights[:, -1] > heights[:, 0], high, low)
    return np.where(is_peak.any(-1), _quantile(dist, -np.exp(-variate), *args), end)


class Largest(Configurable):
    """The largest of n values from a parent distribution, whose shapes follow n."""

    def __init__(self, parent: rv_continuous) -> None:
        shapes = ", ".join(["n", *(f"shape{i}" for i in range(parent.numargs))])
        super().__init__(name=f"maximum of {parent.name}", shapes=shapes)
        self._parent = parent

    def _argcheck(self, n: Floats, *shapes: Floats) -> Bools:
        return np.logical_and(n >= 1, self._parent._argcheck(*shapes))

    def _get_support(self, n: Floats, *shapes: Floats) -> tuple[Floats, Floats]:
        return self._parent._get_support(*shapes)

    @quiet
    def _logcdf(self, x: Floats, n: Floats, *shapes: Floats) -> Floats:
        sf = self._parent.sf(x, *shapes)
        return n * np.where(sf < 0.5, np.log1p(-sf), np.log(self._parent.cdf(x, *shapes)))

    def _cdf(self, x: Floats, n: Floats, *shapes: Floats) -> Floats:
        return np.exp(self._logcdf(x, n, *shapes))

    def _sf(self, x: Floats, n: Floats, *shapes: Floats) -> Floats:
        return -special.expm1(self._logcdf(x, n, *shapes))

    @quiet
    def _logpdf(self, x: Floats, n: Floats, *shapes: Floats) -> Floats:
        others = np.where(n > 1, self._logcdf(x, n - 1, *shapes), 0)
        return np.log(n) + others + self._parent.logpdf(x, *shapes)

    def _pdf(self, x: Floats, n: Floats, *shapes: Floats) -> Floats:
        return np.exp(self._logpdf(x, n, *shapes))

    @quiet
    def _ppf(self, p: Floats, n: Floats, *shapes: Floats) -> Floats:
        return _quantile(self._parent, np.log(p), n, *shapes)

    def _isf(self, q: Floats, n: Floats, *shapes: Floats) -> Floats:
        return _quantile(self._parent, np.log1p(-q), n, *shapes)

    def _stats(self, n: Floats, *shapes: Floats, moments: str = "mv") -> tuple[Floats | None, ...]:
        mean = _for_each(_mean, self._parent, n, shapes)
        if moments == "m":
            return mean, None, None, None
        _, variance, third, fourth = np.moveaxis(
            _for_each(_moments, self._parent, n, shapes), -1, 0
        )
        return mean, variance, third / variance**1.5, fourth / variance**2 - 3

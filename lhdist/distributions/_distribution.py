"""The base class of lhdist's families."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterable, Mapping
from typing import Any, ClassVar

import attrs
import numpy as np
from numpy.typing import ArrayLike
from scipy.stats import CensoredData

from lhdist._lib import (
    Axis,
    Bools,
    Floats,
    Frozen,
    Ints,
    NanPolicy,
    Numbers,
    Workers,
    defines,
    parameters,
    shape_info,
    shape_names,
    unfreeze,
    whole_number,
)
from lhdist._solvers import Family, LHSystem, OrdinarySystem, shape_space, standard_moments
from lhdist.distributions._derived_functions import DerivedFunctions
from lhdist.estimators import Estimator
from lhdist.moments import Grid, check_orders, refine
from lhdist.results import FitResult, fit

_SHORT_CUTS = (
    "_lh_moments",
    "_model_moments",
    "_shape_solver",
    "_fold",
    "_peak",
    "_fifth_from_four",
)


class Distribution(DerivedFunctions):
    """A `scipy.stats.rv_continuous` that every estimator can fit. Subclass it to add a family.

    Define one of ``_ppf``, ``_isf``, ``_cdf``, ``_sf``, ``_pdf`` and ``_logpdf``, for loc 0 and
    scale 1. The names of the shapes are read from its arguments, and all other functions are
    derived from it. ``_ppf`` gives the quickest fits.

    Parameters
    ----------
    *args, **settings : optional
        As for `scipy.stats.rv_continuous`, such as ``a=0`` for the lower end of the support.

    See Also
    --------
    lhdist.testing.check_distribution : Checks a new family.

    Notes
    -----
    All other hooks of scipy's are optional, and so are these two:

    ``_shape_bounds``
        The open range of each shape, as ``{"k": (-1, 1)}``. Shapes are positive by default.
    ``_lh_moments(order, eta, *shapes)``
        A closed form that takes the place of the numerical integral.

    Examples
    --------
    >>> import numpy as np
    >>> from lhdist import LH
    >>> class LogLogistic(Distribution):
    ...     def _ppf(self, p, k):
    ...         return (p / (1 - p)) ** (1 / k)
    >>> log_logistic = LogLogistic()
    >>> sample = log_logistic.rvs(6.0, size=5000, random_state=1)
    >>> print(f"{log_logistic.fit(sample, method=LH(eta=2), floc=0).params['k']:.0f}")
    6
    """

    _shape_bounds: ClassVar[Mapping[str, tuple[float, float]]] = {}

    def __init__(self, *args: Any, **settings: Any) -> None:
        # Beyond four positional arguments come the name and the shapes themselves.
        if len(args) <= 5:
            settings["name"] = settings.get("name") or type(self).__name__
            settings["shapes"] = settings.get("shapes") or self._shapes_from_hooks()
        super().__init__(*args, **settings)

    def __init_subclass__(cls, **kwargs: Any) -> None:
        super().__init_subclass__(**kwargs)
        # A subclass that changes the law must not be fitted by its parent's short cuts.
        if vars(cls).keys() & {"_ppf", "_isf", "_cdf", "_sf", "_logsf"}:
            for hook in _SHORT_CUTS:
                if hook not in vars(cls) and hasattr(cls, hook):
                    setattr(cls, hook, None)

    def _shapes_from_hooks(self) -> str | None:
        for hook in ("_ppf", "_cdf", "_isf", "_sf", "_logpdf", "_pdf"):
            if defines(self, hook):
                arguments = list(inspect.signature(getattr(self, hook)).parameters.values())[1:]
                names = [a.name for a in arguments if a.kind is a.POSITIONAL_OR_KEYWORD]
                return ", ".join(names) or None
        return None

    def freeze(self, *args: Any, **kwds: Any) -> FrozenDistribution:
        """The distribution with these parameters. Calling the family does the same.

        Parameters
        ----------
        *args, **kwds : array_like
            The shapes, `loc` and `scale`, as in scipy.

        Returns
        -------
        frozen distribution
            With scipy's methods, and `lh_moments` too.
        """
        return FrozenDistribution(self, *args, **kwds)

    def fit(
        self,
        data: ArrayLike | CensoredData,
        *guesses: float,
        method: Estimator | str = "MLE",
        axis: Axis = None,
        nan_policy: NanPolicy = "raise",
        workers: Workers = 1,
        floc: float | None = None,
        fscale: float | None = None,
        loc: float | None = None,
        scale: float | None = None,
        optimizer: Callable[..., Any] | str | None = None,
        **keywords: Any,
    ) -> FitResult:
        """Fit the family to data: ``dist.fit(data, method=LH(eta=10))``.

        Parameters
        ----------
        data : array_like or CensoredData
            The sample, such as wave crests in m. Masked values are left out.
        *guesses : float
            Starting values of the shapes, for "MLE" and "MM" only.
        method : Estimator, "MLE" or "MM"
            An estimator such as ``LH(eta=10)`` or ``Blend()``. As in scipy, the default is maximum
            likelihood, which gives the tail no special weight.
        axis : int or tuple of int, optional
            Fits many samples at once, each along this axis.
        nan_policy : {"raise", "omit", "propagate"}
            What to do with NaN. With "omit", the samples of a batch may differ in length.
        workers : int or concurrent.futures.Executor
            For a batch: a number of threads (-1 for all processors), or an executor.
        floc, fscale : float, optional
            Hold the location or the scale at this value.
        loc, scale : float, optional
            Starting values, for "MLE" and "MM" only.
        optimizer : callable, optional
            Takes the place of the search of "MLE" or "MM", as in scipy.
        **keywords : float
            Fixed shapes, as in scipy: ``f0``, ``fc`` or ``fix_c`` for a first shape named c.

        Returns
        -------
        FitResult
            The tuple ``(*shapes, loc, scale)``, with diagnostics and extreme values.

        Raises
        ------
        ValueError
            If the only sample is too short, constant, or has values that are not finite numbers.

        Warns
        -----
        FitWarning
            If a fit is not exact or disagrees with its sample, or a sample of a batch has no fit.

        See Also
        --------
        lhdist.fit : The same for any of scipy's families. It lists the checks of a fit.

        Examples
        --------
        >>> from lhdist import LH, weibull3
        >>> crests = weibull3.rvs(2.0, scale=5.0, size=1000, random_state=1)  # simulated, in m
        >>> fit = weibull3.fit(crests, method=LH(eta=10))
        >>> print(f"{fit.expected_maximum(1000):.0f} m")
        13 m
        """
        return fit(
            self,
            data,
            *guesses,
            method=method,
            axis=axis,
            nan_policy=nan_policy,
            workers=workers,
            floc=floc,
            fscale=fscale,
            loc=loc,
            scale=scale,
            optimizer=optimizer,
            **keywords,
        )

    def from_coefficients(self, **coefficients: ArrayLike) -> Any:
        """The distribution with the `FitResult.coefficients` of a fit.

        Parameters
        ----------
        **coefficients : array_like
            By the symbols of the papers, or by scipy's names if the family has no symbols.

        Returns
        -------
        frozen distribution
            With scipy's methods.
        """
        return self(**coefficients)

    def lh_moments(
        self,
        *args: ArrayLike,
        eta: int = 0,
        orders: int | Iterable[int] = (1, 2, 3, 4),
        trim_top: int = 0,
        **params: ArrayLike,
    ) -> Floats:
        """The LH-moments of the distribution with these parameters.

        Parameters
        ----------
        *args : array_like
            The shapes, and optionally `loc` and `scale`. They broadcast as in scipy.
        eta : int
            The level.
        orders : int or sequence of int
            Which moments to give, from 1 to 16.
        trim_top : int
            As in `lhdist.lh_moments`.
        **params : array_like
            The same parameters by name.

        Returns
        -------
        ndarray
            The moments. The first axis is the order, unless `orders` is a single int.

        Raises
        ------
        ValueError
            If the tail is so heavy that the moments do not exist.

        See Also
        --------
        lhdist.lh_moments : The same for a sample, with the definition.

        Notes
        -----
        Each moment is an integral of the quantile function. The closed forms of Xiao et al. for
        the Weibull, their eqs. 22 to 26, are correct, but lose all digits by level 40. lhdist
        writes the probability as :math:`u = 1 - e^{-z}` with :math:`z = \\exp(t - e^{-t})`, and
        uses the trapezoid rule in t. The step is made finer where the quantile function has a
        corner. A moment counts as infinite if the part beyond the last usable node is not small.

        Examples
        --------
        >>> from lhdist import weibull3
        >>> weibull3.lh_moments(1.0, eta=0).round(4)
        array([1.    , 0.5   , 0.1667, 0.0833])
        """
        eta, wanted = whole_number(eta, "eta"), check_orders(orders)
        system = LHSystem((eta,), whole_number(trim_top, "trim_top"), max(2, *wanted))
        arrays = np.broadcast_arrays(*parameters(self, args, params))
        members = np.reshape(arrays, (len(arrays), arrays[0].size)).T.astype(float)
        family = Family(self)

        def integrate(nodes: Grid, rows: Ints) -> Floats:
            finer = attrs.evolve(system, step=nodes.step)
            return standard_moments(family, finer, members[rows, :-2], law=True)[:, 0]

        moments = refine(integrate, len(members), system.resolved().step, 1e-9)
        allowed = ~np.isnan(family.dist.support(*members.T)[0])
        if np.isnan(moments[allowed]).any():
            raise ValueError(
                f"the mean of {self.name} does not exist for these shapes, so its LH-moments do "
                "not either, or its quantile function does not reach far enough to tell; "
                "raise trim_top, or define _isf"
            )
        moments *= np.where(allowed, members[:, -1], np.nan)[:, None]
        moments[:, 0] += members[:, -2]
        by_order = moments.T.reshape(-1, *arrays[0].shape)
        return by_order[wanted[0] - 1 if np.isscalar(orders) else [r - 1 for r in wanted]]

    def _argcheck(self, *shapes: Any, **_: Any) -> Bools:
        allowed: Any = np.True_
        for name, shape in zip(shape_names(self), shapes, strict=True):
            low, high = self._shape_bounds.get(name, (0, np.inf))
            allowed = allowed & (np.asarray(shape) > low) & (np.asarray(shape) < high)
        return allowed

    def _shape_info(self) -> list[Any]:
        """The shapes' ranges, which `scipy.stats.fit` and `make_distribution` ask for."""
        stated = self._shape_bounds if type(self)._argcheck is Distribution._argcheck else {}
        positive = shape_space(Family(self)).positive
        return [
            shape_info(name, stated.get(name, (0 if plus else -np.inf, np.inf)))
            for name, plus in zip(shape_names(self), positive, strict=True)
        ]

    def _stats_by_quadrature(self, *shapes: ArrayLike) -> tuple[Numbers, ...]:
        """Mean, variance, skewness and excess kurtosis, free of the cancellation in raw moments."""
        arrays = np.broadcast_arrays(*shapes)
        members = np.reshape(arrays, (len(arrays), -1)).T.astype(float)
        moments = standard_moments(Family(self), OrdinarySystem(), members)[:, 0]
        mean, sd, third, fourth = moments.T.reshape(4, *arrays[0].shape)
        return mean, sd**2, third / sd, fourth / sd - 3


class FrozenDistribution(Frozen):
    """A distribution with its parameters."""

    def lh_moments(self, eta: int = 0, **options: Any) -> Floats:
        """Its LH-moments; see `Distribution.lh_moments`."""
        return self.dist.lh_moments(*unfreeze(self)[1], eta=eta, **options)


def positive(value: ArrayLike, name: str) -> Numbers:
    """A coefficient that must be positive, as a float or an array."""
    array = np.asarray(value, float)
    if (array <= 0).any():
        raise ValueError(f"{name} must be positive, got {value!r}")
    return array[()]

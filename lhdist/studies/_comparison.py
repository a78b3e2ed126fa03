"""Families and estimators side by side on one sample."""

from __future__ import annotations

import contextlib
from collections.abc import Iterable
from typing import Any

import attrs
import numpy as np
from numpy.typing import ArrayLike
from scipy.stats import rv_continuous

from lhdist._lib import FitWarning, NanPolicy, Seed, Tabular, collected, warn, whole_number
from lhdist.distributions import quadratic_weibull, rayleigh_stokes, weibull3
from lhdist.estimators import LH, Estimator, Family, LMoments, MoM
from lhdist.results import FitResult, fit, wave_count
from lhdist.studies._monte_carlo import listed_estimators

_FAMILIES = (weibull3, rayleigh_stokes, quadratic_weibull)
_ESTIMATORS = (MoM(), LMoments(), LH("auto"))
_FIGURES = ("eta", "exact", "kurtosis_error", "rmse", "tail_rmse", "pvalue", "expected_maximum")


@attrs.frozen(eq=False, repr=False)
class Comparison(Tabular):
    """The result of `compare`. It prints as a table.

    Parameters
    ----------
    fits : tuple of FitResult
        One for each row; None where the sample could not be fitted in that way.
    rows : tuple of dict
        The rows of the table, which `to_dict` gives as columns.
    """

    fits: tuple[FitResult | None, ...]
    _rows: tuple[dict[str, Any], ...]

    def to_dict(self) -> dict[str, list[Any]]:
        """The table as plain values, for JSON or ``pandas.DataFrame``.

        Returns
        -------
        dict
            Columns, with one row for each family and estimator.
        """
        return {key: [row[key] for row in self._rows] for key in self._rows[0]}


def compare(
    data: ArrayLike,
    families: rv_continuous | Iterable[rv_continuous] = _FAMILIES,
    estimators: Estimator | Iterable[Estimator] = _ESTIMATORS,
    *,
    n_waves: float | None = None,
    n_resamples: int = 499,
    nan_policy: NanPolicy = "raise",
    rng: Seed = None,
) -> Comparison:
    """Fit one sample by several families and estimators, and put the results in a table.

    How far the extremes differ is part of the uncertainty.

    Parameters
    ----------
    data : array_like
        The sample.
    families : rv_continuous or sequence of them, optional
        By default `weibull3`, `rayleigh_stokes` and `quadratic_weibull`.
    estimators : Estimator or sequence of Estimator, optional
        By default ``MoM()``, ``LMoments()`` and ``LH("auto")``.
    n_waves : float, optional
        The number of waves for the expected maximum. By default the size of the sample.
    n_resamples : int
        For the p-value of `FitResult.goodness_of_fit`. 0 leaves it out.
    nan_policy : {"raise", "omit", "propagate"}
        As in `fit`.
    rng : seed or Generator, optional
        For the p-values.

    Returns
    -------
    Comparison
        It prints as a table, and holds the fits.

    Warns
    -----
    FitWarning
        Once, if any fit has a flaw. The table says which.

    See Also
    --------
    monte_carlo : Compares estimators on simulated samples, where the truth is known.

    Examples
    --------
    >>> crests = weibull3.rvs(2.0, size=1000, random_state=1)
    >>> table = compare(crests, estimators=LMoments(), rng=1).to_dict()
    >>> table["distribution"]
    ['weibull3', 'rayleigh_stokes', 'quadratic_weibull']
    """
    listed = tuple(families) if isinstance(families, Iterable) else (families,)
    if not listed or not all(isinstance(dist, rv_continuous) for dist in listed):
        raise TypeError(f"families must be such as [weibull3, genextreme], got {families!r}")
    if n_resamples != 0:
        whole_number(n_resamples, "n_resamples", 2)
    if n_waves is not None:
        wave_count(n_waves)
    methods, generator = listed_estimators(estimators), np.random.default_rng(rng)
    fits: list[FitResult | None] = []
    rows = []
    for dist in listed:
        for method in methods:
            row = {"distribution": Family(dist).name, "estimator": repr(method)}
            try:
                with collected():
                    result = fit(dist, data, method=method, nan_policy=nan_policy)
            except ValueError as error:
                fits.append(None)
                rows.append(row | dict.fromkeys(_FIGURES) | {"message": str(error)})
            else:
                fits.append(result)
                figures = _figures(result, n_waves or result.n, n_resamples, generator)
                rows.append(row | figures | {"message": result.message})
    if all(result is None for result in fits):
        raise ValueError(rows[0]["message"])
    if flawed := sum(bool(row["message"]) for row in rows):
        warn(
            f"{flawed} of {len(rows)} fits have a flaw, which the table tells",
            FitWarning,
            "flawed_fits",
        )
    return Comparison(tuple(fits), tuple(rows))


def _figures(
    result: FitResult, n: float, n_resamples: int, rng: np.random.Generator
) -> dict[str, Any]:
    figures = dict.fromkeys(_FIGURES) | {"eta": result.eta, "exact": result.exact}
    for name in ("kurtosis_error", "rmse", "tail_rmse"):
        figures[name] = float(getattr(result.diagnostics, name))
    # Where a tail is too heavy for a mean, or a sample too short for the test, the cell is empty.
    with contextlib.suppress(ValueError):
        figures["expected_maximum"] = float(result.expected_maximum(n))
    if n_resamples:
        with contextlib.suppress(ValueError):
            figures["pvalue"] = float(result.goodness_of_fit(n_resamples, rng=rng).pvalue)
    return figures

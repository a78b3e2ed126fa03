"""Errors of estimators on simulated samples."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

import attrs
import numpy as np
from numpy.typing import ArrayLike
from scipy.stats import rv_continuous

from lhdist._lib import (
    FitWarning,
    Floats,
    Seed,
    Tabular,
    Workers,
    unfreeze,
    warn,
    whole_number,
    whole_numbers,
)
from lhdist._resampling import Draws, Errors, FromDistribution, entropy_of, errors_of
from lhdist._solvers import family_of
from lhdist.estimators import Estimator
from lhdist.results import FitResult, Spliced, Statistic, fits_of, given_fit, value_of, values_of


@attrs.frozen(eq=False, repr=False)
class Study(Tabular):
    """The result of `monte_carlo`. It prints as a table.

    Parameters
    ----------
    sizes, estimators : tuple
        The first and the second axis of every array here.
    fits : tuple of tuple of FitResult
        ``fits[i][j]`` is the batch for size i and estimator j.
    true_value : ndarray
        The statistic of the true distribution; one for each size if it depends on the size.
    truths, errors : object
        What `monte_carlo` keeps for the methods below.
    """

    sizes: tuple[int, ...]
    estimators: tuple[Estimator, ...]
    fits: tuple[tuple[FitResult, ...], ...]
    true_value: Floats
    _truths: tuple[FitResult, ...]
    _errors: Errors

    @property
    def bias(self) -> Floats:
        """The mean error of the statistic, by size and estimator."""
        return self._errors.bias

    @property
    def variance(self) -> Floats:
        """The variance of the statistic, by size and estimator."""
        return self._errors.variance

    @property
    def rmse(self) -> Floats:
        """The root-mean-square error of the statistic, by size and estimator."""
        return self._errors.rmse

    @property
    def nearest_share(self) -> Floats:
        """The share of fits that are not exact. They count like the others."""
        return np.array([[np.mean(f.success & ~f.exact) for f in row] for row in self.fits])

    def error(self, statistic: Statistic) -> Errors:
        """The errors of another statistic, from the same fits.

        Parameters
        ----------
        statistic : callable
            A function of a `FitResult`.

        Returns
        -------
        Errors
            Its `bias`, `variance` and `rmse`, by size and estimator.
        """
        return _errors(self.fits, statistic, [value_of(statistic, t) for t in self._truths])

    def to_dict(self) -> dict[str, list[Any]]:
        """The table as plain values, for JSON or ``pandas.DataFrame``.

        Returns
        -------
        dict
            Columns, with one row for each size and estimator.
        """
        count = len(self.sizes) * len(self.estimators)
        arrays = {"bias": self.bias, "rmse": self.rmse, "nearest_share": self.nearest_share}
        return {
            "size": [size for size in self.sizes for _ in self.estimators],
            "estimator": [repr(estimator) for estimator in self.estimators] * len(self.sizes),
            **{k: v.reshape(count, *v.shape[2:]).tolist() for k, v in arrays.items()},
        }


def monte_carlo(
    truth: Any,
    sizes: int | Iterable[int],
    estimators: Estimator | Iterable[Estimator],
    statistic: Statistic,
    *,
    n_samples: int = 1000,
    family: rv_continuous | None = None,
    true_value: ArrayLike | None = None,
    rng: Seed = None,
    workers: Workers = 1,
    progress: bool | None = None,
    **fixed: float,
) -> Study:
    """The bias and RMSE of a statistic, for each sample size and estimator.

    Parameters
    ----------
    truth : frozen distribution
        What the samples are drawn from. All estimators see the same samples.
    sizes : int or sequence of int
        Values in a sample.
    estimators : Estimator or sequence of Estimator
        The estimators to compare.
    statistic : callable
        A function of a `FitResult`, such as ``lambda f: f.expected_maximum(1000)``.
    n_samples : int
        Samples of each size.
    family : rv_continuous, optional
        The family to fit, if it is not that of `truth`.
    true_value : array_like, optional
        Needed only if the statistic cannot be taken of `truth`, as another family's shape.
    rng, workers, progress : optional
        As in `FitResult.bootstrap`.
    **fixed : float
        Fixed parameters, as in `fit`.

    Returns
    -------
    Study
        It prints as a table, and holds the errors and the fits.

    See Also
    --------
    compare : Compares families and estimators on one real sample.

    Examples
    --------
    >>> from lhdist import LH, weibull3
    >>> def crest(fit):
    ...     return fit.isf(0.001)
    >>> study = monte_carlo(weibull3(2.0), [100, 1000], [LH(0), LH(10)], crest, rng=1)
    >>> print((study.rmse / study.true_value).round(2))
    [[0.09 0.15]
     [0.03 0.04]]
    """
    dist, params = unfreeze(truth)
    if any(np.size(p) != 1 for p in params) or np.isnan(truth.support()[0]):
        raise ValueError("truth must be one distribution, with one valid value for each parameter")
    if family is None and isinstance(dist, Spliced):
        raise ValueError("a fit over a threshold belongs to no family; pass the family= to fit")
    fitted = family_of(dist if family is None else family, fixed)
    if fixed:
        raise TypeError(f"unknown argument {', '.join(fixed)}")
    lengths, count = whole_numbers(sizes, "sizes", 1), whole_number(n_samples, "n_samples", 2)
    methods = listed_estimators(estimators)
    for method in methods:
        if min(lengths) < method.min_size(fitted):
            raise ValueError(method.explain_too_short(fitted, min(lengths)))
    truths = tuple(given_fit(dist, params, n) for n in lengths)
    references = [
        value_of(statistic, true) if true_value is None else np.asarray(true_value, float)
        for true in truths
    ]
    same = all(np.array_equal(reference, references[0]) for reference in references)
    shown = references[0] if same else np.array(references)[:, None]

    entropy = entropy_of(rng)
    sets = [Draws(FromDistribution(dist, params, n), n, count, (*entropy, n)) for n in lengths]
    fits = fits_of(fitted, methods, sets, workers, progress)
    if failed := sum(np.sum(~fit.success) for row in fits for fit in row):
        warn(
            f"{failed} fits failed and are left out; each fit's message tells why",
            FitWarning,
            "failed",
        )
    return Study(lengths, methods, fits, shown, truths, _errors(fits, statistic, references))


def listed_estimators(estimators: Estimator | Iterable[Estimator]) -> tuple[Estimator, ...]:
    listed = tuple(estimators) if isinstance(estimators, Iterable) else (estimators,)
    if not listed or not all(isinstance(estimator, Estimator) for estimator in listed):
        raise TypeError(f"estimators must be such as [MoM(), LH(eta=10)], got {estimators!r}")
    return listed


def _errors(
    fits: Sequence[Sequence[FitResult]], statistic: Statistic, references: Sequence[Floats]
) -> Errors:
    cells = [
        [errors_of(values_of(statistic, fit, reference.shape), reference) for fit in row]
        for row, reference in zip(fits, references, strict=True)
    ]
    return Errors(
        *(np.array([[getattr(c, k) for c in row] for row in cells]) for k in ("bias", "variance"))
    )

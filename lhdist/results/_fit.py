"""From the user's arguments to a `FitResult`."""

from __future__ import annotations

import numbers
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.stats import CensoredData, rv_continuous

from lhdist._lib import ArraySamples, Axis, FitWarning, NanPolicy, Workers, quiet, sample_of, warn
from lhdist._solvers import family_of
from lhdist.estimators import DEFAULT_ETAS, LH, MLE, Estimator, Family, GuidedMLE, ScipyMM
from lhdist.results._checks import doubts, unusable
from lhdist.results._flaws import Affected, Flaw, describe, gravest_kind
from lhdist.results._outcome import Fitter, Outcome, run
from lhdist.results._result import FitResult

#: Blocks that a batch is cut into at least, if it has workers.
_PARTS = 16


def fit(
    dist: rv_continuous,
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
    """Fit any continuous distribution of scipy's kind.

    Parameters
    ----------
    dist : rv_continuous
        The family, such as `weibull3` or `scipy.stats.genextreme`.
    data : array_like or CensoredData
        The sample, such as wave crests in m. Masked values are left out. Censored data is fitted
        by maximum likelihood; such a fit has no diagnostics and no bootstrap.
    *guesses : float
        Starting values of the shapes, for "MLE" and "MM" only.
    method : Estimator, "MLE" or "MM"
        An estimator such as ``LH(eta=10)`` or ``Blend()``. As in scipy, "MLE" is maximum
        likelihood, and "MM" is scipy's method of moments.
    axis : int or tuple of int, optional
        Fits many samples at once, each along this axis. Every number of the result is then an
        array.
    nan_policy : {"raise", "omit", "propagate"}
        What to do with NaN. With "omit", the samples of a batch may differ in length.
    workers : int or concurrent.futures.Executor
        For a batch: a number of threads (-1 for all processors), or an executor such as Dask's.
        It does not change the result.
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
        If the only sample is too short, constant, or has values that are not finite numbers. In a
        batch, such a sample gives NaN and ``success=False``, and the others stand.

    Warns
    -----
    FitWarning
        Once for all samples, with the words of `FitResult.message`. Its `kind` is that of the
        gravest flaw. See Notes.

    See Also
    --------
    Distribution.fit : The same, as a method of lhdist's families.
    sweep : Fits at many levels at once.

    Notes
    -----
    Every fit is checked against its own sample, whichever estimator made it. These are the kinds of
    warning, from the gravest to the mildest:

    - "not_numeric", "nan", "infinite", "short", "constant", "failed": a sample of a batch has no
      fit.
    - "inexact": the fit is not `exact`, for another cause than "clipped" or "nearest".
    - "folded": its curve folds back on more than 0.1% of the probability.
    - "bounded": its upper bound lies below an observed value.
    - "uncovered", "astray": a fixed location leaves over a tenth of the values below the
      distribution, or lies far below the threshold of `POT`.
    - "too_low": it gives so high a largest value a chance below 1 in 10,000, and misses that
      value by more than a tenth of its distance from the median.
    - "apart": it has no level, and misses the upper tenth of the sample by far.
    - "heavy": it comes from LH-moments, but its tail is so heavy that the mean may not exist.
    - "clipped": it comes from `Blend` without `trim_top`, and the ten largest values are equal.
    - "nearest": the sample lies beyond the family's range, and this is the nearest fit.
    - "too_high": as "too_low", on the other side.

    The data is never changed. A batch of over a million values is not copied either: if you change
    that array, what needs it later raises an error.

    Examples
    --------
    >>> from scipy import stats
    >>> from lhdist import LMoments
    >>> result = fit(stats.gumbel_r, [3.1, 4.5, 3.8, 6.9, 5.2], method=LMoments())
    >>> print(f"{result.return_level(100):.2f}")
    9.92
    """
    if floc is not None or fscale is not None:
        keywords |= {"floc": floc, "fscale": fscale}
    family = family_of(dist, keywords)
    estimator = _estimator(method, family, guesses, loc, scale, optimizer, keywords)
    if isinstance(data, CensoredData):
        if data.num_censored():
            return _fit_censored(family, estimator, data, axis)
        data = sample_of(data)
    samples = ArraySamples(data, axis, nan_policy)
    return _fit(Fitter(family, estimator), samples, nan_policy, workers, isinstance(method, str))


def sweep(
    dist: rv_continuous,
    data: ArrayLike,
    etas: Iterable[int] = DEFAULT_ETAS,
    *,
    trim_top: int = 0,
    axis: Axis = None,
    nan_policy: NanPolicy = "raise",
    workers: Workers = 1,
    **fixed: float,
) -> FitResult:
    """Fit by LH-moments at many levels, to see how the result depends on the level.

    Parameters
    ----------
    dist : rv_continuous
        The family.
    data : array_like
        The sample.
    etas : sequence of int
        The levels; by default 0 to 30.
    trim_top : int
        As in `LH`.
    axis, nan_policy, workers : optional
        As in `fit`.
    **fixed : float
        Fixed parameters as in `fit`, such as ``floc=0``.

    Returns
    -------
    FitResult
        A batch whose last axis is the level. ``select(i).estimator`` is the `LH` of one level. An
        estimator gives one fit for each sample, so the `estimator` of the whole sweep is
        ``LH("auto", etas=etas)``, which chooses among these levels.

    See Also
    --------
    LH : The fit at one level.

    Examples
    --------
    >>> from lhdist import weibull3
    >>> crests = weibull3.rvs(2.0, size=1000, random_state=1)
    >>> sweep(weibull3, crests, etas=[0, 5, 10]).isf(0.001).shape
    (3,)
    """
    family, levels = family_of(dist, fixed), LH("auto", trim_top, etas=etas).etas
    loc, scale = fixed.pop("loc", None), fixed.pop("scale", None)
    highest = _estimator(LH(max(levels), trim_top), family, (), loc, scale, None, fixed)
    samples = ArraySamples(data, axis, nan_policy)
    return _fit(Fitter(family, highest, levels), samples, nan_policy, workers)


def _fit(
    fitter: Fitter,
    samples: ArraySamples,
    nan_policy: NanPolicy,
    workers: Workers,
    pools: bool = False,
) -> FitResult:
    if samples.pooled and not pools:
        raise ValueError(samples.pooled)
    if samples.only is not None and workers == 1:
        outcome = fitter(samples.only)
    else:
        samples.parts = 1 if workers == 1 else _PARTS
        [[outcome]] = run([(samples, [fitter])], workers, False)
    shape = (*samples.shape, fitter.each) if fitter.levels else samples.shape
    index = np.arange(samples.count * fitter.each).reshape(shape) if shape else np.array(0)
    result = FitResult._of(fitter, outcome, index, samples)
    if samples.pooled:
        warn(
            f"all values were fitted as one sample, as scipy does: {samples.pooled}",
            FitWarning,
            "one_sample",
        )
    if outcome.flaws:
        _report(result, samples, nan_policy)
    return result


def _report(result: FitResult, samples: ArraySamples, nan_policy: NanPolicy) -> None:
    """Raise if the only sample has no fit; else give one warning for everything."""
    flaws = result._outcome.flaws
    if samples.not_numeric is not None and samples.not_numeric.any():
        if nan_policy == "omit":
            raise ValueError(Flaw.NOT_NUMERIC.value)
        words = np.repeat(samples.not_numeric, result._fitter.each)
        flaws[Flaw.NOT_NUMERIC] = Affected(words)
        flaws[Flaw.NAN] = Affected(flaws[Flaw.NAN].flags & ~words)
    asked_for = Flaw.NAN if nan_policy == "propagate" else None
    unexpected = {flaw: entry for flaw, entry in flaws.items() if flaw is not asked_for}
    if not samples.shape and not np.any(result.success):
        if message := describe(unexpected, np.zeros((), np.intp)):
            raise ValueError(message)
    elif message := describe(unexpected, result._index):
        warn(message, FitWarning, gravest_kind(unexpected))


def _estimator(
    method: Estimator | str,
    family: Family,
    guesses: tuple[float, ...],
    loc: float | None,
    scale: float | None,
    optimizer: Any,
    others: dict[str, Any],
) -> Estimator:
    """The estimator that `method` and scipy's other arguments ask for."""
    plain = not (guesses or others) and loc is scale is optimizer is None
    if plain and isinstance(method, Estimator):
        return method
    if guesses and isinstance(guesses[0], Estimator | str):
        raise TypeError(f"pass the estimator by name: method={guesses[0]!r}")
    if not isinstance(method, Estimator) and str(method).upper() not in ("MLE", "MM"):
        raise (ValueError if isinstance(method, str) else TypeError)(
            f'method must be an estimator such as LH(eta=10), "MLE" or "MM", got {method!r}'
        )
    start = dict(zip(family.names, guesses, strict=False))
    start |= {name: value for name, value in (("loc", loc), ("scale", scale)) if value is not None}
    if isinstance(method, str):
        if not all(isinstance(value, numbers.Real | np.ndarray) for value in start.values()):
            raise TypeError(f"starting values must be numbers, got {start}")
        if len(guesses) > family.dist.numargs:
            raise TypeError(
                f"got {len(guesses)} starting values, but {family.name} has {family.dist.numargs} "
                "shapes; give those of the location and the scale as loc= and scale="
            )
        # scipy's switch between its own solution and its search, which MLE chooses for itself.
        if not others.keys() - {"superfit"}:
            if method.upper() == "MM":
                return ScipyMM(start, optimizer)
            return GuidedMLE((start, optimizer)) if start or optimizer else MLE()
    elif guessed := [*start, *(key for key in others if key in family.names)]:
        raise TypeError(
            f"{method!r} has no use for a starting guess of {guessed[0]}; to hold it fixed, pass "
            f"f{guessed[0]}=, as floc= fixes the location"
        )
    raise TypeError(
        f"unknown argument {', '.join(others) or 'optimizer'}; the parameters of {family.name} are "
        "fixed by " + ", ".join(f"f{name}=" for name in family.names)
    )


@quiet
def _fit_censored(family: Family, method: Estimator, data: CensoredData, axis: Axis) -> FitResult:
    if not isinstance(method, MLE) or axis is not None:
        raise ValueError(
            'censored data is fitted one sample at a time by method="MLE"; for a clipped record, '
            "pass the plain values to LH(eta, trim_top=t) instead"
        )
    block = sample_of(data)[None]
    if flaws := unusable(method, family, block):
        raise ValueError(describe(flaws, np.zeros((), np.intp)))
    estimate = method.estimate(family, data)
    flaws = doubts(family, estimate, block, data.num_censored())
    outcome = Outcome(estimate, len(data), flaws)
    result = FitResult._of(Fitter(family, method), outcome, np.zeros((), np.intp), None)
    if not result.success:
        raise ValueError(result.message)
    if flaws:
        warn(result.message, FitWarning, gravest_kind(flaws))
    return result

"""The base class of estimators, and what they return."""

from __future__ import annotations

import contextlib
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from contextvars import ContextVar
from typing import Any, TypeVar

import attrs
import numpy as np
from numpy.typing import ArrayLike, NDArray

from lhdist._lib import Bools, Floats, Ints, allows, columns, every, some
from lhdist._solvers import Family

_E = TypeVar("_E", bound="Estimator")

#: What one bad sample can cause. Other exceptions are faults of the estimator itself.
_OF_A_SAMPLE = (ArithmeticError, RuntimeError, ValueError)
_in_batch = ContextVar("in_batch", default=False)


@attrs.frozen(eq=False)
class Estimate:
    """Parameters for a batch of samples, with what an estimator has to say of them.

    Parameters
    ----------
    params : ndarray
        One row of ``(*shapes, loc, scale)`` for each sample; NaN where there is no fit.
    exact : ndarray of bool
        False where the parameters only come as near as the family allows.
    eta : ndarray of int, optional
        The level of each fit.
    message : str, optional
        Why the first fit that is not exact is not, and what would help.
    failure : str, optional
        The same for the first row of NaN.
    trim_top : int, optional
        The `trim_top` of the moments by which the fits are to be judged. It tells the checks and
        the diagnostics that the top of the samples may be clipped.
    body : ndarray, optional
        Only for fits of the values above a threshold. Each row has the share of the sample that
        was fitted, and then evenly spaced quantiles of the rest, up to the threshold.
    kind : str or ndarray of str, optional
        Why the fits that are not exact are not, for all or for each: "nearest" if the sample lies
        beyond the family's range, "clipped" if its top is flat, or "inexact" for any other cause.
        `Estimator.checked_estimate` makes it "inexact" for an estimator that is not lhdist's own,
        so that its fits never pass as harmless.

    See Also
    --------
    Estimator.estimate : The method that returns it.
    """

    params: Floats
    exact: Bools
    eta: Ints | None = None
    message: str = ""
    failure: str = ""
    trim_top: int = attrs.field(default=0, kw_only=True)
    body: Floats | None = attrs.field(default=None, kw_only=True, repr=False)
    kind: str | NDArray[np.str_] = attrs.field(default="nearest", kw_only=True, repr=False)


class Estimator(ABC):
    """A way to estimate parameters. Subclass it and define `estimate`.

    The other methods are optional. lhdist's own estimators use these methods and no others.

    See Also
    --------
    Estimate : What `estimate` may return.
    Family : What `estimate` is given.

    Examples
    --------
    Location and scale of a family without free shapes, from the median and the upper decile:

    >>> import numpy as np
    >>> from scipy import stats
    >>> import lhdist
    >>> class TwoQuantiles(Estimator):
    ...     def estimate(self, family, samples):
    ...         low, high = np.quantile(samples, [0.5, 0.9], axis=-1)
    ...         z_low, z_high = family.ppf([0.5, 0.9])
    ...         scale = (high - low) / (z_high - z_low)
    ...         return low - scale * z_low, scale
    >>> fit = lhdist.fit(stats.uniform, np.linspace(2, 5, 101), method=TwoQuantiles())
    >>> np.round(fit, 6)
    array([2., 3.])
    """

    __slots__ = ()

    @abstractmethod
    def estimate(self, family: Family, samples: Floats) -> Estimate | Sequence[ArrayLike]:
        """Estimate the parameters of each sample.

        Parameters
        ----------
        family : Family
            The distribution, and the parameters that must be kept fixed.
        samples : ndarray
            One sample in each row. Rows are sorted, finite, not constant, and at least
            `min_size` long. A large batch comes in several calls. If a call for a batch gives only
            NaN, or raises a ValueError, ArithmeticError or RuntimeError, it is repeated for each
            half of its rows, so that a bad sample spoils no other.

        Returns
        -------
        tuple or Estimate
            ``(*shapes, loc, scale)``, each a number or one value for each row, with NaN where a
            row has no fit. Return an `Estimate` to say more.
        """

    def min_size(self, family: Family) -> int:
        """The fewest values that a sample may have.

        Parameters
        ----------
        family : Family
            The distribution to be fitted.

        Returns
        -------
        int
            Shorter samples are refused, and never reach `estimate`.
        """
        return max(2, len(family.free))

    def explain_too_short(self, family: Family, n: int) -> str:
        """The message for a sample that is shorter than `min_size`.

        Parameters
        ----------
        family : Family
            The distribution to be fitted.
        n : int
            The length of the sample.

        Returns
        -------
        str
            The cause, and the way out.
        """
        return f"{self!r} needs at least {self.min_size(family)} values, got {n}; give more data"

    def at_level(self, eta: int | None) -> Estimator:
        """The same estimator, but keeping to a level that it has chosen.

        Intervals use it to see how much each value moves a fit, without jumps between levels.

        Parameters
        ----------
        eta : int or None
            The `FitResult.eta` of a fit by this estimator.

        Returns
        -------
        Estimator
            This estimator itself, if it does not choose a level.
        """
        return self

    def cautious(self, errors: float) -> Estimator:
        """An estimator of a heavier tail, for an error that resamples cannot show.

        An estimator that leans towards some kind of tail is too low when the true one is heavier,
        and is so in every resample too. Intervals reach as far as the fit by the estimator that
        this method returns.

        Parameters
        ----------
        errors : float
            How cautious to be, as a number of standard errors: 1.96 for a 95% interval.

        Returns
        -------
        Estimator
            This estimator itself, if it makes no such allowance.
        """
        return self

    def optimistic(self, errors: float) -> Estimator:
        """An estimator of a lighter tail: the same as `cautious`, for an interval's other end.

        Parameters
        ----------
        errors : float
            How far to go, as a positive number of standard errors: 1.96 for a 95% interval.

        Returns
        -------
        Estimator
            This estimator itself, if it makes no such allowance.
        """
        return self

    def checked_estimate(self, family: Family, samples: Floats) -> Estimate:
        """Call `estimate`, and check its answer. Use it to build one estimator on another.

        Parameters
        ----------
        family : Family
            As for `estimate`.
        samples : ndarray
            As for `estimate`. The array is not changed.

        Returns
        -------
        Estimate
            With NaN in place of parameters that the family does not allow.

        Raises
        ------
        TypeError
            If the answer has the wrong form.
        ValueError
            If a fixed parameter was not kept.
        """
        if not self.estimate.__module__.startswith("lhdist."):
            found = _users_estimate(self, family, samples)
        elif type(answer := self.estimate(family, samples)) is Estimate:
            found = answer
        else:
            found = _as_estimate(self, family, len(samples), answer)
        *shapes, _, scale = values = columns(found.params)
        for name, value in family.fixed.items():
            if some(abs(values[family.names.index(name)] - value) > 0):
                raise ValueError(
                    f"{self!r} did not keep {name} fixed at {value:g}; have its estimate method "
                    "return the values in family.fixed, or leave the parameter free"
                )
        if not every(
            valid := (abs(sum(values)) < np.inf) & (scale > 0) & allows(family.dist, shapes)
        ):
            found.params[~np.broadcast_to(valid, len(samples))] = np.nan
        return found

    def __repr__(self) -> str:
        settings = ", ".join(f"{k}={v!r}" for k, v in getattr(self, "__dict__", {}).items())
        return f"{type(self).__name__}({settings})"


def changed(estimator: _E, **settings: Any) -> _E:
    """A copy with other settings. A user's subclass keeps its own, whatever its constructor."""
    twin, known = object.__new__(type(estimator)), attrs.asdict(estimator, recurse=False)  # type: ignore[arg-type]
    for name, value in {**getattr(estimator, "__dict__", {}), **known, **settings}.items():
        object.__setattr__(twin, name, value)
    return twin


@contextlib.contextmanager
def in_batch() -> Iterator[None]:
    """Within this, a sample on which a user's estimator fails has no fit, and the others stand."""
    token = _in_batch.set(True)
    try:
        yield
    finally:
        _in_batch.reset(token)


def _users_estimate(estimator: Estimator, family: Family, samples: Floats) -> Estimate:
    count = len(samples)
    try:
        # It may change the array that it is given.
        answer = estimator.estimate(family, samples.copy())
    except _OF_A_SAMPLE as error:
        if not _in_batch.get():
            raise
        cause = f"{type(estimator).__name__}.estimate raised {error!r}"
        answer = Estimate(np.full((count, len(family.names)), np.nan), np.False_, failure=cause)  # type: ignore[arg-type]
    found = _as_estimate(estimator, family, count, answer)
    # One NaN in a system of equations can spread to all rows.
    if count < 2 or not _in_batch.get() or np.isfinite(found.params).all(-1).any():
        return found
    return _joined([_users_estimate(estimator, family, h) for h in np.array_split(samples, 2)])


def _joined(parts: Sequence[Estimate]) -> Estimate:
    """One estimate for the samples of all parts."""

    def rows(name: str, blank: float) -> Any:
        arrays = [getattr(part, name) for part in parts]
        if (model := next((array for array in arrays if array is not None), None)) is None:
            return None
        blanks = (np.full((len(part.params), *model.shape[1:]), blank) for part in parts)
        return np.concatenate([b if a is None else a for a, b in zip(arrays, blanks, strict=True)])

    return Estimate(
        rows("params", np.nan),
        rows("exact", False),
        rows("eta", -1),
        next((part.message for part in parts if part.message), ""),
        next((part.failure for part in parts if part.failure), ""),
        trim_top=max(part.trim_top for part in parts),
        body=rows("body", np.nan),
        kind="inexact",
    )


def _as_estimate(estimator: Estimator, family: Family, count: int, answer: Any) -> Estimate:
    """The answer, with arrays of its own that have one entry for each sample."""

    def each(values: ArrayLike, kind: type) -> np.ndarray:
        return np.broadcast_to(values, count).astype(kind)

    try:
        if not isinstance(answer, Estimate):
            answer = Estimate(np.stack([each(p, float) for p in answer], axis=-1), np.True_)  # type: ignore[arg-type]
        params = np.array(answer.params, float)
        if isinstance(answer.params, tuple) or params.shape != (count, len(family.names)):
            raise ValueError("an Estimate's params are an array with one row for each sample")
        eta = None if answer.eta is None else each(answer.eta, np.intp)
        exact = each(answer.exact, bool)
        return attrs.evolve(answer, params=params, exact=exact, eta=eta, kind="inexact")
    except (TypeError, ValueError) as error:
        raise TypeError(
            f"{type(estimator).__name__}.estimate must return ({', '.join(family.names)}), each a "
            f"number or an array of {count} values, one for each sample; or an Estimate whose "
            "params are an array with one such row for each sample"
        ) from error

"""A statistic, which is a function of a `FitResult`, over many replicates."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from lhdist._lib import Floats, Numbers, collected

if TYPE_CHECKING:
    from lhdist.results._result import FitResult

Statistic: TypeAlias = Callable[["FitResult"], ArrayLike | Mapping[Any, ArrayLike]]


def evaluate(statistic: Statistic, fit: FitResult) -> Floats:
    """The statistic as an array; the values of a dict go along its first axis."""
    if not callable(statistic):
        raise TypeError(
            "a statistic is a function of a FitResult, such as lambda f: f.isf(0.001), "
            f"got {statistic!r}"
        )
    value: Any = statistic(fit)
    try:
        numbers = np.asarray(list(value.values()) if isinstance(value, Mapping) else value)
        return numbers.astype(float, casting="unsafe" if numbers.dtype == object else "same_kind")
    except (TypeError, ValueError) as error:
        raise TypeError(
            "a statistic must return a number, or an array, list or dict of numbers of one shape, "
            f"such as f.isf(0.001) or f.params, got {value!r:.80}"
        ) from error


def named(statistic: Statistic, fit: FitResult) -> Callable[[Numbers], Any]:
    """Gives results the keys of the statistic, if that returns a dict."""
    with collected():
        value = statistic(fit)
    return lambda x: dict(zip(value, x, strict=True)) if isinstance(value, Mapping) else x


def is_by_fit(value: Floats, fit: FitResult) -> bool:
    """Whether the last axes of a statistic are those of the batch."""
    return value.shape[max(value.ndim - len(fit.shape), 0) :] == fit.shape


def value_of(statistic: Statistic, fit: FitResult) -> Floats:
    """The statistic of a single fit."""
    value = evaluate(statistic, fit)
    refuse_nan(value, fit.success, "the fit itself")
    return value


def values_of(statistic: Statistic, replicates: FitResult, shape: tuple[int, ...]) -> Floats:
    """The statistic, of the given shape, for replicates along the first axis."""
    count, *batch = replicates.shape
    if not all(batch):
        return np.empty((count, *shape))
    padded = replicates._arranged(
        replicates._index.reshape(count, *(1,) * (len(shape) - len(batch)), *batch)
    )
    # A statistic written for one fit may pass for a batch of one, which old numpy only warns of.
    values = (
        _at_once(statistic, padded, (count, *shape), replicates.select(-1)) if count > 1 else None
    )
    if values is None:
        fits = map(replicates.select, range(count))
        values = np.array(
            [evaluate(statistic, f) if np.any(f.success) else np.full(shape, np.nan) for f in fits],
            float,
        )
    refuse_nan(values, padded.success, "some of the replicates")
    return np.where(padded.success, values, np.nan)


def _at_once(
    statistic: Statistic, padded: FitResult, shape: tuple[int, ...], last: FitResult
) -> Floats | None:
    """One call for all replicates; None if the statistic is not written for a batch."""
    with contextlib.suppress(TypeError, ValueError, IndexError):
        values = evaluate(statistic, padded)
        if values.ndim == len(shape) + 1 and values.shape[:2] == (shape[1], shape[0]):
            # A list of statistics puts its own axis first.
            values = np.moveaxis(values.squeeze(2), 1, 0)
        if values.shape != shape:
            return None
        # A statistic that mixes the replicates, as a cumulative sum does, has the right shape too.
        if not np.all(last.success) or np.allclose(
            values[-1], evaluate(statistic, last), 1e-5, 0, True
        ):
            return values
    return None


def refuse_nan(values: Floats, success: Numbers, where: str) -> None:
    if (np.isnan(values) & success).any():
        raise ValueError(
            f"the statistic is NaN for {where}; make it return a number for every fit, "
            "for instance by keeping probabilities between 0 and 1"
        )

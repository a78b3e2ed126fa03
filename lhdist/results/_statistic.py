"""A statistic, which is a function of a `FitResult`, over many replicates."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from lhdist._lib import Floats, Numbers

if TYPE_CHECKING:
    from lhdist.results._result import FitResult

Statistic: TypeAlias = Callable[["FitResult"], ArrayLike | Mapping[Any, ArrayLike]]


def evaluate(statistic: Statistic, fit: FitResult, shape: tuple[int, ...] | None = None) -> Floats:
    """The statistic as an array, of `shape` if given; a dict goes along its first axis."""
    numbers = evaluate_named(statistic, fit)[0]
    if shape is not None and numbers.shape != shape:
        raise ValueError(
            f"the statistic has the shape {shape} for the fit, but {numbers.shape} for a resample; "
            "choose fits by their place, not by their values"
        )
    return numbers


def evaluate_named(statistic: Statistic, fit: FitResult) -> tuple[Floats, Callable[[Numbers], Any]]:
    """The same, and a function that gives results the statistic's keys, if it returns a dict."""
    if not callable(statistic):
        raise TypeError(
            "a statistic is a function of a FitResult, such as lambda f: f.isf(0.001), "
            f"got {statistic!r}"
        )
    value: Any = statistic(fit)
    try:
        numbers = np.asarray(list(value.values()) if isinstance(value, Mapping) else value)
        numbers = numbers.astype(
            float, casting="unsafe" if numbers.dtype == object else "same_kind"
        )
    except (TypeError, ValueError) as error:
        raise TypeError(
            "a statistic must return a number, or an array, list or dict of numbers of one shape, "
            f"such as f.isf(0.001) or f.params, got {value!r:.80}"
        ) from error
    if isinstance(value, Mapping):
        return numbers, lambda x: dict(zip(value, x, strict=True))
    return numbers, lambda x: x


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
            [
                evaluate(statistic, f, shape) if np.any(f.success) else np.full(shape, np.nan)
                for f in fits
            ]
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

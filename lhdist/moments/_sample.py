"""Sample LH-moments."""

from __future__ import annotations

from collections.abc import Callable, Iterable

import numpy as np
from numpy.typing import ArrayLike

from lhdist._lib import (
    HAS_INFINITY,
    HAS_NAN,
    NOT_NUMERIC,
    ArraySamples,
    Axis,
    FitWarning,
    Floats,
    NanPolicy,
    column,
    some,
    warn,
    whole_number,
)
from lhdist.moments._weights import cache, check_orders, combine, weighted_sums

#: Levels share one product with the sample while their weights hold at most this many values.
_STACK_LIMIT = 2**21


def lh_moments(
    data: ArrayLike,
    eta: int = 0,
    axis: Axis = None,
    *,
    orders: int | Iterable[int] = (1, 2, 3, 4),
    trim_top: int = 0,
    nan_policy: NanPolicy = "raise",
) -> Floats:
    r"""Unbiased LH-moments of a sample.

    LH-moments describe the place, the spread and the shape of a sample, as the mean, the standard
    deviation and the skewness do. The higher the level `eta`, the more they describe its largest
    values.

    Parameters
    ----------
    data : array_like
        The sample, in any order. Masked values are left out.
    eta : int
        The level. Level 0 gives L-moments.
    axis : int or tuple of int, optional
        The axis that holds each sample. By default all values are one sample.
    orders : int or sequence of int
        Which moments to give, from 1 to 16.
    trim_top : int
        Gives trimmed L-moments (eta, trim_top), whose weights fall to zero at the top.
    nan_policy : {"raise", "omit", "propagate"}
        What to do with NaN, as in scipy.

    Returns
    -------
    ndarray
        The moments, in the unit of the data. The first axis is the order, unless `orders` is a
        single int. The other axes are those of the batch.

    Raises
    ------
    ValueError
        If a sample has fewer than ``eta + trim_top + max(orders)`` values, or values that are not
        finite numbers.

    Warns
    -----
    FitWarning
        If the data has rows and columns, and no `axis` is given.

    See Also
    --------
    Distribution.lh_moments : The same moments of a distribution.
    LH : The estimator that matches them.

    Notes
    -----
    Let :math:`X_{j:m}` be the j-th smallest of m values, :math:`\eta` the level and t
    `trim_top`. The LH-moment of order r is (Xiao et al., eqs. 1 to 4 and 14 to 17)

    .. math:: \lambda_r = \frac{1}{r} \sum_{k=0}^{r-1} (-1)^k \binom{r-1}{k}
              E[X_{r+\eta-k\,:\,r+\eta+t}].

    LH-skewness is :math:`\lambda_3 / \lambda_2`, and LH-kurtosis :math:`\lambda_4 / \lambda_2`.

    Each expected value is a weighted mean of the sorted sample. The weights are built from their
    ratios, because binomial coefficients overflow. Up to 64 MB of them are kept for reuse. Data
    with a large offset is centred first.

    References
    ----------
    Xiao, Lu, Li and Tao, "Probability analysis of wave run-ups and air gap response of a deepwater
    semi-submersible platform using LH-moments estimation method".

    Examples
    --------
    Lambda 1 at level 1 is the mean of the larger of two values:

    >>> lh_moments([1, 2, 6], eta=1, orders=(1, 2)).round(4)
    array([4.6667, 2.    ])
    """
    eta, trim_top = whole_number(eta, "eta"), whole_number(trim_top, "trim_top")
    wanted = check_orders(orders)
    least = eta + trim_top + max(wanted)

    def compute(block: Floats) -> Floats:
        if block.shape[1] < least:
            raise ValueError(
                f"lambda {max(wanted)} at eta={eta}, trim_top={trim_top} needs at least {least} "
                f"values, got {block.shape[1]}; lower eta or trim_top, or ask for lower orders"
            )
        return sorted_lh_moments(block, (eta,), max(wanted), trim_top)[:, 0]

    moments = over_samples(compute, max(wanted), data, axis, nan_policy)
    return moments[wanted[0] - 1 if np.isscalar(orders) else [r - 1 for r in wanted]]


def over_samples(
    compute: Callable[[Floats], Floats],
    size: int,
    data: ArrayLike,
    axis: Axis,
    nan_policy: NanPolicy,
) -> Floats:
    """Check the samples and `compute` `size` numbers of each, which go along the first axis."""
    samples = ArraySamples(data, axis, nan_policy)
    if samples.not_numeric is not None and samples.not_numeric.any():
        raise ValueError(NOT_NUMERIC)
    result = np.empty((samples.count, size))
    for positions, load in samples.blocks(np.arange(samples.count)):
        block = load()
        if np.isinf(block).any():
            raise ValueError(HAS_INFINITY)
        if nan_policy == "raise" and np.isnan(block[:, -1:]).any():
            raise ValueError(HAS_NAN)
        result[positions] = compute(block)
    if samples.pooled:
        warn(f"all values were taken as one sample: {samples.pooled}", FitWarning, "one_sample")
    return result.T.reshape(size, *samples.shape)


def sorted_lh_moments(block: Floats, etas: tuple[int, ...], n_orders: int, trim_top: int) -> Floats:
    """LH-moments of sorted rows, by row, level and order; NaN where a row is too short."""
    n, top = block.shape[1], column(block, -1)
    # Centring costs a pass over the data, so it waits until an offset would cost two digits.
    if offset := some(abs(top) > 100 * (top - column(block, 0))):
        block = block - block[:, -1:]
    if len(etas) * n * n_orders <= _STACK_LIMIT:
        moments = weighted_sums(block, cache.get(sample_weights, n, etas, n_orders, trim_top))
    else:
        weights = (cache.get(sample_weights, n, (eta,), n_orders, trim_top) for eta in etas)
        moments = np.concatenate([weighted_sums(block, level) for level in weights], axis=1)
    # What is left of equal upper values is rounding, which must not pass for a spread.
    lowest = column(block, min(*etas, n - 1))
    noise = 1e-13 * (abs(lowest) + abs(column(block, max(-1 - trim_top, -n))))
    least = moments[:, 0] if len(etas) == 1 else np.fmin.reduce(moments, 1)
    if n_orders > 1 and some(column(least, 1) < noise):
        moments[np.abs(moments) < np.reshape(noise, (-1, 1, 1))] = 0
    if offset:
        moments[..., 0] += np.reshape(top, (-1, 1))
    return moments


def sample_weights(n: int, etas: tuple[int, ...], n_orders: int, trim_top: int) -> Floats:
    """Weights of n sorted values, by level and order."""
    weights = np.full((len(etas), n_orders, n), np.nan)
    for level, eta in zip(weights, etas, strict=True):
        size = n - eta - trim_top
        if size < 1:
            continue
        # Only these values have eta others below them and trim_top above.
        below = np.arange(size, dtype=float)
        above = below[::-1]
        # The logarithm of C(i - 1, eta) C(n - i, trim_top), by its ratios from the top down.
        log_ratios = np.log1p(trim_top / below[1:]) - np.log1p(eta / above[:-1])
        log_base = np.concatenate([[0.0], np.cumsum(log_ratios)])[::-1]
        possible = min(n_orders, size)
        level[:possible] = 0
        level[:possible, eta : n - trim_top] = combine(
            np.exp(log_base - log_base.max()),
            lambda i, below=below: (below - i) / n,  # type: ignore[misc]
            lambda i, above=above: (above - i) / n,  # type: ignore[misc]
            possible,
        )
    return weights

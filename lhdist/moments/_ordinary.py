"""Unbiased sample moments."""

import math

import numpy as np
from numpy.typing import ArrayLike

from lhdist._checks import whole_number
from lhdist._samples import NanPolicy
from lhdist._types import Floats
from lhdist.moments._sample import over_samples


def sample_moments(
    data: ArrayLike, axis: int | None = None, *, n_orders: int = 4, nan_policy: NanPolicy = "raise"
) -> Floats:
    """The mean and unbiased central moments 2 to `n_orders`, along the first axis.

    The second and third are those of the Rayleigh-Stokes paper's eq. 12.

    >>> sample_moments([1, 2, 6], n_orders=3).round(10)
    array([ 3.,  7., 27.])
    """
    n_orders = whole_number(n_orders, "n_orders", least=1)

    def compute(block: Floats) -> Floats:
        if block.shape[1] < n_orders:
            raise ValueError(
                f"moment {n_orders} needs at least {n_orders} values, got {block.shape[1]}; "
                "lower n_orders"
            )
        return central_moments(block, n_orders)

    return over_samples(compute, n_orders, data, axis, nan_policy)


def central_moments(block: Floats, n_orders: int) -> Floats:
    """The mean and unbiased central moments of each row; NaN where a row is too short."""
    count, n = block.shape
    mean = block.mean(-1)
    deviations = block - mean[:, None]
    powers = [deviations]
    while 2 * len(powers) < n_orders:
        powers.append(powers[-1] * deviations)
    sums = [np.full(count, float(n)), np.einsum("ij->i", deviations)]
    sums += [
        np.einsum("ij,ij->i", powers[r // 2 - 1], powers[(r - 1) // 2])
        for r in range(2, n_orders + 1)
    ]
    moments = np.full((count, n_orders), np.nan)
    moments[:, 0] = mean
    for order in range(2, min(n_orders, n) + 1):
        moments[:, order - 1] = _unbiased(sums, order, n)
    return moments


def _unbiased(sums: list[Floats], order: int, n: int) -> Floats:
    """Expand E[(X - mu)^order], and estimate each E[X^p] mu^j from sets of distinct values."""
    # Newton's identities give the sums of products of j distinct values from the power sums.
    distinct = [np.ones_like(sums[0])]
    for j in range(1, order + 1):
        distinct.append(
            np.sum([(-1) ** a * sums[a + 1] * distinct[j - a - 1] for a in range(j)], 0) / j
        )
    total = (-1) ** order * distinct[order] / float(math.comb(n, order))
    for j in range(order):
        mixed = sum((-1) ** a * sums[order - j + a] * distinct[j - a] for a in range(j + 1))
        total = total + (-1) ** j * math.comb(order, j) / (n * math.comb(n - 1, j)) * mixed
    return total


def in_data_units(moments: Floats) -> Floats:
    """Mean, standard deviation, and higher central moments over the powers of it that leave one.

    In this form moments shift and scale with the data as LH-moments do, so one solver serves both.
    """
    sd = np.sqrt(moments[..., 1:2])
    powers = np.arange(1, moments.shape[-1])
    return np.concatenate([moments[..., :1], moments[..., 1:] / sd**powers], axis=-1)

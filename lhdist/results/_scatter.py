"""`long_term`: from a table of sea states, with their maxima and shares, to a `LongTerm`."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lhdist._lib import Bools, Floats
from lhdist.results._long_term import LongTerm, table_ends
from lhdist.results._sea_maxima import (
    Maxima,
    Stacked,
    by_part,
    check_kind,
    checked_maxima,
    duration_of,
)

YEAR = 365.25 * 86400
_THREE_HOURS = 10800.0
#: Shares that were rounded, or integrated on a grid, may pass a total of one by this much.
_ROUNDING = 1e-3


def long_term(
    maxima: Any,
    shares: ArrayLike,
    duration: ArrayLike | None = None,
    *,
    hs: ArrayLike | None = None,
) -> LongTerm:
    r"""Combine the maxima of many sea states into yearly rates and return levels.

    Parameters
    ----------
    maxima : distribution, or sequence of distributions
        The distribution of the largest value in each sea state: `maxima` of crests,
        ``fit.maxima(n)``, a fit or a frozen distribution of observed maxima, or a prediction from
        `airgap`, such as `airgap.upwell`. Anything with the methods ``sf`` and ``isf`` will do.
        Its first axes are those of `shares`. Further axes, such as deck points, stay in the
        results. A list holds one of these for each sea state, of any kinds. A fit of crests is
        not a distribution of maxima: pass its ``maxima(n)``.
    shares : array_like
        Each sea state's share of all time, in any shape, such as a scatter diagram divided by
        its total. Calm sea states may be left out, so the sum may be below one.
    duration : array_like, optional
        The time in seconds that each maximum covers: one value, or one for each sea state. A
        distribution that has a `duration` keeps it. For the others the default is three hours.
    hs : array_like, optional
        The significant wave height of each sea state. It serves only to tell which sea states
        are the highest, for `LongTerm.is_lower_bound`. The default is the `hs` of `maxima` if it
        has one. Otherwise the highest are those with the highest median maximum.

    Returns
    -------
    LongTerm
        With `return_level`, `is_lower_bound`, `rate` and `contributions`.

    Raises
    ------
    ValueError
        If a share is negative, the shares sum to more than one, the shapes do not agree, or a
        sea state that occurs has no valid distribution.
    TypeError
        If `maxima` is not a distribution.

    Warns
    -----
    RangeWarning
        If `maxima` describes single crests (see Notes), or `duration` seems to be in hours.

    See Also
    --------
    maxima : The distribution of the largest of n waves.
    lhdist.waves.forristall : Crests of the undisturbed sea.
    lhdist.airgap.upwell : The largest elevation relative to a moving deck.

    Notes
    -----
    With :math:`F_i` the distribution of the maximum in sea state :math:`i`, :math:`p_i` its
    share and :math:`D_i` its duration, the yearly rate of exceeding :math:`x` is

    .. math:: \nu(x) = \sum_i p_i \frac{1\ \text{year}}{D_i} \, (1 - F_i(x))

    A year has 365.25 days, or 2922 sea states of three hours. The :math:`R`-year level solves
    :math:`\nu(x) = 1 / R`. Consecutive sea states of one storm count separately, which errs on the
    high side. A table that stops too low errs on the low side, and every observed one does. For a
    hindcast, use `lhdist.climate.Climate.long_term`, which fits its storms.

    A fit is taken for one of maxima if its family is an extreme-value distribution, such as
    ``gumbel_r`` or ``genextreme``, unless it has over 200 values and an eta above 4. Any other fit
    is taken for one of single crests, as is a frozen Rayleigh or Weibull distribution, or one of
    lhdist's families. If such a distribution does describe maxima, say so with
    ``lhdist.maxima(frozen, 1)`` or ``fit.maxima(1)``.

    Some sources count every wave above the level, not every sea state. For that form, pass the
    distribution of single crests as `maxima`, and the mean wave periods as `duration`.

    Examples
    --------
    >>> from scipy import stats
    >>> import lhdist
    >>> hs, tz = np.array([4, 8, 12, 16]), np.array([7, 9, 11, 13])
    >>> largest = lhdist.maxima(stats.rayleigh(scale=hs / 4), 10800 / tz)
    >>> climate = long_term(largest, shares=[0.2, 0.01, 1e-4, 1e-6])
    >>> print(f"{climate.return_level(100):.2f} m")
    13.78 m
    >>> print(f"{climate.rate(15.0):.4f} a year")
    0.0026 a year
    >>> climate.contributions(13.78).round(2)
    array([0.  , 0.  , 0.74, 0.26])
    """
    weights = checked_shares(shares)
    # A fit is a tuple too, of its parameters.
    is_list = isinstance(maxima, list | tuple) and not hasattr(maxima, "sf")
    parts = [checked_maxima(part) for part in (maxima if is_list else [maxima])]
    if is_list:
        maxima = Stacked(parts)
    with np.errstate(all="ignore"):
        medians = np.array(maxima.isf(0.5), float, ndmin=weights.ndim if weights.size == 1 else 0)
    first = medians.shape[: weights.ndim]
    if len(first) < weights.ndim or any(
        n not in (1, m) for n, m in zip(first, weights.shape, strict=True)
    ):
        raise ValueError(
            f"shares has the shape {weights.shape}, but the maxima have {medians.shape}; their "
            "first axes must run over the same sea states"
        )

    def by_sea_state(values: ArrayLike, name: str) -> Floats:
        try:
            array = np.broadcast_to(np.asarray(values, dtype=float), weights.shape)
        except ValueError:
            raise ValueError(
                f"{name} must be one number, or have the shape {weights.shape} of the shares"
            ) from None
        if not np.all((weights == 0) | ((array > 0) & (array < np.inf))):
            raise ValueError(f"{name} must be positive and finite in every sea state that occurs")
        return np.where(weights > 0, array, 1).reshape(shape)

    shape = weights.shape + (1,) * (medians.ndim - weights.ndim)
    time = weights.reshape(shape)
    seconds = by_sea_state(_THREE_HOURS if duration is None else duration, "duration")
    seconds = _own_durations(parts, seconds, time > 0, duration)
    if (invalid := (time > 0) & ~np.isfinite(medians)).any():
        raise ValueError(
            f"the distribution of maxima is not valid at the index "
            f"{tuple(np.argwhere(invalid)[0].tolist())}, as after a failed fit; correct it, or "
            "give that sea state a share of 0"
        )
    check_kind(parts, maxima, medians, seconds, time > 0)
    heights = medians
    if (own := getattr(maxima, "hs", None)) is not None:
        if np.ndim(own) < weights.ndim and weights.size > 1:
            raise ValueError(
                f"shares has the shape {weights.shape}, but the seas and headings have "
                f"{np.shape(own)}; give one share for each sea state, not for each point"
            )
        heights = np.reshape(own, np.shape(own) + (1,) * (medians.ndim - np.ndim(own)))
    heights = heights if hs is None else by_sea_state(hs, "hs")
    axes = tuple(range(weights.ndim))
    ends = np.broadcast_to(table_ends(heights, time, axes), np.broadcast(time, medians).shape)
    return LongTerm(maxima, time * YEAR / seconds, ends, axes)


def long_term_by_point(maxima: Maxima, shares: Floats, duration: float, hs: Floats) -> LongTerm:
    """`long_term` without its checks, for a table of its own at each point: (seas, points)."""
    return LongTerm(maxima, shares * YEAR / duration, table_ends(hs, shares), (0,))


def checked_shares(shares: ArrayLike) -> Floats:
    weights: Floats = np.ma.filled(np.ma.asarray(shares, dtype=float), np.nan)
    if (bad := ~(weights >= 0)).any():
        raise ValueError(
            f"shares must not be negative or NaN, got {weights[bad][0]:g}; give each sea state's "
            "share of all time, from 0 to 1"
        )
    if not 0 < weights.sum() <= 1 + _ROUNDING:
        raise ValueError(
            f"the shares sum to {weights.sum():.6g}, but the sum must be above 0 and at most 1; "
            "divide percentages by 100, and counts by the number of all sea states"
        )
    return weights


def _own_durations(
    parts: list[Maxima], seconds: Floats, occurs: Bools, given: ArrayLike | None
) -> Floats:
    """The durations that the maxima state, and `seconds` where they state none."""
    own = by_part([duration_of(part) or np.nan for part in parts], seconds.ndim)
    # One number in a mixed list is meant for those that have none.
    must_agree = given is not None and (np.ndim(given) or not np.isnan(own).any())
    stated = np.where(np.isnan(own), seconds, own)
    if must_agree and (wrong := occurs & ~np.isclose(stated, seconds)).any():
        raise ValueError(
            f"duration is {seconds[wrong][0]:g} s, but the maxima were computed for "
            f"{stated[wrong][0]:g} s; leave it out"
        )
    return stated

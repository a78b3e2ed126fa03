"""Intervals and errors from the values of a statistic over many resamples."""

from typing import NamedTuple

import attrs
import numpy as np
from scipy import special

from lhdist._lib import Floats, Numbers, quiet


class Interval(NamedTuple):
    """A confidence interval, in the unit of the statistic.

    Parameters
    ----------
    low, high : float or ndarray
        The ends. Each is a dict if the statistic gives a dict.
    """

    low: Numbers
    high: Numbers


@attrs.frozen(eq=False)
class Errors:
    """The errors of an estimate, from repeated samples.

    Parameters
    ----------
    bias : float or ndarray
        The mean of the estimates, less the true value.
    variance : float or ndarray
        The variance of the estimates.

    References
    ----------
    Izadparast and Niedzwecki, "Four-Parameter Weibull Probability Distribution Model for Weakly
    Non-linear Random Variables", eqs. 24 to 26.
    """

    bias: Numbers
    variance: Numbers

    @property
    def rmse(self) -> Numbers:
        """The root-mean-square error, in the unit of the statistic."""
        if isinstance(self.bias, dict):
            return {key: Errors(bias, self.variance[key]).rmse for key, bias in self.bias.items()}
        return np.sqrt(self.bias**2 + self.variance)

    def __repr__(self) -> str:
        return f"Errors(bias={self.bias}, variance={self.variance}, rmse={self.rmse})"


def errors_of(values: Floats, reference: Floats) -> Errors:
    """Errors of replicates along the first axis, of which NaN marks those without a fit."""
    known = ~np.isnan(values)
    with np.errstate(invalid="ignore", divide="ignore"):
        mean = np.sum(values, 0, where=known) / known.sum(0)
        variance = np.sum((values - mean) ** 2, 0, where=known) / np.maximum(known.sum(0) - 1, 0)
    return Errors(mean - reference, variance)


def interval_of(
    values: Floats,
    estimate: Floats,
    left_out: Floats,
    shares: Floats,
    far: Floats,
    n: Numbers,
    tail: float,
) -> Interval:
    """The interval that `Bootstrap.interval` describes, which leaves `tail` on each side.

    The statistic comes along the first axis: in `values` for the replicates, in `left_out` for the
    sample without one value, and in `far` for the fits that the interval must reach. `shares`
    tells how many values each row of `left_out` stands for.
    """
    values, plain = np.sort(values, axis=0), special.ndtri(tail)
    low, high = _corrected_scores(_score(values, estimate), left_out, shares, n, tail)
    scores = np.fmin(low, plain), np.fmax(high, -plain)
    low, high = (_quantile(values, special.ndtr(score)) for score in scores)
    reached = np.concatenate([far, estimate[None]])
    return Interval(
        np.minimum(low, np.fmin.reduce(reached)), np.maximum(high, np.fmax.reduce(reached))
    )


def _score(values: Floats, x: Floats) -> Floats:
    """Where x stands among the values, as a standard normal variable."""
    below = ((values < x).sum(0) + (values <= x).sum(0)) / 2
    return special.ndtri((below + 0.5) / ((~np.isnan(values)).sum(0) + 1))


@quiet
def _corrected_scores(
    bias: Floats, left_out: Floats, shares: Floats, n: Numbers, tail: float
) -> tuple[Floats, Floats]:
    """The normal scores at which the BCa interval ends."""
    shares = np.expand_dims(shares, tuple(range(1, 1 + left_out.ndim - shares.ndim)))
    influence = (shares * left_out).sum(0) / n - left_out
    influence /= np.abs(influence).max(0)
    second, third, fourth = ((shares * influence**power).sum(0) for power in (2, 3, 4))
    acceleration = np.nan_to_num(third / (6 * second**1.5))
    # Satterthwaite's degrees of freedom for the variance; n for normal data, few for a far tail.
    freedom = np.fmin(2 / np.maximum(fourth / second**2 - 1 / n, 0), n)

    def score(side: int) -> Floats:
        z = bias + side * special.stdtrit(freedom, 1 - tail)
        return bias + z / np.maximum(1 - acceleration * z, 0)

    return score(-1), score(1)


@quiet
def _quantile(values: Floats, p: Floats) -> Numbers:
    """The quantile p of each sorted column, without the NaN at its end."""
    last = np.maximum((~np.isnan(values)).sum(0) - 1, 0)
    place = np.clip(p * (last + 2) - 1, 0, last)
    low, high = (
        np.take_along_axis(values, rounded(place).astype(np.intp)[None], 0)[0]
        for rounded in (np.floor, np.ceil)
    )
    share = place % 1
    return np.where(low == high, low, (1 - share) * low + share * high)[()]

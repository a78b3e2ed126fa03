"""The largest value of a Gaussian process, and of a rising function of one."""

from __future__ import annotations

import abc
from typing import Any

import attrs
import numpy as np
from numpy.typing import ArrayLike

from lhdist._lib import Floats, Numbers, RangeWarning, collected, quiet, warn
from lhdist._solvers import find_root_of_whole
from lhdist.distributions import hermite

# ln(1 / 0.57): the mean of a Gumbel variable is its 57% fractile (eq. 10).
_MEAN_CROSSINGS = 0.562
_FEWEST_WAVES = 10
#: In standard deviations. The chance of a higher peak is too small for a float.
_HIGHEST_PEAK = 40.0


def gaussian_maximum(n_waves: ArrayLike, p: ArrayLike | None = None) -> Numbers:
    r"""Give the largest value of a standard Gaussian process.

    Parameters
    ----------
    n_waves : array_like
        The number of mean up-crossings.
    p : array_like, optional
        Fractiles of the maximum, between 0 and 1. The default is its mean.

    Returns
    -------
    float or ndarray
        In standard deviations. The axes of `p` come before those of `n_waves`.

    Warns
    -----
    RangeWarning
        If there are fewer than 10 waves.

    See Also
    --------
    first_order : The same in metres.

    Notes
    -----
    .. math:: u_p = \sqrt{2 \ln \frac{N}{\ln(1 / p)}}

    The mean is taken as the 57% fractile, :math:`\sqrt{2 \ln(N / 0.562)}` ([1]_, eqs. 9 and 10).
    Both treat high crests as independent, which errs slightly on the high side.

    References
    ----------
    .. [1] Sweetman, "Practical airgap prediction for offshore structures".

    Examples
    --------
    >>> print(f"{gaussian_maximum(1091):.3f} {gaussian_maximum(1091, p=0.9):.3f}")
    3.891 4.300
    """
    waves = checked_waves(n_waves)
    if np.any(waves < _FEWEST_WAVES):
        warn(
            f"the formulas for the maximum assume many waves, and n_waves is {waves.min():g}; "
            f"use a duration of at least {_FEWEST_WAVES} waves",
            RangeWarning,
        )
    if p is None:
        return np.sqrt(2 * np.log(waves / _MEAN_CROSSINGS))

    fractiles = np.asarray(p, dtype=float)
    if not np.all((fractiles > 0) & (fractiles < 1)):
        raise ValueError(f"p must lie strictly between 0 and 1 (0.9 for 90%), got {p}")
    ratio = np.multiply.outer(-1 / np.log(fractiles), waves)
    if np.any(ratio < 1):
        raise ValueError(
            f"the maximum of {waves.min():g} waves has no fractile below exp(-n_waves) = "
            f"{np.exp(-waves.min()):.3g}; raise p or the number of waves"
        )
    return np.sqrt(2 * np.log(ratio))


def checked_waves(n_waves: ArrayLike) -> Floats:
    waves = np.asarray(n_waves, dtype=float)
    bad = ~((waves >= 1) & np.isfinite(waves))
    if bad.any():
        raise ValueError(
            f"n_waves must be finite and at least one wave, got {waves[bad][0]:g}; "
            "it is the duration divided by the mean up-crossing period"
        )
    return waves


@attrs.frozen(eq=False, kw_only=True)
class Prediction(abc.ABC):
    """The largest elevation in a storm, by one method.

    For several points, the numbers are arrays. Each method adds its intermediate values as
    further attributes. `lhdist.long_term` takes a list of predictions, one for each sea state.

    Parameters
    ----------
    expected_maximum : float or ndarray
        Mean of the largest elevation, in metres above still water.
    n_waves : float or ndarray
        Number of waves in the storm.
    u : float or ndarray
        Mean of the largest value of the standard Gaussian process.
    duration : float or None
        Length of the storm in seconds, if it is known.
    hs : float or None
        Significant wave height in metres, if it is known.

    See Also
    --------
    statistical_correction, stokes_second_order, from_model_test, upwell : Methods that give one.
    """

    expected_maximum: Numbers
    n_waves: Numbers
    u: Numbers
    duration: float | None = attrs.field(default=None, repr=False)
    hs: Numbers | None = attrs.field(default=None, repr=False)

    @quiet
    def sf(self, level: ArrayLike) -> Numbers:
        """Give the probability that the storm's largest elevation exceeds a height.

        Parameters
        ----------
        level : array_like
            In metres. It broadcasts against the points, as in scipy.

        Returns
        -------
        float or ndarray
            The probability.
        """
        height = np.asarray(level, dtype=float)
        zero = np.zeros(np.broadcast(height, self.expected_maximum).shape)
        with collected():  # the search tries peaks that nobody asked for
            u = find_root_of_whole(lambda u: self._elevation(u) - height, zero, _HIGHEST_PEAK, 0)
            u = np.where(self._elevation(zero + _HIGHEST_PEAK) <= height, np.inf, u)
        return -np.expm1(-self.n_waves * np.exp(-0.5 * np.where(np.isnan(height), height, u) ** 2))

    @quiet
    def isf(self, q: ArrayLike) -> Numbers:
        """Give the height that the storm's largest elevation exceeds with probability `q`.

        Parameters
        ----------
        q : array_like
            The probability. It broadcasts against the points, as in scipy.

        Returns
        -------
        float or ndarray
            In metres; NaN where `q` is not from 0 to 1.
        """
        exponent = np.log(self.n_waves) - np.log(-np.log1p(np.negative(q)))
        return self._elevation(np.sqrt(2 * np.maximum(exponent, 0)))

    def quantile(self, p: ArrayLike) -> Numbers:
        """Give the level that the storm's largest elevation stays below with probability `p`.

        Parameters
        ----------
        p : array_like
            Between 0 and 1, such as 0.9.

        Returns
        -------
        float or ndarray
            In metres. As in `numpy.quantile`, the axes of `p` come first, then those of the points.
        """
        return self._elevation(gaussian_maximum(self.n_waves, p))

    def to_dict(self) -> dict[str, Any]:
        """Give the numeric attributes as plain floats and lists, ready for JSON.

        Returns
        -------
        dict
            The attributes by name.
        """
        fields = attrs.asdict(self, recurse=False, filter=lambda field, _: bool(field.repr))
        return {name: np.asarray(value).tolist() for name, value in fields.items()}

    @abc.abstractmethod
    def _elevation(self, u: Numbers) -> Numbers:
        """The largest elevation of a storm in which the Gaussian process peaks at `u`."""


@attrs.frozen(eq=False, kw_only=True)
class HermitePrediction(Prediction):
    """A prediction from four moments, through the Hermite cubic (eqs. 13 and 17)."""

    mean: Numbers
    sigma: Numbers
    skewness: Numbers
    kurtosis: Numbers
    c3: Numbers
    c4: Numbers
    kappa: Numbers

    def _elevation(self, u: Numbers) -> Numbers:
        return self.mean + self.sigma * hermite_peak(u, self.c3, self.c4)


def hermite_peak(u: Numbers, c3: Numbers, c4: Numbers) -> Numbers:
    """The highest value of the standard Hermite cubic between 0 and `u`."""
    _, turn = hermite.monotone_range(c3, c4)
    value = hermite.transform(u, c3, c4)
    beyond = np.asarray(u > turn)
    if not beyond.any():
        return value
    lowest = np.broadcast_to(turn, beyond.shape)[beyond].min()
    where = f" for {beyond.sum()} of {beyond.size} values" if beyond.size > 1 else ""
    warn(
        f"the Hermite cubic turns down at u = {lowest:.2f}, short of the maximum asked for{where}. "
        "The result is the cubic's highest value on the way and may be too low; check it by "
        "simulation (lhdist.waves.simulate) or a model test",
        RangeWarning,
    )
    # On its way up to u the process passes the turning point, so it reaches that value too.
    return np.maximum(value, hermite.transform(np.minimum(u, turn), c3, c4))

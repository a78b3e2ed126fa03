"""Statistics of the first-order response to a sea state."""

from __future__ import annotations

import math
from typing import Protocol, Self

import attrs
import numpy as np
from numpy.typing import ArrayLike

from lhdist._lib import Floats, Numbers, RangeWarning, warn
from lhdist.airgap._hull._transfer import TransferFunction, bracket
from lhdist.airgap._point._prediction import checked_waves
from lhdist.waves import SeaState

# In peak frequencies. Beyond these ends lie 2e-7 of the variance and 4e-4 of its second moment.
_GRID = np.geomspace(0.4, 50, 2000)
_LARGEST_MISSED_SHARE = 0.05


def _numbers(values: ArrayLike) -> Numbers:
    array = np.array(values, dtype=float)
    array.flags.writeable = False
    return array if array.ndim else float(array)


class GaussianResponse(Protocol):
    """What the methods need of a `LinearResponse` or an `Upwell`.

    They also look for an upwell's `slow` and `asymmetry`, which they cannot add to.
    """

    @property
    def sigma(self) -> Numbers: ...
    @property
    def n_waves(self) -> Numbers: ...
    @property
    def mean(self) -> Numbers: ...


@attrs.frozen(eq=False)
class LinearResponse:
    """The Gaussian elevation that first-order diffraction predicts, at one point or at many.

    Parameters
    ----------
    sigma : array_like
        Standard deviation in metres.
    n_waves : array_like
        Number of mean up-crossings in the storm.
    mean : array_like
        Mean level above still water, such as tide or surge.
    duration : float, optional
        Length of the storm in seconds. The predictions pass it on to `lhdist.long_term`.

    Examples
    --------
    >>> LinearResponse(sigma=3.924, n_waves=1091)
    LinearResponse(sigma=3.924, n_waves=1091.0, mean=0.0)
    """

    sigma: Numbers = attrs.field(converter=_numbers)
    n_waves: Numbers = attrs.field(converter=_numbers)
    mean: Numbers = attrs.field(default=0.0, converter=_numbers, kw_only=True)
    duration: float | None = attrs.field(default=None, kw_only=True, repr=False)

    def __attrs_post_init__(self) -> None:
        sigma = np.asarray(self.sigma)
        bad = ~((sigma > 0) & np.isfinite(sigma))
        if bad.any():
            raise ValueError(f"sigma must be a positive, finite number, got {sigma[bad][0]:g}")
        checked_waves(self.n_waves)
        if not np.isfinite(self.mean).all():
            raise ValueError(f"mean must be finite, got {self.mean}")

        if self.duration is not None:
            check_duration(self.duration)

        fields = {"sigma": self.sigma, "n_waves": self.n_waves, "mean": self.mean}
        shapes = {np.shape(value) for value in fields.values()} - {()}
        if len(shapes) > 1:
            found = ", ".join(f"{name} {np.shape(value)}" for name, value in fields.items())
            raise ValueError(f"unequal lengths: {found}; give one value, or one for each point")
        for shape in shapes:
            for name, value in fields.items():
                object.__setattr__(self, name, np.broadcast_to(value, shape))

    @classmethod
    def from_transfer(
        cls, sea: SeaState, transfer: TransferFunction, duration: float = 10800.0
    ) -> Self:
        r"""Compute the response to a sea from a transfer function.

        Parameters
        ----------
        sea : SeaState
            The incident sea.
        transfer : TransferFunction
            At one point or at many.
        duration : float
            Length of the storm in seconds.

        Returns
        -------
        LinearResponse
            With one value for each point.

        Warns
        -----
        RangeWarning
            If more than 5% of the variance, of the waves or of the response, lies beyond the
            table's frequencies.

        Notes
        -----
        With :math:`m_n = \int \omega^n |H|^2 S \, d\omega`, `sigma` is :math:`\sqrt{m_0}`, and
        `n_waves` is the duration times :math:`\sqrt{m_2 / m_0} / (2 \pi)`.

        Examples
        --------
        >>> sea = SeaState(hs=14, tp=13.5, gamma=3)
        >>> response = LinearResponse.from_transfer(sea, TransferFunction([0.1, 3], [1.2, 1.2]))
        >>> print(f"{response.sigma:.2f} {response.n_waves:.0f}")
        4.20 1037
        """
        check_duration(duration)
        weights = spectral_weights(sea, transfer.omega)
        m0, m2, missed = np.moveaxis(products(np.abs(transfer.values)) @ weights.T, -1, 0)
        if np.any(m0 == 0):
            where = f" in row {np.argmin(m0)}" if m0.ndim else ""
            raise ValueError(f"the transfer function is zero{where}; leave out dry points")

        share = max(weights[2].sum() / sea.sigma**2, np.max(missed / m0))
        if share > _LARGEST_MISSED_SHARE:
            warn(
                f"the transfer function's frequencies, {transfer.omega[0]:.3g} to "
                f"{transfer.omega[-1]:.3g} rad/s, miss {share:.0%} of the spectrum's variance "
                f"(its peak is at {sea.peak_frequency:.3g} rad/s), and its end values are used "
                "there; compute more frequencies, or check their unit and the model scale",
                RangeWarning,
            )
        return cls(np.sqrt(m0), duration * np.sqrt(m2 / m0) / (2 * np.pi), duration=duration)


def check_duration(duration: float) -> None:
    if not 0 < duration < math.inf:
        raise ValueError(f"duration must be a positive number of seconds, got {duration:g}")


def products(modulus: Floats) -> Floats:
    """The squares of |H| at the knots, then the products of neighbours."""
    return np.concatenate([modulus**2, modulus[..., :-1] * modulus[..., 1:]], axis=-1)


def spectral_weights(sea: SeaState, knots: Floats) -> Floats:
    """Three rows that take `products` to m0, to m2, and to the part of m0 beyond the knots.

    Between knots |H| is a (1 - s) + b s, so the spectrum gathers onto a^2, a b and b^2 once, and
    each point then costs as little as its table is long.
    """
    omega, variances = _components(sea, knots)
    index, s = bracket(knots, omega)
    places = np.concatenate([index, index + 1, index + knots.size])
    parts = variances * np.array([(1 - s) ** 2, s**2, 2 * s * (1 - s)])
    factors = (1, omega**2, (omega < knots[0]) | (omega > knots[-1]))
    return np.array([np.bincount(places, (f * parts).ravel(), 2 * knots.size - 1) for f in factors])


def _components(sea: SeaState, knots: Floats) -> tuple[Floats, Floats]:
    """Gauss points and their variances, on cells that end at every knot so as to miss no peak."""
    grid = sea.peak_frequency * _GRID
    edges = np.union1d(grid, knots.clip(grid[0], grid[-1]))
    half = np.diff(edges) / 2
    omega = edges[:-1] + np.outer([1 - 3**-0.5, 1 + 3**-0.5], half)
    variances = (sea.spectrum(omega) * half).ravel()
    return omega.ravel(), variances * (sea.sigma**2 / variances.sum())

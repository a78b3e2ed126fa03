"""The first-order maximum, and the two corrections to it that can be made by hand."""

import math
from typing import Literal

import attrs
import numpy as np

from lhdist._lib import Numbers, RangeWarning, warn
from lhdist.airgap._point._prediction import (
    HermitePrediction,
    Prediction,
    gaussian_maximum,
    hermite_peak,
)
from lhdist.airgap._point._response import GaussianResponse
from lhdist.distributions import hermite
from lhdist.waves import GRAVITY, SeaState, warn_if_breaking

_CHARACTERISTIC_PERIOD = 0.92  # in peak periods
_GUMBEL_VARIANCE = math.pi**2 / 6
_RAYLEIGH_VARIANCE = 2 - math.pi / 2


@attrs.frozen(eq=False, kw_only=True)
class FirstOrder(Prediction):
    """The result of `first_order`."""

    mean: Numbers
    sigma: Numbers

    def _elevation(self, u: Numbers) -> Numbers:
        return self.mean + self.sigma * u


@attrs.frozen(eq=False, kw_only=True)
class NarrowBand(Prediction):
    """The result of `narrow_band`."""

    mean: Numbers
    sigma: Numbers
    first_order_maximum: Numbers
    mean_square_amplitude: Numbers
    wave_number: float

    def _elevation(self, u: Numbers) -> Numbers:
        amplitude = self.sigma * u
        return self.mean + amplitude + self.wave_number / 2 * amplitude**2


@attrs.frozen(eq=False, kw_only=True)
class StatisticalCorrection(HermitePrediction):
    """The result of `statistical_correction`."""

    first_order_maximum: Numbers
    wavelength: float
    steepness: float


def first_order(response: GaussianResponse) -> FirstOrder:
    r"""Predict the maximum of a Gaussian surface. It is too low for steep seas.

    Parameters
    ----------
    response : LinearResponse or Upwell
        The first-order response.

    Returns
    -------
    Prediction
        With `mean` and `sigma`, in metres.

    See Also
    --------
    statistical_correction : The same with the higher crests of a real sea.

    Notes
    -----
    With :math:`u` from `gaussian_maximum`, the maximum is :math:`m + \sigma u` ([1]_, eq. 12).

    References
    ----------
    .. [1] Sweetman, "Practical airgap prediction for offshore structures".

    Examples
    --------
    >>> from lhdist.airgap import LinearResponse
    >>> print(f"{first_order(LinearResponse(sigma=3.924, n_waves=1091)).expected_maximum:.2f}")
    15.27
    """
    if np.any(getattr(response, "slow", 0)):
        raise ValueError("this method cannot add a slow inclination; call upwell without it")
    u = gaussian_maximum(response.n_waves)
    return FirstOrder(
        expected_maximum=response.mean + response.sigma * u,
        n_waves=response.n_waves,
        u=u,
        duration=getattr(response, "duration", None),
        hs=getattr(response, "hs", None),
        mean=response.mean,
        sigma=response.sigma,
    )


def narrow_band(sea: SeaState, response: GaussianResponse) -> NarrowBand:
    r"""Predict the maximum as the crest of a Stokes wave with the largest first-order amplitude.

    Parameters
    ----------
    sea : SeaState
        The incident sea.
    response : LinearResponse or Upwell
        The first-order response. An `Upwell` must have the asymmetry factor 1.

    Returns
    -------
    Prediction
        With `mean`, `sigma`, `first_order_maximum`, `mean_square_amplitude` and `wave_number`.

    Warns
    -----
    RangeWarning
        If the sea is so steep that its largest waves break.

    See Also
    --------
    statistical_correction : The correction that the paper recommends.

    Notes
    -----
    An amplitude :math:`a` has the crest :math:`a + k a^2 / 2`, where :math:`k` is the deep-water
    wave number at the period 0.92 Tp. The expected maximum is ([1]_, eqs. 25 and 26)

    .. math:: E[a] + \frac{k}{2} E[a^2]

    References
    ----------
    .. [1] Sweetman, "Practical airgap prediction for offshore structures".

    Examples
    --------
    >>> from lhdist.airgap import LinearResponse
    >>> sea = SeaState(hs=14, tp=13.5, gamma=3)
    >>> print(f"{narrow_band(sea, LinearResponse(3.924, 1091)).expected_maximum:.2f}")
    18.34
    """
    warn_if_breaking(sea)
    linear = _to_be_corrected(response)
    wave_number = (sea.peak_frequency / _CHARACTERISTIC_PERIOD) ** 2 / GRAVITY
    # Eq. 26 diverges at one wave, yet no maximum varies more than a single Rayleigh amplitude.
    precision = np.maximum(2 * np.log(linear.n_waves) / _GUMBEL_VARIANCE, 1 / _RAYLEIGH_VARIANCE)
    mean_square = linear.sigma**2 * (linear.u**2 + 1 / precision)
    return NarrowBand(
        expected_maximum=linear.expected_maximum + wave_number / 2 * mean_square,
        n_waves=linear.n_waves,
        u=linear.u,
        duration=linear.duration,
        hs=sea.hs,
        mean=linear.mean,
        sigma=linear.sigma,
        first_order_maximum=linear.expected_maximum,
        mean_square_amplitude=mean_square,
        wave_number=wave_number,
    )


def statistical_correction(
    sea: SeaState,
    response: GaussianResponse,
    *,
    method: Literal["simple", "exact"] = "simple",
) -> StatisticalCorrection:
    r"""Correct the first-order maximum for the skewness and kurtosis of the incident sea.

    This is the method that Sweetman recommends for early design.

    Parameters
    ----------
    sea : SeaState
        The incident sea.
    response : LinearResponse or Upwell
        The first-order response. An `Upwell` must have the asymmetry factor 1.
    method : {"simple", "exact"}
        "simple" takes c3 = skewness / 6 and c4 = (kurtosis - 3) / 24, as the paper's worked
        example does. "exact" matches both moments, and gives a lower maximum.

    Returns
    -------
    Prediction
        With `mean`, `sigma`, `first_order_maximum`, `wavelength`, `steepness`, `skewness`,
        `kurtosis`, `c3`, `c4` and `kappa`.

    Warns
    -----
    RangeWarning
        If the sea is outside the range of the formulas for its skewness and kurtosis.

    See Also
    --------
    stokes_second_order : A method that also uses the phase of the response.
    relative_transfer : The response relative to a moving deck.

    Notes
    -----
    With :math:`u` from `gaussian_maximum`, the maximum is ([1]_, eqs. 13 to 17 and 27 to 31)

    .. math:: m + \kappa \sigma \, (u + c_3 (u^2 - 1) + c_4 (u^3 - 3 u))

    The paper's worked example takes g = 9.8 m/s^2, and lhdist takes 9.80665.

    References
    ----------
    .. [1] Sweetman, "Practical airgap prediction for offshore structures".

    Examples
    --------
    >>> from lhdist.airgap import LinearResponse
    >>> sea = SeaState(hs=14, tp=13.5, gamma=3)
    >>> result = statistical_correction(sea, LinearResponse(3.924, 1091))
    >>> print(f"{result.expected_maximum:.2f} {result.quantile(0.9):.2f}")
    18.17 20.58
    """
    linear = _to_be_corrected(response)
    skewness, kurtosis = sea.skewness, sea.kurtosis
    c3, c4 = hermite.shapes_from_moments(skewness, kurtosis, method=method)
    return StatisticalCorrection(
        expected_maximum=linear.mean + linear.sigma * hermite_peak(linear.u, c3, c4),
        n_waves=linear.n_waves,
        u=linear.u,
        duration=linear.duration,
        hs=sea.hs,
        mean=linear.mean,
        sigma=linear.sigma,
        skewness=skewness,
        kurtosis=kurtosis,
        c3=c3,
        c4=c4,
        kappa=hermite.kappa(c3, c4),
        first_order_maximum=linear.expected_maximum,
        wavelength=sea.wavelength,
        steepness=sea.steepness,
    )


def _to_be_corrected(response: GaussianResponse) -> FirstOrder:
    if np.any(getattr(response, "asymmetry", 1) != 1):
        warn(
            "the upwell already has an asymmetry factor, so the correction counts the higher "
            "crests twice; call upwell with asymmetry=1",
            RangeWarning,
        )
    return first_order(response)

"""The maximum from a model test, by regression of response crests on incident crests."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any, TypeAlias

import attrs
import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from lhdist._lib import FitWarning, Floats, Numbers, RecordWarning, warn
from lhdist.airgap._point._corrections import StatisticalCorrection, statistical_correction
from lhdist.airgap._point._prediction import Prediction
from lhdist.airgap._point._response import LinearResponse
from lhdist.waves import SeaState

_Crests: TypeAlias = ArrayLike | Sequence[ArrayLike]

_FEWEST_CRESTS = 10
_TAIL_SHARE = 0.01
_LEAST_TAIL_DEPARTURE = 0.05
_LARGEST_HS_RATIO = 1.5


@attrs.frozen(eq=False, kw_only=True)
class Regression(Prediction):
    """The result of `from_model_test`.

    Attributes
    ----------
    incident_maximum
        Expected maximum of the incident wave, from theory.
    slope, intercept
        b and a of eq. 33, from all realisations together. The prediction takes a as 0.
    slope_error
        Relative standard error of `slope`.
    tail_ratio
        Mean of the highest 1% of the response crests, over `slope` times that of the incident
        crests. The method assumes 1; above that, its prediction is too low.
    slopes, observed_maxima
        For each realisation, as tested.
    sea, incident
        The sea state of the prediction, and the working behind `incident_maximum`.
    """

    incident_maximum: float
    slope: float
    intercept: float
    slope_error: float
    tail_ratio: float
    slopes: Floats
    observed_maxima: Floats
    sea: SeaState = attrs.field(repr=False)
    incident: StatisticalCorrection = attrs.field(repr=False)

    def interval(self, confidence_level: float = 0.95) -> tuple[float, float]:
        """Give the interval of `expected_maximum` from the sampling error of the slope.

        It counts the incident and response crests as independent samples, so it is wider than
        the scatter between tests in which both come from the same waves. It does not cover a
        wrong model, such as run-up that only the highest waves cause. For the scatter of one
        storm's maximum, use `quantile`.

        Parameters
        ----------
        confidence_level : float
            Between 0 and 1.

        Returns
        -------
        tuple of float
            The low and the high end.
        """
        if not 0 < confidence_level < 1:
            raise ValueError(
                f"confidence_level must lie between 0 and 1 (0.95 for 95%), got {confidence_level}"
            )
        factor = math.exp(special.ndtri((1 + confidence_level) / 2) * self.slope_error)
        return float(self.expected_maximum / factor), float(self.expected_maximum * factor)

    def scaled(self, hs: float) -> Regression:
        """Give the prediction for another Hs, with the same Tp, gamma, duration and slope.

        Parameters
        ----------
        hs : float
            Significant wave height in metres.

        Returns
        -------
        Prediction
            As from `from_model_test`.
        """
        sea = attrs.evolve(self.sea, hs=hs)
        return attrs.evolve(self, **_predict(sea, self.n_waves, self.slope))

    def _elevation(self, u: Numbers) -> Numbers:
        return self.slope * self.incident._elevation(u)  # noqa: SLF001


def from_model_test(
    sea: SeaState, incident_crests: _Crests, response_crests: _Crests, duration: float = 10800.0
) -> Regression:
    """Predict the maximum at one probe, as an amplification of the incident maximum.

    The prediction rests on all the crests, so it scatters far less than the largest does.

    Parameters
    ----------
    sea : SeaState
        The sea state that was tested, in the unit of the crests.
    incident_crests, response_crests : array_like, or a list with one array per realisation
        The crest of every wave, measured without the model and with it in the same wave train.
        They are not paired, so their numbers may differ. Realisations are pooled.
    duration : float
        Length of the storm to predict, in seconds. The test may be shorter.

    Returns
    -------
    Prediction
        With `interval(confidence_level)`, `scaled(hs)`, `slope`, `intercept`,
        `incident_maximum`, `tail_ratio`, and `slopes` and `observed_maxima` by realisation.

    Warns
    -----
    FitWarning
        If the highest crests are amplified differently from the rest, as with run-up.
    RecordWarning
        If the incident crests are far from the Hs of `sea`.

    See Also
    --------
    lhdist.fit : Fit the response crests directly.

    Notes
    -----
    The amplification is the ratio of the standard deviations of the response crests and the
    incident crests, :math:`b = s_Y / s_X`. The prediction is :math:`b` times the
    `statistical_correction` of the undisturbed wave ([1]_, eqs. 33 and 34).

    References
    ----------
    .. [1] Sweetman, "Practical airgap prediction for offshore structures".

    Examples
    --------
    >>> crests = np.random.default_rng(1).rayleigh(3.5, 1000)  # simulated
    >>> result = from_model_test(SeaState(hs=14, tp=13.5, gamma=3), crests, 1.2 * crests)
    >>> print(f"{result.slope:.2f} x {result.incident_maximum:.2f} = {result.expected_maximum:.2f}")
    1.20 x 16.13 = 19.36
    >>> print(f"{result.scaled(hs=12).expected_maximum:.2f}")
    16.15
    """
    incident = _realisations("incident_crests", incident_crests)
    response = _realisations("response_crests", response_crests)
    if len(incident) != len(response):
        raise ValueError(
            f"unequal lengths: {len(incident)} realisation(s) of incident crests and "
            f"{len(response)} of response crests; give one array of each for every realisation, "
            "and call once for each probe"
        )
    x, y = np.concatenate(incident), np.concatenate(response)
    slope = _slope(x, y)
    result = Regression(
        **_predict(sea, sea.n_waves(duration), slope),
        duration=duration,
        slope=slope,
        intercept=float(y.mean() - slope * x.mean()),
        slope_error=math.hypot(_relative_error_of_std(x), _relative_error_of_std(y)),
        tail_ratio=_tail_mean(y) / (slope * _tail_mean(x)),
        slopes=np.array(list(map(_slope, incident, response))),
        observed_maxima=np.array([crests.max() for crests in response]),
    )
    _warn_if_another_sea(sea, x)
    _warn_if_not_proportional(result)
    return result


def _predict(sea: SeaState, n_waves: float, slope: float) -> dict[str, Any]:
    """The fields of a `Regression` that depend on the sea state."""
    incident = statistical_correction(sea, LinearResponse(sea.sigma, n_waves))
    return {
        "expected_maximum": slope * incident.expected_maximum,
        "n_waves": n_waves,
        "u": incident.u,
        "hs": sea.hs,
        "incident_maximum": incident.expected_maximum,
        "sea": sea,
        "incident": incident,
    }


def _realisations(name: str, crests: Any) -> list[Floats]:
    nested = np.iterable(crests) and np.ndim(next(iter(crests), 0)) > 0
    runs = crests if nested else [crests]
    arrays: list[Floats] = [np.ma.asarray(run, dtype=float).filled(np.nan) for run in runs]
    for array in arrays:
        if array.ndim != 1 or array.size < _FEWEST_CRESTS:
            raise ValueError(
                f"{name} needs a row of at least {_FEWEST_CRESTS} crests for each realisation, "
                f"got the shape {array.shape}"
            )
        if not np.isfinite(array).all():
            raise ValueError(f"{name} holds NaN, infinite or masked values; remove them")
        if array.min() == array.max():
            raise ValueError(f"{name} is constant; the method needs an irregular sea")
        if np.mean(array < 0) > 0.25:
            raise ValueError(
                f"{name} is {np.mean(array < 0):.0%} negative, like a time series; give the "
                "crests, as from lhdist.waves.zero_crossing"
            )
    return arrays


def _slope(incident: Floats, response: Floats) -> float:
    return float(response.std(ddof=1) / incident.std(ddof=1))


def _relative_error_of_std(crests: Floats) -> float:
    """sqrt((kurtosis - 1) / 4n), by the delta method."""
    squares = (crests - crests.mean()) ** 2
    return float(squares.std(ddof=1) / squares.mean() / (2 * math.sqrt(crests.size)))


def _tail_mean(crests: Floats) -> float:
    return float(crests[crests >= np.quantile(crests, 1 - _TAIL_SHARE)].mean())


def _warn_if_another_sea(sea: SeaState, incident: Floats) -> None:
    hs = 4 * math.sqrt(np.mean(incident**2) / 2)  # Rayleigh crests have the mean square 2 sigma^2
    if not 1 / _LARGEST_HS_RATIO < hs / sea.hs < _LARGEST_HS_RATIO:
        warn(
            f"the incident crests suggest Hs = {hs:.3g}, but the sea state has {sea.hs:g}; check "
            "the unit and the scale, and use .scaled(hs) to predict for another sea",
            RecordWarning,
        )


def _warn_if_not_proportional(result: Regression) -> None:
    excess = result.tail_ratio - 1
    # A prediction that is too low is the unsafe one, so less evidence is asked for on that side.
    tolerance = max(_LEAST_TAIL_DEPARTURE, (2 if excess > 0 else 3) * result.slope_error)
    if abs(excess) > tolerance:
        side, error = ("above", "low") if excess > 0 else ("below", "high")
        warn(
            f"the highest response crests lie {abs(excess):.0%} {side} the regression line, so "
            f"its prediction is likely too {error}; fit the response crests directly, as with "
            'weibull3.fit(crests, method=LH(eta="auto"))',
            FitWarning,
        )

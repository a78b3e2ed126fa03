"""What describes the largest value in a sea state, and how it is told from single crests."""

from __future__ import annotations

from typing import Any, Protocol, runtime_checkable

import attrs
import numpy as np
from numpy.typing import ArrayLike

from lhdist._lib import Bools, Floats, Numbers, RangeWarning, quiet, scipy_name, warn
from lhdist.results._maxima import Largest
from lhdist.results._result import FitResult

_EXTREME_VALUE_FAMILIES = ("gumbel_r", "genextreme", "invweibull", "weibull_max")
_CREST_FAMILIES = ("rayleigh", "rice", "weibull_min", "exponweib", "expon")
#: A fit above Wang's levels, 0 to 4, to more values than `_MANY` is one to the tail of crests.
_HIGHEST_ETA, _MANY = 4, 200
_LONGEST_WAVE = 30.0  # s
#: A tenth of all single crests stay below 0.4 of their median, and a tenth of maxima below 0.9.
_WIDE = 0.6


@runtime_checkable
class Maxima(Protocol):  # numpydoc ignore=PR01
    """The distribution of the largest value in a sea state, as `long_term` takes it.

    Frozen distributions, fits and the predictions of `lhdist.airgap` all have this form. An object
    may also have a `duration` in seconds, or None, which marks it as one of maxima, and the `hs` of
    its seas.
    """

    def sf(self, x: ArrayLike, /) -> Numbers:
        """Give the probability that the largest value exceeds a height.

        Parameters
        ----------
        x : array_like
            The height. It broadcasts against the sea states and points, as in scipy.

        Returns
        -------
        float or ndarray
            The probability.
        """

    def isf(self, q: ArrayLike, /) -> Numbers:
        """Give the height that the largest value exceeds with a probability.

        Parameters
        ----------
        q : array_like
            The probability.

        Returns
        -------
        float or ndarray
            The height.
        """


def checked_maxima(given: Any) -> Maxima:
    if not (hasattr(given, "sf") and hasattr(given, "isf")):
        raise TypeError(
            "maxima must be a distribution of the largest value in a sea state, such as "
            f"lhdist.maxima(crests, n) or fit.maxima(n); got {type(given).__name__}"
        )
    return given


def duration_of(maxima: Maxima) -> float | None:
    return getattr(maxima, "duration", None)


def is_maxima(given: Maxima) -> bool | None:
    """Whether an object describes maxima, and not single crests. None if it may be either."""
    if hasattr(given, "duration"):
        return True
    if isinstance(given, FitResult):
        family, is_fit = given._law[0], True
        if given.eta is not None and np.any((given.eta > _HIGHEST_ETA) & (given.n > _MANY)):
            return False
    elif (family := getattr(given, "dist", None)) is not None:  # type: ignore[assignment]
        is_fit = False
    else:
        return None
    if isinstance(family, Largest):
        return True
    if scipy_name(family) in _EXTREME_VALUE_FAMILIES:
        return None
    is_ours = type(family).__module__.partition(".")[0] == "lhdist"
    return False if is_fit or is_ours or scipy_name(family) in _CREST_FAMILIES else None


@quiet
def are_crests(given: Maxima) -> bool:
    """Whether an object describes single crests. Only if its kind leaves it open, by its width."""
    kind = is_maxima(given)
    return bool(np.all(_is_wide(given, given.isf(0.5)))) if kind is None else not kind


def waves_of(given: Any) -> float:
    """Of how many waves a result of `maxima` is the largest. NaN for other distributions."""
    is_largest = isinstance(getattr(given, "dist", None), Largest)
    return float(np.mean(given.args[0])) if is_largest else np.nan


def _is_wide(given: Maxima, medians: Numbers) -> Bools:
    return (medians > 0) & (given.isf(0.9) < _WIDE * medians)


@quiet
def check_kind(
    parts: list[Maxima], whole: Maxima, medians: Floats, seconds: Floats, occurs: Bools
) -> None:
    """Warn of single crests that stand for a sea state, and of maxima that stand for a wave."""
    kinds = by_part([is_maxima(part) for part in parts], seconds.ndim)
    crests = kinds == 0
    if (unknown := np.isnan(kinds) & occurs).any():
        # A Gumbel fit of single crests, or a user's own class, shows only by its width.
        crests = crests | (unknown & np.all(_is_wide(whole, medians) | ~unknown))
    if (occurs & crests & (seconds > _LONGEST_WAVE)).any():
        warn(
            "maxima describes single crests, to judge by its kind, so the levels would be far too "
            "low; pass fit.maxima(n_waves) or lhdist.maxima(crests, n_waves), the distribution of "
            "the largest crest. If it does describe maxima, give n_waves=1",
            RangeWarning,
            "single_crests",
        )
    elif (short := occurs & ~crests & (seconds < _LONGEST_WAVE)).any():
        warn(
            f"a duration of {seconds[short].max():g} s is too short for the largest of many waves; "
            "give it in seconds, such as 10800 for three hours",
            RangeWarning,
            "short_duration",
        )


def by_part(values: list[Any], ndim: int) -> Floats:
    """One value for each distribution of a list, along the first axis. None becomes NaN."""
    return np.array(values, float).reshape((-1, *(1,) * (ndim - 1))[:ndim])


@attrs.frozen
class Stacked:
    """Several distributions as one, along a new first axis."""

    parts: list[Any]

    @property
    def hs(self) -> Floats | None:
        heights = [getattr(part, "hs", None) for part in self.parts]
        return None if any(each is None for each in heights) else _stack(heights)

    def sf(self, x: ArrayLike) -> Floats:
        return _stack([part.sf(x) for part in self.parts])

    def isf(self, q: ArrayLike) -> Floats:
        return _stack([part.isf(q) for part in self.parts])


def _stack(values: list[Any]) -> Floats:
    return np.array(np.broadcast_arrays(*values))

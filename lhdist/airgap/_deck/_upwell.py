"""The largest elevation relative to a moving deck, for many points, headings and seas."""

from __future__ import annotations

from collections.abc import Iterable

import attrs
import numpy as np
from numpy.typing import ArrayLike

from lhdist._lib import Floats, Numbers, quiet
from lhdist.airgap._deck._deck import Deck
from lhdist.airgap._deck._inputs import (
    ASYMMETRY,
    DURATION,
    as_climate,
    as_deck,
    check_seas,
    warn_if_steep,
)
from lhdist.airgap._deck._moments import DeckMoments
from lhdist.airgap._deck._relative import AnySurface, DeckWaves
from lhdist.airgap._hull._headings import checked_headings
from lhdist.airgap._hull._motions import Motions
from lhdist.airgap._point._prediction import Prediction, gaussian_maximum
from lhdist.climate import Climate
from lhdist.waves import SeaState

_LARGEST_INCLINATION = 30.0


@attrs.frozen(eq=False, kw_only=True)
class Upwell(Prediction):
    """The largest elevation relative to the deck in a storm. `upwell` makes it.

    Arrays have axes for the seas, the headings and the points, in that order. An axis is left
    out where a single one was given. The air gap is the still-water gap minus the upwell.

    Parameters
    ----------
    expected_maximum : float or ndarray
        Mean of the largest upwell, in metres.
    n_waves : float or ndarray
        Number of mean up-crossings in the storm.
    u : float or ndarray
        Mean of the largest value of the standard Gaussian process.
    sigma : float or ndarray
        Standard deviation of the wave-frequency upwell, with the asymmetry factor, in metres.
    mean, slow : float or ndarray
        How far the mean and the slow inclination lower each point, in metres.
    asymmetry : float or ndarray
        The asymmetry factor of each point.
    duration : float
        Length of the storm in seconds.
    hs : float or ndarray
        Significant wave height in metres, by sea and heading.
    """

    sigma: Numbers
    mean: Numbers
    slow: Numbers
    asymmetry: Numbers
    duration: float
    hs: Numbers

    @quiet
    def sf(self, level: ArrayLike) -> Numbers:
        """Give the probability that the largest upwell of the storm exceeds a level.

        Parameters
        ----------
        level : array_like
            In metres, such as the still-water air gap of each point. It broadcasts against
            `sigma`, as in scipy.

        Returns
        -------
        float or ndarray
            The probability.
        """
        wave = Drops(self.mean, self.slow).removed(level)
        return -np.expm1(-self.n_waves * np.exp(-0.5 * (wave / self.sigma) ** 2))

    def _elevation(self, u: Numbers) -> Numbers:
        return Drops(self.mean, self.slow).added(self.sigma * u)


@attrs.frozen(eq=False)
class Drops:
    """How far the mean and the slow inclination lower each point, in metres."""

    mean: Numbers
    slow: Numbers

    @classmethod
    def of(cls, on_hull: Floats, mean: ArrayLike, slow: ArrayLike) -> Drops:
        """From the points in the hull's own axes, and the inclinations in degrees."""

        def drops(name: str, degrees: ArrayLike) -> Floats:
            angles = np.asarray(degrees, dtype=float)
            if angles.shape not in ((), (2,)) or not np.all(abs(angles) < _LARGEST_INCLINATION):
                raise ValueError(
                    f"{name} must be one angle or (roll, pitch), in degrees and below "
                    f"{_LARGEST_INCLINATION:g}; got {degrees!r}"
                )
            return (np.sin(np.radians(angles)) * on_hull[:, ::-1] * [-1, 1]).T

        steady = drops("mean_inclination", mean)
        lowered = steady.sum(axis=0) if np.ndim(mean) else np.hypot(*steady)
        return cls(lowered, np.hypot(*drops("slow_inclination", slow)))

    def added(self, wave: Numbers) -> Numbers:
        """The upwell, from its wave-frequency part."""
        return self.mean + np.hypot(wave, self.slow)

    def removed(self, height: ArrayLike) -> Numbers:
        """The wave-frequency part with which the upwell reaches a height."""
        above = np.maximum(np.subtract(height, self.mean), 0)
        return np.sqrt(np.maximum(above**2 - self.slow**2, 0))


def upwell_of(
    sigma: Numbers, n_waves: Numbers, drops: Drops, asymmetry: Numbers, duration: float, hs: Numbers
) -> Upwell:
    u = gaussian_maximum(n_waves)
    return Upwell(
        expected_maximum=drops.added(sigma * u),
        n_waves=n_waves,
        u=u,
        sigma=sigma,
        mean=drops.mean,
        slow=drops.slow,
        asymmetry=asymmetry,
        duration=duration,
        hs=hs,
    )


def upwell(
    sea: SeaState | Iterable[SeaState] | Climate,
    motions: Motions | None,
    points: ArrayLike | Deck,
    heading: ArrayLike = 180.0,
    surface: AnySurface = None,
    asymmetry: ArrayLike = ASYMMETRY,
    spreading: float | None = None,
    *,
    duration: float = DURATION,
    mean_inclination: ArrayLike = 0.0,
    slow_inclination: ArrayLike = 0.0,
) -> Upwell:
    r"""Predict the largest surface elevation relative to the deck of a moving platform.

    Parameters
    ----------
    sea : SeaState, sequence of SeaState, or Climate
        One sea state or many. A `Climate` brings its duration; every row meets every `heading`.
    motions : Motions or None
        None is a fixed platform. The water depth is that of `motions` and `surface`.
    points : array_like or Deck
        One (x, y) pair in metres, or one row for each point. A `Deck` brings its `asymmetry`.
    heading : array_like
        One or more directions in which the waves travel, in degrees from +x towards +y. Each
        must be in the tables; headings are never interpolated.
    surface : Surface or TransferFunction, optional
        The computed surface, which must have each of the points. A `TransferFunction` has one
        row for each point, at one heading. The default is the undisturbed wave.
    asymmetry : array_like
        The factor on the surface that stands for its higher crests: one value, or one for each
        point. 1 is linear theory. Take it from your rules or from a model test.
    spreading : float, optional
        The exponent n of :math:`\cos^n` spreading. The default is a long-crested sea.
    duration : float
        Length of the storm in seconds.
    mean_inclination : float or (float, float)
        The steady tilt from wind, current or ballast, in degrees about the hull's origin. One
        number tilts each point in its worst direction. A pair is (roll, pitch), with their signs.
    slow_inclination : float or (float, float)
        The largest amplitude of the slow tilt, in degrees. One number applies in every
        direction. A pair is (roll, pitch), which are taken as independent.

    Returns
    -------
    Upwell
        With ``sigma``, ``expected_maximum`` and ``quantile(p)``. Their axes are seas, headings
        and points, each only where a sequence was given. `lhdist.long_term` takes it.

    Raises
    ------
    ValueError
        If a table lacks a heading, a point has no surface, or a sea is too steep to exist
        (Hs / Lp above 1/10) or too high for the depth.

    Warns
    -----
    RecordWarning
        If the platform moves and the surface lacks the radiated waves.
    RangeWarning
        If the frequencies or headings are too sparse for the answer, Hs / Lp is above 1/15,
        `asymmetry` is below 0.8, or a point of a moving deck is over 1000 m from the hull.

    See Also
    --------
    check_deck : The smallest margin of each point, and the case that governs.
    relative_transfer : Sweetman's methods in place of the asymmetry factor.

    Notes
    -----
    With the asymmetry factor :math:`\alpha`, the upwell has the transfer function

    .. math:: H = \alpha H_\text{surface} - (H_\text{heave} + y H_\text{roll} - x H_\text{pitch})

    The undisturbed surface is :math:`\exp(-i k (x \cos\beta + y \sin\beta))`. The moments
    :math:`m_n` of :math:`|H|^2 S` give :math:`\sigma = \sqrt{m_0}` and the number of waves.
    Spreading averages them over the table's headings within 90 degrees. The maximum is

    .. math:: \text{mean} + \sqrt{(\sigma u)^2 + \text{slow}^2}

    where :math:`u` comes from `gaussian_maximum`. Between frequencies the tables are
    interpolated linearly, and beyond them the end values hold. The error of both is estimated,
    and gives a warning above 3% of :math:`\sigma`. A narrow resonance that lies wholly between
    two frequencies cannot be seen.

    Run-up, second-order diffraction, current and tide are left out. The result claims
    compliance with no standard.

    Examples
    --------
    >>> from lhdist import airgap
    >>> sea, motions = SeaState(hs=14, tp=13.5), airgap.example_motions()
    >>> result = upwell(sea, motions, [(40, 0), (0, 0), (-40, 0)], heading=180)
    >>> result.quantile(0.9).round(1)
    array([13.7, 13.7, 14.5])
    >>> upwell([sea, SeaState(12, 11)], motions, [(40, 0)], heading=[90, 135, 180]).sigma.shape
    (2, 3, 1)
    """
    site = as_climate(sea, duration=duration)
    deck, headings = as_deck(points, asymmetry=asymmetry), checked_headings(heading)
    waves = DeckWaves(motions, surface, deck.points, headings)
    drops = Drops.of(waves.on_hull, mean_inclination, slow_inclination)
    rows = np.arange(len(site))
    check_seas(site, rows, waves.depth)
    moments = DeckMoments(waves, site, headings, deck.asymmetry, spreading)
    warn_if_steep(site, rows)
    moments.warn_if_sparse(rows)

    one_point = not isinstance(points, Deck) and np.ndim(points) == 1
    single = (isinstance(sea, SeaState), np.ndim(heading) == 0, one_point)
    pick = tuple(0 if alone else slice(None) for alone in single)
    sigma, frequency = moments.at(rows, slice(None))
    return upwell_of(
        sigma[pick],
        site.duration * frequency[pick],
        Drops(drops.mean[pick[2]], drops.slow[pick[2]]),
        deck.asymmetry[pick[2]],
        site.duration,
        np.outer(site.hs, np.ones(headings.size))[pick[:2]],
    )

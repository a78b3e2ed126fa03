"""The largest elevation relative to a moving deck, for many points, headings and seas."""

from __future__ import annotations

import math
from collections.abc import Iterable

import attrs
import numpy as np
from numpy.typing import ArrayLike

from lhdist._lib import Floats, Numbers, RangeWarning, quiet, warn
from lhdist.airgap._deck._relative import AnySurface, DeckWaves
from lhdist.airgap._hull._headings import checked_headings, spreading_weights
from lhdist.airgap._hull._motions import Motions
from lhdist.airgap._hull._surface import checked_points, named
from lhdist.airgap._point._prediction import Prediction, gaussian_maximum
from lhdist.airgap._point._response import check_duration, products, spectral_weights
from lhdist.waves import SeaState, warn_if_breaking

#: Of Hs / Lp. Measured seas stop near 1/15, and a single regular wave breaks at 1/7.
_IMPOSSIBLE_STEEPNESS = 1 / 10
_BREAKING_HEIGHT = 0.78  # of the depth
_LARGEST_INCLINATION = 30.0
_LEAST_ASYMMETRY = 0.8
#: Of the estimated error in sigma. Across a resonance, the true one can be several times larger.
_LARGEST_DOUBT = 0.03
_SPECTRA_AT_ONCE = 1000
_TINY = np.finfo(float).tiny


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
        above = np.maximum(np.subtract(level, self.mean), 0)
        square = np.maximum(above**2 - self.slow**2, 0)
        return -np.expm1(-self.n_waves * np.exp(-0.5 * square / self.sigma**2))

    @quiet
    def isf(self, q: ArrayLike) -> Numbers:
        """Give the level that the largest upwell of the storm exceeds with probability `q`.

        Parameters
        ----------
        q : array_like
            The probability. It broadcasts against `sigma`, as in scipy.

        Returns
        -------
        float or ndarray
            The level in metres; NaN where `q` is not from 0 to 1.
        """
        exponent = np.log(self.n_waves) - np.log(-np.log1p(np.negative(q)))
        return self._elevation(np.sqrt(2 * np.maximum(exponent, 0)))

    def _elevation(self, u: Numbers) -> Numbers:
        return self.mean + np.hypot(self.sigma * u, self.slow)


def upwell(
    sea: SeaState | Iterable[SeaState],
    motions: Motions | None,
    points: ArrayLike,
    heading: ArrayLike = 180.0,
    surface: AnySurface = None,
    asymmetry: ArrayLike = 1.2,
    spreading: float | None = None,
    *,
    duration: float = 10800.0,
    mean_inclination: ArrayLike = 0.0,
    slow_inclination: ArrayLike = 0.0,
) -> Upwell:
    r"""Predict the largest surface elevation relative to the deck of a moving platform.

    Parameters
    ----------
    sea : SeaState or sequence of SeaState
        One sea state or many.
    motions : Motions or None
        None is a fixed platform. The water depth is that of `motions` and `surface`.
    points : array_like
        One (x, y) pair in metres, or one row for each point.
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
        The steady tilt from wind, current or ballast, in degrees about the origin. One number
        tilts each point in its worst direction. A pair is (roll, pitch), with their signs.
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
        `asymmetry` is below 0.8, or a point of a moving deck is over 1000 m from the origin.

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
    check_duration(duration)
    seas = list(sea) if isinstance(sea, Iterable) else [sea]
    xy, headings = checked_points(points), checked_headings(heading)
    factors = _checked_asymmetry(asymmetry, len(xy))
    mean, slow = _inclinations(xy, mean_inclination, slow_inclination)
    waves = DeckWaves(motions, surface, xy, headings)
    _check_seas(seas, waves.depth)
    for each in headings:
        waves.require(each)

    if spreading is not None and not 0 < spreading < math.inf:
        raise ValueError(f"spreading is the exponent n of cos^n, above 0, or None; got {spreading}")
    if spreading is None or not waves.tables:  # with no table, every heading is alike
        moments = _moments(seas, waves, headings, factors)
    else:
        known = waves.headings
        weights = spreading_weights(known, headings, spreading)
        used = weights.any(axis=0)
        moments = weights[:, used] @ _moments(seas, waves, known[used], factors)
    m0, m2, doubt = moments
    m0, m2 = m0 + _TINY, m2 + _TINY  # for a point that follows the water exactly
    _warn_if_sparse(seas, waves, headings, m0, doubt)

    single = (isinstance(sea, SeaState), np.ndim(heading) == 0, np.ndim(points) == 1)
    pick = tuple(0 if alone else slice(None) for alone in single)
    sigma = np.sqrt(m0)[pick]
    n_waves = duration / (2 * np.pi) * np.sqrt(m2 / m0)[pick]
    mean, slow, u = mean[pick[2]], slow[pick[2]], gaussian_maximum(n_waves)
    return Upwell(
        expected_maximum=mean + np.hypot(sigma * u, slow),
        n_waves=n_waves,
        u=u,
        sigma=sigma,
        mean=mean,
        slow=slow,
        asymmetry=factors[pick[2]],
        duration=float(duration),
        hs=np.outer([each.hs for each in seas], np.ones(headings.size))[pick[:2]],
    )


def _moments(seas: list[SeaState], waves: DeckWaves, headings: Floats, factors: Floats) -> Floats:
    """m0, m2 and the estimated error of m0, each by sea, heading and point."""
    # The moments grow as Hs^2, so the seas of a scatter diagram share a few spectra.
    shapes, which = np.unique([(sea.tp, sea.gamma) for sea in seas], axis=0, return_inverse=True)
    size = waves.omega.size
    moments = np.empty((3, len(shapes), headings.size, len(waves.points)))
    for start in range(0, len(shapes), _SPECTRA_AT_ONCE):
        block = slice(start, start + _SPECTRA_AT_ONCE)
        spectra = [
            spectral_weights(SeaState(1, *shape), waves.omega)[:2] for shape in shapes[block]
        ]
        weights = np.stack(spectra, axis=1)
        at_knots = weights[0, :, :size] + np.pad(weights[0, :, size:], [(0, 0), (0, 1)])
        for index, heading in enumerate(headings):
            values, error = waves.elevation(heading, factors)
            modulus = np.abs(values)
            moments[:2, block, index] = weights @ products(modulus).T
            moments[2, block, index] = at_knots @ (error * (2 * modulus + error)).T
    moments = moments[:, which.ravel()]
    moments *= np.array([sea.hs**2 for sea in seas])[:, None, None]
    return moments


def _warn_if_sparse(
    seas: list[SeaState], waves: DeckWaves, headings: Floats, m0: Floats, doubt: Floats
) -> None:
    # Where the deck follows the water, a large share of next to nothing is of no concern.
    floor = np.array([0.1 * sea.sigma for sea in seas])[:, None, None] ** 2
    errors = np.sqrt(1 + doubt / np.maximum(m0, floor)) - 1
    if errors.max() <= _LARGEST_DOUBT:
        return
    sea, heading, point = np.unravel_index(errors.argmax(), errors.shape)
    doubtful = [seas[i].tp for i in np.flatnonzero(errors.max(axis=(1, 2)) > _LARGEST_DOUBT)]
    where = f"{min(doubtful):.3g}" + (f" to {max(doubtful):.3g}" if np.ptp(doubtful) else "")
    warn(
        f"the computed frequencies are too sparse, or stop too soon, for seas with Tp {where} s: "
        f"sigma may be wrong by {errors.max():.0%} or more at the point "
        f"{named(waves.points[[point]])}, heading {headings[heading]:g}, Tp {seas[sea].tp:.3g} s. "
        f"Compute more periods from {0.4 * min(doubtful):.2g} to {1.5 * max(doubtful):.2g} s",
        RangeWarning,
    )


def _check_seas(seas: list[SeaState], depth: float) -> None:
    if not seas or not all(isinstance(sea, SeaState) for sea in seas):
        raise TypeError("sea must be a SeaState, or a list of at least one")
    steepest, highest = max(seas, key=lambda s: s.steepness), max(sea.hs for sea in seas)
    if steepest.steepness > _IMPOSSIBLE_STEEPNESS:
        raise ValueError(
            f"the sea with Hs {steepest.hs:g} m and Tp {steepest.tp:g} s is too steep to exist: "
            f"Hs / Lp is {steepest.steepness:.3f}, and real seas stop near 1/15. Check the order "
            "and the units of Hs and Tp, or leave this sea out"
        )
    if highest > _BREAKING_HEIGHT * depth:
        raise ValueError(
            f"a sea with Hs {highest:g} m cannot exist in {depth:g} m of water; check the depth "
            "and the scale"
        )
    warn_if_breaking(steepest)


def _checked_asymmetry(asymmetry: ArrayLike, count: int) -> Floats:
    factors = np.array(asymmetry, dtype=float)
    if factors.shape not in ((), (count,)):
        raise ValueError(
            f"asymmetry has the shape {factors.shape}; give one factor, or one for each of the "
            f"{count} points"
        )
    if (bad := ~((factors > 0) & (factors < math.inf))).any():
        raise ValueError(
            f"asymmetry must be a positive factor, such as 1.2; got {factors[bad][0]:g}"
        )
    if factors.min() < _LEAST_ASYMMETRY:
        warn(
            f"an asymmetry of {factors.min():g} lowers the crests; for 20% higher crests give 1.2",
            RangeWarning,
        )
    return np.broadcast_to(factors, count)


def _inclinations(points: Floats, mean: ArrayLike, slow: ArrayLike) -> tuple[Floats, Floats]:
    """How far each inclination lowers each point."""

    def drops(name: str, degrees: ArrayLike) -> Floats:
        angles = np.asarray(degrees, dtype=float)
        if angles.shape not in ((), (2,)) or not np.all(abs(angles) < _LARGEST_INCLINATION):
            raise ValueError(
                f"{name} must be one angle or (roll, pitch), in degrees and below "
                f"{_LARGEST_INCLINATION:g}; got {degrees!r}"
            )
        return (np.sin(np.radians(angles)) * points[:, ::-1] * [-1, 1]).T

    steady = drops("mean_inclination", mean)
    lowered = steady.sum(axis=0) if np.ndim(mean) else np.hypot(*steady)
    return lowered, np.hypot(*drops("slow_inclination", slow))

"""First-order transfer functions from the incident wave to the surface under the deck."""

from __future__ import annotations

import math
from typing import Self, TypeAlias

import attrs
import numpy as np
from numpy.typing import ArrayLike, NDArray

from lhdist._lib import Floats, Ints, Numbers
from lhdist.waves import wave_number

Complexes: TypeAlias = NDArray[np.complex128]


def checked_frequencies(omega: ArrayLike) -> Floats:
    array = np.array(omega, dtype=float)
    if array.ndim != 1 or array.size < 2:
        raise ValueError(f"omega must list at least two frequencies, got the shape {array.shape}")
    if not np.all((array >= 0) & np.isfinite(array)):
        raise ValueError("omega must be finite and not negative; drop any rows for limits")
    steps = np.diff(array)
    if np.any(steps == 0):
        raise ValueError(f"the frequency {array[np.argmax(steps == 0)]:g} is repeated; drop one")
    if np.any(steps < 0):
        first = np.argmax(steps < 0)
        raise ValueError(
            f"omega is unsorted: {array[first + 1]:g} follows {array[first]:g}; sort the "
            "frequencies, in rad/s, into increasing order, and the values with them"
        )
    array.flags.writeable = False
    return array


def frozen_complex(values: ArrayLike) -> Complexes:
    array = np.array(values, dtype=complex)
    array.flags.writeable = False
    return array


def _amplitudes(values: ArrayLike) -> Complexes:
    array = frozen_complex(values)
    if not np.isfinite(array).all():
        raise ValueError("values holds NaN or infinity; drop those frequencies")
    return array


def checked_depth(depth: float) -> float:
    if not depth > 0:
        raise ValueError(f"depth must be positive, in metres, or inf for deep water; got {depth:g}")
    return float(depth)


@attrs.frozen(eq=False, repr=False)
class TransferFunction:
    """The first-order elevation per unit incident wave, at one point or at many.

    An incident wave Re(A exp(i omega t)) gives Re(H A exp(i omega t)), so a positive phase
    leads. The phase is relative to the incident wave **at the same point**: open water has
    H = 1 everywhere. Diffraction programs refer it to the origin; see `refer_to`.

    Parameters
    ----------
    omega : array_like
        Increasing frequencies in rad/s.
    values : array_like
        Complex H, of shape (frequencies,) or (points, frequencies).
    depth : float
        Water depth in metres. It sets the wave number in `refer_to`.

    Examples
    --------
    >>> transfer = TransferFunction([0.2, 0.6, 1.8], [1.0, 1.4j, 0.8])
    >>> print(f"{abs(transfer(0.4)):.2f}")
    1.20
    """

    omega: Floats = attrs.field(converter=checked_frequencies)
    values: Complexes = attrs.field(converter=_amplitudes)
    depth: float = attrs.field(default=math.inf, converter=checked_depth, kw_only=True)

    def __attrs_post_init__(self) -> None:
        if self.values.shape[-1:] != self.omega.shape:
            raise ValueError(
                f"unequal lengths: omega has {self.omega.size} frequencies and values has the "
                f"shape {self.values.shape}; its last axis must run over the frequencies"
            )

    def __repr__(self) -> str:
        return (
            f"<TransferFunction: {self.values.size // self.omega.size} point(s), {self.omega.size} "
            f"frequencies from {self.omega[0]:.3g} to {self.omega[-1]:.3g} rad/s>"
        )

    def __call__(self, omega: ArrayLike) -> Numbers:
        """Interpolate H. Beyond the ends of the table, the end values hold.

        The modulus is interpolated linearly on its own: a straight line between complex values
        would dip wherever the phase turns, as it does at every resonance.

        Parameters
        ----------
        omega : array_like
            Frequencies in rad/s.

        Returns
        -------
        complex or ndarray
            The axes of the points come first.
        """
        index, share = bracket(self.omega, np.asarray(omega, dtype=float))
        chord, modulus = (
            table.take(index, axis=-1) * (1 - share) + table.take(index + 1, axis=-1) * share
            for table in (self.values, abs(self.values))
        )
        chord = np.where(chord == 0, 1, chord)
        return chord * (modulus / abs(chord))

    def refer_to(self, position: ArrayLike, heading: float) -> Self:
        r"""Refer phases that count from the incident wave at the origin to the point itself.

        Parameters
        ----------
        position : array_like
            The (x, y) in metres, or one such row per point.
        heading : float
            The direction in which the waves travel, in degrees from +x towards +y.

        Returns
        -------
        TransferFunction
            With the values :math:`H \exp(i k (x \cos\beta + y \sin\beta))`.
        """
        xy = np.asarray(position, dtype=float)
        shape = (*self.values.shape[:-1], 2)
        if xy.shape != shape:
            raise ValueError(
                f"position must hold (x, y) for each point, in the shape {shape}; got {xy.shape}"
            )
        if not (np.isfinite(xy).all() and math.isfinite(heading)):
            raise ValueError("position and heading must be finite")
        angle = math.radians(heading)
        downstream = xy @ np.array([math.cos(angle), math.sin(angle)])
        lag = np.multiply.outer(downstream, wave_number(self.omega, self.depth))
        return attrs.evolve(self, values=self.values * np.exp(1j * lag))

    def froude_scaled(self, scale: float) -> Self:
        """Give the same structure `scale` times as large.

        Parameters
        ----------
        scale : float
            The ratio of lengths: 45 takes a 1:45 model to full size.

        Returns
        -------
        TransferFunction
            With its frequencies and depth scaled.

        Examples
        --------
        >>> TransferFunction([2.0, 8.0], [1.0, 1.3]).froude_scaled(16).omega
        array([0.5, 2. ])
        """
        if not 0 < scale < math.inf:
            raise ValueError(f"scale must be positive (45 for a 1:45 model), got {scale:g}")
        return attrs.evolve(self, omega=self.omega / math.sqrt(scale), depth=self.depth * scale)


def bracket(knots: Floats, omega: Floats) -> tuple[Ints, Floats]:
    """The knot below each frequency, and the share of the way from it to the next."""
    if np.isnan(omega).any():
        raise ValueError("omega holds NaN; give frequencies in rad/s")
    place = np.interp(omega, knots, np.arange(knots.size, dtype=float))
    index = np.minimum(place, knots.size - 2).astype(np.intp)
    return index, place - index

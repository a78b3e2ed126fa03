"""Motion of the deck, and conversions between air gap and elevation.

Heights are positive upwards. NaN, which marks a gap in a record, passes through.
"""

from __future__ import annotations

import math
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from lhdist._lib import Floats, Numbers, RangeWarning, warn

MODES = ("surge", "sway", "heave", "roll", "pitch", "yaw")
#: The modes that move the deck up and down.
VERTICAL = slice(2, 5)

_RADIANS_PER = {"degrees": math.pi / 180, "radians": 1.0}
_LARGEST_TILT = math.radians(30)


def deck_motion(
    heave: ArrayLike,
    roll: ArrayLike,
    pitch: ArrayLike,
    x: ArrayLike,
    y: ArrayLike,
    *,
    angles: Literal["degrees", "radians"],
) -> Numbers:
    r"""Give the upward displacement of a deck point from the platform's motions.

    The axes are right-handed: x forward, y to port and z up, from the point whose heave is
    given. Positive roll lifts the port side, and positive pitch lowers the bow.

    Parameters
    ----------
    heave : array_like
        In metres: a single value or a time series.
    roll, pitch : array_like
        Single values or time series.
    x, y : array_like
        The point, in metres. Several points give one row each.
    angles : {"degrees", "radians"}
        The unit of `roll` and `pitch`.

    Returns
    -------
    float or ndarray
        The displacement in metres. NaN passes through.

    Warns
    -----
    RangeWarning
        If roll or pitch exceeds 30 degrees, as when the unit is wrong.

    See Also
    --------
    relative_elevation : The surface as seen from that point.
    upwell : The same step for motions by frequency.

    Notes
    -----
    .. math:: \text{heave} + y \sin(\text{roll}) - x \sin(\text{pitch})

    This is eq. 6 of [1]_. The paper's text says that positive roll is to port, but with y to port
    its formula lifts that side. lhdist follows the formula.

    References
    ----------
    .. [1] Sweetman, "Practical airgap prediction for offshore structures".

    Examples
    --------
    >>> print(f"{deck_motion(1.0, roll=0, pitch=2, x=30, y=0, angles='degrees'):.3f}")
    -0.047
    """
    if angles not in _RADIANS_PER:
        raise ValueError(f'angles must be "degrees" or "radians", got {angles!r}')
    up, *rotations = np.broadcast_arrays(*_aligned(heave=heave, roll=roll, pitch=pitch))
    forward, port = np.broadcast_arrays(*_aligned(x=x, y=y))
    tilts = _RADIANS_PER[angles] * np.array(rotations)
    if np.any(abs(tilts) > _LARGEST_TILT):
        warn(
            f"roll or pitch reaches {math.degrees(np.nanmax(abs(tilts))):.0f} degrees, and the "
            f"formula is for small angles; check that they are given in {angles}",
            RangeWarning,
        )
    sin_roll, sin_pitch = np.sin(tilts)
    return up + np.multiply.outer(port, sin_roll) - np.multiply.outer(forward, sin_pitch)


def relative_elevation(elevation: ArrayLike, motion: ArrayLike) -> Numbers:
    """Give the surface as a probe on the vessel reads it.

    Parameters
    ----------
    elevation : array_like
        The surface above still water, in metres.
    motion : array_like
        The deck's upward displacement in metres, as from `deck_motion`.

    Returns
    -------
    float or ndarray
        ``elevation - motion``, in metres.

    See Also
    --------
    absolute_elevation : The inverse.

    Examples
    --------
    >>> print(relative_elevation(12.0, motion=2.0))
    10.0
    """
    return np.subtract(*_aligned(elevation=elevation, motion=motion))


def absolute_elevation(relative: ArrayLike, motion: ArrayLike) -> Numbers:
    """Give the surface as a fixed observer sees it.

    Parameters
    ----------
    relative : array_like
        The surface relative to the moving deck, in metres.
    motion : array_like
        The deck's upward displacement in metres, as from `deck_motion`.

    Returns
    -------
    float or ndarray
        ``relative + motion``, in metres.

    See Also
    --------
    relative_elevation : The inverse.

    Examples
    --------
    >>> print(absolute_elevation(10.0, motion=2.0))
    12.0
    """
    return np.add(*_aligned(relative=relative, motion=motion))


def air_gap(relative: ArrayLike, still_water_gap: ArrayLike) -> Numbers:
    """Give the clearance between the water and the deck.

    Parameters
    ----------
    relative : array_like
        The surface relative to the moving deck, in metres.
    still_water_gap : array_like
        The height of the deck above still water, in metres.

    Returns
    -------
    float or ndarray
        ``still_water_gap - relative``, in metres. Below 0, the water hits the deck.

    See Also
    --------
    relative_from_air_gap : The inverse.

    Examples
    --------
    >>> print(air_gap(10.0, still_water_gap=17.5))
    7.5
    """
    return np.subtract(*_aligned(still_water_gap=still_water_gap, relative=relative))


def relative_from_air_gap(gap: ArrayLike, still_water_gap: ArrayLike) -> Numbers:
    """Give the relative elevation from a measured clearance.

    Parameters
    ----------
    gap : array_like
        The distance from the deck down to the water, in metres.
    still_water_gap : array_like
        The height of the deck above still water, in metres.

    Returns
    -------
    float or ndarray
        ``still_water_gap - gap``, in metres.

    See Also
    --------
    air_gap : The inverse.

    Examples
    --------
    >>> print(relative_from_air_gap(7.5, still_water_gap=17.5))
    10.0
    """
    return np.subtract(*_aligned(still_water_gap=still_water_gap, gap=gap))


def _aligned(**named: ArrayLike) -> list[Floats]:
    """Real arrays that combine sample by sample."""
    arrays: list[Floats] = []
    for name, values in named.items():
        if np.iscomplexobj(values):
            raise ValueError(f"{name} is complex; give real values, not a transfer function")
        arrays.append(np.ma.filled(np.ma.asarray(values, dtype=float), np.nan))
    shapes = [array.shape for array in arrays]
    try:
        # A column against a row would broadcast to a square, which is never what is meant.
        agree = np.broadcast_shapes(*shapes) in shapes
    except ValueError:
        agree = False
    if not agree:
        found = ", ".join(f"{name} {shape}" for name, shape in zip(named, shapes, strict=True))
        raise ValueError(f"unequal lengths: {found}; give equal shapes, or single numbers")
    return arrays

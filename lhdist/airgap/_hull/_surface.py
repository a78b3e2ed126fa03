"""The computed surface around a hull, by heading."""

from __future__ import annotations

import math
import reprlib
from collections.abc import Iterator
from typing import Self

import attrs
import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial import KDTree

from lhdist._lib import Bools, Floats, Ints
from lhdist.airgap._hull._axes import (
    body_points,
    checked_angle,
    checked_origin,
    rotation,
    wave_at_body,
)
from lhdist.airgap._hull._headings import Plane, checked_headings, images, joined, listed
from lhdist.airgap._hull._transfer import (
    Complexes,
    checked_depth,
    checked_frequencies,
    frozen_complex,
)

#: In metres. Points that are closer together are the same point.
_SAME_PLACE = 0.005
# A table whose frequencies span this ratio starts at waves 20 times as long as its shortest.
_WIDE_SPAN = math.sqrt(20)
_LEAST_LONG_WAVE_MODULUS = 0.8


def checked_points(points: ArrayLike) -> Floats:
    wanted = "points must be (x, y) pairs in metres, one row for each point"
    try:
        array = np.array(list(points) if isinstance(points, Iterator) else points, float, ndmin=2)
    except (TypeError, ValueError):
        raise ValueError(f"{wanted}; got {reprlib.repr(points)}") from None
    if array.shape[1:] != (2,) or not array.size:
        raise ValueError(f"{wanted}; got the shape {array.shape}")
    if not np.isfinite(array).all():
        raise ValueError("points holds NaN or infinity; give (x, y) in metres")
    array.flags.writeable = False
    return array


def named(points: Floats) -> str:
    """The first point, and how many follow."""
    others = f" (and {len(points) - 1} more)" if len(points) > 1 else ""
    return f"({points[0, 0] + 0:g}, {points[0, 1] + 0:g}){others}"


def seems_dry(omega: Floats, values: Complexes) -> Bools:
    """A panel method gives a fraction of the true elevation on the hull, and about 0 inside."""
    return (abs(values[..., 0]) < _LEAST_LONG_WAVE_MODULUS) & (omega[-1] > _WIDE_SPAN * omega[0])


@attrs.frozen(eq=False, repr=False)
class Surface:
    """The first-order surface elevation at points around a hull, by heading.

    The axes, the time factor and the phases are those of `Motions`. Phases count from the
    incident wave at (0, 0), as diffraction programs give them.

    Parameters
    ----------
    omega : array_like
        Increasing frequencies in rad/s.
    headings : array_like
        The directions in which the waves travel, in degrees from +x towards +y.
    points : array_like
        One row of (x, y) in metres for each point.
    values : array_like
        The complex elevation in m/m, of the shape (headings, points, frequencies). It includes
        the incident and the diffracted waves. NaN marks a point with no surface.
    depth : float
        Water depth in metres.
    radiated : bool
        Whether `values` also includes the waves that the body's motions radiate. A moving
        platform needs them, and `upwell` warns if they are missing.
    origin : array_like
        The (x, y) in metres where the body is. Mirroring acts about this point.
    angle : float
        How far the body's own x axis is turned, in degrees from +x towards +y.

    See Also
    --------
    read_surface : Read it from WAMIT or HAMS.
    solve_diffraction : Compute it with Capytaine.

    Examples
    --------
    >>> Surface([0.2, 0.6, 1.8], [180], [(0, 0)], [[[1.0, 1.3, 0.9]]])
    <Surface: 1 point(s); headings 180; 3 frequencies from 0.2 to 1.8 rad/s>
    """

    omega: Floats = attrs.field(converter=checked_frequencies)
    headings: Floats = attrs.field(converter=checked_headings)
    points: Floats = attrs.field(converter=checked_points)
    values: Complexes = attrs.field(converter=frozen_complex)
    depth: float = attrs.field(default=math.inf, converter=checked_depth, kw_only=True)
    radiated: bool = attrs.field(default=False, converter=bool, kw_only=True)
    origin: Floats = attrs.field(default=(0, 0), converter=checked_origin, kw_only=True)
    angle: float = attrs.field(default=0.0, converter=checked_angle, kw_only=True)

    def __attrs_post_init__(self) -> None:
        shape = (self.headings.size, len(self.points), self.omega.size)
        if self.values.shape != shape:
            raise ValueError(
                f"values has the shape {self.values.shape}, but must have {shape}: headings, "
                "points and frequencies"
            )

    def __repr__(self) -> str:
        return (
            f"<Surface: {len(self.points)} point(s); headings {listed(self.headings)}; "
            f"{self.omega.size} frequencies from {self.omega[0]:.3g} to {self.omega[-1]:.3g} rad/s>"
        )

    def mirrored(self, plane: Plane = "xz") -> Self:
        """Add the headings that the hull's symmetry gives.

        Parameters
        ----------
        plane : {"xz", "yz"}
            The plane of symmetry, as in `Motions.mirrored`.

        Returns
        -------
        Surface
            At the same points, with the headings in rising order.

        Raises
        ------
        ValueError
            If the mirror image of a point is not among the points.
        """
        opposite = images(self.headings, plane, self.angle)
        across = body_points(self, self.points) * ([1, -1] if plane == "xz" else [-1, 1])
        rows = _rows(
            self,
            self.origin + across @ rotation(self.angle).T,
            f"mirroring needs the points on both sides of the hull, which is taken to be at "
            f"{named(self.origin[None])}",
        )
        shift = wave_at_body(self, opposite) / wave_at_body(self, self.headings)
        headings, kept = joined(self.headings, opposite)
        values = np.concatenate([self.values, self.values[:, rows] * shift])[kept]
        return attrs.evolve(self, headings=headings, values=values)


def wet_rows(surface: Surface, points: Floats) -> Ints:
    """Where each point is in the surface's table."""
    rows = _rows(surface, points, "use the points of the diffraction run, or add this one to it")
    unknown: Bools = np.asarray(~np.isfinite(surface.values).all(axis=(0, 2)))
    if (dry := (unknown | seems_dry(surface.omega, surface.values).all(axis=0))[rows]).any():
        raise ValueError(
            f"the point {named(points[dry])} has no surface: its elevation is NaN, or far below 1 "
            "in the longest waves, as on or inside the hull; leave it out"
        )
    return rows


def _rows(surface: Surface, points: Floats, remedy: str) -> Ints:
    distances, rows = KDTree(surface.points).query(points)
    if (lacking := distances > _SAME_PLACE).any():
        raise ValueError(
            f"the surface was not computed at the point {named(points[lacking])}; the nearest is "
            f"{named(surface.points[rows[lacking][:1]])}; {remedy}"
        )
    return rows

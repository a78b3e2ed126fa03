"""The wave-frequency motions of a floating body."""

from __future__ import annotations

import math
from typing import Any, Self

import attrs
import numpy as np
from numpy.typing import ArrayLike

from lhdist._lib import Floats, RecordWarning, collected, warn
from lhdist.airgap._hull._axes import Place, checked_angle, checked_origin, from_body, to_body
from lhdist.airgap._hull._formats._capytaine_dataset import capytaine_motions
from lhdist.airgap._hull._formats._netcdf import Dataset
from lhdist.airgap._hull._headings import Plane, checked_headings, images, joined, listed, turn
from lhdist.airgap._hull._kinematics import MODES, VERTICAL
from lhdist.airgap._hull._placement import LEAST_OFFSET, check_body, hull_offset
from lhdist.airgap._hull._transfer import (
    Complexes,
    checked_depth,
    checked_frequencies,
    frozen_complex,
)

_MIRROR_SIGNS = {"xz": [1, -1, 1, -1, 1, -1], "yz": [-1, 1, 1, 1, -1, -1]}
_LARGEST_ASYMMETRY = 0.05


@attrs.frozen(eq=False, repr=False)
class Motions:
    r"""The six response amplitude operators (RAOs) of a floating body, by heading.

    The axes are right-handed, with x forward, y to port and z up. An incident wave
    :math:`\mathrm{Re}(A e^{i \omega t})` at (0, 0) gives the motion
    :math:`\mathrm{Re}(H A e^{i \omega t})`, so a positive phase leads.

    Parameters
    ----------
    omega : array_like
        Increasing frequencies in rad/s.
    headings : array_like
        The directions in which the waves travel, in degrees from +x towards +y. Head seas
        are 180.
    values : array_like
        Complex, of the shape (headings, 6, frequencies). The modes are surge, sway and heave of
        the point (0, 0, 0) in m/m, then roll, pitch and yaw in rad/m. Surge, sway and yaw may be
        NaN if they are unknown, since the air gap does not depend on them.
    depth : float
        Water depth in metres.
    origin : array_like
        The (x, y) in metres where the body is. Mirroring and inclinations act about this point.
        It does not change what `values` means; to move a body, use `placed`.
    angle : float
        How far the body's own x axis is turned, in degrees from +x towards +y.

    Attributes
    ----------
    follows_long_waves : bool or None
        The result of the long-wave check. None if it found no fault, but the periods are too
        short for a full check, or a mooring holds the body in the longest waves.

    Warns
    -----
    RecordWarning
        If the body does not follow long waves. The message names the likely cause: degrees, the
        time factor, the unit length, the depth, the sense of the headings, or the origin and the
        angle that the motions show.

    See Also
    --------
    read_motions : Read them from a file.
    solve_diffraction : Compute them with Capytaine.
    upwell : The elevation relative to the moving deck.

    Notes
    -----
    In very long waves of the wave number :math:`k` and the heading :math:`\beta`, a free body
    has heave :math:`1`, roll :math:`-i k \sin\beta` and pitch :math:`i k \cos\beta`. The check
    allows 15%, and more where the values still change with the period. A full check needs
    periods well above the natural ones, such as 100 s.

    Examples
    --------
    A raft that follows head seas:

    >>> omega = np.array([0.05, 0.1, 0.5, 1.0])
    >>> values = np.zeros((1, 6, 4), dtype=complex)
    >>> values[0, 2], values[0, 4] = 1, -1j * omega**2 / 9.81
    >>> Motions(omega, [180], values).follows_long_waves
    True
    """

    omega: Floats = attrs.field(converter=checked_frequencies)
    headings: Floats = attrs.field(converter=checked_headings)
    values: Complexes = attrs.field(converter=frozen_complex)
    depth: float = attrs.field(default=math.inf, converter=checked_depth, kw_only=True)
    origin: Floats = attrs.field(default=(0, 0), converter=checked_origin, kw_only=True)
    angle: float = attrs.field(default=0.0, converter=checked_angle, kw_only=True)
    follows_long_waves: bool | None = attrs.field(init=False)

    def __attrs_post_init__(self) -> None:
        shape = (self.headings.size, len(MODES), self.omega.size)
        if self.values.shape != shape:
            raise ValueError(
                f"values has the shape {self.values.shape}, but must have {shape}: headings, the "
                "six modes from surge to yaw, and frequencies"
            )
        for name, mode in zip(MODES, self.values.swapaxes(0, 1), strict=True):
            may_lack = name not in MODES[VERTICAL] and np.isnan(mode).all()
            if not (may_lack or np.isfinite(mode).all()):
                raise ValueError(
                    f"{name} holds NaN or infinity; drop those frequencies, or give zeros if the "
                    f"body is held fixed in {name}"
                )
        passed, fault = check_body(self, self.headings, to_body(self, self.headings, self.values))
        object.__setattr__(self, "follows_long_waves", False if fault else passed or None)
        if fault:
            warn(f"the motions fail the long-wave check: {fault}", RecordWarning, "long_waves")

    def __repr__(self) -> str:
        place = "; at ({:g}, {:g})".format(*self.origin) if self.origin.any() else ""
        place += f"; turned by {self.angle:g} degrees" if self.angle else ""
        return (
            f"<Motions: headings {listed(self.headings)}; {self.omega.size} frequencies from "
            f"{self.omega[0]:.3g} to {self.omega[-1]:.3g} rad/s{place}>"
        )

    def _changed(self, **changes: Any) -> Self:
        """The same body again. A check that it failed stays failed, and is not told twice."""
        if self.follows_long_waves is not False:
            return attrs.evolve(self, **changes)
        with collected():
            changed = attrs.evolve(self, **changes)
        object.__setattr__(changed, "follows_long_waves", False)
        return changed

    def placed(self, origin: ArrayLike = (0, 0), angle: float = 0.0) -> Self:
        """Put the same body at another place, or turn it.

        Parameters
        ----------
        origin : array_like
            The new (x, y) of the body's origin, in metres.
        angle : float
            The new direction of its x axis, in degrees from +x towards +y.

        Returns
        -------
        Motions
            Its headings turn with the body. With the defaults, all is in the body's own axes.

        Examples
        --------
        >>> from lhdist import airgap
        >>> airgap.example_motions().placed((30, 20)).origin
        array([30., 20.])
        """
        place = Place(self.omega, self.depth, origin, angle)
        headings = self.headings + (place.angle - self.angle)
        values = from_body(place, headings, to_body(self, self.headings, self.values))
        return self._changed(headings=headings, values=values, origin=origin, angle=angle)

    def mirrored(self, plane: Plane = "xz") -> Self:
        """Add the headings that the hull's symmetry gives.

        Parameters
        ----------
        plane : {"xz", "yz"}
            The plane of symmetry, through the body's `origin`. With "xz", port mirrors starboard,
            and headings from 0 to 180 become a full circle. With "yz", the bow mirrors the stern.

        Returns
        -------
        Motions
            With the headings in rising order. Those that were given keep their values.

        Warns
        -----
        RecordWarning
            If the table itself shows that the hull or its mass is not symmetric about that plane.
        """
        opposite = images(self.headings, plane, self.angle)
        own = to_body(self, self.headings, self.values)
        mirror = own * np.array(_MIRROR_SIGNS[plane])[:, None]
        given, image = np.nonzero(abs(turn(self.headings[:, None], opposite)) < 1e-3)
        # Roll and pitch share one scale, so that the rounding errors of either count for nothing.
        for modes in (slice(2, 3), slice(3, 5)):
            error = np.linalg.norm(own[given, modes] - mirror[image, modes])
            if error > 2 * _LARGEST_ASYMMETRY * np.linalg.norm(own[given, modes]):
                warn(
                    f"the motions at heading {listed(self.headings[given])} are not symmetric "
                    f"about the {plane} plane, so the mirrored headings may be wrong; compute them",
                    RecordWarning,
                    "not_symmetric",
                )
                break
        else:
            aside = hull_offset(self, self.headings, own, axis=int(plane == "xz"))
            if abs(aside) > LEAST_OFFSET and self.follows_long_waves is not False:
                warn(
                    f"roll and pitch show the hull {aside:+.1f} m from the {plane} plane through "
                    "its origin ({:g}, {:g}), so the mirrored headings are wrong; compute them, or "
                    "give Motions an origin on the hull's plane of symmetry".format(*self.origin),
                    RecordWarning,
                    "not_symmetric",
                )
        headings, kept = joined(self.headings, opposite)
        values = np.concatenate([self.values, from_body(self, opposite, mirror)])[kept]
        return self._changed(headings=headings, values=values)

    @classmethod
    def from_capytaine(
        cls, dataset: Any, *, dissipation: Any = None, stiffness: Any = None
    ) -> Self:
        """Solve the equations of motion in a dataset of Capytaine's.

        The time factor, the unit of the headings and the centre of rotation are converted.

        Parameters
        ----------
        dataset : xarray.Dataset
            From ``BEMSolver.fill_dataset`` or ``assemble_dataset``, for one rigid body at rest,
            with its inertia and hydrostatic stiffness.
        dissipation, stiffness : array_like, optional
            Further linear damping and stiffness, such as viscous damping and moorings, in SI
            units. Each is a square matrix over the body's degrees of freedom, in their order.

        Returns
        -------
        Motions
            A mode that the body does not have is zero. Its `origin` is the centre of buoyancy, or
            else that of mass. The dataset holds no surface; for that, use `solve_diffraction`.

        Raises
        ------
        ValueError
            If the dataset lacks a part of the equations, or is not of one rigid body at rest.

        Warns
        -----
        RecordWarning
            If the body lacks heave, roll or pitch, if a frequency has no value and is dropped, or
            if the dataset does not state the centre of rotation.
        """
        plain = Dataset.from_xarray(dataset)
        return cls(**capytaine_motions(plain, dissipation=dissipation, stiffness=stiffness))

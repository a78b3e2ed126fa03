"""The surface as the moving deck sees it, frequency by frequency."""

from __future__ import annotations

import math
from typing import TypeAlias

import attrs
import numpy as np
from numpy.typing import ArrayLike

from lhdist._lib import Floats, RangeWarning, RecordWarning, warn
from lhdist.airgap._hull._axes import body_points, to_body
from lhdist.airgap._hull._headings import checked_headings, find_heading, shared
from lhdist.airgap._hull._kinematics import VERTICAL
from lhdist.airgap._hull._motions import Motions
from lhdist.airgap._hull._surface import Surface, checked_points, named, wet_rows
from lhdist.airgap._hull._transfer import Complexes, TransferFunction, bracket
from lhdist.waves import wave_number

AnySurface: TypeAlias = Surface | TransferFunction | None

#: Of ln(omega). It follows the wave's phase at the far end of a large deck.
_STEP = 0.015
_WIDEST_SPAN = 300
#: In metres from the hull's origin.
_LARGEST_DECK = 1000


class DeckWaves:
    """The wave and the deck's motion at many points, on one fine grid of frequencies.

    The tables are interpolated where they are smooth: the motions in the hull's own axes, with
    their phases from its origin, and the surface with its phases from the wave at each point.
    """

    def __init__(
        self,
        motions: Motions | None,
        surface: AnySurface,
        points: Floats,
        headings: Floats | None = None,
    ) -> None:
        """A `TransferFunction` can be the surface only if `headings` says at which heading."""
        if motions is not None and not isinstance(motions, Motions):
            raise TypeError(
                "motions must be a Motions, as from read_motions, or None for a fixed platform; "
                f"got {type(motions).__name__}"
            )
        self.motions, self.points = motions, points
        self.surface = _as_surface(surface, points, headings)
        self.tables = [table for table in (motions, self.surface) if table is not None]
        #: The points in the hull's own axes.
        self.on_hull = body_points(self.tables[0], points) if self.tables else points
        if motions is not None and (far := np.hypot(*self.on_hull.T) > _LARGEST_DECK).any():
            warn(
                f"the point {named(points[far])} is far from the hull; give the points in metres, "
                "in the axes of the motions",
                RangeWarning,
                "far_point",
            )
        self.depth = self.tables[0].depth if self.tables else math.inf
        if any(not math.isclose(table.depth, self.depth, rel_tol=1e-3) for table in self.tables):
            raise ValueError(
                f"the motions are for a depth of {self.depth:g} m and the surface for "
                f"{self.tables[1].depth:g} m; give both the depth of their run"
            )
        if self.surface is not None:
            self._rows = wet_rows(self.surface, points)
            if motions is not None and not self.surface.radiated:
                warn(
                    "the surface lacks the waves that the moving hull radiates, as far as is "
                    "known. They can be half as high as the incident wave. If it has them, give "
                    "radiated=True to Surface or read_surface, or --radiated in the command",
                    RecordWarning,
                    "no_radiated_waves",
                )
        self.omega = _fine_grid([table.omega for table in self.tables])
        self._k = wave_number(self.omega, self.depth)
        #: Takes heave, roll and pitch to the upward motion of each point.
        x, y = self.on_hull.T
        self._levers = np.column_stack([np.ones(len(points)), y, -x])

    @property
    def headings(self) -> Floats:
        return shared([table.headings for table in self.tables])

    def require(self, heading: float) -> None:
        """Raise unless every table has this heading."""
        for table in self.tables:
            self._at(table, heading)

    def elevation(self, heading: float, asymmetry: ArrayLike = 1.0) -> tuple[Complexes, Floats]:
        """asymmetry * surface - deck motion, and an estimate of its error from interpolation."""
        angle = math.radians(heading)
        direction = np.array([math.cos(angle), math.sin(angle)])
        factor = np.reshape(asymmetry, (-1, 1))
        values = np.ones((len(self.points), self.omega.size), dtype=complex)
        error = np.zeros(values.shape)
        if (surface := self.surface) is not None:
            lag = np.outer(self.points @ direction, wave_number(surface.omega, self.depth))
            table = self._at(surface, heading)[self._rows] * np.exp(1j * lag)
            values = TransferFunction(surface.omega, table)(self.omega)
            error = factor * abs(_error(surface.omega, table, self.omega))
            error[:, self.omega > surface.omega[-1]] = 0.25
            error[:, self.omega < surface.omega[0]] = abs(table[:, :1] - 1)
        values *= factor
        if (motions := self.motions) is not None:
            table = to_body(motions, np.array([heading]), self._at(motions, heading)[None])
            table = table[0, VERTICAL]
            deck = self._levers @ _linear(motions.omega, table, self.omega)
            deck *= np.exp(1j * np.outer((self.points - motions.origin) @ direction, self._k))
            values -= deck
            error += abs(self._levers @ _error(motions.omega, table, self.omega))
            # The deck is still in the shortest waves, and follows the longest.
            short, long = self.omega > motions.omega[-1], self.omega < motions.omega[0]
            error[:, short] += abs(deck[:, short]) / 2
            error[:, long] += abs(deck[:, long] - 1) / 2
        return values, error

    @staticmethod
    def _at(table: Motions | Surface, heading: float) -> Complexes:
        holder = "the table of motions" if isinstance(table, Motions) else "the surface"
        return table.values[find_heading(table.headings, heading, holder)]


def relative_transfer(
    motions: Motions | None, points: ArrayLike, heading: float = 180.0, surface: AnySurface = None
) -> TransferFunction:
    r"""Give the first-order elevation relative to a moving deck, as a transfer function.

    With it, Sweetman's methods work for a floating platform. They take the place of the
    asymmetry factor of `upwell`, so there is none here.

    Parameters
    ----------
    motions : Motions or None
        None is a fixed platform.
    points : array_like
        One (x, y) pair in metres, or one row for each point.
    heading : float
        The direction in which the waves travel, in degrees from +x towards +y.
    surface : Surface, optional
        The computed surface. The default is the undisturbed wave.

    Returns
    -------
    TransferFunction
        With its phases relative to the incident wave at each point.

    See Also
    --------
    upwell : The same with an asymmetry factor, for many seas and headings.
    stokes_second_order, statistical_correction : The methods that take the result.

    Notes
    -----
    .. math:: H = H_\text{surface} - (H_\text{heave} + y H_\text{roll} - x H_\text{pitch})

    The deck follows a part of the first-order wave, but not the second-order crest. The Stokes
    method keeps that crest whole. The statistical correction scales it down with the relative
    motion, so it may be too low where the deck follows the waves well.

    Examples
    --------
    >>> from lhdist import airgap
    >>> from lhdist.waves import SeaState
    >>> sea = SeaState(hs=12, tp=13.5)
    >>> transfer = relative_transfer(airgap.example_motions(), (40, 0), heading=180)
    >>> print(f"{airgap.stokes_second_order(sea, transfer).expected_maximum:.1f}")
    9.9
    >>> response = airgap.LinearResponse.from_transfer(sea, transfer)
    >>> print(f"{airgap.statistical_correction(sea, response).expected_maximum:.1f}")
    9.7
    """
    waves = DeckWaves(motions, surface, checked_points(points), checked_headings(float(heading)))
    values, _ = waves.elevation(heading)
    values = values[0] if np.ndim(points) == 1 else values
    return TransferFunction(waves.omega, values, depth=waves.depth)


def _as_surface(surface: AnySurface, points: Floats, headings: Floats | None) -> Surface | None:
    if surface is None or isinstance(surface, Surface):
        return surface
    if headings is None or not isinstance(surface, TransferFunction):
        raise TypeError(
            "surface must be a Surface, as from read_surface or solve_diffraction, or None for "
            f"the undisturbed wave; got {type(surface).__name__}"
        )
    values = surface.values.reshape(-1, surface.omega.size)
    if headings.size > 1 or len(values) != len(points):
        raise ValueError(
            f"a TransferFunction is the surface at one heading, with a row for each point; it has "
            f"{len(values)} row(s) for {len(points)} point(s) and {headings.size} heading(s). "
            "Use a Surface, as from read_surface"
        )
    at_origin = attrs.evolve(surface, values=values).refer_to(-points, headings[0])
    return Surface(surface.omega, headings, points, [at_origin.values], depth=surface.depth)


def _fine_grid(tables: list[Floats]) -> Floats:
    """All the tables' frequencies, more between them, and one just beyond each end."""
    if not tables:
        return np.array([0, 1e6])
    knots = np.unique(np.concatenate(tables))
    start, stop = np.log([max(knots[0], knots[-1] / _WIDEST_SPAN), knots[-1]])
    ends = [knots[0] * (1 - 1e-6), knots[-1] * (1 + 1e-6)]
    return np.unique(np.concatenate([knots, ends, np.exp(np.arange(start + _STEP, stop, _STEP))]))


def _linear(knots: Floats, table: Complexes, omega: Floats) -> Complexes:
    index, share = bracket(knots, omega)
    return table[:, index] * (1 - share) + table[:, index + 1] * share


def _error(knots: Floats, table: Complexes, omega: Floats) -> Complexes:
    """How far the line between two knots lies from the parabolas through their neighbours."""
    index, share = bracket(knots, omega)
    steps = np.diff(knots)
    slopes = np.diff(table) / steps
    if knots.size == 2:
        return slopes * steps * share * (1 - share)
    curvature = np.pad(np.diff(slopes) / (knots[2:] - knots[:-2]), [(0, 0), (1, 1)], mode="edge")
    cells = (curvature[:, :-1] + curvature[:, 1:]) / 2 * steps**2
    return cells[:, index] * (share * (1 - share))

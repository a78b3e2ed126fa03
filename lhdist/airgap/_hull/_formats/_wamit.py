"""Motions and field points in WAMIT's layout, as WAMIT and HAMS write it."""

from __future__ import annotations

import math
import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lhdist._lib import Floats, RecordWarning, warn, whole_number
from lhdist.airgap._hull._formats._body_motions import in_global_axes, six_modes, with_values
from lhdist.airgap._hull._formats._wamit_table import FrequencyKind, WamitTable, read_table
from lhdist.airgap._hull._headings import find_heading, listed
from lhdist.airgap._hull._kinematics import MODES
from lhdist.airgap._hull._motions import Motions
from lhdist.airgap._hull._surface import Surface, checked_points, seems_dry
from lhdist.airgap._hull._transfer import Complexes, TransferFunction
from lhdist.records import decoded


def wamit_motions(
    table: WamitTable,
    *,
    length: float = 1.0,
    depth: float = math.inf,
    body: int | None = None,
    center: ArrayLike = (0, 0, 0),
    angle: float = 0.0,
    fixed: str | Iterable[str] = (),
) -> Motions:
    """The motions in the rows of a `.4` or of a listing. The arguments are `read_motions`'s."""
    if not 0 < length < math.inf:
        raise ValueError(f"length is the run's unit length in metres, above 0; got {length:g}")
    first = 1 if body is None else 6 * whole_number(body, "body", 1) - 5
    present = np.unique(table.number)
    headings, omega = table.grid()
    found = {
        mode: np.array([table.select(each, first + mode, "mode") for each in headings])
        for mode in range(len(MODES))
        if first + mode in present
    }
    values = six_modes(
        found,
        fixed,
        lambda mode: (
            f"{table.path} lacks mode {first + mode} ({MODES[mode]}); it has the modes "
            f"{listed(present)}. Run WAMIT with all six modes"
        ),
    )
    if body is None and present.max() > len(MODES):
        warn(
            f"the file has modes up to {present.max():g}, of other bodies or of flexing, and only "
            "1 to 6 are used; choose the body with body=1, or --body 1 in the command",
            RecordWarning,
        )
    values[:, 3:] /= length
    return Motions(
        **in_global_axes(omega, headings, values, depth=depth, center=center, angle=angle)
    )


def read_surface(
    path: str | os.PathLike[str],
    points: ArrayLike,
    frequency: FrequencyKind = "period",
    *,
    depth: float = math.inf,
    radiated: bool = False,
    center: ArrayLike = (0, 0, 0),
    angle: float = 0.0,
) -> Surface:
    """Read the surface at all field points and headings of a `.6p` file.

    Parameters
    ----------
    path : path-like
        The file, in the layout that `read_wamit` describes.
    points : array_like
        Global (x, y) in metres of all the file's points, in its order. They must lie at z = 0.
    frequency : {"period", "omega"}
        What the first column holds: seconds, or rad/s.
    depth : float
        Water depth of the run in metres.
    radiated : bool
        Whether the values include the radiated waves, which the file does not state. They do
        not if the run held the body fixed, or if HAMS wrote them.
    center : array_like
        Where the body is, for mirroring: the `origin` of its motions.
    angle : float
        How far the body is turned, for mirroring: the `angle` of its motions.

    Returns
    -------
    Surface
        For `upwell`.

    Raises
    ------
    ValueError
        If the file holds motions or forces, is incomplete, or has another number of points.

    Warns
    -----
    RecordWarning
        If a frequency has no value at any point, and is dropped.

    See Also
    --------
    read_wamit : Some points at one heading, as a `TransferFunction`.
    """
    table = _field_points(path, frequency)
    xy, numbers = checked_points(points), np.unique(table.number)
    if len(xy) != numbers.size:
        raise ValueError(
            f"{table.path} has {numbers.size} field points, but {len(xy)} positions were given; "
            "list all the points of the run, in its order"
        )
    headings, omega = table.grid()
    values = np.array([[table.select(each, n, "point") for n in numbers] for each in headings])
    kept = with_values(omega, np.isfinite(values).any(axis=1).all(axis=0))
    _warn_if_submerged(table, numbers)
    place: dict[str, Any] = {"depth": depth, "origin": center, "angle": angle}
    return Surface(omega[kept], headings, xy, values[..., kept], radiated=radiated, **place)


def read_wamit(
    path: str | os.PathLike[str],
    *,
    point: ArrayLike,
    position: ArrayLike,
    frequency: FrequencyKind,
    depth: float,
    heading: float | None = None,
) -> TransferFunction:
    """Read the free-surface elevation at field points from a `.6p` file.

    Its columns are frequency, heading, point, modulus, phase in degrees, real part and
    imaginary part. Rows for the limits of zero and infinite frequency are dropped. The file's
    phases are relative to the incident wave at the origin, with the time factor exp(i omega t)
    (WAMIT User Manual 7.4, chapter 3); the result's are relative to the wave at each point.

    The file holds no positions, no depth and no name for its first column, so these have no
    defaults: take them from the input of the run.

    Parameters
    ----------
    path : path-like
        The file.
    point : int or sequence of int
        Point numbers as in the file, from 1. The points must lie on the free surface; for one
        below it, the file holds the pressure.
    position : array_like
        Global (x, y) in metres, or one such row per point.
    frequency : {"period", "omega"}
        What the first column holds: seconds, or rad/s.
    depth : float
        Water depth of the run in metres; `math.inf` for deep water.
    heading : float, optional
        One of the file's headings in degrees; needed if it has several.

    Returns
    -------
    TransferFunction
        With one row for each point, if a sequence was given.

    Raises
    ------
    ValueError
        If the file holds motions or forces, is incomplete, or lacks the point or the heading.

    Warns
    -----
    RecordWarning
        If a point seems to lie on or inside the hull, or below the surface.

    See Also
    --------
    read_surface : All points and headings, for `upwell`.
    read_motions : The motions of the body.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "semi.6p")
    ...     _ = path.write_text("20.0 45 7 1.0 0 1.0 0 \\n 8.0 45 7 1.3 0 1.3 0")
    ...     read_wamit(path, point=7, position=(-20, 12), frequency="period", depth=175)
    <TransferFunction: 1 point(s), 2 frequencies from 0.314 to 0.785 rad/s>
    """
    table = _field_points(path, frequency)
    heading = _choose_heading(np.unique(table.heading), heading)
    at_heading = table.heading == heading
    points = np.asarray(point)
    numbers = _known(points, table.number[at_heading])
    values = np.array([table.select(heading, number, "point") for number in numbers])
    if (dry := np.isnan(values).any(axis=1)).any():
        raise ValueError(
            f"point {numbers[dry][0]:g} has NaN or infinite values; is it outside the fluid?"
        )
    omega = np.unique(table.omega[at_heading])
    at_origin = TransferFunction(omega, values.reshape(*points.shape, -1), depth=depth)
    transfer = at_origin.refer_to(position, heading)
    _check_long_waves(omega, values, numbers)
    _warn_if_submerged(table, numbers)
    return transfer


def _field_points(path: str | os.PathLike[str], frequency: FrequencyKind) -> WamitTable:
    table = read_table(path, frequency, decoded(Path(path).read_bytes()))
    if (content := table.content()) in ("motions", "forces"):
        held = "the forces on a body" if content == "forces" else "the motions of a body, or forces"
        raise ValueError(
            f"{table.path} holds {held}, not the surface at field points: its third column counts "
            "the modes from surge to yaw. Give the run's field-point output (.6p). Motions (.4) "
            "are read by read_motions, or by lhdist airgap --motions"
        )
    return table


def _warn_if_submerged(table: WamitTable, numbers: Floats) -> None:
    if found := sorted(table.points_with_radiation.intersection(numbers.tolist())):
        others = f" (and {len(found) - 1} more)" if len(found) > 1 else ""
        warn(
            f"point {found[0]:g}{others} has separate rows for radiation, which are not used. HAMS "
            "writes them for a point below the surface, whose value is then a pressure and not an "
            "elevation; check that the point lies at z = 0",
            RecordWarning,
        )


def _choose_heading(headings: Floats, wanted: float | None) -> float:
    if wanted is None and headings.size > 1:
        raise ValueError(f"the file has several headings; choose one of {listed(headings)}")
    return float(headings[0 if wanted is None else find_heading(headings, wanted)])


def _known(points: Floats, present: Floats) -> Floats:
    unknown = points[~np.isin(points, present)]
    if unknown.size or not points.size:
        cause = f"unknown point {unknown[0]}" if unknown.size else "no point was given"
        raise ValueError(
            f"{cause}; the file's points run from {present.min():g} to {present.max():g}"
        )
    return points.ravel()


def _check_long_waves(omega: Floats, values: Complexes, points: Floats) -> None:
    if (low := seems_dry(omega, values)).any():
        others = f" (and {low.sum() - 1} more)" if low.sum() > 1 else ""
        warn(
            f"point {points[low][0]:g}{others} has |H| = {abs(values[low, 0][0]):.2f} in the "
            "longest waves, where a free surface has about 1; check what the frequency column "
            "holds, and that the point is not on or inside the hull",
            RecordWarning,
        )

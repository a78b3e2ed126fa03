"""Motions and field points in WAMIT's layout, as WAMIT and HAMS write it."""

from __future__ import annotations

import math
import os
from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from lhdist._lib import Floats, RecordWarning, warn, whole_number
from lhdist.airgap._hull._headings import find_heading, listed
from lhdist.airgap._hull._kinematics import MODES, VERTICAL
from lhdist.airgap._hull._motions import Motions, about_origin
from lhdist.airgap._hull._surface import Surface, checked_points, seems_dry
from lhdist.airgap._hull._transfer import Complexes, TransferFunction
from lhdist.airgap._hull._wamit_table import FrequencyKind, WamitTable, read_table


def read_motions(
    path: str | os.PathLike[str],
    frequency: FrequencyKind = "period",
    length: float = 1.0,
    *,
    depth: float = math.inf,
    body: int | None = None,
    center: ArrayLike = (0, 0, 0),
    fixed: str | Iterable[str] = (),
) -> Motions:
    """Read the motions of a floating body from WAMIT's `.4` file.

    Its columns are frequency, heading, mode, modulus, phase in degrees, real part and imaginary
    part. A header line and the rows for zero and infinite frequency are skipped. The file does
    not state `frequency`, `length` or `depth`, so take them from the input of the run. The
    long-wave check of `Motions` catches most mistakes in them.

    Parameters
    ----------
    path : path-like
        The file, from a run in metres.
    frequency : {"period", "omega"}
        What the first column holds: seconds, or rad/s (WAMIT's ``IPEROUT`` of 1 or 2).
    length : float
        The run's unit length in metres (``ULEN``). The file's rotations are multiplied by it.
    depth : float
        Water depth of the run in metres.
    body : int, optional
        Which body of several, from 1. Each is taken to have six modes.
    center : array_like
        The (x, y, z) of the body's own origin in the run's global axes (``XBODY``), in metres.
        The result is in the global axes, and the body's axes must be parallel to them.
    fixed : str or sequence of str
        The modes that the file lacks because the body does not move in them, such as "roll".

    Returns
    -------
    Motions
        With the file's headings only; see `Motions.mirrored`. Surge, sway and yaw are NaN if
        the file lacks them.

    Raises
    ------
    ValueError
        If the file holds forces or field points, is incomplete, or lacks heave, roll or pitch.

    Warns
    -----
    RecordWarning
        If the motions fail the long-wave check, or the file has further modes and `body` was
        not given.

    See Also
    --------
    read_surface : The surface from the same run.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "buoy.4")
    ...     _ = path.write_text("100 0 3 1.0 0 1.0 0 \\n 20 0 3 1.1 0 1.1 0")
    ...     read_motions(path, frequency="period", length=1.0, fixed=["roll", "pitch"])
    <Motions: headings 0; 2 frequencies from 0.0628 to 0.314 rad/s>
    """
    if not 0 < length < math.inf:
        raise ValueError(f"length is the run's unit length in metres, above 0; got {length:g}")
    held = [fixed] if isinstance(fixed, str) else list(fixed)
    if unknown := [name for name in held if name not in MODES]:
        raise ValueError(f"fixed must name modes among {', '.join(MODES)}; got {unknown[0]!r}")
    table = read_table(path, frequency)
    if (content := table.content()) in ("forces", "field points"):
        raise ValueError(
            f"{table.path} holds {content}, not motions, as its values show; give the run's "
            "motions (.4)"
        )
    first = 1 if body is None else 6 * whole_number(body, "body", 1) - 5
    present = np.unique(table.number)
    headings, omega = table.grid()
    values = np.zeros((headings.size, len(MODES), omega.size), dtype=complex)
    for index, name in enumerate(MODES):
        if first + index in present:
            values[:, index] = [table.select(each, first + index, "mode") for each in headings]
            if name in held and values[:, index].any():
                raise ValueError(f"{name} is given as fixed, but the body moves in it; drop it")
        elif name in MODES[VERTICAL] and name not in held:
            raise ValueError(
                f"{table.path} lacks mode {first + index} ({name}); it has the modes "
                f"{listed(present)}. Run WAMIT with all six modes. If the body does not move in "
                f'{name}, say so with fixed="{name}", or --fixed {name} in the command'
            )
        elif name not in held:
            values[:, index] = np.nan
    if body is None and present.max() > len(MODES):
        warn(
            f"the file has modes up to {present.max():g}, of other bodies or of flexing, and only "
            "1 to 6 are used; choose the body with body=1, or --body 1 in the command",
            RecordWarning,
        )
    values[:, 3:] /= length
    return Motions(omega, headings, about_origin(values, center), depth=depth, origin=center)


def read_surface(
    path: str | os.PathLike[str],
    points: ArrayLike,
    frequency: FrequencyKind = "period",
    *,
    depth: float = math.inf,
    radiated: bool = False,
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

    Returns
    -------
    Surface
        For `upwell`.

    Raises
    ------
    ValueError
        If the file holds motions or forces, is incomplete, or has another number of points.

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
    values = [[table.select(each, number, "point") for number in numbers] for each in headings]
    _warn_if_submerged(table, numbers)
    return Surface(omega, headings, xy, values, depth=depth, radiated=radiated)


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
    table = read_table(path, frequency)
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

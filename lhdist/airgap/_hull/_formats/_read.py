"""Motions from a file of any kind, which is told by its content."""

import inspect
import math
import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any, Literal

import attrs
from numpy.typing import ArrayLike

from lhdist.airgap._hull._diffraction import Diffraction, is_stored, states_place, stored_results
from lhdist.airgap._hull._formats._capytaine_dataset import capytaine_motions
from lhdist.airgap._hull._formats._netcdf import SIGNATURES, Dataset, about_file, read_netcdf
from lhdist.airgap._hull._formats._options import refuse_contradiction, refuse_others
from lhdist.airgap._hull._formats._rao_table import OPTIONS, table_motions
from lhdist.airgap._hull._formats._wamit import read_surface, wamit_motions
from lhdist.airgap._hull._formats._wamit_listing import is_listing, read_listing
from lhdist.airgap._hull._formats._wamit_table import is_numeric_output, read_table
from lhdist.airgap._hull._motions import Motions
from lhdist.records import RecordError, decoded

_WAMIT = ("frequency", "length", "depth", "body", "center", "angle", "fixed")


def read_motions(
    path: Any,
    frequency: Literal["period", "omega", "hz"] | None = None,
    length: float | None = None,
    *,
    depth: float | None = None,
    body: int | None = None,
    center: ArrayLike | None = None,
    angle: float | None = None,
    fixed: str | Iterable[str] = (),
    rotations: Literal["deg/m", "rad/m", "deg/ft", "slope"] | None = None,
    phase: Literal["lead", "lag"] | None = None,
    phase_at: Literal["center", "origin"] | None = None,
    directions: Literal["to", "from", "to-clockwise", "from-clockwise"] | None = None,
    axes: Literal["z-up", "z-down", "x-aft"] | None = None,
    sheet: str | int | None = None,
    dissipation: Any = None,
    stiffness: Any = None,
) -> Motions:
    """Read the motions of a floating body from WAMIT, Capytaine, a stored file or a table.

    The kind of file is told by its content. Give what the file does not state; the long-wave
    check of `Motions` catches most mistakes in that. An option that contradicts the file, or
    means nothing for its kind, is refused.

    Parameters
    ----------
    path : path-like or DataFrame
        WAMIT's `.out` or `.4`, a netCDF file that Capytaine exported, a file from
        `Diffraction.save`, or a table of RAOs as text, a workbook or a DataFrame.
    frequency : {"period", "omega", "hz"}, optional
        What the frequencies of a `.4` or a table are: seconds, rad/s or Hz. For a `.4`, the
        default is "period" (WAMIT's ``IPEROUT`` of 1), and "omega" is ``IPEROUT`` of 2.
    length : float, optional
        The unit length of a `.4` in metres (``ULEN``), 1 by default. The file's rotations are
        multiplied by it.
    depth : float, optional
        Water depth in metres, for a `.4` or a table. The default is deep water.
    body : int, optional
        Which body of several, from 1. In a `.4`, each is taken to have six modes.
    center : array_like, optional
        The (x, y, z) in metres of the point whose motions the file gives, in the global axes:
        WAMIT's ``XBODY``, or Capytaine's centre of rotation. The default is (0, 0, 0). For a
        stored file that lacks the body's origin, it gives that origin.
    angle : float, optional
        The angle in degrees from the global x axis to the body's (``PHIBODY``), 0 by default.
        The file's modes are along the body's axes, and its headings are global.
    fixed : str or sequence of str
        The modes that the file lacks because the body does not move in them, such as "roll".
    rotations : {"deg/m", "rad/m", "deg/ft", "slope"}, optional
        The unit of a table's rotations, unless its header gives it. "slope" is the angle over
        the wave's largest slope.
    phase : {"lead", "lag"}, optional
        What a positive phase in a table means, against the wave's crest. A table needs it.
    phase_at : {"center", "origin"}, optional
        Whether a table's phases count from the wave at `center` or at the global origin. It is
        needed if these differ.
    directions : {"to", "from", "to-clockwise", "from-clockwise"}, optional
        Whether a table's headings say where the waves go to or come from. They count from the
        bow towards port, or with "clockwise" towards starboard. A table needs it.
    axes : {"z-up", "z-down", "x-aft"}, optional
        The axes of a table's modes: forward, port and up (the default); forward, starboard and
        down; or aft, starboard and up.
    sheet : str or int, optional
        The sheet of a workbook.
    dissipation, stiffness : array_like, optional
        For Capytaine's file: further damping and stiffness, as in `Motions.from_capytaine`.

    Returns
    -------
    Motions
        In the global axes, with the file's headings only; see `Motions.mirrored`. Surge, sway
        and yaw are NaN if a file of RAOs lacks them.

    Raises
    ------
    ValueError
        If the file holds forces or field points, is incomplete, or lacks heave, roll or pitch.

    Warns
    -----
    RecordWarning
        If the motions fail the long-wave check; the message names the option that mends it. Also
        if a frequency has no value and is dropped, or the file has further modes and `body` was
        not given.

    See Also
    --------
    read_surface : The surface from the same run of WAMIT.
    read_diffraction : The same, with the surface of a stored file.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "buoy.4")
    ...     _ = path.write_text("100 0 3 1.0 0 1.0 0 \\n 20 0 3 1.1 0 1.1 0")
    ...     read_motions(path, fixed=["roll", "pitch"])
    <Motions: headings 0; 2 frequencies from 0.0628 to 0.314 rad/s>
    """
    options = dict(locals())
    motions = read_diffraction(options.pop("path"), **options).motions
    if motions is None:
        raise ValueError(
            f"{path} holds the surface around a fixed body, and no motions; use Diffraction.load"
        )
    return motions


def read_diffraction(
    path: Any,
    *,
    surface: str | os.PathLike[str] | None = None,
    points: ArrayLike | None = None,
    radiated: bool = False,
    **options: Any,
) -> Diffraction:
    """Read the motions and the surface of one diffraction run.

    Parameters
    ----------
    path : path-like or DataFrame
        The motions, as for `read_motions`. A stored file may also hold the surface.
    surface : path-like, optional
        The run's `.6p` file. It gets the depth, the origin and the angle of the motions, and
        takes the place of a stored surface.
    points : array_like, optional
        Global (x, y) in metres of all the points in `surface`, in its order.
    radiated : bool
        Whether `surface` includes the radiated waves; see `read_surface`.
    **options
        Those of `read_motions`. With `surface`, `frequency` is for that file and for a `.4`.

    Returns
    -------
    Diffraction
        With None for the part that the files lack.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> from lhdist import airgap
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "semi.nc")
    ...     airgap.Diffraction(airgap.example_motions()).save(path)
    ...     print(read_diffraction(path).surface)
    None
    """
    inspect.signature(read_motions).bind(path, **options)
    if not isinstance(fixed := options.get("fixed", ()), str | None):
        options["fixed"] = list(fixed) or None
    options = {name: value for name, value in options.items() if value is not None}
    if surface is None:
        if points is not None or radiated:
            raise ValueError("points and radiated describe a .6p file; give it as surface=")
        return _read(path, options)
    if points is None:
        raise ValueError(f"{surface} does not say where its points are; give them as points=")
    frequency = options.pop("frequency", "period")
    run = _read(path, options, frequency)
    hull: Any = run.motions or run.surface
    place = {"depth": hull.depth, "center": hull.origin, "angle": hull.angle}
    return Diffraction(
        run.motions, read_surface(surface, points, frequency, radiated=radiated, **place)
    )


def _read(path: Any, options: dict[str, Any], frequency: str = "period") -> Diffraction:
    """`frequency` is that of the run's numeric output, unless the options give it."""
    if not isinstance(path, str | os.PathLike):
        return _table(path, options)
    content = Path(path).read_bytes()
    if content[:4] in SIGNATURES:
        return _netcdf(Path(path), options)
    try:
        text = decoded(content)
    except RecordError:  # a workbook, or nothing that can be read
        return _table(path, options)
    if is_listing(text):
        return _listing(Path(path), text, options)
    if not is_numeric_output(text):
        return _table(path, options)
    table = read_table(path, options.pop("frequency", frequency), text)
    if (held := table.content()) in ("forces", "field points"):
        raise ValueError(
            f"{path} holds {held}, not motions, as its values show; give the run's motions (.4)"
        )
    refuse_others(options, _WAMIT, f"{path} is numeric output in WAMIT's layout")
    return Diffraction(wamit_motions(table, **options))


def _table(source: Any, options: dict[str, Any]) -> Diffraction:
    name = source if isinstance(source, str | os.PathLike) else "the source"
    refuse_others(options, OPTIONS, f"{name} is read as a table of RAOs")
    return Diffraction(table_motions(source, **options))


def _listing(path: Path, text: str, options: dict[str, Any]) -> Diffraction:
    refuse_others(options, _WAMIT, f"{path} is WAMIT's listing")
    listing = read_listing(path, text)
    *center, angle = listing.place(options.get("body"))
    stated: dict[str, Any] = {"center": center, "angle": angle}
    stated |= {"length": listing.length, "depth": listing.depth}
    refuse_contradiction(options, path, frequency="period", **stated)
    options.pop("frequency", None)
    return Diffraction(wamit_motions(listing.table, **options | stated))


def _stored(dataset: Dataset, options: dict[str, Any]) -> Diffraction:
    tables: tuple[Any, ...] = stored_results(dataset)
    takes = ["depth"] if states_place(dataset) else ["depth", "center"]
    refuse_others(options, takes, "it is a stored file")
    if "center" not in options:
        return Diffraction(*tables)
    return Diffraction(
        *(table and attrs.evolve(table, origin=options["center"]) for table in tables)
    )


def _netcdf(path: Path, options: dict[str, Any]) -> Diffraction:
    dataset = read_netcdf(path)
    with about_file(path):
        if is_stored(dataset):
            results = _stored(dataset, options)
        elif "radiating_dof" in dataset or "influenced_dof" in dataset:
            takes = ("body", "center", "angle", "dissipation", "stiffness")
            refuse_others(options, [*takes, "depth"], "it is a dataset of Capytaine's")
            given = {name: options[name] for name in takes if name in options}
            results = Diffraction(Motions(**capytaine_motions(dataset, **given)))
        else:
            raise ValueError(
                "it holds neither a dataset of Capytaine's nor results that lhdist saved; write "
                "its RAOs as a table, or build Motions from its arrays"
            )
    table = results.motions or results.surface
    refuse_contradiction(options, path, depth=table.depth if table else math.inf)
    return results

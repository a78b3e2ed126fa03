"""The results of a diffraction run, and the file that stores them."""

import contextlib
import os
import secrets
import shutil
from pathlib import Path
from typing import Any, Self

import attrs
import numpy as np

from lhdist._lib import require
from lhdist._version import __version__
from lhdist.airgap._hull._formats._netcdf import Dataset, about_file, read_netcdf
from lhdist.airgap._hull._kinematics import MODES
from lhdist.airgap._hull._motions import Motions
from lhdist.airgap._hull._surface import Surface

_FORMAT = "diffraction"
#: Raise it when an earlier release would misread the file, and keep reading the earlier ones.
_VERSION = 1
#: Where the body is. It does not change what the values mean, and is 0 in a file that lacks it.
_PLACE = {"origin_x": "m", "origin_y": "m", "angle": "degree"}
#: A single number can have no checksum. An attribute has one, so the number is repeated there.
_COPY = "check_value"
#: netCDF's default fill value. A block reads as this if its address is lost, with its checksum.
_UNWRITTEN = 9.969209968386869e36
_CONVENTIONS = (
    "Time factor exp(i omega t), phases from the incident wave at (0, 0). x forward, y to "
    "port, z up. A heading is the direction of travel, from +x towards +y."
)


@attrs.frozen(eq=False)
class Diffraction:
    """The motions and the surface from one diffraction run, which can be saved and used again.

    Parameters
    ----------
    motions : Motions or None
        None for a fixed body.
    surface : Surface or None
        None if it was not computed.

    See Also
    --------
    solve_diffraction : Compute it with Capytaine.

    Notes
    -----
    The file is netCDF, and its layout is in the manual under "The stored file". Every later
    release of lhdist opens it.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> from lhdist import airgap
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "semi.nc")
    ...     Diffraction(airgap.example_motions()).save(path)
    ...     Diffraction.load(path).motions
    <Motions: headings 0 to 345 in steps of 15; 120 frequencies from 0.04 to 2 rad/s>
    """

    motions: Motions | None = attrs.field(
        validator=attrs.validators.optional(attrs.validators.instance_of(Motions))
    )
    surface: Surface | None = attrs.field(
        default=None, validator=attrs.validators.optional(attrs.validators.instance_of(Surface))
    )

    def __attrs_post_init__(self) -> None:
        if self.motions is None and self.surface is None:
            raise ValueError("there are neither motions nor a surface; give at least one")

    def to_dataset(self) -> Any:
        """Give the results in the layout of the stored file.

        Returns
        -------
        xarray.Dataset
            With real and imaginary parts as separate variables.
        """
        xarray = require("xarray", "capytaine", "Storing diffraction results")
        variables: dict[str, Any] = {}
        parts = (("motions", self.motions, "mode"), ("surface", self.surface, "point"))
        for name, table, middle in parts:
            if table is not None:
                dims = (f"{name}_heading", middle, f"{name}_omega")
                unit = {"units": "m/m" if table is self.surface else "m/m or rad/m"}
                variables |= {
                    dims[0]: (dims[0], table.headings, {"units": "degree"}),
                    dims[2]: (dims[2], table.omega, {"units": "rad/s"}),
                    f"{name}_real": (dims, table.values.real, unit),
                    f"{name}_imag": (dims, table.values.imag, unit),
                    f"{name}_depth": ((), table.depth, {"units": "m"}),
                }
                place = zip(_PLACE.items(), (*table.origin, table.angle), strict=True)
                for (fact, units), value in place:
                    variables[f"{name}_{fact}"] = ((), value, {"units": units})
        if self.motions is not None:
            variables["mode"] = ("mode", list(MODES))
        if self.surface is not None:
            variables["surface_radiated"] = ((), int(self.surface.radiated))
            for name, column in zip("xy", self.surface.points.T, strict=True):
                variables[name] = ("point", column, {"units": "m"})
        facts = {"lhdist_format": _FORMAT, "lhdist_format_version": _VERSION}
        facts |= {"source": f"lhdist {__version__}", "comment": _CONVENTIONS}
        return xarray.Dataset(variables, attrs=facts)

    @classmethod
    def from_dataset(cls, dataset: Any) -> Self:
        """Take the results from a dataset in the layout of the stored file.

        Parameters
        ----------
        dataset : xarray.Dataset
            As from `to_dataset`.

        Returns
        -------
        Diffraction
            The results.

        Raises
        ------
        ValueError
            If the dataset has another layout, or a newer version of it.
        """
        return cls(*stored_results(Dataset.from_xarray(dataset)))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a netCDF file, with checksums.

        An existing file keeps its permissions, and a failed write leaves it as it was.

        Parameters
        ----------
        path : path-like
            Such as "semi.nc".
        """
        require("netCDF4", "capytaine", "Storing diffraction results")
        target = Path(os.path.realpath(path))
        if not target.parent.is_dir() or (target.exists() and not target.is_file()):
            raise ValueError(f"{path} cannot be written; name a file in a folder that exists")
        if target.exists() and not os.access(target, os.W_OK):
            raise PermissionError(f"{path} is write-protected; choose another name")
        dataset = self.to_dataset()
        for variable in dataset.variables.values():
            if not variable.dims:
                variable.attrs[_COPY] = variable.values.item()
            elif variable.dtype.kind == "f":
                variable.encoding |= {"fletcher32": True, "_FillValue": None}
        draft = target.with_name(f".lhdist-{secrets.token_hex(6)}.tmp")
        try:
            # The results of a private file are private while they are written, too.
            draft.touch(0o600 if target.exists() else 0o666, exist_ok=False)
            dataset.to_netcdf(draft, engine="netcdf4")
            if target.exists():
                with contextlib.suppress(OSError, AttributeError):  # where that is allowed
                    os.chown(draft, -1, target.stat().st_gid)
                    os.chown(draft, target.stat().st_uid, -1)
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Self:
        """Read a file that `save` wrote. Neither Capytaine nor xarray is needed for that.

        Parameters
        ----------
        path : path-like
            The netCDF file.

        Returns
        -------
        Diffraction
            The results.

        Raises
        ------
        ValueError
            If the file has another layout, or a newer version of it.
        OSError
            If the file is missing, cut short or damaged.
        """
        dataset = read_netcdf(path)
        with about_file(path):
            return cls(*stored_results(dataset))


def is_stored(dataset: Dataset) -> bool:
    return "lhdist_format" in dataset.attributes


def states_place(dataset: Dataset) -> bool:
    return any(name.endswith(tuple(_PLACE)) for name in dataset.variables)


def stored_results(dataset: Dataset) -> tuple[Motions | None, Surface | None]:
    version = dataset.attributes.get("lhdist_format_version")
    if dataset.attributes.get("lhdist_format") != _FORMAT or version is None:
        raise ValueError(
            "it does not hold diffraction results that lhdist saved. For a dataset of Capytaine's "
            "own, use read_motions(path) or Motions.from_capytaine(dataset)"
        )
    if str(version) not in map(str, range(1, _VERSION + 1)):
        raise ValueError(
            f"it has version {version} of the format, and lhdist {__version__} reads up to "
            f"version {_VERSION}; install a newer lhdist"
        )

    for name, variable in dataset.variables.items():
        differs = _COPY in variable.attributes and variable.attributes[_COPY] != variable.values
        if np.any(differs) or (variable.values.dtype == float and _UNWRITTEN in variable.values):
            raise OSError(f"its {name} is damaged; copy the file again, or save the results again")

    def number(name: str) -> float:
        return float(dataset.array(name))

    def table(name: str, middle: str) -> dict[str, Any]:
        dims = (f"{name}_heading", middle, f"{name}_omega")
        headings, omega = (dataset.array(dim, dim) for dim in dims[::2])
        real, imaginary = (dataset.array(f"{name}_{part}", *dims) for part in ("real", "imag"))
        x, y, angle = (number(f"{name}_{fact}") if states_place(dataset) else 0 for fact in _PLACE)
        place = {"depth": number(f"{name}_depth"), "origin": (x, y), "angle": angle}
        return {"omega": omega, "headings": headings, "values": real + 1j * imaginary, **place}

    motions = surface = None
    try:
        if any(name.startswith("motions_") for name in dataset.variables):
            found = table("motions", "mode")
            rows = {mode: row for row, mode in enumerate(dataset.labels("mode"))}
            motions = Motions(**found | {"values": found["values"][:, [rows[m] for m in MODES]]})
        if any(name.startswith("surface_") for name in dataset.variables):
            points = np.column_stack([dataset.array(name, "point") for name in "xy"])
            radiated = bool(number("surface_radiated"))
            surface = Surface(**table("surface", "point"), points=points, radiated=radiated)
    except KeyError as error:
        raise ValueError(f"a part of it is missing ({error}); save it again") from error
    return motions, surface

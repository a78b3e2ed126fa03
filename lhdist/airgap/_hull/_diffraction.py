"""The results of a diffraction run, and the file that stores them."""

import os
import secrets
from pathlib import Path
from typing import Any, Self

import attrs

from lhdist._lib import require
from lhdist._version import __version__
from lhdist.airgap._hull._kinematics import MODES
from lhdist.airgap._hull._motions import Motions
from lhdist.airgap._hull._surface import Surface

_FORMAT = "diffraction"
#: Raise it when an earlier release would misread the file, and keep reading the earlier ones.
_VERSION = 1
_CONVENTIONS = (
    "Time factor exp(i omega t), phases from the incident wave at the origin. x forward, y to "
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
        version = dataset.attrs.get("lhdist_format_version")
        if dataset.attrs.get("lhdist_format") != _FORMAT or version is None:
            raise ValueError(
                "it does not hold diffraction results that lhdist saved. For a dataset of "
                "Capytaine's own, use Diffraction(Motions.from_capytaine(dataset)).save(path)"
            )
        if str(version) not in map(str, range(1, _VERSION + 1)):
            raise ValueError(
                f"it has version {version} of the format, and lhdist {__version__} reads up to "
                f"version {_VERSION}; install a newer lhdist"
            )

        def table(name: str, middle: str, **labels: Any) -> dict[str, Any]:
            dims = (f"{name}_heading", middle, f"{name}_omega")
            headings, omega = (dataset.variables[dim].values for dim in dims[::2])
            values = dataset[f"{name}_real"] + 1j * dataset[f"{name}_imag"]
            return {
                "headings": headings,
                "omega": omega,
                "values": values.sel(labels).transpose(*dims).values,
                "depth": float(dataset[f"{name}_depth"]),
            }

        motions = surface = None
        try:
            if any(str(name).startswith("motions_") for name in dataset.variables):
                motions = Motions(**table("motions", "mode", mode=list(MODES)))
            if any(str(name).startswith("surface_") for name in dataset.variables):
                points = list(zip(dataset["x"].values, dataset["y"].values, strict=True))
                radiated = bool(dataset["surface_radiated"])
                surface = Surface(**table("surface", "point"), points=points, radiated=radiated)
        except KeyError as error:
            raise ValueError(f"a part of it is missing ({error}); save it again") from error
        return cls(motions, surface)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a netCDF file. A failed write leaves an existing file as it was.

        Parameters
        ----------
        path : path-like
            Such as "semi.nc".
        """
        require("netCDF4", "capytaine", "Storing diffraction results")
        target = Path(os.path.realpath(path))
        if not target.parent.is_dir() or (target.exists() and not target.is_file()):
            raise ValueError(f"{path} cannot be written; name a file in a folder that exists")
        draft = target.with_name(f".lhdist-{secrets.token_hex(6)}.tmp")
        try:
            self.to_dataset().to_netcdf(draft, engine="netcdf4")
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Self:
        """Read a file that `save` wrote. Capytaine is not needed for that.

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
            If the file is missing or damaged.
        """
        require("netCDF4", "capytaine", "Reading stored diffraction results")
        xarray = require("xarray", "capytaine", "Reading stored diffraction results")
        # An absolute path, since the netCDF library would take an address for a server.
        dataset = xarray.load_dataset(Path(path).absolute(), engine="netcdf4")
        try:
            return cls.from_dataset(dataset)
        except ValueError as error:
            raise ValueError(f"{path}: {error}") from error

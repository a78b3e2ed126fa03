"""The variables of a netCDF file or of an xarray dataset, as plain arrays."""

import contextlib
import io
import os
import struct
from collections.abc import Iterator
from pathlib import Path
from typing import Any, Self

import attrs
import numpy as np
from numpy.typing import NDArray
from scipy.io import netcdf_file

from lhdist._lib import require
from lhdist.records import check_heaps

_CLASSIC = (b"CDF\x01", b"CDF\x02")
#: How such a file begins.
SIGNATURES = (*_CLASSIC, b"CDF\x05", b"\x89HDF")
_FAILURES = (
    OSError,
    RuntimeError,
    ValueError,
    LookupError,
    TypeError,
    AttributeError,
    struct.error,
)


@attrs.frozen(eq=False)
class Variable:
    dims: tuple[str, ...]
    values: NDArray[Any]
    attributes: dict[str, Any] = attrs.field(factory=dict)


@attrs.frozen(eq=False)
class Dataset:
    variables: dict[str, Variable]
    attributes: dict[str, Any]

    @classmethod
    def from_xarray(cls, dataset: Any) -> Self:
        if not hasattr(dataset, "variables"):
            raise TypeError(
                f"dataset must be an xarray.Dataset, got {type(dataset).__name__}; for a file, "
                "use read_motions"
            )
        variables = {
            str(name): Variable(variable.dims, np.asarray(variable.values), variable.attrs)
            for name, variable in dataset.variables.items()
        }
        return cls(variables, dataset.attrs)

    def __contains__(self, name: str) -> bool:
        return name in self.variables

    def array(self, name: str, *dims: str) -> NDArray[Any]:
        """The values along these dimensions. Any other must have one value, or it is refused."""
        variable = self.variables[name]
        values, own = variable.values, list(variable.dims)
        for dim in variable.dims:
            if dim not in dims:
                if values.shape[own.index(dim)] != 1:
                    raise ValueError(
                        f"the dataset has several values of {dim}; choose one with xarray's .sel"
                    )
                values = values.squeeze(own.index(dim))
                own.remove(dim)
        for dim in dims:
            if dim not in own:
                values, own = values[..., None], [*own, dim]
        return values.transpose([own.index(dim) for dim in dims])

    def labels(self, name: str) -> list[str]:
        return [_text(label) for label in self.variables[name].values.ravel()]


def read_netcdf(path: str | os.PathLike[str]) -> Dataset:
    """Read all of a file. Only netCDF-4 needs an extra."""
    content = Path(path).read_bytes()
    if not any(start.startswith(content[:4]) for start in SIGNATURES):
        raise OSError(f"{path} is not a netCDF file, or its start is damaged")
    netcdf = None if content.startswith(_CLASSIC) else require("netCDF4", "files", "Reading netCDF")
    try:
        # From memory, since the library reads zeros beyond the end of a classic file on disk.
        if netcdf is None:
            file = netcdf_file(io.BytesIO(content))
        else:
            check_heaps(content)
            file = netcdf.Dataset("memory", memory=content)
            file.set_auto_maskandscale(False)
            file.set_auto_chartostring(False)
        with file:
            variables = {name: _variable(each) for name, each in file.variables.items()}
            return Dataset(variables, _attributes(file))
    except _FAILURES as error:
        raise OSError(
            f"{path} is cut short or damaged ({len(content)} bytes); copy it again, or save the "
            "results again"
        ) from error


@contextlib.contextmanager
def about_file(path: str | os.PathLike[str]) -> Iterator[None]:
    """Put the file's name before an error about its dataset."""
    try:
        yield
    except (ValueError, OSError) as error:
        kind = ValueError if isinstance(error, ValueError) else OSError
        raise kind(f"{path}: {error}") from error


def _variable(variable: Any) -> Variable:
    dims, values, facts = variable.dimensions, np.array(variable[...]), _attributes(variable)
    if values.dtype == "S1" and dims:  # a classic file spells its texts along a further dimension
        dims, values = dims[:-1], values.view(f"S{values.shape[-1]}")[..., 0]
    elif values.dtype.kind in "fi":
        if "_FillValue" in facts:
            values = np.where(values == facts["_FillValue"], np.nan, values)
        values = values.astype(float) * facts.get("scale_factor", 1) + facts.get("add_offset", 0)
    return Variable(tuple(dims), np.asarray(values), facts)


def _attributes(item: Any) -> dict[str, Any]:
    # Both libraries give the attributes in this way, and scipy's has its own fields among them.
    return {name: _text(v) if isinstance(v, bytes) else v for name, v in vars(item).items()}


def _text(label: Any) -> str:
    return label.decode(errors="replace") if isinstance(label, bytes) else str(label)

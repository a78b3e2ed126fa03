"""The equations of motion in a dataset of Capytaine's, in its own conventions."""

from typing import Any

import numpy as np

from lhdist._lib import Floats, require
from lhdist.airgap._hull._kinematics import MODES
from lhdist.airgap._hull._transfer import Complexes

_PURPOSE = "Reading Capytaine's results"


def check_rigid(names: list[str], **matrices: Any) -> None:
    """Raise unless the degrees of freedom are those of one rigid body, and the matrices fit."""
    if others := [name for name in names if name.lower() not in MODES]:
        raise ValueError(
            f"the degree of freedom {others[0]!r} is not one of a single rigid body; use "
            "capytaine.rigid_body_dofs, or build Motions from arrays"
        )
    for name, matrix in matrices.items():
        if matrix is not None and np.shape(matrix) != (len(names),) * 2:
            raise ValueError(
                f"{name} must be a square matrix over {', '.join(names)}; got {np.shape(matrix)}"
            )


def capytaine_raos(
    dataset: Any, dissipation: Any, stiffness: Any
) -> tuple[Floats, Floats, Complexes]:
    """Frequencies, headings in degrees, and RAOs by heading, mode and frequency, as Capytaine's."""
    post_pro = require("capytaine.post_pro", "capytaine", _PURPOSE)
    xarray = require("xarray", "capytaine", _PURPOSE)
    if "complex" in dataset.dims:  # as Capytaine saves it
        dataset = require("capytaine.io.xarray", "capytaine", _PURPOSE).merge_complex_values(
            dataset
        )
    needed = ("added_mass", "excitation_force", "inertia_matrix", "hydrostatic_stiffness")
    if lacking := [name for name in needed if name not in dataset]:
        raise ValueError(
            f"the dataset has no {', '.join(lacking)}; give the body degrees of freedom and a "
            "center_of_mass, and solve both the diffraction and the radiation problems"
        )
    names = [str(name) for name in dataset["radiating_dof"].values]
    check_rigid(names, dissipation=dissipation, stiffness=stiffness)
    if set(MODES[3:]) & {name.lower() for name in names} and "rotation_center" not in dataset:
        raise ValueError(
            "the dataset does not state the centre of rotation; add it with "
            "dataset.assign_coords(rotation_center=('space_coordinate', [x, y, z]))"
        )
    if np.any(dataset.get("forward_speed", 0) != 0):
        raise ValueError("the dataset has a forward speed; lhdist takes a platform at rest")
    if "omega" not in dataset.dims:
        dataset = dataset.swap_dims({dataset["omega"].dims[0]: "omega"})
    finite = (dataset["omega"] > 0) & np.isfinite(dataset["omega"])
    dataset = dataset.isel(omega=finite.values).sortby("omega").sel(influenced_dof=names)

    def labelled(matrix: Any) -> Any:
        if matrix is None or isinstance(matrix, xarray.DataArray):
            return matrix
        return xarray.DataArray(matrix, {"influenced_dof": names, "radiating_dof": names})

    raos = post_pro.rao(
        dataset,
        dissipation=labelled(dissipation),
        stiffness=labelled(stiffness),
    )
    if "wave_direction" not in raos.dims:
        raos = raos.expand_dims("wave_direction")
    order = ("wave_direction", "radiating_dof", "omega")
    extra = [dim for dim in raos.dims if dim not in order]
    if several := [dim for dim in extra if raos.sizes[dim] > 1]:
        raise ValueError(f"the dataset has several values of {several[0]}; choose one with .sel")
    raos = raos.squeeze(extra).sel(radiating_dof=names).transpose(*order)
    return raos["omega"].values, np.degrees(raos["wave_direction"].values).round(9), raos.values

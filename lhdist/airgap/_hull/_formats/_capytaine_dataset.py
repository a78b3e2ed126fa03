"""The equations of motion in a dataset of Capytaine's, whose time factor is exp(-i omega t)."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lhdist._lib import Floats, RecordWarning, warn, whole_number
from lhdist.airgap._hull._axes import checked_position, rotation
from lhdist.airgap._hull._formats._body_motions import in_global_axes
from lhdist.airgap._hull._formats._netcdf import Dataset
from lhdist.airgap._hull._kinematics import MODES, VERTICAL
from lhdist.airgap._hull._transfer import Complexes
from lhdist.waves import GRAVITY

_DOFS = ("influenced_dof", "radiating_dof")
_NEEDED = ("added_mass", "radiation_damping", "inertia_matrix", "hydrostatic_stiffness")
#: In kg/m^3: Capytaine's default, and ours.
_USUAL_DENSITIES = (1000.0, 1025.0)


def capytaine_motions(
    dataset: Dataset,
    *,
    dissipation: Any = None,
    stiffness: Any = None,
    body: int | None = None,
    center: ArrayLike | None = None,
    angle: float = 0.0,
) -> dict[str, Any]:
    """The arguments of `Motions` for one of the dataset's rigid bodies."""
    forces = _check(dataset)
    names, influenced = dataset.labels("radiating_dof"), dataset.labels("influenced_dof")
    if lacking := [name for name in names if name not in influenced]:
        raise ValueError(f"the dataset has no forces in {lacking[0]}; keep all of influenced_dof")
    rows = [influenced.index(name) for name in names]
    owner, own = _body(names, body)
    modes = rigid_modes([names[dof].rpartition("__")[2] for dof in own])

    by_frequency = dataset.variables["omega"].dims[:1] or ("omega",)
    omega = dataset.array("omega", *by_frequency).astype(float)
    used = [i for i in np.argsort(omega) if 0 < omega[i] < np.inf]
    omega = omega[used]
    added, damping = (dataset.array(name, *by_frequency, *_DOFS)[used] for name in _NEEDED[:2])
    inertia, hydrostatic = (dataset.array(name, *_DOFS)[rows] for name in _NEEDED[2:])
    dims = ("wave_direction", "influenced_dof", *by_frequency)
    force = sum(_complex(dataset, name, dims) for name in forces)
    w = omega[:, None, None]
    raos = solve_motions(
        omega,
        (w**2 * added + 1j * w * damping)[:, rows],
        np.asarray(force)[:, rows][..., used],
        inertia,
        square_matrix(dissipation, names, "dissipation"),
        hydrostatic + square_matrix(stiffness, names, "stiffness"),
    )
    values = np.zeros((len(raos), len(MODES), omega.size), dtype=complex)
    values[:, modes] = raos[:, own].conj()

    mass = np.zeros((len(MODES),) * 2)
    mass[np.ix_(modes, modes)] = inertia[np.ix_(own, own)]
    if (displaced := _of_body(dataset, "disp_mass", owner)) is not None and "rho" in dataset:
        rho = dataset.array("rho").item()
        check_density("inertia_matrix", rho * mass.diagonal()[:3].max() / displaced.item(), rho)
    pivot = _center(_of_body(dataset, "rotation_center", owner), center, turns=max(modes) > 2)
    arguments = in_global_axes(
        omega,
        np.degrees(dataset.array("wave_direction", "wave_direction").astype(float)).round(9),
        values,
        depth=dataset.array("water_depth").item(),
        center=(0, 0, 0) if pivot is None else pivot,
        angle=angle,
    )
    # The centre of rotation may be anywhere, also far from the hull.
    middle = _of_body(dataset, "center_of_buoyancy", owner)
    if middle is None and pivot is not None:
        lever = np.array([-mass[2, 4], mass[2, 3]]) / (mass[2, 2] or np.inf)
        middle = pivot[:2] + rotation(angle) @ lever
    return arguments | {"origin": (0, 0) if middle is None else middle.round(3)}


def solve_motions(
    omega: Floats,
    radiation: Complexes,
    force: Complexes,
    inertia: Floats,
    damping: Floats,
    stiffness: Floats,
) -> Complexes:
    """The RAOs by heading, mode and frequency, which are also the axes of the waves' `force`.

    `radiation` is the water's force on the moving body, as a matrix for each frequency.
    """
    w = omega[:, None, None]
    matrices = stiffness - w**2 * inertia - 1j * w * damping - radiation
    known = np.isfinite(matrices).all(axis=(1, 2))
    raos = np.full(force.shape, np.nan, dtype=complex)
    try:
        raos[..., known] = np.linalg.solve(matrices[known], force.T[known]).T
    except np.linalg.LinAlgError:
        raise ValueError("a mode has neither inertia nor stiffness; check inertia_matrix") from None
    return raos


def rigid_modes(names: Sequence[str]) -> list[int]:
    """Where each degree of freedom is among the six modes."""
    if others := [name for name in names if name.lower() not in MODES]:
        raise ValueError(
            f"the degree of freedom {others[0]!r} is not one of a single rigid body; use "
            "capytaine.rigid_body_dofs, or build Motions from arrays"
        )
    modes = [MODES.index(name.lower()) for name in names]
    if held := [name for name in MODES[VERTICAL] if MODES.index(name) not in modes]:
        warn(
            f"the body has no {' or '.join(held)}, so it is held fixed there; give it all six "
            "degrees of freedom if it floats freely",
            RecordWarning,
            "held_modes",
        )
    return modes


def square_matrix(matrix: Any, names: list[str], what: str) -> Floats:
    """A plain or labelled matrix, in the order of the degrees of freedom. None is zero."""
    if matrix is None:
        return np.zeros((len(names),) * 2)
    wanted = f"{what} must be a square matrix over {', '.join(names)}"
    if set(_DOFS) <= set(getattr(matrix, "coords", ())):
        if lacking := [n for dim in _DOFS for n in names if n not in matrix[dim].values]:
            raise ValueError(f"{wanted}; it lacks {lacking[0]}")
        matrix = matrix.sel(dict.fromkeys(_DOFS, names)).transpose(..., *_DOFS)
    array = np.asarray(matrix)
    if array.shape != (len(names),) * 2:
        raise ValueError(f"{wanted}; got {array.shape}")
    if not np.isfinite(array).all():
        raise ValueError(f"{wanted}; it holds NaN or infinity")
    return array


def check_density(what: str, implied: float, rho: float) -> None:
    """Warn if a matrix fits the hull exactly, but in other water than that of the run."""
    for usual in _USUAL_DENSITIES:
        if abs(implied / usual - 1) < 0.001 and abs(rho / usual - 1) > 0.005:
            warn(
                f"the body's {what} fits water of {usual:g} kg/m^3, but the run is in water of "
                f"{rho:g}. Capytaine's default is 1000: compute it with rho={rho:g}, or solve "
                f"with rho={usual:g}",
                RecordWarning,
                "density",
            )


def _check(dataset: Dataset) -> tuple[str, ...]:
    """Refuse what cannot be solved, and give the names of the waves' forces."""
    parts = ("diffraction_force", "Froude_Krylov_force")
    has_parts = "excitation_force" not in dataset and all(name in dataset for name in parts)
    forces = parts if has_parts else ("excitation_force",)
    if lacking := [name for name in (*_NEEDED, *forces) if name not in dataset]:
        raise ValueError(
            f"the dataset has no {', '.join(lacking)}; give the body degrees of freedom and a "
            "center_of_mass (or its own two matrices, if it is turned), and solve both the "
            "diffraction and the radiation problems"
        )
    for name in ("omega", "wave_direction", "water_depth", *_DOFS):
        if name not in dataset:
            raise ValueError(f"the dataset has no {name}; export all of it from Capytaine")
    for name in _NEEDED[2:]:
        if not np.isfinite(dataset.variables[name].values).all():
            raise ValueError(f"the dataset's {name} holds NaN; give the body its own {name}")
    if "forward_speed" in dataset and dataset.variables["forward_speed"].values.any():
        raise ValueError("the dataset has a forward speed; lhdist takes a platform at rest")
    if "g" in dataset and abs((g := dataset.array("g").item()) / GRAVITY - 1) > 0.03:
        raise ValueError(f"the dataset has g = {g:g}; lhdist takes a run in metres and seconds")
    return forces


def _body(names: list[str], body: int | None) -> tuple[str, list[int]]:
    """A body's name and its degrees of freedom. With several bodies, one is "hull__Heave"."""
    owners = [name.rpartition("__")[0] for name in names]
    bodies = list(dict.fromkeys(owners))
    number = 1 if body is None else whole_number(body, "body", 1)
    if number > len(bodies) or (body is None and len(bodies) > 1):
        listed = ", ".join(f"{i} ({name or 'no name'})" for i, name in enumerate(bodies, start=1))
        raise ValueError(
            f"the dataset has the bodies {listed}; choose one with read_motions(path, body=1), or "
            "--body 1 in the command"
        )
    return bodies[number - 1], [i for i, owner in enumerate(owners) if owner == bodies[number - 1]]


def _of_body(dataset: Dataset, name: str, owner: str) -> Floats | None:
    """A number or a position that the dataset states for the body."""
    if name not in dataset:
        return None
    along = [dim for dim in dataset.variables[name].dims if dim not in ("body", "rho", "g")]
    values = dataset.array(name, "body", *along).astype(float)
    row = values[dataset.labels("body").index(owner) if len(values) > 1 else 0]
    return np.asarray(row) if np.isfinite(row).all() else None


def _center(stated: Floats | None, center: ArrayLike | None, *, turns: bool) -> Floats | None:
    given = None if center is None else checked_position(center, "center")
    if stated is not None and given is not None and not np.allclose(stated, given, atol=0.01):
        raise ValueError(
            f"the dataset states the centre of rotation {tuple(stated.tolist())}, but "
            f"{tuple(given.tolist())} was given; leave out center= (--center in the command)"
        )
    if stated is None and given is None and turns:
        warn(
            "the dataset does not state the centre of rotation, so it is taken to be (0, 0, 0). "
            "Give it with center=(x, y, z), or --center X Y Z in the command; a wrong x or y "
            "gives wrong motions of the deck",
            RecordWarning,
            "unknown_center",
        )
    return given if stated is None else stated


def _complex(dataset: Dataset, name: str, dims: tuple[str, ...]) -> Complexes:
    if "complex" not in dataset.variables[name].dims:
        return dataset.array(name, *dims)
    parts = dict(zip(dataset.labels("complex"), dataset.array(name, "complex", *dims), strict=True))
    return parts["re"] + 1j * parts["im"]

"""From a hull to its motions and the surface around it, through Capytaine."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lhdist._lib import Floats, require
from lhdist.airgap._hull._axes import of_point
from lhdist.airgap._hull._capytaine_body import RigidBody, above_seabed, check_mesh, middle
from lhdist.airgap._hull._diffraction import Diffraction
from lhdist.airgap._hull._formats._capytaine_dataset import solve_motions
from lhdist.airgap._hull._headings import checked_headings, distinct
from lhdist.airgap._hull._motions import Motions
from lhdist.airgap._hull._surface import Surface, checked_points
from lhdist.airgap._hull._transfer import Complexes, checked_depth, checked_frequencies
from lhdist.waves import GRAVITY, wave_number

_PURPOSE = "Solving for a hull"
#: Of the wave number times the depth. Capytaine's default Green function fails below about 0.14.
_SHALLOW = 0.15


def solve_diffraction(
    body: Any,
    points: ArrayLike,
    omega: ArrayLike,
    headings: ArrayLike,
    *,
    depth: float = math.inf,
    rho: float = 1025.0,
    dissipation: Any = None,
    stiffness: Any = None,
    solver: Any = None,
    progress: bool = True,
) -> Diffraction:
    """Compute a body's motions and the full surface at the deck points with Capytaine.

    It needs the "capytaine" extra. Capytaine's first run on a computer also builds its tables.

    Parameters
    ----------
    body : capytaine.FloatingBody
        The wetted hull, with rigid degrees of freedom and a `center_of_mass`. It may be moved
        and turned. After that, set its `inertia_matrix`, as a plain or a labelled matrix;
        otherwise it is that of the displaced water. A body with no degrees of freedom is fixed.
    points : array_like
        One row of (x, y) in metres for each deck point. They must lie over open water.
    omega : array_like
        Increasing frequencies in rad/s. Begin near 0.05 for the long-wave check, and put them
        closer together around the natural periods.
    headings : array_like
        The directions in which the waves travel, in degrees from +x towards +y.
    depth : float
        Water depth in metres.
    rho : float
        Density of the water in kg/m^3. Capytaine's own default is 1000, so give this one
        also to any of its functions that computes a matrix for the body.
    dissipation, stiffness : array_like, optional
        Further linear damping and stiffness, as in `Motions.from_capytaine`. Without viscous
        damping, resonant motions come out too large.
    solver : capytaine.BEMSolver, optional
        With the indirect method, which is Capytaine's default. For waves over 40 times as long
        as the water is deep, its `FinGreen3D` takes the place of `Delhommeau`, which fails there.
    progress : bool
        Whether to show a progress bar.

    Returns
    -------
    Diffraction
        Its `surface` holds the incident, the diffracted and the radiated waves. Use its `save`
        to keep it. Its `origin` is the centre of buoyancy.

    Raises
    ------
    ValueError
        If a point lies inside the hull's waterline, or the mesh or a matrix is not valid. All
        errors and warnings of the input come before the run.

    Warns
    -----
    RangeWarning
        If the panels are too large for the shortest waves, or the body has no lid and the
        frequencies reach its irregular ones.
    RecordWarning
        If the body's matrices are for water of another density, if it would not float upright,
        or if its mesh is open.

    See Also
    --------
    upwell, check_deck : What to do with the result.
    """
    capytaine = require("capytaine", "capytaine", _PURPOSE)
    bar = require("tqdm.auto", "capytaine", _PURPOSE).tqdm
    xy, frequencies = checked_points(points), checked_frequencies(omega)
    degrees = checked_headings(headings)
    degrees = np.sort(degrees[distinct(degrees)])
    if frequencies[0] == 0:
        raise ValueError("omega must be above 0; begin near 0.05 rad/s")
    if not 0 < rho < math.inf:
        raise ValueError(f"rho must be the water's density in kg/m^3, such as 1025; got {rho:g}")
    if not hasattr(body, "dofs"):
        raise TypeError(f"body must be a capytaine.FloatingBody, got {type(body).__name__}")
    sea = {"water_depth": checked_depth(depth), "rho": rho, "g": GRAVITY}
    body = above_seabed(capytaine, body, depth)
    check_mesh(body, xy, frequencies, depth)
    rigid = RigidBody.of(capytaine, body, rho, dissipation, stiffness) if body.dofs else None
    if rigid is None and not (dissipation is None and stiffness is None):
        raise ValueError("the body is fixed, so it takes no dissipation or stiffness")
    solver = solver or capytaine.BEMSolver()
    if solver.method != "indirect":
        raise ValueError('the surface needs a solver with method="indirect"')

    # Capytaine complains of every problem whose body has no degree of freedom.
    dofs = body.dofs or capytaine.rigid_body_dofs(only=["Heave"])
    usual = capytaine.FloatingBody(body.mesh, dofs, lid_mesh=body.lid_mesh), solver
    k, angles, runs = wave_number(frequencies, depth), np.radians(degrees), []
    is_default = isinstance(getattr(solver.engine, "green_function", None), capytaine.Delhommeau)
    for index in bar(range(k.size), desc="Capytaine", unit="frequency", disable=not progress):
        hull, used = usual
        if is_default and k[index] * depth < _SHALLOW:
            # Such long waves are far from the irregular frequencies, and need no lid.
            hull = capytaine.FloatingBody(body.mesh, dofs)
            used = capytaine.BEMSolver(green_function=capytaine.FinGreen3D())
        problem = {"body": hull, "omega": float(frequencies[index]), **sea}
        problems = [
            *(capytaine.DiffractionProblem(wave_direction=b, **problem) for b in angles),
            *(capytaine.RadiationProblem(radiating_dof=dof, **problem) for dof in body.dofs),
        ]
        solved = [used.solve(each, _check_wavelength=False) for each in problems]
        forces = np.array([list(result.forces.values()) for result in solved])
        for row, each in zip(forces[: angles.size], problems, strict=False):
            row += list(capytaine.bem.airy_waves.froude_krylov_force(each).values())
        runs.append((_elevations(used, solved, xy), forces))

    # By problem, point or mode, and frequency, with Capytaine's time factor exp(-i omega t).
    (scattered, radiated), (excitation, radiation) = (
        np.split(np.stack(part, axis=-1), [angles.size]) for part in zip(*runs, strict=True)
    )
    surface = scattered + np.exp(1j * (xy @ [np.cos(angles), np.sin(angles)]).T[..., None] * k)
    place: dict[str, Any] = {"depth": depth, "origin": middle(body)}
    place["angle"] = rigid.angle if rigid else 0.0
    motions = None
    if rigid is not None:
        matrices = rigid.inertia, rigid.damping, rigid.stiffness
        raos = solve_motions(frequencies, radiation.T, excitation, *matrices)
        surface += np.einsum("hmf,mpf->hpf", raos, radiated)
        values = of_point(rigid.modes @ raos.conj(), -rigid.center)
        motions = Motions(frequencies, degrees, values, **place)
    return Diffraction(
        motions, Surface(frequencies, degrees, xy, surface.conj(), radiated=bool(rigid), **place)
    )


def _elevations(solver: Any, results: list[Any], points: Floats) -> Complexes:
    """The wave of each result. Capytaine's own method would build the matrix again for each."""
    first = results[0]
    influence = solver.engine.build_S_matrix(
        np.column_stack([points, np.zeros(len(points))]),
        first.body.mesh_including_lid,
        free_surface=0.0,
        water_depth=first.water_depth,
        wavenumber=first.wavenumber,
    )
    potentials = np.array([result.sources for result in results]) @ np.array(influence).T
    return 1j * first.omega / GRAVITY * potentials

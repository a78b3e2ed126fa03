"""From a hull to its motions and the surface around it, through Capytaine."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lhdist._lib import Bools, Floats, RangeWarning, require, warn
from lhdist.airgap._hull._capytaine_dataset import capytaine_raos, check_rigid
from lhdist.airgap._hull._diffraction import Diffraction
from lhdist.airgap._hull._headings import checked_headings, distinct
from lhdist.airgap._hull._motions import Motions
from lhdist.airgap._hull._surface import Surface, checked_points, named
from lhdist.airgap._hull._transfer import Complexes, checked_depth, checked_frequencies
from lhdist.waves import GRAVITY, wave_number

_PURPOSE = "Solving for a hull"
#: In metres. A point is tried a little to each side, so that one on the wall counts as inside.
_NUDGES = 1e-4 * np.array([[2, 0, 0], [-1, 2, 0], [-1, -2, 0]])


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
        The wetted hull, with rigid degrees of freedom and a `center_of_mass`. Set its
        `inertia_matrix`; otherwise Capytaine takes the inertia of the displaced water. A body
        with no degrees of freedom is fixed.
    points : array_like
        One row of (x, y) in metres for each deck point. They must lie over open water.
    omega : array_like
        Increasing frequencies in rad/s. Begin near 0.06 for the long-wave check, and put them
        closer together around the natural periods.
    headings : array_like
        The directions in which the waves travel, in degrees from +x towards +y.
    depth : float
        Water depth in metres.
    rho : float
        Density of the water in kg/m^3.
    dissipation, stiffness : array_like, optional
        Further linear damping and stiffness, as in `Motions.from_capytaine`. Without viscous
        damping, resonant motions come out too large.
    solver : capytaine.BEMSolver, optional
        With the indirect method, which is Capytaine's default.
    progress : bool
        Whether to show a progress bar.

    Returns
    -------
    Diffraction
        Its `surface` holds the incident, the diffracted and the radiated waves. Use its `save`
        to keep it.

    Raises
    ------
    ValueError
        If a point lies inside the hull's waterline, or the body lacks its centre of mass.

    Warns
    -----
    RangeWarning
        If the panels are too large for the shortest waves, or the body has no lid and the
        frequencies reach its irregular ones.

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
        raise ValueError("omega must be above 0; begin near 0.06 rad/s")
    sea = {"water_depth": checked_depth(depth), "rho": rho, "g": GRAVITY}
    solver = solver or capytaine.BEMSolver()
    if solver.method != "indirect":
        raise ValueError('the surface needs a solver with method="indirect"')
    _check_body(body, xy, frequencies, depth)
    # Mistakes in these must show before the long run, not after it.
    check_rigid(list(body.dofs), dissipation=dissipation, stiffness=stiffness)

    # Capytaine complains of every problem whose body has no degree of freedom.
    heave = capytaine.rigid_body_dofs(only=["Heave"])
    hull = body if body.dofs else capytaine.FloatingBody(body.mesh, heave, lid_mesh=body.lid_mesh)
    results, waves = [], []
    for each in bar(frequencies, desc="Capytaine", unit="frequency", disable=not progress):
        problem = {"body": hull, "omega": float(each), **sea}
        problems = [
            *(
                capytaine.DiffractionProblem(wave_direction=b, **problem)
                for b in np.radians(degrees)
            ),
            *(capytaine.RadiationProblem(radiating_dof=dof, **problem) for dof in body.dofs),
        ]
        solved = [solver.solve(problem, _check_wavelength=False) for problem in problems]
        waves.append(_elevations(solver, solved, xy))
        results += [result.problem.make_results_container(result.forces) for result in solved]

    # By problem, point and frequency, with Capytaine's time factor exp(-i omega t).
    scattered, radiated = np.split(np.stack(waves, axis=-1), [degrees.size])
    downstream = (xy @ [np.cos(np.radians(degrees)), np.sin(np.radians(degrees))]).T
    surface = scattered + np.exp(1j * downstream[..., None] * wave_number(frequencies, depth))
    motions = None
    if body.dofs:
        dataset = capytaine.assemble_dataset(results).sel(radiating_dof=list(body.dofs))
        *_, raos = capytaine_raos(dataset, dissipation, stiffness)
        surface += np.einsum("hmf,mpf->hpf", raos, radiated)
        motions = Motions.from_capytaine(dataset, dissipation=dissipation, stiffness=stiffness)
    return Diffraction(
        motions,
        Surface(frequencies, degrees, xy, surface.conj(), depth=depth, radiated=bool(body.dofs)),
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


def _check_body(body: Any, points: Floats, omega: Floats, depth: float) -> None:
    mesh = body.mesh.merged()
    if mesh.vertices[:, 2].max() > 1e-6 * np.ptp(mesh.vertices):
        raise ValueError("the mesh reaches above the water; give body.immersed_part()")
    if body.dofs and body.center_of_mass is None:
        raise ValueError("the body moves, so it needs a center_of_mass; give it to FloatingBody")
    if (inside := _inside_waterline(mesh.vertices[mesh.faces], points)).any():
        raise ValueError(
            f"the point {named(points[inside])} has no surface, since it lies on or inside the "
            "hull's waterline; leave it out, or move it a panel's width from the hull"
        )
    coarse = 2 * np.pi / wave_number(omega, depth) < body.minimal_computable_wavelength
    if coarse.any():
        warn(
            f"the panels are too large for the waves from {omega[coarse][0]:.3g} rad/s up; use "
            "smaller panels if the seas have energy there",
            RangeWarning,
        )
    if omega[-1] > (irregular := body.first_irregular_frequency_estimate(g=GRAVITY)):
        warn(
            f"the results may have false peaks at irregular frequencies from about {irregular:.3g} "
            "rad/s; give the body a lid_mesh",
            RangeWarning,
        )


def _inside_waterline(corners: Floats, points: Floats) -> Bools:
    """From inside its waterline, the wetted hull fills half of all directions; from outside, none.

    The solid angles of the triangles are those of Van Oosterom and Strackee.
    """
    triangles = np.concatenate([corners[:, [0, 1, 2]], corners[:, [0, 2, 3]]]).swapaxes(0, 1)
    inside = []
    for x, y in points:
        rays = triangles[:, None] - (np.array([x, y, 0]) + _NUDGES)[:, None]
        a, b, c = rays / np.linalg.norm(rays, axis=-1, keepdims=True)
        volume, dots = np.sum(a * np.cross(b, c), axis=-1), np.sum(a * b + b * c + c * a, axis=-1)
        inside.append(abs(np.arctan2(volume, 1 + dots).sum(axis=-1)).max() > np.pi / 2)
    return np.array(inside)

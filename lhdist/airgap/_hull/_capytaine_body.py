"""A body of Capytaine's, and all that can be checked of it before the long run."""

import math
from typing import Any, Self

import attrs
import numpy as np

from lhdist._lib import Bools, Floats, RangeWarning, RecordWarning, warn
from lhdist.airgap._hull._axes import rotation
from lhdist.airgap._hull._formats._capytaine_dataset import (
    check_density,
    rigid_modes,
    square_matrix,
)
from lhdist.airgap._hull._kinematics import VERTICAL
from lhdist.airgap._hull._surface import named
from lhdist.waves import GRAVITY, wave_number

#: In metres. A point is tried a little to each side, so that one on the wall counts as inside.
_NUDGES = 1e-4 * np.array([[2, 0, 0], [-1, 2, 0], [-1, -2, 0]])
#: As a share of the displacement. A coarse mesh or a slack mooring explains this much.
_MOST_EXCESS = 0.1


@attrs.frozen(eq=False)
class RigidBody:
    """The matrices of a moving body, over its own degrees of freedom.

    `modes` takes these to the six motions of the point `center`, along the global axes.
    """

    center: Floats
    angle: float
    modes: Floats
    inertia: Floats
    damping: Floats
    stiffness: Floats

    @classmethod
    def of(cls, capytaine: Any, body: Any, rho: float, dissipation: Any, stiffness: Any) -> Self:
        names = list(body.dofs)
        kinds = rigid_modes(names)
        if np.shape(body.center_of_mass) != (3,) or not np.isfinite(body.center_of_mass).all():
            raise ValueError(
                "the body moves, so it needs a center_of_mass (x, y, z); give it to FloatingBody"
            )
        center = body.rotation_center
        center = center if np.isfinite(center).all() else body.center_of_mass
        modes = _modes(body, center)
        angle = _angle(modes, kinds)
        # Capytaine computes the matrices only along the global axes, so the hull is turned back.
        back = np.eye(3)
        back[:2, :2] = rotation(-angle)
        own = np.kron(np.eye(2), back) @ modes
        dofs = capytaine.rigid_body_dofs(rotation_center=back @ center)
        mesh = body.mesh.merged().rotated_z(-math.radians(angle)) if angle else body.mesh
        plain = capytaine.FloatingBody(
            mesh, dofs, center_of_mass=back @ body.center_of_mass, mass=body.mass
        )

        def matrix(name: str, compute: Any, **sea: float) -> Floats:
            if getattr(body, name, None) is not None:
                return square_matrix(getattr(body, name), names, f"the body's {name}")
            return own.T @ square_matrix(compute(**sea), list(dofs), name) @ own

        damping = square_matrix(dissipation, names, "dissipation")
        mooring = square_matrix(stiffness, names, "stiffness")
        inertia = matrix("inertia_matrix", plain.compute_rigid_body_inertia, rho=rho)
        hydrostatic = matrix(
            "hydrostatic_stiffness", plain.compute_hydrostatic_stiffness, rho=rho, g=GRAVITY
        )
        _check_afloat(body, rho, kinds, inertia, hydrostatic, mooring)
        return cls(center, angle, modes, inertia, damping, hydrostatic + mooring)


def _modes(body: Any, center: Floats) -> Floats:
    """A column for each degree of freedom: the rigid motion that moves the panels as it does."""
    arms = body.mesh.faces_centers - center
    rigid = [*(0 * arms + axis for axis in np.eye(3)), *(np.cross(a, arms) for a in np.eye(3))]
    own = [
        dof if isinstance(dof, np.ndarray) else dof.evaluate_motion(body.mesh)
        for dof in body.dofs.values()
    ]
    basis, motions = np.reshape(rigid, (6, -1)).T, np.reshape(own, (len(own), -1)).T
    modes = np.linalg.lstsq(basis, motions, rcond=None)[0]
    if (bends := ~np.isclose(basis @ modes, motions, atol=1e-6).all(axis=0)).any():
        raise ValueError(
            f"the degree of freedom {list(body.dofs)[bends.argmax()]!r} does not move the hull as "
            "one rigid body; use capytaine.rigid_body_dofs"
        )
    return modes.round(12)


def _angle(modes: Floats, kinds: list[int]) -> float:
    """The direction of the body's x axis, from the first of surge, sway, roll and pitch."""
    for column, kind in zip(modes.T, kinds, strict=True):
        if kind % 3 < 2:
            x, y = column[kind - kind % 3 :][:2]
            x, y = (y, -x) if kind % 3 else (x, y)
            return round(math.degrees(math.atan2(y, x)), 6) + 0
    return 0.0


def _check_afloat(
    body: Any, rho: float, kinds: list[int], inertia: Floats, hydrostatic: Floats, mooring: Floats
) -> None:
    volume, area = body.mesh.volume, body.mesh.waterplane_area
    masses = [inertia[i, i] for i, kind in enumerate(kinds) if kind < 3]
    if body.mass is not None:
        check_density("mass", body.mass / volume, rho)
    if masses and masses[0] != body.mass:
        check_density("inertia_matrix", masses[0] / volume, rho)
    if masses and abs(masses[0] / (rho * volume) - 1) > _MOST_EXCESS and not mooring.any():
        warn(
            f"the body has a mass of {masses[0]:.4g} kg, but displaces {rho * volume:.4g} kg, so "
            "it does not float at this draught; give the mass in kg, and any tendons as stiffness",
            RecordWarning,
            "not_afloat",
        )
    if 2 in kinds and area > 0:
        heave = hydrostatic.diagonal()[kinds.index(2)]
        check_density("hydrostatic_stiffness", heave / (GRAVITY * area), rho)
    upright = [i for i, kind in enumerate(kinds) if kind in range(6)[VERTICAL]]
    restoring = (hydrostatic + mooring).real[np.ix_(upright, upright)]
    if upright and np.linalg.eigvalsh(restoring)[0] < -1e-9 * abs(restoring).max():
        warn(
            "the body is not stable in roll or pitch; check the height of its center_of_mass, "
            "which counts from the still water",
            RecordWarning,
            "not_afloat",
        )


def middle(body: Any) -> Floats:
    """A point on each plane of symmetry: the centre of buoyancy, or that of a fixed hull's skin."""
    mesh = body.mesh
    skin = np.average(mesh.faces_centers, axis=0, weights=mesh.faces_areas)
    return np.round(mesh.center_of_buoyancy if body.dofs else skin, 3)


def above_seabed(capytaine: Any, body: Any, depth: float) -> Any:
    """A fixed body without the panels on and in the seabed, where the solver would fail."""
    seabed = -depth * (1 - 1e-7)
    if body.dofs or not (body.mesh.faces_centers[:, 2] < seabed).any():
        return body
    mesh = body.mesh.merged().clipped(origin=(0, 0, seabed), normal=(0, 0, -1))
    return capytaine.FloatingBody(mesh, lid_mesh=body.lid_mesh)


def check_mesh(body: Any, points: Floats, omega: Floats, depth: float) -> None:
    mesh = body.mesh.merged()
    if not mesh.nb_faces:
        raise ValueError("the body's mesh has no panels; give FloatingBody the wetted hull")
    corners, small = mesh.vertices[mesh.faces], 1e-6 * np.ptp(mesh.vertices)
    lowest = corners[..., 2].min()
    stands = lowest < small - depth
    if corners[..., 2].max() > small:
        raise ValueError("the mesh reaches above the water; give body.immersed_part()")
    if stands and body.dofs:
        raise ValueError(
            f"the body moves, but its draught of {-lowest:g} m reaches the seabed at a depth of "
            f"{depth:g} m; check depth, or leave out the degrees of freedom of a fixed body"
        )
    _check_panels(mesh, small, stands=stands)
    if (inside := _inside_waterline(_triangles(corners, stands=stands), points)).any():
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


def _check_panels(mesh: Any, small: float, *, stands: bool) -> None:
    """By Gauss's theorem, a closed hull has the same volume along each axis."""
    areas = mesh.faces_normals * mesh.faces_areas[:, None]
    arms = mesh.faces_centers - [*mesh.faces_centers[:, :2].mean(axis=0), 0]
    volumes = (arms * areas).sum(axis=0)[: 2 if stands else 3]
    if volumes.mean() < 0:
        raise ValueError("the panels' normals point into the hull; turn them towards the water")
    if (mesh.faces_centers[:, 2] > -small).any():
        raise ValueError(
            "the mesh has panels in the still water's surface; take them out of the hull, and "
            "give them as its lid_mesh"
        )
    is_open = abs(areas[:, :2].sum(axis=0)).max() > 0.02 * mesh.faces_areas.sum()
    if is_open or np.ptp(volumes) > _MOST_EXCESS * volumes.max():
        warn(
            "the mesh is not closed under water; give the whole hull and not a half of it, and "
            "the right depth for a hull that stands on the seabed",
            RecordWarning,
            "open_mesh",
        )


def _triangles(corners: Floats, *, stands: bool) -> Floats:
    """The hull's skin. One that stands on the seabed gets a floor."""
    triangles = [corners[:, [0, 1, 2]], corners[:, [0, 2, 3]]]
    if stands:
        # A fan over the lowest edges.
        edges = np.stack([np.roll(corners, -1, axis=1), corners], axis=2).reshape(-1, 2, 3)
        edges = edges[np.isclose(edges[..., 2], corners[..., 2].min(), rtol=1e-4).all(axis=1)]
        triangles.append(np.concatenate([edges, 0 * edges[:, :1] + edges[:1, :1]], axis=1))
    return np.concatenate(triangles).swapaxes(0, 1)


def _inside_waterline(triangles: Floats, points: Floats) -> Bools:
    """From inside its waterline, the wetted hull fills half of all directions; from outside, none.

    The solid angles of the triangles are those of Van Oosterom and Strackee.
    """
    inside = []
    for x, y in points:
        rays = triangles[:, None] - (np.array([x, y, 0]) + _NUDGES)[:, None]
        a, b, c = rays / np.linalg.norm(rays, axis=-1, keepdims=True)
        volume, dots = np.sum(a * np.cross(b, c), axis=-1), np.sum(a * b + b * c + c * a, axis=-1)
        inside.append(abs(np.arctan2(volume, 1 + dots).sum(axis=-1)).max() > np.pi / 2)
    return np.array(inside)

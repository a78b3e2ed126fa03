"""Tests on the real Capytaine and virocon. Run them with pytest -m solver."""

import importlib
import runpy
from pathlib import Path

import numpy as np
import pytest
from scipy import special

from lhdist import RangeWarning, RecordWarning, airgap
from lhdist.waves import GRAVITY, wave_number

pytestmark = pytest.mark.solver
EXAMPLES = Path(__file__).parents[2] / "docs" / "examples"
OMEGA, HEADINGS = [0.04, 0.05, 0.5, 0.8], [0, 50, 90]
POINTS = np.array([(25.0, 4.0), (-6.0, -15.0)])


@pytest.fixture(scope="module")
def cpt():
    return importlib.import_module("capytaine")


def barge(cpt, center=(3, 1, -2), only=None):
    mesh = cpt.mesh_parallelepiped((30, 16, 8), (3, 1, 0), (10, 6, 4)).immersed_part()
    return cpt.FloatingBody(mesh, cpt.rigid_body_dofs(only, center), center_of_mass=(3, 1, -2))


@pytest.fixture(scope="module")
def solved(cpt):
    return airgap.solve_diffraction(barge(cpt), POINTS, OMEGA, HEADINGS, progress=False)


def test_a_fixed_cylinder_has_the_surface_of_maccamy_and_fuchs(cpt):
    radius, depth, ka = 10.0, 20.0, np.array([0.5, 1, 2])
    mesh = cpt.mesh_vertical_cylinder(
        length=depth, radius=radius, center=(0, 0, -depth / 2), resolution=(0, 48, 14)
    )
    omega = np.sqrt(GRAVITY * ka / radius * np.tanh(ka / radius * depth))
    r, angle = np.array([1.001, 1.5, 1.5, 3]), np.radians([180, 180, 75, 0])
    turned = angle + np.radians(30)
    points = radius * (r * [np.cos(turned), np.sin(turned)]).T
    results = airgap.solve_diffraction(cpt.FloatingBody(mesh), points, omega, 30, depth=depth)

    m, kr = np.arange(30)[:, None, None], np.outer(r, ka)
    radial = special.jv(m, kr) - special.jvp(m, ka) / special.h2vp(m, ka) * special.hankel2(m, kr)
    exact = np.sum(np.where(m, 2, 1) * (-1j) ** m * radial * np.cos(m * angle[:, None]), axis=0)
    found = results.surface.values[0]
    np.testing.assert_allclose(abs(found[0]), [1.4316, 1.7071, 1.8585], rtol=0.015)
    np.testing.assert_allclose(found, exact, rtol=0.03)
    assert results.motions is None


def test_a_free_body_and_its_surface_follow_long_waves(solved):
    k, angles = OMEGA[0] ** 2 / GRAVITY, np.radians(HEADINGS)
    cos, sin = np.cos(angles), np.sin(angles)
    found = solved.motions.values[..., 0].T / np.array([1, 1, 1, k, k, 1])[:, None]
    np.testing.assert_allclose(
        found, [-1j * cos, -1j * sin, [1] * 3, -1j * sin, 1j * cos, [0] * 3], atol=0.05
    )
    assert solved.motions.follows_long_waves
    relative = airgap.relative_transfer(solved.motions, POINTS, 50, solved.surface)
    np.testing.assert_allclose(relative(OMEGA[0]), 0, atol=1e-3)


def test_the_surface_is_the_sum_of_capytaines_own_waves(cpt, solved):
    solver, body = cpt.BEMSolver(), barge(cpt)
    sea = {"body": body, "omega": 0.8, "g": GRAVITY, "rho": 1025}
    results = [solver.solve(cpt.RadiationProblem(radiating_dof=dof, **sea)) for dof in body.dofs]
    results.append(solver.solve(cpt.DiffractionProblem(wave_direction=np.radians(50), **sea)))
    raos = importlib.import_module("capytaine.post_pro").rao(cpt.assemble_dataset(results))
    *radiated, diffracted = (solver.compute_free_surface_elevation(POINTS, r) for r in results)
    incident = cpt.bem.airy_waves.airy_waves_free_surface_elevation(POINTS, results[-1])
    radiation = raos.sel(radiating_dof=list(body.dofs)).values.ravel() @ radiated
    assert abs(radiation).max() > 0.05
    np.testing.assert_allclose(
        solved.surface.values[1, :, 3].conj(), incident + diffracted + radiation
    )


def test_a_dataset_gives_the_same_about_any_centre_and_from_a_file(cpt, solved, tmp_path):
    xarray = importlib.import_module("xarray")
    body, central = barge(cpt, center=(-10, 5, -1)), barge(cpt)
    to_central = np.eye(6)
    to_central[:3, 3:] = np.cross(np.eye(3), [13, -4, -1]).T
    inertia = central.compute_rigid_body_inertia(rho=1025).values
    stiffness = central.compute_hydrostatic_stiffness(rho=1025, g=GRAVITY).values
    body.inertia_matrix, body.hydrostatic_stiffness = (
        body.add_dofs_labels_to_matrix(to_central.T @ m @ to_central) for m in (inertia, stiffness)
    )
    grid = {"period": 2 * np.pi / np.array(OMEGA), "wave_direction": np.radians(HEADINGS)}
    grid |= {"radiating_dof": list(body.dofs), "g": [GRAVITY], "rho": [1025.0]}
    dataset = cpt.BEMSolver().fill_dataset(xarray.Dataset(coords=grid), body, progress_bar=False)
    cpt.export_dataset(tmp_path / "own.nc", dataset)
    for each in (dataset, xarray.load_dataset(tmp_path / "own.nc")):
        motions = airgap.Motions.from_capytaine(each)
        np.testing.assert_allclose(motions.headings, HEADINGS)
        np.testing.assert_allclose(motions.values, solved.motions.values, atol=1e-6)
    from_file = airgap.read_motions(tmp_path / "own.nc")
    np.testing.assert_allclose(from_file.values, solved.motions.values, atol=1e-6)
    np.testing.assert_allclose(from_file.origin, (3, 1), atol=1e-3)
    with pytest.raises(ValueError, match="no inertia_matrix"):
        airgap.Motions.from_capytaine(dataset.drop_vars("inertia_matrix"))


def test_stiffness_acts_on_its_own_mode_in_finite_depth(cpt):
    def solve(**options):
        body = barge(cpt, only=["Heave", "Pitch"])
        return airgap.solve_diffraction(
            body, POINTS, [0.05, 0.06], 0, depth=500, progress=False, **options
        )

    with pytest.warns(RecordWarning, match="no roll"):
        free = solve().motions
    with pytest.warns(RecordWarning) as caught:
        held = solve(stiffness=np.diag([1025 * GRAVITY * 30 * 16, 0])).motions
    assert "Tension legs" in str(caught[-1].message)
    np.testing.assert_allclose(abs(held.values[0, 2] / free.values[0, 2]), 0.5, rtol=0.01)
    assert abs(free.values[0, 4, 0]) == pytest.approx(wave_number(0.05, 500), rel=0.15)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"points": [(30, 0), (0, 0), (18, 3)]}, r"\(0, 0\) \(and 1 more\) has no surface"),
        ({"dissipation": np.eye(3)}, "square matrix"),
        ({"omega": [0, 1]}, "above 0"),
        ({"depth": 3}, "reaches the seabed"),
        ({"rho": 0}, "density"),
    ],
)
def test_bad_input_is_refused_before_the_run(cpt, change, cause, monkeypatch):
    monkeypatch.delattr(cpt.BEMSolver, "solve")
    with pytest.raises(ValueError, match=cause):
        airgap.solve_diffraction(
            barge(cpt), **{"points": POINTS, "omega": OMEGA, "headings": 0} | change
        )


@pytest.mark.parametrize("depth", [15, 70])
def test_the_advised_lowest_frequency_is_solved_in_shallow_water(cpt, depth):
    omega = np.array([0.05, 0.1, 0.15])
    results = airgap.solve_diffraction(barge(cpt), POINTS, omega, 0, depth=depth, progress=False)
    slope = 1j * wave_number(omega, depth) * np.exp(-3j * wave_number(omega, depth))
    np.testing.assert_allclose(results.motions.values[0, 4], slope, rtol=0.03)
    np.testing.assert_allclose(abs(results.surface.values), 1, rtol=0.01)


def test_a_moved_and_turned_body_gives_the_same_and_is_mirrored_about_itself(cpt, solved):
    def placed(points):
        moved = (np.array(points) @ [1, 1j]) * np.exp(1j * np.radians(30)) + (30 + 20j)
        return np.column_stack([moved.real, moved.imag])

    body = barge(cpt).rotated_z(np.radians(30)).translated([30, 20, 0])
    both = np.concatenate([POINTS, POINTS * [1, -1] + [0, 2]])
    for inertia in (None, barge(cpt).compute_rigid_body_inertia(rho=1025).values):
        body.inertia_matrix = inertia
        results = airgap.solve_diffraction(body, placed(both), OMEGA, [30, -20], progress=False)
        motions, surface = results.motions.mirrored(), results.surface.mirrored()
        assert (*motions.origin, motions.angle) == pytest.approx((*placed([(3, 1)])[0], 30), 1e-4)
        found = airgap.relative_transfer(motions, placed(POINTS), 80, surface)
        expected = airgap.relative_transfer(solved.motions, POINTS, 50, solved.surface)
        np.testing.assert_allclose(found(OMEGA), expected(OMEGA), atol=1e-3)


@pytest.mark.parametrize("matrix", ["inertia_matrix", "hydrostatic_stiffness"])
def test_a_matrix_for_fresh_water_warns_before_the_run(cpt, matrix, monkeypatch):
    body = barge(cpt)
    fresh = {
        "inertia_matrix": body.compute_rigid_body_inertia(),
        "hydrostatic_stiffness": body.compute_hydrostatic_stiffness(),
    }
    setattr(body, matrix, fresh[matrix])
    airgap.solve_diffraction(body, POINTS, OMEGA[:2], 0, rho=1000, progress=False)
    monkeypatch.delattr(cpt.BEMSolver, "solve")
    with pytest.raises(RecordWarning, match=f"{matrix} fits water of 1000"):  # warnings are errors
        airgap.solve_diffraction(body, POINTS, OMEGA[:2], 0)


@pytest.mark.parametrize(("height", "open_sides"), [(20, {"bottom"}), (20, set()), (30, set())])
def test_a_caisson_on_the_seabed_has_a_surface_only_outside(cpt, height, open_sides):
    mesh = cpt.mesh_parallelepiped(
        (20, 20, height), (0, 0, -height / 2), (3, 3, 3), missing_sides={"top", *open_sides}
    )
    run = {"omega": [0.05, 0.3], "headings": 0, "depth": 20, "progress": False}
    with pytest.raises(ValueError, match=r"\(1, 1\) has no surface"):
        airgap.solve_diffraction(cpt.FloatingBody(mesh), [(1, 1)], **run)
    surface = airgap.solve_diffraction(cpt.FloatingBody(mesh), [(-20, 1)], **run).surface
    assert abs(surface.values[0, 0, 0]) == pytest.approx(1, abs=0.02)


def test_short_waves_warn_of_large_panels_and_irregular_frequencies(cpt):
    with pytest.warns(RangeWarning) as caught:
        airgap.solve_diffraction(cpt.FloatingBody(barge(cpt).mesh), POINTS, [1, 3], 0)
    coarse, irregular = (str(warning.message) for warning in caught)
    assert "panels are too large for the waves from 3 rad/s" in coarse
    assert "lid_mesh" in irregular


def test_deepcwind_follows_long_waves_and_resonates_in_heave_near_17_s(cpt, records):
    mesh, center = cpt.load_mesh(str(records / "hams_deepcwind_HullMesh.pnl")), (0, 0, -9.9)
    body = cpt.FloatingBody(
        mesh, cpt.rigid_body_dofs(rotation_center=center), center_of_mass=center
    )
    omega = 2 * np.pi / np.array([125, 100, 18.2, 16.6])
    with pytest.raises(ValueError, match="no surface"):  # a brace pierces the surface there
        airgap.solve_diffraction(body, [(-15.8, 0)], omega, 0)
    motions = airgap.solve_diffraction(body, [(-10, 0)], omega, [0, 90], progress=False).motions
    assert motions.follows_long_waves
    assert motions.values[0, 2, 2].real > 1 > -1 > motions.values[0, 2, 3].real


def test_the_semi_submersible_example(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    names = runpy.run_path(str(EXAMPLES / "semi_submersible.py"))
    assert "40/40" in capsys.readouterr().err
    assert names["results"].motions.follows_long_waves
    assert names["full"].margin.min() < names["undisturbed"].margin.min() - 1
    # The hull has two planes of symmetry, and the points were listed from one corner to the other.
    np.testing.assert_allclose(names["full"].margin, names["full"].margin[::-1], atol=1e-3)


@pytest.mark.filterwarnings("ignore:.*invalid escape sequence")  # in virocon's source
def test_the_long_term_example_agrees_with_sampled_seas():
    names = runpy.run_path(str(EXAMPLES / "long_term_climate.py"))
    np.testing.assert_allclose(names["check"].quantile, names["level"], rtol=0.05)

    # A sample of the storms above 8 m, drawn by hand from the same model.
    rng = np.random.default_rng(1)
    hs = rng.uniform(8, 22, 20_000)
    tp = rng.lognormal(1.15 + 0.88 * hs**0.22, 0.06 + 0.2 * np.exp(-0.25 * hs)).round(1)
    shares = 1.5 / 2.7 * (hs / 2.7) ** 0.5 * np.exp(-((hs / 2.7) ** 1.5)) * 14 / hs.size
    kept = hs < 1.56 * tp**2 / 15
    seas = [names["waves"].SeaState(*cell) for cell in zip(hs[kept], tp[kept], strict=True)]
    chances = airgap.upwell(seas, names["motions"], names["points"], 150).sf(names["level"])
    np.testing.assert_allclose(2922 * shares[kept] @ chances, 0.01, rtol=0.06)

import json

import numpy as np
import pytest

from lhdist import airgap

POINTS = np.array([(45, 35), (-45, 0), (20, -35)])


@pytest.fixture
def run(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(options, at=(0, 0)):
        np.savetxt("deck.csv", POINTS + at, delimiter=",", header="x,y", comments="")
        arguments = f"airgap --points deck.csv --hs 14 --tp 13.5 --json {options}"
        status, out, err = command(*arguments.split())
        if status:
            return err
        found = json.loads(out)
        return [point["quantile"] for point in found["points"]], found["warnings"]

    return run


def test_a_real_hull_gives_the_same_wherever_the_run_put_it(run, records):
    rows = np.loadtxt(records / "mss_semisub.4")
    k, heading = (2 * np.pi / rows[:, 0]) ** 2 / 9.81, np.radians(rows[:, 1])
    lag = k * (30 * np.cos(heading) + 20 * np.sin(heading))
    moved = (rows[:, 5] + 1j * rows[:, 6]) * np.exp(-1j * lag)
    rows[:, 4:] = np.column_stack([np.angle(moved, deg=True), moved.real, moved.imag])
    np.savetxt("moved.4", rows)
    for case, stern in (
        ("--mirror --heading 270", 14.23),
        ("--heading 90 --mean-inclination 2", 15.8),
    ):
        found, warnings = run(f"--motions moved.4 --center 30 20 0 --air-gap 15 {case}", (30, 20))
        assert (found[1], warnings) == (pytest.approx(stern, abs=0.01), [])
    assert "--center 30 20 0" in run("--motions moved.4 --heading 90")[1][0]


def test_a_table_takes_its_conventions_from_the_options(run):
    semi = airgap.example_motions()
    airgap.Diffraction(semi).save("semi.nc")
    names = [f"{mode} {part}" for mode in ("heave", "roll", "pitch") for part in ("amp", "phase")]
    values = semi.values[:, 2:5].swapaxes(1, 2).reshape(-1, 3) * [1, 57.29578, 57.29578]
    omega, heading = (each.ravel() for each in np.meshgrid(semi.omega, semi.headings))
    pairs = np.stack([abs(values), -np.angle(values, deg=True)], axis=2).reshape(-1, 6)
    header = ",".join(["omega", "heading", *names])
    np.savetxt("raos.csv", np.c_[omega, heading, pairs], "%.8g", ",", header=header, comments="")
    table = "--motions raos.csv --directions to --rotations deg/m"
    assert run(f"{table} --phase lag") == (pytest.approx(run("--motions semi.nc")[0], 1e-5), [])
    assert "--phase lag" in run(f"{table} --phase lead")[1][0]
    assert "(--phase) as lead or lag" in run(table)
    assert "(--phase) cannot be used" in run("--motions semi.nc --phase lag")
    assert "--angle cannot be used" in run("--angle 30")
    assert "--mirror has no effect" in run("--motions semi.nc --mirror")[1][0]

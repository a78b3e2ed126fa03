import os

import netCDF4
import numpy as np
import pytest

from lhdist.airgap import Diffraction, Surface, read_diffraction, read_motions

VALUES = np.arange(12).reshape(2, 2, 3) * (0.01 + 0.02j) + 1


def write_version_1(path, raft, version=1, without=()):
    """The layout of the manual, through netCDF4 alone. Never change it to suit the writer."""
    table = raft(headings=(-90, 0, 180), depth=250)
    motions, surface = (
        ("motions_heading", "mode", "motions_omega"),
        ("surface_heading", "point", "surface_omega"),
    )
    variables = {
        "motions_omega": (motions[2:], table["omega"]),
        "motions_heading": (motions[:1], table["headings"]),
        "mode": (("mode",), np.array(["surge", "sway", "heave", "roll", "pitch", "yaw"], object)),
        "motions_real": (motions, table["values"].real),
        "motions_imag": (motions, table["values"].imag),
        "motions_depth": ((), 250.0),
        "surface_omega": (surface[2:], [0.1, 0.5, 1.0]),
        "surface_heading": (surface[:1], [0, 180]),
        "x": (("point",), [10, 20]),
        "y": (("point",), [-5, 7]),
        "surface_real": (surface, VALUES.real),
        "surface_imag": (surface, VALUES.imag),
        "surface_depth": ((), 250.0),
        "surface_radiated": ((), 1),
    }
    with netCDF4.Dataset(path, "w") as file:
        file.setncatts({"lhdist_format": "diffraction", "lhdist_format_version": version})
        for name, size in zip(motions + surface, table["values"].shape + VALUES.shape, strict=True):
            file.createDimension(name, size)
        for name, (dims, values) in variables.items():
            if name not in without:
                file.createVariable(name, str if name == "mode" else "f8", dims)[...] = values
    return table


def test_a_file_of_version_1_opens_whole(tmp_path, raft):
    table = write_version_1(tmp_path / "old.nc", raft)
    results = Diffraction.load(tmp_path / "old.nc")
    for name, expected in table.items():
        np.testing.assert_array_equal(getattr(results.motions, name), expected)
    surface = results.surface
    np.testing.assert_array_equal(surface.values, VALUES)
    assert surface.points.tolist() == [[10, -5], [20, 7]]
    assert (surface.omega.tolist(), surface.headings.tolist()) == ([0.1, 0.5, 1], [0, 180])
    assert (surface.depth, surface.radiated) == (250, True)
    assert (results.motions.origin.tolist(), results.motions.angle) == ([0, 0], 0)
    np.testing.assert_array_equal(read_motions(tmp_path / "old.nc").values, table["values"])
    np.testing.assert_array_equal(read_diffraction(tmp_path / "old.nc").surface.values, VALUES)


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        ({"version": 2}, "version 2 of the format.*install a newer lhdist"),
        ({"without": ["surface_real"]}, "missing.*surface_real"),
        ({"without": ["motions_omega"]}, "missing.*motions_omega"),
        ({"without": ["surface_heading"]}, "missing.*surface_heading"),
    ],
)
def test_a_newer_or_incomplete_file_is_refused(tmp_path, raft, damage, cause):
    write_version_1(tmp_path / "run.nc", raft, **damage)
    with pytest.raises(ValueError, match=f"run.nc: .*{cause}"):
        Diffraction.load(tmp_path / "run.nc")


def test_another_netcdf_file_is_refused(tmp_path):
    netCDF4.Dataset(tmp_path / "other.nc", "w").close()
    with pytest.raises(ValueError, match="from_capytaine"):
        Diffraction.load(tmp_path / "other.nc")


@pytest.mark.parametrize("kept", [("motions",), ("surface",), ("motions", "surface")])
def test_saving_loses_nothing(tmp_path, semi, kept):
    tables = {
        "motions": semi.placed((30, 20), 15),
        "surface": Surface([0.1, 0.5, 1], [0, 180], [(1, 2), (3, 4)], VALUES, origin=(3, 0)),
    }
    Diffraction(**{name: tables[name] if name in kept else None for name in tables}).save(
        tmp_path / "a.nc"
    )
    loaded = Diffraction.load(tmp_path / "a.nc")
    for name, table in tables.items():
        found = getattr(loaded, name)
        assert (found is not None) == (name in kept)
        for field in table.__attrs_attrs__ if found else ():
            np.testing.assert_array_equal(getattr(found, field.name), getattr(table, field.name))
    assert [path.name for path in tmp_path.iterdir()] == ["a.nc"]


def test_a_failed_write_leaves_the_old_file(tmp_path, semi, monkeypatch):
    def fail(self, path, **_):
        path.write_text("half")
        raise OSError("the disk is full")

    (tmp_path / "a.nc").write_text("old")
    monkeypatch.setattr("xarray.Dataset.to_netcdf", fail)
    with pytest.raises(OSError, match="full"):
        Diffraction(semi).save(tmp_path / "a.nc")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@pytest.fixture(scope="module")
def saved(tmp_path_factory, semi):
    path = tmp_path_factory.mktemp("stored") / "run.nc"
    place = {"depth": 5432.1, "origin": (31.7, 0)}
    Diffraction(semi, Surface([0.1, 0.5, 1], [0, 180], [(1, 2), (3, 4)], VALUES, **place)).save(
        path
    )
    return path.read_bytes()


def refused(path, content, cause="damaged"):
    path.write_bytes(content)
    with pytest.raises(OSError, match=f"{path.name}.* {cause}"):
        Diffraction.load(path)


def test_one_changed_bit_of_any_number_is_found(tmp_path, saved, semi):
    heave = semi.values[3, 2, 40]
    for number in (heave.real, heave.imag, semi.omega[7], VALUES[1, 0, 1].imag, 5432.1, 31.7):
        content, pattern = bytearray(saved), np.float64(number).tobytes()
        places = [at for at in (saved.find(pattern), saved.rfind(pattern)) if at >= 0]
        assert places
        for at in places:
            content[at + 5] ^= 1
            refused(tmp_path / "bad.nc", content)
            content[at + 5] ^= 1


def test_a_block_whose_address_is_lost_is_not_taken_for_unknown_values(tmp_path, saved):
    nodes = [at for at in range(len(saved)) if saved.startswith(b"TREE", at)]
    assert len(nodes) > 8
    for at in nodes:  # a node of HDF5's index, whose count of entries becomes 0
        refused(tmp_path / "bad.nc", saved[: at + 6] + bytes(2) + saved[at + 8 :])


def test_a_damaged_heap_does_not_hang_the_reader(tmp_path, saved):
    at = saved.index(b"GCOL") + 16
    refused(tmp_path / "bad.nc", saved[:at] + bytes(128) + saved[at + 128 :])


@pytest.mark.parametrize("share", [0, 0.01, 0.5, 0.9999])
def test_a_cut_file_is_called_so(tmp_path, saved, share):
    refused(tmp_path / "cut.nc", saved[: int(share * len(saved))], "is cut short")


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX permissions")
@pytest.mark.parametrize("mode", [0o600, 0o664])
def test_saving_over_a_file_keeps_its_permissions_and_its_links(tmp_path, semi, mode):
    (tmp_path / "a.nc").touch()
    (tmp_path / "a.nc").chmod(mode)
    (tmp_path / "link.nc").symlink_to("a.nc")
    Diffraction(semi).save(tmp_path / "link.nc")
    assert (tmp_path / "a.nc").stat().st_mode & 0o777 == mode
    assert Diffraction.load(tmp_path / "a.nc").motions.omega.size == semi.omega.size


def test_a_stored_file_takes_no_option_that_it_contradicts(tmp_path, raft):
    write_version_1(tmp_path / "old.nc", raft)
    assert read_motions(tmp_path / "old.nc", depth=250).depth == 250
    with pytest.raises(ValueError, match="states depth 250, but 100 was given"):
        read_motions(tmp_path / "old.nc", depth=100)
    with pytest.raises(ValueError, match=r"stored file.*--length"):
        read_motions(tmp_path / "old.nc", length=2)


def test_only_a_file_that_lacks_the_origin_can_be_given_one(tmp_path, raft):
    table = write_version_1(tmp_path / "old.nc", raft)
    results = read_diffraction(tmp_path / "old.nc", center=(0.5, 0, 0))
    assert results.motions.origin.tolist() == results.surface.origin.tolist() == [0.5, 0]
    np.testing.assert_array_equal(results.motions.values, table["values"])
    results.save(tmp_path / "new.nc")
    with pytest.raises(ValueError, match=r"--center\) cannot be used"):
        read_motions(tmp_path / "new.nc", center=(30, 20, 0))

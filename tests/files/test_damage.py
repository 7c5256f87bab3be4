"""A damaged file is refused, and a failed write leaves the earlier file as it was."""

import errno
import fcntl
import os
import resource
import shutil
import stat
from contextlib import contextmanager
from pathlib import Path

import h5py
import numpy as np
import pytest
import xarray
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal
from pyevtk.vtk import VtkFile
from support import density_wave, wavy_grid

import eno

SOD = eno.problems.sod(30)
KINDS = [".nc", ".vts", ".pvd", ".csv"]


@pytest.fixture(scope="module")
def solution():
    return eno.solve(density_wave(wavy_grid((9, 7))), save_at=[0, 0.1])


@pytest.fixture(scope="module")
def saved(solution, tmp_path_factory):
    path = tmp_path_factory.mktemp("saved") / "run.nc"
    solution.save(path)
    return path


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def zero(path, name, skip=0):
    with h5py.File(path) as file:
        offset = file[name].id.get_offset()
    with path.open("r+b") as file:
        file.seek(offset + 8 * skip)
        file.write(bytes(8))


@pytest.mark.parametrize("name", ["state", "pressure", "time", "steps", "x_nodes", "volume"])
def test_zeroed_numbers_are_noticed(name, saved, tmp_path):
    path = shutil.copyfile(saved, tmp_path / "run.nc")
    zero(path, name, 9 if name == "x_nodes" else 1)
    with pytest.raises(ValueError, match="do not match their checksums"):
        eno.load(path)


@pytest.mark.parametrize("skip", [3, 100, 135])
def test_zeroed_numbers_are_noticed_in_version_1(skip, tmp_path):
    path = shutil.copyfile(Path(__file__).parents[1] / "version_1/sod.nc", tmp_path / "run.nc")
    zero(path, "state", skip)
    with pytest.raises(ValueError, match=r"corrupt.*of record"):
        eno.load(path)


@given(st.floats(0, 1), st.sampled_from([1, 512, 4096, None]))
def test_damage_anywhere_is_refused_or_harmless(solution, saved, place, length):
    data = bytearray(saved.read_bytes())
    start = int(place * (len(data) - 1))
    part = slice(start, length and start + length)
    data[part] = bytes(len(data[part])) if length else b""
    saved.with_name("damaged.nc").write_bytes(data)
    try:
        loaded = eno.load(saved.with_name("damaged.nc"))
    except ValueError as error:
        message = str(error)
    else:
        assert loaded.to_xarray().identical(solution.to_xarray())
        return
    assert "damaged.nc" in message


def test_xarray_can_rewrite_a_file_and_drop_its_damaged_records(solution, saved, tmp_path):
    path = shutil.copyfile(saved, tmp_path / "run.nc")
    zero(path, "pressure")
    with xarray.open_dataset(path) as dataset:
        packed = {"state": {"zlib": True}}
        dataset.drop_isel(time=0).to_netcdf(tmp_path / "a.nc", engine="h5netcdf", encoding=packed)
        dataset.drop_vars("checksum").to_netcdf(tmp_path / "b.nc", engine="h5netcdf")
    for name in ("a.nc", "b.nc"):
        assert_array_equal(eno.load(tmp_path / name).state, solution.state)


def test_a_record_of_many_pieces(solution, saved, tmp_path, monkeypatch):
    monkeypatch.setattr("eno._files.checksums.PIECE", 100)
    solution.save(tmp_path / "run.nc")
    assert xarray.load_dataset(tmp_path / "run.nc").identical(xarray.load_dataset(saved))
    assert_array_equal(eno.load(saved).state, solution.state)


@pytest.mark.parametrize("value", [np.nan, np.inf, -1])
@pytest.mark.parametrize("step", [3, 5])
def test_a_spoilt_state_does_not_replace_the_checkpoint(value, step, tmp_path):
    def spoil(simulation):
        if simulation.steps == step:
            simulation.state[0, 7] = value

    for files in ({"checkpoint": tmp_path / "c", "checkpoint_every": 0}, {}):
        with pytest.raises(eno.SolverError, match=r"cell \(7,\)"):
            eno.solve(SOD, steps=5, callback=spoil, **files)
    assert_array_equal(eno.load(tmp_path / "c").state, eno.solve(SOD, steps=step - 1).state)


@contextmanager
def largest_file(size):
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)


@pytest.mark.parametrize("kind", KINDS)
def test_a_failed_write_names_the_file_and_changes_nothing(kind, solution, tmp_path):
    eno.solve(SOD).save(tmp_path / f"run{kind}")
    before = contents(tmp_path)
    with pytest.raises(OSError, match=f"run{kind}: File too large") as caught, largest_file(3000):
        solution.save(tmp_path / f"run{kind}")
    assert caught.value.errno == errno.EFBIG
    assert contents(tmp_path) == before


def test_a_pvd_never_mixes_two_runs(solution, tmp_path, monkeypatch):
    def fill_the_disk(file, save=VtkFile.save):
        save(file)
        if saves.append(file) or len(saves) == 2:
            raise OSError(errno.ENOSPC, "No space left on device")

    eno.solve(SOD, save_at=np.arange(5) / 20).save(tmp_path / "run.pvd")
    before, saves = contents(tmp_path), []
    monkeypatch.setattr(VtkFile, "save", fill_the_disk)
    with pytest.raises(OSError, match=r"run\.pvd: No space"):
        solution.save(tmp_path / "run.pvd")
    assert contents(tmp_path) == before
    solution.save(tmp_path / "run.pvd")
    assert len(list((tmp_path / "run_frames").iterdir())) == 3


@pytest.mark.parametrize("kind", KINDS)
def test_permissions_are_kept_and_respected(kind, solution, tmp_path):
    path = tmp_path / f"run{kind}"
    eno.solve(SOD).save(path)
    files = list(contents(tmp_path))
    for file in files:
        file.chmod(0o640)
    solution.save(path)
    assert {stat.S_IMODE(file.stat().st_mode) for file in files} == {0o640}
    before = contents(tmp_path)
    for file in files:
        file.chmod(0o444)
        with pytest.raises(PermissionError, match="read-only"):
            eno.solve(SOD, output=path, overwrite=True, callback=pytest.fail)
        with pytest.raises(PermissionError, match="read-only"):
            solution.save(path)
        file.chmod(0o640)
    assert contents(tmp_path) == before


@pytest.mark.parametrize("kind", KINDS)
def test_a_link_and_a_long_name(kind, solution, tmp_path):
    target, link = tmp_path / ("x" * 255), tmp_path / f"link{kind}"
    link.symlink_to(target)
    solution.save(link)
    assert link.is_symlink()
    assert target.stat().st_size > 0


def test_the_folder_of_a_pvd_is_tried_before_the_run(tmp_path):
    (tmp_path / "run_frames").touch()
    for solve, options in ((eno.solve, {"callback": pytest.fail}), (eno.solve_steady, {})):
        with pytest.raises(OSError, match="run_frames is not a folder"):
            solve(SOD, output=tmp_path / "run.pvd", **options)


def test_a_vts_output_warns_of_the_frames_that_it_lacks(tmp_path):
    with pytest.warns(UserWarning, match="only the end"):
        assert len(eno.solve(SOD, save_at=[0.1], output=tmp_path / "run.vts").frames) == 1


def test_a_failed_output_leaves_the_end_in_the_checkpoint(tmp_path):
    files = {"output": tmp_path / "run.csv", "checkpoint": tmp_path / "c"}
    with pytest.raises(OSError, match="not a regular file"):
        eno.solve(SOD, callback=lambda _: files["output"].mkdir(exist_ok=True), **files)
    assert eno.load(tmp_path / "c").t == SOD.t_end


def test_only_what_is_open_for_writing_is_flushed(tmp_path, monkeypatch):
    """Windows refuses anything else, as some file systems refuse a folder."""

    def fsync(descriptor):
        if fcntl.fcntl(descriptor, fcntl.F_GETFL) & os.O_ACCMODE == os.O_RDONLY:
            raise OSError(errno.EBADF, "Bad file descriptor")

    monkeypatch.setattr(os, "fsync", fsync)
    solution = eno.solve(SOD, output=tmp_path / "run.nc", checkpoint=tmp_path / "c")
    assert_array_equal(eno.load(tmp_path / "run.nc").state, solution.state)


def test_hdf5_is_never_asked_to_lock_a_file(tmp_path, monkeypatch):
    """It locks any that it opens by name, which fails on NFS and on Cray's file systems."""

    def start(self, file, *arguments, start=h5py.File.__init__, **options):
        assert not isinstance(file, str | os.PathLike)
        start(self, file, *arguments, **options)

    monkeypatch.setattr(h5py.File, "__init__", start)
    for _ in range(2):
        eno.solve(SOD, output=tmp_path / "run.nc", checkpoint=tmp_path / "c", resume=True)
    assert eno.load(tmp_path / "run.nc").t == SOD.t_end

"""Result files: NetCDF for xarray and eno, VTK for ParaView, and CSV."""

import csv
import json
import shutil
import signal
import sys
import tracemalloc
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import h5py
import numpy as np
import pytest
import xarray
from numpy.testing import assert_allclose, assert_array_equal
from support import density_wave, rough_problem, run_python, wavy_edges, wavy_grid
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLStructuredGridReader

import eno

VERSION_1 = Path(__file__).parents[1] / "version_1"
ODD_NAME = '=<a b="c">/é'


def odd_law():
    law = eno.ConservationLaw(lambda q: q**2 / 2, [ODD_NAME])
    return eno.Problem(law, eno.Grid((0, 1), cells=12), lambda x: 1 + x, eno.Outflow(), 0.1)


PROBLEMS = {
    "line": lambda: eno.problems.sod(30),
    "solid": lambda: replace(eno.problems.step((15, 5)), t_end=0.2),
    "stretched": lambda: density_wave(eno.Grid.from_edges(wavy_edges(9), wavy_edges(7))),
    "curved": lambda: density_wave(wavy_grid((9, 7))),
    "box": lambda: density_wave(eno.Grid(*[(0, 1)] * 3, cells=(7, 6, 5))),
    "advection": lambda: replace(eno.problems.solid_rotation((9, 7)), t_end=0.1),
    "water": lambda: eno.problems.dam_break(20),
    "sound": lambda: eno.problems.acoustics(20),
    "own law": odd_law,
    "array": lambda: rough_problem((9, 7), 0.1),
}


def solved(name, **options):
    problem = PROBLEMS[name]()
    return eno.solve(problem, save_at=[0, problem.t_end / 2], **options)


def assert_same(loaded, solution):
    for one, other in zip([loaded, *loaded.frames], [solution, *solution.frames], strict=True):
        assert (one.t, one.steps, one.stats) == (other.t, other.steps, other.stats)
        assert_array_equal(one.state, other.state)
        assert one.fields == other.fields
        assert_array_equal(one[one.fields[0]], other[one.fields[0]])
    for name in ("nodes", "centers", "volumes", "solid"):
        assert_array_equal(getattr(loaded.grid, name), getattr(solution.grid, name))
    assert loaded.scheme == solution.scheme


@pytest.mark.parametrize("name", PROBLEMS)
def test_a_saved_or_streamed_solution_comes_back_whole(name, tmp_path):
    solution = solved(name)
    solution.save(tmp_path / "saved.nc")
    assert solved(name, output=tmp_path / "streamed.nc").frames == ()
    eno.load(tmp_path / "saved.nc").save(tmp_path / "again.nc")
    for file in ("saved.nc", "streamed.nc", "again.nc"):
        loaded = eno.load(tmp_path / file)
        assert_same(loaded, solution)
        with xarray.open_dataset(tmp_path / file) as dataset:
            xarray.testing.assert_identical(dataset, solution.to_xarray())
    assert loaded.plot().has_data()


@pytest.mark.parametrize("scheme", ["fd-weno5-z", "fv-ppm", "fv-mc", "glimm", "fct", "hancock"])
def test_the_scheme_comes_back(scheme, tmp_path):
    solution = solved("line", scheme=scheme)
    solution.save(tmp_path / "run.nc")
    assert_same(eno.load(tmp_path / "run.nc"), solution)


def test_xarray_needs_no_eno(tmp_path):
    solution = solved("solid", output=tmp_path / "run.nc")
    result = run_python(
        f"import sys, xarray; d = xarray.open_dataset({str(tmp_path / 'run.nc')!r})\n"
        "print(float(d.pressure.sel(time=0.2).max()), int(d.solid.sum()), 'eno' in sys.modules)"
    )
    assert result.stdout == f"{np.nanmax(solution['pressure'])} {solution.grid.solid.sum()} False\n"


def test_version_1_opens():
    loaded = eno.load(VERSION_1 / "sod.nc")
    assert [frame.t for frame in (*loaded.frames, loaded)] == [0, 0.1, 0.2]
    assert loaded.scheme == eno.FiniteVolume(eno.ENO(3))
    assert_allclose(loaded.frames[0]["density"], [1] * 15 + [0.125] * 15)
    assert replace(loaded, problem=eno.problems.sod(30)).error() < 0.02

    curved = eno.load(VERSION_1 / "curved.nc")
    assert_allclose(curved.grid.nodes, wavy_grid((9, 7)).nodes, atol=1e-14)
    assert_allclose((curved["density"] * curved.grid.volumes).sum(), 1, rtol=1e-6)


def test_a_checkpoint_of_version_1_resumes():
    simulation = eno.Simulation(eno.problems.sod(30))
    simulation.restore(VERSION_1 / "sod.checkpoint")
    assert simulation.t == 0.1
    simulation.advance(0.2)
    assert simulation.solution().error() < 0.02


def read_vts(path):
    reader = vtkXMLStructuredGridReader()
    reader.SetFileName(str(path))
    reader.Update()
    return reader.GetOutput()


@pytest.mark.parametrize("name", ["line", "solid", "curved", "box", "own law"])
def test_vtk_reads_every_frame(name, tmp_path):
    solution = solved(name)
    solution.save(tmp_path / "a&b.pvd")
    entries = ElementTree.parse(tmp_path / "a&b.pvd").findall("Collection/DataSet")
    for entry, frame in zip(entries, [*solution.frames, solution], strict=True):
        assert float(entry.get("timestep")) == frame.t
        grid = read_vts(tmp_path / entry.get("file"))
        assert grid.GetFieldData().GetArray("TimeValue").GetValue(0) == frame.t
        for points, nodes in zip(vtk_to_numpy(grid.GetPoints().GetData()).T, frame.grid.nodes):  # noqa: B905
            assert_array_equal(points, nodes.ravel("F"))
        for field in frame.fields:
            values = vtk_to_numpy(grid.GetCellData().GetArray(field))
            assert_array_equal(values, frame[field].ravel("F"))


def test_csv_keeps_every_digit_and_no_formula(tmp_path):
    solution = solved("own law")
    solution.save(tmp_path / "run.csv")
    header, *rows = csv.reader((tmp_path / "run.csv").read_text("utf-8").splitlines())
    assert header == ["t", "x", "'" + ODD_NAME]
    assert_array_equal(np.array(rows, float)[-12:, 2], solution[ODD_NAME])
    assert len(rows) == 3 * 12


def test_streaming_keeps_no_frame_in_memory(tmp_path):
    problem = replace(eno.problems.quadrants((96, 64)), t_end=0.01)
    peaks = []
    for count in (2, 2, 40):  # the first pays for imports
        tracemalloc.start()
        times = np.linspace(0, 0.01, count)
        state = eno.solve(problem, save_at=times, output=tmp_path / "run.nc", overwrite=True).state
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] < peaks[1] + state.nbytes


def test_a_header_may_be_long(tmp_path):
    """HDF5's oldest layout allows an attribute 64 kB."""
    times = np.linspace(0, 0.2, 6000)
    with pytest.raises(ZeroDivisionError):
        eno.solve(
            eno.problems.sod(9), save_at=times, output=tmp_path / "a.nc", callback=lambda s: 1 / 0
        )
    with h5py.File(tmp_path / "a.nc") as file:
        assert json.loads(file.attrs["eno_settings"])["frame_times"] == times.tolist()


@pytest.mark.slow
def test_a_killed_run_leaves_its_finished_frames(tmp_path):
    result = run_python(
        f"import os, eno; eno.solve(eno.problems.sod(30), output={str(tmp_path / 'run.nc')!r},"
        "save_at=[0, 0.1, 0.19], callback=lambda s: s.t > 0.1 and os.kill(os.getpid(), 9))"
    )
    assert result.returncode == -signal.SIGKILL
    loaded = eno.load(tmp_path / "run.nc")
    assert [frame.t for frame in loaded.frames] == [0, 0.1]
    assert_array_equal(loaded.state, solved("line").frames[1].state)


def naming_a_function(file):
    settings = json.loads(file.attrs["eno_settings"]) | {"equation": {"type": "solve"}}
    file.attrs["eno_settings"] = json.dumps(settings)


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda file: file.attrs.modify("eno_format", 3), "format 3.*upgrade"),
        (lambda file: file.attrs.pop("eno_format"), "not written by eno"),
        (lambda file: file.pop("state"), "corrupt"),
        (lambda file: file.update(link=h5py.ExternalLink("other.nc", "/x")), "other files"),
        (naming_a_function, "corrupt.*solve"),
    ],
)
def test_a_bad_file_is_refused(damage, message, tmp_path):
    path = shutil.copy(VERSION_1 / "sod.nc", tmp_path)
    with h5py.File(path, "r+") as file:
        damage(file)
    with pytest.raises(ValueError, match=message):
        eno.load(path)


def test_mistakes_come_before_the_run(tmp_path, monkeypatch):
    def solve(**options):
        eno.solve(PROBLEMS["solid"](), callback=pytest.fail, **options)

    (tmp_path / "old.nc").write_text("precious")
    for error, message, options in [
        (FileExistsError, "overwrite", {"output": tmp_path / "old.nc"}),
        (OSError, "cannot write", {"output": tmp_path / "nowhere/run.nc"}),
        (ValueError, r"\.vts", {"output": tmp_path / "run.txt"}),
        (ValueError, "needs checkpoint", {"resume": True}),
        (ValueError, "ends in .nc", {"checkpoint": tmp_path / "c", "save_at": [0.1]}),
    ]:
        with pytest.raises(error, match=message):
            solve(**options)
    monkeypatch.setitem(sys.modules, "h5netcdf", None)
    with pytest.raises(ImportError, match=r"pip install.*h5netcdf"):
        solve(output=tmp_path / "run.nc")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["precious"]

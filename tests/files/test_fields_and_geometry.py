"""Results and checkpoints of runs with tracers, beds, media and cross-sections."""

import pickle
from dataclasses import replace

import numpy as np
import pytest
import xarray
from numpy.testing import assert_allclose, assert_array_equal

import eno

CELLS = {
    "marked_tube": 30,
    "rayleigh_taylor": 6,
    "thacker": 12,
    "rough_channel": 10,
    "impedance_jump": 30,
    "swirl": 10,
    "relaxation": 20,
    "nozzle": 20,
    "spherical_noh": 20,
    "cone": 12,
}


def started(name, steps=3):
    simulation = eno.Simulation(getattr(eno.problems, name)(CELLS[name]))
    for _ in range(steps):
        simulation.step()
    return simulation


@pytest.mark.parametrize("name", CELLS)
def test_a_loaded_result_has_every_field_and_the_true_volumes(name, tmp_path):
    solution = started(name).solution()
    solution.save(tmp_path / "run.nc")
    loaded = eno.load(tmp_path / "run.nc")
    assert loaded.fields == solution.fields
    for field in solution.fields:
        assert_allclose(loaded[field], solution[field], rtol=1e-9, atol=1e-12)
    assert_allclose(loaded.grid.volumes, solution.grid.volumes, rtol=1e-13)
    assert loaded.grid == solution.grid
    with xarray.open_dataset(tmp_path / "run.nc", engine="h5netcdf") as opened:
        assert_array_equal(opened.state[-1], solution.state)
    loaded.save(tmp_path / "again.nc")
    assert_allclose(eno.load(tmp_path / "again.nc").grid.volumes, solution.grid.volumes, rtol=1e-13)
    assert_array_equal(
        pickle.loads(pickle.dumps(solution))[solution.fields[-1]], solution[solution.fields[-1]]
    )


@pytest.mark.parametrize("name", CELLS)
def test_a_restart_has_the_bits_of_an_unbroken_run(name, tmp_path):
    whole, restored = started(name), started(name, 0)
    whole.checkpoint(tmp_path / "half")
    restored.restore(tmp_path / "half")
    for simulation in (whole, restored, whole, restored):
        simulation.step()
    assert_array_equal(whole.state, restored.state)


def test_a_loaded_lake_draws_its_surface(tmp_path):
    simulation = eno.Simulation(eno.problems.lake(24))
    simulation.checkpoint(tmp_path / "lake")
    lake = eno.load(tmp_path / "lake")
    assert_allclose(lake["surface"][lake["depth"] > 0], 1)
    assert lake.plot("surface", at={"y": 1}).lines[0].get_ydata().max() > 1.2


def test_another_bed_or_geometry_is_another_run(tmp_path):
    for problem, change in (
        (eno.problems.lake(12), {"equation": eno.ShallowWater(bed=lambda x, y: 0.1 * x)}),
        (eno.problems.sod(12), {"grid": eno.Grid((0, 1), cells=12, geometry="spherical")}),
    ):
        eno.Simulation(problem).checkpoint(tmp_path / "first")
        with pytest.raises(ValueError, match="belongs to another run"):
            eno.Simulation(replace(problem, **change)).restore(tmp_path / "first")


def test_a_tracers_name_stays_text(tmp_path):
    names = ("=1+1", "a/b <c>", "area")
    problem = eno.Problem(
        eno.Euler(tracers=names), eno.Grid((0, 1), cells=5), (1, 0, 1, 0.1, 0.2, 0.3), eno.Wall(), 0
    )
    solution = eno.solve(problem)
    for suffix in ("nc", "csv", "vts"):
        solution.save(tmp_path / f"run.{suffix}")
    assert_allclose([eno.load(tmp_path / "run.nc")[name][0] for name in names], [0.1, 0.2, 0.3])
    assert ",'=1+1," in (tmp_path / "run.csv").read_text()
    assert np.isclose(solution.to_xarray()["area_"][0, 0], 0.3)

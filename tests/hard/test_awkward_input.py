"""Extreme units, thin geometry, odd times and arrays, and grids that cannot fit."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from support import MAIN_SCHEMES, random_gas, totals

import eno

every_scheme = pytest.mark.parametrize("scheme", MAIN_SCHEMES)
SOD = eno.problems.sod(60)


def sod_in_units(mass, speed, length):
    units = np.array([[mass], [speed], [mass * speed**2]])
    return eno.Problem(
        SOD.equation, eno.Grid((0, length), cells=60), lambda x: units * SOD.initial(x / length),
        SOD.boundary, SOD.t_end * length / speed,
    )  # fmt: skip


@every_scheme
@pytest.mark.parametrize(("factor", "tolerance"), [(2.0**40, 1e-12), (1e12, 1e-9)])
def test_units_do_not_matter(scheme, factor, tolerance):
    expected = eno.solve(SOD, scheme)["density"]
    for units in product((factor, 1 / factor), repeat=3):
        found = eno.solve(sod_in_units(*units), scheme)["density"] / units[0]
        np.testing.assert_allclose(found, expected, rtol=tolerance)


@every_scheme
def test_an_end_time_of_a_femtosecond(scheme):
    assert eno.solve(replace(SOD, t_end=1e-15), scheme).t == 1e-15
    solution = eno.solve(replace(sod_in_units(1, 2e14, 1), t_end=1e-15), scheme)
    np.testing.assert_allclose(solution["density"], eno.solve(SOD, scheme)["density"], rtol=1e-9)


@every_scheme
@pytest.mark.parametrize("equation", [eno.Advection(1), eno.Euler()])
def test_a_small_wave_on_a_large_mean(scheme, equation):
    def profile(mean, height):
        def initial(x):
            wave = mean + height * ((abs(x - 0.3) < 0.15) + np.sin(2 * np.pi * x))
            return (wave, 1, mean) if equation == eno.Euler() else wave

        problem = eno.Problem(equation, eno.Grid((0, 1), cells=60), initial, eno.Periodic(), 0.5)
        return (eno.solve(problem, scheme, dt=0.002).state[0] - mean) / height

    np.testing.assert_allclose(profile(1e6, 1e-2), profile(1, 1e-4), atol=2e-4)


@every_scheme
@pytest.mark.parametrize("axis", [0, 1])
def test_no_mass_crosses_a_wall_under_gravity(scheme, axis):
    def gravity(state, x, y, t):
        return 0, *np.roll([-state[0], 0 * x], axis, 0), -state[1 + axis]

    grid = eno.Grid((0, 1), (0, 1), cells=(11, 8))
    problem = eno.Problem(eno.Euler(), grid, random_gas(grid.shape), eno.Wall(), 0.5, gravity)
    solution = eno.solve(problem, scheme, save_at=0)
    assert totals(solution)[0] == pytest.approx(totals(solution.frames[0])[0], rel=1e-14)
    assert np.take(solution["density"], 0, axis).mean() > 1.1 * solution["density"].mean()


def along(axis, cells, solid, initial, boundary, t_end):
    """A 2D problem, given along x, and transposed if the axis is y."""
    initial = np.broadcast_to(initial, (4, *cells))
    if axis:
        cells, solid, initial = cells[::-1], solid.T, initial[[0, 2, 1, 3]].swapaxes(1, 2)
    grid = eno.Grid(*[(0, n / 60) for n in cells], cells=cells, solid=solid)
    sides = {"xy"[axis]: boundary, "yx"[axis]: eno.Periodic()}
    return eno.Problem(eno.Euler(), grid, initial, sides, t_end)


@every_scheme
@pytest.mark.parametrize("axis", [0, 1])
def test_a_channel_one_cell_wide_is_a_tube(scheme, axis):
    solid = np.ones((60, 7), bool)
    solid[:, [0, 3]] = False  # the first has a wall on the periodic side
    tube = np.insert(SOD.initial(SOD.grid.centers[0]), 2, 0, axis=0)[..., None]
    found = eno.solve(along(axis, (60, 7), solid, tube, eno.Outflow(), 0.2), scheme, dt=0.002)
    channels = np.moveaxis(found["density"], axis, 0)[:, [0, 3]].T
    np.testing.assert_allclose(channels, [eno.solve(SOD, scheme, dt=0.002)["density"]] * 2, 1e-9)


@every_scheme
@pytest.mark.parametrize("axis", [0, 1])
def test_nothing_passes_a_solid_one_cell_thick(scheme, axis):
    solid, initial = np.zeros((20, 7), bool), 10 * random_gas((20, 7))
    solid[[9, 19]] = True  # the last touches the periodic side
    initial[:, 10:] = np.reshape([0.125, 0, 0, 0.1], (4, 1, 1))
    found = eno.solve(along(axis, (20, 7), solid, initial, eno.Periodic(), 0.05), scheme)
    np.testing.assert_array_equal(np.moveaxis(found["density"], axis, 0)[10:19], 0.125)


@every_scheme
def test_a_step_that_does_not_divide_the_output_interval(scheme):
    problem = eno.Problem(eno.Burgers(), eno.Grid((0, 1), cells=8), lambda x: x, eno.Periodic(), 5)
    solution = eno.solve(problem, scheme, dt=0.003, save_at=np.arange(1.0, 6.0))
    assert [(frame.t, frame.steps) for frame in solution.frames] == [
        (k, 334 * k) for k in range(1, 6)
    ]


@every_scheme
def test_a_step_that_is_too_large_or_collapses(scheme):
    with pytest.raises(eno.SolverError, match=r"dt=0\.1 is too large: its Courant number is 7\.1"):
        eno.solve(SOD, scheme, dt=0.1)
    runaway = eno.Problem(
        eno.Burgers(), eno.Grid((0, 1), cells=8), 1, eno.Periodic(), 2, lambda u, x, t: u**2
    )
    with pytest.raises(eno.SolverError, match=r"too small ever to finish, because waves reach"):
        eno.solve(runaway, scheme)


def read_only(array):
    array = array.copy()
    array.flags.writeable = False
    return array


@every_scheme
@pytest.mark.parametrize(
    "convert",
    [
        np.asfortranarray,
        lambda a: np.repeat(a, 2, axis=-1)[..., ::2],
        read_only,
        np.int16,
        np.float32,
        lambda a: a.astype(">f8"),
        np.ndarray.tolist,
    ],
)
def test_any_layout_or_type_of_array(scheme, convert):
    initial = np.round(8 * random_gas((9, 7)))

    def results(form):
        grid = eno.Grid.from_edges(form(np.arange(10.0)), form(np.arange(8.0)))
        given = form(initial)
        problem = eno.Problem(eno.Euler(), grid, given, eno.Inflow(form(initial[:, 0, 0])), 0.1)
        simulation = eno.Simulation(problem, scheme)
        simulation.advance(0.1)
        np.testing.assert_array_equal(given, initial)
        return simulation.state, simulation.rhs(0, form(np.round(4 * simulation.state)))

    np.testing.assert_array_equal(results(convert), results(np.array))


@pytest.mark.parametrize(
    ("build", "size"),
    [
        (lambda: eno.problems.sod(10**13), "at least 560 TB"),
        (lambda: eno.problems.step(3 * 10**6), "at least 168 TB"),
        (lambda: eno.problems.blast_3d(10**5), "at least 56 PB"),
        (lambda: eno.problems.cylinder((10**6, 10**5)), "at least 5.6 TB"),
    ],
)
def test_a_grid_too_large_for_memory(build, size):
    with pytest.raises(MemoryError, match=f"cells needs {size} of memory, but this machine has"):
        build()


def test_a_grid_that_fits_a_scalar_but_not_a_gas(monkeypatch):
    monkeypatch.setattr("eno._core.memory.machine_memory", lambda: 1e8)
    grid = eno.Grid((0, 1), (0, 1), cells=1000)
    eno.Problem(eno.Burgers(), grid, 1, eno.Periodic(), 1)
    with pytest.raises(ValueError, match="needs about 224 MB of memory, but this machine has 100"):
        eno.Problem(eno.Euler(), grid, (1, 0, 0, 1), eno.Periodic(), 1)

"""Atmospheres stay at rest, small waves on them are resolved, and energy is conserved."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from support import quick_and_slow, ring, totals, wavy_edges, wavy_grid

import eno

SCHEMES = ["fv-eno3", "fv-weno5", "fv-mc", "fd-eno3", "fd-weno5"]


def stratified(kind, height):
    if kind == "isothermal":
        return np.exp(-height), np.exp(-height)
    if kind == "isentropic":
        return (1 - height / 3.5) ** 2.5, (1 - height / 3.5) ** 3.5
    exner = 1 + 7 / 3.5 * (np.exp(-height / 7) - 1)  # a constant buoyancy frequency
    return exner**2.5 * np.exp(-height / 7), exner**3.5


def at_rest(grid, potential, boundary, kind="isothermal", t_end=1.0):
    def state(*x):
        density, pressure = stratified(kind, potential(*x))
        return density, *[0] * len(x), pressure

    if boundary == "inflow":
        boundary = eno.Inflow(lambda *x_and_t: state(*x_and_t[:-1]))
    return eno.Problem(eno.Euler(potential=potential), grid, state, boundary, t_end)


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("kind", ["isothermal", "isentropic", "buoyant"])
@pytest.mark.parametrize(
    "side", [eno.Wall(), eno.Wall(mirror=True), eno.Outflow(), "inflow"], ids=str
)
def test_an_atmosphere_stays_at_rest(scheme, kind, side):
    problem = at_rest(
        eno.Grid((0, 1), cells=100), lambda x: x, side, kind, 0.5 if side == "inflow" else 5
    )
    assert eno.solve(problem, scheme)["speed"].max() < 1e-11


def block(x, y):
    return (x > 0.4) & (x < 0.6) & (y < 0.3)


PLACES = {
    "slanted": (eno.Grid((0, 1), (0, 1), cells=(20, 15)), lambda x, y: 0.6 * x - 0.8 * y),
    "solid": (eno.Grid((0, 1), (0, 1), cells=(20, 15), solid=block), lambda x, y: y),
    "3D": (eno.Grid(*[(0, 1)] * 3, cells=(7, 8, 9)), lambda x, y, z: z + x * y),
    "star": (eno.Grid((0, 1), cells=40, geometry="spherical"), lambda r: r**2),
    "cylinder": (
        eno.Grid((0, 1), (0, 1), cells=(14, 11), geometry="cylindrical"),
        lambda z, r: z + r**2,
    ),
    "stretched": (eno.Grid.from_edges(wavy_edges(30)), lambda x: x),
    "curved": (wavy_grid((18, 14)), lambda x, y: y),
    "planet": (ring((10, 24)), lambda x, y: -1 / np.hypot(x, y)),
}


@pytest.mark.parametrize(
    ("place", "scheme"),
    [*((k, "fv-eno3") for k in PLACES), *((k, "fd-weno5") for k in list(PLACES)[:5])],
)
def test_so_it_does_on_every_grid(place, scheme):
    sides = {"x": eno.Wall(), "y": eno.Periodic()} if place == "planet" else eno.Wall()
    solution = eno.solve(at_rest(*PLACES[place], sides, "isentropic", 0.5), scheme)
    assert np.nanmax(solution["speed"]) < 1e-11


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("kind", ["isothermal", "isentropic"])
def test_a_tiny_pulse_is_resolved(scheme, kind):
    def wave(cells, pulse, scheme):
        return eno.solve(eno.problems.atmosphere(cells, kind, pulse), scheme)["velocity"] / pulse

    fine = wave(900, 1e-4, "fd-weno5")[4::9]
    assert np.abs(wave(100, 1e-6, scheme) - fine).max() < 0.04 * np.abs(fine).max()


@pytest.mark.parametrize("scheme", ["fv-eno3", "fv-weno5", "fd-weno5"])
@pytest.mark.parametrize("side", [eno.Wall(), eno.Wall(mirror=True), eno.Outflow()], ids=str)
def test_a_pulse_does_not_grow_at_the_sides(scheme, side):
    sides = {"xmin": eno.Wall(mirror=side == eno.Wall(mirror=True)), "xmax": side}
    problem = replace(eno.problems.atmosphere(50, pulse=1e-6), boundary=sides, t_end=30)
    assert eno.solve(problem, scheme)["speed"].max() < 1e-6


@pytest.mark.parametrize(
    ("place", "scheme"),
    [
        *((k, "fv-eno3") for k in PLACES if k != "3D"),
        ("slanted", "fv-weno5"),
        *((k, "fd-weno5") for k in list(PLACES)[:5]),
    ],
)
def test_energy_with_the_potential_is_conserved(place, scheme):
    grid, potential = PLACES[place]
    sides = {"x": eno.Wall(), "y": eno.Periodic()} if place == "planet" else eno.Wall()
    still = at_rest(grid, potential, sides, t_end=0.4)

    def blast(*x):
        *rest, pressure = still.initial(*x)
        return *rest, pressure * (1 + 5 * (np.abs(x[0] - 0.3) < 0.15))

    simulation = eno.Simulation(replace(still, initial=blast), scheme)

    def energy():
        state, heights = simulation.state, potential(*grid.centers)
        return ((state[-1] + state[0] * heights) * grid.volumes)[~grid.solid].sum()

    before, mass = energy(), totals(simulation.solution())[0]
    simulation.advance(0.4)
    assert energy() == pytest.approx(before, rel=1e-13)
    assert totals(simulation.solution())[0] == pytest.approx(mass, rel=1e-13)


@pytest.mark.parametrize(
    ("scheme", "order"),
    [("fv-eno3", 2.8), ("fv-eno4", 3.6), ("fv-weno5-z", 4.6), ("fd-weno5-z", 4.6)],
)
def test_a_steady_stream_through_a_potential_has_the_order_of_the_scheme(scheme, order):
    def stream(x, t=0.0):
        density = 1 + 0.2 * np.sin(2 * np.pi * x)
        return density, 0.3 / density, density**1.4

    def potential(x):
        density, speed, pressure = stream(x)
        return -(speed**2) / 2 - 3.5 * pressure / density

    def make(cells):
        grid, gas = eno.Grid((0, 1), cells=cells), eno.Euler(potential=potential)
        return eno.Problem(gas, grid, stream, eno.Periodic(), 0.5, exact=stream)

    assert eno.convergence(make, scheme, [40, 80]).orders()[0] > order


@pytest.mark.parametrize("scheme", ["fv-eno3", "fd-weno5"])
@pytest.mark.parametrize("pressure", [1, 1e-4])
def test_a_periodic_box_falls_freely(scheme, pressure):
    gas, grid = eno.Euler(potential=lambda x, y: 2 * y), eno.Grid((0, 1), (0, 1), cells=(6, 9))
    solution = eno.solve(eno.Problem(gas, grid, (1, 0, 0, pressure), eno.Periodic(), 0.5), scheme)
    assert_allclose(solution["velocity_y"], -1, rtol=1e-11)
    assert_allclose(solution["pressure"], pressure, atol=1e-10)


@quick_and_slow(
    ("scheme", "cells", "within"),
    [("fd-weno5", 20, 0.15)],
    [("fv-eno3", 64, 0.05), ("fd-weno5", 64, 0.05)],
)
def test_rayleigh_taylor_grows_at_the_linear_rate(scheme, cells, within):
    problem = replace(eno.problems.rayleigh_taylor(cells, 1e-5), t_end=5)
    frames = eno.solve(problem, scheme, save_at=[3, 5], threads=2).frames
    x, y = problem.grid.centers
    mode = np.cos(4 * np.pi * x) * np.exp(-4 * np.pi * np.abs(y))
    early, late = ((frame.state[2] * mode).sum() for frame in frames)
    assert np.log(late / early) / 2 == pytest.approx(np.sqrt(0.1 * 4 * np.pi / 3), rel=within)


def test_mirrored_data_give_the_mirrored_answer():
    def run(sense):
        gas = eno.Euler(potential=lambda x: (sense * x + 1) ** 2 / 4, tracers=["dye"])
        blast = np.array([[1, 0.1 * sense, 1, 0]] * 20 + [[2, 0, 3, 1]] * 20).T[:, ::sense]
        return eno.solve(
            eno.Problem(gas, eno.Grid((-1, 1), cells=40), blast, eno.Wall(), 0.5)
        ).state

    assert_array_equal(run(1), run(-1)[:, ::-1] * [[1], [-1], [1], [1]])


def test_a_bad_potential_is_refused():
    line = eno.Grid((0, 1), cells=20)
    with pytest.raises(TypeError, match="function of the coordinates"):
        eno.Euler(potential=9.81)
    with pytest.raises(TypeError, match=r"potential must be a function of \(x\)"):
        eno.Problem(eno.Euler(potential=lambda x, y: y), line, (1, 0, 1), eno.Wall(), 1)
    with pytest.raises(ValueError, match=r"potential is not finite in cell \(0,\)"):
        eno.solve(
            eno.Problem(
                eno.Euler(potential=lambda x: np.log(x - 0.5)), line, (1, 0, 1), eno.Wall(), 1
            )
        )
    with pytest.raises(ValueError, match="no stages in which to add gravity"):
        eno.solve(eno.problems.atmosphere(), "hancock")

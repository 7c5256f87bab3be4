"""Steady states against exact ones."""

from dataclasses import replace

import numpy as np
import pytest
import steady_flows
from numpy.testing import assert_allclose
from support import order_between

import eno
from eno import FiniteDifference, FiniteVolume, problems

slow = pytest.mark.slow
RIPPLES = pytest.mark.xfail(raises=AssertionError, reason="smooth WENO leaves ripples of 0.5%")
THROUGH = {"xmin": eno.Inflow(1.0), "xmax": eno.Outflow()}


def settle(problem, scheme=None):
    solution = eno.solve_steady(problem, scheme)
    assert solution.residuals[-1] <= 1e-8
    return solution


def smooth(order):
    return eno.WENO(order, "smooth")


@pytest.mark.parametrize("cells", [(36, 24), pytest.param((120, 80), marks=slow)])
def test_the_ramp(cells):
    pressure = settle(problems.ramp(cells))["pressure"]
    assert_allclose(pressure[cells[0] // 2 :, 0], 1.7066, rtol=0.005)  # NACA Report 1135
    assert pressure[cells[0] // 2 :].max() < 1.7066 + 0.02 * 0.7066


@pytest.mark.parametrize(
    ("wall", "bounds", "cells", "error"),
    [
        ("ymin", (4, 1), (48, 16), 0.01),
        ("xmax", (1, 4), (16, 48), 0.01),
        pytest.param("zmin", (4, 1, 1), (48, 2, 16), 0.01, marks=slow),
        pytest.param("ymin", (4, 1), (240, 60), 0.002, marks=[slow, RIPPLES]),
    ],
)
def test_a_regular_reflection(wall, bounds, cells, error):
    grid = eno.Grid(*[(0, size) for size in bounds], cells=cells)
    solution = settle(steady_flows.reflection(grid, wall))
    x, y = grid.centers[wall[0] == "x"], grid.centers["xyz".index(wall[0])]
    y = y if "min" in wall else 1 - y
    regions = [(x < 0.6) & (y < 0.3), (abs(x - 1.9) < 0.3) & (y > 0.7), (x > 3.4) & (y < 0.2)]
    for region, state in zip(regions, steady_flows.reflection_states(), strict=True):
        assert_allclose(solution["pressure"][region], state[3], rtol=error)


@pytest.mark.parametrize(
    ("cells", "error"), [((30, 20), 0.01), pytest.param((120, 60), 0.002, marks=slow)]
)
def test_the_cylinder(cells, error):
    pressure = settle(problems.cylinder(cells))["pressure"]
    at_wall = 1.5 * pressure[:, 0] - 0.5 * pressure[:, 1]
    assert at_wall.max() == pytest.approx(12.061, rel=error)  # Rayleigh's, behind a normal shock
    assert_allclose(pressure, pressure[::-1], rtol=1e-6)


@slow
@pytest.mark.parametrize(("cells", "mach"), [(80, 2), (70, 2), (90, 2.5), (80, 6)])
def test_a_bow_shock_finds_its_place_from_afar(cells, mach):
    pitot = (1.2 * mach**2) ** 3.5 * (6 / (7 * mach**2 - 1)) ** 2.5
    assert settle(problems.cylinder(cells, mach))["pressure"].max() == pytest.approx(pitot, 0.01)


@pytest.mark.parametrize(("back_pressure", "error"), [(0.6784, 5e-3), (0.995, 1e-4), (0.1, 1e-5)])
def test_the_nozzle(back_pressure, error):
    assert settle(problems.nozzle(back_pressure=back_pressure)).error("l1", "pressure") < error


@pytest.mark.parametrize("cells", [(48, 16), pytest.param((96, 32), marks=slow)])
def test_the_entropy_over_a_bump_falls_at_third_order(cells):
    coarse, fine = (settle(steady_flows.bump(np.multiply(cells, k).tolist())) for k in (1, 2))
    assert order_between(*map(steady_flows.entropy_error, (coarse, fine))) > 3


@pytest.mark.parametrize("is_turned", [False, True])
def test_very_thin_cells_at_a_curved_wall(is_turned):
    plain, thin = (steady_flows.bump((48, 24), clustering) for clustering in (0, 12))
    if is_turned:
        grid = eno.CurvilinearGrid.from_nodes(*(x.T for x in thin.grid.nodes))
        swapped = {"yx"[k[0] == "y"] + k[1:]: side for k, side in thin.boundary.items()}
        thin = replace(thin, grid=grid, boundary=swapped)
    pressure = settle(plain)["pressure"]
    lowest = (1.5 * pressure[:, 0] - 0.5 * pressure[:, 1]).min()
    assert settle(thin)["pressure"].min() == pytest.approx(lowest, rel=0.01)


@slow
def test_very_thin_cells_at_a_flat_wall():
    heights = np.concatenate([[0], np.geomspace(1e-5, 0.05, 13), np.linspace(0.125, 1, 12)])
    solution = settle(steady_flows.reflection(eno.Grid.from_edges(np.linspace(0, 4, 41), heights)))
    assert_allclose(
        solution["pressure"][-8:, 0].mean(), steady_flows.reflection_states()[2][3], rtol=0.01
    )


@pytest.mark.parametrize(
    ("given", "used"),
    [
        (None, FiniteVolume(smooth(5))),
        ("fv-eno1", FiniteVolume("eno1")),
        ("fv-eno2", FiniteVolume(smooth(3))),
        ("fv-eno4", FiniteVolume(smooth(7))),
        ("fv-ppm", FiniteVolume(smooth(5))),
        (FiniteVolume("mc", "hllc", "roe"), FiniteVolume(smooth(3), "hllc")),
        (FiniteVolume("weno5-z", "lax-friedrichs"), FiniteVolume(smooth(5), "lax-friedrichs")),
        ("fd-esweno3", FiniteDifference(smooth(3), "llf")),
        (FiniteDifference("eno3", sharpen="subcell"), FiniteDifference(smooth(5), "llf")),
        (FiniteDifference("weno5", "lf"), FiniteDifference(smooth(5), "lf")),
    ],
)
def test_the_residual_is_that_of_the_scheme_named(given, used):
    problem = problems.nozzle(60)
    solution = settle(problem, given)
    assert solution.scheme == used
    simulation = eno.Simulation(problem, used)
    first, last = (np.abs(simulation.rhs(0, x)).max() for x in (simulation.state, solution.state))
    assert last < 1e-7 * first
    assert solution.error("l1", "pressure") < 0.1


@pytest.mark.parametrize("scheme", [None, "fd-weno5"])
@pytest.mark.parametrize("velocity", [(1, 0.5), (-0.4, -1)])
def test_the_order_of_advection(scheme, velocity):
    def exact(x, y, t=0):
        return np.sin(4 * (velocity[0] * y - velocity[1] * x))

    def error(cells):
        grid = eno.Grid((0, 1), (0, 1), cells=cells)
        ends = ("min", "max")[:: int(np.sign(velocity[0]))]
        sides = {x + ends[0]: eno.Inflow(exact) for x in "xy"}
        sides |= {x + ends[1]: eno.Outflow() for x in "xy"}
        problem = eno.Problem(eno.Advection(velocity), grid, 0.0, sides, 0, exact=exact)
        return settle(problem, scheme).error()

    assert order_between(error((20, 16)), error((40, 32))) > 3


@pytest.mark.parametrize("kind", ["source", "stiff_source"])
def test_a_source(kind):
    terms = {kind: lambda u, x, t: -2 * u**2, "exact": lambda x, t: np.exp(-2 * x)}
    problem = eno.Problem(eno.Burgers(), eno.Grid((0, 1), cells=50), 0.5, THROUGH, 1, **terms)
    assert settle(problem).error() < 1e-4


def test_a_law_of_ones_own_with_a_shock():
    """Three straight waves meet at (0.75, 0.5), and go on as a shock of slope 2."""
    law = eno.ConservationLaw([lambda q: q**2 / 2, lambda q: q], ["u"])
    sides = {"xmin": eno.Inflow(1.5), "xmax": eno.Inflow(-0.5), "ymax": eno.Outflow()}
    sides["ymin"] = eno.Inflow(lambda x, y, t: 1.5 - 2 * x)
    grid = eno.Grid((0, 1), (0, 1), cells=(30, 24))
    u, (x, y) = settle(eno.Problem(law, grid, 0.0, sides, 1))["u"], grid.centers
    fan = (y < 0.3) & (x > 1.5 * y + 0.1) & (x < 0.9 - y / 2)
    assert_allclose(u[fan], ((1.5 - 2 * x) / (1 - 2 * y))[fan], atol=0.02)
    assert_allclose(u[(y > 0.6) & (x < 0.4 + y / 2)], 1.5, atol=0.02)


def test_a_system_in_which_one_variable_dies_away():
    sound = problems.acoustics(30)
    sides = {"xmin": eno.Inflow((2.0, 0.0)), "xmax": eno.Wall()}
    solution = settle(replace(sound, initial=(0.0, 0.0), boundary=sides))
    assert_allclose(solution.state.T, [[2, 0]] * 30, atol=1e-6)


@pytest.mark.parametrize(
    ("problem", "error"),
    [
        (problems.bump(), 0.01),
        (problems.rough_channel(50), 1e-4),
        (problems.cone((36, 24)), 5e-3),
    ],
    ids=["bed", "friction", "cone"],
)
def test_added_terms(problem, error):
    assert settle(problem).error() < error


def test_a_stream_that_climbs_against_gravity():
    gas, inflow = eno.Euler(potential=lambda x: x), (1.0, 3.0, 1.0)
    sides = {"xmin": eno.Inflow(inflow), "xmax": eno.Outflow()}
    solution = settle(eno.Problem(gas, eno.Grid((0, 1), cells=40), inflow, sides, 1))
    density, speed, pressure = (solution[name] for name in solution.fields[:3])
    bernoulli = speed**2 / 2 + 3.5 * pressure / density + solution.grid.centers[0]
    assert_allclose(bernoulli, 8, rtol=1e-3)
    assert_allclose(density * speed, 3, rtol=1e-3)


def test_a_tracer_fills_the_nozzle():
    nozzle = problems.nozzle(60)
    sides = {"xmin": eno.Inflow((1, 0.1, 1, 0.3)), "xmax": nozzle.boundary["xmax"]}
    marked = replace(
        nozzle, equation=eno.Euler(tracers=["dye"]), initial=(1, 0, 1, 0), boundary=sides
    )
    assert_allclose(settle(marked)["dye"], 0.3, atol=1e-5)


def test_solid_cells_are_a_wall():
    grid = eno.Grid((0, 4), (-0.25, 1), cells=(48, 20), solid=lambda x, y: y < 0)
    plain = eno.Grid((0, 4), (0, 1), cells=(48, 16))
    with_solid, without = (settle(steady_flows.reflection(x))["pressure"] for x in (grid, plain))
    assert_allclose(with_solid[:, 4:], without, rtol=1e-5)


def test_a_closed_pond_keeps_its_water():
    water = eno.ShallowWater(bed=lambda x: 0.3 * np.sin(np.pi * x) ** 2)
    grid = eno.Grid.from_edges(np.linspace(0, 1, 31) ** 1.2)
    solution = settle(eno.Problem(water, grid, lambda x: (1 + x / 5, 0), eno.Wall(), 1))
    assert_allclose(solution["surface"], 1.1 + 0.15, rtol=1e-6)


@pytest.mark.parametrize("problem", [problems.lake((15, 10)), problems.atmosphere(20, pulse=0)])
def test_a_steady_guess_is_left_alone(problem):
    solution = eno.solve_steady(problem)
    assert solution.steps == 0
    assert solution.error() < 1e-14


def test_units_change_nothing():
    nozzle, (density, pressure) = problems.nozzle(60), (2.0**-10, 2.0**30)
    sides = {
        "xmin": eno.Reservoir(density, pressure),
        "xmax": eno.Outflow(pressure=0.6784 * pressure),
    }
    scaled = settle(replace(nozzle, initial=(density, 0, pressure), boundary=sides))
    plain = settle(nozzle)
    assert_allclose(scaled["pressure"] / pressure, plain["pressure"], rtol=1e-6)
    assert_allclose(scaled.residuals[:10], plain.residuals[:10], rtol=1e-3)


@pytest.mark.parametrize(
    ("scheme", "axis", "dims"), [(None, 0, 2), ("fd-weno5", 1, 2), (None, 2, 3)]
)
def test_couette_flow(scheme, axis, dims):
    """The lower wall is adiabatic, and the upper one slides and is held at 1."""
    along, name = (axis + 1) % dims, "xyz"[axis]
    grid = eno.Grid(*[(0, 1)] * dims, cells=[16 if k == axis else 2 + k for k in range(dims)])
    sides = dict.fromkeys("xyz"[:dims], eno.Periodic()) | {name: eno.NoSlip()}
    sides[name + "max"] = eno.NoSlip(0.8 * np.eye(dims)[along], 1)
    gas, y = eno.NavierStokes(viscosity=0.01), grid.centers[axis]
    solution = settle(eno.Problem(gas, grid, (1, *[0] * dims, 1), sides, 1), scheme)
    assert_allclose(solution["temperature"], 1 + 0.72 * 0.8**2 / 7 * (1 - y**2), rtol=1e-3)
    assert_allclose(solution["velocity_" + "xyz"[along]], 0.8 * y, atol=8e-4)
    assert solution["density"].mean() == pytest.approx(1, rel=1e-12)


def test_diffusion_alone():
    heat, grid = eno.Advection(0, diffusivity=0.5), eno.Grid((0, 1), cells=200)
    terms = {"source": lambda u, x, t: 1 + 0 * u, "exact": lambda x, t: x * (1 - x)}
    assert settle(eno.Problem(heat, grid, 0.0, eno.Inflow(0.0), 1, **terms)).error() < 1e-5


def test_a_stream_that_runs_along_an_open_side():
    """At the inlet's top corner it neither enters nor leaves."""
    assert settle(problems.flat_plate((60, 30))).steps < 30


@pytest.mark.parametrize("cells", [96, pytest.param(256, marks=slow)])
def test_an_airfoil_with_very_thin_cells_at_its_wall_and_wake(cells):
    """Vassberg and Jameson (2010)."""
    problem = replace(problems.airfoil(cells), grid=steady_flows.thin_c_grid(cells))
    lift, drag = steady_flows.lift_and_drag(settle(problem))
    assert lift == pytest.approx(0.35, rel=0.04)
    assert drag == pytest.approx(0.0226, rel=0.05)

"""Finite volumes on curvilinear grids."""

from dataclasses import replace

import numpy as np
import pytest
from support import (
    GAS_SPLITTINGS,
    SOLVERS,
    density_wave,
    order_between,
    random_gas,
    ring,
    rough_grid,
    totals,
    wavy_grid,
)

import eno

GRIDS = {
    "wavy mapping": lambda: wavy_grid((18, 13)),
    "wavy nodes": lambda: wavy_grid((18, 13), from_nodes=True),
    "rough mapping": lambda: rough_grid((18, 13), from_nodes=False),
    "rough nodes": lambda: rough_grid((18, 13)),
}
STREAM = (1.0, 0.7, -0.4, 1.0)
O_GRID = {"x": eno.Wall(), "y": eno.Periodic()}


def turned_box(cells, angle, flip=1):
    def mapping(xi, eta):
        z = (xi + 1j * flip * eta) * np.exp(1j * angle)
        return z.real, z.imag

    return eno.CurvilinearGrid.from_mapping(mapping, (0, 1), (0, 1), cells=cells)


@pytest.mark.parametrize("grid", GRIDS)
@pytest.mark.parametrize("scheme", ["fv-eno1", "fv-eno2", "fv-eno3", "fv-eno4", "fv-weno5"])
@pytest.mark.parametrize("boundary", [eno.Periodic(), eno.Inflow(STREAM)])
def test_a_uniform_flow_stays_uniform(grid, scheme, boundary):
    solution = eno.solve(eno.Problem(eno.Euler(), GRIDS[grid](), STREAM, boundary, 0.3), scheme)
    assert np.abs(solution.state.T - eno.Euler().to_conserved(STREAM)).max() < 1e-13


@pytest.mark.parametrize("mirror", [False, True])
def test_a_stream_along_straight_walls_stays_uniform(mirror):
    boundary = {"x": eno.Periodic(), "y": eno.Wall(mirror)}
    problem = eno.Problem(eno.Euler(), rough_grid((18, 13)), (1, 0.7, 0, 1), boundary, 0.3)
    assert np.ptp(eno.solve(problem).state, axis=(1, 2)).max() < 1e-13


@pytest.mark.parametrize("inner", [1.0, 0.0])
def test_gas_stays_at_rest_on_an_o_grid_and_on_a_disc(inner):
    solution = eno.solve(eno.Problem(eno.Euler(), ring((6, 17), inner), (1, 0, 0, 1), O_GRID, 0.5))
    assert solution["speed"].max() < 1e-13


@pytest.mark.parametrize("grid", GRIDS)
@pytest.mark.parametrize("variables", ["characteristic", "primitive", "conserved"])
def test_everything_is_conserved(grid, variables):
    problem = eno.Problem(eno.Euler(), GRIDS[grid](), random_gas((18, 13)), eno.Periodic(), 0.1)
    end = eno.solve(problem, eno.FiniteVolume("eno3", variables=variables), save_at=0)
    assert totals(end) == pytest.approx(totals(end.frames[0]), rel=0, abs=1e-14)


@pytest.mark.parametrize("mirror", [False, True])
def test_curved_walls_and_solids_keep_mass_and_energy(mirror):
    grid = eno.CurvilinearGrid.from_nodes(
        *ring((9, 31)).nodes, solid=lambda x, y: np.hypot(x - 1.5, y) < 0.3
    )
    boundary = {"x": eno.Wall(mirror), "y": eno.Periodic()}
    end = eno.solve(
        eno.Problem(eno.Euler(), grid, random_gas(grid.shape), boundary, 0.5), save_at=0
    )
    assert totals(end)[[0, 3]] == pytest.approx(totals(end.frames[0])[[0, 3]], rel=1e-14)
    assert np.array_equal(np.isnan(end["density"]), grid.solid)


@pytest.mark.parametrize("from_nodes", [False, True])
@pytest.mark.parametrize(("scheme", "order"), [("fv-eno3", 3), ("fv-eno4", 4), ("fv-weno5-z", 5)])
def test_design_order_on_a_wavy_grid(from_nodes, scheme, order):
    def wave(cells):
        return density_wave(wavy_grid(cells, from_nodes), t_end=0.02)

    cells = [(48, 36), (96, 72)] if order != 4 else [(96, 72), (192, 144)]
    assert eno.convergence(wave, scheme, cells).orders()[0] > order - 0.25


@pytest.mark.parametrize("from_nodes", [False, True])
def test_order_with_curved_walls(from_nodes):
    def vortex(cells):
        problem = replace(eno.problems.supersonic_vortex(cells), t_end=1.0)
        nodes = eno.CurvilinearGrid.from_nodes(*problem.grid.nodes)
        return replace(problem, grid=nodes) if from_nodes else problem

    assert eno.convergence(vortex, "fv-eno3", [(40, 12), (80, 24)]).orders()[0] > 2.7


def test_point_values_keep_the_order():
    waves = (density_wave(wavy_grid(cells), t_end=0) for cells in ((48, 36), (96, 72)))
    errors = [eno.solve(wave, "fv-eno4").error(pointwise=True) for wave in waves]
    assert order_between(*errors) > 3.7


def test_a_source_keeps_the_order():
    def exact(x, y, t=0.0):
        return 1 / (1 / (2 + np.sin(2 * np.pi * (x + y - t / 2))) + t)

    def decay(cells):
        return eno.Problem(
            eno.Advection((1, -0.5)), wavy_grid(cells), exact, eno.Periodic(), 0.05,
            source=lambda u, x, y, t: -(u**2), exact=exact,
        )  # fmt: skip

    assert eno.convergence(decay, "fv-weno5-z", [(32, 24), (64, 48)]).orders()[0] > 4.3


@pytest.mark.slow
@pytest.mark.parametrize("solver", [None, *SOLVERS, *GAS_SPLITTINGS])
@pytest.mark.parametrize("flip", [1, -1])
def test_a_turned_box_gives_the_turned_answer(solver, flip):
    turn, cells = np.exp(0.7j), (14, 11)

    def flow(x, y):
        wave = np.sin(2 * np.pi * x + 1) * np.cos(2 * np.pi * y + 2)
        return (
            1 + 0.2 * wave,
            0.3 + 0.1 * np.cos(3 * x + y),
            0.1 * np.sin(x + 3 * y),
            1 + 0.1 * wave,
        )

    def turned_flow(x, y, t=0.0):
        z = (x + 1j * y) / turn
        density, u, v, pressure = flow(z.real, flip * z.imag)
        velocity = (u + 1j * flip * v) * turn
        return density, velocity.real, velocity.imag, pressure

    def run(grid, initial):
        boundary = {
            "xmin": eno.Inflow(lambda x, y, t: initial(x, y)),
            "xmax": eno.Outflow(),
            "ymin": eno.Wall(),
            "ymax": eno.Wall(mirror=True),
        }
        problem = eno.Problem(eno.Euler(), grid, initial, boundary, 0.1)
        return eno.solve(
            problem, eno.FiniteVolume(eno.WENO(5, eps=1e-6) if flip < 0 else "eno3", solver)
        )

    plain, turned = (
        run(eno.Grid((0, 1), (0, 1), cells=cells), flow),
        run(turned_box(cells, 0.7, flip), turned_flow),
    )
    momentum = (plain.state[1] + 1j * flip * plain.state[2]) * turn
    expected = np.array([plain.state[0], momentum.real, momentum.imag, plain.state[3]])
    assert turned.steps == plain.steps
    assert turned.state == pytest.approx(expected, abs=1e-11)


@pytest.mark.parametrize("solver", SOLVERS)
def test_burgers_equation_keeps_its_order(solver):
    def burgers(cells):
        def mapping(xi, eta):
            return 2 * eta + 0.1 * np.sin(2 * np.pi * xi), 0.2 * np.sin(2 * np.pi * eta) - 2 * xi

        grid = eno.CurvilinearGrid.from_mapping(mapping, (0, 1), (0, 1), cells=cells)
        return replace(eno.problems.burgers_2d(), grid=grid, t_end=0.05)

    table = eno.convergence(burgers, eno.FiniteVolume("weno5-z", solver), [(48, 36), (96, 72)])
    assert table.orders()[0] > 3.7


def test_a_wind_carries_a_hump_round_an_o_grid():
    def hump(x, y, t=0.0):
        return np.hypot(x, y) * np.exp(np.cos(np.arctan2(y, x) + t))

    def spin(cells):
        advection = eno.Advection(lambda x, y: (y, -x))
        return eno.Problem(advection, ring(cells), hump, O_GRID, 1.0, exact=hump)

    assert eno.convergence(spin, "fv-eno3", [(6, 40), (12, 80)]).orders()[0] > 2.7


def test_the_safeguards_keep_a_near_vacuum_positive():
    def parting(x, y):
        return 1, 8 * np.sign(x - 0.5), 8 * np.sign(y - 0.5), 0.01

    problem = eno.Problem(eno.Euler(), wavy_grid((26, 20)), parting, eno.Periodic(), 0.04)
    end = eno.solve(problem, eno.FiniteVolume("eno3", "roe"), save_at=0)
    assert end.stats["order_reductions"] > 0 < end.stats["flux_blends"]
    assert min(end["density"].min(), end["pressure"].min()) > 0
    assert totals(end) == pytest.approx(totals(end.frames[0]), abs=1e-12)


def test_tiles_and_threads_change_nothing():
    problem = density_wave(wavy_grid((40, 270)), t_end=0.002)
    one, two = (eno.solve(problem, threads=threads) for threads in (1, 2))
    assert np.array_equal(one.state, two.state)
    assert one.error("linf") < 1e-4


def test_vorticity_is_taken_in_physical_space():
    problem = eno.Problem(
        eno.Euler(), wavy_grid((30, 20)), lambda x, y: (1, -y, 2 * x, 1), eno.Outflow(), 0
    )
    assert eno.solve(problem)["vorticity"] == pytest.approx(3, rel=0.01)


def test_flux_based_schemes_are_refused():
    with pytest.raises(ValueError, match="needs a uniform Cartesian grid; use FiniteVolume"):
        eno.Simulation(eno.problems.obstacle(12), "fd-weno5")

from dataclasses import replace

import numpy as np
import pytest
from support import SOLVERS, density_wave, random_gas, totals, wavy_edges

import eno

GAS = eno.Euler()
SCHEMES = [
    *(f"fv-eno{order}" for order in range(1, 7)),
    *("fv-weno3", "fv-weno5", "fv-weno9", "fv-upwind4", "fv-upwind5"),
    *("fd-eno3", "fd-weno5", "fd-esweno5", eno.FiniteDifference("eno2", "nfa")),
]


def box_with_block(initial, scheme):
    stretched = eno.Simulation(eno.problems.sod(), scheme).scheme._averaged
    grid = eno.Grid.from_edges(
        wavy_edges(30) if stretched else np.linspace(0, 1, 31),
        np.linspace(0, 1, 22),
        solid=lambda x, y: (abs(x - 0.6) < 0.15) & (abs(y - 0.4) < 0.2),
    )
    return eno.Problem(GAS, grid, initial, eno.Wall(), 0.15)


def blast(x, y):
    return 1, 0.3, -0.2, np.where(np.hypot(x - 0.3, y - 0.5) < 0.12, 10, 0.1)


@pytest.mark.parametrize(
    "scheme", [*SCHEMES, *(eno.FiniteVolume("eno3", name) for name in SOLVERS)]
)
def test_a_closed_box_keeps_its_mass_and_energy(scheme):
    solution = eno.solve(box_with_block(blast, scheme), scheme, save_at=0)
    np.testing.assert_allclose(
        totals(solution)[[0, 3]], totals(solution.frames[0])[[0, 3]], rtol=1e-14
    )


@pytest.mark.parametrize(
    "scheme",
    ["fv-eno1", "fv-eno3", "fv-eno5", "fv-weno5", "fd-weno5", eno.FiniteVolume("eno3", "exact")],
)
@pytest.mark.parametrize("junk", [np.nan, -1.0, 1e300])
def test_what_solid_cells_hold_does_not_matter(scheme, junk):
    problem = replace(
        box_with_block(blast, scheme), source=lambda q, x, y, t: (0, 0, -q[0], -q[2]), t_end=0.03
    )
    clean, dirty = eno.Simulation(problem, scheme), eno.Simulation(problem, scheme)
    solid = problem.grid.solid
    dirty.state[:, solid] = junk
    for simulation in (clean, dirty):
        simulation.advance(problem.t_end)
    np.testing.assert_array_equal(clean.state[:, ~solid], dirty.state[:, ~solid])
    assert clean.solution().stats == dirty.solution().stats


@pytest.mark.parametrize("axis", [0, 1])
def test_solid_cells_act_as_a_wall_does(axis):
    initial = random_gas((16, 12))
    part = (slice(None),) * (axis + 1) + (slice(3, -2),)
    solid = np.ones((16, 12), dtype=bool)
    solid[part[1:]] = False
    inner = initial[part].shape[1:]
    walled = eno.Problem(
        GAS, eno.Grid((0, inner[0]), (0, inner[1]), cells=inner), initial[part], eno.Wall(), 2
    )
    filled = eno.Problem(
        GAS, eno.Grid((0, 16), (0, 12), cells=(16, 12), solid=solid), initial, eno.Wall(), 2
    )
    np.testing.assert_array_equal(eno.solve(filled).state[part], eno.solve(walled).state)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_maze_across_periodic_sides(scheme):
    """Thin walls and channels, shifted round the sides, give the shifted answer."""
    solid, initial = np.random.default_rng(1).random((14, 11)) < 0.25, random_gas((14, 11))

    def run(shift):
        grid = eno.Grid((0, 14), (0, 11), cells=(14, 11), solid=np.roll(solid, shift, (0, 1)))
        problem = eno.Problem(GAS, grid, np.roll(initial, shift, (1, 2)), eno.Periodic(), 2)
        return eno.solve(problem, scheme, save_at=0)

    plain = run((0, 0))
    np.testing.assert_array_equal(run((5, 3)).state, np.roll(plain.state, (5, 3), (1, 2)))
    np.testing.assert_allclose(totals(plain)[[0, 3]], totals(plain.frames[0])[[0, 3]], rtol=1e-14)


@pytest.mark.parametrize(
    "scheme",
    [
        *SCHEMES[:6],
        "fd-eno4",
        eno.FiniteVolume(eno.WENO(5, eps=0)),
        eno.FiniteDifference(eno.WENO(7, eps=0)),
    ],
)
@pytest.mark.parametrize("axis", [0, 1])
def test_a_mirror_wall_is_a_plane_of_symmetry(scheme, axis):
    half = random_gas((9, 7))
    image = np.flip(half, axis + 1).copy()
    image[axis + 1] *= -1

    def run(initial, boundary):
        nx, ny = initial.shape[1:]
        grid = eno.Grid((0, nx), (0, ny), cells=(nx, ny))
        sides = {"xy"[axis]: boundary, "yx"[axis]: eno.Periodic()}
        return eno.solve(eno.Problem(GAS, grid, initial, sides, 1), scheme).state

    whole = run(np.concatenate([half, image], axis + 1), eno.Periodic())
    np.testing.assert_allclose(
        run(half, eno.Wall(mirror=True)), np.split(whole, 2, axis + 1)[0], atol=1e-13
    )


@pytest.mark.parametrize("kind", ["inside", "riemann"])
def test_a_wall_pushes_with_its_pressure_alone(kind):
    problem = eno.Problem(GAS, eno.Grid((0, 8), cells=8), (2, 0.5, 3), eno.Wall(pressure=kind), 1)
    simulation = eno.Simulation(problem, eno.FiniteVolume("eno3", "exact"))
    reflected = eno.riemann.solve(GAS, (2, 0.5, 3), (2, -0.5, 3)).states[1]
    pressure = 3 if kind == "inside" else reflected[-1]
    flux = np.array([1, 0.5 + 3, 0.5 * (3 / 0.4 + 0.25 + 3)])
    assert simulation.rhs(0, simulation.state)[:, -1] == pytest.approx(flux - (0, pressure, 0))


def sound_wave(cells, t_end):
    def exact(x, t):
        compression = 1e-7 * np.cos(np.pi * x) * np.cos(np.pi * t)
        return 1 + compression, 1e-7 * np.sin(np.pi * x) * np.sin(np.pi * t), 1 / 1.4 + compression

    grid = eno.Grid((0, 1), cells=cells)
    return eno.Problem(GAS, grid, lambda x: exact(x, 0), eno.Wall(), t_end, exact=exact)


@pytest.mark.parametrize("scheme", SCHEMES[1:])
def test_sound_between_walls_does_not_grow(scheme):
    pressure = eno.solve(sound_wave(24, 100), scheme)["pressure"]
    assert np.abs(pressure - 1 / 1.4).max() < 1.001e-7


@pytest.mark.parametrize(("order", "cells"), [(3, 24), (4, 24), (5, 12)])
def test_order_with_walls(order, cells):
    """On finer grids the error of order 5 is round-off."""
    table = eno.convergence(
        lambda n: sound_wave(n, 0.7), f"fv-eno{order}", [cells, 2 * cells], field="velocity"
    )
    assert table.orders()[0] > order - 0.4


@pytest.mark.parametrize(("order", "stepper"), [(3, None), (4, None), (4, "rk4-casper")])
def test_time_dependent_inflow_and_outflow_keep_the_order(order, stepper):
    def problem(n):
        def exact(x, y, t):
            return np.exp(x - y / 2 - 1.5 * t)

        boundary = {
            "x": eno.Outflow(),
            "y": eno.Outflow(),
            "xmin": eno.Inflow(exact),
            "ymax": eno.Inflow(exact),
        }
        grid = eno.Grid((0, 1), (0, 1), cells=(n, 3 * n // 4))
        return eno.Problem(
            eno.Advection((1, -1)), grid, lambda x, y: exact(x, y, 0), boundary, 0.5, exact=exact
        )

    table = eno.convergence(problem, f"fv-eno{order}", [16, 32], stepper=stepper, cfl=0.3)
    assert table.orders()[0] > order - 0.4


def test_subsonic_inflow_on_every_side():
    def problem(n):
        return density_wave(eno.Grid((0, 1), (0, 1), cells=(n, n + n // 2)), eno.Inflow)

    assert eno.convergence(problem, "fv-eno3", [24, 48]).orders()[0] > 2.6


@pytest.mark.parametrize("scheme", [*SCHEMES[:6], "fv-weno5", "fd-eno3", "fd-weno5"])
def test_a_shock_leaves_through_an_outflow(scheme):
    solution = eno.solve(replace(eno.problems.sod(), t_end=0.4), scheme)
    assert solution["pressure"][-20:] == pytest.approx(0.30313, rel=0.01)


def test_piecewise_sides():
    slot = eno.Piecewise(
        lambda x, y: y < 0.25,
        eno.Inflow(2),
        eno.Piecewise(lambda x, y: y > 0.5, eno.Inflow(5), eno.Wall()),
    )
    boundary = {"xmin": slot, "xmax": eno.Outflow(), "y": eno.Periodic()}
    problem = eno.Problem(
        eno.Advection((1, 0)), eno.Grid((0, 1), (0, 1), cells=(40, 8)), 0, boundary, 0.3
    )
    np.testing.assert_allclose(
        eno.solve(problem)["u"].mean(axis=0), 0.3 * np.repeat([2, 0, 5, 5], 2)
    )


def test_an_inflow_that_starts_from_rest_sets_the_step():
    boundary = {"xmin": eno.Inflow(lambda x, t: np.sin(np.pi * t) ** 2), "xmax": eno.Outflow()}
    solution = eno.solve(eno.Problem(eno.Burgers(), eno.Grid((0, 2), cells=100), 0, boundary, 1))
    assert totals(solution)[0] == pytest.approx(3 / 16, rel=0.02)
    assert solution["u"].max() < 1

"""Vacuums, very strong shocks and carbuncles, with default settings."""

from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from support import MAIN_SCHEMES, quick_and_slow, totals

import eno
from eno import problems

every_scheme = pytest.mark.parametrize("scheme", MAIN_SCHEMES)
# In 2D the dear schemes are left to the slow run.
in_2d = quick_and_slow("scheme", ["fv-eno3", "fd-eno3", "fd-weno5"], ["fv-eno5", "fv-weno5"])


def audited(problem, scheme):
    """Run to the end, and check that the gas is physical and that all of it is accounted for."""
    simulation, dims = eno.Simulation(problem, scheme), len(problem.grid.shape)
    sides = [axis + end for axis in "xyz"[:dims] for end in ("min", "max")]
    expected = totals(simulation.solution())
    while simulation.t < problem.t_end:
        dt = simulation.step()
        for side in sides:
            expected -= dt * simulation.boundary_flux(side).reshape(dims + 2, -1).sum(axis=1)
    solution = simulation.solution()
    assert min(np.nanmin(solution["density"]), np.nanmin(solution["pressure"])) > 0
    np.testing.assert_allclose(totals(solution)[[0, -1]], expected[[0, -1]], rtol=1e-11)
    return solution


def leaving_a_wall(cells):
    mirrored = eno.riemann.solve(eno.Euler(), (1, -7, 1), (1, 7, 1))
    return eno.Problem(
        eno.Euler(), eno.Grid((0, 1), cells=cells), (1, 7, 1),
        {"xmin": eno.Wall(), "xmax": eno.Outflow()}, 0.1, exact=lambda x, t: mirrored.sample(x / t),
    )  # fmt: skip


TUBES = {f"toro {test}": partial(problems.toro, test=test) for test in range(1, 6)} | {
    "leblanc": problems.leblanc,
    "vacuum": problems.vacuum,
    "wall": leaving_a_wall,
    "noh": problems.noh,
}


@every_scheme
@pytest.mark.parametrize("tube", TUBES)
def test_tubes_converge(tube, scheme):
    coarse, fine = audited(TUBES[tube](90), scheme), eno.solve(TUBES[tube](720), scheme)
    assert fine.error() < coarse.error() / 4  # order 2/3, a contact's at second order
    assert fine.steps < 10 * coarse.steps  # so no cell has grown hotter with the grid


@every_scheme
def test_noh_reaches_a_density_of_4(scheme):
    solution = eno.solve(problems.noh(400), scheme)
    distance = abs(solution.grid.centers[0] - 0.5)
    np.testing.assert_allclose(solution["density"][(distance > 0.05) & (distance < 0.3)], 4, 0.01)


@quick_and_slow(
    ("scheme", "cells"),
    [(scheme, (36, 32)) for scheme in ("fd-weno5", "fd-eno3", "hancock", "fv-eno3")],
    [(scheme, (64, 64)) for scheme in (*MAIN_SCHEMES, "hancock")],
)
def test_cold_gas_converges_on_a_line(scheme, cells):
    behind, ahead = cold_gas_errors(scheme, cells)
    assert behind.max() < 0.2
    assert ahead.max() < 0.05


@pytest.mark.slow
@pytest.mark.parametrize("scheme", [*MAIN_SCHEMES, "hancock"])
def test_cold_gas_converges_on_a_point(scheme):
    """On so coarse a grid, a few cells along the axes and at the sides are further off."""
    behind, ahead = cold_gas_errors(scheme, (26, 24, 28))
    assert np.quantile(behind, 0.99) < 0.2
    assert np.quantile(ahead, 0.99) < 0.05
    assert max(behind.max(), ahead.max()) < 0.25


def cold_gas_errors(scheme, cells):
    """Noh's problem: with d dimensions, a density of 4^d inside r = t / 3."""
    dims = len(cells)

    def inflow(*x_and_t):
        r = np.linalg.norm(np.broadcast_arrays(*x_and_t[:dims]), axis=0)
        return (1 + sum(x_and_t[dims:]) / r) ** (dims - 1), *(-x / r for x in x_and_t[:dims]), 1e-6

    sides = {f"{axis}min": eno.Wall(mirror=True) for axis in "xyz"[:dims]}
    sides |= {f"{axis}max": eno.Inflow(inflow) for axis in "xyz"[:dims]}
    grid = eno.Grid(*[(0, 1)] * dims, cells=cells)
    density = eno.solve(eno.Problem(eno.Euler(5 / 3), grid, inflow, sides, 2), scheme)["density"]
    r = np.linalg.norm(grid.centers, axis=0)
    behind, ahead = density / 4**dims, density / inflow(*grid.centers, 2)[0]
    return abs(behind - 1)[(r > 0.25) & (r < 0.55)], abs(ahead - 1)[r > 0.8]


@pytest.mark.parametrize(("dims", "energy"), [(1, 0.538743), (2, 0.984074), (3, 0.851072)])
def test_sedov_has_the_published_energy(dims, energy):
    """Kamm and Timmes (2007) give it for a whole blast, but for one side of a plane one."""
    start = eno.Simulation(problems.sedov(8, dims)).solution()
    assert totals(start)[-1] * (2**dims if dims > 1 else 1) == pytest.approx(energy, rel=2e-6)


@pytest.mark.parametrize(
    ("dims", "cells", "scheme"),
    [
        pytest.param(dims, cells, scheme, marks=[pytest.mark.slow] * slow)
        for scheme in MAIN_SCHEMES
        # In 3D a front of third order leads along the axes by over a cell on coarser grids.
        for dims, cells in ((1, 40), (2, 10), (3, {"fv-eno3": 14, "fd-eno3": 12}.get(scheme, 10)))
        for slow in [dims == 3 or (dims == 2 and scheme in MAIN_SCHEMES[1:3])]
    ],
)
@pytest.mark.parametrize("wall", [eno.Wall(), eno.Wall(mirror=True)], ids=["wall", "mirror"])
def test_sedov_converges(dims, cells, scheme, wall):
    coarse, fine = (
        audited(replace(problems.sedov(n, dims), boundary=wall), scheme) for n in (cells, 3 * cells)
    )
    assert fine.error() < 0.8 * coarse.error()
    row = (slice(None), *[0] * (dims - 1))
    radius, density = np.linalg.norm(fine.grid.centers, axis=0)[row], fine["density"][row]
    outside = slice(None, density.argmax() - 1, -1)
    front = np.interp((1 + density.max()) / 2, density[outside], radius[outside])
    assert front == pytest.approx(1, abs=1.2 / (3 * cells))


@in_2d
def test_the_head_of_a_mach_2000_jet(scheme):
    """The ram pressures balance at 800 / (1 + sqrt(0.1)), so it reaches x = 0.61."""
    solution = audited(problems.jet(80), scheme)
    on_axis = solution["density"][:, 0]
    assert solution.grid.centers[0][on_axis.argmax(), 0] == pytest.approx(0.6, abs=0.03)


@in_2d
def test_a_mach_10_shock_round_a_corner(scheme):
    solution = audited(problems.shock_diffraction(52), scheme)
    x, top = solution.grid.centers[0][:, -1], solution["density"][:, -1]
    assert x[np.argmax(top < 4.7)] == pytest.approx(11.5, abs=0.3)
    assert np.nanmin(solution["density"]) < 0.3


def odd_even(scheme, cells):
    """Finite differences need a Cartesian grid, so they get the zigzag in the density."""
    problem = problems.quirk(cells)
    if not isinstance(scheme, str) or scheme.startswith("fv"):
        return problem
    initial = np.array(problem.initial)
    initial[0, :, cells[1] // 2] *= 1 + 1e-3 * (-1) ** np.arange(cells[0])
    grid = eno.Grid((0, cells[0]), (0, cells[1]), cells=cells)
    return replace(problem, grid=grid, initial=initial)


def spread_across(scheme, cells=(120, 6)):
    return np.ptp(eno.solve(odd_even(scheme, cells), scheme)["density"], axis=1).max()


@in_2d
def test_quirks_shock_stays_flat(scheme):
    assert spread_across(scheme) < 0.01


@pytest.mark.slow
@every_scheme
def test_quirks_shock_stays_flat_at_full_size(scheme):
    assert spread_across(scheme, (800, 20)) < 0.01


def test_plain_roe_fails_quirks_test():
    assert spread_across(eno.FiniteVolume("eno3", "roe")) > 0.1


def bow_shock_faults(scheme, cells=(80, 20)):
    """The error of the pressure at the nose, and how much the wall's pressure still moves."""
    problem = replace(problems.cylinder(cells, mach=20), t_end=3)  # a carbuncle grows slowly
    frames = eno.solve(problem, scheme, save_at=np.linspace(2.5, 3, 8)).frames
    pitot = 480**3.5 / ((2.8 * 400 - 0.4) / 2.4) ** 2.5  # Rayleigh's formula
    wall = np.array([frame["pressure"][:, 0] for frame in frames]) / pitot
    return abs(wall[:, cells[0] // 2] - 1).max(), np.ptp(wall, axis=0).max()


@pytest.mark.slow
@pytest.mark.parametrize("scheme", ["fv-eno3", "fv-eno4", "fv-eno5", "fv-weno5"])
def test_the_bow_shock_is_steady_at_mach_20(scheme):
    assert max(bow_shock_faults(scheme)) < 0.02


@quick_and_slow("method", [], ["eno2", "eno3", "weno5"])
def test_the_correction_cures_the_carbuncle_of_plain_roe(method):
    """It needs cells that are long across the shock."""
    assert max(bow_shock_faults(eno.FiniteVolume(method, "roe"), (160, 16))) > 0.03
    assert max(bow_shock_faults(eno.FiniteVolume(method), (160, 16))) < 0.015


def drift_of_a_layer(scheme, axis, shear):
    def initial(*x):
        side = x[axis] < 0.5
        return np.where(side, 1, 100), *np.roll([0 * side, shear * side], axis, 0), 1

    grid = eno.Grid((0, 1), (0, 1), cells=(12, 10))
    end = eno.solve(eno.Problem(eno.Euler(), grid, initial, eno.Periodic(), 1), scheme, save_at=0)
    return abs(end.state - end.frames[0].state).max()


@pytest.mark.parametrize("scheme", [*MAIN_SCHEMES, "hancock"])
@pytest.mark.parametrize("axis", [0, 1])
@pytest.mark.parametrize("shear", [0, 1])
def test_the_cure_leaves_a_resting_contact_and_a_shear_layer_alone(scheme, axis, shear):
    """The default eps lets WENO's face values mix a sheared layer a little, with any solver."""
    if shear and scheme == "fv-weno5":
        assert drift_of_a_layer(scheme, axis, shear) < 0.01
        scheme = eno.FiniteVolume(eno.WENO(5, eps=0))
    assert drift_of_a_layer(scheme, axis, shear) < 1e-11


@every_scheme
@pytest.mark.parametrize("cells", [12, pytest.param(50, marks=pytest.mark.slow)])
def test_an_implosion_stays_symmetric_to_the_last_bit(scheme, cells):
    state = eno.solve(problems.implosion(cells), scheme).state
    np.testing.assert_array_equal(state[[0, 2, 1, 3]].swapaxes(1, 2), state)


@every_scheme
def test_an_implosion_starts_as_a_shock_tube_along_its_diagonal(scheme):
    end = eno.solve(replace(problems.implosion(80), t_end=0.03), scheme)
    x = end.grid.centers[0][:, 0]
    waves = eno.riemann.solve(eno.Euler(), (0.125, 0, 0.14), (1, 0, 1))
    density = waves.sample((x - 0.075) * 2**0.5 / 0.03)[0]
    assert np.abs(end["density"].diagonal() - density).mean() < 0.008


@pytest.mark.slow
@pytest.mark.parametrize("scheme", ["fv-eno3", "fd-weno5"])
def test_an_implosion_drives_a_jet_of_light_gas_along_its_diagonal(scheme):
    """Its length grows with the resolution, so only its direction is known."""
    solution = eno.solve(problems.implosion(), scheme)
    x, y = (line[solution["density"] < 0.7] for line in solution.grid.centers)
    radius, angle = np.hypot(x, y), np.degrees(np.arctan2(y, x))
    assert radius[abs(angle - 45) < 5].max() > 1.1 * radius[abs(angle - 20) < 5].max()

"""Boundary layers and airfoils, against published values."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import quick_and_slow

import eno


@quick_and_slow("cells", [40], [80])
def test_a_flat_plate_has_blasiuss_skin_friction(cells):
    problem = eno.problems.flat_plate(cells)
    flow, (x, y) = eno.solve_steady(problem), problem.grid.centers
    viscosity = problem.equation.viscosity(flow["temperature"][:, 0])
    friction = viscosity * flow["velocity_x"][:, 0] / y[:, 0] / (0.7 * 0.3**2)
    middle = np.abs(x[:, 0] - 0.5) < 0.25
    assert_allclose(friction[middle] * np.sqrt(1e5 * x[middle, 0]), 0.664, rtol=0.03)
    assert flow.force("ymin")[0] / (0.7 * 0.3**2) == pytest.approx(1.328 / 1e5**0.5, rel=0.05)


@pytest.mark.slow
def test_the_main_vortex_of_the_viscous_shock_tube_has_its_height():
    """Its edge is where the density rises fastest from its core. Zhou, Xu and Liu (2018)."""
    solution = eno.solve(eno.problems.viscous_shock_tube(500), "fd-weno5-z", stepper="rk3")
    x, y = solution.grid.edges
    rises = np.diff(solution["density"][(x[1:] > 0.8) & (x[1:] < 0.88)])[:, y[1:-1] > 0.13]
    assert y[1:-1][y[1:-1] > 0.13][rises.argmax(axis=1)][
        rises.max(axis=1) > 2
    ].max() == pytest.approx(0.166, rel=0.05)


def coefficients(flow, mach, angle):
    force = complex(*flow.force("ymin")) / (np.exp(1j * np.radians(angle)) * 0.7 * mach**2)
    return force.imag, force.real


@pytest.mark.slow
def test_the_transonic_airfoil_of_vassberg_and_jameson():
    lift, drag = coefficients(eno.solve_steady(eno.problems.airfoil()), 0.8, 1.25)
    assert (lift, drag) == (pytest.approx(0.35, rel=0.04), pytest.approx(0.0226, rel=0.05))


@pytest.mark.slow
def test_a_subsonic_airfoil_has_no_drag():
    flow = eno.solve_steady(eno.problems.airfoil(mach=0.5, angle=0))
    assert np.abs(coefficients(flow, 0.5, 0)).max() < 5e-4
    assert flow["pressure"].max() == pytest.approx(1.05**3.5, rel=0.01)


def clustered_grid(around):
    """Cells of about 1e-6 chords at the wall, which double outward to 500 chords."""
    x, y = eno.problems.airfoil((around, 4)).grid.nodes
    line, focus = x[:, 0] + 1j * y[:, 0], 0.008
    line[x[:, 0] > 1] = 1 + (line[x[:, 0] > 1] - 1) * (1 + line[x[:, 0] > 1] / 25)
    hump = np.sqrt(line - focus + 0j)
    hump = np.where(np.arange(around + 1) < around // 2, -1, 1) * np.abs(hump.real) + 1j * np.abs(
        hump.imag
    )
    steps = [5e-7]
    while sum(steps) < 500**0.5:
        steps.append(steps[-1] * (2 if steps[-1] < 4e-3 else 1.25))
    heights = np.append(0, np.cumsum(steps))
    nodes = focus + (hump[:, None] + 1j * heights) ** 2
    nodes[:, 0] = line
    return nodes.real, nodes.imag


@quick_and_slow(("around", "within"), [], [(128, 0.15), (256, 0.06)])
def test_the_manual_goes_from_a_clustered_grid_to_lift_and_drag(
    around, within, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    x, y = clustered_grid(around)
    np.savetxt("airfoil.xyz", np.ravel([x.T, y.T]), header="1\n{} {}".format(*x.shape), comments="")
    page, found = (Path(__file__).parents[2] / "docs/airfoils.md").read_text(), {}
    exec(re.search(r"```py\n(.*?)```", page, re.DOTALL)[1], found)
    assert (found["lift"], found["drag"]) == pytest.approx((0.35, 0.0226), rel=within)


@pytest.mark.slow
@pytest.mark.parametrize(
    "is_clustered",
    [False, pytest.param(True, marks=pytest.mark.xfail(raises=eno.SolverError, reason="stalls"))],
)
def test_laminar_flow_round_an_airfoil_has_its_drag(is_clustered):
    """Mach 0.5 and Reynolds 5000 (Swanson and Langer 2016)."""
    problem = eno.problems.airfoil(192, mach=0.5, angle=0)
    problem = replace(
        problem,
        equation=eno.NavierStokes(viscosity=1.4 * 0.5 / 5000),
        grid=eno.CurvilinearGrid.from_nodes(*clustered_grid(192)) if is_clustered else problem.grid,
        boundary={**problem.boundary, "ymin": eno.WakeCut(eno.NoSlip())},
    )
    flow = eno.solve_steady(problem, max_steps=60)
    assert coefficients(flow, 0.5, 0)[1] == pytest.approx(0.0555, rel=0.04)

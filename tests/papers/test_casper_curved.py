"""Casper's (1990) sections 6.4 and 6.5, and oblique shocks against their theory."""

import numpy as np
import pytest
from scipy.interpolate import LinearNDInterpolator
from support import shared_grid

import eno

slow = pytest.mark.slow


def shock_angle(solution, level, columns):
    """Of the line through the points at which some columns of cells cross a level of pressure."""
    x, y, pressure = (array[columns] for array in (*solution.grid.centers, solution["pressure"]))
    j = np.argmax(pressure < level, axis=1)
    i = np.arange(len(j))
    share = (pressure[i, j - 1] - level) / (pressure[i, j - 1] - pressure[i, j])
    x, y = ((1 - share) * a[i, j - 1] + share * a[i, j] for a in (x, y))
    return np.degrees(np.arctan(np.polyfit(x, y, 1)[0]))


def test_the_ramp_matches_the_oblique_shock_relations():
    solution = eno.solve(eno.problems.ramp((48, 40)))
    assert shock_angle(solution, 1.353, slice(18, 44)) == pytest.approx(39.31, rel=0.01)
    assert solution["pressure"][24:, 0] == pytest.approx(1.7066, rel=0.01)


def test_so_does_nasas_ramp():
    grid, stream = eno.read_plot3d(shared_grid("ramp_noembed.fmt")), (1.4, 2.5, 0, 1)
    x, y = (coordinate[:, 0] for coordinate in grid.nodes)
    shock = eno.Euler().oblique_shock(stream, np.degrees(np.arctan2(y[24], x[24] - 1)))
    boundary = {"xmin": eno.Inflow(stream), "xmax": eno.Outflow(), "y": eno.Wall()}
    solution = eno.solve(eno.Problem(eno.Euler(), grid, stream, boundary, 3))
    level = (1 + shock.behind[3]) / 2
    assert shock_angle(solution, level, slice(21, 32)) == pytest.approx(shock.angle, rel=0.01)
    assert solution["pressure"][26:32, 0] == pytest.approx(shock.behind[3], rel=0.01)


def test_the_cylinder_has_the_pitot_pressure_and_billigs_standoff():
    solution = eno.solve(eno.problems.cylinder((41, 30)))
    pressure, x = solution["pressure"], solution.grid.centers[0]
    assert pressure[20, 0] == pytest.approx(12.061, rel=0.01)
    standoff = -np.interp(5.5, pressure[20, ::-1], x[20, ::-1]) - 1
    assert standoff == pytest.approx(0.386 * np.exp(4.67 / 9), rel=0.1)


@pytest.mark.parametrize("cells", [(120, 80), pytest.param((240, 160), marks=slow)])
def test_the_flow_separates_behind_the_obstacle(cells):
    solution = eno.solve(eno.problems.obstacle(cells))
    x, u = solution.grid.centers[0][:, 0], solution["velocity_x"][:, 0]
    assert solution.t == 0.32
    assert u[(x > 0.5) & (x < 0.8)].min() > 0
    assert u[(x > 0.85) & (x < 1.12)].min() < 0


@pytest.mark.parametrize(
    ("cells", "mach", "order"),
    [
        (180, 2.87, 2),
        (180, 3.72, 2),
        *(
            pytest.param(n, mach, order, marks=slow)
            for n, order in ((180, 4), (360, 3))
            for mach in (2.87, 3.72)
        ),
    ],
)
def test_a_double_mach_reflection_is_self_similar(cells, mach, order):
    problem = eno.problems.mach_reflection(cells, mach)
    end = eno.solve(problem, f"fv-eno{order}", save_at=problem.t_end / 2)
    x, y = end.grid.centers
    earlier = LinearNDInterpolator((x.ravel(), y.ravel()), end.frames[0]["density"].ravel())
    scales = np.linspace(0.4, 0.6, 21)
    misfits = [np.nanmean(np.abs(earlier(k * x, k * y) - end["density"])) for k in scales]
    assert scales[np.argmin(misfits)] == pytest.approx(0.5, abs=0.011)

    # Along the wedge: a Mach stem ahead of the incident shock, and the peak of pressure where the
    # slip line lands, well behind it.
    pressure, incident = end["pressure"][:, 0], mach * 1.4**0.5 * end.t
    stem, peak = x[pressure > 2, 0].max(), x[np.argmax(np.where(x[:, 0] > 0.2, pressure, 0)), 0]
    assert 1.05 < stem / incident < 1.15
    assert 0.78 < peak / incident < 0.95

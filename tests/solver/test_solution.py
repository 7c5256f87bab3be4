from dataclasses import replace

import numpy as np
import pytest
from matplotlib import pyplot

import eno


def at_start(problem):
    return eno.solve(replace(problem, t_end=0))


def test_fields():
    grid = eno.Grid((0, 1), (0, 1), cells=(5, 4), solid=lambda x, y: (x > 0.6) & (y < 0.5))
    x, y = grid.centers
    solution = at_start(eno.Problem(eno.Euler(), grid, (2, -y, 2 * x, 3), eno.Wall(), 1))
    speed = np.hypot(y, 2 * x)
    expected = {
        "density": 2, "velocity_x": -y, "velocity_y": 2 * x, "pressure": 3,
        "energy": 7.5 + speed**2, "speed": speed, "mach": speed / 2.1**0.5,
        "entropy": np.log(3 / 2**1.4), "vorticity": 3,
        "temperature": 1.5, "sound_speed": 2.1**0.5, "internal_energy": 3.75,
    }  # fmt: skip
    assert solution.fields == tuple(expected)
    for name, values in expected.items():
        np.testing.assert_allclose(solution[name.upper()], np.where(grid.solid, np.nan, values))
    with pytest.raises(KeyError, match="choose from density"):
        solution["rho"]


def test_norms():
    grid = eno.Grid.from_edges([0, 1, 2, 5])
    problem = eno.Problem(eno.Burgers(), grid, [1, -4, 2], eno.Outflow(), 0, exact=lambda x, t: 0)
    solution = eno.solve(problem)
    assert [solution.error(norm) for norm in ("l1", "L2", "linf")] == pytest.approx(
        [11, 29**0.5, 4]
    )
    with pytest.raises(ValueError, match="no exact solution"):
        at_start(eno.problems.blast_waves()).error()


def test_convergence_table():
    table = eno.convergence(eno.problems.advection_2d, "fv-eno3", [(8, 12), (24, 36)])
    errors = table.errors("linf")
    assert table.orders("linf") == pytest.approx(np.log(errors[0] / errors[1]) / np.log(3))
    assert str(table).splitlines()[-1].split()[:4] == ["24", "x", "36", f"{table.errors()[1]:.3e}"]


def test_profiles_share_one_exact_curve():
    _, ax = pyplot.subplots()
    solution = eno.solve(eno.problems.sod(40))
    assert solution.plot("pressure", ax=ax, lw=2) is ax
    eno.solve(eno.problems.sod(80)).plot("pressure", ax=ax)
    exact, coarse, _ = ax.lines
    np.testing.assert_array_equal(coarse.get_ydata(), solution["pressure"])
    assert np.interp(0.7, *exact.get_data()) == pytest.approx(0.30313, abs=1e-5)


@pytest.mark.parametrize("kind", [None, "contour", "schlieren"])
@pytest.mark.parametrize("t_end", [0, 0.3])
def test_pictures_have_true_aspect_and_show_solids(kind, t_end):
    solution = eno.solve(replace(eno.problems.step(30), t_end=t_end))
    ax = solution.plot(kind=kind)
    ax.figure.canvas.draw()
    assert ax.get_aspect() == 1
    assert (ax.get_xlim(), ax.get_ylim()) == ((0, 3), (0, 1))
    np.testing.assert_array_equal(~ax.collections[-1].get_array().mask, solution.grid.solid)


def test_slices():
    solution = eno.solve(replace(eno.problems.blast_3d((8, 9, 11)), t_end=0.1))
    density = solution["density"]
    np.testing.assert_array_equal(solution.plot().collections[0].get_array(), density[:, :, 5])
    ax = solution.plot(at={"x": -0.3})
    np.testing.assert_array_equal(ax.collections[0].get_array(), density[2])
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("y", "z")
    np.testing.assert_array_equal(
        solution.plot(at={"x": 0.1, "z": 0}).lines[0].get_ydata(), density[4, :, 5]
    )
    exact, _ = eno.solve(eno.problems.advection_2d(9)).plot(at={"y": 0}).lines
    np.testing.assert_allclose(
        exact.get_ydata(), (np.cos(np.pi * exact.get_xdata()) + 1) / 2, atol=1e-12
    )
    with pytest.raises(ValueError, match="outside -1 to 1"):
        solution.plot(at={"z": 2})


@pytest.mark.parametrize("kind", ["color", "contour", "schlieren", "vectors"])
def test_a_curvilinear_field_is_drawn_in_physical_space(kind):
    ax = at_start(eno.problems.supersonic_vortex(20)).plot(kind=kind)
    assert ax.get_xlim() + ax.get_ylim() == pytest.approx((0, 1.384, 0, 1.384))


def test_vectors_show_the_velocity():
    solution = at_start(eno.problems.supersonic_vortex(20))
    arrows = solution.plot(kind="vectors", every=2).collections[0]
    assert np.array_equal(arrows.V, solution["velocity_y"][::2, ::2].ravel())
    with pytest.raises(ValueError, match="no velocity"):
        at_start(eno.problems.advection_2d()).plot(kind="vectors")


def test_a_profile_along_a_wall():
    solution = at_start(eno.problems.supersonic_vortex(20))
    distance, density = solution.plot(at="ymax").lines[0].get_data()
    assert distance[0] + distance[-1] == pytest.approx(1.384 * np.pi / 2, rel=1e-3)
    assert np.array_equal(density, solution["density"][:, -1])
    assert set(at_start(eno.problems.step(30)).plot(at="ymin").lines[0].get_ydata()) == {1.4}
    with pytest.raises(ValueError, match="no slices"):
        solution.plot(at={"x": 1})


def test_a_grid_draws_its_lines():
    lines = eno.problems.obstacle((12, 7)).grid.plot(every=3).collections[0].get_segments()
    assert len(lines) == 5 + 4

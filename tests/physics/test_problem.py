import math
import pickle
from dataclasses import FrozenInstanceError, replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from support import gas_states, random_gas, run_python

import eno

GRID = eno.Grid((0, 1), (0, 2), cells=(6, 8))
BASE = eno.Problem(eno.Euler(), GRID, (1, 0, 0, 1), eno.Wall(), 1)


@given(gas_states)
def test_conversions_are_inverses(state):
    density, u, v, pressure = state
    conserved = eno.Euler(5 / 3).to_conserved(state)
    assert conserved[-1] == pytest.approx(1.5 * pressure + density * (u * u + v * v) / 2)
    assert eno.Euler(5 / 3).to_primitive(conserved) == pytest.approx(state)


def test_a_function_is_averaged_in_its_conserved_form():
    state = eno.Simulation(replace(BASE, initial=lambda x, y: (1 + x, y**3, 0, 1))).state
    x, y = GRID.edges
    expected = np.outer(1 + (x[1:] + x[:-1]) / 2, np.diff(y**4 / 4) / np.diff(y))
    np.testing.assert_allclose(state[1], expected, rtol=1e-13)


def test_a_jump_on_a_face_stays_exact():
    assert set(eno.Simulation(eno.problems.sod(30)).state[0]) == {1, 0.125}


def test_problems_are_immutable_values():
    initial, boundary = random_gas(GRID.shape), {"x": eno.Wall(), "y": eno.Periodic()}
    problem = replace(BASE, initial=initial, boundary=boundary)
    initial[:], boundary["x"] = 0, None
    assert problem == replace(BASE, initial=random_gas(GRID.shape), boundary=dict(problem.boundary))
    assert problem.boundary["x"] == eno.Wall()
    assert problem != BASE
    assert "initial=<array (4, 6, 8)>" in repr(problem)
    with pytest.raises(FrozenInstanceError):
        problem.t_end = 2


def test_grid_geometry():
    grid = eno.Grid.from_edges([0, 1, 3], [0, 2, 3, 7], solid=lambda x, y: (x > 1) & (y > 3))
    assert grid.volumes.tolist() == [[2, 1, 4], [4, 2, 8]]
    assert [center[1, 2] for center in grid.centers] == [2, 5]
    assert np.argwhere(grid.solid).tolist() == [[1, 2]]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"initial": (-1, 0, 0, 1)}, "initial: density must be positive"),
        ({"initial": lambda x, y: (1, 0, 0, 1 - y)}, r"pressure must be positive.*index \(0, 4\)"),
        ({"initial": (1, np.nan, 0, 1)}, "velocity_x must be finite"),
        ({"initial": (1, 0, 1)}, r"needs 4 values \(density, velocity_x, velocity_y, pressure\)"),
        ({"initial": np.ones((4, 8, 6))}, r"must have shape \(6, 8\), not \(8, 6\)"),
        ({"initial": lambda x, y: (np.ones(8), 0, 0, 1)}, r"must have shape \(6, 8\)"),
        ({"boundary": {"x": eno.Wall(), "ymin": eno.Wall()}}, "no boundary is given for ymax"),
        ({"boundary": {"x": eno.Wall(), "z": eno.Wall()}}, "unknown side 'z'"),
        (
            {"boundary": {"x": eno.Wall(), "y": eno.Wall(), "xmin": eno.Periodic()}},
            "both be periodic",
        ),
        ({"boundary": eno.Inflow((1, 0, 0, -1))}, "inflow at xmin: pressure must be positive"),
        ({"equation": eno.Advection((1, 2, 3)), "initial": 0}, "the grid is 2D"),
        ({"t_end": -1}, "t_end must be at least 0"),
    ],
)
def test_bad_values(changes, message):
    with pytest.raises(ValueError, match=message):
        replace(BASE, **changes)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"equation": eno.Euler}, "an equation such as"),
        ({"boundary": "wall"}, "a boundary such as"),
        ({"initial": lambda x: 1}, r"a function of \(x, y\)"),
        ({"initial": lambda x, y: (1j, 0, 0, 1)}, "real numbers"),
        ({"source": lambda q, x, y: q}, r"a function of \(state, x, y, t\)"),
    ],
)
def test_bad_types(changes, message):
    with pytest.raises(TypeError, match=message):
        replace(BASE, **changes)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: eno.Grid(0, 1, cells=10), "must be a pair"),
        (lambda: eno.Grid((1, 0), cells=10), "must rise"),
        (lambda: eno.Grid((0, 1), cells=0), "at least 1"),
        (lambda: eno.Grid((0, 1), cells=(4, 4)), "1 axes"),
        (lambda: eno.Grid((0, 1), cells=4, solid=lambda x: x < 9), "every cell is solid"),
        (lambda: eno.Grid.from_edges([0, 1, 1]), "1 is followed by 1"),
        (lambda: eno.Euler(gamma=1), "greater than 1"),
        (lambda: eno.Simulation(eno.problems.sod(4), "fv-eno5"), "too few cells.*5 along x, not 4"),
        (lambda: eno.Piecewise(np.isnan, eno.Periodic(), eno.Wall()), "only a whole side"),
    ],
)
def test_bad_parts(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize("name", eno.problems.__all__)
def test_named_problems_run_cite_a_source_and_pickle(name):
    make = getattr(eno.problems, name)
    problem = pickle.loads(pickle.dumps(make(cells=30)))
    solution = eno.solve(replace(problem, t_end=problem.t_end / 5))
    assert np.isfinite(solution.state).all()
    assert solution.steps > 0
    assert any(word.strip(".,;)").isdigit() and len(word) > 3 for word in make.__doc__.split())


def test_double_mach_keeps_its_shock_on_course():
    solution = eno.solve(eno.problems.double_mach(120))
    x, top = solution.grid.centers[0][:, -1], solution["density"][:, -1]
    assert x[np.argmax(top < 4.7)] == pytest.approx(1 / 6 + 5 / 3**0.5, abs=0.05)


def test_the_unbuilt_source_folder_says_what_to_do():
    root = str(Path(__file__).parents[2])
    # An editable install would answer before the path is searched.
    forget = "sys.meta_path[:] = [f for f in sys.meta_path if 'Mesonpy' not in repr(f)]"
    result = run_python(
        f"import sys; {forget}; del sys.path_hooks[:-2];sys.path.insert(0, {root!r}); import eno"
    )
    assert "pip install ." in result.stderr.splitlines()[-1]


def test_a_scalar_on_a_grid_one_cell_wide():
    grid = eno.Grid((0, 1), (0, 1), cells=(1, 9))
    problem = eno.Problem(eno.Burgers(), grid, lambda x, y: y, eno.Periodic(), 0)
    np.testing.assert_allclose(eno.solve(problem)["u"], grid.centers[1])


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"initial": lambda x: (1 if x < 0.5 else 2, 0, 1)}, "initial is called .* np.where"),
        ({"initial": lambda x: (2 + math.sin(x), 0, 1)}, "np.sin, in place of those of math"),
        ({"initial": (1, 1, 1e-17)}, r"at Mach 2.7e\+08, the pressure of 1e-17 is lost"),
        ({"initial": lambda x: (1, 1e8 * (x > 0.5), 1)}, r"at index \(10,\), .* round-off"),
        ({"boundary": eno.Inflow((1, 1e9, 1))}, "the inflow at xmin: at Mach"),
    ],
)
def test_common_slips_are_explained(changes, message):
    with pytest.raises((ValueError, TypeError), match=message):
        replace(eno.problems.sod(20), **changes)


@pytest.mark.parametrize("kind", ["source", "stiff_source"])
def test_a_source_of_the_wrong_length_is_told_to_give_conserved_rates(kind):
    with pytest.raises(ValueError, match=r"3 rates of change, one for each conserved.* returns 2"):
        eno.solve(replace(eno.problems.sod(20), **{kind: lambda q, x, t: (0, -q[0])}))

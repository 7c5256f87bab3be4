"""A pickle names only what is public, so that it loads whatever moves inside the package."""

import copy
import io
import pickle
from dataclasses import fields, replace

import numpy as np
import pytest

import eno
from eno._schemes.names import SCHEMES

PUBLIC = {module.__name__: module.__all__ for module in (eno, eno.classic, eno.problems)}
SIZES = {"blast_3d": 6, "sedov": 8, "quirk": (20, 6)}


class PublicUnpickler(pickle.Unpickler):
    def find_class(self, module, name):
        if module.partition(".")[0] == "eno":
            assert name in PUBLIC.get(module, ()), f"{module}.{name} is private"
        return super().find_class(module, name)


def through_pickle(value):
    return PublicUnpickler(io.BytesIO(pickle.dumps(value))).load()


def shear(xi, eta):
    return xi + 0.1 * eta**2, eta


def bump(x, y):
    return 1 + 0.1 * np.sin(x + y), 0.3, 0.1, 1


def after_a_step(problem):
    simulation = eno.Simulation(problem)
    simulation.step()
    return simulation.solution()


@pytest.mark.parametrize("name", SCHEMES)
def test_a_scheme_holds_its_arguments_alone(name):
    scheme = SCHEMES[name]()
    again = through_pickle(scheme)
    assert again == scheme
    assert set(vars(again)) == {field.name for field in fields(scheme)}


@pytest.mark.parametrize("name", eno.problems.__all__)
def test_named_problems_and_their_solutions(name):
    problem = replace(getattr(eno.problems, name)(SIZES.get(name, 30)), t_end=0.125)
    solution = after_a_step(problem)
    again = through_pickle(solution)
    assert again.problem.t_end == 0.125
    assert np.array_equal(again.state, solution.state)
    assert np.array_equal(after_a_step(again.problem).state, solution.state)


def test_a_named_problem_keeps_its_options_and_changes():
    problem = replace(eno.problems.step(30, corner_treatment=True), equation=eno.Euler(1.3))
    again = through_pickle(through_pickle(problem))
    assert again == problem != replace(eno.problems.step(30), equation=eno.Euler(1.3))
    assert copy.copy(problem).grid is problem.grid


@pytest.mark.parametrize(
    "grid",
    [
        eno.Grid((0.1, 0.7), (-1, 2), cells=(7, 5), solid=lambda x, y: x + y > 2),
        eno.Grid.from_edges(np.linspace(0.1, 0.7, 8), np.geomspace(1, 2, 6)),
        eno.Grid.from_edges(np.linspace(0.1, 0.7, 8), np.linspace(1, 2.3, 6)),
        eno.CurvilinearGrid.from_mapping(shear, (0, 1), (0.1, 1), cells=(7, 5)),
        eno.CurvilinearGrid.from_nodes(*shear(*np.mgrid[:8, :6] / 3)),
    ],
    ids=repr,
)
def test_a_users_problem_gives_the_same_bits(grid):
    problem = eno.Problem(eno.Euler(), grid, bump, {"x": eno.Outflow(), "y": eno.Wall()}, 1)
    solution, again = after_a_step(problem), through_pickle(problem)
    assert again == problem
    assert np.array_equal(after_a_step(again).state, solution.state)
    with pytest.raises(TypeError):
        again.boundary["x"] = eno.Wall()


def test_functions_errors_and_exact_solutions():
    assert through_pickle([eno.solve, eno.problems.sod]) == [eno.solve, eno.problems.sod]
    assert through_pickle(eno.SolverError("it failed", 0.5)).t == 0.5
    exact = through_pickle(eno.characteristics(eno.Advection(1), np.square, (-1, 1)))
    assert exact(0.75, 0.25) == pytest.approx(0.25)

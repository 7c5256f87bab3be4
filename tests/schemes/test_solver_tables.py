"""A Riemann solver is looked up by name, and never stands in for one that is missing."""

import pytest

import eno
from eno._schemes import riemann_solvers

STATES = {
    eno.Euler(): (1, 0, 1),
    eno.Burgers(): 1,
    eno.ShallowWater(): (1, 0),
    eno.LinearSystem([[0, 1], [1, 0]]): (1, 0),
    eno.ConservationLaw(lambda q: q**2, 1): 1,
}


@pytest.mark.parametrize("equation", STATES, ids=lambda equation: type(equation).__name__)
def test_a_solver_that_an_equation_lacks_is_an_error(equation, monkeypatch):
    monkeypatch.setattr(riemann_solvers, "SOLVER_NAMES", ("hlld",))
    with pytest.raises(ValueError, match=r"has no 'hlld' solver; choose from .*rusanov"):
        eno.riemann.flux("hlld", equation, STATES[equation], STATES[equation])

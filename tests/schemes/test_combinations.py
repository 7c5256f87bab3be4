"""Each combination of equation, scheme and dimension runs correctly, or is refused when built."""

from functools import cache
from pathlib import Path

import combinations
import numpy as np
import pytest

import eno
from eno._schemes.finite_difference import SPLITTINGS
from eno._schemes.riemann_solvers import SOLVER_NAMES

EVERY_PAIR = [
    f'{family}("{name}", "{solver}")'
    for family, solvers in (("FiniteVolume", SOLVER_NAMES), ("FiniteDifference", SPLITTINGS))
    for name in combinations.RECONSTRUCTIONS
    for solver in solvers
] + [f'classic.Hancock(riemann="{solver}")' for solver in SOLVER_NAMES]
PAGE = (Path(__file__).parents[2] / "docs/combination_table.md").read_text()


@cache
def fine_run(equation):
    return eno.solve(combinations.problem(equation, 1, 120), "fd-weno5").state[0, 2::5]


def dimensions_that_run(equation, scheme):
    found = []
    for dims in (1, 2, 3):
        simulation = combinations.simulation(equation, dims, scheme)
        if simulation is not None:
            change = np.abs(fine_run(equation) - simulation.state[0]).mean()
            simulation.advance(0.1)
            state = simulation.state[0]
            if "Glimm" in scheme:  # which is right only on average
                runs = (eno.solve(simulation.problem, eno.classic.Glimm(k)) for k in range(20))
                state = np.mean([run.state[0] for run in runs], axis=0)
            share = 0.6 if simulation.scheme.order == 1 else 0.2
            assert np.abs(state - fine_run(equation)).mean() < share * change, (equation, dims)
            found.append(str(dims))
    return " ".join(found)


@pytest.mark.slow
@pytest.mark.parametrize("scheme", combinations.SCHEMES)
def test_the_table_in_the_docs_is_what_runs(scheme):
    found = [dimensions_that_run(equation, scheme) for equation in combinations.EQUATIONS]
    assert f"| `{scheme}` | {' | '.join(found)} |" in PAGE


@pytest.mark.slow
@pytest.mark.parametrize("scheme", EVERY_PAIR)
def test_every_reconstruction_with_every_solver(scheme):
    found = [dimensions_that_run(equation, scheme) for equation in combinations.EQUATIONS]
    assert any(found) or scheme.startswith(('FiniteVolume("esweno', 'classic.Hancock(riemann="lax'))

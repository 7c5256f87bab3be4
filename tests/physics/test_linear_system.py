from dataclasses import replace

import numpy as np
import pytest
from support import SOLVERS, wavy_grid

import eno

SOUND = eno.LinearSystem(
    [[0, 1, 0], [1, 0, 0], [0, 0, 0]],
    [[0, 0, 1], [0, 0, 0], [1, 0, 0]],
    variables="p u v",
    vector="u",
)


def plane_wave(x, y, t=0.0):
    pressure = np.sin(2 * np.pi * (x - y - 2**0.5 * t))
    return pressure, pressure / 2**0.5, -pressure / 2**0.5


@pytest.mark.parametrize(
    ("scheme", "make_grid"),
    [
        *(
            (name, lambda cells: eno.Grid((0, 1), (0, 1), cells=cells))
            for name in ("fv-eno3", "fd-eno3", "fd-weno5")
        ),
        ("fv-eno3", wavy_grid),
    ],
)
def test_sound_keeps_the_order(scheme, make_grid):
    def problem(cells):
        return eno.Problem(
            SOUND, make_grid(cells), plane_wave, eno.Periodic(), 0.03, exact=plane_wave
        )

    assert (
        eno.convergence(problem, scheme, [(40, 30), (80, 60)]).orders()[0] > int(scheme[-1]) - 0.4
    )


@pytest.mark.parametrize(
    "scheme", ["fd-weno5", *(eno.FiniteVolume("weno5", solver) for solver in SOLVERS)]
)
def test_a_pulse_echoes_from_both_walls(scheme):
    assert eno.solve(eno.problems.acoustics(), scheme).error() < 5e-4


def test_the_riemann_solution_and_the_upwind_flux():
    law = eno.problems.acoustics().equation
    solution = eno.riemann.solve(law, (1, 0), (0, 0))
    assert [wave.speeds[0] for wave in solution.waves] == pytest.approx([-2, 2])
    assert solution.sample([-3, 0, 3]) == pytest.approx(np.array([[1, 0.5, 0], [0, 0.25, 0]]))
    assert eno.riemann.flux("exact", law, (1, 0), (0, 0)) == pytest.approx([1, 0.5])


def test_it_is_a_value_in_any_units():
    steel = eno.LinearSystem([[0, 2e11], [1 / 7800, 0]])
    assert replace(steel, vector="q1") == eno.LinearSystem(*steel.matrices, vector="q1") != steel
    assert eno.riemann.solve(steel, (1, 0), (0, 0)).waves[1].speeds[0] == pytest.approx(
        5063.7, rel=1e-5
    )


@pytest.mark.parametrize(
    ("matrices", "message"),
    [
        ([[[0, -1], [1, 0]]], "A is not hyperbolic: its eigenvalues"),
        ([np.eye(2), [[1, 1], [0, 1]]], "B is not hyperbolic: it lacks"),
        ([[[1, 2, 3], [4, 5, 6]]], "square"),
        ([np.eye(2), np.eye(3)], "square"),
        ([], "square"),
        ([2.0], "square"),
    ],
)
def test_bad_matrices_are_refused(matrices, message):
    with pytest.raises(ValueError, match=message):
        eno.LinearSystem(*matrices)

"""The Mach 3 step of Casper (1990), section 6.3."""

from dataclasses import replace

import numpy as np
import pytest

import eno

PITOT_PRESSURE = 12.06


def stem_positions(solution):
    """Where the pressure passes half of its jump, in each row of the top 15% of the tunnel."""
    (x, y), pressure = solution.grid.centers, solution["pressure"]
    positions = []
    for row in np.flatnonzero(y[0] > 0.85):
        i = np.argmax(pressure[:, row] > 5.5)
        positions.append(np.interp(5.5, pressure[i - 1 : i + 1, row], x[i - 1 : i + 1, row]))
    return np.array(positions)


def sonic_jump(solution):
    """Above the corner, the largest share that one face takes of five in a row's rise in Mach."""
    (x, y), mach = solution.grid.centers, solution["mach"]
    shares = []
    for row in np.flatnonzero((y[0] > 0.25) & (y[0] < 0.45)):
        i = np.argmax((mach[:, row] > 1) & (x[:, row] > 0.5))
        rises = np.diff(mach[i - 3 : i + 3, row])
        shares.append(rises.max() / rises.sum())
    return max(shares)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("cells", "order", "riemann"),
    [
        (120, 2, None),
        (120, 3, None),
        pytest.param(120, 4, None, marks=pytest.mark.slow),
        (120, 3, eno.Roe(floor=0.1)),
        pytest.param(240, 4, None, marks=pytest.mark.slow),
    ],
)
def test_step_has_the_right_shocks(cells, order, riemann):
    problem = eno.problems.step(cells, corner_treatment=riemann is not None)
    solution = eno.solve(problem, eno.FiniteVolume(eno.ENO(order), riemann), cfl=0.8)
    assert solution["pressure"][cells // 5 - 1, 0] == pytest.approx(PITOT_PRESSURE, rel=0.05)
    assert sonic_jump(solution) < 2 / 3  # an even rise gives 0.2, and a jump 1
    stem, width = stem_positions(solution), 3 / cells
    assert stem.min() > 0.55
    assert stem.max() < 0.7
    assert np.abs(np.diff(stem, 2)).max() < 0.25 * width


def test_the_measure_sees_the_expansion_shock_of_plain_roe():
    problem = replace(eno.problems.step(120), t_end=2)
    solution = eno.solve(problem, eno.FiniteVolume(eno.ENO(1), eno.Roe(entropy_fix=None)))
    assert sonic_jump(solution) > 0.85


def test_corner_treatment_restores_the_entropy_behind_the_corner():
    solution = eno.solve(replace(eno.problems.step(60, corner_treatment=True), t_end=1))
    entropy = solution["entropy"]
    np.testing.assert_allclose(entropy[12:16, 4], entropy[11, 3], atol=1e-12)
    np.testing.assert_allclose(entropy[12:14, 5], entropy[11, 3], atol=1e-12)

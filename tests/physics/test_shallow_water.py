import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import positive, ring, totals, velocity

import eno

WATER = eno.ShallowWater(1)
SOLVERS = ["exact", "roe", "hll", "hllc", "rusanov", "lax-friedrichs"]
states = st.tuples(positive | st.just(0.0), velocity, velocity)


def flux_of(state):
    h, u, v = state
    return np.array([h * u, h * u * u + h * h / 2, h * u * v])


def test_stokers_dam_break():
    solution = eno.riemann.solve(WATER, (2, 0), (1, 0))
    assert solution.states[1] == pytest.approx((1.4538408924, 0.4169206310))
    assert [wave.kind for wave in solution.waves] == ["rarefaction", "shock"]


def test_ritters_dam_break_and_a_bed_that_dries():
    speeds = np.linspace(-1, 2, 7)
    solution = eno.riemann.solve(WATER, (1, 0), (0, 0))
    assert solution.sample(speeds)[0] == pytest.approx((2 - speeds) ** 2 / 9)
    parting = eno.riemann.solve(WATER, (1, -3), (1, 3))
    assert (parting.waves[1].kind, parting.waves[1].speeds) == ("vacuum", (-1, 1))


@given(states, states)
def test_the_exact_solution_conserves_and_gives_godunovs_flux(left, right):
    solution, edges = eno.riemann.solve(WATER, left, right), np.linspace(-30, 30, 200001)
    total = WATER.to_conserved(solution.sample((edges[1:] + edges[:-1]) / 2)).mean(axis=1)
    expected = (WATER.to_conserved(left) + WATER.to_conserved(right)) / 2
    assert total == pytest.approx(expected - (flux_of(right) - flux_of(left)) / 60, abs=2e-3)
    assert eno.riemann.flux("exact", WATER, left, right) == pytest.approx(
        flux_of(solution.sample(0.0)), abs=1e-9
    )


@pytest.mark.parametrize("solver", SOLVERS)
@given(state=states)
def test_every_solver_is_consistent(solver, state):
    assert eno.riemann.flux(solver, WATER, state, state) == pytest.approx(flux_of(state))


def test_roes_solver_keeps_a_standing_jump():
    left, right = (1, 3**0.5, 0), (2, 3**0.5 / 2, 0)
    assert eno.riemann.flux("roe", WATER, left, right) == pytest.approx(flux_of(left))


@pytest.mark.parametrize(
    ("scheme", "tailwater"),
    [
        *((eno.FiniteVolume("eno3", solver), depth) for solver in SOLVERS for depth in (0.1, 0)),
        *((scheme, depth) for scheme in ("fv-weno5", "fv-eno2") for depth in (0.1, 0)),
        *((scheme, 0.1) for scheme in ("fd-eno3", "fd-weno5")),
    ],
)
def test_a_dam_break_converges(scheme, tailwater):
    coarse, fine = (eno.solve(eno.problems.dam_break(n, tailwater), scheme) for n in (100, 400))
    assert fine.error() < min(coarse.error() / 2.8, 0.03)
    assert fine["depth"].min() >= 0
    assert fine["speed"].max() < 2.05 * 9.81**0.5
    assert totals(fine)[0] == pytest.approx(5 + 5 * tailwater, rel=1e-6)


@pytest.mark.parametrize("scheme", ["fv-eno3", "fd-weno5"])
def test_a_vortex_keeps_the_order(scheme):
    def vortex(x, y, t=0.0):
        x, y = x - 0.3 * t, y + 0.2 * t
        swirl = 0.5 * np.exp(-(x**2 + y**2) / 2)
        return 1 - swirl**2 / 2, 0.3 - y * swirl, x * swirl - 0.2

    def problem(cells):
        return eno.Problem(
            WATER,
            eno.Grid((-6, 6), (-6, 6), cells=cells),
            vortex,
            eno.Periodic(),
            0.2,
            exact=vortex,
        )

    assert (
        eno.convergence(problem, scheme, [(60, 50), (120, 100)]).orders()[0]
        > min(int(scheme[-1]), 4.5) - 0.4
    )


@pytest.mark.parametrize("grid", [eno.Grid((-2, 2), (-2, 2), cells=(30, 22)), ring((8, 40))])
def test_a_column_collapses_onto_a_dry_floor(grid):
    sides = eno.Wall() if isinstance(grid, eno.Grid) else {"x": eno.Wall(), "y": eno.Periodic()}
    problem = eno.Problem(WATER, grid, lambda x, y: (np.hypot(x - 1, y) < 0.8, 0, 0), sides, 3)
    end = eno.solve(problem, save_at=0)
    assert totals(end)[0] == pytest.approx(totals(end.frames[0])[0], rel=1e-13)
    assert end["depth"].min() >= 0
    assert end["speed"].max() < 3
    assert end.steps < 500


def test_what_cannot_work_is_refused():
    with pytest.raises(ValueError, match="cannot wet a dry bed"):
        eno.Simulation(eno.problems.dam_break(tailwater=0), "fd-weno5")
    with pytest.raises(ValueError, match="no 'osher' solver"):
        eno.Simulation(eno.problems.dam_break(), eno.FiniteVolume("eno3", "osher"))
    with pytest.raises(ValueError, match="depth must be finite and not negative"):
        eno.riemann.solve(WATER, (-1, 0), (1, 0))

from dataclasses import replace

import numpy as np
import pytest
from support import totals

import eno

UNGUARDED = eno.FiniteVolume("eno1", eno.Roe(None), safeguard=False)


def parting_streams(speed):
    grid = eno.Grid((-1, 1), cells=200)
    return eno.Problem(
        eno.Euler(), grid, lambda x: (1, speed * np.sign(x), 0.4), eno.Periodic(), 0.1
    )


@pytest.mark.parametrize("scheme", ["eno1", "eno2", "eno3", "eno5", "eno6"])
def test_a_vacuum_stays_positive_and_conservative(scheme):
    solution = eno.solve(parting_streams(6), eno.FiniteVolume(scheme, eno.Roe(None)), save_at=0)
    assert solution["density"].min() > 0
    assert solution["pressure"].min() > 0
    np.testing.assert_allclose(totals(solution), totals(solution.frames[0]), rtol=1e-14, atol=1e-14)
    assert solution.stats["flux_blends"] > 0
    assert (solution.stats["order_reductions"] > 0) == (scheme != "eno1")


@pytest.mark.parametrize("scheme", ["fd-eno3", "fd-weno5", "fd-esweno5", "fv-weno5"])
def test_the_other_schemes_survive_a_vacuum_too(scheme):
    solution = eno.solve(parting_streams(6), scheme, save_at=0)
    assert min(solution["density"].min(), solution["pressure"].min()) > 0
    np.testing.assert_allclose(totals(solution), totals(solution.frames[0]), rtol=1e-14, atol=1e-14)


def test_a_step_is_retried_where_blending_cannot_help():
    """A sink this strong empties a cell in less than the step that the waves allow."""
    problem = replace(parting_streams(0), source=lambda q, x, t: -400 * q, t_end=0.02)
    solution = eno.solve(problem)
    assert solution.stats["retries"] > 0
    assert solution["density"].min() > 0


def test_safeguards_are_idle_on_an_easy_problem():
    guarded = eno.solve(eno.problems.sod())
    assert [guarded.stats[name] for name in ("order_reductions", "flux_blends", "retries")] == [
        0,
        0,
        0,
    ]
    plain = eno.solve(eno.problems.sod(), eno.FiniteVolume("eno3", safeguard=False))
    np.testing.assert_array_equal(guarded.state, plain.state)


def test_without_safeguards_the_error_has_the_last_good_solution():
    with pytest.raises(
        eno.SolverError, match=r"not physical: .*pressure -.*safeguards are off"
    ) as caught:
        eno.solve(eno.problems.double_rarefaction(), UNGUARDED, save_at=0)
    error = caught.value
    assert error.cell in [(99,), (100,)]
    assert error.solution.t == error.t
    assert error.solution["pressure"].min() > 0
    assert len(error.solution.frames) == 1


def test_a_hopeless_run_ends_with_an_error():
    problem = replace(parting_streams(0), source=lambda q, x, t: (0, 0, -50))
    with pytest.raises(eno.SolverError, match="Halving the step") as caught:
        eno.solve(problem)
    assert caught.value.t == pytest.approx(0.02, rel=0.01)


@pytest.mark.parametrize(
    "scheme", ["fv-eno2", "fv-eno3", "fv-eno4", "fv-eno5", "fv-weno5", "fd-eno3", "fd-weno5"]
)
def test_blast_waves(scheme):
    solution = eno.solve(eno.problems.blast_waves(), scheme, save_at=0)
    np.testing.assert_allclose(
        totals(solution)[[0, 2]], totals(solution.frames[0])[[0, 2]], rtol=1e-13
    )
    peak = np.argmax(solution["density"])
    assert solution.grid.centers[0][peak] == pytest.approx(0.78, abs=0.015)

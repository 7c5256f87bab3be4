"""The textbook examples of how classical schemes fail, and of Glimm's method."""

from dataclasses import replace

import numpy as np
import pytest

import eno
from eno import classic

LINE = eno.Grid((-1, 1), cells=100)


def test_maccormack_keeps_an_expansion_shock():
    problem = eno.Problem(eno.Burgers(), LINE, np.sign, eno.Outflow(), 0.5)
    x = LINE.centers[0]
    assert np.array_equal(eno.solve(problem, "maccormack")["u"], np.sign(x))
    assert eno.solve(problem, "flux-limited")["u"] == pytest.approx(np.clip(2 * x, -1, 1), abs=0.06)


def test_lax_wendroff_overshoots():
    problem = eno.problems.advected_step(100)
    assert eno.solve(problem, "lax-wendroff")["u"].max() > 1.1
    assert eno.solve(problem, "modified-flux")["u"].max() <= 1


def test_the_original_fct_limiter_raises_the_variation():
    """With nothing moving, the first step is u + (u- - 2 u + u+) / 8, which gives these values."""
    predicted = np.array([-3, -2, -1, 0, 1, 2, 2.1, 3, 4, 5, 6, 7])
    smoothing = np.eye(12) + np.diff(np.pad(np.eye(12), ((1, 1), (0, 0)), "edge"), 2, axis=0) / 8
    start = np.linalg.solve(smoothing, predicted)
    problem = eno.Problem(eno.Advection(0), eno.Grid((0, 1), cells=12), start, eno.Outflow(), 1)
    u = eno.solve(problem, classic.FCT("original"), dt=1)["u"]
    assert u[4:8] == pytest.approx([1.025, 2.0875, 2.0125, 2.975])
    assert np.abs(np.diff(u[4:8])).sum() > np.abs(np.diff(predicted[4:8])).sum()


def test_compression_keeps_a_jump_sharp():
    widths = [
        np.sum(
            np.abs(eno.solve(eno.problems.advected_profile(), classic.FCT(name))["u"] - 0.5) < 0.49
        )
        for name in ("tvd", "compression")
    ]
    assert widths[1] <= 4 < 12 <= widths[0]


@pytest.mark.parametrize(
    "problem",
    [
        eno.problems.burgers_step(100),
        eno.problems.moving_shock(100),
        eno.problems.traffic(100, 0.25, 1),
    ],
)
def test_glimm_adds_no_new_values_at_a_shock(problem):
    end = eno.solve(problem, "glimm", save_at=0)
    assert len(np.unique(end.state[0].round(9))) == 2
    assert set(end.state[0].round(9)) == set(end.frames[0].state[0].round(9))


@pytest.mark.parametrize(
    "make", [eno.problems.sod, eno.problems.dam_break, eno.problems.buckley_leverett]
)
def test_glimm_converges_on_average_and_repeats_with_its_seed(make):
    coarse, fine = (
        [eno.solve(make(n), classic.Glimm(seed)).error() for seed in range(6)] for n in (40, 640)
    )
    assert np.mean(fine) < np.mean(coarse) / 2.5
    assert eno.solve(make(40), classic.Glimm(3)).error() == coarse[3] != coarse[4]


def test_glimm_reflects_from_a_wall():
    problem = eno.Problem(
        eno.Euler(), LINE, (1, 1, 1), {"xmin": eno.Inflow((1, 1, 1)), "xmax": eno.Wall()}, 0.5
    )
    behind = eno.riemann.solve(eno.Euler(), (1, 1, 1), (1, -1, 1)).states[1]
    assert eno.solve(problem, "glimm")["pressure"][-5:] == pytest.approx(behind[2])


def test_without_safeguards_roe_fails_on_the_double_rarefaction():
    def run(solver):
        return eno.solve(
            eno.problems.double_rarefaction(), eno.FiniteVolume("eno1", solver, safeguard=False)
        )

    with pytest.raises(eno.SolverError, match="not physical"):
        run(eno.Roe(None))
    for solver in ("exact", eno.Osher("p")):
        assert run(solver).error() < 0.025


def test_no_dissipation_stops_central_differences_from_ringing():
    for dissipation in (0.02, 0.1, 0.2):
        problem = replace(eno.problems.burgers_step(100), t_end=1)
        assert eno.solve(problem, classic.Central4(dissipation))["u"].max() > 1.02


def test_katzer_and_oshers_ranking():
    """Errors of density behind the shock, from a fine run, at their dt / dx of 1/4."""
    schemes = {
        "eno": eno.FiniteDifference("eno3", "rndl"),
        "davis": "davis",
        "maccormack": classic.MacCormack(2),
    }
    errors = eno.compare(eno.problems.shock_entropy(), schemes, dt=0.025, plot=False).errors
    assert errors["eno"] < errors["davis"]
    assert errors["eno"] < errors["maccormack"]

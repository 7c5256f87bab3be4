"""Fluxes that are not convex."""

import numpy as np
import pytest
from support import quick_and_slow

import eno

WAVES = {
    "cosine": (np.cos, 3.5 * np.pi, np.pi / 4),
    "sine": (np.sin, np.pi / 4, 3.5 * np.pi),
    "cubic": (lambda u: u**3 / 3, 1, -1),
}


def riemann_problem(name, cells):
    flux, left, right = WAVES[name]
    law = eno.ConservationLaw(flux, 1)
    waves = eno.riemann.solve(law, left, right)
    return eno.Problem(
        law, eno.Grid((-2, 2), cells=cells), lambda x: np.where(x < 0, left, right), eno.Outflow(),
        1, exact=lambda x, t: waves.sample(x / t),
    )  # fmt: skip


@quick_and_slow(
    "scheme",
    ["fv-eno2", "fv-eno3", "fv-weno5", "fd-eno3", "fd-weno5", "fd-superbee", "taylor-eno3"],
    [
        *(f"{family}-{r}" for family in ("fv", "fd") for r in ("eno4", "eno6", "weno3", "weno7-z")),
        *("fd-esweno5", "fd-ppm", "fd-upwind5", "fv-minmod", "taylor-eno2", "taylor-eno4"),
    ],
)
@pytest.mark.parametrize("name", WAVES)
def test_refining_leads_to_the_entropy_solution(scheme, name):
    coarse, fine = (eno.solve(riemann_problem(name, n), scheme).error() for n in (60, 480))
    assert fine < 0.3 * coarse


@quick_and_slow("scheme", ["fv-eno3", "fd-weno5"], ["fv-weno5", "fv-eno4", "fd-eno3"])
def test_the_rotating_wave_of_kurganov_petrova_and_popov(scheme):
    """A monotone scheme is sure to find it. A wrong solution has a plateau in the spiral."""

    def run(cells, scheme):
        grid = eno.Grid((-2, 2), (-2.5, 1.5), cells=cells)
        problem = eno.Problem(
            eno.ConservationLaw([np.sin, np.cos], 1), grid,
            lambda x, y: np.where(np.hypot(x, y) < 1, 3.5 * np.pi, np.pi / 4), eno.Outflow(), 1,
        )  # fmt: skip
        return eno.solve(problem, scheme).state[0]

    monotone = run((256, 240), "fv-eno1").reshape(64, 4, 60, 4).mean(axis=(1, 3))
    assert np.abs(run((64, 60), scheme) - monotone).mean() < 0.2


@pytest.mark.parametrize(
    ("scheme", "order"), [("fv-eno3", 3), ("fd-weno5-z", 5), ("taylor-eno4", 4)]
)
def test_smooth_data_keep_their_order_across_an_inflection(scheme, order):
    def wave(x, t=0.0):
        u = 0 * x
        for _ in range(40):
            u = 0.2 + np.sin(2 * np.pi * (x - u**2 * t))
        return u

    def problem(cells):
        law, grid = eno.ConservationLaw(lambda u: u**3 / 3, 1), eno.Grid((0, 1), cells=cells)
        return eno.Problem(law, grid, wave, eno.Periodic(), 0.03, exact=wave)

    assert eno.convergence(problem, scheme, [100, 200], cfl=0.2).orders()[0] > order - 0.4


@pytest.mark.parametrize("scheme", ["fv-superbee", "fv-mc", "fv-ppm", "hancock", "fd-upwind3"])
def test_a_limiter_that_cannot_find_it_gets_a_warning(scheme):
    with pytest.warns(UserWarning, match=f"not convex.*{scheme}.*entropy condition"):
        coarse, fine = (eno.solve(riemann_problem("cosine", n), scheme).error() for n in (60, 480))
    assert fine > 0.5 * coarse


def test_there_is_none_where_the_states_stay_on_a_convex_part():
    problem = eno.Problem(
        eno.BuckleyLeverett(),
        eno.Grid((0, 1), cells=20),
        lambda x: 0.5 + x / 4,
        eno.Periodic(),
        0.1,
    )
    assert eno.solve(problem, "fv-superbee")["u"].mean() == pytest.approx(0.625)
